from playwright.sync_api import expect

from simlab.files.formats import read_file

DROP = """text => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "Week 3.CSV"));
    document.querySelector("#stage").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""


def test_a_dropped_list_opens_and_exports_and_a_bad_one_changes_nothing(app):
    app.page.evaluate(DROP, "name;side;MW;price\n=1+1;offer;200;20,5\nCity;bid;150;160")
    expect(app.part("generator", "=1+1")).to_be_visible()
    app.settle()
    opened = app.case
    app.page.evaluate(DROP, "name;side;MW;price\nGas;offer;lots;20")
    expect(app.page.get_by_text("Row 2, MW")).to_be_visible()
    assert app.case == opened
    name, content = app.download(lambda: app.menu("Export", "Results as CSV"))
    assert name == "Week 3.results.csv" and f"Objective ($),{150 * (160 - 20.5)}" in content.decode()
    name, content = app.download(lambda: app.menu("File", "Download as Excel"))
    assert read_file(name, content).to_dict() == opened
