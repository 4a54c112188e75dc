"""Random projects with decisions and damages, and their rules written straight from the manual."""

import math
import random
from dataclasses import replace
from datetime import date, timedelta

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.evaluation.tracing import ends_of
from riskxl.model.calendar import Calendar
from riskxl.model.errors import InputError
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.passes import FINISH
from riskxl.scheduling.schedule import plan_schedule, planned_schedule
from tests.support.day_by_day import site_project, works
from tests.support.proofs import all_states, draws_of, plain_direct_cost, proof_project


def with_each_state(project, change):
    """`change(state)` gives the fields to replace in each state but the first ones."""
    risks = [
        replace(risk, states=[risk.states[0], *(replace(s, **change(s)) for s in risk.states[1:])])
        for risk in project.risks
    ]
    return replace(project, risks=risks)


def measures_by_id(project):
    return {state.measure_id: state for risk in project.risks for state in risk.states[1:]}


def decision_project(seed, rules=True, damages=True):
    """Every measure has an ID, and all its states say the same of it."""
    rng = random.Random(f"decisions {seed}")
    project = site_project(seed, milestones=True) if seed % 5 == 4 else proof_project(seed)
    numbers = iter(range(1000))
    risks = [
        replace(r, states=[replace(r.states[0], measure_id=""), *r.states[1:]])
        for r in project.risks
    ]
    project = with_each_state(
        replace(project, risks=risks), lambda s: {"measure_id": s.measure_id or f"X{next(numbers)}"}
    )
    if damages and rng.random() < 0.6:
        project = _with_damages(project, rng)
    while rules:
        try:
            return _with_rules(project, rng)
        except InputError:
            continue
    return project


def _with_damages(project, rng):
    if project.calendar.start is None:
        holidays = {date(2027, 1, 4) + timedelta(rng.randrange(90)) for _ in range(6)}
        project = replace(project, calendar=Calendar(date(2027, 1, 3), holidays=holidays))
    planned = planned_schedule(project).early_finish

    def activity(old, finish):
        if rng.random() < 0.7:
            return old
        day = project.calendar.finish_date(finish) + timedelta(rng.randint(-3, 6))
        return replace(
            old,
            deadline=max(0, project.calendar.time_on(day, evening=True)),
            penalty=rng.choice([20, 300]),
            penalty_per_calendar_day=rng.random() < 0.5,
        )

    return replace(
        project,
        activities=map(activity, project.activities, planned),
        overhead_per_calendar_day=rng.random() < 0.3,
        penalty_per_calendar_day=rng.random() < 0.3,
    )


def _with_rules(project, rng):
    measures, said = measures_by_id(project), {}
    kinds = rng.sample(["decided", "unpriced", "excludes", "requires", "paid", "budget"], 3)
    for id_ in measures:
        others, own = [other for other in measures if other != id_], {}
        if "decided" in kinds and rng.random() < 0.3:
            own["decision"] = rng.choice(["bought", "refused"])
        if "unpriced" in kinds and rng.random() < 0.2:
            own |= {"priced": False, "cost": 0.0}
        for rule in ("excludes", "requires"):
            if rule in kinds and others and rng.random() < 0.3:
                own[rule] = rng.sample(others, rng.choice([1, 1, min(2, len(others))]))
        if "paid" in kinds and rng.random() < 0.4:
            own["paid"] = "if it occurs"
        said[id_] = own
    if "budget" in kinds:
        budget = rng.choice([0, 0.1, 0.3]) * sum(max(0, s.cost) for s in measures.values())
        project = replace(project, settings=replace(project.settings, measure_budget=budget))
    return with_each_state(project, lambda state: said[state.measure_id])


def had_by(project, states):
    chosen = [risk.states[at] for risk, at in zip(project.risks, states, strict=True) if at]
    return {state.measure_id: state for state in chosen}


def plain_spend(project, states):
    to_buy = (s for s in had_by(project, states).values() if s.decision != "bought")
    return sum(state.cost for state in to_buy if state.paid == "up front")


def is_allowed(project, states):
    had, budget = had_by(project, states), project.settings.measure_budget
    for risk, at in zip(project.risks, states, strict=True):
        for state in risk.states:
            if state.decision == "bought" and not (at and state.measure_id in had):
                return False
    for state in had.values():
        if state.decision == "refused" or not (state.priced or state.decision):
            return False
        if had.keys() & set(state.excludes) or not had.keys() >= set(state.requires):
            return False
    return budget is None or plain_spend(project, states) <= budget + 1e-9


def days_since_start(calendar, times):
    """The calendar days until each time, by a walk through the days."""
    every_day = (calendar.start + timedelta(step) for step in range(3000))
    worked = [step for step, day in enumerate(every_day) if works(calendar, day)]

    def days(time):
        if day := calendar.day_off(time):
            return (day - calendar.start).days + 1
        last = math.ceil(time - 1e-9) - 1
        return worked[last] + time - last if last >= 0 else time

    unique, back = np.unique(times, return_inverse=True)
    return np.array([days(time) for time in unique.tolist()])[back].reshape(np.shape(times))


def _late_cost(project, times, limit, rate, per_calendar_day):
    if per_calendar_day:
        times, limit = (days_since_start(project.calendar, each) for each in (times, limit))
    return rate * np.maximum(times - limit, 0).mean()


def plain_damages(project, states, draws, whole):
    """By place, the mean Penalty of each activity that has one. `whole` evaluates the project."""
    late = [place for place, each in enumerate(project.activities) if each.penalty]
    times = plan_schedule(project, states).early_finish[late, np.newaxis] if late else []
    if late and draws is not AVERAGES:
        node = {place: node for node, place in enumerate(whole.flat.activity.tolist(), 1)}
        nodes = np.array([node.get(p, 0) for p in late], np.int32)
        (drawn,) = ends_of(whole, states, nodes, [FINISH], draws)
        is_done = [project.work[project.activities[place].id].finished for place in late]
        times = np.where(np.array(is_done)[:, np.newaxis], times, drawn)
    activities = (project.activities[place] for place in late)
    return {
        place: _late_cost(project, own, each.deadline, each.penalty, each.penalty_per_calendar_day)
        for place, each, own in zip(late, activities, times, strict=True)
    }


def plain_figures(project, plans):
    """A row for each plan: its makespan by the objective, its mean cost, and its spend."""
    whole, draws, rows = Evaluator(project, flatten(project)), draws_of(project), []
    free = with_each_state(
        replace(project, settings=replace(project.settings, measure_budget=None)),
        lambda _: {"cost": 0.0, "decision": "", "excludes": (), "requires": (), "paid": "up front"},
    )
    harm = Evaluator(free).direct_costs(plans, allowed_or_not=True)
    if not project.calendar.start:
        assert math.isclose(harm[0], plain_direct_cost(free, plans[0]), abs_tol=1e-6)
    for states, runs, cost in zip(plans, whole.makespans(plans, draws), harm, strict=True):
        chosen = [risk.states[at] for risk, at in zip(project.risks, states, strict=True)]
        for id_, state in had_by(project, states).items():
            spared = math.prod(1 - s.probability for s in chosen if s.measure_id == id_)
            cost += state.cost * (1 if state.paid == "up front" else 1 - spared)
        cost += _late_cost(
            project, runs, 0, project.overhead_cost, project.overhead_per_calendar_day
        )
        if project.due_date is not None:
            rate = project.tardiness_penalty, project.penalty_per_calendar_day
            cost += _late_cost(project, runs, project.due_date, *rate)
        cost += sum(plain_damages(project, states, draws, whole).values())
        level = project.settings.percentile
        time = np.percentile(runs, level, method="inverted_cdf") if level else runs.mean()
        rows.append((time, cost, plain_spend(project, states)))
    return np.array(rows)


def allowed_states(project):
    plans = all_states(project)
    return plans[[is_allowed(project, states) for states in plans]]
