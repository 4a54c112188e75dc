"""Branch and bound: the proof that no plan beats the front in the judge's runs.

A branch is a plan with open risks. The evaluator's figures for it bound those of every plan below
it, so it is dropped once the front has a plan as fast and as cheap. Every plan that is better than
the front lies below a branch that is still open.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.dominance import Dominance
from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.passes.open_risks import OPEN
from riskxl.evaluation.sampling.draws import Draws
from riskxl.model.results.recommend import Point, loosened
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import measure_costs
from riskxl.scheduling.network import Floats
from riskxl.scheduling.plans import strongest_states
from riskxl.solvers.core.archive import just_above
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.metrics import cheapest_by
from riskxl.solvers.core.runner import Runner

# Branches are scored in rounds. Small ones reach better plans sooner and large ones waste less, so
# a round is this share of all so far: at least so many branches, and else at most this much work.
_ROUND_SHARE, _SMALLEST_ROUND, _ROUND_WORK = 0.04, 12, 4e8
# The budget steps are nearly all known beforehand, so their rounds waste little.
_SMALLEST_ROUND_FOR_STEPS = 64
# The work on a branch beside its scoring, in the evaluator's steps.
_BOOKKEEPING = 200_000
_ORDERING_DRAWS = 1000
_NO_BOUND = -1e300
_NO_LIMITS = math.inf, math.inf


class Branches(NamedTuple):
    """Partial plans, each with a bound on its makespan and on its cost.

    A `stale` bound is inherited from a parent, and scoring the branch itself may raise it.
    """

    states: Picks
    makespan: Floats
    cost: Floats
    stale: NDArray[np.bool_]

    def only(self, which: slice | NDArray[np.bool_] | NDArray[np.intp]) -> "Branches":
        return Branches._make(array[which] for array in self)

    def within(self, limits: Point) -> NDArray[np.bool_]:
        return (self.makespan <= loosened(limits[0])) & (self.cost <= loosened(limits[1]))


class BranchAndBound:
    """The open branches of one solve. Each `run` goes on from the last.

    `evaluator` gives the bounds: it is the judge's own, or a screened one.
    """

    def __init__(self, judge: Judge, evaluator: Evaluator, runner: Runner) -> None:
        self.scored = self._spent = 0
        self._judge, self._evaluator, self._runner = judge, evaluator, runner
        self.branch_work = evaluator.work(judge.draws) + _BOOKKEEPING
        self._counts = np.diff(self._evaluator.register.first_state)
        self._strongest = np.array(strongest_states(self._evaluator.project), dtype=np.int16)
        root = evaluator.allowed.root[np.newaxis].copy()
        # The stack holds what is to be done first; the other open branches wait.
        self._waiting = [
            Branches(root, np.array([_NO_BOUND]), np.array([_NO_BOUND]), np.array([True]))
        ]
        self._stack = self._waiting[0].only(slice(0))

    def run(self, work: float, whole_front: bool = True) -> None:
        """Settle the recommended plan and then the whole front, until this much work is done."""
        limits, front = _NO_LIMITS, self._judge.front
        while self._spent < work:
            if not len(self._stack.cost):
                limits = (
                    _NO_LIMITS
                    if whole_front and self.choice_is_settled
                    else self._judge.choice().limits
                )
                branches, self._waiting = self._open(), []
                self._stack = self._due(branches, limits)
            if not len(self._stack.cost) or self._runner.must_stop():
                break
            self._round(limits)
            if limits != _NO_LIMITS and self._judge.front is not front:
                limits, front = self._judge.choice().limits, self._judge.front
            self._runner.advance(self._spent / work)
        self._waiting.append(self._stack)
        self._stack = self._stack.only(slice(0))

    @property
    def is_complete(self) -> bool:
        """Whether it is proven that the front lacks no plan."""
        return not len(self._open().cost)

    @property
    def choice_is_settled(self) -> bool:
        """Whether it is proven that no other plan should be recommended."""
        return not self._open().within(self._judge.choice().limits).any()

    def bounds(self) -> Floats:
        """For each plan of the front, a cost below which no plan is at least as fast."""
        front, branches = self._judge.front, self._open()
        order = np.argsort(branches.makespan)
        least = np.minimum.accumulate(branches.cost[order])
        bounds = np.minimum(
            front.cost, cheapest_by(branches.makespan[order], least, front.makespan)
        )
        return np.where(bounds > _NO_BOUND / 2, bounds, -np.inf)

    def _round(self, limits: Point) -> None:
        """Score the top of the stack, and put back what is below those branches."""
        size = int(min(_ROUND_SHARE * self.scored, _ROUND_WORK / self.branch_work))
        size = max(_SMALLEST_ROUND_FOR_STEPS if self._evaluator.by_spend else _SMALLEST_ROUND, size)
        top = self._due(self._stack.only(slice(-size, None)), limits)
        self._stack = self._stack.only(slice(-size))
        stale, judge = top.stale.copy(), self._judge
        scores = self._evaluator.score(top.states[stale], judge.draws, self._runner.map)
        top.makespan[stale], top.cost[stale], top.stale[:] = *scores, False
        top = self._due(top, limits)
        whole = (top.states != OPEN).all(axis=1)
        if whole.any():
            judge.take(top.states[whole])
        self.scored += int(stale.sum())
        self._spent += int(stale.sum()) * self.branch_work + int(whole.sum()) * judge.work
        self._stack = _joined([self._stack, *self._below(top.only(~whole), limits)])

    def _below(self, branches: Branches, limits: Point) -> list[Branches]:
        """Branch on as far as that gets without scoring. The deepest branches come last.

        A stale branch must be scored before it is split, but goes on where only one child is due.
        """
        found = []
        while len(branches.cost):
            children, parent = self._children(branches)
            hopeful = self._hopeful(children) & ~self._dominance.rules_out(children.states)
            due = hopeful & children.within(limits)
            held = branches.stale & (np.bincount(parent[due], minlength=len(branches.cost)) > 1)
            self._waiting.append(children.only(hopeful & ~due & ~held[parent]))
            due &= ~held[parent]
            whole = (children.states != OPEN).all(axis=1)
            found += [branches.only(held), children.only(due & whole)]
            branches = children.only(due & ~whole)
        return found

    def _children(self, branches: Branches) -> tuple[Branches, NDArray[np.intp]]:
        """A child for each state of the next open risk, and the place of its parent.

        It keeps that parent's bounds, with what its state costs. The strongest state seldom adds
        more time than the open risk did, so only the others go stale.
        """
        risks = self._order[(branches.states[:, self._order] == OPEN).argmax(axis=1)]
        parent = np.repeat(np.arange(len(risks)), self._counts[risks])
        state = np.arange(len(parent)) - np.searchsorted(parent, parent)
        children, direct = branches.only(parent), self._evaluator.direct_costs
        children.states[np.arange(len(parent)), risks[parent]] = state
        children.cost[:] += direct(children.states) - direct(branches.states)[parent]
        if self._evaluator.by_spend:
            children.makespan[:] = self._evaluator.allowed.spend(children.states)
        children.stale[:] |= state != self._strongest[risks[parent]]
        return children, parent

    def _hopeful(self, branches: Branches) -> NDArray[np.bool_]:
        return just_above(branches.cost) < cheapest_by(*self._judge.front.curve, branches.makespan)

    def _due(self, branches: Branches, limits: Point) -> Branches:
        """The hopeful branches within the limits. The other hopeful ones wait."""
        hopeful, within = self._hopeful(branches), branches.within(limits)
        self._waiting.append(branches.only(hopeful & ~within))
        return branches.only(hopeful & within)

    def _open(self) -> Branches:
        branches = _joined([*self._waiting, self._stack])
        return branches.only(self._hopeful(branches))

    @cached_property
    def _dominance(self) -> Dominance:
        """On the whole network: in a screened one, shorter may only look safe."""
        return Dominance(self._judge.evaluator, self._judge.draws)

    @cached_property
    def _order(self) -> NDArray[np.intp]:
        return branching_order(self._evaluator, self._judge.draws, self._runner.map)


def branching_order(evaluator: Evaluator, draws: Draws, map_: Map) -> NDArray[np.intp]:
    """The risks in the order of branching. Those that share a measure follow each other.

    An open risk gets its strongest state's time for nothing. So those come first where that
    state's price times the time that it gains, alone and beside all others, is largest.
    """
    strongest, register = (
        np.array(strongest_states(evaluator.project), np.int16),
        evaluator.register,
    )
    group = np.arange(len(strongest))
    for users in np.split(register.user, register.first_user[1:-1]):
        group[users] = group[users[:1]]
    groups, group = np.unique(group, return_inverse=True)
    inside = np.append(group == np.arange(len(groups))[:, None], [group < 0], axis=0)
    plans = np.vstack([inside * strongest, ~inside * strongest])
    draws = draws.first(_ORDERING_DRAWS)
    time = evaluator.makespans(plans, draws, map_).mean(axis=1).reshape(2, -1)
    cost = measure_costs(evaluator.stand_ins, plans[: len(inside)])
    price, gain = abs(cost[:-1] - cost[-1]), abs(time[:, :-1] - time[:, -1:]).sum(axis=0)
    return np.lexsort((group, -price[group], -(price * gain)[group]))


def _joined(parts: list[Branches]) -> Branches:
    return Branches._make(map(np.concatenate, zip(*parts, strict=True)))
