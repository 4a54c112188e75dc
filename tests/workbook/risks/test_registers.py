"""Invented risk registers, laid out and filled in as people keep them."""

# A register is as wide as it is.
# ruff: noqa: E501

import random

import pytest

from riskxl.model.errors import InputError
from riskxl.model.ranges import Range
from riskxl.model.risk import Risk, State
from riskxl.scheduling.plans import evaluate
from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.workbook import layout
from riskxl.workbook.read import parse_project, parse_workbook
from tests.support.grids import assert_one, errors_of, warnings_of
from tests.support.registers import SCALES, SHEET, book, grid, states

UNREAD, UNKNOWN = "hold figures or levels, and are not read", "words are not known"

BEFORE_AND_AFTER = [
    """
    Activity | Risk | Probability | Delay | Loss | Measure | Cost | Residual probability | Residual loss
    B        | Rock | 50%         | 10    | 900  | Survey  | 200  | 20%                  | 300
    """,
    """
    Depot risk register, after the March workshop

    Project: | Depot | Updated: | 46000
    Task | Risk title | Inherent likelihood (%) | Schedule impact (weeks) | Cost impact ($k) | Score | Mitigation plan | Cost of mitigation | Likelihood after mitigation | Post-mitigation cost impact ($k)
    B    | Rock       | 50                      | 2                       | 0.9              | 12    | Survey          | 200                | 20                          | 0.3
    """,
    """
    Identification |      | Pre-mitigation assessment | |   | Response |   | Residual risk rating |
    Activity       | Name | Probability | Delay (days) | Cost | Action | Cost | Probability | Cost
    B              | Rock | 0.5         | 10           | 900  | Survey | 200  | 0.2         | 300
    """,
    """
    Activity | Description | Current |         |      | Mitigation | Mitigation cost | Target |
             |             | Chance  | Impact  |      |            |                 | Chance | Impact
             |             |         | Time    | Cost |            |                 |        | Cost
    B        | Rock        | 50%     | 10 days | 900  | Survey     | 200             | 20%    | 300
    """,
    """
    Activity | Risk | Likelihood of the risk occurring | | Risk duration | Cost ($) | Action | Action cost | Residual probability | Residual loss
             |      | Low | High
    B        | Rock | 40% | 60% | 10 | 900 | Survey | 200 | 20% | 300
    """,
    """
    activity_id | risk_name | PreProb | PreDelay | PreCostImpact | response | ResponseCost | PostProb | PostCostImpact
    B           | Rock      | 0.5     | 10       | 900           | Survey   | 200          | 0.2      | 300
    """,
    """
    Activity | Risk | Probability score | Probability | Consequence | Delay | Cost | Mitigation | Mitigation cost | Residual probability | Residual cost
    Its ID | What may happen | Rate it | Enter the chance that it occurs | Describe it
    B | Rock | 3 | 50% | The piles cannot be driven at all | 10 | 900 | Survey | 200 | 20% | 300
    """,
    """
    Risk  |          | Pre-mitigation |          |      | Mitigation |        |            | Post-mitigation |
    Title | Activity | Probability    | Schedule | Cost | Response   | Title  | Total cost | Probability     | Cost
    Rock  | B        | High (50%)     | 10d      | 900  | Reduce     | Survey | 200        | Low - 10-30%    | 300
    """,
    """
    Task name | Risk | Chance | Delay | Loss | Mitigation | Mit. cost | Chance2 | Loss3
    B         | Rock | 0.5    | 10    | 900  | Survey     | 200       | 0.2     | 300
    """,
    """
    Activity | Risk | Inherent chance | Inherent loss | Residual chance | Residual delay | Residual loss | Further action | Action cost | Target chance | Target loss
    B        | Rock | 0.9             | 5000          | 0.5             | 10             | 900           | Survey         | 200         | 0.2           | 300
    """,
    """
    Activity | Risk | Pre-mit prob | Time overrun | Impact ($) | P * Impact ($) | Mitigation | Plan cost | New probability | Residual impact
    B        | Rock | 0.5          | 10           | 900        | 450            | Survey     | 200       | 0.2             | 300
    """,
]


@pytest.mark.parametrize("register", BEFORE_AND_AFTER, ids=range(len(BEFORE_AND_AFTER)))
def test_every_layout_gives_the_same_risk(register):
    after = State(0.2, cost=200, delay=10, loss=300, measure="Survey")
    risk = Risk("B", "Rock", [State(0.5, delay=10, loss=900), after])
    assert parse_project(book(register)).risks == (risk,)


@pytest.mark.parametrize(
    "headers",
    [
        "Delay min | Delay | Delay max",
        "Min delay (days) | Most likely delay (days) | Max delay (days)",
        "Schedule impact - Low | Schedule impact - ML | Schedule impact - High",
        "Delay (best case) | Delay (likely) | Delay (worst case)",
        "Optimistic (days) | Most likely (days) | Pessimistic (days)",
        "Best case delay | Expected delay | Worst case delay",
        "Delay lower bound | Delay | Delay upper bound",
        "Days low | Days mid | Days high",
        "Time impact | |\n | | | Min | Likely | Max",
    ],
)
def test_a_range_is_read_under_its_usual_headers(headers):
    register = f"Activity | Risk | Probability | {headers}\nB | Rock | 0.5 | 1 | 4 | 13"
    assert states(register) == [[State(0.5, delay=4, delay_range=Range(1, 13))]]


@pytest.mark.parametrize(
    ("cells", "likely", "range_"),
    [
        ("2 | | 8 |", 5, Range(2, 8, "uniform")),
        (" | 2-8 | |", 5, Range(2, 8, "uniform")),
        (" | 1 to 2 weeks | |", 7.5, Range(5, 10, "uniform")),
        (" | 4 | 8 |", 4, Range(4, 8, "triangle")),
        ("2 | 4 | 8 | BetaPERT", 4, Range(2, 8)),
        ("-2 | -4 | -8 |", -4, Range(-8, -2, "triangle")),
        ("4 | 4 | 4 |", 4, None),
        (" | 14 calendar days | | Normal", 10, None),
    ],
)
def test_the_shape_of_a_range(cells, likely, range_):
    header = "Activity | Risk | Probability | Delay min | Delay | Delay max | Distribution"
    grids = book(f"{header}\nB | Rock | 0.5 | {cells}", Distribution="triangle", Format=2)
    assert parse_project(grids).risks[0].states == (State(0.5, delay=likely, delay_range=range_),)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Probability | Impact", "4 | 3"),
        ("Likelihood (1-5) | Consequence (1-5)", "4 | 3"),
        ("Likelihood (1 = low, 5 = high) | Severity", "4 - Likely | 3 - Medium"),
        ("L | I", "H | M"),
        ("L | C", "4 | 3"),
        ("Inh. likelihood | Inh. impact | Res. impact", "4 | 3 | 3"),
        ("Probability rating | Impact level", "High (4) | 3. Moderate"),
        ("Probability | Schedule impact | Cost impact", "4 | 3 | 3"),
        ("Probability | Delay | Loss", "high | Medium | MED"),
        ("Probability | Impact | Severity", "60% | The piles cannot be driven | 3"),
        ("Probability | Impact", "400% | 300%"),
    ],
)
def test_scores_and_words_are_looked_up_on_scales(headers, cells):
    expected = State(0.6, delay=15, delay_range=Range(10, 20, "uniform"), loss=8000)
    assert states(f"Activity | Risk | {headers}\nB | Rock | {cells}", SCALES) == [[expected]]


def test_scales_may_have_words_and_bands_beside_each_score():
    scales = """
        Score | Likelihood | Probability range | Impact   | Schedule impact | Cost impact
        2     | Moderate   | 10-30%            | Minor    | < 1 week        | 0
        3     | Likely     | > 70%             | Moderate | 2 - 4 weeks     | $10k - $50k
    """
    time, money = Range(10, 20, "uniform"), Range(10_000, 50_000, "uniform")
    expected = State(0.2, delay=15, delay_range=time, loss=30_000, loss_range=money)
    register = "Activity | Risk | Likelihood | Impact\nB | Rock | Moderate | Moderate"
    assert states(register, scales) == [[expected]]


def test_days_under_impact_on_scales_are_refused():
    grids = book(
        "Activity | Risk | Probability | Impact\nB | Rock | 0.5 | H",
        "Level | Impact\nH | 20",
        Format=2,
    )
    assert_one(errors_of(grids), "Scales!B2", "under Delay")


def test_two_rows_with_one_name_are_two_risks_where_no_column_marks_a_measure():
    register = "Activity | Risk | Probability | Delay\nB | Rain | 0.5 | 4\nB | Rain | 0.1 | 9"
    assert states(register) == [[State(0.5, delay=4)], [State(0.1, delay=9)]]
    assert [len(risk) for risk in states(register.replace("B | Rain | 0.1", "| | 0.1"))] == [1, 1]
    grids = book(register, Format=1)
    grids["Risk States"] = grids.pop(SHEET)
    of_format_1 = parse_project(grids)
    assert [len(risk.states) for risk in of_format_1.risks] == [2]


def test_a_residual_score_of_1_is_a_level_and_not_a_certainty():
    header = "Activity | Risk | Likelihood | Impact | Cost | Residual likelihood | Residual impact"
    assert states(f"{header}\nB | Rock | 2 | 4 | 50 | 1 | 1", SCALES) == [
        [State(0.2, delay=30, loss=20000), State(0.05, cost=50, delay=1)]
    ]


def test_scores_and_chances_may_stand_side_by_side():
    header = "Activity | Risk | Likelihood | Delay | Cost | Residual probability"
    found = states(f"{header}\nB | Rock | 4 | 9 | 5 | 0.15\nC | Rain | 1 | 9 | 5 | 1", SCALES)
    assert [[state.probability for state in risk] for risk in found] == [[0.6, 0.15], [0.05, 1]]


def test_a_cell_between_two_scores_does_not_make_figures_of_the_others():
    rows = "A | Ice | 4 | 2\nB | Rock | 1 | 3.5\nC | Rain | 2 | 4"
    grids = book(f"Activity | Risk | Probability | Impact\n{rows}", SCALES, Format=2)
    assert_one(errors_of(grids), "Risk Log!D3", "no level")


def test_a_figure_goes_before_what_the_impact_score_brings():
    header = "Activity | Risk | Probability | Impact | Delay (days)"
    assert states(f"{header}\nB | Rock | 4 | 4 | 3\nC | Rain | 4 | 4 |", SCALES) == [
        [State(0.6, delay=3, loss=20000)],
        [State(0.6, delay=30, loss=20000)],
    ]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Probability | Delay", "4 | 10"),
        ("Probability | Delay", "Likely | 10"),
        ("Probability | Impact", "50% | 4"),
        ("Probability | Impact", "50% | Major"),
        ("Probability | Impact", "50% | 20"),
        ("Probability | Consequence", "0.5 | 0.4"),
    ],
)
def test_a_score_without_its_scale_is_refused_and_never_called_a_percentage(headers, cells):
    (error,) = errors_of(book(f"Activity | Risk | {headers}\nB | Rock | {cells}", Format=2))
    assert "Scales" in error
    assert "4%" not in error


def test_a_risk_whose_level_is_still_blank_is_left_out():
    grids = book(
        "Activity | Risk | Probability | Delay\nB | Rock | H | 4\nC | Rain | 50% | 2",
        "Level | Probability\nH |",
    )
    project = parse_project(grids)
    assert ([risk.name for risk in project.risks], project.risks_left_out) == (["Rain"], 1)
    assert_one(warnings_of(grids), "Risk Log!C2", "still blank on Scales")


def test_where_a_risk_hits():
    register = """
        ID | Risk   | Activity | WBS | Probability | Delay | Spread | Owner | Category
        R1 | Rain   | WBS 1    |     | 0.5         | 4     | split  | Site  | Weather
        R2 | Rock   |          | 10  | 0.5         | 4
        R3 | Strike | project  |     | 0.5         | 4
        R4 | Frost  | A        |     | 0.5         | 4
        R4 |        | C
        R5 | Theft  |          |     | 0.5         | 4
        R6
    """
    same = [State(0.5, delay=4)]
    assert parse_project(book(register)).risks == (
        Risk(
            ["A", "B"],
            "Rain",
            same,
            id="R1",
            wbs="1",
            spread="split",
            owner="Site",
            category="Weather",
        ),
        Risk(["C"], "Rock", same, id="R2", wbs="10"),
        Risk([], "Strike", same, id="R3", project_wide=True),
        Risk(["A", "C"], "Frost", same, id="R4"),
        Risk([], "Theft", same, id="R5", project_wide=True),
    )
    assert_one(warnings_of(book(register)), "Risk Log!C7", "whole project")


def test_more_rows_of_a_risk_are_other_measures():
    register = """
        ID | Activity | Risk | Probability | Delay | Measure | Cost | Residual probability | Residual delay
        R1 | B        | Rock | 0.5         | 10    | Survey  | 200  | 0.2
           |          |      |             |       | Piles   | 900  |                      | 2
           |          |      |             |       | Keep an eye on it
    """
    assert states(register) == [
        [
            State(0.5, delay=10),
            State(0.2, cost=200, delay=10, measure="Survey"),
            State(0.5, cost=900, delay=2, measure="Piles"),
        ]
    ]


def test_numbers_that_only_count_the_rows_do_not_part_a_risk():
    register = """
        No. | Activity | Risk | Probability | Delay | Cost
        1   | B        | Rock | 0.5         | 10    | 0
        2   | B        | Rock | 0.1         | 10    | 200
    """
    assert states(register) == [[State(0.5, delay=10), State(0.1, cost=200, delay=10)]]


def test_a_shared_measure_has_its_price_on_any_row_even_a_closed_one():
    register = """
        Activity | Risk | Status | Probability | Delay | Measure | Measure ID | Cost | Residual delay
        A        | Rain | Closed | 0.5         | 10    | Roof    | M1         | 800  | 0
        B        | Snow | Open   | 0.5         | 10    |         | m1         |      | 1
    """
    assert states(register)[0][1] == State(0.5, cost=800, delay=1, measure="Roof", measure_id="M1")


def test_opportunities_save_whatever_their_sign():
    register = """
        Activity | Risk | Type        | Probability | Delay | Delay max | Loss
        B        | Arch | Opportunity (time) | 0.5         | 4     | 6         | -100
        C        | Rock | Technical   | 0.5         | 4
    """
    saving = State(0.5, delay=-4, delay_range=Range(-6, -4), loss=-100)
    assert states(register) == [[saving], [State(0.5, delay=4)]]


def test_type_is_the_column_that_tells_threats_from_opportunities():
    register = "Activity | Risk | Type | R/O | Probability | Delay\nB | Arch | Design | O | 0.5 | 4"
    assert states(register) == [[State(0.5, delay=-4)]]


def test_a_negative_score_is_a_saving():
    register = "Activity | Risk | Probability | Impact\nB | Arch | 4 | -2\nC | Rock | 4 | 1"
    assert states(register, SCALES) == [[State(0.6, delay=-5, loss=-1000)], [State(0.6, delay=1)]]


def test_a_residual_of_none_is_0_after_a_priced_measure():
    header = "Activity | Risk | Probability | Delay | Mitigation cost | Residual delay"
    assert states(
        f"{header}\nB | Rock | 0.5 | 4 | 70 | None\nC | Rain | 0.5 | 4 | None | None"
    ) == [
        [State(0.5, delay=4), State(0.5, cost=70)],
        [State(0.5, delay=4)],
    ]


@pytest.mark.parametrize("note", ["All amounts in $k", "Durations in weeks"])
def test_a_unit_above_the_header_is_pointed_out(note):
    grids = book(f"{note}\nActivity | Risk | Probability | Delay | Loss\nB | Rock | 0.5 | 4 | 9")
    assert_one(warnings_of(grids), "Risk Log!A1", "in each header")


def test_an_activity_may_be_given_with_its_name():
    grids = book("Activity | Risk | Probability | Delay\nB - Pour slab | Rock | 0.5 | 4")
    grids["Activities"] = grid("ID | Name | Duration\nB | Pour slab | 5")
    assert parse_project(grids).risks[0].activities == ("B",)


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("Residual delay", "B | Rock | 0.5 | 9 | TBC | 1\n | | | | 70 | 2"),
        ("State", "B | Rock | 0.5 | 9 | 0 | 1\n | | 0.5 | 1 | tbd | 2\n | | 0.5 | 2 | 70 | 3"),
        ("Residual delay | Measure ID", "B | Rock | 0.5 | 9 | ? | 1 | M\n | | | | 70 | 2"),
    ],
)
def test_a_measure_whose_price_is_not_known_is_left_out_in_format_2(headers, rows):
    register = f"Activity | Risk | Probability | Delay | Cost | {headers}\n{rows}"
    (risk,) = parse_workbook(book(register, Format=2)).project.risks
    assert risk.states == (State(0.5, delay=9), State(0.5, cost=70, delay=2))
    assert_one(
        warnings_of(book(register, Format=2)), f"Risk Log!E{2 + (headers == 'State')}", "left out"
    )


def test_a_residual_level_beside_a_figure_is_no_change_or_is_told():
    header = "Activity | Risk | Probability | Impact | Delay (days) | Cost | Residual probability | Residual impact"
    same, lower = (f"{header}\nB | Rock | 4 | 4 | 3 | 50 | 2 | {level}" for level in (4, 2))
    assert states(same, SCALES)[0][1] == State(0.2, cost=50, delay=3, loss=20000)
    assert_one(warnings_of(book(lower, SCALES)), "Risk Log!E2", "Give a Residual delay")


def test_the_check_says_how_the_register_was_understood():
    register = """
        Ref | Risk   | Activity | State            | Likelihood | Delay | Mitigation cost | Residual delay | Score
        1   | Rock   | B        | Open             | High       | 10    | 200             | 2              | 12
        2   | Rain   | gone     | Closed           | ?          | ?
        3   | Strike | C        | Open             | TBD        | ?
    """
    assert parse_workbook(book(register, SCALES)).register_lines == [
        'The sheet "Risk Log" gives 1 risk and 1 measure. Left out: 1 closed, 1 without figures.',
        'Columns read: "Ref" as Risk ID, Risk, Activity, "State" as Status, "Likelihood" as '
        'Probability (level), Delay (days), "Mitigation cost" as Cost, Residual delay (days).',
        'Not read: "Score".',
    ]


def test_the_description_says_what_a_level_of_impact_stands_for():
    register = "Risk | Activity | Likelihood | Consequence\nRock | B | High | High"
    assert (
        parse_workbook(book(register, SCALES))
        .register_lines[1]
        .endswith(
            '"Consequence" as Impact (level). A level under Impact brings its Delay and Loss from '
            "Scales too."
        )
    )


@pytest.mark.parametrize(
    ("headers", "cells", "cell", "words"),
    [
        ("Schedule impact", "8", "D1", "a Delay in days"),
        ("Impact", "1.2", "D1", "factor"),
        ("Impact | Risk score", "0.4 | 0.2", "E1", UNREAD),
        ("Delay | Cost", "8 | 5000", "E1", "money lost"),
        ("Delay | Impact", "8 | High", "E1", UNREAD),
        ("Delay | Parallel", "8 | yes", "E1", UNREAD),
        ("Delay | Delay P90", "8 | 20", "E1", UNREAD),
        ("Delay | Residual risk", "8 | Low", "E1", UNREAD),
        ("Delay | Cost exposure", "8 | 5000", "E1", "not be weighted"),
        ("Delay | Initial risk", "8 | 5000 CHF", "E1", UNREAD),
        ("Delay | Loss", "8 | TBD", "E2", "counts as blank"),
        ("Delay | Loss", "TBD | ?", "B2", "left out"),
        ("Delay | Status", "8 | Open, to be closed in May", "E1", UNKNOWN),
        ("Delay | Status", "8 | Partly resolved", "E1", UNKNOWN),
        ("Loss | Overrun (wks)", "8 | 2", "E1", UNREAD),
        ("Cost impact", "3", "D1", "read as money"),
        ("Delay | Status", "8 | Mitigated", "E1", UNKNOWN),
        ("Delay | Mitigation cost", "8 | 500", "E2", "changes nothing"),
        ("Delay | Residual delay", "8 | 2", "A1", "weighed, not bought"),
        ("Delay | Delay unit", "8 | weeks", "E1", UNREAD),
        (
            "Delay (days) | Impact type",
            "8 | Relative",
            "E1",
            UNREAD,
        ),
        ("Delay | Opportunity?", "8 | Yes", "E1", UNREAD),
        ("Delay", "8\n | | | | Opportunities", "E3", "column named Type"),
        ("Delay", "8\nB | Rock | 10% | 2", "B3", "both count"),
        ("Impact", "2", "D1", "look like scores"),
        ("Impact min | Impact | Impact max", "90% | 105% | 130%", "E2", "no change"),
        ("Delay | Activity 2", "8 | C", "E1", "not read"),
        ("Delay | Action duration", "8 | 5", "E1", UNREAD),
        ("Delay | Response | Cost | Residual delay", "8 | Accept | 0 | 0", "B2", "for free"),
        ("Loss | Type", "-800 | Threat", "E2", "minus sign"),
        ("Delay | Cost | Mitigation", "8 | 5000 | Survey", "E1", "money lost"),
        (
            "Delay | Cost | Mitigation | Residual delay",
            "8 | 50 | Survey | 2",
            "E1",
            "measure's price",
        ),
        (
            "Delay | Action cost | Residual delay | Review",
            "8 | 50 | 2 | Done",
            "G1",
            UNREAD,
        ),
        ("Delay | Delay max", "8 | soon", "E2", "not used"),
    ],
)
def test_a_doubtful_reading_is_told(headers, cells, cell, words):
    grids = book(f"Activity | Risk | Probability | {headers}\nB | Rock | 50% | {cells}")
    assert_one(warnings_of(grids), f"Risk Log!{cell}", words)


@pytest.mark.parametrize(
    ("headers", "rows", "cell", "words"),
    [
        ("Delay | Delay min", "B | Rock | 0.5 | 4 | 6", "E2", "between its min and its max"),
        ("Delay min | Delay max", "B | Rock | 0.5 | 4 |", "D2", "give Delay max too"),
        ("Delay", "B | Rock | 0.5 | >20", "D2", "upper end"),
        ("Delay", "WBS 1.3 | Rock | 0.5 | 4", "A2", "no activity has the WBS 1.3"),
        ("Delay", "7 | Rock | 0.5 | 4", "A2", "For a summary row, write WBS and its code"),
        ("Delay", "B7 | Rock | 0.5 | 4", "A2", "Copy each ID from Activities"),
        ("Delay", "1 | Rock | 0.5 | 4", "A2", "under that code, write WBS 1."),
        ("Delay", "Project | Luck | 0.5 | -61", "D2", "the project's duration negative"),
        ("Delay | Delay min", "A | Luck | 0.5 | -4 | -11", "D2", "duration of A negative"),
        ("Delay | Spread", "B | Rock | 0.5 | 4 | some", "E2", "each, split or stoppage"),
        ("Delay | Probability", "B | Rock | 0.5 | 4 | 0.1", "E1", "on the Columns sheet"),
        ("Delay | ID", "B | Rock | 0.5 | 4 | R1\nB | Rain | 0.5 | 4 | R1", "E3", "another name"),
        ("Delay | ID", "B | Rock | 0.5 | 4 | R1\nC | Rock | 0.5 | 9 | R1", "E3", "other figures"),
        (
            "Residual probability | Measure ID | Cost",
            "B | Rock | 0.5 | 0.1 | M | 5\nC | Rain | 0.5 | 0.1 | M | 6",
            "E3",
            "one Cost",
        ),
    ],
)
def test_a_wrong_cell_is_refused(headers, rows, cell, words):
    grids = book(f"Activity | Risk | Probability | {headers}\n{rows}", Format=2)
    assert_one(errors_of(grids), f"Risk Log!{cell}", words)


def test_a_pasted_register_takes_the_place_of_an_empty_risk_states_sheet():
    grids = book("Activity | Risk | Probability | Delay\nB | Rock | 0.5 | 4", Format=2)
    grids["Risk States"] = grid("Activity | Risk | Probability")
    project = parse_project(grids)
    assert (len(project.risks), project.warnings) == (1, ())


@pytest.mark.parametrize(
    "scales",
    [
        """
        Rating | Probability          | Schedule impact (to handover) | Cost impact
        1      | <= 10% chance        | < 1 week delay                | < $5,000 (1% of budget)
        2      | > 10% to 30%         | 1 to < 2 weeks, within float  | $5,000 to < $15,000
        """,
        """
        Level | Probability | | Level | Delay (wks) | Loss
        2     | 10-30%      | | 1     | 0-1         | 0-5000
        1     | <10%        | | 2     | 1-2         | 5-15k
        """,
        """
        Score | Description | Probability range
        1     | Rare        | <10%
        2     | Unlikely    | 10-30%

        Score | Cost impact ($k) | Schedule impact
        1     | 0-5              | 0-5 days
        2     | 5-15             | 5-10 days
        """,
    ],
    ids=["remarks", "beside", "under"],
)
def test_scales_are_read_as_they_are_published(scales):
    grids = book("Activity | Risk | Likelihood | Impact\nB | Rock | 1 | 2", scales, Format=2)
    project = parse_project(grids)
    (state,) = project.risks[0].states
    assert (state.probability, state.mean_delay, state.mean_loss) == (0.05, 7.5, 10_000)
    assert not project.warnings


def test_a_safety_impact_is_named_but_never_counts_as_time():
    register = "Activity | Risk | Probability | Delay | Safety impact\nB | Rock | H | 4 | 3"
    scales = "Level | Probability | Quality impact\nH | 0.5 | Rework"
    assert states(register, scales) == [[State(0.5, delay=4)]]
    assert_one(warnings_of(book(register, scales)), "Risk Log!E1", '"Safety impact"')


def test_an_open_top_level_counts_as_its_lower_end():
    register = "Activity | Risk | Probability | Impact\nB | Rock | 0.5 | H"
    scales = "Level | Delay\nH | > 8 weeks"
    assert states(register, scales) == [[State(0.5, delay=40)]]
    assert_one(warnings_of(book(register, scales)), "Scales!B2", "upper end")


def test_headers_that_come_again_after_the_measure_are_what_it_leaves():
    header = "Activity | Risk | Likelihood | Delay | Mitigation cost | Likelihood | Delay"
    register = f"{header}\nB | Rock | 0.5 | 10 | 200 | 0.2 | 4"
    assert states(register) == [[State(0.5, delay=10), State(0.2, cost=200, delay=4)]]
    assert "read as Residual probability" in warnings_of(book(register))[0]


@pytest.mark.parametrize(
    ("headers", "rows"),
    [
        ("Delay", "B | Rock | 0.25 | 8\n | Total exposure | | 8 days"),
        ("Delay", "B | Rock | 0.25 | 8\nC | Rain | unknown | 3"),
        ("Delay | Status", "B | Rock | 0.25 | 8\nC | Rain | 0.5 | 3 | Closed, not relevant"),
        ("Schedule impact? | Time lost (days)", "B | Rock | 0.25 | Yes | 8"),
        ("Schedule impact (days) | Schedule exposure (days)", "B | Rock | 0.25 | 8 | 2.5"),
        ("Delay | Date closed", "B | Rock | 0.25 | 8\nC | Rain | 0.5 | 3 | 2027-02-01"),
        ("Delay | Closed?", "B | Rock | 0.25 | 8 | No\nC | Rain | 0.5 | 3 | Yes"),
        ("Delay | Time", "B | Rock | 0.25 | 8 | 1430"),
    ],
)
def test_other_rows_and_columns_leave_a_risk_as_it_is(headers, rows):
    grids = book(f"Activity | Risk | Probability | {headers}\n{rows}", Format=2)
    assert parse_project(grids).risks == (Risk("B", "Rock", [State(0.25, delay=8)]),)


def test_the_dash_of_an_exponent_makes_no_band():
    grids = book("Activity | Risk | Probability | Delay", Format=2)
    grids[SHEET].append(["B", "Rock", "2.5E-01", "1e-1"])
    assert parse_project(grids).risks[0].states == (State(0.25, delay=0.1),)


def test_residual_levels_that_are_still_blank_are_not_called_unchanged():
    header = "Activity | Risk | Probability | Delay | Residual probability"
    grids = book(f"{header}\nB | Rock | H | 4 | H\nC | Rain | 0.5 | 2", "Level | Probability\nH |")
    assert_one(warnings_of(grids), "Risk Log!C2", "still blank")


@pytest.mark.parametrize(
    ("name", "register"),
    [
        ("Sheet2", "Title | Likelihood | Impact\nRock | 4 | 3"),
        ("Sheet2", "No | Risk description | Severity | Owner\n1 | Rock | High | Site"),
        ("Kockázatok", "Szám | Kockázat | Esély\n1 | Szikla | 4"),
        ("Top risks", "Was | Wie oft | Wie schlimm\nFels | 4 | 3"),
    ],
)
def test_a_register_that_is_not_read_is_named(name, register):
    grids = book(register)
    grids[name] = grids.pop(SHEET)
    assert_one(warnings_of(grids), name, "not read")


def test_a_sheet_of_measures_beside_the_register_is_named():
    grids = book("Risk ID | Activity | Risk | Probability | Delay\nR1 | B | Rock | 0.5 | 4")
    grids["Plans"] = grid("Risk ID | Mitigation action | Residual likelihood\nR1 | Survey | 0.1")
    assert_one(warnings_of(grids), "Plans", "put each on its risk's row")


PLAIN = "Risk ID | Activity | Risk | Probability | Delay"


def test_a_rating_between_two_levels_is_refused():
    errors = errors_of(book(f"{PLAIN}\nR1 | B | Rock | High - Medium | 4 d", SCALES, Format=2))
    assert_one(errors, f"{SHEET}!D2", "no level")
    for cell in "High - likely to happen", "4 - High", "High (H)":
        assert states(f"{PLAIN}\nR1 | B | Rock | {cell} | 4 d", SCALES)[0][0].probability == 0.6


def test_a_plus_is_an_opportunity():
    found = states(f"{PLAIN} | Type\nR1 | B | Sun | 0.5 | 4 | +\nR2 | B | Rain | 0.5 | 4 | -")
    assert [risk[0].delay for risk in found] == [-4, 4]


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        ("R1 | B | Rock | 1 | 4\nR2 | A | Rain | 1 | 2", "each risk is certain"),
        ("Example | B | Rock | 0.5 | 4", "only the form's example"),
        ("R1 | B | e.g. late steel | 0.5 | 4", "only the form's example"),
        ("R1 | B | Sample fails its test | 100% | 4\nR2 | A | Rain | 100% | 2", None),
    ],
)
def test_rows_that_may_not_be_meant_as_they_stand_get_a_warning(rows, warning):
    found = warnings_of(book(f"{PLAIN}\n{rows}"))
    assert [warning in each for each in found] == ([True] if warning else [])


@pytest.mark.parametrize(("measure", "warnings"), [("Survey", 1), ("Measure 1", 0)])
def test_one_name_and_price_twice_may_be_one_purchase_unless_it_only_counts(measure, warnings):
    rows = (f"R{n} | B | Risk {n} | 0.5 | 4 | {measure} | 70 | 1" for n in (1, 2))
    found = warnings_of(book("\n".join([f"{PLAIN} | Measure | Cost | Residual delay", *rows])))
    assert ["one purchase" in each for each in found] == [True] * warnings


HEADERS = [
    *(c.name for c in (*layout.RISK_STATES.columns, *layout.RISK_STATES.unlisted)),
    *("Schedule impact", "Consequence", "Min cost", "Residual risk", "ID", "Max (days)", None),
]
CELLS = [None, None, 0, 1, 2, 4, 0.5, -3, 70, 1e9, Percentage(0.3), "", "-", '"', "#N/A", True]
CELLS += ["A", "B", "Project", "WBS 1", "High", "3 - Medium", "2-8", ">5", "Closed", "O", "TBD"]


@pytest.mark.parametrize("seed", range(10))
def test_any_register_gives_a_project_or_errors_that_name_a_cell(seed):
    rng = random.Random(seed)
    for _ in range(30):
        headers = ["Activity", "Risk", "Probability", *rng.sample(HEADERS, rng.randint(1, 6))]
        grids = book("", rng.choice([None, SCALES]), Format=rng.choice([None, 2]))
        grids[SHEET] = [headers]
        for _ in range(rng.randint(1, 3)):
            row = [rng.choice("AB"), rng.choice(["Rock", "Rain"]), rng.choice([0.5, 4])]
            row += rng.choices(CELLS, k=len(headers) - 3)
            row[rng.randrange(len(row))] = rng.choice(CELLS)
            grids[SHEET].append(row)
        try:
            project = parse_project(grids)
        except InputError as error:
            assert all(problem.sheet and problem.cell for problem in error.problems), grids
        else:
            assert abs(evaluate(project, [0] * len(project.risks)).cost) < 1e30
