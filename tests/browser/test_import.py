import json
import zipfile
from io import BytesIO

from playwright.sync_api import expect

import simlab

PLANTS = "Plant,Fuel,Capacity (MW),Marginal cost ($/MWh)\nAlder,Coal,300,25\nBirch,Gas,200,60\nTotal,,500,\n"


def test_a_plant_list_asks_for_its_demand_and_the_choices_serve_the_command_line(app, tmp_path):
    app.open(PLANTS.encode(), "plants.csv")
    expect(app.button("Open market")).to_be_disabled()
    app.field("Demand").fill("350")
    expect(app.page.locator(".import footer")).to_contain_text("It clears at $60.00")
    app.field("Unit of Capacity (MW)").select_option("GW")
    expect(app.page.locator(".import footer")).to_contain_text("It clears at $25.00")
    _, choices = app.download(app.button("Save choices").click)
    app.click("Open market")
    assert [unit["offers"] for unit in app.case["generators"]][1] == [{"mw": 200_000, "price": 60}]
    (path := tmp_path / "plants.csv").write_text(PLANTS)
    assert simlab.load(path, choices=json.loads(choices)).to_dict()["generators"] == app.case["generators"]


def test_dropped_tables_open_at_once_and_pasted_cells_wait_to_be_confirmed(app):
    files = {"plants.csv": PLANTS, "demand.csv": "Hour,Demand (MW)\n1,100\n2,400\n"}
    app.page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
        }""",
        files,
    )
    app.settle()
    assert (app.case["periods"], len(app.case["generators"])) == (2, 2)
    name, content = app.download(lambda: app.menu("Export", "Case for PyPSA"))
    assert name.endswith(".zip") and "generators.csv" in zipfile.ZipFile(BytesIO(content)).namelist()

    app.page.evaluate(
        """text => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        "Name\tSide\tMW\tPrice\n<b>G</b>\toffer\t100\t20\nD\tbid\t50\t90\n",
    )
    expect(app.page.locator(".import tbody")).to_contain_text("<b>G</b>")
    assert app.case["periods"] == 2
    app.click("Open market")
    assert app.case["generators"][0]["id"] == "<b>G</b>"
