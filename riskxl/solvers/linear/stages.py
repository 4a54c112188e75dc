"""The linear methods as stages of a solve. Each returns its note for Run Log."""

from collections.abc import Iterable

import numpy as np

from riskxl.model.results.recommend import recommend
from riskxl.scheduling.network import Floats
from riskxl.scheduling.plans import baseline_states
from riskxl.solvers.core.front import Front, Judge, what_is_proven
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.front import Proof
from riskxl.solvers.linear.instance import Instance
from riskxl.solvers.linear.local_search.neighbours import NeighbourSearch
from riskxl.solvers.linear.local_search.refinement import Refinement
from riskxl.solvers.linear.relaxation import Relaxed, Tangent, bounds_at, relax_front
from riskxl.solvers.linear.work_limits import SearchLimits, proof_limits
from riskxl.solvers.paper.improvement import gabh


class LinearStages:
    """The stages of the linear methods. They propose plans to `judge`, on average durations.

    Their bounds and proofs hold only for a linear project under the objective `expected`.
    """

    def __init__(
        self, judge: Judge, instance: Instance, limits: SearchLimits, runner: Runner
    ) -> None:
        self.proof = Proof(instance, runner)
        self._judge, self._instance, self._limits, self._runner = judge, instance, limits, runner
        self._settings, self._proof_limits = instance.project.settings, proof_limits(instance)
        self._neighbours = NeighbourSearch(instance, limits.capacity)
        self._tangents: list[Tangent] = []
        self._relaxed: list[Relaxed] = []

    def bounds(self) -> Floats:
        """For each plan of the front, a cost below which no plan is at least as fast."""
        front = self._judge.front
        return np.maximum(bounds_at(self._tangents, front.makespan), self.proof.bounds(front))

    def add_fastest(self) -> str:
        instance = self._instance
        fastest = self.proof.fastest_plan(self._proof_limits.fastest)
        self._judge.take(np.array([fastest, *baseline_states(instance.project)], dtype=np.int16))
        if self._settings.method == "paper" and not self._runner.must_stop():
            self._judge.take(gabh(instance, fastest, self._runner)[np.newaxis])
        return "Added the fastest plan, doing nothing and every measure, where they are worth it."

    def relax(self) -> str:
        instance = self._instance
        fastest = instance.score(self._judge.front.states[:1])[0, 0]
        self._tangents, self._relaxed = relax_front(
            instance, fastest, self._limits.deadlines, self._runner
        )
        if self._settings.method != "paper" and self._relaxed:
            self._judge.take(instance.modes.states_of(np.array([r.picks for r in self._relaxed])))
        return f"Solved the LP at {len(self._relaxed):,} deadlines."

    def change_states(self) -> str:
        search = self._neighbours
        self._judge.take(
            search.run(self._judge.front.states, self._limits.neighbours, self._runner)
        )
        return f"Tried one to three changes on each of {search.tried:,} plans."

    def refine(self) -> str:
        if self._runner.must_stop():
            return ""
        refinement = Refinement(self._instance, self._limits.capacity, self._runner)
        refinement.add(self._judge.front.states)
        refinement.polish(self._relaxed, self._limits.moves)
        refinement.recombine(self._limits.blends)
        self._judge.take(refinement.plans)
        if self._limits.neighbours:
            self.change_states()
        return f"{len(self._relaxed):,} LP plans annealed; {self._limits.blends:,} blends tried."

    def sweep(self) -> str:
        self._judge.take(self.proof.sweep(self._judge.front, self._proof_limits.first_sweep).states)
        return self._what_is_proven()

    def prove(self) -> str:
        """The recommended plan first; then more dynamic programming, and the MIP for the rest."""
        proof, limits = self.proof, self._proof_limits
        front = proof.ask_mip(self._judge.front, self._recommended_steps, limits.mips)
        front = proof.sweep(front, limits.second_sweep)
        front = proof.ask_mip(front, self._recommended_steps, limits.mips)
        if len(front) <= limits.proven_whole:
            front = proof.ask_mip(front, lambda front: range(len(front)), limits.mips)
        self._judge.take(front.states)
        return self._what_is_proven()

    def _what_is_proven(self) -> str:
        front = self._judge.front
        return what_is_proven(self.proof.is_complete(front), self.proof.bounds(front) >= front.cost)

    def _recommended_steps(self, front: Front) -> Iterable[int]:
        """The recommended plan's step; with a budget, also the one that rules out a faster plan."""
        settings, day = self._settings, self._instance.project.calendar.working_day
        targets = front.points, settings.finish_by, settings.budget
        first = recommend(*targets).place
        last = recommend(*targets, lambda place: float(front.makespan[place]) + day).place
        return {max(0, first - (settings.budget is not None)), first, last}
