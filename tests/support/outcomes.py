"""A plan's exact distribution, by listing every outcome. It shares no code with the simulation."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

from riskxl.model.settings import Settings
from tests.support.plain_schedule import plain_times, shares_of_delay
from tests.support.projects import random_project


def discrete_project(seed, **settings):
    """A small project with no ranges, so its outcomes are few. Odd seeds give a live one."""
    project = random_project(seed, live=seed % 2 == 1, ranged=False)
    fixed = [replace(each, optimistic=None, pessimistic=None) for each in project.activities]
    return replace(project, activities=fixed, settings=Settings(**settings))


@dataclass(frozen=True)
class Outcomes:
    """One entry for each way that the risks can fall."""

    chance: np.ndarray
    makespan: np.ndarray
    cost: np.ndarray
    durations: list
    finishes: list

    def mean(self, values):
        return float(self.chance @ values)

    def percentile(self, values, share):
        order = np.argsort(values)
        covered = np.cumsum(self.chance[order]) >= min(share, 1) - 1e-12
        return float(values[order][covered.argmax()])

    def brackets(self, values, share, found, slack):
        """Whether `found` is the percentile at some share within `slack` of this one."""
        low, high = (self.percentile(values, share + side) for side in (-slack, slack))
        return low - 1e-4 <= found <= high + 1e-4


def outcomes(project, states, absent=None):
    """All outcomes of a plan, in which the risk at the place `absent` never occurs."""
    chosen = [risk.states[state] for risk, state in zip(project.risks, states, strict=True)]
    odds = [0 if place == absent else state.probability for place, state in enumerate(chosen)]
    rows = []
    for occurs in itertools.product([False, True], repeat=len(chosen)):
        chance = math.prod(p if hit else 1 - p for p, hit in zip(odds, occurs, strict=True))
        if chance:
            rows.append((chance, *_outcome(project, chosen, occurs)))
    *numbers, durations, finishes = zip(*rows, strict=True)
    return Outcomes(*map(np.array, numbers), list(durations), list(finishes))


def _outcome(project, chosen, occurs):
    base = {id_: work.remaining for id_, work in project.work.items()}
    duration, project_delay = dict(base), 0
    purchases = {state.measure_id or place: state.cost for place, state in enumerate(chosen)}
    cost = sum(a.fixed_cost for a in project.activities) + sum(purchases.values())
    for risk, state in itertools.compress(zip(project.risks, chosen, strict=True), occurs):
        cost += state.loss
        project_delay += risk.project_wide * state.delay
        for id_, share in shares_of_delay(project, risk).items():
            duration[id_] += state.impact * base[id_] + share * state.delay
    price = {resource.name: resource.unit_cost for resource in project.resources}
    for row in project.labor:
        time = project.work[row.activity].done + duration[row.activity]
        cost += row.units * price[row.resource] * time
    durations = list(duration.values())
    times = plain_times(project, durations, project_delay)
    late = 0 if project.due_date is None else max(0, times.makespan - project.due_date)
    cost += project.overhead_cost * times.makespan + project.tardiness_penalty * late
    return times.makespan, cost, durations, times.finish


def criticality(project, found):
    """For each activity, the chance that finishing it a moment later delays the project."""

    def critical(id_, durations, finish):
        held = plain_times(project, durations, held={id_: finish[id_] + 1e-4})
        return held.makespan > max(finish.values()) + 1e-6

    both = [(each, plain_times(project, each).finish) for each in found.durations]
    return [found.mean([critical(id_, *outcome) for outcome in both]) for id_ in project.work]
