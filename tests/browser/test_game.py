import io

from openpyxl import load_workbook
from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.driver import Server


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def offer(phone, price):
    phone.get_by_label("step 1: price").fill(str(price))
    press(phone, "Submit")


def test_a_projector_and_three_phones_play_a_game(browser, open_app):
    with Server() as server:  # Its own, since starting a game lets the network in.
        app = open_app(server.url)
        own_case, projector = app.case, app.page
        app.click("Class game")
        projector.get_by_text("Uniform against pay-as-bid").click()
        app.click("Start with the class")
        expect(projector.get_by_alt_text("The link to join")).to_be_visible()
        code = projector.locator(".join-code").inner_text()

        def join(nickname):
            phone = browser.new_context(viewport={"width": 375, "height": 667}, is_mobile=True).new_page()
            phone.on("pageerror", lambda error: app.problems.append(str(error)))
            phone.goto(f"{server.url}play?{code}")
            phone.get_by_label("Nickname").fill(nickname)
            press(phone, "Join")
            expect(phone.locator("#top")).to_contain_text(f"{nickname}: you run")
            return phone

        hydro, lignite = join("<i>Ada</i>"), join("Bo")
        app.click("Start round 1")
        coal = join("Late")
        offer(hydro, 999)
        expect(hydro.get_by_role("alert")).to_contain_text("Hydro: a price is beyond the cap")
        hydro.get_by_label("step 1: price").fill("70")
        hydro.reload()
        press(hydro, "Try it")
        expect(hydro.locator(".tried")).to_contain_text("you sell 40 MWh at $70.00. Profit $2,200.")
        press(hydro, "Submit")
        expect(projector.get_by_label("Players")).to_contain_text("1 of 3 players has offered")
        expect(lignite.get_by_label("step 1: price")).to_be_visible()
        lignite.context.set_offline(True)
        offer(lignite, 190)
        expect(lignite.get_by_role("alert")).to_contain_text("Not received yet")

        projector.reload()
        app.click("Close round")
        expect(projector.locator("#game .figures")).to_contain_text("$70.00competitive $55.00")
        expect(projector.locator("#diagram .canvas-price")).to_have_text("$70.00")
        lignite.context.set_offline(False)
        expect(lignite.locator("main")).to_contain_text("this offer was not counted")
        expect(hydro.locator("main > .outcome dl")).to_contain_text("Your profit$2,200Best possible$4,000")
        expect(coal.locator("main > .outcome")).to_contain_text("You sent no offer")

        app.click("More")
        app.click("Finish now")
        expect(projector.locator("#game table")).to_contain_text("3. <i>Ada</i>")
        assert "Offers" in load_workbook(io.BytesIO(app.download(lambda: press(projector, "Workbook"))[1]))
        deck = Presentation(io.BytesIO(app.download(lambda: press(projector, "Deck"))[1]))
        assert [slide.shapes.title.text[:7] for slide in deck.slides] == ["Round 1", "Round 1", "Prices ", "Ranking"]
        secret = projector.evaluate("simlab.app.state.game.secret")
        assert secret not in projector.content() + projector.url and app.case == own_case
        app.click("More")
        app.click("Open this round in the editor")
        expect(projector.locator("#header")).to_contain_text("pay-as-bid, round 1")
        assert app.case["generators"][0]["offers"] == [{"mw": 100, "price": 70}]
        for phone in (hydro, lignite, coal):
            phone.context.close()


def test_a_student_plays_the_open_market_alone(app):
    app.click("Class game")
    press(app.page, "Play alone")
    press(app.page, "Gas")
    app.page.get_by_label("step 1: price").fill("60")
    press(app.page, "Submit and clear")
    expect(app.page.locator("main > .outcome")).to_contain_text("Your profit$600")
    press(app.page, "Next round")
    expect(app.page.locator("#top")).to_contain_text("Round 2 of 4")
