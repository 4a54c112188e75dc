"""The study in section 5 of Kılıç, Ulusoy and Sivrikaya Şerifoğlu (2008), on generated projects.

    python -m benchmarks.paper_study [--projects N] [--front best|exact] [--grid]

The paper's own projects are not public, so these differ. Its figures stand in brackets.
"""

import argparse
import itertools
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from benchmarks.measuring import Row, print_table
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
from riskxl.solvers.solve import compile_loops, solve

Outcome = TypeVar("Outcome")

SIZES = (15, 25, 35)
NO_LIMIT = 86_400

# Each figure for 15, 25 and 35 activities and overall; the counts of plans are for one project.
PUBLISHED = {
    "Table 5: GA's EHR below the front's, %": (5.62, 4.74, 8.97, 6.44),
    "Tables 6 and 7: GA plans for a project": (717 / 20, 848 / 20, 981 / 20, 2546 / 60),
    "Table 6: CCDMH's AI, %": (0.16, 0.63, 0.71, 0.50),
    "Table 6: plans that CCDMH improved, %": (58.86, 81.72, 84.91, 76.51),
    "Table 7: GABH's AI, %": (0.19, 0.32, 0.30, 0.27),
    "Table 7: plans that GABH improved, %": (58.72, 85.26, 91.23, 80.09),
    "Table 8: labor, % of cost": (46.28, 52.87, 53.00, 50.71),
    "Table 8: measures, % of cost": (46.46, 41.99, 42.18, 43.54),
    "Table 9: GA, CPU seconds": (6.339, 10.094, 16.291, None),
    "Table 9: front, CPU seconds": (167.075, 443.936, 849.036, None),
    "Table 9: CCDMH, CPU seconds": (17.588, 23.385, 27.976, None),
}


def timed(work: Callable[[], Outcome]) -> tuple[Outcome, float]:
    began = time.process_time()
    return work(), time.process_time() - began


def evolve(instance: Instance, settings: Settings) -> Front:
    generations = settings.generations or paper_generations(len(instance.flat.activity))
    with open_runner(NO_LIMIT) as runner:
        return instance.front(
            genetic_front(Evaluator(instance.project), settings, generations, 4000, runner)
        )


def ehr(instance: Instance, front: Front) -> float:
    """The reference point is the makespan of doing nothing and the cost of every measure."""
    ends = [pick(instance.project) for pick in (do_nothing, every_measure)]
    longest, dearest = instance.score(np.array(ends)).max(axis=1)
    return extreme_hyperarea_ratio(*front.curve, (longest, dearest))


def study(project: Project, method: str) -> list[float]:
    """The figures of `PUBLISHED`, in its order, for one project."""
    instance = Instance(project)
    front, ga_seconds = timed(partial(evolve, instance, Settings()))
    settings = Settings(method=method, simulations=0, time_limit=NO_LIMIT)
    solution, front_seconds = timed(partial(solve, replace(project, settings=settings)))
    true_front = instance.front(np.array([plan.states for plan in solution.plans]))

    def continuous() -> list[np.ndarray]:
        model = ContinuousModel(instance)
        with open_runner(NO_LIMIT) as runner:
            return [model.improve(states, runner) for states in front.states]

    by_ccdmh, ccdmh_seconds = timed(continuous)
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


def table_rows(projects: int, method: str) -> Iterator[Row]:
    means = [
        np.mean([study(generate_project(size, seed), method) for seed in range(projects)], axis=0)
        for size in SIZES
    ]
    measured = np.array([*means, np.mean(means, axis=0)]).T
    for (name, published), ours in zip(PUBLISHED.items(), measured, strict=True):
        cells = [
            f"{own:.3g} ({theirs:.3g})" if theirs else ""
            for own, theirs in zip(ours, published, strict=True)
        ]
        headers = [*(f"{size} activities" for size in SIZES), "overall"]
        yield {"figure": name, **dict(zip(headers, cells, strict=True))}


def grid_rows() -> list[Row]:
    """Section 5.1: 60 sets of parameters on five projects of each size, the best first."""
    instances = [Instance(generate_project(size, seed)) for size in SIZES for seed in range(5)]
    rates = [pair for pair in itertools.product(range(15, 76, 15), repeat=2) if sum(pair) <= 100]
    rows = []
    for population, (crossover, mutation) in itertools.product((100, 200, 250, 500), rates):
        settings = Settings(
            population=population,
            generations=50_000 // population,
            crossover=crossover / 100,
            mutation=mutation / 100,
        )
        mean = np.mean([ehr(instance, evolve(instance, settings)) for instance in instances])
        names = ("population", "generations", "crossover", "mutation")
        rows.append({**{n: str(getattr(settings, n)) for n in names}, "mean EHR": f"{mean:.5f}"})
    return sorted(rows, key=lambda row: row["mean EHR"], reverse=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--projects", type=int, default=20, help="projects of each size")
    parser.add_argument(
        "--front", choices=["best", "exact"], default="best", help="the method for the true front"
    )
    parser.add_argument("--grid", action="store_true", help="try the parameters of section 5.1")
    options = parser.parse_args()
    compile_loops()
    if options.grid:
        print_table("The GA's parameters", grid_rows())
    else:
        print_table("Tables 5 to 9", table_rows(options.projects, options.front))


if __name__ == "__main__":
    main()
