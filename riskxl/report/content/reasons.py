"""The sentences behind the answer: why this plan, how it compares, and how far to trust it."""

import math
from typing import Literal

from riskxl.model.results.plan import PROVEN_GAP, Plan
from riskxl.model.results.recommend import recommend, within
from riskxl.model.wording import counted, first_few
from riskxl.report.content.budget_steps import smaller_budget
from riskxl.report.content.cautions import measure_budget_note
from riskxl.report.content.drivers import what_drives_it
from riskxl.report.content.measures import lacks_prices
from riskxl.report.content.results import Results
from riskxl.report.content.units import chance_text
from riskxl.scheduling.plans import has_choice, purchases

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


class Reasons:
    """The sentences about the recommended plan that follow the headline."""

    def __init__(self, results: Results) -> None:
        self._results, self._solution, self._units = results, results.solution, results.units
        self._project, self._settings = results.project, results.project.settings
        self._plan = results.recommended_plan

    def by_caption(self) -> dict[str, str]:
        """The sentences that apply, in the order in which they are shown."""
        solution = self._solution
        measures = self._project.decisions.measures
        reasons = {"Next step": "" if measures else _HOW_TO_ADD_MEASURES}
        if lacks_prices(self._project):
            reasons = {"Next step": _HOW_TO_PRICE_MEASURES}
        if has_choice(self._project):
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
        reasons["What drives it"] = what_drives_it(self._results)
        reasons |= {"Due date": self._due_date(), "Budget": self._budget(), "Basis": self._basis()}
        return {caption: text for caption, text in reasons.items() if text}

    def _targets(self) -> str:
        finish_by, budget = self._settings.finish_by, self._settings.budget
        targets = []
        if finish_by is not None:
            targets.append(f"finishes {self._units.by(finish_by)}{self._level()}")
        if budget is not None:
            targets.append(f"stays within the budget of {self._units.money(budget)}")
        return " and ".join(targets)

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
        if units.shows(time):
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
        if not units.shows(late):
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
