from PIL import Image
from playwright.sync_api import expect

from pages.shell.samples import samples
from solver.readers.loading import open_file
from solver.scenario.links import address_of

MARKUP = "</script><img src=x onerror=alert(1)>"
SCENARIO = samples()["example-1"].replace(
    labels=["<a href='//x'>**a**</a>", MARKUP, "=1+1", ":smile: $x$"], title=MARKUP
)


def saved(visitor, button, folder):
    with visitor.page.expect_download() as download:
        visitor.button(button).click()
    download.value.save_as(path := folder / download.value.suggested_filename)
    return path


def test_the_report_opens_offline_and_markup_stays_text(visit, browser, tmp_path):
    visitor = visit(address_of(SCENARIO))
    expect(visitor.answer).to_contain_text(f"The attacker removes {MARKUP}")
    visitor.button("Export").click()
    report = saved(visitor, "Report as HTML", tmp_path)

    context, events = browser.new_context(offline=True), []
    page = context.new_page()
    for kind in ("request", "dialog", "pageerror"):
        page.on(kind, lambda event: events.append(getattr(event, "url", event)))
    page.goto(report.as_uri())
    expect(page.locator("h1")).to_have_text(MARKUP)
    expect(page.locator(".lab-charts .area > svg:has(path)")).to_have_count(2)
    expect(page.get_by_text("9.444").first).to_be_visible()
    stage = page.locator(".stage")
    stage.hover(position=stage.evaluate("(s, n) => s.parentNode.view.screenOf(n)", MARKUP))
    expect(page.locator(".tip")).to_contain_text(MARKUP)
    assert page.locator("img, a[href='//x']").count() == 0
    assert events == [report.as_uri()]
    context.close()


def test_images_and_the_scenario_file_download(visit, tmp_path):
    visitor = visit(address_of(SCENARIO))
    visitor.button("Export").click()
    image = Image.open(saved(visitor, "Network as PNG", tmp_path)).convert("RGB")
    assert image.size == (2560, 1440)
    assert (0x00, 0x9E, 0x73) in {colour for _, colour in image.getcolors(100_000)}
    assert open_file(saved(visitor, "Scenario file", tmp_path)) == SCENARIO
