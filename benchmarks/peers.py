"""Two usual ways to get the front without riskxl's solver."""

import highspy
import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling.rnd import IntegerRandomSampling
from pymoo.optimize import minimize

from riskxl.model.project import Project
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.network import Floats
from riskxl.solvers.linear.exact.mip import formulate
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.lp import MAKESPAN

# The paper steps by 0.01, which skips points. Its generator's makespans lie 0.0025 apart.
SWEEP_STEP = 0.001


class _States(Problem):  # type: ignore[misc]
    """pymoo gets riskxl's compiled evaluation of a whole population, which costs it little."""

    def __init__(self, instance: Instance) -> None:
        last = np.diff(instance.register.first_state) - 1
        super().__init__(n_var=instance.risks, n_obj=2, xl=0, xu=last, vtype=int)
        self._instance = instance

    def _evaluate(self, x: Floats, out: dict[str, Floats], *_: object, **__: object) -> None:
        out["F"] = self._instance.score(x.astype(np.int16)).T


def nsga2_front(project: Project) -> tuple[Floats, Floats]:
    """pymoo's NSGA-II with its usual operators for whole numbers: 200 plans, 500 generations."""
    instance = Instance(project)
    algorithm = NSGA2(
        pop_size=200,
        sampling=IntegerRandomSampling(),
        crossover=SBX(eta=3.0, vtype=float, repair=RoundingRepair()),
        mutation=PM(eta=3.0, vtype=float, repair=RoundingRepair()),
    )
    found = minimize(_States(instance), algorithm, ("n_gen", 500), seed=0)
    return instance.front(np.atleast_2d(found.X).astype(np.int16)).curve


def swept_front(project: Project) -> tuple[Floats, Floats]:
    """Section 5.2 in HiGHS at zero gap: the cheapest plan that is faster than the last one."""
    instance = Instance(project)
    problem, binaries, offset = formulate(flatten(project))
    highs = problem.arrays(offset).solver()
    highs.changeColsIntegrality(len(binaries), binaries, np.ones(len(binaries), np.uint8))
    highs.setOptionValue("mip_rel_gap", 0.0)
    plans = []
    highs.run()
    while highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        picked = np.flatnonzero(np.array(highs.getSolution().col_value)[binaries] > 0.5)
        plans.append(picked - instance.register.first_state[:-1])
        highs.changeColBounds(MAKESPAN, 0, instance.score(np.array(plans[-1:]))[0, 0] - SWEEP_STEP)
        highs.run()
    return instance.front(np.array(plans, dtype=np.int16)).curve
