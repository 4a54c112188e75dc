"""Which figures a solution has, by the names of their files."""

from collections.abc import Callable
from functools import partial

from matplotlib.figure import Figure

from riskxl.model.results.solution import Solution
from riskxl.report.content.budget_steps import steps_view
from riskxl.report.content.drivers import sensitivity_chart, steps_of, tornado
from riskxl.report.content.trend import trend
from riskxl.report.content.units import Units
from riskxl.report.content.views.cost_layers import cost_layers
from riskxl.report.content.views.front import front_view
from riskxl.report.content.views.risk_analysis import cost_tornado, s_curves
from riskxl.report.content.views.scales import FinishAxis
from riskxl.report.figures import charts
from riskxl.report.figures.frame import Frame, saved
from riskxl.report.figures.gantt import gantt_figure


def drawings(solution: Solution) -> dict[str, Callable[[Frame], Figure]]:
    """How to draw each figure."""
    units = Units.of(solution)
    axis = FinishAxis(units)
    found: dict[str, Callable[[Frame], Figure]] = {
        "front": partial(charts.front_figure, front_view(solution, axis)),
        "costs": partial(charts.cost_figure, cost_layers(solution)),
        "gantt": partial(gantt_figure, solution),
    }
    if len(solution.budget_steps) > 1:
        found["budget_steps"] = partial(charts.front_figure, steps_view(solution))
    if lines := trend(solution, axis):
        found["trend"] = partial(charts.trend_figure, lines)
    if (analysis := solution.analysis) is None:
        return found
    for name, curves in zip(
        ("s_curve", "cost_curve"), s_curves(solution, analysis, axis), strict=False
    ):
        found[name] = partial(charts.s_curve_figure, curves)
    if steps := steps_of(solution, analysis):
        found["steps"] = partial(charts.steps_figure, units, analysis.steps.planned, steps)
    if bars := tornado(solution, analysis) or cost_tornado(solution, analysis):
        found["tornado"] = partial(charts.bar_figure, bars)
    if bars := sensitivity_chart(solution.project, analysis):
        found["sensitivity"] = partial(charts.bar_figure, bars)
    return found


def drawn(solution: Solution, name: str) -> Figure:
    """One of the figures, to stand alone."""
    return drawings(solution)[name](Frame(solution.project.name))


def figure_files(solution: Solution) -> dict[str, bytes]:
    """Each figure as a PNG and an SVG file."""
    frame = Frame(solution.project.name)
    figures = {name: draw(frame) for name, draw in drawings(solution).items()}
    return {
        f"{name}.{kind}": saved(figure, kind)
        for name, figure in figures.items()
        for kind in ("png", "svg")
    }
