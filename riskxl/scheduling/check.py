"""The schedule check: those of the DCMA's 14 points that a project's data allow.

It judges the planner's own schedule, without risks, and counts only unfinished work.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from riskxl.model.activity import Link
from riskxl.model.calendar import TIME_UNITS
from riskxl.model.project import Project
from riskxl.model.wording import counted
from riskxl.scheduling.arrays import network_and_actuals
from riskxl.scheduling.schedule import TIME_TOLERANCE, Schedule, planned_schedule

# About two months of working days.
_LONG_DAYS = 44
# Among fewer activities or links, a single one is already over 5%.
FEWEST_FOR_A_SHARE = 20
_ROUNDING = 1e-6

OVER_THE_LIMIT = "over the limit"


class Finding(NamedTuple):
    """An activity that a check counts, and why. For a link, it is the activity that waits."""

    activity: str
    reason: str


@dataclass(frozen=True)
class Check:
    """One check, which found `findings` among `total` activities or links.

    `limit` is the largest share that passes. `lacks` names what the check needs and did not get.
    """

    name: str
    findings: Sequence[Finding]
    total: int
    limit: float
    lacks: str = ""

    @property
    def share(self) -> float | None:
        """The findings' share of the total; None if that is too small for a share to mean much."""
        enough = self.total >= FEWEST_FOR_A_SHARE and not self.lacks
        return len(self.findings) / self.total if enough else None

    @property
    def failed(self) -> bool:
        return (self.share or 0) > self.limit if self.limit else bool(self.findings)

    @property
    def verdict(self) -> str:
        if self.lacks:
            return f"needs {self.lacks}"
        if self.failed:
            return OVER_THE_LIMIT
        return "too few to judge" if self.findings and self.share is None else "OK"


def check_schedule(project: Project) -> list[Check]:
    """Every check, in the DCMA's order. A link counts while its successor is unfinished."""
    schedule, calendar = planned_schedule(project), project.calendar
    unit = calendar.time_unit
    left = [activity for activity in project.activities if not project.work[activity.id].finished]
    links = [link for link in project.links if not project.work[link.activity].finished]
    floats = {a.id: float(schedule.total_float[project.position[a.id]]) for a in left}
    durations = {activity.id: activity.duration for activity in left}

    def among_links(name: str, found: list[Link], limit: float) -> Check:
        findings = [Finding(link.activity, _link_text(link, unit)) for link in found]
        return Check(name, findings, len(links), limit)

    def too_long(what: str, times: dict[str, float]) -> Check:
        name = f"{what} over {_LONG_DAYS} days"
        if unit not in TIME_UNITS:
            return Check(name, [], len(left), 0.05, "a known Time unit")
        most = _LONG_DAYS / calendar.days_in(unit) + _ROUNDING
        found = _worst_first({id_: time for id_, time in times.items() if time > most}, unit)
        return Check(name, found, len(left), 0.05)

    late = _worst_first({id_: time for id_, time in floats.items() if time < 0}, unit)
    undated = "a Status date" if project.status_date is None else ""
    return [
        Check(
            "Missing predecessor or successor", [*_open_ends(project, schedule)], len(left), 0.05
        ),
        among_links("Leads", [link for link in links if link.lag < 0], 0),
        among_links("Lags", [link for link in links if link.lag > 0], 0.05),
        among_links("Links other than FS", [link for link in links if link.type != "FS"], 0.1),
        too_long("Float", floats),
        Check("Negative float", late, len(left), 0),
        too_long("Duration", durations),
        Check("Invalid dates", [*future_actuals(project)], len(project.activities), 0, undated),
    ]


def risky_dead_ends(project: Project) -> list[str]:
    """The IDs of the activities on which a risk's delay is lost for want of a successor.

    An activity without one still holds the project's finish. So a risk is lost only if all of its
    activities lack one, have no deadline, and end before the project even when their risks occur.
    """
    network, numbers, *_ = network_and_actuals(project)
    node = {id_: number for id_, number in numbers.items() if not project.work[id_].finished}
    end = network.nodes - 1
    awaited = {arc.before for arc in network.arcs if arc.from_finish and arc.after != end}
    ends = {a.id: a for a in project.activities if a.id in node and node[a.id] not in awaited}
    delays, lost = dict.fromkeys(ends, 0.0), []
    for risk in project.risks:
        hit = {id_ for id_ in risk.activities if id_ in node}
        states = [state for state in risk.states if state.probability]
        for id_ in hit & ends.keys():
            longer = (state.mean_impact * ends[id_].duration + state.mean_delay for state in states)
            delays[id_] += max([0, *longer])
        if hit <= ends.keys() and any(s.mean_impact > 0 or s.mean_delay > 0 for s in states):
            lost.append(hit)
    if not lost:
        return []
    schedule = planned_schedule(project)
    finish, last = schedule.early_finish, schedule.makespan * (1 - TIME_TOLERANCE)
    early = {
        id_
        for id_, delay in delays.items()
        if finish[project.position[id_]] + delay < last and ends[id_].deadline is None
    }
    found = {id_ for hit in lost if hit <= early for id_ in hit}
    return [id_ for id_ in ends if id_ in found]


def _open_ends(project: Project, schedule: Schedule) -> Iterator[Finding]:
    """The unfinished activities that lack a link, but for the project's first and last."""
    position, start, finish = project.position, schedule.early_start, schedule.early_finish
    firsts = position.keys() - {link.activity for link in project.links}
    lasts = position.keys() - {link.predecessor for link in project.links}
    # Where several would do, an activity that is linked to nothing is the least likely one.
    loose = firsts & lasts
    firsts.remove(min(firsts, key=lambda i: (start[position[i]], i in loose, position[i])))
    lasts.remove(max(lasts, key=lambda i: (finish[position[i]], i not in loose, position[i])))
    for id_, work in project.work.items():
        lacks = ["predecessor"] * (id_ in firsts) + ["successor"] * (id_ in lasts)
        if lacks and not work.finished:
            yield Finding(id_, f"no {' or '.join(lacks)}")


def future_actuals(project: Project) -> Iterator[Finding]:
    """The activities with an actual date after the status date. No forecast can lie before it."""
    if project.status_date is None:
        return
    counted_time = project.calendar.without_slivers
    last = counted_time(project.status_date) + _ROUNDING
    for activity in project.activities:
        times = {"start": activity.actual_start, "finish": activity.actual_finish}
        ends = [end for end, time in times.items() if time and counted_time(time) > last]
        if ends:
            yield Finding(activity.id, f"actual {' and '.join(ends)} after the Status date")


def _worst_first(times: dict[str, float], unit: str) -> list[Finding]:
    ids = sorted(times, key=lambda id_: -abs(times[id_]))
    return [Finding(id_, _time_text(times[id_], unit)) for id_ in ids]


def _time_text(time: float, unit: str) -> str:
    return "-" * (time < 0) + counted(abs(time), unit.removesuffix("s"), unit)


def _link_text(link: Link, unit: str) -> str:
    lag = f", lag {_time_text(link.lag, unit)}" if link.lag else ""
    return f"{link.type} from {link.predecessor}{lag}"
