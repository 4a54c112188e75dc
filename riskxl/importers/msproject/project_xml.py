"""MS Project's XML format (MSPDI).

Its traps: links and assignments name a task's UID while planners know its ID; lags are in tenths
of a minute, whatever their format says, unless they are percentages; costs are in hundredths but
rates are not; and an elapsed duration counts all 24 hours of a day.
"""

import re
from collections import Counter
from collections.abc import Iterator

from riskxl.importers.conversion.finishes import close_last_days
from riskxl.importers.conversion.outline import nest
from riskxl.importers.msproject.calendars import Calendars
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import (
    Assignment,
    Constraint,
    End,
    Relation,
    Rule,
    Source,
    Task,
    UniqueNames,
)
from riskxl.importers.source.worktime import ROUND_THE_CLOCK, WorkCalendar
from riskxl.importers.source.xml_records import XmlRecord
from riskxl.model.project import LagCalendar

_LINK_TYPES = {"0": "FF", "1": "FS", "2": "SF", "3": "SS", "": "FS"}
_AS_LATE_AS_POSSIBLE = "1"
_CONSTRAINTS: dict[str, tuple[End, Rule]] = {
    "2": ("start", "on"),
    "3": ("finish", "on"),
    "4": ("start", "no earlier than"),
    "5": ("start", "no later than"),
    "6": ("finish", "no earlier than"),
    "7": ("finish", "no later than"),
}
# Duration formats. An estimated one, shown with a question mark, is 32 higher.
_ELAPSED, _PERCENT, _ELAPSED_PERCENT, _ESTIMATED = (4, 6, 8, 10, 12), 19, 20, 32
_LAG_PER_HOUR = 600
_CENTS = 100
# Among fewer tasks, many constraints may be the planner's own, and show no program's habit.
_ENOUGH_TO_TELL = 10
_NUMBER = r"(-?\d{1,9}(?:\.\d{1,20})?)"
_DURATION = re.compile(
    rf"-?P(?:0Y)?(?:0M)?(?:{_NUMBER}D)?(?:T(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?)?"
)
_UNUSED = {"notes": "Notes", "baselines": "Baseline"}
# The FieldID of a task's Text1 to Text30.
_TEXT_FIELDS = {
    str(0x0B400000 + offset): f"Text{number}"
    for number, offset in enumerate((*range(51, 66, 3), *range(66, 71), *range(317, 337)), 1)
}


def read_project_xml(root: XmlRecord, notes: Notes) -> Source:
    source = _XmlReader(root, notes).source()
    close_last_days(source)
    return source


class _XmlReader:
    def __init__(self, root: XmlRecord, notes: Notes) -> None:
        self._root, self._notes = root, notes
        self._calendars = Calendars(root)
        self._day_hours = root.number("MinutesPerDay") / 60 or 8
        calendar = self._calendars.get(root["CalendarUID"] or "1")
        if calendar is None:
            notes.add(Topic.NO_CALENDAR, "Mon-Fri, 8 hours a day, is assumed")
        self._calendar = calendar or WorkCalendar("Standard")
        records = [record for record in root.all("Tasks/Task") if not record.flag("IsNull")]
        if len(records) == 1 and _is_whole_project(records[0]):
            records = []
        if all(record["ID"] for record in records):
            records.sort(key=lambda record: record.number("ID"))
        self._rows = [(record, self._task(record)) for record in records]
        self._tasks = {record["UID"]: task for record, task in self._rows}
        self._uses = Counter(record["UID"] for record in records)

    def source(self) -> Source:
        root = self._root
        # A task of another project may stand among the rows at any level.
        nest((task, _level(record)) for record, task in self._rows if not _is_external(record))
        self._assign()
        lag_calendar = self._take_resource_calendars()
        self._keep_outline_codes()
        self._mark_placed_tasks()
        self._give_codes()
        for what, tag in _UNUSED.items():
            if any(record.all(tag) for record, _ in self._rows):
                self._notes.add(Topic.UNUSED, what)
        return Source(
            "MS Project XML",
            root.label("Title"),
            self._calendar,
            [task for _, task in self._rows],
            [relation for row in self._rows for relation in self._relations(*row)],
            self._notes,
            start=root.moment("StartDate"),
            finish=root.moment("FinishDate"),
            status_date=root.moment("StatusDate"),
            currency=root.label("CurrencyCode", "CurrencySymbol"),
            stated_day_hours=self._day_hours,
            hides_splits=True,
            lag_calendar=lag_calendar,
        )

    def _take_resource_calendars(self) -> LagCalendar:
        """They stand in for the project's in a task's work, but not in a lag. Returns that rule."""
        plain = [task for _, task in self._rows if task.calendar is None]
        for task in plain:
            task.take_resource_calendar()
        has_own = any(self._calendars.get(record["CalendarUID"]) for record, _ in self._rows)
        has_taken = any(task.calendar not in (None, self._calendar) for task in plain)
        return "project" if has_taken and not has_own else "successor"

    def _give_codes(self) -> None:
        """A text field goes by the name that the planner gave it. Its value may be from a list."""
        fields = self._root.all("ExtendedAttributes/ExtendedAttribute")
        aliases, unique = (
            {each["FieldID"]: each.label("Alias") for each in fields},
            UniqueNames("Text"),
        )
        names = {id_: unique.unused(aliases.get(id_) or name) for id_, name in _TEXT_FIELDS.items()}
        listed = self._root.all("OutlineCodes/OutlineCode/Values/Value")
        choices = {
            each["FieldGUID"].lower(): each.label("Value") for each in listed if each["FieldGUID"]
        }
        for record, task in self._rows:
            for field in record.all("ExtendedAttribute"):
                text = field.label("Value") or choices.get(field["ValueGUID"].lower())
                if field["FieldID"] not in names:
                    self._notes.add(Topic.UNUSED, "custom fields that are not text")
                elif text:
                    task.codes[names[field["FieldID"]]] = text

    def _mark_placed_tasks(self) -> None:
        """Programs that leave bars where the planner put them export most with a constraint."""
        tasks = [task for _, task in self._rows]
        held = sum(any(c.rule != "no later than" for c in task.constraints) for task in tasks)
        if len(tasks) >= _ENOUGH_TO_TELL and held > len(tasks) / 2:
            for task in tasks:
                task.marks.add(Topic.PLACED)

    def _keep_outline_codes(self) -> None:
        """Codes that were typed, or kept when rows moved, may not follow the outline."""
        tasks = [t for r, t in self._rows if not (_is_whole_project(r) or _is_external(r))]
        if not all(task.wbs and _extends_parents_code(task) for task in tasks):
            for task in tasks:
                task.wbs = ""

    def _task(self, record: XmlRecord) -> Task:
        elapsed = record.number("DurationFormat") % _ESTIMATED in _ELAPSED
        task = Task(
            record.label("ID", "UID"),
            record.label("Name"),
            self._hours(record, "Duration" if record["Duration"] else "ManualDuration"),
            record.moment("Start", "ManualStart"),
            record.moment("Finish", "ManualFinish"),
            ROUND_THE_CLOCK if elapsed else self._calendars.get(record["CalendarUID"]),
            fixed_cost=record.number("FixedCost") / _CENTS,
            total_cost=record.number("Cost") / _CENTS or None,
            follows_resources=not (elapsed or record.flag("IgnoreResourceCalendar")),
            uid=record["UID"],
            wbs="" if _is_whole_project(record) else record.label("WBS"),
        )
        task.set_progress(
            record.number("PercentComplete") / 100,
            record.moment("ActualStart"),
            record.moment("ActualFinish"),
            self._hours(record, "RemainingDuration"),
        )
        if not record.flag("Active", default=True):
            task.left_out = Topic.INACTIVE
        elif _is_external(record):
            task.left_out = Topic.EXTERNAL
        constraint = _CONSTRAINTS.get(record["ConstraintType"])
        if constraint and (moment := record.moment("ConstraintDate")):
            task.constraints.append(Constraint(*constraint, moment))
        if deadline := record.moment("Deadline"):
            task.constraints.append(Constraint("finish", "no later than", deadline))
        # Scheduled from the finish, a task runs as late as its constraint lets it.
        backwards = not self._root.flag("ScheduleFromStart", default=True)
        marks = {
            Topic.AS_LATE: record["ConstraintType"] == _AS_LATE_AS_POSSIBLE
            or (backwards and constraint and constraint[1] != "on"),
            Topic.MANUAL: record.flag("Manual"),
            Topic.LEVELLING: record.number("LevelingDelay"),
            Topic.SUBPROJECT: record.flag("IsSubproject"),
        }
        task.marks = {topic for topic, applies in marks.items() if applies}
        return task

    def _hours(self, record: XmlRecord, name: str) -> float | None:
        if not record[name]:
            return None
        match = _DURATION.fullmatch(record[name])
        if not match:
            raise record.fault(name, "a length of time, such as PT16H0M0S")
        days, hours, minutes, seconds = map(float, match.groups("0"))
        total = days * self._day_hours + hours + minutes / 60 + seconds / 3600
        return -total if record[name].startswith("-") else total

    def _relations(self, record: XmlRecord, task: Task) -> Iterator[Relation]:
        for link in record.all("PredecessorLink"):
            predecessor = self._tasks.get(link["PredecessorUID"])
            if predecessor is None and link.flag("CrossProject"):
                other = link.label("CrossProjectName") or "a task of another project"
                task.lose_link(other, Topic.EXTERNAL_LINK, self._notes)
                continue
            if predecessor is None or self._uses[link["PredecessorUID"]] > 1:
                task.lose_link(f"UID {link['PredecessorUID']}", Topic.BROKEN_LINK, self._notes)
                continue
            if link["Type"] not in _LINK_TYPES:
                raise link.fault("Type", "0, 1, 2 or 3")
            kind, lag = _LINK_TYPES[link["Type"]], link.number("LinkLag")
            lag_format = link.number("LagFormat") % _ESTIMATED
            elapsed = lag_format in (*_ELAPSED, _ELAPSED_PERCENT)
            # A lag runs on the calendar of the task that waits.
            calendar = ROUND_THE_CLOCK if elapsed else self._calendars.get(record["CalendarUID"])
            percent = lag_format in (_PERCENT, _ELAPSED_PERCENT)
            hours = lag / 100 * (predecessor.hours or 0) if percent else lag / _LAG_PER_HOUR
            if percent and predecessor.calendar is ROUND_THE_CLOCK:
                calendar = ROUND_THE_CLOCK
            yield Relation(task, predecessor, kind, hours, calendar or self._calendar, percent)

    def _assign(self) -> None:
        resources = {record["UID"]: record for record in self._root.all("Resources/Resource")}
        for record in self._root.all("Assignments/Assignment"):
            task = self._tasks.get(record["TaskUID"])
            resource = resources.get(record["ResourceUID"])
            # A task without resources has an assignment to a resource that does not exist.
            if resource is None or resource["UID"] == "0" or resource.flag("IsBudget"):
                continue
            if task is None:
                self._notes.add(Topic.LOST_ASSIGNMENT, resource.label("Name", "UID"))
                continue
            task.assignments.append(self._assignment(record, resource))
            if re.search("[1-9]", record["LevelingDelay"] + record["Delay"]):
                task.marks.add(Topic.LEVELLING)

    def _assignment(self, record: XmlRecord, resource: XmlRecord) -> Assignment:
        name = resource.label("Name") or f"Resource {resource['UID']}"
        rate, cost = resource.number("StandardRate"), record.number("Cost") / _CENTS or None
        units = record.optional_number("Units")
        units = 1 if units is None else units
        if resource["Type"] in ("0", "2") or resource.flag("IsCostResource"):
            return Assignment(name, None, cost=rate * units if cost is None else cost)
        calendar = self._calendars.get(resource["CalendarUID"])
        return Assignment(name, rate, self._hours(record, "Work") or None, units, cost, calendar)


def _extends_parents_code(task: Task) -> bool:
    return not (task.parent and task.parent.wbs) or task.wbs.startswith(f"{task.parent.wbs}.")


def _level(record: XmlRecord) -> int:
    if _is_whole_project(record):
        return -1
    if record["OutlineLevel"]:
        return int(record.number("OutlineLevel"))
    return record["OutlineNumber"].count(".") + 1


def _is_external(record: XmlRecord) -> bool:
    return record.flag("ExternalTask")


def _is_whole_project(record: XmlRecord) -> bool:
    return record["UID"] == "0" and record.flag("Summary", default=record["OutlineLevel"] == "0")
