from pytest import approx, mark, raises

from simlab import CaseError
from simlab.case.model import Ref
from simlab.program.described import Key
from simlab.studies.experiment.relax import add_free_mw, relax_constraint
from tests.markets import bus, cleared, first_market, generator, line, load, market, staircase, triangle, two_buses

NEGATIVE = market(generator("Wind", "A", (100, -15)), load("D", "A", fixed_mw=40))


def test_a_free_mw_gains_the_price():
    trial = add_free_mw(cleared(first_market()), "A")
    assert (trial.gain, trial.verdict.reason) == (70, "equal")
    assert cleared(trial.kept).objective == 9000 + 70


def test_each_mover_has_its_share_of_the_gain():
    trial = add_free_mw(cleared(triangle(limit_mw=80)), "C")
    assert {m.ref.id: m.gain for m in trial.movers} == approx({"Free offer": 0, "Dear": 2 * 50, "Cheap": -20})


def test_crossing_steps_is_explained_piece_by_piece():
    trial = add_free_mw(cleared(staircase(125)), "A", 60)
    assert (trial.gain, trial.verdict.reason) == (5 * 45 + 50 * 30 + 5 * 20, "step")
    assert "5 MW at $45.00, 50 MW at $30.00 and 5 MW at $20.00" in trial.verdict.text


def test_at_a_negative_price_the_offer_clears_only_if_forced():
    offered, forced = (add_free_mw(cleared(NEGATIVE), "A", force=force) for force in (False, True))
    assert (offered.gain, offered.verdict.reason) == (0, "negative")
    assert (forced.gain, forced.verdict.reason) == (-15, "equal")


def test_power_that_nothing_can_use():
    before = cleared(market(bus("A")))
    assert add_free_mw(before, "A").verdict.reason == "unused"
    forced = add_free_mw(before, "A", force=True)
    assert (forced.gain, forced.verdict.reason) == (None, "infeasible")


def test_a_second_trial_gets_its_own_name():
    kept = add_free_mw(cleared(first_market()), "A").kept
    assert add_free_mw(cleared(kept), "A").added == Ref("generator", "Free offer 2")


@mark.parametrize("arguments", [("Z",), ("A", 0), ("A", -1), ("A", float("nan")), ("A", 1, 1)])
def test_a_bad_bus_amount_or_period_is_refused(arguments):
    with raises(CaseError):
        add_free_mw(cleared(first_market()), *arguments)


def test_relaxing_a_line_gains_its_shadow_price_and_can_be_kept():
    trial = relax_constraint(cleared(two_buses(limit_mw=80)), Key("line_forward", Ref("line", "AB"), 0))
    assert (trial.gain, trial.verdict.reason) == (50 - 20, "equal")
    assert trial.kept == two_buses(limit_mw=81)


def test_relaxing_a_minimum_lowers_it():
    case = market(generator("G", "A", (100, 50), min_mw=30), load("D", "A", (100, 20)))
    trial = relax_constraint(cleared(case), Key("min_output", Ref("generator", "G"), 0))
    assert (trial.gain, trial.kept.generators[0].min_mw) == (50 - 20, 30 - 1)


def test_a_constraint_that_is_gone_is_refused():
    with raises(CaseError, match="no longer"):
        relax_constraint(cleared(two_buses()), Key("line_forward", Ref("line", "AB"), 0))


@mark.parametrize(("max_mw", "reason"), [(60, "range"), (60.5, "step")])
def test_a_larger_offer_still_obeys_maximum_output(max_mw, reason):
    before = cleared(market(generator("G", "A", (60, 70), max_mw=max_mw), load("D", "A", (100, 160))))
    assert before.generators["G"].offers[0].shadow_price == [160 - 70]
    trial = relax_constraint(before, Key("offer_size", Ref("generator", "G"), 0, 0))
    assert trial.after.verified
    assert (trial.gain, trial.verdict.reason) == ((max_mw - 60) * (160 - 70), reason)


def test_a_lossy_link_that_turns_round_at_a_negative_price():
    link = line("B", "A", kind="hvdc", limit_mw=100, loss_percent=5)
    before = cleared(market(generator("Wind", "A", (100, -15)), load("D", "A", fixed_mw=40), link))
    offered, forced = (add_free_mw(before, "B", force=force) for force in (False, True))
    assert (offered.gain, offered.verdict.reason) == (0, "negative")
    assert (forced.gain, forced.verdict.reason) == (approx(-15 * 0.95), "changed")
    assert "either-or decision for line BA." in forced.verdict.text


def test_a_forced_mw_that_shortens_the_loss_segments_says_so():
    parts = generator("G", "A", (200, 20)), load("D", "B", fixed_mw=100), line("A", "B", resistance=0.05)
    before = cleared(market(*parts, settings={"losses": "segments", "commitment": True}))
    assert "loss segments" in add_free_mw(before, "B", force=True).verdict.text
