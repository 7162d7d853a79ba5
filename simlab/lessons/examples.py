"""The cases under File, Examples: every file in the examples folder, in the order of their names."""

from functools import cache
from pathlib import Path

from simlab.case.model import Case
from simlab.files.formats import load

FIRST_VISIT = "spring-washer"


@cache
def examples() -> dict[str, Case]:
    """By key: the file's name without its number."""
    return {path.stem.partition("-")[2]: load(path) for path in sorted(Path(__file__).parent.glob("examples/*.json"))}
