"""The views of the Maths tab that typeset the program, and the files that go with them."""

from dash import html

from simlab.market.outcome import Cleared
from simlab.program.latex import document
from simlab.program.notation import Block, Line
from simlab.studies.maths.model_file import caveats
from simlab.studies.maths.sheets import FORMS, Sheets
from simlab.text import count
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Cell, Node, button, cell, note, option, row, table, view

MOST_WRITTEN = 150
"""A program with more constraints than this is written out only for the selection."""
MOST_SELECTED = 5
STYLES = {"problem": "With numbers", "compact": "Compact"}


def problem(context: Context, cleared: Cleared) -> Node:
    if _is_large(cleared):
        return sheet("compact", context, cleared)
    style = context.choice("maths_style", STYLES)
    return sheet(style, context, cleared, option("maths_style", "Form", style, STYLES, look="segments"))


def sheet(form: str, context: Context, cleared: Cleared, *controls: Node) -> Node:
    remarks = []
    if _is_large(cleared):
        chosen = context.selection[:MOST_SELECTED]
        owners = {*chosen, *(cleared.market.node.get(ref.id, ref) for ref in chosen if ref.kind == "bus")}
        sheets = Sheets(cleared, owners, context.period)
        blocks = FORMS[form](sheets)
        if form == "compact" and chosen:
            blocks[1:1] = sheets.problem()
        size = count(cleared.solution.program.constraint_count, "constraint")
        what = ", ".join(ref.label for ref in chosen) + f" in period {context.period + 1}" * (context.case.periods > 1)
        advice = f"Written out here: {what}." if chosen else "Select a component to see its own."
        remarks.append(f"This market has {size}; up to {MOST_WRITTEN} are written out in full. {advice}")
    else:
        blocks = FORMS[form](Sheets(cleared))
    blocks = [block for block in blocks if block.lines]
    latex = document(context.case.name, blocks)
    tools = [*controls, button("Copy as LaTeX", "copy", "link", text=latex, message="Copied as LaTeX.")]
    limits = caveats(cleared) if form in STYLES else []
    if form in STYLES:
        for kind in ("LP", "MPS"):
            tools.append(
                button(kind, "download", "link", " ".join([f"Download as an {kind} file.", *limits]), name=kind.lower())
            )
        tools.append(button("PuLP", "download", "link", "Download a Python script of this market.", name="pulp"))
    views = [_block(block, [] if n else tools) for n, block in enumerate(blocks)]
    after = note(" ".join(["LP and MPS files:", *limits]), "muted") if limits else None
    return html.Div([*(note(text, "muted") for text in remarks), *views, after], className="maths-sheet")


def _is_large(cleared: Cleared) -> bool:
    return cleared.solution.program.constraint_count > MOST_WRITTEN


def _block(block: Block, controls: list[Node]) -> Node:
    cells = [_cells(line) for line in block.lines]
    used = [n for n in range(len(cells[0])) if any(line[n] for line in cells)]
    rows = [row([found[n] for n in used], line.ref) for found, line in zip(cells, block.lines, strict=True)]
    remark = html.P(block.remark.strip(), className="view-remark") if block.remark else None
    return view(
        block.title, table([""] * len(used), rows, range(len(used))), remark, controls=controls, look="equations"
    )


def _cells(line: Line) -> list[Cell]:
    verdict = cell("✓", "good verdict", hint="Holds") if line.holds else cell("✗ fails", "bad verdict")
    return [
        line.lead and cell(line.lead, "lead-in"),
        cell("", formula=line.formula),
        cell("", "beside", formula=line.beside) if line.beside else "",
        "" if line.holds is None else verdict,
        line.name and cell(line.name, "muted named"),
    ]
