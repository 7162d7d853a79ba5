"""The verifier must object to a result that has been tampered with."""

from pytest import mark

from simlab.market.verify import verify
from simlab.market.verify.audit import BALANCE, FLOWS, LIMITS, MONEY, PRICES
from tests.markets import cleared, generator, load, market, triangle


def swapped(result, case):
    result.case = case
    return result


def failed(result):
    return {check.name for check in verify(result) if check.faults}


@mark.parametrize("name", ["Cheap", "Dear"])
def test_output_that_goes_nowhere(name):
    result = cleared(triangle(limit_mw=80))
    result.generators[name].mw[0] += 0.01
    assert BALANCE in failed(result)


@mark.parametrize("bus", "ABC")
def test_a_price_that_is_a_cent_out(bus):
    result = cleared(triangle(limit_mw=80))
    result.buses[bus].price[0] += 0.01
    assert PRICES in failed(result)


def test_flow_that_balances_but_ignores_the_reactances():
    result = cleared(triangle())
    for name, change in (("AB", 1), ("BC", 1), ("AC", -1)):
        flow = result.lines[name]
        flow.mw = flow.from_mw = flow.to_mw = [flow.mw[0] + change]
    assert failed(result) == {FLOWS}


def test_flow_over_a_limit():
    assert failed(swapped(cleared(triangle()), case=triangle(limit_mw=99))) == {LIMITS}


def test_a_limit_that_is_priced_but_has_room():
    assert failed(swapped(cleared(triangle(limit_mw=80)), case=triangle(limit_mw=90))) == {PRICES}


def test_a_dispatch_that_is_feasible_but_not_the_cheapest():
    def offered(price):
        return market(generator("G", "A", (50, 20), (50, price)), load("D", "A", fixed_mw=30))

    assert failed(swapped(cleared(offered(30)), case=offered(10))) == {PRICES}


def test_money_that_appears_from_nowhere():
    result = cleared(triangle(limit_mw=80))
    result.generators["Cheap"].profit += 1
    assert failed(result) == {MONEY}
