"""What an updated schedule takes over from its earlier workbook, beside the risks."""

from dataclasses import replace

from riskxl.importers.conversion.activities import with_estimates
from riskxl.importers.risks.calendars import with_typed_calendars
from riskxl.importers.risks.identity import Identity, match_activities
from riskxl.importers.risks.targets import Moves
from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.ranges import in_range
from riskxl.spreadsheet.cells.text import folded
from riskxl.workbook.sheets.calendars import Typed
from riskxl.workbook.sheets.wbs import Branches

_ESTIMATES = ("optimistic", "most_likely", "pessimistic")


class CarryOver:
    """An earlier project beside the imported one. The `uids` are each side's, by activity ID."""

    def __init__(
        self,
        old: Project,
        old_uids: dict[str, str],
        new: Project,
        uids: dict[str, str],
        notes: Notes,
    ) -> None:
        self._old, self._new, self._notes = old, new, notes
        self._matched = match_activities(
            [Identity(a.id, a.name, old_uids.get(a.id, "")) for a in old.activities],
            [Identity(a.id, a.name, uids[a.id]) for a in new.activities],
        )
        self._branches = Branches(old.activities), Branches(new.activities)
        self._earlier = {self._matched[a.id]: a for a in old.activities if a.id in self._matched}
        self._note_changes()

    def moves(self) -> Moves:
        matched, activities = self._matched, self._old.activities
        ids = {a.id: [matched[a.id]] if a.id in matched else [] for a in activities}
        return Moves(ids, {activity.id: activity.name for activity in activities}, self._branch)

    def project(self, typed: Typed, has_calendar: bool) -> tuple[Project, Typed]:
        """The imported project, with the earlier one's settings, estimates and missing costs.

        What was `typed` of the calendars comes too, and is returned under its new names. A source
        that `has_calendar` decides the hours of a day and the rule for lags.
        """
        old = self._old
        new, typed = with_typed_calendars(self._new, old, self._earlier, typed, self._notes)
        if new.calendar.start and not has_calendar:
            calendar = replace(new.calendar, hours_per_day=old.calendar.hours_per_day)
            new = replace(new, calendar=calendar, lag_calendar=old.lag_calendar)
        due_date = self._same_day(old.due_date, new.calendar)
        if None not in (due_date, new.due_date) and due_date != new.due_date:
            self._notes.add(Topic.UNUSED, "the source's finish date, since Due date was set")
        rated = {folded(resource.name): resource for resource in old.resources}
        resources = [
            each if each.unit_cost else replace(rated.get(folded(each.name), each), name=each.name)
            for each in new.resources
        ]
        labor = [
            replace(each, activity=self._matched[each.activity])
            for each in old.labor
            if each.activity in self._matched
        ]
        has_costs = any(activity.fixed_cost for activity in new.activities)
        is_dated = new.calendar.start is not None
        if old.counts_calendar_days and not is_dated:
            self._notes.add(Topic.UNUSED, "per calendar day: rates now count for each working day")
        finish_by = self._same_day(old.settings.finish_by, new.calendar)
        carried = replace(
            new,
            activities=[self._activity(each, has_costs, new.calendar) for each in new.activities],
            resources=resources or old.resources,
            labor=new.labor if resources else labor,
            overhead_cost=old.overhead_cost,
            overhead_per_calendar_day=old.overhead_per_calendar_day and is_dated,
            tardiness_penalty=old.tardiness_penalty,
            penalty_per_calendar_day=old.penalty_per_calendar_day and is_dated,
            due_date=new.due_date if due_date is None else due_date,
            name=old.name or new.name,
            currency=old.currency or new.currency,
            correlation=old.correlation,
            settings=replace(old.settings, finish_by=finish_by),
        )
        return carried, typed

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
        if old.penalty:  # A contract's date goes with its damages, whatever the source now says.
            deadline = self._same_day(old.deadline, calendar)
            if activity.deadline is not None and abs(activity.deadline - (deadline or 0)) > 0.5:
                self._notes.add(Topic.DEADLINE_KEPT, f"{activity.id} {activity.name}")
            by_day = old.penalty_per_calendar_day and calendar.start is not None
            activity = replace(
                activity, deadline=deadline, penalty=old.penalty, penalty_per_calendar_day=by_day
            )
        given = {field: days for field in _ESTIMATES if (days := getattr(old, field)) is not None}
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

    def _branch(self, code: str) -> tuple[list[str], str]:
        """The IDs under an earlier WBS code, and the code that now has those and no other."""
        before, after = self._branches
        ids = list(before.under(code))
        now = {self._matched[id_] for id_ in ids if id_ in self._matched}
        path = self._new.activities[self._new.position[min(now)]].wbs.split(".") if now else []
        depths = sorted(range(1, len(path) + 1), key=lambda depth: depth != code.count(".") + 1)
        codes = (".".join(path[:depth]) for depth in depths)
        return ids, next((c for c in codes if self._earlier.keys() & after.under(c) == now), "")

    def _note_changes(self) -> None:
        notes, new = self._notes, self._new
        for old in self._old.activities:
            if old.id not in self._matched:
                penalty = ", with its Penalty" * bool(old.penalty)
                notes.add(Topic.GONE, f"{old.id} {old.name}{penalty}")
                continue
            now = new.activities[new.position[self._matched[old.id]]]
            if new.work[now.id].finished and not self._old.work[old.id].finished:
                notes.add(Topic.FINISHED, f"{now.id} {now.name}")
            if folded(old.name) != folded(now.name):
                notes.add(Topic.MOVED, f"{old.id} {old.name} is now {now.id} {now.name}")
            elif old.id != now.id:
                notes.add(Topic.MOVED, f"{old.id} is now {now.id}")
