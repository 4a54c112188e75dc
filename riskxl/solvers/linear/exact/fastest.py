"""The fastest plan that there is."""

from typing import NamedTuple

import numpy as np

from riskxl.scheduling.arrays import Picks
from riskxl.solvers.linear.exact.mip_solver import MipSolver
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.modes import Decision, ModeTable, extensions

# Before it branches, HiGHS does work that cannot be capped: about that of this many nodes.
_ROOT_NODES = 300


class Fastest(NamedTuple):
    """The states of the fastest plan found, and whether it is proven that none is faster."""

    states: Picks
    proven: bool


def fastest_plan(instance: Instance, solver: MipSolver, work: int) -> Fastest:
    """Every decision's shortest mode where that is safe; the MIP settles the others.

    `work` limits its branch-and-bound nodes × the size of the model.
    """
    table = instance.modes
    shortest = table.states_of(np.zeros(len(table.decisions), np.int16))
    settled = [risk for d in table.decisions if _first_is_fastest(d, table) for risk in d.risks]
    if len(settled) == instance.risks:
        return Fastest(shortest, True)
    open_states = np.delete(np.diff(instance.register.first_state), settled).sum()
    nodes = work // int(open_states + instance.nodes)
    if nodes < _ROOT_NODES:
        return Fastest(shortest, False)
    found, proven = solver.fastest(shortest, settled, nodes)
    return Fastest(instance.front(shortest[np.newaxis], found).states[0], proven)


def _first_is_fastest(decision: Decision, table: ModeTable) -> bool:
    """Whether the decision's first mode is the quickest, whatever the rest of the plan."""
    if len(decision.modes) == 1:
        return True
    if not all(table.safe[node] for node in decision.nodes):
        return False
    if len(decision.nodes) == 1:
        return True
    added = np.array([extensions(decision, m, table.arrays.mean_duration) for m in decision.modes])
    return bool((added >= added[0]).all())
