"""Chromium, for the tests that are marked ``browser``."""

import os
import re
import shutil

import pytest

AT_REST = "*, ::before, ::after { animation: none !important; transition: none !important }"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert path, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    """A page that may not leave this machine. What goes wrong collects in page.faults."""
    page = browser.new_page()
    page.faults = []

    def block(route):
        page.faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile(r"^https?://(?!127\.0\.0\.1:)"), block)
    page.on("pageerror", lambda error: page.faults.append(str(error)))
    page.on("console", lambda m: page.faults.append(m.text) if m.type == "error" else None)
    page.on("requestfailed", lambda request: page.faults.append(request.url))
    yield page
    page.close()


@pytest.fixture
def accessibility_faults():
    """accessibility_faults(page) lists what axe finds against WCAG AA."""
    from axe_playwright_python.sync_playwright import Axe

    options = {
        "runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"],
        "resultTypes": ["violations"],
        "preload": False,
    }

    def faults(page):
        # Unfolded text fades in. Until it has, axe would skip it, or find it too faint.
        page.add_style_tag(content=AT_REST)
        found = Axe().run(page, options=options).response["violations"]
        first = {fault["id"]: fault["nodes"][0] for fault in found}
        return [(rule, node["html"][:200], node["failureSummary"]) for rule, node in first.items()]

    return faults
