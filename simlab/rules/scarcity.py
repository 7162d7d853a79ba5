"""Under a price cap, fixed load can be shed, at the cost of the cap. `Case.bids_of` cuts the bids to it."""

from simlab.case.fields import at
from simlab.case.model import Case, Generator, Load
from simlab.program.described import ConstraintFamily, VariableFamily
from simlab.rules.carbon import per_mwh
from simlab.rules.cleared import Cleared
from simlab.rules.formulation import Formulation
from simlab.rules.quantity import Quantity, energy_of, series, total_of

SHED = VariableFamily(
    key="shed",
    name="{id}, shed",
    symbol="x",
    meaning="Fixed load that is not served. Each MWh costs the price cap.",
    term="cost",
    general="Σ_{j} V x_{j}",
    moves=("{size} more of {id} is shed{when} at {price}", "{size} less of {id} is shed{when} at {price}"),
    on_a_tie="shares",
    favour=-2.0,
    upper=ConstraintFamily(
        key="shed_all",
        name="Shedding limit of {id}",
        symbol="χ^max",
        meaning="No more can be shed than its fixed load.",
        general="x_{j} ≤ F_{j}",
        routine=True,
    ),
    lower=ConstraintFamily(
        key="shed_floor",
        name="Zero floor of {id}'s shedding",
        symbol="χ^min",
        meaning="It cannot shed a negative amount.",
        general="x_{j} ≥ 0",
        routine=True,
    ),
)


def add_shedding(market: Formulation) -> None:
    if (cap := market.case.settings.price_cap) is None:
        return
    for load in market.loads:
        for t in market.periods:
            if (fixed := at(load.fixed_mw, t)) > 0:
                shed = market.shed[load.ref, t] = market.program.variable(
                    SHED, load.ref, t, low=0.0, high=fixed, cost=cap
                )
                market.traded[load.ref, t] = [*market.traded[load.ref, t], (shed, -1.0)]
                market.inject(load.bus, t, [(shed, 1.0)])


def _shed(cleared: Cleared, load: Load) -> list[float]:
    if not cleared.market.shed:
        return cleared.zeros()
    shed = (cleared.market.shed.get((load.ref, t)) for t in cleared.market.periods)
    return [cleared.solution.value(variable) if variable else 0.0 for variable in shed]


def dearest_offers(cleared: Cleared) -> list[float]:
    """In each period, the marginal cost of the dearest unit that runs, carbon included."""
    dearest, variables = [float("-inf")] * cleared.case.periods, cleared.solution.program.variables
    for unit in cleared.market.generators:
        carbon = per_mwh(cleared, unit.ref)
        for t in cleared.market.periods:
            for block in cleared.market.blocks[unit.ref, t]:
                if (mw := cleared.solution.value(block)) > 1e-6:
                    dearest[t] = max(dearest[t], variables[block.index].rate(mw) + carbon)
    return dearest


def _scarcity_rent(cleared: Cleared, unit: Generator) -> float:
    if "dearest offers" not in cleared.shared:
        cleared.shared["dearest offers"] = dearest_offers(cleared)
    sold, dearest = cleared.generators[unit.id], cleared.shared["dearest offers"]
    return cleared.case.energy(
        mw * max((price or 0.0) - cost, 0.0) if mw > 1e-6 else 0.0
        for mw, price, cost in zip(sold.mw, sold.price, dearest, strict=True)
    )


def _hours_short(cleared: Cleared, case: Case) -> float:
    return case.energy(mw > 1e-6 for mw in cleared.summed([load.shed_mw for load in cleared.loads.values()]))


# fmt: off
QUANTITIES = [
    series("load", "shed_mw", "Shed", "MW", "Fixed load that is not served.", _shed, rule="price_cap"),
    Quantity("generator", "scarcity_rent", "Scarcity rent", "$",
             "What it earns from prices above the dearest offer that runs.", _scarcity_rent, rule="price_cap"),
    Quantity("market", "shed_mwh", "Shed", "MWh", "All load that is not served.", energy_of("shed_mw", "load"),
             rule="price_cap"),
    Quantity("market", "shed_hours", "Hours short", "h", "In which any load is shed.", _hours_short, rule="price_cap"),
    Quantity("market", "scarcity_rent", "Scarcity rent", "$", "The generators'.",
             total_of("scarcity_rent", "generator"), rule="price_cap"),
]
