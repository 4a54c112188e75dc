"""The tables of the decision: the contingency, the measures to buy, and what each budget buys."""

from riskxl.model.results.recommend import spread
from riskxl.report.canvas.columns import (
    Column,
    filled,
    finish_column,
    measure_columns,
    money_column,
    time_column,
)
from riskxl.report.content.answer import commitment
from riskxl.report.content.budget_steps import TITLE
from riskxl.report.content.contingency import contingencies
from riskxl.report.content.key_figures import (
    KeyFigure,
    count_figure,
    finish_figure,
    on_time_figures,
)
from riskxl.report.content.measures import already_bought, measures_bought, total_price
from riskxl.report.content.results import Results
from riskxl.report.content.units import chance_text, decimals_needed, number_format
from riskxl.report.sections.section import Section, money_changes, time_changes
from riskxl.report.sections.worth import gain_columns
from riskxl.scheduling.plans import purchases


def headline_figures(results: Results) -> list[KeyFigure]:
    """The headline's figures, the contingency at P80, and the chance of meeting the due date."""
    units, plans = results.units, [results.recommended_plan]
    time, cost, _ = commitment(results.solution)
    times: list[float | None] = [time]
    costs: list[float | None] = [cost]
    if units.simulated:
        times = times if units.has_dates else results.times(times, up=True)
        costs = results.amounts(costs, up=True)
    cost_name = f"{units.basis} cost" if results.project.settings.percentile else units.cost_name
    figures = [
        count_figure(results.project, plans),
        finish_figure(units, units.basis, times),
        KeyFigure(units.money_title(cost_name), costs, units.money_format),
    ]
    if results.solution.analysis:
        p80, title = contingencies(results.solution)[1], "P80 contingency"
        time, cost = results.beyond_planned(p80.time, p80.cost)
        times, costs = results.times([time]), results.amounts([cost])
        figures += [
            KeyFigure(units.time_title(title), times, units.time_format),
            KeyFigure(f"{title} ({units.currency or 'cost'})", costs, units.money_format),
        ]
    return figures + on_time_figures(units, plans)


def contingency_section(results: Results) -> Section:
    """The planner's own finish and cost, and what the risks add to them."""
    solution, units = results.solution, results.units
    planned, rows = solution.as_planned, contingencies(solution)
    times = [row.time for row in rows]
    lengths = results.times([planned.makespan, *times], up=True)
    costs = [planned.cost, *results.amounts((row.cost for row in rows), up=True)]
    extras = [results.beyond_planned(row.time, row.cost) for row in rows]
    columns = [
        Column("Case", ["As planned", *(f"{row.plan}, {row.level}" for row in rows)]),
        finish_column(units, "Finish", [planned.makespan, *times] if units.has_dates else lengths),
        *([time_column(units, "Working time", lengths)] if units.has_dates else []),
        time_changes(results, "Time contingency", [None, *(time for time, _ in extras)]),
        money_column(units, "Cost", costs),
        money_changes(results, "Cost contingency", [None, *(cost for _, cost in extras)]),
    ]
    note = "As planned is the schedule with no risk, range or measure."
    if analysis := solution.analysis:
        chance = chance_text(analysis.recommended.by_planned.value)
        note += f" The chance of its finish is {chance}. P50 holds half the time, P80 4 times in 5."
    if purchases(solution.project, results.recommended_plan.states):
        note += " The cost with the measures includes their price."
    if bought := already_bought(solution.project):
        note += f" All but the first include {units.money(bought)} for what is already bought."
    return Section("Contingency", columns, note, {2 if solution.analysis else 1})


def measures_section(results: Results, most: int) -> Section:
    """Each measure to buy, once, with what it gains the project."""
    units, plan, project = results.units, results.recommended_plan, results.project
    rules, measures = project.decisions, measures_bought(project, plan, most)
    found = [results.verdicts[measure.number] for measure in measures]
    total, prices = total_price(project, plan), [measure.cost for measure in measures]
    up_front = rules.spend(measure.number for measure in measures)
    has_fallback = any(rules.measures[measure.number].is_fallback for measure in measures)
    sums = {"Total" + " up front" * has_fallback: total}
    if rest := len(purchases(project, plan.states)) - len(measures):
        others = f"{rest:,} more, marked on the {results.sheet_name('Measures')} sheet"
        sums = {others: total - up_front, **sums}
    names, *about = measure_columns(measures)
    columns = [
        Column(names.title, [*names.values, *sums]),
        *about,
        *filled([Column("Owner", [measure.owner for measure in measures])]),
        money_column(units, "Cost", [*prices, *sums.values()]),
        *gain_columns(results, [each.worth for each in found])[:2],
        Column("Verdict", [each.text for each in found], widest=130, keeps_width=True),
    ]
    note = (
        "Gains are for the whole project, against the same plan without that one measure, so they "
        "do not add up. The net saving is an average, after the measure's cost. The "
        f"{results.sheet_name('Worth')} sheet says why each of the others lost."
    )
    untouched = (risk for risk, at in zip(project.risks, plan.states, strict=True) if not at)
    if round(unavoidable := sum(r.states[0].cost for r in untouched), units.money_decimals):
        note += f" Risks that get no measure cost a further {units.money(unavoidable)} in any case."
    last = len(columns[0].values) - 1
    return Section("Measures to buy, highest cost first", columns, note, {last})


def budget_section(results: Results, most: int | None = None) -> Section:
    """The budget steps; or the `most` that are spread best over the spend and the cost."""
    solution, units = results.solution, results.units
    steps, ours = solution.budget_steps, results.recommended_plan.states
    green = [at for at, step in enumerate(steps) if (step.plan.states == ours).all()]
    note = "Time gained and the net saving are against doing nothing."
    places = [*range(len(steps))]
    if most and len(steps) > most:
        places = spread([(step.spend, step.plan.point[1]) for step in steps], most, green)
        note += f" The {results.sheet_name('Budget Steps')} sheet has all {len(steps):,} steps."
    steps = tuple(steps[at] for at in places)
    start, spends = solution.do_nothing.point, [step.spend for step in steps]
    times, costs = ([step.plan.point[side] for step in steps] for side in (0, 1))
    # A spend that was rounded down would buy the step before, if typed as the Measure budget.
    decimals = max(units.money_decimals, decimals_needed(spends, 2))
    finishes = times if units.has_dates else results.times(times, up=True)
    columns = [
        Column(units.money_title("Spent on measures"), spends, number_format(decimals)),
        finish_column(units, f"{units.basis} finish", finishes),
        time_changes(results, "Time gained", [start[0] - time for time in times]),
        money_column(units, units.cost_name, results.amounts(costs, up=True)),
        money_changes(results, "Net saving", [start[1] - cost for cost in costs]),
        Column("Proven", ["yes" if step.plan.proven else "no" for step in steps]),
    ]
    return Section(TITLE, columns, note, {places.index(at) for at in green})
