from dataclasses import replace

import pytest

from riskxl import Activity, InputError, Labor, Link, Project, Range, Resource, Risk, State
from riskxl.scheduling.costs import activity_costs
from riskxl.scheduling.plans import as_planned, evaluate
from riskxl.scheduling.schedule import plan_schedule, planned_schedule


def chain(risks=(), a=None, b=None, c=None, link=("FS", 0), **settings):
    """A, B and C take 20, 40 and 60 days, one after the other, with labor at 1 a day."""
    changes = {"A": (20, a), "B": (40, b), "C": (60, c)}
    return Project(
        [Activity(id_, days, **(fields or {})) for id_, (days, fields) in changes.items()],
        [Link("B", "A", *link), Link("C", "B")],
        risks,
        resources=[Resource("Crew", 1)],
        labor=[Labor(id_, "Crew", 1) for id_ in changes],
        **settings,
    )


DONE = {"actual_start": 0, "actual_finish": 25}
HALF = {"actual_start": 5, "complete": 0.5}


@pytest.mark.parametrize(
    ("project", "starts", "finishes"),
    [
        (chain(b={"start_no_earlier_than": 30}), [0, 30, 70], [20, 70, 130]),
        (chain(b={"start_no_earlier_than": 10}), [0, 20, 60], [20, 60, 120]),
        (chain(b={"finish_no_earlier_than": 75}), [0, 35, 75], [20, 75, 135]),
        (chain(b={"deadline": 50}), [0, 20, 60], [20, 60, 120]),
        (chain(status_date=10), [10, 30, 70], [30, 70, 130]),
        (chain(a=DONE), [0, 25, 65], [25, 65, 125]),
        (chain(a=DONE, status_date=30), [0, 30, 70], [25, 70, 130]),
        (chain(b=DONE, status_date=30), [30, 0, 50], [50, 25, 110]),
        (chain(b=DONE, status_date=30, out_of_sequence="override"), [30, 0, 30], [50, 25, 90]),
        (chain(a={"actual_finish": 25}), [5, 25, 65], [25, 65, 125]),
        (chain(a=HALF), [5, 25, 65], [25, 65, 125]),
        (chain(a=HALF, status_date=30), [5, 40, 80], [40, 80, 140]),
        (chain(a=HALF | {"remaining": 3}, status_date=30), [5, 33, 73], [33, 73, 133]),
        (chain(a=HALF, link=("SS", 28), status_date=30), [5, 33, 73], [40, 73, 133]),
        (chain(a=HALF, b=HALF, status_date=30), [5, 5, 60], [40, 60, 120]),
        (
            chain(a=HALF, b=HALF, status_date=30, out_of_sequence="override"),
            [5, 5, 50],
            [40, 50, 110],
        ),
        (chain(a={"complete": 1}, b={"remaining": 10}, status_date=60), [0, 20, 70], [20, 70, 130]),
        (chain(a={"complete": 1}, b={"remaining": 10}), [0, 20, 60], [20, 60, 120]),
    ],
)
def test_holds_and_progress_give_the_dates_worked_out_by_hand(project, starts, finishes):
    schedule = planned_schedule(project)
    assert (schedule.early_start.tolist(), schedule.early_finish.tolist()) == (starts, finishes)


def test_a_missed_deadline_gives_negative_float_to_all_that_leads_to_it():
    schedule = planned_schedule(chain(a=DONE, b={"deadline": 50}))
    assert schedule.total_float.tolist() == [0, -15, 0]
    assert schedule.critical.tolist() == [False, True, True]


def test_a_milestone_with_nothing_remaining_is_still_to_come():
    milestone = Activity("M", 0, remaining=0)
    assert evaluate(Project([milestone], status_date=9), []).makespan == 9
    assert evaluate(Project([replace(milestone, actual_start=4)], status_date=9), []).makespan == 4


def test_risks_and_ranges_act_on_remaining_work_and_done_work_costs_what_was_planned():
    b = {"actual_start": 25, "complete": 0.75, "pessimistic": 64}
    b |= {"fixed_cost": 100, "fixed_cost_range": Range(100, 180, "uniform")}
    risks = [Risk(ids, "R", [State(0.5, 1, loss=8)]) for ids in (["A"], ["A", "B"])]
    project = chain(risks, a=DONE | {"pessimistic": 50}, b=b, status_date=30)
    assert (len(project.risks), project.risks_left_out) == (1, 1)
    remaining = 44 / 4 * 1.5
    assert evaluate(project, [0]).point == (90 + remaining, 110 + remaining + 110 + 4)
    assert as_planned(project).point == (100, 120 + 100)


@pytest.mark.parametrize(
    ("risk", "finishes", "makespan"),
    [
        (Risk(["A", "B"], "R", [State(1, delay=6)]), [26, 72, 132], 132),
        (Risk(["A", "B"], "R", [State(1, delay=6)], spread="split"), [22, 66, 126], 126),
        (Risk([], "R", [State(1, 0.5, delay=6)], project_wide=True), [30, 90, 180], 186),
        (Risk([], "R", [State(1, delay=-6)], project_wide=True), [20, 60, 120], 114),
    ],
)
def test_a_delay_falls_on_each_activity_is_split_or_comes_after_the_last(risk, finishes, makespan):
    schedule = plan_schedule(chain([risk]), [0])
    assert (schedule.early_finish.tolist(), schedule.makespan) == (finishes, makespan)
    assert schedule.critical.all()


def test_a_project_cannot_finish_before_it_starts():
    with pytest.raises(InputError, match="more time than the project takes"):
        evaluate(chain([Risk([], "R", [State(0.1, delay=-121)], project_wide=True)]), [0])


def test_a_shared_measure_is_paid_once():
    states = [State(0), State(0, cost=80, measure_id="Roof")]
    project = chain([Risk(["A"], "Rain", states), Risk(["B"], "Frost", states)])
    plans = [[0, 0], [0, 1], [1, 1]]
    assert [evaluate(project, plan).costs.measures for plan in plans] == [0, 80, 80]
    assert activity_costs(project, [1, 1], plan_schedule(project, [1, 1])).tolist() == [60, 80, 60]
