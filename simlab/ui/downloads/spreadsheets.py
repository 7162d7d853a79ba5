"""The spreadsheets on the File and Export menus."""

from simlab.errors import CaseError
from simlab.files.workbook_write import template, write_workbook
from simlab.market.export import results_csv, results_workbook
from simlab.ui.context import Context


def workbook_file(context: Context) -> tuple[str, bytes]:
    return ".xlsx", write_workbook(context.case)


def template_file(context: Context) -> tuple[str, bytes]:
    return "SimLab template.xlsx", template()


def results_file(suffix: str, context: Context) -> tuple[str, bytes]:
    if context.outcome is None:
        raise CaseError("There are no results yet. Press Solve first.")
    return f".results.{suffix}", (results_csv if suffix == "csv" else results_workbook)(context.outcome)
