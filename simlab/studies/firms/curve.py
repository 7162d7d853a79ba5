"""A rising curve of price against quantity, made of flat and sloped blocks."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise

Block = tuple[float, float, float]
"""The prices of its first and last MW, and its MW."""


class Curve:
    """The blocks summed from left to right, starting at no MW."""

    def __init__(self, blocks: Iterable[Block]) -> None:
        jumps, slopes = defaultdict[float, float](float), defaultdict[float, float](float)
        for low, high, mw in (block for block in blocks if block[2] > 1e-9):
            if high - low < 1e-12:
                jumps[low] += mw
            else:
                slopes[low] += mw / (high - low)
                slopes[high] -= mw / (high - low)
        prices = sorted({*jumps, *slopes}) or [0.0]
        self.mw, self.prices, self.areas = [0.0], prices[:1], [0.0]
        mw_per_price = 0.0
        for price in prices:
            self._extend(max(mw_per_price, 0.0) * (price - self.prices[-1]), price)
            self._extend(jumps[price], price)
            mw_per_price += slopes[price]
        self.size = self.mw[-1]

    def _extend(self, mw: float, price: float) -> None:
        if mw > 0 or price > self.prices[-1]:
            self.areas.append(self.areas[-1] + mw * (price + self.prices[-1]) / 2)
            self.mw.append(self.mw[-1] + mw)
            self.prices.append(price)

    def _after(self, mw: float) -> int:
        return min(max(bisect_left(self.mw, mw), 1), len(self.mw) - 1)

    def slope(self, mw: float) -> float:
        """Just short of this quantity."""
        n = self._after(mw)
        run = self.mw[n] - self.mw[n - 1]
        return (self.prices[n] - self.prices[n - 1]) / run if run > 0 else 0.0

    def price(self, mw: float) -> float:
        """On a step, the lower price, as the market reports."""
        n = self._after(mw) - 1
        return self.prices[n] + self.slope(mw) * (mw - self.mw[n]) if self.size else self.prices[0]

    def area(self, mw: float) -> float:
        n = self._after(mw) - 1
        return self.areas[n] + (mw - self.mw[n]) * (self.prices[n] + self.price(mw)) / 2 if self.size else 0.0

    def quantity(self, price: float) -> float:
        """The least that is supplied at this price."""
        n = bisect_left(self.prices, price)
        if n in (0, len(self.prices)):
            return self.size if n else 0.0
        share = (price - self.prices[n - 1]) / (self.prices[n] - self.prices[n - 1])
        return self.mw[n - 1] + share * (self.mw[n] - self.mw[n - 1])

    def between(self, least_mw: float, most_mw: float) -> Iterator[Block]:
        for n, (left, right) in enumerate(pairwise(self.mw)):
            start, end = max(left, least_mw), min(right, most_mw)
            if end > start:
                slope = (self.prices[n + 1] - self.prices[n]) / (right - left)
                yield self.prices[n] + slope * (start - left), self.prices[n] + slope * (end - left), end - start
