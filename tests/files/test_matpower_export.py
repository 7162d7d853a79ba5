"""Exported `.m` files, solved in PYPOWER and opened again."""

import pytest
from pytest import approx

from simlab.errors import CaseError
from simlab.files.matpower import matpower_export_warnings, read_matpower, write_matpower
from simlab.files.matpower.script import read_script
from tests.markets import bus, cleared, generator, line, load, market, prices, storage

pypower = pytest.importorskip("pypower.api")
PRICE_COLUMN = 13
GRID = [
    generator("Hydro", "A", (60, 25), (80, 10), min_mw=20, max_mw=130, fixed_cost_per_h=50, technology="hydro"),
    generator("Gas", "B", (50, 5), in_service=False),
    load("Town", "C", (40, 90), (30, 30), fixed_mw=120),
    line("A", "B", phase_shift_deg=1),
    line("B", "C", 0.2),
    line("C", "A", limit_mw=200, reverse_limit_mw=95),
]
SLOPED = "generators", {"id": "Coal", "bus": "B", "min_mw": 30, "emissions_t_per_mwh": 0.9}
SLOPED[1]["offers"] = [{"mw": 50, "price": 30, "slope": 0.4}, {"mw": 90, "price": 35, "slope": 0.1}]


@pytest.mark.filterwarnings("ignore")
def test_pypower_finds_the_same_cost_and_prices():
    case = market(*GRID, SLOPED, settings={"carbon_price": 10})
    tables, outcome = read_script(write_matpower(case).decode()).tables, cleared(case)
    solved = pypower.rundcopf(tables | {"baseMVA": case.base_mva}, pypower.ppoption(VERBOSE=0, OUT_ALL=0))
    assert solved["success"] and len(set(prices(outcome).values())) == 3
    assert solved["f"] == approx(-outcome.objective, abs=1e-3)
    assert list(solved["bus"][:, PRICE_COLUMN]) == approx(list(prices(outcome).values()), abs=1e-3)


def test_it_opens_again_with_its_names_fuels_and_links():
    link = line("A", "C", id="Cable", kind="hvdc", limit_mw=10, loss_percent=3)
    case = market(bus("A", label="O'Hare\nsystem('x')"), *GRID, SLOPED, link, name="One\ntwo")
    again = read_matpower(write_matpower(case))
    assert cleared(again).objective == approx(cleared(case).objective)
    assert [each.label for each in again.buses] == ["O'Hare system('x')", "B", "C"]
    assert again.generators[0].technology == "hydro"
    assert any("toggle_dcline" in warning for warning in matpower_export_warnings(case))


@pytest.mark.parametrize(
    ("case", "words"),
    [(market(*GRID, periods=2), "several periods"), (market(storage("S", "A", 1, 1)), "cannot hold storage")],
)
def test_what_matpower_cannot_hold_is_refused(case, words):
    with pytest.raises(CaseError, match=words):
        write_matpower(case)
