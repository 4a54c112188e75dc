"""A quicker model for the search, where many activities have three-point durations.

Most of them are hardly ever critical. With their mean durations they are constants, and contraction
takes them out. The makespans are then nearly right, which is enough to choose plans by; no reported
figure comes from them.
"""

from collections.abc import Sequence

import numpy as np

from riskxl.evaluation.draws import Draws
from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.tracing import criticality
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.contraction import contract

# With fewer nodes than this that no risk hits, there is too little to gain.
_FEWEST_UNHIT = 100
# An activity keeps its range if it is critical in more than this share of some plan's draws.
_RARELY = 0.002


def screened(evaluator: Evaluator, plans: Sequence[Picks], draws: Draws, map_: Map) -> Evaluator:
    """The evaluator without the ranges that hardly matter to any of these plans."""
    project, flat = evaluator.project, evaluator.flat
    if flat.network.nodes - len(np.unique(flat.register.hit)) < _FEWEST_UNHIT:
        return evaluator
    shares = np.max([criticality(evaluator, states, draws, map_) for states in plans], axis=0)
    smaller = contract(flat, (np.flatnonzero(shares[flat.activity] > _RARELY) + 1).tolist())
    return Evaluator(project, smaller) if smaller.network.nodes < flat.network.nodes else evaluator
