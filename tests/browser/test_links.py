import pytest
from playwright.sync_api import expect

from pages.shell.addresses import scenario_at
from pages.shell.samples import samples
from solver.scenario.generators import generate
from solver.scenario.links import address_of
from tests.browser.rig import LAN_NAME, Server
from tests.browser.test_drawing import scenario_of
from tests.browser.test_explore import expect_roles


def test_back_and_reload_keep_the_address_and_the_screen_together(visit):
    visitor = visit()
    visitor.enter("Placement budget H", 8)
    expect(visitor.answer).to_contain_text("H = 8")
    visitor.go("Network")
    visitor.enter("Placement budget H", 9)
    expect(visitor.answer).to_contain_text("H = 9")
    visitor.settle()
    page = visitor.page
    moves = (page.go_back, 8, "Explore"), (page.go_forward, 9, "Network")
    for move, budget, name in (*moves, *moves, (page.reload, 9, "Network")):
        move()
        expect(visitor.answer).to_contain_text(f"H = {budget}")
        expect(page).to_have_title(f"{name} · Sensor Placement Lab")
        expect(visitor.field("Placement budget H")).to_have_value(str(budget))
        assert scenario_of(visitor).placement_budget == budget
    assert "/network?" in page.url


def test_a_restart_of_the_server_loses_nothing(visit):
    with Server() as first:
        visitor = visit(first.url)
        visitor.enter("Placement budget H", 11)
        expect(visitor.answer).to_contain_text("H = 11")
        before, session = scenario_of(visitor), visitor.page.evaluate("sensorLab.hub.session")
    with Server(port=first.port):
        visitor.page.wait_for_function("old => sensorLab.hub.session !== old", arg=session)
        assert scenario_of(visitor) == before
        expect(visitor.answer).to_contain_text("H = 11")
        visitor.page.goto("about:blank")


def test_two_thousand_nodes_travel_in_the_fragment(visit):
    scenario = generate("Random geometric", 2000)
    visitor = visit("network" + address_of(scenario))
    expect_roles(visitor, "Network of 2000 nodes")
    assert "?s=long#s=1." in visitor.page.url
    visitor.go("Explore")
    visitor.page.reload()
    expect_roles(visitor, "Network of 2000 nodes")
    assert scenario_of(visitor) == scenario


@pytest.mark.parametrize(
    ("address", "message"),
    [
        (address_of(samples()["grid"])[:-20], "damaged"),
        ("?s=7.abcz", "newer release"),
        ("?s=long", "damaged"),
        ("?lesson=nothing", "no lesson"),
    ],
    ids=["cut", "new", "no fragment", "lesson"],
)
def test_a_bad_link_gives_a_message_and_a_working_page(visit, address, message):
    visitor = visit(address)
    expect(visitor.page.get_by_role("alert")).to_contain_text(message)
    expect(visitor.answer).to_contain_text("The attacker removes Pumps")


def test_share_copies_on_plain_http_and_a_link_from_any_host_can_be_pasted(visit, server):
    visitor = visit(f"http://{LAN_NAME}:{server.port}/budgets{address_of(samples()['grid'])}")
    page = visitor.page
    assert page.evaluate("navigator.clipboard") is None
    visitor.button("Share").click()
    visitor.button("Copy link").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    expect(page.get_by_alt_text("QR code")).to_be_visible()
    expect(page.get_by_text("points at localhost")).to_have_count(0)

    other = visit()
    other.button("Share").click()
    expect(other.page.get_by_text("points at localhost")).to_be_visible()
    expect(other.page.get_by_text("Copied.")).to_be_visible()
    page.get_by_role("button", name="Copy link").click()
    other.page.keyboard.press("Escape")
    other.button("Open").click()
    box = other.page.get_by_label("Or paste a link")
    box.press("Control+v")
    assert scenario_at(box.input_value()) == samples()["grid"]
    box.press("Enter")
    expect_roles(other, "Network of 25 nodes")
