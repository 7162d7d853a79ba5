"""Write a market at one bus as a plain list of offers and bids."""

from typing import Any

from simlab.case.fields import fields_of, plain
from simlab.case.model import KINDS, Case, Generator, Settings
from simlab.errors import CaseError
from simlab.files.cells import quoted
from simlab.files.csvfile import write_csv


def write_auction(case: Case) -> bytes:
    """Refused if the list cannot hold the whole market. The title and the bus's name and position are not kept."""
    if len(case.buses) > 1:
        raise _too_rich("several buses")
    if case.periods > 1 or case.period_weights != 1:
        raise _too_rich("several periods")
    if case.contracts:
        raise _too_rich("contracts")
    if case.storage or case.stages or case.loss_formula or case.settings != Settings():
        raise _too_rich("storage" if case.storage else "stages" if case.stages else "market rules of its own")
    rows: list[list[Any]] = [["name", "side", "MW", f"price ({case.currency}/MWh)", "slope"]]
    for part in (*case.generators, *case.loads):
        side, key = ("offer", "offers") if isinstance(part, Generator) else ("bid", "bids")
        for other, field in fields_of(KINDS[part.KIND]).items():
            if other not in ("id", "bus", key) and getattr(part, field.attribute) != field.default:
                raise _too_rich(f'"{field.label}" set on {part.ref.label}')
        if not getattr(part, key):
            raise _too_rich(f"{part.ref.label} with no {key}")
        for block in getattr(part, key):
            values = (v[0] if isinstance(v, tuple) else v for v in (block.mw, block.price, block.slope))
            rows.append([quoted(part.id), side, *map(plain, values)])
    if len(rows) == 1:
        raise _too_rich("no offers or bids")
    return write_csv(rows if any(row[4] for row in rows[1:]) else [row[:4] for row in rows])


def _too_rich(what: str) -> CaseError:
    return CaseError(f"A CSV file holds only offers and bids at one bus, and this case has {what}. Use .xlsx or .json.")
