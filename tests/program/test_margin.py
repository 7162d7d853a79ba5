from pytest import mark

from tests.markets import bus, cleared, generator, line, load, market, prices, staircase, two_buses


@mark.parametrize(
    ("demand_mw", "price", "price_range"),
    [(69, 20, (20, 20)), (70, 20, (20, 30)), (70.001, 30, (30, 30)), (150, 45, (45, None)), (0, 20, (None, 20))],
)
def test_the_price_is_the_low_end_of_its_range_or_else_the_high_end(demand_mw, price, price_range):
    result = cleared(staircase(demand_mw))
    assert prices(result) == {"A": price}
    assert result.price_range("A", 0) == price_range


def test_a_line_that_is_exactly_full_opens_a_range_beyond_it():
    result = cleared(two_buses(80, limit_mw=80))
    assert result.price_ranges == {"A": [(20, 20)], "B": [(20, 50)]}
    assert prices(result) == {"A": 20, "B": 20}


def test_with_no_trade_the_price_lies_between_bid_and_offer():
    assert cleared(market(generator("G", "A", (10, 90)), load("D", "A", (10, 40)))).price_range("A", 0) == (40, 90)


@mark.parametrize(
    ("parts", "expected"),
    [
        ([], {}),
        ([bus("A")], {"A": None}),
        ([line("A", "B")], {"A": None, "B": None}),
        ([generator("G", "A"), load("D", "A")], {"A": None}),
        ([generator("G", "A", (0, 70))], {"A": None}),
        ([generator("G", "A", (250, 70)), bus("B")], {"A": 70, "B": None}),
        ([generator("G", "A", (250, 70)), load("D", "B", (100, 160))], {"A": 70, "B": 160}),
    ],
)
def test_a_half_built_case_clears_and_has_no_price_where_nothing_can_trade(parts, expected):
    result = cleared(market(*parts))
    assert (prices(result), result.objective) == (expected, 0)


def test_a_bus_with_no_price_has_no_range_however_stiff_its_lines():
    blocked = line("C", "B", 1e-5), line("B", "C", 0, limit_mw=0)
    result = cleared(market(line("A", "B", 0, limit_mw=1), *blocked, load("D", "B", (10, 35))))
    assert (prices(result)["C"], result.price_range("C", 0)) == (None, (None, None))
