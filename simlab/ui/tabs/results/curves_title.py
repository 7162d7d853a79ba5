"""What the supply and demand chart shows, in one line that is true of this case."""

from simlab.text import listing, mw
from simlab.ui.context import Context
from simlab.ui.tabs.results.curves import Curves
from simlab.ui.tabs.results.pieces import Piece

HALF_CENT = 0.005


def finding(context: Context, found: Curves) -> str:
    if not found.traded_mw:
        return "Nothing clears"
    if skipped := _out_of_merit(found.supply):
        return skipped
    if not found.prices:
        return f"{mw(found.traded_mw)} clears, with no price"
    low, high = (context.total(found.prices[end]) for end in (0, -1))
    if len(found.prices) > 1:
        return f"Prices run from {low} to {high}" if low != high else f"Prices are all close to {low}"
    price = "price" if found.average is None else "marginal price"
    if found.price_range:
        return f"More than one price clears {mw(found.traded_mw)}"
    if shed := sum(piece.mw for piece in found.demand if piece.state == "left" and piece.name.endswith(", shed")):
        return f"{mw(shed)} is shed, and the {price} is {low}"
    setters = _setters(found)
    if len(setters) == 1 and (carbon := next(iter(setters.values()))):
        parts = f"{context.total(found.prices[0] - carbon)} of fuel and {context.total(carbon)} of carbon"
        return f"{listing(setters)} sets the {price}: {parts}"
    if setters:
        return f"{listing(setters, 3)} {'sets' if len(setters) == 1 else 'set'} the {price} at {low}"
    return f"Supply meets demand at a {price} of {low}"


def _out_of_merit(supply: list[Piece]) -> str:
    """The dearest offer that runs, if another unit's cheaper one is left."""
    running = [piece for piece in supply if piece.ref and piece.state in ("accepted", "forced")]
    left = [piece for piece in supply if piece.ref and piece.state == "left"]
    if not running or not left:
        return ""
    dear = max(running, key=lambda piece: piece.last)
    cheap = min(left, key=lambda piece: piece.first)
    if dear.ref == cheap.ref or dear.last < cheap.first + HALF_CENT:
        return ""
    return f"{dear.name} runs although {cheap.name} is cheaper"


def _setters(found: Curves) -> dict[str, float]:
    """Those with a flat block that is partly cleared, at the price, each with its carbon."""
    price, pieces = found.prices[0], [*found.supply, *found.demand]
    cleared = {(p.ref, p.block) for p in pieces if p.state == "accepted" and abs(p.last - price) < HALF_CENT}
    left = [p for p in pieces if p.state == "left" and p.block is not None and abs(p.first - price) < HALF_CENT]
    flat = [piece for piece in left if piece.first == piece.last]
    return {piece.name: piece.carbon for piece in flat if (piece.ref, piece.block) in cleared}
