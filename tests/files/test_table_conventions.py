"""The languages, layouts and habits of course tables, and the questions asked where a table could be misread."""

import pytest
from pytest import approx

from simlab.files.formats import survey_files
from tests.files.test_tables import AT_BUSES, LINE, UNITS, files, offers, opened, prices, warnings


@pytest.mark.parametrize(
    "headings",
    [
        "Central,Potencia mínima,Potencia máxima [MW],Costo variable [USD/MWh]",
        "IdGen,PotMin,PotMax,CostoMarginal",
        "Usina,Geração mínima,Capacidade instalada,CVU",
        "Nom de la centrale,Puissance min,Puissance installée (MW),Coût marginal",
        "Kraftwerksname,Mindestleistung,Nettonennleistung,Grenzkosten",
        "机组编号,最小出力（MW）,最大出力（MW）,边际成本",
        "Название,Минимальная мощность,Максимальная мощность,Цена",
        "g,P_g_min,P_g_max,cost_marginal",
    ],
)
def test_headings_may_be_in_other_languages_and_orders(headings):
    case = opened(120, a=f"{headings}\nCoal,10,100,20\nGas,0,50,60")
    assert offers(case) == {"Coal": [(100, 20)], "Gas": [(50, 60)]}
    assert case.generators[0].min_mw == 10


def test_a_network_in_another_language():
    lines = "Nodo de inicio,Nodo final,Reactancia,Flujo máximo\n1,2,0.1,40"
    assert prices(opened(a=AT_BUSES, b=lines, c="Hora,Demanda barra 2\n1,30\n2,70"), "2") == [20, 60]


def test_countries_are_not_the_ends_of_lines():
    case = opened(a="Unit,Zone,MW,Cost\nA,FRA,90,5\nB,FIN,90,7", load="Hour,FRA,FIN\n1,30,20\n2,40,25")
    assert [load.fixed_mw for load in case.loads] == [(30, 40), (20, 25)]


def doubts(**tables):
    return " ".join(survey_files(files(tables)).doubts)


def answered(**tables):
    """With every suggestion of the preview accepted."""
    survey = survey_files(files(tables))
    assert survey_files(files(tables), survey.choices).doubts in ([], ["There is no demand."])
    return survey.case


@pytest.mark.parametrize(
    "demand",
    [
        "Bus,1,2,3\n1,0,0,0\n2,30,70,30",
        "IdBus,Demand_t1,Demand_t2,Demand_t3\n2,30,70,30",
        "Load,Bus,t1,t2,t3\nTown,2,30,70,30",
        "Pd [MW],,,,,Qd [MVAr]\nBus/Hour,1,2,3,,Bus/Hour,1,2,3\nBus2,30,70,30,,Bus2,5,5,5",
        ",Bus 2\nt1,30\nt2,70\nt3,30",
        "step,day,n2\n0,1,30\n1,1,70\n2,2,30",
    ],
    ids=lambda text: text[:20],
)
def test_periods_may_run_across_and_counters_are_no_demand(demand):
    assert prices(answered(units=AT_BUSES, lines=LINE, load=demand), "2") == [20, 60, 20]


def test_a_row_for_each_day_or_one_row_of_numbers():
    hours = ",".join(f"H{n}" for n in range(1, 25))
    case = opened(a=UNITS, load=f"Date,{hours}\n2030-01-01{',90' * 24}\n2030-01-02{',120' * 24}")
    assert (case.hours, case.loads[0].fixed_mw) == (1, (90,) * 24 + (120,) * 24)
    assert opened(a=UNITS, load="80,90,120,100").loads[0].fixed_mw == (80, 90, 120, 100)


def test_stray_sums_under_a_series_are_no_periods():
    case = opened(a=UNITS, b="Hour,Load,Note\n" + "".join(f"{n},90,x\n" for n in range(24)) + ",91,")
    assert case.periods == 24 and 'the row "91"' in warnings(case)


def test_a_shape_of_demand_is_scaled_by_the_demand_given():
    shape = "Hour,Load factor\n1,0.5\n2,1"
    assert "no demand" in doubts(a=UNITS, load=shape)
    assert opened(120, a=UNITS, load=shape).loads[0].fixed_mw == (60, 120)


def test_a_row_may_hold_the_plant_and_the_demand_of_a_bus():
    case = opened(a="Node,Demand,GenCap,GenCost\n1,0,100,20\n2,70,50,60\n3,5,0,", b=LINE + "2,3,0.1,40")
    assert [(load.bus, load.fixed_mw) for load in case.loads] == [("2", 70), ("3", 5)]
    assert (len(case.generators), prices(case, "2")) == (2, [60])
    assert prices(opened(a="Plant,MW,Cost,Demand\nCoal,100,20,120\nGas,50,60,120")) == [60]


def test_numbered_buyers_bid_by_period():
    case = opened(a=UNITS, demands="Demand,Period,Pd_max [MW],Bd [$/MWh]\n1,1,90,50\n1,2,120,50")
    assert [(bid.mw, bid.price) for load in case.loads for bid in load.bids] == [((90, 120), 50)]
    assert len(opened(a=UNITS, b="ID,Quantity,Price\nD1,80,90\nD2,30,25").loads) == 2


def test_a_list_of_parameters_gives_the_demand_and_the_carbon_price():
    case = opened(a=UNITS, b="Parameter,Value,Unit\nDemand,0.12,GW\nCO2 price,50,$/t")
    assert (case.loads[0].fixed_mw, case.settings.carbon_price) == (120, 50)


@pytest.mark.parametrize(
    "lines",
    [
        "Line,Susceptance,Capacity\nLine 1-2,-10,40",
        "name,bus0,bus1,x,s_nom\nA,1,2,0.1,40",
        "From busbar,To busbar,X,Limit\n1,2,0.1,40",
        "Line,n1,n2,X,Cap\nA,1,2,0.1,40",
        "From,To,X,F_l_max\nNode 1,Node 2,0.1,40",
        "From,To,Admittance,Cap from,Cap to\n1,2,10,40,15",
        ",1,2\n1,0,40\n2,15,0",
    ],
)
def test_the_ways_to_write_a_line(lines):
    assert [line.limit_mw for line in opened(a=AT_BUSES, ntc=lines, c="Bus,Load\n2,70").lines] == [40]
    assert len(opened(a=AT_BUSES, ntc=lines, c="Bus,Load\n2,70").buses) == 2


def test_the_bus_is_the_column_that_holds_the_ends_of_lines():
    units = "Unit,Node,Site,MW,Cost\nCoal,-,N,100,20\nGas,-,S,50,60"
    assert prices(opened(a=units, b="From,To,X,Limit\nN,S,0.1,40", c="Bus,Load\nS,70"), "S") == [60]


def test_three_tables_side_by_side():
    text = "Generator,MW,Cost,Bus,,Load,Demand,Bus,,Line,X,Limit\nCoal,100,20,1,,Town,70,2,,1-2,0.1,40\nGas,50,60,2"
    assert prices(opened(a=text), "2") == [60]


def test_headings_in_several_rows():
    text = ",Net,Marginal\nPlant,capacity,cost\n,MW,$/MWh\nCoal,100,20\nGas,50,60"
    assert offers(opened(10, a=text)) == offers(opened(10, a=UNITS))


def test_a_legend_is_no_list_of_units():
    assert len(opened(10, a=UNITS, b="Symbol,Meaning\nPmax,the most\nPmin,the least\nCost,per MWh").generators) == 2


@pytest.mark.parametrize(
    "text",
    [
        "Unit,Pmax,a,b,c,alpha,beta,gamma\nA,300,0.01,8,500,0.004,0.3,13",
        "Unit,Pmax,c1,c2,c3\nA,300,0.01,8,500",
        "Unit,Pmax,a ($/MWh),b ($/MW2h),c ($/h)\nA,300,8,0.01,500",
    ],
)
def test_the_terms_of_a_curve_are_told_apart(text):
    case = opened(100, a=text)
    assert (prices(case), case.generators[0].fixed_cost_per_h) == (approx([10]), 500)


def test_matpowers_costs_go_by_their_places():
    case = opened(100, gen="bus,Pmax\n1,300", gencost="model,startup,shutdown,n,x1,y1,x2\n2,0,0,3,0.01,8,500")
    assert prices(case, "1") == approx([10])


def test_blocks_that_end_at_the_capacity_are_running_totals():
    case = opened(10, a="Unit,Pmax,MW 1,Price 1,MW 2,Price 2\nCoal,100,60,20,100,25")
    assert offers(case) == {"Coal": [(60, 20), (40, 25)]}


def test_emissions_too_low_for_electricity_are_of_fuel():
    units = "Name,Fuel,MW,Efficiency,Marginal cost\nA,Coal,100,0.4,20\nB,Gas,100,0.5,60"
    for rates, expected in [((0.34, 0.2), [0.85, 0.4]), ((0.9, 0.35), [0.9, 0.35])]:
        case = opened(10, a=units, b="Fuel,Emissions\ncoal,{}\ngas,{}".format(*rates))
        assert [unit.emissions_t_per_mwh for unit in case.generators] == expected


def test_money_in_other_words():
    assert offers(opened(10, a="Name,MW,Cost (paise/kWh)\nA,90,210")) == {"A": [(90, 2100)]}
    assert opened(10, a="Name,MW,Kosten in €/MWh,CO2 in t/MWh\nA,90,21,1").currency == "€"


def test_a_table_of_wind_farms_is_numbered_apart():
    case = opened(10, units="Unit,Pmax\n1,100\n2,50", costs="Unit,Cost\n1,20\n2,60", wind="Unit,Pmax\n1,30")
    assert offers(case) == {"1": [(100, 20)], "2": [(50, 60)], "Wind 1": [(30, 0)]}


def test_wind_and_solar_farms_may_have_the_same_numbers():
    farms = "Unit,Pmax\n1,30\n2,20"
    assert len(opened(10, a=UNITS, wind=farms, solar=farms).generators) == 6


def test_wind_in_mw_needs_no_unit():
    assert prices(answered(a=UNITS, load="Hour,Load,PVGeneration,Renewables (MW)\n1,120,30,0\n2,120,5,5")) == [20, 60]


def test_units_that_share_a_name_take_their_profiles_in_order():
    case = opened(
        a="Name,MW,Cost,Pmin\nRidge,80,0,0\nRidge,60,0,0", b="Hour,Load,Ridge_1,Ridge_2\n1,9,0.5,0.2\n2,9,1,1"
    )
    assert [unit.availability for unit in case.generators] == [(0.5, 1), (0.2, 1)]


def test_a_table_that_repeats_another_is_not_added_to_it():
    tables = {"a": AT_BUSES, "b": LINE + "2,3,0.1,9", "c": AT_BUSES.replace("20", "25"), "d": LINE + "2,3,0.1,5"}
    assert "c.csv repeats what a.csv lists" in doubts(**tables)
    case = answered(**tables)
    assert (offers(case), len(case.lines)) == ({"Coal": [(100, 20)], "Gas": [(50, 60)]}, 2)


HOURS = "Hour,Load\n1,90\n2,120"


@pytest.mark.parametrize(
    ("tables", "doubt"),
    [
        ({"a": "Name,MW,Efficiency,Variable cost\nA,90,0.4,3"}, "No column gives the cost of fuel"),
        ({"a": "Name,Energy produced (MWh),Cost\nA,9000,70"}, 'is taken as "Capacity'),
        ({"a": "Name,MW,LCOE\nA,90,70"}, "includes fixed costs"),
        ({"a": "Name,MW,Variable cost,Cost at full load ($/MWh)\nA,90,3,30"}, "as the whole cost"),
        ({"a": "Name,Cumulative capacity (MW),Cost\nA,90,7\nB,150,9"}, "running total"),
        ({"a": "Name,MW,Cost,Cold start cost\nA,90,7,500"}, 'may be "Start-up cost"'),
        ({"a": "Name,MW,Cost,Year\nA,90,7,2020\nA,99,8,2030"}, 'once for each "Year"'),
        ({"a": "Name,MW,Cost,Demand\nA,90,7,50\nB,99,8,60"}, "added up as demand"),
        ({"a": "Name,MW,Cost,t1,t2,t3\nA,90,7,5,6,7"}, 'periods from "t1" on'),
        ({"a": "Name,MW,Cost,Ramp\nA,400,7,8", "b": HOURS}, "may be per minute"),
        ({"a": "Name,MW,Cost,Ramp (%)\nA,400,7,1.2", "b": HOURS}, "too slow"),
        ({"a": AT_BUSES, "b": "From,To,X,u\n1,2,0.1,40"}, "No column is plainly a limit"),
        ({"a": AT_BUSES, "b": "From,To,X,Limit\n1,2,0.1,0"}, "0 throughout"),
        ({"a": AT_BUSES, "b": LINE, "c": "Bus,Load\nSouth,70"}, 'No generator or line is at "South"'),
        ({"a": UNITS, "b": "Hour,Load\n1,90000\n2,80000"}, "Check their units"),
        ({"a": UNITS, "load": "Hour,Monday,Sunday\n1,90,60\n2,80,50"}, "to be added up"),
        ({"a": UNITS, "b": "Hour,Scenario,Load\n1,1,90\n1,2,80\n2,1,70\n2,2,60"}, "one scenario"),
        ({"a": UNITS, "b": HOURS, "fuel": "Hour,Coal,Gas\n1,9,30\n2,9,31"}, "one price for all periods"),
        ({"a": UNITS + "Wind,9,0", "b": "Hour,Load,RES CF\n1,90,0.2\n2,80,0.3"}, "names no unit or technology"),
    ],
)
def test_what_may_be_misread_is_asked_about(tables, doubt):
    assert doubt in doubts(**tables)
    assert answered(**tables)


def test_numbered_pollutants_and_cost_terms_are_not_blocks():
    headings = "Name,Pmax,c2,c1,c0,CO2tonperMWh,SO2tonperMWh,PM25tonperMWh"
    survey = survey_files(files({"a": f"{headings}\nCoal,100,0,20,0,0.9,0.01,0.002\nGas,50,0,60,0,0.4,0.02,0.001"}))
    assert offers(survey.case) == {"Coal": [(100, 20)], "Gas": [(50, 60)]}


def test_a_few_rows_of_load_on_a_network_are_asked_about():
    assert "Each row is taken as one" in doubts(a=AT_BUSES, b=LINE, loads="load\n30\n45\n20")


def test_short_headings_of_a_line():
    case = opened(a=AT_BUSES, b="From,To,Y,lim\n1,2,10,40", c="Bus,Demand\n2,70")
    assert (case.lines[0].kind, case.lines[0].reactance, case.lines[0].limit_mw) == ("ac", approx(0.1), 40)


@pytest.mark.parametrize("heading", ["% of system load", "pct_of_system_load", "Percentage of load"])
def test_shares_of_the_demand(heading):
    case = opened(a=AT_BUSES, b=LINE, c=f"load,node,{heading}\n1,1,25\n2,2,75", d="Hour,Demand\n1,40\n2,80")
    assert [load.fixed_mw for load in case.loads] == [(10, 20), (30, 60)]


def test_a_plant_with_no_limit_is_named_as_such():
    case = opened(90, a="Plant,Capacity (MW),Cost\nCoal,100,20\nImport,inf,90")
    assert 'The import left out "Import", whose capacity is blank, negative or unlimited.' in case.import_warnings


def test_a_plant_with_no_capacity_is_named_beside_a_column_of_demand():
    case = opened(a="Plant,MW,Cost,Demand\nCoal,100,20,90\nOld,,30,90\nTown,,,90")
    assert case.import_warnings == ('The import left out "Old", whose capacity is blank, negative or unlimited.',)
