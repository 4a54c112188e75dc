"""The charts, as figures."""

from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from riskxl.model.results.analysis import CURVE_SHARES
from riskxl.report.content.drivers import STEPS_TITLE, Step
from riskxl.report.content.trend import Trend
from riskxl.report.content.units import Units, formatted
from riskxl.report.content.views.cost_layers import CostLayers
from riskxl.report.content.views.front import CROWDED, FrontView
from riskxl.report.content.views.risk_analysis import LINE_COLORS, BarChart, SCurves
from riskxl.report.content.views.scales import scale_of
from riskxl.report.figures.frame import TEXT_SIZE, Frame, literal, ticked
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import shortened

_MARKERS = {"circle": "o", "square": "s", "triangle": "^"}
# The letters of a bar's label that fit across a small figure.
_LONGEST_LABEL = 62


def front_figure(view: FrontView, frame: Frame) -> Figure:
    """The front or the budget steps, with the recommended plan, its rivals and the limits."""
    figure, axes = frame.new(view.title, view.time_title, view.cost_title)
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
        axes.plot(*ends, "--", color=limit.color, linewidth=1.2, label=literal(limit.label))
    for label in view.off_chart:
        axes.plot([], [], " ", label=literal(f"{label}, off the chart"))
    frame.across(axes, view.time_scale)
    axes.set_ylim(ticked(axes.yaxis, view.cost_scale))
    frame.add_legend(figure)
    return figure


def cost_figure(view: CostLayers, frame: Frame) -> Figure:
    """The parts of each shown plan's cost, stacked."""
    figure, axes = frame.new(view.title, view.time_title, view.cost_title)
    places = np.arange(len(view.labels))
    above, below = np.zeros(len(places)), np.zeros(len(places))
    for layer in view.layers:
        costs = np.array(layer.costs)
        base = np.where(costs < 0, below, above)
        axes.bar(places, costs, 0.75, base, color=layer.color, label=layer.name)
        above, below = above + costs.clip(min=0), below + costs.clip(max=0)
    axes.set_xticks(places, view.labels, rotation=90 if view.crowded else 0)
    axes.set_ylim(ticked(axes.yaxis, view.scale))
    axes.xaxis.grid(False)
    frame.add_legend(figure)
    return figure


def s_curve_figure(view: SCurves, frame: Frame) -> Figure:
    """The chance of each finish or cost, with and without the measures."""
    figure, axes = frame.new(view.title, view.axis_title)
    for name, curve in view.curves.items():
        width = 2.5 if name == "Recommended" else 1.3
        axes.plot(curve, CURVE_SHARES, color=LINE_COLORS[name], linewidth=width, label=name)
    for name, limit in view.limits.items():
        axes.axvline(limit, color=LINE_COLORS[name], linestyle="--", linewidth=1.2, label=name)
    color, paper = LINE_COLORS["Recommended"], {"fc": palette.WHITE, "lw": 0, "pad": 1.5}
    for label, point in view.marks.items():
        is_left = point[0] - view.scale.low > view.scale.high - point[0]
        axes.plot(*point, "o", color=color, markersize=7)
        axes.annotate(
            literal(label),
            point,
            (-9 if is_left else 9, 0),
            textcoords="offset points",
            ha="right" if is_left else "left",
            va="center",
            color=color,
            fontsize=TEXT_SIZE,
            fontweight="bold",
            bbox=paper | {"alpha": 0.85},
        )
    frame.across(axes, view.scale)
    axes.set_ylim(0, 1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    frame.add_legend(figure)
    return figure


def bar_figure(view: BarChart, frame: Frame) -> Figure:
    """A ranking, the largest on top. In a small figure, each label stands above its bars."""
    rows = np.arange(len(view.labels))
    figure, axes = frame.new(view.title, height=0.55 + 0.39 * len(rows) if frame.small else None)
    thickness = (0.5 if frame.small else 0.7) / len(view.series)
    for at, (name, values, color) in enumerate(view.series):
        tops = rows - (0.05 if frame.small else 0.35) + at * thickness
        bars = axes.barh(tops, values, thickness, align="edge", color=color, label=name)
        texts = [formatted(value, view.number_format) for value in values]
        axes.bar_label(bars, texts, padding=2, color=palette.GREY, fontsize=TEXT_SIZE - 1.5)
    values = [0, *(value for bars in view.series for value in bars.values)]
    room = 0.13 * (max(values) - min(values))
    axes.set_xlim(min(values) - room * (min(values) < 0), max(values) + room)
    axes.set_ylim(len(rows) - 0.4, -0.5)
    axes.set_xticks([])
    if frame.small:
        axes.set_yticks([])
        for row, label in enumerate(view.labels):
            text, place = literal(shortened(label, _LONGEST_LABEL)), axes.get_yaxis_transform()
            axes.text(0, row - 0.15, text, transform=place, fontsize=TEXT_SIZE, in_layout=False)
            axes.axhline(row + 0.55, color=palette.LIGHT_GREY, linewidth=0.5)
    else:
        axes.set_yticks(rows, list(map(literal, view.labels)))
    axes.grid(False)
    if len(view.series) > 1:
        frame.add_legend(figure)
    return figure


def steps_figure(units: Units, planned: float, steps: Sequence[Step], frame: Frame) -> Figure:
    """Each step begins where the one above it ends."""
    title = units.time_title(STEPS_TITLE)
    figure, axes = frame.new(title, height=0.8 + 0.33 * len(steps) if frame.small else None)
    added = [step.added for step in steps]
    starts, lengths = np.cumsum([0, *added]), [*added, sum(added)]
    colors = [*(palette.AMBER if time > 0 else palette.GREEN for time in added), palette.NAVY]
    names = [*(step.name for step in steps), "P80 contingency"]
    axes.barh(names, lengths, 0.6, [*starts[:-1], 0], color=colors)
    for row, (start, length) in enumerate(zip([*starts[:-1], 0], lengths, strict=True)):
        text = f" {units.signed_time(length)}"
        axes.text(max(start, start + length), row, text, va="center", fontsize=TEXT_SIZE)
    axes.set_xlabel(literal(f"After the planned finish, {units.when(planned)}"))
    frame.across(axes, scale_of([*starts, max(starts) + 0.15 * np.ptp(starts)], 6, margin=0))
    axes.invert_yaxis()
    axes.yaxis.grid(False)
    return figure


def trend_figure(view: Trend, frame: Frame) -> Figure:
    """The planned finish, P50 and P80 at each update."""
    figure, axes = frame.new(view.title, height=2.4 if frame.small else None)
    for name, places, color in view.lines:
        axes.plot(np.array(places, float), "o-", color=color, markersize=5, label=name)
    count = len(view.labels)
    named = range(count - 1, -1, -((count + 3) // 4 if frame.small else (count + 7) // 8))
    axes.set_xticks(named, [literal(view.labels[at]) for at in named])
    axes.set_xlim(-0.3, count - 0.7)
    axes.set_ylim(ticked(axes.yaxis, view.scale))
    axes.xaxis.grid(False)
    frame.add_legend(figure)
    return figure
