"""How far the planned finish has moved since the earlier workbook, and which changes moved it.

The later of the two finishes has a driving path, which runs back through finished work too. Along
it each start and finish is set against that of the other schedule. Where the difference grows or
shrinks at a change, that change is charged. Where float absorbs some, the changes before it share
the loss. So the days add up to the whole move.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from riskxl.model.activity import Link
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.model.wording import amount_text, counted, date_text
from riskxl.scheduling.arrays import network_and_actuals
from riskxl.scheduling.schedule import planned_schedule

# In days: what counts as no time at all, and the least that is worth naming.
_TIGHT, _NOTICED = 0.01, 0.5


class Cause(NamedTuple):
    """An activity, the working days by which it moved the finish, and what changed about it."""

    id: str
    name: str
    days: float
    change: str

    def __str__(self) -> str:
        return f"{self.id} {self.name}".strip() + f" ({self.days:+g}: {self.change})"


@dataclass(frozen=True)
class FinishMove:
    """`causes` are the largest first, and there are none unless the finish has moved."""

    sentence: str
    causes: list[Cause]


class _Step(NamedTuple):
    """A start or finish on the path. It follows the step before by a `link` and then a `gap`.

    Without a link it follows the activity's other end, if it is `within`, or else begins the path.
    """

    id: str
    is_finish: bool
    link: Link | None = None
    gap: float = 0.0
    within: bool = False


class _Update:
    """A project as planned. `other` has each activity's ID in the other update."""

    def __init__(self, project: Project, other: Mapping[str, str], common: Calendar) -> None:
        self.project, self.other, self._common = project, other, common
        self._plan, self._timeline = (
            planned_schedule(project),
            network_and_actuals(project).timeline,
        )
        self.finish = self.common(self._plan.makespan, True)

    def common(self, time: float, is_finish: bool) -> float:
        """A time on the calendar on which both updates are compared."""
        own, common = self.project.calendar, self._common
        day = own.finish_date(time) if is_finish else own.start_date(time)
        if not (day and common.start):
            return time
        return time + common.time_on(day, is_finish) - own.time_on(day, is_finish)

    def time(self, id_: str, is_finish: bool) -> float:
        times = self._plan.early_finish if is_finish else self._plan.early_start
        return float(times[self.project.position[id_]])

    def hold(self, id_: str, is_finish: bool) -> float | None:
        activity = self.project.activities[self.project.position[id_]]
        return activity.finish_no_earlier_than if is_finish else activity.start_no_earlier_than

    def links(self, id_: str) -> list[Link]:
        return self.project.links_into[self.project.position[id_]]

    def path(self) -> list[_Step]:
        last = self.project.activities[int(self._plan.early_finish.argmax())]
        steps = [self._step(last.id, True)]
        while (step := steps[-1]).link or step.within:
            end = (step.link.predecessor, step.link.from_finish) if step.link else None
            steps.append(self._step(*end or (step.id, not step.is_finish)))
        return steps[::-1]

    def _step(self, id_: str, is_finish: bool) -> _Step:
        work, time = self.project.work, self.time(id_, is_finish)
        # Work that began out of sequence resumes after its open predecessors.
        resumes = work[id_].started and not work[id_].finished
        resume = float(self._plan.resume[self.project.position[id_]])
        steps = [
            _Step(id_, is_finish, k, self._gap(k, time if k.to_finish == is_finish else resume))
            for k in self.links(id_)
            if k.to_finish == is_finish
            or (is_finish and resumes and not work[k.predecessor].finished)
        ]
        # A link that the work has broken did not drive it.
        kept = (step for step in steps if step.gap > -_NOTICED)
        nearest = min(kept, key=lambda step: abs(step.gap), default=_Step(id_, is_finish))
        if nearest.link and abs(nearest.gap) < _TIGHT:
            return nearest
        if (hold := self.hold(id_, is_finish)) is not None and abs(hold - time) < _TIGHT:
            return _Step(id_, is_finish)
        if is_finish or not (work[id_].started or self._step(id_, True).within):
            return _Step(id_, is_finish, within=True)
        return nearest

    def _gap(self, link: Link, time: float) -> float:
        line, ended = self._timeline, self.time(link.predecessor, link.from_finish)
        free = line.later(line.clock_of_lag(link), line.moment(ended, link.from_finish), link.lag)
        return line.between(line.clock_of(link.activity), free, line.moment(time, link.to_finish))


def finish_move(old: Project, new: Project, matched: Mapping[str, str], name: str) -> FinishMove:
    """`matched` has the new ID of each old activity, and `name` is the earlier workbook's."""
    then = _Update(old, matched, new.calendar)
    now = _Update(new, {after: before for before, after in matched.items()}, new.calendar)
    days = now.finish - then.finish
    first, last = (p.calendar.finish_date(planned_schedule(p).makespan) for p in (old, new))
    if abs(days) < _NOTICED:
        return FinishMove(f"The planned finish is within half a working day of that in {name}.", [])
    by = f"{counted(round(abs(days), 1), 'working day')} {'later' if days > 0 else 'earlier'}"
    dates = f": {date_text(last)} in place of {date_text(first)}" if first and last else ""
    dates *= first != last
    causes = []
    for id_, changes in _charges(*((now, then) if days > 0 else (then, now)), days > 0).items():
        shown = id_ if days > 0 else matched.get(id_, id_)
        project = new if days > 0 or id_ in matched else old
        share = round(sum(changes.values()) * (1 if days > 0 else -1), 1)
        words = ", ".join(change for change in changes if abs(changes[change]) > _TIGHT)
        causes.append(Cause(shown, project.activities[project.position[shown]].name, share, words))
    causes.sort(key=lambda cause: (-abs(cause.days), -cause.days * days))
    noticed = [cause for cause in causes if abs(cause.days) >= _NOTICED] or causes[:1]
    return FinishMove(f"The planned finish is {by} than in {name}{dates}.", noticed)


def _charges(late: _Update, early: _Update, is_new: bool) -> dict[str, dict[str, float]]:
    """By the IDs of `late`, which `is_new` or not: the days by which each change makes it so."""
    charges: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    unmatched: dict[str, float] = {}
    total, path = 0.0, late.path()
    for step in (*path, None):
        id_, end = (step or path[-1])[:2]
        if step and id_ not in late.other:
            unmatched[id_] = late.time(id_, True) - late.time(id_, False) + _TIGHT**2
            continue
        lag, change = late.finish - early.finish, ""
        if step:
            theirs = early.common(early.time(late.other[id_], end), end)
            lag = late.common(late.time(id_, end), end) - theirs
            change = _change(step, late, early, is_new)
        passed = total if step and step.within else lag - max(step.gap if step else 0, 0)
        passed = min(max(passed, min(total, 0)), max(total, 0))
        if step and not step.within and abs(lag) < _TIGHT and abs(total) > _TIGHT:
            passed = 0.0  # This end has not moved, whatever came before it.
        if not (change or unmatched) and lag * total > _TIGHT**2:
            passed = lag  # Nothing changed here: float or days off make the difference.
        _rescale(charges, total, passed)
        for other, span in unmatched.items():
            days = (lag - passed) * span / sum(unmatched.values())
            charges[other]["new" if is_new else "gone"] += days
        if not unmatched and abs(lag - passed) > _TIGHT**2:
            charges[id_][change or "other work before it"] += lag - passed
        total, unmatched = lag, {}
    return charges


def _rescale(charges: dict[str, dict[str, float]], total: float, passed: float) -> None:
    """Make charges that add up to `total` add up to `passed`, by those that go its way."""
    if abs(passed - total) < _TIGHT**2:
        return
    if not passed:
        charges.clear()
    alike = [(own, change) for own in charges.values() for change in own if own[change] * total > 0]
    size = sum(own[change] for own, change in alike)
    for own, change in alike:
        own[change] *= 1 + (passed - total) / size


def _change(step: _Step, late: _Update, early: _Update, is_new: bool) -> str:
    """What differs between the updates, and could move this end of the activity."""
    sides = [(early, late.other[step.id]), (late, step.id)][:: 1 if is_new else -1]
    is_started = any(side.project.work[id_].started for side, id_ in sides)
    if step.within:
        first, last = (side.project.activities[side.project.position[i]] for side, i in sides)
        if first.duration != last.duration:
            return f"Duration {amount_text(first.duration)} became {amount_text(last.duration)}"
        dates = late.project.calendar.dates(late.time(step.id, False), late.time(step.id, True))
        calendars = [side.project.calendar_of(id_) for side, id_ in sides]
        if dates[0] and dates[1] and all(each.start for each in calendars):
            worked = [each.time_until(dates[1]) - each.time_before(dates[0]) for each in calendars]
            if worked[0] != worked[1]:
                return "calendar" + " or progress" * is_started
        return "progress" * is_started
    (then, old_id), (now, new_id) = sides
    if is_started:
        return "progress" if step.is_finish else "actual start"
    holds = ((side, side.hold(id_, step.is_finish)) for side, id_ in sides)
    if len({hold and round(side.common(hold, step.is_finish), 2) for side, hold in holds}) > 1:
        return "hold"
    was = {(then.other.get(k.predecessor), k.type, k.lag) for k in then.links(old_id)}
    if was != {(k.predecessor, k.type, k.lag) for k in now.links(new_id)}:
        return "links"
    if now.time(new_id, False) <= (now.project.status_date or -1) + _TIGHT:
        return "not started by the Status date"
    return "" if step.link else "the project's start or calendar"
