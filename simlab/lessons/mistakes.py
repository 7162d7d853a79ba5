"""Hints for a wrong answer. Each usual mistake is worked out from the case, so that a hint can name the one made."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from simlab.case.fields import at
from simlab.case.model import Case
from simlab.errors import CaseError
from simlab.lessons import play
from simlab.lessons.lesson import Lesson
from simlab.market.clear import clear
from simlab.market.outcome import Cleared

TINY = 1e-6
RULES_FORGOTTEN: dict[str, dict[str, Any]] = {
    "if no line could fail": {"security": "off"},
    "without ramp limits": {"ramps": False},
    "without losses": {"losses": "off"},
    "without reserve": {"reserves": "off"},
    "without a price on carbon": {"carbon_price": 0.0, "carbon_cap_t": None},
}
MIXED_UP = {
    "profit": ("revenue", "That is the revenue. Profit is what is left after costs."),
    "revenue": ("profit", "That is the profit. Revenue is all that is paid, before costs."),
    "hedged_profit": ("profit", "That leaves out the contract."),
    "uplift": ("cost", "That is the whole cost. The market already pays part of it."),
    "surplus": ("benefit", "That is the whole benefit. Surplus is what is left after paying."),
    "objective": ("benefit", "That counts the benefit, but not the cost."),
    "rent": ("payment", "That is all that loads pay. Most of it goes to generators."),
}
"""For each figure, the one that is taken for it."""


class Mistake(NamedTuple):
    value: float
    hint: str


def hint_for(lesson: Lesson, n: int, answer: str) -> str:
    """Names the mistake, or else says which way the answer is out. The question's own hint follows."""
    question = play.question_at(lesson, n)
    found = play.figure_at(lesson, n, question.answer)
    if answer in question.reasons:
        first = f"That would give {play.figure_at(lesson, n, question.reasons[answer])}, not {found}."
    else:
        guess = play.read_guess(answer, found)
        named = (mistake.hint for mistake in mistakes(lesson, n) if play.is_close(guess, mistake.value))
        first = next(named, "That is too high." if guess > found.value else "That is too low.")
    return " ".join(filter(None, [first, play.words(lesson, n, question.hint), "Try again."]))


def mistakes(lesson: Lesson, n: int) -> Iterator[Mistake]:
    """The most telling first. One that happens to give the right answer is left out."""
    wanted = play.question_at(lesson, n).answer
    right = play.figure_at(lesson, n, wanted).value
    for source in (_limits_forgotten, _wrong_prices, _wrong_moment, _wrong_figure):
        with suppress(CaseError):  # The mistaken market may not clear, or may lack the figure.
            yield from (each for each in source(lesson, n, wanted) if not play.is_close(each.value, right))
    if abs(right) > play.CENT:
        yield Mistake(-right, "The size is right, but not the sign.")


def _price_asked(lesson: Lesson, n: int, wanted: str) -> str | None:
    """The price that the question comes down to, if it does. One MW, free or extra, is worth its bus's price."""
    trial = lesson.steps[n].experiment
    if trial and trial.amount == 1 and wanted == "change objective":
        return f"price {trial.bus} @{trial.period + 1}"
    if wanted == "change cost":
        before, after = play.case_at(lesson, n), play.case_at(lesson, n, tried=True)
        moved = [(old, new) for old, new in zip(before.loads, after.loads, strict=False) if old != new]
        if len(moved) == 1 and after.weighted_hours == [1] and moved[0][1].wanted_mw(0) - moved[0][0].wanted_mw(0) == 1:
            return f"price {moved[0][1].bus}"
    return wanted if wanted.partition(" ")[0] in ("price", "top_price") else None


def _simpler_cases(case: Case) -> Iterator[tuple[str, Case]]:
    for words, settings in RULES_FORGOTTEN.items():
        yield words, replace(case, settings=replace(case.settings, **settings))
    lines = (replace(line, limit_mw=None, reverse_limit_mw=None, emergency_limit_mw=None) for line in case.lines)
    if not case.candidates:  # A candidate line's limit is its size.
        yield "without the line limits", replace(case, lines=tuple(lines))


def _limits_forgotten(lesson: Lesson, n: int, wanted: str) -> Iterator[Mistake]:
    case, wanted = play.case_at(lesson, n, tried=True), _price_asked(lesson, n, wanted) or wanted
    if wanted.startswith(("before ", "change ")):
        return
    for words, simpler in _simpler_cases(case):
        if simpler != case and isinstance(outcome := clear(simpler), Cleared):
            yield Mistake(play.figure_at(lesson, n, wanted, own=outcome).value, f"That would be the answer {words}.")


def _wrong_prices(lesson: Lesson, n: int, wanted: str) -> Iterator[Mistake]:
    if not (price := _price_asked(lesson, n, wanted)):
        return
    period = price.rpartition(" @")[2]
    t = int(period) - 1 if period.isdecimal() else 0
    cleared = play.cleared_before(lesson, n) if price != wanted else play.cleared_after(lesson, n)
    offers = [
        (at(offer.price, t) + offer.slope * sold.mw[t], sold.mw[t], offer.slope)
        for unit in cleared.market.generators
        for offer, sold in zip(unit.offers, cleared.generators[unit.id].offers, strict=True)
    ]
    accepted = [last for last, mw, _ in offers if mw > TINY]
    if accepted:
        next_mw = "The price is what one more MW would cost."
        yield Mistake(max(accepted), "That is the highest accepted offer. Here it does not set the price.")
        yield Mistake(min(accepted), f"That is the cheapest accepted offer. {next_mw}")
        cost = sum((last - slope * mw / 2) * mw for last, mw, slope in offers)
        yield Mistake(cost / sum(mw for _, mw, _ in offers), f"That is the average cost. {next_mw}")
    for last, mw, _ in offers:
        if mw <= TINY:
            yield Mistake(last, "That is the price of an offer that is not used.")
    for load in cleared.market.loads:
        for bid in load.bids:
            yield Mistake(at(bid.price, t), f"That is the most that {load.id} would pay, not what it has to.")
    for name, bus in cleared.buses.items():
        if len(cleared.buses) > 1 and bus.price[t] is not None:
            yield Mistake(bus.price[t], f"That is the price at another bus, {name}.")


def _wrong_moment(lesson: Lesson, n: int, wanted: str) -> Iterator[Mistake]:
    if not lesson.steps[n].changes_market:
        return
    if wanted.startswith("change "):
        level = play.figure_at(lesson, n, wanted.removeprefix("change "))
        yield Mistake(level.value, "That is the new value. The question asks by how much it changes.")
    else:
        yield Mistake(play.figure_at(lesson, n, wanted, "before").value, "That is the value before the change.")
        yield Mistake(play.figure_at(lesson, n, wanted, "change").value, "That is the change, not the new value.")


def _wrong_figure(lesson: Lesson, n: int, wanted: str) -> Iterator[Mistake]:
    word, _, name = wanted.partition(" ")
    if word in MIXED_UP:
        other, hint = MIXED_UP[word]
        yield Mistake(play.figure_at(lesson, n, f"{other} {name}".strip()).value, hint)
