import pytest
from playwright.sync_api import expect

from tests.markets import generator, load, market


def choose(app, rule, choice):
    app.find(f"rule {rule}")
    app.inspector.get_by_label(rule, exact=True).select_option(label=choice)
    app.settle()


def test_textbook_curves_clear_where_they_cross(app):
    app.open(market(generator("G", "A", (100, 10)), load("D", "A", (20, 90))).to_dict())
    app.select("load", "D")
    app.click("Slope")
    app.fill("b, slope", 3)
    assert app.case["loads"][0]["bids"] == [{"mw": 90 / 3, "price": 90, "slope": -3}]
    app.select("generator", "G")
    app.click("Slope")
    app.fill("c, quadratic", 0.5)
    app.fill("a, fixed", 50)
    output = (90 - 10) / (3 + 2 * 0.5)
    expect(app.inspector.locator(".headline")).to_have_text(f"{output:g} MW sold at ${10 + output:.2f}")
    before = output**2 / 2
    expect(app.inspector).to_contain_text(f"${before:.2f} before fixed costs, and ${before - 50:.2f} after")
    app.fill("c, quadratic", -1)
    expect(app.inspector).to_contain_text("Marginal cost cannot fall")
    app.select("load", "D")
    expect(app.inspector).to_contain_text(f"elasticity is \u2212{(10 + output) / (3 * output):g}")


def test_losses_by_chords_and_by_formula(app):
    case = market(generator("G", "A", (250, 70)), generator("H", "A", (250, 99)), load("D", "A", fixed_mw=97)).to_dict()
    case["buses"].append({"id": "B"})
    case["loads"][0]["bus"] = "B"
    case["lines"] = [{"id": "AB", "from": "A", "to": "B", "reactance": 0.04, "limit_mw": 150}]
    app.open(case)
    choose(app, "Losses", "Segments")
    app.select("line", "AB")
    app.fill("Resistance", 0.03)
    expect(app.part("line", "AB").locator(f"text=loss {0.03 * 100**2 / 100:g} MW").first).to_be_attached()
    app.unfold("Losses")
    app.fill("Limit", 100)
    expect(app.inspector).not_to_contain_text("far off")
    app.chip("Losses")
    app.fill("Loss segments", 1)
    app.select("line", "AB")
    app.fill("Limit", 250)
    expect(app.inspector).to_contain_text("The chords are far off here")

    choose(app, "Losses", "B formula")
    app.fill("B of G and H", 0.0001)
    assert app.case["loss_formula"]["b"]["H"]["G"] == pytest.approx(0.0001)
    app.fill("B0 of G", 0.2)
    expect(app.part("line", "AB").locator("text=not modelled").first).to_be_attached()
    app.select("generator", "G")
    expect(app.inspector.locator(".headline")).to_have_text(f"{97 / (1 - 0.2):g} MW sold at $70.00")
    expect(app.inspector.locator("#section-losses")).to_contain_text(f"{1 / (1 - 0.2):g}")


def test_reserve_covers_the_largest_risk(app):
    units = generator("Big", "A", (250, 20)), generator("Hydro", "A", (250, 50))
    app.open(market(*units, load("D", "A", fixed_mw=120)).to_dict())
    choose(app, "Reserve", "With energy")
    app.field("PLSR limit").click()
    app.settle()
    app.select("generator", "Hydro")
    app.unfold("Reserve")
    app.click("Add reserve offer")
    app.fill("Reserve offer 1 quantity", 200)
    app.fill("Reserve offer 1 PLSR", 50)
    app.select("generator", "Big")
    app.unfold("Settings")
    app.field("Is a risk").click()
    app.settle()
    app.unfold("Reserve")
    big = 120 * 0.5 / (1 + 0.5)
    expect(app.inspector).to_contain_text(f"sets the reserve requirement of {big:g} MW")
    app.select("generator", "Hydro")
    expect(app.inspector.get_by_role("img", name="feasible")).to_contain_text(f"cleared {120 - big:g}, {big:g}")
    app.select("bus", "A")
    expect(app.inspector).to_contain_text("set by the risk of losing generator Big")
