"""The branch-and-bound tree, drawn from left to right, and its nodes as a table."""

from textwrap import shorten
from typing import Any

from dash import html

from simlab.market.outcome import Cleared
from simlab.studies.commitment.tree import MOST_DECISIONS, MOST_NODES, Branch, Tree, grow
from simlab.text import count, listing, precise
from simlab.ui.context import Context
from simlab.ui.parts.charts import Point, chart, escape, figure, lines
from simlab.ui.parts.colours import INK, MUTED
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.widgets import Node, row, table, view

COLUMN_PIXELS, ROW_PIXELS = 232, 80
HALF_WIDTH, HALF_HEIGHT = 0.46, 0.46


def render(context: Context, cleared: Cleared) -> Node:
    cleared = context.cleared or cleared
    tree = context.cached("branch and bound", lambda: grow(context.market))
    said, highs = _summary(context, tree), f"HiGHS finds {context.money(cleared.objective, trim=True)}."
    places = _places(tree)
    depth, leaves = (int(max(axis)) + 1 for axis in zip(*places.values(), strict=True))
    picture = chart("tree", _figure(context, tree, places, depth, leaves), said, ROW_PIXELS * leaves)
    size = {"minWidth": COLUMN_PIXELS * depth, "maxWidth": 1.4 * COLUMN_PIXELS * depth, "height": ROW_PIXELS * leaves}
    rows = [
        row(
            [
                str(node.number),
                str(node.parent or ""),
                tree.decision(node),
                _relaxation(tree, node, MOST_DECISIONS),
                "" if node.bound is None else context.money(node.bound),
                tree.reason(node),
            ],
            look="marked" * (node is tree.best),
        )
        for node in tree.nodes
    ]
    remark = (
        "Each node lets undecided units be partly on, so its objective is a bound on every node that follows from it. "
        f"Drawn for up to {MOST_DECISIONS} decisions and {MOST_NODES} nodes. HiGHS adds cuts, so its own tree differs."
    )
    return [
        finding_view(
            "Branch and bound",
            said,
            html.Div(html.Div(picture, style=size), className="tree"),
            controls=[html.P(highs, className="view-caption")],
        ),
        view(
            "Nodes",
            table(["Node", "From", "Decision", "Relaxation", "Bound", "Outcome"], rows, (0, 1, 2, 3, 5)),
            html.P(remark, className="view-remark"),
        ),
    ]


def _summary(context: Context, tree: Tree) -> str:
    best = context.money(tree.best.bound or 0.0, trim=True) if tree.best else "none"
    if not tree.complete:
        return f"Stopped at the limit of {MOST_NODES} nodes; best so far: {best}"
    return f"After {count(len(tree.nodes), 'node')} the optimum is {best}"


def _relaxation(tree: Tree, node: Branch, most: int) -> str:
    if not node.relaxation:
        return "No dispatch fits"
    if node.fractional:
        return listing((f"{tree.unit(unit)} {precise(value)} on" for unit, value in node.fractional.items()), most)
    running = [tree.unit(unit) for unit, value in node.relaxation.items() if value > 0.5]
    return f"{listing(running, most)} fully on" if running else "Every decision is off"


def _places(tree: Tree) -> dict[int, Point]:
    """A node is level with its first child, so the root is in the top corner however large the tree."""
    places: dict[int, Point] = {}
    level = 0
    for node in tree.nodes:
        level += node.parent not in (None, node.number - 1)
        places[node.number] = (places[node.parent][0] + 1 if node.parent else 0, level)
    return places


def _figure(context: Context, tree: Tree, places: dict[int, Point], depth: int, leaves: int) -> dict[str, Any]:
    def box(node: Branch) -> list[Point]:
        x, y = places[node.number]
        corners = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
        return [(x + across * HALF_WIDTH, y + down * HALF_HEIGHT) for across, down in corners]

    def edge(parent: int, child: int) -> list[Point]:
        (x, y), (to_x, to_y) = places[parent], places[child]
        start = [(x + HALF_WIDTH, y)] if y == to_y else [(x, y + HALF_HEIGHT), (x, to_y)]
        return [*start, (to_x - HALF_WIDTH, to_y)]

    def text(node: Branch) -> str:
        bound = [] if node.bound is None else [f"Bound {context.money(node.bound, trim=True)}"]
        parts = f"{node.number}. {tree.decision(node)}", _relaxation(tree, node, 2), *bound, tree.reason(node)
        title, *rest = (escape(shorten(part, 31, placeholder="…")) for part in parts)
        return "<br>".join([f"<b>{title}</b>", *rest])

    pruned = [node for node in tree.nodes if node.fate in ("bound", "infeasible")]
    labels = {"type": "scatter", "mode": "text", "hoverinfo": "skip", "showlegend": False}
    traces = [
        lines((edge(node.parent, node.number) for node in tree.nodes if node.parent), MUTED, width=1.5),
        lines(map(box, pruned), MUTED, width=1, dash="dot"),
        lines((box(node) for node in tree.nodes if node.fate in ("branched", "integer")), MUTED, width=1),
        lines([box(tree.best)] if tree.best else [], INK, width=3),
        {
            **labels,
            "x": [x for x, _ in places.values()],
            "y": [y for _, y in places.values()],
            "text": list(map(text, tree.nodes)),
            "textfont": {"size": 13, "color": INK},
        },
    ]
    hidden = {"visible": False, "fixedrange": True}
    across, down = {**hidden, "range": [-0.5, depth - 0.5]}, {**hidden, "range": [leaves - 0.5, -0.5]}
    size = {"width": COLUMN_PIXELS * depth, "height": ROW_PIXELS * leaves}
    return figure(traces, across, down, "tree", margin=dict.fromkeys("lrtb", 0), meta={"size": size})
