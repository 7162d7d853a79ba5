"""axe finds nothing serious or critical on the main views."""

from axe_playwright_python.sync_playwright import Axe


def test_the_main_views_have_no_serious_faults(app):
    axe, faults = Axe(), []

    def check(view, within=None):
        faults.extend(
            f"{view}: {fault['id']} at {node['target']}: {node['failureSummary']}"
            for fault in axe.run(app.page, context=within).response["violations"]
            if fault["impact"] in ("serious", "critical")
            for node in fault["nodes"]
        )

    check("first screen")
    for title in app.page.get_by_role("tab").all_inner_texts()[1:]:
        app.tab(title)
        check(title, "#sheet")
    app.tab("Results")
    for kind, listed in (("generator", "generators"), ("bus", "buses")):
        app.select(kind, app.case[listed][0]["id"])
        check(kind, "#inspector")
    app.click("Market rules")
    check("Market rules", "#inspector")
    app.click("Keys and gestures")
    check("help", ".modal")
    app.press("Escape")
    app.click("Present")
    check("presenting")
    app.press("d")
    check("dark")
    assert not faults, "\n".join(faults)
