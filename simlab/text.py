"""Numbers and lists as people read them: never -0.00, never 69.99999."""

from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

MINUS = "\u2212"


def fixed(value: float, places: int = 2, *, sign: bool = False) -> str:
    """`16,000.00`. Halves round away from zero, as they do on paper, whatever noise the solver left."""
    digits = f"{abs(value) + 10.0 ** -(places + 5):,.{places}f}"
    return ("" if not digits.strip("0.") else MINUS if value < 0 else "+" if sign else "") + digits


# An edit rewords every label of the diagram, and changes few of them.
@lru_cache(maxsize=4096)
def number(value: float, places: int = 2, *, sign: bool = False) -> str:
    """`70` or `45.71`: at most `places` decimals, without trailing zeros."""
    text = fixed(value, places, sign=sign)
    return text.rstrip("0").rstrip(".") if "." in text else text


def precise(value: float, *, sign: bool = False) -> str:
    """A coefficient or a small amount, to five significant figures however small it is."""
    return number(value, min(12, max(2, 4 - Decimal(abs(value) or 1).adjusted())), sign=sign)


@lru_cache(maxsize=4096)
def mw(value: float, *, sign: bool = False) -> str:
    """`100 MW`. An amount that is real but under 0.005 keeps its digits, so "short by 0 MW" cannot be said."""
    return f"{number(value, 6 if 1e-6 <= abs(value) < 0.005 else 2, sign=sign)} MW"


@lru_cache(maxsize=4096)
def money(value: float, currency: str = "$", places: int = 2, *, sign: bool = False, trim: bool = False) -> str:
    """`$70.00`, with any sign before the currency. `trim` drops decimals that are all zero."""
    text = fixed(value, places, sign=sign)
    if trim:
        text = text.removesuffix("." + "0" * places)
    digits = text.lstrip("+" + MINUS)
    space = "\u00a0" if currency[-1:].isalpha() else ""
    return f"{text[: len(text) - len(digits)]}{currency}{space}{digits}"


def listing(items: Iterable[str], most: int = 6) -> str:
    """`A, B and C`, or `A, B and 7 more` past `most`."""
    words = list(items)
    if len(words) > most:
        words = [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def count(amount: int, noun: str, plural: str = "") -> str:
    return f"{amount:,} {noun if amount == 1 else plural or noun + 's'}"


def sentence(text: str) -> str:
    """Capitalise the first letter alone, since the rest may hold a user's names."""
    return text[:1].upper() + text[1:]


def shared_places(amounts: Iterable[float]) -> int:
    """The decimals for a table of money: cents, unless there are none or the sums are too large for them to tell."""
    listed = list(amounts)
    return 0 if all(fixed(each).endswith(".00") for each in listed) or max(map(abs, listed)) >= 1e5 else 2
