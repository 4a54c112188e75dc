"""One plan in detail: its cost in each draw, its activities' times, and their criticality."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from riskxl.evaluation.evaluator import Evaluator, Map
from riskxl.evaluation.passes import loops
from riskxl.evaluation.sampling.draws import BATCH, Draws, by_draw, empty_rows
from riskxl.evaluation.sampling.ranges import NONE
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.scheduling.arrays import Picks
from riskxl.scheduling.costs import measure_costs, time_cost
from riskxl.scheduling.network import Floats, Ints
from riskxl.scheduling.schedule import closing_milestones, expected_durations, no_float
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


def ends_of(
    evaluator: Evaluator,
    states: Picks,
    nodes: Ints,
    sides: Sequence[int],
    draws: Draws,
    map_: Map = map,
) -> Floats:
    """The time of each of these `sides`, of each of these nodes of the whole network, by draw."""
    whole, closing = evaluator.uncontracted, closing_milestones(evaluator.project)
    rows = np.empty((len(sides), len(nodes), len(draws.seeds), BATCH))

    def fill(piece: range) -> None:
        for index, _, site, times, *_ in whole.forward_passes(states, draws, piece):
            for side, own in zip(sides, rows, strict=True):
                own[:, index] = times.early[side, nodes]
                loops.to_reported(site, nodes, side, closing, times.duration[-2], own, index)

    whole.in_pieces(fill, draws, map_)
    return by_draw(rows)


def criticality(
    evaluator: Evaluator, states: Picks, draws: Draws, map_: Map = map
) -> tuple[Floats, Floats]:
    """Each activity's share of draws with no float, and its sensitivity. Finished work has 0.

    Sensitivity is its share of the makespan's variance: the covariance of the makespan with the
    duration's distance from its mean, counted in the runs in which the activity is critical.
    """
    whole, project = evaluator.uncontracted, evaluator.project
    mean = expected_durations(whole.flat, states)[:, np.newaxis]
    nodes, batches = whole.network.nodes, len(draws.seeds)
    makespans, sums = np.empty((batches, BATCH)), np.zeros((batches, 3, nodes))

    def fill(piece: range) -> None:
        floats, mirrored_site = empty_rows(nodes), None
        for index, _, site, times, makespan, _ in whole.forward_passes(states, draws, piece):
            times.tails[:, -2] = -times.early[::-1, -2]
            mirrored_site = mirrored_site or (site and backwards(site, whole.mirror))
            loops.backward_pass(whole.mirror, mirrored_site, times.duration, times.tails, BATCH)
            loops.fill_floats(site, times.early, times.tails, floats)
            critical = floats <= no_float(site, makespan)
            sums[index, 0] = critical.sum(axis=1, dtype=np.int16)
            ever = np.flatnonzero(sums[index, 0])
            longer = (times.duration[ever] - mean[ever]) * critical[ever]
            sums[index][1:, ever] = longer.sum(axis=1), np.einsum("nd,d->n", longer, makespan)
            makespans[index] = makespan

    whole.in_pieces(fill, draws, map_)
    shares = np.zeros((3, len(project.activities)))
    shares[:, whole.flat.activity] = sums.sum(axis=0)[:, 1:-1] / draws.count
    shares[:, [each.finished for each in project.work.values()]] = 0
    varies = makespans.std() > no_float(whole.flat.site, float(makespans.max()))
    covariance = (shares[2] - shares[1] * makespans.mean()) * _in_project_time(project)
    return shares[0], covariance / makespans.var() + 0.0 if varies else 0 * shares[0]


def _in_project_time(project: Project) -> Floats:
    """For each activity, the project's time that passes on average in a time unit of its own."""

    @cache
    def units_a_year(calendar: Calendar) -> float:
        return calendar.days_a_year() * calendar.working_day

    usual = replace(project.calendar, weather=())
    if not usual.start:
        return np.ones(len(project.activities))
    own = (units_a_year(project.calendar_of(id_)) for id_ in project.work)
    return np.array([units_a_year(usual) / units for units in own])
