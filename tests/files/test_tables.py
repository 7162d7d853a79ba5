"""Other people's tables. Each is written here as someone might lay it out, and checked against the market it means."""

import json
from datetime import datetime, timedelta

import pytest
from pytest import approx

import simlab
from simlab.errors import CaseError
from simlab.files.formats import Choices, Doubtful, read_files, survey_files

UNITS = "Unit,Capacity (MW),Cost ($/MWh)\nCoal,100,20\nGas,50,60\n"
AT_BUSES = "Unit,Bus,Capacity (MW),Cost ($/MWh)\nCoal,1,100,20\nGas,2,50,60\n"
LINE = "From,To,X,Limit\n1,2,0.1,40\n"


def files(tables):
    return {f"{name}.csv": text.encode() for name, text in tables.items()}


def opened(demand=None, **tables):
    return read_files(files(tables), Choices(demand_mw=demand))


def offers(case):
    return {unit.id: [(block.mw, block.price) for block in unit.offers] for unit in case.generators}


def prices(case, bus="Market"):
    return simlab.solve(case).to_dict()["buses"][bus]["price"]


def warnings(case):
    return " ".join(case.import_warnings)


@pytest.mark.parametrize(
    "text",
    [
        "srmc_eur_per_mwh,plant_name,installed_capacity_mw\n20,Coal,100\n60,Gas,50",
        "PlantName,MaxOutputMW,MarginalCost\nCoal,100,20\nGas,50,60",
        "Kraftwerk;Nettoleistung [GW];Grenzkosten [ct/kWh]\nCoal;0,1;2\nGas;0,05;6",
        "Technology\tP max\tVariable cost\n\tkW\t€/kWh\nCoal\t100000\t0.02\nGas\t50000\t0.06",
        "Table 2: the fleet\n\nName,MW,Cost\nCoal,100*,20\nGas,50,60\nTotal,150,40\n\n* derated\nSource: us, 2020",
        "Name,MW,Cost\nBase load,,\nCoal,100,20\nPeak load,,\nGas,50,60\n,150,",
        "| Plant | Size (MW) | Offer ($/MWh) |\n|---|---|---|\n| Coal | 100 | 20 |\n| Gas | 50 | 60 |",
        "Unit   Pmax   Cost\nCoal   100   20\nGas   50   60",
        ",Coal,Gas\nCapacity (MW),100,50\nMarginal cost ($/MWh),20,60",
        "Plant,Capacity,,Cost\n,Min,Max,\nCoal,0,100,20\nGas,0,50,60",
        "Name,MW,Fuel cost (€/MWh),CO2 cost (€/MWh),O&M (€/MWh)\nCoal,100,8,10,2\nGas,50,50,7,3",
        "Name,MW,Heat rate (GJ/MWh HHV),Fuel ($/GJ),Remark\nCoal,100,10,2,NaN\nGas,50,7.5,8,NaN\nOld,,9,9,NaN",
        ",p_nom,marginal_cost\nCoal,100,20\nGas,50,60",
        "No.,Station,Number of units,Unit size (MW),Cost\n1,Coal,2,50,20\n2,Gas,1,50,60",
        "Unit,Pmax,Fuel price (€/GJ),Efficiency,VOM\nCoal,100,2,0.4,2\nGas,50,8,0.5,2.4",
        "Unit,Pmax,Fuel price (€/MWh),Efficiency (%),VOM\nCoal,100,8,40,0\nGas,50,29,50%,2",
        "Unit,Pmax,Heat_rate_MMBTU_per_MWh,Fuel cost,Var_OM_Cost_per_MWh\nCoal,100,9,2,2\nGas,50,7.5,8,",
        "Unit,Pmax,Heat rate (kJ/kWh),Fuel price ($/GJ)\nCoal,100,10000,2\nGas,50,7500,8",
        "Unit,Pmax,Fuel cost ($/MWh),Variable O&M ($/MWh)\nCoal,100,17,3\nGas,50,58,2",
    ],
    ids=lambda text: text[:24],
)
def test_a_clear_list_of_units_opens_without_questions(text):
    assert offers(opened(120, a=text)) == {"Coal": [(100, 20)], "Gas": [(50, 60)]}


def test_a_firm_called_total_is_a_plant_and_a_sum_is_not():
    case = opened(10, a="Name,MW,Cost\nA,100,20\nTotal Refinery,30,45\nB,50,60\nTotal,180,41")
    assert list(offers(case)) == ["A", "Total Refinery", "B"]
    assert 'the row "Total"' in warnings(case)


def test_fuels_become_technologies_and_other_columns_are_named():
    text = (
        "Name,Energieträger,MW,Cost,Owner,CO2 (kg/MWh),Built\nA,Braunkohle,9,1,X,1100,1970\nB,Natural gas,9,2,Y,,1999"
    )
    case = opened(10, a=text)
    assert [(unit.technology, unit.owner, unit.emissions_t_per_mwh) for unit in case.generators] == [
        ("coal", "X", 1.1),
        ("Natural gas", "Y", 0),
    ]
    assert case.import_warnings == ('The import left out the column "Built".',)


def test_a_second_table_gives_prices_by_fuel():
    units = "Name,Fuel,MW,Efficiency\nA,Coal,100,0.4\nB,Gas,100,0.5\nC,Wind,20,"
    case = opened(10, plants=units, fuels="Fuel,Price (€/MWh),CO2 (t/MWh_th)\ncoal,10,0.34\ngas,30,0.2")
    assert offers(case) == {"A": [(100, 25)], "B": [(100, 60)], "C": [(20, 0)]}
    assert (case.currency, case.generators[0].emissions_t_per_mwh) == ("€", 0.85)


@pytest.mark.parametrize("headings", ["a,b,c", "c,b,a", "c2,c1,c0"])
def test_a_quadratic_cost_is_a_sloped_block(headings):
    case = opened(100, a=f"Unit,{headings},Pmax\n1,0.01,8,500,300\n2,0.02,30,400,300")
    assert prices(case) == approx([8 + 2 * 0.01 * 100])
    assert case.generators[0].fixed_cost_per_h == 500


def test_blocks_may_run_along_a_row_or_come_from_a_table_of_offers():
    wide = opened(10, a="Unit,MW 1,Price 1,MW 2,Price 2\nCoal,60,20,40,25\nGas,50,60,,")
    assert offers(wide) == {"Coal": [(60, 20), (40, 25)], "Gas": [(50, 60)]}
    blocks = "Unit,Quantity,Price\nCoal,60,20\nCoal,40,25\nGas,50,60"
    joined = opened(10, units="Unit,Pmax,Pmin\nCoal,90,5\nGas,50,0", offers=blocks)
    assert offers(joined) == offers(wide)
    assert (joined.generators[0].max_mw, joined.generators[0].min_mw) == (90, 5)


def test_a_list_keeps_its_periods_minimums_statuses_and_zones():
    text = "Hour,Name,Side,MW,Price,Min MW,Status,Zone\n2,A,sell,90,20,10,out,N\n1,A,sell,80,20,10,in,N\n"
    case = opened(a=text + "1,B,sell,70,50,,in,S\n2,C,buy,5,99,,in,S")
    assert offers(case) == {"A": [((80, 0), 20)], "B": [((70, 0), 50)]}
    assert (case.generators[0].min_mw, case.loads[0].bids[0].mw) == ((10, 0), (0, 5))
    assert 'No lines join "N" and "S"' in warnings(case)


@pytest.mark.parametrize("heading", ["Delivery hour", "Half-hour", "Round", "Settlement period"])
def test_a_period_goes_by_many_names(heading):
    case = opened(a=f"name,side,MW,price,{heading}\nA,offer,9,20,1\nA,offer,8,20,2\nB,bid,5,99,1")
    assert offers(case) == {"A": [((9, 8), 20)]}


def test_a_demand_above_the_table_or_beside_the_weather():
    assert prices(opened(a="Demand (MW),120\n\n" + UNITS)) == [60]
    case = opened(a=UNITS, load="Hour,Demand,Temperature\n1,90,5\n2,120,6")
    assert prices(case) == [20, 60] and '"Temperature"' in warnings(case)


def test_commitment_data_is_converted_and_switched_on():
    units = "Unit,Pmax,Pmin (%),Cost,Start-up cost ($/MW),Min up time (h),Ramp rate (MW/min)\nA,200,40,20,5,2,1.5"
    case = opened(units=units, load="Time,Load (GW)\n00:00,0.1\n00:30,0.12")
    unit = case.generators[0]
    assert (unit.min_mw, unit.startup_cost, unit.min_up_periods, unit.ramp_down_mw_per_h) == (80, 1000, 4, 90)
    assert (case.settings.commitment, case.settings.ramps, case.settings.interval_minutes) == (True, True, 30)


@pytest.mark.parametrize(
    "demand",
    [
        "Hour,2\n1,30\n2,70",
        "timestamp,Load at bus 2 (kW)\n2030-01-01T01:00,70000\n2030-01-01T00:00,30000",
        "Date,Hour,Bus 2,Total\n31/12/2030,24,30,30\n01/01/2031,1,70,70",
        "Load,H1,H2\nBus 2,30,70",
        "Period,Node,Demand\n1,2,30\n2,2,70",
        "hour,bus,value\n1,2,30\n1,1,0\n2,2,70\n2,1,0",
    ],
    ids=lambda text: text[:20],
)
def test_demand_may_be_wide_or_long(demand):
    assert prices(opened(units=AT_BUSES, lines=LINE, load=demand), "2") == [20, 60]


def test_a_system_demand_is_shared_among_the_loads():
    shares = "Load #,Node,% of system load\n1,1,25\n2,2,75"
    case = opened(a=AT_BUSES, b=LINE, c=shares, d="Hour,1,2,3\nSystem demand,40,80,100")
    assert [(load.bus, load.fixed_mw) for load in case.loads] == [("1", (10, 20, 25)), ("2", (30, 60, 75))]
    assert [load.fixed_mw for load in opened(40, a=AT_BUSES, b=LINE, c=shares).loads] == [10, 30]


@pytest.mark.parametrize(
    "series",
    [
        "hour,demand,wind_cf\n1,100,0.5\n2,100,0.25",
        "hour,Demand (MW),Ridge (MW)\n1,100,40\n2,100,20",
        "hour,variable,value\n1,Demand,100\n1,Ridge,0.5\n2,Demand,100\n2,Ridge,0.25",
    ],
)
def test_a_profile_goes_to_the_unit_or_the_technology_that_it_names(series):
    case = opened(a="Name,Type,MW,Cost\nRidge,Onshore wind,80,0\nFen,Gas,150,55", b=series)
    assert [unit.availability for unit in case.generators] == [(0.5, 0.25), 1]
    assert case.loads[0].fixed_mw == 100


def test_bids_stand_beside_a_series_of_demand():
    case = opened(a=UNITS, b="Consumer,MW,Price\nMill,15,40", c="Hour,Demand\n1,50\n2,120")
    assert simlab.solve(case).loads["mw"].tolist() == [15, 0, 50, 120]


def test_buses_lines_in_ohms_and_storage():
    case = opened(
        a=AT_BUSES,
        buses="Bus,Lat,Lon,Load (MW),kV\n1,55,10,0,400\n2,54,10,70,400",
        b="Line,Bus 1,Bus 2,X (ohm),Rating (MVA)\nTie,1,2,16,40",
        c="Name,Node,Power (MW),Capacity (MWh),Round-trip efficiency (%),Initial SoC (%)\nCell,2,10,40,81,50",
    )
    assert (case.lines[0].reactance, case.lines[0].limit_mw) == (approx(16 * 100 / 400**2), 40)
    assert case.buses[0].y < case.buses[1].y and case.loads[0].fixed_mw == 70
    store = case.storage[0]
    assert (store.mw, store.mwh, store.initial_mwh, store.charge_efficiency) == (10, 40, 20, approx(0.9))


def test_transfer_capacities_have_a_row_for_each_direction():
    (link,) = opened(a=AT_BUSES, b="From,To,NTC\n1,2,40\n2,1,15", c="Bus,Demand\n2,70").lines
    assert (link.kind, link.limit_mw, link.reverse_limit_mw) == ("hvdc", 40, 15)


@pytest.mark.parametrize(
    "text",
    [
        "Supply\nName,MW,Price\nCoal,100,20\nGas,50,60\n\nDemand\nName,MW,Price\nTown,120,99",
        "Seller,MW,Price,,Buyer,MW,Price\nCoal,100,20,,Town,120,99\nGas,50,60,,,,",
    ],
)
def test_a_sheet_may_hold_several_tables(text):
    assert simlab.solve(opened(a=text)).objective == 120 * 99 - 100 * 20 - 20 * 60


def test_a_bus_goes_by_the_column_that_the_other_tables_use():
    case = opened(a=AT_BUSES, b=LINE, buses="Name,Bus number,Load\nNorth,1,0\nSouth,2,70")
    assert [(bus.id, bus.label) for bus in case.buses] == [("1", "North"), ("2", "South")]


def test_a_region_beside_a_zone_makes_no_table_of_lines():
    case = opened(10, a="Unit,Region,Zone,MW,Cost\nCoal,East,1,100,20\nGas,West,2,50,60")
    assert offers(case) == offers(opened(10, a=UNITS))
    assert '"East" and "West" together at one bus' in warnings(case)


def test_a_curve_of_fuel_is_priced():
    text = "Unit,Pmax,a (MMBtu/h),b (MMBtu/MWh),c (MMBtu/MW2h),Fuel price ($/MMBtu)\nA,300,200,7,0.002,1.5"
    case = opened(100, a=text)
    assert prices(case) == approx([1.5 * (7 + 2 * 0.002 * 100)])
    assert case.generators[0].fixed_cost_per_h == approx(1.5 * 200)


def test_the_blocks_of_a_load_duration_curve_are_weighted():
    case = opened(a=UNITS, b="Block,Hours,Demand (MW)\nPeak,760,140\nBase,8000,90")
    assert (case.period_weights, prices(case)) == ((760, 8000), [60, 20])


@pytest.mark.parametrize(
    "times", [("13 Jan 2030 23:30", "14 Jan 2030 00:00"), ("47496.979166667", "47497"), ("11:30 PM", "12:00 AM")]
)
def test_times_give_the_length_of_a_period(times):
    case = opened(a=UNITS, b="Time,Load\n{},90\n{},120".format(*times))
    assert (case.hours, case.loads[0].fixed_mw) == (0.5, (90, 120))


def test_a_year_of_hours():
    hours = (datetime(2032, 1, 1) + timedelta(hours=n) for n in range(8784))
    case = opened(a=UNITS, b="Zeit;Last\n" + "".join(f"{hour:%d.%m.%Y %H:%M};{hour.month},5\n" for hour in hours))
    assert (case.periods, case.hours, case.import_warnings) == (8784, 1, ())
    assert case.loads[0].fixed_mw[31 * 24 - 1 : 31 * 24 + 1] == (1.5, 2.5)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Name,Summer capacity,Winter capacity,Cost\nA,90,100,5", '"Summer capacity" and "Winter capacity" could'),
        ("Name,MW,Cost (groats a bushel)\nA,90,5", 'The unit "groats a bushel"'),
        ("Name,MW,Fuel cost (€/MWh),Efficiency\nA,90,20,0.5", "of fuel or of electricity"),
        ("Coal,100,20\nGas,50,60", "no headings"),
        ("Name,MW,VOM\nA,90,3", "No column gives the cost of fuel"),
        ("Name,MW,Cost,Units\nA,90,3,2", "of each unit or of them all"),
        ("Name,MW,Fuel\nA,90,Coal", "typical costs"),
        ("Name,MW,Cost,Status\nA,90,5,Reserve", '"Status" holds "Reserve"'),
        ('Name,MW,Cost\nA,"1,200",5', "could mean 1200"),
    ],
)
def test_a_doubt_is_named_and_the_surveys_own_choices_settle_it(text, doubt):
    with pytest.raises(Doubtful, match=f"{doubt}.*--choices.*--demand"):
        opened(a=text)
    survey = survey_files(files({"a": text}), Choices(demand_mw=10))
    saved = Choices.model_validate_json(survey.choices.model_dump_json())
    assert read_files(files({"a": text}), saved) == survey.case
    assert read_files(files({"next week": text}), saved) == survey.case


def test_a_survey_offers_each_columns_meanings_and_units():
    tables = files({"a": "Who,Big,Dear\nCoal,0.1,20\nGas,0.05,60"})
    columns = {"Big": {"meaning": "mw", "unit": "GW"}, "Dear": {"meaning": "price"}}
    assert survey_files(tables).case is None and survey_files(tables).doubts
    survey = survey_files(tables, Choices(tables={"a.csv": {"kind": "units", "columns": columns}}))
    assert (survey.needs_demand, survey.doubts) == (True, ["There is no demand."])
    assert offers(survey.case) == {"Coal": [(100, 20)], "Gas": [(50, 60)]}
    (table,) = survey.tables
    assert table.rows[0] == ["Coal", "0.1", "20"] and table.kind in table.kinds
    assert table.columns[1].meanings["unused"] == "Not used" and "kW" in table.columns[1].units
    assert survey_files({"a.json": json.dumps(survey.case.to_dict()).encode()}) is None


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"a": UNITS + "Oil,20,\n", "b": "Hour,Load\n1,5"}, 'a.csv, row 4, Cost .*"Oil" has no cost'),
        ({"a": UNITS, "b": "Hour,Load\n1,5\n2,\n3,5"}, "b.csv, row 3, Load: .* no value for period 2"),
        ({"a": AT_BUSES, "b": LINE, "c": "Hour,Load\n1,5"}, '"Demand" has no bus'),
        ({"a": UNITS, "b": "Hour,Load\n1,5\n2,6", "c": "Hour,Coal\n1,1"}, "c.csv: has 1 period, but b.csv has 2"),
        ({"b": "Hour,Load\n1,5"}, "no generators"),
    ],
)
def test_what_cannot_make_a_market_is_refused_by_place(tables, message):
    with pytest.raises(CaseError, match=message):
        opened(**tables)


@pytest.mark.parametrize(
    ("name", "encoding", "is_sure"),
    [
        ("Rhône", "cp1252", True),
        ("Sønderborg", "cp1252", True),
        ("Peñarroya", "cp1252", True),
        ("Počerady", "cp1250", False),
        ("Bełchatów", "cp1250", False),
        ("Газ", "cp1251", False),
        ("Çayırhan", "cp1254", False),
        ("三峡水电站", "gbk", False),
        ("Jänschwalde", "mac-roman", False),
    ],
)
def test_a_name_is_never_garbled(name, encoding, is_sure):
    tables = {"a.csv": f"name;side;MW;price\n{name};offer;1;2".encode(encoding)}
    survey = survey_files(tables)
    assert bool(survey.doubts) != is_sure
    for offered, sample in survey.encodings.get("a.csv", {}).items():
        if sample == name:
            survey.choices.encodings["a.csv"] = offered
    assert read_files(tables, survey.choices).generators[0].id == name


def test_an_encoding_that_no_name_depends_on_is_no_doubt():
    assert not read_files({"a.csv": "Газ\nname,side,MW,price\nG,offer,1,2".encode("cp1251")}).import_warnings
