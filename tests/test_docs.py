import doctest
import re

import simlab
from docs.field_tables import PAGE, with_current_tables
from tests.markets import first_market

FORMATS = PAGE.read_text("utf-8")


def test_the_field_tables_are_current():
    assert with_current_tables(FORMATS) == FORMATS, "Run: python -m docs.field_tables"


def test_every_key_of_a_result_is_documented():
    data = simlab.solve(first_market()).to_dict(ranges=True)
    parts = data, data["buses"]["A"], data["generators"]["G"], data["loads"]["D"], data["totals"], data["statistics"]
    keys = set().union(*parts, data["constraints"][0], simlab.relax(first_market(), "A"))
    assert not keys - set(re.findall(r"`(\w+)(?:\[\])?`", FORMATS))


def test_the_python_examples_run_on_the_example_file(tmp_path, monkeypatch):
    (tmp_path / "market.json").write_text(re.findall(r"```json\n(.*?)```", FORMATS, re.DOTALL)[0], "utf-8")
    monkeypatch.chdir(tmp_path)
    page = str(PAGE.with_name("python.md"))
    failed, attempted = doctest.testfile(page, module_relative=False, encoding="utf-8")
    assert attempted
    assert not failed
