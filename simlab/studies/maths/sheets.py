"""The problem, its standard form, its Lagrangian, its KKT conditions and its dual, each as blocks of formulas."""

from collections.abc import Callable, Collection

from simlab.case.model import Ref
from simlab.market.outcome import Cleared
from simlab.program.described import Constraint, Entry, Variable
from simlab.program.notation import Block, Formula, Line, Run, linear, parse, product_symbol, symbol, with_numbers
from simlab.program.notation import equation as written
from simlab.studies.maths.compact import Compact
from simlab.studies.maths.conditions import Conditions, Pull, Residual
from simlab.text import MINUS, count, listing, number, precise
from simlab.watch import current

Sum = list[tuple[float, Formula]]
THIN = Run("\u2009")


class Sheets:
    """With `only`, formulas are written out just for those components, in `period`. Checks always cover everything."""

    def __init__(self, cleared: Cleared, only: Collection[Ref] | None = None, period: int = 0) -> None:
        self.cleared, self.solution, self.program = cleared, cleared.solution, cleared.solution.program
        self.kkt, self.whole = Conditions(cleared.solution), only is None

        def shown(entry: Entry) -> bool:
            return only is None or (entry.ref in only and entry.in_period(period))

        self.variables = [*filter(shown, self.kkt.variables)]
        self.constraints = [*filter(shown, self.kkt.constraints)]
        self.constants = [v for v in self.program.variables if v in self.kkt.constants and shown(v)]

    def compact(self) -> list[Block]:
        compact = Compact(self.program)
        lines = [Line(compact.objective, "Benefit minus cost", lead="maximise"), *_subject(compact.constraints())]
        remark = self._remark() + " Each constraint's dual variable is beside it."
        if self.program.periods > 1:
            remark += " Constraints hold in every period t, with that period's data."
        if any("t−" in general.left for general in compact.generals):
            remark += " Values before the first period are the initial ones."
        if self.cleared.case.settings.losses == "formula":
            remark += " The fixed load includes the loss formula's constant."
        return [Block("The problem", lines, remark), Block("Symbols", compact.legend())]

    def problem(self) -> list[Block]:
        lines = [Line(written(c, self.program), c.name, self._priced(c), ref=c.ref) for c in self.constraints]
        lines += [Line(self._valued(v), f"{v.name} (a constant)", ref=v.ref) for v in self.constants]
        values = [Line(self._valued(v), v.name, ref=v.ref) for v in self.variables]
        return [
            Block("The problem, written out", self._maximise() + _subject(lines), self._remark()),
            Block("Its solution", values),
        ]

    def standard(self) -> list[Block]:
        floors = {c.index: c for c in self.kkt.constraints if c.is_bound and c.sense == ">=" and c.rhs == 0}
        lines = []
        for c in self.constraints:
            if c.is_bound and floors.get(c.index) is c:
                continue
            for way in (1, -1) if c.sense == "=" else (c.relaxing,):
                formula = [*linear(self._left(c, way)), Run(f" ≤ {precise(way * self.kkt.right_side(c))}")]
                half = f", as {'≤' if way > 0 else '≥'}" if c.sense == "=" else ""
                dual = max(0.0, way * c.relaxing * self.kkt.dual[c])
                lines.append(Line(formula, c.name + half, [Run("y", "symbol"), Run(f" = {precise(dual)}")], ref=c.ref))
        lines += self._signs([v for v in self.variables if v.index in floors], " ≥ 0")
        lines += self._signs([v for v in self.variables if v.index not in floors], " free")
        slopes = " − x^{T} Q x / 2" * any(v.curvature for v in self.program.variables)
        curves = " + q(x)" * any(row.products for row in self.program.rows)
        general = [
            Line(parse(f"c^{{T}} x{slopes}" + " + c_{0}" * bool(self.kkt.constant)), lead="maximise"),
            Line(parse(f"A x{curves} ≤ b"), beside=parse("y ≥ 0"), lead="subject to"),
        ]
        remark = (
            "A ≥ row is multiplied by −1. An equality becomes a pair, and its dual is the ≥ half's less the ≤ half's."
        )
        return [
            Block("Standard form", self._maximise() + _subject(lines), remark),
            Block("In matrices", general, "Each variable is either at least 0 or free."),
        ]

    def lagrangian(self) -> list[Block]:
        compact = Compact(self.program)
        general = [Line([*parse("L = "), *compact.objective], "Benefit minus cost")]
        general += [
            Line(compact.runs(f"+ Σ_{{{g.over}}} {g.dual} ({compact.slack(g)})"), g.name) for g in compact.generals
        ]
        opening = linear(self._objective()) if self.whole else parse("…")
        lines = [Line([*parse("L = "), *opening], "Benefit minus cost", [Run(precise(self.kkt.objective))])]
        for c in self.constraints:
            dual, slack = self.kkt.dual[c], self.kkt.slack(c)
            working = [Run(f"+ {_value(dual)} × {_value(slack)}")]
            lines.append(Line([Run("+ "), *self._times_slack(c)], c.name, working, ref=c.ref))
        total = self.kkt.objective + sum(dual * self.kkt.slack(c) for c, dual in self.kkt.dual.items())
        holds = Residual(total - self.kkt.objective, self.kkt.gap.scale).holds
        lines.append(Line([*parse("L"), Run(f" = {precise(total)}")], "At the optimum, the objective", holds=holds))
        remark = "Each constraint adds its shadow price × its slack. " + self._fixed()
        return [
            Block("The Lagrangian", lines if self.whole or self.constraints else [], remark.strip()),
            Block("The Lagrangian in compact form", general),
        ]

    def conditions(self) -> list[Block]:
        kkt, program = self.kkt, self.program
        general = ("∂L/∂x = 0", "slack ≥ 0, or 0 in an equality", "y ≥ 0 on an inequality", "y × slack = 0")
        summary = [
            Line(
                parse(text),
                f"{count(len(found), 'condition')}, largest residual {_residual(found)}",
                lead=title,
                holds=all(residual.holds for residual in found),
            )
            for text, (title, found) in zip(general, kkt.residuals.items(), strict=True)
        ]
        stationary = [
            Line(
                [*parse("∂L/∂"), *symbol(v, program), Run(" = "), *linear(self._gradient(v)), Run(" = 0")],
                v.name,
                self._gradient_values(v),
                holds=kkt.stationarity(v).holds,
                ref=v.ref,
            )
            for v in self.variables
        ]
        feasible, signed, complementary = [], [], []
        for c in self.constraints:
            line, dual = Line(written(c, program), c.name, ref=c.ref), precise(kkt.dual[c])
            feasible.append(line._replace(beside=[Run(with_numbers(c, self.solution))], holds=kkt.feasibility(c).holds))
            if c.sense != "=":
                sign, product = [*symbol(c, program), Run(" ≥ 0")], kkt.complementarity(c)
                signed.append(Line(sign, c.name, [Run(f"{dual} ≥ 0")], "", kkt.sign(c).holds, c.ref))
                working = [Run(f"{dual} × {_value(kkt.slack(c))} = {_shown(product)}")]
                complementary.append(
                    Line([*self._times_slack(c), Run(" = 0")], c.name, working, "", product.holds, c.ref)
                )
        return [
            Block("KKT conditions", summary, f"{self._fixed()} {self._concavity()}".strip()),
            Block("Stationarity", stationary, "No variable can gain by moving, once its constraints are paid for."),
            Block("Primal feasibility", feasible),
            Block("Dual feasibility", signed, "The dual of an equality may have either sign."),
            Block("Complementarity", complementary, "A constraint with slack has no price."),
        ]

    def dual(self) -> list[Block]:
        kkt, program = self.kkt, self.program
        lines = []
        for v in self.variables:
            left = linear([(-size, factor) for size, factor in self._gradient(v) if factor])
            lines.append(Line([*left, Run(f" = {precise(-v.cost)}")], v.name, self._valued(v), ref=v.ref))
        lines += self._signs([c for c in self.constraints if c.sense != "="], " ≥ 0")
        lines += self._signs([c for c in self.constraints if c.sense == "="], " free")
        if self.whole:
            objective = linear(self._dual_objective())
        else:
            objective = parse("L − x^{T} ∇L" if program.is_curved else "b^{T} y" + " + c_{0}" * bool(kkt.constant))
        lines = [Line(objective, "What the limits are worth", lead="minimise"), *_subject(lines)]
        terms: Sum = [(term, []) for term in kkt.dual_terms if abs(term) > 1e-9]
        working = [*linear(terms), Run(" = ")] if self.whole and len(terms) > 1 else []
        strong = [
            Line([Run(precise(kkt.objective))], "Benefit minus cost, per hour", lead="Primal"),
            Line([*working, Run(precise(sum(kkt.dual_terms)))], "At the shadow prices", lead="Dual"),
            Line([Run(_shown(kkt.gap))], "Dual minus primal", lead="Gap", holds=kkt.gap.holds),
        ]
        remark = "Each variable of the market gives one constraint, and is that constraint's dual."
        if program.is_curved:
            remark = "The problem is curved, so this is Wolfe's dual: it keeps the market's variables."
        return [
            Block("The dual problem", lines, f"{remark} {self._fixed()}".strip()),
            Block("Strong duality", strong, self._concavity()),
        ]

    def _remark(self) -> str:
        hours = self.cleared.case.hours
        scale = f"This is per hour: × {precise(hours)} h gives the objective under Results." if hours != 1 else ""
        if self.cleared.case.period_weights != 1:
            scale += " Costs include their period's weight, so a dual is that weight times its shadow price."
        kinds = dict.fromkeys(pair.first.ref.label for pair in self.program.eithers)
        pairs = (
            f"Either-or conditions on {listing(kinds, 3)} appear only where they change the answer." if kinds else ""
        )
        return " ".join(filter(None, [scale, self._fixed(), pairs]))

    def _fixed(self) -> str:
        held = [variable for variable in self.program.variables if variable.held]
        if not held:
            return ""
        kind = "on/off" if all(variable.family.integer for variable in held) else "discrete"
        names = listing(dict.fromkeys(variable.ref.id for variable in held), 4)
        return f"The {kind} decisions of {names} are fixed as the search left them; duals hold only for that choice."

    def _concavity(self) -> str:
        if any(row.products and self.kkt.dual[row] < 0 for row in self.program.rows):
            return (
                "With losses at a negative price L need not be concave, so this alone does not prove a global optimum."
            )
        return ""

    def _maximise(self) -> list[Line]:
        objective = linear(self._objective()) if self.whole else Compact(self.program).objective
        return [Line(objective, "Benefit minus cost", [Run(f"= {precise(self.kkt.objective)}")], "maximise")]

    def _objective(self) -> Sum:
        terms: Sum = []
        for v in sorted(self.kkt.variables, key=lambda v: v.family.term != "benefit"):
            terms += [(-v.cost, symbol(v, self.program)), (-v.curvature / 2, self._square(v))]
        return _present([*terms, (self.kkt.constant, [])])

    def _dual_objective(self) -> Sum:
        terms: Sum = []
        for c in self.kkt.constraints:
            dual = symbol(c, self.program)
            terms.append((c.relaxing * self.kkt.right_side(c), dual))
            terms += [(c.relaxing * p.coefficient, [*dual, THIN, *product_symbol(p, self.program)]) for p in c.products]
        terms += [(v.curvature / 2, self._square(v)) for v in self.kkt.variables]
        return _present([*terms, (self.kkt.constant, [])])

    def _square(self, variable: Variable) -> Formula:
        return [Run("("), *symbol(variable, self.program), Run(")"), Run("2", "sup")]

    def _left(self, c: Constraint, sign: int) -> Sum:
        current().check()
        terms = [(sign * size, symbol(v, self.program)) for v, size in c.terms if v not in self.kkt.constants]
        return _present(terms + [(sign * p.coefficient, product_symbol(p, self.program)) for p in c.products])

    def _times_slack(self, c: Constraint) -> Formula:
        left, right = self._left(c, -c.relaxing), _present([(c.relaxing * self.kkt.right_side(c), [])])
        slack = linear(right + left if c.sense == "<=" else left + right)
        return [*symbol(c, self.program), Run("\u2009("), *slack, Run(")")]

    def _gradient(self, v: Variable) -> Sum:
        terms: Sum = [(-v.cost, []), (-v.curvature, symbol(v, self.program))]
        return _present(terms + [(pull.coefficient, self._pull(pull)) for pull in self.kkt.pulls[v]])

    def _pull(self, pull: Pull) -> Formula:
        dual = symbol(pull.constraint, self.program)
        if not pull.times:
            return dual
        factor = symbol(pull.times, self.program)
        if pull.side:
            factor = [Run("max(0, " if pull.side > 0 else "min(0, "), *factor, Run(")")]
        return [*dual, THIN, *factor]

    def _gradient_values(self, v: Variable) -> Formula:
        def times(size: float, *values: float) -> tuple[float, Formula]:
            return size, [Run("×\u2009" * (precise(abs(size)) != "1") + " × ".join(map(_value, values)))]

        terms = [(-v.cost, []), times(-v.curvature, self.solution.value(v))]
        for pull in self.kkt.pulls[v]:
            terms.append(
                times(pull.coefficient, self.kkt.dual[pull.constraint], *[self.kkt.factor(pull)] * bool(pull.times))
            )
        return [*linear(_present(terms)), Run(f" = {_shown(self.kkt.stationarity(v))}")]

    def _valued(self, variable: Variable) -> Formula:
        return [*symbol(variable, self.program), Run(f" = {precise(self.solution.value(variable))}")]

    def _priced(self, c: Constraint) -> Formula:
        return [
            *symbol(c, self.program),
            Run(f" = {precise(self.kkt.dual[c])}" if self.solution.has_price(c) else ": any value"),
        ]

    def _signs(self, entries: Collection[Entry], ending: str) -> list[Line]:
        runs = [run for entry in entries for run in (Run(", "), *symbol(entry, self.program))]
        return [Line([*runs[1:], Run(ending)])] if runs else []


FORMS: dict[str, Callable[[Sheets], list[Block]]] = {
    "compact": Sheets.compact,
    "problem": Sheets.problem,
    "standard": Sheets.standard,
    "lagrangian": Sheets.lagrangian,
    "kkt": Sheets.conditions,
    "dual": Sheets.dual,
}


def _subject(lines: list[Line]) -> list[Line]:
    return [line._replace(lead="subject to") for line in lines[:1]] + lines[1:]


def _present(terms: Sum) -> Sum:
    return [term for term in terms if term[0]]


def _value(value: float) -> str:
    text = precise(value) if abs(value) > 1e-7 else "0"
    return f"({text})" if text.startswith(MINUS) else text


def _shown(residual: Residual) -> str:
    return "0" if residual.holds else precise(residual.amount)


def _residual(found: list[Residual]) -> str:
    return number(max((abs(residual.amount) for residual in found), default=0.0), 9)
