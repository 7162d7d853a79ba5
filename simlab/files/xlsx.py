"""Excel workbooks to rows of cells, and back. Only this file knows openpyxl, which is slow to import."""

import io
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any, NamedTuple

from simlab.errors import CaseError, SolveError
from simlab.files.cells import Rows, Sheet, Unreadable, date_cell, filled
from simlab.files.guards import check_archive, too_many
from simlab.files.xlsx_archive import COPY_THE_DATA, MAX_CELLS, CountedArchive
from simlab.files.xml_text import xml_text

MAX_CELL_LENGTH = 32_767
"""Excel holds no more, and openpyxl cuts the rest off without a word."""
_UNCALCULATED = Unreadable("holds a formula with no saved value. Open the file in Excel or LibreOffice and save it.")

Wanted = Callable[[list[str], str, Rows], Rows]
"""Given every sheet's name, then one's name and rows: the rows to keep. It may refuse before all are read."""


class Page(NamedTuple):
    """A sheet to write. Its first row is the headings."""

    name: str
    rows: list[list[Any]]
    hints: Sequence[str] = ()
    """Help for each heading, shown when it is selected."""
    choices: Sequence[tuple[str, Sequence[str]]] = ()
    """Ranges of cells, each with its drop-down list."""
    text_columns: Sequence[int] = ()
    """Columns in which a typed 001 must stay 001."""


def read_sheets(content: bytes, wanted: Wanted) -> list[Sheet]:
    check_archive(content)
    try:
        with warnings.catch_warnings(action="ignore"):
            sheets = _read(content, wanted, _value, saved_values=False)
            if any(cell is _UNCALCULATED for sheet in sheets for _, row in sheet.rows for cell in row):
                return list(map(_calculated, sheets, _read(content, wanted, _saved_value, saved_values=True)))
            return sheets
    except (CaseError, SolveError):
        raise
    except Exception as error:  # A damaged workbook can fail anywhere in the zip, XML or cell readers.
        raise CaseError("The file is damaged, or is not an Excel workbook. Save it again as .xlsx or .csv.") from error


def _read(content: bytes, wanted: Wanted, value: Callable[[Any], Any], *, saved_values: bool) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader

    seen = 0

    def rows(sheet: Any) -> Iterator[tuple[int, Any]]:
        nonlocal seen
        sheet.reset_dimensions()  # The declared range may be vast and empty.
        for number, row in enumerate(sheet.iter_rows(), 1):
            if (seen := seen + (len(row) or 1)) > MAX_CELLS:
                raise too_many("The workbook", MAX_CELLS, "cells", COPY_THE_DATA)
            if row:
                yield number, map(value, row)

    reader = ExcelReader(io.BytesIO(content), read_only=True, data_only=saved_values, keep_links=False)
    reader.archive = CountedArchive(content)
    try:
        reader.read()
    except ValueError as error:  # openpyxl wraps a refusal in an error of its own.
        refusal = error.__cause__
        raise refusal if isinstance(refusal, CaseError) else error from None
    with closing(reader.wb) as book:
        names = [sheet.title for sheet in book.worksheets]
        return [Sheet(sheet.title, list(wanted(names, sheet.title, filled(rows(sheet))))) for sheet in book.worksheets]


def _value(cell: Any) -> Any:
    if (value := cell.value) is None:
        return None
    if cell.data_type == "f":
        return _UNCALCULATED
    if cell.data_type == "e":
        return Unreadable(f"holds the error {value}. Mend its formula.")
    if cell.data_type == "d":
        return date_cell(value)
    return f"{value * 100:.14g}%" if cell.data_type == "n" and cell.number_format.endswith("0%") else value


def _saved_value(cell: Any) -> Any:
    """A formula that gave empty text is blank, not uncalculated."""
    return Unreadable("") if cell.value is None and cell.data_type == "str" else _value(cell)


def _calculated(formulas: Sheet, values: Sheet) -> Sheet:
    saved = {(number, n): cell for number, row in values.rows for n, cell in enumerate(row) if cell is not None}

    def resolved(number: int, row: list[Any]) -> list[Any]:
        cells = (saved.get((number, n), cell) for n, cell in enumerate(row))
        return [None if cell == Unreadable("") else cell for cell in cells]

    return Sheet(formulas.name, list(filled((number, resolved(number, row)) for number, row in formulas.rows)))


def column_letter(position: int) -> str:
    """Counted from 0: A to Z, then AA."""
    from openpyxl.utils import get_column_letter

    return get_column_letter(position + 1)


def write_pages(pages: Sequence[Page]) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for page in pages:
        _write(book.create_sheet(page.name), page)
    book.save(out := io.BytesIO())
    return out.getvalue()


def _write(sheet: Any, page: Page) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.worksheet.datavalidation import DataValidation

    def cell(value: Any) -> Any:
        # Left alone, openpyxl takes text such as =1+1 for a formula, and drops a float's last digit.
        if not isinstance(value, str | float):
            return value
        made = WriteOnlyCell(sheet, xml_text(value) if isinstance(value, str) else repr(value))
        made.data_type = "s" if isinstance(value, str) else "n"
        if isinstance(value, str) and not value[:1].isalpha():
            made.number_format = "@"
        return made

    sheet.freeze_panes = "A2"
    headings = [cell(heading) for heading in page.rows[0]]
    for n, heading in enumerate(headings):
        heading.font, heading.fill = Font(name="Calibri", size=11, bold=True), PatternFill("solid", fgColor="E8EEF5")
        column = sheet.column_dimensions[column_letter(n)]
        longest = max(len(row[n]) for row in page.rows[:200] if n < len(row) and isinstance(row[n], str))
        column.width = min(max(longest + 3, 12), 110 if n == len(headings) - 1 else 36)
        if n in page.text_columns:
            column.number_format = "@"
    for n, hint in enumerate(page.hints):
        place = f"{column_letter(n)}1"
        sheet.data_validations.append(DataValidation(sqref=place, prompt=hint[:255], showInputMessage=True))
    for place, words in page.choices:
        listed = f'"{",".join(words)}"'
        sheet.data_validations.append(DataValidation(sqref=place, type="list", formula1=listed, allow_blank=True))
    sheet.append(headings)
    for row in page.rows[1:]:
        sheet.append([cell(value) for value in row])
