"""The languages, layouts and habits of course tables, and the questions asked where a table could be misread."""

import pytest
from pytest import approx

from simlab.files.formats import Choices, survey_files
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
