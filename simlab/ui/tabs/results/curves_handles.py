"""The edges of the supply and demand chart that can be dragged, for assets/tabs/chart-drag.mjs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from simlab.case.fields import at
from simlab.case.model import Generator, Load, Ref
from simlab.ui.context import Context
from simlab.ui.tabs.results.pieces import Piece

MOST_BLOCKS = 150
Handle = dict[str, Any]
"""Moving `edge` by `scale` along the axis `moves` adds one to the `value` at `address`."""


def handles(context: Context, pieces: Sequence[Piece], top: float) -> list[Handle]:
    """None during an experiment, whose market is not the user's case."""
    blocks: defaultdict[tuple[Ref, int], list[Piece]] = defaultdict(list)
    for piece in pieces:
        if piece.ref and piece.block is not None:
            blocks[piece.ref, piece.block].append(piece)
    if context.trial or len(blocks) > MOST_BLOCKS:
        return []
    found = [handle for (ref, index), own in blocks.items() for handle in _of_block(context, ref, index, own)]
    for piece in pieces:
        if piece.state == "fixed" and piece.ref and piece.ref.kind == "load":
            fixed_mw = at(context.case.components[piece.ref].fixed_mw, context.period)
            if fixed_mw > 0:
                found.append(_right_edge(piece, top, [*piece.ref, "fixed_mw"], fixed_mw, 1.0))
    return found


def _of_block(context: Context, ref: Ref, index: int, pieces: list[Piece]) -> Iterator[Handle]:
    part: Generator | Load = context.case.components[ref]
    field = "offers" if isinstance(part, Generator) else "bids"
    if index >= len(getattr(part, field)):
        return  # The flat part that a price cap makes of a sloped bid.
    block, address = getattr(part, field)[index], [*ref, field, index]
    price = {"address": [*address, "price"], "value": at(block.price, context.period), "unit": context.unit("$/MWh")}
    for piece in pieces:
        edge = [(piece.start, piece.first), (piece.end, piece.last)]
        yield {"name": ref.id, "moves": "y", "edge": edge, "scale": 1.0, **price}
    typed_mw, available_mw = at(block.mw, context.period), part.block_mw(block, context.period)
    # Where some other limit cuts a block short, its right edge is not its MW.
    if abs(sum(piece.mw for piece in pieces) - available_mw) < 1e-4 < typed_mw:
        last = max(pieces, key=lambda piece: piece.end)
        yield _right_edge(last, last.last, [*address, "mw"], typed_mw, available_mw / typed_mw)


def _right_edge(piece: Piece, height: float, address: list[Any], value_mw: float, scale: float) -> Handle:
    edge = [(piece.end, height), (piece.end, 0.0)]
    edited = {"address": address, "value": value_mw, "unit": "MW", "scale": scale}
    return {"name": piece.name, "moves": "x", "edge": edge, **edited}
