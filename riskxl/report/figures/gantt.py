"""The recommended plan's schedule, as a figure."""

import numpy as np
from matplotlib.figure import Figure

from riskxl.model.results.solution import Solution
from riskxl.model.wording import date_text
from riskxl.report.content.outline import Heading, outline
from riskxl.report.content.units import Units
from riskxl.report.content.views.scales import scale_of
from riskxl.report.figures.frame import Frame, literal, ticked
from riskxl.scheduling.schedule import plan_schedule, planned_schedule
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.writing import shortened

_MOST_NAMED_BARS = 200


def gantt_figure(solution: Solution, frame: Frame) -> Figure:
    """When each activity runs under the recommended plan."""
    project, units = solution.project, Units.of(solution)
    schedule = plan_schedule(project, solution.plan(solution.recommended).states)
    lines, planned = outline(project.activities), planned_schedule(project)
    count = len(lines)
    title = f"Schedule of the recommended plan ({solution.recommended}), with average durations"
    time_title = "Date" if units.has_dates else units.time_title("Time")
    height = 2 + 0.19 * count if count <= _MOST_NAMED_BARS else 12
    figure, axes = frame.new(title, time_title, "", height)
    row_of = {line: row for row, line in enumerate(lines)}
    rows = np.array([row_of[place] for place in range(len(project.activities))])
    start, finish = schedule.early_start, schedule.early_finish
    status = np.inf if project.status_date is None else project.status_date
    done = np.where(schedule.finished, finish, np.clip(status, start, schedule.resume))
    thickness = min(6.5, 0.55 * 72 * (height - 2) / count)
    for label, color, kept, left, right in (
        ("Done", palette.GREY, schedule.started, start, done),
        ("Float", palette.LIGHT_GREY, schedule.total_float > 0, finish, schedule.late_finish),
        ("Not critical", palette.BLUE, schedule.total_float > 0, schedule.resume, finish),
        ("Critical", palette.RED, schedule.critical, schedule.resume, finish),
    ):
        if kept.any():
            axes.hlines(rows[kept], left[kept], right[kept], color, label=label, lw=thickness)
    if (to_do := ~planned.finished).any():
        under = rows[to_do] + 0.38, planned.early_start[to_do], planned.early_finish[to_do]
        axes.hlines(*under, palette.INK, label="As planned", lw=thickness / 4, capstyle="round")
    if (milestones := schedule.duration == 0).any():
        at = start[milestones], rows[milestones]
        axes.plot(*at, "D", color=palette.INK, markersize=5, clip_on=False, label="Milestone")
    if project.status_date is not None:
        label = literal(f"Status date: {units.status_date()}")
        axes.axvline(project.status_date, color=palette.AMBER, linewidth=1.2, label=label)
    scale = scale_of([0, max(schedule.makespan, planned.makespan) or 1], steps=7)
    axes.set_xlim(ticked(axes.xaxis, scale))
    if units.has_dates:
        days = map(project.calendar.start_date, scale.ticks)
        axes.set_xticklabels([date_text(day) for day in days if day])
    names = [f"{activity.id}  {activity.name}".rstrip() for activity in project.activities]
    # Of a long schedule, only the top branches are named.
    named = {
        row: names[line] if isinstance(line, int) else line.text
        for row, line in enumerate(lines)
        if count <= _MOST_NAMED_BARS or (isinstance(line, Heading) and line.is_top)
    }
    axes.set_yticks([*named], [literal(shortened(name, 44)) for name in named.values()])
    for row, text in zip(named, axes.get_yticklabels(), strict=True):
        if isinstance(lines[row], Heading):
            text.set(color=palette.NAVY, fontweight="bold")
            axes.axhline(row, color=palette.PALE_BLUE, linewidth=1.5 * thickness, zorder=0)
    axes.set_ylim(count - 0.3, -0.7)
    axes.yaxis.grid(False)
    frame.add_legend(figure)
    return figure
