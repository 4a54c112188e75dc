"""What drives the finish: ranges, weather and risks, each judged on the same runs without it."""

from collections.abc import Sequence
from copy import copy
from functools import partial

import numpy as np

from riskxl.evaluation.changes import changes_of
from riskxl.evaluation.effects import change_effects
from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.passes.open_risks import ABSENT
from riskxl.evaluation.sampling.draws import Draws
from riskxl.evaluation.sampling.estimates import percentiles
from riskxl.evaluation.sampling.ranges import NONE
from riskxl.model.project import Project
from riskxl.model.results.analysis import Driver, DriverKind, Effect, Outlook, Steps
from riskxl.scheduling.arrays import Picks, flatten, once_for_each_project
from riskxl.scheduling.schedule import TIME_TOLERANCE, planned_schedule

# Each takes a pass with the measures and one without. Of the risks, so many are taken for what
# they still add, and as many again for what their measure takes off.
_MOST_RANGES, _MOST_RISKS = 6, 12
# Without risks; and without risks and weather.
PASSES_FOR_STEPS = 2

_p80 = partial(percentiles, share=0.8)


def steps_to_p80(
    evaluator: Evaluator, do_nothing: Outlook, recommended: Outlook, draws: Draws, map_: Map = map
) -> Steps:
    """P80 as ranges, weather, risks and measures come in, one after the other."""
    no_risks = np.full(len(evaluator.project.risks), ABSENT, np.int16)
    planned = ranges = weather = planned_schedule(evaluator.project).makespan
    if _off_plan_nodes(evaluator.project):
        ranges = weather = _p80_of(_without_weather(evaluator), no_risks, draws, map_)
    if _has_weather(evaluator):
        weather = _p80_of(evaluator, no_risks, draws, map_)
    later = do_nothing.makespan.p80.value, recommended.makespan.p80.value
    return Steps(planned, ranges, weather, *later)


def driver_work(evaluator: Evaluator) -> int:
    """The most steps that `drivers` takes for each draw."""
    ranges = min(_MOST_RANGES, len(_off_plan_nodes(evaluator.project)))
    passes = 2 * (ranges + 2 * bool(ranges) + _has_weather(evaluator))
    risks = min(2 * _MOST_RISKS, len(evaluator.project.risks))
    return passes * evaluator.uncontracted.plan_work + risks * evaluator.plan_work


def drivers(
    evaluator: Evaluator,
    plans: Picks,
    outlooks: Sequence[Outlook],
    risks: Sequence[Effect],
    treated: Sequence[int],
    draws: Draws,
    map_: Map = map,
) -> tuple[Driver, ...]:
    """The largest drivers first. The two `plans` and `outlooks` are before and after the measures.

    `risks` are the effects that `draws` give in the second plan. The `treated` risks get a measure,
    the most useful first; nothing remains of those that are not among `risks`.
    """
    whole, nodes = evaluator.uncontracted, _off_plan_nodes(evaluator.project)
    others: list[tuple[DriverKind, int, Evaluator]] = []
    if len(nodes) > 1:
        others.append(("ranges", NONE, _as_planned(whole, nodes)))
    for node in _likeliest_to_matter(whole, nodes, outlooks):
        others.append(("range", int(whole.flat.activity[node - 1]), _as_planned(whole, [node])))
    if _has_weather(evaluator):
        others.append(("weather", NONE, _without_weather(whole)))
    figures = np.array([_p80(each.makespans[: draws.count]) for each in outlooks])
    found = [
        Driver(kind, place, *(figures - _p80(other.makespans(plans, draws, map_))).tolist())
        for kind, place, other in others
    ]

    after = {effect.risk: effect.p80 for effect in risks}
    largest = [*(each.risk for each in risks[:_MOST_RISKS]), *treated[:_MOST_RISKS]]
    places = np.array([*dict.fromkeys(largest)], np.int32)
    changes = changes_of(places, np.full(len(places), ABSENT, np.int16))
    before = -change_effects(evaluator, plans[0], changes, [_p80], draws, map_)[:, 0]
    found += [
        Driver("risk", place, effect + 0.0, after.get(place, 0.0))
        for place, effect in zip(places.tolist(), before.tolist(), strict=True)
    ]
    least = TIME_TOLERANCE * max(1.0, *figures)
    return tuple(sorted((each for each in found if each.size > least), key=lambda d: -d.size))


def _p80_of(evaluator: Evaluator, states: Picks, draws: Draws, map_: Map) -> float:
    return float(_p80(evaluator.makespans(states[np.newaxis], draws, map_))[0])


def _has_weather(evaluator: Evaluator) -> bool:
    return len(evaluator.uncertainty.weather.clock) > 0


@once_for_each_project
def _off_plan_nodes(project: Project) -> list[int]:
    """The nodes of the whole network whose duration, without risks, is not always as planned."""
    work, places = [*project.work.values()], flatten(project).activity
    own = enumerate((work[place] for place in places.tolist()), 1)
    return [node for node, each in own if {*each.estimate[:3]} != {each.remaining}]


def _likeliest_to_matter(
    whole: Evaluator, nodes: list[int], outlooks: Sequence[Outlook]
) -> list[int]:
    """The nodes that are most often critical and can be furthest from their plan."""
    work = [*whole.project.work.values()]

    def reach(node: int) -> float:
        place = int(whole.flat.activity[node - 1])
        low, _, high, _ = work[place].estimate
        furthest = max(abs(end - work[place].remaining) for end in (low, high))
        return furthest * max(each.criticality[place] for each in outlooks)

    return sorted(nodes, key=reach, reverse=True)[:_MOST_RANGES]


def _as_planned(whole: Evaluator, nodes: list[int]) -> Evaluator:
    """On the same runs, but these nodes take their planned time unless a risk hits them."""
    own, other, work = whole.uncertainty, copy(whole), [*whole.project.work.values()]
    planned = [work[whole.flat.activity[node - 1]].remaining for node in nodes]
    rows = own.duration_row.copy()
    rows[nodes] = len(own.times.low) + len(own.constants) + np.arange(len(nodes))
    other.uncertainty = own._replace(constants=np.append(own.constants, planned), duration_row=rows)
    return other


def _without_weather(evaluator: Evaluator) -> Evaluator:
    """On the same runs, but no day is lost."""
    own, other = evaluator.uncertainty, copy(evaluator)
    weather = own.weather._replace(row=np.full_like(own.weather.row, NONE))
    other.uncertainty = own._replace(weather=weather)
    return other
