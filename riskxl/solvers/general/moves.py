"""New plans from a parent, given what each change of one state would do to it.

The effects of several changes are taken to add up. That is only a guess, so every new plan is
simulated before it is believed.
"""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.changes import Changes, changes_of
from riskxl.evaluation.effects import needs_full_pass
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import AVERAGES, Draws
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.network import Floats, owners
from riskxl.solvers.core.front import Front
from riskxl.solvers.general.parents import area_gained

# For each parent: the changes that are tried among those that take a full pass each, or with
# average durations the work on them;
_MOST_FULL_PASSES, _MOST_WORK_ON_AVERAGES = 30, 3e7
# the most promising changes, of which every pair is considered;
_MOST_PAIRED = 60
# the prices of time at which changes are bundled, and the ever smaller bundles made at each;
_BUNDLE_PRICES, _BUNDLES_PER_PRICE = 2, 5
# and the crossovers with nearby plans.
_CROSSOVERS = 2


class Neighbourhood(NamedTuple):
    """The plan at `place` on the front, and what each change adds to its time and its cost.

    Changes fit the Measure budget while their `spends` add up to no more than `room`.
    """

    front: Front
    place: int
    changes: Changes
    times: Floats
    costs: Floats
    spends: Floats
    room: float

    def child(self, chosen: NDArray[np.intp]) -> Picks:
        states: Picks = self.front.states[self.place].copy()
        states[self.changes.risk[chosen]] = self.changes.state[chosen]
        return states


def possible_changes(
    evaluator: Evaluator, states: Picks, draws: Draws, random: np.random.Generator
) -> Changes:
    """Every other usable state of every risk, and buying or dropping each shared measure.

    Of the changes that take a full pass, only some are tried.
    """
    register = evaluator.register
    risk = owners(register.first_state)
    state = (np.arange(len(risk)) - register.first_state[risk]).astype(np.int16)
    usable = evaluator.allowed.is_usable
    other = (state != states[risk]) & usable
    changes = changes_of(risk[other], state[other], _measure_changes(register, states, random))
    changes = changes.only(usable[register.first_state[changes.risk] + changes.state].all(axis=1))
    full = np.flatnonzero(needs_full_pass(evaluator, changes, draws))
    wanted = np.ones(len(changes.risk), dtype=bool)
    affordable = int(_MOST_WORK_ON_AVERAGES / evaluator.work(draws)) if draws is AVERAGES else 0
    wanted[random.permutation(full)[max(_MOST_FULL_PASSES, affordable) :]] = False
    return changes.only(wanted)


def _measure_changes(
    register: Register, states: Picks, random: np.random.Generator
) -> list[dict[int, int]]:
    """As states by risk: each shared measure dropped, used everywhere, or used where none is.

    A change at one risk would pay the whole price for a part of the gain, or save none of it.
    """
    risk, plan = owners(register.first_state), states.tolist()
    held = register.measure[register.first_state[:-1] + states]
    changes: list[dict[int, int]] = []
    for measure in range(len(register.measure_cost)):
        # A risk with several states of the measure gets any one of them.
        places = random.permutation(np.flatnonzero(register.measure == measure))
        picks = places - register.first_state[risk[places]]
        offers = dict(zip(risk[places].tolist(), picks.tolist(), strict=True))
        dropped = {user: 0 for user in offers if held[user] == measure}
        everywhere = {user: pick for user, pick in offers.items() if user not in dropped}
        where_none = {user: pick for user, pick in everywhere.items() if not plan[user]}
        changes += [dropped, everywhere] + [where_none] * (where_none != everywhere)
    return [change for change in changes if len(change) > 1]


def small_steps(near: Neighbourhood, price: float) -> Iterator[Picks]:
    """The plans one or two changes away, those that promise most for the front first."""
    likely = np.argsort(near.costs + price * near.times, kind="stable")[:_MOST_PAIRED]
    one, other = (likely[places] for places in np.triu_indices(len(likely), 1))
    apart = near.changes.risk[one, 0] != near.changes.risk[other, 0]
    alone = np.arange(len(near.times))
    one, other = np.append(alone, one[apart]), np.append(alone, other[apart])
    fits = near.spends[one] + (one != other) * near.spends[other] <= near.room
    one, other = one[fits], other[fits]
    paired = one != other
    times = near.front.makespan[near.place] + near.times[one] + paired * near.times[other]
    costs = near.front.cost[near.place] + near.costs[one] + paired * near.costs[other]
    gains = area_gained(near.front, times, costs) if len(times) else times
    for step in np.argsort(-gains, kind="stable"):
        yield near.child(np.array([one[step], other[step]]))


def large_steps(near: Neighbourhood, price: float, random: np.random.Generator) -> Iterator[Picks]:
    """Plans that are many changes away, which is how a large project gets anywhere."""
    for _ in range(_BUNDLE_PRICES):
        bundles = _bundles(near, price * random.lognormal(0, 0.6), random)
        yield from islice(bundles, _BUNDLES_PER_PRICE)
    plans = near.front.states
    for _ in range(_CROSSOVERS):
        other = near.place + round(random.normal(0, 2 + len(plans) / 10))
        yield _crossover(plans[near.place], plans[np.clip(other, 0, len(plans) - 1)], random)


def _bundles(near: Neighbourhood, price: float, random: np.random.Generator) -> Iterator[Picks]:
    """Plans that make all of the changes that pay at this price of time, then ever fewer."""
    gain = -(near.costs + price * near.times)
    paying = np.flatnonzero(gain > 0)
    paying = paying[np.argsort(-gain[paying], kind="stable")]
    paying = paying[np.unique(near.changes.risk[paying, 0], return_index=True)[1]]
    # The surest come first: those whose gain is large beside the time that they move.
    sureness = gain[paying] / (abs(near.costs[paying]) + price * abs(near.times[paying]))
    paying = paying[np.argsort(-sureness * random.random(len(paying)), kind="stable")]
    paying = paying[np.cumsum(near.spends[paying]) <= near.room]
    while len(paying) > 2:
        yield near.child(paying)
        paying = paying[: len(paying) // 2]


def _crossover(first: Picks, second: Picks, random: np.random.Generator) -> Picks:
    """A plan between two others, with a run of risks from one and the rest from the other."""
    differing = np.flatnonzero(first != second)
    states = first.copy()
    if len(differing):
        run = np.roll(differing, random.integers(len(differing)))
        run = run[: random.integers(len(differing)) + 1]
        states[run] = second[run]
    return states
