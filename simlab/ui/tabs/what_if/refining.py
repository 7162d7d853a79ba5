"""A slow sweep is drawn in short rounds. The browser carries its draft from each to the next, so any worker will do."""

import hashlib
from dataclasses import dataclass
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from simlab.case.model import Case
from simlab.editing.address import Address
from simlab.server.cache import read_cache
from simlab.studies.sweep.draft import Budget, Draft
from simlab.studies.sweep.outputs import Output
from simlab.studies.sweep.trace import Sweep, prober, refine, trace
from simlab.ui.context import Context, size_kb
from simlab.ui.parts.widgets import Node, Widget

OPTION = "sweep_draft"
ROUND_SECONDS = 0.3
MOST_SECONDS = 60.0
"""Of all its rounds together."""


class Question(NamedTuple):
    case: Case
    address: Address
    ends: tuple[float, float]
    outputs: tuple[Output, ...]
    period: int

    @property
    def key(self) -> str:
        """The same in every process, which its hash is not."""
        return hashlib.blake2b(repr((self.case.to_dict(), *self[1:])).encode(), digest_size=8).hexdigest()


@dataclass
class Carried:
    key: str
    draft: Draft


_CARRIED = TypeAdapter(Carried)


def next_round(context: Context, question: Question) -> tuple[Sweep, Node]:
    """The sweep so far and, if there is more to find, the widget that asks for it."""
    if not context.view.case:  # Asked from Python, where nobody comes back for more.
        return trace(prober(*question), MOST_SECONDS), None
    text = str(context.options.get(OPTION, ""))
    return read_cache(("sweep", question, text), size_kb(question.case), lambda: _round(question, text))


def _round(question: Question, text: str) -> tuple[Sweep, Node]:
    draft = _draft_in(text, key := question.key)
    found = refine(prober(*question), draft, Budget(ROUND_SECONDS, at_least=1 if draft.seconds else 0))
    if not found.unsettled or draft.seconds > MOST_SECONDS:
        return found, None
    carried = _CARRIED.dump_json(Carried(key, draft)).decode()
    return found, Widget("Refining", option=OPTION, question=key, seconds=draft.seconds, draft=carried)


def _draft_in(text: str, key: str) -> Draft:
    """One that cannot be read, or is of another sweep, counts for nothing."""
    try:
        carried = _CARRIED.validate_json(text)
    except ValidationError:
        return Draft()
    return carried.draft if carried.key == key else Draft()
