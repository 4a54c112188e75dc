"""A vectorised numpy simulation that shares only the network with riskxl's: its peer and judge."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from riskxl.model.project import Project
from riskxl.model.ranges import ThreePoint, three_point
from riskxl.model.results.plan import Plan
from riskxl.scheduling.arrays import network_and_actuals
from riskxl.scheduling.network import Floats
from riskxl.scheduling.schedule import States

JUDGING_DRAWS = 100_000


class PlainSimulation:
    """Independent draws from numpy's own distributions, made once for all plans."""

    def __init__(self, project: Project, draws: int, seed: int) -> None:
        self._project, self._draws = project, draws
        self._rng = rng = np.random.default_rng(seed)
        self._uniform = rng.random((len(project.risks), draws), dtype=np.float32)
        self._fixed = sum(self._drawn(work.fixed_cost) for work in project.work.values())
        self._sizes = []
        for risk in project.risks:
            ranged = any(s.impact_range or s.delay_range or s.loss_range for s in risk.states)
            score = rng.random(draws) if ranged else None
            self._sizes.append(
                [
                    (
                        self._drawn(three_point(state.impact, state.impact_range), score),
                        self._drawn(three_point(state.delay, state.delay_range), score),
                        self._drawn(three_point(state.loss, state.loss_range), score),
                    )
                    for state in risk.states
                ]
            )
        groups = {activity.correlation_group for activity in project.activities}
        factors = {name: rng.normal(size=draws) for name in sorted(groups - {""} or groups)}
        self._network, self._node, *_ = network_and_actuals(project)
        self._base = np.zeros((self._network.nodes, draws))
        for id_, node in self._node.items():
            group, score = project.activities[project.position[id_]].correlation_group, None
            if (rho := project.correlation) and group in factors:
                score = rho**0.5 * factors[group] + (1 - rho) ** 0.5 * rng.normal(size=draws)
            self._base[node] = self._drawn(project.work[id_].estimate, score)

    def _drawn(self, figure: ThreePoint, score: Floats | None = None) -> Floats | float:
        """A sample of the figure, which rises with the score if there is one."""
        low, likely, high, distribution = figure
        if low == high:
            return low
        if distribution == "PERT":
            weight = 4 * (likely - low) / (high - low)
            sample = low + (high - low) * self._rng.beta(1 + weight, 5 - weight, self._draws)
        elif distribution == "triangle":
            sample = self._rng.triangular(low, likely, high, self._draws)
        elif distribution == "trigen":
            sample = self._rng.triangular(*figure.triangle[:3], self._draws)
            sample = sample.clip(0 if low >= 0 else -np.inf, 0 if high <= 0 else np.inf)
        else:
            sample = self._rng.uniform(low, high, self._draws)
        if score is not None:
            sample[np.argsort(score)] = np.sort(sample)
        return sample

    def run(self, states: States) -> tuple[Floats, Floats]:
        """A plan's makespan and cost in each draw."""
        project, duration = self._project, self._base.copy()
        cost, prices = np.zeros(self._draws) + self._fixed, {}
        for place, (risk, index) in enumerate(zip(project.risks, states, strict=True)):
            state, (impact, delay, loss) = risk.states[index], self._sizes[place][index]
            prices[state.measure_id or place] = state.cost
            occurs = self._uniform[place] < state.probability
            if state.loss or state.loss_range:
                cost += occurs * loss
            if risk.project_wide:
                duration[-1] += occurs * delay
            for id_, share in risk.hits(project.work).items():
                node = self._node[id_]
                duration[node] += occurs * (impact * self._base[node] + share * delay)
        makespan = self._makespan(duration)
        rates = dict(zip(project.work, project.labor_rates, strict=True))
        cost += np.einsum("a,ad->d", [rates[id_] for id_ in self._node], duration[1:-1])
        cost += sum(rates[id_] * work.done for id_, work in project.work.items())
        cost += sum(prices.values()) + project.overhead_cost * makespan
        if project.due_date is not None:
            cost += project.tardiness_penalty * np.maximum(0, makespan - project.due_date)
        return makespan, cost

    def points(self, plans: Iterable[States]) -> Floats:
        """A row for each plan: its P80 makespan and its mean cost."""
        runs = map(self.run, plans)
        return np.array([(np.quantile(t, 0.8, method="inverted_cdf"), c.mean()) for t, c in runs])

    def _makespan(self, duration: Floats) -> Floats:
        start = np.zeros_like(duration)
        for before, after, from_finish, to_finish, lag, _ in self._network.arcs:
            ready = start[before] + duration[before] if from_finish else start[before]
            ready = ready - duration[after] if to_finish else ready
            np.maximum(start[after], ready + lag if lag else ready, out=start[after])
        return np.asarray(start[-1] + duration[-1])


@dataclass(frozen=True)
class Comparison:
    """A P80 front beside the expected-duration front. Shares are of the latter's cost.

    `saving` is at the lowest P80 that the expected-duration front reaches, and `worst_excess` is
    over every P80 that it reaches.
    """

    saving: float
    worst_excess: float
    lowest_expected: float
    lowest_p80: float


def compare_fronts(
    judge: PlainSimulation, expected: Sequence[Plan], p80: Sequence[Plan]
) -> Comparison:
    theirs, ours = (judge.points(plan.states for plan in plans) for plans in (expected, p80))
    limits = np.sort(theirs[:, 0])
    excess = cheapest_within(ours, limits) / cheapest_within(theirs, limits) - 1
    return Comparison(-excess[0], excess.max(), limits[0], ours[:, 0].min())


def cheapest_within(points: Floats, limits: Floats) -> Floats:
    """For each limit, the least cost among the (time, cost) points that keep it."""
    times, costs = points.T
    return np.array([costs[times <= limit + 1e-9].min(initial=np.inf) for limit in limits])
