"""The figures that are reported: each plan's own, and the analysis of the recommended one."""

from functools import partial

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.activity_dates import DATES_TO_EFFECTS, PASSES_FOR_DATES, activity_dates
from riskxl.evaluation.changes import Changes, changes_of, dropping_each_measure
from riskxl.evaluation.drivers import driver_work, drivers, steps_to_p80
from riskxl.evaluation.effects import change_effects, change_work, needs_full_pass
from riskxl.evaluation.evaluator import Evaluator, Map, groups
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import BATCH, Draws, draws_from
from riskxl.evaluation.sampling.estimates import (
    mean_of,
    means,
    percentile_interval,
    percentiles,
    rank,
    spread_of,
    within,
)
from riskxl.evaluation.tracing import criticality, makespans_and_costs
from riskxl.model.project import Project
from riskxl.model.ranges import three_point
from riskxl.model.results.analysis import Effect, Estimate, JointChance, Outlook, RiskAnalysis
from riskxl.model.results.plan import Plan, Simulated
from riskxl.model.risk import State
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.network import Floats, Ints, owners
from riskxl.scheduling.plans import purchases
from riskxl.scheduling.schedule import planned_schedule

# The most work on effects and criticality, in the steps of `Evaluator.plan_work`: a few seconds.
EFFECT_WORK = 5e9
# The criticality of three plans takes about as long as this many forward passes.
PASSES_FOR_CRITICALITY = 9
_FEWEST_EFFECTS = 20


def reporting_draws(project: Project) -> Draws:
    """The draws behind every reported figure, and behind every proof by simulation."""
    return draws_from(project.settings.simulations, project.settings.seed)


def simulated_figures(
    evaluator: Evaluator, plans: Picks, draws: Draws, map_: Map = map
) -> list[Simulated]:
    """Each plan's figures, all from the same draws."""
    figures: list[Simulated] = []
    for group in groups(len(plans), 24 * draws.count):
        makespans, charged = evaluator.runs(plans[group], draws, map_)
        costs = (
            evaluator.direct_costs(plans[group]) + evaluator.mean_time_costs(makespans) + charged
        )
        for row, cost in zip(makespans, costs, strict=True):
            figures.append(_figures(evaluator, row, float(cost)))
    return figures


def _figures(evaluator: Evaluator, makespans: Floats, cost: float) -> Simulated:
    ordered = np.sort(makespans)

    def at(percentile: float) -> float:
        return float(ordered[rank(percentile / 100, len(ordered))])

    mean = float(makespans.mean())
    due, settings = evaluator.project.due_date, evaluator.project.settings
    on_time = None if due is None else float(within(makespans, due).mean())
    objective = interval = None
    if settings.objective == "mean":
        reach = 2 * mean_of(makespans).error
        objective, interval = mean, (mean - reach, mean + reach)
    elif evaluator.percentile is not None:
        objective = at(evaluator.percentile)
        interval = percentile_interval(makespans, ordered, evaluator.percentile / 100)
    return Simulated(mean, at(50), at(80), at(90), cost, on_time, objective, interval)


def risk_analysis(
    evaluator: Evaluator,
    recommended: Plan,
    do_nothing: Plan,
    every_measure: Plan,
    draws: Draws,
    map_: Map = map,
    effect_work: float = EFFECT_WORK,
) -> RiskAnalysis:
    """The three plans' outlooks, and the effect of each risk and measure in the recommended one."""
    project, states = evaluator.project, recommended.states
    chosen = [risk.states[s] for risk, s in zip(project.risks, states, strict=True)]
    remaining = np.flatnonzero([_remains(state) for state in chosen]).astype(np.int32)
    absent = np.full(len(remaining), ABSENT, np.int16)
    changes = changes_of(remaining, absent, dropping_each_measure(project, states))

    is_risk = np.arange(len(changes.risk)) < len(remaining)
    affordable = _affordable(evaluator, changes, draws, effect_work)
    changes, is_risk = changes.only(affordable), is_risk[affordable]

    work = change_work(evaluator, changes, draws) // draws.count
    work += PASSES_FOR_CRITICALITY * evaluator.uncontracted.plan_work + driver_work(evaluator)
    effect_draws = draws.first(effect_work / work)
    statistics = partial(percentiles, share=0.8), means
    effects = change_effects(evaluator, states, changes, statistics, effect_draws, map_)
    planned = planned_schedule(project).makespan
    outlook = partial(_outlook, evaluator, planned, draws, effect_draws, map_)
    before, after = outlook(do_nothing), outlook(recommended)
    risks = _ranked(changes.risk[is_risk, 0], 0.0 - effects[is_risk])
    measures = _ranked(changes.risk[~is_risk, 0], effects[~is_risk])
    bought = {places[0]: places for places in purchases(project, states)}
    unknown = set(remaining.tolist()) - {effect.risk for effect in risks}
    treated = [risk for each in measures for risk in bought[each.risk] if risk not in unknown]
    plans = np.array([do_nothing.states, states])
    date_work = PASSES_FOR_DATES * evaluator.uncontracted.plan_work
    date_draws = draws.first(DATES_TO_EFFECTS * effect_work / date_work)
    return RiskAnalysis(
        draws=draws.count,
        do_nothing=before,
        recommended=after,
        every_measure=outlook(every_measure),
        risks=risks,
        measures=measures,
        drivers=drivers(evaluator, plans, (before, after), risks, treated, effect_draws, map_),
        steps=steps_to_p80(evaluator, before, after, draws, map_),
        dates=activity_dates(evaluator, states, date_draws, map_),
        date_draws=date_draws.count,
        effects_left_out=int((~affordable).sum()),
        effect_draws=effect_draws.count,
    )


def _affordable(
    evaluator: Evaluator, changes: Changes, draws: Draws, work: float
) -> NDArray[np.bool_]:
    """The changes that the work allows on one batch. Small shared risks are left out first."""
    register, risk = evaluator.register, owners(evaluator.register.first_hit)
    first = register.first_state[risk]
    added = (
        register.impact[first] * register.duration[register.hit]
        + register.delay[first] * register.delay_share
    )
    size = np.bincount(risk, abs(register.probability[first] * added))[changes.risk[:, 0]]
    by_size = np.argsort(-size, kind="stable")
    passes = max(_FEWEST_EFFECTS, int(work / (BATCH * evaluator.plan_work)))
    affordable = np.ones(len(size), dtype=bool)
    affordable[by_size[needs_full_pass(evaluator, changes, draws)[by_size]][passes:]] = False
    return affordable


def _remains(state: State) -> bool:
    """Whether something is left of the risk. A certain gain is a measure's doing, and no risk."""
    figures = [
        three_point(state.impact, state.impact_range),
        three_point(state.delay, state.delay_range),
        three_point(state.loss, state.loss_range),
    ]
    harms, gains = any(f.high > 0 for f in figures), any(f.low < 0 for f in figures)
    return state.probability > 0 and (harms or (gains and state.probability < 1))


def _ranked(risks: Ints, rows: Floats) -> tuple[Effect, ...]:
    effects = [Effect(risk, *row) for risk, row in zip(risks.tolist(), rows.tolist(), strict=True)]
    return tuple(sorted(effects, key=lambda e: (-abs(e.p80), -abs(e.mean), -abs(e.cost))))


def _outlook(
    evaluator: Evaluator, planned: float, draws: Draws, effect_draws: Draws, map_: Map, plan: Plan
) -> Outlook:
    due_date, settings = evaluator.project.due_date, evaluator.project.settings
    makespans, costs, time_costs = makespans_and_costs(evaluator, plan.states, draws, map_)
    mean_cost = (plan.simulated or simulated_figures(evaluator, plan.states[None], draws)[0]).cost
    makespan = spread_of(makespans, mean_of(makespans))
    cost = spread_of(costs, Estimate(mean_cost, mean_of(time_costs).error))

    def chance(time: float, money: float = np.inf) -> Estimate:
        return mean_of(within(makespans, time) & within(costs, money))

    def chance_if_set(time: float | None, money: float | None = np.inf) -> Estimate | None:
        return None if time is None or money is None else chance(time, money)

    time = next(t for t in (settings.finish_by, due_date, makespan.p80.value) if t is not None)
    money = cost.p80.value if settings.budget is None else settings.budget
    critical, sensitivity = criticality(evaluator, plan.states, effect_draws, map_)
    return Outlook(
        makespan=makespan,
        cost=cost,
        by_expected=chance(plan.makespan),
        by_planned=chance(planned),
        by_finish_by=chance_if_set(settings.finish_by),
        on_time=chance_if_set(due_date),
        in_budget=chance_if_set(np.inf, settings.budget),
        on_time_in_budget=chance_if_set(due_date, settings.budget),
        joint=JointChance(time, money, chance(time, money)),
        criticality=tuple(critical.tolist()),
        sensitivity=tuple(sensitivity.tolist()),
        makespans=makespans,
        costs=costs,
    )
