"""The results that a sweep can follow."""

from typing import NamedTuple

from simlab.case.model import PLURAL, Case, Ref
from simlab.case.values import shown, suggestion
from simlab.editing.address import component
from simlab.errors import CaseError
from simlab.market.outcome import Cleared


class Measure(NamedTuple):
    name: str
    unit: str
    rule: str = ""


_PRICE, _RESERVE = Measure("Price", "$/MWh"), Measure("Reserve", "MW", "reserves")
MEASURES: dict[str, dict[str, Measure]] = {
    "market": {
        "objective": Measure("Welfare", "$"),
        "cost": Measure("Total cost", "$"),
        "load_payment": Measure("Paid by loads", "$"),
        "generator_revenue": Measure("Paid to generators", "$"),
        "grid_revenue": Measure("Grid rent", "$"),
        "uplift": Measure("Uplift", "$", "commitment"),
        "load_mwh": Measure("Energy served", "MWh"),
        "loss_mwh": Measure("Losses", "MWh"),
    },
    "bus": {"price": _PRICE, "reserve_price": Measure("Reserve price", "$/MWh", "reserves")},
    "generator": {
        "mw": Measure("Output", "MW"),
        "profit": Measure("Profit", "$"),
        "revenue": Measure("Revenue", "$"),
        "reserve_mw": _RESERVE,
    },
    "load": {
        "mw": Measure("Demand", "MW"),
        "surplus": Measure("Surplus", "$"),
        "payment": Measure("Payment", "$"),
        "reserve_mw": _RESERVE,
    },
    "line": {
        "mw": Measure("Flow", "MW"),
        "shadow_price": Measure("Shadow price", "$/MWh"),
        "rent": Measure("Rent", "$"),
        "loss_mw": Measure("Loss", "MW", "line_losses"),
    },
    "storage": {
        "mw": Measure("Output", "MW"),
        "energy_mwh": Measure("Level", "MWh"),
        "revenue": Measure("Revenue", "$"),
    },
}


class Output(NamedTuple):
    kind: str
    id: str
    field: str

    @property
    def unit(self) -> str:
        return MEASURES[self.kind][self.field].unit

    @property
    def name(self) -> str:
        name = MEASURES[self.kind][self.field].name
        return f"{name} {'at' if self.kind == 'bus' else 'of'} {Ref(self.kind, self.id).label}" if self.id else name

    def read(self, cleared: Cleared, period: int) -> float | None:
        """Prices and MW are the period's; money and totals are the whole horizon's."""
        owner: object = cleared if self.field in ("objective", "cost") else cleared.totals
        if self.kind != "market":
            owner = getattr(cleared, PLURAL[self.kind])[self.id]
        value = getattr(owner, self.field)
        found: float | None = value[period] if isinstance(value, list) else value
        return found


WELFARE = Output("market", "", "objective")


def outputs_of(case: Case) -> list[Output]:
    owners = [("market", ""), *case.components]
    return [
        Output(kind, name, field)
        for kind, name in owners
        for field, measure in MEASURES[kind].items()
        if case.settings.uses(measure.rule)
    ]


def usual_outputs(case: Case, ref: Ref) -> list[Output]:
    """What best shows the effect of changing this component."""
    if ref.kind == "line":
        return [WELFARE, Output(*ref, "rent")]
    if ref.kind == "bus":
        return [Output(*ref, "reserve_price")]
    if ref not in case.components:
        return [WELFARE]
    price = Output("bus", case.components[ref].bus, "price")
    return [price] if ref.kind == "load" else [price, Output(*ref, "profit" if ref.kind == "generator" else "revenue")]


def check_output(case: Case, output: Output) -> Output:
    for word, known in ((output.kind, MEASURES), (output.field, MEASURES.get(output.kind, {}))):
        if word not in known:
            raise CaseError(f"There is no result {shown(word)} to sweep. {suggestion(word, known)}")
    if output.kind != "market":
        component(case, Ref(output.kind, output.id))
    return output
