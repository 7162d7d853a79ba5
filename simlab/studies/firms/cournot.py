"""The Cournot equilibrium: outputs at which no firm gains by its best response, as `game.py` defines that."""

from dataclasses import replace

from simlab.case.fields import at
from simlab.case.model import Case, Position
from simlab.case.topology import networks
from simlab.errors import CaseError, SolveError
from simlab.market.clear import clear
from simlab.market.outcome import Cleared, Outcome
from simlab.program.described import VariableFamily, total
from simlab.program.optimum import optimise
from simlab.rules.firms import CHOSEN_OUTPUT
from simlab.rules.formulate import formulate
from simlab.studies.firms.game import Game
from simlab.studies.strategy.study import CAPACITY_GIVEN
from simlab.text import money

MOST_ROUNDS = 12
NO_SLOPE = "Cournot needs demand that responds to price{when}. Give a load a bid with a slope."
ASSUMED = "Each firm takes the differences between bus prices as given."
EXPOSED = VariableFamily(key="exposed", name="Unhedged output of {id}", symbol="Q", meaning="Output less contracts.")
Outputs = list[dict[str, float]]
"""By period and firm."""


def without_slope(case: Case) -> list[int]:
    """The periods in which no bid slopes."""
    bids = [bid for load in case.loads if load.in_service for bid in load.bids if bid.slope]
    return [t for t in range(case.periods) if not any(at(bid.mw, t) for bid in bids)]


def check_playable(case: Case) -> None:
    settings = case.settings
    if not any(owner.units for owner in case.owners.values()):
        raise CaseError("Cournot needs firms. Give some generators an owner.")
    if flat := without_slope(case):
        raise CaseError(NO_SLOPE.format(when=f", and in period {flat[0] + 1} none does" * (len(flat) < case.periods)))
    if case.candidates:
        raise CaseError(CAPACITY_GIVEN.format(study="Cournot"))
    obstacles = {
        "unit commitment: a firm's best response would have to choose which units are on": settings.commitment,
        "block orders: a firm could not choose its output freely": bool(case.block_orders),
        "ramp limits: a firm's choice in one period would bind it in the next": settings.ramps,
        "reserve: firms would choose two quantities at once": settings.uses("reserves"),
        "pay as bid: firms that choose quantities need one price": settings.pricing != "uniform",
    }
    for words, found in obstacles.items():
        if found:
            raise CaseError(f"Cournot cannot be combined with {words}. Remove that rule.")
    trading = [part.bus for part in case.devices if part.in_service]
    for t in range(case.periods) if settings.network == "nodal" and settings.losses != "formula" else ():
        if len({networks(case, t)[bus] for bus in set(trading)}) > 1:
            raise CaseError("Cournot needs one market, and this network is in separate parts. Join them with a line.")


def cournot(case: Case) -> Outcome:
    """The market cleared with each firm held to its equilibrium output. It is infeasible if competition is."""
    check_playable(case)
    case = replace(case, positions=(), stages=())
    if not isinstance(cleared := clear(case), Cleared):
        return cleared
    games = [Game(cleared, t) for t in range(case.periods)]
    for attempt in range(MOST_ROUNDS):
        outputs = [game.settle() for game in games]
        # Price differences, storage and carbon answer the firms in turn, so if those moved, all are found together.
        together = _with_markups(case, games, outputs) if attempt else outputs
        if not isinstance(found := clear(_held(case, together)), Cleared):
            continue
        cleared, games = found, [Game(found, t) for t in range(case.periods)]
        if not (complaint := _complaint(games)):
            cleared.message = "A Cournot equilibrium: no firm gains by changing its output."
            cleared.message += f" {ASSUMED}" * bool(cleared.market.lines)
            return cleared
    complaint = _complaint(games) or "the network cannot carry what the firms choose"
    raise SolveError(f"No Cournot equilibrium was found: at the last outputs tried, {complaint}. There may be none.")


def _held(case: Case, outputs: Outputs) -> Case:
    series = {name: tuple(round(each[name], 9) for each in outputs) for name in outputs[0]}
    held = (Position(id=name, mw=mw if case.periods > 1 else mw[0], exact=True) for name, mw in series.items())
    return replace(case, positions=tuple(held))


def _with_markups(case: Case, games: list[Game], outputs: Outputs) -> Outputs:
    """The market clears as if each firm's costs rose by the slope it feels times its unhedged output."""
    market, exposed = formulate(case), []
    for t, game in enumerate(games):
        for name, firm in game.firms.items():
            owner, hedged_mw = case.owners[name], firm.hedged_mw(game.shift(sum(outputs[t].values())))
            variable = market.program.variable(EXPOSED, owner.ref, t, curvature=game.felt_slope(name, outputs[t]))
            made = total(block for unit in owner.units for block in market.blocks[unit.ref, t])
            market.program.constrain(CHOSEN_OUTPUT, owner.ref, t, [*made, (variable, -1.0)], "=", hedged_mw)
            exposed.append((variable, hedged_mw))
    found: Outputs = [{} for _ in games]
    if (optimum := optimise(market.program)) is None:
        return outputs
    for variable, hedged_mw in exposed:
        found[variable.period][variable.ref.id] = max(float(optimum.point.x[variable.index]) + hedged_mw, 0.0)
    return found


def _complaint(games: list[Game]) -> str:
    """Who would rather do otherwise, if anyone."""
    for game in games:
        case, when = game.cleared.case, f" in period {game.period + 1}" * (len(games) > 1)
        for name, firm in game.firms.items():
            if game.is_pivotal(name, game.rivals_mw(name)):
                problem = f"{name} is pivotal{when}: fixed load cannot be met without it, so it can name any price"
                raise CaseError(f"{problem}. Set a price cap, or let that load bid.")
            if (gain := game.gain(name)) > 1e-3 + 1e-5 * firm.most_mw:
                return f"{name} would gain {money(gain, case.currency)} an hour by changing its output{when}"
    return ""
