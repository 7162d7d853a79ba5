"""The pieces of a supply or demand curve, and their sum from left to right."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from simlab import watch
from simlab.case.model import Ref

TINY = 1e-6
MOST_NAMED = 3
MOST_PARTS = 12
State = Literal["fixed", "forced", "accepted", "lost", "left"]
"""`fixed` names no price; `forced` trades at a loss to meet a constraint; `lost` is lost in the network; `left` does
not trade."""


@dataclass(frozen=True)
class Piece:
    name: str
    state: State
    mw: float
    first: float = 0.0
    last: float = 0.0
    """The prices of its first and last MW."""
    bus_price: float | None = None
    """For a sum of blocks, their mean by MW."""
    ref: Ref | None = None
    bus: str = ""
    start: float = 0.0
    parts: tuple[tuple[Ref, float], ...] = ()
    """For a sum of a few participants' blocks, the MW of each."""
    blended: bool = False
    """Whether it sums blocks that face different prices."""
    block: int | None = None
    """Which of its owner's offers or bids it is part of, if only one."""
    carbon: float = 0.0
    """The part of its prices that is carbon."""

    @property
    def is_crowd(self) -> bool:
        """Whether it sums too many participants to name."""
        return self.ref is None and not 0 < len(self.parts) <= MOST_NAMED

    @property
    def end(self) -> float:
        return self.start + self.mw

    @property
    def margin(self) -> float:
        """Its bus price less its own, over all its MW, per hour."""
        return 0.0 if self.bus_price is None else (self.bus_price - (self.first + self.last) / 2) * self.mw


def in_order(pieces: list[Piece], way: int) -> list[Piece]:
    """Laid end to end. `way` is 1 for supply and -1 for demand."""
    placed: list[Piece] = []
    for state in ("fixed", "forced", "accepted", "lost", "left"):
        for piece in _summed([piece for piece in pieces if piece.state == state], way):
            placed.append(replace(piece, start=placed[-1].end if placed else 0.0))
    return placed


def in_merit_order(supply: list[Piece]) -> list[Piece]:
    """By offer price, whether they trade or not, with a block's unused part just after its used part."""
    placed: list[Piece] = []
    offered = [piece for piece in supply if piece.state != "lost"]
    for piece in sorted(offered, key=lambda p: (p.state != "fixed", round(p.first, 7), p.name, p.state == "left")):
        placed.append(replace(piece, start=placed[-1].end if placed else 0.0))
    return placed


def _summed(pieces: list[Piece], way: int) -> Iterator[Piece]:
    """Walk through the prices: at each, the flat pieces; from each to the next, all that slope through that band."""

    def level(price: float) -> float:
        return round(way * price, 7)

    starting = defaultdict(list)
    for piece in sorted(pieces, key=lambda piece: -way * (piece.bus_price or 0.0)):
        starting[level(piece.first)].append((piece, level(piece.last) - level(piece.first), level(piece.last)))
    levels = sorted({level(price) for piece in pieces for price in (piece.first, piece.last)})
    sloping: list[tuple[Piece, float, float]] = []
    for low, high in zip(levels, levels[1:] + levels[-1:], strict=True):
        watch.current().check()
        yield from (piece for piece, rise, _ in starting[low] if not rise)
        sloping = [entry for entry in (*sloping, *starting[low]) if entry[2] > low]
        if sloping:
            yield _band([(piece, piece.mw * (high - low) / rise) for piece, rise, _ in sloping], way * low, way * high)


def _band(slices: list[tuple[Piece, float]], first: float, last: float) -> Piece:
    one, total = slices[0][0], sum(mw for _, mw in slices)
    owners: defaultdict[Ref, float] = defaultdict(float)
    for piece, mw in slices:
        if piece.ref:
            owners[piece.ref] += mw
    if len(owners) == 1:
        block = one.block if all(piece.block == one.block for piece, _ in slices) else None
        return replace(one, mw=total, first=first, last=last, block=block)
    prices = [piece.bus_price or 0.0 for piece, _ in slices]
    mean = sum(price * mw for price, (_, mw) in zip(prices, slices, strict=True)) / total
    name = (
        " + ".join(ref.id for ref in sorted(owners))
        if len(owners) <= MOST_NAMED
        else f"{len(owners):,} {next(iter(owners)).kind}s"
    )
    parts = tuple(sorted(owners.items())) if len(owners) <= MOST_PARTS else ()
    carbon, blended = sum(piece.carbon * mw for piece, mw in slices) / total, max(prices) - min(prices) > 1e-4
    return Piece(name, one.state, total, first, last, mean, parts=parts, blended=blended, carbon=carbon)
