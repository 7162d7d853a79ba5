"""What the lesson recorder asks of Python: the figures that a step can ask about, and the step itself."""

import json
from typing import Any

from simlab.case.model import Ref
from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.figures import figure
from simlab.lessons.lesson import read_lesson
from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES
from simlab.ui.context import Context

MOST_PARTS = 40
TITLE_LENGTH = 48
USUAL = {"bus": "price", "generator": "mw", "load": "mw", "storage": "mw", "line": "mw"}
TOTALS = ("objective", "cost", "load_payment", "grid_revenue")


def _questions(context: Context, cleared: Cleared) -> dict[str, dict[str, str]]:
    """By figure: every one of the selection, then the usual one of each other part, then the market's."""
    case, wanted = context.case, list[tuple[Ref, str]]()
    for ref in context.selection[:1]:
        wanted += [
            (ref, key)
            for key, each in QUANTITIES[ref.kind].items()
            if each.unit and not each.detail and case.uses(each.rule)
        ]
    wanted += [(ref, USUAL[ref.kind]) for ref in case.components if ref.kind in USUAL][:MOST_PARTS]
    wanted += [(Ref("market", ""), key) for key in TOTALS]
    found = {}
    for ref, key in wanted:
        quantity = QUANTITIES[ref.kind][key]
        timed = quantity.by_period and case.periods > 1
        name = f"{key} {ref.id}".strip() + f" @{context.period + 1}" * timed
        try:
            if figure(cleared, name).value != quantity.value(cleared.all[ref.kind][ref.id], context.period):
                continue  # A part of another kind has the same name.
        except CaseError:
            continue
        whose = f" {'at' if ref.kind == 'bus' else 'of'} {ref.label}" if ref.id else ""
        what = f"{quantity.label.lower()}{whose}" + f" in period {context.period + 1}" * timed
        prompt = f"What is the {what}?" if ref.id or key in TOTALS[:2] else f"How much is this: {what}?"
        found[name] = {"label": what, "prompt": prompt, "unit": context.unit(quantity.unit)}
    return found


def figures_file(context: Context) -> tuple[str, bytes]:
    found = _questions(context, context.shown) if context.shown else {}
    return ".json", json.dumps([[name, each["label"]] for name, each in found.items()]).encode()


def with_step(context: Context) -> tuple[str, bytes]:
    """The lesson in `options["recorded"]`, with the screen as it stands as one more step."""
    asked = context.options["recorded"]
    lesson, sentence, name = asked["lesson"], str(asked["text"]).strip(), str(asked["figure"])
    if not sentence and not name:
        raise CaseError("Type a sentence, or pick a figure to ask about.")
    step: dict[str, Any] = {"title": _title(sentence) or f"Step {len(lesson['steps']) + 1}", "text": sentence}
    step |= {"case": context.case.to_dict(), "tab": str(asked["tab"]), "period": context.period + 1}
    step["options"] = {key: value for key, value in context.options.items() if key != "recorded"}
    if context.selection:
        step["select"] = list(context.selection[0])
    if (trial := context.view.experiment) and not trial.constraint:
        step["experiment"] = {"bus": trial.bus, "amount": trial.amount, "period": trial.period, "force": trial.force}
    if name:
        if not context.shown or not (question := _questions(context, context.shown).get(name)):
            raise CaseError("This market no longer has that figure. Pick another.")
        step["question"] = {"prompt": _plain(question["prompt"]), "answer": name, "unit": question["unit"]}
    text = json.dumps(lesson | {"steps": [*lesson["steps"], step]}, ensure_ascii=False)
    play.words(read_lesson(text), len(lesson["steps"]), sentence)  # A figure that it quotes must exist.
    return ".json", text.encode()


def _title(sentence: str) -> str:
    """Its first few words."""
    first = play.PLACEHOLDER.sub("…", sentence).partition(". ")[0].rstrip(".")
    return first if len(first) <= TITLE_LENGTH else first[:TITLE_LENGTH].rpartition(" ")[0] + "…"


def _plain(text: str) -> str:
    """A name with braces in it would be read as a figure."""
    return text.replace("{", "(").replace("}", ")")
