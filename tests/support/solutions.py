"""Solutions found by enumeration, for tests of what is done with a solution."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

import numpy as np

import riskxl
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.key_dates import planned_key_dates
from riskxl.evaluation.sampling.draws import AVERAGES
from riskxl.model.activity import Activity, Link
from riskxl.model.calendar import Calendar
from riskxl.model.errors import Problem
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.model.results.plan import Simulated
from riskxl.model.results.solution import Solution, Stage
from riskxl.model.risk import Risk, State
from riskxl.result import solution_of
from riskxl.scheduling.plans import as_planned, do_nothing, evaluate, every_measure
from riskxl.solvers.core.front import Judge
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.general.budget_steps import BudgetSteps
from riskxl.solvers.general.worth import worths
from tests.support.projects import all_plans


def enumerated_solution(project, **changes):
    """The exact front with every plan shown and the cheapest recommended; then the changes."""
    front = []
    for plan in sorted(all_plans(project), key=lambda p: (round(p.makespan, 7), p.cost)):
        if not front or plan.cost < front[-1].cost - 1e-6:
            front.append(replace(plan, bound=plan.cost, proven=True))
    judge = Judge(Evaluator(project), AVERAGES)
    judge.take(np.array([plan.states for plan in front]))
    with open_runner(600, cores=1) as runner:
        steps = BudgetSteps(judge, runner)
        steps.find(judge.evaluator)
        measure_worths, risk_worths = worths(judge, judge.evaluator, runner)
    solution = Solution(
        project=project,
        plans=tuple(front),
        recommended=len(front),
        targets_met=True,
        shown=tuple(range(1, len(front) + 1)),
        do_nothing=evaluate(project, do_nothing(project)),
        every_measure=evaluate(project, every_measure(project)),
        as_planned=as_planned(project),
        key_dates=planned_key_dates(project),
        analysis=None,
        stages=(Stage("Enumeration", 0.25, len(front), len(front)),),
        seconds=0.25,
        stopped_early=False,
        warnings=tuple(project.warnings),
        complete=True,
        budget_steps=steps.result()[0],
        steps_complete=True,
        measure_worths=measure_worths,
        risk_worths=risk_worths,
    )
    return replace(solution, **changes)


def solved(project):
    """The real solver's solution of a tiny project, with its simulation."""
    settings = replace(project.settings, generations=2, population=4)
    return solution_of(riskxl.solve(replace(project, settings=settings), cores=1))


def with_simulated(solution, later=1.2, on_time=0.4):
    """The solution with invented simulated figures: P80 is `later` times the makespan."""
    by_simulation = solution.project.settings.objective != "expected"

    def simulate(plan):
        p80 = later * plan.makespan
        figures = (plan.makespan + 1, plan.makespan + 0.5, p80, p80 + 2, plan.cost + 50)
        chance = None if solution.project.due_date is None else on_time
        simulated = Simulated(*figures, chance, p80 if by_simulation else None)
        return replace(plan, simulated=simulated, bound=None if by_simulation else plan.bound)

    return replace(
        solution,
        plans=tuple(map(simulate, solution.plans)),
        do_nothing=simulate(solution.do_nothing),
        every_measure=simulate(solution.every_measure),
    )


def shed(**changes):
    """An invented project that can be worked out by hand.

    Dig (10 days, or 15 without pumps) comes before Build (20, or 24 without a crane); Wire (30)
    runs beside them; Open is a milestone. Overhead is 100 a day. Its front:

        plan 1: pumps and crane, 30 days, 5,100      plan 2: pumps, 34 days, 4,700
    Doing nothing takes 39 days and costs 4,900.
    """
    project = Project(
        [
            Activity("D", 10, name="Dig", fixed_cost=1000),
            Activity("B", 20, name="Build"),
            Activity("W", 30, name="Wire"),
            Activity("O", 0, name="Open"),
        ],
        [Link("B", "D"), Link("O", "B"), Link("O", "W")],
        [
            Risk("D", "Flooding", [State(0.5, 1), State(0, 1, 300, measure="Pumps")]),
            Risk("B", "Slow lifts", [State(0.4, 0.5), State(0, 0.5, 800, measure="Crane")]),
        ],
        overhead_cost=100,
        name="Shed",
        currency="EUR",
    )
    return replace(project, **changes)


HOSTILE_NAMES = (
    '=HYPERLINK("http://example.invalid","x")',
    "+1+1",
    "-2",
    "@SUM(A1)",
    "http://example.invalid/a",
    r"$\frac{$ & 'a' <b> $x^$",
    "Front!A1",
    "#N/A",
    "<r><t>a</t></r>",
    "{=1+1}",
    "_x0041_",
    "1.10",
    "a\x00b\x1b[31m\nc\ud800",
    "掘削工事 Земляные работы",
)


def hostile_project():
    """Every text in it is one that a spreadsheet, XML or matplotlib might take for code."""
    ids = [f"{name}." if index % 2 else name for index, name in enumerate(HOSTILE_NAMES)]
    return Project(
        [Activity(id_, 5, name=name) for id_, name in zip(ids, HOSTILE_NAMES, strict=True)],
        [Link(after, before) for before, after in pairwise(ids)],
        [
            Risk(id_, name, [State(0.5, 1), State(0, 0, 1 + 10 * (index == 0), measure=name)])
            for index, (id_, name) in enumerate(zip(ids, HOSTILE_NAMES, strict=True))
            if index in (0, 5, 7, 8, 10, 12)
        ],
        overhead_cost=2,
        due_date=71,
        name="=1+1 &B $x^$\x07",
        currency="X!A1 $^$",
        calendar=Calendar(time_unit="=Y!B2\x01"),
        warnings=[Problem("=2+2")],
    )


def under_way():
    """The shed after 12 days: Dig took 8, and Build has 16 left, 3 too many for its deadline."""
    stretch = State(0.5, 0.5, impact_range=Range(0.1, 0.9))
    strike = State(0.25, delay=4, delay_range=Range(2, 6, "uniform"), loss=900)
    return shed(
        activities=[
            Activity("D", 10, name="Dig", wbs="1.1", actual_start=0, actual_finish=8),
            Activity("B", 20, name="Build", wbs="1.2", actual_start=8, remaining=16, deadline=25),
            Activity("W", 5, name="Wire", wbs="2"),
            Activity("O", 0, name="Open", wbs="2"),
        ],
        risks=[
            Risk(["D", "B"], "Slow lifts", [stretch, State(0, cost=50, measure="Crane")], wbs="1"),
            Risk([], "Strike", [strike], project_wide=True),
        ],
        calendar=Calendar(date(2027, 3, 1)),
        status_date=12,
    )


def edge_projects():
    """Projects at the edges of what the sheets must lay out, by name."""
    long = "Excavate, shore and dewater the northern approach cutting beside the old railway " * 3
    dated = Calendar(date(2027, 3, 1), holidays={date(2027, 3, 26)})

    def repriced(factor):
        risks = [
            replace(risk, states=[replace(s, cost=s.cost * factor) for s in risk.states])
            for risk in shed().risks
        ]
        activities = [replace(a, fixed_cost=a.fixed_cost * factor) for a in shed().activities]
        return shed(risks=risks, activities=activities, overhead_cost=100 * factor)

    return {
        "dated": shed(calendar=dated, due_date=35, tardiness_penalty=10),
        "one_activity": Project([Activity("A", 3)]),
        "no_risks": shed(risks=()),
        "no_costs": repriced(0),
        "cents": repriced(0.00123),
        "billions": repriced(1.234567e8),
        "milestones": Project([Activity("A", 0), Activity("B", 0)], calendar=dated, due_date=0),
        "rebates": shed(
            risks=[Risk("D", "Grant", [State(0.5, 1, 20), State(0.5, 0, 900, loss=-30000)])]
        ),
        "long_names": shed(
            name=long,
            activities=[replace(a, name=long) for a in shed().activities],
            risks=[Risk(["D", "B"], long, [State(0.5, 1), State(0, 1, 300, measure=long)])],
            warnings=[Problem(long, "Risk States", "D7")],
        ),
        "hostile": hostile_project(),
        "under_way": under_way(),
    }
