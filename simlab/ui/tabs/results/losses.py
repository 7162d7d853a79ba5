"""Where energy is lost and what that does to prices: line by line, or unit by unit under the loss formula."""

from simlab.market.outcome import Cleared
from simlab.rules.ledger import ENERGY, OPERATOR, RENT
from simlab.rules.results import QUANTITIES
from simlab.text import fixed, mw, number
from simlab.ui.context import Context
from simlab.ui.diagram.zones import as_it_flows
from simlab.ui.parts.captions import caption, in_period
from simlab.ui.parts.findings import finding_view
from simlab.ui.parts.grid import Column, Shown, grid, grid_row, number_column, spare, text_column
from simlab.ui.parts.widgets import Node


def render(context: Context, cleared: Cleared) -> Node:
    t, formula = context.period, cleared.case.settings.losses == "formula"
    given = [(part, part.SUPPLIES * cleared.of(part.ref).mw[t]) for part in cleared.case.devices]
    lost, supplied = sum(mw for _, mw in given), sum(max(mw, 0.0) for part, mw in given if part.SUPPLIES > 0)
    finding = f"{mw(lost)} lost{in_period(context)}"
    finding += f", {number(100 * lost / supplied)}% of generation" if supplied > 1e-6 else ""
    price = next((bus.price[t] for bus in cleared.buses.values()), None)
    summary = f"System price {context.money(price, 4)}. " if formula and price is not None else ""
    kept = cleared.ledger.received_by_period(OPERATOR, ENERGY)[t]
    summary += f"Network revenue {context.money(kept)}"
    listed = (_units if formula else _lines)(context, cleared)
    return finding_view(
        "Losses" + in_period(context), finding, listed, controls=[caption(summary)], look="fills crowded"
    )


def _shown(value: float | None, places: int = 2) -> Shown:
    return Shown(value, "–" if value is None else fixed(value, places))


def _wrapped(columns: list[Column]) -> list[Column]:
    """Headings on two lines, so that every column fits the narrow pane."""
    return [{**column, "wrapHeaderText": True, "autoHeaderHeight": True} for column in columns]


def _units(context: Context, cleared: Cleared) -> Node:
    t, rows, output, revenue = context.period, [], 0.0, 0.0
    for plant in cleared.market.generators:
        unit = cleared.generators[plant.id]
        earned = cleared.ledger.received_by_period(plant.ref, ENERGY)[t]
        output, revenue = output + unit.mw[t], revenue + earned
        cells = {
            "mw": _shown(unit.mw[t]),
            "incremental": _shown(unit.incremental_loss[t], 4),
            "incremental_hint": QUANTITIES["generator"]["incremental_loss"].meaning,
            "penalty": _shown(unit.penalty_factor[t], 4),
            "penalty_hint": QUANTITIES["generator"]["penalty_factor"].meaning,
            "price": _shown(unit.price[t], 4),
            "price_hint": "The system price divided by the penalty factor.",
            "revenue": _shown(earned),
        }
        rows.append(grid_row(plant.ref, "" if unit.mw[t] else "muted", name=plant.id, **cells))
    columns = [
        text_column("name", "Generator", 85),
        number_column("mw", "Output, MW", 70),
        spare(number_column("incremental", "Incremental loss", 90), 1),
        number_column("penalty", "Penalty factor", 70),
        number_column("price", context.unit("Own price, $/MWh"), 85),
        spare(number_column("revenue", context.unit("Revenue, $"), 85), 2),
    ]
    return grid(
        "unit-losses", _wrapped(columns), rows, grid_row(name="Total", mw=_shown(output), revenue=_shown(revenue))
    )


def _lines(context: Context, cleared: Cleared) -> Node:
    t, rows, as_bid = context.period, [], cleared.case.settings.pricing == "pay_as_bid"
    for line in sorted(cleared.market.lines, key=lambda line: -round(cleared.lines[line.id].loss_mw[t], 6)):
        flow = cleared.lines[line.id]
        *ends, sent, received = as_it_flows(cleared, line, t)
        bought, sold = (cleared.buses[bus].price[t] for bus in ends)
        cells = {
            "sent": _shown(sent),
            "received": _shown(received),
            "loss": _shown(flow.loss_mw[t], 3),
            "share": _shown(100 * flow.loss_mw[t] / sent if sent > 1e-6 else None),
            "prices": " → ".join(_shown(price).text for price in (bought, sold)),
            "rent": _shown(cleared.ledger.received_by_period(line.ref, RENT)[t]),
            "rent_hint": "Pay as bid leaves no rent." if as_bid else QUANTITIES["line"]["rent"].meaning,
        }
        rows.append(grid_row(line.ref, "" if flow.mw[t] else "muted", name=line.id, way=" → ".join(ends), **cells))
    columns = [
        text_column("name", "Line", 50),
        spare(text_column("way", "Direction", 68), 2),
        number_column("sent", "Sent, MW", 56),
        spare(number_column("received", "Arrives, MW", 58), 3),
        number_column("loss", "Loss, MW", 54),
        spare(number_column("share", "Loss, %", 44), 1),
        {**number_column("prices", context.unit("Prices, $/MWh"), 100), "sortable": False},
        number_column("rent", context.unit("Rent, $"), 66),
    ]
    loss, rent = (sum(row[field] for row in rows) for field in ("loss", "rent"))
    total = grid_row(name="Total", loss=_shown(loss, 3), rent=_shown(rent))
    return grid("line-losses", _wrapped(columns), rows, total, "This market models no lines to lose energy in")
