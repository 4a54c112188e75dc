"""The Columns sheet overrules the proposal, and once it is filled in no figure moves a meaning."""

import random

import pytest

from riskxl.jobs.columns import fill_columns
from riskxl.model.errors import InputError
from riskxl.model.risk import State
from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.workbook.read import parse_project
from riskxl.workbook.template.columns import choices
from tests.support.grids import assert_one, errors_of, warnings_of
from tests.support.registers import SCALES, SHEET, book, states

HEAD = "Header | Word | Read as\n"
PLAIN = "Activity | Risk | Probability"
FINNISH = """
    Laiturin riskit
    Tunnus | Nimi  | Tehtävä | Mahdollisuus | Viive | Cost | Tila
    R1     | Kallio | B      | 0.5          | 2     | 7    | kesken
    R2     | Tulva  | C      | 0.5          | 4     | 9    | ohi
"""
IN_FINNISH = f"""{HEAD}
    Tunnus       |        | Risk ID
    nimi         |        | risk
    Tehtävä      |        | Activity
    Mahdollisuus |        | Probability
    Viive        |        | Delay (weeks)
    Cost         |        | Ignore
    Tila         |        | Status
    Tila         | kesken | open
                 | OHI    | closed
"""


def readings(grids):
    """What Check would write, by header and word."""
    return {(row[0], row[1]): row[2] for row in fill_columns(grids).rows[1:]}


def test_columns_explains_headers_and_words_of_any_language_without_a_warning():
    project = parse_project(book(FINNISH, columns=IN_FINNISH, Format=3))
    assert [(r.id, r.name, r.activities, r.states) for r in project.risks] == [
        ("R1", "Kallio", ("B",), (State(0.5, delay=10),))
    ]
    assert (project.risks_left_out, project.warnings) == (1, ())
    assert ("Viive", "", "Delay (weeks)") in project.register_columns


def test_a_register_in_unknown_words_is_refused_and_gets_a_row_for_each_header():
    grids = book(FINNISH, Format=3)
    assert_one(errors_of(grids), f"{SHEET}!A2", "on the Columns sheet")
    assert [header for header, _ in readings(grids)] == grids[SHEET][1]
    assert readings(grids)["Viive", None] is None
    assert_one(warnings_of(book(FINNISH))[:1], f"{SHEET}!A2", "For now this sheet is not read")


@pytest.mark.parametrize("header", ["Schedule impact", "Time impact", "Risk impact", "Sched"])
@pytest.mark.parametrize("numbers", [(0.5, 1.5), (0.5, 2), (4, 12)])
def test_format_3_asks_what_an_open_effect_is_whatever_its_size(header, numbers):
    register = f"{PLAIN} | {header}\nA | Ice | 0.5 | {numbers[0]}\nB | Rock | 0.5 | {numbers[1]}"
    assert_one(errors_of(book(register, Format=3)), f"{SHEET}!D1", "on the Columns sheet")
    assert readings(book(register, Format=3))[header, None] is None
    for read_as, field, factor in (
        ("Delay", "delay", 1),
        ("Delay (weeks)", "delay", 5),
        ("Impact", "impact", 1),
        ("Impact (%)", "impact", 0.01),
        ("Loss (k€)", "loss", 1000),
    ):
        found = states(register, columns=f"{HEAD}{header} | | {read_as}", Format=3)
        assert [getattr(risk[0], field) for risk in found] == [n * factor for n in numbers]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Schedule impact (days)", 2, State(0.5, delay=2)),
        ("Schedule impact", "2 wks", State(0.5, delay=10)),
        ("Schedule impact", "30%", State(0.5, 0.3)),
        ("Impact", 0.3, State(0.5, 0.3)),
        ("Impact", 4, State(0.5, delay=30, loss=20000)),
        ("Cost impact", 900, State(0.5, loss=900)),
    ],
)
def test_a_header_a_cell_or_scales_may_explain_an_effect(header, cell, expected):
    assert states(f"{PLAIN} | {header}\nB | Rock | 0.5 | {cell}", SCALES, Format=3) == [[expected]]


@pytest.mark.parametrize("cell", [1, 7.5, 20, 900])
def test_in_a_register_a_plain_impact_of_1_or_more_is_asked_about(cell):
    register = f"{PLAIN} | Impact\nB | Rock | 0.5 | {cell}"
    assert_one(errors_of(book(register, Format=3)), f"{SHEET}!D1", "Columns")


@pytest.mark.parametrize(
    ("headers", "first", "later", "expected"),
    [
        ("Probability | Schedule impact", "0.5 | 1.5", "0.5 | 2", State(0.5, 2)),
        ("Probability | Schedule impact", "0.5 | 2", "0.5 | 1.5", State(0.5, delay=1.5)),
        ("Probability | Delay", "70 | 4", "1 | 4", State(0.01, delay=4)),
        ("Probability | Delay", "4 | 4", "1 | 4", State(0.05, delay=4)),
        ("Probability | Cost impact", "0.5 | 900", "0.5 | 2", State(0.5, loss=2)),
    ],
)
def test_next_months_figures_cannot_change_a_meaning(headers, first, later, expected):
    before, after = (
        book(f"Activity | Risk | {headers}\nB | Rock | {c}", SCALES) for c in (first, later)
    )
    (risk,) = parse_project(after | {"Columns": fill_columns(before).rows}).risks
    assert risk.states == (expected,)


def test_a_column_that_columns_names_goes_before_one_of_that_name():
    register = f"{PLAIN} | Delay | Hold-up (weeks) | Delay\nB | Rock | 0.5 | 1 | 2 | 3"
    grids = book(register, columns=f"{HEAD}Hold-up (weeks) | | Delay", Format=3)
    assert parse_project(grids).risks[0].states == (State(0.5, delay=10),)
    assert_one(warnings_of(grids), f"{SHEET}!D1", 'not read: "Delay", "Delay (2)".')
    assert states(register, columns=f"{HEAD}Delay | | ignore\nDelay | | Loss") == [
        [State(0.5, loss=3)]
    ]


def test_a_word_may_be_explained_in_any_column_and_overrules_the_proposal():
    register = f"""{PLAIN} | Delay | Status | Remark
        A | Ice  | 0.5 | 1 | Rejected |
        B | Rock | 0.5 | 2 | Open     | gone
        C | Sun  | 0.5 | 3 | Open     | good"""
    columns = f"{HEAD}Status | Rejected | open\nRemark | gone | closed\nRemark | good | opportunity"
    assert [risk[0].delay for risk in states(register, columns=columns, Format=3)] == [1, -3]


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ("Delay | | Lateness", "C2", "Pick one"),
        ("Delay | | Schedule impact", "C2", "Pick one"),
        ("Delay | | Delay (shifts)", "C2", "hours, days, weeks or months"),
        ("Delay | | Loss (weeks)", "C2", "money is in a currency"),
        ("Delay | | Delay\nDelay | | Loss", "A3", "row 2 has the same"),
        ("Delay | | Loss\nProbability | | Loss", "C3", "row 2 is Loss too"),
        ("Risk | Rock | Delay", "C2", "open, closed, threat, opportunity, bought or refused"),
        ("Risk | Rock | open\nRisk | rock | closed", "B3", "another meaning"),
    ],
)
@pytest.mark.parametrize("format_", [None, 3])
def test_a_wrong_row_is_refused_by_its_cell(rows, cell, words, format_):
    grids = book(f"{PLAIN} | Delay\nB | Rock | 0.5 | 4", columns=HEAD + rows, Format=format_)
    assert_one([each for each in errors_of(grids) if "!" + cell in each], f"Columns!{cell}", words)


def test_a_row_for_a_header_that_is_not_there_is_told():
    grids = book(
        f"{PLAIN} | Delay\nB | Rock | 0.5 | 4", columns=f"{HEAD}Dealy | | Loss\nOld | | ignore"
    )
    assert_one(warnings_of(grids), "Columns!A2", "no such column")


def test_the_rows_of_an_earlier_register_share_one_warning_that_says_what_to_do():
    stale = "Loss | | Loss\nStatus | | Status\nStatus | over | closed\nOwner | | Owner"
    grids = book(f"{PLAIN} | Delay\nB | Rock | 0.5 | 4", columns=HEAD + stale)
    words = 'no such column, nor "Status", "Owner". Correct such a Header, or delete its rows'
    assert_one(warnings_of(grids), "Columns!A2", words)


@pytest.mark.parametrize("choice", list(choices()))
def test_each_choice_of_the_list_is_written_back_as_it_was_picked(choice):
    register = "Risk ID | Activity | Likelihood | Thing\nR1 | B | 0.5 | 1"
    grids = book(register, SCALES, f"{HEAD}Thing | | {choice}", Format=3)
    try:
        project = parse_project(grids)
    except InputError as error:
        assert all(problem.sheet == SHEET for problem in error.problems)
    else:
        assert ("Thing", "", "" if choice == "ignore" else choice) in project.register_columns


def test_a_sheet_of_a_buildings_columns_is_left_alone():
    grids = book(f"{PLAIN} | Delay\nB | Rock | 0.5 | 4", columns="Mark | Height\nC1 | 4", Format=3)
    assert not warnings_of(grids)
    assert (fill_columns(grids).name, fill_columns(grids).replaces) == ("Columns (riskxl)", [])


def test_filling_in_keeps_what_the_user_typed_and_adds_only_what_is_new():
    columns = "Agreed in March\nRead as | Header | Why\nDelay (weeks) | Slip | see minutes\n | Risk"
    grids = book(f"{PLAIN} | Slip\nB | Rock | 0.5 | 4", columns=columns, Format=3)
    rows = fill_columns(grids).rows
    assert [row[:3] for row in rows[:5]] == [
        ["Agreed in March", None, None],
        ["Read as", "Header", "Why"],
        ["Delay (weeks)", "Slip", "see minutes"],
        ["Risk", "Risk", None],
        ["Activity", "Activity", None],
    ]
    again = fill_columns(grids | {"Columns": rows})
    assert (again.rows, again.is_needed) == (rows, False)


CELLS = {
    "Probability": ([0.1, 0.5], [20, 70], [1, 4], [Percentage(0.3)], ["High", "Low"]),
    "Schedule impact": ([0.5, 1.5], [3, 8], [1, 2], ["2 wks"], ["Medium"], [Percentage(0.2)]),
    "Cost": ([900, 50],),
    "Cost impact ($k)": ([2, 40],),
    "Mitigation": (["Survey", "Pumps"],),
    "New likelihood": ([Percentage(0.05)], ["Rare"]),
    "Status": (["Open", "Closed", "Eliminated"],),
    "Score": ([4, 12],),
}


@pytest.mark.parametrize("seed", range(5))
def test_filling_in_columns_changes_no_risk(seed):
    rng = random.Random(seed)
    for _ in range(20):
        headers = ["Probability", "Schedule impact", *rng.sample([*CELLS][2:], 3)]
        kinds = [rng.choice(CELLS[header]) for header in headers]
        grids = book("", SCALES)
        grids[SHEET] = [["Activity", "Risk", *headers]]
        grids[SHEET] += [["C", f"Risk {n}", *map(rng.choice, kinds)] for n in range(3)]
        pinned = grids | {"Columns": fill_columns(grids).rows, "Settings": [["Format", 3]]}
        assert parse_project(pinned).risks == parse_project(grids).risks, grids


@pytest.mark.parametrize(
    "header",
    [
        "Nimi | Tehtävä | Ennen | | Hinta | Jälkeen |\n | | Tod | Viive | | Tod | Viive",
        " | | Ennen | | Hinta | Jälkeen |\nNimi | Tehtävä | Tod | Viive | | Tod | Viive",
    ],
)
def test_a_header_of_two_rows_in_unknown_words_is_named_by_both(header):
    grids = book(f"Riskit\n{header}\nKallio | B | 50 | 10 | 70 | 20 | 4", Format=3)
    titles = [
        "Nimi",
        "Tehtävä",
        "Ennen Tod",
        "Ennen Viive",
        "Hinta",
        "Jälkeen Tod",
        "Jälkeen Viive",
    ]
    assert [title for title, _ in readings(grids)] == titles
    picks = [
        "Risk",
        "Activity",
        "Probability",
        "Delay",
        "Cost",
        "Residual probability",
        "Residual delay",
    ]
    grids["Columns"] = [["Header", "Read as"], *map(list, zip(titles, picks, strict=True))]
    project = parse_project(grids)
    assert project.risks[0].states == (State(0.5, delay=10), State(0.2, cost=70, delay=4))
    assert not project.warnings


@pytest.mark.parametrize(
    ("header", "read_as", "expected"),
    [
        ("Delay in weeks", "Delay", State(0.5, delay=15)),
        ("Hold-up weeks", "Delay", State(0.5, delay=15)),
        ("Hold-up min", "Delay", State(0.5, delay=3)),
        ("Harm k€", "Loss", State(0.5, loss=3000)),
    ],
)
def test_a_reading_without_a_unit_keeps_that_of_its_header(header, read_as, expected):
    columns = f"{HEAD}{header} | | {read_as}"
    assert states(f"{PLAIN} | {header}\nB | Rock | 0.5 | 3", columns=columns) == [[expected]]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Schedule impact", "4 | 3"),
        ("Cost impact", "0.5 | 3"),
        ("Schedule impact", "0.5 | 0"),
        ("Impact", "0.5 | 0"),
        ("Strategy", "0.5 | Avoid"),
    ],
)
def test_a_reading_that_rests_on_too_little_is_not_written(header, cells):
    assert readings(book(f"{PLAIN} | {header}\nB | Rock | {cells}"))[header, None] is None


def test_a_fraction_is_never_looked_up_as_a_level():
    columns = f"{HEAD}Probability | | Probability (fraction)"
    grids = book(f"{PLAIN} | Delay\nB | Rock | 4 | 9", SCALES, columns, Format=3)
    assert_one(errors_of(grids), f"{SHEET}!C2", "between 0 and 1")


def test_the_reading_that_is_written_is_the_one_that_a_solve_falls_back_on():
    grids = book(f"{PLAIN} | Impact\nB | Rock | 0.5 | 2\nC | Rain | 0.2 | 3")
    grids["Risk Register"] = grids.pop(SHEET)
    assert readings(grids)["Impact", None] == "Impact (share)"


def test_a_columns_sheet_without_its_headers_is_pointed_out():
    grids = book(f"{PLAIN} | Delay\nB | Rock | 0.5 | 4", columns="Delay | Delay (weeks)", Format=3)
    assert_one(warnings_of(grids), "Columns", "Header, Read as")


def test_a_header_beyond_the_hidden_list_is_kept():
    grids = book(f"{PLAIN} | Delay\nB | Rock | 0.5 | 4")
    grids["Columns"] = [["Header", "Word", "Read as", None, *choices(), "Checked by"]]
    assert [cell for cell in fill_columns(grids).rows[0] if cell][3] == "Checked by"
