import pytest

import simlab
from benchmarks.grids import meshed_grid
from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.errors import CaseError

CASE = simlab.load(meshed_grid(7))
UNITS = ["G1", "G4", "G7"]


def pasted(text, *keys, kind="generator", ids=UNITS, case=CASE):
    return apply(Desk(case), {"op": "cells", "kind": kind, "ids": ids, "keys": keys, "pasted": text}).case


def test_a_column_lands_row_by_row_with_its_heading_blanks_and_decimal_commas():
    case = pasted("Maximum output (MW)\r\n1,200\r\n\r\n80,5\r\n", "max_mw", ids=UNITS[::-1])
    assert [unit.max_mw for unit in case.generators] == [80.5, None, 1.2]


def test_blocks_are_changed_added_and_removed():
    keys = ("offers:1:mw", "offers:1:price", "offers:2:mw", "offers:2:price")
    first, second, third = pasted("10\t$60\t5\t99\n\t\t\t\n20\t70\t\t\n", *keys).generators
    assert [(offer.mw, offer.price) for offer in first.offers[1:]] == [(10, 60), (5, 99)]
    assert second.offers == CASE.generators[1].offers[:1]
    assert [offer.mw for offer in third.offers] == [120, 20]


def test_buses_can_swap_names_and_keep_their_connections():
    case = pasted("2\n1", "id", kind="bus", ids=["1", "2"])
    assert (case.generators[0].bus, case.lines[0].from_bus, case.lines[0].to_bus) == ("2", "2", "1")


def test_a_cell_takes_a_value_for_each_period():
    case = pasted("10, 20.5\n30", "min_mw", case=simlab.load(meshed_grid(7, periods=2)))
    assert [unit.min_mw for unit in case.generators] == [(10, 20.5), 30, 0]


@pytest.mark.parametrize(
    ("text", "key", "message"),
    [
        ("1\n-2", "offers:0:mw", "G4, offer 1 quantity: must be 0 or more"),
        ("1O\n2", "min_mw", "G1, minimum output: .* is not a number"),
        ("1\n\n3", "offers:0:price", "G4, offer 1: the price cannot be blank"),
        ("1\n2\n3\n4", "min_mw", "4 rows, but the table has only 3"),
        ("1\t2", "min_mw", "2 columns"),
        ("maybe", "in_service", "yes or no"),
        ("99", "bus", 'no bus "99"'),
        ("G4", "id", "another generator has this name"),
    ],
)
def test_a_bad_cell_is_refused_by_name(text, key, message):
    with pytest.raises(CaseError, match=message):
        pasted(text, key)
