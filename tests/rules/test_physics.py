"""Slopes, losses and reserve, on markets small enough to check by hand."""

import math

from hypothesis import given
from pytest import approx, mark, raises

from simlab import SolveError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.market.report import settlement_table
from simlab.market.verify import verify
from simlab.program import continuous, quadratic
from simlab.rules.reserve.results import islands_of
from simlab.studies.experiment.relax import add_free_mw
from simlab.watch import Watch, watching
from tests.markets import bus, cleared, generator, infeasible, line, load, market, prices
from tests.strategies import markets

JOINT = {"reserves": "joint"}
K = 0.03 / 100


def sloped(mw, price, slope):
    return [{"mw": mw, "price": price, "slope": slope}]


def reserve(mw, price, **more):
    return [{"mw": mw, "price": price, **more}]


def lossy(price, limit_mw=300, **settings):
    parts = generator("G", "A", (250, price)), load("D", "B", (100, 160))
    return market(*parts, line("A", "B", resistance=0.03, limit_mw=limit_mw), settings=settings)


@mark.parametrize("direct_up_to", [quadratic.DIRECT_UP_TO, 0])
def test_sloped_curves_clear_where_they_cross_by_either_method(monkeypatch, direct_up_to):
    monkeypatch.setattr(quadratic, "DIRECT_UP_TO", direct_up_to)
    parts = generator("G", "A", offers=sloped(500, 10, 0.3)), load("D", "A", bids=sloped(500, 100, -0.4))
    outcome, mw = cleared(market(*parts)), (100 - 10) / (0.3 + 0.4)
    assert outcome.buses["A"].price == approx([10 + 0.3 * mw])
    trial = add_free_mw(outcome, "A")
    assert trial.gain == approx(10 + 0.3 * mw - 0.3 * 0.4 / 0.7 / 2, abs=1e-4)
    assert trial.verdict.reason == "curve"


@mark.parametrize(("fixed_cost", "on"), [(2 * 2500 / 2 - 1, True), (2 * 2500 / 2 + 1, False)])
def test_a_second_sloped_unit_runs_only_if_it_saves_its_fixed_cost(fixed_cost, on):
    first, second = (generator(name, "A", offers=sloped(200, 0, 1)) for name in "GH")
    second[1]["fixed_cost_per_h"] = fixed_cost
    outcome = cleared(market(first, second, load("D", "A", fixed_mw=100), settings={"commitment": True}))
    assert outcome.generators["H"].on == [on]


@mark.parametrize("price", [70, 0, -20])
def test_exact_losses_at_any_price(price):
    outcome, sent = cleared(lossy(price, losses="exact")), (1 - math.sqrt(1 - 4 * K * 100)) / (2 * K)
    assert (outcome.status, outcome.lines["AB"].loss_mw) == ("optimal", approx([sent - 100]))
    assert prices(outcome) == approx({"A": price, "B": price / (1 - 2 * K * sent)}, abs=1e-4)


@mark.parametrize("price", [70, 0, -20])
def test_segments_fill_in_order_at_any_price(price):
    outcome, second_slope = cleared(lossy(price, losses="segments")), K * (100 + 200)
    assert outcome.generators["G"].mw == approx([100 + K * 100**2 / (1 - second_slope)])
    assert outcome.buses["B"].price == approx([price / (1 - second_slope)])


def test_split_losses_fall_on_both_ends():
    flow = cleared(lossy(70, losses="exact", loss_location="split")).lines["AB"]
    assert flow.from_mw[0] - flow.mw[0] == approx(flow.mw[0] - 100) == approx(K * flow.mw[0] ** 2 / 2)


def test_invented_losses_fail_verification():
    outcome = cleared(lossy(70, losses="exact"))
    outcome.lines["AB"].loss_mw[0] += 1
    assert "its loss is out by 1" in str(verify(outcome))


def test_losses_can_take_up_output_that_must_run():
    parts = generator("G", "A", (250, 70), min_mw=102), load("D", "B", fixed_mw=100), line("A", "B", resistance=0.03)
    assert cleared(market(*parts, settings={"losses": "exact"})).generators["G"].mw[0] > 102


def test_an_iteration_that_does_not_converge_is_reported(monkeypatch):
    monkeypatch.setattr(continuous, "is_optimal", lambda *_: False)
    with raises(SolveError, match="did not converge"):
        clear(lossy(70, losses="exact"))


def test_the_loss_formula_gives_each_generator_its_own_price():
    parts = generator("Far", "A", (500, 20)), generator("Near", "A", (500, 25)), load("D", "A", fixed_mw=300)
    outcome = cleared(market(*parts, settings={"losses": "formula"}, loss_formula={"b": {"Far": {"Far": 5e-4}}}))
    far = (1 - 20 / 25) / (2 * 5e-4)
    assert (outcome.generators["Far"].mw, outcome.generators["Far"].price) == (approx([far]), approx([20]))
    assert outcome.totals.grid_revenue == approx(25 * 5e-4 * far**2)


def test_the_reserve_price_includes_the_profit_given_up():
    cheap = generator("Cheap", "A", (100, 20), reserve_offers=reserve(50, 2))
    parts = bus("A", reserve_requirement_mw=30), cheap, generator("Dear", "A", (100, 50)), load("D", "A", fixed_mw=90)
    outcome = cleared(market(*parts, settings=JOINT))
    assert outcome.buses["A"].reserve_price == [2 + 50 - 20]
    assert outcome.totals.reserve_payment == 30 * 32


def test_plsr_makes_a_dear_unit_run_to_hold_reserve():
    spinning = generator("Spin", "A", (200, 90), reserve_offers=reserve(200, 0, plsr_percent=50))
    parts = generator("Big", "A", (200, 20), risk=True), spinning, load("D", "A", fixed_mw=90)
    outcome = cleared(market(*parts, settings=JOINT | {"plsr_percent": True}))
    assert outcome.generators["Spin"].mw == approx([90 / 1.5])
    assert [ref.id for ref in islands_of(outcome)["A"].set_by[0]] == ["Big"]


def test_shared_reserve_covers_a_generator_but_never_the_link():
    def outcome(**link):
        south = generator("S", "S", (200, 10), reserve_offers=reserve(200, 1))
        north = generator("N", "N", (200, 80), reserve_offers=reserve(200, 9))
        parts = bus("N", reserve_requirement_mw=20), south, north, load("D", "N", fixed_mw=50)
        hvdc = line("S", "N", kind="hvdc", limit_mw=100, sharing_factor=0.8, **link)
        return cleared(market(*parts, hvdc, settings=JOINT | {"reserve_sharing": True}))

    assert outcome().lines["SN"].reserve_mw == approx([20 / 0.8])
    assert outcome(risk=True, risk_subtractor_mw=10).generators["N"].reserve_mw == approx([50 - 10])


def test_a_shortage_of_reserve_is_named():
    parts = generator("Big", "A", (200, 20), risk=True), load("D", "A", fixed_mw=90, reserve_offers=reserve(60, 5))
    assert infeasible(market(*parts, settings=JOINT)).message.startswith(
        "Reserve is 30 MW short of covering the loss of Big"
    )


@given(markets(most_buses=3, physics=True) | markets(most_buses=2, most_periods=2, physics=True, through_time=True))
def test_any_mix_of_rules_verifies_adds_up_and_takes_the_experiment(case):
    with watching(Watch(search_seconds=5)):
        outcome = clear(case)
        if not isinstance(outcome, Cleared):
            assert outcome.shortfalls
            return
        assert outcome.verified, outcome.checks
        assert sum(row["surplus"] for row in settlement_table(outcome)) == approx(outcome.objective, abs=1e-2)
        trial = add_free_mw(outcome, case.buses[0].id)
    assert trial.after.verified and trial.gain >= -1e-2 - trial.after.gap * abs(outcome.objective)
