"""The costs of time that are not linear in the makespan: penalties on deadlines, and rates per
calendar day. Like the passes, these rules run as plain Python and compiled.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.calendar import SLIVER, Calendar
from riskxl.model.project import Project
from riskxl.scheduling.arrays import FlatProject, flatten, once_for_each_project
from riskxl.scheduling.clocks import days_from
from riskxl.scheduling.network import ORIGIN, Floats, Ints
from riskxl.scheduling.passes import FINISH, to_moments, to_project_times
from riskxl.scheduling.schedule import closing_milestones, planned_schedule
from riskxl.scheduling.site import Site

# In place of an activity, for the charges on the project's end.
OVERHEAD, TARDINESS = -1, -2


class Charges(NamedTuple):
    """A charge costs its `rate` for the time by which a `node` finishes `after` a limit.

    Both are in calendar days if it is `per_calendar_day`. `evening[k]` are the calendar days until
    k working days are over. A `closing` milestone moves with the delays to the whole project.
    `activity` is a place in the project; finished work stands at the origin.
    """

    node: Ints
    activity: Ints
    closing: Floats
    after: Floats
    rate: Floats
    per_calendar_day: NDArray[np.bool_]
    evening: Floats
    days_per_unit: float


def calendar_days(evening: Floats, days: float) -> float:
    """The calendar days from the start until so many working days, slivers and all, are over."""
    whole = int(min(max(days, 0.0), len(evening) - 2.0))
    rest, days_off = days - whole, evening[whole + 1] - evening[whole] - 1
    slivers = rest / (SLIVER * max(whole, 1)) + 0.5
    if 0 <= slivers < days_off + 1:
        return float(evening[whole] + int(slivers))
    return float(evening[whole] + rest + (days_off if rest > 0 else 0.0))


def to_amounts(charges: Charges, charge: int, times: Floats) -> None:
    """Turn the times at which a charge's node finishes into what that costs."""
    for run in range(len(times) if charges.per_calendar_day[charge] else 0):
        times[run] = calendar_days(charges.evening, times[run] * charges.days_per_unit)
    for run in range(len(times)):
        times[run] = charges.rate[charge] * max(times[run] - charges.after[charge], 0.0)


def fill_amounts(
    charges: Charges, site: Site | None, row: Ints, duration: Floats, times: Floats, amounts: Floats
) -> None:
    """Fill `amounts[charge, run]` after a forward pass, which has each node in its `row`."""
    for charge in range(len(charges.node)):
        node, own = charges.node[charge], amounts[charge]
        for run in range(len(own)):
            own[run] = times[FINISH, row[node], run]
        if node != ORIGIN:
            to_moments(site, node, FINISH, own, duration[row[-1]], charges.closing[charge])
            to_project_times(site, node, FINISH, own)
        to_amounts(charges, charge, own)


@once_for_each_project
def project_charges(project: Project) -> Charges:
    """The charges on the project's whole network."""
    flat, calendar = flatten(project), project.calendar
    evening = _evenings(calendar) if project.counts_calendar_days else np.arange(2.0)
    per_unit = calendar.days_in(calendar.time_unit) if calendar.start else 1.0
    end, rows = flat.network.nodes - 1, []

    def count(time: float, by_day: bool) -> float:
        return calendar_days(evening, time * per_unit) if by_day else time

    if project.overhead_per_calendar_day:
        rows.append((end, OVERHEAD, 0.0, project.overhead_cost, True))
    if project.penalty_per_calendar_day and project.due_date is not None:
        rows.append(
            (end, TARDINESS, count(project.due_date, True), project.tardiness_penalty, True)
        )
    nodes = {place: node for node, place in enumerate(flat.activity.tolist(), 1)}
    for place, activity in enumerate(project.activities):
        if not activity.penalty or activity.deadline is None:
            continue
        by_day = activity.penalty_per_calendar_day
        after = count(activity.deadline, by_day)
        if not project.work[activity.id].finished:
            rows.append((nodes[place], place, after, activity.penalty, by_day))
            continue
        finish = activity.actual_finish or planned_schedule(project).early_finish[place]
        if (late := count(finish, by_day) - after) > 0:
            rows.append((ORIGIN, place, -late, activity.penalty, by_day))
    node, owner, limit, rate, daily = np.array(rows, float).reshape(-1, 5).T.copy()
    closing = closing_milestones(project)[node.astype(int)] if rows else node
    return Charges(
        node.astype(np.int32),
        owner.astype(np.int32),
        closing.astype(float),
        limit,
        rate,
        daily > 0,
        evening,
        float(per_unit),
    )


def charges_on(project: Project, flat: FlatProject) -> Charges:
    """The charges on a smaller network, which has kept their nodes."""
    charges = project_charges(project)
    nodes = dict(zip(flat.activity.tolist(), range(1, flat.network.nodes), strict=False))
    own = [nodes.get(place, flat.network.nodes - 1) for place in charges.activity.tolist()]
    return charges._replace(node=np.where(charges.node == ORIGIN, ORIGIN, own).astype(np.int32))


def _evenings(calendar: Calendar) -> Floats:
    """After the table's hundred years, every day counts."""
    worked = np.flatnonzero(calendar.works_on(days_from(calendar))) + 1.0
    return np.concatenate([[0.0], worked, [worked.max(initial=0.0) + 1]])
