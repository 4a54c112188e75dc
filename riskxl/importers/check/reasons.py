"""Why an activity's times here differ from the source's.

Each activity is scheduled once more from the source's own dates of its predecessors. What then
still differs begins at this activity; the rest is inherited.
"""

from collections.abc import Iterator

from riskxl.importers.conversion.convert import Conversion
from riskxl.importers.conversion.source_times import (
    Interval,
    earliest_finishes,
    planned_times,
    source_times,
)
from riskxl.importers.source.notes import Topic
from riskxl.importers.source.schedule import Task
from riskxl.importers.source.worktime import CLOSE
from riskxl.model.wording import counted

# In days. A smaller difference is no reason beside one that is inherited.
_SLIGHT = 0.15


class Reasons:
    """Each activity's times here (`ours`) and in the source (`theirs`), and `why` they differ."""

    def __init__(self, conversion: Conversion) -> None:
        project, tasks = conversion.project, conversion.activities
        self._source = source = conversion.source
        self.ours = ours = planned_times(project)
        self.theirs = theirs = source_times(
            tasks, project, ours, conversion.calendars, source.timed
        )
        self.why = [""] * len(tasks)
        if all(map(Interval.equal, ours, theirs)):
            return
        self._other_hours = {
            r.task: other.name
            for r in source.relations
            for other in (r.predecessor.calendar, r.calendar if r.hours else None)
            if other
            and r.task.calendar
            and other.on_every_day.week != r.task.calendar.on_every_day.week
        }
        there, here = earliest_finishes(project, theirs), earliest_finishes(project, ours)
        origins: dict[str, str] = {}
        for index in (index for index in project.order if not ours[index].equal(theirs[index])):
            task, late_by = tasks[index], theirs[index].finish - there[index].time
            causes = list(self._own_causes(task, late_by, ours[index], theirs[index]))
            later = max(there[index], here[index], key=lambda earliest: earliest.time)
            link = later.driving_link
            if causes or not link or link.predecessor not in origins:
                origins[task.id] = task.id
                self.why[index] = " ".join(causes) or "The source's times are about an hour off."
                continue
            origin = origins[task.id] = origins[link.predecessor]
            through = f", through predecessor {link.predecessor}" * (origin != link.predecessor)
            self.why[index] = f"Knock-on from activity {origin}{through}."

    def is_slight(self, index: int) -> bool:
        """Whether an activity's times differ by an hour or so, as shifts of two calendars do."""
        ours, theirs = self.ours[index], self.theirs[index]
        return max(abs(ours.start - theirs.start), abs(ours.finish - theirs.finish)) <= _SLIGHT

    def _own_causes(
        self, task: Task, late_by: float, ours: Interval, theirs: Interval
    ) -> Iterator[str]:
        """`late_by` is how much later the source runs the task than its links and holds need."""
        if late_by > CLOSE and Topic.AS_LATE in task.marks:
            yield "The source schedules it as late as possible."
            return
        days = counted(abs(late_by), "working day")
        misfit = 0 if task.begun else theirs.span - ours.span
        if late_by > _SLIGHT:
            yield f"The source runs it {days} later than its links need."
        elif late_by < -_SLIGHT:
            yield f"The source runs it {days} earlier than its links or holds allow."
        if abs(misfit) > _SLIGHT:
            span, duration = counted(theirs.span, "working day"), counted(ours.span, "day")
            yield f"Its dates in the source span {span}, but its duration is {duration}."
        if max(abs(late_by), abs(misfit)) <= _SLIGHT:
            return
        other = self._other_hours.get(task)
        if other and max(abs(late_by), abs(misfit)) <= 1:
            yield f"A predecessor or a lag has other working hours ({other})."
        elif not self._source.has_calendar:
            yield (
                "A table has no calendar and may omit constraints, so this may come from a "
                "holiday, other working hours or a date set by hand."
            )
        else:
            yield "The file does not say why. It may not have been rescheduled."
