"""Every plan of a small project on the same runs, to hold proofs against."""

import itertools
import random
from dataclasses import replace

import numpy as np

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import reporting_draws
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.settings import Settings
from riskxl.scheduling.arrays import flatten
from tests.support.plain_schedule import plain_point
from tests.support.projects import random_project, roughened

OBJECTIVES = ("P80", "P80", "P50", "P95", "mean", "expected")


def proof_project(seed):
    """Tangled and mostly live, under any objective. Some have only measures that help."""
    rng = random.Random(f"proof {seed}")
    project = random_project(seed, activities=rng.choice([5, 12]), risks=9, live=seed % 4 > 0)
    if seed % 5 == 0:
        project = roughened(project, seed)
    if seed % 7 < 2:  # Where shorter work can make the project longer.
        links = [replace(link, type=rng.choice(["SS", "FF"])) for link in project.links]
        project = replace(project, links=links)
    if seed % 3 == 0:

        def helping(risk):
            first, *others = risk.states
            chances = (first.probability * rng.choice([0, 0.5, 1]) for _ in others)
            states = (
                replace(first, probability=chance, cost=old.cost, measure_id=old.measure_id)
                for old, chance in zip(others, chances, strict=True)
            )
            return replace(risk, states=[first, *states])

        project = replace(project, risks=map(helping, project.risks))
    settings = Settings(
        objective=rng.choice(OBJECTIVES), simulations=200, seed=seed, population=4, generations=1
    )
    return replace(project, settings=settings)


def all_states(project):
    choices = (range(len(risk.states)) for risk in project.risks)
    return np.array(list(itertools.product(*choices)), dtype=np.int16)


def points_of(project, plans, draws):
    """Each plan's makespan by the objective, and its mean cost, on the whole network."""
    whole = Evaluator(project, flatten(project))
    runs = whole.makespans(plans, draws)
    percentile, due = project.settings.percentile, project.due_date
    times = runs.mean(axis=1)
    if percentile:
        times = np.percentile(runs, percentile, axis=1, method="inverted_cdf")
    late = 0 if due is None else np.maximum(runs - due, 0)
    for_time = project.overhead_cost * runs + project.tardiness_penalty * late
    return np.column_stack([times, whole.direct_costs(plans) + for_time.mean(axis=1)])


def plain_direct_cost(project, states):
    return plain_point(replace(project, overhead_cost=0, tardiness_penalty=0), states)[1]


def front_among(points):
    front = []
    for time, cost in sorted(map(tuple, np.round(points, 7).tolist())):
        if np.isfinite(cost) and (not front or cost < front[-1][1] - 1e-6):
            front.append((time, cost))
    return np.array(front)


def least_cost(points, time):
    return points[points[:, 0] <= time + 1e-7, 1].min()


def are_alike(points, others):
    return np.shape(points) == np.shape(others) and np.allclose(points, others, rtol=0, atol=1e-5)


def draws_of(project):
    return AVERAGES if project.settings.objective == "expected" else reporting_draws(project)
