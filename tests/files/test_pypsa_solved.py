"""Round trips and exports, solved in PyPSA itself."""

import os

import pytest
from pytest import approx

from simlab.files.pypsa import read_netcdf, read_pypsa, write_pypsa
from tests.markets import cleared, generator, line, load, market, storage

pytestmark = pytest.mark.filterwarnings("ignore")
NAN = float("nan")
MESHED_OBJECTIVE = 154_084.650373
MESHED_PRICES_AT_B = [29.039487, 64.761924, 78.761924]
"""From PyPSA 1.4's optimize on `meshed_network`. They are recorded because each of its solves takes seconds."""


@pytest.fixture
def pypsa():
    """Not imported with this file, or every worker of the suite would wait for it."""
    module = pytest.importorskip("pypsa")
    module.options.general.allow_network_requests = False
    return module


def objective(network):
    options = {"output_flag": False, "mip_rel_gap": 0}
    assert network.optimize(solver_options=options, include_objective_constant=False) == ("ok", "optimal")
    return network.objective


def exported(pypsa, case, folder):
    for name, content in write_pypsa(case).items():
        (folder / name).write_bytes(content)
    return pypsa.Network(folder)


def meshed_network(pypsa):
    n = pypsa.Network(snapshots=range(3))
    n.snapshot_weightings = n.snapshot_weightings * [6, 2, 6]
    n.add("Bus", ["A", "B", "C", "H2"], v_nom=[380, 380, 110, 1])
    n.add("Carrier", "gas", co2_emissions=0.2)
    n.add("Line", "AB", bus0="A", bus1="B", type="Al/St 240/40 4-bundle 380.0", length=300, s_nom=90, s_max_pu=0.7)
    n.add("Transformer", "AC", bus0="A", bus1="C", type="160 MVA 380/110 kV", tap_position=2)
    n.add("Transformer", "BC", bus0="B", bus1="C", x=0.1, s_nom=200, tap_ratio=1.05, phase_shift=0.5)
    n.add("Link", "In", bus0="A", bus1="H2", efficiency=0.7, p_nom_extendable=True, p_max_pu=0.9, capital_cost=11)
    n.add("Link", "Out", bus0="H2", bus1="B", efficiency=0.6, p_nom=500)
    n.add("Store", "Tank", bus="H2", e_nom_extendable=True, e_cyclic=True, capital_cost=3, standing_loss=0.01)
    n.add("Generator", "Wind", bus="A", p_nom_extendable=True, capital_cost=310, p_max_pu=[0.9, 0.5, 0.1])
    n.add("Generator", "Gas", bus="B", p_nom=300, marginal_cost=[50, 57, 71], carrier="gas", efficiency=0.5)
    n.add("Generator", "Coal", bus="C", p_nom=100, marginal_cost=41, p_min_pu=0.1, ramp_limit_up=0.3)
    n.add("Generator", "Trade", bus="C", p_nom=15, p_min_pu=-1, marginal_cost=45)
    dam = {"inflow": 4, "state_of_charge_initial": 10, "state_of_charge_set": [NAN, 12, NAN], "standing_loss": 0.02}
    n.add("StorageUnit", "Dam", bus="C", p_nom_extendable=True, capital_cost=400, efficiency_store=0.9, **dam)
    n.add("Load", "Town", bus="B", p_set=[110, 170, 260])
    n.add("GlobalConstraint", "CO2", sense="<=", constant=300)
    return n


def test_a_network_opens_alike_from_both_formats_and_goes_back(pypsa, tmp_path):
    network = meshed_network(pypsa)
    network.export_to_csv_folder(tmp_path / "in")
    case = read_pypsa({path.name: path.read_bytes() for path in (tmp_path / "in").iterdir()})
    outcome = cleared(case)
    assert outcome.totals.carbon_price > 0
    assert (-outcome.objective, outcome.buses["B"].price) == (approx(MESHED_OBJECTIVE), approx(MESHED_PRICES_AT_B))
    network.export_to_netcdf(tmp_path / "in.nc")
    assert read_netcdf((tmp_path / "in.nc").read_bytes()) == case
    back = exported(pypsa, case, tmp_path)
    assert objective(back) == approx(MESHED_OBJECTIVE)
    for name, bus in outcome.buses.items():
        assert list(back.buses_t.marginal_price[name]) == approx(bus.price, abs=1e-5)


@pytest.mark.skipif("SIMLAB_SLOW_TESTS" not in os.environ, reason="Set SIMLAB_SLOW_TESTS for a second solve in PyPSA")
def test_commitment_blocks_bids_and_final_levels_cost_the_same_in_pypsa(pypsa, tmp_path):
    slow = {"min_mw": 30, "startup_cost": 300, "ramp_up_mw_per_h": 40, "initial_mw": 0}
    case = market(
        generator("Coal", "A", (60, 20), (60, 26), min_up_periods=2, fixed_cost_per_h=90, **slow),
        generator("Gas", "B", (150, 61), min_mw=20, shutdown_cost=70, initial_mw=50, min_down_periods=2),
        generator("Wind", "A", (50, 1), (30, 3), availability=[1, 0.2, 0.5], max_mw=70),
        load("Town", "B", (30, 70), (20, 30), fixed_mw=[40, 260, 120]),
        line("A", "B", kind="hvdc", limit_mw=110, loss_percent=4),
        storage("Battery", "B", 15, 40, initial_mwh=20, charge_efficiency=0.9, inflow_mw=2),
        periods=3,
        settings={"commitment": True, "ramps": True, "price_cap": 500},
    )
    assert objective(exported(pypsa, case, tmp_path)) == approx(-cleared(case).objective)
