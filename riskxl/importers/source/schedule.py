"""A schedule as its own program has it. Each format is read into this, and converted from it.

A source has tasks, which include summaries; only some of them become activities.
"""

from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Literal

from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.worktime import WorkCalendar
from riskxl.model import limits
from riskxl.model.calendar import HOURS_PER_DAY
from riskxl.model.project import LagCalendar
from riskxl.model.wording import date_text
from riskxl.spreadsheet.cells.grid import Grid
from riskxl.spreadsheet.cells.text import folded, is_error, says_nothing
from riskxl.workbook.layout import SheetSpec
from riskxl.workbook.tables.totals import says_total

# The share of links that overlaps set by hand may account for.
_FEW = 0.1


class UniqueNames:
    """Hands out IDs or names that differ by more than their case, and that a workbook reads back.

    `noun` goes before one that would be read as a total, and in place of one that says nothing.
    """

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self._uses: Counter[str] = Counter()

    def unused(self, wanted: str) -> str:
        """The name itself the first time; then `name (2)` and so on."""
        if says_nothing(wanted) or is_error(wanted):
            wanted = self._noun
        elif says_total(wanted):
            wanted = f"{self._noun} {wanted}"
        name = wanted = wanted[: limits.LONGEST_ID - 10].strip()
        while self._uses[folded(name)]:
            self._uses[folded(wanted)] += 1
            name = f"{wanted} ({self._uses[folded(wanted)]})"
        self._uses[folded(name)] += 1
        return name


End = Literal["start", "finish"]
Rule = Literal["no earlier than", "no later than", "on"]


@dataclass(frozen=True)
class Constraint:
    """A date set on a task's start or finish. A deadline is a finish no later than."""

    end: End
    rule: Rule
    moment: datetime

    def __str__(self) -> str:
        return f"{self.end} {self.rule} {date_text(self.moment)}"


@dataclass(frozen=True)
class Assignment:
    """A resource on a task. `rate` is for an hour, or None if not labor; `cost` None if unknown.

    The amount of labor is `hours` of work if the source gives it, otherwise `units`.
    """

    resource: str
    rate: float | None
    hours: float | None = None
    units: float = 1.0
    cost: float | None = None
    calendar: WorkCalendar | None = None


@dataclass(eq=False)
class Task:
    """A row of the source: `hours` of work on `calendar`, or on the project's if that is None.

    `left_out` says why a task that is no summary is no activity either. `total_cost`, where the
    source gives it, includes the assignments and any tasks under this one. `lost_links` names what
    it waits for in the source and cannot wait for here. With `follows_resources`, the source
    schedules it around the calendars of its resources. `uid` stays the same when rows are
    renumbered. With `remaining_hours`, the task has begun, and its `start` is the actual one.
    `estimates` are a three-point estimate in days, by the names of `Activity`'s fields.
    `branches` are the names of its WBS from the top down, where that is no outline of tasks.
    `codes` are its activity codes or text fields, by their names.
    """

    id: str
    name: str
    hours: float | None
    start: datetime | None = None
    finish: datetime | None = None
    calendar: WorkCalendar | None = None
    parent: "Task | None" = None
    left_out: Topic | None = None
    constraints: list[Constraint] = field(default_factory=list)
    marks: set[Topic] = field(default_factory=set)
    fixed_cost: float = 0.0
    total_cost: float | None = None
    assignments: list[Assignment] = field(default_factory=list)
    lost_links: list[str] = field(default_factory=list)
    follows_resources: bool = True
    uid: str = ""
    wbs: str = ""
    branches: list[str] = field(default_factory=list)
    codes: dict[str, str] = field(default_factory=dict)
    remaining_hours: float | None = None
    finished: bool = False
    estimates: dict[str, float] = field(default_factory=dict)
    is_start_milestone: bool = False

    def __str__(self) -> str:
        return f"{self.id} {self.name}".strip()

    @property
    def begun(self) -> bool:
        return self.finished or self.remaining_hours is not None

    def set_progress(
        self,
        complete: float,
        actual_start: datetime | None,
        actual_finish: datetime | None,
        remaining_hours: float | None,
    ) -> None:
        """Take in whichever of these the source gives. `complete` is a share."""
        self.start, self.finish = actual_start or self.start, actual_finish or self.finish
        self.finished = bool(actual_finish) or complete >= 1
        if not self.finished and (actual_start or complete > 0):
            by_share = (1 - complete) * (self.hours or 0)
            self.remaining_hours = by_share if remaining_hours is None else max(0, remaining_hours)

    @property
    def keeps_dates(self) -> bool:
        """Whether its dates in the source count for more than its links and its duration."""
        return not self.marks.isdisjoint((Topic.MANUAL, Topic.PLACED, Topic.UNEXPLAINED))

    def is_under(self, mark: Topic) -> bool:
        """Whether the task or a summary above it has this mark."""
        return any(mark in task.marks for task in self.with_summaries())

    def lose_link(self, predecessor: str, topic: Topic, notes: Notes) -> None:
        self.lost_links.append(predecessor)
        notes.add(topic, f"{predecessor} → {self.id}")

    def resources_with_calendars(self, usual: WorkCalendar) -> list[Assignment]:
        """The labor whose own calendar can move this task in the source."""
        return [
            each
            for each in self.assignments
            if self.follows_resources
            and each.rate is not None
            and each.calendar not in (None, usual)
        ]

    def take_resource_calendar(self) -> None:
        """Work whose labor all has one calendar, and follows that, runs on it."""
        calendars = {each.calendar for each in self.assignments if each.rate is not None}
        if self.follows_resources and self.hours and len(calendars) == 1:
            self.calendar = calendars.pop() or self.calendar

    def branch_path(self) -> list[str]:
        """The names of the branches or summaries above it, from the top down."""
        above = reversed(self.with_summaries()[1:])
        return self.branches or [task.name or task.wbs or task.id for task in above]

    def with_summaries(self) -> list["Task"]:
        """The task and the summaries above it, innermost first."""
        tasks = [self]
        while tasks[-1].parent:
            tasks.append(tasks[-1].parent)
        return tasks


@dataclass(frozen=True)
class Relation:
    """A link between tasks. Its lag, which may have been a `percent`, is `hours` on `calendar`.

    An `inexact` one stands for a link with a summary's first start or last finish.
    """

    task: Task
    predecessor: Task
    type: str = "FS"
    hours: float = 0.0
    calendar: WorkCalendar | None = None
    percent: bool = False
    inexact: bool = False

    def __str__(self) -> str:
        return f"{self.predecessor.id} → {self.task.id} ({self.type})"

    @property
    def anchor(self) -> datetime | None:
        """The predecessor's date from which the lag runs."""
        return self.predecessor.finish if self.type[0] == "F" else self.predecessor.start


@dataclass
class Source:
    """A schedule as read from its file. `timed` is False if its dates lack times of day.

    `stated_day_hours` is what the program means by a day when it shows a duration. With
    `hides_splits`, a task whose dates are further apart than its duration is split or held up by
    its resources. With `overrides_logic`, work that has begun waits for no predecessor. With
    `retains_logic`, a delay passes through work that was finished out of sequence.
    `risk_sheets` are the cells of its own risks and their scales.
    """

    kind: str
    name: str
    calendar: WorkCalendar
    tasks: list[Task]
    relations: list[Relation]
    notes: Notes
    start: datetime | None = None
    finish: datetime | None = None
    due: datetime | None = None
    status_date: datetime | None = None
    currency: str = ""
    timed: bool = True
    stated_day_hours: float = 0.0
    has_calendar: bool = True
    hides_splits: bool = False
    overrides_logic: bool = False
    retains_logic: bool = False
    lag_calendar: LagCalendar = "predecessor"
    risk_sheets: dict[SheetSpec, Grid] = field(default_factory=dict)

    @cached_property
    def tells_spans(self) -> bool:
        """Whether dates show just how long a task ran: they have times, or all days are whole.

        Whole durations may still run from noon to noon. Work then starts on its predecessor's day.
        """
        spans: list[Task | Relation] = [*self.tasks, *self.relations]
        same_day = [
            r.task.start.date() == r.anchor.date()
            for r in self.relations
            if r.type == "FS" and r.task.start and r.anchor and r.task.hours and r.predecessor.hours
        ]
        has_parts = any((each.hours or 0) % HOURS_PER_DAY for each in spans)
        return self.timed or not (has_parts or sum(same_day) > _FEW * len(same_day))
