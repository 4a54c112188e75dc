"""What an updated schedule takes over from its earlier workbook, beside the risks."""

from collections.abc import Sequence
from dataclasses import replace

from riskxl.importers.conversion.activities import with_estimates
from riskxl.importers.risks.identity import Identity, match_activities
from riskxl.importers.risks.targets import Moves
from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.activity import Activity
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.ranges import in_range
from riskxl.spreadsheet.cells.text import folded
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

    def project(self) -> Project:
        """The imported project, with the earlier one's settings, estimates and missing costs."""
        old, new = self._old, self._new
        due_date = self._same_day(old.due_date)
        if None not in (due_date, new.due_date) and due_date != new.due_date:
            self._notes.add(Topic.UNUSED, "the source's finish date, since Due date was set")
        rates = {folded(resource.name): resource.unit_cost for resource in old.resources}
        resources = [
            replace(each, unit_cost=each.unit_cost or rates.get(folded(each.name), 0.0))
            for each in new.resources
        ]
        labor = [
            replace(each, activity=self._matched[each.activity])
            for each in old.labor
            if each.activity in self._matched
        ]
        has_costs = any(activity.fixed_cost for activity in new.activities)
        return replace(
            new,
            activities=[self._activity(activity, has_costs) for activity in new.activities],
            resources=resources or old.resources,
            labor=new.labor if resources else labor,
            overhead_cost=old.overhead_cost,
            tardiness_penalty=old.tardiness_penalty,
            due_date=new.due_date if due_date is None else due_date,
            name=old.name or new.name,
            currency=old.currency or new.currency,
            correlation=old.correlation,
            settings=replace(old.settings, finish_by=self._same_day(old.settings.finish_by)),
        )

    def with_calendars(
        self, new: Project, typed: Sequence[Calendar], has_calendar: bool
    ) -> Project:
        """The project with the `typed` calendars and their activities, and all seasons and weather.

        A source that `has_calendar` also decides the hours of a day and the rule for lags.
        """
        old, notes = self._old, self._notes
        earlier = {folded(each.name): each for each in (old.calendar, *old.calendars)}
        if not new.calendar.start:
            lost = [
                each
                for each in earlier.values()
                if each in typed or each.weather or each.closed_seasons
            ]
            for each in lost:
                notes.add(Topic.CALENDAR_GONE, f"{each.name}: this schedule has no start date")
            return new

        def with_own(calendar: Calendar) -> Calendar:
            own = earlier.pop(folded(calendar.name), calendar)
            if own.weather or own.closed_seasons:
                notes.add(Topic.CARRIED, f"the weather and closed seasons of calendar {own.name}")
            return replace(calendar, weather=own.weather, closed_seasons=own.closed_seasons)

        usual, *imported = map(with_own, (new.calendar, *new.calendars))
        kept = [each for each in typed if earlier.pop(folded(each.name), None)]
        for each in kept:
            notes.add(Topic.CARRIED, f"the calendar {each.name}, and the activities on it")
        for each in (each for each in earlier.values() if each.weather or each.closed_seasons):
            notes.add(Topic.CALENDAR_GONE, f"{each.name}: no activity of this schedule is on it")
        names = {each.name for each in kept}
        moved = {id_: a.calendar for id_, a in self._earlier.items() if a.calendar in names}
        return replace(
            new,
            activities=[replace(a, calendar=moved.get(a.id, a.calendar)) for a in new.activities],
            calendar=usual
            if has_calendar
            else replace(usual, hours_per_day=old.calendar.hours_per_day),
            calendars=[*imported, *kept],
            lag_calendar=new.lag_calendar if has_calendar else old.lag_calendar,
        )

    def _activity(self, activity: Activity, has_costs: bool) -> Activity:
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
        given = {field: days for field in _ESTIMATES if (days := getattr(old, field)) is not None}
        return with_estimates(activity, given, old.duration, self._notes)

    def _same_day(self, time: float | None) -> float | None:
        """An earlier time on the new calendar, whose start or holidays may have changed."""
        old, new = self._old.calendar, self._new.calendar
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
                notes.add(Topic.GONE, f"{old.id} {old.name}")
                continue
            now = new.activities[new.position[self._matched[old.id]]]
            if new.work[now.id].finished and not self._old.work[old.id].finished:
                notes.add(Topic.FINISHED, f"{now.id} {now.name}")
            if folded(old.name) != folded(now.name):
                notes.add(Topic.MOVED, f"{old.id} {old.name} is now {now.id} {now.name}")
            elif old.id != now.id:
                notes.add(Topic.MOVED, f"{old.id} is now {now.id}")
