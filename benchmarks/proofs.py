"""What branch and bound proves under P80 with 10,000 runs, and what that costs in time.

    python -m benchmarks.proofs [--quick] [--cases FOLDER] [--only TABLE...]

With --quick there are three generated projects of each kind instead of ten.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import median

import numpy as np

from benchmarks.measuring import LAST_RELEASE, Bench, Row, Run, run_solve, run_tables
from benchmarks.plain_simulation import PlainSimulation
from benchmarks.projects import one_measure_each, real_shape, with_ranged_durations, with_register
from benchmarks.simulation import JUDGING_DRAWS, large_schedule, with_settings
from riskxl.model.project import Project
from riskxl.solvers.solve import solve
from riskxl.workbook.read import read_project
from riskxl.workbook.template.example import example_project

BY_P80 = "--objective", "P80"
SHAPES: dict[str, Callable[[Project], Project]] = {
    "fixed": replace,
    "ranged": with_ranged_durations,
}


def _seeds(bench: Bench) -> range:
    return range(3 if bench.quick else 10)


def _register(measures: int, seed: int) -> Project:
    return one_measure_each(real_shape(300, measures, seed))


def _proven(run: Run) -> str:
    document = run.document
    if document["complete"]:
        return "the whole front"
    return (
        "the recommended plan"
        if document["plans"][document["recommended"] - 1]["proven"]
        else "nothing"
    )


def _row(name: str, runs: dict[str, Run]) -> Row:
    old, new = runs[LAST_RELEASE], runs["now"]
    return {
        "project": name,
        "proven": _proven(new),
        "seconds": f"{new.seconds:.2f}",
        "peak MiB": f"{new.megabytes:.0f}",
        f"{LAST_RELEASE}: seconds": f"{old.seconds:.2f}",
        "its peak MiB": f"{old.megabytes:.0f}",
    }


def samples(bench: Bench) -> Iterator[Row]:
    """The default command, as the median of five runs"""
    example = bench.saved_whole("example", example_project())
    for book in [example, *bench.reference("../samples/answers/harbour_25", "highway_37_ranges")]:
        yield _row(book.stem, bench.both_releases(book, *BY_P80, repeats=5))


def registers(bench: Bench) -> Iterator[Row]:
    """The default command on 300 activities and 25 measures"""
    for durations, shaped in SHAPES.items():
        books = (bench.saved("register", shaped(_register(25, seed))) for seed in _seeds(bench))
        runs = [bench.both_releases(book, *BY_P80) for book in books]
        ratios = [each["now"].seconds / each[LAST_RELEASE].seconds for each in runs]
        proven = [_proven(each["now"]) for each in runs]
        yield {
            "durations": durations,
            "whole front proven": f"{proven.count('the whole front')} of {len(runs)}",
            "recommended plan proven": f"{len(runs) - proven.count('nothing')}",
            "median, s": f"{median(each['now'].seconds for each in runs):.1f}",
            f"times that of {LAST_RELEASE}: median": f"{median(ratios):.2f}",
            "most": f"{max(ratios):.2f}",
        }


def sizes(bench: Bench) -> Iterator[Row]:
    """Where proofs stop: the solver on 300 activities, by default and under `exact` for 15 s"""
    for measures in (30, 40, 50, 60):
        for method in ("best", "exact"):
            settings = {
                "objective": "P80",
                "method": method,
                "time_limit": 60 if method == "best" else 15,
            }
            seeds = _seeds(bench)[: None if measures <= 40 else 5]
            found = [solve(with_settings(_register(measures, seed), **settings)) for seed in seeds]
            proven = sum(each.plan(each.recommended).proven for each in found)
            yield {
                "measures": f"{measures}",
                "method": method,
                "recommended plan proven": f"{proven} of {len(found)}",
                "whole front": f"{sum(each.complete for each in found)}",
                "median, s": f"{median(each.seconds for each in found):.1f}",
            }


def large(bench: Bench) -> Iterator[Row]:
    """The command on a large schedule with 25 measures and a range on every activity"""
    name, schedule = large_schedule(bench)
    for seed in range(3):
        book = bench.saved_whole(
            name, with_ranged_durations(one_measure_each(with_register(schedule, 25, seed)))
        )
        runs = bench.both_releases(book, *BY_P80, repeats=1 if seed else 3)
        yield _row(f"{name}, seed {seed}", runs)
    exact = run_solve(book, bench.scratch, *BY_P80, "--method", "exact")
    yield _row("The last with `exact`", runs | {"now": exact})


def fresh_runs(bench: Bench) -> Iterator[Row]:
    """A proven plan's P80 in a separate, plain simulation of 100,000 new runs"""
    projects = {"example": example_project()}
    projects |= {
        b.stem: read_project(b)
        for b in bench.reference("../samples/answers/harbour_25", "highway_37_ranges")
    }
    projects |= {
        name: shaped(one_measure_each(real_shape(100, 15))) for name, shaped in SHAPES.items()
    }
    for name, project in projects.items():
        judge, held = PlainSimulation(project, JUDGING_DRAWS, seed=99), []
        times = [plan.point[0] for plan in solve(with_settings(project, objective="P80")).plans]
        # Finish by, anywhere along the front, picks the plans that only just keep a date.
        for seed, finish_by in enumerate(np.linspace(times[0], times[-1], 2 * len(_seeds(bench)))):
            solution = solve(
                with_settings(project, objective="P80", seed=seed, finish_by=float(finish_by))
            )
            plan = solution.plan(solution.recommended)
            if plan.proven and solution.analysis:
                p80 = solution.analysis.recommended.makespan.p80
                held.append(
                    abs(judge.points([plan.states])[0, 0] - p80.value) <= 2 * p80.error + 1e-6
                )
        yield {"project": name, "within the ±": f"{sum(held)} of {len(held)}"}


if __name__ == "__main__":
    tables = samples, registers, sizes, large, fresh_runs
    run_tables(__doc__, {table.__name__: table for table in tables})
