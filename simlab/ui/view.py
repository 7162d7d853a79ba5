"""What the browser sends with every request: its case, and what is on show. assets/app/store.mjs is the other half."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from simlab.case.model import Ref
from simlab.editing.desk import Typed
from simlab.program.described import Key
from simlab.ui.status import Status


def _nested(key: Any) -> Any:
    """Decks kept by release 0.1 hold the kind and id of a constraint's component side by side."""
    return [key[0], key[1:3], *key[3:]] if isinstance(key, list) and len(key) == 5 else key


class Trial(Typed):
    """The experiment asked for: a free offer at a bus, or a constraint relaxed."""

    amount: float
    bus: str = ""
    period: int = 0
    force: bool = False
    constraint: Annotated[Key, BeforeValidator(_nested)] | None = None


class Place(Typed):
    """Where the user is in a lesson: a built-in one by its `key`, or their own by its `text`."""

    key: str = ""
    text: str = ""
    step: int = 0
    answer: str | None = None
    """What the student has committed to. An empty one asked to be shown."""
    miss: str | None = None
    """A first wrong answer, which gets a hint and another try."""
    tried: bool = False


class Hosted(Typed):
    """The game on the projector. Its `version` is here so that a change to the game draws it again."""

    secret: str
    version: int = 0


class View(Typed):
    case: str = ""
    """The text of its file."""
    defaults: dict[str, dict[str, Any]] = {}
    automatic: bool = True
    solved: bool = True
    found: str | None = None
    """The decisions of a slow search."""
    status: Status = Status("muted", "")
    previous: dict[str, float] = {}
    """The headline figures of the solve before this one."""
    pinned: str = ""
    """The text of the case to compare with."""
    selection: list[Ref] = []
    period: int = 0
    options: dict[str, Any] = {}
    experiment: Trial | None = None
    lesson: Place | None = None
    game: Hosted | None = None
    tab: str = ""
    page: str = ""
    dialog: str = ""
    address: str = ""
    concealed: bool = False
    guessing: bool = False
    chart_type: float = Field(default=1.0, alias="chartType")

    def but(self, **changes: Any) -> "View":
        return self.model_copy(update=changes)

    @property
    def hides_results(self) -> bool:
        """For the presenter, or for a lesson whose question the screen would answer."""
        return self.concealed or self.guessing
