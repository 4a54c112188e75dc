"""Which of a project's figures are drawn from a range, and which random variable each follows.

The variables are numbered: whether each risk occurs; each three-point duration; each correlation
group's common factor; the size of each risk that has a range; each ranged fixed cost; when
each stoppage begins; and the days that each calendar loses in each month.
"""

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from riskxl.evaluation.sampling import distributions
from riskxl.evaluation.sampling.weather import WeatherDays, weather_days
from riskxl.model.project import Project
from riskxl.model.ranges import ThreePoint, three_point
from riskxl.scheduling.arrays import FlatProject, flatten
from riskxl.scheduling.network import Floats, Ints

# In place of a row or a variable.
NONE = -1


class Ranges(NamedTuple):
    """Figure i is `low + span * x`, where x has its `shape` and the quantile of its `variable`.

    A figure with a `factor` mixes that variable in, by a one-factor Gaussian copula with this
    `correlation`, which gives a rank correlation at most 0.02 lower. The three tables are those of
    `distributions`.
    """

    variable: Ints
    factor: Ints
    low: Floats
    span: Floats
    shape: Floats
    correlation: float
    by_stratum: Floats
    normal_scores: Floats
    by_score: Floats


class Uncertainty(NamedTuple):
    """A project's ranged `times` and `costs`, and where each stands among them.

    The `constants` follow the `times`: they are the distinct durations without a range, which nodes
    share so that fewer have to be read. `duration_row` is each node's place among both. A state's
    impact is in its `impact_row` and its delay in the next, unless neither has a range. Its loss is
    in its `loss_row` of the `costs`, which begin with the `fixed_costs`. A stoppage's beginning is
    in its `window_row` of the `times`.
    """

    variables: int
    times: Ranges
    constants: Floats
    duration_row: Ints
    impact_row: Ints
    costs: Ranges
    fixed_costs: Sequence[ThreePoint]
    loss_row: Ints
    window_row: Ints
    weather: WeatherDays


class _Figure(NamedTuple):
    estimate: ThreePoint
    variable: int
    factor: int = NONE


def varies(figure: ThreePoint) -> bool:
    return figure.high > figure.low


def ranged_nodes(project: Project, flat: FlatProject) -> list[int]:
    """The nodes whose duration has a range."""
    work, nodes = list(project.work.values()), enumerate(flat.activity.tolist(), 1)
    return [node for node, index in nodes if varies(work[index].estimate)]


def uncertainty_of(project: Project, flat: FlatProject) -> Uncertainty:
    """The project's ranged figures. Their variables are the same whichever nodes `flat` keeps."""
    variables = count(len(project.risks))
    work = list(project.work.values())
    ranged = ranged_nodes(project, flat)
    whole = flatten(project).activity.tolist()
    own = {index: next(variables) for index in whole if varies(work[index].estimate)}
    groups = _correlation_groups(project)
    factors = {name: next(variables) for name in dict.fromkeys(groups.values())}
    times = [
        _Figure(
            work[index].estimate, own[index], factors[groups[index]] if index in groups else NONE
        )
        for index in flat.activity[np.array(ranged, int) - 1].tolist()
    ]

    fixed_costs = [each.fixed_cost for each in work if varies(each.fixed_cost)]
    losses: list[_Figure] = []
    impact_row, loss_row = [], []
    for risk in project.risks:
        has_range = any(s.impact_range or s.delay_range or s.loss_range for s in risk.states)
        size = next(variables) if has_range else NONE
        for state in risk.states:
            impact_row.append(len(times) if state.impact_range or state.delay_range else NONE)
            if impact_row[-1] != NONE:
                times.append(_Figure(three_point(state.impact, state.impact_range), size))
                times.append(_Figure(three_point(state.delay, state.delay_range), size))
            loss_row.append(len(fixed_costs) + len(losses) if state.loss_range else NONE)
            if state.loss_range:
                losses.append(_Figure(three_point(state.loss, state.loss_range), size))
    costs = [*(_Figure(cost, next(variables)) for cost in fixed_costs), *losses]

    windows = flat.site.stoppages.window.tolist() if flat.site else []
    window_row = len(times) + np.arange(len(windows), dtype=np.int32)
    times += [_Figure(ThreePoint(a, a, b, "uniform"), next(variables)) for a, b in windows]
    weather, months = weather_days(project)
    weather = weather._replace(row=np.where(weather.row == NONE, NONE, weather.row + len(times)))
    times += [_Figure(days_lost, next(variables)) for days_lost in months]

    constants = np.unique(np.delete(flat.register.duration, ranged))
    duration_row = len(times) + np.searchsorted(constants, flat.register.duration)
    duration_row[ranged] = np.arange(len(ranged))
    return Uncertainty(
        variables=next(variables),
        times=_ranges(times, project.correlation),
        constants=constants,
        duration_row=duration_row.astype(np.int32),
        impact_row=np.array(impact_row, np.int32),
        costs=_ranges(costs, 0.0),
        fixed_costs=fixed_costs,
        loss_row=np.array(loss_row, np.int32),
        window_row=window_row,
        weather=weather,
    )


def _correlation_groups(project: Project) -> dict[int, str]:
    """By place, the group of each correlated activity. If no group is named, all are in one."""
    groups = {
        index: activity.correlation_group for index, activity in enumerate(project.activities)
    }
    named = {index: name for index, name in groups.items() if name}
    return (named or groups) if project.correlation else {}


def _ranges(figures: Sequence[_Figure], correlation: float) -> Ranges:
    """The figures as `Ranges`. Tables are slow to make, so those not needed are left empty."""
    estimates, unused = [figure.estimate for figure in figures], np.empty((0, 0))
    ends, (shape, cuts) = [each.ends for each in estimates], distributions.shapes_of(estimates)
    return Ranges(
        variable=np.array([figure.variable for figure in figures], np.int32),
        factor=np.array([figure.factor for figure in figures], np.int32),
        low=np.array([least for least, _ in ends], float),
        span=np.array([most - least for least, most in ends], float),
        shape=shape,
        correlation=float(correlation),
        by_stratum=distributions.values_by_stratum(cuts) if figures else unused[np.newaxis],
        normal_scores=distributions.normal_scores() if correlation else unused,
        by_score=distributions.values_by_score(cuts) if correlation else unused,
    )
