"""From a source to a project, with a note of all that changes on the way."""

from dataclasses import replace
from datetime import datetime

from riskxl.importers.conversion.activities import TaskActivities
from riskxl.importers.conversion.calendars import SourceCalendars
from riskxl.importers.conversion.columns import source_columns
from riskxl.importers.conversion.costs import TaskCosts, own_cost
from riskxl.importers.conversion.fitting import SourceFit
from riskxl.importers.conversion.network import ActivityLinks
from riskxl.importers.conversion.outline import (
    activities_under,
    add_closing_milestone,
    number_outline,
)
from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Relation, Source, Task, UniqueNames
from riskxl.model import limits
from riskxl.model.activity import Link
from riskxl.model.errors import require
from riskxl.model.project import Project
from riskxl.model.settings import Settings
from riskxl.model.wording import amount_text, date_text

_MOST_ROUNDS = 5


class Conversion:
    """A source as a `project`. `activities` are the tasks behind the project's own.

    `under` has the activities that each task stands for, and `columns` their codes.
    """

    def __init__(self, source: Source, default_name: str) -> None:
        self.source, self._notes = source, source.notes
        number_outline(source.tasks)
        add_closing_milestone(source)
        self.under = activities_under(source.tasks)
        self.activities = [task for task, under in self.under.items() if under == [task]]
        require(self.activities, "The schedule has no active tasks, so there is nothing to import.")
        require(
            len(self.activities) <= limits.MOST_ACTIVITIES,
            f"The schedule has over {limits.MOST_ACTIVITIES:,} activities, which is more than "
            "riskxl takes. Export a part of it.",
        )
        self._give_ids()
        for task in source.tasks:
            task.calendar = task.calendar or source.calendar
        self.calendars = SourceCalendars(source, self.activities, self._start())
        network = ActivityLinks(source, self.under, self.calendars.usual)
        fit = self._fit(network, default_name)
        # Dates without times of day may need another round, as each fit moves those times.
        for _ in range(_MOST_ROUNDS):
            if not (unexplained := fit.unexplained()):
                break
            for task in unexplained:
                task.marks.add(Topic.UNEXPLAINED)
                self._notes.add(Topic.UNEXPLAINED, str(task))
            fit = self._fit(network, default_name)
        self.project, self.columns = fit.project, source_columns(self.activities, self._notes)
        for task in source.tasks:
            self._note_task(task)

    def _fit(self, network: ActivityLinks, default_name: str) -> SourceFit:
        """Make the project and fit it. Its notes take the place of those of an earlier round."""
        for topic in (Topic.SHORTENED, Topic.HELD, Topic.SPLIT):
            self._notes.pop(topic, None)
        activities = TaskActivities(self.source, self.activities, network, self.calendars)
        links = self._links(network.relations)
        draft = self._project(activities, list(links), default_name)
        return SourceFit(draft, self.activities, links, self.source, self.calendars)

    def _give_ids(self) -> None:
        names = UniqueNames("Task")
        for task in self.activities:
            id_ = names.unused(task.id)
            if id_ != task.id:
                self._notes.add(Topic.RENAMED, f"{task} is now {id_}")
                task.id = id_

    def _start(self) -> datetime | None:
        """The source's, unless work begins before it or it is left over from an earlier plan."""
        stated, status_date = self.source.start, self.source.status_date
        first = min((task.start for task in self.activities if task.start), default=stated)
        if not (first or Topic.NO_START in self._notes):
            self._notes.add(Topic.NO_START, "the file gives none")
        if not (stated and first):
            return first
        begun = any(task.begun for task in self.activities)
        start = first if begun else min(first, max(stated, status_date or stated))
        if start.date() != stated.date():
            self._notes.add(Topic.STALE_START, f"{date_text(stated)} became {date_text(start)}")
        return start

    def _project(self, activities: TaskActivities, links: list[Link], default_name: str) -> Project:
        source, usual = self.source, self.calendars.usual
        durations = {task: activity.duration for task, activity in activities.by_task.items()}
        hours = {task: self.calendars.day_hours(task) for task in durations}
        costs = TaskCosts(self.under, durations, hours, usual.calendar.hours_per_day, self._notes)
        for task, cost in costs.fixed.items():
            require(abs(cost) <= limits.MOST_MONEY, f"Task {task} costs more than riskxl takes.")
        due = (
            self.calendars.project_time(source.due, True)
            if source.due and usual.calendar.start
            else 0
        )
        return Project(
            [
                replace(activity, fixed_cost=round(costs.fixed[task], 4))
                for task, activity in activities.by_task.items()
            ],
            links,
            resources=costs.resources,
            labor=costs.labor,
            due_date=due if due > 0 else None,
            status_date=activities.status_date,
            out_of_sequence="override" if source.overrides_logic else "retain",
            name=source.name or default_name,
            currency=source.currency,
            calendar=usual.calendar,
            calendars=list(self.calendars.others.values()),
            lag_calendar=self.calendars.lag_rule,
            settings=Settings(objective="P80"),
        )

    def _links(self, relations: list[Relation]) -> dict[Link, Relation]:
        """In the order of the activities that wait. Of two alike, the longer lag is enough."""
        longest: dict[tuple[str, str, str], tuple[Link, Relation]] = {}
        place = {task: index for index, task in enumerate(self.activities)}
        for relation in sorted(relations, key=lambda relation: place[relation.task]):
            link = self.calendars.link(relation)
            key = link.activity, link.predecessor, link.type
            if key not in longest or link.lag > longest[key][0].lag:
                longest[key] = link, relation
        return dict(longest.values())

    def _note_task(self, task: Task) -> None:
        notes = self._notes
        if task.left_out:
            cost = own_cost(task)
            notes.add(task.left_out, f"{task} (cost {amount_text(cost)})" if cost else str(task))
        elif self.under[task] != [task]:
            notes.add(Topic.SUMMARY, f"{task} (WBS {task.wbs})" if task.wbs else str(task))
        else:
            for topic in task.marks & {Topic.AS_LATE, Topic.SUBPROJECT}:
                notes.add(topic, str(task))
            for assignment in task.resources_with_calendars(self.calendars.of(task).work):
                notes.add(Topic.RESOURCE_CALENDAR, assignment.resource)
