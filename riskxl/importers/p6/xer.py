"""Primavera P6's XER format: tables of tab-separated rows, with all durations in hours."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import datetime

from riskxl.importers.p6.calendars import STANDARD_WEEK, WorkingTimes, read_calendars, working_times
from riskxl.importers.p6.risks import read_risks
from riskxl.importers.p6.tables import Tables, read_tables
from riskxl.importers.source.fields import Fields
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
from riskxl.importers.source.sizes import MOST_RECORDS, check_size
from riskxl.importers.source.worktime import ROUND_THE_CLOCK, WorkCalendar
from riskxl.model.activity import LINK_TYPES
from riskxl.model.errors import InputError
from riskxl.model.project import LagCalendar
from riskxl.model.wording import counted
from riskxl.spreadsheet.cells.text import folded, quoted
from riskxl.workbook.sheets.wbs import BETWEEN_NAMES

XER = "Primavera XER"

_CONSTRAINTS: dict[str, tuple[End, Rule]] = {
    "CS_MSO": ("start", "on"),
    "CS_MSOA": ("start", "no earlier than"),
    "CS_MSOB": ("start", "no later than"),
    "CS_MEO": ("finish", "on"),
    "CS_MEOA": ("finish", "no earlier than"),
    "CS_MEOB": ("finish", "no later than"),
    "CS_MANDSTART": ("start", "on"),
    "CS_MANDFIN": ("finish", "on"),
}
_LAG_RULES: dict[str, LagCalendar] = {
    "rcal_Successor": "successor",
    "rcal_24Hour": "elapsed",
    "rcal_ProjDefault": "project",
}
_DEEPEST_TREE = 100
# In hours. Summer time and rounding move stored dates by up to this much.
_CLOCK_CHANGE = 1.5
_UNUSED = {
    "TASKPROC": "steps",
    "TASKMEMO": "notebooks",
    "UDFVALUE": "user-defined fields",
    "RISK": "the risks of P6 before version 8",
}


def read_xer(text: str, name: str, notes: Notes, project: str | None = None) -> Source:
    """The project with this ID or name; without one, the largest."""
    tables = read_tables(text, name, notes)
    times = {row["clndr_id"]: working_times(row["clndr_data"]) for row in tables["CALENDAR"]}
    source = read_project(XER, name, tables, times, notes, project)
    header = re.split(r"[\r\n]", text.lstrip(), maxsplit=1)[0].split("\t")
    source.currency = source.currency or "".join(header[8:9]).strip()
    return source


def read_project(
    kind: str,
    name: str,
    tables: Tables,
    times: dict[str, WorkingTimes],
    notes: Notes,
    project: str | None,
) -> Source:
    """One project of P6's tables, from either format. `times` are those of each calendar."""
    check_size(name, len(tables["TASK"]), MOST_RECORDS, "activities")
    if not tables["TASK"]:
        raise InputError(f"{name} holds no activities. In P6, export with the type Project.")
    return _XerReader(tables, times, notes, project).source(kind)


class _XerReader:
    def __init__(
        self, tables: Tables, times: dict[str, WorkingTimes], notes: Notes, wanted: str | None
    ) -> None:
        self._tables, self._notes = tables, notes
        self._calendars = read_calendars(tables["CALENDAR"], times)
        roots = (row for row in tables["PROJWBS"] if row.flag("proj_node_flag"))
        self._titles = {row["proj_id"]: row.label("wbs_name") for row in roots}
        self._id, self._project = self._choose_project(wanted)
        self._options = next(self._of_project("SCHEDOPTIONS"), Fields({}, ""))
        rule = self._options["sched_calendar_on_relationship_lag"]
        self._lag_rule = _LAG_RULES.get(rule, "predecessor")
        self._wbs = self._wbs_nodes()
        rows = list(self._of_project("TASK"))
        self._tasks = {row["task_id"]: self._task(row) for row in rows}
        if len(self._tasks) < len(rows):
            twice = Counter(row["task_id"] for row in rows).most_common(1)[0][0]
            row = next(row for row in rows if row["task_id"] == twice)
            raise row.fault("task_id", "different for each activity")
        self._calendar = self._calendars.get(self._project["clndr_id"]) or WorkCalendar("Standard")
        for id_ in dict.fromkeys(row["clndr_id"] for row in rows):
            if id_ not in self._calendars:
                notes.add(Topic.NO_CALENDAR, f"{self._calendar.name} stands in for a missing one")
            elif self._calendars[id_].week is STANDARD_WEEK:
                name = self._calendars[id_].name
                notes.add(Topic.NO_CALENDAR, f"calendar {name} is empty: Mon-Fri, 8 hours a day")

    def source(self, kind: str) -> Source:
        self._assign()
        self._give_codes()
        for task in self._tasks.values():
            task.take_resource_calendar()
        for table, what in _UNUSED.items():
            if self._tables[table]:
                self._notes.add(Topic.UNUSED, what)
        own = (r for r in self._tables["CALENDAR"] if r["clndr_id"] == self._project["clndr_id"])
        return Source(
            kind,
            self._titles.get(self._id) or self._project.label("proj_short_name"),
            self._calendar,
            list(self._tasks.values()),
            list(self._relations()),
            self._notes,
            start=self._project.moment("plan_start_date"),
            due=self._project.moment("plan_end_date"),
            status_date=self._project.moment("last_recalc_date"),
            currency=self._base_currency(),
            stated_day_hours=next((row.number("day_hr_cnt") for row in own), 0),
            overrides_logic=self._options.flag("sched_progress_override"),
            retains_logic=True,
            lag_calendar=self._lag_rule,
            risk_sheets=read_risks(self._tables, self._id, self._tasks, self._notes),
        )

    def _of_project(self, table: str) -> Iterator[Fields]:
        return (row for row in self._tables[table] if row["proj_id"] == self._id)

    def _base_currency(self) -> str:
        """Costs are stored in the base currency. The file's first line names the one shown."""
        rows = (row for row in self._tables["CURRTYPE"] if row["curr_id"] == "1")
        return next((row.label("curr_short_name") for row in rows), "")

    def _choose_project(self, wanted: str | None) -> tuple[str, Fields]:
        """The one wanted, else the largest; a baseline only if there is nothing else."""
        sizes = Counter(row["proj_id"] for row in self._tables["TASK"])
        rows = defaultdict(
            lambda: Fields({}, ""), {r["proj_id"]: r for r in self._tables["PROJECT"]}
        )
        names = {id_: rows[id_].label("proj_short_name") or id_ for id_ in sizes}

        def rank(id_: str) -> tuple[bool, bool, int]:
            return not rows[id_]["orig_proj_id"], rows[id_].flag("export_flag", True), sizes[id_]

        if wanted:
            found = [id_ for id_ in sizes if folded(names[id_]) == folded(wanted)] or [
                id_ for id_ in sizes if folded(self._titles.get(id_, "")) == folded(wanted)
            ]
            if len({names[id_] for id_ in found}) != 1:
                raise InputError(
                    f"{quoted(wanted)} names {'several projects' if found else 'no project'} in "
                    f"the file. Give --project one of: {', '.join(map(quoted, names.values()))}."
                )
            chosen = max(found, key=rank)
        else:
            chosen = max(sizes, key=rank)
            for id_ in (id_ for id_ in sizes if id_ != chosen):
                size = counted(sizes[id_], "activity", "activities")
                self._notes.add(Topic.OTHER_PROJECT, f"{names[id_]} ({size})")
        return chosen, rows[chosen]

    def _wbs_nodes(self) -> dict[str, tuple[str, list[str]]]:
        """Each node's code, such as 1.3, and names. The project's are left off: they change."""
        rows = self._of_project("PROJWBS")
        nodes = {row["wbs_id"]: row for row in rows if not row.flag("proj_node_flag")}
        found = {}
        for id_, row in nodes.items():
            path = _path_to(row, nodes, "parent_wbs_id")
            code = ".".join(node.label("wbs_short_name") for node in path)
            found[id_] = code, [node.label("wbs_name", "wbs_short_name") for node in path]
            self._notes.add(Topic.WBS, f"{code} {row.label('wbs_name')}")
        return found

    def _task(self, row: Fields) -> Task:
        hours = row.optional_number("target_drtn_hr_cnt")
        remaining = row.optional_number("remain_drtn_hr_cnt")
        if row["status_code"] == "TK_NotStart" and remaining is not None:
            hours = remaining
        calendar = self._calendars.get(row["clndr_id"])
        start, finish, levelled = _planned_dates(row, calendar or ROUND_THE_CLOCK)
        task = Task(
            row.label("task_code", "task_id"),
            row.label("task_name"),
            hours,
            start,
            finish,
            calendar,
            constraints=list(_constraints(row)),
        )
        if moment := row.moment("external_early_start_date"):
            # The option "Ignore relationships to and from other projects" covers these dates.
            if self._options["sched_outer_depend_type"] == "SD_None":
                self._notes.add(Topic.UNUSED, f"the external date of {task.id}, which P6 ignores")
            else:
                task.constraints.append(Constraint("start", "no earlier than", moment))
        task.wbs, task.branches = self._wbs.get(row["wbs_id"], ("", []))
        done = float(row["status_code"] == "TK_Complete")
        task.set_progress(done, row.moment("act_start_date"), row.moment("act_end_date"), remaining)
        # P6 shows only one of a milestone's dates, and the other may be stale.
        if row["task_type"] == "TT_Mile":
            task.hours, task.finish, task.is_start_milestone = 0, task.start, True
        elif row["task_type"] == "TT_FinMile":
            task.hours, task.start = 0, task.finish
        elif row["task_type"] in ("TT_LOE", "TT_WBS"):
            task.left_out = Topic.SPANNING
        # Levelling may overwrite the early dates, and then leaves no other trace.
        overwritten = not self._options.flag("level_keep_sched_date_flag", default=True)
        marks = {
            Topic.AS_LATE: "CS_ALAP" in (row["cstr_type"], row["cstr_type2"]),
            Topic.LEVELLING: levelled or overwritten,
            Topic.SPLIT: row["suspend_date"] or row["expect_end_date"],
        }
        task.marks = {topic for topic, applies in marks.items() if applies}
        task.follows_resources = row["task_type"] == "TT_Rsrc"
        return task

    def _relations(self) -> Iterator[Relation]:
        codes = {row["task_id"]: row.label("task_code") for row in self._tables["TASK"]}
        for row in self._tables["TASKPRED"]:
            task = self._tasks.get(row["task_id"])
            predecessor = self._tasks.get(row["pred_task_id"])
            outside = row["pred_task_id"] if task else row["task_id"]
            outsider = codes.get(outside) or f"activity no. {outside}"
            external = outside in codes or row["proj_id"] != row["pred_proj_id"]
            topic = Topic.EXTERNAL_LINK if external else Topic.BROKEN_LINK
            if task and predecessor:
                kind = row["pred_type"].removeprefix("PR_")[:2]
                if kind not in LINK_TYPES:
                    raise row.fault("pred_type", "one of the four types of link")
                calendar = {
                    "successor": task.calendar,
                    "elapsed": ROUND_THE_CLOCK,
                    "project": self._calendar,
                }.get(self._lag_rule, predecessor.calendar)
                hours = row.number("lag_hr_cnt")
                yield Relation(task, predecessor, kind, hours, calendar or self._calendar)
            elif task:
                task.lose_link(outsider, topic, self._notes)
            elif predecessor:
                self._notes.add(topic, f"{predecessor.id} → {outsider}")

    def _give_codes(self) -> None:
        """A value is shown as in P6, by its short name, after those of the values above it."""
        kinds, unique = {}, UniqueNames("Code")
        values = {row["actv_code_id"]: row for row in self._tables["ACTVCODE"]}
        names = {
            r["actv_code_type_id"]: r.label("actv_code_type") for r in self._tables["ACTVTYPE"]
        }
        texts: dict[str, str] = {}
        for row in self._tables["TASKACTV"]:
            task, id_ = self._tasks.get(row["task_id"]), row["actv_code_id"]
            if task and id_ in values:
                # A global code and one of the project may have the same name.
                if (kind := row["actv_code_type_id"]) not in kinds:
                    kinds[kind] = unique.unused(names.get(kind, ""))
                if id_ not in texts:
                    path = _path_to(values[id_], values, "parent_actv_code_id")
                    texts[id_] = BETWEEN_NAMES.join(each.label("short_name") for each in path)
                    if meaning := values[id_].label("actv_code_name"):
                        self._notes.add(
                            Topic.CODE_VALUES, f"{kinds[kind]} = {texts[id_]} ({meaning})"
                        )
                task.codes[kinds[kind]] = texts[id_]

    def _assign(self) -> None:
        resources = {row["rsrc_id"]: row for row in self._tables["RSRC"]}
        roles = {row["role_id"]: row.label("role_name") for row in self._tables["ROLES"]}
        rates = sorted(self._tables["RSRCRATE"], key=lambda row: row["start_date"])
        latest_rate = {row["rsrc_id"]: row.number("cost_per_qty") for row in rates}
        for row in self._tables["TASKRSRC"]:
            if task := self._tasks.get(row["task_id"]):
                resource = resources.get(row["rsrc_id"], row)
                name = resource.label("rsrc_name", "rsrc_short_name") or roles.get(row["role_id"])
                rate = row.number("cost_per_qty") or latest_rate.get(row["rsrc_id"], 0)
                quantity, cost = row.number("target_qty"), row.optional_number("target_cost")
                material = resource["rsrc_type"] == "RT_Mat"
                task.assignments.append(
                    Assignment(
                        name or f"Resource {row.label('rsrc_id', 'role_id')}",
                        None if material else rate,
                        quantity,
                        cost=rate * quantity if cost is None else cost,
                        calendar=self._calendars.get(resource["clndr_id"]),
                    )
                )
        for row in self._tables["PROJCOST"]:
            if task := self._tasks.get(row["task_id"]):
                expense = row.label("cost_name") or "expense"
                task.assignments.append(Assignment(expense, None, cost=row.number("target_cost")))


def _path_to(row: Fields, rows: dict[str, Fields], parent: str) -> list[Fields]:
    """A row of a tree with those above it, from the top down. `parent` is the field for that."""
    path = [row]
    while path[-1][parent] in rows and len(path) < _DEEPEST_TREE:
        path.append(rows[path[-1][parent]])
    return path[::-1]


def _planned_dates(
    row: Fields, calendar: WorkCalendar
) -> tuple[datetime | None, datetime | None, bool]:
    """The start and finish that P6 shows, and whether levelling has put them after the early."""
    early, shown = row.moment("early_start_date"), row.moment("restart_date")
    if early and shown and shown > (calendar.after(early, _CLOCK_CHANGE) or shown):
        return shown, row.moment("reend_date"), True
    finish = row.moment("early_end_date", "reend_date", "target_end_date")
    return early or shown or row.moment("target_start_date"), finish, False


def _constraints(row: Fields) -> Iterator[Constraint]:
    for kind, day in (("cstr_type", "cstr_date"), ("cstr_type2", "cstr_date2")):
        if row[kind] in _CONSTRAINTS and (moment := row.moment(day)):
            yield Constraint(*_CONSTRAINTS[row[kind]], moment)
