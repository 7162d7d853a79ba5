import json

from hypothesis import given
from pytest import mark, raises

import simlab
from simlab.files.casefile import read_json, write_json
from tests.markets import RELEASED, first_market
from tests.strategies import markets

VERSION_1 = RELEASED / "every-field.json"


def test_a_version_1_file_opens_with_nothing_lost():
    """Never edit that file to make this pass: users have files like it."""
    assert json.loads(write_json(simlab.load(VERSION_1))) == json.loads(VERSION_1.read_bytes())


@given(markets(most_periods=3))
def test_a_saved_case_opens_unchanged(case):
    assert read_json(write_json(case)) == case


@mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_a_file_opens_however_an_editor_saved_it(encoding):
    case = first_market(name="Zürich", currency="€")
    assert read_json(write_json(case).decode().replace("\n", "\r\n").encode(encoding)) == case


@mark.parametrize(
    ("content", "words"),
    [
        (b" \n", "empty"),
        (b'{\n"a": 1 "b": 2}', "line 2"),
        (b'{"id": "G", "mw": 1, "mw": 2}', '"mw" is given twice in "G"'),
        (b"[" * 100_000, "nested too deeply|not valid JSON"),
        (b"\x81\x8d\x8f", "encoding"),
        (b'{"a": 1,\n}', "comma comes just before"),
        (b"// mine\n{}", "no comments"),
        (b"```json\n{}\n```", "code block"),
        (b"[]", "not a SimLab case"),
        (b'{"format": "simlab-case", "version": 99}', "Update SimLab"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_case_says_why(content, words):
    with raises(simlab.CaseError, match=words):
        read_json(content)
