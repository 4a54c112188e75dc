"""Warnings about the answer itself, as Summary, the terminal and the JSON all give them."""

from collections import Counter

from riskxl.model.errors import Problem
from riskxl.model.results.plan import Plan, Simulated
from riskxl.model.results.recommend import recommend, within
from riskxl.model.results.solution import Solution
from riskxl.model.wording import first_few
from riskxl.report.content.measures import measures_bought, total_price
from riskxl.report.content.units import Units, chance_text
from riskxl.scheduling.plans import has_choice

# A plan is clearly cheaper once it saves this share of the cost that is not fixed, and this many
# standard errors.
_CLEAR_SAVING = 0.01
_CLEAR_ERRORS = 3
# Beside a close call on Finish by, this share of the price of the measures is enough too.
_CLEAR_SHARE_OF_PRICE = 0.1
_MORE_RUNS = "More Simulations may settle it."
_USE_P80 = "To choose the measures by simulation, set Objective to P80 and solve again."


def cautions(solution: Solution) -> list[str]:
    """What the reader must know before acting on the recommended plan, the gravest first."""
    units = Units.of(solution)
    checks = (
        _target_missed,
        _usually_late,
        _near_miss,
        _only_just,
        _cheaper_plan,
        _hidden_damages,
        _stopped_early,
        _fewer_runs,
        _time_is_free,
    )
    return [text for check in checks if (text := check(solution, units))]


def all_warnings(solution: Solution) -> tuple[Problem, ...]:
    """The cautions, and then the doubts about the input."""
    return (*map(Problem, cautions(solution)), *solution.warnings)


def measure_budget_note(solution: Solution, units: Units) -> str:
    """A sentence to add, if the Measure budget rules out any plan."""
    if (limit := solution.project.decisions.binding_budget) is None:
        return ""
    return f" Only plans within the Measure budget of {units.money(limit)} count."


def _target_missed(solution: Solution, units: Units) -> str:
    """Which targets no plan meets, and how near one comes."""
    if solution.targets_met:
        return ""
    finish_by, budget = solution.project.settings.finish_by, solution.project.settings.budget
    points = [plan.point for plan in solution.plans]
    fastest, cheapest = points[0][0], points[-1][1]
    targets, limits = {}, []
    if finish_by is not None:
        targets["Finish by"] = f"finishes {units.by(finish_by)}"
    if budget is not None:
        targets["Budget"] = f"stays within the budget of {units.money(budget)}"
    if not within(fastest, finish_by):
        level = f"{solution.project.settings.objective} " * units.simulated
        limits.append(f"The earliest {level}finish is {_late_finish(fastest, units)}.")
    if not within(cheapest, budget):
        limits.append(f"The lowest {'mean ' * units.simulated}cost is {units.money(cheapest)}.")
    if not limits:
        timely = recommend(points, finish_by, None).place
        affordable = recommend(points, None, budget).place
        limits = [
            f"Plan {timely + 1} is in time, and costs {units.money(points[timely][1])}.",
            f"Plan {affordable + 1} is within the budget, and finishes "
            f"{units.by(points[affordable][0], units.simulated)}.",
        ]
    return (
        f"{' and '.join(targets)} cannot{' both' if len(targets) > 1 else ''} be met: no plan was "
        f"found that {' and '.join(targets.values())}. {' '.join(limits)}"
        f"{measure_budget_note(solution, units)}"
    )


def _late_finish(time: float, units: Units) -> str:
    """A finish after Finish by, rounded as the headline's. The two may still look alike."""
    shown = units.about_time(time, up=True) if units.simulated else time
    looks_alike = units.time(shown) == units.time(units.project.settings.finish_by or 0)
    return units.finish(time, units.simulated) + ", which is only just later" * looks_alike


def _usually_late(solution: Solution, units: Units) -> str:
    """The plan meets Finish by on average figures, and misses it in most simulated runs."""
    settings, analysis = solution.project.settings, solution.analysis
    chance = analysis and analysis.recommended.by_finish_by
    if not chance or chance.value >= 0.5 or settings.percentile or not solution.targets_met:
        return ""
    plans = _simulated(solution)
    remedy = "So does every other plan that was simulated."
    for often, finishes in (
        ("more often than not", {number: own.p50 for number, own in plans.items()}),
        ("at least 4 times in 5", {number: own.p80 for number, own in plans.items()}),
    ):
        if timely := [number for number in plans if within(finishes[number], settings.finish_by)]:
            best = min(timely, key=lambda number: plans[number].cost)
            cost = units.money(plans[best].cost)
            remedy = f"Consider plan {best}: it is in time {often}, at an average cost of {cost}."
    return (
        f"The recommended plan misses Finish by more often than not: it is in time in "
        f"{chance_text(chance.value)} of simulated runs. {remedy} {_USE_P80}"
    )


def _near_miss(solution: Solution, units: Units) -> str:
    other = solution.close_calls.cheaper
    if other is None or not _differs_clearly(solution, other):
        return ""
    return (
        "A cheaper plan misses Finish by only within the sampling error: "
        f"{_against_recommended(solution, other, units)} In these runs its {units.basis} finish is "
        f"{_late_finish(other.point[0], units)}. {_MORE_RUNS}"
    )


def _only_just(solution: Solution, units: Units) -> str:
    other = solution.close_calls.surer
    if other is None or not _differs_clearly(solution, other):
        return ""
    return (
        "The recommended plan meets Finish by only within the sampling error. A surer one is "
        f"{_against_recommended(solution, other, units)} {_MORE_RUNS}"
    )


def _against_recommended(solution: Solution, other: Plan, units: Units) -> str:
    """Which plan the other is, by its number or else by its measures, and what it costs."""
    project, ours = solution.project, solution.plan(solution.recommended)
    if same := [n for n, p in enumerate(solution.plans, 1) if (p.states == other.states).all()]:
        which = f"plan {same[0]}"
    else:
        old, new = (
            Counter(f'"{each.name}"' for each in measures_bought(project, plan))
            for plan in (ours, other)
        )
        changes = {"without": old - new, "with": new - old}
        parts = [f"{word} {first_few([*names])}" for word, names in changes.items() if names]
        which = (
            f"the recommended plan {', and '.join(parts) or 'with its measures put to other use'}"
        )
    spends, instead = (units.money(total_price(project, plan)) for plan in (other, ours))
    more = other.point[1] - ours.point[1]
    return (
        f"{which}. It spends {spends} on measures instead of {instead}, and costs "
        f"{units.money(abs(more))} {'more' if more > 0 else 'less'} on average."
    )


def _differs_clearly(solution: Solution, other: Plan) -> bool:
    """Whether a plan's mean cost is clearly not that of the recommended one."""
    ours = solution.plan(solution.recommended)
    error = solution.analysis.recommended.cost.mean.error if solution.analysis else 0.0
    price = max(total_price(solution.project, plan) for plan in (ours, other))
    least = min(
        _CLEAR_SAVING * abs(ours.point[1] - ours.costs.fixed), _CLEAR_SHARE_OF_PRICE * price
    )
    return abs(other.point[1] - ours.point[1]) > max(least, _CLEAR_ERRORS * error)


def _cheaper_plan(solution: Solution, units: Units) -> str:
    """A faster plan that costs more with average durations, and clearly less when simulated."""
    plans, analysis = _simulated(solution), solution.analysis
    if analysis is None or solution.project.settings.objective != "expected":
        return ""
    ours = analysis.recommended.cost.mean
    best = min((n for n in plans if n <= solution.recommended), key=lambda n: plans[n].cost)
    variable = abs(ours.value - solution.plan(solution.recommended).costs.fixed)
    margin = max(_CLEAR_SAVING * variable, _CLEAR_ERRORS * ours.error)
    if within(ours.value, plans[best].cost + margin):
        return ""
    return (
        f"Simulation shows that plan {best} is cheaper than the recommended plan, and faster: it "
        f"costs {units.money(plans[best].cost)} on average, against {units.money(ours.value)}. "
        f"The recommendation rests on average durations, which hide what late runs cost. {_USE_P80}"
    )


def _hidden_damages(solution: Solution, units: Units) -> str:
    """Warn if average durations misjudge the damages at a milestone or by the calendar day."""
    project, analysis, plan = solution.project, solution.analysis, solution.do_nothing
    is_charged = project.penalty_per_calendar_day or any(a.penalty for a in project.activities)
    if not is_charged or analysis is None or units.simulated or _cheaper_plan(solution, units):
        return ""
    runs = analysis.do_nothing.cost.mean
    margin = max(_CLEAR_SAVING * abs(runs.value - plan.costs.fixed), _CLEAR_ERRORS * runs.error)
    if round(abs(runs.value - plan.cost) - margin, units.money_decimals) <= 0:
        return ""
    return (
        f"Average durations misjudge the damages: doing nothing costs {units.money(plan.cost)} by "
        f"them, and {units.money(runs.value)} on average in the simulated runs. The verdicts and "
        f"worths rest on them too. {_USE_P80}"
    )


def _stopped_early(solution: Solution, units: Units) -> str:
    if not solution.stopped_early:
        return ""
    if solution.complete:
        return "The search was stopped early, so budget steps or a close call may be missing."
    proven = units.simulated and solution.plan(solution.recommended).proven
    where = " elsewhere on the front" * proven
    return (
        f"The search was stopped early, so better plans may exist{where}. To let it finish, solve "
        f"again with a Time limit above {solution.project.settings.time_limit:g} seconds."
    )


def _fewer_runs(solution: Solution, _: Units) -> str:
    asked, analysis = solution.project.settings.simulations, solution.analysis
    if analysis is None or analysis.draws >= asked:
        return ""
    return (
        f"Time ran out, so the simulated figures rest on {analysis.draws:,} runs instead of "
        f"{asked:,}. For all of them, solve again with a higher Time limit."
    )


def _time_is_free(solution: Solution, _: Units) -> str:
    project, settings = solution.project, solution.project.settings
    priced = project.overhead_cost or project.tardiness_penalty or any(project.labor_rates)
    aimed = settings.finish_by is not None or settings.budget is not None
    if priced or any(activity.penalty for activity in project.activities):
        return ""
    if not has_choice(project) and any(each and each.time for each in solution.risk_worths):
        return (
            "Time has no price in this workbook, so a worth counts only the money that a risk "
            "loses. On the Settings sheet, fill in Overhead cost, and solve again."
        )
    if aimed or len(solution.plans) == 1:
        return ""
    return (
        "Time has no price in this workbook, so no measure is bought for the time that it "
        "saves. On the Settings sheet, fill in Overhead cost, or Finish by, and solve again."
    )


def _simulated(solution: Solution) -> dict[int, Simulated]:
    """The figures of the plans that were simulated, by plan number."""
    return {n: plan.simulated for n, plan in enumerate(solution.plans, 1) if plan.simulated}
