import subprocess
import sys

from plotly.graph_objects import Figure
from pytest import mark, raises

import simlab
from simlab.lessons.library import examples
from tests.markets import generator, load, market, two_buses


def test_a_case_and_a_result_show_as_tables_in_which_names_stay_text():
    case = market(generator("<b>G</b>", "A", (250, 70)), load("D", "A", (100, 160)))
    for shown in (case._repr_html_(), simlab.solve(case)._repr_html_()):
        assert "<td>&lt;b&gt;G&lt;/b&gt;</td>" in shown and "70" in shown
    assert "Infeasible" in simlab.solve(two_buses(1000))._repr_html_()


@mark.parametrize(
    ("example", "view", "options", "series"),
    [
        ("merit-order", "supply-demand", {}, "240 MW at &#36;60.00"),
        ("scarcity", "over-time", {"time_chart": "dispatch"}, "Shed"),
        ("carbon", "carbon", {"carbon_page": "Fuel switch"}, "Gas displaces Coal at &#36;50"),
    ],
)
def test_a_view_gives_its_figure(example, view, options, series):
    figure = simlab.plot(simlab.solve(examples()[example]), view, **options)
    assert isinstance(figure, Figure) and figure.layout.showlegend
    assert series in [trace.name for trace in figure.data]


def test_a_view_that_the_case_lacks_is_refused_with_the_choices():
    with raises(simlab.CaseError, match='no view "carbon". Choose from results, '):
        simlab.plot(simlab.solve(two_buses()), "carbon")


def test_in_a_notebook_the_app_runs_beside_the_kernel():
    program = """
import sys, urllib.request, simlab
from tests.markets import two_buses
from simlab.files.link import from_link
assert "dash" not in sys.modules
sys.modules["ipykernel"] = sys
address = simlab.show(two_buses())
assert from_link(address.partition("#case=")[2]) == two_buses() and "<iframe" in address._repr_html_()
print(urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address).status)
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60).stdout == "200\n"
