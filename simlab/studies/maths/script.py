"""A market as a standalone PuLP script, laid out as a student's model answer would be.

Offers, bids, lines and balances are tables and loops. Whatever other rules add is written from their descriptions,
by script_rules.py. A user's names appear only in string literals, and never in a comment or a solver's name.
"""

import math
import textwrap
from collections.abc import Iterable
from typing import Any

from simlab.case.fields import plain
from simlab.case.model import Case, Ref
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome, is_range
from simlab.program.described import Constraint
from simlab.rules.blocks import BID, OFFER
from simlab.rules.network import ANGLE, FLOW, FORCED_FLOW, POWER_FLOW, STEERED_FLOW
from simlab.studies.maths.linear import linear_market
from simlab.studies.maths.script_rules import OtherRules, Speller, literal

MOST_RANGES = 2000
"""Balances. A larger market is taken to have a range of prices somewhere, rather than searched for one."""

HEAD = '''"""An electricity market in PuLP, written by SimLab. To run it: pip install "pulp>=3.3.2" highspy

It minimises cost minus benefit per hour, so the dual of each balance is a price per MWh.
"""

import pulp
'''
AT = '''

def at(value, t):
    """A value is one number, or a list with one for each period."""
    return value[t - 1] if isinstance(value, list) else value

'''
SOLVE = """
def solved(whole_numbers=True):
    outcome = model.solve(pulp.HiGHS(msg=False, mip=whole_numbers, gapRel=1e-7))
    return getattr(outcome, "status", outcome) == 1  # PuLP 4 returns a record, and PuLP 3 a number.


if not solved():
    raise SystemExit("The market cannot clear.")
print(f"Objective: {0 - HOURS * pulp.value(cost - benefit):.2f}")
"""
FIX = """
# A mixed-integer program has no duals, so fix its decisions and solve the LP that remains.
for decision, value in [(each, each.value()) for each in decisions]:
    decision.lowBound = decision.upBound = round(value or 0)
solved(whole_numbers=False)
"""
FIXED_PRICES = """
print("These are the prices with the commitment fixed. Convex-hull prices need column generation.")
"""
LOWEST = """
# Where several prices clear the market, a sliver less load picks the lowest. If that cannot be, try a sliver more.
for sliver in (-1e-4, 1e-4, 0):
    for name, load in balances.values():
        model.get_constraint_by_name(name).changeRHS(load + sliver)
    if solved(whole_numbers=False):
        break
"""


def script(case: Case, known: Outcome | None = None) -> str:
    return _Script(case, known).text()


class _Script:
    def __init__(self, case: Case, known: Outcome | None) -> None:
        self.case, self.known, self.market = case, known, linear_market(case, known)
        market = self.market
        self.spell = Speller(market)
        self.weight = "<at>WEIGHT</at>" if case.period_weights != 1 else ""
        self.nodes = list(dict.fromkeys(market.node.values()))
        self.power_flow: dict[Ref, list[Constraint]] = {}
        for row in market.program.rows:
            if row.family is POWER_FLOW:
                self.power_flow.setdefault(row.ref, []).append(row)
        self.power_flow = {ref: rows for ref, rows in self.power_flow.items() if len(rows) == case.periods}
        self.angles: dict[str, bool] = {}
        """Whether each is a reference throughout. An island that an outage cuts off can do without one."""
        for angle in (variable for variable in market.program.variables if variable.family is ANGLE):
            self.angles[angle.ref.id] = self.angles.get(angle.ref.id, True) and angle.low == angle.high
        looped = {*market.balance.values(), *(row for rows in self.power_flow.values() for row in rows)}
        self.others = OtherRules(market, self.spell, {OFFER, BID, FLOW, STEERED_FLOW, FORCED_FLOW, ANGLE}, looped)

    def text(self) -> str:
        parts = [
            HEAD,
            _title("Data") + self.data(),
            _title("Variables") + self.variables() + self.others.variables(),
            _title("Objective") + self.objective(),
            _title("Constraints") + (self.others.constraints() + self.network() + self.balance()).lstrip(),
            _title("Solve") + SOLVE + self.prices(),
        ]
        return "\n".join(parts)

    def timed(self, code: str) -> str:
        """`<,t>` and the like appear only over several periods, and `<at x>` is x in period t."""
        several = self.case.periods > 1
        marks = {"<,t>": ", t", "<_t>": "_t{t}", "<for t>": " for t in PERIODS", "<at>": "at(", "</at>": ", t)"}
        for mark, text in marks.items():
            code = code.replace(mark, text if several else "")
        return self.spell.labelled(code)

    def in_each_period(self, code: str) -> str:
        return (
            "for t in PERIODS:\n" + textwrap.indent(self.timed(code), "    ")
            if self.case.periods > 1
            else self.timed(code)
        )

    def data(self) -> str:
        case, market, periods = self.case, self.market, self.market.periods
        lines = [f"HOURS = {plain(case.hours)!r}  # The length of a period."]
        if case.periods > 1:
            lines.append(f"PERIODS = range(1, {case.periods + 1})")
        if self.weight:
            lines.append(f"WEIGHT = {plain(case.period_weights)!r}  # How many times a period counts.")
        if self.power_flow:
            lines.append(f"BASE_MVA = {plain(case.base_mva)!r}")
        loads = {node.id: _series(market.fixed_load[node, t] for t in periods) for node in self.nodes}
        lines.append(_table("fixed_load", "MW that each node takes whatever the price.", loads))
        if any(node.kind != "bus" for node in self.nodes):
            homes = {bus: node.id for bus, node in market.node.items()}
            lines.append(_table("node_of", "These buses share a balance and a price.", homes))
        lines.append(_table("offers", "By generator and block.", self.blocks(market.generators, 1)))
        lines.append(_table("bids", "By load and block.", self.blocks(market.loads, -1)))
        if market.lines:
            about = "Flow is positive away from the first node. None is no limit."
            lines.append(_table("lines", about, {line.id: self.line(line) for line in market.lines}))
        if self.angles:
            about = "The buses on AC lines. The first of each island is its reference."
            lines.append(_table("is_reference", about, self.angles))
        if self.spell.labels:
            lines.append(_table("LABEL", "Solvers accept only plain names.", self.spell.labels))
        return "\n".join(lines) + "\n" + (AT if case.periods > 1 else "")

    def blocks(self, parts: Iterable[Any], sign: int) -> dict[Any, Any]:
        market, table = self.market, {}
        for part in parts:
            for n, block in enumerate(zip(*(market.blocks[part.ref, t] for t in market.periods), strict=True), 1):
                sizes, prices = _series(v.high for v in block), _series(sign * v.rate() for v in block)
                table[part.id, n] = {"node": market.node[part.bus].id, "mw": sizes, "price": prices}
        return table

    def line(self, line: Any) -> dict[str, Any]:
        market = self.market
        flows = [market.flow[line.ref, t] for t in market.periods]
        data = {"from": market.node[line.from_bus].id, "to": market.node[line.to_bus].id}
        data |= {"min": _series(flow.low for flow in flows), "max": _series(flow.high for flow in flows)}
        if line.ref in self.power_flow:
            data["reactance"] = plain(line.reactance)
            if self.shifts:
                data["shift_rad"] = plain(math.radians(line.phase_shift_deg))
        return data

    @property
    def shifts(self) -> bool:
        return any(rows[0].rhs for rows in self.power_flow.values())

    def variables(self) -> str:
        code = 'model = pulp.LpProblem("market", pulp.LpMinimize)\n'
        for name, table, owner, about in (
            ("offer", "offers", "g", "MW cleared of each offer."),
            ("bid", "bids", "d", "MW cleared of each bid."),
        ):
            code += f"""
# {about}
{name} = {{
    ({owner}, b<,t>): model.add_variable(f"{name}_{{<{owner}>}}_{{b}}<_t>", 0, <at>block["mw"]</at>)
    for ({owner}, b), block in {table}.items()<for t>
}}
"""
        if self.market.lines:
            code += """
# MW on each line.
flow = {
    (k<,t>): model.add_variable(f"flow_{<k>}<_t>", <at>line["min"]</at>, <at>line["max"]</at>)
    for k, line in lines.items()<for t>
}
"""
        if self.angles:
            code += """
# The voltage angle of each bus, in radians. A reference bus stays at 0.
angle = {
    (n<,t>): model.add_variable(f"angle_{<n>}<_t>", *((0, 0) if reference else (None, None)))
    for n, reference in is_reference.items()<for t>
}
"""
        return self.timed(code).replace("(k):", "k:").replace("(n):", "n:")

    def objective(self) -> str:
        code = ""
        for total, name, owner in (("cost", "offer", "g"), ("benefit", "bid", "d")):
            term = f'<at>block["price"]</at> * {name}[{owner}, b<,t>]'
            term = f"{self.weight} * {term}" if self.weight else term
            code += f"{total} = pulp.lpSum({term} for ({owner}, b), block in {name}s.items()<for t>)\n"
        return self.timed(code) + self.others.costs() + 'model += cost - benefit, "net_cost"\n'

    def network(self) -> str:
        if not self.power_flow:
            return ""
        shift = ' - line["shift_rad"]' if self.shifts else ""
        return "\n# AC flow follows the angles.\n" + self.in_each_period(f"""for k, line in lines.items():
    if "reactance" in line:
        difference = angle[line["from"]<,t>] - angle[line["to"]<,t>]{shift}
        model += flow[k<,t>] == BASE_MVA / line["reactance"] * difference, f"power_flow_{{<k>}}<_t>"
""")

    def balance(self) -> str:
        code = """for n, load in fixed_load.items():
    supply = pulp.lpSum(offer[g, b<,t>] for (g, b), block in offers.items() if block["node"] == n)
    demand = pulp.lpSum(bid[d, b<,t>] for (d, b), block in bids.items() if block["node"] == n)
"""
        left, injections = "supply - demand", self.others.injections()
        if self.market.lines:
            code += """    inflow = pulp.lpSum(flow[k<,t>] for k, line in lines.items() if line["to"] == n)
    outflow = pulp.lpSum(flow[k<,t>] for k, line in lines.items() if line["from"] == n)
"""
            left += " + inflow - outflow"
        left += " + other[n<,t>]" if injections else ""
        code += f"""    name = f"balance_{{<n>}}<_t>"
    model += {left} == <at>load</at>, name
    balances[n<,t>] = name, <at>load</at>
"""
        head = "\n# What comes into a node goes out of it. The dual is its price.\nbalances = {}\n"
        return injections + head + self.in_each_period(code)

    def prices(self) -> str:
        code = FIXED_PRICES * self.case.settings.uses("convex_hull")
        code += (FIX if self.others.decides else "") + (LOWEST if self.has_ranges() else "")
        buses = "node_of.items()" if any(node.kind != "bus" for node in self.nodes) else ""
        when = " in period {t}" if self.case.periods > 1 else ""
        loop = f"for bus, n in {buses}:" if buses else "for n in fixed_load:"
        return (
            code
            + "\n"
            + self.in_each_period(f"""{loop}
    price = model.get_constraint_by_name(balances[n<,t>][0]).pi{self.weight and " / " + self.weight}
    print(f"Price at {{{"bus" if buses else "n"}}}{when}: {{round(price, 6) + 0:.2f}}")
""")
        )

    def has_ranges(self) -> bool:
        if len(self.market.balance) > MOST_RANGES or self.others.decides:
            return True
        outcome = self.known or clear(self.case)
        ranges = outcome.price_ranges.values() if isinstance(outcome, Cleared) else ()
        return any(is_range(prices) for by_period in ranges for prices in by_period)


def _title(words: str) -> str:
    return f"# --- {words} {'-' * (70 - len(words))}\n\n"


def _series(values: Iterable[float]) -> Any:
    listed = [plain(float(f"{value:.15g}")) if math.isfinite(value) else None for value in values]
    return listed[0] if len(set(listed)) == 1 else listed


def _table(name: str, about: str, table: dict[Any, Any]) -> str:
    rows = "".join(f"    {literal(key)}: {literal(value)},\n" for key, value in table.items())
    return f"\n# {about}\n{name} = " + (f"{{\n{rows}}}" if rows else "{}")
