"""A project, which checks that its parts fit together when it is built."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Literal, get_args

from riskxl.model.activity import Activity, Labor, Link, Resource, Work
from riskxl.model.calendar import PROJECT, Calendar
from riskxl.model.decisions import Decisions, without_risks
from riskxl.model.errors import InputError, Problem, require
from riskxl.model.history import Update
from riskxl.model.order import find_cycles, schedule_order
from riskxl.model.risk import Risk, least_durations
from riskxl.model.settings import Settings

OutOfSequence = Literal["retain", "override"]
LagCalendar = Literal["predecessor", "successor", "project", "elapsed"]


def has_elapsed_time(
    activities: Iterable[Activity], links: Iterable[Link], rule: LagCalendar
) -> bool:
    """Whether any duration or lag may count the days off too."""
    return rule == "elapsed" or any(a.elapsed for a in activities) or any(k.elapsed for k in links)


@dataclass(frozen=True)
class Project:
    """Activities, what ties them together, and what threatens them.

    `due_date` and `status_date` are in time units from the start. Work that started out of sequence
    waits for its unfinished predecessors under "retain", and not under "override". `correlation` is
    that between any two three-point durations of one correlation group.

    Points in time count on `calendar`. Activities may name one of the other `calendars`, which take
    its start and its time unit. `lag_calendar` says whose days a lag counts.

    `overhead_cost` and `tardiness_penalty` are for a time unit, unless they are per calendar day.

    A risk whose activities are all finished is taken out of `risks`, and counted in
    `risks_left_out`. The price of what was bought against it is added to `spent`.

    `history` has what was reported at earlier updates, the latest last.

    `warnings` are doubts about the input. `register_columns` say how the risks' sheet was read:
    each is a header, a word under it or none, and what that was read as, if at all.
    """

    activities: Sequence[Activity]
    links: Sequence[Link] = ()
    risks: Sequence[Risk] = ()
    _: KW_ONLY
    resources: Sequence[Resource] = ()
    labor: Sequence[Labor] = ()
    overhead_cost: float = 0.0
    tardiness_penalty: float = 0.0
    due_date: float | None = None
    name: str = ""
    currency: str = ""
    calendar: Calendar = field(default_factory=Calendar)
    settings: Settings = field(default_factory=Settings)
    status_date: float | None = None
    out_of_sequence: OutOfSequence = "retain"
    correlation: float = 0.0
    calendars: Sequence[Calendar] = ()
    lag_calendar: LagCalendar = "predecessor"
    overhead_per_calendar_day: bool = False
    penalty_per_calendar_day: bool = False
    spent: float = 0.0
    history: Sequence[Update] = field(default=(), repr=False)
    risks_left_out: int = field(default=0, compare=False)
    warnings: Sequence[Problem] = field(default=(), compare=False)
    register_columns: Sequence[tuple[str, str, str]] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        for part in ("activities", "links", "risks", "resources", "labor", "history", "warnings"):
            object.__setattr__(self, part, tuple(getattr(self, part)))
        require(self.activities, "A project needs at least one activity.")
        require(
            0 <= self.overhead_cost < math.inf and 0 <= self.tardiness_penalty < math.inf,
            "Overhead cost and tardiness penalty must be 0 or more.",
        )
        require(math.isfinite(self.spent), "What is spent must be a finite number.")
        require(math.isfinite(self.due_date or 0), "The due date must be a finite number.")
        require(0 <= (self.status_date or 0) < math.inf, "The status date must be 0 or later.")
        require(
            self.out_of_sequence in get_args(OutOfSequence),
            "Out of sequence must be retain or override.",
        )
        require(0 <= self.correlation <= 1, "Correlation must be between 0 and 1.")
        require(
            self.lag_calendar in get_args(LagCalendar),
            "Lag calendar must be predecessor, successor, project or elapsed.",
        )
        self._settle_calendars()
        if faults := list(self._naming_faults()) or list(self._logic_faults()):
            raise InputError(map(Problem, faults))
        past = {place for place, risk in enumerate(self.risks) if risk.is_past(self.work)}
        if self.settings.measure_budget is not None or any(
            state.has_rules for risk in self.risks for state in risk.states
        ):
            rules = Decisions(self.risks, self.settings.measure_budget)
            if faults := [fault.sentence for fault in rules.faults(past)]:
                raise InputError(map(Problem, faults))
        live, spent = without_risks(self.risks, past)
        object.__setattr__(self, "risks", live)
        object.__setattr__(self, "spent", self.spent + spent)
        object.__setattr__(self, "risks_left_out", self.risks_left_out + len(past))

    @cached_property
    def decisions(self) -> Decisions:
        """The measures, and which of them a plan may have."""
        return Decisions(self.risks, self.settings.measure_budget)

    @property
    def counts_calendar_days(self) -> bool:
        """Whether any rate is per calendar day."""
        own = any(activity.penalty_per_calendar_day for activity in self.activities)
        return own or self.overhead_per_calendar_day or self.penalty_per_calendar_day

    @cached_property
    def work(self) -> dict[str, Work]:
        """What is done and left of each activity, by ID."""
        return {activity.id: activity.work(self.status_date) for activity in self.activities}

    @cached_property
    def least_durations(self) -> dict[str, float]:
        """The shortest that each activity's remaining work can be, by ID."""
        return least_durations(self.work, self.risks, map(self.hits, self.risks))

    @cached_property
    def position(self) -> dict[str, int]:
        """Each activity's place in `activities`, by ID."""
        return {activity.id: index for index, activity in enumerate(self.activities)}

    @cached_property
    def order(self) -> list[int]:
        """The activities' positions, each after its predecessors."""
        return schedule_order(len(self.activities), self._arcs())

    @cached_property
    def links_into(self) -> list[list[Link]]:
        """The links that each activity waits for."""
        links: list[list[Link]] = [[] for _ in self.activities]
        for link in self.links:
            links[self.position[link.activity]].append(link)
        return links

    @cached_property
    def risks_on(self) -> list[list[int]]:
        """For each activity, the places in `risks` of the risks that hit it."""
        risks: list[list[int]] = [[] for _ in self.activities]
        for index, risk in enumerate(self.risks):
            for activity in risk.hits(self.work):
                risks[self.position[activity]].append(index)
        return risks

    @cached_property
    def labor_rates(self) -> list[float]:
        """Each activity's labor cost for one time unit."""
        resources = {resource.name: resource for resource in self.resources}
        rates = [0.0] * len(self.activities)
        for labor in self.labor:
            resource, own = resources[labor.resource], self.calendar_of(labor.activity)
            cost = resource.unit_cost * self.calendar.ratio_to(own, resource.rate_unit)
            rates[self.position[labor.activity]] += labor.units * cost
        return rates

    def calendar_of(self, id_: str) -> Calendar:
        """The calendar on which an activity's durations count."""
        activity = self.activities[self.position[id_]]
        return self.calendar.elapsed if activity.elapsed else self._named[activity.calendar]

    def calendar_of_lag(self, link: Link) -> Calendar:
        rule = "elapsed" if link.elapsed else self.lag_calendar
        if rule in ("project", "elapsed"):
            return self.calendar if rule == "project" else self.calendar.elapsed
        id_ = link.predecessor if rule == "predecessor" else link.activity
        return self._named[self.activities[self.position[id_]].calendar]

    def hits(self, risk: Risk) -> dict[str, float]:
        """`Risk.hits`, with each share of the delay in time units of that activity's calendar."""
        shares, unit, usual = risk.hits(self.work), risk.delay_unit, self.calendar
        if not unit:
            return shares
        return {i: share * self.calendar_of(i).ratio_to(usual, unit) for i, share in shares.items()}

    @cached_property
    def _named(self) -> dict[str, Calendar]:
        usual = dict.fromkeys(("", PROJECT), self.calendar)
        return usual | {calendar.name: calendar for calendar in self.calendars}

    def _settle_calendars(self) -> None:
        start, unit = self.calendar.start, self.calendar.time_unit
        calendars = (
            each
            if (each.start, each.time_unit) == (start, unit)
            else replace(each, start=start, time_unit=unit)
            for each in self.calendars
        )
        object.__setattr__(self, "calendars", tuple(calendars))
        elapsed = has_elapsed_time(self.activities, self.links, self.lag_calendar)
        require(
            start or not (self.calendars or self.calendar.weather or elapsed),
            "Calendars, weather and elapsed time need a start date on the project's calendar.",
        )
        require(
            start or not self.counts_calendar_days,
            "A rate per calendar day needs a start date on the project's calendar.",
        )

    def _arcs(self) -> list[tuple[int, int]]:
        position = self.position
        return [(position[link.predecessor], position[link.activity]) for link in self.links]

    def _naming_faults(self) -> Iterable[str]:
        activities = Counter(activity.id for activity in self.activities)
        resources = Counter(resource.name for resource in self.resources)
        calendars = Counter(["", PROJECT, *(calendar.name for calendar in self.calendars)])
        named_activities = [
            *(id_ for link in self.links for id_ in (link.activity, link.predecessor)),
            *(id_ for risk in self.risks for id_ in risk.activities),
            *(labor.activity for labor in self.labor),
        ]
        for kind, known, named in (
            ("activity", activities, named_activities),
            ("resource", resources, [labor.resource for labor in self.labor]),
            ("calendar", calendars, [activity.calendar for activity in self.activities]),
        ):
            yield from (f"The {kind} {n} is defined twice." for n in known if known[n] > 1)
            yield from (f"There is no {kind} {n}." for n in dict.fromkeys(named) if n not in known)

    def _logic_faults(self) -> Iterable[str]:
        if len(self.order) < len(self.activities):
            for cycle in find_cycles(len(self.activities), self._arcs()):
                path = " -> ".join(str(self.activities[index].id) for index in cycle)
                yield f"The links go round in a cycle: {path}."
        for id_, duration in self.least_durations.items():
            if duration < 0:
                yield f"The risks of activity {id_} can make its duration negative."
        prices = defaultdict(set)
        for state in (state for risk in self.risks for state in risk.states if state.measure_id):
            prices[state.measure_id].add(state.cost)
        for id_, costs in prices.items():
            if len(costs) > 1 or min(costs) < 0:
                yield f"The states of measure {id_} need one and the same cost, 0 or more."
