"""A program, an add-in or a launcher made for an earlier release keeps working."""

import json
import runpy
import shutil

import pytest

from riskxl.excel import functions, macros
from tests.releases.interface import breaks, facts, signature_facts
from tests.support.commands import sheet_names
from tests.support.excel import start_excel
from tests.support.releases import RELEASES, each_release

# The call that gave each what_if.json: its workbook, states and columns, and the tables in the
# order in which that release's add-in passes them.
OTHERS = "Settings", "Predecessors", "Resources", "Labor", "Holidays"
WHAT_IF = {
    "0.1.0": ("solved.xlsx", [[2.0], [1.0]], "A:I", ("Activities", "Risk States", *OTHERS)),
    "0.2.0": (
        "register.xlsx",
        [["R1", 2.0], ["R3", "Second supplier"]],
        "A:Z",
        ("Activities", "Risk Log", *OTHERS, "Scales"),
    ),
}


@each_release
def test_nothing_that_was_released_has_changed(release):
    released = (RELEASES / release / "interface.txt").read_text(encoding="utf-8").splitlines()
    assert breaks(set(released), facts()) == []


@pytest.mark.parametrize(
    ("later", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, False),
        (lambda a=0, b=1: 0, False),
        (lambda a: 0, True),
        (lambda a, c=2, b=1: 0, True),
        (lambda a, *, b=1: 0, True),
        (lambda a, b=2: 0, True),
        (lambda a, b=1, *, c: 0, True),
    ],
)
def test_an_addition_passes_and_a_break_is_found(later, broken):
    released = set(signature_facts("f", lambda a, b=1: 0))
    assert bool(breaks(released, set(signature_facts("f", later)))) == broken


@pytest.fixture
def excel(monkeypatch, tmp_path):
    return start_excel("windows", monkeypatch, tmp_path / "home")


@each_release
def test_the_addins_buttons_work(release, excel, tmp_path):
    def click(*words):
        # Later add-ins pass a file of risks too.
        words += ("",) * (release != "0.1.0")
        macros.run(*(str(word).encode("utf-16-be").hex().upper() for word in words))

    assert (macros.__name__, functions.__name__) == (
        "riskxl.excel.macros",
        "riskxl.excel.functions",
    )
    book = excel.books.open(RELEASES / release / "solved.xlsx")
    click("check", "solved.xlsx", "")
    click("solve", "solved.xlsx", "")
    assert book.active.name == "Summary"
    (tmp_path / "plan.csv").write_text("ID,Name,Duration,Predecessors\n1,Dig,3,\n2,Build,4,1\n")
    for action, schedule in ("new", ""), ("example", ""), ("import", tmp_path / "plan.csv"):
        click(action, tmp_path / f"{action}.xlsx", schedule)
        assert excel.open_books[-1].name == f"{action}.xlsx"


@each_release
@pytest.mark.parametrize("figure", ["makespan", "costs", "schedule"])
def test_the_addins_functions_give_each_figure_in_the_same_cell(release, excel, figure):
    released = json.loads((RELEASES / release / "what_if.json").read_bytes())[figure]
    book, states, columns, tables = WHAT_IF[release]
    sheets = excel.front.books.open(RELEASES / release / book).sheets
    table = functions.what_if(figure, states, *(sheets[n].range(columns) for n in tables))
    rows = json.loads(json.dumps(table, default=str))
    for row, old in zip(rows[: len(released)], released, strict=True):
        assert row[: len(old)] == pytest.approx(old)


@each_release
def test_the_launcher_is_answered_through_the_same_files(release, tmp_path, monkeypatch):
    shutil.copy(RELEASES / release / "solved.xlsx", tmp_path / "book.xlsx")
    (tmp_path / "name.txt").write_text("solved.xlsx")
    monkeypatch.setattr("sys.argv", ["", str(tmp_path)])
    runpy.run_module("riskxl.excel.calc_job", run_name="__main__")
    assert (tmp_path / "message.txt").read_text() == ""
    assert (tmp_path / "progress.txt").read_text().endswith("\n100%")
    assert sheet_names(tmp_path / "sheets.xlsx")[0] == "Summary"
    replaced = dict(row.split("\t") for row in (tmp_path / "replaces.txt").read_text().split("\n"))
    names = sheet_names(tmp_path / "book.xlsx")
    assert list(replaced) == names[names.index("Summary") :]
