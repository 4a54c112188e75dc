"""The answer in plain words: what to buy, what that gets, and how far to trust it."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.results.plan import PROVEN_GAP, Plan
from riskxl.model.results.recommend import loosened, recommend, within
from riskxl.model.results.solution import Solution
from riskxl.model.wording import counted, first_few
from riskxl.report.content.budget_steps import smaller_budget
from riskxl.report.content.cautions import cautions, measure_budget_note
from riskxl.report.content.drivers import what_drives_it
from riskxl.report.content.measures import is_uncertain, total_price
from riskxl.report.content.names import risk_name
from riskxl.report.content.results import Results
from riskxl.report.content.units import Units, chance_text
from riskxl.report.content.verdicts import risks_by_worth
from riskxl.scheduling.plans import has_choice, purchases

# A simulated figure is far from the one with average durations once it is higher by this share.
_FAR_APART = 0.05
# Sampling alone moves a chance by less than this.
_NOISE = 0.02
_HOW_TO_ADD_MEASURES = (
    "To weigh a measure, give it a cost beside its risk, with the residual probability or impact "
    "that it leaves. Then solve again."
)
_HOW_TO_PRICE_MEASURES = (
    "Get a price for the measures that are worth most, enter it under Cost, and solve again."
)


def gap_text(gap: float) -> str:
    """A gap in percent to two digits, rounded up so that the claim that it makes still holds."""
    decimals = max(0, 1 - math.floor(math.log10(100 * gap)))
    percent = math.ceil(100 * gap * 10**decimals - 1e-9) / 10**decimals
    digits = f"{percent:,.{decimals}f}"
    return f"{digits.rstrip('0').rstrip('.') if decimals else digits}%"


class Commitment(NamedTuple):
    """The headline's finish and cost, and the share of simulated runs that keep to each."""

    time: float
    cost: float
    chances: tuple[float, float] | None = None


def commitment(solution: Solution) -> Commitment:
    """The recommended plan's finish by the objective, and its cost at the same level."""
    time, cost = solution.plan(solution.recommended).point
    if solution.analysis is None:
        return Commitment(time, cost)
    outlook, percentile = solution.analysis.recommended, solution.project.settings.percentile
    if percentile == 80:
        cost = outlook.cost.p80.value
    elif percentile:
        cost = float(np.percentile(outlook.costs, percentile, method="inverted_cdf"))

    def chance(draws: NDArray[np.float64], limit: float) -> float:
        share = float(np.mean(draws <= loosened(limit)))
        # A percentile holds more often than its name says only where many runs are alike.
        return percentile / 100 if percentile and share < percentile / 100 + _NOISE else share

    return Commitment(time, cost, (chance(outlook.makespans, time), chance(outlook.costs, cost)))


class Answer:
    """The sentences about a solution's recommended plan, in a steering committee's words."""

    def __init__(self, solution: Solution) -> None:
        self._solution = solution
        self._project = solution.project
        self._settings = solution.project.settings
        self._units = Units.of(solution)
        self._plan = solution.plan(solution.recommended)
        self._has_choice = has_choice(solution.project)
        measures = solution.project.decisions.measures
        self._lacks_prices = any(each.price is None and not each.decision for each in measures)

    def headline(self) -> str:
        """What to buy, and the one finish and the one cost that this gets."""
        count = len(purchases(self._project, self._plan.states))
        price = total_price(self._project, self._plan)
        met = self._solution.targets_met
        buy = "Buy" if met else "No plan meets the target. To come nearest, buy"
        if not (self._has_choice or count):
            advice = self._without_choice()
        elif not count:
            advice = f"{buy} no {'more ' * bool(self._project.decisions.bought)}measures."
        else:
            paid = f" for {self._units.money(price)}" if price else ""
            more = "more measure" if self._project.decisions.bought else "measure"
            advice = f"{buy} {counted(count, more)}{paid}.{self._fallbacks()}"
        return f"{advice} The project {self._outcome('then ' if count else '')}."

    def _fallbacks(self) -> str:
        """What the plan may come to pay for them, as a sentence to add."""
        rules = self._project.decisions
        new = (rules.measures[n] for n in rules.had_by(self._plan.states.tolist()) - rules.bought)
        price = sum(each.price or 0.0 for each in new if each.is_fallback)
        return f" Up to {self._units.money(price)} is due only if risks occur." if price else ""

    def _without_choice(self) -> str:
        """Why nothing is bought, and the risk against which most is worth paying."""
        measures, advice = self._project.decisions.measures, "There are no measures to choose from."
        if measures and all(each.price is None for each in measures):
            advice = "No measure has a price yet."
        elif self._lacks_prices:
            advice = "Nothing can be bought until more measures have a price."
        for place, worth in risks_by_worth(self._solution)[:1]:
            if round(worth.worth, self._units.money_decimals) > 0:
                name, money = risk_name(self._project.risks[place]), self._units.money(worth.worth)
                advice += f" Most is worth paying against “{name}”: up to {money}."
        return advice

    def against_plan(self) -> str:
        """The planner's own finish and cost, and what the headline's add to them."""
        units, planned = self._units, self._solution.as_planned
        time, cost, _ = commitment(self._solution)
        extra_time, extra_cost = Results(self._solution, rounded=units.simulated).beyond_planned(
            time, cost
        )
        return (
            f"As planned, without risks: {units.finish(planned.makespan, units.simulated)} and "
            f"{units.money(planned.cost)}. Contingency: {units.working_time(extra_time)} and "
            f"{units.money(extra_cost)}."
        )

    def alerts(self) -> list[str]:
        """What the reader must know before acting on the headline."""
        alerts = [*cautions(self._solution), self._time_is_free()]
        if not any("Objective" in alert for alert in alerts):
            alerts.append(self._far_apart())
        return [alert for alert in alerts if alert]

    def reasons(self) -> dict[str, str]:
        """Why this plan, and how it compares: sentences under their captions."""
        solution = self._solution
        measures = self._project.decisions.measures
        reasons = {"Next step": "" if measures else _HOW_TO_ADD_MEASURES}
        if self._lacks_prices:
            reasons = {"Next step": _HOW_TO_PRICE_MEASURES}
        if self._has_choice:
            gain = self._difference(self._plan, solution.do_nothing)
            further = self._difference(solution.every_measure, self._plan)
            is_ruled = any(s.has_rules for risk in self._project.risks for s in risk.states)
            is_ruled |= self._settings.measure_budget is not None
            every = "every measure" + " that is allowed" * is_ruled
            reasons = {
                "Why this plan": self._why() + measure_budget_note(solution, self._units),
                "Doing nothing": gain and f"The plan is {gain} than doing nothing.",
                "Every measure": further and f"Buying {every} would be {further} than the plan.",
                "Smaller budget": smaller_budget(solution),
                "Proof": self._proof(),
            }
        reasons["What drives it"] = what_drives_it(solution)
        reasons |= {"Due date": self._due_date(), "Budget": self._budget(), "Basis": self._basis()}
        return {caption: text for caption, text in reasons.items() if text}

    def _outcome(self, then: str) -> str:
        units, (time, cost, chances) = self._units, commitment(self._solution)
        finish = f"finish {units.by(time, rounded=units.simulated)}"
        money = units.money(units.about_money(cost, up=True) if units.simulated else cost)
        if chances is None:
            costing = f" and cost {money}" if cost else ""
            return f"would {then}{finish}{costing} with average durations; it was not simulated"
        if not is_uncertain(self._project):
            return f"will {then}{finish}{f' and cost {money}' if cost else ''}, as nothing varies"
        on_time, in_cost = (chance_text(min(max(chance, 0.001), 0.999)) for chance in chances)
        costing = f", and {in_cost} likely to cost no more than {money}" if cost else ""
        return f"is {then}{on_time} likely to {finish}{costing}"

    def _targets(self) -> str:
        finish_by, budget = self._settings.finish_by, self._settings.budget
        targets = []
        if finish_by is not None:
            targets.append(f"finishes {self._units.by(finish_by)}{self._level()}")
        if budget is not None:
            targets.append(f"stays within the budget of {self._units.money(budget)}")
        return " and ".join(targets)

    def _time_is_free(self) -> str:
        project, settings = self._project, self._settings
        priced = project.overhead_cost or project.tardiness_penalty or any(project.labor_rates)
        aimed = settings.finish_by is not None or settings.budget is not None
        if priced or any(activity.penalty for activity in project.activities):
            return ""
        if not self._has_choice and any(each and each.time for each in self._solution.risk_worths):
            return (
                "Time has no price in this workbook, so a worth counts only the money that a risk "
                "loses. On the Settings sheet, fill in Overhead cost, and solve again."
            )
        if aimed or len(self._solution.plans) == 1:
            return ""
        return (
            "Time has no price in this workbook, so no measure is bought for the time that it "
            "saves. On the Settings sheet, fill in Overhead cost, or Finish by, and solve again."
        )

    def _far_apart(self) -> str:
        plan, simulated = self._plan, self._plan.simulated
        if simulated is None or self._units.simulated:
            return ""
        deadlines = (self._settings.finish_by, self._project.due_date)
        at_risk = any(d is not None and plan.makespan <= d < simulated.p80 for d in deadlines)
        later = simulated.p80 - plan.makespan
        far = later > _FAR_APART * plan.makespan or at_risk or self._dearer_when_simulated()
        if not (far and later > 0 and self._shows(later)):
            return ""
        advice = (
            "To choose the measures for a finish that holds, set Objective to P80 on the "
            "Settings sheet and solve again."
            if self._has_choice
            else "Commit to the P80 finish."
        )
        dearer = f", and the runs cost {self._units.money(simulated.cost)} on average"
        return (
            "The finish above rests on average durations. The finish that holds 4 times in 5 (P80) "
            f"is {self._units.working_time(later)} later"
            f"{dearer * self._dearer_when_simulated()}. {advice}"
        )

    def _dearer_when_simulated(self) -> bool:
        """Whether the simulated mean cost is far higher, as a penalty on late runs makes it."""
        cost, simulated = self._plan.cost, self._plan.simulated
        return simulated is not None and simulated.cost - cost > _FAR_APART * abs(cost)

    def _why(self) -> str:
        solution, settings = self._solution, self._settings
        if len(solution.plans) == 1:
            return "This plan is both the fastest and the cheapest that was found."
        if not solution.targets_met:
            rule = f"the nearest to what was asked{self._tie()}"
        elif settings.finish_by is not None:
            rule = f"the cheapest that {self._targets()}"
        elif settings.budget is not None:
            rule = f"the fastest that {self._targets()}{self._tie()}"
        else:
            rule = "the cheapest. For a faster one, set Finish by or Budget and solve again"
        return f"Of the {len(solution.plans):,} best plans, plan {solution.recommended} is {rule}."

    def _tie(self) -> str:
        """The faster plan that the recommended one won a tie against, as the end of a phrase."""
        settings, points = self._settings, [plan.point for plan in self._solution.plans]
        place = recommend(points, settings.finish_by, settings.budget).place
        if place + 1 == self._solution.recommended:
            return ""
        extra = self._units.money(points[place][1] - self._plan.point[1])
        error = " or the sampling error" * self._units.simulated
        return (
            f", apart from a tie: plan {place + 1} costs {extra} more, and is faster only within "
            f"a working day{error}"
        )

    def _difference(self, plan: Plan, other: Plan) -> str:
        time, cost = self._about(plan.point[0] - other.point[0], plan.point[1] - other.point[1])
        units, parts = self._units, []
        if self._shows(time):
            direction = "faster" if time < 0 else "slower"
            parts.append(f"{units.working_time(abs(time))} {direction}{self._level()}")
        if round(cost, units.money_decimals):
            direction = "cheaper" if cost < 0 else "more expensive"
            parts.append(f"{units.money(abs(cost))} {direction}{' on average' * units.simulated}")
        return (" and " if (time < 0) == (cost < 0) else " but ").join(parts)

    def _about(self, time: float, cost: float) -> tuple[float, float]:
        """Differences between figures by the Objective, rounded if those are simulated."""
        units = self._units
        return (
            (units.about_time(time), units.about_money(cost)) if units.simulated else (time, cost)
        )

    def _level(self) -> str:
        """Which finish the plans are compared by, as the end of a phrase."""
        if self._settings.percentile is not None:
            return f" at {self._units.basis}"
        return " on average" if self._units.simulated else ""

    def _shows(self, time: float) -> bool:
        return bool(round(time, self._units.time_decimals))

    def _proof(self) -> str:
        solution, gap = self._solution, self._plan.gap
        whole = ", and none of the best plans is missing" * solution.complete
        if self._units.simulated and solution.analysis:
            runs = f"these {solution.analysis.draws:,} runs"
            if self._plan.proven:
                return f"No plan is both faster and cheaper in {runs}. That is proven{whole}."
            tried = any(stage.name == "Branch and bound" for stage in solution.stages)
            longer = tried and self._settings.method == "best" and not solution.stopped_early
            advice = " For a longer try at one, set Method to exact." * longer
            doubt = "There is no proof that no cheaper plan exists."
            return f"Plans were compared in {runs}. {doubt}{advice}"
        if gap is None:
            return "No bound was computed, so a cheaper plan that is as fast may exist."
        margin = f"more than {gap_text(gap)} " if gap > PROVEN_GAP else ""
        return (
            f"If every activity takes its average duration, no plan this fast is {margin}cheaper. "
            f"That is proven{whole}. It is no proof about real outcomes, which scatter around the "
            "averages."
        )

    def _due_date(self) -> str:
        due, units = self._project.due_date, self._units
        if due is None:
            return ""
        time = self._plan.point[0]
        late = units.time_beyond(time, due) if units.simulated else time - due
        when = f"{units.working_time(abs(late))} {'after' if late > 0 else 'before'}"
        if not self._shows(late):
            is_day_off = time > due and self._project.calendar.day_off(time)
            when = "on a day off after" if is_day_off else "on"
        return (
            f"The {self._settings.objective} finish is "
            f"{when} the due date of {units.finish(due)}."
            f"{self._chances('on_time')}{self._way_to_meet(due)}"
        )

    def _way_to_meet(self, due: float) -> str:
        """The price of being on time, if the plan is late."""
        points = [plan.point for plan in self._solution.plans]
        if within(self._plan.point[0], due) or len(points) == 1:
            return ""
        index, met, _ = recommend(points, due, None)
        if not met:
            return " No plan meets it."
        extra = self._units.money(self._about(0, points[index][1] - self._plan.point[1])[1])
        return f" Plan {index + 1} meets it, for {extra} more."

    def _budget(self) -> str:
        budget = self._settings.budget
        if budget is None or not (chances := self._chances("in_budget")):
            return ""
        limit, cost = map(self._units.money, (budget, self._plan.point[1]))
        return f"The budget of {limit} is a limit on the average cost, which is {cost}.{chances}"

    def _chances(self, target: Literal["on_time", "in_budget"]) -> str:
        """The chance of meeting a target with the measures and without, as a sentence to add."""
        analysis = self._solution.analysis
        if analysis is None:
            return ""
        ours, before = (
            chance_text(getattr(outlook, target).value)
            for outlook in (analysis.recommended, analysis.do_nothing)
        )
        without = (
            f", and {before} without the measures"
            if purchases(self._project, self._plan.states)
            else ""
        )
        return f" The chance of meeting it is {ours}{without}."

    def _basis(self) -> str:
        """What the figures rest on, and what was left out."""
        project, analysis = self._project, self._solution.analysis
        activities = counted(len(project.activities), "activity", "activities")
        text = f"{activities} and {counted(len(project.risks), 'risk')}"
        text += f", in {counted(analysis.draws, 'simulated run')}." if analysis else "."
        if bought := [each.label for each in project.decisions.measures if each.is_bought]:
            text += f" Already bought: {first_few(bought)}."
        if project.spent:
            text += f" Spent against risks that are over: {self._units.money(project.spent)}."
        if finished := sum(work.finished for work in project.work.values()):
            text += f" Finished: {counted(finished, 'activity', 'activities')}."
        if status := self._units.status_date():
            text += f" Status date: {status}."
        if project.risks_left_out:
            text += (
                f" Left out: {counted(project.risks_left_out, 'risk')} (closed, past or unrated)."
            )
        return text
