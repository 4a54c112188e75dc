"""The charts of the risk analysis: S-curves, the histogram and bar charts."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from riskxl.model.project import Project
from riskxl.model.results.analysis import Outlook, RiskAnalysis, Spread
from riskxl.model.results.recommend import Point, loosened
from riskxl.model.results.solution import Solution
from riskxl.report.content.names import risk_name
from riskxl.report.content.units import Units
from riskxl.report.content.views.scales import FinishAxis, Scale, reach_of, scale_of
from riskxl.scheduling.plans import has_choice
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import shortened

MOST_BARS = 12
LINE_COLORS = {
    "Recommended": palette.GREEN,
    "Do nothing": palette.INK,
    "Every measure": palette.AMBER,
    "Due date": palette.RED,
    "Finish by": palette.BLUE,
    "Budget": palette.RED,
    "As planned": palette.GREY,
}
_LONGEST_LABEL = 60
_MOST_BINS = 30


class SCurves(NamedTuple):
    """Each curve has a value for each of `CURVE_SHARES`. A limit is an upright line.

    `marks` are the recommended plan's P50 and P80, by their labels. `distant` names the curves and
    limits that would have squeezed the others into a line.
    """

    title: str
    axis_title: str
    scale: Scale
    curves: dict[str, Sequence[float]]
    limits: dict[str, float]
    distant: list[str]
    marks: dict[str, Point]


class Bars(NamedTuple):
    """One series of a bar chart."""

    name: str
    values: Sequence[float]
    color: str


class BarChart(NamedTuple):
    """A bar of each series for each label. `number_format` is that of their values."""

    title: str
    labels: list[str]
    series: list[Bars]
    number_format: str


def outlooks(project: Project, analysis: RiskAnalysis) -> dict[str, Outlook]:
    """The plans to compare, by name. Without measures there is only one."""
    plans = {"Recommended": analysis.recommended}
    if has_choice(project):
        plans |= {"Do nothing": analysis.do_nothing, "Every measure": analysis.every_measure}
    return plans


def s_curves(solution: Solution, analysis: RiskAnalysis, axis: FinishAxis) -> list[SCurves]:
    """The S-curves of the finish and of the cost. One that never varies is left out."""
    project, units, planned = solution.project, Units.of(solution), solution.as_planned
    plans, ours = outlooks(project, analysis), analysis.recommended
    dates = {
        "As planned": planned.makespan,
        "Due date": project.due_date,
        "Finish by": project.settings.finish_by,
    }
    amounts = {"As planned": planned.cost or None, "Budget": project.settings.budget}

    def marks(spread: Spread, text: Callable[[float], str]) -> dict[str, Point]:
        levels = (50, spread.p50.value), (80, spread.p80.value)
        return {f"P{level}: {text(value)}": (value, level / 100) for level, value in levels}

    def when(time: float) -> str:
        return units.when(time if units.has_dates else units.about_time(time, up=True))

    views = [
        _s_curves(
            f"Chance of finishing {'by a date' if axis.day_zero else 'within a time'}",
            axis.title("Finish"),
            {name: list(map(axis.place, plan.makespan.curve)) for name, plan in plans.items()},
            {name: axis.place(time) for name, time in dates.items() if time is not None},
            {
                name: (axis.place(t), share)
                for name, (t, share) in marks(ours.makespan, when).items()
            },
            axis,
        ),
        _s_curves(
            "Chance of staying within a cost",
            units.money_title("Total cost"),
            {name: plan.cost.curve for name, plan in plans.items()},
            {name: amount for name, amount in amounts.items() if amount is not None},
            marks(ours.cost, lambda cost: units.money(units.about_money(cost, up=True))),
        ),
    ]
    return [view for view in views if any(c[0] < c[-1] for c in view.curves.values())]


def _s_curves(
    title: str,
    axis_title: str,
    curves: Mapping[str, Sequence[float]],
    limits: dict[str, float],
    marks: dict[str, Point],
    axis: FinishAxis | None = None,
) -> SCurves:
    """The planned finish is drawn however far off it is."""
    main = [curve for name, curve in curves.items() if name != "Every measure"]
    low, high = reach_of([curve[end] for curve in main for end in (0, -1)], spreads=1)
    near = {name: curve for name, curve in curves.items() if curve[0] <= high and curve[-1] >= low}
    lines = {
        name: limit
        for name, limit in limits.items()
        if low <= limit <= high or (axis and name == "As planned")
    }
    distant = [name for name in (*curves, *limits) if name not in near and name not in lines]
    ends = [*(curve[end] for curve in near.values() for end in (0, -1)), *lines.values()]
    scale = axis.scale(ends, steps=5) if axis else scale_of(ends, steps=6)
    unlike = [
        curve for at, curve in enumerate(near.items()) if curve[1] not in [*near.values()][:at]
    ]
    return SCurves(title, axis_title, scale, dict(unlike), lines, distant, marks)


def histogram(units: Units, outlook: Outlook) -> BarChart:
    """The share of the runs that finish in each stretch of working time, named by its end."""
    curve, p80 = outlook.makespan.curve, outlook.makespan.p80.value
    scale = scale_of([curve[0], curve[-1]], _MOST_BINS, margin=0)
    ends = [end for end in scale.ticks if loosened(end) >= curve[0]]
    # The few runs beyond the curve's ends count in the outer bars.
    bins = np.searchsorted([loosened(end) for end in ends[:-1]], outlook.makespans)
    shares = (np.bincount(bins, minlength=len(ends)) / len(bins)).tolist()
    within = sum(loosened(end) < p80 for end in ends) + 1
    series = [
        Bars("Up to P80", shares[:within] + [0] * (len(ends) - within), palette.GREEN),
        Bars("Later", [0] * within + shares[within:], palette.AMBER),
    ]
    labels = [units.when(end) if units.has_dates else scale.label(end) for end in ends]
    title = "When the runs finish"
    return BarChart(title if units.has_dates else units.time_title(title), labels, series, "0%")


def cost_tornado(solution: Solution, analysis: RiskAnalysis) -> BarChart | None:
    """The risks that cost most, if any has a loss."""
    units, risks = Units.of(solution), solution.project.risks
    states = solution.plan(solution.recommended).states
    costly = sorted((e for e in analysis.risks if e.cost), key=lambda effect: -abs(effect.cost))
    if not any(risks[effect.risk].states[states[effect.risk]].mean_loss for effect in costly):
        return None
    shown = costly[:MOST_BARS]
    labels = [bar_label(risk_name(risks[e.risk]), risks[e.risk].activity_label) for e in shown]
    bars = [Bars("Added to the cost", [effect.cost for effect in shown], palette.NAVY)]
    title = units.money_title("Tornado: what each risk adds to the mean cost")
    return BarChart(title, labels, bars, units.money_format)


def bar_label(name: str, activities: str) -> str:
    """A risk's or an activity's name, with where it is in brackets."""
    name, activities = shortened(name, _LONGEST_LABEL), shortened(activities, 20)
    return (
        f"{name} ({activities})"
        if name not in ("", activities) and activities
        else name or activities
    )
