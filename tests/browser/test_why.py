from playwright.sync_api import expect


def test_selecting_a_bus_says_who_sets_its_price(app):
    app.select("bus", "C")
    expect(app.inspector.locator("#section-why")).to_contain_text(
        "Line A–C is full. To bring one more MW here, Gas rises by 2 MW at $50 and Hydro falls by 1 MW at $20: "
        "2 × 50 − 1 × 20 = 80."
    )
    app.unfold("Parts of the price")
    parts = app.inspector.locator("#section-parts td.numeric")
    expect(parts).to_have_text(["20.00", "+60.00", "0.00", "80.00"])
    app.field("Reference bus").select_option("B")
    expect(parts).to_have_text(["50.00", "+30.00", "0.00", "80.00"])
    app.select("generator", "Gas")
    app.unfold("Why")
    expect(app.inspector).to_contain_text("at any offer from $20 to $90")
    app.select("line", "A–C")
    app.unfold("Equations")
    expect(app.inspector).to_contain_text("It holds from 30 MW tighter to 20 MW looser.")
