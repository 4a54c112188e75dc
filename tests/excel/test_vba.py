"""Our VBA, run by pyopenvba's interpreter, with Excel's file dialogs and xlwings stubbed out."""

import random
import re

import pytest
from pyopenvba.apps.excel import ExcelApplication

from riskxl.excel.install.xlwings_vba import xlwings_modules
from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.ranges import DISTRIBUTIONS, Range
from riskxl.model.results.recommend import recommend
from riskxl.model.risk import Risk, State
from riskxl.scheduling.schedule import plan_schedule
from riskxl.workbook.template.vba_project import source, template_module
from tests.support.commands import write_book
from tests.support.plain_schedule import expected_durations

AWKWARD = """a "b" 'c' $HOME `id` %PATH% & ^ | ; é=Ж中 (1)"""
VALUE_ERROR, NOT_AVAILABLE = "Error 2015", "Error 2042"

YES, NO, CANCEL = 6, 7, 2

STUBS = """
Private Last As String, Chosen As Variant, Saved As Variant, Risks As Variant, Gone As Boolean
Sub RunPython(command As String): Last = command: End Sub
Function Sent(): Sent = Last: End Function
Function GetConfig(key): GetConfig = "python": End Function
Function FileExists(path): FileExists = Not Gone: End Function
Function GetOpenFilename(Title)
    GetOpenFilename = Chosen
    If InStr(Title, "register") Then GetOpenFilename = Risks
End Function
Function GetSaveAsFilename(InitialFileName): GetSaveAsFilename = Saved: End Function
Sub Answer(opening, saving): Chosen = opening: Saved = saving: End Sub
Sub ChooseRisks(opening): Risks = opening: End Sub
Sub LosePython(): Gone = True: End Sub
"""


@pytest.fixture
def vba():
    app = ExcelApplication()
    app.add_workbook()
    app.add_module(STUBS, name="Stubs")
    for name, package in (
        ("RiskxlFunctions", "workbook.template"),
        ("RiskxlRibbon", "excel.install"),
    ):
        code = source(f"riskxl.{package}", f"vba/{name}.bas").replace("Application.Get", "Get")
        app.add_module(code.replace(" As IRibbonControl", ""), name=name)
    return app


def cells(vba, column, values):
    """Fill a column from the top, and name its range in VBA."""
    for row, value in enumerate(values, 1):
        vba.sheet(1).set_value(f"{column}{row}", value)
    return f'Range("{column}1:{column}{len(values)}")'


@pytest.mark.parametrize("seed", range(10))
def test_duration_agrees_with_the_model(vba, seed):
    rng = random.Random(seed)
    low, likely, high = sorted(rng.sample(range(10, 40), 3))
    risks = [(rng.random(), rng.uniform(-0.2, 1), rng.randint(0, 5)) for _ in range(1 + seed % 4)]
    project = Project(
        [Activity("A", likely, optimistic=low, pessimistic=high)],
        [],
        [Risk("A", str(p), [State(p, impact, delay=delay)]) for p, impact, delay in risks],
    )
    ranges = ", ".join(map(cells, [vba] * 3, "ABC", zip(*risks, strict=True)))
    (expected,) = expected_durations(project, [0] * len(risks))
    found = vba.evaluate(f"RiskxlDuration({likely}, {ranges}, {low}, {high})")
    assert found == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_duration_agrees_with_the_model_on_ranges_and_progress(vba, seed):
    def drawn(scale):
        """A range's cells and their meaning: three points, no least, or only the two ends."""
        low, likely, high = sorted(scale * rng.uniform(-0.1, 1) for _ in range(3))
        even = shape if shape == "trigen" else "uniform"
        return rng.choice(
            [
                ((low, likely, high), likely, Range(low, high, shape)),
                (("", likely, high), likely, Range(likely, high, shape)),
                ((low, "", high), (low + high) / 2, Range(low, high, even)),
            ]
        )

    rng, usual, rows, risks = random.Random(seed), DISTRIBUTIONS[seed // 3], [], []
    for number in range(1 + seed % 4):
        named, chance = rng.choice(["", *DISTRIBUTIONS]), rng.random()
        shape = named or usual
        (impacts, impact, impact_range), (delays, delay, delay_range) = drawn(1), drawn(9)
        rows.append((chance, *impacts, *delays, named))
        ranges = {"impact_range": impact_range, "delay_range": delay_range}
        risks.append(Risk("A", str(number), [State(chance, impact, delay=delay, **ranges)]))
    left = rng.choice([0, 5, 20, 30])
    estimate = {"optimistic": 12, "most_likely": 24, "pessimistic": 45, "distribution": usual}
    project = Project([Activity("A", 20, remaining=left, **estimate)], [], risks, status_date=9)

    (expected,) = plan_schedule(project, [0] * len(project.risks)).remaining
    p, i_min, i, i_max, d_min, d, d_max, shapes = map(
        cells, [vba] * 8, "ABCDEFGH", zip(*rows, strict=True)
    )
    activity = f'20, {p}, {i}, {d}, 12, 45, 24, "{usual}", {left}'
    found = vba.evaluate(
        f"RiskxlDuration({activity}, {i_min}, {i_max}, {d_min}, {d_max}, {shapes})"
    )
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    "arguments",
    [
        *("10, 1.4, 1", '"2 wks"', "10, Array(1, 1), 1", "10, 1, -2", "10, 0, 0, 0, 12"),
        *("CVErr(2023)", '10, 1, 1, 0, 8, 14, "", "normal"', '10, 1, 1, 0, "", "", "", "", -1'),
        *('10, 1, 1, 0, "", "", "", "", "", 2, 3', '10, 1, "", 0, "", "", "", "", "", "", 3'),
    ],
)
def test_duration_refuses_what_cannot_be(vba, arguments):
    assert vba.evaluate(f"CStr(RiskxlDuration({arguments}))") == VALUE_ERROR


def test_best_plan_agrees_with_the_recommendation(vba):
    points = [(10, 900), (12, 700), (15, 650), (20, 400)]
    cells(vba, "C", ["Front", "Makespan", *(time for time, _ in points)])
    cells(vba, "D", ["", "Cost", *(cost for _, cost in points)])
    for finish_by in (None, 9, 12, 14.5, 99):
        for budget in (None, 399, 650, 800):
            index, met, _ = recommend(points, finish_by, budget)
            limits = ", ".join(str(limit or "Empty") for limit in (finish_by, budget))
            found = vba.evaluate(f'CStr(RiskxlBestPlan(Range("C:C"), Range("D:D"), {limits}))')
            assert found == (str(index + 1) if met else NOT_AVAILABLE)


def test_best_plan_compares_a_date_with_dates_only(vba):
    dates = "Array(#3/12/2027#, #3/16/2027#, #3/19/2027#)"
    times, costs = cells(vba, "B", [10, 12, 15]), cells(vba, "C", [900, 700, 650])
    limit = "#3/18/2027#"
    assert vba.evaluate(f"RiskxlBestPlan({dates}, {costs}, {limit})") == 2
    assert vba.evaluate(f"CStr(RiskxlBestPlan({times}, {costs}, {limit}))") == VALUE_ERROR


def run_as_sent(vba):
    """Run what the VBA gave to RunPython. Nothing in it may mean anything to a shell."""
    sent = vba.run("Sent")
    assert re.fullmatch(r"[a-z. ;]+\('[0-9A-F]+'(, '[0-9A-F]*'){3}\)", sent)
    exec(sent)


@pytest.mark.parametrize(
    ("callback", "answers", "asked"),
    [
        ("RiskxlOnSolve", [], ("solve", "Book1", "", "")),
        ("RiskxlOnCheck", [], ("check", "Book1", "", "")),
        ("RiskxlOnReport", [], ("report", "Book1", f"{AWKWARD}.xlsx", "")),
        ("RiskxlOnNew", [], ("new", f"{AWKWARD}.xlsx", "", "")),
        ("RiskxlOnExample", [], ("example", f"{AWKWARD}.xlsx", "", "")),
        ("RiskxlOnImport", [NO], ("import", f"{AWKWARD}.xlsx", f"{AWKWARD}.xer", "")),
        ("RiskxlOnImport", [YES], ("import", f"{AWKWARD}.xlsx", f"{AWKWARD}.xer", "Ж.csv")),
    ],
)
def test_each_button_hands_its_names_to_python_whole(
    vba, excel, monkeypatch, callback, answers, asked
):
    heard = []
    monkeypatch.setattr("riskxl.excel.macros.perform", lambda app, *words: heard.append(words))
    vba.run("Answer", f"{AWKWARD}.xer", f"{AWKWARD}.xlsx")
    vba.run("ChooseRisks", "Ж.csv")
    vba.answer_dialogs(*answers)
    vba.run(callback, 0)
    run_as_sent(vba)
    assert (heard, len(vba.dialogs)) == ([asked], len(answers))


def test_solve_runs_from_the_ribbon_to_the_sheets_under_an_awkward_name(vba, excel, tmp_path):
    path = write_book(tmp_path / "é=1 & 100% $HOME 'b'.xlsx")
    vba.open_workbook(path).Activate()
    book = excel.books.open(path)
    vba.run("RiskxlOnSolve", 0)
    run_as_sent(vba)
    assert (book.active.name, excel.alerts, vba.dialogs) == ("Summary", [], [])


@pytest.mark.parametrize("callback", ["RiskxlOnNew", "RiskxlOnImport", "RiskxlOnReport"])
def test_a_cancelled_dialog_starts_nothing(vba, callback):
    vba.run("Answer", False, False)
    vba.run(callback, 0)
    assert (vba.run("Sent"), vba.dialogs) == ("", [])


@pytest.mark.parametrize("answer", [YES, CANCEL])
def test_cancelling_the_choice_of_risks_imports_nothing(vba, answer):
    vba.run("Answer", "plan.xer", "plan.xlsx")
    vba.run("ChooseRisks", False)
    vba.answer_dialogs(answer)
    vba.run("RiskxlOnImport", 0)
    assert vba.run("Sent") == ""


def test_a_python_that_is_gone_gets_a_sentence(vba):
    vba.run("LosePython")
    vba.run("RiskxlOnSolve", 0)
    assert "has moved or is gone" in str(vba.dialogs)
    assert vba.run("Sent") == ""


def test_a_traceback_is_shown_as_a_sentence(vba):
    told = vba.run("RiskxlCouldNotStart", "Traceback:\r\n  File 1\r\nImportError: no numba\r\n")
    assert told.startswith('riskxl could not start (ImportError: no numba). Run "riskxl doctor"')


def test_in_excel_without_the_addin_the_button_says_how_to_get_it(vba):
    vba.add_module("Public ThisComponent", name="Undeclared")
    vba.add_module(template_module("RiskxlButton.bas"), name="RiskxlButton")
    vba.run("RiskxlSolve")
    assert 'run "riskxl install"' in str(vba.dialogs)


@pytest.mark.parametrize(("path", "found"), [("C:/Ж/python.exe", True), ("C:/gone.exe", False)])
def test_a_python_outside_the_code_page_is_found(vba, path, found):
    ansi = "Function GetAttr(path): Err.Raise 52: End Function\n"
    unicode = 'Function InUnicode(path): InUnicode = InStr(path, "python") > 0: End Function\n'
    code = xlwings_modules()["xlwings.bas"]
    code = re.search(r"(?s)Function FileExistsOnWindows.*?End Function", code)[0]
    code = code.replace('CreateObject("Scripting.FileSystemObject").FileExists', "InUnicode")
    vba.add_module(ansi + unicode + code, name="xlwings")
    assert vba.run("FileExistsOnWindows", path) == found


@pytest.mark.parametrize(("table", "passed"), [('""', True), ('"Labor"', False), ("5", False)])
def test_a_table_is_a_range_or_is_skipped(vba, table, passed):
    code = source("riskxl.excel.install", "vba/RiskxlPythonFunctions.bas")
    vba.add_module(re.sub(r"XLPy.CallUDF[^)]*\)", '"Python"', code), name="RiskxlPythonFunctions")
    answer = vba.evaluate(f'RiskxlMakespan("", Range("A:C"), {table}, Range("E:F"))')
    assert answer == ("Python" if passed else "riskxl: argument 3 must be a range of cells.")
