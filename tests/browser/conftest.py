import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.rig import LAN_NAME, Server, Visitor, launch

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            reason = "No browser: put chromium on PATH, or run `playwright install chromium`."
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(reason)
        yield chromium
        chromium.close()


@pytest.fixture(scope="package")
def server(browser):
    with Server() as running:
        yield running
        assert "Traceback" not in running.log


@pytest.fixture
def visit(browser, server):
    """Opens a page. The test fails on a script error, an exception or an outside request."""
    contexts, faults = [], []

    def outside(request):
        parts = urlsplit(request.url)
        if parts.scheme.startswith("http") and parts.hostname not in ("127.0.0.1", LAN_NAME):
            faults.append(request.url)

    def open_page(address="", **options):
        options.setdefault("viewport", {"width": 1280, "height": 720})
        contexts.append(context := browser.new_context(**options))
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", outside)
        page.goto(address if "://" in address else f"{server.url}/{address}")
        visitor = Visitor(page)
        expect(visitor.button("Share")).to_be_visible()
        visitor.settle()
        return visitor

    yield open_page
    for context in contexts:
        faults += context.pages[0].get_by_test_id("stException").all_inner_texts()
        context.close()
    assert faults == []
