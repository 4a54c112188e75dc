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
    """The evaluator with only the work that is hit, is critical in these runs, or leads to a
    penalty that does not close the project.
    """
    flat = evaluator.flat
    if flat.network.nodes - len(np.unique(flat.register.hit)) < _FEWEST_UNHIT:
        return evaluator
    shares = np.sum([criticality(evaluator, states, draws, map_)[0] for states in plans], axis=0)
    critical = np.flatnonzero(shares[flat.activity]) + 1
    charges, network = evaluator.charges, flat.network
    leads = np.zeros(network.nodes, dtype=bool)
    leads[charges.node[charges.closing == 0]] = True
    for node in range(network.nodes - 2, 0, -1):
        if leads[node]:
            leads[network.before[network.first_arc[node] : network.first_arc[node + 1]]] = True
    kept = np.r_[critical, charges.node, np.flatnonzero(leads)]
    return Evaluator(evaluator.project, without_other_work(flat, kept.tolist()))
