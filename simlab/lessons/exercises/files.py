"""A quiz as Moodle XML, as a sheet to print with its key, or as JSON. Users' text is escaped in each."""

import html
import json
from collections.abc import Callable, Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from simlab.files.xml_text import xml_text
from simlab.lessons.exercises.quiz import Quiz
from simlab.lessons.exercises.statement import Statement
from simlab.lessons.play import CENT, SHARE

STYLE = """
body { max-width: 46rem; margin: 2rem auto; padding: 0 1rem; font: 10.5pt/1.4 system-ui, sans-serif; color: #111; }
h1 { font-size: 1.5em; }
h2 { margin: 0; font-size: 1.1em; }
p { margin: 0.4em 0; }
section { padding: 0.9em 0; border-top: 1px solid #999; break-inside: avoid; overflow-wrap: break-word; }
table { width: 100%; margin: 0.5em 0; border-collapse: collapse; }
th, td { padding: 0.15em 1em 0.15em 0; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
th { width: 24%; font-weight: 600; }
.blank { margin-top: 1.4em; }
.blank span { display: inline-block; width: 10em; border-bottom: 1px solid; }
.key { margin-top: 3em; break-before: page; }
@media print { body, .key { margin-top: 0; } }
"""
MOODLE_MARKUP = {ord(mark): f"&#{ord(mark)};" for mark in "_{}@$\\[]"}
"""Moodle reads a row of underscores as the answer box, and the others as formulas, languages and files."""


def write_json(quiz: Quiz) -> bytes:
    records = [
        {
            "case": each.case.to_dict(),
            "question": each.statement.text,
            "answer": each.answer.value,
            "solution": "\n\n".join(each.solution),
        }
        for each in quiz.exercises
    ]
    return json.dumps(records, indent=1, ensure_ascii=False).encode()


def write_sheet(quiz: Quiz) -> bytes:
    title, questions, key = _escape(quiz.title), [], []
    for n, each in enumerate(quiz.exercises, 1):
        unit = _escape(each.answer.unit.replace("$", each.answer.currency))
        blank = f'<p class="blank">Answer: <span></span> {unit}</p>'
        questions.append(f"<section><h2>Question {n}</h2>{_question(each.statement, _escape)}{blank}</section>")
        working = _paragraphs(each.solution, _escape)
        key.append(f"<section><h2>Question {n}: {_escape(str(each.answer))}</h2>{working}</section>")
    head = f'<!DOCTYPE html><html lang="en"><head><meta charset="utf-8"><title>{title}</title><style>{STYLE}</style>'
    body = [f"</head><body><h1>{title}</h1>", *questions, f'<h1 class="key">Key: {title}</h1>', *key, "</body></html>"]
    return "\n".join([head, *body]).encode()


def write_moodle(quiz: Quiz) -> bytes:
    """The questions share a category, so that a Moodle quiz can give each student one at random."""
    root = Element("quiz")
    # Moodle strips anything like a tag from a name, and splits a category at a single slash.
    title = xml_text(quiz.title).replace("<", "‹").replace(">", "›")[:200]
    _text(SubElement(root, "question", type="category"), "category", f"$course$/top/{title.replace('/', '∕')}")
    for n, each in enumerate(quiz.exercises, 1):
        question = SubElement(root, "question", type="numerical")
        _text(question, "name", f"{title} {n:0{len(str(len(quiz.exercises)))}}")
        _text(question, "questiontext", _unfiltered(_question(each.statement, _moodle_escape)), format="html")
        _text(question, "generalfeedback", _unfiltered(_paragraphs(each.solution, _moodle_escape)), format="html")
        SubElement(question, "defaultgrade").text = "1"
        answer = _text(question, "answer", _decimal(each.answer.value), fraction="100")
        SubElement(answer, "tolerance").text = _decimal(max(CENT, SHARE * abs(each.answer.value)))
        _text(answer, "feedback", _unfiltered(_moodle_escape(f"Right: {each.answer}.")), format="html")
    indent(root)
    return bytes(tostring(root, encoding="UTF-8", xml_declaration=True))


WRITERS = {".xml": write_moodle, ".html": write_sheet, ".json": write_json}


def _question(statement: Statement, escape: Callable[[str], str]) -> str:
    rows = "".join(
        f'<tr><th scope="row">{escape(part)}</th><td>{escape(data)}</td></tr>' for part, data in statement.data
    )
    notes = f"<p><small>{escape(statement.notes)}</small></p>" if statement.notes else ""
    table = f'<table class="table table-sm">{rows}</table>'
    return f"<p>{escape(statement.rules)}</p>{table}{notes}<p><strong>{escape(statement.prompt)}</strong></p>"


def _paragraphs(paragraphs: Iterable[str], escape: Callable[[str], str]) -> str:
    return "".join(f"<p>{escape(words)}</p>" for words in paragraphs)


def _escape(words: str) -> str:
    return html.escape(xml_text(words))


def _moodle_escape(words: str) -> str:
    return _escape(words).translate(MOODLE_MARKUP)


def _unfiltered(markup: str) -> str:
    return f'<div class="nolink tex2jax_ignore mathjax_ignore">{markup}</div>'


def _text(parent: Element, tag: str, words: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = words
    return element


def _decimal(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")
