"""The states that a best plan can do without, as another state of their risk does as well."""

from itertools import pairwise, permutations

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import Draws
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import mean_state_costs, shared_measures_bought
from riskxl.scheduling.network import owners, shorter_is_safe

# Only so many states of a risk are compared, as the pairs grow with their square.
_MOST_COMPARED = 12


class Dominance:
    """A state gives way to one that is no dearer, and in none of these runs longer.

    If the better state uses a shared measure, that holds in the plans that have bought it.
    """

    def __init__(self, evaluator: Evaluator, draws: Draws) -> None:
        register = evaluator.register
        risk, cost = owners(register.first_state), mean_state_costs(register)
        states = (range(*ends)[:_MOST_COMPARED] for ends in pairwise(register.first_state.tolist()))
        pairs = [pair for own in states for pair in permutations(own, 2)]
        better, worse = np.array(pairs, dtype=np.intp).reshape(-1, 2).T

        unsafe = ~np.array(shorter_is_safe(evaluator.network))[register.hit]
        # One strict order of the states, by cost first, keeps two equals from ousting each other.
        time = register.probability * (register.impact + register.delay)
        rank = np.lexsort((time, cost)).argsort()
        holds = (rank[better] < rank[worse]) & ~np.isin(
            risk[worse], owners(register.first_hit)[unsafe]
        )
        # The plan must stay allowed, and spend no more where that counts.
        allowed, shared = evaluator.allowed, register.measure[better]
        is_tied = np.isin(allowed.number, allowed.tied)
        is_free = ~is_tied[better]
        if evaluator.by_spend or allowed.budget is not None:
            own_price = allowed.price * (register.measure < 0)
            is_free &= own_price[better] <= own_price[worse]
        is_had = (shared >= 0) & (allowed.number[better] >= 0)
        holds &= allowed.is_usable[better] & ~is_tied[worse] & (is_had | is_free)
        holds &= ~np.append(register.measure_is_fallback, False)[shared]
        if evaluator.flat.site:
            holds &= (shared >= 0) & (register.measure[worse] < 0)
            holds &= worse == register.first_state[risk[worse]]
        for effects in evaluator.state_effects(draws):
            holds[holds] = (effects[better[holds]] <= effects[worse[holds]]).all(axis=(1, 2))

        self._register, self._risk = evaluator.stand_ins, risk[worse[holds]]
        self._state = worse[holds] - register.first_state[self._risk]
        self._measure = register.measure[better[holds]]

    def rules_out(self, plans: Picks) -> NDArray[np.bool_]:
        """Which plans, whole or partial, hold a state that can give way."""
        bought = shared_measures_bought(self._register, plans)[:, self._measure]
        ruled_out: NDArray[np.bool_] = ((plans[:, self._risk] == self._state) & bought).any(axis=1)
        return ruled_out
