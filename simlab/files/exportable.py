"""What a plain optimal power flow cannot hold, for exports to other tools."""

from simlab.case.model import Case, Line
from simlab.errors import CaseError
from simlab.files.notes import Notes

LEAST_REACTANCE = 1e-6


def reactance_of(line: Line, notes: Notes) -> float:
    """Other tools divide by it."""
    if line.reactance is not None and abs(line.reactance) >= 1e-9:
        return line.reactance
    notes.add(f"The export gave a reactance of {LEAST_REACTANCE:f} to lines with none", line.id)
    return LEAST_REACTANCE


def check_rules(case: Case, tool: str, notes: Notes) -> None:
    """Refuse a rule that changes the dispatch, and note those that only move money."""
    settings = case.settings
    lacking = [
        (not case.buses, "empty networks", "Add a bus"),
        (settings.network != "nodal" and len(case.buses) > 1, "zonal or copperplate market", "Set network to nodal"),
        (settings.losses != "off", "such line losses", "Switch losses off"),
        (settings.reserves != "off", "reserve market", "Switch reserves off"),
        (settings.uses("capacity"), "capacity requirement", "Clear capacity_requirement_mw"),
        (bool(case.positions), "firms with market power", "Remove the positions"),
    ]
    for used, what, remedy in lacking:
        if used:
            raise CaseError(f"The export to {tool} has no {what}. {remedy}, or save the case as .json.")
    for load in case.loads if settings.price_cap is not None else ():
        if load.in_service and load.min_mw is not None:
            remedy = f"the export to {tool} cannot hold a minimum demand under a price cap. Clear one of the two."
            raise CaseError(remedy, f'Load "{load.id}", min_mw')
    if settings.pricing != "uniform":
        notes.add("The export left out pay-as-bid pricing")
    for what, names in (
        ("later markets", [stage.name for stage in case.stages]),
        ("contracts", [contract.id for contract in case.contracts]),
        ("owners", list(case.owners)),
    ):
        if names:
            notes.add(f"The export left out {what}", *names)
    if settings.carbon_price:
        notes.add("The export added the carbon tax to the generators' costs")
    if settings.price_cap is not None:
        notes.add("The export wrote the price cap as generators that shed load")
