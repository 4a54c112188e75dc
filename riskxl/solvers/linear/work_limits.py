"""How much work each stage gets. It follows from the project alone, never from the clock.

The constants were tuned on generated projects of 15 to 3,000 activities, for a default solve of
about a second at 35 and under a minute at 3,000. A pair is the least and the most, at any size.
"""

import math
from typing import NamedTuple

from riskxl.solvers.linear.exact.dynamic.sweep import SweepLimits
from riskxl.solvers.linear.exact.front import MipLimits
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search.neighbours import MOST_CHANGES
from riskxl.solvers.paper.genetic import paper_generations

# Plans kept × decisions × choices, which limits the time spent on copying and merging archives.
_ARCHIVE_WORK, _PLANS_KEPT = 50_000_000, (400, 4000)
# Generations × population × size: a fifth of what the paper spends on 35 activities. More made no
# final front better.
_GA_WORK, _FEWEST_GENERATIONS = 4_000_000, 5
# Plans × size², as GABH and CCDMH take about size² steps for a plan. Past a size they are left out.
_IMPROVING_WORK, _MOST_IMPROVED, _LARGEST_IMPROVED = 8_000_000, 20, 20_000
# The LP's deadlines: four for each choice, and fewer where there is little to choose.
_DEADLINES, _FEWEST_DEADLINES, _FEW_CHOICES = (100, 160), 20, 25
# Deadlines × size², as the simplex method takes about that many steps. It binds past 5,000 nodes.
_LP_WORK = 10**11

# Steps of the search over states, some seconds' worth, and those that one plan takes at any size.
_NEIGHBOUR_WORK, _STEPS_FOR_A_PLAN = 2_400_000_000, 800_000
# Where it tries only some of the changes it gains less, so their steps count this many times.
_DRAWN_CHANGES = 5
# Moves in a window × nodes.
_ANNEALING_WORK, _MOVES = 200_000, (16, 128)
# Mending a blend takes more steps the larger the project, and each is a pass over all of it.
_BLENDS, _BLENDS_FOR_A_CHOICE = (200, 130_000), 700
_BLEND_PASSES, _BLEND_STEPS = 8_000_000, 2 * 10**9
# With few risks, blends get this part of their work if the search over states does the rest, or if
# a simulated search only starts from this front. Any such start gets this part of the annealing.
_FEWER_BLENDS, _FEWER_MOVES = 1 / 8, 0.3

# The quick proof's MIPs and nodes, and the most states and nodes at which it takes seconds.
_QUICK_PROOF, _QUICK_STATES, _QUICK_NODES = MipLimits(8, 2000), 700, 1000
# The most plans and states of a front that the quick proof takes on whole.
_WHOLE_PLANS, _WHOLE_STATES = 60, 120
# By method, the work of the fastest plan's MIP, and of dynamic programming before and after the
# local search. A second of one core is about 300,000 of the first, and 100 million of the others.
_PROVING_WORK = {
    "best": (600_000, SweepLimits(3e7, 1.2e9), SweepLimits(6e7, 1.2e9)),
    "exact": (4_000_000, SweepLimits(3e7, 1.2e9), SweepLimits(math.inf, math.inf)),
}
# A register has fewer risks to choose for than nodes that they hit. The MIP then has few binaries
# and is quick, while dynamic programming has much to remember, so that gets only this work.
_REGISTER_SWEEP = SweepLimits(3e7, 3e8)


class SearchLimits(NamedTuple):
    """`capacity` is the most plans that a search keeps, `improved` the most that the paper's
    heuristics work on, and `neighbours` the most whose neighbours are tried. Annealing tries
    `moves` in each window, and `blends` are then made of its plans.
    """

    capacity: int
    generations: int
    improved: int
    deadlines: int
    neighbours: int
    moves: int
    blends: int


class ProofLimits(NamedTuple):
    """A front of up to `proven_whole` plans is proven whole by the MIP, if `mips` allows."""

    fastest: int
    first_sweep: SweepLimits
    second_sweep: SweepLimits
    mips: MipLimits | None
    proven_whole: float


def search_limits(instance: Instance) -> SearchLimits:
    settings, modes = instance.project.settings, instance.modes
    size = instance.nodes + len(instance.arcs) + len(instance.register.hit)
    # Passes were timed on networks with two arcs for each node.
    nodes = max(instance.nodes, (instance.nodes + len(instance.arcs)) // 3)
    choices = len(modes.arrays.cost) - len(modes.decisions)
    changes = len(instance.register.cost) - instance.risks

    capacity = _clamp(_ARCHIVE_WORK // len(modes.decisions) // (choices + 1), *_PLANS_KEPT)
    generations, improved = paper_generations(len(instance.project.activities)), capacity
    if settings.method != "paper":
        affordable = _GA_WORK // (size * settings.population)
        generations = _clamp(affordable, _FEWEST_GENERATIONS, generations)
        improved = _clamp(_IMPROVING_WORK // size**2, size <= _LARGEST_IMPROVED, _MOST_IMPROVED)
    fewest_deadlines = _DEADLINES[0] if choices > _FEW_CHOICES else _FEWEST_DEADLINES
    deadlines = _clamp(min(4 * choices, nodes), fewest_deadlines, _DEADLINES[1])

    only_a_start = settings.objective != "expected"
    over_states = not only_a_start and any(
        len(decision.modes) > 1 for decision in modes.decisions[instance.nodes :]
    )
    steps = _STEPS_FOR_A_PLAN + changes * size * (1 if changes <= MOST_CHANGES else _DRAWN_CHANGES)
    blends = min(_BLENDS[1], _BLEND_PASSES // nodes, _BLEND_STEPS // nodes**2)
    fewer = changes <= MOST_CHANGES and (over_states or only_a_start)
    blends = min(_BLENDS_FOR_A_CHOICE * choices, int(blends * (_FEWER_BLENDS if fewer else 1)))
    annealing = int(_ANNEALING_WORK * (_FEWER_MOVES if only_a_start else 1))
    return SearchLimits(
        capacity=capacity,
        generations=settings.generations or generations,
        improved=int(improved),
        deadlines=_clamp(_LP_WORK // size**2, _FEWEST_DEADLINES, deadlines),
        neighbours=_NEIGHBOUR_WORK // steps if over_states else 0,
        moves=min(nodes, _clamp(annealing // nodes, *_MOVES)),
        blends=_BLENDS[0] + blends,
    )


def proof_limits(instance: Instance) -> ProofLimits:
    exact = instance.project.settings.method == "exact"
    fastest, first_sweep, second_sweep = _PROVING_WORK["exact" if exact else "best"]
    choices = [len(risk.states) for risk in instance.project.risks if len(risk.states) > 1]
    if len(choices) < len(set(instance.register.hit.tolist())):
        first_sweep = second_sweep = _REGISTER_SWEEP
    if exact:
        return ProofLimits(fastest, first_sweep, second_sweep, mips=None, proven_whole=math.inf)
    quick = sum(choices) <= _QUICK_STATES and instance.nodes <= _QUICK_NODES
    return ProofLimits(
        fastest,
        first_sweep,
        second_sweep,
        mips=_QUICK_PROOF if quick else MipLimits(0, 0),
        proven_whole=_WHOLE_PLANS if sum(choices) <= _WHOLE_STATES else 0,
    )


def _clamp(value: int, least: int, most: int) -> int:
    return max(least, min(value, most))
