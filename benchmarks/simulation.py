"""How fast the simulation and the P80 search are, and what that search gains."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import riskxl
from benchmarks.measuring import HARBOUR, Bench, Row, timed
from benchmarks.plain_simulation import JUDGING_DRAWS, PlainSimulation, compare_fronts
from benchmarks.projects import (
    half_outdoors,
    on_one_calendar,
    rare_risk_project,
    with_correlation_and_ranged_risks,
    with_ranged_durations,
    with_register,
    with_settings,
    with_weather,
)
from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.final_simulation import simulate_plans
from riskxl.solvers.solve import solve


def _books(bench: Bench) -> Iterator[tuple[str, Path]]:
    # The first with calendars may compile, and then runs twice. So it is a small one.
    for book in bench.reference(HARBOUR):
        yield "`harbour_25`, half outdoors", bench.saved("site", half_outdoors(riskxl.read(book)))
    for book in bench.reference("register_3000"):
        yield "`register_3000`", book
    if bench.hotel:
        hotel = with_ranged_durations(with_register(bench.hotel, 60))
        for name, project in {
            "`hotel_4217`, one calendar": on_one_calendar(hotel),
            "Its four calendars": hotel,
            "Four, with weather": with_weather(hotel),
            "Four, with correlation and ranged risks": with_correlation_and_ranged_risks(hotel),
        }.items():
            yield name, bench.saved("hotel", project)


def simulation(bench: Bench) -> Iterator[Row]:
    """The command under P80."""
    for name, book in _books(bench):
        run = bench.run(book, "--objective", "P80")
        yield run.row(name) | {"Proven": run.proven}


def gain(bench: Bench) -> Iterator[Row]:
    """The P80 front against the expected-duration front, both judged on new draws."""
    books = bench.reference("rare_35")
    project = riskxl.read(books[0]) if books else rare_risk_project(35, 0)
    expected, p80 = (solve(with_settings(project, objective=name)) for name in ("expected", "P80"))
    judge = PlainSimulation(project, JUDGING_DRAWS, seed=0)
    found = compare_fronts(judge, expected.plans, p80.plans)
    for objective, seconds, lowest, saving in (
        ("`expected`", expected.seconds, found.lowest_expected, ""),
        ("P80", p80.seconds, found.lowest_p80, f"{found.saving:.1%} ({-found.worst_excess:.1%})"),
        ("Buying everything", None, judge.points([every_measure(project)])[0, 0], ""),
    ):
        yield {
            "Objective": objective,
            "Seconds": f"{seconds:.2f}" if seconds else "",
            "Lowest P80": f"{lowest:.1f}",
            "Saving (least)": saving,
        }


def speed(_: Bench) -> Iterator[Row]:
    """One plan of 300 activities in 10,000 runs on one core: the least of three times."""
    fixed = generate_project(300)
    ranged = with_ranged_durations(fixed)
    projects = {"Fixed": fixed, "Ranged": ranged, "Correlated": replace(ranged, correlation=0.3)}
    for name, project in projects.items():
        plan = evaluate(project, do_nothing(project))
        ours, theirs = (
            min(timed(partial(simulate, project, plan))[1] for _ in range(3))
            for simulate in (_simulate, _simulate_plainly)
        )
        tracemalloc.start()
        _simulate(project, plan)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield {
            "Durations": name,
            "Seconds": f"{ours:.3f}",
            "MiB": f"{peak / 2**20:.1f}",
            "numpy's seconds": f"{theirs:.3f}",
        }


def _simulate(project: Project, plan: Plan) -> None:
    with open_runner(3600, cores=1) as runner:
        simulate_plans(project, [plan], runner)


def _simulate_plainly(project: Project, plan: Plan) -> None:
    PlainSimulation(project, project.settings.simulations, seed=0).run(plan.states)
