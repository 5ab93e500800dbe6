"""The built book, and a workshop in JupyterLab, in Chromium. Run by `make browser`."""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
import time
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

from spawnlib._paths import ROOT
from spawnlib.teaching.workshop import write_workshop
from tests.test_workshop import CHAPTERS

pytestmark = pytest.mark.browser
HTML = ROOT / "_build" / "html"
PAGES = re.findall(r"(?:root|file): (\S+)", (ROOT / "_toc.yml").read_text())
RAW_MARKUP = r"\\[(\[]|\\(frac|begin|tag)|\$\$|\$\w|:::|\{[\w:]+\}`|\*\*\w"
PROSE = """selector => [...document.querySelectorAll(selector)].map(root => {
    const copy = root.cloneNode(true);
    copy.querySelectorAll('pre, code, .sig, mjx-container, script, style').forEach(e => e.remove());
    return copy.textContent;
}).join(' ')"""


@pytest.fixture(scope="module")
def browser():
    path = shutil.which(os.environ.get("CHROMIUM", "chromium"))
    assert path, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def site():
    handler = partial(SimpleHTTPRequestHandler, directory=HTML)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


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


@pytest.mark.parametrize("width", [1366, 375], ids=["desktop", "phone"])
@pytest.mark.parametrize("name", PAGES)
def test_page_from_a_folder(page, name, width):
    page.set_viewport_size({"width": width, "height": 800})
    page.goto((HTML / f"{name}.html").as_uri())
    page.wait_for_function(
        "[...document.querySelectorAll('.math')].every(e => e.querySelector('mjx-container'))"
    )
    assert page.locator("mjx-merror, mjx-container [style*='color: red']").count() == 0
    assert not re.search(RAW_MARKUP, page.evaluate(PROSE, "article"))
    for image in page.eval_on_selector_all("img", "all => all.map(e => [e.alt, e.naturalWidth])"):
        assert len(image[0].split()) >= 5 and image[1] > 0, image
    assert page.locator("figure:not(:has(img))").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    for link in set(page.eval_on_selector_all("a[href]", "all => all.map(e => e.href)")):
        if (url := urlsplit(link)).scheme == "file":
            target = Path(unquote(url.path))
            assert target.is_file(), link
            assert not url.fragment or f'id="{unquote(url.fragment)}"' in target.read_text(), link
    assert page.faults == []


def test_search_finds_steepness(page, site):
    page.goto(f"{site}/search.html?q=steepness")
    expect(page.locator("#search-results a[href*='iwata2012']").first).to_be_visible()
    assert page.faults == []


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_solution_unfolds_and_the_notebook_downloads(page, site, chapter):
    page.goto(f"{site}/book/{chapter}.html")
    solution = page.locator(".solution").first
    assert solution.bounding_box()["height"] < 80
    solution.locator(".admonition-title").click()
    expect(solution).not_to_have_class(re.compile("toggle-hidden"))
    expect(solution.get_by_text("Correct:")).to_be_visible()
    notebook = page.request.get(page.locator("article a.download").evaluate("e => e.href"))
    assert notebook.body() == (ROOT / "book" / "notebooks" / f"{chapter}.ipynb").read_bytes()


@pytest.fixture(scope="module")
def lab(tmp_path_factory):
    """The address of JupyterLab, serving a new workshop, with {} for a notebook's name."""
    home = tmp_path_factory.mktemp("lab")
    write_workshop(home / "course")
    settings = home / "config/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    folders = {"JUPYTER_CONFIG_DIR": home / "config", "JUPYTER_RUNTIME_DIR": home / "runtime"}
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--LabApp.expose_app_in_browser=True",
    ]
    options += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=home / "course", env=os.environ | folders) as server:
        try:
            for _ in range(300):
                time.sleep(0.2)
                if list(home.glob("runtime/jpserver-*-open.html")):
                    break
            info = json.loads(next(home.glob("runtime/jpserver-*.json")).read_text())
            yield f"{info['url']}lab/tree/{{}}.ipynb?reset&token={info['token']}"
        finally:
            server.terminate()


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_notebook_reads_well_in_jupyterlab(page, lab, chapter):
    page.goto(lab.format(chapter))
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'",
        timeout=90_000,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells').then(() => null)")
    expect(page.get_by_text("Not answered yet")).to_have_count(3, timeout=60_000)
    assert (
        page.locator("mjx-merror, [data-mime-type='application/vnd.jupyter.stderr']").count() == 0
    )
    assert not re.search(RAW_MARKUP, page.evaluate(PROSE, ".jp-RenderedMarkdown"))
    if chapter != "own_stock":
        picture = page.locator("img.widget-image")
        before = picture.get_attribute("src")
        page.locator(".noUi-handle").first.press("ArrowRight")
        expect(picture).not_to_have_attribute("src", before, timeout=20_000)
