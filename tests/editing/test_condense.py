import math

from pytest import approx, mark, raises

from simlab.editing.condense import busiest, duration_blocks, representative_days
from simlab.errors import CaseError
from tests.markets import cleared, generator, load, market, storage

DEMAND = [round(100 + 30 * math.sin(hour / 3.82) + hour / 10) for hour in range(24 * 14)]


def fortnight(*more):
    return market(generator("G", "A", (120, 20), (100, 70)), load("D", "A", fixed_mw=DEMAND), *more, periods=24 * 14)


def test_duration_blocks_keep_the_hours_the_energy_and_the_peak():
    cut = duration_blocks(fortnight(), 6)
    assert (cut.periods, sum(cut.weighted_hours), max(cut.loads[0].fixed_mw)) == (6, len(DEMAND), max(DEMAND))
    assert cleared(cut).totals.load_mwh == approx(sum(DEMAND), rel=1e-4)


def test_representative_days_are_real_days_that_stand_for_all():
    cut = representative_days(fortnight(), 4)
    assert (cut.periods, sum(cut.weighted_hours)) == (4 * 24, approx(len(DEMAND)))
    days = [tuple(DEMAND[start : start + 24]) for start in range(0, len(DEMAND), 24)]
    assert all(cut.loads[0].fixed_mw[start : start + 24] in days for start in range(0, 96, 24))
    assert cleared(cut).totals.cost == approx(cleared(fortnight()).totals.cost, rel=0.02)


@mark.parametrize("days", [1, 7])
def test_the_busiest_days_hold_the_peak(days):
    cut = busiest(fortnight(), days)
    assert (cut.periods, max(cut.loads[0].fixed_mw)) == (24 * days, max(DEMAND))


def test_a_store_needs_the_periods_in_order():
    with raises(CaseError, match="Choose representative days"):
        duration_blocks(fortnight(storage("S", "A", 1, 1)), 4)
