"""The History sheet."""

from dataclasses import replace
from datetime import date

import pytest

import riskxl
from riskxl.model.history import Update
from riskxl.workbook.read import parse_project
from riskxl.workbook.template.example import example_project
from riskxl.workbook.template.render import render_template

BOOK = {
    "Activities": [["ID", "Duration"], ["A", 10]],
    "Risk States": [["Activity", "Risk", "Probability", "Delay"], ["A", "Rain", 0.5, 2]],
    "Settings": [["Setting", "Value"], ["Format", 3]],
}


@pytest.mark.parametrize(
    "history",
    [
        (
            Update(date(2020, 1, 6), date(2027, 9, 1), date(2027, 10, 1), date(2027, 11, 1), 1e6),
            Update(date(2020, 2, 3), p80=date(2027, 11, 8), measures="=1+1", schedule_change=-4),
        ),
        (Update(0.0, 100.0, 110.5, 120.25, 5000.0, "Pumps; Survey", 2.5, 102.5, "-1 crane"),),
    ],
)
def test_history_is_read_back_as_it_was_written(tmp_path, history):
    path = tmp_path / "book.xlsx"
    path.write_bytes(render_template(replace(example_project(), history=history)))
    project = riskxl.read(path)
    assert (project.history, project.warnings) == (history, ())


def test_a_sheet_called_history_is_read_too():
    project = parse_project(BOOK | {"History": [["Status date", "P80"], [5, 12]]})
    assert (project.history, project.warnings) == ((Update(5, p80=12),), ())


@pytest.mark.parametrize("name", ["History", "Revision History", "Update history"])
def test_the_users_own_log_of_revisions_is_left_alone(name):
    log = [["Date", "Author", "Change"], [date(2026, 1, 5), "PM", "First issue"]]
    project = parse_project(BOOK | {name: log})
    assert (project.history, project.warnings) == ((), ())


def test_a_cell_that_is_no_date_is_named():
    with pytest.raises(riskxl.InputError) as refusal:
        parse_project(BOOK | {"Update History": [["Status date", "P80"], [5, "soon"]]})
    assert [(p.sheet, p.cell) for p in refusal.value.problems] == [("Update History", "B2")]


def test_updates_out_of_order_are_named():
    project = parse_project(BOOK | {"Update History": [["Status date", "P80"], [9, 12], [5, 12]]})
    assert [(p.sheet, p.cell) for p in project.warnings] == [("Update History", "A2")]
