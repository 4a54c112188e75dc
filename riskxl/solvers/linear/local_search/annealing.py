"""The local search's compiled loops: short runs of annealing, each at one deadline."""

import math
from typing import NamedTuple

from riskxl.evaluation.passes.loops import time_cost
from riskxl.scheduling.arrays import Picks, Rates
from riskxl.scheduling.compiled import Random, below, compiled_loop, inner_loop, signed, uniform
from riskxl.scheduling.network import Floats, Ints
from riskxl.solvers.core.archive import Archive, count_meeting, latest, offer
from riskxl.solvers.linear.local_search.moves import (
    Draft,
    Graph,
    Window,
    copy_window,
    fit,
    load,
    longest_path,
    nearby_pick,
    retime,
    switch,
)
from riskxl.solvers.linear.modes import Modes

_BLEND_CHANCE = 0.8

# The farthest that a blend's two plans lie apart, as a share of the front.
_BLEND_REACH = 0.2


class Search(NamedTuple):
    """One thread's search. `free` lists the decisions that have more than one mode, in order."""

    graph: Graph
    modes: Modes
    rates: Rates
    free: Ints
    trial: Draft
    kept: Draft
    archive: Archive
    random: Random


class Run(NamedTuple):
    """`sweeps` passes of a window `width` wide, with `moves` in each place, cooling from `heat`."""

    sweeps: int
    width: int
    moves: int
    heat: float


class Starts(NamedTuple):
    """A deadline for each run. The first runs start from LP `durations`, rounded to `picks`."""

    deadlines: Floats
    durations: Floats
    picks: Picks


@inner_loop
def _first_free(free: Ints, decision: int) -> int:
    low, high = 0, len(free)
    while low < high:
        middle = (low + high) >> 1
        if free[middle] < decision:
            low = middle + 1
        else:
            high = middle
    return low


@inner_loop
def anneal(search: Search, window: Window, cost: float, moves: int, heat: float) -> float:
    """Fit the trial plan, whose cost is given, to the window; try moves; return its cost then.

    Where the window is the whole project, shared risks change too, and every trial is a whole plan
    for the archive.
    """
    graph, modes, trial, random = search.graph, search.modes, search.trial, search.random
    whole = window.stop - window.first == len(trial.duration)
    low = _first_free(search.free, window.first)
    count = (len(search.free) if whole else _first_free(search.free, window.stop)) - low
    feasible = False
    first, last = window.first, window.stop - 1
    for move in range(1 + min(moves, 2 * count)):
        change, decision = 0.0, signed(-1)
        for _ in range(1 + int(3 * uniform(random) ** 2) if move else 0):
            decision = signed(search.free[low + below(random, count)])
            change += switch(modes, trial, decision, nearby_pick(modes, trial, decision, random))
            own = decision < len(trial.duration)
            first = min(first, decision if own else window.first)
            last = max(last, decision if own else window.stop - 1)
        retime(graph, trial, window, first, last)
        first, last = window.stop, window.first
        change += fit(graph, modes, trial, window, decision, random)
        length = longest_path(trial, window)
        if whole:
            total = cost + change + time_cost(search.rates, length)
            offer(search.archive, length, total, trial.picks)
        allowed = -heat * math.log(1 - uniform(random))
        accepted = not move or (length <= window.deadline and (change <= allowed or not feasible))
        if accepted:
            cost, feasible = cost + change, length <= window.deadline
        source, target = (trial, search.kept) if accepted else (search.kept, trial)
        copy_window(source, target, window)
    return cost


@inner_loop
def recombine(archive: Archive, deadline: float, random: Random, picks: Picks) -> None:
    """Fill `picks` with an archived plan from near the deadline, or a blend of two."""
    last = archive.size[0] - 1
    entry = other = max(0, count_meeting(archive, deadline) - 1)
    if uniform(random) < 0.5:
        entry = max(0, min(last, entry + int(9 * uniform(random)) - 3))
    if uniform(random) < _BLEND_CHANCE:
        away = int(_BLEND_REACH * (2 * uniform(random) - 1) * last * uniform(random))
        other = max(0, min(last, entry + away))
    first, stop = below(random, len(picks)), below(random, len(picks))
    for decision in range(len(picks)):
        parent = other if (decision >= first) != (decision >= stop) else entry
        picks[decision] = archive.plans[archive.row[parent], decision]


@compiled_loop
def explore(search: Search, starts: Starts, run: Run) -> None:
    """Anneal a plan at each deadline, window by window, and archive what comes of it."""
    graph, trial = search.graph, search.trial
    size = len(trial.duration)
    step = size if run.width >= size else run.width // 2
    for index in range(len(starts.deadlines)):
        project = Window(signed(0), size, latest(starts.deadlines[index]))
        picks = trial.picks
        if index < len(starts.picks):
            picks = starts.picks[index]
            # The first sweep leaves the later nodes the time that the LP gave them.
            for node in range(size):
                trial.duration[node] = starts.durations[index, node]
        else:
            recombine(search.archive, project.deadline, search.random, picks)
            load(search.modes, trial, picks)
        retime(graph, trial, project, project.first, size - 1)
        cost = load(search.modes, trial, picks)
        for sweep in range(run.sweeps):
            heat = run.heat * (1 - (sweep + 1) / run.sweeps)
            offset = 0 if step == size else -below(search.random, step) - 1
            for first in range(offset, size, step):
                window = Window(max(0, first), min(size, first + run.width), project.deadline)
                cost = anneal(search, window, cost, run.moves, heat)
            retime(graph, trial, project, project.first, size - 1)
            length = longest_path(trial, project)
            offer(search.archive, length, cost + time_cost(search.rates, length), trial.picks)
