"""A plan from its states, and the plans that every front is compared with."""

from collections import defaultdict

import numpy as np

from riskxl.model.project import Project
from riskxl.model.results.plan import Costs, Plan
from riskxl.model.risk import Risk
from riskxl.scheduling.arrays import Picks, flatten
from riskxl.scheduling.costs import penalty_at, plan_costs
from riskxl.scheduling.passes import FINISH, one_pass, to_project_times
from riskxl.scheduling.schedule import States, expected_durations, expected_site, planned_schedule


def evaluate(project: Project, states: States) -> Plan:
    """The plan that picks these states."""
    flat, picks = flatten(project), np.array(states, dtype=np.int16)
    duration = expected_durations(flat, picks)
    end = one_pass(flat.network, duration, expected_site(flat, picks))[FINISH, -1:]
    to_project_times(flat.site, -1, end)
    makespan = float(end[0])
    return Plan(picks, makespan, plan_costs(flat, picks, duration, makespan))


def as_planned(project: Project) -> Plan:
    """The planner's own finish and cost: with holds and progress, and no risk, range or measure."""
    makespan = planned_schedule(project).makespan
    work = zip(project.labor_rates, project.work.values(), strict=True)
    costs = Costs(
        labor=float(sum(rate * (each.done + each.remaining) for rate, each in work)),
        fixed=float(sum(activity.fixed_cost for activity in project.activities)),
        measures=0.0,
        losses=0.0,
        overhead=project.overhead_cost * makespan,
        penalty=penalty_at(flatten(project).rates, makespan),
    )
    return Plan(np.empty(0, np.int16), makespan, costs)


def do_nothing(project: Project) -> list[int]:
    """Every risk in its first state."""
    return [0] * len(project.risks)


def every_measure(project: Project) -> list[int]:
    """Every risk in its strongest state: least expected time, then least loss, then the last."""

    def strongest(risk: Risk) -> int:
        hits = project.hits(risk)
        work = sum(project.work[id_].estimate.mean for id_ in hits)
        delays = sum(hits.values()) + (risk.project_wide or risk.is_stoppage)
        harm = [
            (round(state.expected_extension(work, delays), 9), state.probability * state.mean_loss)
            for state in risk.states
        ]
        return min(reversed(range(len(harm))), key=harm.__getitem__)

    return [strongest(risk) for risk in project.risks]


def baseline_states(project: Project) -> Picks:
    """Two rows of states: doing nothing, and every measure."""
    return np.array([do_nothing(project), every_measure(project)], dtype=np.int16)


def has_choice(project: Project) -> bool:
    """Whether there is any measure to buy."""
    return any(len(risk.states) > 1 for risk in project.risks)


def purchases(project: Project, states: Picks) -> list[list[int]]:
    """For each measure that a plan buys, the places of the risks that it is used against."""
    places: dict[int | str, list[int]] = defaultdict(list)
    for place in np.flatnonzero(states).tolist():
        places[project.risks[place].states[states[place]].measure_id or place].append(place)
    return list(places.values())
