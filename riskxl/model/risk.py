"""Risks and their states, and the remaining work that each risk hits."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal, get_args

from riskxl.model.activity import Work
from riskxl.model.calendar import TIME_UNITS
from riskxl.model.errors import require
from riskxl.model.ranges import Range, in_range, three_point

Spread = Literal["each", "split", "stoppage"]
# A measure is "ruled out" by its tie to one whose risk is over.
Decision = Literal["", "bought", "refused", "ruled out"]
Paid = Literal["up front", "if it occurs"]


@dataclass(frozen=True)
class State:
    """What a risk looks like once `measure` is bought for `cost`.

    States with the same `measure_id` are one purchase. Each names its whole cost, and a plan that
    picks any of them pays that once. What any of them says of the measure holds for all.

    Every plan has a measure whose `decision` is "bought", and none has one that is "refused", or
    that is not `priced`. `excludes` and `requires` name other measures: by their `measure_id`, or
    by the `id` of a risk that has only one. A fallback is `paid` "if it occurs".
    """

    probability: float
    impact: float = 0.0
    cost: float = 0.0
    _: KW_ONLY
    delay: float = 0.0
    loss: float = 0.0
    measure: str = ""
    measure_id: str = ""
    impact_range: Range | None = None
    delay_range: Range | None = None
    loss_range: Range | None = None
    decision: Decision = ""
    excludes: Sequence[str] = ()
    requires: Sequence[str] = ()
    paid: Paid = "up front"
    priced: bool = True

    def __post_init__(self) -> None:
        if self.has_rules:
            for rule in ("excludes", "requires"):
                names = getattr(self, rule)
                object.__setattr__(self, rule, (names,) if isinstance(names, str) else (*names,))
            require(
                self.decision in get_args(Decision) and self.paid in get_args(Paid),
                "A state's decision is bought, refused or empty, and it is paid up front or if it "
                "occurs.",
            )
            require(self.priced or not self.cost, "A state that is not priced can have no cost.")
        require(0 <= self.probability <= 1, "A state's probability must be between 0 and 1.")
        require(
            math.isfinite(self.cost)
            and in_range(self.impact, self.impact_range)
            and in_range(self.delay, self.delay_range)
            and in_range(self.loss, self.loss_range),
            "A state's impact, cost, delay and loss must be finite numbers, inside their ranges.",
        )

    @property
    def has_rules(self) -> bool:
        """Whether it says more of its measure than a price that is paid up front."""
        said = self.decision, self.excludes, self.requires, self.paid, self.priced
        return said != ("", (), (), "up front", True)

    @property
    def mean_impact(self) -> float:
        return _mean(self.impact, self.impact_range)

    @property
    def mean_delay(self) -> float:
        return _mean(self.delay, self.delay_range)

    @property
    def mean_loss(self) -> float:
        return _mean(self.loss, self.loss_range)

    def extension(self, duration: float, delay_share: float = 1.0) -> float:
        """The mean time added to work of this duration when the risk occurs."""
        return self.mean_impact * duration + delay_share * self.mean_delay

    def expected_extension(self, duration: float, delay_share: float = 1.0) -> float:
        """This state's term of the expected duration, equation (5)."""
        return self.probability * self.extension(duration, delay_share)

    def least_extension(self, duration: float, delay_share: float = 1.0) -> float:
        """The least time that any outcome of this state adds; negative for an opportunity."""
        impact, delay = _least(self.impact, self.impact_range), _least(self.delay, self.delay_range)
        least = impact * duration + delay_share * delay
        return self.probability * least if self.probability in (0, 1) else min(0.0, least)


def _mean(likely: float, range_: Range | None) -> float:
    return likely if range_ is None else three_point(likely, range_).mean


def _least(likely: float, range_: Range | None) -> float:
    return likely if range_ is None else three_point(likely, range_).ends[0]


@dataclass(frozen=True)
class Risk:
    """An event that hits one or more activities at once. A plan picks one of its states.

    With `spread` "each" every activity gets the whole delay; "split" shares it out by remaining
    duration. A `project_wide` risk names no activities: its delay comes after the last one, and its
    impact stretches all remaining work. `wbs` only labels activities that make up a WBS branch,
    and `selection` those that a text such as "Trade = Steel" has picked.

    With "stoppage" the delay halts all the activities at once. It begins at a random time within
    `window`; an end that is None is that of the activities as planned.

    A delay that was given in a `delay_unit`, such as hours, is held in time units of the project's
    calendar, and is converted again for each activity's own.
    """

    activities: Sequence[str]
    name: str
    states: Sequence[State]
    _: KW_ONLY
    id: str = ""
    owner: str = ""
    category: str = ""
    spread: Spread = "each"
    wbs: str = ""
    project_wide: bool = False
    window: tuple[float | None, float | None] = (None, None)
    delay_unit: str = ""
    selection: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        ids = (self.activities,) if isinstance(self.activities, str) else tuple(self.activities)
        object.__setattr__(self, "activities", ids)
        object.__setattr__(self, "states", tuple(self.states))
        require(self.states, f"Risk {self.name} needs at least one state.")
        require(
            not self.states[0].has_rules,
            f"The first state of risk {self.name} stands for doing nothing: it cannot be bought, "
            "refused, unpriced or a fallback, nor exclude or require a measure.",
        )
        require(
            bool(ids) != self.project_wide and len(set(ids)) == len(ids),
            f"Risk {self.name} needs one or more activities, each named once; or none, if it is "
            "project_wide.",
        )
        require(
            self.spread in get_args(Spread),
            f"Risk {self.name} needs the spread each, split or stoppage.",
        )
        object.__setattr__(self, "window", tuple(self.window))
        ends = [end for end in self.window if end is not None]
        require(
            len(self.window) == 2 and all(map(math.isfinite, ends)) and ends == sorted(ends),
            f"The window of risk {self.name} needs two finite times or None, the earlier first.",
        )
        require(
            not self.is_stoppage or self.least_delay >= 0,
            f"The stoppage {self.name} cannot have a negative delay.",
        )
        require(
            self.delay_unit in ("", *TIME_UNITS),
            f"The delay unit of risk {self.name} must be one of: {', '.join(TIME_UNITS)}.",
        )

    @property
    def is_stoppage(self) -> bool:
        return self.spread == "stoppage"

    @property
    def stretches(self) -> bool:
        """Whether any state has an impact."""
        return any(state.impact or state.impact_range for state in self.states)

    @property
    def delays_the_end(self) -> bool:
        """Whether its delay comes after the last activity."""
        return self.project_wide and not self.is_stoppage

    @property
    def least_delay(self) -> float:
        """The least delay of any outcome of any state."""
        return self.least_extension(0, 1)

    @property
    def activity_label(self) -> str:
        """Where the risk hits, as the Activity cell says it."""
        if self.project_wide:
            return "Project"
        return f"WBS {self.wbs}" if self.wbs else self.selection or ", ".join(self.activities)

    def hits(self, work: Mapping[str, Work]) -> dict[str, float]:
        """The unfinished activities that the risk acts on, each with its share of the delay."""
        if self.is_stoppage:  # It makes no work longer.
            return {id_: 0.0 for id_ in self.activities or work if not work[id_].finished}
        if self.project_wide:
            return {i: 0.0 for i, w in work.items() if w.estimate.high} if self.stretches else {}
        left = {id_: work[id_].remaining for id_ in self.activities if not work[id_].finished}
        if self.spread == "each":
            return dict.fromkeys(left, 1.0)
        total = sum(left.values())
        return {id_: time / total if total else 1 / len(left) for id_, time in left.items()}

    def is_past(self, work: Mapping[str, Work]) -> bool:
        """Whether all of the risk's activities are finished."""
        return all(work[id_].finished for id_ in self.activities or work)

    def least_extension(self, duration: float, delay_share: float) -> float:
        """The least time that any outcome of any state adds."""
        return min(state.least_extension(duration, delay_share) for state in self.states)


def least_durations(
    work: Mapping[str, Work], risks: Iterable[Risk], hits: Iterable[Mapping[str, float]]
) -> dict[str, float]:
    """The shortest that each activity's remaining work can be, in any outcome of any plan.

    It is negative only where opportunities can truly save more time than there is.
    """
    hit_by: dict[str, list[tuple[Risk, float]]] = defaultdict(list)
    for risk, shares in zip(risks, hits, strict=True):
        for id_, share in shares.items():
            hit_by[id_].append((risk, share))

    def least(id_: str, duration: float) -> float:
        time = duration + sum(risk.least_extension(duration, share) for risk, share in hit_by[id_])
        return time if time < -1e-9 * max(1.0, duration) else max(0.0, time)

    return {
        id_: min(least(id_, duration) for duration in {*each.estimate.ends})
        for id_, each in work.items()
    }
