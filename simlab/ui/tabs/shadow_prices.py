"""Every constraint of one period or of all, with what relaxing it is worth and a button to try it."""

from simlab.market.outcome import Cleared, PriceRange, is_range
from simlab.program.described import Constraint
from simlab.program.solution import Solution
from simlab.text import count, fixed, precise
from simlab.ui.context import Context
from simlab.ui.parts.captions import caption, in_period, scope
from simlab.ui.parts.grid import Row, Shown, action_column, grid, grid_row, number_column, spare, text_column
from simlab.ui.parts.widgets import Node, option, view

MOST_LISTED = 10_000
MOST_RANGES = 120
"""Each range takes two small solves, so a market with more binding constraints than this goes without."""
COLUMNS = [
    text_column("name", "Constraint", 150, 8, wrap=True),
    spare(number_column("slack", "Slack", 60, 0.5)),
    number_column("price", "Shadow price", 90, 0.5),
    action_column("relax", "Relax by 1", 84),
]


def render(context: Context, cleared: Cleared) -> Node:
    solution = cleared.solution
    period, chooser = scope(context, "shadow_periods", "one")
    constraints = solution.program.constraints_in(period)
    binding = [c for c in constraints if solution.binds(c)]
    only = bool(context.options.get("binding_only", True))
    ranges = dict(zip(binding, solution.shadow_ranges(binding), strict=True)) if len(binding) <= MOST_RANGES else {}
    listed = sorted(binding if only else constraints, key=lambda c: _importance(c, solution))
    rows = [_row(context, solution, c, ranges.get(c)) for c in listed[:MOST_LISTED]]
    where = "" if period is None else in_period(context)
    rates = "Gains are rates at the margin" + (", with on/off fixed." if cleared.market.on else ".")
    rates += " Reserve is held as its auction left it." if cleared.market.auction else ""
    rates += f" The first {MOST_LISTED:,} are listed." if len(listed) > MOST_LISTED else ""
    columns = [column for column in COLUMNS if not (only and column["field"] == "slack")]
    if period is None:
        columns.insert(1, number_column("period", "Period", 60, 0.2))
    controls = [
        caption(f"{len(binding):,} of {count(len(constraints), 'constraint')} binding{where}. {rates}"),
        chooser,
        option("binding_only", "Binding only", only),
    ]
    return view("Shadow prices", grid("shadow-prices", columns, rows), controls=controls, look="fills")


def _importance(constraint: Constraint, solution: Solution) -> tuple[bool, bool, bool, float]:
    family = constraint.family
    return family.routine, not solution.binds(constraint), not family.relax, -abs(solution.shadow_price(constraint))


def _row(context: Context, solution: Solution, constraint: Constraint, spread: PriceRange | None) -> Row:
    slack, price = solution.slack(constraint), solution.shadow_price(constraint)
    priced = solution.has_price(constraint)
    # An experiment starts from the user's own market, which lacks the trial generator's constraints.
    own = not context.trial or constraint.key in context.trial.before.solution.program.constraint
    experiment = {"action": "experiment", "constraint": constraint.key, "amount": 1}
    effect = _effect(context, constraint, slack, spread or (price, price)) if priced else "Nothing here can respond."
    return grid_row(
        constraint.ref,
        "muted" if slack or constraint.family.routine else "",
        name=f"{constraint.name}\n{effect}",
        period=constraint.period + 1,
        name_hint=f"{constraint.name}. {constraint.meaning}",
        slack=Shown(slack, f"{_amount(slack)} {constraint.family.unit}".strip() if slack else "binding"),
        price=Shown(price, f"{fixed(price)} {context.shadow_unit(constraint)}") if priced else Shown(None, "no price"),
        relax=experiment if own and priced and not slack and constraint.family.relax else None,
    )


def _amount(value: float) -> str:
    return precise(value if value < 0.01 else round(value, 2))


def _effect(context: Context, constraint: Constraint, slack: float, spread: PriceRange) -> str:
    """Relaxing gains the lowest of the shadow prices that fit, which need not be the one reported."""
    if not constraint.family.relax:
        return constraint.meaning
    subject, (low, high) = constraint.say(constraint.family.relax), spread
    if slack:
        return f"{subject} would change nothing."
    if low is None:
        return f"{subject} would leave the market no way to clear."
    if abs(low) < 0.005:
        effect = f"{subject} would gain nothing."
    else:
        effect = f"{subject} would {'gain' if low > 0 else 'lose'} {context.money(abs(low))}"
        effect += "." if constraint.family.horizon else " an hour."
    if is_range(spread) and constraint.family.price_weight:
        effect += f" Any price from {fixed(low)} {'up' if high is None else 'to ' + fixed(high)} fits."
    return effect
