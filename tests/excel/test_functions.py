"""The what-if functions, called through xlwings' own UDF server code with COM left out."""

import importlib
import sys
from dataclasses import replace
from datetime import date
from types import SimpleNamespace
from unittest.mock import MagicMock

import openpyxl
import pytest
import xlwings

import riskxl
from benchmarks.projects import with_settings
from riskxl.excel import functions
from riskxl.model.calendar import Calendar
from riskxl.result import solution_of
from riskxl.scheduling.plans import evaluate
from riskxl.workbook.template.example import example_project
from tests.excel.register import with_scored_register
from tests.support import excel_sheets
from tests.support.commands import SHED, set_cells, sheet_names, write_book
from tests.support.day_by_day import site_project
from tests.support.grids import CLEAN_PROJECT
from tests.support.projects import random_project

# In the order of the functions' arguments.
TABLES = (
    *("Activities", "Risk States", "Settings", "Predecessors"),
    *("Resources", "Labor", "Holidays", "Scales"),
)
LEFT_OUT = -2147352572


@pytest.fixture
def system():
    return "windows"


@pytest.fixture
def what_if(excel, monkeypatch):
    """Takes a figure, the states, a workbook's path, and how many of its tables to pass."""
    for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    com = SimpleNamespace(
        Range=lambda xl: xl, is_range_instance=lambda xl: isinstance(xl, excel_sheets.Range)
    )
    monkeypatch.setattr(xlwings, "_xlwindows", com, raising=False)
    udfs = importlib.import_module("xlwings.udfs")
    udfs.xlfunc(functions.what_if)

    def call(figure, states, path, given=None, skipped=LEFT_OUT):
        sheets = excel.books.open(path).sheets
        pasted = {"Risk States": "Risk Register"} if "Risk Register" in sheet_names(path) else {}
        tables = [sheets(pasted.get(name, name)).range("A:AZ") for name in TABLES[:given]]
        tables += [skipped] * (len(TABLES) - len(tables))
        if isinstance(states, str) and "!" in states:
            sheet, cells = states.split("!")
            states = sheets(sheet).range(cells)
        arguments = figure, states, *tables
        return udfs.call_udf("riskxl.excel.functions", "what_if", arguments, None, tables[0])

    return call


@pytest.fixture
def shed(tmp_path):
    return write_book(tmp_path / "shed.xlsx")


def column(states):
    return tuple((float(state + 1),) for state in states)


def test_a_project_with_every_feature_gives_the_figures_worked_out_by_hand(what_if, tmp_path):
    path = write_book(tmp_path / "clean.xlsx", CLEAN_PROJECT)
    # 1 takes 13.5 days; 2 and 3 take 22 and 7, with 3 ten days after 2 starts; then 4 takes 15.
    assert what_if("makespan", LEFT_OUT, path) == [[50.5]]
    costs = dict(what_if("costs", LEFT_OUT, path))
    assert costs == {
        "Total cost": 47555.5,
        "Fixed costs": 2480.5,
        "Labor": 400 * (2 * 13.5 + 3 * 22),
        "Overhead": 5050,
        "Expected losses": 1200,
        "Measures": 0,
        "Tardiness penalty": 6.5 * 250,
    }
    header, *rows = what_if("schedule", column([1, 1]), path)
    schedule = {name: list(cells) for name, *cells in zip(header, *rows, strict=True)}
    assert schedule["Early start"] == pytest.approx([0, 10.6, 20.6, 31.6])
    assert schedule["Critical"] == [True, True, False, True]
    # The 47th working day from Monday 1 March, with one holiday.
    assert schedule["Early finish date"][-1] == date(2027, 5, 5)


@pytest.mark.parametrize("seed", range(20))
def test_every_rule_of_the_model_comes_through(what_if, tmp_path, seed):
    """The formula leaves out Calendars and Weather, as one from an earlier release does."""
    project = random_project(seed, live=seed > 3) if seed < 12 else site_project(seed)
    project = with_settings(project, objective="expected")
    states = [len(risk.states) - 1 for risk in project.risks]
    path, plan = write_book(tmp_path / "random.xlsx", project), evaluate(project, states)
    picks = column(states) or LEFT_OUT
    assert what_if("makespan", picks, path) == [[pytest.approx(plan.makespan)]]
    assert what_if("costs", picks, path)[0] == ["Total cost", pytest.approx(plan.cost)]


def test_ranges_by_rule_count_though_the_formula_leaves_them_out(what_if, tmp_path):
    """The mean of 100%, 100% and 160% is 110%, of the 20 days of Build."""
    path = write_book(tmp_path / "shed.xlsx")
    set_cells(path, "Uncertainty", A2="Name = Build", B2="100%", D2="160%")
    assert what_if("makespan", LEFT_OUT, path) == [[pytest.approx(37)]]


def test_holds_progress_and_the_calendar_give_the_dates_worked_out_by_hand(what_if, tmp_path):
    path = write_book(tmp_path / "shed.xlsx", calendar=Calendar(date(2027, 3, 1)), status_date=6)
    set_cells(path, "Activities", L2=date(2027, 3, 1), N2=4, I3=date(2027, 3, 29))
    set_cells(path, "Holidays", A2=date(2027, 4, 5), C2=date(2027, 4, 9))
    set_cells(path, "Holidays", A3=date(2027, 4, 17), D3="yes")
    header, dig, build = what_if("schedule", LEFT_OUT, path)
    dig, build = (dict(zip(header, row, strict=True)) for row in (dig, build))
    # Rain adds half to the 4 days that are left. Then Build waits for its hold, on day 20.
    assert (dig["Early finish"], build["Early start"]) == (12, 20)
    # Four weeks of work, with a week off and one Saturday on.
    assert build["Early finish date"] == date(2027, 4, 29)


@pytest.fixture
def register(tmp_path):
    return with_scored_register(write_book(tmp_path / "register.xlsx", risks=[]))


@pytest.mark.parametrize(
    ("states", "makespan", "measures"),
    [
        ("", 36, 0),
        (((2.0, "M1"),), 31.6, 30),
        ((("R3", "Tent"),) * 2, 34.8, 30),
        ((("r1", "M1"), ("R2", None), ("R3", 2.0)), 31.6, 30),
    ],
)
def test_a_register_counts_with_its_scales_and_shared_measure(
    what_if, register, states, makespan, measures
):
    assert what_if("makespan", states, register) == [[pytest.approx(makespan)]]
    assert dict(what_if("costs", states, register))["Measures"] == measures


@pytest.mark.parametrize(
    ("states", "given", "words"),
    [
        (column([0, 0, 0]), None, "has 2 that are open"),
        ((("R1", 2.0), ("R2", 2.0)), None, '"R2", which is the Risk ID of no open risk'),
        ((("R1", 2.0), ("R1", 1.0)), None, "two states"),
        ("", 7, "'Risk Register'!E2: "),
    ],
)
def test_wrong_states_or_missing_scales_get_a_sentence(what_if, register, states, given, words):
    ((told,),) = what_if("makespan", states, register, given)
    assert words in told


@pytest.mark.parametrize("objective", ["P80", "mean"])
def test_a_simulated_objective_gives_the_figures_of_the_front(what_if, tmp_path, objective):
    settings = replace(SHED.settings, objective=objective)
    path = write_book(tmp_path / "clean.xlsx", CLEAN_PROJECT, settings=settings)
    plans = solution_of(riskxl.solve(riskxl.read(path))).plans
    for plan in plans[0], plans[-1]:
        makespan, cost = plan.point
        assert makespan != plan.makespan or objective == "mean"
        assert what_if("makespan", column(plan.states), path) == [[pytest.approx(makespan)]]
        costs = dict(what_if("costs", column(plan.states), path))
        assert (costs["Total cost"], costs["Mean total cost"]) == pytest.approx((plan.cost, cost))


@pytest.mark.parametrize(
    ("states", "makespan"),
    [("", 35), (1.0, 35), (2.0, 30), ("2", 30), ("tent", 30), ("Risk States!D3", 30)],
)
def test_a_state_is_picked_by_its_place_or_its_measure(what_if, shed, states, makespan):
    assert what_if("makespan", states, shed) == [[makespan]]


@pytest.mark.parametrize("skipped", [LEFT_OUT, ""])
def test_only_the_activities_are_needed(what_if, shed, skipped):
    set_cells(shed, "Activities", D3="ASS+1")
    assert what_if("makespan", LEFT_OUT, shed, given=1, skipped=skipped) == [[21]]


@pytest.mark.parametrize(
    ("states", "words"),
    [(3.0, "from 1 to 2"), (1.5, "from 1 to 2"), (column([0, 0]), "States has 2 cells")],
)
def test_wrong_states_get_a_sentence(what_if, shed, states, words):
    ((told,),) = what_if("makespan", states, shed)
    assert told.startswith("riskxl: ")
    assert words in told


def test_a_problem_is_named_by_its_true_cell(excel, shed):
    cells = {"K5": "ID", "L5": "Duration", "K6": "A", "L6": "soon"}
    sheet = excel.front.books.open(set_cells(shed, "Labor", **cells)).sheets["Labor"]
    ((told,),) = functions.what_if("makespan", [], sheet.range("K5:L9"))
    assert told.startswith("riskxl: Labor!L6: ")


def test_the_solver_is_not_run(what_if, tmp_path, monkeypatch):
    monkeypatch.setattr("riskxl.solvers.stages.FrontBuilder.build", None)
    ((makespan,),) = what_if("makespan", "", write_book(tmp_path / "a.xlsx", example_project()))
    assert makespan > 0


def test_columns_counts_whether_or_not_the_formula_names_it(excel, tmp_path):
    path = with_scored_register(write_book(tmp_path / "shed.xlsx", risks=()))
    book = openpyxl.load_workbook(path)
    columns = book.create_sheet("Columns")
    for row in ["Header", "Word", "Read as"], ["Status", "Closed", "open"]:
        columns.append(row)
    book.save(path)
    sheets = excel.front.books.open(path).sheets
    names = [name.replace("Risk States", "Risk Register") for name in (*TABLES, "Columns")]
    tables = [sheets[name].range("A:AZ") for name in names]
    # The closed risk adds half of 20 days to the register's 36.
    assert functions.what_if("makespan", [[""]], *tables) == [[46]]
    assert functions.what_if("makespan", [[""]], *tables[:-1]) == [[46]]


def test_what_is_bought_counts_unasked_and_states_that_break_a_rule_are_refused(what_if, tmp_path):
    rock, rain = CLEAN_PROJECT.risks

    def deciding(risk, decision):
        return replace(risk, states=[risk.states[0], replace(risk.states[1], decision=decision)])

    dig, *others = CLEAN_PROJECT.activities
    project = replace(
        CLEAN_PROJECT,
        activities=[replace(dig, deadline=10, penalty=100, penalty_per_calendar_day=True), *others],
        risks=[deciding(rock, "bought"), deciding(rain, "refused")],
    )
    path = write_book(tmp_path / "decided.xlsx", project)
    costs = dict(what_if("costs", LEFT_OUT, path))
    # Dig ends 0.6 days into the Monday after its Deadline, and the project 3.6 days late.
    assert (costs["Measures"], costs["Tardiness penalty"]) == pytest.approx((2000, 260 + 900))
    assert "is bought already" in what_if("makespan", column([0, 0]), path)[0][0]
    assert "is refused" in what_if("makespan", column([1, 1]), path)[0][0]
