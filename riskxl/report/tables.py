"""A solution as pandas tables. The figures are unrounded."""

from collections.abc import Sequence
from dataclasses import fields

import pandas as pd

from riskxl.model.results.analysis import CURVE_SHARES, Effect, Forecast, Outlook
from riskxl.model.results.solution import Solution
from riskxl.report.content.measures import measures_at_risks
from riskxl.report.content.records import (
    Records,
    driver_records,
    forecast_records,
    front_records,
    risk_records,
    schedule_records,
    state_records,
    step_records,
    verdict_records,
)
from riskxl.scheduling.schedule import plan_schedule


def front_table(solution: Solution) -> pd.DataFrame:
    """Every plan on the front, by its number. What was not computed is NaN."""
    table = _frame(front_records(solution))
    numbers = table.columns.drop("finish_date", errors="ignore")
    table = table.astype(dict.fromkeys(numbers, float))
    table.index = pd.RangeIndex(1, len(table) + 1, name="plan")
    return table.assign(
        recommended=table.index == solution.recommended,
        proven=[plan.proven for plan in solution.plans],
    )


def schedule_table(solution: Solution, number: int) -> pd.DataFrame:
    """The schedule of any plan on the front, by activity ID."""
    project, plan = solution.project, solution.plan(number)
    records = schedule_records(project, plan, plan_schedule(project, plan.states))
    return _frame(records).set_index("activity")


def measures_table(solution: Solution, number: int) -> pd.DataFrame:
    """Each risk's chosen state in any plan on the front."""
    return _frame(state_records(solution.project, solution.plan(number)))


def as_planned_series(solution: Solution) -> "pd.Series[float]":
    """The planner's own `makespan` and `cost`."""
    planned = solution.as_planned
    return pd.Series({"makespan": planned.makespan, "cost": planned.cost}, dtype=float)


def key_dates_table(solution: Solution) -> pd.DataFrame:
    """Each deadline and unfinished milestone, by activity ID, with the measures and without."""
    keys = solution.key_dates
    records: Records = {
        name: [getattr(key, name) for key in keys] for name in ("deadline", "planned")
    }
    for plan, prefix in (("recommended", ""), ("do_nothing", "do_nothing_")):
        for field in fields(Forecast):
            forecasts = (getattr(key, plan) for key in keys)
            records[prefix + field.name] = [getattr(each, field.name, None) for each in forecasts]
    ids = [solution.project.activities[key.activity].id for key in keys]
    return pd.DataFrame(records, pd.Index(ids, name="activity"), dtype=float)


def criticality_table(solution: Solution) -> pd.DataFrame:
    """The share of the runs in which each activity is critical, by activity ID."""
    ids = pd.Index([activity.id for activity in solution.project.activities], name="activity")
    shares = {name: each and each.criticality for name, each in _outlooks(solution).items()}
    return pd.DataFrame(shares, ids, dtype=float)


def activity_dates_table(solution: Solution) -> pd.DataFrame:
    """Each activity as planned, at P50 and at P80, by its ID. It is empty without simulation."""
    project, analysis = solution.project, solution.analysis
    records = forecast_records(project, analysis) if analysis else {"activity": []}
    return _frame(records).set_index("activity")


def drivers_table(solution: Solution) -> pd.DataFrame:
    """What the largest risks, ranges and the weather add to P80, before and after the measures."""
    drivers = solution.analysis.drivers if solution.analysis else ()
    return pd.DataFrame(driver_records(solution.project, drivers))


def s_curves_table(solution: Solution) -> pd.DataFrame:
    """The makespan and the cost that each share of the runs keeps to."""
    curves = {
        f"{name}_{figure}": outlook and getattr(outlook, figure).curve
        for name, outlook in _outlooks(solution).items()
        for figure in ("makespan", "cost")
    }
    return pd.DataFrame(curves, pd.Index(CURVE_SHARES, name="share"), dtype=float)


def risk_effects_table(solution: Solution) -> pd.DataFrame:
    """What each remaining risk adds to the recommended plan, the largest first."""
    effects = solution.analysis.risks if solution.analysis else ()
    risks = pd.DataFrame(risk_records(solution.project))
    return _with_effects(risks.iloc[[effect.risk for effect in effects]], effects)


def measure_effects_table(solution: Solution) -> pd.DataFrame:
    """What dropping each measure would add to the recommended plan, the largest first."""
    effects = solution.analysis.measures if solution.analysis else ()
    bought = measures_at_risks(solution.project, solution.plan(solution.recommended))
    measures = [bought[effect.risk] for effect in effects]
    rows = [(measure.name, measure.risk, measure.activities, measure.cost) for measure in measures]
    return _with_effects(
        pd.DataFrame(rows, columns=["measure", "risk", "activity", "price"]), effects
    )


def verdicts_table(solution: Solution) -> pd.DataFrame:
    """Every measure, with its worth and why it is bought or not."""
    figures = "price", "worth", "time_gained", "net_saving"
    return pd.DataFrame(verdict_records(solution)).astype(dict.fromkeys(figures, float))


def risk_worths_table(solution: Solution) -> pd.DataFrame:
    """What a measure that removed each risk would gain, and be worth."""
    worths = solution.risk_worths
    gains = {
        "worth": [w and w.worth for w in worths],
        "time_gained": [w and w.time for w in worths],
    }
    return pd.DataFrame(risk_records(solution.project)).join(pd.DataFrame(gains, dtype=float))


def budget_steps_table(solution: Solution) -> pd.DataFrame:
    """What each budget buys, in order of spend."""
    return pd.DataFrame(step_records(solution))


def _outlooks(solution: Solution) -> dict[str, Outlook | None]:
    names = "recommended", "do_nothing", "every_measure"
    return {name: getattr(solution.analysis, name, None) for name in names}


def _with_effects(table: pd.DataFrame, effects: Sequence[Effect]) -> pd.DataFrame:
    figures = {name: [getattr(e, name) for e in effects] for name in ("p80", "mean", "cost")}
    return table.reset_index(drop=True).join(pd.DataFrame(figures, dtype=float))


def _frame(records: Records) -> pd.DataFrame:
    dates = [name for name in records if name.endswith("_date")]
    return pd.DataFrame(records).astype(dict.fromkeys(dates, "datetime64[s]"))
