import doctest
import json
import re

import jsonschema
from pytest import mark, raises

import simlab
from docs.generate import DOCS, current_files
from simlab.lessons.library import examples
from tests.markets import RELEASED, first_market

FORMATS = (DOCS / "formats.md").read_text("utf-8")
SCHEMA = json.loads((DOCS / "case.schema.json").read_bytes())


def test_what_is_generated_is_current():
    for path, text in current_files().items():
        assert path.read_text("utf-8") == text, "Run: python -m docs.generate"


def test_every_key_of_a_result_is_documented():
    data = simlab.solve(first_market()).to_dict(ranges=True)
    parts = data, data["buses"]["A"], data["generators"]["G"], data["loads"]["D"], data["totals"], data["statistics"]
    keys = set().union(*parts, data["constraints"][0], simlab.relax(first_market(), "A"))
    assert not keys - set(re.findall(r"`(\w+)(?:\[\])?`", (DOCS / "results.md").read_text("utf-8")))


def test_the_schema_accepts_every_example():
    for case in (*examples().values(), simlab.load(RELEASED / "every-field.json")):
        jsonschema.validate(data := case.to_dict() | {"$schema": "case.schema.json"}, SCHEMA)
        assert simlab.load(data) == case


@mark.parametrize("fault", [{"ofers": []}, {"offers": [{"mw": -1}]}, {"min_up_periods": 1.5}, {"id": " "}])
def test_the_schema_refuses_what_simlab_does(fault):
    data = first_market().to_dict()
    data["generators"][0] |= fault
    with raises(jsonschema.ValidationError):
        jsonschema.validate(data, SCHEMA)
    with raises(simlab.CaseError):
        simlab.load(data)


def test_the_python_examples_run_on_the_example_file(tmp_path, monkeypatch):
    (tmp_path / "market.json").write_text(re.findall(r"```json\n(.*?)```", FORMATS, re.DOTALL)[0], "utf-8")
    monkeypatch.chdir(tmp_path)
    page = str(DOCS / "python.md")
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
