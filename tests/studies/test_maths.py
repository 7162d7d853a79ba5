import shutil
import subprocess

import highspy
import pytest
from hypothesis import assume, given, settings
from pytest import approx

import simlab
from simlab.market.clear import clear
from simlab.market.outcome import Cleared
from simlab.program.named import names_of
from simlab.program.notation import as_text
from simlab.studies.maths.conditions import Conditions
from simlab.studies.maths.sheets import FORMS, Sheets
from tests.markets import cleared, first_market, generator, line, load, market, storage, triangle, two_buses
from tests.strategies import clearing_markets, markets

ANY_RULES = clearing_markets() | markets(most_periods=2, most_buses=3, through_time=True, physics=True)
AWKWARD = market(
    generator("a_b & 50% {x}", "Ōtāhuhu #1", (50, 10)),
    generator("a b ^ 50$ \\x~", "Ōtāhuhu #1", (50, 20)),
    generator("東", "Ōtāhuhu #1", (50, 30)),
    generator("西", "Ōtāhuhu #1", (50, 40)),
    load("<λ>", "Ōtāhuhu #1", (170, 100)),
)


def texts(case, form, block=0):
    lines = FORMS[form](Sheets(cleared(case)))[block].lines
    return [tuple(as_text(part or []).replace("\u2009", " ") for part in (n.formula, n.beside)) for n in lines]


def read_back(case, form, folder):
    (path := folder / f"market.{form}").write_text(simlab.maths(case, form), "ascii")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    return highs


def optimum(highs):
    highs.run()
    return highs.getObjectiveValue()


def test_the_first_market_as_on_paper():
    case = first_market()
    assert texts(case, "problem")[:2] == [("160 d[D,1] − 70 p[G,1]", "= 9,000"), ("p[G,1] − d[D,1] = 0", "λ[A] = 70")]
    assert texts(case, "standard")[1:3] == [("p[G,1] − d[D,1] ≤ 0", "y = 0"), ("−p[G,1] + d[D,1] ≤ 0", "y = 70")]
    assert texts(case, "kkt", 1)[1] == (
        "∂L/∂d[D,1] = 160 − λ[A] − ν^max[D,1] + ν^min[D,1] = 0",
        "160 − 70 − 90 + 0 = 0",
    )
    assert texts(case, "dual")[0][0] == "250 μ^max[G,1] + 100 ν^max[D,1]"


def test_the_compact_form_has_the_terms_of_this_case_and_no_others():
    assert texts(first_market(), "compact")[1] == ("Σ[g,b at n] p[g,b] − Σ[j,b at n] d[j,b] = F[n]", "λ[n]")
    case = market(
        ("generators", {"id": "G", "bus": "A", "offers": [{"mw": 200, "price": 10, "slope": 0.1}]}),
        load("D", "B", fixed_mw=50),
        line("A", "B", resistance=0.01),
        storage("S", "B", 10, 20),
        periods=2,
        settings={"losses": "exact"},
    )
    found = dict(map(reversed, texts(case, "compact")))
    assert found[""] == "Σ[t] (− Σ[g,b] C[g,b] p[g,b,t] − Σ[g,b] M[g,b] (p[g,b,t])^2 / 2)"
    assert "(s[k,t] − c[k,t])" in found["λ[n,t]"]
    assert "A[l,n] (f[l,t])^2" in found["λ[n,t]"]


def test_the_compact_form_names_the_line_that_fails():
    case = simlab.load(triangle(limit_mw=80).to_dict() | {"settings": {"security": "n-1", "price_cap": 500}})
    assert "Limit of l if k fails" in simlab.maths(case, "compact")


def test_a_wrong_price_fails_the_checks():
    solution = cleared(two_buses(limit_mw=100)).solution
    solution.duals[-1] += 1
    conditions = Conditions(solution)
    assert max(abs(residual.amount) for residual in conditions.residuals["Stationarity"]) == approx(1)
    assert conditions.gap.amount == approx(-1 * 150)
    assert not conditions.gap.holds


def test_a_linear_market_is_held_to_a_closer_tolerance_than_a_curved_one():
    solution = cleared(market(generator("G", "A", (100, 1)), load("D", "A", fixed_mw=40))).solution
    solution.duals[-1] += 2e-5
    assert not all(residual.holds for residual in Conditions(solution).residuals["Stationarity"])


@settings(max_examples=30)
@given(ANY_RULES)
def test_residuals_and_the_duality_gap_vanish(case):
    assume(isinstance(outcome := clear(case), Cleared))
    sheets = Sheets(outcome)
    assert sheets.kkt.objective * case.hours == approx(outcome.objective, abs=1e-5)
    lines = [n for write in FORMS.values() for block in write(sheets) for n in block.lines]
    assert [n for n in lines if n.holds is False] == []
    assert sum(n.holds is True for n in lines) >= 6


@settings(max_examples=25)
@given(ANY_RULES)
def test_files_give_the_same_objective(tmp_path_factory, case):
    assume(isinstance(outcome := clear(case), Cleared) and outcome.solution.program.variables)
    for form in ("lp", "mps"):
        highs = read_back(case, form, tmp_path_factory.getbasetemp())
        if (hessian := highs.getModel().hessian_).dim_:
            # HiGHS can cycle on a degenerate quadratic program, so take the file's objective at the known optimum.
            known = dict(
                zip(names_of(outcome.solution.program.variables, case.periods), outcome.solution.x, strict=True)
            )
            point = [known.get(name, 0.0) for name in highs.getLp().col_names_]
            squares = sum(value * point[n] ** 2 / 2 for n, value in zip(hessian.index_, hessian.value_, strict=True))
            found = highs.getLp().col_cost_ @ point + squares
        else:
            found = optimum(highs)
        assert found * case.hours == approx(outcome.objective, rel=1e-5, abs=1e-2)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_files_hold_slopes(form, tmp_path):
    sloped = "generators", {"id": "G", "bus": "A", "offers": [{"mw": 200, "price": 10, "slope": 0.5}]}
    highs = read_back(market(sloped, load("D", "A", (100, 30))), form, tmp_path)
    assert optimum(highs) == approx((30 - 10) * 40 - 0.5 * 40**2 / 2)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_names_are_readable_and_distinct(form, tmp_path):
    highs = read_back(AWKWARD, form, tmp_path)
    assert optimum(highs) == approx(170 * 100 - 50 * (10 + 20 + 30) - 20 * 40)
    assert highs.getLp().row_names_ == ["balance_Otahuhu_1"]
    assert highs.getLp().col_names_[:2] == ["offer_a_b_50_x_1", "offer_a_b_50_x_1.2"]


def test_latex_escapes_names_and_an_unknown_form_is_refused():
    assert r"p_{\text{a\_b \& 50\% \{x\},1}}" in simlab.maths(AWKWARD)
    assert all(simlab.maths(AWKWARD, form).isascii() for form in FORMS)
    with pytest.raises(simlab.CaseError, match="Choose one of compact"):
        simlab.maths(AWKWARD, "pdf")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    (tmp_path / "market.tex").write_text(simlab.maths(AWKWARD, "kkt"))
    run = subprocess.run(["pdflatex", "-interaction=nonstopmode", "market.tex"], cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout
