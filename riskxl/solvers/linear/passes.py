"""The linear model's own passes and costs, for one plan at a time and as quick as they can be.

On a linear project they agree with the evaluator. On any other they are only a likeness of it.
"""

import math

from riskxl.evaluation.passes.loops import fill_expected_durations, time_cost
from riskxl.scheduling.arrays import Picks, Rates, Register
from riskxl.scheduling.compiled import compiled_loop
from riskxl.scheduling.network import Floats, Network


@compiled_loop
def early_starts(network: Network, duration: Floats, start: Floats) -> float:
    """The forward pass: fill `start`, and return the makespan."""
    for node in range(len(duration)):
        earliest = 0.0
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            before = network.before[arc]
            ready = start[before] + network.from_finish[arc] * duration[before] + network.lag[arc]
            earliest = max(earliest, ready - network.to_finish[arc] * duration[node])
        start[node] = earliest
    return float(start[-1] + duration[-1])


@compiled_loop
def late_starts(network: Network, duration: Floats, makespan: float, late: Floats) -> None:
    """The backward pass: fill `late` with the latest starts that keep the makespan."""
    for node in range(len(duration)):
        late[node] = math.inf
    late[-1] = makespan - duration[-1]
    for node in range(len(duration) - 1, -1, -1):
        for arc in range(network.first_arc[node], network.first_arc[node + 1]):
            before = network.before[arc]
            due = late[node] + network.to_finish[arc] * duration[node] - network.lag[arc]
            late[before] = min(late[before], due - network.from_finish[arc] * duration[before])


@compiled_loop
def score_plans(
    network: Network, register: Register, rates: Rates, plans: Picks, scratch: Floats, out: Floats
) -> None:
    """Fill `out` with each plan's makespan in row 0 and total cost in row 1."""
    duration, start = scratch[0], scratch[1]
    for plan in range(len(plans)):
        states, cost = plans[plan], rates.fixed
        fill_expected_durations(register, states, duration)
        for risk in range(len(states)):
            state = register.first_state[risk] + states[risk]
            cost += register.cost[state] + register.probability[state] * register.loss[state]
        for measure in range(len(register.measure_cost)):
            for place in range(register.first_user[measure], register.first_user[measure + 1]):
                user = register.user[place]
                if register.measure[register.first_state[user] + states[user]] == measure:
                    cost += register.measure_cost[measure]
                    break
        for node in range(len(duration)):
            cost += register.labor_rate[node] * duration[node]
        out[0, plan] = early_starts(network, duration, start)
        out[1, plan] = cost + time_cost(rates, out[0, plan])
