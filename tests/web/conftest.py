"""A real browser, whose pages may log no error and reach no other host."""

from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.servers import program
from tests.web.browsing import PATIENCE_MS

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-gpu"]


# Not for the session: Playwright keeps an event loop running, which other tests would trip on.
@pytest.fixture(scope="module")
def tab():
    """One for a module's tests, since a new one spends seconds on compiling Plotly."""
    path = program("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET, timeout=PATIENCE_MS)
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"])
        context.set_default_timeout(PATIENCE_MS)
        yield context.new_page()
        browser.close()


@pytest.fixture
def expected_errors():
    """Parts of the console errors that a test brings about: the browser logs every refusal."""
    return []


@pytest.fixture
def page(tab, expected_errors):
    """The tab, blank, and with nothing left of any other test."""
    errors, addresses = [], []
    listeners = {
        "console": lambda line: line.type == "error" and errors.append(line.text),
        "weberror": lambda raised: errors.append(raised.error.stack),
        "dialog": lambda dialog: (errors.append("a dialog opened"), dialog.dismiss()),
        "request": lambda request: addresses.append(urlsplit(request.url)),
    }
    for event, listener in listeners.items():
        tab.context.on(event, listener)
    tab.set_viewport_size({"width": 1280, "height": 900})
    yield tab
    if tab.url.startswith("http"):
        tab.evaluate("sessionStorage.clear()")
    tab.goto("about:blank")
    tab.unroute_all()
    for other in tab.context.pages[1:]:
        other.close()
    for event, listener in listeners.items():
        tab.context.remove_listener(event, listener)
    assert [text for text in errors if not any(part in text for part in expected_errors)] == []
    assert {each.hostname for each in addresses if each.scheme.startswith("http")} == {"127.0.0.1"}
