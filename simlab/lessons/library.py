"""The lessons that come with SimLab."""

from functools import cache
from pathlib import Path


@cache
def lessons() -> dict[str, str]:
    """Each file's text by its key, in teaching order: `01-prices.json` is `prices`."""
    files = sorted((Path(__file__).parent / "course").glob("*.json"))
    return {file.stem.partition("-")[2]: file.read_text(encoding="utf-8") for file in files}
