"""Plain JSON data to a validated case."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from simlab.case.checks import BLOCK_LISTS, check_case, check_counts
from simlab.case.fields import Field, fields_of
from simlab.case.limits import MAX_BLOCKS
from simlab.case.model import FORMAT, KINDS, PLURAL, VERSION, Case, Change, LossFormula, Ref, Settings, Stage
from simlab.case.values import read_list, read_object, read_record, read_value, shown, suggestion
from simlab.errors import CaseError

_TOP = ("$schema", "format", "version", *fields_of(Case), "settings", *PLURAL.values(), "loss_formula", "stages")


def case_from_dict(data: Any) -> Case:
    _check_header(data)
    read_object(data, _TOP, "The case")
    periods = read_value(fields_of(Case)["periods"], data.get("periods"), 1, "The case")
    top = {key: read_value(field, data.get(key), periods, "The case") for key, field in fields_of(Case).items()}
    lists = {kind: read_list(data.get(plural), f"The case, {plural}") for kind, plural in PLURAL.items()}
    stages = read_list(data.get("stages"), "The case, stages")
    components = sum(map(len, lists.values()))
    # Counted before they are read, so that a huge case is refused at once.
    check_counts(components, 0, 1, len(stages))
    check_counts(
        components, sum(map(_blocks_in, lists["generator"] + lists["load"] + lists["bus"])), top["periods"], len(stages)
    )
    for kind, items in lists.items():
        top[PLURAL[kind]] = tuple(read_component(kind, raw, top["periods"], n) for n, raw in enumerate(items, 1))
    settings = {} if data.get("settings") is None else data["settings"]
    case = Case(settings=read_record(Settings, settings, 1, "Settings"), **top)
    if data.get("loss_formula") is not None:
        case = replace(case, loss_formula=read_loss_formula(case, data["loss_formula"]))
    if stages:
        case = replace(case, stages=tuple(_read_stage(case, raw, n) for n, raw in enumerate(stages, 1)))
    return check_case(case)


def _blocks_in(raw: Any) -> int:
    """A list that is too long by itself is left to be refused by name."""
    lists = map(raw.get, BLOCK_LISTS) if isinstance(raw, Mapping) else ()
    return sum(len(blocks) for blocks in lists if isinstance(blocks, list | tuple) and len(blocks) <= MAX_BLOCKS)


def read_component(kind: str, raw: Any, periods: int, position: int = 1) -> Any:
    name = raw.get("id") if isinstance(raw, Mapping) else None
    named = isinstance(name, str) and name.strip() and name.isprintable()
    where = f'{kind.capitalize()} "{str(name)[:60]}"' if named else f"{kind.capitalize()} number {position}"
    return read_record(KINDS[kind], raw, periods, where)


def _check_header(data: Any) -> None:
    if not isinstance(data, Mapping) or data.get("format") != FORMAT:
        raise CaseError(f'This is not a SimLab case. A case file starts {{"format": "{FORMAT}", "version": {VERSION}.')
    version: Any = data.get("version")
    if type(version) not in (int, float) or not version >= 1 or version < VERSION + 1 and version != int(version):
        raise CaseError(f"must be a whole number such as {VERSION}, not {shown(version)}.", "The case, version")
    if version > VERSION:
        raise CaseError(
            f"This case is in format version {shown(version)}, and this SimLab reads up to version {VERSION}. "
            "Update SimLab to open it."
        )


def read_loss_formula(case: Case, raw: Any) -> LossFormula:
    raw = read_object(raw, ("b", "b0", "b00"), "The loss formula")
    names = {generator.id: None for generator in case.generators}

    def by_generator(table: Any, where: str) -> Mapping[str, Any]:
        for name in table if isinstance(table, Mapping) else ():
            if name not in names:
                raise CaseError(f"there is no generator {shown(name)}. {suggestion(name, names)}", where)
        return read_object({} if table is None else table, names, where)

    def coefficient(value: Any, key: str) -> float:
        return read_value(Field(type="number", label="", help="", key=key, default=0.0), value, 1, "The loss formula")

    b = tuple(
        (row, column, coefficient(value, f"b of {row} and {column}"))
        for row, columns in by_generator(raw.get("b"), "The loss formula, b").items()
        for column, value in by_generator(columns, f"The loss formula, b of {row}").items()
    )
    b0 = by_generator(raw.get("b0"), "The loss formula, b0")
    linear = tuple((name, coefficient(value, f"b0 of {name}")) for name, value in b0.items())
    return LossFormula(b=b, b0=linear, b00=coefficient(raw.get("b00"), "b00"))


def _read_stage(case: Case, raw: Any, position: int) -> Stage:
    raw = read_object(raw, ("name", "changes", *fields_of(Stage)), f"Stage {position}")
    name = read_value(fields_of(Case)["name"], raw.get("name"), 1, f"Stage {position}") or f"Stage {position}"
    table = {} if raw.get("changes") is None else raw["changes"]
    changes = []
    for target, values in read_object(table, table, f'Stage "{name}", changes').items():
        where = f'Stage "{name}", {shown(target)}'
        ref = _changed_component(case, target, read_object(values, values, where), where)
        fields = {key: field for key, field in fields_of(KINDS[ref.kind]).items() if key != "id"}
        for key, value in read_object(values, fields, where).items():
            changes.append(Change(ref, key, read_value(fields[key], value, case.periods, where)))
    own = {key: read_value(field, raw.get(key), 1, f'Stage "{name}"') for key, field in fields_of(Stage).items()}
    return Stage(name=name, changes=tuple(changes), **own)


def _changed_component(case: Case, target: str, values: Mapping[str, Any], where: str) -> Ref:
    """Ids are unique only within a kind, so the fields decide between kinds, or else `kind:id` does."""
    found = [ref for kind in KINDS if (ref := Ref(kind, target)) in case.components]
    kind, _, name = str(target).partition(":")
    if not found and Ref(kind, name) in case.components:
        return Ref(kind, name)
    if not found:
        raise CaseError(f"nothing has that name. {suggestion(target, (ref.id for ref in case.components))}", where)
    fitting = [ref for ref in found if values.keys() <= fields_of(KINDS[ref.kind]).keys()] or found[:1]
    if len(fitting) > 1 and values:
        raise CaseError(f'several components have that name. Write "{fitting[-1].kind}:{target}".', where)
    return fitting[0]
