"""A solution as the JSON document that scripts read."""

from dataclasses import asdict
from itertools import pairwise
from typing import Any

from riskxl.model.project import Project
from riskxl.model.results.analysis import KeyDate, Steps
from riskxl.model.results.plan import Plan, Simulated
from riskxl.model.results.solution import Solution
from riskxl.report.content.cautions import all_warnings
from riskxl.report.content.records import (
    Records,
    driver_records,
    risk_records,
    step_records,
    verdict_records,
)
from riskxl.report.content.trend import change_of

FORMAT = 1


def json_document(solution: Solution) -> dict[str, Any]:
    """The whole front, unrounded, in plain Python types. It holds no clock times."""
    project, planned = solution.project, solution.as_planned
    settings, risks = project.settings, risk_records(project)
    analysis, change = solution.analysis, change_of(solution)
    return {
        "format": FORMAT,
        "method": settings.method,
        "objective": settings.objective,
        "seed": int(settings.seed),
        "stopped_early": bool(solution.stopped_early),
        "risks": _rows(risks),
        "plans": [_plan(number, plan) for number, plan in enumerate(solution.plans, 1)],
        "recommended": int(solution.recommended),
        "warnings": [str(warning) for warning in all_warnings(solution)],
        "targets_met": bool(solution.targets_met),
        "as_planned": {"makespan": float(planned.makespan), "cost": float(planned.cost)},
        "key_dates": [_key_date(project, key) for key in solution.key_dates],
        "risks_left_out": project.risks_left_out,
        "complete": bool(solution.complete),
        "measures": _rows(verdict_records(solution)),
        "risk_worths": [each and each.worth for each in solution.risk_worths],
        "budget_steps": _rows(step_records(solution)),
        "budget_steps_complete": solution.steps_complete,
        "steps_to_p80": analysis and _steps(analysis.steps),
        "drivers": _rows(driver_records(project, analysis.drivers if analysis else ())),
        "change": change and change._asdict(),
    }


def _steps(steps: Steps) -> dict[str, float]:
    """The planned makespan, and what each step adds."""
    added = (after - before for before, after in pairwise((0.0, *steps)))
    return dict(zip(steps._fields, added, strict=True))


def _rows(records: Records) -> list[dict[str, Any]]:
    return [dict(zip(records, row, strict=True)) for row in zip(*records.values(), strict=True)]


def _key_date(project: Project, key: KeyDate) -> dict[str, Any]:
    return {
        "activity": project.activities[key.activity].id,
        "deadline": _number(key.deadline),
        **{
            name: _number(getattr(key.recommended, name, None))
            for name in ("p50", "p80", "on_time", "damages")
        },
        "damages_without_measures": _number(getattr(key.do_nothing, "damages", None)),
    }


def _plan(number: int, plan: Plan) -> dict[str, Any]:
    return {
        "plan": number,
        "makespan": float(plan.makespan),
        "cost": float(plan.cost),
        "bound": _number(plan.bound),
        "costs": {part: float(cost) for part, cost in asdict(plan.costs).items()},
        "states": (plan.states + 1).tolist(),
        "simulated": None if plan.simulated is None else _simulated(plan.simulated),
        "proven": bool(plan.proven),
    }


def _simulated(simulated: Simulated) -> dict[str, float | None]:
    keys = ("mean", "p50", "p80", "p90", "cost", "on_time")
    return {key: _number(getattr(simulated, key)) for key in keys}


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)
