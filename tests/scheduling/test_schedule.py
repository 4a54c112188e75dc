from dataclasses import replace

import numpy as np
import pytest

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.activity import Activity, Labor, Link, Resource
from riskxl.model.project import Project
from riskxl.model.results.plan import Costs
from riskxl.model.risk import Risk, State
from riskxl.scheduling.costs import activity_costs
from riskxl.scheduling.plans import evaluate, every_measure
from riskxl.scheduling.schedule import plan_schedule, planned_schedule
from riskxl.solvers.linear.instance import Instance
from tests.support.plain_schedule import expected_durations, plain_point, plain_times, project_delay
from tests.support.projects import random_project


@pytest.mark.parametrize(
    ("kind", "lag", "start"),
    [("FS", 0, 10), ("FS", -3, 7), ("SS", 2, 2), ("FF", 1, 7), ("SF", 9, 5), ("SF", 1, 0)],
)
def test_each_link_type_holds_its_own_end_and_nothing_starts_before_0(kind, lag, start):
    project = Project([Activity("B", 4), Activity("A", 10)], [Link("B", "A", kind, lag)])
    schedule = plan_schedule(project, [])
    assert schedule.early_start.tolist() == [start, 0]
    assert schedule.makespan == max(10, start + 4)


def test_the_backward_pass_finds_float_and_the_critical_path():
    work = [Activity("A", 2), Activity("B", 7), Activity("C", 3), Activity("D", 1)]
    links = [Link("B", "A"), Link("C", "A"), Link("D", "B"), Link("D", "C")]
    schedule = plan_schedule(Project(work, links), [])
    assert schedule.late_start.tolist() == [0, 2, 6, 9]
    assert schedule.total_float.tolist() == [0, 0, 4, 0]
    assert schedule.critical.tolist() == [True, True, False, True]


def test_a_shorter_activity_can_lengthen_the_project():
    work = [Activity("A", 10), Activity("B", 4), Activity("C", 10)]
    links = [Link("B", "A", "FF"), Link("C", "B", "SS")]
    project = Project(work, links, [Risk(["B"], "R", [State(1, 1), State(0, 0)])])
    assert [evaluate(project, [state]).makespan for state in (0, 1)] == [12, 16]


def test_risks_act_on_the_mean_of_a_three_point_duration():
    activity = Activity("A", 10, optimistic=8, pessimistic=24)
    project = Project([activity], risks=[Risk(["A"], "R", [State(0.5, 0.5, delay=2)])])
    assert plan_schedule(project, [0]).duration.tolist() == [12 + 0.5 * (6 + 2)]


def test_a_shared_risk_hits_every_activity_and_is_paid_once():
    project = Project(
        [Activity("A", 10, fixed_cost=7), Activity("B", 20)],
        [Link("B", "A")],
        [Risk(["A", "B"], "Rain", [State(0.5, 0.2, 100, delay=2, loss=60)])],
        resources=[Resource("Crew", 3), Resource("Crane", 10)],
        labor=[Labor("A", "Crew", 2), Labor("A", "Crane", 1), Labor("B", "Crew", 1)],
        overhead_cost=2,
        tardiness_penalty=11,
        due_date=30,
    )
    plan = evaluate(project, [0])
    assert plan.makespan == 12 + 23
    assert plan.costs == Costs(12 * 16 + 23 * 3, 7, 100, 30, 70, 55)
    assert activity_costs(project, [0], plan_schedule(project, [0])).tolist() == [264, 134]


def test_every_measure_is_the_strongest_state_wherever_it_stands():
    risk = Risk(["A"], "R", [State(0.8, 1), State(0.1, 1, 50), State(0.5, 1, 20)])
    assert every_measure(Project([Activity("A", 10)], risks=[risk])) == [1]


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize("seed", range(60))
def test_the_passes_follow_the_plain_rules_compiled_or_not(seed, live):
    project = random_project(seed, activities=10, live=live)
    states = np.array(every_measure(project), dtype=np.int16)
    schedule, plan = plan_schedule(project, states), evaluate(project, states)
    plain = plain_times(
        project, expected_durations(project, states), project_delay(project, states)
    )
    ours = schedule.early_start, schedule.resume, schedule.early_finish
    for times, expected in zip(ours, plain[:3], strict=True):
        assert times == pytest.approx([expected[id_] for id_ in project.work])
    assert plan.point == pytest.approx(plain_point(project, states))

    for scores in (
        Evaluator(project).score(states[None], AVERAGES),
        Instance(project).score(states[None]),
    ):
        assert scores[:, 0] == pytest.approx(plan.point)


@pytest.mark.parametrize(
    ("delay", "floats"), [(25, [-15, -15, -15, -15]), (4, [0, 0, 0, 0]), (-2, [0, 0, 0, 0])]
)
def test_a_delay_to_the_whole_project_moves_the_milestones_that_close_it(delay, floats):
    project = Project(
        [
            Activity("Half", 0),
            Activity("Build", 50),
            Activity("Done", 0),
            Activity("Paid", 0, deadline=60),
        ],
        [Link("Build", "Half"), Link("Done", "Build"), Link("Paid", "Done")],
        [Risk((), "Strike", [State(1, delay=delay)], project_wide=True)],
    )
    schedule = plan_schedule(project, [0])
    assert schedule.early_finish.tolist() == [0, 50, 50 + delay, 50 + delay]
    assert (schedule.makespan, schedule.total_float.tolist()) == (50 + delay, floats)


@pytest.mark.parametrize("seed", range(40))
def test_float_is_the_longest_wait_that_does_not_delay_the_project(seed):
    project = random_project(seed, activities=8, risks=0, live=True, ranged=False)
    project = replace(project, activities=[replace(a, deadline=None) for a in project.activities])
    before = planned_schedule(project)
    for index in np.flatnonzero(~before.started):
        for overrun in (0, 1):
            work = list(project.activities)
            held = before.late_start[index] + overrun
            work[index] = replace(work[index], start_no_earlier_than=held)
            after = planned_schedule(replace(project, activities=work))
            if all(a.has_actual_dates or not project.work[a.id].started for a in work):
                assert after.makespan == pytest.approx(before.makespan + overrun)
