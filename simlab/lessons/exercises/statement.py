"""A problem in words, with all its data. The words for a field come from its description."""

from typing import Any, NamedTuple

from simlab.case.fields import Field, fields_of
from simlab.case.model import PLURAL, Case, Line, Settings, Storage
from simlab.lessons.exercises.inputs import matters
from simlab.lessons.exercises.problem import Solved, Subject, subject_of
from simlab.studies.difference.changes import changes
from simlab.text import count, listing, money, mw, number

CHOICES = {
    "nodal": "Each bus has its own price. AC lines share flow inversely to their reactances (DC power flow).",
    "zonal": "Each zone has one price, and buses with no zone share one. Only lines between zones limit trade. Any "
    "overload is then mended by the cheapest redispatch, paid at offer prices.",
    "copperplate": "All buses share one price, and the market ignores the lines. Any overload is then mended by the "
    "cheapest redispatch, paid at offer prices.",
    "segments": "Each line's loss curve is replaced by chords of equal width, up to its limit.",
    "exact": "Lines lose power, by the square of their flow.",
    "formula": "Losses follow the loss formula, in MW, and the lines play no part.",
    "receiving": "A line's loss falls on its receiving bus.",
    "split": "A line's loss falls equally on its two ends.",
    "joint": "Reserve is cleared together with energy. A unit's output and reserve share its capacity.",
    "sequential": "Reserve is auctioned first, with each risk at its maximum. Energy clears on the capacity left.",
    "pay_as_bid": "Each accepted offer is paid its own price.",
    "fixed": "Prices are found with each unit held on or off. Uplift cancels any unit's loss.",
    "convex_hull": "Prices are convex-hull prices. Uplift cancels any unit's loss.",
    "n-1": "Flows must stay within emergency limits if any one AC line fails.",
    "rejected": "No all-or-nothing block may be accepted at a loss.",
    "made_whole": "An all-or-nothing block may be accepted at a loss, and is then made whole.",
}
"""A sentence for each choice of a rule, but for `off` and `uniform`, which go without saying."""
NAMES = {
    "hvdc": "HVDC link, whose flow is chosen",
    "cfd": "contract for differences",
    "call": "call option",
    "ftr": "transmission right",
    "two_price": "two prices",
}
SELF_EVIDENT = (
    "Offers",
    "Bids",
    "Limit",
    "Reactance",
    "Maximum output",
    "Owner",
    "Zone",
    "Kind",
    "Quantity",
    "Reserve offers",
)
UNSTATED = ("id", "bus", "from", "to", "technology", "in_service")
TOTALS = {
    "load_payment": "the sum that loads pay",
    "generator_revenue": "the sum that generators get",
    "storage_revenue": "the sum that storage gets",
    "grid_revenue": "the sum that the grid keeps",
    "reserve_payment": "the sum paid for reserve",
    "capacity_payment": "the sum paid for capacity",
    "ftr_payment": "the sum owed to transmission rights",
    "loss_mwh": "the energy lost",
    "shed_mwh": "the energy shed",
    "shed_hours": "the time for which load is shed",
}
"""Totals whose labels are not nouns."""
PREPOSITIONS = {"bus": "at", "line": "on"}
STUDIED = {
    "top_price": "the cost of one more MW of demand at {}",
    "stage_price": "the price in the later market {}",
    "best_mw": "the most profitable quantity for {} to offer",
    "best_profit": "the most profit that {} can make by withholding",
    "break_even": "the running time at which {} cost the same per MW built",
}
MARKETS = {"": "", "cournot": " at the Cournot equilibrium among the owners", "later": " in the last later market"}


class Statement(NamedTuple):
    rules: str
    data: list[tuple[str, str]]
    """Each part of the market, and its numbers."""
    notes: str
    """What the less usual fields mean."""
    prompt: str

    @property
    def setting(self) -> str:
        """Everything but the prompt, as paragraphs."""
        lines = "\n".join(f"{part}: {data.removesuffix('.')}." for part, data in self.data)
        return "\n\n".join(filter(None, [self.rules, lines, self.notes]))

    @property
    def text(self) -> str:
        return f"{self.setting}\n\n{self.prompt}"


def statement_of(found: Solved) -> Statement:
    case = found.problem.case
    words = _Words(case)
    rules, data = words.rules(), [*words.parts(), *words.loss_formula(), *words.stages()]
    if edited := found.problem.edited:
        later = _Words(edited)
        rules_now, data_now = later.rules(), later.parts()
        data += [("Afterwards", " ".join(changes(case, edited)).removesuffix("."))]
        # A rule that is switched on, or a part that is added, brings data of its own.
        if edited.settings != case.settings or edited.components.keys() != case.components.keys():
            data += [("The rules afterwards", rules_now.removesuffix("."))] * (rules_now != rules)
            data += [(f"{part}, afterwards", numbers) for part, numbers in data_now if (part, numbers) not in data]
            words.notes += later.notes
    subject = subject_of(found.after, found.problem.ask)
    if subject.quantity and subject.key not in ("price", "mw"):
        words.note(subject.quantity.label, subject.quantity.meaning.replace("`", ""))
    return Statement(rules, data, " ".join(dict.fromkeys(words.notes)), _prompt(found, subject))


def figure_words(case: Case, subject: Subject) -> str:
    """Such as `the price at bus A in period 2`."""
    ref, quantity = subject.ref, subject.quantity
    when = f" in period {subject.period + 1}" if case.periods > 1 and (not quantity or quantity.by_period) else ""
    when = when * (ref.kind != "pair") + MARKETS[subject.market]
    if not quantity:
        whose = {"stage": f"“{ref.id}”", "pair": ref.id}.get(ref.kind, ref.label)
        return STUDIED[subject.key].format(whose) + when
    label = quantity.label.lower()
    if ref.kind == "market":
        return TOTALS.get(subject.key, f"the market's {label}") + when
    label = {"built_mw": "size built", "shed_mw": "unserved demand"}.get(subject.key, label)
    return f"the {label} {PREPOSITIONS.get(ref.kind, 'of')} {ref.label}{when}"


def _prompt(found: Solved, subject: Subject) -> str:
    problem = found.problem
    asked, unit = figure_words(problem.case, subject), found.answer.unit.replace("$", problem.case.currency)
    sentences = []
    if offer := problem.offer:
        when = f" in period {offer.period + 1}" * (problem.case.periods > 1)
        taken = ", and must be taken" * offer.force
        sentences.append(f"An offer of {mw(offer.amount)} at a price of 0 is added at bus {offer.bus}{when}{taken}.")
    in_unit = f", in {unit}" if unit else ""
    sentences.append(f"By how much does {asked} rise{in_unit}?" if problem.change else f"What is {asked}{in_unit}?")
    if subject.ref.kind == "line" and subject.key == "mw":
        sentences.append(f"Count it as positive from {problem.case.components[subject.ref].from_bus}.")
    return " ".join(sentences + ["A fall is negative."] * problem.change)


class _Words:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.notes: list[str] = []

    def note(self, label: str, meaning: str) -> None:
        """What a blank would mean is for forms alone."""
        meaning = meaning.partition("; blank")[0].removesuffix(".")
        if not meaning.startswith("Blank"):
            self.notes.append(f"{label}: {meaning[0].lower()}{meaning[1:]}.")

    def rules(self) -> str:
        case, settings = self.case, self.case.settings
        length = "1 hour" if case.hours == 1 else f"{number(settings.interval_minutes, 6)} minutes"
        goal = "the greatest benefit less cost" if any(load.bids for load in case.loads) else "the least cost"
        sentences = [f"A market clears {count(case.periods, 'period')} of {length} at {goal}."]
        if case.periods > 1:
            sentences.append("Numbers in brackets are by period.")
        if case.period_weights != 1:
            sentences.append(f"Each period counts {self._value(case.period_weights, '')} times.")
        for key, field in fields_of(Settings).items():
            value = getattr(settings, field.attribute)
            if key == "interval_minutes" or not case.uses(field.rule) or key == "network" and len(case.buses) == 1:
                continue
            if value == "nodal" and sum(line.kind == "ac" for line in case.lines) < 2:
                sentences.append("Each bus has its own price.")
            elif field.type == "choice":
                sentences += [] if value in ("off", "uniform") else [CHOICES[value]]
            elif field.type == "flag":
                sentences += [field.help] * value
            elif value is not None and (value != field.default or field.type == "integer"):
                sentences.append(f"{field.label}: {self._value(value, field.unit)}. {field.help}")
        if case.uses("reserves"):
            sentences.append("Each AC island holds reserve for its requirement, and for each of its risks in turn.")
        if settings.commitment:
            sentences.append("A unit begins off unless it has an initial output.")
        if settings.ramps:
            sentences.append("With no initial output, a unit's first period is free of its ramp limits.")
        if case.uses("line_losses") or any(line.phase_shift_deg for line in case.lines):
            sentences.append(f"The base power is {number(case.base_mva, 6)} MVA.")
        return " ".join(sentences)

    def parts(self) -> list[tuple[str, str]]:
        rows = []
        joined = {bus for line in self.case.lines for bus in (line.from_bus, line.to_bus)}
        if len(self.case.buses) > max(1, len(joined)):
            rows.append(("Buses", ", ".join(bus.id for bus in self.case.buses)))
        for plural in PLURAL.values():
            for part in getattr(self.case, plural):
                facts = self._facts(part) if getattr(part, "in_service", True) else ["out of service"]
                if facts or plural != "buses":
                    rows.append((part.ref.title, "; ".join([*self._place(part), *facts]) or "takes no part"))
        return rows

    def loss_formula(self) -> list[tuple[str, str]]:
        if not (formula := self.case.loss_formula) or not self.case.uses("loss_formula"):
            return []
        terms = [f"{number(value, 12)} × P({row}) × P({column})" for row, column, value in formula.b]
        terms += [f"{number(value, 12)} × P({name})" for name, value in formula.b0]
        return [("Loss formula", " + ".join([*terms, number(formula.b00, 12)]))]

    def stages(self) -> list[tuple[str, str]]:
        rows = []
        for stage in self.case.stages:
            facts = []
            for ref, key, value in stage.changes:
                part = self.case.components[ref]
                facts.append(f"{ref.label} now has {self._fact(fields_of(part.__class__)[key], value)}")
            rows.append((f"Later market “{stage.name}”", "; ".join(facts + self._facts(stage)) or "nothing changes"))
            self.notes.append("In a later market everything clears again, and each change is settled at the new price.")
        return rows

    def _place(self, part: Any) -> list[str]:
        if getattr(part, "from_bus", None):
            unlimited = isinstance(part, Line) and part.limit_mw is None
            return [f"from {part.from_bus} to {part.to_bus}", *["no limit"] * unlimited]
        return [f"at bus {part.bus}"] if getattr(part, "bus", None) and len(self.case.buses) > 1 else []

    def _facts(self, record: Any, stated: tuple[str, ...] = UNSTATED) -> list[str]:
        facts = []
        for key, field in fields_of(record.__class__).items():
            value = getattr(record, field.attribute)
            if key in stated or not matters(self.case, record, field):
                continue
            if value != field.default or field.always_written:
                facts.append(self._fact(field, value))
        if isinstance(record, Storage) and not record.cyclic:
            facts += ["starts empty"] * (not record.initial_mwh)
            facts += ["ends with at least its initial level"] * (record.final_mwh is None and record.initial_mwh > 0)
        return facts

    def _fact(self, field: Field, value: Any) -> str:
        if field.label not in SELF_EVIDENT:
            self.note(field.label, field.help)
        label = field.label if field.label.isupper() else field.label.lower()
        if field.type == "blocks":
            return f"{label} {listing(map(self._block, value), len(value)) or 'nothing'}"
        if field.type == "flag":
            return label if value else f"{label}: no"
        if field.key == "kind":
            return NAMES.get(value, value)
        if field.type == "choice":
            return f"{label}: {NAMES.get(value, value)}"
        return f"{label} {self._value(value, field.unit)}"

    def _block(self, block: Any) -> str:
        more = ", ".join(self._facts(block, ("mw", "price")))
        return f"{self._value(block.mw, 'MW')} at {self._value(block.price, '$/MWh')}" + f" ({more})" * bool(more)

    def _value(self, value: Any, unit: str) -> str:
        if value is None or isinstance(value, str):
            return value or "none"
        if isinstance(value, tuple):
            listed = "; ".join(number(each, 9) for each in value)
            return f"[{listed}] {unit.replace('$', self.case.currency)}".strip()
        if unit.startswith("$"):
            amount = money(value, self.case.currency, 9).rstrip("0").removesuffix(".")
            return amount + unit[1:]
        return f"{number(value, 9)} {unit}".strip()
