"""A table as it was found, and the values in its columns."""

import math
import re
from dataclasses import dataclass, field
from typing import Any, Literal

from simlab import watch
from simlab.case.values import shown
from simlab.editing.typed import read_number
from simlab.errors import CaseError
from simlab.files.cells import Unreadable, as_text, shown_mark
from simlab.files.tables.headings import Heading, read_heading
from simlab.lazy import cached_property

Content = Literal["empty", "counting", "numbers", "text"]
SAMPLE_ROWS = 200
_DASHES = {"-", "–", "—", "--"}
_MISSING = {*_DASHES, "n/a", "na", "n.a.", "nan", "null", "none", "#n/a", "?", "n/e", ".."}
_UNLIMITED = {"inf", "infinity", "∞", "unlimited", "no limit"}
_FOOTNOTE_MARK = re.compile(r"\s*(?:[*†‡¹²³⁴]+|\[\w\]|\([a-z]\))$")
_NUMBER_LIKE = re.compile(
    r"[-+−(]?\s*(?:\w{0,2}[$€£¥₹])?\s*-?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?\s*(?:[%$€£)*†¹²³].{0,5}|MWh?)?"
)
_EITHER_MARK = re.compile(r"\D*[1-9]\d{0,2}([.,])\d{3}\D*")


def is_number(cell: Any) -> bool:
    if isinstance(cell, str):
        return (
            len(cell) < 40
            and _NUMBER_LIKE.fullmatch(cell) is not None
            and not re.match(r"\d+\.\d+\.\d{4}|\d+\.\d\d\.", cell)
        )
    return type(cell) in (int, float)


def is_missing(cell: Any) -> bool:
    return cell is None or isinstance(cell, str) and cell.lower() in _MISSING


def text_of(cell: Any) -> str:
    """Any cell, as a person would read it."""
    if isinstance(cell, Unreadable):
        return cell.date
    return "" if cell is None else as_text(cell)


@dataclass(eq=False)
class Column:
    title: str
    """Its heading as written, made unique in its table."""
    cells: list[Any]
    heading: Heading
    is_untitled: bool = False

    @cached_property
    def sample(self) -> list[Any]:
        """Cells from all along it that hold something."""
        filled = [cell for cell in self.cells if cell is not None]
        return [cell for cell in filled[:: len(filled) // SAMPLE_ROWS + 1] if not is_missing(cell)]

    @cached_property
    def content(self) -> Content:
        if not self.sample:
            return "empty"
        if 2 * sum(map(is_number, self.sample)) < len(self.sample):
            return "text"
        first = list(map(text_of, self.cells[:SAMPLE_ROWS]))
        counts = len(first) > 1 and any(first == [str(n + start) for n in range(len(first))] for start in (0, 1))
        return "counting" if counts else "numbers"

    @cached_property
    def largest(self) -> float:
        """Roughly: enough to tell a percentage from a share."""
        sizes = [0.0]
        for cell in set(self.cells):
            try:
                sizes.append(abs(float(cell.replace(",", ".") if isinstance(cell, str) else cell)))
            except (TypeError, ValueError, OverflowError):
                continue
        return max(size for size in sizes if math.isfinite(size))

    @cached_property
    def is_index(self) -> bool:
        """Whether it holds the whole numbers from 0 or 1 up and no others, each any number of times."""
        return any(set(self.names) == {str(n + first) for n in range(len(self.names))} for first in (0, 1))

    @cached_property
    def is_full(self) -> bool:
        return _DASHES.isdisjoint(self.names) and None not in self.cells

    @cached_property
    def names(self) -> list[str]:
        return [text for text in dict.fromkeys(map(text_of, self.cells)) if text]


def column(title: str, cells: list[Any], written: str) -> Column:
    return Column(title, cells, read_heading(written), not written)


@dataclass(eq=False)
class Table:
    name: str
    """Unique among the tables that are read together."""
    hint: str
    """The name of its file or sheet, or its title, which may say what it holds."""
    place: str
    """How a message names it; blank for a lone CSV file."""
    heading_row: int
    row_numbers: list[int]
    columns: list[Column]
    dot_may_group: bool = False
    is_turned: bool = False
    """Whether each of its rows is a column in the file."""
    left_out: list[str] = field(default_factory=list)
    """The totals and notes among its rows."""

    def where(self, row: int | None = None, title: str = "") -> str:
        """`row` counts from 0 under the headings. Without it, the place is the headings themselves."""
        number = self.heading_row if row is None else self.row_numbers[row]
        line = f"{'column' if self.is_turned else 'row'} {number}"
        return ", ".join(filter(None, [self.place, line if self.place else line.capitalize(), title[:60]]))

    def decimal_mark(self, columns: list[Column]) -> tuple[str, str]:
        """The mark, and a doubt if no number in the table shows it and one in these columns depends on it."""
        numeric = (each for each in self.columns if each.content == "numbers")
        marks = {shown_mark(text) for each in numeric for text in _with_marks(each.cells)[:2000]} - {""}
        if len(marks) == 1:
            return marks.pop(), ""
        for each in columns:
            for text in _with_marks(each.cells):
                found = _EITHER_MARK.fullmatch(text)
                if found and (found[1] == "," or self.dot_may_group):
                    whole, where = text.replace(found[1], ""), self.where(each.cells.index(text), each.title)
                    small = text.replace(",", ".").rstrip("0").rstrip(".")
                    doubt = f"{where}: {shown(text)} could mean {whole} or {small}."
                    return ",."[found[1] == ","], f"{doubt} It is taken as {whole}; if that is wrong, add a 0 to it."
        return "", ""

    def numbers(self, column: Column, mark: str, factor: float = 1, percent: float = 0.01) -> list[float | None]:
        """In SimLab's unit. A cell with its own % sign is multiplied by `percent` instead of `factor`."""
        watch.current().check()
        values: dict[Any, float | None] = {}
        for cell in dict.fromkeys(column.cells):
            try:
                value = number_in(cell, mark, factor)
            except CaseError as error:
                raise CaseError(error.remedy, self.where(column.cells.index(cell), column.title)) from None
            scale = percent if isinstance(cell, str) and cell.endswith("%") else factor
            values[cell] = value if value is None or scale == 1 else float(f"{value * scale:.14g}")
        return [values[cell] for cell in column.cells]

    def texts(self, column: Column) -> list[str | None]:
        for row, cell in enumerate(column.cells):
            if isinstance(cell, Unreadable):
                raise CaseError(cell.why, self.where(row, column.title))
        return [text if text and text not in _DASHES else None for text in map(text_of, column.cells)]


def _with_marks(cells: list[Any]) -> list[str]:
    return [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and ("," in cell or "." in cell)]


def number_in(cell: Any, mark: str, factor: float = 1) -> float | None:
    if isinstance(cell, Unreadable):
        raise CaseError(cell.why)
    if type(cell) in (int, float) and abs(cell) < 1e300:
        return float(cell)
    text = text_of(cell)
    if mark != "," and len(text) < 40 and text.isascii() and text.replace(".", "", 1).isdigit():
        return float(text)
    if is_missing(cell) or text.lower() in _UNLIMITED:
        return None
    if factor != 1 and "mw" in text.lower():
        raise CaseError(f"{shown(text)} is not in the unit of its heading. Type the number alone.")
    return read_number(_FOOTNOTE_MARK.sub("", text[:100]), mark)
