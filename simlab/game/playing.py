"""What a student does. Everything here but joining takes the player's token."""

import time
from collections import Counter
from itertools import count
from typing import Any

from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from simlab.case.fields import at, largest
from simlab.case.model import Case, Generator, Ref
from simlab.errors import CaseError
from simlab.game import rooms
from simlab.game.best_offer import trial
from simlab.game.database import reading, writing
from simlab.game.offers import Offer, capped, checked, cost_steps, least_mw, most_steps
from simlab.game.plan import Plan, cap_in, market_of, seat_in
from simlab.game.results import RANKING_RULE, others_of, peak_period
from simlab.game.rooms import Game, Player
from simlab.game.schema import offers, players
from simlab.game.standings import standings
from simlab.game.words import sales_words, why_words
from simlab.studies.strategy.maker import Maker
from simlab.text import money, mw

MOST_PLAYERS = 200
MOST_EVER_JOINED = 1_000
NO_SUCH_CODE = "No game has that code. Check it against the projector."

_OF_SEAT = [offers.c[name] == bindparam(name) for name in ("game", "copy", "seat")]
_LATEST_OFFER = select(offers).where(*_OF_SEAT).order_by(offers.c.serial.desc()).limit(1)
_WITHDRAW = delete(offers).where(*_OF_SEAT, offers.c.serial == bindparam("serial"))
_OFFER = insert(offers)
_TEAM = [players.c[name] == bindparam(f"of_{name}") for name in ("game", "copy", "seat")]
_MATES = [*_TEAM, players.c.number != bindparam("of_number"), ~players.c.removed]
_TEAM_MATES = select(players.c.nickname).where(*_MATES)
_TELL_TEAM = update(players).where(*_MATES).values(version=players.c.version + 1)


class TooLate(CaseError):
    """The offer was not counted."""


def join(code: str, nickname: str, token: str) -> None:
    """The phone makes its own token, so asking again after a lost answer takes no second seat."""
    with writing() as db:
        letters = "".join(filter(str.isalnum, code.upper()))
        game = rooms.find(db, "code", letters, lock=True, missing=NO_SUCH_CODE)
        if known := rooms.player_with(db, token):
            if known.game != game.id or known.removed:
                raise CaseError("This page's key has been used. Reload it.")
            return
        present = rooms.roster(db, game)
        joined = db.execute(select(func.count()).select_from(players).where(players.c.game == game.id)).scalar_one()
        if game.locked or game.state == "ended" or game.alone and present:
            raise CaseError("This game takes no more players. Ask the lecturer to unlock it.")
        if len(present) >= MOST_PLAYERS or joined >= MOST_EVER_JOINED:
            raise CaseError(f"This game is full, at {MOST_PLAYERS} players. Share a neighbour's phone.")
        copy, seat = _free_seat(rooms.plan_of(db, game), present)
        who = {"token_hash": rooms.hashed(token), "nickname": rooms.checked_nickname(nickname, present)}
        place = {"game": game.id, "number": joined + 1, "copy": copy, "seat": seat}
        db.execute(_TELL_TEAM, {f"of_{name}": value for name, value in place.items()})
        db.execute(insert(players).values(**who, **place, removed=False, version=0))


def _free_seat(plan: Plan, present: list[Player]) -> tuple[int, str]:
    names, taken = [ref.id for ref in plan.seats], Counter((each.copy, each.seat) for each in present)
    if plan.seating == "teams":
        return 0, min(names, key=lambda name: taken[0, name])
    return next((copy, name) for copy in count() for name in names if not taken[copy, name])


def take_seat(token: str, seat: str) -> None:
    """Only someone playing alone may choose."""
    with writing() as db:
        game, player = rooms.seated(db, token, lock=True)
        if not game.alone or game.serial or seat not in [ref.id for ref in rooms.plan_of(db, game).seats]:
            raise CaseError("That seat cannot be taken now.")
        db.execute(update(players).where(players.c.token_hash == player.token_hash).values(seat=seat))
        rooms.change(db, game)


def submit(token: str, serial: int, offer: Offer) -> None:
    """If this returns, the offer is stored and will count unless the seat sends another."""
    with writing() as db:
        game, player = rooms.seated(db, token, lock=True)
        plan, market, seat = _setting(db, game, player)
        place = {"game": game.id, "copy": player.copy, "seat": player.seat}
        if serial != game.serial or rooms.clock(game)["state"] not in ("open", "paused"):
            # A phone that heard no answer sends again, and must not be told that an offer which counted did not.
            stored = db.scalar(select(offers.c.offer).where(*_OF_SEAT, offers.c.serial == serial), place)
            if stored == {name: list(map(list, steps)) for name, steps in capped(offer, plan.offer_cap).items()}:
                return
            raise TooLate("The round had closed, so this offer was not counted.")
        offer = checked(offer, market, seat, cap_in(plan, market))
        db.execute(_WITHDRAW, place | {"serial": serial})
        db.execute(
            _OFFER, place | {"serial": serial, "player": player.number, "offer": offer, "received_at": time.time()}
        )
        if plan.seating == "teams":
            db.execute(_TELL_TEAM, _team_of(player))


def _setting(db: Connection, game: Game, player: Player) -> tuple[Plan, Case, Maker]:
    plan = rooms.plan_of(db, game)
    market = market_of(plan, rooms.round_of(db, game, game.serial)[1])
    return plan, market, seat_in(plan.market, Ref(plan.seats[0].kind, player.seat), market)


def try_offer(token: str, offer: Offer) -> dict[str, Any]:
    """This round's market, with the others offering as they did in the last."""
    with reading() as db:
        game, player = rooms.seated(db, token)
        plan, market, seat = _setting(db, game, player)
        published = rooms.published_offers(db, game, player.copy)
    cap = cap_in(plan, market)
    found = trial(market, seat, others_of(published, player.seat, cap), checked(offer, market, seat, cap))
    if found is None:
        raise CaseError("The market would not clear with this offer. Offer more.")
    sales = sales_words(found.settled, seat)
    basis = "as they did last round" if published else "at cost"
    return {
        "profit": money(found.profit, market.currency, trim=True),
        "words": f"If the others offer {basis}, you sell {sales}.",
        "why": why_words(found.settled.cleared, seat.units[0].bus, peak_period(market)),
    }


def state(token: str, known: str = "") -> dict[str, Any]:
    """What a phone shows. If that is still the version `known`, only the clock."""
    with reading() as db:
        game, player = rooms.seated(db, token)
        if (version := f"{game.version}.{player.version}") == known:
            return rooms.clock(game)
        plan, market, seat = _setting(db, game, player)
        cap = cap_in(plan, market)
        last = db.execute(_LATEST_OFFER, {"game": game.id, "copy": player.copy, "seat": player.seat}).first()
        return rooms.headline(db, game) | {
            "version": version,
            "nickname": player.nickname,
            "seat": player.seat,
            "seats": [ref.id for ref in plan.seats],
            "copy": player.copy,
            "team": list(db.scalars(_TEAM_MATES, _team_of(player))),
            "cap": cap,
            "periods": market.periods,
            "plants": [_plant(market, unit) for unit in seat.units],
            "contracts": _contracts(market, seat),
            "offer": last.offer if last else None,
            "submitted": bool(last and last.serial == game.serial),
            "last": _last_round(db, game, player),
        }


def _team_of(player: Player) -> dict[str, Any]:
    return {f"of_{name}": getattr(player, name) for name in ("game", "copy", "seat", "number")}


def _plant(market: Case, unit: Generator) -> dict[str, Any]:
    now, currency = market.components[unit.ref], market.currency
    steps, periods = cost_steps(unit), range(market.periods)
    size, available = sum(step.mw for step in steps), max(now.capacity_mw(t) for t in periods) * now.in_service
    carbon = market.settings.carbon_price * unit.emissions_t_per_mwh
    notes = [
        f"At {unit.bus}." * (len(market.buses) > 1),
        (f"Only {mw(available)} is available, so every step shrinks in proportion." if available else "Out this round.")
        * (available < size - 1e-3),
        f"The market adds {money(carbon, currency, trim=True)} of carbon to each price, and you pay it." * bool(carbon),
        f"Must offer {mw(least_mw(market, unit))}." * bool(least_mw(market, unit)),
        f"When on, it makes at least {mw(largest(unit.min_mw))}." * bool(unit.min_mw and market.settings.commitment),
        f"Each start costs {money(unit.startup_cost, currency, trim=True)}."
        * bool(unit.startup_cost and market.settings.commitment),
        f"Each hour on costs {money(unit.fixed_cost_per_h, currency, trim=True)}." * bool(unit.fixed_cost_per_h),
        "Its true cost varies; these steps are averages."
        * any(block.slope or isinstance(block.price, tuple) for block in unit.offers),
    ]
    return {"name": unit.id, "costs": steps, "most_steps": most_steps(unit), "notes": " ".join(filter(None, notes))}


def _contracts(market: Case, seat: Maker) -> list[str]:
    said = []
    for contract, sign in seat.contracts(market):
        strike = money(at(contract.strike, 0), market.currency, trim=True)
        terms = {
            "cfd": f"forward at {strike}. You {'get' if sign > 0 else 'pay'} what the price ends above that, "
            f"and {'pay' if sign > 0 else 'get'} what it ends below",
            "call": f"of call options at {strike}",
            "ftr": f"of rights from {contract.from_bus} to {contract.to_bus}",
        }[contract.kind]
        if size := largest(contract.mw):
            said.append(f"You have {'bought' if sign > 0 else 'sold'} {mw(size)} {terms}.")
    return said


def _last_round(db: Connection, game: Game, player: Player) -> dict[str, Any] | None:
    serials = rooms.published_serials(db, game)
    if not serials or (result := rooms.result_of(db, game, serials[-1], player.copy)) is None:
        return None
    own, ranked = result.seats[player.seat], standings(db, game)
    place = next((each for each in ranked if each.player == player.number), None)
    return result.model_dump(include={"message", "actual", "competitive", "offered", "costs"}) | {
        "serial": serials[-1],
        "number": rooms.round_of(db, game, serials[-1])[0],
        "own": own.model_dump() if player.number in own.players else None,
        "standing": place and place._asdict() | {"of": len(ranked), "rule": RANKING_RULE},
    }
