import math
import re

import pytest
from pytest import approx

import simlab
from simlab.files.formats import read_file
from tests.markets import cleared, prices

TEXT = """function mpc = tiny
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [
  1 3   0 0 0 0 1 1 0 230 1 1.1 0.9;
  2 1 140 0 10 0 1 1 0 230 1 1.1 0.9;
  7 4  99 0 0 0 1 1 0 230 1 1.1 0.9;
];
mpc.gen = [
  1 0 0 0 0 1 100 1 300 0;
  2 0 0 0 0 1 100 1 300 0;
  2 0 0 0 0 1 100 0 300 0;
];
mpc.branch = [
  1 2 0.01 0.1 0 60 0 0 0 0 1 -30 30;
  1 2 0.01 0.1 0  0 0 0 2 0 1 -360 360;
];
mpc.gencost = [
  2 0 0 3 0   20 5 0 0 0;
  1 0 0 3 0 0 50 2000 100 5000;
  2 0 0 3 0    1 0 0 0 0;
];
mpc.bus_name = {'O''Hare % 1'; 'Town'; 'Nowhere'};
"""


def read(text=TEXT):
    return read_file("tiny.m", text.encode())


def test_taps_shunts_piecewise_costs_outages_and_isolated_buses():
    case = read()
    outcome, imported = cleared(case), 60 + 60 / 2
    assert prices(outcome) == {"1": 20, "2": 3000 / 50}
    assert outcome.totals.cost == approx(5 + 20 * imported + 2000 + 60 * (140 + 10 - imported - 50))
    assert case.buses[0].label == "O'Hare % 1"
    assert "1 isolated bus" in case.description


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("\n", "\r\n"),
        ("1 2 0.01 0.1 0 60", "1, 2,0.01 ... goes on\n 1e-1, +0, 120/2"),
        (";\n", "  % a comment; with ] and '\n"),
        ("mpc.gen = [", "%{\nmpc.bus = [];\n%}\nmpc.gen = ["),
        ("mpc", "grid"),
    ],
)
def test_the_ways_people_type_matrices(old, new):
    assert read(TEXT.replace(old, new)) == read()


def test_statements_that_rescale_are_applied():
    rescale = """[PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
        VA, BASE_KV] = idx_bus;
    kilo = (mpc.bus(1, BASE_KV) - 220)^3;
    mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD QD]) / kilo;
    """
    assert read(TEXT.replace("140", "140000") + rescale) == read()


@pytest.mark.parametrize(
    "statement", ["mpc = scale_load(2, mpc);", "for i = 1:3", "mpc.bus(9, 3) = 1;", "system('ls')"]
)
def test_other_statements_are_refused_by_line(statement):
    with pytest.raises(simlab.CaseError, match="Line 24"):
        read(TEXT + statement)


def test_a_short_row_is_refused_by_line():
    with pytest.raises(simlab.CaseError, match="Line 11: this row has 9 numbers"):
        read(TEXT.replace("2 0 0 0 0 1 100 1 300 0", "2 0 0 0 1 100 1 300 0"))


def test_negative_output_is_a_load_that_bids_its_cost_curve():
    text = TEXT.replace("2 0 0 0 0 1 100 0 300 0", "1 0 0 0 0 1 100 1 0 -80").replace("3 0    1 0", "3 0.1 30 0")
    assert cleared(read(text)).loads["G3"].mw == approx([(30 - 20) / (2 * 0.1)])


def test_a_dc_line_is_a_link():
    outcome = cleared(read(TEXT + "mpc.dcline = [1 2 1 0 0 0 0 1 1 -25 25 0 0 0 0 0 0];"))
    assert outcome.lines["1-2 #3"].mw == [25]


def test_what_is_left_out_or_assumed_is_a_warning_that_names_the_parts():
    text = TEXT.replace("1 100 1 300 0;\n  2", "1 100 1 Inf 0;\n  2", 1) + "mpc.areas = [1 1];"
    assert read(text).import_warnings == (
        "The import left out reactive power and voltages, as a DC power flow does.",
        "The import added shunt conductance to the load, as a DC power flow does, at buses: 2.",
        "The import left out 1 isolated bus, with all on it: 7.",
        "The import assumed 1,000,000 MW for an infinite limit: G1.",
        "The import left out the table mpc.areas.",
    )


@pytest.mark.parametrize(
    ("tables", "technologies"),
    [
        ("mpc.genfuel = {'coal'; 'ng'; 'unknown'};", ["coal", "gas", None]),
        ("mpc.genfuel = {'dfo'; 'ng'; 'other'}; mpc.gentype = {'GT'; 'CC'; 'WT'};", ["oil", "CCGT", "wind"]),
        ("mpc.genfuel = {'coal'};", [None] * 3),
    ],
)
def test_fuels_and_types_give_the_technology(tables, technologies):
    assert [unit.technology for unit in read(TEXT + tables).generators] == technologies


def with_branch(row):
    return read(re.sub(r"(?s)mpc.branch = \[.*?\]", f"mpc.branch = [{row}]", TEXT))


@pytest.mark.parametrize(
    ("row", "ends", "forwards_deg", "backwards_deg"),
    [
        ("1 2 0 0.1 0 0 0 0 0 1 1 -3 3", "12", 3 - 1, 3 + 1),
        ("1 2 0 -0.1 0 0 0 0 0 0 1 -2 3", "12", 2, 3),
        ("1 2 0 0.1 0 0 0 0 0 0 1 0 3", "12", 3, 0),
        ("1 2 0 0.1 0 0 0 0 0 0 1 -3 -1", "21", 3, -1),
    ],
)
def test_angle_limits_are_limits_on_flow(row, ends, forwards_deg, backwards_deg):
    case, mw_per_degree = with_branch(row), math.radians(100 / 0.1)
    (line,) = case.lines
    assert line.from_bus + line.to_bus == ends
    assert (line.most_mw(0), line.most_mw(0, -1)) == approx(
        (forwards_deg * mw_per_degree, backwards_deg * mw_per_degree)
    )
    assert "The import turned angle limits into limits on flow: 1-2." in case.import_warnings


def test_a_one_way_dc_line_loses_a_fixed_amount_and_a_share():
    case = read(TEXT + "mpc.dcline = [1 2 1 0 0 0 0 1 1 0 200 0 0 0 0 2 0.05];")
    outcome = cleared(case)
    assert case.lines[-1].reverse_limit_mw == 0
    assert outcome.lines["1-2 #3"].mw == approx([(150 + 2 - 90) / 0.95])
    assert prices(outcome)["2"] == approx(20 / 0.95)


def test_ramps_and_shut_down_costs_are_kept():
    text = TEXT.replace("300 0;", "300 0 0 0 0 0 0 0 0 0 0;").replace(
        "0 0 0;\n  2 0 0 0 0 1 100 1", "9 8 7;\n  2 0 0 0 0 1 100 1"
    )
    unit = read(text.replace("2 0 0 3 0   20", "2 0 40 3 0   20")).generators[0]
    assert (unit.ramp_up_mw_per_h, unit.ramp_down_mw_per_h, unit.shutdown_cost) == (2 * 7, 2 * 7, 40)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2 1 140", "2 3 140", "reference buses of one island, which MATPOWER holds fixed: 1 and 2."),
        ("mpc.gencost", "unused", "costs, which the file does not give"),
        ("1 2 0.01 0.1 0 60", "1 2 -0.01 0.1 0 60", "negative resistance as 0: 1-2."),
        ("2 0 0 3 0   20", "2 -5 0 3 0   20", "negative start-up or shut-down cost: G1."),
        ("100 0 300 0", "100 0 0 -9", "a load that bids"),
        ("mpc.bus_name", "mpc.dcline = [1 2 1 0 0 0 0 1 1 -9 9 0 0 0 0 0 0.1]; mpc.bus_name", "lose power backwards"),
    ],
)
def test_each_change_is_a_warning_of_the_result(old, new, words):
    assert any(words in each for each in simlab.solve(read(TEXT.replace(old, new))).to_dict()["warnings"])
