"""Results as tables for a terminal."""

from collections.abc import Sequence
from typing import Any

from simlab.case.model import Case
from simlab.text import MINUS, fixed, money

Data = dict[str, Any]


def solved(data: Data, case: Case) -> str:
    objective, benefit, cost = (money(data[key], case.currency) for key in ("objective", "benefit", "cost"))
    verdict = "verified" if data["verified"] else "NOT VERIFIED. " + " ".join(data["faults"])
    status = "Optimal" if data["status"] == "optimal" else "Not proven optimal"
    price = f"Price ({case.currency}/MWh)"
    prices = {"price": price, "price_range": "Clears from, to"}
    dispatch = {"mw": "MW"}
    flows = {"mw": "MW", "shadow_price": "Shadow price"}
    if case.settings.commitment:
        dispatch["on"] = "On"
    if case.settings.reserves != "off":
        prices["reserve_price"], dispatch["reserve_mw"] = "Reserve price", "Reserve MW"
    if case.settings.losses != "off":
        flows["loss_mw"] = "Loss MW"
    totals = [[_words(key), value] for key, value in data["totals"].items() if value or key == "grid_revenue"]
    mended = data.get("redispatch")
    sections = [
        f"{status}, {verdict}. {data['message']}".strip(),
        f"Objective {objective} = benefit {benefit} - cost {cost}",
        _by_period("Bus", data["buses"], prices, case),
        _by_period("Generator", data["generators"], dispatch, case),
        _by_period("Load", data["loads"], dispatch, case),
        _by_period("Storage", data["storage"], {"mw": "MW", "energy_mwh": "MWh held"}, case),
        _by_period("Line", data["lines"], flows, case),
        _money("Generator", data["generators"], ("revenue", "cost", "profit", "uplift")),
        _money("Load", data["loads"], ("benefit", "payment", "surplus")),
        table(["Total", ""], totals),
        f"No redispatch can mend it. {mended['message']}" if mended and not mended["generators"] else "",
    ]
    for stage in data.get("stages", ()):
        later = f"Infeasible. {stage['message']}" if stage["status"] == "infeasible" else solved(stage, case)
        sections += [f"== Stage {stage['name']}: its money is that of the change ==", later]
    return joined(sections)


def relaxed(data: Data, case: Case) -> str:
    before, after = (money(data[key], case.currency) for key in ("objective_before", "objective_after"))
    rows = [[m["id"], m["period"], m["before_mw"], m["after_mw"], m["gain"]] for m in data["moved"]]
    change = f"Objective {before} -> {after}: {money(data['objective_change'], case.currency, sign=True)}"
    return joined([change, table(["Moved", "Period", "Before MW", "After MW", "Gain"], rows), data["message"]])


def strategic(data: Data, case: Case) -> str:
    labels = {
        "offered_mw": "Offered (MW)",
        "price": f"Price ({case.currency}/MWh)",
        "profit": f"Profit ({case.currency})",
        "competitive_profit": f"Competitive profit ({case.currency})",
    }
    rows = [[label, data[key]] for key, label in labels.items() if not data["pivotal"]]
    return joined([table([data["generator"], ""], rows), data["message"]])


def joined(sections: list[str]) -> str:
    return "\n\n".join(filter(None, sections)).replace(MINUS, "-")


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells)
    return "\n".join(lines) if rows else ""


def _by_period(title: str, parts: Data, columns: dict[str, str], case: Case) -> str:
    keys = [key for key in columns if all(key in part for part in parts.values())]
    several = case.periods > 1
    rows = [
        [name, *[t + 1] * several, *(part[key][t] for key in keys)]
        for name, part in parts.items()
        for t in range(case.periods)
    ]
    return table([title, *["Period"] * several, *(columns[key] for key in keys)], rows)


def _money(title: str, parts: Data, keys: Sequence[str]) -> str:
    return table([title, *map(_words, keys)], [[name, *(part[key] for key in keys)] for name, part in parts.items()])


def _words(key: str) -> str:
    return key.replace("_", " ").capitalize().replace("mwh", "(MWh)")


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join("unbounded" if end is None else fixed(end) for end in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else fixed(value) if isinstance(value, float) else str(value)
