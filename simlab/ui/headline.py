"""The figures that the Results panel compares from one solve to the next."""

from dataclasses import asdict

from simlab.market.outcome import Cleared


def headline_figures(cleared: Cleared) -> dict[str, float]:
    money = {"objective": cleared.objective, "benefit": cleared.benefit, "cost": cleared.cost}
    profit = sum(unit.profit for unit in cleared.generators.values())
    fixed_cost = sum(unit.fixed_cost for unit in cleared.generators.values())
    money |= {"profit": profit, "profit_before_fixed": profit + fixed_cost}
    totals = {key: value for key, value in asdict(cleared.totals).items() if value is not None}
    return {**money, **totals, **asdict(cleared.statistics)}
