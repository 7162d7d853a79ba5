import pytest

from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.editing.shapes import shaped
from simlab.errors import CaseError
from tests.markets import generator, load, market

FIXED, PRICE = ["load", "D", "fixed_mw"], ["generator", "G", "offers", 0, "price"]


def edited(**edit):
    stages = [{"name": "Later", "changes": {"D": {"fixed_mw": [7, 8, 9]}}}]
    parts = generator("G", "A", ([10, 20, 30], 5)), load("D", "A", fixed_mw=[1, 2, 3])
    return apply(Desk(market(*parts, periods=3, stages=stages)), edit).case


def test_more_periods_repeat_every_pattern_and_fewer_cut_it():
    grown, cut = edited(op="periods", value="5"), edited(op="periods", value=1)
    assert grown.generators[0].offers[0].mw == (10, 20, 30, 10, 20)
    assert grown.stages[0].changes[0].value == (7, 8, 9, 7, 8)
    assert (cut.loads[0].fixed_mw, cut.stages[0].changes[0].value) == (1, 7)


@pytest.mark.parametrize("typed", ["", "0", "2.5", "35137", "many"])
def test_a_bad_number_of_periods_is_refused(typed):
    with pytest.raises(CaseError):
        edited(op="periods", value=typed)


def test_one_number_changes_only_the_period_on_show_of_a_value_that_varies():
    assert edited(op="set_shown", address=FIXED, period=1, value="9").loads[0].fixed_mw == (1, 9, 3)
    assert edited(op="set_shown", address=FIXED, period=1, value="4 5 6").loads[0].fixed_mw == (4, 5, 6)
    assert edited(op="set_shown", address=PRICE, period=1, value="9").generators[0].offers[0].price == 9


@pytest.mark.parametrize("text", ["4\t5\t6", "4\n5\n6", "Price\n4\n5\n6"])
def test_a_row_or_column_pasted_in_a_block_is_its_value_by_period(text):
    (offer,) = edited(op="paste_blocks", address=PRICE, value=text).generators[0].offers
    assert offer.price == (4, 5, 6)


def test_a_column_of_the_wrong_length_is_refused():
    with pytest.raises(CaseError, match="has 2 values but the case has 3 periods"):
        edited(op="paste_blocks", address=PRICE, value="4\n5")


@pytest.mark.parametrize("per_hour", [1, 2, 12])
def test_shapes_follow_the_clock(per_hour):
    day = 24 * per_hour
    sun, demand, wind = (shaped(name, 80, 2 * day, 1 / per_hour) for name in ("solar", "load", "wind"))
    assert max(sun) == max(demand) == max(wind) == 80
    assert [t for t in range(day) if sun[t]] == list(range(6 * per_hour, 18 * per_hour))
    assert demand.index(80) // per_hour == 18
    assert demand[:day] == demand[day:] and wind[:day] != wind[day:] and min(wind) > 0


def test_solar_needs_some_daylight():
    with pytest.raises(CaseError, match="Add periods"):
        shaped("solar", 80, 4, 1.0)
