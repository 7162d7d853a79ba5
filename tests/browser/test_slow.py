"""A solve that takes long."""

import json

from playwright.sync_api import expect

from benchmarks.grids import fleet


def test_a_slow_solve_shows_progress_is_cancelled_and_loses_to_a_newer_edit(open_app):
    app = open_app()
    with app.page.expect_file_chooser() as chooser:
        app.menu("File", "Open")
    chooser.value.set_files({"name": "a.json", "mimeType": "text/json", "buffer": json.dumps(fleet(40, 48)).encode()})
    progress = app.page.locator("#progress")
    expect(progress).to_contain_text("Solving…")
    expect(app.page.locator("#diagram .canvas-price")).to_have_count(0)
    expect(open_app().status).to_have_text("Verified")
    app.click("Cancel")
    expect(app.status).to_have_text("Solve cancelled")
    app.button("Solve").click()
    expect(progress).to_be_visible()
    app.page.locator("#rules").get_by_text("Unit commitment").click()
    app.button("Remove").click()
    expect(app.status).to_have_text("Cannot clear")
    expect(progress).to_have_count(0)
