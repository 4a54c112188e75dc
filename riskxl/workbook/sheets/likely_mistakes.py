"""Warnings about activities that are valid, but probably not what was meant."""

from collections.abc import Container

from riskxl.model.activity import Activity
from riskxl.model.project import Project
from riskxl.model.wording import first_few
from riskxl.scheduling.arrays import network_and_actuals
from riskxl.scheduling.check import future_actuals, risky_dead_ends
from riskxl.spreadsheet.cells.text import brief, folded
from riskxl.workbook.sheets.activities import Activities


def warn_of_loose_activities(
    activities: Activities, project: Project, summaries: Container[str]
) -> None:
    """Warn of activities that are linked to nothing, and of risks whose delay goes nowhere."""
    if len(activities.by_id) == 1:
        return
    linked = {id_ for link in project.links for id_ in (link.activity, link.predecessor)}
    dead_ends = dict.fromkeys(risky_dead_ends(project))
    for id_, record in activities.records.items():
        if id_ not in linked and id_ not in summaries and not _has_dates(activities.by_id[id_]):
            reason = "this activity is linked to nothing, so it starts on the first day"
            record.warn("ID", f"{reason}. Check its predecessors and successors", "unlinked")
            dead_ends.pop(id_, None)
    if dead_ends:
        first, *others = dead_ends
        reason = (
            "a risk hits this activity, but no other waits for its finish, so its delay counts "
            "only once it ends last. Check its successors"
        )
        also = f", and those of {first_few(list(map(brief, others)))}" if others else ""
        activities.records[first].warn("ID", reason + also, "dead end")


def warn_of_odd_ranges(activities: Activities, project: Project) -> None:
    """Warn of open work that has no range while most has, and of ranges meant for the Remaining."""
    open_work = [each for each in project.activities if project.work[each.id].remaining]
    bare = [each.id for each in open_work if not each.has_estimate]
    if 0 < 2 * len(bare) < len(open_work):
        reason = (
            f"most open work has a range, but {len(bare):,} of {len(open_work):,} activities have "
            f"none: {first_few([*map(brief, bare)])}. A first row for Project on Uncertainty "
            "covers them. For work that is certain, give 100%"
        )
        activities.records[bare[0]].warn("ID", reason, "no range")
    for activity in (activities.by_id[each.id] for each in open_work):
        (low, high), work = activity.duration_range, project.work[activity.id]
        if work.started and low <= work.remaining <= high < activity.duration:
            reason = (
                f"this range fits the Remaining, {work.remaining:g}, but counts for the whole "
                f"Duration, {activity.duration:g}. That leaves only {work.estimate.low:.3g} to "
                f"{work.estimate.high:.3g}. For a range of the remaining work, give percentages"
            )
            record = activities.records[activity.id]
            record.warn(
                "Pessimistic" if record.has("Pessimistic") else "Most likely", reason, "rest"
            )


def warn_of_unused_calendars(activities: Activities) -> None:
    """Its closed seasons and its weather would count for nothing."""
    used = {folded(activity.calendar) for activity in activities.by_id.values()}
    for key, record in activities.calendars.records.items():
        if key not in used:
            reason = "no activity is on it. Put its name under Calendar on Activities"
            record.warn("Calendar", reason, "unused")


def warn_of_delays_passed_on(activities: Activities, project: Project) -> None:
    """Before format 3, what follows work that finished out of sequence waited for nothing more."""
    node = network_and_actuals(project).node
    for link in project.links:
        before = project.work[link.predecessor]
        is_open = not (before.finished if link.from_finish else before.started)
        if is_open and link.activity in node and project.work[link.activity].finished:
            reason = (
                f"it finished before {brief(link.predecessor)}, so what follows it now waits for "
                "that too. If it need not, remove that link; else set Format to 3"
            )
            activities.records[link.activity].warn("ID", reason, "passed on")


def _has_dates(activity: Activity) -> bool:
    holds = activity.start_no_earlier_than, activity.finish_no_earlier_than
    return activity.has_actual_dates or holds != (None, None)


def warn_of_uncounted_progress(activities: Activities, status_date: float | None) -> None:
    """Warn of progress that has no place in time."""
    for id_, activity in activities.by_id.items() if status_date is None else ():
        has_progress = activity.complete or activity.remaining not in (None, activity.duration)
        if has_progress and not activity.has_actual_dates:
            reason = "without a Status date in the Settings or an Actual start, that is not counted"
            column = "% complete" if activity.complete else "Remaining"
            activities.records[id_].warn(column, reason, "progress")


def warn_of_future_actuals(activities: Activities, project: Project) -> None:
    """Warn once of actual dates after the Status date, which is then most likely an old one."""
    if ids := [finding.activity for finding in future_actuals(project)]:
        finished = activities.by_id[ids[0]].actual_finish is not None
        reason = "that is after the Status date, from which the remaining work runs"
        advice = f"Check the Status date, and the actual dates of {first_few([*map(brief, ids)])}"
        column = "Actual finish" if finished else "Actual start"
        activities.records[ids[0]].warn(column, f"{reason}. {advice}", "future")
