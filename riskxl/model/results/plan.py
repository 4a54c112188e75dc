"""A plan, with its costs and its simulated figures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

# A smaller gap is the solver's own tolerance.
PROVEN_GAP = 1e-7


@dataclass(frozen=True)
class Costs:
    """The parts of a plan's expected total cost."""

    labor: float
    fixed: float
    measures: float
    losses: float
    overhead: float
    penalty: float

    @property
    def total(self) -> float:
        return self.labor + self.fixed + self.measures + self.losses + self.overhead + self.penalty


@dataclass(frozen=True)
class Simulated:
    """A plan's simulated makespan, its mean cost, and its chance of meeting the due date.

    `objective` is the simulated makespan that the Objective setting names, if it names one. Other
    runs would put it within `interval`, 19 times in 20.
    """

    mean: float
    p50: float
    p80: float
    p90: float
    cost: float
    on_time: float | None
    objective: float | None = None
    interval: tuple[float, float] | None = None


@dataclass(frozen=True, eq=False)
class Plan:
    """One state for each risk, with the makespan and costs of its expected durations.

    `bound` is proven: no plan at least this fast costs less. `proven` says that by `point` no plan
    at least as fast is cheaper.
    """

    states: NDArray[np.int16]
    makespan: float
    costs: Costs
    bound: float | None = None
    simulated: Simulated | None = None
    proven: bool = False

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def gap(self) -> float | None:
        """The share of the cost that a plan at least this fast might still save."""
        if self.bound is None:
            return None
        return max(0.0, self.cost - self.bound) / (abs(self.cost) or abs(self.bound) or 1.0)

    @property
    def point(self) -> tuple[float, float]:
        """The makespan and cost that place the plan on the front: simulated if the objective is."""
        if self.simulated is None or self.simulated.objective is None:
            return self.makespan, self.cost
        return self.simulated.objective, self.simulated.cost
