"""Calendars, weather and stoppages, against a walk through the days and against enumeration."""

import os
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest

from benchmarks.projects import with_settings
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.passes.open_risks import OPEN
from riskxl.evaluation.sampling.draws import BATCH, draws_from
from riskxl.evaluation.tracing import criticality
from riskxl.report.content.records import schedule_records
from riskxl.scheduling.arrays import flatten, network_and_actuals
from riskxl.scheduling.contraction import without_other_work
from riskxl.scheduling.plans import evaluate
from riskxl.scheduling.schedule import plan_schedule
from riskxl.solvers.solve import solve
from tests.support.day_by_day import (
    TINY,
    expected_point,
    expected_run,
    plain_moments,
    site_project,
    time_and_date,
    works,
)
from tests.support.proofs import all_states, are_alike, draws_of, front_among, points_of

PROJECTS = int(os.environ.get("RISKXL_SITE_PROJECTS", "120"))
each_lot = pytest.mark.parametrize("seeds", [range(n, n + 30) for n in range(0, PROJECTS, 30)])


def any_plan(project, seed):
    rng = np.random.default_rng(seed)
    return np.array([rng.integers(len(risk.states)) for risk in project.risks], np.int16)


@each_lot
def test_every_date_and_cost_with_average_durations_is_that_of_the_walk(seeds):
    for seed in seeds:
        project = site_project(seed)
        states, start = any_plan(project, seed), project.calendar.start
        makespan, cost, day = expected_point(project, states)
        for plan in (evaluate(project, states), Evaluator(project).plans(states[np.newaxis])[0]):
            assert (plan.makespan, plan.cost) == pytest.approx((makespan, cost)), seed
            assert project.calendar.finish_date(plan.makespan) == day, seed
        times, _ = plain_moments(project, *expected_run(project, states))
        records = schedule_records(project, plan, plan_schedule(project, states))
        for id_, (first, last) in times.items():
            own = {name: column[project.position[id_]] for name, column in records.items()}
            assert own["early_start_date"] == start + timedelta(int(first + TINY)), (seed, id_)
            time, day = time_and_date(project, last)
            assert (own["early_finish"], own["early_finish_date"]) == (pytest.approx(time), day)


@each_lot
def test_a_milestone_falls_at_the_moment_that_its_links_and_holds_allow(seeds):
    for seed in seeds:
        project, rng = replace(site_project(seed), risks=[]), np.random.default_rng(seed)
        none = {"duration": 0, "optimistic": None, "most_likely": None, "pessimistic": None}
        work = [
            replace(each, **none, start_no_earlier_than=rng.choice([None, 5, 10, 21, 40]))
            if rng.random() < 0.5 and not each.has_actual_dates
            else each
            for each in project.activities
        ]
        project = replace(project, activities=work)
        times, end = plain_moments(project, *expected_run(project, []))
        schedule = plan_schedule(project, [])
        # On a single clock, a milestone falls on the working day that it closes.
        is_dated = not network_and_actuals(project).timeline.has_one_clock
        for id_, (_, last) in times.items():
            ours, (time, day) = (
                schedule.early_finish[project.position[id_]],
                time_and_date(project, last),
            )
            assert ours == pytest.approx(time, abs=1e-4), (seed, id_)
            assert project.calendar.finish_date(ours) == day or not (last and is_dated), (seed, id_)
        time, _ = time_and_date(project, end)
        assert evaluate(project, []).makespan == pytest.approx(time, abs=1e-4), seed


@each_lot
def test_a_drawn_run_ends_when_the_walk_through_its_own_days_does(seeds):
    for seed in seeds:
        project = site_project(seed)
        whole, calendars = (
            Evaluator(project, flatten(project)),
            network_and_actuals(project).timeline.calendars,
        )
        passes = whole.forward_passes(any_plan(project, seed), draws_from(BATCH, seed), range(1))
        _, _, site, times, makespans, _ = next(passes)
        for run in range(0, BATCH, 50):

            def share(calendar, day, site=site, run=run, calendars=calendars):
                if not calendar.weather:
                    return works(calendar, day)
                row, at = (
                    site.clocks.first_row[calendars.index(calendar)] + run,
                    (day - calendar.start).days,
                )
                is_worked = int(np.diff(site.clocks.worked[row, at : at + 2])[0])
                assert is_worked <= works(calendar, day)
                return is_worked

            durations = np.zeros(len(project.activities))
            durations[whole.flat.activity] = times.duration[1:-2, run]
            risks = [risk for risk in project.risks if risk.is_stoppage]
            stoppages = [(r, *site.spans[:, n, run], False) for n, r in enumerate(risks)]
            _, end = plain_moments(project, durations, times.duration[-2, run], stoppages, share)
            time, day = time_and_date(project, end)
            assert makespans[run] == pytest.approx(time, abs=1e-4), (seed, run)
            assert project.calendar.finish_date(makespans[run]) == day, (seed, run)


@each_lot
def test_work_can_wait_for_its_float_and_no_longer(seeds):
    for seed in seeds:
        project = site_project(seed)
        work = [replace(each, deadline=None) for each in project.activities]
        # With finish links, longer work may start earlier; and a stoppage is no time to wait in.
        links = [replace(link, type="FS") for link in project.links]
        risks = [risk for risk in project.risks if not (risk.is_stoppage or risk.project_wide)]
        project = replace(project, activities=work, links=links, risks=risks)
        project = replace(
            project, activities=[replace(a, finish_no_earlier_than=None) for a in work]
        )
        states = any_plan(project, seed)
        durations, *rest = expected_run(project, states)
        schedule, (_, end) = (
            plan_schedule(project, states),
            plain_moments(project, durations, *rest),
        )
        for at in np.flatnonzero(~schedule.finished):
            for more, is_later in ((-1e-4, False), (1e-3, True)):
                longer = np.array(durations, float)
                longer[at] += schedule.total_float[at] + more
                assert (plain_moments(project, longer, *rest)[1] > end + TINY) == is_later, (
                    seed,
                    at,
                )


@each_lot
def test_without_chance_criticality_is_the_schedules_and_no_float_is_negative(seeds):
    for seed in seeds:
        project = site_project(seed, milestones=True)
        certain = {"optimistic": None, "most_likely": None, "pessimistic": None, "deadline": None}
        risks = [
            replace(
                risk,
                states=[
                    replace(
                        risk.states[0], probability=1, impact=0, impact_range=None, delay_range=None
                    )
                ],
                window=(9, 9),
            )
            for risk in project.risks
            if risk.least_delay >= 0
        ]
        project = replace(
            project,
            activities=[replace(each, **certain) for each in project.activities],
            risks=risks,
            calendar=replace(project.calendar, weather=()),
            calendars=[replace(each, weather=()) for each in project.calendars],
        )
        states, draws = any_plan(project, seed), draws_from(BATCH, 0)
        schedule, evaluator = plan_schedule(project, states), Evaluator(project)
        assert schedule.total_float.min() >= 0, seed
        assert (schedule.late_finish >= schedule.early_finish - 1e-9).all(), seed
        assert criticality(evaluator, states, draws)[0].tolist() == schedule.critical.tolist(), seed
        assert evaluator.makespans(states[np.newaxis], draws) == pytest.approx(schedule.makespan)


@each_lot
def test_a_partial_plan_and_a_screened_network_bound_each_plan_in_every_run(seeds):
    for seed in seeds:
        project = site_project(seed, milestones=seed % 3 > 0)
        plans, draws, judge = all_states(project)[:200], draws_of(project), Evaluator(project)
        is_open = (np.random.default_rng(seed).random(plans.shape) < 0.5) & plans.any(axis=0)
        makespans = judge.makespans(plans, draws) + 1e-9
        assert (
            judge.makespans(np.where(is_open, np.int16(OPEN), plans), draws) <= makespans
        ).all(), seed
        screened = Evaluator(project, without_other_work(judge.flat, [1]))
        assert (screened.makespans(plans, draws) <= makespans).all(), seed


@each_lot
def test_the_proven_front_is_that_of_all_plans(seeds):
    for seed in seeds:
        project = site_project(seed, milestones=seed % 2 > 0)
        solution = solve(project)
        front = front_among(points_of(project, all_states(project), draws_of(project)))
        assert solution.complete, seed
        assert are_alike(front_among([plan.point for plan in solution.plans]), front), seed


@each_lot
def test_the_expected_front_is_that_of_walking_through_every_plan(seeds):
    for seed in seeds[::3]:
        project = site_project(seed)
        project = with_settings(replace(project, risks=project.risks[:4]), objective="expected")
        points = [expected_point(project, states)[:2] for states in all_states(project)]
        ours = [
            (project.calendar.without_slivers(p.makespan), p.cost) for p in solve(project).plans
        ]
        assert front_among(ours) == pytest.approx(front_among(points)), seed
