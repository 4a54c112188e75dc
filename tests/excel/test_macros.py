"""The ribbon's commands, through xlwings' own classes and the stand-in for Excel."""

import copy
import sys
import threading
import unicodedata

import pytest

import riskxl
from riskxl import api
from riskxl.excel import commands, macros, onedrive, places, replacing
from riskxl.model.activity import Link
from riskxl.model.errors import InputError, Problem
from tests.excel.register import with_scored_register
from tests.support import excel_data
from tests.support.commands import SHED, files_in, set_cells, write_book
from tests.support.disks import posix_only
from tests.support.result_sheets import RESULTS
from tests.support.schedules import project_xml, xml_link, xml_task

AT_REST = {"screen_updating": True, "display_alerts": True, "status_bar": False}


@pytest.fixture(scope="module")
def earlier_solves():
    return []


@pytest.fixture
def solving_once(earlier_solves, monkeypatch):
    """For tests of what is done with the sheets: a project that was solved before is not again."""
    solve = api.solve

    def remembered(project, **options):
        for earlier, result in earlier_solves:
            if earlier == project:
                return result
        earlier_solves.append((project, solve(project, **options)))
        return earlier_solves[-1][1]

    monkeypatch.setattr(api, "solve", remembered)


@pytest.fixture
def book(excel, tmp_path):
    return excel.books.open(write_book(tmp_path / "shed.xlsx"))


def click(book, action="solve"):
    macros.perform(book.excel.front, action, book.name)


def names(book):
    return [sheet.name for sheet in book.data]


def sheet(book, name):
    return next(sheet for sheet in book.data if sheet.name == name)


def add_own_sheet(book):
    """A sheet and a name of the user's that point at the results."""
    formulas = {(1, 1): ("=Front!C6*2", "plain"), (2, 1): ("=SUM('Run Log'!B6:B9)", "array")}
    book.data.append(excel_data.SheetData("Mine", {(2, 1): 1.0}, formulas))
    book.defined["Fastest"] = "=Front!$C$6"


def test_solve_gives_the_sheets_of_the_headless_path_with_unsaved_edits(excel, book, tmp_path):
    inputs = names(book)
    sheet(book, "Activities").values[3, 3] = 40.0
    click(book)
    assert (names(book), book.active.name, excel.alerts) == (inputs + RESULTS, "Summary", [])

    edited = set_cells(write_book(tmp_path / "saved/shed.xlsx"), "Activities", C3=40)
    riskxl.write(riskxl.solve(riskxl.read(edited)), edited, edited)
    for headless in excel_data.load(edited)[len(inputs) : -1]:
        assert sheet(book, headless.name) == headless
    assert {50, 55, 580, 550} <= set(sheet(book, "Front").values.values())

    shown = [value for name, value in excel.history if name == "status_bar"]
    assert shown[0] == "riskxl: Reading the workbook (0%)"
    assert shown[-2:] == ["riskxl: Writing the result sheets (100%)", False]
    assert (excel.state, excel.open_books) == (AT_REST, [book])
    assert files_in(places.exchange_folder()) == []


@pytest.mark.usefixtures("solving_once")
@pytest.mark.parametrize("has_formula2", [True, False])
def test_a_second_solve_replaces_the_sheets_and_keeps_the_users_formulas(excel, book, has_formula2):
    excel.has_formula2 = has_formula2
    click(book)
    add_own_sheet(book)
    before, mine = names(book), copy.deepcopy(sheet(book, "Mine"))
    sheet(book, "Activities").values[3, 3] = 60.0
    excel.steps.clear()
    click(book)
    assert (names(book), sheet(book, "Mine")) == (before, mine)
    assert book.defined == {"Fastest": "=Front!$C$6"}
    assert 780 in sheet(book, "Front").values.values()
    moves = [step for step in excel.steps if step in ("Sheet.copy", "Sheet.delete")]
    assert moves == ["Sheet.copy"] * len(RESULTS) + ["Sheet.delete"] * len(RESULTS)


@pytest.mark.usefixtures("solving_once")
def test_under_manual_calculation_the_input_is_calculated_first(excel, book):
    excel.mode, sheet(book, "Activities").uncalculated = "manual", {(3, 3): 60.0}
    click(book)
    assert 780 in sheet(book, "Front").values.values()


def test_compatibility_mode_is_refused_before_the_solve(excel, book, monkeypatch):
    monkeypatch.setattr(api, "solve", None)
    book.last_cell = 65_536, 256
    click(book)
    assert excel.alerts[0].startswith("shed.xlsx is in Compatibility Mode")


def run(*words):
    macros.run(*(word.encode("utf-16-be").hex() for word in words))


@posix_only
@pytest.mark.parametrize("system", ["mac"])
def test_a_second_click_waits_for_the_first(excel, book, monkeypatch):
    import fcntl

    inputs, solve, flock, arrived = names(book), commands.solve, fcntl.flock, threading.Event()
    second = threading.Thread(target=lambda: (run("solve", book.name, ""), arrived.set()))

    def solve_while_clicked_again(*arguments):
        monkeypatch.setattr(commands, "solve", solve)
        monkeypatch.setattr(fcntl, "flock", lambda *words: (arrived.set(), flock(*words)))
        second.start()
        arrived.wait()
        return solve(*arguments)

    monkeypatch.setattr(commands, "solve", solve_while_clicked_again)
    run("solve", book.name, "")
    second.join()
    assert (names(book), excel.alerts) == (inputs + RESULTS, [])
    assert excel.steps.count("Sheet.delete") == len(RESULTS)


def test_what_libraries_print_is_not_left_to_show_as_a_failure(book, tmp_path, monkeypatch):
    with (tmp_path / "xlwings.log").open("w") as log:
        monkeypatch.setattr(sys, "stderr", log)
        print("Matplotlib is building the font cache; this may take a moment.", file=log)
        run("check", book.name, "")
    assert (tmp_path / "xlwings.log").read_text() == ""


def test_the_users_own_summary_is_left_alone(book):
    book.data.append(excel_data.SheetData("Summary", {(1, 1): "Mine"}))
    click(book)
    assert sheet(book, "Summary").values == {(1, 1): "Mine"}
    assert book.active.name == "Summary (riskxl)"


@pytest.mark.usefixtures("solving_once")
def test_a_protected_sheet_that_points_at_the_results_stops_the_solve(excel, book):
    click(book)
    add_own_sheet(book)
    sheet(book, "Mine").protected = True
    before = copy.deepcopy(book.data)
    click(book)
    assert book.data == before
    assert excel.alerts[0].startswith("Mine!A1 points at the results")


@pytest.mark.usefixtures("solving_once")
@pytest.mark.parametrize("action", ["solve", "check"])
def test_problems_lead_to_their_cells_and_go_when_mended(excel, book, action):
    click(book)
    solved = names(book)
    sheet(book, "Activities").values[2, 3] = "=soon"
    sheet(book, "Risk States").values[2, 5] = 1.4
    click(book, action)
    assert (names(book), book.active.name) == ([*solved, "Problems"], "Problems")
    assert list(book.active.links.values()) == ["'Activities'!C2", "'Risk States'!E2"]
    assert "=soon" in book.active.values[6, 2]
    assert not book.active.formulas

    sheet(book, "Activities").values[2, 3] = 10.0
    sheet(book, "Risk States").values[2, 5] = 0.5
    click(book, action)
    assert names(book) == solved
    told = ["No problems were found. Activities: 2. Risks: 1."] if action == "check" else []
    assert [alert.partition("\n")[0] for alert in excel.alerts] == told


def test_check_says_how_it_read_the_register_and_the_schedule(excel, tmp_path):
    path = write_book(tmp_path / "shed.xlsx", risks=[], links=[Link("B", "A", lag=-2)])
    click(excel.books.open(with_scored_register(path)), "check")
    (told,) = excel.alerts
    assert "gives 2 risks and 1 measure. Left out: 1 closed." in told
    assert "Schedule checks over their limit: Leads." in told


def test_the_users_own_problems_sheet_is_left_alone(book):
    book.data.append(excel_data.SheetData("Problems", {(1, 1): "Mine"}))
    sheet(book, "Activities").values[2, 3] = "soon"
    click(book, "check")
    click(book, "check")
    assert names(book)[-2:] == ["Problems", "Problems (riskxl)"]
    assert sheet(book, "Problems").values == {(1, 1): "Mine"}


def test_check_lists_warnings(book):
    sheet(book, "Risk States").values[2, 7] = 5.0
    click(book, "check")
    assert book.active.values[2, 1] == "1 warning"


@pytest.mark.usefixtures("solving_once")
@pytest.mark.parametrize("late", [False, True], ids=["refused", "done but failed"])
def test_after_a_failure_at_any_step_the_book_is_as_it_was_or_solved(
    excel, book, late, monkeypatch
):
    click(book)
    add_own_sheet(book)
    book.active = sheet(book, "Mine")
    sheet(book, "Activities").values[3, 3] = 60.0
    before = copy.deepcopy((book.data, book.defined))
    outcome = commands.solve(macros.read_contents(excel.front.books[book.name]), print)
    monkeypatch.setattr(commands, "solve", lambda *_: outcome)
    monkeypatch.setattr(replacing, "write_atomically", lambda path, data: path.write_bytes(data))
    monkeypatch.setattr(macros, "_SECONDS_BEFORE_RETRY", 0)

    def attempt(failing_step):
        book.data = [copy.copy(data) for data in before[0]]
        book.defined, book.active = dict(before[1]), sheet(book, "Mine")
        excel.steps, excel.alerts, excel.open_books = [], [], [book]
        excel.failing_step, excel.fails_late = failing_step, late
        click(book)

    attempt(None)
    steps, solved, undone = excel.steps, list(book.data), 0
    for number, step in enumerate(steps, 1):
        attempt(number)
        assert (excel.state, book.defined) == (AT_REST, before[1]), step
        assert files_in(places.exchange_folder()) == []
        assert excel.open_books == [book] or step == "Book.close"
        if book.data == before[0]:
            undone += 1
            (told,) = excel.alerts
            assert "Traceback" not in told
            assert book.active.name == "Mine"
        else:
            left = [data for data in book.data if data.name.startswith("riskxl_old")]
            assert [data for data in book.data if data not in left] == solved, step
            assert all(data.name in excel.alerts[0] for data in left)
    assert undone > len(steps) / 2


def test_a_fault_in_the_solver_gets_a_sentence_and_a_log(excel, book, monkeypatch):
    monkeypatch.setattr("riskxl.api.solve", lambda *_, **__: 1 / 0)
    before = copy.deepcopy(book.data)
    click(book)
    assert (book.data, excel.state) == (before, AT_REST)
    assert excel.alerts[0].startswith("riskxl could not finish: division by zero. The details are")
    assert "Traceback" in places.error_log().read_text()


def test_a_long_list_of_problems_is_cut_to_fit_a_message_box():
    told = commands.error_message(InputError(Problem(f"Fault {n}.") for n in range(1, 100)))
    assert told.endswith("Fault 5.\n\nAnd 94 more.")


def test_if_excel_shows_no_message_python_exits_with_it(excel, book, monkeypatch):
    monkeypatch.setattr(excel, "alert", None)
    with pytest.raises(SystemExit, match=r"^riskxl: No problems were found"):
        click(book, "check")


def test_a_book_is_found_however_its_accents_are_spelled(excel, tmp_path):
    book = excel.books.open(write_book(tmp_path / unicodedata.normalize("NFD", "été.xlsx")))
    macros.perform(excel.front, "check", "été.xlsx")
    macros.perform(excel.front, "check", "gone.xlsx")
    assert excel.alerts[0].startswith("No problems")
    assert excel.alerts[1].startswith("gone.xlsx is no longer open")
    assert excel.open_books == [book]


def test_a_character_that_vba_holds_as_two_comes_through(excel, tmp_path):
    excel.books.open(write_book(tmp_path / "😀.xlsx"))
    run("check", "😀.xlsx", "")
    assert excel.alerts[0].startswith("No problems")


def test_new_and_example_make_a_workbook_and_open_it(excel, tmp_path):
    macros.perform(excel.front, "new", str(tmp_path / "Blank."))
    macros.perform(excel.front, "example", str(tmp_path / "Example.xlsm"))
    assert [book.name for book in excel.open_books] == ["Blank.xlsx", "Example.xlsm"]
    assert len(riskxl.read(tmp_path / "Example.xlsm").activities) > 15
    assert excel.alerts == []


@pytest.mark.parametrize(
    ("system", "site"),
    [
        ("windows", "https://d.docs.live.net/0123abc"),
        ("mac", "https://d.docs.live.net/0123abc"),
        ("windows", "https://firm-my.sharepoint.com/personal/planner/Documents"),
    ],
)
def test_a_onedrive_address_leads_to_its_synced_folder(excel, tmp_path, monkeypatch, site):
    synced = tmp_path / "home/Library/CloudStorage/OneDrive-Personal"
    (synced / "My plans").mkdir(parents=True)
    (synced / "My plans/plan.xml").write_text(project_xml(xml_task(1, 3)))
    registry = {site.removesuffix("/0123abc"): str(synced), "https://other.example/": "elsewhere"}
    monkeypatch.setattr(onedrive, "get_url_to_mount", lambda: registry)
    macros.perform(excel.front, "import", f"{site}/My%20plans/A.xlsx", f"{site}/My plans/plan.xml")
    macros.perform(excel.front, "new", f"{site}/Online only/B.xlsx")
    assert [book.path for book in excel.open_books] == [synced / "My plans/A.xlsx"]
    assert "is not synced to this computer" in excel.alerts[-1]


def test_new_does_not_overwrite(excel, book):
    macros.perform(excel.front, "new", str(book.path))
    assert "exists already" in excel.alerts[0]
    assert riskxl.read(book.path).activities == SHED.activities


def test_import_opens_a_workbook_that_solves(excel, tmp_path):
    (tmp_path / "plan.xml").write_text(project_xml(xml_task(1, 3), xml_task(2, 4, xml_link(1))))
    macros.perform(excel.front, "import", str(tmp_path / "Plan.xlsx"), str(tmp_path / "plan.xml"))
    (book,) = excel.open_books
    assert "Import Check" in excel.alerts[0]
    click(book)
    assert sheet(book, "Front").values[6, 3] == 7


def test_import_takes_the_risks_of_a_register(excel, tmp_path):
    (tmp_path / "plan.xml").write_text(project_xml(xml_task(1, 3)))
    (tmp_path / "risks.csv").write_text("Risk,Activity,Probability,Delay\nRain,1,50%,4\n")
    run("import", *(str(tmp_path / name) for name in ("Plan.xlsx", "plan.xml", "risks.csv")))
    (book,) = excel.open_books
    assert [risk.name for risk in riskxl.read(book.path).risks] == ["Rain"]


def test_a_finish_that_differed_at_import_is_still_a_warning(excel, tmp_path):
    tasks = xml_task(1, 2, on=(1, 2)), xml_task(2, 1, xml_link(1), on=(8, 8))
    (tmp_path / "plan.xml").write_text(project_xml(*tasks))
    run("import", str(tmp_path / "Plan.xlsx"), str(tmp_path / "plan.xml"))
    (book,) = excel.open_books
    click(book, "check")
    assert book.active.values[6, 2].startswith("The finishes differ")


def test_import_of_an_mpp_file_says_how_to_export_it(excel, tmp_path):
    (tmp_path / "plan.mpp").write_bytes(bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600))
    macros.perform(excel.front, "import", str(tmp_path / "Plan.xlsx"), str(tmp_path / "plan.mpp"))
    assert "XML" in excel.alerts[0]
    assert not (tmp_path / "Plan.xlsx").exists()


def test_check_adds_columns_for_a_pasted_register_and_then_leaves_it_alone(excel, tmp_path):
    book = excel.books.open(with_scored_register(write_book(tmp_path / "shed.xlsx", risks=())))
    inputs = names(book)
    click(book, "check")
    assert names(book) == [*inputs, "Columns"]
    written = sheet(book, "Columns")
    assert (written.values[2, 1], written.values[2, 3]) == ("Risk ID", "Risk ID")
    written.values[2, 5] = "agreed"
    click(book, "check")
    assert sheet(book, "Columns") is written

    sheet(book, "Risk Register").values[2, 4] = "Parked"
    click(book, "check")
    assert names(book) == [*inputs, "Problems", "Columns"]
    assert {"agreed", "Parked"} <= set(sheet(book, "Columns").values.values())


@pytest.fixture
def shown(monkeypatch):
    """The pages that were sent to the browser."""
    pages = []
    monkeypatch.setattr(macros.webbrowser, "open", lambda page: pages.append(page) or True)
    return pages


def test_report_solves_saves_the_page_and_shows_it(excel, book, tmp_path, shown):
    macros.perform(excel.front, "report", book.name, str(tmp_path / "March 100%."))
    page = tmp_path / "March 100%.html"
    assert "<h1>Risk report: shed</h1>" in page.read_text(encoding="utf-8")
    assert (shown, excel.alerts, book.active.name) == ([page.as_uri()], [], "Summary")


@pytest.mark.parametrize("answer", ["no", "yes"])
def test_report_asks_before_it_replaces_a_file(excel, book, tmp_path, shown, monkeypatch, answer):
    monkeypatch.setattr(type(excel), "answer", answer)
    (page := tmp_path / "old.html").write_text("February")
    macros.perform(excel.front, "report", book.name, str(page))
    assert excel.alerts == ["old.html exists already. Replace it?"]
    assert (page.read_bytes() == b"February") == (answer == "no") == (not shown)


def test_a_refused_workbook_gets_its_problems_and_no_report(excel, tmp_path, shown):
    book = excel.books.open(set_cells(write_book(tmp_path / "bad.xlsx"), "Activities", C2="soon"))
    macros.perform(excel.front, "report", book.name, str(tmp_path / "page.html"))
    assert excel.alerts == ["There is no report until the problems are mended."]
    assert (names(book)[-1], shown, (tmp_path / "page.html").exists()) == ("Problems", [], False)
