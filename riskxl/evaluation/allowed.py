"""The rules of `model/decisions.py`, for many plans at once, whole or with open risks."""

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.changes import Changes, price_changes
from riskxl.evaluation.passes.open_risks import OPEN, spread_over_stand_ins
from riskxl.model.project import Project
from riskxl.model.results.recommend import loosened
from riskxl.scheduling.arrays import Picks, Register, flatten, once_for_each_project
from riskxl.scheduling.costs import measure_costs
from riskxl.scheduling.network import Floats, Ints, owners, run_starts


class Allowed:
    """Which plans are allowed. The arrays have an entry for each state of the `Register`.

    `stand_in` is the state itself if it is usable, and else its risk's first usable one. `number`
    is its measure's, or -1, and `price` what that takes of the Measure budget.
    """

    def __init__(self, project: Project) -> None:
        self._rules = rules = project.decisions
        self.budget, register = rules.binding_budget, flatten(project).register
        self._first = first = register.first_state[:-1]
        risk = owners(register.first_state)
        self.number = np.full(len(risk), -1, np.int32)
        self.number[[first[r] + at for r, at in rules.number]] = [*rules.number.values()]
        self.price = np.array([*(each.spend for each in rules.measures), 0.0])[self.number]
        self.is_fallback = np.array([*(m.is_fallback for m in rules.measures), False])[self.number]
        self.stand_in: Ints = (first + [own[0] for own in rules.usable]).astype(np.int32)[risk]
        usable = [first[r] + at for r, own in enumerate(rules.usable) for at in own]
        self.stand_in[usable] = usable
        self.is_usable = self.stand_in == np.arange(len(risk))
        self.has_rules = rules.ties_risks or not self.is_usable.all()
        self.root = np.array([OPEN if len(own) > 1 else own[0] for own in rules.usable], np.int16)
        self._prices = self._as_register(register)
        self._usable = spread_over_stand_ins(register, self.is_usable, True, True, True)
        self.tied = np.array(rules.tied, int)
        self._excludes, self._requires = (
            np.searchsorted(self.tied, [[a, b] for a in rule for b in rule[a]]).reshape(-1, 2).T
            for rule in (rules.excludes, rules.requires)
        )
        self._needed = np.searchsorted(self.tied, [*rules.needed])
        places = [rules.measures[number].places for number in self.tied]
        self._runs = run_starts(places)[:-1]
        self._risk, self._state = np.array([p for own in places for p in own], int).reshape(-1, 2).T

    def _as_register(self, register: Register) -> Register:
        """A register with stand-ins, in which a state costs only what it takes of the budget."""
        shared = np.where(self.number >= 0, register.measure, -1)
        prices = np.zeros(len(register.measure_cost) + 1)
        prices[shared] = self.price
        return register._replace(
            first_state=register.first_state + 3 * np.arange(1, len(self._first) + 2),
            cost=spread_over_stand_ins(register, self.price * (shared < 0), 0, 0, 0),
            measure=spread_over_stand_ins(register, shared, -1, -1, -1),
            measure_cost=prices[:-1],
            measure_is_fallback=np.zeros(len(prices) - 1, bool),
        )

    def spend(self, plans: Picks) -> Floats:
        """The price of each plan's measures that are still to buy, and paid up front."""
        return measure_costs(self._prices, plans)

    def spend_changes(self, states: Picks, changes: Changes) -> Floats:
        """What each change adds to a plan's `spend`."""
        return price_changes(self._prices, states, changes)

    def allows(self, plans: Picks) -> NDArray[np.bool_]:
        """Which plans may be chosen. A partial plan is refused only if all completions are."""
        if not self.has_rules:
            return np.ones(plans.shape[:-1], dtype=bool)
        usable = self._usable[self._prices.first_state[:-1] + plans].all(axis=-1)
        allowed: NDArray[np.bool_] = usable & self.keeps_rules(plans)
        return allowed

    def keeps_rules(self, plans: Picks) -> NDArray[np.bool_]:
        """Which plans keep the budget and the rules between measures, even with unusable states."""
        keeps = np.ones(plans.shape[:-1], dtype=bool)
        if self.budget is not None:
            keeps &= self.spend(plans) <= loosened(self.budget)
        if len(self.tied):
            picks = plans[..., self._risk]
            has = np.logical_or.reduceat(picks == self._state, self._runs, axis=-1)
            lacks = ~(has | np.logical_or.reduceat(picks == OPEN, self._runs, axis=-1))
            for (one, other), second in ((self._excludes, has), (self._requires, lacks)):
                keeps &= ~(has[..., one] & second[..., other]).any(axis=-1)
            keeps &= ~lacks[..., self._needed].any(axis=-1)
        return keeps

    def with_usable_states(self, plans: Picks) -> Picks:
        """Whole plans, with each state that is ruled out replaced by its stand-in."""
        if not self.has_rules:
            return plans
        return np.array(self.stand_in[self._first + plans] - self._first, np.int16)

    def mended(self, plans: Picks) -> Picks:
        """Whole plans that are allowed. One that was not keeps what fits, the cheapest first."""
        plans = self.with_usable_states(plans)
        for row in np.flatnonzero(~self.keeps_rules(plans)):
            order = np.argsort(self.price[self._first + plans[row]], kind="stable")
            wishes = zip(order.tolist(), plans[row, order].tolist(), strict=True)
            plans[row] = self._rules.filled(self._rules.least_plan, wishes)
        return plans


@once_for_each_project
def allowed_plans(project: Project) -> Allowed:
    return Allowed(project)
