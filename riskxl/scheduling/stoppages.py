"""A project's stoppages: when each may begin, and which nodes it halts."""

from collections import defaultdict

import numpy as np

from riskxl.model.project import Project
from riskxl.scheduling.network import run_starts
from riskxl.scheduling.passes import FINISH, START
from riskxl.scheduling.remaining_work import RemainingWork
from riskxl.scheduling.site import NO_STOPPAGES, NodeClocks, Stoppages


def stoppages_of(project: Project, remaining: RemainingWork) -> tuple[NodeClocks, Stoppages]:
    """The nodes' clocks and groups, and the stoppages. None begins before the status date."""
    nodes, timeline = remaining.site.nodes, remaining.timeline
    places = [place for place, risk in enumerate(project.risks) if risk.is_stoppage]
    if not places:
        return nodes, NO_STOPPAGES
    planned, windows = remaining.planned_moments(project.work), []
    halted_by: dict[int, tuple[int, ...]] = defaultdict(tuple)
    for number, risk in enumerate(project.risks[place] for place in places):
        hit = [remaining.node[id_] for id_ in risk.hits(project.work)]
        halted_by |= {node: (*halted_by[node], number) for node in hit}
        first, last = risk.window
        if last is None:
            last = timeline.time(planned[FINISH, hit].max(), True)
        if first is None:
            first = min(last, timeline.time(planned[START, hit].min(), False))
        first = max(first, project.status_date or 0.0)
        windows.append([*map(project.calendar.without_slivers, (first, max(first, last)))])
    order = [(sum(window), window[1]) for window in windows]
    groups: dict[tuple[int, tuple[int, ...]], int] = {(0, ()): 0}
    group = nodes.group.copy()
    for node, numbers in halted_by.items():
        in_order = tuple(sorted(numbers, key=order.__getitem__))
        group[node] = groups.setdefault((nodes.works_on[node], in_order), len(groups))
    return nodes._replace(group=group), Stoppages(
        risk=np.array(places, np.int32),
        window=np.array(windows, float),
        first_halt=run_starts(numbers for _, numbers in groups),
        stoppage=np.array([number for _, numbers in groups for number in numbers], np.int32),
        clock=np.array([clock for clock, _ in groups], np.int32),
    )
