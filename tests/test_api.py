import doctest
from pathlib import Path

from pytest import approx, raises

import simlab
from tests.markets import staircase, two_buses


def test_the_public_names():
    """A released name stays for ever, and each one is in the manual."""
    released = {"Case", "CaseError", "Result", "SolveError", "load", "relax", "solve", "explain", "maths", "sweep"}
    assert released <= set(simlab.__all__)
    manual = (Path(__file__).parents[1] / "docs" / "python.md").read_text("utf-8")
    assert [name for name in simlab.__all__ if f"`{name}" not in manual] == []


def test_docstring_examples():
    failed, attempted = doctest.testmod(simlab.api.clearing)
    assert attempted
    assert not failed


def test_tables_are_indexed_by_id_and_period():
    result = simlab.solve(two_buses(limit_mw=80))
    assert result.buses.loc[("B", 1), "price"] == 50
    assert result.settlement["surplus"].sum() == approx(result.objective)
    assert result.constraints.set_index("type").loc["line_forward", "shadow_price"] == 50 - 20


def test_an_infeasible_result_has_empty_tables():
    result = simlab.solve(staircase(170))
    assert (result.status, result.objective, result.verified) == ("infeasible", None, False)
    assert result.generators.empty


def test_solve_says_to_load_a_path_first():
    with raises(simlab.CaseError, match="simlab.load"):
        simlab.solve("case.json")
