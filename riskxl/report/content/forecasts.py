"""Each activity's simulated dates, and the drivers, as named columns."""

from functools import partial

from riskxl.model.project import Project
from riskxl.model.results.analysis import Driver, RiskAnalysis
from riskxl.report.content.drivers import driver_name
from riskxl.report.content.records import Records, activity_dates
from riskxl.scheduling.schedule import planned_schedule

_LEVELS = ("planned", "p50", "p80")
ENDS = tuple(f"{level}_{end}" for end in ("start", "finish") for level in _LEVELS)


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
