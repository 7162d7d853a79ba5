"""The results that a sweep can follow."""

from typing import NamedTuple

from simlab.case.model import Case, Ref
from simlab.case.values import shown, suggestion
from simlab.editing.address import component, owner_named
from simlab.errors import CaseError
from simlab.market.outcome import Cleared
from simlab.rules.results import QUANTITIES

NUMBERS = {kind: {key: each for key, each in own.items() if each.unit} for kind, own in QUANTITIES.items()}


class Output(NamedTuple):
    kind: str
    id: str
    field: str

    @property
    def unit(self) -> str:
        return NUMBERS[self.kind][self.field].unit

    @property
    def name(self) -> str:
        label = "Welfare" if self == WELFARE else NUMBERS[self.kind][self.field].label
        return f"{label} {'at' if self.kind == 'bus' else 'of'} {Ref(self.kind, self.id).label}" if self.id else label

    def read(self, cleared: Cleared, period: int) -> float | None:
        """Prices and MW are the period's; money and totals are the whole horizon's."""
        return QUANTITIES[self.kind][self.field].value(cleared.all[self.kind][self.id], period)


WELFARE = Output("market", "", "objective")


def outputs_of(case: Case) -> list[Output]:
    owners = [("market", ""), *case.components, *(owner.ref for owner in case.owners.values())]
    return [
        Output(kind, name, field)
        for kind, name in owners
        for field, quantity in NUMBERS[kind].items()
        if case.settings.uses(quantity.rule) and not quantity.detail
    ]


def usual_outputs(case: Case, ref: Ref) -> list[Output]:
    """What best shows the effect of changing this component."""
    if ref.kind == "line":
        return [WELFARE, Output(*ref, "rent")]
    if ref.kind == "bus":
        return [Output(*ref, "reserve_price")]
    if ref.kind == "contract":
        return [Output(*ref, "payoff")]
    if ref.kind == "position":
        return [Output("owner", ref.id, "profit")]
    if ref not in case.components:
        return [WELFARE]
    price = Output("bus", case.components[ref].bus, "price")
    return [price] if ref.kind == "load" else [price, Output(*ref, "profit")]


def check_output(case: Case, output: Output) -> Output:
    for word, known in ((output.kind, NUMBERS), (output.field, NUMBERS.get(output.kind, {}))):
        if word not in known:
            raise CaseError(f"There is no result {shown(word)} to sweep. {suggestion(word, known)}")
    if output.kind == "owner":
        owner_named(case, output.id)
    elif output.kind != "market":
        component(case, Ref(output.kind, output.id))
    return output
