"""The Solve button and the VBA worksheet functions, in a real LibreOffice Calc."""

import shutil
import sys
from dataclasses import replace
from datetime import date

import pytest

import riskxl
from riskxl.excel import places
from riskxl.excel.install import installation
from riskxl.excel.libreoffice import launcher
from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.workbook.template.button import macro_template
from tests.excel.register import with_scored_register
from tests.support.calc import running_calc
from tests.support.commands import SHED, files_in
from tests.support.excel import use_home
from tests.support.office import missing
from tests.support.releases import RELEASES, each_release
from tests.support.result_sheets import RESULTS

AWKWARD = """a "b" 'c' $HOME `id` 100% & é=1"""

# One worker takes all of these, so that LibreOffice starts only once.
pytestmark = pytest.mark.xdist_group("libreoffice")


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    if sys.platform != "linux":
        missing("In LibreOffice the button works on Linux only")
    folder = tmp_path_factory.mktemp("home") / AWKWARD
    folder.mkdir()
    return folder


@pytest.fixture(scope="module")
def office(home, tmp_path_factory):
    with running_calc(home, tmp_path_factory.mktemp("profile")) as calc:
        yield calc


@pytest.fixture
def book(tmp_path):
    path = tmp_path / f"{AWKWARD}.xlsm"
    path.write_bytes(macro_template(replace(SHED, calendar=Calendar(date(2027, 3, 1)))))
    return path


@pytest.fixture
def calc(office, home, book, monkeypatch):
    """LibreOffice with the book open, and riskxl installed."""
    use_home("linux", monkeypatch, home)
    monkeypatch.setattr("riskxl.solvers.solve.compile_loops", lambda progress: None)
    installation.install()
    office.open(book)
    return office


def told_on_click(calc):
    """What the button would show in a message box, which nobody is there to close."""
    return calc.call("VBAProject.RiskxlButton.RiskxlHandOver")


def rounded(rows):
    return [[round(cell, 9) if isinstance(cell, float) else cell for cell in row] for row in rows]


def front(calc):
    """The makespan and the cost of each plan."""
    return [(row[2], row[4]) for row in calc.rows("Front") if isinstance(row[0], float)]


def test_a_click_solves_unsaved_edits_and_a_second_replaces_the_results(calc, book):
    saved, inputs = book.read_bytes(), calc.sheets()
    calc.type("Activities", "C3", "40")
    calc.click("Guide")
    assert calc.sheets() == inputs + RESULTS
    assert calc.active() == "Summary"
    assert front(calc) == [(50, 580), (55, 550)]
    assert any(AWKWARD in str(row[0]) for row in calc.rows("Summary"))

    calc.add_sheet("Mine")
    calc.add_name("Fastest", "$Front.$C$6")
    calc.type("Mine", "A1", "=$Front.E6+Fastest")
    assert calc.value("Mine", "A1") == 630
    calc.type("Activities", "C3", "60")
    calc.click("Guide")
    assert calc.sheets() == [*inputs, *RESULTS, "Mine"]
    assert calc.active() == "Summary"
    assert front(calc) == [(70, 780), (75, 750)]
    assert calc.value("Mine", "A1") == 850
    (chart,) = calc.charts("Summary")
    at = [name for name, _ in chart].index(["Best plans"])
    costs, times = chart[at : at + 2]
    faster, slower = calc.plotted(times[1])
    # The axis is in dates, and five working days are a week.
    assert (slower - faster, calc.plotted(costs[1])) == (7, [780, 750])

    assert book.read_bytes() == saved
    assert (calc.documents(), calc.is_usable()) == (1, True)
    assert files_in(places.own_folder() / launcher.JOBS) == []


def test_under_manual_calculation_the_input_is_calculated_first(calc):
    calc.type("Activities", "C3", "=2*C2")
    assert calc.value("Activities", "C3") == 20
    calc.calculate_manually()
    calc.type("Activities", "C2", "20")
    assert calc.value("Activities", "C3") == 20
    calc.click("Guide")
    assert front(calc) == [(60, 680)]


def test_a_pasted_register_counts_with_its_scales(calc, book):
    book = book.with_name("register.xlsm")
    book.write_bytes(macro_template(replace(SHED, risks=[], calendar=Calendar(date(2027, 3, 1)))))
    calc.open(with_scored_register(book))
    assert told_on_click(calc) == ""
    assert rounded(front(calc)) == [[31.6, 346]]


@each_release
def test_the_button_of_each_releases_example_works(release, calc, tmp_path):
    calc.open(shutil.copy(RELEASES / release / "example.xlsm", tmp_path))
    calc.type("Activities", "C2", "soon")
    assert (told_on_click(calc), calc.active()) == ("", "Problems")


def test_the_button_leaves_what_the_command_writes(calc, book):
    def results():
        found = [calc.drop_downs("Plan")]
        for name in RESULTS[:-1]:
            found += [calc.charts(name), calc.series_looks(name), calc.looks(name)]
            found += rounded(calc.rows(name))
        return found

    # The due date's line is named with a comma in the legend.
    activities = [Activity("A", 500), Activity("B", 900), Activity("Milestone", 0)]
    book = book.with_name("long.xlsm")
    book.write_bytes(macro_template(replace(SHED, activities=activities, due_date=1500)))
    riskxl.write(riskxl.solve(riskxl.read(book)), book, book.with_name("solved.xlsm"))
    calc.open(book)
    assert told_on_click(calc) == ""
    assert "1,500" in str(calc.charts("Summary"))
    assert {listed for listed, _ in calc.series_looks("Summary")} == {False, True}
    assert calc.looks("Schedules")["filter"][0]
    by_button = results()
    calc.open(book.with_name("solved.xlsm"))
    assert by_button[0]
    for ours, headless in zip(by_button, results(), strict=True):
        assert ours == headless

    calc.click("Guide")
    assert [name for name in calc.sheets() if name.startswith("Summary")] == ["Summary"]


def test_problems_are_listed_with_links_until_they_are_mended(calc):
    inputs = calc.sheets()
    calc.type("Activities", "C2", "soon")
    calc.type("Risk States", "E2", "1.4")
    calc.click("Guide")
    assert (calc.sheets(), calc.active()) == ([*inputs, "Problems"], "Problems")
    assert calc.shown("Problems", "A2") == "2 problems to mend"
    assert "soon" in calc.shown("Problems", "B6")
    links = calc.links("Problems", "A6") + calc.links("Problems", "A7")
    assert [link.replace("!", ".") for link in links] == ["#'Activities'.C2", "#'Risk States'.E2"]

    calc.type("Activities", "C2", "10")
    calc.type("Risk States", "E2", "0.5")
    calc.click("Guide")
    assert calc.sheets() == inputs + RESULTS

    calc.add_sheet("Mine")
    calc.type("Mine", "A1", "=$Front.C6")
    calc.protect("Mine")
    assert "Mine has formulas that point at the results" in told_on_click(calc)
    assert calc.sheets() == [*inputs, *RESULTS, "Mine"]
    assert calc.formula("Mine", "A1") == "=$Front.C6"


def test_without_riskxl_the_button_says_how_to_get_it(calc):
    before = calc.sheets()
    installation.uninstall()
    assert 'run "riskxl install"' in told_on_click(calc)
    assert calc.sheets() == before


def test_a_python_that_is_gone_gets_a_sentence(calc, monkeypatch):
    before = calc.sheets()
    monkeypatch.setattr(sys, "executable", "/gone/python")
    installation.install()
    assert 'Run "riskxl doctor"' in told_on_click(calc)
    assert (calc.sheets(), calc.is_usable()) == (before, True)


def test_a_protected_structure_gets_a_sentence(calc):
    calc.protect()
    assert "structure is protected" in told_on_click(calc)


def test_saved_as_xlsm_the_book_keeps_its_macro(calc, book):
    calc.export(book.with_name("kept.xlsm"), "Calc MS Excel 2007 VBA XML")
    calc.open(book.with_name("kept.xlsm"))
    calc.type("Activities", "C2", "soon")
    assert (told_on_click(calc), calc.active()) == ("", "Problems")


def test_saved_as_ods_the_book_keeps_its_button(calc, book):
    calc.export(book.with_name("kept.ods"), "calc8")
    calc.open(book.with_name("kept.ods"))
    calc.click("Guide")
    assert front(calc) == [(30, 380), (35, 350)]


def test_the_vba_functions_calculate_and_follow_their_cells(calc):
    def answer(formula):
        calc.type("Mine", "H1", formula)
        return calc.shown("Mine", "H1")

    calc.click("Guide")
    calc.add_sheet("Mine")
    for cell, text in {"A1": "0.5", "A2": "0.25", "B1": "1", "C2": "8"}.items():
        calc.type("Mine", cell, text)
    assert answer("=RiskxlDuration(10;A1:A2;B1:B2;C1:C2)") == "17"
    calc.type("Mine", "A1", "0.1")
    assert calc.shown("Mine", "H1") == "13"
    assert answer("=RiskxlDuration(10;A1:A2;B1:B2;C1:C2;4;28)") == "15.2"
    assert answer('=RiskxlDuration(10;A1:A2;"";C1:C2)') == "12"
    # Half of (4 + 13 + 28) / 3 is left, and 10% of a uniform 6 to 14 days comes on top.
    ranged = '=RiskxlDuration(10;A1;"";"";4;28;13;"triangle";5;"";"";6;14)'
    assert answer(ranged) == "8.5"
    assert answer('=IFERROR(RiskxlDuration(10;1.4;1);"error")') == "error"

    assert answer("=RiskxlBestPlan($Front.C:C;$Front.E:E;32)") == "1"
    assert answer("=RiskxlBestPlan($Front.C:C;$Front.E:E;35)") == "2"
    assert answer('=RiskxlBestPlan($Front.C:C;$Front.E:E;"";400)') == "1"
    assert answer("=RiskxlBestPlan($Front.D:D;$Front.E:E;DATE(2027;4;12))") == "1"
    assert answer('=IFERROR(RiskxlBestPlan($Front.C:C;$Front.E:E;29);"error")') == "error"
