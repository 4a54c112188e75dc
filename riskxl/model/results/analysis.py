"""The simulated figures of the recommended plan, of doing nothing and of every measure."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

# The shares of draws at which an S-curve is given. The very ends would be one lucky draw each.
CURVE_SHARES = (0.002, *(step / 200 for step in range(1, 200)), 0.998)


@dataclass(frozen=True)
class Estimate:
    """A simulated figure and its standard error."""

    value: float
    error: float


@dataclass(frozen=True)
class Spread:
    """How a makespan or a cost varies. `curve` has its percentile at each of `CURVE_SHARES`."""

    mean: Estimate
    p50: Estimate
    p80: Estimate
    p90: Estimate
    curve: tuple[float, ...]


@dataclass(frozen=True)
class JointChance:
    """The chance of finishing by `time` and also staying within `cost`.

    They are Finish by, or else the due date, and Budget. The plan's P80 replaces a missing one.
    """

    time: float
    cost: float
    chance: Estimate


@dataclass(frozen=True)
class Forecast:
    """An activity's simulated finish, its chances of meeting its Deadline and its planned date,
    and the mean of its Penalty.
    """

    p50: float
    p80: float
    on_time: float | None
    by_planned: float
    damages: float = 0.0


@dataclass(frozen=True)
class KeyDate:
    """A Deadline or an unfinished milestone. `activity` is a place in `Project.activities`.

    `planned` is its finish as planned. Without simulation there are no forecasts.
    """

    activity: int
    deadline: float | None
    planned: float
    recommended: Forecast | None = None
    do_nothing: Forecast | None = None


@dataclass(frozen=True)
class Outlook:
    """One plan's simulated makespan and cost, and its chances. A chance with no target is None.

    `by_expected` is the chance of finishing within the makespan of the expected durations, and
    `by_planned` within the makespan as planned.
    `criticality` is each activity's share of draws with no float, in the project's own order, and
    `sensitivity` its share of the makespan's variance.
    `makespans` and `costs` hold every draw, in random order.
    """

    makespan: Spread
    cost: Spread
    by_expected: Estimate
    by_planned: Estimate
    by_finish_by: Estimate | None
    on_time: Estimate | None
    in_budget: Estimate | None
    on_time_in_budget: Estimate | None
    joint: JointChance
    criticality: tuple[float, ...]
    sensitivity: tuple[float, ...]
    makespans: NDArray[np.float64] = field(compare=False, repr=False)
    costs: NDArray[np.float64] = field(compare=False, repr=False)


@dataclass(frozen=True)
class Effect:
    """A change in the P80 makespan, the mean makespan and the mean cost, caused at one risk.

    `risk` is a place in `Project.risks`. A measure that serves several risks names the first.
    """

    risk: int
    p80: float
    mean: float
    cost: float


DriverKind = Literal["risk", "range", "ranges", "weather"]


class Driver(NamedTuple):
    """What a risk, one activity's range, all ranges or the weather adds to P80.

    It does so `before` and `after` the measures. `place` is that of the risk or the activity.
    """

    kind: DriverKind
    place: int
    before: float
    after: float

    @property
    def size(self) -> float:
        return max(abs(self.before), abs(self.after))


class Steps(NamedTuple):
    """The makespan as planned, and then P80 as each of these comes on top of those before it."""

    planned: float
    ranges: float
    weather: float
    risks: float
    measures: float


@dataclass(frozen=True)
class RiskAnalysis:
    """The figures of the Risk Analysis sheet.

    `risks` is what each remaining risk adds to the recommended plan, and `measures` what dropping
    each of its measures would add; the largest effects come first. These, `drivers` and
    criticality rest on the first `effect_draws` draws, which are fewer than `draws` only where all
    would take too long. Where even one batch would, some effects are left out.

    The axes of the recommended plan's `dates` are P50 and P80, start and finish, and activities.
    They rest on the first `date_draws`.
    """

    draws: int
    do_nothing: Outlook
    recommended: Outlook
    every_measure: Outlook
    risks: tuple[Effect, ...]
    measures: tuple[Effect, ...]
    drivers: tuple[Driver, ...]
    steps: Steps
    dates: NDArray[np.float64] = field(compare=False, repr=False)
    date_draws: int
    effect_draws: int
    effects_left_out: int = 0
