"""The lessons and examples that come with SimLab, in the order of their files' names: `01-prices.json` is `prices`."""

from functools import cache
from pathlib import Path

from simlab.case.model import Case
from simlab.files.formats import load

FIRST_VISIT = "spring-washer"


def _files(folder: str) -> dict[str, Path]:
    return {path.stem.partition("-")[2]: path for path in sorted(Path(__file__).parent.glob(f"{folder}/*.json"))}


@cache
def lessons() -> dict[str, str]:
    return {key: path.read_text(encoding="utf-8") for key, path in _files("course").items()}


@cache
def examples() -> dict[str, Case]:
    return {key: load(path) for key, path in _files("examples").items()}
