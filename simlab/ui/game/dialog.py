"""Class game: which market to play on, and how."""

from typing import Any

from simlab.errors import CaseError
from simlab.game.plan import MOST_CASE_CHARACTERS, Plan, check_market, usual_cap, usual_rounds
from simlab.game.ready import ready_games
from simlab.text import count, listing
from simlab.ui.context import Context
from simlab.ui.game.choices import round_choices
from simlab.ui.game.routes import SWITCHED_OFF, are_on
from simlab.ui.parts.widgets import Node, Widget, note


def game_dialog(context: Context) -> Node:
    if not are_on():
        return note(SWITCHED_OFF)
    ready = [_described(plan, plan.title, plan.market.description) for plan in ready_games().values()]
    return Widget("GameSetup", games=[_own(context), *ready])


def _own(context: Context) -> dict[str, Any]:
    case, title = context.case, "The open market"
    try:
        check_market(case)
        if len(context.view.case) > MOST_CASE_CHARACTERS:
            raise CaseError("This market's file is too large for a game. Take fewer parts or periods.")
    except CaseError as error:
        return {"title": title, "about": str(error)}
    plan = Plan(case=context.view.case, rounds=tuple(usual_rounds(case)), offer_cap=min(usual_cap(case), 1e9))
    seats = f"{count(len(plan.seats), 'seat')}: {listing((ref.id for ref in plan.seats), 5)}."
    return _described(plan, title, f"{case.name or 'Untitled market'}, with its offers as the true costs. {seats}")


def _described(plan: Plan, title: str, about: str) -> dict[str, Any]:
    return {"title": title, "about": about, "plan": plan.model_dump(mode="json"), "choices": round_choices(plan.market)}
