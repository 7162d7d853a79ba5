"""A unit's marginal cost and emissions, from whichever columns give them."""

from simlab.case.values import shown
from simlab.files.cells import folded
from simlab.files.tables.draft import Draft
from simlab.files.tables.reading import Record
from simlab.files.tables.words import FREE_FUEL, TYPICAL_COSTS, technology

_LABELS = ("id", "technology", "fuel", "typical_cost")


def fuels_of(record: Record) -> list[str]:
    """Failing any in its row, a table called `wind_farms` says what it holds."""
    fuels = [record.values[key] for key in _LABELS[1:] if key in record.values]
    return fuels or record.reading.table_technology


def known_technology(record: Record) -> str | None:
    return next(filter(None, map(technology, fuels_of(record) or [record.get("id")])), None)


def fill_from(details: list[Record], units: list[Record], draft: Draft) -> None:
    """Rows of other tables fill a unit's blanks: first those with its name, then its technology or fuel."""
    by_label: dict[str, list[Record]] = {}
    for detail in details:
        label = next((detail.values[key] for key in _LABELS if key in detail.values), None)
        if detail.values.keys() == {"carbon_price"}:
            draft.settings["carbon_price"] = detail.values["carbon_price"]
            continue
        if not detail.reading.first(*_LABELS) and len(detail.reading.table.row_numbers) == len(units):
            _fill(units[detail.row], detail)  # As MATPOWER's gencost does, it goes by the order of its rows.
            continue
        if label is None:
            raise detail.fault("id", "names no unit or fuel. Name one, or remove the row.")
        same = by_label.setdefault(folded(label), [])
        if any(other.reading is detail.reading for other in same):
            raise detail.fault("id", f"{shown(label)} is given twice. Remove one.")
        same.append(detail)
    unused = dict(by_label)
    for label in ("co2", "carbon", "eua"):  # A list of fuel prices may have that of carbon in it.
        for detail in unused.pop(label, ()):
            draft.settings["carbon_price"] = detail.get("fuel_price") or detail.get("price")
            draft.note("The import took the price of {} as a carbon tax per tonne.", detail.get("fuel") or label)
    for unit in units if details else ():
        if unit.reading.table_technology and unit.get("id", "").isdigit():
            continue  # Wind farms are numbered apart from the other units.
        for key in _LABELS:  # A row found by name may give the fuel that finds another.
            label = folded(unit.get(key, ""))
            label = label if label in by_label or key == "id" else technology(unit.get(key)) or ""
            unused.pop(label, None)
            for detail in by_label.get(label, ()):
                _fill(unit, detail)
    if unused:
        labels = (next(rows[0].values[key] for key in _LABELS if key in rows[0].values) for rows in unused.values())
        draft.note("The import left out the rows for {}, since no unit has such a name or fuel.", *labels)


def _fill(unit: Record, detail: Record) -> None:
    for meaning in detail.values.keys() - unit.values.keys() - {"id"}:
        unit.values[meaning], unit.bases[meaning] = detail.values[meaning], detail.bases[meaning]


def per_mwh_made(record: Record, meaning: str) -> float:
    """A price or an emission rate, which may be given for the fuel burnt; or a term of a curve of fuel, in money."""
    value: float = record.get(meaning, 0.0)
    if value and record.bases[meaning] == "heat":
        return _rounded(value * record.need("fuel_price"))
    if not value or record.bases[meaning] != "fuel":
        return value
    if record.get("heat_rate"):
        return _rounded(value * record.values["heat_rate"])
    efficiency = record.get("efficiency")
    if not efficiency and ("heat_rate" in record.values or known_technology(record) in FREE_FUEL):
        return 0.0
    if efficiency is None:
        raise record.fault(meaning, "is per unit of fuel, so the row needs an efficiency or a heat rate. Give one.")
    if not 0.01 <= efficiency <= 1:
        raise record.fault("efficiency", f"must be from 1% to 100%, not {efficiency * 100:g}%.")
    return _rounded(value / efficiency)


def marginal_cost(record: Record, name: str, draft: Draft) -> float | None:
    """The price if there is one; or else fuel and variable cost. `None` if the row does not say."""
    if "price" in record.values:
        if any(map(record.get, ("fuel_price", "variable_cost", "other_cost"))):
            draft.note("The import took the marginal cost of {} as given, and added no other cost to it.", name)
        return record.values["price"]
    kind = known_technology(record)
    if "fuel_price" in record.values or "variable_cost" in record.values:
        burns = record.get("heat_rate") or record.get("efficiency", 1) < 1 and record.reading.first("fuel_price")
        if "fuel_price" not in record.values and burns and kind not in FREE_FUEL:
            draft.note("The import found no fuel price for {}, so the cost is the variable cost alone.", name)
        return _rounded(
            per_mwh_made(record, "fuel_price") + record.get("variable_cost", 0) + record.get("other_cost", 0)
        )
    if "quadratic" in record.values or "slope" in record.values and record.reading.kind == "units":
        return 0.0
    if record.reading.first("typical_cost"):
        draft.note("The import gave {} typical costs for the technology: round figures, to start from.", name)
        if kind is None:
            draft.note("The import knows no technology for {}, and took the cost of gas.", name)
        return TYPICAL_COSTS[kind or "gas"]
    if kind in FREE_FUEL and record.reading.kind == "units":
        draft.note("The import found no cost for {}, and took 0.", name)
        return 0.0
    return None


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")
