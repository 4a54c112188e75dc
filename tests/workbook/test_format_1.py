"""Workbooks of format 1 still open, whatever of the user's own has since got a meaning."""

import pytest

from riskxl.model.risk import State
from riskxl.workbook.read import parse_project
from tests.support.grids import (
    CLEAN_PROJECT,
    assert_one,
    clean_grids,
    edited,
    errors_of,
    warnings_of,
)

SCORED = [["Activity", "Risk", "Probability", "Impact"], [1, "Rock", 4, 3], [2, "Rain", 0.5, 0.2]]


def without_risks(format_):
    grids = edited("Settings", A6="Format", B6=format_)
    del grids["Risk States"]
    return grids


@pytest.mark.parametrize(
    "sheets",
    [
        {"Risk Log": SCORED},
        {"Risk Register": [["Title", "Likelihood", "Severity"], ["Rock", 4, 3]]},
        {"Risk States": SCORED[:1], "Risk Register": SCORED},
        {"Scales": [["Level", "Delay"], [1, "a little"]], "Risk Log": SCORED},
        {"Risk Log": [["Risk", "Probability", "Delay"], ["Luck", 0.5, -900]]},
    ],
)
def test_a_faulty_sheet_that_was_left_alone_is_skipped_under_format_1_only(sheets):
    project = parse_project(without_risks(1) | sheets)
    skipped = [w.sheet for w in project.warnings if "Nothing on this sheet counts" in w.message]
    assert not project.risks
    assert set(skipped) == sheets.keys() - {"Risk States"}
    assert {warning.sheet for warning in project.warnings if warning.cell} == set(skipped)
    assert errors_of(without_risks(2) | sheets)
    assert errors_of(without_risks(None) | sheets)


@pytest.mark.parametrize("format_", [None, 1])
def test_a_faulty_sheet_that_was_read_is_still_refused(format_):
    grids = without_risks(format_) | {"Risk Register": SCORED}
    assert_one(errors_of(grids), "Risk Register!C2", "Scales")


@pytest.mark.parametrize("header", ["Impact", "Risk impact"])
def test_a_whole_impact_is_a_share_where_format_1_read_it_so(header):
    register = [["Activity", "Risk", "Probability", header], [1, "Rock", 0.5, 3]]
    grids = without_risks(1) | {"Risks": register}
    assert parse_project(grids).risks[0].states[0].impact == 3
    assert_one(warnings_of(grids), "Risks!D1", "adds 3 times the duration")
    unstated = without_risks(None) | {"Risks": register}
    assert parse_project(unstated).risks[0].states[0].impact == 3
    assert "adds 3 times the duration" in warnings_of(unstated)[0]
    assert_one(errors_of(without_risks(2) | {"Risks": register}), "Risks!D2", "Scales")
    assert parse_project(without_risks(None) | {"Risk States": register}).risks
    assert not parse_project(without_risks(1) | {"Risk Log": register}).risks


@pytest.mark.parametrize(
    "column",
    [
        ["Risk ID", "R1", "R2", "R1", "R2"],
        ["Residual delay", -500, None, None, None],
        ["Severity", "High", "Low", "High", "Low"],
        ["Time", "am", "pm", "am", "pm"],
    ],
)
def test_a_column_that_was_left_alone_gets_no_workbook_refused(column):
    grids = clean_grids()
    for row, cell in zip(grids["Risk States"], column, strict=True):
        row.append(cell)
    project = parse_project(grids)
    assert [risk.states for risk in project.risks] == [r.states for r in CLEAN_PROJECT.risks]


@pytest.mark.parametrize("format_", [None, 1])
@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Activities", {"F1": "Pred1", "F2": 4}),
        ("Activities", {"F1": "Pred1", "F3": 3}),
        ("Activities", {"E1": None, "E3": 2, "F1": "Fixed cost", "F2": 1240, "F3": 1240.5}),
        ("Settings", {"A7": "Status date", "B7": "soon", "A8": "Data date", "B8": 7}),
    ],
)
def test_cells_that_were_left_alone_may_contradict_the_others(sheet, cells, format_):
    project = parse_project(edited(sheet, edited("Settings", A6="Format", B6=format_), **cells))
    assert project == CLEAN_PROJECT
    assert project.warnings
    assert errors_of(edited(sheet, edited("Settings", A6="Format", B6=2), **cells))


def test_a_new_name_gives_its_column_back_to_the_old_one():
    register = [["Activity", "Risk", "Probability", "Delay", "L"], [1, "Rock", 1, 3, -2]]
    (risk,) = parse_project(without_risks(None) | {"Risks": register}).risks
    assert risk.states == (State(1, delay=3),)


def test_format_1_keeps_the_meaning_of_its_names():
    header = ["Activity", "Risk", "Probability", "Time impact", "Owner", "Active"]
    register = [header, [1, "Rock", 0.5, 2, "Site", "yes"], [1, "Rock", 0.1, 1, "Site", "yes"]]
    grids = without_risks(1) | {"Risk States": register}
    assert [risk.states for risk in parse_project(grids).risks] == [(State(0.5, 2), State(0.1, 1))]
    assert "new in Format 2" in warnings_of(grids)[-1]


def test_scales_that_list_only_some_whole_impacts_get_no_workbook_refused():
    register = [SCORED[0], [1, "Rock", 0.5, 3], [2, "Rain", 0.5, 4]]
    grids = without_risks(None) | {"Risks": register, "Scales": [["Level", "Delay"], [3, 8]]}
    assert [risk.states for risk in parse_project(grids).risks] == [(State(0.5, delay=8),)]
    assert "left out" in warnings_of(grids)[-1]
    grids = without_risks(1) | {"Risks": register[:2], "Scales": grids["Scales"]}
    assert_one(warnings_of(grids), "Risks!D1", "new in Format 2")
