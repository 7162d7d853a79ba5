"""A page of mathematics as data, for the screen and for LaTeX."""

from typing import NamedTuple

from simlab.case.model import Ref
from simlab.program.notation import Formula


class Line(NamedTuple):
    formula: Formula
    name: str = ""
    beside: Formula | None = None
    """A dual variable, or the formula again with values in it."""
    lead: str = ""
    """Such as `maximise`."""
    holds: bool | None = None
    """`None` if the line is not a check."""
    ref: Ref | None = None


class Block(NamedTuple):
    title: str
    lines: list[Line]
    remark: str = ""
