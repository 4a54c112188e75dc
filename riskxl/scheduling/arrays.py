"""A project as flat arrays: its network, its risks and its rates, for passes and solvers.

A `first_…` array cuts another into runs: risk r hits the nodes in `hit` from `first_hit[r]` up to
`first_hit[r + 1]`.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import NamedTuple, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from riskxl.model.errors import require
from riskxl.model.project import Project
from riskxl.model.risk import State
from riskxl.scheduling.network import Floats, Ints, Network, run_starts
from riskxl.scheduling.passes import FINISH, one_pass
from riskxl.scheduling.remaining_work import remaining_work
from riskxl.scheduling.site import LENGTH, Site, fill_halts, site_of
from riskxl.scheduling.stoppages import stoppages_of

Picks = NDArray[np.int16]
Made = TypeVar("Made")


class Register(NamedTuple):
    """Each node's mean duration and labor rate; the risks, the nodes they hit, and their states.

    No outcome of any plan makes a node shorter than `shortest`. Only the end's can be negative: its
    duration is the delay of the project-wide risks.

    A hit takes its `delay_share` of the state's delay; those of a stoppage, which hits the end too,
    take none. `impact`, `delay` and `loss` are means.

    A measure that several risks share is paid once. A state that uses one has its number in
    `measure`, and no `cost` of its own; other states have -1. `first_user` cuts `user` into the
    risks that can use each. The `cost` of a fallback is its mean, but not that of a shared one.
    """

    duration: Floats
    shortest: Floats
    labor_rate: Floats
    first_hit: Ints
    hit: Ints
    delay_share: Floats
    first_state: Ints
    probability: Floats
    impact: Floats
    delay: Floats
    cost: Floats
    loss: Floats
    measure: Ints
    measure_cost: Floats
    measure_is_fallback: NDArray[np.bool_]
    first_user: Ints
    user: Ints


class Rates(NamedTuple):
    """The costs for each time unit of the makespan. No due date is an infinite one.

    `fixed` is all that no plan changes: the mean fixed costs; `fixed_labor`, the labor of the work
    that is no node; and what was `spent` against risks that are over.
    """

    fixed: float
    fixed_labor: float
    overhead: float
    penalty: float
    due_date: float
    spent: float = 0.0


class FlatProject(NamedTuple):
    """`activity` has the place in `Project.activities` of each node between origin and end.

    The `site` has the mean weather. There is none where links and durations settle all times.
    """

    network: Network
    register: Register
    rates: Rates
    activity: Ints
    site: Site | None = None


def once_for_each_project(make: Callable[[Project], Made]) -> Callable[[Project], Made]:
    """Keep what is made with the project, as its cached properties are kept."""

    @wraps(make)
    def cached(project: Project) -> Made:
        kept = vars(project)
        if make.__name__ not in kept:
            kept[make.__name__] = make(project)
        return cast(Made, kept[make.__name__])

    return cached


network_and_actuals = once_for_each_project(remaining_work)


@once_for_each_project
def flatten(project: Project) -> FlatProject:
    """The arrays of the project's remaining work."""
    remaining = network_and_actuals(project)
    network, node, _, timeline, _ = remaining
    work = project.work.values()
    done = sum(rate * each.done for rate, each in zip(project.labor_rates, work, strict=True))
    rates = Rates(
        fixed=float(done + project.spent + sum(each.fixed_cost.mean for each in work)),
        fixed_labor=float(done),
        overhead=0.0 if project.overhead_per_calendar_day else float(project.overhead_cost),
        penalty=0.0 if project.penalty_per_calendar_day else float(project.tardiness_penalty),
        due_date=math.inf if project.due_date is None else float(project.due_date),
        spent=float(project.spent),
    )
    register = _register(project, node)
    shortest = register.shortest
    site: Site | None = site_of(network, *stoppages_of(project, remaining), timeline.on_average)
    if timeline.has_one_clock and not any(risk.is_stoppage for risk in project.risks):
        site = None
    require(
        shortest[-1] >= 0 or one_pass(network, shortest, site)[FINISH, -1] >= 0,
        "The opportunities of the whole project can save more time than the project takes.",
    )
    activity = np.array([project.position[id_] for id_ in node], np.int32)
    return FlatProject(network, register, rates, activity, site)


def _register(project: Project, node: Mapping[str, int]) -> Register:
    hits = [
        {node[id_]: share for id_, share in project.hits(risk).items()}
        | (
            {len(node) + 1: float(risk.delays_the_end)}
            if risk.project_wide or risk.is_stoppage
            else {}
        )
        for risk in project.risks
    ]
    states = [state for risk in project.risks for state in risk.states]
    users = _users_of_shared_measures(project)
    number = {id_: number for number, id_ in enumerate(users)}
    price = {state.measure_id: state.cost for state in states}
    fallbacks = {state.measure_id for state in states if state.paid == "if it occurs"} - {""}

    def own_cost(state: State) -> float:
        if state.measure_id in users:
            return 0.0
        is_fallback = state.paid == "if it occurs" or state.measure_id in fallbacks
        return state.cost * (state.probability if is_fallback else 1)

    least_delay = sum(risk.least_delay for risk in project.risks if risk.delays_the_end)
    return Register(
        duration=_floats([0, *(project.work[id_].estimate.mean for id_ in node), 0]),
        shortest=_floats([0, *(project.least_durations[id_] for id_ in node), least_delay]),
        labor_rate=_floats([0, *(project.labor_rates[project.position[id_]] for id_ in node), 0]),
        first_hit=run_starts(hits),
        hit=np.array([hit for run in hits for hit in run], np.int32),
        delay_share=_floats(share for run in hits for share in run.values()),
        first_state=run_starts(risk.states for risk in project.risks),
        probability=_floats(state.probability for state in states),
        impact=_floats(state.mean_impact for state in states),
        delay=_floats(state.mean_delay for state in states),
        cost=_floats(map(own_cost, states)),
        loss=_floats(state.mean_loss for state in states),
        measure=np.array([number.get(state.measure_id, -1) for state in states], np.int32),
        measure_cost=_floats(price[id_] for id_ in users),
        measure_is_fallback=np.array([id_ in fallbacks for id_ in users], bool),
        first_user=run_starts(users.values()),
        user=np.array([risk for run in users.values() for risk in run], np.int32),
    )


def _users_of_shared_measures(project: Project) -> dict[str, list[int]]:
    """By Measure ID, the risks that can use each measure that serves more than one."""
    users = defaultdict(list)
    for index, risk in enumerate(project.risks):
        for id_ in dict.fromkeys(state.measure_id for state in risk.states if state.measure_id):
            users[id_].append(index)
    return {id_: risks for id_, risks in users.items() if len(risks) > 1}


def _floats(values: Iterable[float]) -> Floats:
    return np.fromiter(values, dtype=np.float64)


def fill_expected_durations(register: Register, states: Picks, duration: Floats) -> None:
    """Each node's expected duration under a plan, equation (5)."""
    for node in range(len(duration)):
        duration[node] = register.duration[node]
    for risk in range(len(states)):
        state = register.first_state[risk] + states[risk]
        chance = register.probability[state]
        for hit in range(register.first_hit[risk], register.first_hit[risk + 1]):
            node = register.hit[hit]
            delay = register.delay_share[hit] * register.delay[state]
            duration[node] += chance * (register.impact[state] * register.duration[node] + delay)


def fill_expected_halts(site: Site, register: Register, states: Picks, side: int) -> None:
    """Give each stoppage of one run its expected length under a plan."""
    for stoppage, risk in enumerate(site.stoppages.risk):
        state = register.first_state[risk] + states[risk]
        site.spans[LENGTH, stoppage, 0] = register.probability[state] * register.delay[state]
    fill_halts(site, side, True)
