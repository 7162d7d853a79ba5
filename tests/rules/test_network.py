import math

from pytest import approx, mark

from tests.markets import cleared, generator, line, load, market, mw, prices, triangle, two_buses


def test_a_line_with_room_gives_one_price():
    assert prices(cleared(two_buses())) == {"A": 20, "B": 20}


@mark.parametrize("kind", ["ac", "hvdc"])
def test_a_full_line_splits_the_price_and_earns_rent(kind):
    result = cleared(two_buses(limit_mw=80, kind=kind))
    assert prices(result) == {"A": 20, "B": 50}
    assert result.lines["AB"].shadow_price == [50 - 20]
    assert result.lines["AB"].rent == result.totals.grid_revenue == (50 - 20) * 80
    assert (result.totals.load_payment, result.totals.generator_revenue) == (150 * 50, 80 * 20 + 70 * 50)


@mark.parametrize("cut", [{"limit_mw": 0}, {"in_service": False}])
def test_a_line_that_carries_nothing_leaves_two_markets(cut):
    result = cleared(two_buses(60, **cut))
    assert mw(result) == {"Cheap": 0, "Dear": 60, "D": 60, "AB": 0}
    assert prices(result) == {"A": 20, "B": 50}


def test_a_loop_can_price_a_bus_above_every_offer():
    result = cleared(triangle(limit_mw=80))
    assert mw(result)["Cheap"] * 2 / 3 + mw(result)["Dear"] / 3 == approx(80)
    assert prices(result) == approx({"A": 20, "B": 50, "C": 2 * 50 - 20})
    assert result.lines["AC"].shadow_price == approx([(50 - 20) * 3])


@mark.parametrize("reactance", [0.1, 0.6, 0, 1e-12, -0.05])
def test_parallel_paths_share_flow_inversely_to_reactance(reactance):
    assert mw(cleared(triangle(reactance=reactance)))["AC"] == approx(150 * 0.2 / (0.2 + reactance))


def test_a_phase_shift_drives_flow_round_the_loop():
    assert mw(cleared(triangle(phase_shift_deg=3)))["AC"] == approx(150 * 2 / 3 - 100 * math.radians(3) / 0.3)


def test_hvdc_flow_ignores_the_loop():
    assert prices(cleared(triangle(kind="hvdc", limit_mw=10))) == {"A": 20, "B": 20, "C": 20}


def test_flow_against_the_line_is_negative():
    result = cleared(market(generator("G", "B", (99, 5)), load("D", "A", (99, 8)), line("A", "B", limit_mw=40)))
    assert (result.lines["AB"].mw, result.lines["AB"].shadow_price) == ([-40], [8 - 5])


def test_each_island_has_its_own_price():
    north = generator("G1", "A", (99, 5)), line("A", "B"), load("D1", "B", fixed_mw=10)
    south = generator("G2", "C", (99, 8)), line("C", "D"), load("D2", "D", fixed_mw=10)
    assert prices(cleared(market(*north, *south))) == {"A": 5, "B": 5, "C": 8, "D": 8}
