"""The bilevel program step by step, each with rows from the MILP that was solved."""

from dash import html

from simlab.program.described import Constraint, Terms
from simlab.program.notation import Formula, Run, equation, linear, parse, symbol
from simlab.studies.strategy import words
from simlab.studies.strategy.bilevel import PRICED, STATIONARY, TIGHT
from simlab.studies.strategy.study import Strategy
from simlab.text import count, mw, number
from simlab.ui.context import Context
from simlab.ui.parts.widgets import Node, formula, note

MOST_ROWS, MOST_TERMS = 4, 12


def formulation(context: Context, study: Strategy) -> list[Node]:
    if not study.best:
        return [note(words.verdict(study), "warning"), note("The bilevel program is unbounded.", "muted")]
    if not study.milp:
        tried = (
            f"The market was cleared along {study.maker.id}'s whole range, more closely where profit bends or jumps."
        )
        return [note(words.method(study)), note(tried, "muted")]
    model, name = study.milp.model, study.maker.id
    program, market = model.program, model.market
    own = [v for t in market.periods for v in market.blocks[study.maker.ref, t]]
    balance = market.balance[market.node[model.unit.bus], 0]

    def written(terms: Terms) -> Formula:
        return linear([(a, symbol(v, program)) for v, a in terms[:MOST_TERMS]]) + [Run(" + …")] * (
            len(terms) > MOST_TERMS
        )

    def some(rows: list[Constraint]) -> list[Formula]:
        """The generator's own come first."""
        first = sorted(rows, key=lambda each: each.ref != study.maker.ref)[:MOST_ROWS]
        return [equation(each, program) for each in first]

    revenue = [*symbol(balance, program), Run(" ("), *written([(v, 1.0) for v in own if not v.period]), Run(")")]
    revenue += [Run(" + …")] * (program.periods > 1 or bool(market.reserve))
    cost = written([(v, v.cost) for v in own if v.cost])
    pair, binaries = next(each for each in model.pairs if each.limit is model.caps[0]), len(model.pairs)
    grown = f" It was too small, and was multiplied by 10 {count(study.enlarged, 'time')}." * bool(study.enlarged)
    steps: list[tuple[str, str, list[Formula]]] = [
        (
            f"{name} chooses a quantity",
            f"Q is from 0 to {mw(model.quantity.high)}. The market then decides both the price and the output.",
            [[Run("max  "), *revenue, Run(" − ("), *cost, Run(")")]],
        ),
        (
            "The market's constraints hold",
            f"It has {count(len(model.free), 'variable')} and {count(len(model.primal), 'row')}, besides bounds.",
            some([model.caps[0], balance]),
        ),
        (
            "The market is at its optimum",
            f"Stationarity, in {count(len(model.stationary), 'equation')}: duals account for each variable's cost.",
            [parse(STATIONARY.general), *some(model.stationary)],
        ),
        (
            "Binaries keep complementarity",
            f"Each of {count(binaries, 'inequality', 'inequalities')} has a slack s or a dual y, and never both.",
            [parse(f"{PRICED.general},   {TIGHT.general}"), *some([pair.priced, pair.tight])],
        ),
        (
            "Big-M comes from the case",
            f"Each S is the most slack that the bounds allow. M starts at twice the spread of prices.{grown} "
            f"The largest dual needed is {number(study.milp.largest_dual)}, so M does not bind.",
            [parse(f"M = {number(model.big_m)}")],
        ),
        (
            "Strong duality makes profit linear",
            f"Price × output is the dual objective without {name}'s own limits, less everyone else's net cost. "
            "Taking off its own cost leaves:",
            [[Run("max  "), *written(model.profit.terms)]],
        ),
        (
            "Solve, and confirm",
            f"One MILP of {count(len(program.variables), 'variable')}, {binaries} of them binary, and "
            f"{count(len(program.rows), 'row')} gives {mw(study.milp.offered_mw)} and "
            f"{context.money(study.milp.profit)}. Clearing with that offer gives {context.money(study.best.profit)}.",
            [],
        ),
    ]
    items = [
        html.Li([html.P([html.Strong(f"{title}. "), text]), *(html.Div(formula(runs)) for runs in formulas)])
        for title, text, formulas in steps
    ]
    return [html.Ol(items, className="price-maker-steps")]
