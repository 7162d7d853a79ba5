from playwright.sync_api import expect


def test_zones_are_assigned_and_their_overload_is_mended(app):
    diagram = app.page.locator("#diagram")
    app.menu("File", "Zones and redispatch")
    expect(diagram.locator(".canvas-zones")).to_contain_text("North")
    expect(diagram).to_contain_text("Physical flows")
    # Two thirds of the 180 MW take the direct line.
    expect(app.part("line", "A–C")).to_contain_text(f"overloaded by {180 * 2 // 3 - 100} MW")
    app.select("line", "A–C")
    expect(app.inspector).to_contain_text("Overloaded by 20 MW: limit 100 MW")

    # Each MW moved from Wind to Gas takes a third of a MW off it.
    app.click(f"Redispatch costs ${3 * 20 * (60 - 10):,}")
    expect(app.dock.locator("tr", has_text="Gas")).to_contain_text("+3,600.00")
    expect(app.part("generator", "Wind")).to_contain_text("down 60 MW")
    expect(app.part("line", "A–C")).to_contain_text("100 / 100 MW")
    expect(app.part("bus", "C")).to_contain_text("$10.00")
    app.click("As scheduled")
    expect(app.part("line", "A–C")).to_contain_text("overloaded")

    app.select("bus", "B")
    app.click("Zone: North")
    assert [bus["zone"] for bus in app.case["buses"]] == ["North", "North", "South"]
    app.press("Control+a")
    app.fill("Zone", "All")
    assert [bus["zone"] for bus in app.case["buses"]] == ["All"] * 3

    app.chip("Zonal")
    app.field("Network").select_option(label="Nodal")
    expect(app.dock).to_contain_text("needs no redispatch")
    expect(diagram.locator(".canvas-zones")).to_be_empty()
