from playwright.sync_api import expect

from benchmarks.grids import meshed_grid


def test_the_table_edits_pastes_refuses_and_mends_an_infeasible_market(app):
    def cell(name, key):
        return app.dock.locator(f'[row-id="{name}"] [col-id="{key}"]')

    def enter(name, key, text):
        cell(name, key).click()
        app.page.keyboard.type(text, delay=30)
        app.press("Enter")

    def prices():
        return [unit["offers"][0]["price"] for unit in app.case["generators"]]

    app.open(meshed_grid(7))
    app.tab("Data")
    before = prices()
    enter("G1", "offers:0:price", "bad")
    expect(app.dock.locator(".sheet-bad")).to_have_text("bad")
    expect(app.dock).to_contain_text('G1, offer 1 price: "bad" is not a number')
    assert (prices(), len(app.case["buses"])) == (before, 7)

    app.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    app.page.evaluate(r"navigator.clipboard.writeText('11,5\r\n12\r\n13\r\n')")
    cell("G1", "offers:0:price").click()
    app.press("Control+v")
    assert prices() == [11.5, 12, 13]
    expect(cell("G1", "offers:0:price")).to_have_text("11.5")
    app.press("Control+z")
    assert prices() == before

    cell("G4", "id").click()
    app.settle()
    cell("G4", "offers:1:mw").click()
    app.press("Delete")
    assert [len(unit["offers"]) for unit in app.case["generators"]] == [2, 1, 2]
    cell("G7", "in_service").locator("input").click()
    app.settle()
    assert app.case["generators"][2]["in_service"] is False

    app.click("Loads")
    enter("D2", "fixed_mw", "9000")
    expect(app.status).not_to_contain_text("Verified")
    enter("D2", "fixed_mw", "$9")
    expect(app.status).to_contain_text("Verified")
    expect(cell("D2", "fixed_mw")).to_have_text("9")


def test_a_large_grid_is_searched_and_survives_a_reload_though_local_storage_is_full(app):
    grid = meshed_grid(250) | {"name": "Lattice"}
    grid["buses"][200]["label"] = "Ōtāhuhu"
    # Leaves room in the browser's storage for a short name, but not for the grid.
    app.page.evaluate(
        """() => [localStorage, sessionStorage].forEach((storage) => {
            for (let size = 2 ** 22; size > 4000; size /= 2) try { storage[size] = "x".repeat(size); } catch {}
            storage.removeItem(4096);
        })"""
    )
    app.open(grid)
    expect(app.page.locator("#toasts")).to_be_empty()

    app.press("Control+k")
    app.page.keyboard.type("otah")
    app.press("Enter")
    expect(app.part("bus", "201")).to_have_attribute("aria-pressed", "true")
    expect(app.part("bus", "201").locator(".canvas-note")).to_have_text("Ōtāhuhu")
    expect(app.part("bus", "201")).to_be_in_viewport()
    app.press("/")
    app.page.keyboard.type("g10")
    app.press("ArrowDown")
    app.press("Enter")
    expect(app.part("generator", "G100")).to_have_attribute("aria-pressed", "true")

    app.page.reload()
    app.settle()
    assert (app.case["name"], len(app.case["buses"])) == ("Lattice", 250)
    expect(app.page.locator("#toasts")).to_be_empty()


def test_a_large_grid_shows_a_contour_and_labels_only_its_extreme_prices(app):
    grid = meshed_grid(120)
    app.open(grid)
    expect(app.page.locator("#diagram .canvas-contour")).to_be_attached()
    states = [bus["states"][0] for bus in app.page.evaluate("simlab.app.state.scene.buses")]
    shown = app.page.locator("#diagram .canvas-price").all_text_contents()
    assert {state["price"] for state in states if state["level"] in (0, 1)} <= set(shown)
    assert len(shown) <= 8
