"""Activities, their progress, their links and their labor. Times count from the project's start."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import NamedTuple

from riskxl.model.calendar import TIME_UNITS
from riskxl.model.errors import require
from riskxl.model.ranges import (
    DISTRIBUTIONS,
    Distribution,
    Range,
    ThreePoint,
    in_range,
    three_point,
)

LINK_TYPES = ("FS", "SS", "FF", "SF")


class Work(NamedTuple):
    """How much of an activity is done, and what is left, in planned time.

    `estimate` is the duration of what is left. In `fixed_cost`, only that part is uncertain.
    """

    started: bool
    finished: bool
    done: float
    remaining: float
    estimate: ThreePoint
    fixed_cost: ThreePoint


@dataclass(frozen=True)
class Activity:
    """A piece of work. With no duration it is a milestone.

    `duration` is the plan, and also the most likely duration unless `most_likely` is given. The two
    holds, `start_no_earlier_than` and `finish_no_earlier_than`, delay the work; a `deadline` moves
    nothing, but each time unit past it costs the `penalty`. `complete` is a share from 0 to 1, and
    counts where `remaining` is not given.

    Durations count on the project's `calendar` of that name, or on every day if they are `elapsed`.
    A milestone falls as soon as its links allow, but a `start_milestone` on a working morning.

    `wbs_name` has the names of its WBS branches, from the top down, with " > " between them.
    `unique_id` is its identity in the schedule that it was imported from.
    """

    id: str
    duration: float
    _: KW_ONLY
    name: str = ""
    fixed_cost: float = 0.0
    optimistic: float | None = None
    pessimistic: float | None = None
    most_likely: float | None = None
    distribution: Distribution = "PERT"
    correlation_group: str = ""
    fixed_cost_range: Range | None = None
    wbs: str = ""
    start_no_earlier_than: float | None = None
    finish_no_earlier_than: float | None = None
    deadline: float | None = None
    actual_start: float | None = None
    actual_finish: float | None = None
    remaining: float | None = None
    complete: float = 0.0
    calendar: str = ""
    elapsed: bool = False
    start_milestone: bool = False
    penalty: float = 0.0
    penalty_per_calendar_day: bool = False
    wbs_name: str = ""
    unique_id: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        low, likely, high, _ = self.estimate
        require(
            0 <= self.duration < math.inf and 0 <= low <= likely <= high < math.inf,
            f"Activity {self.id} needs finite numbers, with "
            "0 <= optimistic <= duration <= pessimistic, or most_likely in the duration's place.",
        )
        require(
            self.distribution in DISTRIBUTIONS,
            f"Activity {self.id} needs the distribution PERT, triangle, uniform or trigen.",
        )
        require(
            in_range(self.fixed_cost, self.fixed_cost_range),
            f"Activity {self.id} needs a finite fixed cost, inside its range if it has one.",
        )
        limits = self.start_no_earlier_than, self.finish_no_earlier_than, self.deadline
        require(
            all(math.isfinite(limit or 0) for limit in limits),
            f"The holds and the deadline of activity {self.id} must be finite numbers.",
        )
        require(
            0 <= self.penalty < math.inf and (self.deadline is not None or not self.penalty),
            f"The penalty of activity {self.id} must be 0 or more, and needs a deadline.",
        )
        start = self.actual_start or 0
        require(
            0 <= start <= (start if self.actual_finish is None else self.actual_finish) < math.inf,
            f"Activity {self.id} needs 0 <= actual_start <= actual_finish.",
        )
        require(
            0 <= (self.remaining or 0) < math.inf and 0 <= self.complete <= 1,
            f"Activity {self.id} needs remaining of 0 or more, and complete between 0 and 1.",
        )

    @property
    def estimate(self) -> ThreePoint:
        """The whole duration before any risk. A missing end is the most likely duration."""
        likely = self.duration if self.most_likely is None else self.most_likely
        low = likely if self.optimistic is None else self.optimistic
        high = likely if self.pessimistic is None else self.pessimistic
        return ThreePoint(low, likely, high, self.distribution)

    @property
    def has_estimate(self) -> bool:
        """Whether any of the three points is given."""
        return (self.optimistic, self.most_likely, self.pessimistic) != (None, None, None)

    @property
    def duration_range(self) -> tuple[float, float]:
        """The optimistic and pessimistic durations."""
        return self.estimate.low, self.estimate.high

    @property
    def mean_duration(self) -> float:
        """The mean of the whole duration, before any risk."""
        return self.estimate.mean

    @property
    def has_actual_dates(self) -> bool:
        return self.actual_start is not None or self.actual_finish is not None

    def work(self, status_date: float | None) -> Work:
        """What is done and left. Progress counts only with actual dates or a status date."""
        fixed_cost = three_point(self.fixed_cost, self.fixed_cost_range)
        dated, duration = self.has_actual_dates, self.duration
        if not dated and status_date is None:
            return Work(False, False, 0.0, duration, self.estimate, fixed_cost)
        left = duration * (1 - self.complete) if self.remaining is None else self.remaining
        # Nothing is left of a milestone that is still to come, or of work yet to be signed off.
        open_with_nothing_left = self.complete < 1 and dated == (duration > 0)
        if self.actual_finish is not None or not (left or open_with_nothing_left):
            return Work(True, True, duration, 0.0, three_point(0.0), three_point(self.fixed_cost))
        share = left / duration if duration else 1.0
        estimate = self.estimate.scaled(share) if duration or not left else three_point(left)
        if share < 1 and self.fixed_cost_range:
            fixed_cost = fixed_cost.scaled(share, (1 - share) * self.fixed_cost)
        return Work(dated or share < 1, False, max(0, duration - left), left, estimate, fixed_cost)


@dataclass(frozen=True)
class Link:
    """`activity` waits for `predecessor`. In `type`, the first letter is the predecessor's end.

    An `elapsed` lag counts every day, whatever the project's rule for lags.
    """

    activity: str
    predecessor: str
    type: str = "FS"
    lag: float = 0.0
    _: KW_ONLY
    elapsed: bool = False

    def __post_init__(self) -> None:
        require(
            self.type in LINK_TYPES and math.isfinite(self.lag),
            f"The link from {self.predecessor} to {self.activity} needs a finite lag, "
            "and the type FS, SS, FF or SF.",
        )

    @property
    def from_finish(self) -> bool:
        return self.type[0] == "F"

    @property
    def to_finish(self) -> bool:
        return self.type[1] == "F"


@dataclass(frozen=True)
class Resource:
    """A kind of labor, and its cost for one unit over one time unit.

    A cost that was given by a `rate_unit`, such as hours, is the same for one of those on every
    calendar. `unit_cost` is then that on the project's.
    """

    name: str
    unit_cost: float
    _: KW_ONLY
    rate_unit: str = ""

    def __post_init__(self) -> None:
        require(
            0 <= self.unit_cost < math.inf, f"Resource {self.name} needs a unit cost of 0 or more."
        )
        require(
            self.rate_unit in ("", *TIME_UNITS),
            f"The rate unit of resource {self.name} must be one of: {', '.join(TIME_UNITS)}.",
        )


@dataclass(frozen=True)
class Labor:
    """Units of a resource that work on an activity for as long as it runs."""

    activity: str
    resource: str
    units: float

    def __post_init__(self) -> None:
        require(0 <= self.units < math.inf, f"Labor on {self.activity} needs units of 0 or more.")
