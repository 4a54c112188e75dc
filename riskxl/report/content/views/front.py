"""The chart of the front: its plans, the marked ones, and the limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from riskxl.model.results.plan import Plan
from riskxl.model.results.recommend import Point
from riskxl.model.results.solution import Solution
from riskxl.report.content.units import Units
from riskxl.report.content.views.scales import FinishAxis, Scale, reach_of, scale_of
from riskxl.spreadsheet import palette

# Beyond this many plans, markers of the usual size run together.
CROWDED = 60
# How far outside the rest a mark or a limit is still drawn, in spreads of the rest.
_MARK_REACH = 3
_LIMIT_REACH = 2


@dataclass(frozen=True)
class Mark:
    """A plan that stands out. `shape` is `circle`, `square` or `triangle`; `size` is in points."""

    label: str
    point: Point
    color: str
    shape: str
    size: int


@dataclass(frozen=True)
class Limit:
    """A deadline or a budget, as a line across the plot."""

    label: str
    ends: tuple[Point, Point]
    color: str


@dataclass(frozen=True)
class FrontView:
    """The front's chart. `off_chart` names the marks and limits that are too far off to draw."""

    title: str
    time_title: str
    cost_title: str
    time_scale: Scale
    cost_scale: Scale
    points: list[Point]
    marks: list[Mark]
    limits: list[Limit]
    off_chart: list[str]


class _Target(NamedTuple):
    """A limit's time or cost."""

    label: str
    value: float
    color: str


def front_view(solution: Solution, axis: FinishAxis, ticks: int = 9) -> FrontView:
    """The chart of the solution's front. Its points stand at their places on `axis`."""
    project, units = solution.project, Units.of(solution)
    points = [plan.point for plan in solution.plans]
    compared, start = marks_of(solution, lambda plan: plan.point), solution.do_nothing.point
    # Doing nothing is the business case, and is drawn however far off it is.
    marks = [m for m in compared if len(points) == 1 or _is_near(m.point, [*points, start])]
    times, costs = zip(*points, *(mark.point for mark in marks), strict=True)
    deadlines = [
        _Target(f"{name}: {units.when(time)}", time, color)
        for name, time, color in (
            ("Due date", project.due_date, palette.RED),
            ("Finish by", project.settings.finish_by, palette.GREEN),
        )
        if time is not None
    ]
    budget = project.settings.budget
    budgets = []
    if budget is not None:
        budgets.append(_Target(f"Budget: {units.money(budget)}", budget, palette.GREY))
    upright, level = _near(times, deadlines), _near(costs, budgets)
    across = axis.scale([axis.place(t) for t in (*times, *(t.value for t in upright))], steps=ticks)
    up = scale_of([*costs, *(target.value for target in level)], steps=6)
    limits = [
        *(
            Limit(name, ((axis.place(t), up.low), (axis.place(t), up.high)), c)
            for name, t, c in upright
        ),
        *(Limit(name, ((across.low, cost), (across.high, cost)), c) for name, cost, c in level),
    ]
    off_chart = [
        f"{mark.label}: {units.when(mark.point[0])} for {units.money(mark.point[1])}"
        for mark in compared
        if mark not in marks
    ]
    off_chart += [t.label for t in deadlines + budgets if t not in upright + level]
    return FrontView(
        title="The lowest cost for each finish",
        time_title=axis.title(f"{units.basis} finish"),
        cost_title=units.money_title(units.cost_name),
        time_scale=across,
        cost_scale=up,
        points=[(axis.place(time), cost) for time, cost in points],
        marks=[replace(mark, point=(axis.place(mark.point[0]), mark.point[1])) for mark in marks],
        limits=limits,
        off_chart=off_chart,
    )


def marks_of(
    solution: Solution, point: Callable[[Plan], Point], every_measure: bool = True
) -> list[Mark]:
    """The plans that are compared. Those that fall on one point share a mark."""
    chosen = point(solution.plan(solution.recommended))
    marks: dict[Point, Mark] = {}
    for mark in (
        Mark(f"Recommended: plan {solution.recommended}", chosen, palette.GREEN, "circle", 13),
        Mark("Do nothing", point(solution.do_nothing), palette.INK, "square", 9),
        Mark("Every measure", point(solution.every_measure), palette.AMBER, "triangle", 11),
    )[: 2 + every_measure]:
        same = marks.get(mark.point)
        marks[mark.point] = replace(same, label=f"{same.label} = {mark.label}") if same else mark
    return list(marks.values())


def _is_near(point: Point, front: Sequence[Point]) -> bool:
    """Whether the point can be drawn without flattening the front."""
    reaches = (reach_of(values, _MARK_REACH) for values in zip(*front, strict=True))
    inside = (low <= value <= high for value, (low, high) in zip(point, reaches, strict=True))
    return all(inside)


def _near(values: Sequence[float], targets: list[_Target]) -> list[_Target]:
    """The targets that are near enough to the values to share their axis."""
    low, high = reach_of(values, _LIMIT_REACH)
    if low == high:
        low, high = low - abs(low), high + abs(high)
    return [target for target in targets if low <= target.value <= high]
