"""A real browser, whose pages may log no error and reach no other host."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.browsing import PATIENCE_MS, program

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


# Not for the session: Playwright keeps an event loop running, which other tests would trip on.
@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        launched = playwright.chromium.launch(
            executable_path=path, args=_QUIET, timeout=PATIENCE_MS
        )
        yield launched
        launched.close()


@pytest.fixture
def expected_errors():
    """Parts of the console errors that a test brings about: the browser logs every refusal."""
    return []


@pytest.fixture
def page(browser, expected_errors):
    context = browser.new_context(
        viewport={"width": 1280, "height": 900}, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(PATIENCE_MS)
    errors, addresses = [], []
    context.on("console", lambda line: line.type == "error" and errors.append(line.text))
    context.on("weberror", lambda raised: errors.append(raised.error.stack))
    context.on("dialog", lambda dialog: (errors.append("a dialog opened"), dialog.dismiss()))
    context.on("request", lambda request: addresses.append(urlsplit(request.url)))
    yield context.new_page()
    context.close()
    assert [text for text in errors if not any(part in text for part in expected_errors)] == []
    assert {each.hostname for each in addresses if each.scheme.startswith("http")} == {"127.0.0.1"}
