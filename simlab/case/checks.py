"""What must hold between the fields of a case, once each is valid alone."""

from itertools import pairwise

from simlab.case.fields import fields_of
from simlab.case.limits import MAX_COMPONENTS, MAX_SIZE, MAX_STAGES
from simlab.case.model import PLURAL, Case, Component, Contract, Generator, Line, Load, Storage
from simlab.case.stages import apply_stage
from simlab.case.values import suggestion
from simlab.errors import CaseError
from simlab.text import count, mw, number

BLOCK_LISTS = ("offers", "bids", "reserve_offers", "down_reserve_offers", "reserve_bids")


def check_case(case: Case) -> Case:
    """Return the case, or raise `CaseError`."""
    check_extent(case)
    _check_components(case)
    _check_alternatives(case)
    before = case
    for stage in case.stages:
        staged = apply_stage(before, stage)
        before = staged if stage.probability is None else before
        try:
            check_counts(len(staged.components), _pieces(staged), case.periods, len(case.stages))
            _check_components(staged)
        except CaseError as error:
            raise CaseError(str(error), f'Stage "{stage.name}"') from None
    return case


def _check_alternatives(case: Case) -> None:
    for earlier, stage in pairwise(case.stages):
        if earlier.probability is not None and stage.probability is None:
            remedy = f'it follows the alternative "{earlier.name}", so it needs one too. Give it one, or move it up.'
            raise CaseError(remedy, f'Stage "{stage.name}", probability')
    total = sum(stage.probability or 0.0 for stage in case.stages)
    if total and abs(total - 1) > 1e-3:
        remedy = f"the alternatives sum to {number(total, 4)}. Make them sum to 1."
        raise CaseError(remedy, f'Stage "{case.stages[-1].name}", probability')


def check_extent(case: Case) -> None:
    components = sum(len(getattr(case, plural)) for plural in PLURAL.values())
    check_counts(components, _pieces(case), case.periods, len(case.stages))


def check_counts(components: int, pieces: int, periods: int, stages: int) -> None:
    """Refuse a case that is too large. `pieces` are its blocks, loss segments and loss coefficients."""
    if components > MAX_COMPONENTS:
        raise CaseError(f"The case has over {MAX_COMPONENTS:,} components, the most SimLab opens. Use a smaller one.")
    if stages > MAX_STAGES:
        raise CaseError(f"The case has over {MAX_STAGES} stages, the most SimLab opens. Remove some.")
    if (size := (components + pieces) * periods * (1 + stages)) > MAX_SIZE:
        markets = f" × {1 + stages} markets" if stages else ""
        raise CaseError(
            f"The case is too large: {components + pieces:,} components, blocks and loss terms × "
            f"{count(periods, 'period')}{markets} is {size:,}, and the limit is {MAX_SIZE:,}. Use fewer of them."
        )


def _pieces(case: Case) -> int:
    blocks = sum(len(getattr(part, key, ())) for part in (*case.devices, *case.buses) for key in BLOCK_LISTS)
    if case.settings.uses("line_losses"):
        each = case.settings.loss_segments if case.settings.losses == "segments" else 1
        return blocks + each * sum(line.resistance > 0 for line in case.lines)
    return blocks + (len(case.loss_formula.b) if case.loss_formula and case.settings.losses == "formula" else 0)


def _check_components(case: Case) -> None:
    for kind, plural in PLURAL.items():
        seen = set()
        for part in getattr(case, plural):
            if part.id in seen:
                raise _fault(part, "id", f"another {kind} has this name. Choose a different one.")
            seen.add(part.id)
    buses = {bus.id: None for bus in case.buses}
    for device in case.devices:
        _check_bus(device, "bus", device.bus, buses)
    for line in case.lines:
        _check_line(line, buses, case.periods)
    for store in case.storage:
        _check_storage(store)
    for part in dict.fromkeys(part for part, _, _ in case.block_orders):
        _check_block_orders(part)
    for candidate in case.candidates:
        _check_candidate(candidate)
    for contract in case.contracts:
        _check_contract(contract, case, buses)
    for position in case.positions:
        if position.id not in case.owners:
            raise _fault(position, "id", f'there is no owner "{position.id}". {suggestion(position.id, case.owners)}')


def _check_block_orders(part: Generator | Load) -> None:
    key, orders = "offers" if isinstance(part, Generator) else "bids", dict(enumerate(part.orders, 1))
    for n, block in ((n, block) for n, block in orders.items() if block.all_or_nothing):
        if block.slope:
            raise _fault(part, f"{key} {n}, slope", "an all-or-nothing block has one price. Set its slope to 0.")
        family = [n]
        while (parent := orders[family[-1]].parent) is not None:
            if parent not in orders or not orders[parent].all_or_nothing:
                remedy = f"block {parent} is not one of its all-or-nothing blocks. Name one that is."
                raise _fault(part, f"{key} {family[-1]}, parent", remedy)
            if parent in family:
                raise _fault(part, f"{key} {n}, parent", "the parents go round in a circle. Leave one blank.")
            family.append(parent)


def _check_candidate(part: Generator | Storage | Line) -> None:
    if part.size_mw <= 0:
        size = {"generator": "an offer", "storage": "a power (mw)", "line": "a limit (limit_mw)"}[part.KIND]
        raise _fault(
            part, "build_cost_per_mw", f"a candidate needs a size, the most that may be built. Give it {size}."
        )
    if part.min_built_mw > part.size_mw:
        sizes = f"{mw(part.min_built_mw)} is more than its size of {mw(part.size_mw)}"
        raise _fault(part, "min_built_mw", f"{sizes}. Lower it, or make the candidate larger.")


def _check_contract(contract: Contract, case: Case, buses: dict[str, None]) -> None:
    for key, field in fields_of(Contract).items():
        if field.type not in ("bus", "party") or not field.applies_to(contract):
            continue
        if (name := getattr(contract, field.attribute)) is None:
            raise _fault(contract, key, f'a contract of kind "{contract.kind}" needs one. Name a {field.type}.')
        if field.type == "bus":
            _check_bus(contract, key, name, buses)
        elif not case.parties(name):
            known = [*case.owners, *(part.id for part in case.devices)]
            raise _fault(
                contract, key, f'there is no owner, generator, load or store "{name}". {suggestion(name, known)}'
            )
        elif len(case.parties(name)) > 1:
            raise _fault(contract, key, f'several parts are called "{name}". Rename one, or name its owner.')


def _check_line(line: Line, buses: dict[str, None], periods: int) -> None:
    _check_bus(line, "from", line.from_bus, buses)
    _check_bus(line, "to", line.to_bus, buses)
    if line.from_bus == line.to_bus:
        raise _fault(line, "to", f'both ends are at "{line.to_bus}". Choose two different buses.')
    if line.kind == "ac" and line.reactance is None:
        raise _fault(line, "reactance", "an AC line needs one. Give it in per unit, such as 0.04.")
    for t in range(periods) if line.reverse_limit_mw is not None else ():
        if (forced := -line.rating_mw(t, -1)) > line.rating_mw(t):
            sizes = f"forces {mw(forced)} forwards, past the limit of {mw(line.rating_mw(t))}"
            raise _fault(line, "reverse_limit_mw", f"{sizes}. Raise one of the two.")


def _check_storage(store: Storage) -> None:
    for key, level in (("initial_mwh", store.initial_mwh), ("final_mwh", store.required_final_mwh)):
        if level > store.mwh:
            sizes = f"{number(level, 4)} MWh is more than the capacity of {number(store.mwh, 4)} MWh"
            raise _fault(store, key, f"a level of {sizes}. Lower the level or raise the capacity.")


def _check_bus(part: Component, key: str, bus: str, buses: dict[str, None]) -> None:
    if bus not in buses:
        raise _fault(part, key, f'there is no bus "{bus}". {suggestion(bus, buses)}')


def _fault(part: Component, key: str, remedy: str) -> CaseError:
    return CaseError(remedy, f'{part.KIND.capitalize()} "{part.id}", {key}')
