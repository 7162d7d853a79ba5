import pytest

from simlab.errors import CaseError
from simlab.files.casefile import write_json
from simlab.files.foreign import refuse_foreign
from tests.files.test_matpower import TEXT
from tests.markets import first_market

RAW = "0, 100.0, 33, 0, 0, 60.0\n\n\n1,'North', 230.0, 3\n0 / END OF BUS DATA, BEGIN LOAD DATA\n"


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("grid.RAW", b"0, 100.0\n", "PSS/E RAW.*psse2mpc"),
        ("grid.txt", RAW.encode("utf-16"), "PSS/E RAW"),
        ("net.json", b'{"_module": "pandapower.auxiliary", "_class": "pandapowerNet"}', "pandapower.*to_mpc"),
        ("case3.py", b'def case3():\n    ppc = {}\n    ppc["baseMVA"] = 100\n', "PYPOWER.*never runs.*savemat"),
        ("model.py", b"import pypsa", "Python program.*export_to_netcdf"),
        ("town.pwb", b"\x98\x3a\x00\x00", "PowerWorld case.*MATPOWER"),
        ("town.txt", b"DATA (Bus, [BusNum, BusName])\n{", "PowerWorld auxiliary"),
        ("net.p", b"\x80\x04", "pickle.*never loads"),
    ],
)
def test_a_file_of_another_tool_is_named_with_the_way_in(name, content, words):
    with pytest.raises(CaseError, match=words):
        refuse_foreign(name, content)


@pytest.mark.parametrize(
    "content", [write_json(first_market()), f"% Converted / from PSS/E\n{TEXT}".encode()], ids=["case", "MATPOWER"]
)
def test_a_file_that_simlab_reads_passes_whatever_its_name(content):
    assert refuse_foreign("renamed.raw", content) is None
