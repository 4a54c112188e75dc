"""The recommended plan's schedule, as a figure."""

import numpy as np
from matplotlib.figure import Figure

from riskxl.model.results.solution import Solution
from riskxl.model.wording import date_text
from riskxl.report.content.scales import scale_of
from riskxl.report.content.units import Units
from riskxl.report.figures.frame import Frame, literal, ticked
from riskxl.scheduling.schedule import plan_schedule
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import shortened

_MOST_NAMED_BARS = 150


def gantt_figure(solution: Solution, frame: Frame) -> Figure:
    """When each activity runs under the recommended plan."""
    project, units = solution.project, Units.of(solution)
    schedule = plan_schedule(project, solution.plan(solution.recommended).states)
    count = len(project.activities)
    title = f"Schedule of the recommended plan ({solution.recommended}), with average durations"
    time_title = "Date" if units.has_dates else units.time_title("Time")
    height = 2 + 0.19 * count if count <= _MOST_NAMED_BARS else 12
    figure, axes = frame.new(title, time_title, "", height)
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
        label = literal(f"Status date: {units.status_date()}")
        axes.axvline(project.status_date, color=palette.AMBER, linewidth=1.2, label=label)
    scale = scale_of([0, schedule.makespan or 1], steps=7)
    axes.set_xlim(ticked(axes.xaxis, scale))
    if units.has_dates:
        days = map(project.calendar.start_date, scale.ticks)
        axes.set_xticklabels([date_text(day) for day in days if day])
    names = [f"{activity.id}  {activity.name}".rstrip() for activity in project.activities]
    named = names if count <= _MOST_NAMED_BARS else []
    axes.set_yticks(range(len(named)), [literal(shortened(name, 44)) for name in named])
    axes.set_ylim(count - 0.3, -0.7)
    axes.yaxis.grid(False)
    frame.add_legend(figure)
    return figure
