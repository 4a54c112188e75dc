"""How good and how quick the fronts are, beside the last release, a HiGHS sweep and pymoo.

    python -m benchmarks.fronts [--quick] [--cases FOLDER] [--only TABLE...]

It generates its projects, and takes reference workbooks too if it is given their folder.
"""

import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import TypeVar

import numpy as np

import riskxl
from benchmarks.measuring import Bench, Row, run_solve, run_tables
from benchmarks.peers import nsga2_front, swept_front
from benchmarks.projects import real_shape
from riskxl.api import with_settings
from riskxl.model.project import Project
from riskxl.model.results.solution import Solution
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.archive import nondominated
from riskxl.solvers.core.metrics import excess
from riskxl.solvers.solve import solve

Curve = tuple[Floats, Floats]
Made = TypeVar("Made")

PAPER_SIZES = (15, 25, 35)
SEEDS = range(10)


def timed(work: Callable[[], Made]) -> tuple[float, Made]:
    began = time.perf_counter()
    made = work()
    return time.perf_counter() - began, made


def solved(project: Project, **settings: object) -> tuple[float, Solution]:
    return timed(partial(solve, with_settings(project, {"simulations": 0, **settings})))


def curve(solution: Solution) -> Curve:
    makespan, cost = np.array([plan.point for plan in solution.plans]).T
    return makespan, cost


def stored_front(book: Path) -> Curve | None:
    """The exact front that lies beside a reference workbook."""
    path = book.with_suffix(".front.csv")
    if not path.exists():
        return None
    makespan, cost = np.loadtxt(path, delimiter=",", skiprows=1, ndmin=2).T
    return makespan, cost


def points_found(front: Curve, exact: Curve) -> int:
    same = np.isclose(np.array(front).T[:, np.newaxis], np.array(exact).T, rtol=1e-8).all(axis=2)
    return int(same.any(axis=0).sum())


def compared(book: Path, solver: str, seconds: float, front: Curve, exact: Curve) -> Row:
    dearer = excess(front, exact)
    met = np.maximum(dearer[np.isfinite(dearer)], 0)
    return {
        "project": book.stem,
        "solver": solver,
        "seconds": f"{seconds:.2f}",
        "mean excess": f"{met.mean():.4%}",
        "worst": f"{met.max():.3%}",
        "deadlines met": f"{len(met)}",
        "points found": f"{points_found(front, exact)} of {len(exact[0])}",
    }


def seeds(bench: Bench) -> Iterator[Row]:
    """The default method on ten Seeds of a reference workbook, or on ten generated projects"""

    def row(name: str, runs: list[tuple[float, Solution]], exact: Curve | None) -> Row:
        hits = exact and sum(points_found(curve(s), exact) == len(exact[0]) for _, s in runs)
        return {
            "project": name,
            "proven whole": f"{sum(solution.complete for _, solution in runs)} of {len(runs)}",
            "every stored point": "" if hits is None else f"{hits} of {len(runs)}",
            "median, s": f"{median(seconds for seconds, _ in runs):.2f}",
            "longest, s": f"{max(seconds for seconds, _ in runs):.2f}",
        }

    for size in PAPER_SIZES:
        for book in bench.reference(f"paper_{size}"):
            project = riskxl.read(book)
            yield row(book.stem, [solved(project, seed=seed) for seed in SEEDS], stored_front(book))
        yield row(f"generated_{size}", [solved(generate_project(size, s)) for s in SEEDS], None)


def peers(bench: Bench) -> Iterator[Row]:
    """35 activities: each search alone, and then the whole command"""
    books = bench.reference("paper_35")
    books += [bench.saved(f"generated_35_{s}", generate_project(35, s)) for s in range(3)]
    ratios = []
    for book in books[: 1 if bench.quick else None]:
        project = riskxl.read(book)
        sweeping, exact = timed(partial(swept_front, project))
        yield compared(book, "HiGHS sweep", sweeping, exact, exact)
        if not bench.quick:
            yield compared(book, "pymoo", *timed(partial(nsga2_front, project)), exact)
        for method in ("paper", "best"):
            seconds, solution = solved(project, method=method)
            yield compared(book, f"`{method}`, no simulation", seconds, curve(solution), exact)
        ratios.append(sweeping / seconds)
        for release, run in bench.both_releases(book, repeats=3).items():
            last = compared(book, f"command, {release}", run.seconds, run.front, exact)
            yield last
    speed = f"{geometric_mean(ratios):.0f} times"
    yield dict.fromkeys(last, "") | {"solver": "sweep / `best`, geometric mean", "seconds": speed}


def hundred(bench: Bench) -> Iterator[Row]:
    """`exact` on 100 activities, within the default time limit"""
    for seed in SEEDS[: 3 if bench.quick else None]:
        seconds, solution = solved(generate_project(100, seed), method="exact")
        proven = f"{sum(plan.proven for plan in solution.plans)} of {len(solution.plans)} plans"
        yield {
            "seed": f"{seed}",
            "seconds": f"{seconds:.1f}",
            "proven": "all" if solution.complete else proven,
        }


def registers(bench: Bench) -> Iterator[Row]:
    """300 activities and 40 risks: the command, against the stored front or the best of all runs"""
    books = bench.reference("register_300")
    books += [bench.saved(f"real_300_{seed}", real_shape(300, 40, seed)) for seed in range(5)]
    for book in books[: 3 if bench.quick else None]:
        runs = bench.both_releases(book)
        if not (exact := stored_front(book)):
            limit = "15" if bench.quick else "120"
            flags = "--method", "exact", "--time-limit", limit, "--seed", "1"
            runs["now, `exact`"] = run_solve(book, bench.scratch, *flags)
            makespan, cost = np.hstack([run.front for run in runs.values()])
            best = nondominated(makespan, cost)
            exact = makespan[best], cost[best]
        for release, run in runs.items():
            yield compared(book, release, run.seconds, run.front, exact)


if __name__ == "__main__":
    run_tables(__doc__, {table.__name__: table for table in (seeds, peers, hundred, registers)})
