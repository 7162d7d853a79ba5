import re

from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

import simlab
from simlab.editing.address import Address, with_value
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Relaxation
from simlab.program.ranging import shadow_reach
from simlab.studies.why.dispatch import why_cleared
from simlab.studies.why.parts import price_parts
from simlab.studies.why.price import why_price
from simlab.watch import Watch, watching
from tests.markets import cleared, generator, line, load, market, staircase, storage, triangle
from tests.strategies import markets


def test_the_spring_washer_explains_itself():
    why = simlab.explain(triangle(limit_mw=80), "C")
    assert why["text"] == (
        "Line AC is full. To bring one more MW here, Dear rises by 2 MW at $50 and Cheap falls by 1 MW at $20: "
        "2 × 50 − 1 × 20 = 80."
    )
    assert why["parts"] == {"reference": "A", "energy": 20, "congestion": {"AC": 90 * 2 / 3}, "losses": 0}
    assert simlab.explain(triangle(limit_mw=80), "C", reference="B")["parts"]["congestion"] == {"AC": 90 / 3}


def test_a_line_keeps_its_shadow_price_until_a_unit_reaches_zero():
    limit = simlab.explain(triangle(limit_mw=80), "AC", kind="line")["shadow_prices"][1]
    assert (limit["shadow_price"], limit["holds_tightened_by"], limit["holds_relaxed_by"]) == (90, 90 / 3, 60 / 3)


def test_on_a_step_the_price_is_what_one_mw_less_saves():
    assert simlab.explain(staircase(70), "A")["text"] == (
        "With one MW less load here, G falls by 1 MW at $20, which saves: 1 × 20 = 20."
    )


def test_blocks_clear_the_same_until_they_pass_a_neighbour():
    ranges = simlab.explain(staircase(100), "G", kind="generator")["price_ranges"]
    assert [(each["low"], each["high"]) for each in ranges] == [(None, 30), (20, 45), (30, None)]


def test_a_ramp_brings_in_another_period():
    units = generator("Slow", "A", (200, 20), ramp_up_mw_per_h=30), generator("Fast", "A", (200, 70))
    case = market(*units, load("D", "A", fixed_mw=[50, 100]), periods=2, settings={"ramps": True})
    text = simlab.explain(case, "A")["text"]
    assert text.startswith("The ramp up of Slow in period 2 binds.") and text.endswith(
        "1 × 20 + 1 × 20 − 1 × 70 = −30."
    )
    assert "What holds it there: Ramp up of Slow" in simlab.explain(case, "Slow", 2, kind="generator")["text"]


def test_storage_carries_the_price_of_its_charging():
    parts = generator("G", "A", (100, [20, 90])), load("D", "A", fixed_mw=[10, 20])
    why = why_price(cleared(market(*parts, storage("B", "A", 50, 100, charge_efficiency=0.8), periods=2)), "A", 1)
    assert why.arithmetic == "1.25 × 20 = 25" and "B discharges 1 MW more" in why.words


def test_sloped_units_share_the_mw_and_losses_are_a_part_of_the_price():
    units = [
        generator(name, "A", offers=[{"mw": 200, "price": 10, "slope": k}]) for name, k in (("G", 0.1), ("H", 0.3))
    ]
    parts = *units, load("D", "B", fixed_mw=100), line("A", "B", resistance=0.03)
    outcome = cleared(market(*parts, settings={"losses": "exact"}))
    assert [step.mw for step in why_price(outcome, "A", 0).steps] == approx([0.75, 0.25])
    a, b = (outcome.buses[bus].price[0] for bus in "AB")
    assert price_parts(outcome, "A", 0, ["B"])["B"].losses == approx(b - a)


@given(markets() | markets(most_buses=3, most_periods=2, physics=True, through_time=True), st.data())
def test_explanations_and_parts_add_up_to_the_price(case, data):
    with watching(Watch(search_seconds=3)):
        assume(isinstance(outcome := clear(case), Cleared))
    t, reference = case.periods - 1, data.draw(st.sampled_from(case.buses)).id
    for bus, parts in price_parts(outcome, reference, t, list(outcome.buses)).items():
        price, why = outcome.buses[bus].price[t], why_price(outcome, bus, t)
        assert parts.energy + sum(parts.congestion.values()) + parts.losses == approx(price, abs=1e-3)
        if why.arithmetic:
            assert sum(step.amount for step in why.steps) == approx(price, abs=1e-3)
            printed = re.sub("[×÷−,]", lambda mark: {"×": "*", "÷": "/", "−": "-", ",": ""}[mark[0]], why.arithmetic)
            assert eval(printed.partition("=")[0]) == approx(price, abs=0.011)
        else:
            assert price == approx(0, abs=1e-3) or None in outcome.price_range(bus, t)


@given(markets(most_buses=3), st.data())
def test_ranges_hold_to_their_ends(case, data):
    assume(isinstance(outcome := clear(case), Cleared))
    solution = outcome.solution
    assume(not solution.program.eithers)
    constraint = data.draw(st.sampled_from(solution.program.constraints))
    tighter, looser = (1 if end is None else end for end in shadow_reach(solution, constraint))
    for amount in (-tighter * 0.999, looser * 0.999):
        moved = clear(case, Relaxation(constraint.key, amount))
        assert moved.objective - outcome.objective == approx(
            solution.shadow_price(constraint) * amount * constraint.weight * case.hours, abs=1e-3
        )
    unit = case.generators[0]
    for _, holds in why_cleared(outcome, unit.ref, 0):
        block = holds.block.item
        for end in (end for end in (holds.low, holds.high) if end is not None):
            moved = clear(with_value(case, Address("generator", unit.id, "offers", block, "price"), end))
            extra = (
                (end - unit.offers[block].price)
                * outcome.generators[unit.id].offers[block].mw[0]
                * case.weighted_hours[0]
            )
            assert moved.objective == approx(outcome.objective - extra, abs=1e-3)
