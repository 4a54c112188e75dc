"""The default budget steps and worths under P80, held against those of Method `exact`.

python -m benchmarks.decisions [--quick] [--cases FOLDER]
"""

from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Bench, Row, run_tables
from benchmarks.projects import one_measure_each, real_shape
from benchmarks.simulation import with_settings
from riskxl.model.results.solution import Solution
from riskxl.scheduling.network import Floats
from riskxl.solvers.solve import solve
from riskxl.workbook.read import read_project
from riskxl.workbook.template.example import example_project

CASES = "../samples/answers/harbour_25", "highway_37_ranges", "rare_35", "register_300"


def _steps(solution: Solution) -> Floats:
    return np.array([(step.spend, step.plan.point[1]) for step in solution.budget_steps])


def _shortfalls(found: Solution, exact: Solution) -> Floats:
    """At the spend of each exact step, the saving that is missed, as a share of the largest."""
    ours, best = _steps(found), _steps(exact)
    affordable = np.searchsorted(ours[:, 0], best[:, 0] + 1e-6) - 1
    return np.maximum(0, ours[affordable, 1] - best[:, 1]) / (best[0, 1] - best[-1, 1])


def steps_and_worths(bench: Bench) -> Iterator[Row]:
    """Budget steps and worths"""
    projects = {"example": example_project()}
    projects |= {book.stem: read_project(book) for book in bench.reference(*CASES)}
    for seed in range(3 if bench.quick else 10):
        projects[f"25 measures, seed {seed}"] = one_measure_each(real_shape(300, 25, seed))
    for name, project in projects.items():
        found, exact = (
            solve(with_settings(project, objective="P80", method=method, time_limit=300))
            for method in ("best", "exact")
        )
        missed = _shortfalls(found, exact)
        agree = [
            abs(ours.worth - best.worth) <= 0.01 * abs(best.worth) + 1e-6
            for ours, best in zip(found.measure_worths, exact.measure_worths, strict=True)
            if ours and best
        ]
        yield {
            "project": name,
            "steps": f"{len(found.budget_steps)}",
            "proven whole": f"{found.steps_complete}",
            "with exact": f"{exact.steps_complete}",
            "saving missed, mean": f"{missed.mean():.1%}",
            "worst": f"{missed.max():.1%}",
            "worths within 1%": f"{sum(agree)} of {len(found.measure_worths)}",
        }


if __name__ == "__main__":
    run_tables(__doc__, {"steps_and_worths": steps_and_worths})
