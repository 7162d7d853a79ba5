"""PyPSA's CSV folders, with answers that can be checked by hand. test_pypsa_solved.py asks PyPSA itself."""

import re

import pytest
from pytest import approx

from simlab.errors import CaseError
from simlab.files.pypsa import is_pypsa, pypsa_export_warnings, read_pypsa, write_pypsa
from tests.files.test_fuzz import mutated, survives
from tests.markets import cleared, generator, line, load, market, prices, storage, triangle

FOLDER = {
    "snapshots.csv": ",snapshot,objective,stores,generators\n0,night,6,2,6\n1,day,6,2,6\n",
    "buses.csv": "name,v_nom,x,y\nHill,200,8,52\nPort,200,9,50\n",
    "lines.csv": "name,bus0,bus1,x,r,s_nom,s_max_pu\nTie,Hill,Port,40,4,100,0.8\n",
    "carriers.csv": "name,co2_emissions\ngas,0.2\n",
    "generators.csv": "name,bus,p_nom,marginal_cost,carrier,efficiency\nWind,Hill,200,1,,\nGas,Port,90,50,gas,0.5\n",
    "generators-p_max_pu.csv": ",Wind\n0,0.9\n1,0.25\n",
    "loads.csv": "name,bus\nTown,Port\n",
    "loads-p_set.csv": ",Town\n0,60\n1,120\n",
}


def encoded(**changes):
    files = FOLDER | {name.replace("__", "-") + ".csv": text for name, text in changes.items()}
    return {f"network/{name}": text.encode() for name, text in files.items()}


def read(**changes):
    return read_pypsa(encoded(**changes))


def test_ohms_profiles_weights_and_coordinates():
    case = read()
    outcome, (hill, port) = cleared(case), case.buses
    assert (case.lines[0].reactance, case.lines[0].limit_mw) == (40 / (200**2 / 100), 80)
    assert (case.hours, case.period_weights, case.import_warnings) == (2, 3, ())
    assert outcome.totals.cost == approx(6 * (60 + 50 + 70 * 50))
    assert outcome.generators["Gas"].emissions_t == approx(6 * 70 * 0.2 / 0.5)
    assert hill.x < port.x and hill.y < port.y


def test_a_standard_line_type_and_a_dc_network():
    lines = "name,bus0,bus1,type,length,num_parallel,s_nom\nTie,Hill,Port,Al/St 240/40 2-bundle 220.0,100,2,80\n"
    assert read(lines=lines).lines[0].reactance == approx(0.301 * 100 / 2 / 400)
    assert read(lines=lines, buses="name,v_nom,carrier\nHill,200,DC\nPort,200,DC").lines[0].reactance == approx(3 / 400)


def test_an_extendable_store_is_paid_for_by_the_mwh():
    outcome = cleared(read(stores="name,bus,e_nom_extendable,capital_cost\nTank,Port,True,30\n"))
    assert outcome.storage["Tank"].energy_mwh == approx([2 * (80 - 60), 0])
    assert outcome.totals.build_cost == approx(30 * 40)


def test_a_unit_that_is_not_committable_keeps_its_minimum_beside_one_that_is():
    units = "name,bus,p_nom,p_min_pu,marginal_cost,committable\nWind,Hill,200,0,1,\nOld,Port,50,0.2,90,\n"
    outcome = cleared(read(generators=units + "Gas,Port,90,0.5,50,True\n"))
    assert (outcome.generators["Old"].mw, outcome.generators["Gas"].mw) == ([10, 10], [0, 60])


def test_a_folder_saved_by_a_european_spreadsheet():
    saved = {name: b"\xef\xbb\xbf" + text.replace(b",", b";").replace(b".", b",") for name, text in encoded().items()}
    assert read_pypsa(saved) == read()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"links": "name,bus0,bus1,p_nom,marginal_cost\nK,Hill,Port,5,2"}, "left out marginal_cost, so.*: link K."),
        ({"links": "name,bus0,bus1,p_nom,p_min_pu,efficiency\nK,Hill,Port,5,-1,0.9"}, "runs backwards.*link K"),
        ({"links": "name,bus0,bus1\nTie,Hill,Port"}, r"renamed.*Tie \(link\)"),
        ({"generators__efficiency": ",Gas\n0,0.5\n1,0.4"}, "change over time in efficiency.*generator Gas"),
        ({"generators__p_set": ",Gas\n0,\n1,80"}, "held these at their p_set: generator Gas"),
        ({"global_constraints": "name,type,sense\nKm,transmission_volume_expansion_limit,<="}, "constraint Km"),
        ({"loads": "name,bus,p_sett\nTown,Port,5"}, "p_sett of loads"),
        ({"loads__p_set": ",Twon\n0,1\n1,2"}, r"Twon \(loads-p_set\)"),
        ({"loads__p_set": ""}, "no data in: loads-p_set.csv"),
        ({"costs": "a,b"}, "network/costs.csv"),
    ],
)
def test_what_is_not_carried_over_is_a_warning_by_name(changes, words):
    (warning,) = read(**changes).import_warnings
    assert re.search(words, warning)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"links": "name,bus0,bus1,bus2\nCHP,Hill,Port,Hill"}, 'Link "CHP", bus2: .*two buses'),
        ({"links": "name,bus0,bus1,efficiency\nPump,Hill,Port,3"}, 'Link "Pump", efficiency: is 3'),
        ({"loads": "name,bus\nTown,Prot"}, 'Load "Town", bus: .*Did you mean "Port"'),
        ({"loads": "name,bus,p_set\nTown,Port,\nMill,Port,much"}, 'Load "Mill", p_set: must be a number'),
        ({"loads__p_set": ",Town\n0,60\n"}, "loads-p_set.csv: has 1 rows for 2 snapshots"),
        ({"loads__p_set": ",Town\n1,120\n0,60\n"}, "another order"),
        ({"loads__p_set": ",Town\n0,60\n1,\n"}, 'Load "Town", p_set: snapshot 2 has no value'),
        ({"snapshots": ",period,timestep\n0,2030,a\n1,2040,a"}, "investment periods"),
        ({"snapshots": ",stores\n0,1\n1,2", "stores": "name,bus\nTank,Port"}, 'Store "Tank".*differ in length'),
        ({"generators__marginal_cost__pw": "name,Gas"}, "piecewise"),
        ({"loads": "name" + ",a" * 5_000_001}, "over 5,000,000 cells"),
    ],
)
def test_what_cannot_be_carried_over_is_refused_by_name(changes, words):
    with pytest.raises(CaseError, match=words):
        read(**changes)


def test_a_folder_is_known_by_its_names_or_else_its_headings():
    plain = {"buses.csv": b"name\nA", "generators.csv": b"name,bus,MW,price\nG,A,5,1"}
    assert is_pypsa(list(encoded())) and not is_pypsa(plain)
    assert is_pypsa(plain | {"generators.csv": b"name,bus,p_nom\nG,A,5"})


def test_an_export_opens_again_with_the_same_prices():
    case = triangle(limit_mw=50)
    again = cleared(read_pypsa(write_pypsa(case)))
    assert (again.objective, prices(again)) == (approx(cleared(case).objective), approx(prices(cleared(case))))


def test_commitment_and_ramps_come_back_from_an_export():
    states = {"min_mw": 30, "startup_cost": 300, "fixed_cost_per_h": 9, "min_down_periods": 3, "initial_periods": 1}
    ramps = {"ramp_up_mw_per_h": 40, "startup_mw": 50, "initial_mw": 0}
    unit, settings = generator("G", "A", (100, 20), **states, **ramps), {"commitment": True, "ramps": True}
    case = market(unit, periods=4, period_weights=5, settings=settings | {"interval_minutes": 30})
    again = read_pypsa(write_pypsa(case))
    assert (again.generators, again.settings, again.period_weights) == (case.generators, case.settings, 5)


def test_an_export_renames_what_pandas_or_a_spreadsheet_would_misread():
    case = market(generator("=G", "NA", (5, 1)), load("D", "007", fixed_mw=2), line("NA", "007"))
    assert write_pypsa(case)["buses.csv"].split() == [b"name", b"007_", b"NA_"]
    assert pypsa_export_warnings(case)[0].endswith("007_, NA_ and '=G.")


@pytest.mark.parametrize(
    ("case", "words"),
    [
        (market(storage("S", "A", 1, 1), settings={"reserves": "joint"}), "no reserve market"),
        (market(line("A", "B", limit_mw=5, reverse_limit_mw=1)), 'Line "AB", reverse_limit_mw'),
    ],
)
def test_an_export_refuses_what_pypsa_cannot_hold(case, words):
    with pytest.raises(CaseError, match=words):
        write_pypsa(case)


def test_fuzz():
    files = encoded(
        transformers="name,bus0,bus1,x,s_nom,tap_ratio,phase_shift,v_ang_max\nT,Hill,Port,0.1,50,1.1,1,9",
        links="name,bus0,bus1,efficiency,p_nom_extendable,p_max_pu,overnight_cost,discount_rate,lifetime\n"
        "K,Hill,Port,0.9,True,0.8,900,0.05,20",
        generators="name,bus,p_nom,sign,p_min_pu,committable,ramp_limit_up,min_up_time,up_time_before,start_up_cost\n"
        "Wind,Hill,200,1,0,0,0.9,0,1,0\nGas,Port,90,1,0.1,1,1,2,1,50",
        storage_units="name,bus,p_nom,max_hours,standing_loss,efficiency_store\nS,Port,5,2,0.01,0.9",
        stores="name,bus,e_nom,e_max_pu,e_initial,e_nom_extendable\nE,Hill,9,0.9,2,0",
        global_constraints="name,sense,constant\nCap,<=,900",
    )

    def read_damaged(chance):
        name = chance.choice(list(files))
        return read_pypsa(files | {name: mutated(files[name].decode(), chance).encode()})

    survives(read_damaged)
