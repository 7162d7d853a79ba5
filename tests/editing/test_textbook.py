import pytest

from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.editing.textbook import symmetric_b
from simlab.errors import CaseError
from tests.markets import generator, load, market

DESK = Desk(market(generator("G", "A", (100, 10)), generator("H", "A", (100, 20)), load("D", "A", (20, 90))))


def paste(text, row="G"):
    return apply(DESK, {"op": "loss_formula", "term": "b", "row": row, "column": "G", "value": text, "pasted": True})


def test_a_pasted_matrix_is_made_symmetric_without_changing_the_loss():
    found = symmetric_b(paste("0.001\t0.002\n0.004\t0.005").case.loss_formula)
    mean = (0.002 + 0.004) / 2
    assert found == pytest.approx({("G", "G"): 0.001, ("G", "H"): mean, ("H", "G"): mean, ("H", "H"): 0.005})


def test_a_matrix_that_overhangs_is_refused():
    with pytest.raises(CaseError, match="2 values do not fit from H on"):
        paste("1\t2\n2\t3", row="H")


def test_a_demand_curve_runs_to_zero_unless_it_was_shortened():
    def edit(desk, term, value):
        return apply(desk, {"op": "demand_curve", "id": "D", "term": term, "value": value})

    desk = edit(edit(DESK, "b", "3"), "a", "120")
    assert desk.case.loads[0].bids[0].mw == 120 / 3
    desk = apply(desk, {"op": "set", "address": ["load", "D", "bids", 0, "mw"], "value": 10})
    assert edit(desk, "b", "2").case.loads[0].bids[0].mw == 10
