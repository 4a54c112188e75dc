"""What drives the finish: the steps from the planned date to P80, the tornado and its sentence."""

from typing import NamedTuple

from riskxl.model.project import Project
from riskxl.model.results.analysis import Driver, RiskAnalysis
from riskxl.model.results.solution import Solution
from riskxl.report.content.names import labelled, risk_name
from riskxl.report.content.results import Results
from riskxl.report.content.units import Units
from riskxl.report.content.views.risk_analysis import MOST_BARS, BarChart, Bars, bar_label
from riskxl.spreadsheet import palette

STEPS_TITLE = "From the planned finish to P80"
ABOUT_TORNADO = (
    "Each bar is what P80 would lose if that risk never occurred, if that work took its planned "
    "time, or if no day were lost to weather, with all else as it is. So the bars do not add up. "
    "A negative one is an opportunity."
)
ABOUT_SENSITIVITY = (
    "Sensitivity is the share of the finish's variance that comes from an activity's duration, "
    "with its range and its risks."
)

_STEP_NAMES = {
    "ranges": "Duration ranges",
    "weather": "Weather",
    "risks": "Risks",
    "measures": "Measures",
}
# A smaller sensitivity shows as 0%, and may be sampling error.
_LEAST_SENSITIVITY = 0.005
_MOST_ACTIVITIES = 8


class Step(NamedTuple):
    """What a step adds, as it is shown, and the P80 finish after it."""

    name: str
    added: float
    finish: float


def steps_of(solution: Solution, analysis: RiskAnalysis, rounded: bool = True) -> list[Step]:
    """The steps that move P80. Each is a difference of contingencies as shown, so they add up."""
    units, planned, steps, before = Units.of(solution), analysis.steps.planned, [], 0.0
    for field, name in _STEP_NAMES.items():
        finish = getattr(analysis.steps, field)
        extra = units.time_beyond(finish, planned) if rounded else finish - planned
        if added := round(extra - before, units.time_decimals):
            steps.append(Step(name, added, finish))
            before += added
    return steps


def driver_name(project: Project, driver: Driver) -> str:
    if driver.kind == "risk":
        return risk_name(project.risks[driver.place])
    if driver.kind == "range":
        activity = project.activities[driver.place]
        return f"Range of {labelled(activity.id, activity.name)}"
    return "All duration ranges together" if driver.kind == "ranges" else "Weather"


def what_drives_it(results: Results) -> str:
    """The steps to P80, rounded as the tables beside them are, and the largest single driver."""
    solution, units, analysis = results.solution, results.units, results.solution.analysis
    if analysis is None or not (steps := steps_of(solution, analysis, results.rounded)):
        return ""
    parts = ", ".join(f"{step.name.lower()} {units.signed_time(step.added)}" for step in steps)
    total = units.working_time(abs(extra := sum(step.added for step in steps)))
    text = f"P80 is {total} {'before' if extra < 0 else 'after'} the planned finish: {parts}."
    single = (driver for driver in analysis.drivers if driver.kind != "ranges")
    worst = max(single, key=lambda driver: driver.after, default=None)
    if worst and round(worst.after, units.time_decimals) > 0:
        name, time = driver_name(solution.project, worst), units.about_time(worst.after)
        text += (
            f" The largest single driver is “{name}”: without it, P80 would be "
            f"{units.working_time(time)} earlier."
        )
    return text


def tornado(solution: Solution, analysis: RiskAnalysis) -> BarChart | None:
    """What the largest drivers add to P80, with the measures and without."""
    project, units = solution.project, Units.of(solution)
    shown = [d for d in analysis.drivers if units.shows(d.size)][:MOST_BARS]
    labels = [
        bar_label(
            driver_name(project, each),
            project.risks[each.place].activity_label if each.kind == "risk" else "",
        )
        for each in shown
    ]
    bars = [Bars("With the measures", [each.after for each in shown], palette.GREEN)]
    if analysis.measures:
        bars.append(Bars("Without them", [each.before for each in shown], palette.LIGHT_BLUE))
    title = units.time_title("Tornado: what each adds to P80")
    return BarChart(title, labels, bars, units.time_format) if shown else None


def by_sensitivity(project: Project, analysis: RiskAnalysis) -> list[int]:
    """The activities' places, the most sensitive first; then the most often critical."""
    now, before = analysis.recommended, analysis.do_nothing
    shares = [share * (share >= _LEAST_SENSITIVITY) for share in now.sensitivity]
    lengths = [activity.mean_duration for activity in project.activities]
    keys = list(zip(shares, now.criticality, before.criticality, lengths, strict=True))
    return sorted(range(len(keys)), key=keys.__getitem__, reverse=True)


def sensitivity_chart(project: Project, analysis: RiskAnalysis) -> BarChart | None:
    """The activities whose durations move the finish most."""
    shares = analysis.recommended.sensitivity
    first = by_sensitivity(project, analysis)[:_MOST_ACTIVITIES]
    shown = [place for place in first if shares[place] >= _LEAST_SENSITIVITY]
    own = (project.activities[place] for place in shown)
    labels = [bar_label(labelled(each.id, each.name), "") for each in own]
    bars = [Bars("Sensitivity", [shares[place] for place in shown], palette.NAVY)]
    title = "Activities whose duration moves the finish most"
    return BarChart(title, labels, bars, "0%") if shown else None
