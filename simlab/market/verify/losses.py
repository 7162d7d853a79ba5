"""Losses are the physical ones, and the prices allow for them."""

from simlab.case.fields import at
from simlab.case.model import Line, LossFormula
from simlab.market.verify.audit import FLOWS, PRICES, Audit


def check_line_losses(audit: Audit) -> None:
    settings = audit.case.settings
    for line, flow in audit.lines:
        lossy = line.resistance and settings.losses in ("exact", "segments")
        if not lossy and not any(flow.loss_mw) and flow.from_mw == flow.mw == flow.to_mw:
            continue
        for t, mw in enumerate(flow.mw):
            loss, below, above = _curve(audit, line, t, abs(mw)) if lossy else (0.0, 0.0, 0.0)
            at_end = 0.5 if settings.loss_location == "split" else float(mw > 0)
            audit.equal(FLOWS, line.ref, t, "its loss", flow.loss_mw[t] - loss)
            audit.equal(FLOWS, line.ref, t, "what it delivers", flow.to_mw[t] - mw + at_end * loss)
            audit.equal(FLOWS, line.ref, t, "what it draws", flow.from_mw[t] - mw - (1 - at_end) * loss)
            if lossy:
                _price_losses(audit, line, t, mw, below, above)


def _curve(audit: Audit, line: Line, t: int, mw: float) -> tuple[float, float, float]:
    """The loss, and its slopes just below and just above this flow."""
    case, k = audit.case, line.resistance / audit.case.base_mva
    if case.settings.losses == "exact":
        return k * mw * mw, 2 * k * mw, 2 * k * mw
    count = case.settings.loss_segments
    if not (width := (case.peak_demand_mw if line.limit_mw is None else at(line.limit_mw, t)) / count):
        return 0.0, 0.0, 0.0
    below, above = (min(max(int((mw + nudge) / width), 0), count - 1) for nudge in (-1e-6, 1e-6))
    start, slope = above * width, k * (2 * above + 1) * width
    return k * start * start + slope * (mw - start), k * (2 * below + 1) * width, slope


def _price_losses(audit: Audit, line: Line, t: int, mw: float, below: float, above: float) -> None:
    start, end = audit.price(line.from_bus, t), audit.price(line.to_bus, t)
    forward, backward = ((start + end) / 2,) * 2 if audit.case.settings.loss_location == "split" else (end, start)
    if abs(mw) <= 1e-6:
        least, most = -above * backward, above * forward
    else:
        least, most = (below * forward, above * forward) if mw > 0 else (-above * backward, -below * backward)
    exact = audit.case.settings.losses == "exact"
    cost = (least + most) / 2 if exact else -audit.shadow("split_flow", line.ref, t)
    audit.extra_worth[line.ref, t] -= cost
    # At a corner where losses pay, which way to go is a decision like on or off, and no price can support it.
    decided = least != most and (min(forward, backward) if abs(mw) <= 1e-6 else forward if mw > 0 else backward) < 0
    if not (decided or exact) and (excess := max(least - cost, cost - most)) > audit.price_tolerance:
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
