"""Partial plans, in which some risks are still `OPEN`.

An open risk adds the least time that any of its usable states adds in that run, and costs the
least. So what the evaluator gives for a partial plan is a lower bound for every allowed completion.
"""

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.passes.loops import Batch, occurs
from riskxl.evaluation.sampling.draws import BATCH
from riskxl.evaluation.sampling.ranges import NONE
from riskxl.scheduling.arrays import Picks, Register
from riskxl.scheduling.costs import mean_state_costs
from riskxl.scheduling.network import Floats, Ints, owners

# In place of a state: the risk never occurs; it is open; it adds the most time that it can.
ABSENT, OPEN, _LONGEST = -1, -2, -3


def with_stand_ins(register: Register, usable: Ints) -> Register:
    """The register with three more states before each risk's first, for the negative picks.

    `cost` is here all that a state costs but for a shared measure: also its mean loss and labor.
    `usable` has, for each state, itself or a usable one of its risk.
    """
    first = register.first_state[:-1]

    def extremes(means: Floats) -> Floats:
        expected = (register.probability * means)[usable]
        most, least = (pick.reduceat(expected, first) for pick in (np.maximum, np.minimum))
        return spread_over_stand_ins(register, means, most, least, 0)

    cost = mean_state_costs(register)
    return register._replace(
        first_state=register.first_state + 3 * np.arange(1, len(first) + 2, dtype=np.int32),
        probability=spread_over_stand_ins(register, register.probability, 1, 1, 0),
        impact=extremes(register.impact),
        delay=extremes(register.delay),
        cost=spread_over_stand_ins(register, cost, 0, np.minimum.reduceat(cost[usable], first), 0),
        loss=np.zeros(len(cost) + 3 * len(first)),
        measure=spread_over_stand_ins(register, register.measure, -1, -1, -1),
    )


def impact_rows(register: Register, own: Ints, rows: int) -> Ints:
    """The `impact_row` of `with_stand_ins`, where `extremes` follow a batch's own `rows`."""
    choice = np.diff(register.first_state) > 1
    least = rows + 2 * (np.cumsum(choice) - 1)
    return spread_over_stand_ins(register, own, least + 2 * choice.sum(), least, NONE)


def spread_over_stand_ins(
    register: Register, values: NDArray[np.generic], *stand_ins: object
) -> NDArray:  # type: ignore[type-arg]
    """The states' values, with those of the three stand-ins before each risk's first."""
    first = register.first_state[:-1]
    new = np.column_stack([np.broadcast_to(each, first.shape) for each in stand_ins])  # type: ignore[call-overload]
    return np.insert(values, np.repeat(first, 3), new.ravel())


def picks_of(plans: Picks, finish_held: bool) -> Picks:
    """Each plan's picks for its shortest durations and, if they matter, for its longest."""
    if finish_held and (plans == OPEN).any():
        return np.stack([plans, np.where(plans == OPEN, np.int16(_LONGEST), plans)], axis=1)
    return np.ascontiguousarray(plans[:, np.newaxis], dtype=np.int16)


def drawn_effects(register: Register, impact_row: Ints, batch: Batch) -> Floats:
    """Each state's impact and delay in each run of the batch; none where it does not occur."""
    risk, ranged = owners(register.first_state), impact_row != NONE
    effects = np.repeat(np.column_stack([register.impact, register.delay])[..., None], BATCH, 2)
    effects[ranged] = batch.time[impact_row[ranged, None] + np.arange(2)]
    drawn: Floats = effects * occurs(batch, risk, register.probability)[:, None]
    return drawn


def extremes(register: Register, effects: Floats, finish_held: bool) -> Floats:
    """Rows with the least impact and delay of each risk that has a choice; then with the most."""
    first, choice = register.first_state[:-1], np.diff(register.first_state) > 1
    picks = (np.minimum, np.maximum)[: 1 + finish_held]
    return np.concatenate([pick.reduceat(effects, first)[choice] for pick in picks]).reshape(
        -1, BATCH
    )
