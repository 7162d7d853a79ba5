"""Records as HTML tables, for notebooks. Every value is escaped."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from simlab.text import precise

MOST_ROWS, MOST_ITEMS = 20, 4
Records = Sequence[Mapping[str, Any]]


def html_tables(title: str, sentences: Sequence[str], tables: Mapping[str, Records]) -> str:
    parts = [f"<p><b>{escape(title)}</b></p>", *(f"<p>{escape(words)}</p>" for words in sentences if words)]
    parts += [_table(name, rows) for name, rows in tables.items() if rows]
    # Without these classes, Jupyter would set whatever lies between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(name: str, rows: Records) -> str:
    shown = rows[:MOST_ROWS]
    keys = list(dict.fromkeys(key for row in shown for key in row))
    caption = name if len(rows) == len(shown) else f"{name}: {len(shown)} of {len(rows):,} rows"
    head = "".join(f"<th>{escape(key)}</th>" for key in keys)
    body = ("".join(f"<td>{escape(_words(row.get(key)))}</td>" for key in keys) for row in shown)
    lines = "".join(f"<tr>{cells}</tr>" for cells in body)
    return f"<table><caption>{escape(caption)}</caption><thead><tr>{head}</tr></thead><tbody>{lines}</tbody></table>"


def _words(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({', '.join(f'{key} {_words(item)}' for key, item in value.items())})"
    if isinstance(value, list | tuple):
        return ", ".join(map(_words, value[:MOST_ITEMS])) + ", …" * (len(value) > MOST_ITEMS)
    return precise(value) if isinstance(value, float) else "" if value is None else str(value)
