"""How the finish moves: from the planned date to P80, and from one update to the next."""

from datetime import date
from typing import cast

from riskxl.model.history import When
from riskxl.model.results.analysis import RiskAnalysis
from riskxl.report.canvas.columns import (
    Column,
    date_column,
    filled,
    finish_column,
    money_column,
    signed_column,
    time_column,
)
from riskxl.report.content.drivers import STEPS_TITLE, steps_of
from riskxl.report.content.results import Results
from riskxl.report.content.trend import updates_of
from riskxl.report.sections.section import Section


def steps_section(results: Results, analysis: RiskAnalysis) -> Section:
    """The steps from the planned finish to P80, which add up as they are shown."""
    units, steps = results.units, steps_of(results.solution, analysis, rounded=False)
    planned, p80 = analysis.steps.planned, analysis.steps.measures
    added = [step.added for step in steps]
    columns = [
        Column("Step", ["As planned", *(step.name for step in steps), "P80 of the plan"]),
        signed_column(units.time_title("Adds"), [None, *added, sum(added)], units.time_decimals),
        finish_column(units, "Finish", [planned, *(step.finish for step in steps), p80]),
    ]
    note = (
        "Each step comes on top of those above it, and gives the P80 finish with them. The first "
        "to come gets the most, since bad luck in one seldom meets bad luck in another."
    )
    return Section(STEPS_TITLE, columns, note, {len(steps) + 1})


def history_section(results: Results, most: int) -> Section:
    """The latest updates, this one included."""
    units, updates = results.units, updates_of(results.solution)[-most:]

    def whens(title: str, values: list[When | None]) -> Column:
        is_dated = any(isinstance(value, date) for value in values)
        if is_dated:
            return date_column(title, values)
        return time_column(units, title, results.times(cast(list[float | None], values), up=True))

    costs = results.amounts((each.cost for each in updates), up=True)
    columns = [
        whens("Update", [each.status for each in updates]),
        whens("As planned", [each.planned for each in updates]),
        whens("P50", [each.p50 for each in updates]),
        whens("P80", [each.p80 for each in updates]),
        money_column(units, "Mean cost", costs),
    ]
    return Section("", [columns[0], *filled(columns[1:])], highlight={len(updates) - 1})
