"""A generator's profit against what it offers, with the best point marked."""

from itertools import pairwise

from simlab.studies.strategy.search import beats, profits
from simlab.studies.strategy.study import Strategy
from simlab.studies.sweep.trace import Sweep
from simlab.text import number
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, chart, dot, escape, figure, lines, unit_axis
from simlab.ui.parts.colours import ACCENT, DANGER, MUTED, PALETTE, faded
from simlab.ui.parts.widgets import Node


def profit_chart(context: Context, study: Strategy, curve: Sweep, across: str, unit: str, best: Point | None) -> Node:
    pieces = list(pairwise((at, round(profit, 6)) for at, profit in profits(curve)))
    low, high, level = curve.corners[0].at, curve.corners[-1].at, study.competitive_profit
    traces = [
        lines([[(low, level), (high, level)]], MUTED, "True offer", 1.5, "dash"),
        lines([piece for piece in pieces if piece[0][0] == piece[1][0]], ACCENT, width=1.5, dash="dot"),
        lines([piece for piece in pieces if piece[0][0] != piece[1][0]], ACCENT, width=2.5),
    ]
    if best and beats(best[1], level):
        label = f"Best: {context.money(best[1], trim=True)} at {number(best[0])}"
        traces.append(dot(best, PALETTE[1], label))
    shade = {"type": "rect", "yref": "paper", "y0": 0, "y1": 1, "fillcolor": faded(DANGER, 0.12), "line": {"width": 0}}
    words = {"text": escape("Infeasible"), "font": {"color": DANGER}, "showarrow": False, "yref": "paper", "y": 0.5}
    drawn = figure(
        traces,
        unit_axis(unit, context.case.currency, across),
        unit_axis("$", context.case.currency, "Profit", rangemode="tozero"),
        study.maker.id + across,
        shapes=[{**shade, "x0": start, "x1": end} for start, end in curve.infeasible],
        annotations=[{**words, "x": (start + end) / 2} for start, end in curve.infeasible],
    )
    return chart("price-maker", drawn, f"Profit of {study.maker.id} against {across.lower()}", 140)
