"""The front that the stages pass on, and the judge that keeps it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.figures import simulated_figures
from riskxl.evaluation.sampling.draws import AVERAGES, Draws
from riskxl.model.results.plan import Plan, Simulated
from riskxl.model.results.recommend import Choice, recommend, spread, within
from riskxl.model.results.solution import CloseCalls
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats
from riskxl.solvers.core.archive import nondominated


@dataclass(frozen=True)
class Front:
    """Nondominated plans, fastest first, with one row of `states` each."""

    makespan: Floats
    cost: Floats
    states: Picks

    def __len__(self) -> int:
        return len(self.cost)

    @property
    def curve(self) -> tuple[Floats, Floats]:
        return self.makespan, self.cost

    @property
    def points(self) -> list[tuple[float, float]]:
        return list(zip(self.makespan.tolist(), self.cost.tolist(), strict=True))

    def thinned(self, count: int) -> Picks:
        """The states of `count` plans spread along the front, and of its ends at the least."""
        return self.states if count >= len(self) else self.states[spread(self.points, count)]


def front_of(*parts: Front) -> Front:
    """The nondominated among the allowed plans of all these. Of two equals, the earlier stays."""
    makespan, cost, states = (
        np.concatenate(arrays)
        for arrays in zip(*((*p.curve, p.states) for p in parts), strict=True)
    )
    kept = nondominated(makespan, cost)
    return Front(makespan[kept], cost[kept], states[kept])


class Judge:
    """Keeps the front of the plans that it is shown, by the evaluator's figures in these runs.

    `work` is that of scoring one plan. A plan that breaks a rule is mended first.
    """

    def __init__(self, evaluator: Evaluator, draws: Draws, map_: Map = map) -> None:
        self.evaluator, self.draws, self.work = evaluator, draws, evaluator.work(draws)
        self.front = Front(
            np.empty(0), np.empty(0), np.empty((0, len(evaluator.project.risks)), np.int16)
        )
        self._map = map_
        self._figures: dict[bytes, Simulated] = {}

    def for_budget_steps(self) -> "Judge":
        """A judge on the same runs, whose front has the spend on measures for its `makespan`."""
        other = Judge(self.evaluator.for_budget_steps(), self.draws, self._map)
        other._figures = self._figures.copy()
        return other

    def score(self, plans: Picks) -> Floats:
        """The plans' makespans in row 0 and their costs in row 1. The front stays as it is."""
        return self.evaluator.score(plans, self.draws, self._map)

    def take(self, plans: Picks) -> None:
        """Add these plans to the front, where they are worth it."""
        plans = self.evaluator.allowed.mended(plans)
        if self.draws is AVERAGES:
            makespan, cost = self.score(plans)
        else:
            keys = [row.tobytes() for row in plans]
            new = {key: at for at, key in enumerate(keys) if key not in self._figures}
            rows = plans[list(new.values())]
            figures = simulated_figures(self.evaluator, rows, self.draws, self._map)
            self._figures.update(zip(new, figures, strict=True))
            points = [(self._figures[key].objective, self._figures[key].cost) for key in keys]
            makespan, cost = np.array(points, float).reshape(-1, 2).T
            if self.evaluator.by_spend:
                makespan = self.evaluator.allowed.spend(plans)
        self.front = front_of(self.front, Front(makespan, cost, plans))

    def choice(self) -> Choice:
        """The plan to recommend. Finishes tie within a working day, or the sampling error."""
        project, front = self.evaluator.project, self.front
        if self.evaluator.by_spend:  # Every step counts alike.
            return Choice(len(front) - 1, True, (np.inf, np.inf))

        def latest_tie(place: int) -> float:
            time = float(front.makespan[place])
            figures = self._figures.get(front.states[place].tobytes())
            low, high = figures.interval if figures and figures.interval else (time, time)
            near, far = sorted([time - low, high - time])
            # At a step of the S-curve the error is all on one side, and the next step is no tie.
            return time + max(project.calendar.working_day, min(far, 2 * near))

        return recommend(
            front.points, project.settings.finish_by, project.settings.budget, latest_tie
        )

    def meets_targets(self, states: Picks, surely: bool) -> bool:
        """Whether a plan that was shown does so beyond the sampling error, or else within it."""
        figures, settings = self._figures[states.tobytes()], self.evaluator.project.settings
        finish = figures.interval[surely] if figures.interval else np.inf
        return within(finish, settings.finish_by) and within(figures.cost, settings.budget)

    def close_calls(self) -> CloseCalls:
        """Of all the plans shown, the cheapest that may be in time, and that surely is."""
        choice = self.choice()
        if self.evaluator.project.settings.finish_by is None or not choice.targets_met:
            return CloseCalls()
        by_cost = sorted(self._figures, key=lambda key: self._figures[key].cost)
        rows = [np.frombuffer(key, np.int16) for key in by_cost]
        ours, calls = self.front.states[choice.place], []
        for surely in (False, True):
            other = next((row for row in rows if self.meets_targets(row, surely)), ours)
            calls.append(None if (other == ours).all() else self.plans(other[np.newaxis].copy())[0])
        return CloseCalls(*calls)

    def plans(self, rows: Picks | None = None) -> list[Plan]:
        """The front's plans, or these, with their simulated figures if the runs were drawn."""
        plans = self.evaluator.plans(self.front.states if rows is None else rows)
        return [replace(p, simulated=self._figures.get(p.states.tobytes())) for p in plans]


def what_is_proven(complete: bool, proven: NDArray[np.bool_]) -> str:
    """A stage's note, given which plans of the front are proven."""
    if complete:
        return "Proved the whole front."
    return f"Proved {proven.sum():,} of {len(proven):,} plans; others may be missing."
