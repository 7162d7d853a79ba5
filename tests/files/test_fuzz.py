"""Small valid inputs, damaged at random: the outcome is a market that clears or is infeasible, or a message."""

import io
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest

from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.errors import CaseError
from simlab.files.casefile import read_json, write_json
from simlab.files.formats import read_file
from simlab.files.workbook_write import write_workbook
from simlab.market.clear import clear
from tests.files.test_matpower import TEXT
from tests.markets import RELEASED, first_market, two_buses

ROUNDS = int(os.environ.get("SIMLAB_FUZZ_ROUNDS", 150))
NUMBERS = ["0", "-1", "2", "0.5", "1e9", "-1e9", "1e-12", "1e308", "1e999", "NaN", "Inf", "-Infinity", "9" * 5000]
PIECES = [*NUMBERS, *"[]{}()\"';,:%=\\\n\t\0-.^*/<>&²", "", "null", "true", "[]", "{}", "...", "\\ud800", "\ufeff"]
CSV = "name,side,MW,price\nCoal,offer,100,20.5\nGas,offer,50,60\nTown,bid,120,300\n"


def mutated(text, chance):
    tokens = re.findall(r"\d+\.?\d*|\w+|\s+|.", text)
    for _ in range(chance.choice([1, 1, 2, 4])):
        numbers = [n for n, token in enumerate(tokens) if token[:1].isdigit()]
        at, move = chance.randrange(len(tokens)), chance.random()
        if move < 0.5 and numbers:
            tokens[chance.choice(numbers)] = chance.choice(NUMBERS)
        elif move < 0.9:
            tokens[at] = chance.choice(chance.choice([PIECES, tokens])) + chance.choice(["", tokens[at]])
        else:
            tokens[at : at + chance.choice([3, 20, len(tokens)])] = [""]
    return "".join(tokens)


def damaged(content, chance):
    at = chance.randrange(len(content))
    return content[:at] + chance.randbytes(chance.choice([0, 1, 1, 4])) + content[at + chance.choice([1, 1, 4, 99]) :]


def survives(read, rounds=ROUNDS):
    """`read` makes a case from a source of chance. Both outcomes must occur, or the test has lost its grip."""
    opened = 0
    for seed in range(rounds):
        print("seed", seed)
        try:
            case = read(random.Random(seed))
        except CaseError as error:
            assert 10 < len(str(error).encode()) < 1000
            continue
        assert read_json(write_json(case)) == case
        with suppress(CaseError):
            assert clear(case).status in ("optimal", "time_limit", "infeasible")
            opened += 1
    assert 0 < opened < rounds


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("every-field.json", (RELEASED / "every-field.json").read_text("utf-8")),
        ("small.json", write_json(two_buses(limit_mw=60)).decode()),
        ("grid.m", TEXT),
        ("auction.csv", CSV),
        ("european.csv", CSV.replace(",", ";").replace(".", ",")),
    ],
    ids=lambda value: value[:16],
)
def test_text_files(name, text):
    def read(chance):
        content = mutated(text, chance).encode(chance.choice(["utf-8", "utf-8", "utf-16"]))
        return read_file(name, damaged(content, chance) if content and chance.random() < 0.1 else content)

    survives(read)


def test_workbooks():
    content = write_workbook(two_buses(limit_mw=60))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def read(chance):
        if chance.random() < 0.25:
            return read_file("case.xlsx", damaged(content, chance))
        chosen = chance.choice([name for name in parts if "theme" not in name])
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, mutated(text, chance) if name == chosen else text)
        return read_file("case.xlsx", packed.getvalue())

    survives(read)


@pytest.mark.parametrize(
    ("op", "address", "text"),
    [
        ("set", ["generator", "G", "offers", 0, "price"], "$1,200.50 /MWh"),
        ("set", ["load", "D", "fixed_mw"], "10; 20,5; 30"),
        ("set", ["case", "", "periods"], "2 periods"),
        ("paste_blocks", ["generator", "G", "offers", 0, "mw"], "MW\tPrice\n100\t20.5\n50\t60\n"),
    ],
)
def test_typed_and_pasted_text(op, address, text):
    desk = Desk(first_market(periods=3))
    survives(lambda chance: apply(desk, {"op": op, "address": address, "value": mutated(text, chance)}).case)
