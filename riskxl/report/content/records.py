"""A solution's tables as named columns, which the sheets, the DataFrames and the JSON share."""

from collections.abc import Sequence
from dataclasses import fields
from datetime import date
from functools import cache, partial
from itertools import pairwise
from typing import Any

from riskxl.model.activity import Activity
from riskxl.model.calendar import PROJECT
from riskxl.model.project import Project
from riskxl.model.ranges import three_point
from riskxl.model.results.analysis import Driver, RiskAnalysis
from riskxl.model.results.plan import Costs, Plan
from riskxl.model.results.solution import Solution
from riskxl.report.content.drivers import driver_name
from riskxl.report.content.verdicts import verdicts
from riskxl.scheduling.arrays import flatten
from riskxl.scheduling.costs import activity_costs, measure_prices
from riskxl.scheduling.schedule import Schedule, planned_schedule

Records = dict[str, list[Any]]

COST_PARTS = tuple(field.name for field in fields(Costs))
SCHEDULE_TIMES = ("early_start", "early_finish", "late_start", "late_finish")
_LEVELS = ("planned", "p50", "p80")
ENDS = tuple(f"{level}_{end}" for end in ("start", "finish") for level in _LEVELS)
FINISHED = "Finished"


def simulated_values(plans: Sequence[Plan], name: str) -> list[float | None]:
    """One field of `Simulated` for each plan; None for a plan that was not simulated."""
    return [getattr(plan.simulated, name) if plan.simulated else None for plan in plans]


def front_records(solution: Solution) -> Records:
    """One record for each plan. `price_of_time` is against the next slower plan."""
    plans, calendar = solution.plans, solution.project.calendar
    points = [plan.point for plan in plans]
    plain = [(calendar.without_slivers(time), cost) for time, cost in points]
    prices = [
        (cost - next_cost) / (next_time - time) if next_time > time else None
        for (time, cost), (next_time, next_cost) in pairwise(plain)
    ]
    records: Records = {
        "makespan": [plan.makespan for plan in plans],
        "cost": [plan.cost for plan in plans],
        **{part: [getattr(plan.costs, part) for plan in plans] for part in COST_PARTS},
        "price_of_time": [*prices, None],
        "bound": [plan.bound for plan in plans],
        "gap": [plan.gap for plan in plans],
    }
    for name in ("objective", "mean", "p50", "p80", "p90", "cost", "on_time"):
        records[f"simulated_{name}"] = simulated_values(plans, name)
    if calendar.start:
        records["finish_date"] = [calendar.finish_date(time) for time, _ in points]
    return records


def schedule_records(project: Project, plan: Plan, schedule: Schedule) -> Records:
    """One record for each activity. Dates, WBS, deadlines, progress and calendars if any."""
    activities = project.activities
    times = {name: getattr(schedule, name).tolist() for name in SCHEDULE_TIMES}
    # A large schedule has the same times many times over.
    plain, days = cache(project.calendar.without_slivers), cache(project.calendar.dates)
    records: Records = {
        "activity": [activity.id for activity in activities],
        "name": [activity.name for activity in activities],
        "duration": schedule.duration.tolist(),
        **{name: list(map(plain, own)) for name, own in times.items()},
        "float": schedule.total_float.tolist(),
        "critical": schedule.critical.tolist(),
        "cost": activity_costs(project, plan.states, schedule).tolist(),
    }
    if project.calendar.start:
        for when in ("early", "late"):
            starts, finishes = times[f"{when}_start"], times[f"{when}_finish"]
            dates = [
                activity_dates(project, activity, start, end) if start == end else days(start, end)
                for activity, start, end in zip(activities, starts, finishes, strict=True)
            ]
            records[f"{when}_start_date"] = [first for first, _ in dates]
            records[f"{when}_finish_date"] = [last for _, last in dates]
    if any(activity.wbs for activity in activities):
        records["wbs"] = [activity.wbs for activity in activities]
    if any(activity.deadline is not None for activity in activities):
        records["deadline"] = [activity.deadline for activity in activities]
    if schedule.started.any():
        stages = schedule.started.astype(int) + schedule.finished
        records["status"] = [("Not started", "In progress", FINISHED)[stage] for stage in stages]
        records["remaining"] = schedule.remaining.tolist()
    if any(activity.calendar or activity.elapsed for activity in activities):
        records["calendar"] = [
            "Elapsed" if a.elapsed else a.calendar or PROJECT for a in activities
        ]
    return records


def with_bars(project: Project, plan: Plan, schedule: Schedule) -> Records:
    """The schedule's records; and where its figures are no lengths on the project's calendar, the
    `bar_` that each takes up there.
    """
    records = schedule_records(project, plan, schedule)
    if flatten(project).site:
        finish = schedule.early_finish
        bars = {"duration": finish - schedule.early_start, "float": schedule.late_finish - finish}
        bars |= {"remaining": finish - schedule.resume} if "remaining" in records else {}
        records |= {f"bar_{name}": lengths.round(4).tolist() for name, lengths in bars.items()}
    return records


def activity_dates(
    project: Project, activity: Activity, start: float, finish: float
) -> tuple[date | None, date | None]:
    """An activity's first and last day. A milestone that waits for a morning falls on that day."""
    mornings = [activity.start_no_earlier_than, activity.actual_start]
    if not project.work[activity.id].finished:
        mornings.append(project.status_date)
    calendar, plain = project.calendar, project.calendar.without_slivers
    if start == finish and activity.start_milestone:
        return (calendar.start_date(start),) * 2
    first, last = calendar.dates(start, finish)
    if start != finish:
        return first, last
    for morning in (each for each in mornings if each is not None):
        day = calendar.start_date(morning)
        # Around days off, a morning and the evening before differ by slivers.
        is_next = day and last and (day - last).days == 1
        if morning == start or (is_next and plain(morning) == plain(start)):
            return day, day
    return first, last


def risk_records(project: Project) -> Records:
    """One record for each risk, saying which it is. ID, owner and category are there if any are."""
    risks = project.risks
    labels = {
        "risk_id": [risk.id for risk in risks],
        "owner": [risk.owner for risk in risks],
        "category": [risk.category for risk in risks],
    }
    return {
        "activity": [risk.activity_label for risk in risks],
        "risk": [risk.name for risk in risks],
        **{name: values for name, values in labels.items() if any(values)},
    }


def state_records(project: Project, plan: Plan) -> Records:
    """One record for each risk: the state that the plan picks, numbered from 1.

    The risks that use one measure split its cost, so that the column adds up.
    """
    positions = plan.states.tolist()
    states = [risk.states[at] for risk, at in zip(project.risks, positions, strict=True)]
    effects, names = ("impact", "delay", "loss"), risk_records(project)
    records = {
        **{name: names.pop(name) for name in ("activity", "risk")},
        "state": [position + 1 for position in positions],
        "measure": [state.measure for state in states],
        "cost": measure_prices(project, positions),
        **{name: [float(getattr(s, name)) for s in states] for name in ("probability", *effects)},
        **names,
    }
    every_state = [state for risk in project.risks for state in risk.states]
    if any(state.measure_id for state in every_state):
        records["measure_id"] = [state.measure_id for state in states]
    for name in effects:
        if any(getattr(state, f"{name}_range") for state in every_state):
            points = [three_point(getattr(s, name), getattr(s, f"{name}_range")) for s in states]
            records[f"{name}_min"] = [float(point.low) for point in points]
            records[f"{name}_max"] = [float(point.high) for point in points]
    return records


def verdict_records(solution: Solution) -> Records:
    """One record for each measure, in the register's order."""
    project, found = solution.project, verdicts(solution)
    measures, worths = project.decisions.measures, [each.worth for each in found]
    states = [[project.risks[risk].states[at] for risk, at in each.places] for each in measures]
    return {
        "measure": [
            next((s.measure for s in own if s.measure), own[0].measure_id or each.measure.name)
            for own, each in zip(states, found, strict=True)
        ],
        "risks": [
            [project.risks[r].id or project.risks[r].name for r in m.risks] for m in measures
        ],
        "price": [None if each.price is None else float(each.price) for each in found],
        "chosen": [each.chosen for each in found],
        "worth": [each and each.worth for each in worths],
        "time_gained": [each and each.time for each in worths],
        "net_saving": [each and each.saving for each in worths],
        "verdict": [each.reason for each in found],
        "close_call": [each.is_close for each in found],
    }


def step_records(solution: Solution) -> Records:
    """One record for each budget step, with its makespan and cost by the Objective."""
    plans = [step.plan for step in solution.budget_steps]
    return {
        "spend": [step.spend for step in solution.budget_steps],
        "makespan": [float(plan.point[0]) for plan in plans],
        "cost": [float(plan.point[1]) for plan in plans],
        "states": [(plan.states + 1).tolist() for plan in plans],
        "proven": [plan.proven for plan in plans],
    }


def title_of(name: str) -> str:
    """`Early start` for the column `early_start`."""
    return "WBS" if name == "wbs" else name.replace("_", " ").capitalize()


def forecast_records(project: Project, analysis: RiskAnalysis) -> Records:
    """One record for each activity, under the recommended plan."""
    activities, planned = project.activities, planned_schedule(project)
    records: Records = {
        "activity": [each.id for each in activities],
        "name": [each.name for each in activities],
    }
    if any(each.unique_id for each in activities):
        records["unique_id"] = [each.unique_id for each in activities]
    levels = [[planned.early_start.tolist(), planned.early_finish.tolist()]]
    for level, times in zip(_LEVELS, levels + analysis.dates.tolist(), strict=True):
        names = f"{level}_start", f"{level}_finish"
        for name, own in zip(names, times, strict=True):
            records[name] = [*map(project.calendar.without_slivers, own)]
        if project.calendar.start:
            days = zip(*map(partial(activity_dates, project), activities, *times), strict=True)
            records |= {f"{name}_date": [*own] for name, own in zip(names, days, strict=True)}
    outlook = analysis.recommended
    return records | {"criticality": [*outlook.criticality], "sensitivity": [*outlook.sensitivity]}


def driver_records(project: Project, drivers: tuple[Driver, ...]) -> Records:
    """One record for each driver, the largest first."""
    return {
        "driver": [driver_name(project, each) for each in drivers],
        "kind": [each.kind for each in drivers],
        "before": [each.before for each in drivers],
        "after": [each.after for each in drivers],
    }
