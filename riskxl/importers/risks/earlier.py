"""What an updated schedule takes over from its earlier workbook, beside the risks."""

import re
from collections import Counter
from dataclasses import replace

from riskxl.importers.conversion.activities import with_estimates
from riskxl.importers.risks.calendars import with_typed_calendars
from riskxl.importers.risks.identity import Identity, match_activities
from riskxl.importers.risks.targets import Moves
from riskxl.importers.risks.typed import TypedCells
from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.ranges import in_range
from riskxl.spreadsheet.cells.text import folded
from riskxl.workbook.layout import ESTIMATES, settings_field
from riskxl.workbook.read import Reading
from riskxl.workbook.sheets.calendars import Typed
from riskxl.workbook.sheets.wbs import Branches

# What shows that a title may be that of one update.
_DATED = re.compile(
    r"(?i)\d|\b(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"
    r"(uary?|ruary?|ch|z|il|[eiy]|ust|t|tember|ober|ember)?\b"
)


class CarryOver:
    """An earlier workbook beside the imported project.

    `matched` has the new ID of each old activity that is still there.
    """

    def __init__(self, reading: Reading, cells: TypedCells, new: Project, notes: Notes) -> None:
        old = reading.project
        self._old, self._new, self._cells, self._notes = old, new, cells, notes
        self.matched = match_activities(
            *([Identity(a.id, a.name, a.unique_id) for a in each.activities] for each in (old, new))
        )
        self._branches = Branches(old.activities), Branches(new.activities)
        # These lack the ranges that percentages and rules gave, which come along as cells.
        self._earlier = {now: reading.activities.by_id[id_] for id_, now in self.matched.items()}
        self._note_changes()

    def moves(self) -> Moves:
        matched, activities = self.matched, self._old.activities
        ids = {a.id: [matched[a.id]] if a.id in matched else [] for a in activities}
        return Moves(ids, {activity.id: activity.name for activity in activities}, self._branch)

    def on_calendars(self, typed: Typed) -> tuple[Project, Typed]:
        """The imported project with what was `typed` of the calendars, which is returned too."""
        return with_typed_calendars(self._new, self._old, self._earlier, typed, self._notes)

    def project(self, new: Project, has_calendar: bool, file_names: set[str]) -> Project:
        """That project, with the earlier one's settings, estimates, deadlines and missing costs.

        A source that `has_calendar` decides the hours of a day and the rule for lags. A title
        among the `file_names` was never typed.
        """
        old = self._old
        if new.calendar.start and not has_calendar:
            calendar = replace(new.calendar, hours_per_day=old.calendar.hours_per_day)
            new = replace(new, calendar=calendar, lag_calendar=old.lag_calendar)
        is_due = ("Due date",) in self._cells.keys
        due_date = self._same_day(old.due_date, new.calendar) if is_due else None
        if None not in (due_date, new.due_date) and due_date != new.due_date:
            self._notes.add(Topic.UNUSED, "the source's finish date, since Due date was set")
        rated = {folded(resource.name): resource for resource in old.resources}
        resources = [
            each if each.unit_cost else replace(rated.get(folded(each.name), each), name=each.name)
            for each in new.resources
        ]
        labor = [
            replace(each, activity=self.matched[each.activity])
            for each in old.labor
            if each.activity in self.matched
        ]
        has_costs = any(activity.fixed_cost for activity in new.activities)
        is_dated = new.calendar.start is not None
        if old.counts_calendar_days and not is_dated:
            self._notes.add(Topic.UNUSED, "per calendar day: rates now count for each working day")
        finish_by = self._same_day(old.settings.finish_by, new.calendar)
        return replace(
            new,
            activities=[self._activity(each, has_costs, new.calendar) for each in new.activities],
            resources=resources or old.resources,
            labor=new.labor if resources else labor,
            overhead_cost=old.overhead_cost,
            overhead_per_calendar_day=old.overhead_per_calendar_day and is_dated,
            tardiness_penalty=old.tardiness_penalty,
            penalty_per_calendar_day=old.penalty_per_calendar_day and is_dated,
            due_date=new.due_date if due_date is None else due_date,
            name=self._name(file_names),
            currency=old.currency or new.currency,
            correlation=old.correlation,
            settings=replace(old.settings, finish_by=finish_by),
        )

    def _name(self, file_names: set[str]) -> str:
        old, new = self._old.name, self._new.name
        if ("Project name",) not in self._cells.keys:
            return new
        if not self._cells.has_record and old in file_names:
            return new
        if old != new and (_DATED.search(old) or not self._cells.has_record):
            self._notes.add(Topic.NAME_KEPT, f"{old}, while the source has {new}")
        return old

    def _activity(self, activity: Activity, has_costs: bool, calendar: Calendar) -> Activity:
        old = self._earlier.get(activity.id)
        if old is None:
            return activity
        cost = activity.fixed_cost if has_costs else old.fixed_cost
        holds_cost = in_range(cost, old.fixed_cost_range)
        if not holds_cost:
            self._notes.add(
                Topic.UNUSED, f"the range of Fixed cost on {activity.id}: it is outside"
            )
        activity = replace(
            activity,
            fixed_cost=cost,
            fixed_cost_range=old.fixed_cost_range if holds_cost else None,
            distribution=old.distribution,
            correlation_group=old.correlation_group,
        )
        typed, is_sure, theirs = self._cells.keys, self._cells.has_record, activity.deadline
        # A contract's date goes with its damages, whatever the source now says.
        if old.penalty or (("Deadline", old.id) in typed and (is_sure or theirs is None)):
            deadline = self._same_day(old.deadline, calendar)
            if (
                not (is_sure or old.penalty)
                or abs((theirs or deadline or 0) - (deadline or 0)) > 0.5
            ):
                self._notes.add(Topic.DEADLINE_KEPT, f"{activity.id} {activity.name}")
            by_day = old.penalty_per_calendar_day and calendar.start is not None
            activity = replace(
                activity, deadline=deadline, penalty=old.penalty, penalty_per_calendar_day=by_day
            )
        if activity.has_estimate and not any((column, old.id) in typed for column in ESTIMATES):
            return activity
        fields = map(settings_field, ESTIMATES)
        given = {field: days for field in fields if (days := getattr(old, field)) is not None}
        return with_estimates(activity, given, old.duration, self._notes)

    def _same_day(self, time: float | None, new: Calendar) -> float | None:
        """An earlier time on the new calendar, whose start or holidays may have changed."""
        old = self._old.calendar
        day = None if time is None else old.finish_date(time)
        if time is None or day is None or new.start is None:
            return time
        if old.day_off(time):
            return new.time_on(day, evening=True)
        return max(0.0, time + new.time_until(day) - old.time_until(day))

    def _branch(self, code: str, least: float) -> tuple[list[str], str]:
        """The IDs under an earlier WBS code, and the code that is now at `least` so alike."""
        before, after = self._branches
        ids = list(before.under(code))
        now = {self.matched[id_] for id_ in ids if id_ in self.matched}
        used = Counter(each.wbs for each in self._new.activities if each.id in now)
        path = used.most_common(1)[0][0].split(".") if now else []
        depths = sorted(range(1, len(path) + 1), key=lambda depth: depth != code.count(".") + 1)
        codes = (".".join(path[:depth]) for depth in depths)
        under = {each: self._earlier.keys() & after.under(each) for each in codes}
        alike = {each: len(own & now) / len(own | now) for each, own in under.items()}
        return ids, max((c for c in alike if alike[c] >= least), key=alike.__getitem__, default="")

    def _note_changes(self) -> None:
        notes, new = self._notes, self._new
        for old in self._old.activities:
            if old.id not in self.matched:
                penalty = ", with its Penalty" * bool(old.penalty)
                notes.add(Topic.GONE, f"{old.id} {old.name}{penalty}")
                continue
            now = new.activities[new.position[self.matched[old.id]]]
            if new.work[now.id].finished and not self._old.work[old.id].finished:
                notes.add(Topic.FINISHED, f"{now.id} {now.name}")
            if folded(old.name) != folded(now.name):
                notes.add(Topic.MOVED, f"{old.id} {old.name} is now {now.id} {now.name}")
            elif old.id != now.id:
                notes.add(Topic.MOVED, f"{old.id} is now {now.id}")
