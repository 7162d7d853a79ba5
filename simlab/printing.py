"""Results as tables for a terminal."""

from collections.abc import Sequence
from typing import Any

from simlab.case.model import Case
from simlab.market.report import REPORTED
from simlab.rules.results import QUANTITIES
from simlab.text import MINUS, fixed, money

Data = dict[str, Any]


def solved(data: Data, case: Case) -> str:
    objective, benefit, cost = (money(data[key], case.currency) for key in ("objective", "benefit", "cost"))
    verdict = "verified" if data["verified"] else "NOT VERIFIED. " + " ".join(data["faults"])
    status = "Optimal" if data["status"] == "optimal" else "Not proven optimal"
    totals = [[q.heading, data["totals"].get(key)] for key, q in QUANTITIES["market"].items() if not q.detail]
    mended = data.get("redispatch")
    sections = [
        f"{status}, {verdict}. {data['message']}".strip(),
        f"Objective {objective} = benefit {benefit} - cost {cost}",
        *(_components(kind, data[plural], case, by_period=True) for kind, plural in REPORTED.items()),
        *(_components(kind, data[plural], case, by_period=False) for kind, plural in REPORTED.items()),
        table(["Total", ""], [[heading.replace("$", case.currency), value] for heading, value in totals if value]),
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
    return joined([table([data["generator"] or data["owner"], ""], rows), data["message"]])


def joined(sections: list[str]) -> str:
    return "\n\n".join(filter(None, sections)).replace(MINUS, "-")


def table(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
    cells = [list(header), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip() for row in cells)
    return "\n".join(lines) if rows else ""


def _components(kind: str, parts: Data, case: Case, *, by_period: bool) -> str:
    """The main quantities of the rules that are on, and any sums of money that are not zero."""
    columns = {}
    for key, quantity in QUANTITIES[kind].items():
        used = case.settings.uses(quantity.rule) or not by_period and any(part[key] for part in parts.values())
        if used and quantity.by_period == by_period and not quantity.detail:
            columns[key] = quantity.heading.replace("$", case.currency)
    if not by_period:
        rows = [[name, *(part[key] for key in columns)] for name, part in parts.items() if columns]
        return table([kind.capitalize(), *columns.values()], rows)
    if any("price_range" in part for part in parts.values()):
        columns["price_range"] = "Clears from, to"
    rows = [
        [name, t + 1, *(part[key][t] for key in columns)] for name, part in parts.items() for t in range(case.periods)
    ]
    rows.insert(0, [kind.capitalize(), "Period", *columns.values()])
    header, *rows = rows if case.periods > 1 else [[name, *rest] for name, _, *rest in rows]
    return table(header, rows)


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join("unbounded" if end is None else fixed(end) for end in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "none" if value is None else fixed(value) if isinstance(value, float) else str(value)
