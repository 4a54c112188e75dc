"""Changes to a plan: at one risk, or at all the risks that share a measure."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.project import Project
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.costs import measure_costs
from riskxl.scheduling.network import Floats, Ints
from riskxl.scheduling.plans import purchases


class Changes(NamedTuple):
    """Change i puts the risks of row `risk[i]` into the states of row `state[i]`.

    A change at fewer risks than the rows are long repeats its last risk and state.
    """

    risk: Ints
    state: Picks

    @property
    def at_one_risk(self) -> NDArray[np.bool_]:
        one: NDArray[np.bool_] = self.risk[:, 0] == self.risk[:, -1]
        return one

    def only(self, which: slice | NDArray[np.intp] | NDArray[np.bool_]) -> "Changes":
        return Changes(self.risk[which], self.state[which])

    def applied_to(self, states: Picks) -> Picks:
        """A row for each change: the plan after that change alone."""
        plans = np.tile(states, (len(self.risk), 1))
        np.put_along_axis(plans, self.risk, self.state, axis=1)
        return plans


def changes_of(risk: Ints, state: Picks, others: Sequence[Mapping[int, int]] = ()) -> Changes:
    """A change for each of these risks and states, and then the others, as states by risk."""
    width = max(map(len, others), default=1)
    rows = np.empty((2, len(risk) + len(others), width), np.int32)
    rows[:, : len(risk)] = np.array([risk, state])[..., np.newaxis]
    for row, other in enumerate(others, len(risk)):
        pairs = [*other.items()]
        rows[:, row] = np.transpose(pairs + pairs[-1:] * (width - len(pairs)))
    return Changes(rows[0], rows[1].astype(np.int16))


def price_changes(register: Register, states: Picks, changes: Changes) -> Floats:
    """What each change adds to a plan's `measure_costs`."""
    risk, state = changes.risk[:, 0], changes.state[:, 0]
    old, new = (register.first_state[risk] + pick for pick in (states[risk], state))
    added: Floats = register.cost[new] - register.cost[old]
    # What a shared measure adds depends on the plan's other states.
    linked = (np.maximum(register.measure[old], register.measure[new]) >= 0) | ~changes.at_one_risk
    plans = changes.only(linked).applied_to(states)
    added[linked] = measure_costs(register, plans) - measure_costs(register, states)
    return added


def dropping_each_measure(project: Project, states: Picks) -> list[dict[int, int]]:
    """For each measure of a plan, the change that puts its risks back into their first state."""
    return [dict.fromkeys(risks, 0) for risks in purchases(project, states)]
