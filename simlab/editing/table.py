"""All components of a kind as rows of cells, and what typing or pasting into those cells does."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.fields import Field, fields_of
from simlab.case.model import KINDS, PLURAL, Case, Ref
from simlab.case.values import read_value
from simlab.editing.address import component
from simlab.editing.desk import Edit
from simlab.editing.parts import rename_all
from simlab.editing.typed import decimal_mark, read_flag, read_number, read_typed
from simlab.errors import CaseError
from simlab.text import count


class Column(NamedTuple):
    field: Field
    blocks: Field | None = None
    """The list of blocks, when `field` belongs to one of them."""
    block: int = 0

    @property
    def key(self) -> str:
        return f"{self.blocks.key}:{self.block}:{self.field.key}" if self.blocks else self.field.key

    @property
    def group(self) -> str:
        """`Offer 2`."""
        return f"{self.blocks.label.removesuffix('s')} {self.block + 1}" if self.blocks else ""

    @property
    def title(self) -> str:
        label = self.field.label
        return f"{self.group} {label if label.isupper() else label.lower()}" if self.blocks else label

    def value(self, part: Any) -> Any:
        if not self.blocks:
            return getattr(part, self.field.attribute)
        blocks = getattr(part, self.blocks.attribute)
        return getattr(blocks[self.block], self.field.attribute) if self.block < len(blocks) else None


def columns_of(case: Case, kind: str) -> list[Column]:
    """A column for every field, and for one block more than any component has."""
    columns = []
    for field in fields_of(KINDS[kind]).values():
        if field.type != "blocks":
            columns.append(Column(field))
            continue
        most = max((len(getattr(part, field.attribute)) for part in getattr(case, PLURAL[kind])), default=0)
        columns += [Column(inner, field, n) for n in range(most + 1) for inner in fields_of(field.block).values()]
    return columns


def pasted_cells(text: str) -> list[list[str]]:
    """A spreadsheet's clipboard. An empty row stays, or every row below it would land on the wrong component."""
    try:
        return [row or [""] for row in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    except csv.Error:
        raise CaseError("That is too long for a cell. Copy a range of cells from a spreadsheet.") from None


class Cells(Edit):
    kind: str
    ids: list[str]
    keys: list[str]
    value: Any = None
    pasted: str | None = None

    def change(self, case: Case) -> Case:
        rows = [[self.value]] if self.pasted is None else pasted_cells(self.pasted)
        return with_cells(case, self.kind, self.ids, self.keys, rows)


def with_cells(case: Case, kind: str, ids: Sequence[str], keys: Sequence[str], rows: Sequence[Sequence[Any]]) -> Case:
    """Lay the rows over the components `ids` and the columns `keys`, from the first of each."""
    known = {column.key: column for column in columns_of(case, kind)}
    if any(key not in known for key in keys):
        raise CaseError("The table has changed. Try again.")
    columns = [known[key] for key in keys]
    if len(rows) > 1 and _is_heading(rows[0][0], columns[0]):
        rows = rows[1:]
    for noun, size, room in (("row", len(rows), len(ids)), ("column", max(map(len, rows), default=0), len(keys))):
        if size > room:
            sizes = f"You pasted {count(size, noun)}, but the table has only {room:,} from that cell on"
            raise CaseError(f"{sizes}. Copy fewer, or start from an earlier cell.")
    numeric = [n for n, column in enumerate(columns) if column.field.type in ("number", "series")]
    mark = decimal_mark([str(row[n]) for row in rows for n in numeric if n < len(row)]) if len(rows) > 1 else ""
    changed = {
        name: _with_row(component(case, Ref(kind, name)), list(zip(columns, row, strict=False)), case.periods, mark)
        for name, row in zip(ids, rows, strict=False)
    }
    parts = getattr(case, PLURAL[kind])
    lists: dict[str, Any] = {PLURAL[kind]: tuple(replace(changed.get(part.id, part), id=part.id) for part in parts)}
    names = {Ref(kind, name): part.id for name, part in changed.items() if part.id != name}
    return rename_all(replace(case, **lists), names)


def _is_heading(cell: Any, column: Column) -> bool:
    """`Price ($/MWh)` above the prices. Anything else that is not a value is refused, as it may be a slip."""
    words = str(cell).partition("(")[0].strip().lower()
    return words in (column.title.lower(), column.field.label.lower(), column.field.key)


def _with_row(part: Any, cells: list[tuple[Column, Any]], periods: int, mark: str) -> Any:
    values: dict[str, Any] = {}
    blocks: dict[Field, dict[int, dict[str, Any]]] = {}
    for column, cell in cells:
        try:
            raw = _read_cell(column.field, cell, periods, mark)
            value = None if raw is None and column.blocks else read_value(column.field, raw, periods, "")
        except CaseError as error:
            raise CaseError(error.remedy, f"{part.ref.title}, {column.title.lower()}") from None
        if column.blocks:
            blocks.setdefault(column.blocks, {}).setdefault(column.block, {})[column.field.attribute] = value
        else:
            values[column.field.attribute] = value
    return replace(part, **values, **{field.attribute: _blocks(part, field, new) for field, new in blocks.items()})


def _blocks(part: Any, field: Field, changes: dict[int, dict[str, Any]]) -> tuple[Any, ...]:
    """A blank quantity removes its block. A new block starts at the price of the one before it."""
    blocks = dict(enumerate(getattr(part, field.attribute)))
    noun, inner = field.label.lower().removesuffix("s"), fields_of(field.block)
    for n, cells in sorted(changes.items()):
        where = f"{part.ref.title}, {noun} {n + 1}"
        if cells.get("mw", 0) is None or n not in blocks and all(value is None for value in cells.values()):
            blocks.pop(n, None)
            continue
        if cells.get("price", 0) is None:
            raise CaseError("the price cannot be blank. Type one, or clear the quantity to remove the block.", where)
        if n and n not in blocks and n - 1 not in blocks:
            raise CaseError(f"there is no {noun} {n} before it. Fill that in first.", where)
        old = blocks.get(n) or field.block(price=blocks[n - 1].price if n else 0.0)
        blocks[n] = replace(old, **{key: inner[key].default if new is None else new for key, new in cells.items()})
    return tuple(blocks[n] for n in sorted(blocks))


def _read_cell(field: Field, cell: Any, periods: int, mark: str) -> Any:
    if not isinstance(cell, str):
        return cell
    text = cell.strip()
    if field.type == "flag":
        return read_flag(text)
    if field.type in ("bus", "party", "choice"):
        return text.lower() if field.type == "choice" else text or None
    several = field.type == "series" and periods > 1 and (" " in text or ";" in text or text.count(",") > 1)
    if text and field.type in ("number", "series") and not several:
        return read_number(text, mark)
    return read_typed(field, text, periods)
