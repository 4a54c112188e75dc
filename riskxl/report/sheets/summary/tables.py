"""Summary's tables: the contingency, and the measures to buy."""

from riskxl.report.canvas.columns import (
    Column,
    filled,
    finish_column,
    measure_columns,
    money_column,
    signed_column,
    time_column,
    write_grid_table,
)
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.contingency import contingencies
from riskxl.report.content.measures import (
    measures_bought,
    project_gain,
    total_price,
    verdict,
)
from riskxl.report.content.units import chance_text
from riskxl.scheduling.plans import purchases

_MOST_MEASURES = 50
# Without simulation, each measure's gain takes a pass over every activity and risk. This many of
# those take about a second.
_MOST_RESCHEDULED = 200_000


def write_contingency(sheet: ResultSheet) -> None:
    """The planner's own finish and cost, and what the risks add to them."""
    solution, units = sheet.report.solution, sheet.report.units
    planned, rows = solution.as_planned, contingencies(solution)
    times = [planned.makespan, *(row.time for row in rows)]
    extra_times = [None, *(row.extra_time for row in rows)]
    extra_costs = [None, *(row.extra_cost for row in rows)]
    columns = [
        Column("Case", ["As planned", *(f"{row.plan}, {row.level}" for row in rows)]),
        finish_column(units, "Finish", times),
        *([time_column(units, "Working time", times)] if units.has_dates else []),
        signed_column(units.time_title("Time contingency"), extra_times, units.time_decimals),
        money_column(units, "Cost", [planned.cost, *(row.cost for row in rows)]),
        signed_column(units.money_title("Cost contingency"), extra_costs, units.money_decimals),
    ]
    sheet.heading("Contingency")
    write_grid_table(sheet, columns, highlight={2 if solution.analysis else 1})
    note = "As planned is the schedule with no risk, range or measure."
    if analysis := solution.analysis:
        chance = chance_text(analysis.recommended.by_planned.value)
        note += f" The chance of its finish is {chance}. P50 holds half the time, P80 4 times in 5."
    if sheet.report.recommended_plan.states.any():
        note += " The cost with the measures includes their price."
    sheet.note(note)


def write_measures(sheet: ResultSheet) -> None:
    """Each measure to buy, once, with what it gains the project."""
    report, units, plan = sheet.report, sheet.report.units, sheet.report.recommended_plan
    measures = measures_bought(report.project, plan, _MOST_MEASURES)
    size = len(report.project.activities) + len(report.project.risks)
    known = measures if report.solution.analysis else measures[: _MOST_RESCHEDULED // size]
    gains = [project_gain(report.solution, measure) for measure in known]
    total, prices = total_price(report.project, plan), [measure.cost for measure in measures]
    sums = {"Total": total}
    if rest := len(purchases(report.project, plan.states)) - len(measures):
        others = f"{rest:,} more, marked on the {report.sheet_name('Measures')} sheet"
        sums = {others: total - sum(prices), **sums}
    at_p80 = report.project.settings.percentile is not None
    time_title = units.time_title("Time gained" + " at P80" * at_p80)
    names, *about = measure_columns(measures)
    columns = [
        Column(names.title, [*names.values, *sums]),
        *about,
        *filled([Column("Owner", [measure.owner for measure in measures])]),
        money_column(units, "Cost", [*prices, *sums.values()]),
        signed_column(time_title, [gain and gain[0] for gain in gains], units.time_decimals),
        signed_column(
            units.money_title("Net saving"),
            [gain and gain[1] for gain in gains],
            units.money_decimals,
        ),
        Column("Verdict", [gain and verdict(units, *gain) for gain in gains], keeps_width=True),
    ]
    sheet.heading("Measures to buy, highest cost first")
    write_grid_table(sheet, columns, highlight={len(columns[0].values) - 1})
    note = (
        "Gains are for the whole project, against the same plan without that one measure, so they "
        "do not add up. The net saving is an average, after the measure's cost."
    )
    if round(unavoidable := plan.costs.measures - total, units.money_decimals):
        note += f" Risks that get no measure cost a further {units.money(unavoidable)} in any case."
    sheet.note(note)
