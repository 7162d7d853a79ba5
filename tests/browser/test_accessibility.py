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

    for theme in ("light", "dark"):
        check(f"{theme} first screen")
        for title in app.views[1:]:
            app.tab(title)
            check(f"{theme} {title}", "#sheet")
        app.tab("Overview")
        for kind, listed in (("generator", "generators"), ("bus", "buses")):
            app.select(kind, app.case[listed][0]["id"])
            check(f"{theme} {kind}", "#inspector")
        app.click("+ Rule")
        check(f"{theme} rules", "#inspector")
        app.menu("File", "Keys and gestures")
        check(f"{theme} help", ".modal")
        app.press("Escape")
        app.click("Present")
        check(f"{theme} presenting")
        app.press("d")
        app.press("Escape")
    assert not faults, "\n".join(faults)
