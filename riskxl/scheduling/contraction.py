"""A smaller network with the same makespan and cost under every plan.

Work that no risk touches has a constant length. Such nodes give way to arcs between the others,
each as long as the longest path that it stands for, and arcs that other paths imply are dropped.
That holds for a project without a `Site`. Of any other, a linear likeness is contracted.
"""

from collections.abc import Iterable

import numpy as np

from riskxl.model.project import Project
from riskxl.scheduling.arrays import (
    FlatProject,
    flatten,
    network_and_actuals,
    once_for_each_project,
)
from riskxl.scheduling.charges import project_charges
from riskxl.scheduling.network import (
    ORIGIN,
    Arc,
    Floats,
    Ints,
    Network,
    network_of,
    owners,
    with_open_ends_tied,
    without_implied_arcs,
)
from riskxl.scheduling.passes import FINISH, START
from riskxl.scheduling.site import NodeClocks, site_of

# Time and memory grow with the nodes that stay, and where more do there is little to gain.
_MOST_KEPT = 1200
# The two kinds of path from a kept node: over constant work only, and over other kept work.
_DIRECT, _INDIRECT = 0, 1


@once_for_each_project
def contracted(project: Project) -> FlatProject:
    """The project's arrays, or its likeness's, with only the work that is hit or has a penalty."""
    return contract(_likeness(project), project_charges(project).node.tolist())


def _likeness(project: Project) -> FlatProject:
    """A linear project with the same costs and roughly the same times, to propose plans by.

    Each clock runs at its mean pace over the year, and a stoppage delays the whole project.
    """
    flat, timeline = flatten(project), network_and_actuals(project).timeline
    if flat.site is None:
        return flat
    network, register, pace = flat.network, flat.register, np.ones(1)
    if not timeline.has_one_clock:
        units_a_year = np.array([c.days_a_year() * c.working_day for c in timeline.calendars])
        pace = units_a_year[timeline.project_clock] / units_a_year
    lag, slower = network.lag * pace[network.clock], pace[flat.site.nodes.works_on]
    holds = network.before == ORIGIN
    lag[holds] = [timeline.time(moment, True) for moment in network.lag[holds].tolist()]
    is_end = register.hit == network.nodes - 1
    return flat._replace(
        network=network._replace(lag=lag, clock=np.zeros_like(network.clock)),
        register=register._replace(
            duration=register.duration * slower,
            shortest=register.shortest * slower,
            labor_rate=register.labor_rate / slower,
            delay_share=np.where(is_end, 1.0, register.delay_share * slower[register.hit]),
        ),
        site=None,
    )


def contract(flat: FlatProject, also_keep: Iterable[int] = ()) -> FlatProject:
    """The project with only the origin, the end, the nodes that risks hit and those in `also_keep`.

    Nodes keep their order and their times, in any outcome. Where that would not make the network
    smaller, all nodes stay and only implied arcs go.
    """
    network, kept = flat.network, _kept(flat, also_keep)
    arcs = _arcs_between(flat, kept) if len(kept) <= _MOST_KEPT else None
    if arcs is None or len(arcs) + len(kept) > len(network.lag) + network.nodes:
        return flat._replace(network=without_implied_arcs(network))
    return _with_only(flat, kept, arcs)


def without_other_work(flat: FlatProject, also_keep: Iterable[int]) -> FlatProject:
    """The same nodes as `contract` keeps, without the paths over the others. No time is later."""
    kept = _kept(flat, also_keep)
    number = {node: k for k, node in enumerate(kept.tolist())}
    arcs = [
        arc._replace(before=number[arc.before], after=number[arc.after])
        for arc in flat.network.arcs
        if arc.before in number and arc.after in number
    ]
    return _with_only(flat, kept, with_open_ends_tied(arcs, len(kept)))


def _kept(flat: FlatProject, also_keep: Iterable[int]) -> Ints:
    return np.unique([ORIGIN, *flat.register.hit.tolist(), *also_keep, flat.network.nodes - 1])


def _with_only(flat: FlatProject, kept: Ints, arcs: list[Arc]) -> FlatProject:
    """The labor of the other nodes becomes a fixed cost."""
    register, rates = flat.register, flat.rates
    labor = float(np.delete(register.duration * register.labor_rate, kept).sum())
    network, site = network_of(arcs, len(kept)), flat.site
    if site:
        nodes = NodeClocks._make(array[kept] for array in site.nodes)
        site = site_of(network, nodes, site.stoppages, site.clocks)
    return FlatProject(
        network,
        register._replace(
            duration=register.duration[kept],
            shortest=register.shortest[kept],
            labor_rate=register.labor_rate[kept],
            hit=np.searchsorted(kept, register.hit).astype(np.int32),
        ),
        rates._replace(fixed=rates.fixed + labor, fixed_labor=rates.fixed_labor + labor),
        flat.activity[kept[1:-1] - 1],
        site,
    )


def _arcs_between(flat: FlatProject, kept: Ints) -> list[Arc]:
    """One forward pass that carries, for each end of a node, its distance from all kept ends.

    `paths[end, kind, 2 * k + side]` is the longest path of that kind from a side of kept node k.
    Kept work on an indirect path counts at its shortest, so that the path is never shorter.
    """
    network, shortest = flat.network, flat.register.shortest
    end, number = network.nodes - 1, {node: k for k, node in enumerate(kept.tolist())}
    first, all_arcs, last_use = network.first_arc.tolist(), network.arcs, _last_uses(network)
    no_paths = np.full((2, 2, 2 * len(kept)), -np.inf)
    leaving: dict[int, Floats] = {}
    # The end waits for many nodes, so it takes in each at once, which frees that node's memory.
    to_end: dict[int, list[Arc]] = {}
    for arc in all_arcs[first[end] :]:
        to_end.setdefault(arc.before, []).append(arc)
    at_end, arcs = no_paths.copy(), []

    def follow(arc: Arc, paths: Floats) -> None:
        arriving = paths[int(arc.to_finish)]
        np.maximum(arriving, leaving[arc.before][int(arc.from_finish)] + arc.lag, out=arriving)

    for node in range(end):
        paths, incoming = no_paths.copy(), all_arcs[first[node] : first[node + 1]]
        for arc in incoming:
            follow(arc, paths)
        if node in number:
            arcs += _needed_arcs(paths, number[node], shortest[node])
            _pass_kept_work(paths, number[node], shortest[node])
        else:
            duration = flat.register.duration[node]
            paths[START] = np.maximum(paths[START], paths[FINISH] - duration)
            paths[FINISH] = paths[START] + duration
        leaving[node] = paths
        for arc in to_end.get(node, ()):
            follow(arc, at_end)
        for done in {node, *(arc.before for arc in incoming)}:
            if last_use[done] == node:
                del leaving[done]
    return arcs + _needed_arcs(at_end, number[end], shortest[end])


def _last_uses(network: Network) -> list[int]:
    """For each node, the last one before the end that waits for it, or else itself."""
    last, inner = np.arange(network.nodes), slice(network.first_arc[-2])
    np.maximum.at(last, network.before[inner], owners(network.first_arc)[inner])
    uses: list[int] = last.tolist()
    return uses


def _needed_arcs(paths: Floats, node: int, shortest: float) -> list[Arc]:
    """The direct paths into a kept node that no other path is sure to match."""
    direct, others = paths[:, _DIRECT], paths[:, _INDIRECT].copy()
    others[FINISH] = np.maximum(others[FINISH], paths[START].max(axis=0) + shortest)
    sides, sources = np.nonzero(direct > others)
    return [
        Arc(source // 2, node, source % 2 == FINISH, side == FINISH, float(direct[side, source]))
        for side, source in zip(sides.tolist(), sources.tolist(), strict=True)
    ]


def _pass_kept_work(paths: Floats, node: int, shortest: float) -> None:
    """Turn the paths into a kept node into those that leave it."""
    to_start, to_finish = paths.max(axis=1)
    to_start[2 * node + START] = 0.0
    paths[:, _DIRECT] = -np.inf
    paths[FINISH, _INDIRECT] = np.maximum(to_finish, to_start + shortest)
    to_start[2 * node + START] = -np.inf
    paths[START, _INDIRECT] = to_start
    paths[START, _DIRECT, 2 * node + START] = paths[FINISH, _DIRECT, 2 * node + FINISH] = 0.0
