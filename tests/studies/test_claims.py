"""Every claim of an explanation, checked against the case and a fresh solve. A new kind of claim adds a check."""

from collections import defaultdict
from dataclasses import replace
from itertools import product

from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from simlab.case.fields import at
from simlab.case.model import Load
from simlab.editing.address import Address, with_component, with_value
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Relaxation
from simlab.rules.block_orders import gain
from simlab.rules.physical import carried
from simlab.studies.designs.properties import properties
from simlab.studies.experiment.relax import add_free_mw
from simlab.studies.strategy.study import price_maker
from simlab.studies.why import claims
from simlab.studies.why.dispatch import why_cleared
from simlab.studies.why.price import why_price
from simlab.watch import Watch, watching
from tests.strategies import clearing_markets, markets

SLIVER = 1e-3
ALL_RULES = {"through_time": True, "physics": True, "designs": True}
MIXED = markets(most_buses=3, most_periods=2, **ALL_RULES) | markets(most_buses=4) | clearing_markets()


def solved(case):
    with watching(Watch(search_seconds=3)):
        outcome = clear(case)
    assume(isinstance(outcome, Cleared) and outcome.status == "optimal")
    return outcome


def again(before, case=None, relaxation=None):
    """With the same decisions, since prices are those that follow from them."""
    return clear(case or before.case, relaxation, before.solution.decisions())


def with_more_load(before, bus, t, mw):
    sizes = tuple(mw * (period == t) for period in range(before.case.periods))
    return again(before, with_component(before.case, Load(id="Sliver", bus=bus, fixed_mw=sizes)))


def check_full(claim, before, bus, t):
    before = replace(before, solution=before.priced)
    for ref in claim.lines:
        line, flow = before.built.components[ref], before.lines[ref.id].mw[t]
        assert line.connects(t)
        assert min(abs(flow - line.most_mw(t)), abs(flow + line.most_mw(t, -1))) < 1e-5


def check_unbuilt(claim, before, bus, t):
    assert all(before.lines[ref.id].built_mw == 0 for ref in claim.lines)


def check_bind(claim, before, bus, t):
    for limit in claim.limits if not before.hull else ():
        tighter = again(before, relaxation=Relaxation(limit.key, -SLIVER))
        assert not isinstance(tighter, Cleared) or tighter.objective < before.objective


def check_unsupplied(claim, before, bus, t):
    after = with_more_load(before, bus, t, SLIVER)
    assert not isinstance(after, Cleared) or after.totals.shed_mwh > before.totals.shed_mwh


def check_losses(claim, before, bus, t):
    assert before.case.settings.losses != "off" or any(line.loss_percent for line in before.case.lines)


def check_marginal(claim, before, bus, t):
    steps = [*claim.named, *claim.others]
    for block, mw, price, _, carbon in steps:
        part, sign = before.case.components.get(block.ref), -1 if block.family.term == "benefit" else 1
        taken = before.solution.value(block)
        if block.family.key in ("offer", "bid"):
            own = blocks_of(before.case, part)[block.item]
            assert price - carbon == approx(at(own.price, block.period) + own.slope * taken, abs=1e-4)
        if claim.possible:
            assert taken < block.high - 1e-7 if mw * sign * claim.way > 0 else taken > block.low + 1e-7
    # A reserve auction that comes first, and chords drawn to the demand, both change with the load.
    if claim.possible and before.case.settings.reserves != "sequential" and before.case.settings.losses != "segments":
        after = again(
            before, relaxation=Relaxation(before.market.balance[before.market.node[bus], t].key, -claim.way * SLIVER)
        )
        cost = (before.objective - after.objective) / (claim.way * SLIVER * before.case.weighted_hours[t])
        assert cost == approx(sum(step.amount for step in steps), abs=0.05, rel=1e-2)


def check_sets_price(claim, before, bus, t):
    assert claim.carbon == approx(before.totals.carbon_price * before.case.components[claim.unit].emissions_t_per_mwh)
    assert claim.fuel + claim.carbon == approx(before.buses[bus].price[t], abs=0.005)


def check_emissions(claim, before, bus, t):
    """Only where one dispatch is best, since equal offers may emit differently."""
    why = why_price(before, bus, t)
    if (
        why.claims[-1].possible
        and before.solution.optimum.point.unique_dispatch
        and before.case.settings.losses == "off"
    ):
        balance = before.market.balance[before.market.node[bus], t]
        after = again(before, relaxation=Relaxation(balance.key, -why.way * SLIVER))
        if before.case.settings.reserves != "sequential":
            added = after.totals.emissions_t - before.totals.emissions_t
            assert added / (why.way * SLIVER * before.case.weighted_hours[t]) == approx(claim.tonnes, abs=0.02)


def check_insecure(claim, before, bus, t):
    """By clearing the same injections without the line."""
    if before.hull or before.case.settings.losses != "off":
        return
    for limit in claim.limits:
        lines = [replace(each, in_service=each.in_service and each.ref != limit.other) for each in before.built.lines]
        lines = [replace(each, limit_mw=None, reverse_limit_mw=None) for each in lines if each.kind == "ac"]
        net = [defaultdict(float) for _ in before.market.periods]
        for each, s in product(lines, before.market.periods):
            net[s][each.from_bus] += before.lines[each.id].mw[s]
            net[s][each.to_bus] -= before.lines[each.id].mw[s]
        flow = carried(replace(before.built, lines=tuple(lines)), net, {}).flows[limit.ref.id][t]
        watched = before.built.components[limit.ref]
        assert min(abs(flow - way * watched.emergency_mw(t, way)) for way in (1, -1)) < 1e-4


def check_breaks_even(claim, before, bus, t):
    assert all(gain(before, before.case.components[ref], n) == approx(0, abs=0.01) for ref, n in claim.blocks)


def check_mixes(claim, before, bus, t):
    assert sum(cost for _, _, cost in claim.parts) == approx(before.buses[bus].price[t], abs=0.03)


def blocks_of(case, part):
    return part.offers if part.SUPPLIES > 0 else case.bids_of(part)


CHECKS = {
    claims.Insecure: check_insecure,
    claims.BreaksEven: check_breaks_even,
    claims.Mixes: check_mixes,
    claims.SetsPrice: check_sets_price,
    claims.AddsEmissions: check_emissions,
    claims.Full: check_full,
    claims.Unbuilt: check_unbuilt,
    claims.Bind: check_bind,
    claims.Unsupplied: check_unsupplied,
    claims.AddsLosses: check_losses,
    claims.Marginal: check_marginal,
}


@given(MIXED, st.data())
def test_what_is_said_of_a_price_is_true(case, data):
    before, t = solved(case), data.draw(st.integers(0, case.periods - 1))
    for bus in before.buses:
        for claim in why_price(before, bus, t).claims:
            CHECKS[type(claim)](claim, before, bus, t)


@given(MIXED, st.data())
def test_what_is_said_of_a_block_is_true(case, data):
    before, t = solved(case), data.draw(st.integers(0, case.periods - 1))
    for part in (*before.market.generators, *before.market.loads):
        key, sign = ("offers", 1) if part.SUPPLIES > 0 else ("bids", -1)
        for reason, holds in why_cleared(before, part.ref, t):
            n, result = reason.block.item, before.of(part.ref)
            if isinstance(reason, claims.Whole):
                assert reason.accepted == getattr(result, key)[n].accepted
                continue
            assert reason.taken == getattr(result, key)[n].mw[t] or case.settings.price_cap is not None
            if reason.unsupplied:
                check_unsupplied(reason, before, part.bus, t)
            if reason.off or reason.unsupplied or reason.price is None:
                assert reason.taken < 1e-6 or reason.price is None
            elif not reason.held_by and not reason.priced_apart and abs(reason.price - reason.own) > 0.005:
                wanted = sign * (reason.price - reason.own) > 0
                assert reason.taken == approx(reason.size * wanted, abs=1e-4)
            end = holds and (holds.high if holds.low is None else holds.low)
            capped = sign < 0 and case.settings.price_cap is not None
            if end is not None and n == 0 and case.settings.losses in ("off", "segments") and not capped:
                moved = again(before, with_value(case, Address(*part.ref, key, n, "price", t), end))
                extra = sign * (end - at(getattr(part, key)[n].price, t)) * reason.taken * case.weighted_hours[t]
                assert moved.objective == approx(before.objective - extra, abs=1e-2)


@given(markets(most_buses=2, long_run=False))
def test_a_gain_from_withholding_is_one_that_the_market_pays(case):
    before, unit = solved(case), case.generators[0]
    assume(unit.in_service)
    study = price_maker(before, unit.ref)
    assume(study.best)
    honest = clear(with_component(case, replace(unit, offer_limit_mw=None)))
    assert study.competitive_profit >= honest.generators[unit.id].profit - 1e-6
    if study.gains:
        assert study.best.offered_mw < unit.capacity_mw(0) or study.secure_mw < study.best.offered_mw
        withheld = clear(study.maker.offering(case, study.secure_mw)).generators[unit.id]
        assert withheld.profit > honest.generators[unit.id].profit or study.best.ranges[0][0] != study.best.ranges[0][1]


@given(markets(most_buses=3, physics=True, designs=True))
def test_an_efficient_dispatch_can_be_delivered_and_lines_are_blamed_only_when_overloaded(case):
    before = solved(case)
    efficiency, found = properties(before)[0], before.redispatch
    if efficiency.holds and found:
        assert found.mended and before.totals.redispatch_cost < 0.01
    if "lines cannot carry" in efficiency.reason:
        assert found.overloads or found.stranded


@given(MIXED, st.sampled_from((1, 35)), st.booleans(), st.data())
def test_what_is_said_of_a_free_mw_is_true(case, mw, force, data):
    before, bus = clear(case), data.draw(st.sampled_from(case.buses)).id
    assume(isinstance(before, Cleared))
    trial = add_free_mw(before, bus, mw, force=force)
    price = before.solution.shadow_price(trial.constraint)
    promised = (price if force else max(price, 0)) * mw * case.weighted_hours[0]
    if trial.verdict.reason in ("unused", "negative"):
        assert not force and trial.gain == approx(0, abs=1e-4), trial.verdict.text
    elif trial.verdict.reason in ("range", "step"):
        assert trial.gain <= promised + 1e-3, trial.verdict.text
