"""A project made ready for the solvers, and the fronts that they pass to each other."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.scheduling.arrays import Picks, Rates, Register, flatten
from riskxl.scheduling.compiled import apply_states, compiled_loop, early_starts, time_cost
from riskxl.scheduling.contraction import contract
from riskxl.scheduling.costs import plan_costs
from riskxl.scheduling.network import Floats, Network, owners
from riskxl.solvers.core.archive import archived, empty_archive, offer_all
from riskxl.solvers.linear.modes import mode_table

_BOUND_ROUNDING = 1e-9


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


@compiled_loop
def score_plans(
    network: Network, register: Register, rates: Rates, plans: Picks, scratch: Floats, out: Floats
) -> None:
    """Fill `out` with each plan's makespan (2) in row 0 and total cost (1) in row 1."""
    duration, start = scratch[0], scratch[1]
    for plan in range(len(plans)):
        cost = rates.fixed + apply_states(register, plans[plan], duration)
        makespan = early_starts(network, duration, start)
        out[0, plan] = makespan
        out[1, plan] = cost + time_cost(rates, makespan)


def _unit(size: float, target: float) -> float:
    """The power of two in which `size` is about `target`."""
    return 2.0 ** round(math.log2(size / target)) if size > 0 else 1.0


class Instance:
    """The project with the arrays and modes of its contracted network, on which all solvers run."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.flat = flat = contract(flatten(project))
        self.network, self.register, self.rates = flat.network, flat.register, flat.rates
        self.modes = mode_table(self.register, self.network, self.rates.fixed)
        self.arcs = self.network.arcs
        self.nodes = self.network.nodes
        self.risks = len(project.risks)

    @cached_property
    def horizon(self) -> float:
        """No node starts or finishes later than this, under any plan."""
        shortest, longest = self.duration_limits
        network = self.network
        waiting = owners(network.first_arc)
        lag = network.lag + network.to_finish * (longest - shortest)[waiting]
        longest = np.maximum(longest, 0.0)  # The end may finish before it starts.
        return early_starts(network._replace(lag=lag), longest, np.empty(self.nodes))

    @cached_property
    def units(self) -> tuple[float, float]:
        """Units of time and money that suit HiGHS, whose tolerances are absolute."""
        modes, rates = self.modes.arrays, self.rates
        first = modes.first_mode[:-1]
        spans = np.maximum.reduceat(modes.cost, first) - np.minimum.reduceat(modes.cost, first)
        longest = self.duration_limits[1]
        duration = float(longest[longest > 0].mean()) if longest.max() > 0 else self.horizon
        prices = [*spans[spans > 0].tolist()] or [(rates.overhead + rates.penalty) * duration]
        return _unit(duration, 32), _unit(float(np.median(prices)), 2048)

    @cached_property
    def duration_limits(self) -> tuple[Floats, Floats]:
        """Each node's shortest and longest expected duration under any plan."""
        register = self.register
        risk, means = owners(register.first_hit), register.duration[register.hit]
        first, last = register.first_state[risk], register.first_state[risk + 1] - 1
        least, most = np.full((2, len(risk)), [[np.inf], [-np.inf]])
        for place in range(np.diff(register.first_state).max(initial=0)):
            state = np.minimum(first + place, last)
            added = register.impact[state] * means + register.delay[state] * register.delay_share
            added *= register.probability[state]
            least, most = np.minimum(least, added), np.maximum(most, added)
        return (
            register.duration + np.bincount(register.hit, least, self.nodes),
            register.duration + np.bincount(register.hit, most, self.nodes),
        )

    def durations(self, states: Picks) -> Floats:
        duration = np.empty(self.nodes)
        apply_states(self.register, states, duration)
        return duration

    def score(self, plans: Picks) -> Floats:
        """The plans' makespans in row 0 and their costs in row 1."""
        out = np.empty((2, len(plans)))
        scratch = np.empty((2, self.nodes))
        plans = np.ascontiguousarray(plans, dtype=np.int16)
        score_plans(self.network, self.register, self.rates, plans, scratch, out)
        return out

    def front(self, *batches: Picks) -> Front:
        """The nondominated among all these plans. Of two equals, the earlier stays."""
        plans = np.concatenate(batches, dtype=np.int16)
        archive = empty_archive(max(2, len(plans)), self.risks)
        offer_all(archive, self.score(plans), plans)
        (makespan, cost), states = archived(archive)
        return Front(makespan, cost, states)

    def plan(self, states: Picks, makespan: float, bound: float) -> Plan:
        """What `evaluate` gives, at a speed fit for thousands of plans.

        A bound within rounding of the cost becomes the cost. One above that stays, as a fault.
        """
        costs = plan_costs(self.flat, states, self.durations(states), makespan)
        rounding = _BOUND_ROUNDING * sum(map(abs, vars(costs).values()), self.units[1])
        proven = costs.total - _BOUND_ROUNDING * abs(costs.total) <= bound <= costs.total + rounding
        return Plan(states, makespan, costs, costs.total if proven else bound)
