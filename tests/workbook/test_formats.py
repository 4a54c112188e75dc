"""Each format keeps its reading, and what another would read otherwise is named."""

import pytest

import riskxl
from riskxl.model.risk import State
from riskxl.spreadsheet.cells.grid import RESULT_MARK
from riskxl.spreadsheet.read.files import read_grids
from riskxl.workbook.formats import format_of
from riskxl.workbook.layout import Format
from riskxl.workbook.read import parse_project
from riskxl.workbook.tables.sheets import may_hold_input
from tests.support.commands import set_cells, write_book
from tests.support.grids import assert_one, clean_grids, edited, warnings_of
from tests.support.registers import SCALES, SHEET, book, states
from tests.support.releases import RELEASES

PLAIN = "Activity | Risk | Probability | Delay"


def solved_by(release, grids):
    return grids | {"Run Log": [[RESULT_MARK], ["Version", f"riskxl {release}"]]}


def with_log():
    grids = clean_grids()
    grids["Risk Log"] = grids.pop("Risk States")
    return grids


OF_FORMAT_2 = {
    "Status date": lambda: edited("Settings", A6="Status date", B6=5),
    "Distribution": lambda: edited("Settings", A6="Distribution", B6="uniform"),
    "Predecessor 2": lambda: edited("Activities", F1="Predecessor 2", F5=1),
    "Not before": lambda: edited("Activities", F1="Not before", F2=3),
    "Until": lambda: edited("Holidays", C1="Until", C2="2027-03-29"),
    "Risk Log": with_log,
}


@pytest.mark.parametrize(("name", "grids"), OF_FORMAT_2.items())
def test_what_counts_since_format_2_is_named_in_a_workbook_of_the_first_release(name, grids):
    (stated,) = warnings_of(edited("Settings", grids(), A7="Format", B7=1))
    (logged,) = warnings_of(solved_by("0.1.0", grids()))
    assert name in stated
    assert "new in Format 2" in stated
    assert name in logged
    assert "last solved" in logged
    assert not warnings_of(grids())
    assert not warnings_of(solved_by("0.2.0", grids()))


OF_FORMAT_3 = [
    (
        f"{PLAIN} | Schaden\nB | Rock | 0.5 | 4 | 900",
        '"Schaden"',
        [[State(0.5, delay=4, loss=900)]],
    ),
    (f"{PLAIN} | Status\nB | Rock | 0.5 | 4 | Cerrado", '"Cerrado"', []),
    (f"{PLAIN} | Response\nB | Rock | 0.5 | 4 | Exploit", '"Exploit"', [[State(0.5, delay=-4)]]),
]


@pytest.mark.parametrize(("register", "name", "newest"), OF_FORMAT_3)
def test_what_format_3_reads_is_left_alone_in_format_2_and_named_after_its_release(
    register, name, newest
):
    assert states(register, Format=2) == [[State(0.5, delay=4)]]
    assert any(
        name in each and "set Format to 3" in each for each in warnings_of(book(register, Format=2))
    )
    assert states(register) == states(register, Format=3) == newest
    (warning,) = warnings_of(solved_by("0.2.0", book(register)))
    assert name in warning
    assert not warnings_of(solved_by(riskxl.__version__, book(register)))


@pytest.mark.parametrize("format_", [1, 2])
def test_columns_is_left_alone_in_an_earlier_format(format_):
    grids = book(
        f"{PLAIN}\nB | Rock | 0.5 | 4", columns="Header | Read as\nDelay | Loss", Format=format_
    )
    grids["Risk States"] = grids.pop(SHEET)
    assert parse_project(grids).risks[0].states == (State(0.5, delay=4),)
    assert_one(warnings_of(grids), "Columns", "set Format to 3")


def test_without_a_format_a_name_of_format_3_gets_no_workbook_refused():
    grids = book(f"{PLAIN} | Response\nA | Rock | 0.5 | 40 | Enhance")
    assert parse_project(grids).risks[0].states == (State(0.5, delay=40),)
    assert any("negative" in warning for warning in warnings_of(grids))


@pytest.mark.parametrize(("release", "known"), [("0.1.0", 1), ("0.2.0", 2)])
def test_the_release_is_found_in_the_run_log_that_it_wrote(release, known):
    grids = dict(read_grids(RELEASES / release / "solved.xlsx", may_hold_input))
    assert format_of(grids) == Format(known, 2, known)
    del grids["Settings"]
    assert format_of(grids) == Format(None, 3, known)


def test_a_new_workbook_states_format_3_and_a_later_one_is_refused(tmp_path):
    path = write_book(tmp_path / "shed.xlsx")
    assert format_of(read_grids(path)) == Format(3, 3, 3)
    with pytest.raises(riskxl.InputError, match="Upgrade"):
        riskxl.read(set_cells(path, "Settings", B29=4))


def test_a_name_of_format_3_on_scales_is_named_too():
    register, scales = f"{PLAIN}\nB | Rock | 0.5 | High", "Level | Delay | Schaden\nHigh | 5 | 900"
    assert_one(warnings_of(book(register, scales, Format=2)), "Scales", "set Format to 3")
    assert_one(warnings_of(solved_by("0.2.0", book(register, scales))), "Scales", "last solved")


@pytest.mark.parametrize(
    ("headers", "cells", "after"),
    [
        ("Probability | Residual probability | Delay", "1 | 100% | 4", State(1, cost=9, delay=4)),
        (
            "Probability | Cost impact ($k) | Residual loss",
            "0.5 | Huge | 12",
            State(0.5, cost=9, loss=12),
        ),
    ],
)
def test_format_2_keeps_a_lone_1_certain_and_takes_no_unit_from_an_unread_column(
    headers, cells, after
):
    register = f"Activity | Risk | Mitigation cost | {headers}\nB | Rock | 9 | {cells}"
    assert states(register, SCALES, Format=2)[0][1] == after
