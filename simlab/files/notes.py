"""What an import or an export changed, gathered into one sentence for each kind of change."""

from simlab.text import listing


class Notes:
    def __init__(self) -> None:
        self._names: dict[str, dict[str, None]] = {}

    def add(self, statement: str, *names: str) -> None:
        """The statement has no full stop, since the names of the parts concerned follow it."""
        self._names.setdefault(statement, {}).update(dict.fromkeys(name[:60] for name in names))

    def sentences(self) -> list[str]:
        return [f"{text}: {listing(names)}." if names else f"{text}." for text, names in self._names.items()]
