"""Key dates: each Deadline and unfinished milestone, as planned and as simulated."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from riskxl.evaluation.evaluator import Evaluator, Map, groups
from riskxl.evaluation.passes import loops
from riskxl.evaluation.sampling.draws import Draws
from riskxl.evaluation.sampling.estimates import percentiles, within
from riskxl.evaluation.tracing import ends_of
from riskxl.model.project import Project
from riskxl.model.results.analysis import Forecast, KeyDate
from riskxl.model.results.plan import Plan
from riskxl.scheduling.charges import Charges
from riskxl.scheduling.network import ORIGIN, Floats
from riskxl.scheduling.passes import FINISH
from riskxl.scheduling.schedule import planned_schedule


def planned_key_dates(project: Project) -> tuple[KeyDate, ...]:
    """The key dates without forecasts, earliest first."""
    keys = {
        index: activity.deadline
        for index, activity in enumerate(project.activities)
        if activity.deadline is not None
        or not (activity.duration or project.work[activity.id].finished)
    }
    planned = planned_schedule(project).early_finish.tolist() if keys else []
    in_order = sorted(keys, key=planned.__getitem__)
    return tuple(KeyDate(index, keys[index], planned[index]) for index in in_order)


def with_forecasts(
    evaluator: Evaluator,
    keys: Sequence[KeyDate],
    recommended: Plan,
    do_nothing: Plan,
    draws: Draws,
    map_: Map = map,
) -> tuple[KeyDate, ...]:
    """The key dates with their simulated figures under both plans."""

    def forecasts(plan: Plan) -> Iterator[Forecast]:
        for group in groups(len(keys), 8 * draws.count):
            whole = evaluator.uncontracted
            work, places = [*whole.project.work.values()], whole.flat.activity.tolist()
            node = {at: number for number, at in enumerate(places, 1) if not work[at].finished}
            nodes = np.array([node.get(key.activity, 0) for key in keys[group]], np.int32)
            (rows,) = ends_of(whole, plan.states, nodes, [FINISH], draws, map_)
            for key, row in zip(keys[group], rows, strict=True):
                # Finished work keeps its date.
                finish = row if key.activity in node else np.array([key.planned])
                yield _forecast(key, finish, _damages(whole.charges, key, finish))

    both = zip(keys, forecasts(recommended), forecasts(do_nothing), strict=True)
    return tuple(replace(key, recommended=ours, do_nothing=none) for key, ours, none in both)


def _damages(charges: Charges, key: KeyDate, finish: Floats) -> float:
    """The mean penalty for these finishes."""
    for charge in np.flatnonzero(charges.activity == key.activity).tolist():
        amounts = finish * (charges.node[charge] != ORIGIN)
        loops.to_amounts(charges, charge, amounts)
        return float(amounts.mean())
    return 0.0


def _forecast(key: KeyDate, finish: Floats, damages: float) -> Forecast:
    return Forecast(
        p50=float(percentiles(finish, 0.5)),
        p80=float(percentiles(finish, 0.8)),
        on_time=None if key.deadline is None else float(within(finish, key.deadline).mean()),
        by_planned=float(within(finish, key.planned).mean()),
        damages=damages,
    )
