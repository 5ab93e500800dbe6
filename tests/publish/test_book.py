import re
import shlex
from functools import cache

import nbformat
import pandas as pd
import pytest

from spawnlib._paths import BOOK, DATA, ROOT
from spawnlib.publish.notebooks import NOTEBOOKS, notebook, pages
from spawnlib.publish.plain_markdown import inline, pieces
from spawnlib.teaching import quoted
from spawnlib.teaching.exercises import answer_key

PAGES = pytest.mark.parametrize("page", pages())
notebook_of = cache(notebook)


def test_each_page_with_code_has_one_notebook():
    with_code = [p.stem for p in sorted(BOOK.glob("*.md")) if "{code-cell}" in p.read_text("utf-8")]
    assert sorted(path.stem for path in NOTEBOOKS.glob("*.ipynb")) == with_code == pages()


@PAGES
def test_notebook_matches_its_markdown(page):
    def content(book):
        return [(cell.cell_type, cell.source, cell.metadata) for cell in book.cells]

    committed = nbformat.read(NOTEBOOKS / f"{page}.ipynb", 4)
    assert content(committed) == content(notebook_of(page)), "run: make notebooks"
    assert all(cell.execution_count for cell in committed.cells if cell.cell_type == "code")


@PAGES
def test_checked_numbers_are_the_ones_in_the_prose(page):
    cells = notebook_of(page).cells
    prose = " ".join(cell.source for cell in cells if cell.cell_type == "markdown")
    numbers = set(re.findall(r"\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", prose)))
    checks = " ".join(
        cell.source for cell in cells if "remove-cell" in cell.metadata.get("tags", [])
    )
    assert set(re.findall(r'\("-?([\d.]+)",', checks)) <= numbers


def shown(cell):
    """The text of a cell's outputs, with the notes that appear on hover."""
    for output in cell.get("outputs", []):
        data = output.get("data", {})
        html = re.sub(r"<style>.*?</style>", "", data.get("text/html", ""))
        yield from (output.get("text", ""), html, data.get("text/markdown", ""))
        yield "" if "image/png" in data else data.get("text/plain", "")


def too_precise(text):
    numbers = re.findall(
        r"(?<![\w./])\d[\d,]*(?:\.\d+)?(?![\d/]|\.\d)", re.sub(r"rgba\(.*?\)", "", text)
    )
    return [
        n
        for n in numbers
        if len(re.sub(r"\D", "", n if "." in n else n.rstrip("0,")).lstrip("0")) > 7
    ]


def test_the_count_of_significant_digits():
    text = (
        "1139535.936, 0.00001234567; 1,629,000,000 -1.2345678e-05 doi:10.1371/j.0039318 v3.30.14.08"
    )
    assert too_precise(text) == ["1139535.936", "1.2345678"]


@PAGES
def test_no_output_has_more_than_seven_significant_digits(page):
    cells = nbformat.read(NOTEBOOKS / f"{page}.ipynb", 4).cells
    assert too_precise(" ".join(text for cell in cells for text in shown(cell))) == []


def test_every_exercise_has_an_answer_and_a_hint():
    text = "".join(path.read_text("utf-8") for path in BOOK.glob("*.md"))
    key = answer_key().loc[re.findall(r"(?m)^:label: (.*)", text)]
    assert key.index.is_unique and (key.answer != "").all() and (key.hint != "").all()


def test_quoted_rejects_a_stale_number():
    with pytest.raises(AssertionError, match="says 0.28, but it is 0.286"):
        quoted(("0.28", 0.286))


def test_unknown_myst_never_reaches_a_notebook():
    with pytest.raises(ValueError, match="margin"):
        list(pieces(":::{margin}\ntext\n:::"))
    with pytest.raises(ValueError, match="numref"):
        inline("see {numref}`a`", {}, [])


def test_a_link_keeps_its_heading_between_notebooks_and_is_plain_text_otherwise():
    text = "[a](primer.md#baranovs-catch-equation), [b](primer.md), [c](ledger.md#the-ledger)"
    assert inline(text, {}, ["primer"]) == (
        "[a](primer.ipynb#Baranov's-catch-equation), [b](primer.ipynb), c (in the book)"
    )


def test_every_data_file_has_its_provenance():
    recorded = " ".join(pd.read_csv(DATA / "provenance.csv").files).split()
    assert sorted(recorded) == sorted(p.relative_to(DATA).as_posix() for p in DATA.glob("*/**/*.*"))


def test_the_documented_commands_run(run, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = "".join(path.read_text("utf-8") for path in (ROOT / "README.md", BOOK / "own_stock.md"))
    commands = re.findall(r"(?m)^spawnlib (spr data/.*)", text)
    assert len(commands) >= 4
    assert [run(*shlex.split(command, comments=True))[0] for command in commands] == [0] * len(
        commands
    )
