import io
import json
import math
import zipfile
import zlib

import pytest

import simlab
from simlab.case.limits import MAX_COMPONENTS, MAX_SIZE, MAX_STAGES
from simlab.case.model import Ref
from simlab.cli import main
from simlab.editing.desk import Desk
from simlab.editing.edits import apply
from simlab.errors import CaseError
from simlab.files import guards
from simlab.files.casefile import write_json
from simlab.files.formats import read_file
from tests.markets import bus, first_market, generator, market, two_buses


def deflated(content):
    stream = zlib.compressobj(wbits=-zlib.MAX_WBITS)
    return stream.compress(content) + stream.flush()


@pytest.mark.parametrize("suffix", [".json", ".m", ".csv", ".xlsx"])
def test_a_huge_file_is_refused_by_python_and_by_commands(tmp_path, capsys, suffix):
    with (path := tmp_path / f"huge{suffix}").open("wb") as file:
        file.truncate(guards.MAX_FILE_BYTES + 1)
    with pytest.raises(CaseError, match="over 20 MB"):
        simlab.load(path)
    assert main(["solve", str(path)]) != 0
    assert "over 20 MB" in capsys.readouterr().err


def test_a_small_workbook_that_unpacks_to_too_much():
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/workbook.xml", bytes(guards.MAX_UNPACKED_BYTES + 1))
    with pytest.raises(CaseError, match="Unpacked, the file is over 50 MB"):
        read_file("case.xlsx", packed.getvalue())


def test_links_unpack_only_so_far():
    assert guards.inflate(deflated(b"a case")) == b"a case"
    with pytest.raises(CaseError, match="over 20 MB"):
        guards.inflate(deflated(bytes(guards.MAX_FILE_BYTES + 1)))
    for data in (b"", b"\xff\xff", deflated(b"a case")[:-2]):
        with pytest.raises(CaseError, match="damaged"):
            guards.inflate(data)


def test_nesting_counts_brackets_outside_strings():
    name = '\\"' + "[" * 100
    assert read_file("a.json", write_json(first_market(description=name))).description == name
    with pytest.raises(CaseError, match="over 32 levels"):
        read_file("a.json", b"[" * 33 + b"]" * 33)


@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, 1e10, 10**400], ids=lambda value: str(value)[:9])
def test_absurd_numbers_are_refused_by_field(value):
    data = first_market().to_dict()
    data["generators"][0]["offers"][0]["price"] = value
    with pytest.raises(CaseError, match='Generator "G", offer 1, price: must be'):
        read_file("a.json", json.dumps(data).encode())


def test_counts():
    with pytest.raises(CaseError, match="over 30,000 components"):
        simlab.load({**first_market().to_dict(), "buses": [{}] * (MAX_COMPONENTS + 1)})
    assert len(first_market(stages=[{}] * MAX_STAGES).stages) == MAX_STAGES
    with pytest.raises(CaseError, match="over 50 stages"):
        first_market(stages=[{}] * (MAX_STAGES + 1))


def test_the_programs_size_counts_blocks_segments_and_stages():
    def blocks(number, **top):
        return {**market(bus("A"), generator("G", "A", *[(1, 1)] * number)).to_dict(), "periods": 4000, **top}

    most = MAX_SIZE // 4000 - 2
    assert len(simlab.load(blocks(most)).generators[0].offers) == most
    lossy = {**two_buses(resistance=0.01).to_dict(), "periods": 4000, "stages": [{}] * 4}
    simlab.load(lossy)
    staged = blocks(1, stages=[{"changes": {"G": {"offers": [{}] * most}}}])
    segments = {**lossy, "settings": {"losses": "segments", "loss_segments": 100}}
    for case in (blocks(most + 1), blocks(most, stages=[{}]), staged, segments):
        with pytest.raises(CaseError, match="too large.*the limit is 2,000,000"):
            simlab.load(case)


def test_edits_cannot_grow_a_case_past_the_limit():
    desk = Desk(market(bus("A"), generator("G", "A", *[(1, 1)] * 598)), [Ref("generator", "G")])
    with pytest.raises(CaseError, match="600 components, blocks and loss terms × 4,?000 periods is 2,400,000"):
        apply(desk, {"op": "periods", "value": "4000"})
    with pytest.raises(CaseError, match="too large"):
        apply(apply(desk, {"op": "periods", "value": "2000"}), {"op": "duplicate"})
