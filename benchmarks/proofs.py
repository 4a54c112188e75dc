"""What branch and bound proves under P80 with 10,000 runs, and what that costs in time."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from benchmarks.measuring import Bench, Row
from benchmarks.plain_simulation import JUDGING_DRAWS, PlainSimulation
from benchmarks.projects import (
    one_measure_each,
    real_shape,
    with_ranged_durations,
    with_register,
    with_settings,
)
from riskxl.model.results.solution import Solution
from riskxl.solvers.solve import solve

BY_P80 = "--objective", "P80"
HOTEL_REGISTERS = 2
# The measures, whether each duration has a range, and the number of projects.
REGISTERS = [(25, False, 5), (25, True, 5), (30, False, 4), (40, False, 3), (50, False, 2)]
EXACT_SECONDS = 15
SEEDS = 20


def proofs(bench: Bench) -> Iterator[Row]:
    """The default command: the median of three runs of each sample, and the hotel."""
    for book in bench.samples:
        run = sorted((bench.run(book, *BY_P80) for _ in range(3)), key=lambda run: run.seconds)[1]
        yield run.row(f"`{book.stem}`") | {"Proven": run.proven}
    for seed in range(HOTEL_REGISTERS if bench.hotel else 0):
        project = with_ranged_durations(one_measure_each(with_register(bench.hotel, 25, seed)))
        run = bench.run(bench.saved("hotel", project), *BY_P80)
        yield run.row(f"`hotel_4217`, register {seed + 1}") | {"Proven": run.proven}


def reach(_: Bench) -> Iterator[Row]:
    """Where proofs stop, on 300 activities. `exact` runs only where the default left some."""

    def proven(solutions: list[Solution]) -> str:
        plans = sum(each.plan(each.recommended).proven for each in solutions)
        return f"{plans}, {sum(each.complete for each in solutions)}"

    for measures, ranged, count in REGISTERS:
        default, exact = [], []
        for seed in range(count):
            project = one_measure_each(real_shape(300, measures, seed))
            project = with_ranged_durations(project) if ranged else project
            project = with_settings(project, objective="P80")
            default.append(found := solve(project))
            longer = with_settings(project, method="exact", time_limit=EXACT_SECONDS)
            exact.append(found if found.complete else solve(longer))
        yield {
            "Measures": f"{measures}" + ", ranged" * ranged,
            "Projects": f"{count}",
            "Median seconds": f"{median(each.seconds for each in default):.1f}",
            "Proven: plans, fronts": proven(default),
            "With `exact`": proven(exact),
        }


def new_runs(bench: Bench) -> Iterator[Row]:
    """Whether a proven plan's P80 holds in a separate, plain simulation."""
    projects = {book.stem: project for book, project in bench.samples.items()}
    projects["real_100"] = with_ranged_durations(one_measure_each(real_shape(100, 15)))
    row = {"Project": "Within the ±"}
    for name, given in projects.items():
        project = with_settings(given, objective="P80")
        judge, held = PlainSimulation(project, JUDGING_DRAWS, seed=99), []
        times = [plan.point[0] for plan in solve(project).plans]
        # Finish by, anywhere along the front, picks the plans that only just keep a date.
        for seed, finish_by in enumerate(np.linspace(times[0], times[-1], SEEDS).tolist()):
            solution = solve(with_settings(project, seed=seed, finish_by=finish_by))
            plan = solution.plan(solution.recommended)
            if plan.proven and solution.analysis:
                p80 = solution.analysis.recommended.makespan.p80
                miss = abs(judge.points([plan.states])[0, 0] - p80.value)
                held.append(miss <= 2 * p80.error + 1e-6)
        row[f"`{name}`"] = f"{sum(held)}/{len(held)}"
    yield row
