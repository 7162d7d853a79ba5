"""Short ways to write a market in a test. Blocks are `(mw, price)`; keywords are the fields of a case file."""

from pathlib import Path

import simlab
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Infeasible

RELEASED = Path(__file__).parent / "released" / "version-1"


def generator(name, bus, *offers, **fields):
    return "generators", {"id": name, "bus": bus, "offers": _blocks(offers), **fields}


def load(name, bus, *bids, **fields):
    return "loads", {"id": name, "bus": bus, "bids": _blocks(bids), **fields}


def line(start, end, reactance=0.1, **fields):
    """Named after its ends, such as `AB`."""
    return "lines", {"id": start + end, "from": start, "to": end, "reactance": reactance, **fields}


def storage(name, bus, mw, mwh, **fields):
    return "storage", {"id": name, "bus": bus, "mw": mw, "mwh": mwh, **fields}


def bus(name, **fields):
    return "buses", {"id": name, **fields}


def market(*parts, **top):
    """A case with these parts, and every bus that they mention."""
    data = {"format": "simlab-case", "version": 1, **top}
    for plural, part in parts:
        data.setdefault(plural, []).append(part)
    named = {part[key] for _, part in parts for key in ("bus", "from", "to") if key in part}
    given = {part["id"] for part in data.setdefault("buses", [])}
    data["buses"] += [{"id": name} for name in sorted(named - given)]
    return simlab.load(data)


def cleared(case) -> Cleared:
    outcome = clear(case)
    assert isinstance(outcome, Cleared), outcome.message
    assert outcome.verified, outcome.checks
    return outcome


def infeasible(case) -> Infeasible:
    outcome = clear(case)
    assert isinstance(outcome, Infeasible)
    return outcome


def prices(outcome, period=0):
    return {name: result.price[period] for name, result in outcome.buses.items()}


def mw(outcome, period=0):
    """Every generator's, load's and line's MW, by id."""
    return {name: part.mw[period] for name, part in (outcome.generators | outcome.loads | outcome.lines).items()}


def first_market(**top):
    """What a new user builds: price 70, objective 9,000."""
    return market(generator("G", "A", (250, 70)), load("D", "A", (100, 160)), **top)


def staircase(demand_mw):
    """70 MW at 20, 50 at 30 and 30 at 45, against a fixed load."""
    return market(generator("G", "A", (70, 20), (50, 30), (30, 45)), load("D", "A", fixed_mw=demand_mw))


def two_buses(demand_mw=150, **line_fields):
    """Cheap power at A, and dear power beside the load at B."""
    units = generator("Cheap", "A", (200, 20)), generator("Dear", "B", (100, 50))
    return market(*units, load("D", "B", fixed_mw=demand_mw), line("A", "B", **line_fields))


def triangle(**line_fields):
    """Three equal lines, with 150 MW of load at C. The keywords go to line AC."""
    units = generator("Cheap", "A", (300, 20)), generator("Dear", "B", (300, 50))
    lines = line("A", "B"), line("B", "C"), line("A", "C", **line_fields)
    return market(*units, *lines, load("D", "C", fixed_mw=150))


def _blocks(pairs):
    return [{"mw": size, "price": price} for size, price in pairs]
