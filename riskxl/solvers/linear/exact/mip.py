"""The paper's mixed-integer programme, equations (1) to (8), with the makespan as a limit (5.2)."""

import tempfile
from itertools import groupby, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pulp

from riskxl.model.project import Project
from riskxl.scheduling.arrays import FlatProject, Register, flatten
from riskxl.scheduling.network import Ints, owners
from riskxl.solvers.linear.lp import NetworkProblem


class Formulation(NamedTuple):
    """`chosen` is the column of each state's binary. `offset` is the cost that every plan has."""

    problem: NetworkProblem
    chosen: Ints
    offset: float


def formulate(flat: FlatProject, time: float = 1.0, money: float = 1.0) -> Formulation:
    """The model in these units of time and money.

    Variables are named by row numbers from 1, since users' names need not be valid in a model file.
    """
    register, rates = flat.register, flat.rates
    names = ["origin", *map(str, flat.activity + 1), "end"]
    problem = NetworkProblem(flat.network, time, names=names)  # (3), (4)
    problem.charge_time(rates, time, money)  # (7)
    added: list[list[tuple[pulp.LpVariable, float]]] = [[] for _ in names]
    chosen = []
    for risk, states in enumerate(pairwise(register.first_state.tolist())):
        hits = slice(*register.first_hit[risk : risk + 2])
        hit, delay_share = register.hit[hits], register.delay_share[hits]
        for number, state in enumerate(range(*states), 1):
            chance, delay = register.probability[state], register.delay[state] * delay_share
            extension = register.impact[state] * register.duration[hit] + delay
            harm = register.loss[state] + register.labor_rate[hit] @ extension
            cost = (register.cost[state] + chance * harm) / money  # (1)
            x = problem.variable(f"risk_{risk + 1}_state_{number}", cost=cost, binary=True)  # (8)
            chosen.append(x)
            for node, expected in zip(hit, chance * extension / time, strict=True):
                added[node].append((x, expected))
        problem.equal(f"one_state_{risk + 1}", [(x, 1) for x in chosen[states[0] :]], 1)  # (6)
    for node, terms in enumerate(added):
        problem.lasts(node, register.duration[node] / time, terms)  # (5)
    _pay_shared_measures(problem, register, chosen, money)
    offset = rates.fixed + float(register.duration @ register.labor_rate)
    return Formulation(problem, problem.columns(chosen), offset / money)


def _pay_shared_measures(
    problem: NetworkProblem, register: Register, chosen: list[pulp.LpVariable], money: float
) -> None:
    """A shared measure is bought, once, if a chosen state uses it."""
    risk_of_state = owners(register.first_state)
    for measure, price in enumerate(register.measure_cost.tolist()):
        name = f"measure_{measure + 1}"
        bought = problem.variable(name, 1, price / money)
        states = np.flatnonzero(register.measure == measure)
        for risk, own in groupby(states, risk_of_state.__getitem__):
            terms = [(bought, 1), *((chosen[state], -1) for state in own)]
            problem.at_least(f"{name}_for_risk_{risk + 1}", terms, 0)


def model_text(project: Project, kind: str) -> str:
    """The model as an `lp` or `mps` file. Finish by, if it is set, limits the makespan."""
    stated, _, offset = formulate(flatten(project))
    problem = stated.with_objective(offset)
    if project.settings.finish_by is not None:
        problem += stated.makespan <= project.settings.finish_by, "deadline"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model.{kind}")
        {"lp": problem.writeLP, "mps": problem.writeMPS}[kind](str(path))
        return path.read_text(encoding="utf-8")
