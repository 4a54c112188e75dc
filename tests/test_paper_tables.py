"""The worked examples of Kılıç, Ulusoy and Sivrikaya Şerifoğlu (2008), read from workbooks."""

import openpyxl
import pytest

import riskxl
from riskxl.result import solution_of
from riskxl.scheduling.plans import evaluate
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.paper.improvement import saving_per_duration

STATE_COLUMNS = ["Activity", "Risk", "State", "Probability", "Impact", "Cost"]


def read(path, sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return riskxl.read(path)


@pytest.fixture
def activity_y(tmp_path):
    """Table 2."""
    sheets = {
        "Activities": [["ID", "Duration"], ["Y", 18]],
        "Resources": [["Resource", "Unit cost"], ["Crew", 20]],
        "Labor": [["Activity", "Resource", "Units"], ["Y", "Crew", 7]],
        "Risk States": [
            STATE_COLUMNS,
            ["Y", "Risk 1", 1, 0.55, 0.9, 0],
            ["Y", "Risk 1", 2, 0.2, 0.3, 1240],
            ["Y", "Risk 2", 1, 0.95, 0.7, 0],
            ["Y", "Risk 2", 2, 0.9, 0.4, 360],
        ],
    }
    return read(tmp_path / "y.xlsx", sheets)


def test_table_1_gives_27_and_26_time_units(tmp_path):
    states = [
        ["X", "R", 1, 0.7, 0.5, 0],
        ["X", "R", 2, 0.6, 0.5, 150],
        ["X", "R", 3, 0.6, 0.4, 300],
    ]
    sheets = {
        "Activities": [["ID", "Duration"], ["X", 20]],
        "Risk States": [STATE_COLUMNS, *states],
    }
    result = riskxl.solve(read(tmp_path / "x.xlsx", sheets), method="paper")
    points = [plan.point for plan in solution_of(result).plans]
    assert points == [pytest.approx(point) for point in [(24.8, 300), (26, 150), (27, 0)]]


@pytest.mark.parametrize(
    ("states", "cost", "duration"),
    [
        ((0, 0), 5443.20, 38.88),
        ((0, 1), 5034.60, 33.39),
        ((1, 0), 5587.00, 31.05),
        ((1, 1), 5178.40, 25.56),
    ],
)
def test_table_3_gives_each_modes_cost_and_duration(activity_y, states, cost, duration):
    assert evaluate(activity_y, states).point == pytest.approx((duration, cost))


def test_table_3_keeps_only_modes_4_and_2(activity_y):
    _origin, decision, _end = Instance(activity_y).modes.decisions
    assert [mode.states for mode in decision.modes] == [(1, 1), (0, 1)]


def test_the_saving_per_duration_from_mode_4_to_mode_2_is_18_37(activity_y):
    assert round(saving_per_duration(Instance(activity_y).modes.arrays, 1), 2) == 18.37
