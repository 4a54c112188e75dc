"""The study in section 5 of Kılıç, Ulusoy and Sivrikaya Şerifoğlu (2008), on generated projects.

The paper's own projects are not public, so these differ. Its figures stand in brackets.
"""

import time
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measuring import Bench, Row, timed
from riskxl.evaluation.evaluator import Evaluator
from riskxl.model.project import Project
from riskxl.model.settings import Settings
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.solvers.core.front import Front
from riskxl.solvers.core.metrics import average_improvement, extreme_hyperarea_ratio
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.paper.ccdmh import ContinuousModel
from riskxl.solvers.paper.genetic import genetic_front, paper_generations
from riskxl.solvers.paper.improvement import gabh
from riskxl.solvers.solve import solve

SIZES = (15, 25, 35)
PROJECTS = 20
NO_LIMIT = 86_400

# Each figure for 15, 25 and 35 activities; the counts of plans are for one project.
PUBLISHED = {
    "GA's EHR shortfall, %": (5.62, 4.74, 8.97),
    "GA's plans": (717 / 20, 848 / 20, 981 / 20),
    "CCDMH: AI, %": (0.16, 0.63, 0.71),
    "CCDMH: % improved": (58.86, 81.72, 84.91),
    "GABH: AI, %": (0.19, 0.32, 0.30),
    "GABH: % improved": (58.72, 85.26, 91.23),
    "Labor, % of cost": (46.28, 52.87, 53.00),
    "Measures, % of cost": (46.46, 41.99, 42.18),
    "GA, CPU s": (6.339, 10.094, 16.291),
    "Front, CPU s": (167.075, 443.936, 849.036),
    "CCDMH, CPU s": (17.588, 23.385, 27.976),
}


def evolve(instance: Instance) -> Front:
    generations = paper_generations(len(instance.flat.activity))
    with open_runner(NO_LIMIT) as runner:
        return instance.front(
            genetic_front(Evaluator(instance.project), Settings(), generations, 4000, runner)
        )


def ehr(instance: Instance, front: Front) -> float:
    """The reference point is the makespan of doing nothing and the cost of every measure."""
    ends = [pick(instance.project) for pick in (do_nothing, every_measure)]
    longest, dearest = instance.score(np.array(ends)).max(axis=1)
    return extreme_hyperarea_ratio(*front.curve, (longest, dearest))


def study(project: Project) -> list[float]:
    """The figures of `PUBLISHED`, in its order, for one project."""
    instance = Instance(project)
    front, ga_seconds = timed(partial(evolve, instance), time.process_time)
    settings = Settings(simulations=0, time_limit=NO_LIMIT)
    solving = partial(solve, replace(project, settings=settings))
    solution, front_seconds = timed(solving, time.process_time)
    true_front = instance.front(np.array([plan.states for plan in solution.plans]))

    def continuous() -> list[np.ndarray]:
        model = ContinuousModel(instance)
        with open_runner(NO_LIMIT) as runner:
            return [model.improve(states, runner) for states in front.states]

    by_ccdmh, ccdmh_seconds = timed(continuous, time.process_time)
    with open_runner(NO_LIMIT) as runner:
        by_gabh = [gabh(instance, states, runner) for states in front.states]
    figures = [100 * (1 - ehr(instance, front) / ehr(instance, true_front)), len(front)]
    for improved in (by_ccdmh, by_gabh):
        cost = instance.score(np.array(improved))[1]
        cheaper = cost < front.cost * (1 - 1e-9)
        figures += [average_improvement(front.cost, cost), 100 * cheaper.mean()]
    costs = [evaluate(project, states).costs for states in by_gabh]
    shares = 100 * np.mean([(c.labor / c.total, c.measures / c.total) for c in costs], axis=0)
    return [*figures, *shares, ga_seconds, front_seconds, ccdmh_seconds]


def paper(_: Bench) -> Iterator[Row]:
    """Tables 5 to 9."""
    means = [
        np.mean([study(generate_project(size, seed)) for seed in range(PROJECTS)], axis=0)
        for size in SIZES
    ]
    for (name, published), measured in zip(PUBLISHED.items(), np.array(means).T, strict=True):
        yield {"Activities": name} | {
            f"{size}": f"{ours:.{2 if ours < 10 else 0}f} ({theirs:.3g})"
            for size, ours, theirs in zip(SIZES, measured, published, strict=True)
        }
