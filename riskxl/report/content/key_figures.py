"""The figures by which plans are compared, each with its label and its format."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.report.content.records import simulated_values
from riskxl.report.content.units import Units
from riskxl.scheduling.plans import purchases
from riskxl.spreadsheet.writing import DATE_FORMAT

CHANCE_FORMAT = "0.0%"


@dataclass(frozen=True)
class KeyFigure:
    """One figure of several plans. A plan that lacks it has None."""

    label: str
    values: Sequence[float | date | None]
    number_format: str


def makespans(units: Units, plans: Sequence[Plan]) -> dict[str, list[float | None]]:
    """The plans' makespans by basis: the objective's first, then the expected one and P80."""
    times: dict[str, list[float | None]] = {units.basis: [plan.point[0] for plan in plans]}
    times.setdefault("Expected", [plan.makespan for plan in plans])
    if any(plan.simulated for plan in plans):
        times.setdefault("P80", simulated_values(plans, "p80"))
    return times


def finish_figure(units: Units, basis: str, times: Sequence[float | None]) -> KeyFigure:
    """The finish as a date, or as a makespan if the project has no start date."""
    if not units.has_dates:
        return KeyFigure(units.time_title(f"{basis} finish"), times, units.time_format)
    dates = [None if time is None else units.project.calendar.finish_date(time) for time in times]
    return KeyFigure(f"{basis} finish", dates, DATE_FORMAT)


def on_time_label(units: Units) -> str:
    """The label of the chance of meeting the due date, which is not to be taken for Finish by."""
    has_two = units.project.settings.finish_by not in (None, units.project.due_date)
    return "Chance of meeting due date" if has_two else "Chance of being on time"


def on_time_figures(units: Units, plans: Sequence[Plan]) -> list[KeyFigure]:
    """The chance of meeting the due date, if it is known."""
    chances = simulated_values(plans, "on_time")
    known = any(chance is not None for chance in chances)
    return [KeyFigure(on_time_label(units), chances, CHANCE_FORMAT)] if known else []


def count_figure(project: Project, plans: Sequence[Plan]) -> KeyFigure:
    return KeyFigure(
        "Measures to buy", [len(purchases(project, plan.states)) for plan in plans], "#,##0"
    )


def key_figures(units: Units, plans: Sequence[Plan]) -> list[KeyFigure]:
    """The three to five figures that sum a plan up."""
    finishes = [finish_figure(units, *item) for item in makespans(units, plans).items()]
    costs = [plan.point[1] for plan in plans]
    return [
        count_figure(units.project, plans),
        KeyFigure(units.money_title(units.cost_name), costs, units.money_format),
        *finishes[:2],
        *on_time_figures(units, plans),
    ]
