"""All of a game's offers and results, as a workbook."""

from datetime import UTC, datetime
from typing import Any

from sqlalchemy import select

from simlab.files.xlsx import Page, write_pages
from simlab.game import rooms
from simlab.game.database import reading
from simlab.game.offers import cost_steps
from simlab.game.plan import Plan, forecast, market_of, seat_in
from simlab.game.results import RANKING_RULE, SeatResult
from simlab.game.schema import offers, players
from simlab.game.standings import Played, markup, played, standings

SOURCES = {"offered": "Submitted", "repeated": "Repeated", "cost": "At cost", "bot": "Bot"}


def workbook(secret: str) -> bytes:
    """A round that was run again is there too, marked as not counting. One that is still open is not."""
    with reading() as db:
        game = rooms.hosted(db, secret)
        plan, counted = rooms.plan_of(db, game), rooms.published_serials(db, game)
        runs = [played(db, game, serial) for serial in range(1, rooms.last_revealed(game) + 1)]
        names = {row.number: row.nickname for row in db.execute(select(players).where(players.c.game == game.id))}
        sent = {(o.serial, o.copy, o.seat): o for o in db.execute(select(offers).where(offers.c.game == game.id))}
        ranked = standings(db, game)
    money, start = plan.market.currency, ["Round", "Counts", "Market"]
    ranking: list[list[Any]] = [["Rank", "Player", "Market", "Seat", "Score", f"Profit ({money})", "Rounds"]]
    ranking += [[s.rank, s.nickname, s.copy + 1, s.seat, s.score, _round(s.profit), s.rounds] for s in ranked]
    figures = [f"Price ({money}/MWh)", "Competitive price", "Markup (%)", f"Welfare ({money})", "Competitive welfare"]
    markets: list[list[Any]] = [[*start, *figures, "Shed (MWh)", "Conditions"]]
    earned = ["Sold (MWh)", f"Price ({money}/MWh)", f"Profit ({money})", "Of which contracts", "Best profit", "Score"]
    seats: list[list[Any]] = [[*start, "Seat", "Players", *earned]]
    offered: list[list[Any]] = [
        [*start, "Seat", "Plant", "Step", "MW", f"Price ({money}/MWh)", "Source", "By", "At (UTC)"]
    ]
    for run in runs:
        for copy, result in run.results.items():
            where = [run.number, run.serial in counted, copy + 1]
            markets.append([*where, *_figures(run, copy), result.message or "; ".join(forecast(plan, run.changes))])
            for name, seat in result.seats.items():
                amounts = seat.sold_mwh, seat.price, seat.profit, seat.from_contracts, seat.best_profit, seat.score
                who = ", ".join(names[number] for number in seat.players) or "Bot"
                seats.append([*where, name, who, *(None if result.message else _round(each) for each in amounts)])
                by = sent.get((run.serial, copy, name)) if seat.source == "offered" else None
                stamp = [names[by.player], f"{datetime.fromtimestamp(by.received_at, UTC):%F %T}"] if by else []
                offered += [
                    [*where, name, *step, SOURCES[seat.source], *stamp] for step in _steps(plan, run, name, seat)
                ]
    pages = {"Ranking": ranking, "Markets": markets, "Seats": seats, "Offers": offered}
    return write_pages([Page(name, rows) for name, rows in (pages | {"Rule": [["Ranking"], [RANKING_RULE]]}).items()])


def _figures(run: Played, copy: int) -> list[float | None]:
    actual, fair = run.results[copy].actual, run.results[copy].competitive
    share = markup(actual, fair)
    found = [actual and actual.price, fair and fair.price, share and 100 * share]
    return list(map(_round, [*found, actual and actual.welfare, fair and fair.welfare, actual and actual.shed_mwh]))


def _steps(plan: Plan, run: Played, name: str, seat: SeatResult) -> list[list[Any]]:
    market, ref = market_of(plan, run.changes), next(ref for ref in plan.seats if ref.id == name)
    rows = []
    for unit in seat_in(plan.market, ref).units:
        steps = seat.offer.get(unit.id, cost_steps(market.components[unit.ref]))
        rows += [[unit.id, n, *step] for n, step in enumerate(steps, 1)] or [[unit.id, 1, 0.0, None]]
    return rows


def _round(value: Any) -> float | None:
    return None if value is None else round(value, 2) + 0.0
