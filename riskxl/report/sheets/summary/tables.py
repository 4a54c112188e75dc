"""Summary's tables: the contingency, the measures to buy, and what is worth paying."""

from collections.abc import Sized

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
from riskxl.report.content.measures import already_bought, measures_bought, total_price
from riskxl.report.content.units import chance_text
from riskxl.report.content.verdicts import risks_by_worth
from riskxl.report.sheets.worth import ABOUT_RISKS, ON_AVERAGES, gain_columns, risk_columns
from riskxl.scheduling.plans import has_choice, purchases

_MOST_MEASURES = 50
_MOST_WORTHS = 10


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
    if purchases(solution.project, sheet.report.recommended_plan.states):
        note += " The cost with the measures includes their price."
    if bought := already_bought(solution.project):
        note += f" All but the first include {units.money(bought)} for what is already bought."
    sheet.note(note)


def write_measures(sheet: ResultSheet) -> None:
    """Each measure to buy, once, with what it gains the project."""
    report, units, plan = sheet.report, sheet.report.units, sheet.report.recommended_plan
    project, rules = report.project, report.project.decisions
    measures = measures_bought(project, plan, _MOST_MEASURES)
    found = [report.verdicts[measure.number] for measure in measures]
    total, prices = total_price(project, plan), [measure.cost for measure in measures]
    up_front = rules.spend(measure.number for measure in measures)
    has_fallback = any(rules.measures[measure.number].is_fallback for measure in measures)
    sums = {"Total" + " up front" * has_fallback: total}
    if rest := len(purchases(project, plan.states)) - len(measures):
        others = f"{rest:,} more, marked on the {report.sheet_name('Measures')} sheet"
        sums = {others: total - up_front, **sums}
    names, *about = measure_columns(measures)
    columns = [
        Column(names.title, [*names.values, *sums]),
        *about,
        *filled([Column("Owner", [measure.owner for measure in measures])]),
        money_column(units, "Cost", [*prices, *sums.values()]),
        *gain_columns(report, [each.worth for each in found])[:2],
        Column("Verdict", [each.text for each in found], widest=130, keeps_width=True),
    ]
    sheet.heading("Measures to buy, highest cost first")
    write_grid_table(sheet, columns, highlight={len(columns[0].values) - 1})
    note = (
        "Gains are for the whole project, against the same plan without that one measure, so they "
        "do not add up. The net saving is an average, after the measure's cost. The "
        f"{report.sheet_name('Worth')} sheet says why each of the others lost."
    )
    untouched = (risk for risk, at in zip(project.risks, plan.states, strict=True) if not at)
    if round(unavoidable := sum(r.states[0].cost for r in untouched), units.money_decimals):
        note += f" Risks that get no measure cost a further {units.money(unavoidable)} in any case."
    sheet.note(note)


def write_worths(sheet: ResultSheet) -> None:
    """What is worth paying where a price is missing: against each risk, and for each measure."""
    report = sheet.report
    unpriced = [each for each in report.verdicts if each.awaits_price]
    unpriced.sort(key=lambda each: (-each.money, -each.worth.time if each.worth else 0))
    risks = [] if has_choice(report.project) else risks_by_worth(report.solution)

    def more(rows: Sized) -> str:
        text = f" The {report.sheet_name('Worth')} sheet has all {len(rows):,}."
        return ON_AVERAGES * (not report.units.simulated) + text * (len(rows) > _MOST_WORTHS)

    if risks:
        sheet.heading("What is worth paying against each risk")
        write_grid_table(sheet, risk_columns(report, risks[:_MOST_WORTHS]))
        sheet.note(ABOUT_RISKS + more(risks))
    if shown := unpriced[:_MOST_WORTHS]:
        time, _, worth = gain_columns(report, [each.worth for each in shown])
        sheet.heading("What the measures without a price are worth")
        write_grid_table(sheet, [*measure_columns([each.measure for each in shown]), time, worth])
        note = "At a lower price, the measure pays for itself on average."
        if any(report.project.decisions.requires.get(each.measure.number) for each in shown):
            note += " The sum must also cover any unpriced measure that it requires."
        sheet.note(note + more(unpriced))
