"""A worked solution: the dispatch, why the prices are what they are, and the sum that gives the answer."""

from simlab.case.model import DEVICES, Ref
from simlab.lessons.exercises.problem import Solved, Subject, market_of, subject_of
from simlab.lessons.exercises.statement import figure_words
from simlab.lessons.figures import figure
from simlab.market.outcome import Cleared
from simlab.market.stages import clear_stages
from simlab.rules.results import QUANTITIES
from simlab.studies.investment.screening import screens
from simlab.studies.strategy.study import price_maker
from simlab.studies.strategy.words import verdict
from simlab.studies.why.claims import worded
from simlab.studies.why.dispatch import why_cleared
from simlab.studies.why.price import why_price
from simlab.text import MINUS, fixed, listing, money, mw, number, sentence

MOST_PRICES = 4
DIFFERENCES = {
    "profit": ("revenue", "cost"),
    "surplus": ("benefit", "payment"),
    "objective": ("benefit", "cost"),
    "grid_revenue": ("load_payment", "generator_revenue"),
    "congestion_rent": ("load_payment", "generator_revenue"),
    "consumer_surplus": ("benefit", "load_payment"),
    "producer_surplus": ("generator_revenue", "cost"),
    "uplift": ("cost", "revenue"),
}
"""Quantities that are usually one less another. The sum is shown only where it holds."""


def solution_of(found: Solved) -> list[str]:
    """Its paragraphs."""
    problem, subject = found.problem, subject_of(found.after, found.problem.ask)
    asked = figure_words(problem.case, subject)
    if not problem.change:
        return [*_working(found.after, subject), f"So {asked} is {found.answer}."]
    before, after = (figure(cleared, problem.ask) for cleared in (found.before, found.after))
    if problem.offer and not problem.edited and subject.key in ("objective", "cost"):
        bus, t = problem.offer.bus, problem.offer.period
        first, then = [_dispatch(found.before, t), _why_price(found.before, bus, t)], [_dispatch(found.after, t)]
    else:
        first = _working(found.before, subject)
        then = [words for words in _working(found.after, subject) if words not in first]
    return [
        "Before: " + " ".join(first),
        "After: " + (" ".join(then) or "all this is the same."),
        f"So {asked} goes from {before} to {after}, a change of {found.answer}.",
    ]


def _working(cleared: Cleared, subject: Subject) -> list[str]:
    ref, case = subject.ref, cleared.case
    if subject.market:
        cournot = "Each owner produces until its marginal revenue falls to its marginal cost."
        first = cournot if subject.market == "cournot" else f"The first market: {_dispatch(cleared, subject.period)}"
        return [first, *_working(market_of(cleared, subject), subject._replace(market=""))]
    if ref.kind == "pair":
        return [_break_even(cleared, ref.id)]
    if ref.kind == "stage":
        later = dict(clear_stages(cleared))[ref.id]
        assert isinstance(later, Cleared)
        first = f"The first market: {_dispatch(cleared, subject.period)}"
        return [first, *_working(later, subject._replace(key="price", ref=case.buses[0].ref))]
    one_period = not subject.quantity or subject.quantity.by_period
    periods = [subject.period] if one_period else list(range(case.periods))
    paragraphs = [sentence(f"in period {t + 1}, " * (case.periods > 1)) + _dispatch(cleared, t) for t in periods]
    prices = [(bus, t) for t in periods for bus in _buses(cleared, ref)]
    paragraphs += [_why_price(cleared, bus, t) for bus, t in prices[:MOST_PRICES]]
    if rest := [_price(cleared, bus, t) for bus, t in prices[MOST_PRICES:]]:
        paragraphs.append(f"Likewise, {listing(rest, len(rest))}.")
    if ref.kind in ("generator", "load") and subject.key == "mw":
        paragraphs.append(worded([why.reason for why in why_cleared(cleared, ref, subject.period)], case.currency))
    if subject.key in ("best_mw", "best_profit"):
        paragraphs.append(verdict(price_maker(cleared, ref)))
    if subject.key == "redispatch_cost" and cleared.redispatch and cleared.redispatch.mended:
        mended = cleared.redispatch.mended
        paragraphs += [f"Within the lines' limits, {_dispatch(mended, t)}" for t in periods]
        paragraphs.append(f"That costs {figure(mended, 'cost')}, against {figure(cleared, 'cost')}.")
    if subject.quantity:
        paragraphs += _sums(cleared, ref, subject.key)
    return list(filter(None, paragraphs))


def _break_even(cleared: Cleared, names: str) -> str:
    by_name = {screen.name: screen for screen in screens(cleared)}
    one, other = (by_name[name] for name in names.split(" and ", 1))
    building = f"{number(one.fixed)} {MINUS} {_factor(other.fixed)}"
    running = f"{number(other.running)} {MINUS} {_factor(one.running)}"
    return f"Divide the gap in build cost by the gap in running cost: ({building}) ÷ ({running})."


def _dispatch(cleared: Cleared, t: int) -> str:
    clauses = []
    for part in cleared.market.devices:
        result = cleared.of(part.ref)
        amount = result.mw[t] * part.SUPPLIES
        verb = "takes" if amount < 0 or part.KIND == "load" and not amount else "produces"
        held = result.reserve_mw[t] if part.KIND != "storage" else 0
        clauses.append(f"{part.id} {verb} {mw(abs(amount))}" + f" (and holds {mw(held)} in reserve)" * (held > 1e-6))
    flows = []
    for line in cleared.market.lines:
        flow = cleared.lines[line.id].mw[t]
        flows.append(f"{line.id} carries {mw(abs(flow))} to {line.to_bus if flow >= 0 else line.from_bus}")
    return " ".join(f"{listing(each, len(each))}." for each in (clauses, flows) if each)


def _buses(cleared: Cleared, ref: Ref) -> list[str]:
    """Those whose prices bear on a figure of this component: one for each price that the market sets."""
    if ref.kind == "bus":
        return [ref.id]
    if ref.kind in DEVICES:
        return [cleared.case.components[ref].bus]
    if ref.kind == "line":
        line = cleared.case.components[ref]
        return [line.from_bus, line.to_bus]
    return list({node: bus for bus, node in cleared.market.node.items()}.values())


def _price(cleared: Cleared, bus: str, t: int) -> str:
    price, case = cleared.buses[bus].price[t], cleared.case
    amount = "not defined" if price is None else f"{money(price, case.currency, trim=True)}/MWh"
    return f"the price at {Ref('bus', bus).label}{f' in period {t + 1}' * (case.periods > 1)} is {amount}"


def _why_price(cleared: Cleared, bus: str, t: int) -> str:
    return f"{sentence(_price(cleared, bus, t))}. {why_price(cleared, bus, t).text}"


def _sums(cleared: Cleared, ref: Ref, key: str) -> list[str]:
    """The arithmetic of a sum of money, and of its terms."""
    quantities, result = QUANTITIES[ref.kind], cleared.of(ref)
    if quantities[key].unit != "$":
        return []
    total, label = getattr(result, key), quantities[key].label
    shown = money(total, cleared.case.currency, trim=True)
    first, second = DIFFERENCES.get(key, ("", ""))
    if first in quantities and second in quantities:
        more, less = getattr(result, first), getattr(result, second)
        if fixed(more - less) == fixed(total):
            line = f"{label}: {number(more)} {MINUS} {_factor(less)} = {shown}."
            return [*_sums(cleared, ref, first), *_sums(cleared, ref, second), line]
    products = [(size, price, t) for size, price, t in _products(cleared, ref, key) if abs(size * price) > 1e-6]
    hours = cleared.case.weighted_hours
    if products and fixed(sum(size * price * hours[t] for size, price, t in products)) == fixed(total):
        terms = (
            f"{_factor(size)} × {_factor(price)}" + f" × {number(hours[t], 4)} h" * (hours[t] != 1)
            for size, price, t in products
        )
        return [f"{label}: {' + '.join(terms)} = {shown}."]
    return [f"{label}: {shown}."]


def _products(cleared: Cleared, ref: Ref, key: str) -> list[tuple[float, float, int]]:
    """The amounts, prices and periods whose products would make up a cost, a benefit or a payment."""
    solution, whole = cleared.solution, ref.kind == "market"
    if key in ("cost", "benefit"):
        own = (v for v in solution.program.variables if v.family.term == key and (whole or v.ref == ref))
        sign = 1 if key == "cost" else -1
        return [(solution.value(v), sign * v.rate(solution.value(v) / 2), v.period) for v in own]
    kind = {"load_payment": "load", "generator_revenue": "generator"}.get(key, ref.kind)
    if kind not in DEVICES:
        return []
    results = cleared.all[kind].values() if whole else [cleared.of(ref)]
    return [(each.mw[t], each.paid_price[t] or 0.0, t) for each in results for t in range(cleared.case.periods)]


def _factor(value: float) -> str:
    return f"({number(value, 4)})" if value < 0 else number(value, 4)
