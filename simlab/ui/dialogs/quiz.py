"""Export, Exercises: what to ask, how many times, and the file."""

from dash import html

from simlab.errors import CaseError
from simlab.lessons.exercises.files import WRITERS
from simlab.lessons.exercises.problem import subject_of
from simlab.lessons.exercises.quiz import make_quiz
from simlab.lessons.exercises.statement import figure_words
from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES
from simlab.text import sentence
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, button, note, option

MOST_PARTS = 30
"""Of each kind, in the list of figures."""
NUMBERS = {"quiz_count": ("Questions", 30), "quiz_seed": ("Seed", 1)}
FILES = {".xml": "Moodle XML", ".html": "Sheet and key", ".json": "JSON"}


def quiz_dialog(context: Context) -> Node:
    if not context.cleared or not (figures := _figures(context.cleared, context.period)):
        return note("Exercises need a market that clears. Build or solve one first.")
    about = (
        "Each question is this market in other round numbers, with the same constraints binding, one answer and "
        "a worked solution. The same seed gives the same set."
    )
    fields = [option("quiz_ask", "Ask for", _asked(context, figures), figures)]
    for name, (label, default) in NUMBERS.items():
        fields.append(option(name, label, str(context.options.get(name, default))))
    files = [
        button(label, "download", "primary" if suffix == ".xml" else "quiet", name="quiz", quiz_file=suffix)
        for suffix, label in FILES.items()
    ]
    row = "d-flex flex-wrap gap-3 mt-3"
    return [
        note(about, "muted"),
        html.Div(fields, "quiz-fields", className=row),
        html.Div(files, "quiz-files", className=row),
    ]


def quiz_file(context: Context) -> tuple[str, bytes]:
    if not context.cleared:
        raise CaseError("Exercises need a market that clears. Solve it first.")
    ask = _asked(context, _figures(context.cleared, context.period))
    quiz = make_quiz(context.case, ask, _whole(context, "quiz_count"), _whole(context, "quiz_seed"))
    suffix = context.choice("quiz_file", FILES)
    return f".quiz{suffix}", WRITERS[suffix](quiz)


def _whole(context: Context, name: str) -> int:
    label, default = NUMBERS[name]
    value, fault = context.number(name, default)
    if fault or value != int(value):
        raise CaseError(f"type a whole number, such as {default}.", label)
    return int(value)


def _asked(context: Context, figures: dict[str, str]) -> str:
    """Unless one is chosen, the first figure of what is selected, or else the highest price."""
    cleared = context.cleared
    assert cleared
    subjects = {ask: subject_of(cleared, ask) for ask in figures}
    selected = [ask for ask, subject in subjects.items() if subject.ref in context.selection]
    prices = [ask for ask, subject in subjects.items() if subject.key == "price"]
    prices.sort(key=lambda ask: -cleared.of(subjects[ask].ref).price[context.period])
    return context.choice("quiz_ask", figures, next(iter(selected + prices), ""))


def _figures(cleared: Cleared, period: int) -> dict[str, str]:
    """The words for each figure on offer, in the period on show."""
    case, figures = cleared.case, {}
    for kind, quantities in QUANTITIES.items():
        for name, result in list(cleared.all[kind].items())[:MOST_PARTS]:
            for key, quantity in quantities.items():
                if quantity.detail or not quantity.unit or not case.uses(quantity.rule):
                    continue
                if quantity.value(result, period) is None or key == "price" and kind != "bus":
                    continue
                ask = f"{key} {name}".strip() + f" @{period + 1}" * (quantity.by_period and case.periods > 1)
                figures[ask] = sentence(figure_words(case, subject_of(cleared, ask)).removeprefix("the "))
    return figures if case.devices else {}
