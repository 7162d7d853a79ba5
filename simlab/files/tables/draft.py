"""A case while it is put together from tables, with what was assumed on the way."""

from typing import Any

from simlab.case.checks import check_counts
from simlab.case.model import DRAWN
from simlab.case.values import shown
from simlab.errors import CaseError
from simlab.files.tables.reading import Reading, Record
from simlab.text import count, listing

Part = dict[str, Any]


def compact(values: list[float]) -> float | list[float]:
    """A series that never changes is one number."""
    return values[0] if values.count(values[0]) == len(values) else values


class Draft:
    def __init__(self, readings: list[Reading]) -> None:
        self.parts: dict[str, dict[str, Part]] = {kind: {} for kind in DRAWN}
        self.top: dict[str, Any] = {}
        self.settings: dict[str, Any] = {}
        self.fuels: dict[str, list[str]] = {}
        """What the table calls each generator's technology and fuel."""
        self.shares: dict[str, float] = {}
        """Each load's share of a demand that is given elsewhere."""
        self.unpriced: dict[str, Record] = {}
        """Generators whose cost a time series has yet to give."""
        self.profiled: dict[str, str] = {}
        """Generators with a profile, and whether it is that of the `unit`, a `namesake` or its `fuel`."""
        self._notes: dict[str, dict[str, None]] = {}
        self._copies: dict[tuple[str, str], int] = {}
        self._timed = [(reading, reading.periods) for reading in readings if reading.periods]
        self.periods = max((len(periods.keys) for _, periods in self._timed), default=1)
        minutes = {periods.minutes: reading for reading, periods in self._timed if periods.minutes}
        if len(minutes) > 1:
            steps = listing(f"{step:g} minutes in {reading.table.name}" for step, reading in minutes.items())
            raise CaseError(f"The periods are {steps}. Give them the same length.")
        self.settings["interval_minutes"] = next(iter(minutes), 60)
        self.hours: float = self.settings["interval_minutes"] / 60
        for reading, periods in self._timed:
            if not minutes and len(periods.keys) > 1 and any(isinstance(part, str) for part in periods.keys[0]):
                self.note(
                    "The import read no times in the periods of {}, and took each as an hour.", reading.table.name
                )
            if periods.is_uneven:
                sentence = (
                    f"The periods of {{}} are not evenly spaced; the import took each as {self.hours * 60:g} minutes."
                )
                self.note(sentence, reading.table.name)

    def note(self, sentence: str, *names: str) -> None:
        """One warning for each kind of thing. `{}` stands for the names."""
        self._notes.setdefault(sentence, {}).update(dict.fromkeys(names))

    @property
    def warnings(self) -> list[str]:
        return [sentence.replace("{}", listing(map(shown, names))) for sentence, names in self._notes.items()]

    def check_room(self, more: int = 0) -> None:
        check_counts(sum(map(len, self.parts.values())) + more, 0, self.periods, 0)

    def add(self, kind: str, name: str, part: Part) -> Part:
        """A name that is taken gets a number."""
        self.check_room(1)
        unique = name
        while unique in self.parts[kind]:
            self._copies[kind, name] = self._copies.get((kind, name), 1) + 1
            unique = f"{name} ({self._copies[kind, name]})"
            self.note("The import numbered the parts that share a name: {}.", name)
        self.parts[kind][unique] = part
        part["id"] = unique
        return part

    def named(self, kind: str, name: str) -> list[Part]:
        """The part with this name, and those that were numbered for having it too."""
        copies = (f"{name} ({n})" for n in range(2, self._copies.get((kind, name), 1) + 1))
        return [self.parts[kind][each] for each in (name, *copies)]

    def periods_of_rows(self, reading: Reading) -> list[int]:
        """Tables of the same length go together in order. A shorter list of offers goes by its periods' names."""
        own = reading.periods
        if own is None:
            raise CaseError("no column holds the period. Add one, or choose one.", reading.table.where())
        longest, periods = next(pair for pair in self._timed if len(pair[1].keys) == self.periods)
        if len(own.keys) == self.periods:
            if set(own.keys) == set(periods.keys) and len(set(own.keys)) == self.periods:
                places = {key: n for n, key in enumerate(periods.keys)}
                return [places[own.keys[period]] for period in own.of_row]
            if own.keys != periods.keys and reading.first("time") and longest.first("time"):
                sentence = "The periods of {} are named differently; the import matched them in order."
                self.note(sentence, longest.table.name, reading.table.name)
            return own.of_row
        places = {key: n for n, key in enumerate(periods.keys)}
        if "series" in reading.kind or not places.keys() >= set(own.keys):
            sizes = f"{count(len(own.keys), 'period')}, but {longest.table.name} has {self.periods:,}"
            raise CaseError(f"has {sizes}. Give them the same periods.", reading.table.name)
        return [places[own.keys[period]] for period in own.of_row]

    def share_demand(self, loads: list[Part], mw: list[float], is_share: bool = False, where: str = "") -> None:
        """Loads share a demand in proportion to their sizes. With `is_share`, it scales each of them instead."""
        sizes = [self.shares.pop(load["id"], 0) or _size_mw(load) for load in loads]
        total = sum(sizes)
        if any(isinstance(load.get("fixed_mw"), list) for load in loads):
            raise CaseError(f"the demand of {shown(loads[0]['id'])} is given twice. Remove one.", where)
        if not total and (is_share or len(loads) > 1):
            raise CaseError("nothing says how large each load is. Give the demand in MW, or each load's size.", where)
        if len(loads) > 1 and not is_share:
            self.note("The import shared the demand among {}, in proportion to their sizes.", *(x["id"] for x in loads))
        elif total and not is_share:
            self.note("The import took the demand of {} in place of its size.", loads[0]["id"])
        for load, size in zip(loads, sizes, strict=True):
            weight = size if is_share else size / total if total else 1
            blocks = [(bid, "mw") for bid in load.get("bids", ())] or [(load, "fixed_mw")]
            whole = sum(_largest(holder.get(key, 0)) for holder, key in blocks)
            for holder, key in blocks:
                part = _largest(holder.get(key, 0)) / whole if whole else 1 / len(blocks)
                holder[key] = compact([value * weight * part for value in mw])


def _largest(value: float | list[float]) -> float:
    return max(value) if isinstance(value, list) else value


def _size_mw(load: Part) -> float:
    return _largest(load.get("fixed_mw", 0)) + sum(_largest(bid["mw"]) for bid in load.get("bids", ()))
