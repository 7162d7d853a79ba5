"""What comes into a bus goes out of it. The shadow price of that is the price of energy."""

from collections import defaultdict

from simlab.case.fields import at
from simlab.case.model import Bus
from simlab.program.described import ConstraintFamily
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation, Slot
from simlab.rules.quantity import series

BALANCE = ConstraintFamily(
    key="balance",
    name="Balance at {id}",
    symbol="λ",
    meaning="Supply and inflow, less cleared bids and outflow, equal the fixed load.",
    general=(
        "Σ_{g,b at n} p_{g,b} − Σ_{j,b at n} d_{j,b} + Σ_{j at n} x_{j} + Σ_{k at n} (s_{k} − c_{k})"
        " + Σ_{l into n} f_{l} − Σ_{l out of n} f_{l} − Σ_{l at n} A_{l,n} (f_{l})^{2}"
        " − Σ_{l at n,k} (A^{+}_{l,k,n} g^{+}_{l,k} + A^{−}_{l,k,n} g^{−}_{l,k})"
        " − Σ_{g,k} B_{g,k} P_{g}·P_{k} − Σ_{g} B^{0}_{g} P_{g} = F_{n}"
    ),
    relax="One free MW here",
    price_weight=1.0,
    broken=("{label} is short of {amount}", "{label} has {amount} too much supply"),
    remedy=(
        "Bring in more supply, or lower the demand that must be served.",
        "Add demand, or lower the output that must run.",
    ),
    firmness=1.0,
)


def add_balances(market: Formulation) -> None:
    must_serve, must_run = _inflexible(market)
    nodes = dict.fromkeys(market.node.values())
    for t in market.periods:
        for node in nodes:
            slot = node, t
            terms = sorted(market.injections[slot], key=lambda term: term[1] < 0)
            row = market.program.constrain(BALANCE, node, t, terms, "=", market.fixed_load[slot])
            row.products = tuple(market.curves.get(slot, ()))
            row.give = must_serve.get(slot, 0.0), must_run.get(slot, 0.0)
            market.balance[slot] = row


def _inflexible(market: Formulation) -> tuple[dict[Slot, float], dict[Slot, float]]:
    """Demand and supply that ignore the price: where a shortage or a surplus can really fall."""
    must_serve: dict[Slot, float] = defaultdict(float)
    must_run: dict[Slot, float] = defaultdict(float)
    for load in market.loads:
        for t in market.periods if load.fixed_mw or load.min_mw else ():
            least = at(load.fixed_mw, t) if load.min_mw is None else max(at(load.fixed_mw, t), at(load.min_mw, t))
            (must_serve if least > 0 else must_run)[market.node[load.bus], t] += abs(least)
    for unit in market.generators:
        slow = market.case.settings.ramps and unit.ramp_down_mw_per_h is not None
        for t in market.periods if slow or unit.min_mw else ():
            must_run[market.node[unit.bus], t] += unit.offered_mw(t) if slow else unit.least_mw(t)
    return must_serve, must_run


def _price(cleared: Cleared, bus: Bus) -> list[float | None]:
    market, solution, node = cleared.market, cleared.priced, cleared.market.node[bus.id]
    rows = [market.balance[node, t] for t in market.periods]
    return [solution.shadow_price(row) if solution.has_price(row) else None for row in rows]


QUANTITIES = [series("bus", "price", "Price", "$/MWh", "The cost of more load; null where nothing can trade.", _price)]
