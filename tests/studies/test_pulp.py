"""The two PuLP exports give SimLab's answer, solved by PuLP alone."""

import contextlib
import io
import re
import subprocess
import sys
from dataclasses import replace

import pulp
from hypothesis import assume, given
from pytest import approx, mark, raises

import simlab
from simlab.lessons.library import examples
from simlab.rules.formulate import formulate
from tests.markets import first_market, generator, load, market, staircase, triangle
from tests.strategies import clearing_markets, markets

LINEAR = {name: case for name, case in examples().items() if not formulate(case).program.is_curved}


def optimum(problem):
    outcome = problem.solve(pulp.HiGHS(msg=False, gapRel=1e-8))
    return (pulp.value(problem.objective) or 0.0) if getattr(outcome, "status", outcome) == 1 else None


def printed(case):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(SystemExit):
        exec(simlab.maths(case, "pulp"), {})
    return {label: float(value) for label, value in re.findall(r"(?m)^(.*): (\S+)$", out.getvalue())}


def test_the_problem_has_readable_names_and_can_be_extended():
    problem = simlab.to_pulp(triangle(limit_mw=80))
    assert problem.sense == pulp.LpMaximize
    assert optimum(problem) == approx(-90 * 20 - 60 * 50)
    problem += problem.variablesDict()["offer_Cheap_1"] <= 50, "my_cap"
    assert optimum(problem) == approx(-50 * 20 - 100 * 50)
    assert abs(problem.get_constraint_by_name("balance_C").pi) == approx(50)


@mark.parametrize("name", LINEAR)
def test_each_example_gives_the_same_objective_and_prices(name):
    case = replace(LINEAR[name], settings=replace(LINEAR[name].settings, commitment_pricing="fixed"))
    result, found = simlab.solve(case), printed(case)
    assert optimum(simlab.to_pulp(case)) == approx(result.objective)
    assert found["Objective"] == approx(result.objective, abs=0.01)
    for (bus, period), price in result.buses["price"].items():
        assert found[f"Price at {bus}" + f" in period {period}" * (case.periods > 1)] == approx(price, abs=0.01)


def test_on_a_step_the_script_prints_the_lowest_price():
    assert printed(staircase(70)) == {"Objective": -70 * 20, "Price at A": 20}


@given(markets(most_buses=3, most_periods=3, through_time=True) | clearing_markets())
def test_any_linear_market_gives_the_same_objective(case):
    assume(not (written := formulate(case)).program.is_curved and written.balance)
    objective = simlab.solve(case).objective
    assume(objective is not None or not case.block_orders)
    expected = None if objective is None else approx(objective, abs=0.011)
    assert optimum(simlab.to_pulp(case)) == expected
    assert printed(case).get("Objective") == expected


def test_names_stay_text_and_the_script_needs_no_simlab(tmp_path):
    names = ['"""; raise SystemExit(9) #', "a b", "a_b", "{n}<n><,t>\\", "東京\n\u2028x"]
    units = [generator(name, names[0], (10, 10 + n), min_mw=1) for n, name in enumerate(names)]
    case = market(*units, load(names[0], names[0], fixed_mw=25), name=names[0])
    (tmp_path / "market.py").write_text(text := simlab.maths(case, "pulp"), "utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", "market.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == f"Objective: -{10 * 10 + 10 * 11 + 3 * 12 + 13 + 14}.00\nPrice at {names[0]}: 12.00\n"
    assert re.findall(r"(?m)^(?:import|from) (\w+)", text) == ["pulp"]
    problem = simlab.to_pulp(case)
    assert all(re.fullmatch(r"[\w.]+", each.name, re.ASCII) for each in problem.variables())


def test_a_curved_market_says_why_it_cannot():
    data = first_market().to_dict()
    data["generators"][0]["offers"][0]["slope"] = 0.1
    for export in (simlab.to_pulp, lambda case: simlab.maths(case, "pulp")):
        with raises(simlab.CaseError, match="slopes of generator G make this objective quadratic"):
            export(simlab.load(data))
