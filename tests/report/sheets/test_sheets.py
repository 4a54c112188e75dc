from dataclasses import replace
from datetime import date, datetime

import pytest
from pytest import approx

from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.errors import Problem
from riskxl.model.project import Project
from riskxl.model.results.decisions import BudgetStep
from riskxl.model.results.solution import Stage
from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from riskxl.scheduling.plans import evaluate
from riskxl.version import __version__
from tests.support.projects import enumerated_front, random_project
from tests.support.result_sheets import printed_rows, printed_text, rendered, row_of, table
from tests.support.solutions import enumerated_solution, shed, with_simulated

DATED = Calendar(date(2027, 3, 1), holidays={date(2027, 3, 26)})


def test_summary_puts_the_answer_first():
    title, answer, labels, figures, *_ = printed_rows(rendered(enumerated_solution(shed())).active)
    assert title == ["Summary: Shed"]
    assert answer[0].startswith("Buy 1 measure")
    assert dict(zip(labels, figures, strict=True)) == {
        "Measures to buy": 1,
        "Total cost (EUR)": 4700,
        "Expected finish (days)": 34,
    }


def test_a_figure_a_hair_under_a_half_reads_the_same_in_a_cell_and_in_a_sentence():
    sheet = rendered(enumerated_solution(Project([Activity("A", 930.8499999999999)])))["Summary"]
    assert "within 930.9 days" in printed_text(sheet)
    assert row_of(sheet, "As planned")[0] == 930.85


def test_beside_finish_by_the_chance_says_that_it_is_of_the_due_date():
    project = shed(due_date=35, settings=Settings(finish_by=40))
    sheet = rendered(with_simulated(enumerated_solution(project)))["Summary"]
    assert "Chance of meeting due date" in printed_rows(sheet)[2]


def test_summary_lists_the_measures_by_cost_with_their_total():
    sheet = rendered(enumerated_solution(shed(), recommended=1))["Summary"]
    assert row_of(sheet, "Crane") == ["Slow lifts", "B: Build", 800, 4, -400, "Only buys time"]
    assert table(sheet, "Measure")["Measure"][:3] == ["Crane", "Pumps", "Total"]
    assert row_of(sheet, "Total") == [1100]


def test_a_shared_risk_is_listed_and_paid_once_and_an_unnamed_measure_goes_by_its_risk():
    storm = Risk(["D", "B"], "Storm", [State(0.5, 1, loss=600), State(0, 1, 300)])
    sheet = rendered(enumerated_solution(shed(risks=[storm])))["Summary"]
    assert row_of(sheet, "Measure against Storm") == [
        "D, B (shared)",
        300,
        15,
        1500,
        "Pays for itself",
    ]
    assert row_of(sheet, "Total") == [300]


def test_summary_accounts_for_first_states_that_cost_money():
    insured = Risk("W", "Theft", [State(0, 0, 75)])
    sheet = rendered(enumerated_solution(shed(risks=[*shed().risks, insured])))["Summary"]
    assert row_of(sheet, "Total") == [300]
    assert "cost a further EUR 75" in printed_text(sheet)


def with_every_measure(project):
    """A solution whose only plan buys all, for more risks than can be enumerated."""
    nothing, plan = (evaluate(project, [state] * len(project.risks)) for state in (0, 1))
    return replace(
        enumerated_solution(replace(project, risks=())),
        project=project,
        plans=(plan,),
        do_nothing=nothing,
        every_measure=plan,
        budget_steps=(BudgetStep(0.0, nothing),),
        measure_worths=(None,) * len(project.risks),
    )


def test_a_long_list_of_measures_is_cut_but_still_adds_up():
    risks = [Risk("A", f"R{n}", [State(1, delay=1), State(0, cost=n)]) for n in range(1, 531)]
    project = Project([Activity("A", 1)], risks=risks)
    book = rendered(with_every_measure(project), taken=["Measures"])
    rest = row_of(book["Summary"], "480 more, marked on the Measures (riskxl) sheet")
    assert (rest, row_of(book["Summary"], "Total")) == ([480 * 481 / 2], [530 * 531 / 2])
    assert table(book["Plan"], "Measure")["Cost"] == list(range(530, 30, -1))
    assert "This list ends at 500" in printed_text(book["Plan"])
    assert table(book["Measures (riskxl)"], "Activity")[1].count("●") == 530


def test_summary_flags_warnings_at_the_top_and_lists_them_with_their_cells():
    warning = Problem("Impact is 50.", "Risk States", "F7")
    rows = printed_rows(rendered(enumerated_solution(shed(warnings=[warning])))["Summary"])
    assert rows[4][0].startswith("Check the warning")
    assert rows[-1] == ["'Risk States'!F7: Impact is 50."]


def test_front_gives_the_price_of_time_and_leaves_out_parts_that_no_plan_has():
    assert table(rendered(enumerated_solution(shed()))["Front"], "Plan") == {
        "Plan": [1, 2],
        "Note": ["Fastest", "Recommended"],
        "Makespan (days)": [30, 34],
        "Total cost (EUR)": [5100, 4700],
        "Price per day saved (EUR)": [100, None],
        "Fixed costs (EUR)": [1000, 1000],
        "Overhead (EUR)": [3000, 3400],
        "Measures (EUR)": [1100, 300],
        "Bound (EUR)": [5100, 4700],
        "Gap": [0, 0],
        "Proven": ["Yes", "Yes"],
    }


def test_a_simulated_front_leads_with_simulated_figures_and_has_no_bounds():
    project = shed(settings=Settings(objective="P80"), calendar=DATED)
    front = table(rendered(with_simulated(enumerated_solution(project)))["Front"], "Plan")
    assert list(front)[2:5] == ["P80 makespan (days)", "P80 finish date", "Mean total cost (EUR)"]
    assert front["P80 makespan (days)"] == approx([36, 40.8])
    assert front["Expected makespan (days)"] == [30, 34]
    assert "Gap" not in front


def test_schedules_start_with_the_recommended_plan_and_show_dates():
    columns = table(rendered(enumerated_solution(shed(calendar=DATED)))["Schedules"], "Plan")
    assert columns["Plan"] == [2] * 4 + [1] * 4
    assert columns["Float (days)"] == [0, 0, 4, 0, 0, 0, 0, 0]
    wire = [values[2] for values in columns.values()]
    dates = [datetime(2027, *day) for day in [(3, 1), (4, 12), (3, 5), (4, 16)]]
    assert wire == [2, "W", "Wire", 30, *dates, 4, "No", 0, 0, 30, 4, 34]


def test_a_milestone_starts_and_finishes_on_the_day_that_it_closes():
    columns = table(rendered(enumerated_solution(shed(calendar=DATED)))["Schedules"], "Plan")
    assert (
        columns["Early start date"][3] == columns["Early finish date"][3] == datetime(2027, 4, 16)
    )


def test_dates_hold_in_a_book_that_counts_from_1904():
    book = rendered(enumerated_solution(shed(calendar=DATED)), date_1904=True)
    assert book.epoch.year == 1904
    assert table(book["Plan"], "ID")["Start"][0] == datetime(2027, 3, 1)


def test_dates_too_early_for_a_spreadsheet_are_written_out():
    book = rendered(enumerated_solution(shed(calendar=Calendar(date(1889, 3, 4)))))
    assert table(book["Plan"], "ID")["Start"][0] == "4 Mar 1889"


def test_measures_marks_the_state_that_each_plan_picks():
    columns = table(rendered(enumerated_solution(shed()))["Measures"], "Activity")
    assert columns["Measure"] == ["No measure", "Pumps", "No measure", "Crane"]
    assert columns["Cost (EUR)"] == [0, 300, 0, 800]
    assert (columns[1], columns[2]) == ([None, "●", None, "●"], [None, "●", "○", None])


def test_measures_lists_risks_without_a_choice_last():
    risks = [Risk("W", "Theft", [State(0.1, 0.1)]), *shed().risks]
    columns = table(rendered(enumerated_solution(shed(risks=risks)))["Measures"], "Activity")
    assert columns["Risk"] == ["Flooding", None, "Slow lifts", None, "Theft"]
    assert columns[1] == [None, "●", None, "●", "○"]


@pytest.mark.parametrize(("count", "on_top"), [(20, True), (21, False)])
def test_summary_lists_the_measures_first_unless_they_would_bury_the_chart(count, on_top):
    risks = [Risk("A", f"R{n}", [State(1, delay=1), State(0, cost=1)]) for n in range(count)]
    project = Project([Activity("A", 1)], risks=risks)
    text = printed_text(rendered(with_every_measure(project))["Summary"])
    assert (text.index("highest cost first") < text.index("Why this plan")) == on_top


def test_only_shown_plans_get_a_schedule_but_all_are_on_the_front():
    book = rendered(enumerated_solution(shed(), shown=(2,)))
    assert set(table(book["Schedules"], "Plan")["Plan"]) == {2}
    assert table(book["Front"], "Plan")["Plan"] == [1, 2]


def test_run_log_has_each_stage_and_what_it_takes_to_repeat_the_run():
    stages = (Stage("GA", 1.5, 2, 2), Stage("Refinement", 0.25, 2, 1, 0.004, "Two rounds"))
    solution = enumerated_solution(shed(settings=Settings(seed=7)), stages=stages)
    sheet = rendered(solution)["Run Log"]
    assert row_of(sheet, "Refinement") == [0.25, 2, 1, 0.004, "Two rounds"]
    assert row_of(sheet, "Whole solve") == [1.75, 2]
    assert (row_of(sheet, "Seed"), row_of(sheet, "Version")) == (["7"], [f"riskxl {__version__}"])


@pytest.mark.parametrize("seed", range(20))
def test_the_sheets_agree_with_enumeration_and_with_each_other(seed):
    project = random_project(seed)
    book = rendered(enumerated_solution(project))
    front, schedules = table(book["Front"], "Plan"), table(book["Schedules"], "Plan")
    times, costs = zip(*enumerated_front(project), strict=True)
    assert front["Makespan (days)"] == approx(times)
    assert front["Total cost"] == approx(costs)
    for at, number in enumerate(front["Plan"]):
        rows = [row for row, plan in enumerate(schedules["Plan"]) if plan == number]
        by_time = sum(front[n][at] for n in ("Overhead", "Tardiness penalty") if n in front)
        assert sum(schedules["Cost"][row] for row in rows) + by_time == approx(costs[at])
        assert max(schedules["Early finish (days)"][row] for row in rows) == approx(times[at])
