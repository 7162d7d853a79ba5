"""Losses are the physical ones, and the prices allow for them."""

from simlab.case.fields import at
from simlab.case.model import Line, LossFormula
from simlab.market.verify.audit import FLOWS, PRICES, Audit


def check_line_losses(audit: Audit) -> None:
    settings = audit.case.settings
    for line, flow in audit.lines:
        resists = settings.losses in ("exact", "segments") and bool(line.resistance)
        share = line.loss_percent / 100 if line.kind == "hvdc" else 0.0
        if not (resists or share or any(flow.loss_mw)) and flow.from_mw == flow.mw == flow.to_mw:
            continue
        for t, mw in enumerate(flow.mw):
            loss = _curve(audit, line, t, abs(mw), 1 if mw > 0 else -1)[0] if resists else 0.0
            at_end = loss * (0.5 if settings.loss_location == "split" else mw > 0) + share * max(mw, 0.0)
            loss += share * abs(mw)
            audit.equal(FLOWS, line.ref, t, "its loss", flow.loss_mw[t] - loss)
            audit.equal(FLOWS, line.ref, t, "what it delivers", flow.to_mw[t] - mw + at_end)
            audit.equal(FLOWS, line.ref, t, "what it draws", flow.from_mw[t] - mw - (loss - at_end))
            if (resists or share) and at(line.availability, t):
                _price_losses(audit, line, t, mw, share)


def _curve(audit: Audit, line: Line, t: int, mw: float, way: int) -> tuple[float, float, float]:
    """The resistive loss, and the slopes of any chords just below and just above this flow."""
    case, k = audit.case, line.resistance / audit.case.base_mva
    if case.settings.losses != "segments":
        return k * mw * mw, 0.0, 0.0
    line = audit.cleared.case.components[line.ref]  # Chords run to a candidate's full size.
    count, limit = case.settings.loss_segments, line.rating_mw(t, way if line.rating_mw(t, way) > 0 else -way)
    if not (width := (limit if limit <= 3 * case.peak_demand_mw else case.peak_demand_mw) / count):
        return 0.0, 0.0, 0.0
    below, above = (min(max(int((mw + nudge) / width), 0), count - 1) for nudge in (-1e-6, 1e-6))
    start, slope = above * width, k * (2 * above + 1) * width
    return k * start * start + slope * (mw - start), k * (2 * below + 1) * width, slope


def _price_losses(audit: Audit, line: Line, t: int, mw: float, share: float) -> None:
    start, end = audit.price(line.from_bus, t), audit.price(line.to_bus, t)
    receiving = {1: end, -1: start}
    bearing = dict.fromkeys(receiving, (start + end) / 2) if audit.case.settings.loss_location == "split" else receiving
    if audit.case.settings.losses == "exact":
        audit.extra_worth[line.ref, t] -= 2 * line.resistance / audit.case.base_mva * mw * bearing[1 if mw > 0 else -1]

    def straight(way: int, side: int) -> float:
        """What the straight part of its losses costs per MW forwards, just below (1) or above (2) the flow this way."""
        return way * (_curve(audit, line, t, abs(mw), way)[side] * bearing[way] + share * receiving[way])

    if abs(mw) <= 1e-6:
        least, most = straight(-1, 2), straight(1, 2)
    else:
        least, most = (straight(1, 1), straight(1, 2)) if mw > 0 else (straight(-1, 2), straight(-1, 1))
    audit.extra_worth[line.ref, t] -= (cost := -audit.shadow("split_flow", line.ref, t))
    # At a corner where losses pay, which way to go is a decision like on or off, and no price can support it.
    ways = (1, -1) if abs(mw) <= 1e-6 else (1 if mw > 0 else -1,)
    decided = least != most and min(min(bearing[way], receiving[way] if share else 0.0) for way in ways) < 0
    if not decided and (excess := max(least - cost, cost - most)) > audit.price_tolerance:
        audit.fail(PRICES, line.ref, t, "the price of its losses is out by", excess)


def formula_losses(audit: Audit) -> list[float]:
    """The system's loss in each period. It also lowers the worth of each generator's output."""
    formula = audit.case.loss_formula or LossFormula()
    if audit.case.settings.losses != "formula":
        return [0.0] * audit.case.periods
    losses = []
    for t in audit.periods:
        mw = {name: unit.mw[t] for name, unit in audit.cleared.generators.items()}
        slope = dict.fromkeys(mw, 0.0) | dict(formula.b0)
        for row, column, value in formula.b:
            slope[row] += value * mw[column]
            slope[column] += value * mw[row]
        squares = sum(value * mw[row] * mw[column] for row, column, value in formula.b)
        losses.append(squares + sum(value * mw[name] for name, value in formula.b0) + formula.b00)
        for unit, sold in audit.generators:
            system = audit.price(unit.bus, t)
            audit.extra_worth[unit.ref, t] -= system * slope[unit.id]
            if (own := sold.price[t]) is not None:
                audit.indifferent(unit.ref, t, own - system * (1 - slope[unit.id]))
    return losses
