"""Ranges by rule, percentages on Activities, and selections by any column."""

import random

import pytest

from riskxl.spreadsheet.cells.grid import MergedGrid, Percentage
from riskxl.workbook.read import parse_project
from tests.support.grids import assert_one, edited, errors_of, warnings_of

HEADER = ["Activity", "Optimistic", "Most likely", "Pessimistic", "Distribution"]


def book(*rules, format_=3, **sheets):
    return {
        "Settings": [["Setting", "Value"], ["Format", format_]],
        "Activities": [
            ["ID", "Duration", "Predecessors", "WBS", "Trade", "Optimistic", "Pessimistic"],
            ["A", 10, None, "1.1", "Civil"],
            ["B", 20, "A", "1.2", "Steel > Heavy"],
            ["C", 40, "B", "2", "steel"],
        ],
        "Uncertainty": [[*HEADER, "Correlation group"], *map(list, rules)],
    } | {name.replace("_", " "): rows for name, rows in sheets.items()}


def points(grids):
    return {id_: work.estimate[:3] for id_, work in parse_project(grids).work.items()}


def register(activity):
    return [["Risk", "Activity", "Probability", "Delay"], ["Rust", activity, 0.5, 4]]


@pytest.mark.parametrize(
    ("cells", "shares"),
    [
        (("-10%", None, "+25%"), (0.9, 1, 1.25)),
        (("−10 %", "0%", "12,5%"), (0.9, 1, 1.125)),
        ((Percentage(-0.1), Percentage(0.05), Percentage(1.5)), (0.9, 1.05, 2.5)),
        (("90%", "110%", "125%"), (0.9, 1.1, 1.25)),
        (("30%", None, None), (0.3, 1, 1)),
        ((0, "-", "50%"), (1, 1, 1.5)),
        ((None, None, "+25%"), (1, 1, 1.25)),
        ((None, None, "+40%"), (1, 1, 1.4)),
    ],
)
def test_figures_are_shares_or_changes_on_both_sheets(cells, shares):
    own = edited("Activities", book(), H1="Most likely", F2=cells[0], H2=cells[1], G2=cells[2])
    for grids in (own, book(("A", *cells))):
        assert points(grids)["A"] == pytest.approx([10 * share for share in shares])


def test_a_header_may_say_that_numbers_are_percentages():
    rules = [["Applies to", "Min (%)", "Max (%)"], ["All", -10, 25]]
    assert points(book(Uncertainty=rules))["C"] == (36, 40, 50)


@pytest.mark.parametrize(
    ("cells", "place", "words"),
    [
        (("A", "10%", None, "25%"), "B2", "wrong side of 100%"),
        (("A", "90%", None, "25%"), "D2", "wrong side of 100%"),
        (("A", "90%", None, "+125%"), "D2", "that is a change"),
        (("A", "-110%", None, "25%"), "B2", "-10% of the duration"),
        (("A", "-10%", None, 25), "D2", "needs a % sign"),
        (("A", None, None, None, "PERT"), "A2", "give its Optimistic"),
        (("A", "90%", None, None, "normal"), "E2", "uniform or trigen"),
        (("Z", "90%"), "A2", "no activity has"),
        ((None, "90%"), "A2", "give an activity's ID"),
    ],
)
def test_a_wrong_rule_is_refused_at_its_cell(cells, place, words):
    assert_one(errors_of(book(cells)), f"Uncertainty!{place}", words)


def test_days_and_percentages_do_not_mix_in_a_row():
    assert_one(errors_of(edited("Activities", book(), F2=8, G2="150%")), "Activities!F2", "% sign")


@pytest.mark.parametrize("seed", range(20))
def test_the_last_rule_gives_its_shares_of_what_remains_unless_there_are_own_figures(seed):
    rng = random.Random(seed)
    picks = {"Project": "ABC", "WBS 1": "AB", "WBS = 1": "AB", "Trade = STEEL": "BC", "A; C": "AC"}
    picks |= {"trade=Heavy, Civil": "AB", "Trade = Steel>Heavy": "B", "Duration = 40": "C"}
    rules = [(rng.choice([*picks]), rng.randint(0, 50), rng.randint(0, 200)) for _ in range(4)]
    left = {"A": rng.randint(1, 20), "B": 20, "C": 40}
    wanted = {id_: (time, time, time) for id_, time in left.items()}
    for text, down, up in rules:
        for id_ in picks[text]:
            wanted[id_] = tuple(left[id_] * (1 + change / 100) for change in (-down, 0, up))
    grids = book(*((text, f"-{down}%", None, f"+{up}%") for text, down, up in rules))
    edited("Activities", grids, H1="Remaining", H2=left["A"], I1="Actual start", I2=0)
    if seed % 2:
        edited("Activities", grids, G4=44)
        wanted["C"] = 40, 40, 44
    assert points(grids) == {id_: pytest.approx(each) for id_, each in wanted.items()}


def test_a_rules_shape_goes_with_its_figures_and_its_group_with_the_activities():
    grids = book(("Project", "90%", None, "120%", "trigen", "Site"))
    edited("Activities", grids, G2=12, H1="Distribution", H3="uniform")
    edited("Activities", grids, I1="Correlation group", I3="Own")
    found = [(a.distribution, a.correlation_group) for a in parse_project(grids).activities]
    assert found == [("PERT", "Site"), ("uniform", "Own"), ("trigen", "Site")]


def test_a_risk_hits_a_selection_and_is_labelled_with_it():
    grids = book(Risk_Register=register("Trade = Steel"))
    (risk,) = parse_project(grids).risks
    assert (risk.activities, risk.activity_label) == (("B", "C"), "Trade = Steel")
    grids["Activities"] = MergedGrid(
        edited("Activities", grids, E3=None)["Activities"], [(4, 1, 2)]
    )
    grids["Risk Register"] = register("Trade = Civil")
    assert parse_project(grids).risks[0].activities == ("A", "B")


def test_a_branch_is_selected_by_its_name():
    grids = book(Risk_Register=register("WBS name = Roof, east"))
    edited("Activities", grids, H1="WBS name", H2="Shed > Roof, east > Tiles", H3="Shed > Roof")
    assert parse_project(grids).risks[0].activities == ("A",)


@pytest.mark.parametrize(
    ("text", "words", "hit"),
    [
        ("Trade = Glass", 'no activity has "Glass" under Trade, which has Civil', []),
        ("Trad = Steel", 'no column "Trad", but has Trade. This row is left out', []),
        ("Trade = Civil, Glass", 'no activity has "Glass"', [("A",)]),
    ],
)
def test_a_selection_in_vain_is_told_and_stops_nothing(text, words, hit):
    assert_one(warnings_of(book((text, "90%"))), "Uncertainty!A2", words)
    grids = book(Risk_Register=register(text))
    assert_one(warnings_of(grids), "Risk Register!B2", words)
    assert [risk.activities for risk in parse_project(grids).risks] == hit


def test_open_work_without_a_range_is_named_if_most_has_one():
    assert_one(
        warnings_of(book(("A, B", "90%"))), "Activities!A4", "1 of 3 activities have none: C"
    )
    assert not warnings_of(book(("A", "90%")))
    assert not warnings_of(book(("A, B", "90%"), ("C", "100%")))


def test_a_range_that_was_meant_for_the_remaining_work_is_told():
    cells = {"H1": "Remaining", "I1": "Actual start", "J1": "Most likely", "H4": 8, "I4": 0}
    grids = edited("Activities", book(), F4=5, J4=8, G4=10, **cells)
    assert_one(warnings_of(grids), "Activities!G4", "leaves only 1 to 2")
    assert not warnings_of(edited("Activities", grids, J4=40, G4=50))


def test_trigen_may_be_named_for_every_range():
    grids = book(("A", "90%", None, "120%"))
    grids["Settings"] += [["Distribution", "Trigen"], ["Start date", "2027-03-01"]]
    grids["Weather"] = [["Calendar", "Month", "Days lost", "Days lost max"], ["All", 3, 0, 30]]
    grids["Risk Register"] = [
        ["Risk", "Activity", "Probability", "Delay min", "Delay max", "Spread"],
        ["Strike", "A", 0.5, 0, 8, "stoppage"],
    ]
    project = parse_project(grids)
    state = project.risks[0].states[0]
    figures = project.activities[0], project.calendar.weather[0].estimate, state.delay_range
    assert ({each.distribution for each in figures}, state.delay) == ({"trigen"}, 4)


@pytest.mark.parametrize("format_", [1, 2])
def test_earlier_formats_leave_the_sheet_alone_and_refuse_the_rest(format_):
    grids = book(("Project", "90%"), format_=format_)
    assert points(grids)["A"] == (10, 10, 10)
    assert any("Uncertainty. For it to count, set Format to 3" in w for w in warnings_of(grids))
    for grids in (
        edited("Activities", book(format_=format_), F2="90%"),
        book(format_=format_, Risk_States=register("Trade = Steel")),
    ):
        assert "came with Format 3" in errors_of(grids)[0]


def test_format_2_does_not_know_trigen():
    grids = book(format_=2)
    grids["Settings"].append(["Distribution", "trigen"])
    assert_one(errors_of(grids), "Settings!B3", "came with Format 3")


def test_shares_that_all_lie_below_the_plan_may_be_meant_as_changes():
    grids = book(("Project", None, Percentage(0.3), Percentage(0.6)))
    (warning,) = (each for each in parse_project(grids).warnings if each.sheet == "Uncertainty")
    assert warning.cell == "D2"
    assert "even at worst this work takes only 60% of its plan" in warning.message
