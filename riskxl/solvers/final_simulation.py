"""The simulation that ends every solve. It runs even when the search was cut short."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from riskxl.evaluation.activity_dates import DATES_TO_EFFECTS, PASSES_FOR_DATES
from riskxl.evaluation.drivers import PASSES_FOR_STEPS, driver_work
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import (
    EFFECT_WORK,
    PASSES_FOR_CRITICALITY,
    reporting_draws,
    risk_analysis,
    simulated_figures,
)
from riskxl.evaluation.key_dates import planned_key_dates, with_forecasts
from riskxl.evaluation.sampling.draws import BATCH, Draws
from riskxl.model.project import Project
from riskxl.model.results.analysis import KeyDate, RiskAnalysis
from riskxl.model.results.plan import Plan
from riskxl.solvers.core.runner import Runner

# Steps of `Evaluator.plan_work` in a second: on a usual computer, and on a very slow or busy one.
_USUAL_SPEED, _LOWEST_SPEED = 1e9, 5e7
# The work that is timed to learn this computer's speed.
_TRIAL_WORK = 1e8
# A few runs are worth more than keeping the time limit to the second.
_GRACE_SECONDS = 2.0
# The outlooks of three plans, and the key dates of two, take as long as this many forward passes.
_PASSES_FOR_OUTLOOKS, _PASSES_FOR_KEY_DATES = 6, 4


class FinalSimulation:
    """Gives every simulated figure that is reported, all from the same draws."""

    def __init__(self, evaluator: Evaluator, runner: Runner) -> None:
        self.evaluator, project = evaluator, evaluator.project
        self.draws = reporting_draws(project)
        self._runner = runner
        self._key_dates = planned_key_dates(project)
        self._effect_work = EFFECT_WORK

    def share_of_time_limit(self, plans: int) -> float:
        """The share that the search should leave for simulating this many plans; half at most."""
        seconds = self._work(plans) / _USUAL_SPEED
        return min(0.5, seconds / self.evaluator.project.settings.time_limit)

    def fit_into_time_left(self, plans: int) -> Draws:
        """Take fewer draws if simulating this many plans would overrun the time limit."""
        work = self._work(plans)
        if work > _LOWEST_SPEED * (self._runner.seconds_left + _GRACE_SECONDS):
            affordable = self._speed() * (self._runner.seconds_left + _GRACE_SECONDS)
            if work > affordable:
                self.draws = self.draws.first(self.draws.count * affordable / work)
                self._effect_work *= affordable / work
        return self.draws

    def with_figures(self, plans: Sequence[Plan]) -> list[Plan]:
        """The same plans with their simulated figures."""
        shape = len(plans), len(self.evaluator.project.risks)
        states = np.array([plan.states for plan in plans], dtype=np.int16).reshape(shape)
        figures = simulated_figures(self.evaluator, states, self.draws, self._runner.map)
        return [replace(plan, simulated=own) for plan, own in zip(plans, figures, strict=True)]

    def analysis(self, recommended: Plan, do_nothing: Plan, every_measure: Plan) -> RiskAnalysis:
        """The figures of the Risk Analysis sheet."""
        plans = recommended, do_nothing, every_measure
        map_ = self._runner.map
        return risk_analysis(self.evaluator, *plans, self.draws, map_, self._effect_work)

    def key_dates(self, recommended: Plan, do_nothing: Plan) -> tuple[KeyDate, ...]:
        """The key dates, with and without the measures."""
        plans = recommended, do_nothing
        return with_forecasts(self.evaluator, self._key_dates, *plans, self.draws, self._runner.map)

    def _work(self, plans: int) -> float:
        """About all the work that there is to do. Effects take at most a pass for each risk."""
        evaluator, risks = self.evaluator, len(self.evaluator.project.risks)
        whole = evaluator.uncontracted.plan_work
        per_draw = (plans + _PASSES_FOR_OUTLOOKS + PASSES_FOR_STEPS) * evaluator.plan_work
        per_draw += _PASSES_FOR_KEY_DATES * whole if self._key_dates else 0
        effects = 2 * risks * evaluator.plan_work + PASSES_FOR_CRITICALITY * whole
        effects += driver_work(evaluator)
        count, most = self.draws.count, self._effect_work
        dates = min(DATES_TO_EFFECTS * most, count * PASSES_FOR_DATES * whole)
        return count * per_draw + min(most, count * effects) + dates

    def _speed(self) -> float:
        """This computer's steps in a second, by a short trial."""
        evaluator, runner = self.evaluator, self._runner
        plans = np.zeros((2, len(evaluator.project.risks)), np.int16)
        draws = self.draws.first(max(2 * BATCH, _TRIAL_WORK / len(plans) / evaluator.plan_work))
        evaluator.makespans(plans[:1], draws.first(BATCH))  # The first call loads the loops.
        began = runner.seconds_spent
        simulated_figures(evaluator, plans, draws, runner.map)
        seconds = max(runner.seconds_spent - began, 1e-3)
        return len(plans) * draws.count * evaluator.plan_work / seconds


def simulate_plans(project: Project, plans: Sequence[Plan], runner: Runner) -> list[Plan]:
    """The same plans with their simulated figures; unchanged when Simulations is 0."""
    if not project.settings.simulations:
        return list(plans)
    return FinalSimulation(Evaluator(project), runner).with_figures(plans)
