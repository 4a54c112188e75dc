"""The HTML report: as text, and in Chromium."""

import html
import json
import re
import shutil
import subprocess
from collections import Counter
from dataclasses import replace
from datetime import date

import lxml.html
import pytest

import riskxl
from riskxl.model.history import Update
from riskxl.report.page.page import report_page
from riskxl.workbook.template.example import example_project
from tests.support.commands import command, files_in, write_book
from tests.support.office import missing
from tests.support.solutions import edge_projects, enumerated_solution, shed, solved

ATTACK = '</text></svg><script>alert(1)</script><img src=x onerror=alert(1)> " onclick="x {{ 7*7 }}'
MEASURING = """<iframe style="width:%dpx;height:600px;border:0" srcdoc="%s"></iframe><script>
onload = () => {
  const page = frames[0].document, sizes = [...page.querySelectorAll("svg text")].map(
    text => parseFloat(getComputedStyle(text).fontSize) * Math.hypot(text.getScreenCTM().a,
      text.getScreenCTM().b));
  document.body.textContent = JSON.stringify({
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    smallest: Math.min(...sizes),
  });
}</script>"""


@pytest.fixture(scope="module")
def example():
    """With an earlier update."""
    then = Update(date(2027, 2, 1), date(2027, 12, 2), date(2028, 1, 3), date(2028, 1, 14), 3.4e6)
    return riskxl.solve(replace(example_project(), history=[then]), cores=1).report()


@pytest.fixture
def chromium(tmp_path):
    if not (program := shutil.which("chromium")):
        missing("Chromium is not installed")

    def run(page, *flags):
        (path := tmp_path / "page.html").write_text(page, encoding="utf-8")
        quiet = "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking"
        line = [program, *quiet, f"--user-data-dir={tmp_path / 'profile'}", *flags, path.as_uri()]
        return subprocess.run(line, capture_output=True, text=True, check=True, timeout=120).stdout

    return run


def text_of(page):
    return " ".join(lxml.html.fromstring(page).body.text_content().split())


def test_it_has_every_part_in_order(example):
    page = lxml.html.fromstring(example)
    assert [heading.text for heading in page.iter("h2")] == [
        *("Since the last update", "Contingency", "Measures to buy, highest cost first"),
        *("How sure it is", "What each budget buys", "Key dates", "What drives the finish"),
        "What this rests on",
    ]
    assert len(page.xpath("//svg[@role='img']")) == 7


def test_it_refers_to_nothing_but_its_own_parts(example):
    page = lxml.html.fromstring(example)
    ids = Counter(page.xpath("//@id"))
    targets = [*page.xpath("//@href | //@src"), *re.findall(r"url\((.*?)\)", example)]
    assert targets
    assert {target for target in targets if ids[target.removeprefix("#")] != 1} == set()
    assert not re.search(r"(?i)://|@import|<script|<link", example)


def test_its_figures_are_those_of_the_shed_by_hand():
    """With pumps the shed takes 30 days for 4,300 or, 4 times in 10, 40 days for 5,300."""
    page = lxml.html.fromstring(report_page(solved(shed())))
    rows = [[cell.text or "" for cell in row] for row in page.xpath("//tbody/tr")]
    assert ["As planned", "30", "", "4,000", ""] in rows
    assert ["With the measures, P80", "40", "+10", "5,300", "+1,300"] in rows
    assert ["Pumps", "Flooding", "300", "+5", "+200", "Pays for itself"] in rows


def test_users_text_stays_text():
    project = shed(name=ATTACK, currency='<b id="x">', warnings=[riskxl.Problem(ATTACK)])
    states = [project.risks[0].states[0], replace(project.risks[0].states[1], measure=ATTACK)]
    risks = [replace(project.risks[0], name=ATTACK, states=states), project.risks[1]]
    work = [replace(each, name=ATTACK, wbs_name=ATTACK) for each in project.activities]
    page = lxml.html.fromstring(report_page(solved(replace(project, risks=risks, activities=work))))
    assert not page.xpath("//script | //img | //b | //@onclick | //@onerror")
    assert page.findtext(".//h1") == f"Risk report: {ATTACK}"
    assert any("</text></svg><script>" in text for text in page.xpath("//svg//text()"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", edge_projects())
def test_every_edge_project_has_a_page_that_can_be_saved(name):
    page = report_page(solved(edge_projects()[name]))
    assert "What this rests on" in page.encode().decode()
    assert not re.search(r"\b(nan|inf|None)\b", text_of(page))


def test_without_simulation_it_says_so():
    assert "it was not simulated" in text_of(report_page(enumerated_solution(shed())))


def test_it_is_the_same_every_time_and_can_be_saved(tmp_path):
    first, second = (riskxl.solve(shed(), cores=cores) for cores in (1, 2))
    assert first.report(tmp_path / "a.html") == second.report()
    assert (tmp_path / "a.html").read_bytes() == second.report().encode()


def test_a_workbook_is_never_taken_for_the_report(tmp_path, capsys):
    book = write_book(tmp_path / "shed.xlsx")
    before = book.read_bytes()
    with pytest.raises(riskxl.FileError, match=r"ends in \.html"):
        riskxl.solve(shed()).report(book)
    assert command("solve", book, "--report", book) == 2
    assert command("solve", book, "--report", tmp_path / "no" / "page.html") == 1
    assert (book.read_bytes(), files_in(tmp_path)) == (before, ["shed.xlsx"])


def test_each_workbook_of_a_batch_gets_its_own(tmp_path):
    books = [write_book(tmp_path / f"{name}.xlsx") for name in ("north", "south")]
    assert command("solve", *books, "--jobs", 1, "--report", tmp_path / "may.html") == 0
    for name in ("north", "south"):
        assert f"Risk report: {name}" in (tmp_path / f"{name}.may.html").read_text("utf-8")


def test_it_prints_on_about_four_a4_pages(example, chromium, tmp_path):
    chromium(example, "--no-pdf-header-footer", f"--print-to-pdf={tmp_path / 'page.pdf'}")
    sizes = re.findall(rb"/MediaBox \[0 0 (\d+)\S* (\d+)", (tmp_path / "page.pdf").read_bytes())
    assert 3 <= len(sizes) <= 5
    assert {(round(int(w), -1), round(int(h), -1)) for w, h in sizes} == {(590, 840)}


@pytest.mark.parametrize("width", [360, 760])
def test_a_phone_needs_no_scrolling_sideways_and_no_magnifier(example, chromium, width):
    billions = edge_projects()["billions"]
    unbroken = shed(risks=[replace(shed().risks[0], name="W" * 150)])
    for page in (example, *(report_page(solved(each)) for each in (billions, unbroken))):
        found = json.loads(text_of(chromium(MEASURING % (width, html.escape(page)), "--dump-dom")))
        assert found["overflow"] == 0
        assert found["smallest"] >= 6.5
