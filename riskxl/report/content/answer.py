"""The answer in plain words: what to buy, what that gets, and what to know before acting."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskxl.model.results.recommend import loosened
from riskxl.model.results.solution import Solution
from riskxl.model.wording import counted
from riskxl.report.content.cautions import cautions
from riskxl.report.content.measures import is_uncertain, lacks_prices, total_price
from riskxl.report.content.names import risk_name
from riskxl.report.content.results import Results
from riskxl.report.content.units import Units, chance_text
from riskxl.report.content.verdicts import risks_by_worth
from riskxl.scheduling.plans import has_choice, purchases

# A simulated figure is far from the one with average durations once it is higher by this share.
_FAR_APART = 0.05
# Sampling alone moves a chance by less than this.
_NOISE = 0.02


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
        """Why nothing is bought, and the risk that is most worth removing."""
        measures, advice = self._project.decisions.measures, "There are no measures to choose from."
        if not self._project.risks and (left_out := self._project.risks_left_out):
            advice = f"No risk counts. Left out: {left_out:,} (closed, past or unrated)."
        elif measures and all(each.is_bought for each in measures):
            advice = "Every measure is bought already."
        elif measures and all(each.decision for each in measures):
            advice = "Every measure is decided already."
        elif measures and all(each.price is None for each in measures):
            advice = "No measure has a price yet."
        elif lacks_prices(self._project):
            advice = "Nothing can be bought until more measures have a price."
        for place, worth in risks_by_worth(self._solution)[:1]:
            if round(worth.worth, self._units.money_decimals) > 0:
                name, money = risk_name(self._project.risks[place]), self._units.money(worth.worth)
                advice += f" The risk most worth removing is “{name}”, for up to {money}."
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
        alerts = cautions(self._solution)
        if not any("Objective" in alert for alert in alerts):
            alerts.append(self._far_apart())
        return [alert for alert in alerts if alert]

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

    def _far_apart(self) -> str:
        plan, simulated = self._plan, self._plan.simulated
        if simulated is None or self._units.simulated:
            return ""
        deadlines = (self._settings.finish_by, self._project.due_date)
        at_risk = any(d is not None and plan.makespan <= d < simulated.p80 for d in deadlines)
        later = simulated.p80 - plan.makespan
        far = later > _FAR_APART * plan.makespan or at_risk or self._dearer_when_simulated()
        if not (far and later > 0 and self._units.shows(later)):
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
