"""What each budget buys, and what each measure and risk is worth."""

from typing import NamedTuple

from riskxl.model.results.plan import Plan


class BudgetStep(NamedTuple):
    """A plan, and what it spends up front on measures that are still to buy.

    Here the plan is `proven` if no plan that spends no more is cheaper.
    """

    spend: float
    plan: Plan


class Worth(NamedTuple):
    """What a measure gains the recommended plan, against the same plan without it.

    `time` is gained by the Objective and `mean_time` on average. `saving` is the mean cost saved,
    after the price, if there is one. What the measure requires, or what requires it, goes with it.

    At the price `worth`, the best plans with it and without it cost the same. That is `proven`, or
    else it is the best of the plans that were tried. `rival` has the states of the best plan
    that decides otherwise. Where no such plan counts, only this one measure changes.
    """

    time: float
    mean_time: float
    saving: float
    worth: float
    proven: bool = False
    rival: tuple[int, ...] | None = None
