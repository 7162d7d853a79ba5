"""What the editor of rounds can offer for a market."""

from typing import Any

from simlab.case.model import Case, Generator, Line
from simlab.game.plan import is_weather


def round_choices(case: Case) -> dict[str, Any]:
    parts: list[Generator | Line] = [*case.generators, *case.lines]
    return {
        "currency": case.currency,
        "stages": [stage.name for stage in case.stages],
        "outages": [part.ref for part in parts if part.in_service],
        "wind": any(map(is_weather, case.generators)),
        "contracts": bool(case.contracts),
        "carbon": any(unit.emissions_t_per_mwh for unit in case.generators),
        "zonal": bool(case.lines),
        "is_zonal": case.settings.network == "zonal",
        "is_pay_as_bid": case.settings.pricing == "pay_as_bid",
    }
