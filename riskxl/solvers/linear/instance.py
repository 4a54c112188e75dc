"""A project made ready for the linear methods."""

import math
from functools import cached_property

import numpy as np

from riskxl.evaluation.allowed import allowed_plans
from riskxl.evaluation.passes.loops import fill_expected_durations
from riskxl.model.project import Project
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.contraction import contracted
from riskxl.scheduling.network import Floats, owners
from riskxl.solvers.core.archive import archived, empty_archive, offer_all
from riskxl.solvers.core.front import Front
from riskxl.solvers.linear.modes import mode_table
from riskxl.solvers.linear.passes import early_starts, score_plans

_OF_A_STATE = "probability", "impact", "delay", "cost", "loss", "measure"


def _unit(size: float, target: float) -> float:
    """The power of two in which `size` is about `target`."""
    return 2.0 ** round(math.log2(size / target)) if size > 0 else 1.0


class Instance:
    """The project with the arrays and modes of its contracted network, and its linear scores.

    A state that is ruled out is here a copy of its stand-in, which takes its place in a plan.
    """

    def __init__(self, project: Project) -> None:
        self.project = project
        flat, usable = contracted(project), allowed_plans(project).stand_in
        copies = {name: getattr(flat.register, name)[usable] for name in _OF_A_STATE}
        self.flat = flat = flat._replace(register=flat.register._replace(**copies))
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
        fill_expected_durations(self.register, states, duration)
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
