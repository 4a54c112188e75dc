"""The contingency: how much time and money must be added to the planner's own finish and cost."""

from typing import NamedTuple

from riskxl.model.results.solution import Solution
from riskxl.scheduling.plans import purchases


class Contingency(NamedTuple):
    """A finish and a cost at one level of confidence."""

    plan: str
    level: str
    time: float
    cost: float


def contingencies(solution: Solution) -> list[Contingency]:
    """At P50 and P80, with the recommended measures and then without, if there are any.

    Without simulation there is one level, that of average durations.
    """
    analysis = solution.analysis
    plans = solution.plan(solution.recommended), solution.do_nothing
    levels = [{"average durations": (plan.makespan, plan.cost)} for plan in plans]
    if analysis:
        levels = [
            {
                "P50": (outlook.makespan.p50.value, outlook.cost.p50.value),
                "P80": (outlook.makespan.p80.value, outlook.cost.p80.value),
            }
            for outlook in (analysis.recommended, analysis.do_nothing)
        ]
    buys = purchases(solution.project, plans[0].states)
    names = ("With the measures", "Without them") if buys else ("With the risks",)
    return [
        Contingency(name, level, time, cost)
        for name, figures in zip(names, levels, strict=False)
        for level, (time, cost) in figures.items()
    ]
