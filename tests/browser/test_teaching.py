from playwright.sync_api import expect

from tests.browser.test_explore import expect_roles


def test_a_click_on_the_map_adopts_its_budgets(visit):
    visitor = visit("budgets")
    for H, F in ((11, 9), (2, 7)):
        visitor.page.wait_for_timeout(500)
        x, y = visitor.page.locator(".js-plotly-plot").evaluate(
            """(plot, [H, F]) => {
                const box = plot.getBoundingClientRect(), {xaxis, yaxis} = plot._fullLayout;
                return [box.x + xaxis._offset + xaxis.l2p(H), box.y + yaxis._offset + yaxis.l2p(F)];
            }""",
            [H + 0.3, F - 0.3],
        )
        visitor.page.mouse.move(x, y, steps=3)
        visitor.page.wait_for_timeout(200)
        visitor.page.mouse.click(x, y)
        expect(visitor.field("Placement budget H")).to_have_value(str(H))
        expect(visitor.field("Attack budget F")).to_have_value(str(F))
        visitor.settle()


def test_a_round_of_the_game(visit):
    visitor = visit("play")
    page = visitor.page
    for node in ("Reservoir", "Tower", "Mill"):
        visitor.click(node)
    expect(page.get_by_role("alert")).to_have_text("Mill costs 4, and you have 1 left.")
    visitor.button("Face the attacker").click()
    expect(page.get_by_text("Score 0 of 100")).to_be_visible()  # Both sensors are lost.
    expect(page.get_by_text("The best move")).to_have_count(0)
    visitor.button("Show the optimum").click()
    expect_roles(visitor, "surviving: Market, Station, Harbour")
    visitor.button("Clear").click()
    expect_roles(visitor, "placed: none")
    visitor.click("Hospital")
    expect_roles(visitor, "placed: Hospital")
    visitor.button("Face the attacker").click()
    expect(page.get_by_text("Score 44 of 100")).to_be_visible()  # 6.171, between 7.683 and 4.276

    page.get_by_text("The attacker", exact=True).click()
    expect(visitor.button("Strike")).to_be_visible()
    other = visit(visitor.link())
    for node in ("Reservoir", "Pumps", "Tower"):
        other.click(node)
    expect_roles(other, "attacked: Reservoir, Pumps, Tower")
    other.button("Strike").click()
    expect(other.page.get_by_text("Score 100 of 100")).to_be_visible()


def test_a_lesson_opens_by_its_link(visit):
    visitor = visit("learn?lesson=np-hard")
    expect(visitor.page.get_by_text("Yes: 3 + 5 + 9 = 17")).to_be_visible()
    assert visitor.page.url.endswith("/learn?lesson=np-hard")
    visitor.enter("Target K", 16)
    expect(visitor.page.get_by_text("No: none of these sums is 16")).to_be_visible()
    expect(visit(visitor.link()).page.get_by_text("none of these sums is 16")).to_be_visible()


def test_the_disturbance_spreads_until_a_sensor_sees_it(visit):
    visitor = visit("simulate")
    visitor.button("Next step").click()
    expect(visitor.page.get_by_text("Step 1. It spreads, unseen")).to_be_visible()
    visitor.button("Play").click()
    expect(visitor.page.get_by_text("predicted prior error, 4.104")).to_be_visible()


def test_the_study_shows_partial_results_and_stops(visit):
    visitor = visit("noise")
    page = visitor.page
    page.get_by_role("tab", name="The paper's study").click()
    visitor.enter("Draws", 5000)
    visitor.button("Run the study").click()
    expect(page.locator(".js-plotly-plot")).to_have_count(6)
    visitor.button("Stop").click()
    expect(page.get_by_text("Stopped after")).to_be_visible()
    with page.expect_download() as download:
        visitor.button("Download the data").click()
    assert download.value.path().read_text("utf-8-sig").count('"histogram"') >= 30
