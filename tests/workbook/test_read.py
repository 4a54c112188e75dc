"""What the cells mean, and what the reader says about wrong and doubtful ones."""

from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from riskxl.model import limits
from riskxl.model.activity import Link
from riskxl.model.errors import InputError
from riskxl.model.settings import Settings
from riskxl.scheduling.plans import evaluate
from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, Padded, Percentage
from riskxl.workbook.read import parse_project, parse_workbook
from tests.support.grids import (
    CLEAN_PROJECT,
    assert_clean,
    assert_one,
    clean_grids,
    edited,
    errors_of,
    warnings_of,
)

RISKS = "Risk States"


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Activities", {"A2": " 1\u00a0", "A3": 2.0, "D3": "1.0", "D2": "-", "E4": "n/a"}),
        ("Activities", {"C2": "2 wks", "E2": "$1,240", "E3": "1.240,50", "E4": "$ -"}),
        ("Activities", {"E2": "1 240 €", "C4": "40h", "D5": "2\n3"}),
        ("Predecessors", {"C2": "start to start", "D2": "2 wks"}),
        ("Predecessors", {"D2": "50%"}),
        ("Predecessors", {"D2": Percentage(0.5)}),
        ("Predecessors", {"B2": "2SS+10d", "C2": None, "D2": None}),
        ("Predecessors", {"A3": 2, "B3": 1, "A4": 1, "B4": "-"}),
        ("Labor", {"B2": " crew", "C2": "200%", "A3": "Pour"}),
        (RISKS, {"E2": "70%", "E3": "0,3", "F2": "50 %", "B3": "ROCK ", "A5": "3;2"}),
        (RISKS, {"C2": "State 1", "C3": "S2", "C4": "A", "C5": "B"}),
        (RISKS, {"C2": None, "C3": None, "C4": None}),
        ("Settings", {"B4": date(2027, 4, 30), "B5": "1 Mar 2027"}),
        ("Settings", {"B4": "30/4/2027", "B5": "1/3/2027", "B2": "500/wk"}),
        ("Settings", {"A6": "Time unit", "B6": "Working Days", "A7": "Budget", "B7": "none"}),
        ("Holidays", {"A2": "26.03.2027"}),
    ],
)
def test_other_spellings_give_the_clean_project(sheet, cells):
    assert_clean(edited(sheet, **cells))


def test_states_are_ordered_by_number_and_risks_by_first_appearance():
    grids = clean_grids()
    header, rock_1, rock_2, rain_1, rain_2 = grids[RISKS]
    grids[RISKS] = [header, rock_2, rain_2, rain_1, rock_1]
    assert_clean(grids)


def test_ids_keep_the_zeros_that_their_cells_show():
    ids = [Padded.shown_as("007"), "1.1", Padded.shown_as("1.10")]
    rows = [[ids[0], 1], [ids[1], 1, 7.0], [ids[2], 1, "1.1"], ["Z", 1, "1.10"]]
    project = parse_project({"Activities": [["ID", "Duration", "Predecessors"], *rows]})
    assert [link.predecessor for link in project.links] == ["007", "1.1", "1.10"]


def test_all_settings_are_read():
    rows = {
        "Project name": "Barn", "Currency": "EUR", "Finish by": "10 wks", "Budget": "1.5m",
        "Method": "Exact ", "Objective": "p 80", "Time limit (min)": 2, "Seed": 7.0,
        "Simulations": "20 000", "Plans shown": 5, "Population": 50, "Generations": 9,
        "Crossover": "30%", "Mutation": 0.6, "Format": 1, "Working days": "Mon-Sat",
    }  # fmt: skip
    grids = clean_grids()
    grids["Settings"] += map(list, rows.items())
    project = parse_workbook(grids, "file").project
    assert project.settings == Settings(
        60, 1.5e6, "exact", "P80", 120, 7, 20000, 5, 50, 9, 0.3, 0.6
    )
    assert (project.name, project.currency, project.warnings) == ("Barn", "EUR", ())


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        ("Activities", {"C2": "soon"}, "C2", 'Duration is "soon"; it must be a length of time'),
        ("Activities", {"C2": None}, "C2", "0 for a milestone"),
        ("Activities", {"C2": -1}, "C2", "negative"),
        ("Activities", {"C2": 1e300}, "C2", "too large"),
        ("Activities", {"C2": 2e6}, "C2", "limit"),
        ("Activities", {"C2": "1.250"}, "C2", "could be 1250"),
        ("Activities", {"C2": datetime(1900, 1, 10)}, "C2", "made a date"),
        ("Activities", {"E2": "#REF!"}, "E2", "Fixed cost is #REF!; mend"),
        ("Activities", {"D3": "#N/A"}, "D3", "#N/A"),
        ("Activities", {"E2": NOT_CALCULATED}, "E2", "recalculate"),
        ("Activities", {"D5": "2, 9"}, "D5", 'the ID "9"'),
        ("Activities", {"D2": 4, "D5": 3, "D3": None}, "D2", "cycle: 1 -> 3 -> 4 -> 1"),
        ("Activities", {"D2": 1}, "D2", "cycle: 1 -> 1"),
        ("Activities", {"D3": "1FS+9999999"}, "D3", "limit"),
        ("Activities", {"A6": "4 ", "C6": 1}, "A6", "A5 has the same"),
        ("Activities", {"A6": "4.0", "C6": 1}, "A6", "A5 has the same"),
        ("Activities", {"A6": 1.1, "C6": 1, "A7": 1.10, "C7": 1}, "A7", "last zero"),
        ("Activities", {"B6": "Paint", "C6": 1}, "A6", "ID is empty"),
        ("Activities", {"F1": "Optimistic", "F2": 11}, "F2", "longer than the Duration"),
        ("Activities", {"F1": "Pessimistic", "F2": 9}, "F2", "shorter than the Duration"),
        ("Predecessors", {"C2": "XX"}, "C2", "FS, SS, FF or SF"),
        ("Predecessors", {"B2": "2FF"}, "C2", "says FF"),
        ("Resources", {"A3": "Crew", "B3": 1}, "A3", "A2 has the same"),
        ("Labor", {"B2": "Crane"}, "B2", "Resources sheet"),
        ("Labor", {"A2": 9}, "A2", "no activity"),
        (RISKS, {"E2": 1.4}, "E2", "is 1.4; it must be between 0 and 1 (or 0% and 100%)."),
        (RISKS, {"E2": 70}, "E2", "If you meant 70%"),
        (RISKS, {"E2": Percentage(70)}, "E2", "7000%"),
        (RISKS, {"E2": "High"}, "E2", '"High"'),
        (RISKS, {"E2": True}, "E2", "TRUE"),
        (RISKS, {"F2": "5 days"}, "F2", "Delay"),
        (RISKS, {"F2": -20}, "F2", "If you meant -20%"),
        (RISKS, {"F2": 50000}, "F2", "money under Loss"),
        (RISKS, {"H5": -6}, "H5", "duration of 3 negative"),
        (RISKS, {"C3": 1}, "C3", "row 2 is state 1"),
        (RISKS, {"C3": "second"}, "C3", "must be a number"),
        (RISKS, {"A2": 9, "A3": None}, "A2", "no activity"),
        ("Settings", {"B4": datetime(1900, 7, 28)}, "B4", "such as 200 days"),
        ("Settings", {"B4": "May 2030"}, "B4", "give the day too"),
        ("Settings", {"B5": "1/3/2027"}, "B5", "1 March or 3 January"),
        ("Settings", {"B4": date(2027, 1, 1)}, "B4", "before the Start date"),
        ("Settings", {"B4": date(2027, 5, 1), "B5": None}, "B4", "needs a Start date"),
        ("Settings", {"A6": "Due date", "B6": 45}, "A6", "row 4"),
        ("Settings", {"A6": "Method", "B6": "fast"}, "B6", "best, paper or exact"),
        ("Settings", {"A6": "Seed", "B6": 1.5}, "B6", "whole number"),
        ("Settings", {"A6": "Plans shown", "B6": 0}, "B6", "between 1 and"),
        ("Settings", {"A6": "Crossover", "B6": 0.5}, "B6", "add up"),
        ("Settings", {"A6": "Time unit", "B6": "shifts"}, "B6", "with a Start date"),
        ("Settings", {"A6": "Format", "B6": 4, "B2": "x"}, "B6", "Upgrade"),
    ],
)
def test_one_wrong_cell_is_one_error_at_that_cell(sheet, cells, place, words):
    assert_one(errors_of(edited(sheet, **cells)), f"{sheet}!{place}", words)


def test_all_errors_come_at_once():
    grids = edited("Activities", C3="long", D2=4, D4=8)
    grids = edited("Settings", edited(RISKS, grids, E3=-1), B2="much")
    places = {message.partition(": ")[0] for message in errors_of(grids)}
    assert places == {
        "Settings!B2", "Activities!D2", "Activities!C3", "Activities!D4", "'Risk States'!E3"
    }  # fmt: skip


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        (RISKS, {"E2": 70, "E3": 30, "E4": 40, "E5": 20}, "E1", "70 is 70%"),
        (RISKS, {"E1": "Probability (%)"}, "E1", "0.7 is read as 70%"),
        (RISKS, {"G3": "2,000"}, "G3", "read as 2000"),
        (RISKS, {"G3": "$2000", "G5": "500 €"}, "G5", "converts no currency"),
        ("Activities", {"D5": 2.3}, "D5", "read as 2; 3"),
        ("Settings", {"B5": 46447}, "B5", "2027-03-01"),
        ("Settings", {"B4": 46507}, "B4", "2027-04-30"),
    ],
)
def test_a_likely_reading_is_taken_and_told(sheet, cells, place, words):
    grids = edited(sheet, **cells)
    assert parse_project(grids) == CLEAN_PROJECT
    assert_one(warnings_of(grids), f"{sheet}!{place}", words)


def test_a_doubtful_1_is_not_taken_as_a_percentage():
    errors = errors_of(edited(RISKS, E2=70, E3=30, E4=1, E5=20))
    assert [error.partition(":")[0][-2:] for error in errors] == ["E2", "E3", "E5"]


@pytest.mark.parametrize(
    ("sheet", "cells", "place", "words"),
    [
        (RISKS, {"E3": 0.9, "F3": 0.5}, "G3", "costs more than the one in row 2"),
        (RISKS, {"G2": 100}, "G2", "first state"),
        (RISKS, {"F2": 50}, "F2", "If you meant 50%"),
        (RISKS, {"F2": 5, "F3": 2}, "F1", "look like scores"),
        (RISKS, {"B3": "Rocks"}, "B3", "no state 1"),
        (
            RISKS,
            {"G1": "Remark", "G2": None, "G3": None, "G4": None, "G5": None},
            "A1",
            "every measure is free",
        ),
        (RISKS, {"C2": "Accept", "C3": "Reduce", "C4": "Accept", "C5": "Avoid"}, "C1", "order"),
        ("Activities", {"A6": 5, "C6": 1}, "A6", "linked to nothing"),
        ("Activities", {"B2": "#N/A"}, "B2", "mend"),
        ("Labor", {"A3": 1}, "B3", "both rows count"),
        ("Settings", {"B4": None}, "B3", "never charged"),
        ("Settings", {"B4": 2028}, "B4", "not as a year"),
        ("Settings", {"A6": "Time unit", "B6": "months"}, "B6", "four weeks"),
        ("Settings", {"B2": None, "D2": "Overhead", "E2": 100}, "D2", "If it is the Overhead cost"),
        (RISKS, {"F3": None}, "F3", "not as the Impact of the risk's first state"),
        (RISKS, {"H5": None}, "H5", "counts as 0"),
        (RISKS, {"I5": None}, "I5", "counts as 0"),
        (RISKS, {"G3": None}, "G3", "counts as free"),
        (RISKS, {"B6": "Strike", "E6": 0.1, "H6": 3}, "A6", "the row above"),
        (
            RISKS,
            {"A6": 4, "B6": "Wind", "D6": "Net", "E6": 0.1, "G6": 9, "H6": 1},
            "G6",
            "under residual",
        ),
        ("Activities", {"F1": "Outline Level", "F2": 1, "F3": 2}, "F1", "summary rows"),
        ("Holidays", {"C1": "Back", "C2": date(2027, 3, 29)}, "A2", "under Until"),
        (RISKS, {"J1": "Remark", "J4": "Closed"}, "J1", 'not read: "Remark"'),
        (RISKS, {"J1": "Category", "J2": "Opportunity"}, "J1", 'as threats: "Opportunity"'),
    ],
)
def test_likely_slips_get_a_warning(sheet, cells, place, words):
    assert_one(warnings_of(edited(sheet, **cells)), f"{sheet}!{place}", words)


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        (RISKS, {"E3": 0, "F3": None}),
        (RISKS, {"J1": "Type", "J2": "Opportunity", "F2": -0.1, "F3": -0.4}),
        (RISKS, {"A3": None, "A5": None, "B6": "Strike", "E6": 0.1, "H6": 3}),
        ("Activities", {"F1": "Outline Level", "F2": 1, "F3": 1, "F4": 1, "F5": 1}),
        ("Activities", {"F1": "End date", "F2": date(2027, 3, 12)}),
        ("Settings", {"D2": "Overhead", "E2": 100}),
    ],
)
def test_what_only_resembles_a_slip_gets_no_warning(sheet, cells):
    assert not warnings_of(edited(sheet, **cells))


def test_an_activity_may_be_called_all():
    grids = edited(RISKS, edited("Activities", B2="All"), A2="all", A3="all")
    assert parse_project(grids).risks == CLEAN_PROJECT.risks


def test_predecessors_may_run_on_into_the_next_cells():
    rows = [["ID", "Duration", "Predecessors"], [1, 1], [2, 1, 1, "late"], [3, 1, 1, "2SS+1"]]
    assert parse_project({"Activities": rows}).links[1:] == (
        Link("3", "1"),
        Link("3", "2", "SS", 1),
    )
    assert_one(warnings_of({"Activities": rows}), "Activities!D4", "read as a predecessor")


@pytest.mark.parametrize("title", ["Predecessor {}", "Pred{}", "Depends on #{}"])
def test_predecessors_may_stand_in_numbered_columns(title):
    header = ["ID", *map(title.format, (1, 2, 3)), "Duration"]
    rows = [header, [1, None, None, "tbc", 1], [2, None, 1, 0, 1], [3, 1, None, 2, 1]]
    links = parse_project({"Activities": rows}).links
    assert links == (Link("2", "1"), Link("3", "1"), Link("3", "2"))
    assert_one(warnings_of({"Activities": rows}), "Activities!D2", "not read")


def test_prices_and_risks_on_other_sheets_get_a_warning():
    grids = edited("Settings", B2=None) | {"Assumptions": [["Overhead per day", 100]]}
    assert_one(warnings_of(grids), "Assumptions!A1", "Settings sheet")
    grids = clean_grids() | {"Risks phase 2": clean_grids()[RISKS]}
    assert_one(warnings_of(grids), "Risks phase 2", "not read")


def test_holidays_without_a_start_date_get_a_warning():
    assert_one(warnings_of(edited("Settings", B5=None)), "Holidays!A2", "change nothing")


def test_an_impact_on_a_milestone_gets_a_warning():
    assert_one(warnings_of(edited("Activities", C2=0)), "Risk States!F2", "milestone")


def test_repeated_warnings_are_counted_not_listed():
    warnings = warnings_of({"Activities": [["ID", "Duration"], *([n, 1] for n in range(50))]})
    assert len(warnings) == 3
    assert warnings[-1].endswith("47 more like it.")


def test_messages_hold_no_control_characters():
    (error,) = errors_of(edited("Activities", C2="\x1b[2J" + "x" * 999))
    assert error.isprintable()
    assert len(error) < 200


def test_a_chain_5000_long_is_read_and_its_cycle_is_told_briefly():
    grid = [["ID", "Duration", "Predecessors"], *([n, 1, n - 1] for n in range(1, 5001))]
    assert evaluate(parse_project({"Activities": grid}), []).makespan == 5000
    grid[1][2] = 5000
    assert_one(errors_of({"Activities": grid}), "Activities!C2", "20 -> ... -> 4982")


def test_links_count_towards_the_limit_each_time_that_they_are_typed(monkeypatch):
    monkeypatch.setattr(limits, "MOST_LINKS", 50)
    assert_one(errors_of(edited("Activities", D5="2, " * 60)), "Activities!D5", "limit of 50")


def test_a_list_longer_than_an_excel_cell_is_refused():
    assert_one(errors_of(edited("Activities", D5="2, " * 11_000)), "Activities!D5", "32,767")


def test_too_many_activities_or_states_are_refused():
    rows = [[n, 1] for n in range(limits.MOST_ACTIVITIES + 1)]
    assert_one(errors_of({"Activities": [["ID", "Duration"], *rows]}), "Activities!A50002", "limit")
    grids = clean_grids()
    grids[RISKS] += [
        [4, "Wind", None, None, 0.5, 0.1, n] for n in range(limits.MOST_STATES_PER_RISK + 1)
    ]
    assert_one(errors_of(grids), "Risk States!B1006", "limit")


ANY_CELL = st.one_of(
    st.sampled_from([None, "", "-", '"', "Total", "#N/A", "ID", "Duration (%)", "days", True]),
    st.text("12 ,.%-dFS(", max_size=5),
    st.floats(),
    st.integers(),
    st.datetimes(),
    st.times(),
    st.timedeltas(),
)


@settings(max_examples=300)
@given(st.lists(st.tuples(st.integers(0, 6), st.integers(1, 6), st.integers(0, 8), ANY_CELL)))
def test_any_cells_give_a_project_with_a_finite_cost_or_errors_that_name_a_sheet(edits):
    grids = clean_grids()
    for sheet, row, column, cell in edits:
        edited(list(grids)[sheet], grids, **{f"{chr(65 + column)}{row}": cell})
    try:
        project = parse_project(grids)
    except InputError as error:
        assert all(problem.sheet and problem.cell for problem in error.problems)
    else:
        assert abs(evaluate(project, [0] * len(project.risks)).cost) < 1e30
