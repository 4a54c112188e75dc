"""Columns, words and rows of a register that do not count as they might be meant to."""

import pytest

from riskxl.model.risk import State
from riskxl.spreadsheet.cells.grid import MergedGrid
from riskxl.workbook.read import parse_project
from tests.support.grids import assert_one, errors_of, warnings_of
from tests.support.registers import SCALES, SHEET, book, states

PLAIN = "Risk ID | Activity | Risk | Probability | Delay"
PAIR = f"{PLAIN} | Mitigation | Mitigation cost | Residual probability"
ROCK = "R1 | B | Rock"


def test_one_warning_names_every_unread_column_of_figures_or_levels_until_it_is_ignored():
    register = f"""{PLAIN} | Score | Urgency | Light | Raised | Cause | |  Other end
        {ROCK} | 0.5 | 4 | 12 | High | 🔴 | 2027-01-31 | Old quarry, closed in 1950 | 7 | C"""
    named = 'not read: "Score", "Urgency", "Light", "Column K", "Other end".'
    assert_one(warnings_of(book(register, Format=3)), f"{SHEET}!F1", named)
    headers = ("Score", "Urgency", "Light", "Column K", "Other end")
    columns = "Header | Read as\n" + "\n".join(f"{header} | ignore" for header in headers)
    assert not warnings_of(book(register, columns=columns, Format=3))


def test_one_warning_names_every_unknown_word_until_it_is_explained():
    words = ["Eliminated", "Did not occur", "Parked", "On hold", "Mitigated"]
    rows = (f"R{n} | B | Risk {n} | 0.5 | 4 | {word} | Issue" for n, word in enumerate(words))
    register = "\n".join([f"{PLAIN} | Status | Type", *rows])
    named = ", ".join(f'"{word}"' for word in (*words, "Issue"))
    assert_one(warnings_of(book(register, Format=3)), f"{SHEET}!F1", named)
    columns = "Header | Word | Read as\nType | Issue | threat\n"
    columns += "\n".join(f"Status | {word} | closed" for word in words[1:])
    assert_one(warnings_of(book(register, columns=columns)), f"{SHEET}!F1", ': "Eliminated". ')
    assert len(states(register, columns=columns)) == 1


def test_each_risk_without_an_effect_is_named():
    rows = (f"R{n} | B | Risk {n} | 0.5 | {'4' if n == 1 else '0' * (n % 2)}" for n in range(6))
    (warning,) = warnings_of(book("\n".join([PLAIN, *rows]), Format=3))
    assert "no effect" in warning
    assert [f"R{n} Risk {n}" in warning for n in range(6)] == [n != 1 for n in range(6)]


REPEATS = {
    "months": (
        f"Report date | {PLAIN}\n2030-01-31 | {ROCK} | 0.1 | 50\n2030-02-28 | {ROCK} | 0.6 | 50",
        "Report date",
    ),
    "outcomes": (
        f"{PLAIN} | Outcome\n{ROCK} | 0.3 | 10 | Patch\n | | | 0.1 | 40 | Redo",
        "Outcome",
    ),
    "months with a remark": (
        f"{PLAIN} | Mitigation\n{ROCK} | 0.1 | 50 |\n{ROCK} | 0.6 | 50 | Watch it",
        "same risk",
    ),
    "outcomes at no cost": (
        f"{PLAIN} | Cost\n{ROCK} | 0.3 | 10 | 0\n{ROCK} | 0.1 | 40 | 0",
        "same",
    ),
    "months with one measure": (
        f"{PAIR}\n{ROCK} | 0.3 | 50 | Dive | 40 | 0.1\n{ROCK} | 0.6 | 50 | Dive | 40 | 0.1",
        "same risk",
    ),
}


@pytest.mark.parametrize(("register", "named"), REPEATS.values(), ids=REPEATS)
def test_repeated_rows_are_refused_and_in_earlier_formats_are_no_free_measure(register, named):
    (error,) = errors_of(book(register, Format=3))
    assert named in error
    for format_ in (None, 2):
        found = states(register, Format=format_)
        assert len(found) == 2
        assert all(state.cost for risk in found for state in risk[1:])
        assert any(named in each for each in warnings_of(book(register, Format=format_)))


STEPS = f"""{PAIR} | Step
    {ROCK} | 0.6 | 50 | Dive | 40 | 0.4 | 1
    {ROCK} | 0.6 | 50 | Core | 60 | 0.3 | 2"""


def test_steps_become_alternatives_only_when_asked():
    assert_one(errors_of(book(STEPS, Format=3)), f"{SHEET}!C3", 'differ in "Step"')
    assert "one of them at most" in warnings_of(book(STEPS, Format=2))[-1]
    asked = book(STEPS, columns="Header | Read as\nStep | State", Format=3)
    assert [state.cost for state in parse_project(asked).risks[0].states] == [0, 40, 60]
    assert not warnings_of(asked)


def test_a_further_step_without_a_price_is_not_free():
    register = f"{PAIR}\n{ROCK} | 0.6 | 50 | Dive | 40 | 0.4\n | | | | | Core | | 0.1"
    assert [state.probability for state in states(register, Format=3)[0]] == [0.6, 0.4]
    assert_one(warnings_of(book(register, Format=3)), f"{SHEET}!C3", "left out")


@pytest.mark.parametrize("merged", [range(5), (0, 1, 2, 3, 4, 7), (0, 1, 2, 3, 4, 6, 7)])
def test_a_row_merged_over_two_is_one_row(merged):
    grids = book(f"{PAIR}\n{ROCK} | 0.6 | 50 | Dive | 40 | 0.4\n | | | | | and report", Format=3)
    grids[SHEET] = MergedGrid(grids[SHEET], [(column, 1, 2) for column in merged])
    (risk,) = parse_project(grids).risks
    assert risk.states == (State(0.6, delay=50), State(0.4, cost=40, delay=50, measure="Dive"))
    assert not warnings_of(grids)


def test_a_named_measure_under_a_row_for_doing_nothing_may_be_free():
    register = (
        f"{PLAIN} | Measure | Cost\n{ROCK} | 0.6 | 9 | Accept | 0\n{ROCK} | 0.1 | 9 | Ask | 0"
    )
    assert [len(risk) for risk in states(register, Format=3)] == [2]


@pytest.mark.parametrize("header", ["Activity", "Affected task", "Actividad"])
def test_one_wrong_id_refuses_the_register_unless_the_workbook_states_format_1(header):
    register = f"{header} | Risk | Probability | Delay\nB | Rock | 0.5 | 4\nX9 | Rain | 0.5 | 4"
    assert_one(errors_of(book(register)), f"{SHEET}!A3", "X9")
    assert parse_project(book(register, Format=1)).warnings
    elsewhere = book(register) | {"Risk States": book(f"{PLAIN}\n{ROCK} | 0.5 | 1")[SHEET]}
    assert_one(warnings_of(elsewhere), SHEET, "not read")


def test_a_fault_on_scales_does_not_cost_the_register():
    grids = book(f"{PLAIN}\n{ROCK} | High | 4", SCALES + "5 | Top | often")
    assert_one(errors_of(grids), "Scales!C6", "often")


@pytest.mark.parametrize(
    "rows",
    [
        ("B | Rock | 0.5 | 10 | Watch | 0", "B | Rock | 0.2 | 10 | Watch weekly | 0"),
        ("B | Rock | 0.5 | 10", "B | Rock | 0.2 | 10 | Survey | 500"),
        ("A | Rock | 0.5 | 10", "B | Rock | 0.5 | 10"),
    ],
)
def test_dated_rows_are_taken_for_months_whatever_else_they_hold(rows):
    lines = (f"2030-0{month}-28 | R1 | {row}" for month, row in enumerate(rows, 1))
    register = "\n".join([f"Month | {PLAIN} | Mitigation | Mitigation cost", *lines])
    assert_one(errors_of(book(register, Format=3)), f"{SHEET}!D3", '"Month"')
    assert any('"Month"' in warning for warning in warnings_of(book(register, Format=2)))


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("Status", f"{ROCK} | 0.5 | 4 | Closed\n{ROCK} | 0.5 | 4 | Open", "other rows count"),
        (
            "Month",
            f"{ROCK} | 0.5 | 4 | 2030-01-31\nR2 | B | Rock | 0.4 | 4 | 2030-02-28",
            '"Month"',
        ),
        ("Outcome", f"{ROCK} | 0.5 | 4 | North\n{ROCK} | 0.5 | 4 | South", '"Outcome"'),
        ("Status", f"{ROCK} | 0.5 | 4 | Never closed", "not known"),
        ("Status", f"{ROCK} | 0.5 | 4 | Closed - reopened", "not known"),
    ],
)
def test_rows_that_may_be_meant_otherwise_are_told(header, rows, words):
    (warning,) = warnings_of(book(f"{PLAIN} | {header}\n{rows}", Format=3))
    assert words in warning


@pytest.mark.parametrize(
    "rows", ["1 | Kallio | B | 0.5\n2 | Sade | C | 0.2", "1 | Kallio | L | Risk\n2 | Sade"]
)
def test_a_cell_that_is_also_a_name_does_not_hide_a_register_in_unknown_words(rows):
    grids = book(f"Nro | Riski | Tehtävä | Mahdollisuus\n{rows}", Format=3)
    assert_one(errors_of(grids), f"{SHEET}!A1", "No column is known")


def test_a_register_of_something_else_is_not_refused():
    grids = book("No | Title | Rev\n1 | Plan | B", Format=3)
    grids["Drawing register"] = grids.pop(SHEET)
    assert_one(warnings_of(grids), "Drawing register", "No risks were found")


def test_a_register_beside_filled_risk_states_is_read_once_that_sheet_is_deleted_as_told():
    grids = book(f"{PLAIN}\n{ROCK} | 0.5 | 4")
    both = grids | {"Risk States": book(f"{PLAIN}\nR2 | B | Rain | 0.5 | 4")[SHEET]}
    assert_one(warnings_of(both), SHEET, "To use this one, delete that one.")
    assert [parse_project(each).risks[0].name for each in (both, grids)] == ["Rain", "Rock"]
