"""No work is lost: not to another tab, to full storage, or to a lesson."""

import json

from playwright.sync_api import expect

from tests.browser.driver import App
from tests.browser.test_lessons import OWN

FILL_STORAGE = """() => [localStorage, sessionStorage].forEach((storage) => {
    for (let size = 2 ** 22; size > 200; size /= 2) try { storage[size] = "x".repeat(size); } catch {}
    storage.removeItem(256);
})"""
REFUSE_WRITES = "() => { IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }; }"


def another_tab(app, server, before=None):
    tab = App(None, server.url, before, page=app.page.context.new_page())
    app.problems.extend(tab.problems)
    tab.problems = app.problems
    return tab


def set_gas_price(app, price):
    app.page.bring_to_front()
    app.select("generator", "Gas")
    app.fill("Offer 1 price", price)


def earlier_work(app):
    app.page.bring_to_front()
    app.menu("File", "Earlier work")
    return app.page.locator(".shelf li")


def reopen(app, row):
    row.locator(".link").click()
    app.settle()


def add_diagram(app):
    app.page.bring_to_front()
    app.menu("Export", "Diagram for a slide")
    app.click("Add to deck")
    expect(app.page.locator(".slide-dialog")).to_have_count(0)


def test_two_tabs_keep_both_markets_and_each_others_preferences(app, server):
    set_gas_price(app, 60)
    second = another_tab(app, server)
    second.menu("File", "New market")
    second.click("Bus")
    second.click("Generator")
    built = second.case
    second.menu("File", "Defaults")
    second.fill("Offer price", 33)
    set_gas_price(app, 70)
    edited = app.case
    app.page.close()
    second.page.close()

    third = another_tab(app, server)
    assert third.case == edited
    rows = earlier_work(third)
    expect(rows).to_contain_text([f"3 buses, 3 lines, 2 generators, 1 load · $20 to ${2 * 70 - 20}", "1 bus, 1 gen"])
    expect(rows.locator(".case-thumbnail")).to_have_count(2)
    reopen(third, rows.last)
    assert third.case == built
    third.menu("File", "Defaults")
    expect(third.field("Offer price")).to_have_value("33")


def test_a_duplicated_tab_has_its_own_entry_and_a_reloaded_one_keeps_its_entry(app, server):
    set_gas_price(app, 60)
    session = app.page.evaluate("JSON.stringify(sessionStorage)")
    twin = another_tab(app, server, lambda page: page.add_init_script(f"Object.assign(sessionStorage, {session})"))
    set_gas_price(twin, 70)
    app.page.reload()
    app.settle()
    set_gas_price(app, 65)
    rows = earlier_work(app)
    expect(rows).to_have_count(2)
    expect(rows).to_contain_text([f"to ${2 * 65 - 20}", f"to ${2 * 70 - 20}"])
    rows.last.get_by_role("button", name="Forget").click()
    expect(rows).to_contain_text(["Open now"])
    expect(rows).to_have_count(1)


def test_two_tabs_change_one_deck_even_if_neither_hears_from_the_other(open_app, server):
    app = open_app(before=lambda page: page.context.add_init_script("BroadcastChannel.prototype.postMessage = Object"))
    second = another_tab(app, server)
    add_diagram(app)
    add_diagram(second)
    app.page.bring_to_front()
    app.menu("Export", "Deck")
    app.field("Title of view 1").fill("First")
    app.press("Tab")
    expect(app.field("Title of view 2")).to_have_value("Spring washer")
    second.page.bring_to_front()
    second.menu("Export", "Deck")
    second.click("Move view 2 up")
    expect(second.field("Title of view 2")).to_have_value("First")


def test_earlier_work_that_filled_local_storage_moves_out_and_the_oldest_makes_room(app):
    text = json.dumps(app.case)
    earlier = [{"name": f"Old {n}", "at": 100 - n, "case": text + " " * (90_000 + n)} for n in range(50)]
    app.page.evaluate("(text) => localStorage.setItem('simlab.earlier', text)", json.dumps(earlier))
    app.page.evaluate(FILL_STORAGE)
    app.page.reload()
    app.settle()
    set_gas_price(app, 60)
    expect(app.page.locator("#toasts")).to_be_empty()
    assert json.loads(app.page.evaluate("localStorage.getItem('simlab.case')")) == app.case
    rows = earlier_work(app)
    expect(rows.locator(".link")).to_have_text(["Spring washer", *(f"Old {n}" for n in range(49))])
    expect(rows.last).to_contain_text("3 buses, 3 lines, 2 generators, 1 load")


def test_a_case_beyond_local_storage_comes_back_and_full_storage_is_owned_up_to(app, server):
    app.page.evaluate(FILL_STORAGE)
    set_gas_price(app, 60)
    stored = app.case
    assert another_tab(app, server).case == stored

    app.page.evaluate(REFUSE_WRITES)
    set_gas_price(app, 70)
    expect(app.page.locator("#toasts")).to_contain_text("Autosave failed: the browser's storage is full")
    app.page.reload()
    app.settle()
    expect(app.page.locator("#toasts")).to_contain_text("no room for the latest “Spring washer”")
    assert app.case == stored


def test_a_lesson_keeps_the_students_version_and_says_so(app):
    toasts = app.page.locator("#toasts")
    app.open(json.dumps(OWN).encode())
    app.click("Generator")
    app.fill("Your prediction", 50)
    expect(toasts).to_contain_text("Your version is kept")
    toasts.get_by_role("button", name="Close").click()

    app.click("Storage")
    mine = app.case
    app.click("Next")
    assert app.case != mine
    toasts.get_by_role("button", name="Undo").click()
    app.settle()
    assert app.case == mine
    app.click("Next")
    rows = earlier_work(app)
    expect(rows).to_contain_text(["1 storage unit", "2 generators"])
    expect(rows.first).to_contain_text("lesson step 1")
    reopen(app, rows.first)
    assert app.case == mine
