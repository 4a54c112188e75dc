"""A plan from its states, and the plans that every front is compared with."""

from collections import defaultdict

import numpy as np

from riskxl.model.project import Project
from riskxl.model.results.plan import Costs, Plan
from riskxl.model.risk import Risk
from riskxl.scheduling.arrays import Picks, flatten, once_for_each_project
from riskxl.scheduling.charges import fill_amounts, project_charges, to_amounts
from riskxl.scheduling.costs import overhead_and_penalty, plan_costs
from riskxl.scheduling.network import ORIGIN
from riskxl.scheduling.passes import FINISH, one_pass, to_project_times
from riskxl.scheduling.schedule import States, expected_durations, expected_site, planned_schedule


def evaluate(project: Project, states: States) -> Plan:
    """The plan that picks these states, allowed or not."""
    flat, picks, charges = flatten(project), np.array(states, np.int16), project_charges(project)
    duration, site = expected_durations(flat, picks), expected_site(flat, picks)
    times, amounts = one_pass(flat.network, duration, site), np.empty((len(charges.node), 1))
    rows = np.arange(len(duration), dtype=np.int32)
    fill_amounts(charges, site, rows, duration[:, np.newaxis], times[..., np.newaxis], amounts)
    to_project_times(site, -1, FINISH, times[FINISH, -1:])
    makespan = float(times[FINISH, -1])
    for_time = overhead_and_penalty(flat.rates, makespan, charges, amounts[:, 0])
    return Plan(picks, makespan, plan_costs(flat, picks, duration, *for_time))


def as_planned(project: Project) -> Plan:
    """The planner's own finish and cost: with holds and progress, and no risk, range or measure."""
    schedule, charges = planned_schedule(project), project_charges(project)
    makespan, place = schedule.makespan, charges.activity
    amounts = np.append(schedule.early_finish, makespan)[np.maximum(place, -1)]
    amounts[charges.node == ORIGIN] = 0.0
    for charge in range(len(amounts)):
        to_amounts(charges, charge, amounts[charge : charge + 1])
    overhead, penalty = overhead_and_penalty(flatten(project).rates, makespan, charges, amounts)
    work = zip(project.labor_rates, project.work.values(), strict=True)
    costs = Costs(
        labor=float(sum(rate * (each.done + each.remaining) for rate, each in work)),
        fixed=float(sum(activity.fixed_cost for activity in project.activities)),
        measures=0.0,
        losses=0.0,
        overhead=overhead,
        penalty=penalty,
    )
    return Plan(np.empty(0, np.int16), makespan, costs)


def do_nothing(project: Project) -> list[int]:
    """Every risk in its first state, but for what is bought already."""
    return list(project.decisions.least_plan)


@once_for_each_project
def strongest_states(project: Project) -> tuple[int, ...]:
    """Each risk's strongest usable state: least expected time, then least loss, then the last."""

    def strongest(risk: Risk, usable: list[int]) -> int:
        hits = project.hits(risk)
        work = sum(project.work[id_].estimate.mean for id_ in hits)
        delays = sum(hits.values()) + (risk.project_wide or risk.is_stoppage)
        harm = [
            (round(state.expected_extension(work, delays), 9), state.probability * state.mean_loss)
            for state in risk.states
        ]
        return min(reversed(usable), key=harm.__getitem__)

    return tuple(map(strongest, project.risks, project.decisions.usable))


def every_measure(project: Project, fastest: States | None = None) -> list[int]:
    """The strongest plan that is allowed.

    Where measures compete, those of the `fastest` allowed plan win, and the others fill up.
    """
    rules, strongest = project.decisions, strongest_states(project)
    if not rules.ties_risks:
        return list(strongest)
    tied = {risk for number in rules.tied for risk in rules.measures[number].risks}
    states = rules.least_plan if fastest is None else [*map(int, fastest)]
    if rules.binding_budget is None:
        states = [own if risk in tied else strongest[risk] for risk, own in enumerate(states)]
    return rules.filled(states, enumerate(strongest))


def baseline_states(project: Project, fastest: States | None = None) -> Picks:
    """Two rows of states: doing nothing, and every measure."""
    return np.array([do_nothing(project), every_measure(project, fastest)], dtype=np.int16)


def has_choice(project: Project) -> bool:
    """Whether there is any measure to buy."""
    return any(len(usable) > 1 for usable in project.decisions.usable)


def purchases(project: Project, states: Picks) -> list[list[int]]:
    """For each measure that a plan has still to buy, the places of the risks that use it."""
    rules = project.decisions
    places: dict[int, list[int]] = defaultdict(list)
    for place in np.flatnonzero(states).tolist():
        places[rules.number[place, int(states[place])]].append(place)
    return [own for number, own in places.items() if number not in rules.bought]
