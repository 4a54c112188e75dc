"""Sheets, headers and rows as people lay them out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskxl.spreadsheet.cells.grid import RESULT_MARK, MergedGrid, Percentage
from riskxl.workbook import other_names
from riskxl.workbook.read import parse_project
from tests.support.grids import (
    CLEAN_PROJECT,
    assert_clean,
    assert_one,
    clean_grids,
    edited,
    errors_of,
    warnings_of,
)

# Other names that also give a unit, a second column, or that the cells are scores.
SAY_MORE = {"Weeks", "Months", "WBS", "Risk ID", "Consequence", "Severity", "Seriousness"}
SAY_MORE |= {"Risk duration", "Programme impact", "Schedule", "Time", "Conseq"}
SAY_MORE |= {"Schedule exposure", "Time exposure", "Cost exposure", "Financial exposure"}


def renamed(sheet, name):
    return {name if title == sheet else title: grid for title, grid in clean_grids().items()}


def test_the_clean_workbook_gives_its_project():
    assert_clean(clean_grids())


@given(st.randoms(use_true_random=False))
def test_order_case_spacing_titles_and_gaps_change_nothing(rng):
    def restyled(name):
        name = rng.choice([str.upper, str.lower, str])(name)
        return name.replace(" ", rng.choice([" ", "_", "", "\u00a0", "  "])) + rng.choice(["", " "])

    grids = {}
    for name, (header, *rows) in rng.sample(list(clean_grids().items()), 7):
        order = rng.sample(range(len(header)), len(header))
        order.insert(rng.randint(0, len(order)), None)
        blank = rng.choice([None, "", " "])
        grid = rng.choice([[], [[name], []], [["Project", "Barn"], ["Date", 46000.0], [blank]]])
        for row in [list(map(restyled, header)), *rows]:
            floats = [float(cell) if isinstance(cell, int) else cell for cell in row]
            grid.append([blank if at is None or floats[at] is None else floats[at] for at in order])
            grid += [[blank] * 3] * rng.randint(0, 2)
        grids[restyled(name)] = grid
    assert_clean(grids)


def test_every_other_name_of_a_sheet_column_or_setting_is_understood():
    for sheet, names in other_names.SHEETS.items():
        for name in names.split(", "):
            if sheet in clean_grids():
                assert_clean(renamed(sheet, name))
    for sheet, columns in other_names.COLUMNS.items():
        for index, column in enumerate(clean_grids().get(sheet, [[]])[0]):
            for name in set(columns.get(column, column).replace("+", "").split(", ")) - SAY_MORE:
                grids = edited(sheet, **{f"{chr(65 + index)}1": name})
                assert parse_project(grids) == CLEAN_PROJECT
                assert len(warnings_of(grids)) == (name != column == "Fixed cost"), name
    for row, (setting, _) in enumerate(clean_grids()["Settings"][1:], 2):
        for name in other_names.SETTINGS[setting].split(", "):
            assert_clean(edited("Settings", **{f"A{row}": name}))


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        ("Activities", {"C1": "Duration (days)", "D1": "Predecessor(s)", "A1": "ID *"}),
        ("Activities", {"E1": "Fixed cost (k€)", "E2": 1.24, "E3": 1.2405}),
        ("Activities", {"E1": "Fixed cost [$'000]", "E2": 1.24, "E3": 1.2405}),
        ("Activities", {"E1": "Fixed cost, EUR (excl. VAT)"}),
        ("Resources", {"B1": "Unit cost (€/h)", "B2": 50}),
        ("Resources", {"B1": "Hourly rate", "B2": 50}),
        ("Resources", {"B1": "Cost per person per week", "B2": 2000}),
        ("Resources", {"B1": "Unit cost (per unit per time unit)"}),
        ("Resources", {"B1": "Rate €/day"}),
        ("Risk States", {"E1": "Probability (%)", "E2": 70, "E3": 30, "E4": "40%", "E5": 20}),
        ("Risk States", {"F1": "Impact %", "F2": 50, "F3": Percentage(0.2)}),
        ("Risk States", {"E1": "Probability (0-1)", "F1": "Impact (share of duration)"}),
        ("Risk States", {"H1": "Impact (days)", "I1": "Impact (€)"}),
        ("Settings", {"A2": "Overhead cost per week", "B2": 500, "A4": "Due date (days):"}),
    ],
)
def test_units_in_headers_are_honoured(sheet, cells):
    assert_clean(edited(sheet, **cells))


@pytest.mark.parametrize(
    "cells",
    [
        {"C1": "Duration in weeks", "C2": 2, "C3": 4, "C4": "5d", "C5": 3},
        {"C1": "Weeks", "C2": 2, "C3": 4, "C4": 1, "C5": 3},
        {"C1": "Duration_h", "C2": 80, "C3": 160, "C4": 40, "C5": 120},
    ],
)
def test_durations_in_another_unit_are_converted_with_a_warning_about_the_rest(cells):
    grids = edited("Activities", **cells)
    assert parse_project(grids) == CLEAN_PROJECT
    assert_one(warnings_of(grids), "Activities!C1", "still count in days")


@pytest.mark.parametrize(
    ("sheet", "cell", "header"),
    [
        ("Activities", "C1", "Duration (shifts)"),
        ("Activities", "E1", "Fixed cost (per day)"),
        ("Activities", "E1", "Fixed cost (lakh)"),
        ("Labor", "C1", "Units (hours)"),
        ("Risk States", "G1", "Cost (%)"),
    ],
)
def test_a_unit_that_cannot_be_honoured_is_refused(sheet, cell, header):
    assert_one(errors_of(edited(sheet, **{cell: header})), f"{sheet}!{cell}", header)


def test_a_row_of_units_or_sub_headers_belongs_to_the_header():
    grids = edited("Activities", C2=2, C3=4, C4=1, C5=3)
    grids["Activities"].insert(1, [None, None, "(weeks)", "-", "EUR"])
    assert parse_project(grids) == CLEAN_PROJECT
    grid = [["ID", "Duration (weeks)", None, None], [None, "Min", "Likely", "Max"], [1, 1, 2, 4]]
    (activity,) = parse_project({"Activities": grid}).activities
    assert (activity.optimistic, activity.duration, activity.pessimistic) == (5, 10, 20)


@pytest.mark.parametrize(
    ("sheet", "cell", "header"),
    [
        ("Activities", "D1", "Predecesors"),
        ("Activities", "C1", "Durration (days)"),
        ("Risk States", "F1", "Imapct"),
        ("Risk States", "G1", "Cots"),
        ("Risk States", "H1", "Dealy"),
        ("Settings", "A2", "Overhed cost"),
        ("Settings", "A3", "Tardyness penality"),
    ],
)
def test_a_misspelt_name_is_read_with_a_warning(sheet, cell, header):
    grids = edited(sheet, **{cell: header})
    assert parse_project(grids) == CLEAN_PROJECT
    assert_one(warnings_of(grids), f"{sheet}!{cell}", "read as")


@pytest.mark.parametrize(
    ("sheet", "cells", "place"),
    [
        ("Risk States", {"I1": "Total loss if hit"}, "I1"),
        ("Risk States", {"F1": "Consequence", "H2": 1, "H3": 1}, "F1"),
        ("Risk States", {"H1": "Days late"}, "H1"),
        ("Activities", {"E1": "Material cost"}, "E1"),
        ("Risk States", {"I1": "Lose"}, "I1"),
        ("Risk States", {"H1": None}, "H1"),
        ("Activities", {"F1": "Successors"}, "F1"),
        ("Activities", {"F1": "Constraint date"}, "F1"),
        ("Activities", {"F1": "Unit"}, "F1"),
        ("Activities", {"F1": "Cost"}, "F1"),
        ("Settings", {"C1": "Unit"}, "C1"),
        ("Settings", {"A6": "Budget limit", "B6": 5}, "A6"),
        ("Settings", {"A6": "Inflation", "B6": 5}, "A6"),
    ],
)
def test_what_might_have_been_meant_to_count_is_not_ignored_silently(sheet, cells, place):
    assert_one(warnings_of(edited(sheet, **cells)), f"{sheet}!{place}", "not")


def test_the_users_own_columns_and_sheets_are_left_alone():
    grids = edited("Activities", F1="Owner", G1="Notes", H1="Description", I1="Cost centre", F2=3)
    grids = edited("Risk States", grids, J1="Status", K1="Expected cost", L1="Post", K2="#REF!")
    grids["Notes"] = [["Date", "Name"], ["soon", 1]]
    grids["Tasks"] = [[RESULT_MARK], ["ID", "Duration"], [1, 2]]
    assert_clean(grids)


def test_two_columns_or_sheets_for_one_thing_are_refused():
    assert_one(errors_of(edited("Activities", F1="duration")), "Activities!F1", "C1")
    grids = renamed("Risk States", "Risks")
    grids["Risk register"] = grids["Risks"]
    assert_one(errors_of(grids), "Risk register", "could both be")


def test_a_sheet_with_a_near_name_is_read_or_pointed_to():
    for name in ("Risk Staets", "3. Risk States", "Risk States (2)"):
        assert parse_project(renamed("Risk States", name)) == CLEAN_PROJECT
        assert_one(warnings_of(renamed("Risk States", name)), name, "read as Risk States")
    assert_one(warnings_of(renamed("Risk States", "Sheet4")), "Sheet4", "not read")
    assert '"Sheet1"' in errors_of(renamed("Activities", "Sheet1"))[0]


@pytest.mark.parametrize(
    ("sheet", "row"),
    [
        ("Activities", ["Total", None, 50, None, 2480.5]),
        ("Activities", [None, "Grand total:", 50]),
        ("Activities", ["Total", None, 50, 2, 2480.5]),
        ("Activities", ["Total fixed cost", None, None, None, 2480.5]),
        ("Activities", ["-", "-", "-"]),
        ("Activities", [None, None, 50, None, 2480.5]),
        ("Activities", ["TOTAL", None, "#NOT CALCULATED!"]),
        ("Activities", ["ID", "Name", "Duration", "Predecessors", "Fixed cost"]),
        ("Risk States", [None, None, None, "Sum", None, None, 2500]),
        ("Risk States", [None, None, None, None, None, None, 2500]),
        ("Labor", [None, "Total", 5]),
        ("Labor", [None, None, 5]),
        ("Resources", ["Total", 400]),
    ],
)
def test_totals_and_repeated_headers_are_not_records(sheet, row):
    grids = clean_grids()
    grids[sheet] += [[], row]
    assert_clean(grids)


def test_an_activity_may_be_called_total():
    project = parse_project(edited("Activities", A6="Total", C6=3, D6=4))
    assert project.activities[-1].id == "Total"


def test_a_skipped_row_amid_the_activities_gets_a_warning():
    grids = {"Activities": [["ID", "Duration", "Predecessors"], ["Sum", 3], ["B", 4]]}
    assert_one(warnings_of(grids), "Activities!A2", "total")


def test_a_note_is_skipped_with_a_warning():
    grids = edited("Activities", A7="Durations are from the tender")
    assert parse_project(grids) == CLEAN_PROJECT
    assert_one(warnings_of(grids), "Activities!A7", "note")


def test_nothing_is_filled_down_past_a_note():
    grids = edited("Risk States", A4=None)
    grids["Risk States"].insert(3, ["Pouring and wiring"])
    assert_one(errors_of(grids), "Risk States!A5", "empty")


def test_activity_and_risk_may_be_written_once_for_a_block():
    assert_clean(edited("Risk States", A3=None, B3=None, A5='"', B5='"'))
    assert_clean(edited("Risk States", B3=None, A5=None))
    assert_one(errors_of(edited("Risk States", B4=None, B5="Wind")), "Risk States!B4", "empty")


def test_a_merged_cell_counts_on_each_of_its_rows_but_a_fixed_cost_is_refused():
    grids = edited("Risk States", H5=None)
    grids["Risk States"] = MergedGrid(grids["Risk States"], [(7, 3, 4)])
    assert_clean(grids)
    grids["Activities"] = MergedGrid(grids["Activities"], [(4, 2, 3)])
    assert_one(errors_of(grids), "Activities!E3", "merged")


def test_settings_and_holidays_can_do_without_headers():
    grids = clean_grids()
    del grids["Settings"][0], grids["Holidays"][0]
    assert_clean(grids)


def test_a_missing_column_is_one_error():
    assert_one(errors_of(edited("Risk States", E1="Odds")), "Risk States!A1", "the Probability")
    assert_one(errors_of(edited("Activities", C1="Length")), "Activities!C1", "Duration")
    assert_one(errors_of(edited("Activities", A1="Key")), "Activities!B1", "ID")
    assert_one(errors_of(edited("Resources", A1="Who")), "Resources!B1", "Resource")
