"""The stages that build the expected-duration front, and the log of what each added."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from riskxl.model.errors import Problem
from riskxl.model.results.plan import Plan
from riskxl.model.results.recommend import loosened, recommend
from riskxl.model.results.solution import Stage
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.plans import do_nothing, every_measure
from riskxl.solvers.core.metrics import average_improvement, mean_saving
from riskxl.solvers.core.runner import Runner
from riskxl.solvers.linear.exact.front import Proof
from riskxl.solvers.linear.instance import Front, Instance
from riskxl.solvers.linear.local_search.neighbours import NeighbourSearch
from riskxl.solvers.linear.local_search.refinement import Refinement
from riskxl.solvers.linear.relaxation import Relaxed, Tangent, bounds_at, relax_front
from riskxl.solvers.linear.work_limits import proof_limits, search_limits
from riskxl.solvers.paper.ccdmh import ContinuousModel
from riskxl.solvers.paper.genetic import genetic_front
from riskxl.solvers.paper.improvement import gabh

WRONG_BOUNDS = (
    "A lower bound came out above the cost of a plan, which is a fault in riskxl. The plans and "
    "their costs hold, but no bounds or proofs are given. Please report this workbook."
)


class _ToRun(NamedTuple):
    """A stage to run. `weight` is its part of the progress bar.

    It ends by the share `until` of the time limit, so that it cannot starve the stages after it.
    """

    name: str
    doing: str
    work: Callable[[], str]
    weight: float
    until: float


class FrontBuilder:
    """Runs the stages of the project's method. `share` is their part of the progress bar."""

    def __init__(self, instance: Instance, runner: Runner, share: float) -> None:
        self.stages: list[Stage] = []
        self.warnings: list[Problem] = []
        self._instance, self._runner, self._share = instance, runner, share
        self._settings = instance.project.settings
        self._limits, self._proof_limits = search_limits(instance), proof_limits(instance)
        self._proof = Proof(instance, runner)
        self._neighbours = NeighbourSearch(instance, self._limits.capacity)
        self._front = instance.front(np.zeros((0, instance.risks), np.int16))
        self._genetic = self._front.states
        self._tangents: list[Tangent] = []
        self._relaxed: list[Relaxed] = []

    def build(self) -> list[Plan]:
        """The front's plans, each with its bound. If one bound is wrong, none is trusted."""
        tasks = self._tasks()
        total, done = sum(task.weight for task in tasks), 0.0
        for task in tasks:
            done += task.weight
            self._runner.begin(task.doing, self._share * done / total)
            with self._runner.limited_to(task.until):
                self._log(task.name, task.work)
            if self._proof.is_complete(self._front):
                self._runner.stopped_early = False  # What was cut short has cost nothing.
                break

        front = self._front
        bounds = np.maximum(bounds_at(self._tangents, front.makespan), self._proof.bounds(front))
        rows = zip(front.states, front.makespan.tolist(), bounds.tolist(), strict=True)
        plans = [self._instance.plan(*row) for row in rows]
        if all(plan.bound is not None and plan.bound <= plan.cost for plan in plans):
            return plans
        self.warnings.append(Problem(WRONG_BOUNDS))
        return [replace(plan, bound=None) for plan in plans]

    def _tasks(self) -> list[_ToRun]:
        method = self._settings.method
        # When time is short, the later stages make far more of it than the paper's do.
        weight, until = (6, 0.7) if method == "paper" else (0.5, 0.3)
        tasks = [
            _ToRun("GA", "Running the genetic algorithm", self._evolve, weight, 0.7 * until),
            _ToRun("GABH", "Improving its plans (GABH)", self._gabh, weight / 3, 0.85 * until),
            _ToRun("CCDMH", "Improving its plans (CCDMH)", self._ccdmh, weight / 2, until),
            _ToRun(
                "Fastest plan", "Finding the fastest plan", self._add_fastest, 0.2, until + 0.25
            ),
            _ToRun("LP relaxation", "Working out the bounds", self._relax, 1, min(until + 0.4, 1)),
        ]
        if method == "paper":
            return tasks
        proves = self._settings.objective == "expected"
        if self._limits.neighbours:
            doing = "Trying other measures on each plan"
            tasks.append(_ToRun("Search over states", doing, self._change_states, 2, 0.75))
        if proves and self._proof.can_sweep:
            doing = "Working out the exact front"
            tasks.append(_ToRun("Dynamic programming", doing, self._sweep, 3, 0.85))
        tasks.append(_ToRun("Local search", "Searching for better plans", self._refine, 7, 1))
        if proves:
            weight = 60 if method == "exact" else 1
            tasks.append(_ToRun("Proof", "Proving the plans", self._prove, weight, 1))
        return tasks

    def _log(self, name: str, work: Callable[[], str]) -> None:
        before, began = self._front, self._runner.seconds_spent
        note = work()
        after = self._front
        out_of_time = self._runner.stopped_early and not self._runner.seconds_left
        self.stages.append(
            Stage(
                name,
                seconds=self._runner.seconds_spent - began,
                plans=len(after),
                added=len(set(after.points) - set(before.points)),
                saving=mean_saving(before.curve, after.curve) if len(before) else None,
                note=f"Stopped early. {note}" if out_of_time else note,
            )
        )

    def _take(self, *plans: Picks) -> None:
        self._front = self._instance.front(self._front.states, *plans)

    def _evolve(self) -> str:
        limits, settings = self._limits, self._settings
        front = genetic_front(
            self._instance, settings, limits.generations, limits.capacity, self._runner
        )
        self._take(front.states)
        sample = np.linspace(0, len(front) - 1, min(len(front), limits.improved))
        self._genetic = front.states[sample.round().astype(int)]
        return f"{limits.generations:,} generations of {settings.population:,} plans."

    def _gabh(self) -> str:
        return self._improve(lambda: partial(gabh, self._instance))

    def _ccdmh(self) -> str:
        return self._improve(lambda: ContinuousModel(self._instance).improve)

    def _improve(self, prepare: Callable[[], Callable[[Picks, Runner], Picks]]) -> str:
        """Apply a heuristic to the GA's plans. Where it raises a cost, the GA's plan stays."""
        if not len(self._genetic):
            return "Left out: the project is too large."
        if self._runner.must_stop():
            return ""
        heuristic = prepare()
        improved = self._genetic.copy()
        for index, states in enumerate(self._genetic):
            if self._runner.must_stop():
                break
            improved[index] = heuristic(states, self._runner)
            self._runner.advance(index / len(improved))
        self._take(improved)
        before, after = (self._instance.score(plans)[1] for plans in (self._genetic, improved))
        cheaper, dearer = (before > loosened(after)).sum(), (after > loosened(before)).sum()
        return (
            f"Made {cheaper:,} of {len(before):,} GA plans cheaper and {dearer:,} dearer (there "
            f"the GA's plan stays); AI {average_improvement(before, after):.2f}%."
        )

    def _add_fastest(self) -> str:
        instance = self._instance
        fastest = self._proof.fastest_plan(self._proof_limits.fastest)
        others = [do_nothing(instance.project), every_measure(instance.project)]
        plans = np.array([fastest, *others], dtype=np.int16)
        self._take(plans)
        if self._settings.method == "paper" and not self._runner.must_stop():
            self._take(gabh(instance, fastest, self._runner)[np.newaxis])
        return "Added the fastest plan, doing nothing and every measure, where they are worth it."

    def _relax(self) -> str:
        instance = self._instance
        self._tangents, self._relaxed = relax_front(
            instance, self._front.makespan[0], self._limits.deadlines, self._runner
        )
        if self._settings.method != "paper" and self._relaxed:
            self._take(instance.modes.states_of(np.array([r.picks for r in self._relaxed])))
        return f"Bounds from {len(self._relaxed):,} deadlines."

    def _change_states(self) -> str:
        search = self._neighbours
        self._take(search.run(self._front.states, self._limits.neighbours, self._runner))
        return f"Tried one to three changes on each of {search.tried:,} plans."

    def _refine(self) -> str:
        if self._runner.must_stop():
            return ""
        refinement = Refinement(self._instance, self._limits.capacity, self._runner)
        refinement.add(self._front.states)
        refinement.polish(self._relaxed, self._limits.moves)
        refinement.recombine(self._limits.blends)
        self._take(refinement.plans)
        if self._limits.neighbours:
            self._change_states()
        return f"{len(self._relaxed):,} LP plans annealed; {self._limits.blends:,} blends tried."

    def _sweep(self) -> str:
        self._front = self._proof.sweep(self._front, self._proof_limits.first_sweep)
        return self._what_is_proven()

    def _prove(self) -> str:
        """The recommended plan first; then more dynamic programming, and the MIP for the rest."""
        proof, limits = self._proof, self._proof_limits
        front = proof.ask_mip(self._front, self._recommended_steps, limits.mips)
        front = proof.sweep(front, limits.second_sweep)
        front = proof.ask_mip(front, self._recommended_steps, limits.mips)
        if len(front) <= limits.proven_whole:
            front = proof.ask_mip(front, lambda front: range(len(front)), limits.mips)
        self._front = front
        return self._what_is_proven()

    def _what_is_proven(self) -> str:
        front = self._front
        if self._proof.is_complete(front):
            return "Proved the whole front."
        proven = int((self._proof.bounds(front) >= front.cost).sum())
        return f"Proved {proven:,} of {len(front):,} plans, but not that none is missing."

    def _recommended_steps(self, front: Front) -> Iterable[int]:
        """The recommended plan's step; with a budget, also the one that rules out a faster plan."""
        settings = self._settings
        index, _ = recommend(front.points, settings.finish_by, settings.budget)
        return range(max(0, index - (settings.budget is not None)), index + 1)
