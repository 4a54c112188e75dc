"""Decisions, rules between measures, missing prices and damages, as planners type them."""

from dataclasses import replace
from datetime import date

import pytest

from riskxl.model.risk import State
from riskxl.scheduling.plans import as_planned, do_nothing, evaluate
from riskxl.workbook.read import parse_project, read_project
from tests.support.commands import write_book
from tests.support.decisions import decision_project
from tests.support.grids import assert_one, clean_grids, edited, errors_of, warnings_of
from tests.support.registers import book, grid

HEADER = "Risk ID | Risk | Activity | Probability | Delay | Measure | Cost | Residual probability"


def register(columns, first, second="", **settings):
    """Two risks with a measure each, and these further cells."""
    text = f"""
        {HEADER} | {columns}
        R1 | Rock | A | 0.6 | 20 | Survey | 400 | 0.1 | {first}
        R2 | Rain | B | 0.5 | 10 | Tent   | 300 | 0.2 | {second}
    """
    return book(text, **{"Format": 3} | settings)


def measures(grids):
    return [risk.states[-1] for risk in parse_project(grids).risks]


@pytest.mark.parametrize(
    ("header", "word", "decision"),
    [
        ("Decision", "Bought", "bought"),
        ("Decision", "ruled out", "refused"),
        ("Mitigation status", "Implemented", "bought"),
        ("Action status", "In place", "bought"),
        ("Response status", "REJECTED", "refused"),
        ("Mitigation status", "Not implemented", ""),
        ("Mitigation status", "Proposed", ""),
    ],
)
def test_a_decision_is_read_by_its_word_and_closes_no_risk(header, word, decision):
    assert [state.decision for state in measures(register(header, word))] == [decision, ""]
    assert not warnings_of(register(header, word))


@pytest.mark.parametrize("word", ["In progress", "Partly implemented", "yes", "1", "Approved?"])
def test_an_unclear_decision_is_named_until_columns_settles_it(word):
    grids = register("Mitigation status", word)
    assert measures(grids)[0].decision == ""
    assert_one(warnings_of(grids), "Risk Log!I1", f'decide nothing: "{word}"')
    grids["Columns"] = grid(f"Header | Word | Read as\nMitigation status | {word} | bought")
    assert measures(grids)[0].decision == "bought"
    assert not warnings_of(grids)


def test_a_proposed_measure_does_not_reopen_its_closed_risk():
    grids = register("Status | Decision", "Closed | Proposed")
    grids["Risk Log"].insert(2, grid("R1 | Rock | A | | | Blast | 90 | 0.3 | | Proposed")[0])
    assert [risk.id for risk in parse_project(grids).risks] == ["R2"]


@pytest.mark.parametrize("names", ["R2, M3", "r2;m3", "R2 M3", "R2 and M3", "R2\nM3"])
def test_rules_list_risk_ids_and_measure_ids(names):
    grids = register("Measure ID | Excludes", "| ?")
    grids["Risk Log"][1][-1] = names
    grids["Risk Log"] += grid("R3 | Ice | C | 0.5 | 5 | Heat | 20 | 0.1 | M3")
    assert parse_project(grids).decisions.excludes == {0: {1, 2}, 1: {0}, 2: {0}}


@pytest.mark.parametrize(
    ("columns", "first", "second", "cell", "words"),
    [
        ("Excludes", "R9", "", "I2", '"R9" is no Measure ID'),
        ("Requires", "R1", "", "I2", "this very measure"),
        ("Requires | Excludes", "R2", "| R1", "I2", "exclude each other"),
        ("Decision | Excludes", "bought | R2", "bought", "I3", "exclude each other"),
        ("Decision | Requires", "bought | R2", "refused", "I2", '"Tent" is refused'),
        ("Paid", "later", "", "I2", '"up front" or "if it occurs"'),
    ],
)
def test_a_rule_that_no_plan_can_keep_is_refused_by_cell_or_without_a_format_skipped(
    columns, first, second, cell, words
):
    assert_one(errors_of(register(columns, first, second)), f"Risk Log!{cell}", words)
    assert_one(
        warnings_of(register(columns, first, second, Format=None)), f"Risk Log!{cell}", words
    )


def test_what_a_bought_measure_requires_must_fit_the_measure_budget():
    grids = register("Decision | Requires", "bought | R2", **{"Measure budget": 299})
    assert_one(errors_of(grids), "Risk Log!J2", "over the Measure budget")
    unstated = register("Decision | Requires", "bought | R2", Format=None, **{"Measure budget": 9})
    assert_one(warnings_of(unstated), "Risk Log!J2", "over the Measure budget")
    assert do_nothing(parse_project(unstated)) == [1, 0]
    grids["Settings"][2][1] = "0.3k"
    assert do_nothing(parse_project(grids)) == [1, 1]


STATES = """
    Risk ID | Risk | Activity | State | Measure | Probability | Delay | Cost | Measure ID | {}
    R1      | Rock | A        | 1     |         | 0.6         | 20    | 0    |            | {}
    R1      | Rock | A        | 2     | Survey  | 0.3         | 20    | 400  | M1         | {}
    R1      | Rock | A        | 3     | Blast   | 0.1         | 20    | 900  | M2         | {}
    R2      | Rain | B        | 1     |         | 0.5         | 10    | 0    |            |
    R2      | Rain | B        | 2     | Survey  | 0.2         | 10    |      | M1         | {}
"""


@pytest.mark.parametrize(
    ("cells", "cell", "words"),
    [
        (("Decision", "bought", "", "", ""), "J2", "stands for doing nothing"),
        (("Decision", "", "bought", "", "refused"), "J3", "both bought and refused"),
        (("Paid", "", "up front", "", "if it occurs"), "J6", "says otherwise"),
        (("Excludes", "", "", "", "R1"), "J6", "has several measures"),
    ],
)
def test_rows_of_states_that_contradict_each_other_are_refused(cells, cell, words):
    assert_one(errors_of(book(STATES.format(*cells), Format=3)), f"Risk Log!{cell}", words)


def test_a_shared_measure_is_bought_on_any_of_its_rows_and_is_then_in_every_plan():
    project = parse_project(book(STATES.format("Decision", "", "", "", "bought"), Format=3))
    assert do_nothing(project) == [1, 1]
    assert evaluate(project, [1, 1]).costs.measures == 400
    assert [bool(project.decisions.breach(s)) for s in ([2, 1], [0, 1], [2, 0])] == [0, 1, 1]


@pytest.mark.parametrize("cost", [None, "TBD", "n/a"])
def test_a_measure_without_a_price_is_not_free(cost):
    grids = register("Note", "")
    grids["Risk Log"][1][6] = cost
    assert measures(grids)[0] == State(0.1, delay=20, measure="Survey", priced=False)
    assert_one(warnings_of(grids), "Risk Log!G2", "is not bought")
    grids["Risk Log"][1][6] = 0
    assert measures(grids)[0] == State(0.1, delay=20, measure="Survey")


def test_format_2_is_read_as_it_was_and_names_all_that_waits_for_format_3():
    grids = register("Decision | Requires", "bought | R2", Format=2, **{"Measure budget": 1})
    grids["Risk Log"][2][6] = None
    grids["Activities"] = grid("ID | Duration | Deadline | Penalty\nA | 10 | 5 | 70\nB | 20")
    project = parse_project(grids)
    assert not any(state.has_rules for state in measures(grids))
    assert (project.settings.measure_budget, project.activities[0].penalty) == (None, 0)
    said = "\n".join(warning.message for warning in project.warnings if "Format" in warning.message)
    assert all(name in said for name in ("Decision", "Requires", "Penalty", "budget", "free"))


@pytest.mark.parametrize("how", ["closed", "finished"])
@pytest.mark.parametrize(
    ("decision", "rule", "usable", "spent"),
    [
        ("bought", "Requires", [0, 1], 400),
        ("", "Requires", [0], 0),
        ("bought", "Excludes", [0], 400),
        ("", "Excludes", [0, 1], 0),
    ],
)
def test_the_measure_of_a_risk_that_is_over_is_settled(how, decision, rule, usable, spent):
    status = "closed" if how == "closed" else "open"
    grids = register(f"Status | Decision | {rule}", f"{status} | {decision}", "open | | R1")
    if how == "finished":
        grids["Activities"] = grid("ID | Duration | Actual finish\nA | 10 | 10\nB | 20")
    project = parse_project(grids)
    assert project.decisions.usable == [usable]
    assert project.decisions.measures[0].decision == "ruled out" * (usable == [0])
    assert evaluate(project, [0]).costs.measures == spent
    assert replace(project, name="again").spent == spent
    assert any("is over" in w.message for w in project.warnings) == (
        (rule, spent) == ("Requires", 0)
    )


def test_a_fallback_that_lowers_the_probability_is_told():
    assert_one(
        warnings_of(register("Paid", "If it occurs")), "Risk Log!I2", "lowers the probability"
    )


def damages(header, penalty, deadline, **settings):
    """Ten days of work from Monday 4 January end on Friday the 15th."""
    return {
        "Activities": [["ID", "Duration", "Deadline", header], ["A", 10, deadline, penalty]],
        "Settings": [["Setting", "Value"], ["Start date", date(2027, 1, 4)], *settings.items()],
    }


@pytest.mark.parametrize(
    ("header", "penalty", "day", "cost"),
    [
        ("Penalty", 100, 8, 500),
        ("Penalty", "500 per week", 8, 500),
        ("LDs per day", 100, 8, 500),
        ("Penalty", "100 per calendar day", 8, 700),
        ("Liquidated damages (per calendar day)", 100, 8, 700),
        ("Penalty", "100/calendar day", 10, 500),
        ("Penalty", "100 per calendar day", 9, 600),
        ("Penalty", "100 per calendar day", 16, 0),
    ],
)
def test_a_penalty_counts_working_days_or_calendar_days_from_its_deadline(
    header, penalty, day, cost
):
    project = parse_project(damages(header, penalty, date(2027, 1, day), Format=3))
    assert (as_planned(project).costs.penalty, evaluate(project, []).cost) == (cost, cost)
    assert not project.warnings


@pytest.mark.parametrize("unit", ["days", "weeks", "hours"])
def test_overhead_and_tardiness_per_calendar_day_do_not_depend_on_the_time_unit(unit):
    rates = {"Overhead cost (per calendar day)": 10, "Tardiness penalty": "7 per calendar day"}
    grids = damages(
        "Name", None, None, **rates, **{"Due date": date(2027, 1, 10), "Time unit": unit}
    )
    grids["Activities"][1][1] = "2 weeks"
    costs = evaluate(parse_project(grids), []).costs
    assert (costs.overhead, costs.penalty) == pytest.approx((120, 35))


def test_work_that_finished_late_keeps_its_damages_to_the_day():
    grids = damages("Penalty", "100 per calendar day", date(2027, 1, 8))
    edited("Activities", grids, E1="Actual finish", E2=date(2027, 1, 17), A3="B", B3=3)
    assert evaluate(parse_project(grids), []).costs.penalty == 900


def test_damages_that_cannot_count_are_told():
    assert_one(warnings_of(damages("Penalty", 100, None)), "Activities!D2", "never charged")
    undated = damages("Penalty", "100 per calendar day", 5)
    undated["Settings"][1] = "Format", 3
    assert_one(errors_of(undated), "Activities!D2", "given a Start date")
    assert_one(errors_of(edited("Resources", B2="5 per calendar day")), "Resources!B2", "calendar")


@pytest.mark.parametrize(
    ("sheet", "header"),
    [
        ("Resources", "Max units"),
        ("Resources", "Max. Units/Time"),
        ("Resources", "Availability"),
        ("Resources", "Capacity"),
        ("Labor", "Max units"),
        ("Activities", "Resource limit"),
    ],
)
def test_a_limit_on_a_resource_is_named(sheet, header):
    grids = edited(sheet, clean_grids(), G1=header, G2=2)
    assert_one(warnings_of(grids), f"{sheet}!G1", f'"{header}" is not read. riskxl does not level')


@pytest.mark.parametrize("seed", range(15))
def test_a_project_with_decisions_is_written_and_read_back(seed, tmp_path):
    project = decision_project(seed)
    again = read_project(write_book(tmp_path / "book.xlsx", project))
    assert again.decisions.usable == project.decisions.usable
    assert again.settings.measure_budget == pytest.approx(project.settings.measure_budget)
    strongest = [own[-1] for own in project.decisions.usable]
    assert again.decisions.breach(strongest) == project.decisions.breach(strongest)
    ours, theirs = (evaluate(each, strongest).costs for each in (again, project))
    assert vars(ours) == pytest.approx(vars(theirs), abs=0.01)
