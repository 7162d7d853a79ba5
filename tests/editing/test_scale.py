import pytest

from simlab.case.model import Ref
from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.editing.typed import read_number
from simlab.errors import CaseError
from tests.markets import generator, load, market


@pytest.mark.parametrize(
    ("text", "value"), [("50*2", 100), ("(10 + 5) / 2", 7.5), ("2^3 − 1", 7), ("-4×2", -8), ("(30)", -30)]
)
def test_a_typed_sum_is_worked_out(text, value):
    assert read_number(text, sums=True) == value


@pytest.mark.parametrize("text", ["1/0", "5*", "9^9^9", "2*()", "(-8)^0.5"])
def test_a_sum_with_no_value_is_refused(text):
    with pytest.raises(CaseError, match="cannot be worked out"):
        read_number(text, sums=True)


def test_a_range_in_a_file_is_not_a_subtraction():
    with pytest.raises(CaseError, match="not a number"):
        read_number("10-20")


def test_demand_grows_at_the_same_prices():
    case = market(load("D", "A", bids=[{"mw": [10, 20], "price": 90, "slope": -3}], fixed_mw=5), periods=2)
    (grown,) = apply(Desk(case), {"op": "scale_demand", "factor": 1.5}).case.loads
    assert (grown.fixed_mw, grown.bids[0].mw, grown.bids[0].slope) == (7.5, (15, 30), -2)


def test_one_entry_sets_or_scales_a_field_of_every_selected_part():
    case = market(generator("G", "A", (100, 20), min_mw=10), generator("H", "A", (100, 50), min_mw=30))
    desk = Desk(case, [Ref("generator", "G"), Ref("generator", "H"), Ref("bus", "A")])
    for typed, expected in (("5", [5, 5]), ("/2", [5, 15])):
        edited = apply(desk, {"op": "set_many", "field": "min_mw", "value": typed}).case
        assert [unit.min_mw for unit in edited.generators] == expected
