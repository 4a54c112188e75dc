"""A solution as matplotlib figures, built without pyplot so that no window or state is kept."""

import warnings
from io import BytesIO

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from riskxl.model.results.analysis import CURVE_SHARES
from riskxl.model.results.solution import Solution
from riskxl.model.wording import date_text
from riskxl.report.content.budget_steps import steps_view
from riskxl.report.content.cost_layers import cost_layers
from riskxl.report.content.front_view import CROWDED, FrontView, front_view
from riskxl.report.content.risk_views import LINE_COLORS, BarChart, SCurves, s_curves, tornadoes
from riskxl.report.content.scales import FinishAxis, Scale, scale_of
from riskxl.report.content.units import Units
from riskxl.scheduling.schedule import plan_schedule
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import one_line, shortened

_WIDTH, _HEIGHT = 9.0, 5.4
_MARKERS = {"circle": "o", "square": "s", "triangle": "^"}
_MOST_NAMED_BARS = 150


def figure_files(solution: Solution) -> dict[str, bytes]:
    """Each figure as a PNG and an SVG file. The S-curve and the tornado need a simulation."""
    figures = {
        "front": front_figure(solution),
        "costs": cost_figure(solution),
        "gantt": gantt_figure(solution),
    }
    if len(solution.budget_steps) > 1:
        figures["budget_steps"] = front_figure(solution, steps_view(solution))
    if analysis := solution.analysis:
        units = Units.of(solution)
        for curves in s_curves(units, analysis, FinishAxis(units))[:1]:
            figures["s_curve"] = s_curve_figure(solution, curves)
        for bars in tornadoes(solution, analysis)[:1]:
            figures["tornado"] = tornado_figure(solution, bars)
    return {
        f"{name}.{kind}": _saved(figure, kind)
        for name, figure in figures.items()
        for kind in ("png", "svg")
    }


def front_figure(solution: Solution, view: FrontView | None = None) -> Figure:
    """The front, or another `view`, with the recommended plan, its rivals and the limits marked."""
    view = view or front_view(solution, FinishAxis(Units.of(solution)))
    figure, axes = _new_figure(solution, view.title, view.time_title, view.cost_title)
    size = 2 if len(view.points) > CROWDED else 4.5
    times, costs = zip(*view.points, strict=True)
    axes.plot(times, costs, "o-", color=palette.BLUE, ms=size, lw=1.2, label="Best plans")
    for mark in view.marks:
        shape = _MARKERS[mark.shape]
        axes.plot(
            *mark.point, shape, color=mark.color, ms=mark.size, label=mark.label, clip_on=False
        )
    for limit in view.limits:
        ends = zip(*limit.ends, strict=True)
        axes.plot(*ends, "--", color=limit.color, linewidth=1.2, label=_literal(limit.label))
    for label in view.off_chart:
        axes.plot([], [], " ", label=_literal(f"{label}, off the chart"))
    axes.set_xlim(_ticked(axes.xaxis, view.time_scale))
    axes.set_ylim(_ticked(axes.yaxis, view.cost_scale))
    _add_legend(figure)
    return figure


def cost_figure(solution: Solution) -> Figure:
    """The parts of each shown plan's cost, stacked."""
    view = cost_layers(solution)
    figure, axes = _new_figure(solution, view.title, view.time_title, view.cost_title)
    places = np.arange(len(view.labels))
    above, below = np.zeros(len(places)), np.zeros(len(places))
    for layer in view.layers:
        costs = np.array(layer.costs)
        base = np.where(costs < 0, below, above)
        axes.bar(places, costs, 0.75, base, color=layer.color, label=layer.name)
        above, below = above + costs.clip(min=0), below + costs.clip(max=0)
    axes.set_xticks(places, view.labels, rotation=90 if view.crowded else 0)
    axes.set_ylim(_ticked(axes.yaxis, view.scale))
    axes.xaxis.grid(False)
    _add_legend(figure)
    return figure


def gantt_figure(solution: Solution) -> Figure:
    """When each activity runs under the recommended plan."""
    project, units = solution.project, Units.of(solution)
    schedule = plan_schedule(project, solution.plan(solution.recommended).states)
    count = len(project.activities)
    title = f"Schedule of the recommended plan ({solution.recommended}), with average durations"
    time_title = "Date" if units.has_dates else units.time_title("Time")
    height = 2 + 0.19 * count if count <= _MOST_NAMED_BARS else 12
    figure, axes = _new_figure(solution, title, time_title, "", height)
    rows, start, finish = np.arange(count), schedule.early_start, schedule.early_finish
    status = np.inf if project.status_date is None else project.status_date
    done = np.where(schedule.finished, finish, np.clip(status, start, schedule.resume))
    thickness = min(8.0, 0.7 * 72 * (height - 2) / count)
    for label, color, kept, left, right in (
        ("Done", palette.GREY, schedule.started, start, done),
        ("Float", palette.LIGHT_GREY, schedule.total_float > 0, finish, schedule.late_finish),
        ("Not critical", palette.BLUE, schedule.total_float > 0, schedule.resume, finish),
        ("Critical", palette.RED, schedule.critical, schedule.resume, finish),
    ):
        if kept.any():
            axes.hlines(rows[kept], left[kept], right[kept], color, label=label, lw=thickness)
    if (milestones := schedule.duration == 0).any():
        at = start[milestones], rows[milestones]
        axes.plot(*at, "D", color=palette.INK, markersize=5, clip_on=False, label="Milestone")
    if project.status_date is not None:
        label = _literal(f"Status date: {units.status_date()}")
        axes.axvline(project.status_date, color=palette.AMBER, linewidth=1.2, label=label)
    scale = scale_of([0, schedule.makespan or 1], steps=7)
    axes.set_xlim(_ticked(axes.xaxis, scale))
    if units.has_dates:
        days = map(project.calendar.start_date, scale.ticks)
        axes.set_xticklabels([date_text(day) for day in days if day])
    names = [f"{activity.id}  {activity.name}".rstrip() for activity in project.activities]
    named = names if count <= _MOST_NAMED_BARS else []
    axes.set_yticks(range(len(named)), [_literal(shortened(name, 44)) for name in named])
    axes.set_ylim(count - 0.3, -0.7)
    axes.yaxis.grid(False)
    _add_legend(figure)
    return figure


def s_curve_figure(solution: Solution, view: SCurves) -> Figure:
    """The chance of each finish or cost, with and without the measures."""
    figure, axes = _new_figure(solution, view.title, view.axis_title, "")
    for name, curve in view.curves.items():
        width = 2.5 if name == "Recommended" else 1.3
        axes.plot(curve, CURVE_SHARES, color=LINE_COLORS[name], linewidth=width, label=name)
    for name, limit in view.limits.items():
        axes.axvline(limit, color=LINE_COLORS[name], linestyle="--", linewidth=1.2, label=name)
    axes.set_xlim(_ticked(axes.xaxis, view.scale))
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    _add_legend(figure)
    return figure


def tornado_figure(solution: Solution, view: BarChart) -> Figure:
    """What each remaining risk adds, the largest on top."""
    figure, axes = _new_figure(solution, _literal(view.title), "", "")
    rows, thickness = np.arange(len(view.labels)), 0.7 / len(view.series)
    for at, (name, values, color) in enumerate(view.series):
        tops = rows - 0.35 + at * thickness
        axes.barh(tops, values, thickness, align="edge", color=color, label=name)
    values = [0, *(value for bars in view.series for value in bars.values)]
    axes.set_xlim(_ticked(axes.xaxis, scale_of(values)))
    axes.set_yticks(rows, list(map(_literal, view.labels)))
    axes.invert_yaxis()
    axes.yaxis.grid(False)
    _add_legend(figure)
    return figure


def _literal(text: str) -> str:
    """Text that matplotlib prints as it stands. Between two dollar signs it would see a formula."""
    return one_line(text).replace("$", r"\$")


def _new_figure(
    solution: Solution, title: str, across: str, up: str, height: float = _HEIGHT
) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(_WIDTH, height), facecolor=palette.WHITE)
    figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.08)
    axes = figure.add_subplot()
    name = shortened(solution.project.name, 70)
    heading = f"{_literal(name)}\n{title}" if name else title
    figure.suptitle(heading, color=palette.NAVY, fontsize=11, fontweight="bold")
    axes.set_xlabel(_literal(across), color=palette.GREY)
    axes.set_ylabel(_literal(up), color=palette.GREY)
    axes.tick_params(length=0, pad=6, labelcolor=palette.GREY, labelsize=8.5)
    axes.grid(color=palette.LIGHT_GREY, linewidth=0.5)
    axes.set_axisbelow(True)
    for spine in axes.spines.values():
        spine.set_visible(False)
    return figure, axes


def _ticked(axis: Axis, scale: Scale) -> tuple[float, float]:
    """Give an axis the scale's ticks, and return its ends."""
    axis.set_ticks(scale.ticks, [scale.label(tick) for tick in scale.ticks])
    return scale.low, scale.high


def _add_legend(figure: Figure) -> None:
    if labels := figure.axes[0].get_legend_handles_labels()[1]:
        columns = len(labels) if sum(map(len, labels)) < 80 else 3
        figure.legend(loc="outside lower center", ncols=columns, frameon=False, fontsize=8.5)


def _saved(figure: Figure, kind: str) -> bytes:
    """The same bytes on every run. An SVG keeps its text as text, so any script shows in it."""
    target = BytesIO()
    metadata = {"Date": None} if kind == "svg" else {}
    repeatable = matplotlib.rc_context({"svg.hashsalt": "riskxl", "svg.fonttype": "none"})
    with repeatable, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(target, format=kind, dpi=150, metadata=metadata)
    return target.getvalue()
