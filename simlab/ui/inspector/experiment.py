"""The "add 1 MW at $0" card, which also shows any other constraint relaxed."""

from itertools import groupby

from dash import html

from simlab.case.limits import MAX_MAGNITUDE
from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.described import Constraint
from simlab.studies.experiment.relax import Experiment
from simlab.text import count, fixed, number, precise
from simlab.ui.context import Context
from simlab.ui.diagram.scene import trial_scene
from simlab.ui.parts.colours import unit_colours
from simlab.ui.parts.widgets import Node, Widget, button, cell, note, option, overlay, row, section, table
from simlab.ui.view import Trial

MOST_MOVERS = 12


def _size(context: Context) -> tuple[float, str]:
    amount, error = context.number("experiment_size", 1.0)
    return (amount, error) if 0 < amount <= MAX_MAGNITUDE else (1.0, "Type a size above 0.")


def starter(context: Context, bus: str | None, constraint: Constraint | None = None) -> Node:
    """The button that starts the experiment at a bus, or on a constraint. Its size is asked for once it has run."""
    if not context.cleared or not (bus or constraint) or not context.case.devices:
        return None
    amount, error = _size(context)
    if constraint:
        label = f"Relax by {number(amount, 6)} {constraint.family.unit}"
        start = button(label, "experiment", "primary", constraint=constraint.key, amount=amount)
    else:
        label = f"Add {number(amount, 6)} MW at {context.money(0, 0)}"
        start = button(label, "experiment", "primary", bus=bus, period=context.period, amount=amount)
    typed = context.options.get("experiment_size", "1")
    size = option("experiment_size", "Size", typed, unit="MW", error=error) if context.trial or typed != "1" else None
    return html.Div([start, size], className="starter")


def trial_result(context: Context) -> Node:
    """An experiment stays until it is dismissed, whatever is selected."""
    trial, asked = context.trial, context.view.experiment
    if not trial or not asked:
        return None
    return section("experiment", None, html.Div(_outcome(context, trial, asked), className="trial"))


def _outcome(context: Context, trial: Experiment, asked: Trial) -> Node:
    verdict, forced = trial.verdict, asked.model_copy(update={"force": True}).model_dump()
    choices = [
        button("Force it in", "experiment", **forced) if verdict.reason == "negative" else None,
        button("Keep", "edit", op="keep", hint="Make this change part of the case") if trial.kept else None,
        button("Dismiss", "dismiss"),
    ]
    caption = _caption(context, trial, asked)
    goal, sign = context.goal
    gain = "" if trial.gain is None else f": {goal.lower()} {context.money(sign * trial.gain, sign=True)}"
    return html.Div(
        [
            html.Div([html.Strong(caption), Widget("ExportButtons")], className="trial-title"),
            _movers(context, trial, trial.after) if isinstance(trial.after, Cleared) else None,
            note(verdict.text, "good" if verdict.reason == "equal" else "warning"),
            html.Div(choices, className="card-foot"),
            overlay(trial_scene(context.case, trial, caption + gain, context.period)),
            Widget("Reveal", when=repr(asked)),
        ],
        **{"data-view": caption},  # type: ignore[arg-type]
    )


def _caption(context: Context, trial: Experiment, asked: Trial) -> str:
    constraint = trial.constraint
    size = f"{precise(trial.amount)} {constraint.family.unit}".strip()
    when = f" in period {constraint.period + 1}" if context.case.periods > 1 else ""
    if not trial.added:
        return f"{constraint.name}, relaxed by {size}{when}"
    how = "forced in" if asked.force else f"offered at {context.money(0, 0)}"
    return f"{size} {how} at {Ref('bus', asked.bus).label}{when}"


def _movers(context: Context, trial: Experiment, after: Cleared) -> Node:
    colours, rows, own = unit_colours(context.case), [], trial.constraint.period
    movers = sorted(trial.movers, key=lambda mover: (mover.period != own, mover.period))
    goal, sign = context.goal
    spread = any(mover.period != own for mover in movers)
    for t, group in groupby(movers[:MOST_MOVERS], key=lambda mover: mover.period):
        if spread:
            rows.append(row([f"Period {t + 1}", "", "", ""], look="group"))
        for ref, _, old, new, gain in group:
            name = cell(ref.id, swatch=colours.get(ref.id) if ref.kind == "generator" else None)
            if ref == trial.added and ref.kind == "load":
                old, new = -old, -new  # A forced MW is held as a negative load, but it is supply.
            rows.append(row([name, number(old, 3), number(new, 3), fixed(sign * gain, sign=True)]))
    if rest := movers[MOST_MOVERS:]:
        others = count(len(rest), "other")
        if spread:
            others += f" in {count(len({mover.period for mover in rest}), 'period')}"
        rows.append(row([others, "", "", fixed(sign * sum(m.gain for m in rest), sign=True)], look="muted"))
    gain = after.objective - trial.before.objective
    ends = [fixed(sign * cleared.objective) for cleared in (trial.before, after)]
    ends = [end.removesuffix(".00") for end in ends] if all(end.endswith(".00") for end in ends) else ends
    change = cell(fixed(sign * gain, sign=True), "good" if gain > 0.005 else "bad" if gain < -0.005 else "")
    rows.append(row([goal, *ends, change], look="total"))
    return table(["MW", "Before", "After", f"Δ {goal.lower()}"], rows)
