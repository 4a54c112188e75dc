import re
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from io import BytesIO
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyopenvba import ExcelFile

from riskxl.model.activity import LINK_TYPES, Activity, Labor, Link, Resource
from riskxl.model.calendar import Calendar
from riskxl.model.errors import InputError
from riskxl.model.project import Project
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from riskxl.workbook import layout
from riskxl.workbook.read import read_project
from riskxl.workbook.template.button import macro_template
from riskxl.workbook.template.example import example_project
from riskxl.workbook.template.render import render_template
from tests.support.office import convert
from tests.support.ooxml import assert_valid, parts
from tests.support.projects import random_project

COMMITTED = Path(__file__).parents[3] / "workbook_templates"
TEMPLATES = {
    "blank.xlsx": render_template,
    "blank.xlsm": macro_template,
    "example.xlsx": lambda: render_template(example_project()),
    "example.xlsm": lambda: macro_template(example_project()),
}
AWKWARD = [
    *("=1+1", "+A1", "-x", "@SUM", "'quoted'", 'say "hi"', "$5", "mailto:a", "<r>rich</r>"),
    *("A 1", "A", "1", "2", "1, 2", "1;2", "1.1", "1.10", "007", "1SS", "PRESS", "2FS+1", "50%"),
    *("TRUE", "1/2", "1e3", "Béton", "基礎", "_x000D_", "a & b"),
]


@pytest.fixture(scope="module")
def read_back(tmp_path_factory):
    path = tmp_path_factory.mktemp("template") / "book.xlsx"

    def read(project):
        path.write_bytes(render_template(project))
        return read_project(path)

    return read


@pytest.mark.parametrize("seed", range(25))
def test_a_random_project_reads_back_equal(read_back, seed):
    project = replace(random_project(seed), name="Random")
    assert read_back(project) == project
    in_order = replace(project, links=[link for links in project.links_into for link in links])
    assert read_back(in_order) == in_order


@pytest.mark.parametrize("seed", range(25))
def test_a_live_project_with_ranges_reads_back_equal(read_back, seed):
    calendar = Calendar(date(2027, 3, 1) if seed % 2 else None)
    project = replace(random_project(seed, live=True), name="Live", calendar=calendar)
    assert to_12_digits(read_back(project)) == to_12_digits(project)


def to_12_digits(project):
    """A file keeps 16 digits of a number, and a float has 17."""
    text = repr(replace(project, warnings=(), risks_left_out=0))
    return re.sub(r"\d+\.\d+", lambda number: f"{float(number[0]):.12g}", text)


def test_labels_branches_and_the_calendar_read_back_equal(read_back):
    days_off = {date(2027, 12, 30) + timedelta(days) for days in (0, 1, 2, 3, 9)}
    risk = partial(Risk, states=[State(0.5, delay=2)])
    project = Project(
        [
            Activity("1", 5, name="Project", wbs="1.1", correlation_group="Crew", complete=0.01),
            Activity("2", 5, wbs="1.10", deadline=-3),
            Activity("3", 0, wbs="2", actual_start=4, actual_finish=4),
        ],
        risks=[
            risk(["1", "2"], "Rain", id="R1", owner="Site", category="Weather", wbs="1"),
            risk(["1", "2"], "Rain", id="R2", spread="split"),
            risk(["1"], "Rock", wbs="1.1"),
            risk([], "Strike", project_wide=True),
        ],
        name="Depot",
        calendar=Calendar(date(2027, 3, 1), holidays=days_off, extra_days={date(2027, 3, 6)}),
        status_date=0,
        out_of_sequence="override",
        correlation=0.3,
    )
    assert read_back(project) == project


def test_ready_rows_take_the_place_of_a_sheet_or_of_one_setting(tmp_path):
    rows = {
        "Risk States": [{"Activity": "1", "Risk": "Rock", "Probability": "H", "Delay": "H"}],
        "Scales": [{"Level": "H", "Probability": 0.6, "Delay": 4}],
        "Settings": [{"Setting": "Seed", "Value": 7}],
    }
    path = tmp_path / "book.xlsx"
    path.write_bytes(render_template(Project([Activity("1", 5)], overhead_cost=3), rows=rows))
    project = read_project(path)
    assert project.risks == (Risk("1", "Rock", [State(0.6, delay=4)]),)
    assert (project.settings.seed, project.overhead_cost) == (7, 3)


def test_the_columns_of_format_2_are_folded_away_until_they_are_used():
    project = Project([Activity("1", 5, deadline=9)])
    sheet = openpyxl.load_workbook(BytesIO(render_template(project)))["Activities"]
    hidden = {
        index
        for each in sheet.column_dimensions.values()
        for index in range(each.min, each.max + 1)
        if each.hidden
    }
    shown = [cell.value for cell in sheet[1] if cell.column not in hidden]
    assert shown[6:] == ["Pessimistic", "Deadline", layout.MORE_COLUMNS]


@settings(max_examples=40)
@given(
    ids=st.lists(st.sampled_from(AWKWARD), min_size=3, max_size=6, unique=True),
    kind=st.sampled_from(LINK_TYPES),
    lag=st.sampled_from([0, -2, 1.125, 0.5]),
)
def test_awkward_ids_and_names_read_back_equal(read_back, ids, kind, lag):
    first, second, third = ids[:3]
    states = [State(0.5, 0.2), State(0.1, 0.2, 10, measure=third)]
    project = Project(
        [Activity(id_, 5, name=name) for id_, name in zip(ids, reversed(ids), strict=True)],
        [Link(third, first, kind, lag), Link(third, second)],
        [Risk([first, second], first, states), Risk([third], second, states)],
        resources=[Resource(second, 2.5)],
        labor=[Labor(first, second, 1)],
        name=third,
    )
    assert read_back(project) == project


@pytest.mark.parametrize("days", [{0, 1, 2, 3, 4}, {6, 0, 1, 2, 3}, {0, 2, 5}, {3}, set(range(7))])
@pytest.mark.parametrize("unit", ["days", "weeks"])
def test_every_setting_reads_back_equal(read_back, days, unit):
    project = Project(
        [Activity("1", 5)],
        overhead_cost=12.5,
        tardiness_penalty=3,
        due_date=20,
        name="Depot",
        currency="€",
        calendar=Calendar(date(2027, 3, 1), days, {date(2027, 3, 4)}, unit),
        settings=Settings(7.25, 900, "paper", "P80", 5, 3, 100, 4, 20, 30, 0.2, 0.5),
    )
    assert read_back(project) == project


def test_the_example_reads_back_without_a_warning(read_back):
    project = read_back(example_project())
    assert (project, project.warnings) == (example_project(), ())


def test_the_blank_template_lacks_only_activities(read_back):
    with pytest.raises(InputError) as refusal:
        read_back(None)
    assert [problem.sheet for problem in refusal.value.problems] == ["Activities"]


def test_the_example_survives_a_save_by_libreoffice(tmp_path):
    path = tmp_path / "example.xlsx"
    path.write_bytes(render_template(example_project()))
    assert read_project(convert(path, "xlsx")) == example_project()


def test_every_sheet_has_its_headers_hints_and_frozen_row():
    book = openpyxl.load_workbook(BytesIO(render_template()))
    for sheet in layout.TEMPLATE:
        page = book[sheet.name]
        assert page.freeze_panes == "A2"
        for column, cell in zip(sheet.columns, page[1], strict=False):
            assert (cell.value, column.hint in cell.comment.text) == (column.name, True)
    assert [book["Activities"].column_dimensions[c].number_format for c in "AD"] == ["@", "@"]


def test_no_validation_stops_an_entry():
    book = openpyxl.load_workbook(BytesIO(render_template()))
    rules = [rule for sheet in book for rule in sheet.data_validations.dataValidation]
    assert {rule.type for rule in rules} == {"list", "custom"}
    assert all(rule.errorStyle == "warning" or not rule.showErrorMessage for rule in rules)


def test_the_button_runs_the_macro_that_it_is_given():
    package = parts(BytesIO(render_template(vba_project=b"macros", button_macro="Go")))
    assert package["xl/vbaProject.bin"] == b"macros"
    assert b"<x:FmlaMacro>[0]!Go</x:FmlaMacro>" in package["xl/drawings/vmlDrawing1.vml"]
    assert b'codeName="ThisWorkbook"' in package["xl/workbook.xml"]


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_valid_and_the_same_every_time(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(TEMPLATES[name]())
    assert_valid(path)
    assert TEMPLATES[name]() == path.read_bytes()


def content(path):
    """What a planner gets, apart from how a version of a library happens to store it."""
    found = {}
    for sheet in openpyxl.load_workbook(path):
        found[sheet.title] = (
            [
                (cell.coordinate, cell.value, cell.number_format, cell.fill.fgColor.rgb)
                for row in sheet.iter_rows()
                for cell in row
            ],
            [cell.comment.text for cell in sheet[1] if cell.comment],
            [(str(r.sqref), r.formula1, r.error) for r in sheet.data_validations.dataValidation],
            {key: round(column.width) for key, column in sheet.column_dimensions.items()},
        )
    found["buttons"] = re.findall(rb"FmlaMacro>([^<]+)</", b"".join(parts(path).values()))
    if path.suffix == ".xlsm":
        with ExcelFile(path) as book:
            found["macros"] = {name: book.get_module(name) for name in book.module_names()}
    return found


@pytest.mark.parametrize("name", TEMPLATES)
def test_the_committed_templates_are_what_riskxl_new_writes(tmp_path, name):
    path = tmp_path / name
    path.write_bytes(TEMPLATES[name]())
    flag = " --example" * name.startswith("example")
    advice = f"Delete it and run: riskxl new workbook_templates/{name}{flag}"
    assert content(COMMITTED / name) == content(path), advice
