"""The sheets of a case's workbook and their columns, from the field descriptions."""

from dataclasses import replace
from typing import NamedTuple

from simlab.case.fields import Field, fields_of
from simlab.case.model import KINDS, PLURAL, Case, Settings, Stage


class Blocks(NamedTuple):
    kind: str
    key: str

    @property
    def columns(self) -> dict[str, Field]:
        owner = f"Whose block it is, from the {PARTS[self.kind]} sheet."
        fields = fields_of(fields_of(KINDS[self.kind])[self.key].block)
        return {
            "name": Field(type="name", label=self.kind.capitalize(), help=owner, required=True),
            **{key: replace(field, required=key in ("mw", "price")) for key, field in fields.items()},
        }


PARTS = {kind: plural.capitalize() for kind, plural in PLURAL.items()}
BLOCKS = {
    "Offers": Blocks("generator", "offers"),
    "Bids": Blocks("load", "bids"),
    "Generator reserve": Blocks("generator", "reserve_offers"),
    "Load reserve": Blocks("load", "reserve_offers"),
    "Down reserve": Blocks("generator", "down_reserve_offers"),
    "Reserve bids": Blocks("bus", "reserve_bids"),
}
SETTINGS = fields_of(Case) | fields_of(Settings)
SETTING_COLUMNS = {
    "setting": Field(type="name", label="Setting", help="Leave a row out to keep its default.", required=True),
    "value": Field(type="number", label="Value", help="Blank for the default."),
}
FORMULA_COLUMNS = {
    "term": Field(
        type="choice", label="Term", help="Loss = P'BP + B0'P + B00.", choices=("B", "B0", "B00"), required=True
    ),
    "generator": Field(type="name", label="Generator", help="For B and B0."),
    "with": Field(type="name", label="With", help="For B, the second generator."),
    "value": Field(type="number", label="Value", help="The coefficient.", required=True),
}
STAGE_COLUMNS = {
    "stage": Field(type="integer", label="Stage", help="1 for the first later market.", low=1, required=True),
    "title": Field(type="text", label="Stage name", help="Needed only once in a stage."),
    "kind": Field(type="choice", label="Kind", help="The kind of component that changes.", choices=tuple(KINDS)),
    "name": Field(type="name", label="Name", help="The component that changes."),
    "field": Field(type="name", label="Field", help="A heading of its sheet, or a block's: Offers 1 Price."),
    "value": Field(type="number", label="Value", help="The new value. Blocks given here replace the whole list."),
    **fields_of(Stage),
}
SHEETS = ("Settings", *PARTS.values(), *BLOCKS, "Profiles", "Loss formula", "Stages")


def part_columns(kind: str) -> dict[str, Field]:
    return {key: field for key, field in fields_of(KINDS[kind]).items() if field.type != "blocks"}
