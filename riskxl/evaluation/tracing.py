"""One plan in detail: its cost in each draw, its activities' finishes, and their criticality."""

import numpy as np
from numpy.typing import NDArray

from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.passes import loops
from riskxl.evaluation.sampling.draws import BATCH, Draws, by_draw
from riskxl.evaluation.sampling.ranges import NONE
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import measure_costs, time_cost
from riskxl.scheduling.network import Floats, Ints
from riskxl.scheduling.passes import FINISH
from riskxl.scheduling.schedule import closing_milestones, no_float
from riskxl.scheduling.site import backwards


def makespans_and_costs(
    evaluator: Evaluator, states: Picks, draws: Draws, map_: Map = map
) -> tuple[Floats, Floats, Floats]:
    """The plan's makespan, its total cost and its cost of time in each draw."""
    register, uncertainty = evaluator.register, evaluator.uncertainty
    chosen = register.first_state[:-1] + states
    lossy = np.flatnonzero((register.loss[chosen] != 0) | (uncertainty.loss_row[chosen] != NONE))
    chance, loss_row = register.probability[chosen[lossy]], uncertainty.loss_row[chosen[lossy]]
    ranged = loss_row != NONE
    makespans, costs, for_time = np.empty((3, len(draws.seeds), BATCH))
    rules, picks = evaluator.project.decisions, states.tolist()
    had = (rules.measures[number] for number in sorted(rules.had_by(picks)))
    fallbacks = [
        (each.price or 0.0, np.array([risk for risk, at in each.places if picks[risk] == at]))
        for each in had
        if each.is_fallback
    ]

    def fill(piece: range) -> None:
        drawn = np.empty((len(uncertainty.costs.low), BATCH))
        loss = np.repeat(register.loss[chosen[lossy], None], BATCH, axis=1)
        for index, batch, _, times, makespan, amounts in evaluator.forward_passes(
            states, draws, piece
        ):
            loops.sample_ranges(uncertainty.costs, batch, drawn)
            loss[ranged] = drawn[loss_row[ranged]]
            occurs = loops.occurs(batch, lossy, chance)
            makespans[index] = makespan
            for_time[index] = time_cost(evaluator.rates, makespan) + amounts.sum(axis=0)
            # Unlike @, einsum adds in the same order on any number of cores.
            costs[index] = np.einsum("a,ad->d", register.labor_rate, times.duration[:-1])
            costs[index] += np.einsum("rd,rd->d", loss, occurs)
            costs[index] += drawn[: len(uncertainty.fixed_costs)].sum(axis=0)
            # The mean price of a fallback is among the certain costs.
            for price, risks in fallbacks:
                chances = register.probability[chosen[risks]]
                paid = loops.occurs(batch, risks, chances).any(axis=0)
                costs[index] += price * (paid - 1 + (1 - chances).prod())

    evaluator.in_pieces(fill, draws, map_)
    certain = evaluator.rates.fixed - sum(cost.mean for cost in uncertainty.fixed_costs)
    costs += certain + measure_costs(register, states) + for_time
    return by_draw(makespans), by_draw(costs), by_draw(for_time)


def finishes(
    evaluator: Evaluator, states: Picks, nodes: Ints, draws: Draws, map_: Map = map
) -> Floats:
    """A row for each of the nodes, with its finish in each draw. They are the whole network's."""
    whole, closing = evaluator.uncontracted, closing_milestones(evaluator.project)
    rows = np.empty((len(nodes), len(draws.seeds), BATCH))

    def fill(piece: range) -> None:
        for index, _, site, times, *_ in whole.forward_passes(states, draws, piece):
            rows[:, index] = times.early[FINISH, nodes]
            loops.to_finishes(site, nodes, closing, times.duration[-2], rows, index)

    whole.in_pieces(fill, draws, map_)
    return by_draw(rows)


def criticality(evaluator: Evaluator, states: Picks, draws: Draws, map_: Map = map) -> Floats:
    """Each activity's share of draws with no float. It is 0 for finished work."""
    whole = evaluator.uncontracted

    def count(piece: range) -> NDArray[np.int64]:
        critical = np.zeros(whole.network.nodes, dtype=np.int64)
        mirrored_site = None
        for _, _, site, times, makespan, _ in whole.forward_passes(states, draws, piece):
            times.tails[:, -2], floats = -times.early[::-1, -2], times.duration[:-1]
            mirrored_site = mirrored_site or (site and backwards(site, whole.mirror))
            loops.backward_pass(whole.mirror, mirrored_site, times.duration, times.tails, BATCH)
            loops.fill_floats(site, times.early, times.tails, floats)
            critical += (floats <= no_float(site, makespan)).sum(axis=1, dtype=np.int16)
        return critical

    shares = np.zeros(len(evaluator.project.activities))
    shares[whole.flat.activity] = np.sum(whole.in_pieces(count, draws, map_), axis=0)[1:-1]
    shares[[each.finished for each in evaluator.project.work.values()]] = 0
    return shares / draws.count
