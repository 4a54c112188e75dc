"""The limit on states, each of which counts for the unfinished activities that its risk reaches."""

import pytest

from riskxl.model import limits
from riskxl.workbook.read import parse_project
from riskxl.workbook.risks.targets import TargetReader
from tests.support.grids import assert_one, errors_of, warnings_of

STATES = ["Activity", "Risk", "State", "Probability", "Impact", "Delay", "Loss", "Cost"]
PASTED = ["Task", "Risk title", "Likelihood", "Impact", "Mitigation cost", "Residual likelihood"]
BY_ID = ["Activity", "Risk ID", "Probability", "Impact", "Cost"]


def book(rows, sheet="Risk States", format_=2):
    """A is finished, B has begun, and M is a milestone."""
    return {
        "Settings": [["Setting", "Value"], ["Format", format_], ["Status date", 12]],
        "Activities": [
            ["ID", "Duration", "Predecessors", "WBS", "Actual start", "Actual finish"],
            ["A", 10, None, "1.1", 0, 10],
            ["B", 10, "A", "1.1", 10],
            ["C", 10, "B", "1.2"],
            ["D", 10, "C", "1.2"],
            ["E", 10, "D", "2"],
            ["M", 0, "E", "2"],
        ],
        sheet: rows,
    }


def rain(where, *effects):
    """A risk with one state for each Impact, Delay and Loss."""
    return [STATES, *([where, "Rain", n, 0.5, *each, n - 1] for n, each in enumerate(effects, 1))]


IMPACT, DELAY, LOSS = (0.2, 0, 0), (0, 3, 0), (0, 0, 900)
CASES = {
    "one activity": (rain("C", IMPACT, IMPACT), 2),
    "several IDs": (rain("A, B, E", IMPACT, DELAY), 4),
    "a branch": (rain("WBS 1", DELAY, DELAY), 6),
    "an Impact on the project": (rain("Project", IMPACT), 4),
    "an Impact in one state only": (rain("Project", DELAY, IMPACT), 8),
    "a Delay or Loss on the project": (rain("Project", DELAY, LOSS), 2),
    "only a range": ([["Activity", "Risk", "Probability", "Impact", "Impact max"],
                      ["Project", "Rain", 0.5, 0, 0.2]], 4),
    "a residual on a branch": ([PASTED, ["WBS 1", "Rain", 0.5, 0.2, 80, 0.1]], 6),
    "a residual on the project": ([PASTED, ["Project", "Rain", 0.5, 0.2, 80, 0.1]], 8),
    "rows joined by their ID": ([BY_ID, ["B", "R1", 0.5, 0.2, 0], ["B", "R1", 0.1, 0.2, 80],
                                 ["C", "R1", 0.5, 0.2, 0], ["D", "R1", 0.5, 0.2, 0]], 6),
}  # fmt: skip


@pytest.mark.parametrize("sheet", ["Risk States", "Risk Log"])
@pytest.mark.parametrize(("rows", "count"), CASES.values(), ids=CASES)
def test_states_at_the_limit_are_read_and_one_more_is_refused(rows, count, sheet, monkeypatch):
    monkeypatch.setattr(limits, "MOST_STATES", count)
    project = parse_project(book(rows, sheet))
    (risk,) = project.risks
    assert len(risk.states) * max(1, len(risk.hits(project.work))) == count

    monkeypatch.setattr(limits, "MOST_STATES", count - 1)
    (error,) = errors_of(book(rows, sheet))
    assert error.startswith(f"'{sheet}'!B")
    assert f"past the limit of {count - 1}." in error


def test_format_1_has_the_limit_too_but_solves_without_a_register_that_it_did_not_read(monkeypatch):
    monkeypatch.setattr(limits, "MOST_STATES", 3)
    rows = [["Activity", "Description", "Probability", "Impact"], ["Project", "Rain", 0.5, 0.2]]
    assert not parse_project(book(rows, "Risk Log", 1)).risks
    assert "past the limit" in str(warnings_of(book(rows, "Risk Log", 1)))
    assert_one(errors_of(book(rain("Project", IMPACT), format_=1)), "Risk States!B2", "limit")


def large(where, finished=0):
    """1,000 Impacts, and 5,000 activities in one branch."""
    activities = ([n, 1, "1", float(n < finished)] for n in range(5000))
    return {
        "Settings": [["Setting", "Value"], ["Format", 2], ["Status date", 1]],
        "Activities": [["ID", "Duration", "WBS", "% complete"], *activities],
        "Risk States": [STATES, *([where, f"R{n}", 1, 0.5, 0.2] for n in range(1, 1001))],
    }


@pytest.mark.parametrize("where", ["Project", "WBS 1"])
def test_the_first_risk_too_many_is_named_before_any_is_laid_on_its_activities(where, monkeypatch):
    monkeypatch.delattr("riskxl.model.risk.Risk.hits")
    errors = errors_of(large(where))
    assert_one(errors, "Risk States!B52", 'Risk is "R51"; with it the states are past the limit')
    assert "here 5,000. Point risks at fewer activities" in errors[0]


def test_branches_are_not_listed_past_the_limit_even_if_they_are_finished(monkeypatch):
    read, rows = TargetReader.read, []

    def noted(reader, record, required):
        rows.append(record.row)
        return read(reader, record, required)

    monkeypatch.setattr(TargetReader, "read", noted)
    monkeypatch.setattr(limits, "MOST_STATES", 3 * 5000 // 20)
    assert_one(errors_of(large("WBS 1", finished=4999)), "Risk States!B5", "limit")
    assert rows == [1, 2, 3, 4]
