"""A tax on every tonne, and a cap on them all. Generators pay the sum of the two prices to the government."""

from collections.abc import Iterator

from simlab.case.model import Case, Generator, Ref
from simlab.program.described import ConstraintFamily, VariableFamily, total
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import LAST_RESORT, SYSTEM, Formulation
from simlab.rules.ledger import GOVERNMENT, Purpose
from simlab.rules.quantity import Quantity, received, total_of

EMISSIONS = VariableFamily(
    key="emissions",
    name="{id}, carbon tax",
    symbol="m",
    unit="t/h",
    meaning="The tonnes that it emits in an hour.",
    term="cost",
    transfer=True,
    general="Σ_{g} T m_{g}",
)
EMITTING = ConstraintFamily(
    key="emitting",
    name="Emissions of {id}",
    symbol="ϵ",
    unit="t/h",
    meaning="Its emissions are its rate times its output. The dual is the whole price of a tonne.",
    general="m_{g} − E^{rate}_{g} Σ_{b} p_{g,b} = 0",
    routine=True,
    firmness=1e6,
)
CARBON_CAP = ConstraintFamily(
    key="carbon_cap",
    name="Carbon cap",
    symbol="ϕ",
    unit="t",
    horizon=True,
    meaning="Emissions over the horizon stay within the cap. The dual is the price of an allowance.",
    general="Σ_{g,t} H_{t} m_{g,t} ≤ E^{cap}",
    relax="One more tonne under the cap",
    field="carbon_cap_t",
    price_weight=LAST_RESORT,
    broken=("", "The least that can be emitted is {amount} over the carbon cap"),
    remedy=("", "Raise the cap, add clean supply, or set a price cap so that load can be shed."),
    firmness=1e-3,
)
CARBON = Purpose("Carbon")


def add_carbon(market: Formulation) -> None:
    case, program = market.case, market.program
    if not case.settings.uses("carbon"):
        return
    tonnes = []
    for unit in (unit for unit in market.generators if unit.emissions_t_per_mwh):
        for t in market.periods:
            emitted = program.variable(EMISSIONS, unit.ref, t, cost=case.settings.carbon_price)
            terms = [(emitted, 1.0), *total(market.blocks[unit.ref, t], -unit.emissions_t_per_mwh)]
            program.constrain(EMITTING, unit.ref, t, terms, "=", 0.0).give = 0.0, 0.0
            tonnes.append((emitted, case.weighted_hours[t]))
    if (cap := case.settings.carbon_cap_t) is not None:
        market.singles[CARBON_CAP.key] = program.constrain(CARBON_CAP, SYSTEM, 0, tonnes, "<=", cap)


def per_mwh(cleared: Cleared, ref: Ref) -> float:
    """What carbon adds to each of a participant's offers."""
    if ref.kind != "generator" or not cleared.case.settings.uses("carbon"):
        return 0.0
    return cleared.totals.carbon_price * cleared.case.components[ref].emissions_t_per_mwh


def bill(cleared: Cleared, unit: Generator, mw: list[float] | None = None) -> list[float]:
    prices = [per_mwh(cleared, unit.ref)] * cleared.case.periods
    return cleared.value(prices, cleared.generators[unit.id].mw if mw is None else mw)


def post_carbon(cleared: Cleared) -> None:
    for unit in cleared.case.generators if cleared.case.settings.uses("carbon") else ():
        cleared.ledger.post(unit.ref, GOVERNMENT, CARBON, bill(cleared, unit, cleared.settled_mw(unit.ref)))


def _price(cleared: Cleared, case: Case) -> float:
    cap = cleared.market.singles.get(CARBON_CAP.key)
    return case.settings.carbon_price + (cleared.priced.shadow_price(cap) if cap else 0.0)


def case_warnings(case: Case) -> Iterator[str]:
    if case.settings.uses("carbon") and not any(unit.emissions_t_per_mwh for unit in case.generators):
        yield "No generator has an emission rate, so the carbon tax or cap changes nothing."


# fmt: off
QUANTITIES = [
    Quantity("generator", "emissions_t", "Emissions", "t", "Its rate times its energy.",
             lambda c, unit: unit.emissions_t_per_mwh * c.case.energy(c.generators[unit.id].mw), rule="carbon"),
    Quantity("generator", "carbon_cost", "Carbon cost", "$", "The carbon price on every tonne.", received(CARBON, -1),
             rule="carbon"),
    Quantity("market", "emissions_t", "Emissions", "t", "The generators'.", total_of("emissions_t", "generator"),
             rule="carbon"),
    Quantity("market", "carbon_price", "Carbon price", "$/t", "The tax plus the shadow price of the cap.", _price,
             rule="carbon"),
    Quantity("market", "carbon_revenue", "Carbon revenue", "$", "What the government gets for the tax and allowances.",
             lambda cleared, case: cleared.ledger.received(GOVERNMENT), rule="carbon"),
]
