"""A quicker evaluator for a large network, which leaves out the work that is never critical.

It meets the same draws. Leaving work out makes nothing later, so its makespans and costs are lower
bounds, and nearly always exact. They serve to choose plans and to rule them out; no reported figure
comes from them.
"""

import numpy as np

from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.sampling.draws import Draws
from riskxl.evaluation.tracing import criticality
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.contraction import without_other_work

# With fewer nodes than this that no risk hits, there is too little to gain.
_FEWEST_UNHIT = 50


def screened(evaluator: Evaluator, plans: Picks, draws: Draws, map_: Map) -> Evaluator:
    """The evaluator with only the work that a risk hits, or that is critical in these runs."""
    flat = evaluator.flat
    if flat.network.nodes - len(np.unique(flat.register.hit)) < _FEWEST_UNHIT:
        return evaluator
    shares = np.sum([criticality(evaluator, states, draws, map_) for states in plans], axis=0)
    critical = np.flatnonzero(shares[flat.activity]) + 1
    return Evaluator(evaluator.project, without_other_work(flat, critical.tolist()))
