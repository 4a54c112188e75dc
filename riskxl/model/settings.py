"""How a project is to be solved, and which of its plans to recommend."""

import math
import re
from dataclasses import dataclass
from typing import Literal, get_args

from riskxl.model.errors import InputError, require

Method = Literal["best", "paper", "exact"]
METHODS = get_args(Method)
MOST_SIMULATIONS = 1_000_000
MOST_PLANS_SHOWN = 200
LARGEST_POPULATION = 10_000


def objective_named(text: str) -> str:
    """The standard spelling of an objective: `expected`, `mean`, or a percentile such as `P80`."""
    name = text.strip().lower()
    if name in ("expected", "mean"):
        return name
    match = re.fullmatch(r"p\s*([0-9]{1,2}(?:\.[0-9]{1,3})?)", name)
    if match and float(match[1]) > 0:
        return f"P{float(match[1]):g}"
    raise InputError(
        f'Objective is "{text}"; it must be expected, mean, or a percentile such as P80.'
    )


@dataclass(frozen=True)
class Settings:
    """`finish_by` is in time units, `time_limit` in seconds. None leaves the choice to riskxl.

    `budget` is for the whole cost, and `measure_budget` for the measures that are still to buy.
    """

    finish_by: float | None = None
    budget: float | None = None
    method: Method = "best"
    objective: str = "expected"
    time_limit: float = 60.0
    seed: int = 0
    simulations: int = 10_000
    plans_shown: int | None = None
    population: int = 200
    generations: int | None = None
    crossover: float = 0.15
    mutation: float = 0.75
    measure_budget: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "objective", objective_named(self.objective))
        require(
            self.method in METHODS, f'Method is "{self.method}"; it must be best, paper or exact.'
        )
        require(self.finish_by is None or self.finish_by >= 0, "Finish by cannot be negative.")
        require(self.budget is None or math.isfinite(self.budget), "Budget must be a number.")
        require(0 <= (self.measure_budget or 0) < math.inf, "Measure budget must be 0 or more.")
        require(self.time_limit > 0, "Time limit must be more than 0 seconds.")
        require(self.seed >= 0, "Seed must be a whole number, 0 or more.")
        require(
            0 <= self.simulations <= MOST_SIMULATIONS,
            f"Simulations must be between 0 and {MOST_SIMULATIONS:,}.",
        )
        require(
            self.plans_shown is None or 1 <= self.plans_shown <= MOST_PLANS_SHOWN,
            f"Plans shown must be between 1 and {MOST_PLANS_SHOWN}.",
        )
        require(
            2 <= self.population <= LARGEST_POPULATION,
            f"Population must be between 2 and {LARGEST_POPULATION:,}.",
        )
        require(self.generations is None or self.generations >= 1, "Generations must be 1 or more.")
        require(
            min(self.crossover, self.mutation) >= 0 and self.crossover + self.mutation <= 1 + 1e-9,
            "Crossover and Mutation are probabilities, and must add up to 1 or less.",
        )

    @property
    def percentile(self) -> float | None:
        """80.0 for the objective P80; None for `expected` and `mean`."""
        return float(self.objective[1:]) if self.objective.startswith("P") else None
