"""What Import Check shows: the dates side by side, and all that was not carried over."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from riskxl.importers.check.finish_move import FinishMove
from riskxl.importers.check.reasons import Reasons
from riskxl.importers.conversion.convert import Conversion
from riskxl.importers.conversion.source_times import project_time
from riskxl.importers.source.notes import ROUTINE, SERIOUS, Topic
from riskxl.importers.source.schedule import Task
from riskxl.importers.source.worktime import CLOSE
from riskxl.model.errors import Problem
from riskxl.model.wording import counted, date_text
from riskxl.scheduling.schedule import planned_schedule
from riskxl.workbook.layout import IMPORT_CHECK
from riskxl.workbook.sheets.import_check import FINISHES_DIFFER

_SAME_MOMENT = "The end of one working day and the start of the next are the same moment."
_ACROSS_A_NIGHT = "The two starts are about an hour of work apart, with a night between them."
_CASES_IN_A_WARNING = 3


@dataclass(frozen=True)
class Comparison:
    """An activity's dates in the source and here. `same` is None if either has none."""

    id: str
    name: str
    source_start: date | None
    start: date | None
    source_finish: date | None
    finish: date | None
    same: bool | None
    reason: str


@dataclass(frozen=True)
class ImportCheck:
    """The content of Import Check.

    `finishes` is a sentence with the source's finish beside riskxl's, and `finish_gap` how many
    working days later riskxl's is. `findings` are each topic's cases, the most serious first.
    `move` is that of the finish since the earlier workbook, if there is one.
    """

    file_name: str
    kind: str
    finishes: str
    finish_gap: float | None
    contents: str
    comparisons: Sequence[Comparison]
    findings: dict[Topic, list[str]]
    move: FinishMove | None = None

    def count(self, same: bool | None) -> int:
        return sum(comparison.same is same for comparison in self.comparisons)

    @property
    def verdict(self) -> str:
        same, different = self.count(True), self.count(False)
        if not same + different:
            return "There are no dates to compare with."
        if not different:
            return f"Start and finish match the source for {same:,} of {same:,} activities."
        return (
            f"Dates differ from the source's for {different:,} of {same + different:,} activities."
        )

    def warnings(self) -> Iterator[Problem]:
        if self.move and self.move.causes:
            causes = "; ".join(map(str, self.move.causes[:_CASES_IN_A_WARNING]))
            yield Problem(f"{self.move.sentence} It was moved most by {causes}.", IMPORT_CHECK)
        for topic, cases in self.findings.items():
            if topic in SERIOUS:
                named = "; ".join(cases[:_CASES_IN_A_WARNING])
                more = "; ..." if len(cases) > _CASES_IN_A_WARNING else ""
                yield Problem(f"{topic.title} ({named}{more}). {topic.outcome}", IMPORT_CHECK)
        if self.count(False):
            yield Problem(f"{self.verdict} That sheet says why.", IMPORT_CHECK)
        if titles := [
            topic.title[0].lower() + topic.title[1:]
            for topic in self.findings
            if topic not in SERIOUS | ROUTINE
        ]:
            changed = "; ".join(titles)
            yield Problem(f"Left out or changed: {changed}. That sheet says how.", IMPORT_CHECK)


def check_import(conversion: Conversion, file_name: str, move: FinishMove | None) -> ImportCheck:
    project, source = conversion.project, conversion.source
    if len(project.activities) > 1 and not project.links:
        source.notes.add(Topic.NO_LINKS, file_name)
    reasons = Reasons(conversion)
    planned = planned_schedule(project)
    dates = map(project.calendar.dates, planned.early_start.tolist(), planned.early_finish.tolist())
    slight = map(reasons.is_slight, range(len(reasons.why)))
    rows = zip(conversion.activities, dates, reasons.why, slight, strict=True)
    days = counted(planned.makespan, "working day")
    holidays = project.calendar.holidays.union(*(each.holidays for each in project.calendars))
    contents = (
        f"{counted(len(source.tasks), 'task')} and {counted(len(source.relations), 'link')} became "
        f"{counted(len(project.activities), 'activity', 'activities')} and "
        f"{counted(len(project.links), 'link')}, with "
        f"{counted(len(project.resources), 'resource')}, "
        f"{counted(1 + len(project.calendars), 'calendar')} and "
        f"{counted(len(holidays), 'holiday')}. "
        f"Without risks, the project takes {days}."
    )
    return ImportCheck(
        file_name,
        source.kind,
        *_compare_finishes(conversion, reasons),
        contents,
        [_compare(*row) for row in rows],
        {
            topic: list(dict.fromkeys(source.notes[topic]))
            for topic in Topic
            if topic in source.notes
        },
        move,
    )


def _compare_finishes(conversion: Conversion, reasons: Reasons) -> tuple[str, float | None]:
    project, calendars = conversion.project, conversion.calendars
    makespan = planned_schedule(project).makespan
    ours = project.calendar.finish_date(makespan)
    dated = [
        (
            task.finish,
            project_time(
                project,
                task.id,
                times.finish if task.start else calendars.of(task).time_at(task.finish),
            ),
        )
        for task, times in zip(conversion.activities, reasons.theirs, strict=True)
        if task.finish
    ]
    if not (ours and dated):
        here = f"finishes on {date_text(ours)}" if ours else f"takes {counted(makespan, 'day')}"
        return f"The source gives no finish to compare with. In riskxl the project {here}.", None
    theirs, gap = max(dated)[0].date(), makespan - max(time for _, time in dated)
    both = f"source finishes on {date_text(theirs)}, and riskxl on {date_text(ours)}"
    aside = _later_finish(conversion, max(dated)[0])
    if abs(gap) <= 1 + CLOSE:
        return f"The {both}{', which is within a working day' * (theirs != ours)}.{aside}", gap
    by = f"{counted(abs(gap), 'working day')} {'later' if gap > 0 else 'earlier'}"
    return f"{FINISHES_DIFFER}: the {both}, {by}.{aside}", gap


def _later_finish(conversion: Conversion, last: datetime) -> str:
    """A sentence on a finish that the source shows after that of its `last` activity, if any."""
    source, time_at = conversion.source, conversion.calendars.usual.time_at
    finishes = [
        (task.finish, f"Task {task} only spans other work, and runs until")
        for task in source.tasks
        if task.left_out is Topic.SPANNING
    ]
    for finish, what in (*finishes, (source.finish, "No activity runs until its stated finish,")):
        if finish and time_at(finish) > time_at(last) + 1 + CLOSE:
            return f" {what} {date_text(finish)}."
    return ""


def _compare(
    task: Task, ours: tuple[date | None, date | None], reason: str, is_slight: bool
) -> Comparison:
    start, finish = ours
    theirs = [moment.date() if moment else None for moment in (task.start, task.finish)]
    same = None
    if start and all(theirs):
        same = theirs == [start, finish]
        if same and reason:
            reason = "" if reason.startswith("Knock-on") else f"The time of day differs. {reason}"
        elif not same and not reason:
            same, reason = True, _SAME_MOMENT
        elif not same and is_slight and theirs[1] == finish:
            same, reason = True, _ACROSS_A_NIGHT
    return Comparison(task.id, task.name, theirs[0], start, theirs[1], finish, same, reason)
