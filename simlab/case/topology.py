"""Which buses hang together."""

from collections.abc import Iterable

from simlab.case.model import Case, Line


def islands(case: Case, lines: Iterable[Line]) -> dict[str, str]:
    """For each bus, the first bus of the group that these lines join it to."""
    return groups([bus.id for bus in case.buses], ((line.from_bus, line.to_bus) for line in lines))


def groups(names: list[str], pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    neighbours: dict[str, list[str]] = {name: [] for name in names}
    for one, other in pairs:
        neighbours[one].append(other)
        neighbours[other].append(one)
    first: dict[str, str] = {}
    for start in neighbours:
        waiting = [start]
        while waiting:
            if (bus := waiting.pop()) not in first:
                first[bus] = start
                waiting += neighbours[bus]
    return first


def ac_islands(case: Case, period: int | None = None) -> dict[str, str]:
    """With a period, lines that are out in it join nothing."""
    lines = (line for line in case.lines if line.in_service and line.kind == "ac")
    return islands(case, (line for line in lines if period is None or line.connects(period)))


def networks(case: Case, period: int) -> dict[str, str]:
    """Buses joined by lines of any kind."""
    return islands(case, (line for line in case.lines if line.connects(period)))
