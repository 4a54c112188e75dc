"""The default budget steps and worths under P80, held against those of Method `exact`."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import Bench, Row
from benchmarks.projects import one_measure_each, real_shape, with_settings
from riskxl.model.results.solution import Solution
from riskxl.scheduling.network import Floats
from riskxl.solvers.solve import solve

REGISTERS = 4
EXACT_SECONDS = 30


def _steps(solution: Solution) -> Floats:
    return np.array([(step.spend, step.plan.point[1]) for step in solution.budget_steps])


def _shortfalls(found: Solution, exact: Solution) -> Floats:
    """At the spend of each exact step, the saving that is missed, as a share of the largest."""
    ours, best = _steps(found), _steps(exact)
    affordable = np.searchsorted(ours[:, 0], best[:, 0] + 1e-6) - 1
    return np.maximum(0, ours[affordable, 1] - best[:, 1]) / (best[0, 1] - best[-1, 1])


def steps(bench: Bench) -> Iterator[Row]:
    groups = {
        "Example, harbour, highway": list(bench.samples.values()),
        "`real_300`, 25 measures": [
            one_measure_each(real_shape(300, 25, seed)) for seed in range(REGISTERS)
        ],
    }
    for name, projects in groups.items():
        by_p80 = [with_settings(project, objective="P80") for project in projects]
        found = [solve(project) for project in by_p80]
        exact = [solve(with_settings(p, method="exact", time_limit=EXACT_SECONDS)) for p in by_p80]
        missed = np.concatenate(list(map(_shortfalls, found, exact)))
        agree = [
            abs(ours.worth - best.worth) <= 0.01 * abs(best.worth) + 1e-6
            for one, other in zip(found, exact, strict=True)
            for ours, best in zip(one.measure_worths, other.measure_worths, strict=True)
            if ours and best
        ]
        yield {
            "Projects": name,
            "All steps proven": f"{sum(each.steps_complete for each in found)}/{len(found)}",
            "With `exact`": f"{sum(each.steps_complete for each in exact)}/{len(exact)}",
            "Saving missed (worst)": f"{missed.mean():.2%} ({missed.max():.1%})",
            "Worths within 1%": f"{sum(agree)}/{len(agree)}",
        }
