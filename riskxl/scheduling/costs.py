"""The rules of cost: equations (1) and (7), with fixed costs and losses."""

from collections import Counter
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from riskxl.model.project import Project
from riskxl.model.results.plan import Costs
from riskxl.scheduling.arrays import FlatProject, Picks, Rates, Register
from riskxl.scheduling.charges import OVERHEAD, Charges
from riskxl.scheduling.network import Floats, owners
from riskxl.scheduling.schedule import Schedule, States

Times = TypeVar("Times", float, NDArray[Any])


def time_cost(rates: Rates, makespan: Times) -> Times:
    """Overhead, and the penalty on the time past the due date: equations (1) and (7)."""
    cost: Times = rates.overhead * makespan + rates.penalty * np.maximum(
        makespan - rates.due_date, 0.0
    )
    return cost


def overhead_and_penalty(
    rates: Rates, makespan: float, charges: Charges, amounts: Floats
) -> tuple[float, float]:
    """The two parts of the cost of time, given what each charge comes to."""
    overhead = rates.overhead * makespan
    penalty = float(time_cost(rates._replace(overhead=0.0), makespan))
    if not len(amounts):
        return overhead, penalty
    own = charges.activity == OVERHEAD
    return overhead + float(amounts[own].sum()), penalty + float(amounts[~own].sum())


def mean_state_costs(register: Register) -> Floats:
    """Each state's own price, mean loss and mean extra labor. A shared measure is not in it."""
    risk_of_hit, risk = owners(register.first_hit), owners(register.first_state)
    rate = register.labor_rate[register.hit]
    per_delay = np.bincount(risk_of_hit, rate * register.delay_share)[risk]
    per_impact = np.bincount(risk_of_hit, rate * register.duration[register.hit])[risk]
    harm = register.loss + register.impact * per_impact + register.delay * per_delay
    mean: Floats = register.cost + register.probability * harm
    return mean


def shared_measures_bought(register: Register, plans: Picks) -> NDArray[np.bool_]:
    """For one plan, or a plan in each row: whether it has each shared measure.

    A last column is always true, so that the number -1 of the states without one reads as bought.
    """
    bought = np.zeros((*plans.shape[:-1], len(register.measure_cost) + 1), dtype=bool)
    np.put_along_axis(bought, register.measure[register.first_state[:-1] + plans], True, axis=-1)
    bought[..., -1] = True
    return bought


def measure_costs(register: Register, plans: Picks) -> Floats:
    """The mean price of the measures of one plan, or of a plan in each row.

    A shared one counts once: a fallback, by the chance that any of the risks that use it occurs.
    """
    chosen = register.first_state[:-1] + plans
    costs: Floats = register.cost.take(chosen).sum(axis=-1)
    if len(register.measure_cost):
        paid = shared_measures_bought(register, plans)[..., :-1].astype(float)
        for measure in np.flatnonzero(register.measure_is_fallback):
            chances = register.probability[chosen] * (register.measure[chosen] == measure)
            paid[..., measure] = 1 - (1 - chances).prod(axis=-1)
        costs += (paid * register.measure_cost).sum(-1)
    return costs


def plan_costs(
    flat: FlatProject, states: Picks, duration: Floats, overhead: float, penalty: float
) -> Costs:
    """The expected total cost, equation (1), of a plan with these node durations."""
    register, rates = flat.register, flat.rates
    chosen = register.first_state[:-1] + states
    return Costs(
        labor=rates.fixed_labor + float((duration * register.labor_rate).sum()),
        fixed=rates.fixed - rates.fixed_labor - rates.spent,
        measures=rates.spent + float(measure_costs(register, states)),
        losses=float((register.probability[chosen] * register.loss[chosen]).sum()),
        overhead=overhead,
        penalty=penalty,
    )


def measure_prices(project: Project, states: States) -> list[float]:
    """What a plan pays at each risk, on average. The risks that use one measure split its price."""
    chosen = [risk.states[index] for risk, index in zip(project.risks, states, strict=True)]
    users = Counter(state.measure_id for state in chosen if state.measure_id)
    prices = [state.cost / users.get(state.measure_id, 1) for state in chosen]
    rules, picks = project.decisions, [*map(int, states)]
    for risk, at in enumerate(picks):
        if at:
            prices[risk] *= rules.measures[rules.number[risk, at]].chance_paid(project.risks, picks)
    return prices


def activity_costs(project: Project, states: States, schedule: Schedule) -> Floats:
    """Each activity's labor, fixed cost, measures and losses.

    A shared risk's are split evenly over its unfinished activities. Those of a project-wide risk
    belong to no activity.
    """
    work = project.work.values()
    costs: Floats = (schedule.remaining + [each.done for each in work]) * project.labor_rates
    costs += [each.fixed_cost.mean for each in work]
    prices = measure_prices(project, states)
    for risk, index, price in zip(project.risks, states, prices, strict=True):
        state = risk.states[index]
        hit = [] if risk.project_wide else [project.position[i] for i in risk.hits(project.work)]
        costs[hit] += (price + state.probability * state.mean_loss) / max(1, len(hit))
    return costs
