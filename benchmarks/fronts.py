"""How good and how quick the fronts by average durations are, without simulation."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import riskxl
from benchmarks.measuring import Bench, Row, timed
from benchmarks.projects import with_settings
from riskxl.model.project import Project
from riskxl.model.results.solution import Solution
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.metrics import excess
from riskxl.solvers.solve import solve

# A front's makespans and costs.
Curve = tuple[Floats, Floats]

# The Seeds of each reference workbook, and the projects of each generated size.
REFERENCES = {"paper_15": 10, "paper_25": 10, "paper_35": 10, "register_300": 3}
GENERATED = {35: 10, 100: 3}
EXACT_FROM, EXACT_SECONDS = 100, 20


def _solved(project: Project, **settings: Any) -> Solution:
    return solve(with_settings(project, objective="expected", simulations=0, **settings))


def _curve(solution: Solution) -> Curve:
    makespan, cost = np.array([plan.point for plan in solution.plans]).T
    return makespan, cost


def _points_found(solutions: list[Solution], book: Path) -> str:
    """Of the exact front that lies beside a reference workbook, the fewest that a solve found."""
    exact = np.loadtxt(book.with_suffix(".front.csv"), delimiter=",", skiprows=1, ndmin=2)
    fronts = (np.array(_curve(each)).T[:, np.newaxis] for each in solutions)
    found = (np.isclose(front, exact, rtol=1e-8).all(axis=2).any(axis=0).sum() for front in fronts)
    return f"{min(found)}/{len(exact)}"


def fronts(bench: Bench) -> Iterator[Row]:
    def row(name: str, solutions: list[Solution], points: str = "") -> Row:
        return {
            "Project": name,
            "Fronts proven": f"{sum(each.complete for each in solutions)}/{len(solutions)}",
            "Median seconds": f"{median(each.seconds for each in solutions):.2f}",
            "Fewest points found": points,
        }

    for book in bench.reference(*REFERENCES):
        project = riskxl.read(book)
        found = [_solved(project, seed=seed) for seed in range(REFERENCES[book.stem])]
        yield row(f"`{book.stem}`", found, _points_found(found, book))
    for size, count in GENERATED.items():
        exact = {"method": "exact", "time_limit": EXACT_SECONDS} if size >= EXACT_FROM else {}
        found = [_solved(generate_project(size, seed), **exact) for seed in range(count)]
        yield row(f"`generated_{size}`" + ", `exact`" * bool(exact), found)


def peers(bench: Bench) -> Iterator[Row]:
    from benchmarks.peers import nsga2_front, swept_front  # Only this part needs pymoo.

    books = bench.reference("paper_35")
    project = riskxl.read(books[0]) if books else generate_project(35)
    methods = {
        "HiGHS sweep": partial(swept_front, project),
        "pymoo": partial(nsga2_front, project),
        "`paper`": lambda: _curve(_solved(project, method="paper")),
        "`best`": lambda: _curve(_solved(project, method="best")),
    }
    exact = None
    for name, method in methods.items():
        front, seconds = timed(method)
        exact = exact or front
        dearer = excess(front, exact)
        yield {
            "Method": name,
            "Seconds": f"{seconds:.2f}",
            "Points": f"{len(front[0])}",
            "Mean excess": f"{np.maximum(dearer[np.isfinite(dearer)], 0).mean():.3%}",
        }
