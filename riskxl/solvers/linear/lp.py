"""Linear models of a network: stated in PuLP, and solved again and again by HiGHS as arrays."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import highspy
import numpy as np
import pulp

from riskxl.scheduling.arrays import Rates
from riskxl.scheduling.network import Floats, Ints, Network, owners, run_starts
from riskxl.solvers.core.runner import Runner

Terms = Iterable[tuple[pulp.LpVariable, float]]

MAKESPAN = 0


@dataclass(frozen=True)
class LinearModel:
    """Minimise `cost` · x + `offset`, for x from 0 to `upper`.

    Entry i of the matrix puts `value[i]` at (`row[i]`, `column[i]`).
    """

    cost: Floats
    offset: float
    upper: Floats
    row_lower: Floats
    row_upper: Floats
    row: Ints
    column: Ints
    value: Floats

    def solver(self) -> highspy.Highs:
        """A silent HiGHS on one thread, so that its answers do not depend on the machine."""
        order = np.argsort(self.column, kind="stable")
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_, lp.offset_ = len(self.cost), len(self.row_lower), self.offset
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = self.cost, 0 * self.cost, self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper
        lp.a_matrix_.start_ = np.searchsorted(self.column[order], np.arange(len(self.cost) + 1))
        lp.a_matrix_.index_, lp.a_matrix_.value_ = self.row[order], self.value[order]
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("parallel", "off")
        highs.passModel(lp)
        return highs

    def reduced_costs(self, duals: Floats) -> tuple[float, Floats]:
        """A constant c and costs r such that every solution x costs at least c + r · x.

        This is weak duality. It holds for any duals, so it does not rest on the solver's accuracy.
        """
        side = np.where(duals > 0, self.row_lower, self.row_upper)
        usable = np.isfinite(side)
        duals, side = np.where(usable, duals, 0.0), np.where(usable, side, 0.0)
        priced = np.bincount(self.column, self.value * duals[self.row], len(self.cost))
        return self.offset + float((duals * side).sum()), self.cost - priced


class NetworkProblem:
    """A PuLP problem that begins with each node's start and finish (3) and a row for each arc (4).

    Column `MAKESPAN` is the end's finish, and row k is arc k. Times are in units of `time`, and at
    most `horizon`. `names` stand for the nodes in a model file.
    """

    def __init__(
        self, network: Network, time: float, horizon: float | None = None, names: Sequence[str] = ()
    ) -> None:
        self.problem = pulp.LpProblem("riskxl", pulp.LpMinimize)
        self._columns: dict[pulp.LpVariable, int] = {}
        self._costs: dict[pulp.LpVariable, float] = {}
        labels = names or range(network.nodes)
        self.makespan = self.variable("makespan", horizon)
        self.start = [self.variable(f"start_{label}", horizon) for label in labels]
        self.finish = [self.variable(f"finish_{label}", horizon) for label in labels[:-1]]
        self.finish.append(self.makespan)
        for number, arc in enumerate(network.arcs, 1):
            source = (self.finish if arc.from_finish else self.start)[arc.before]
            target = (self.finish if arc.to_finish else self.start)[arc.after]
            self.at_least(f"link_{number}", [(target, 1), (source, -1)], arc.lag / time)

    def variable(
        self, name: str, upper: float | None = None, cost: float = 0.0, binary: bool = False
    ) -> pulp.LpVariable:
        """A new column, from 0 up to `upper`."""
        kind = pulp.LpBinary if binary else pulp.LpContinuous
        variable = self.problem.add_variable(name, 0, upper, kind)
        self._columns[variable] = len(self._columns)
        self._costs[variable] = cost
        return variable

    def at_least(self, name: str, terms: Terms, value: float) -> int:
        """Add a row, and return its number."""
        self.problem.addConstraint(pulp.LpConstraint(terms, pulp.LpConstraintGE, name, value))
        return int(self.problem.numConstraints()) - 1

    def equal(self, name: str, terms: Terms, value: float) -> None:
        self.problem.addConstraint(pulp.LpConstraint(terms, pulp.LpConstraintEQ, name, value))

    def lasts(self, node: int, base: float, added: Terms) -> None:
        """The node's duration is `base` plus these terms."""
        terms = [(self.start[node], 1), (self.finish[node], -1), *added]
        self.equal(f"duration_from_{self.start[node].name}", terms, -base)

    def charge_time(self, rates: Rates, time: float, money: float) -> None:
        """Put the overhead on the makespan, and the penalty on its tardiness (7)."""
        self._costs[self.makespan] = rates.overhead * time / money
        if np.isfinite(due := rates.due_date / time):
            latest = self.makespan.upBound and self.makespan.upBound + max(0.0, -due)
            tardiness = self.variable("tardiness", latest, rates.penalty * time / money)
            self.at_least("past_due_date", [(tardiness, 1), (self.makespan, -1)], -due)

    def columns(self, variables: Iterable[pulp.LpVariable]) -> Ints:
        return np.array([self._columns[variable] for variable in variables], dtype=np.int32)

    def arrays(self, offset: float = 0.0) -> LinearModel:
        """The problem without integrality, and with `offset` added to its cost."""
        rows = self.problem.constraints()
        lower = np.array([-row.constant for row in rows])
        return LinearModel(
            cost=np.array(list(self._costs.values())),
            offset=offset,
            upper=np.array([np.inf if x.upBound is None else x.upBound for x in self._columns]),
            row_lower=lower,
            row_upper=np.where([row.sense == pulp.LpConstraintEQ for row in rows], lower, np.inf),
            row=owners(run_starts(row.expr for row in rows)),
            column=self.columns(variable for row in rows for variable in row.expr),
            value=np.array([value for row in rows for value in row.expr.values()], dtype=float),
        )

    def with_objective(self, offset: float) -> pulp.LpProblem:
        """The problem for a model file. Not every solver reads a constant, so `one` carries it."""
        costs = {variable: cost for variable, cost in self._costs.items() if cost}
        costs[self.problem.add_variable("one", 1, 1)] = offset
        self.problem.setObjective(pulp.LpAffineExpression(costs))
        return self.problem


def run_within(highs: highspy.Highs, runner: Runner) -> bool:
    """Solve in the time that is left, and say whether it reached the optimum."""
    while not runner.must_stop():
        highs.setOptionValue("time_limit", highs.getRunTime() + runner.seconds_left)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kTimeLimit:
            return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return False
