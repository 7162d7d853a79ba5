from pytest import approx, mark

from simlab.case.model import Ref
from simlab.market.report import outcome_to_dict
from tests.markets import generator, infeasible, line, load, market, staircase, two_buses

MUST_RUN = generator("G", "A", (100, 20), min_mw=60)


@mark.parametrize(
    ("case", "words"),
    [
        (staircase(170), "Bus A is short of 20 MW, because all that is offered by G is in use"),
        (staircase(150.001), "short of 0.001 MW"),
        (market(load("D", "A", fixed_mw=5)), "Bus A is short of 5 MW"),
        (market(MUST_RUN, load("D", "A", fixed_mw=45)), "Bus A has 15 MW too much supply, because G cannot go below"),
        (market(generator("G", "A", (40, 20), min_mw=60), load("D", "A", (99, 9))), "G falls 20 MW short of its min"),
        (market(MUST_RUN, load("D", "A", (70, 90), min_mw=75)), "Load D falls 5 MW short of its minimum demand"),
        (market(line("A", "B", 0), line("B", "A", 0, phase_shift_deg=5)), "phase shifts round the loop"),
        (market(line("A", "B", limit_mw=1), line("B", "A", phase_shift_deg=5)), "Reduce the phase shift"),
    ],
)
def test_the_message_says_what_is_short_where_and_by_how_much(case, words):
    assert words in infeasible(case).message


def test_a_shortage_behind_a_full_line_falls_on_the_load_and_blames_the_line():
    outcome = infeasible(two_buses(limit_mw=30))
    assert [(s.ref, s.amount) for s in outcome.shortfalls] == [(Ref("bus", "B"), approx(150 - 100 - 30))]
    assert (Ref("line", "AB"), 0) in outcome.blamed


def test_a_shortage_that_buses_share_names_them_all():
    loads = load("D1", "A", fixed_mw=60), load("D2", "B", fixed_mw=60)
    assert "could as well fall" in infeasible(market(MUST_RUN, line("A", "B"), *loads)).message


def test_no_dispatch_or_price_is_reported():
    assert outcome_to_dict(infeasible(staircase(170))).keys() == {"status", "message", "shortfalls", "warnings"}
