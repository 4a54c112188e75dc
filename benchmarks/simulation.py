"""How fast the simulation and the P80 search are, and what that search gains.

    python -m benchmarks.simulation [--quick] [--cases FOLDER] [--only TABLE...]

Times are wall times, with the loops compiled. With --quick the large projects are a tenth the size.
"""

import random
import time
import tracemalloc
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import (
    HERE,
    LAST_RELEASE,
    Bench,
    Row,
    Run,
    last_release,
    run_solve,
    run_tables,
    solving_seconds,
)
from benchmarks.plain_simulation import PlainSimulation, cheapest_within, compare_fronts
from benchmarks.projects import (
    real_shape,
    with_correlation_and_ranged_risks,
    with_ranged_durations,
    with_register,
)
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.figures import simulated_figures
from riskxl.evaluation.sampling.draws import draws_from
from riskxl.model.project import Project
from riskxl.model.results.plan import Plan
from riskxl.model.risk import Risk, State
from riskxl.new_workbook import import_schedule
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.network import Floats
from riskxl.scheduling.plans import do_nothing, evaluate, every_measure
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.final_simulation import simulate_plans
from riskxl.solvers.solve import solve
from riskxl.workbook.read import read_project

JUDGING_DRAWS = 100_000
LARGE_JUDGING_DRAWS = 20_000
BY_P80 = "--objective", "P80", "--time-limit", "600"
# Activities, draws and plans.
MEMORY_SIZES = [(300, 10_000, 5), (3000, 10_000, 5), (3000, 100_000, 5), (300, 100_000, 200)]


def rare_risk_project(activities: int, seed: int) -> Project:
    """An invented project whose risks are unlikely and large, as real registers hold them."""
    project, rng = generate_project(activities, seed), random.Random(seed)
    risks = []
    for activity in project.activities:
        for number in range(rng.randint(0, 2)):
            chance, impact = rng.choice([0.05, 0.1, 0.15, 0.2, 0.3]), rng.randint(2, 10) / 2
            price = round(chance * impact * activity.duration * rng.uniform(60, 220))
            prevented, softened = State(chance / 2, impact), State(chance, impact / 2)
            first = replace(rng.choice([prevented, softened]), cost=price)
            both = State(first.probability / 2, first.impact / 2, round(2.6 * price))
            risks.append(Risk(activity.id, f"R{number + 1}", [State(chance, impact), first, both]))
    project = replace(project, risks=risks, overhead_cost=100, tardiness_penalty=300)
    fastest = evaluate(project, every_measure(project)).makespan
    slowest = evaluate(project, do_nothing(project)).makespan
    return replace(project, due_date=round(fastest + 0.2 * (slowest - fastest)))


def with_settings(project: Project, **settings: Any) -> Project:
    return replace(project, settings=replace(project.settings, **settings))


def least_times(*works: Callable[[], object], repeats: int) -> list[float]:
    """The least time of each piece of work. They take turns, so that a busy spell hits all."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeats):
        for work, own in zip(works, times, strict=True):
            began = time.perf_counter()
            work()
            own.append(time.perf_counter() - began)
    return [min(own) for own in times]


def simulate(project: Project, plans: Sequence[Plan], cores: int) -> None:
    with open_runner(3600, cores=cores) as runner:
        simulate_plans(project, plans, runner)


def _rare(bench: Bench, seed: int) -> Project:
    books = bench.reference("rare_35")
    project = read_project(books[0]) if books else rare_risk_project(35, seed)
    return with_settings(replace(project, name="rare_35"), objective="expected", seed=seed)


def overhead(bench: Bench) -> Iterator[Row]:
    """What simulating adds to a solve by expected durations"""
    for project in replace(generate_project(35), name="generated_35"), _rare(bench, 0):
        plain = partial(solve, with_settings(project, simulations=0))
        without, full = least_times(plain, partial(solve, project), repeats=1 if bench.quick else 3)
        yield {
            "project": project.name,
            "without simulation": f"{without:.2f} s",
            "with": f"{full:.2f} s",
            "added": f"{full / without - 1:.0%}",
        }


def speed(bench: Bench) -> Iterator[Row]:
    """One plan of 3,000 activities (300 with --quick), 10,000 draws, on one core"""
    fixed = generate_project(300 if bench.quick else 3000)
    varied = with_ranged_durations(fixed)
    yield _speed_row("fixed", fixed)
    yield _speed_row("three-point", varied)
    yield _speed_row("correlated", replace(varied, correlation=0.3))


def _speed_row(durations: str, project: Project) -> Row:
    plan, draws = evaluate(project, do_nothing(project)), project.settings.simulations
    ours, theirs = least_times(
        lambda: simulate(project, [plan], cores=1),
        lambda: PlainSimulation(project, draws, seed=0).run(plan.states),
        repeats=2,
    )
    return {
        "durations": durations,
        "riskxl": f"{ours:.3f} s",
        "numpy": f"{theirs:.3f} s",
        "times faster": f"{theirs / ours:.1f}",
    }


def memory(bench: Bench) -> Iterator[Row]:
    """Memory of simulating, on two cores"""
    for activities, draws, count in MEMORY_SIZES[: 1 if bench.quick else None]:
        project = with_settings(generate_project(activities), simulations=draws)
        plans = [evaluate(project, do_nothing(project))] * count
        tracemalloc.start()
        simulate(project, plans, cores=2)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        yield {
            "activities": f"{activities:,}",
            "draws": f"{draws:,}",
            "plans": f"{count}",
            "peak memory": f"{peak / 1e6:.0f} MB",
        }


def search(bench: Bench) -> Iterator[Row]:
    """The P80 front against the expected-duration front, on 100,000 new draws"""
    return (_search_row(_rare(bench, seed)) for seed in range(1 if bench.quick else 3))


def _search_row(project: Project) -> Row:
    by_p80 = with_settings(project, objective="P80")
    by_expected, own = least_times(partial(solve, project), partial(solve, by_p80), repeats=1)
    judge = PlainSimulation(project, JUDGING_DRAWS, project.settings.seed)
    found = compare_fronts(judge, solve(project).plans, solve(by_p80).plans)
    return {
        "project": project.name,
        "Seed": f"{project.settings.seed}",
        "expected solve": f"{by_expected:.2f} s",
        "P80 solve": f"{own:.2f} s",
        "saving at the expected front's lowest P80": f"{found.saving:.1%}",
        "worst excess": f"{found.worst_excess:.2%}",
        "lowest P80: expected front": f"{found.lowest_expected:.1f}",
        "P80 front": f"{found.lowest_p80:.1f}",
        "every measure": f"{judge.points([every_measure(project)])[0, 0]:.1f}",
    }


def register(bench: Bench) -> Iterator[Row]:
    """A large schedule with 60 risks under P80: the whole command, and its front on new draws"""
    books = [] if bench.quick else bench.reference("register_3000")
    size = 300 if bench.quick else 3000
    book = books[0] if books else bench.saved(f"register_{size}", real_shape(size, 60))
    for row, code in zip(_beside_last_release(bench, book), (last_release(), HERE), strict=True):
        yield row | {"the solve alone, s": f"{solving_seconds(book, 'P80', code):.1f}"}


def large_schedule(bench: Bench) -> tuple[str, Project]:
    """The real hotel if it is at hand, and its name."""
    name, schedule = "generated", replace(generate_project(400 if bench.quick else 4000), risks=())
    if bench.cases and not bench.quick:
        name, imported = "hotel_4217", bench.scratch / "imported.xlsx"
        import_schedule(bench.cases.parent / "schedules" / f"{name}.xer", imported)
        schedule = read_project(imported)
    return name, schedule


def ranged(bench: Bench) -> Iterator[Row]:
    """The same with a range on every activity; then with correlation and ranged risks too"""
    name, schedule = large_schedule(bench)
    book = bench.saved_whole(name, with_ranged_durations(with_register(schedule, 60)))
    yield from _beside_last_release(bench, book)
    richer = bench.saved_whole(
        f"{name}, correlated", with_correlation_and_ranged_risks(read_project(book))
    )
    yield _run_row(richer, "now", run_solve(richer, bench.scratch, *BY_P80), None)


def _beside_last_release(bench: Bench, book: Path) -> Iterator[Row]:
    """The excess is the cost above the last release's front, at 200 P80s that both reach."""
    runs = bench.both_releases(book, *BY_P80)
    evaluator, draws = Evaluator(read_project(book)), draws_from(LARGE_JUDGING_DRAWS, 1, 2, 3, 4)
    points = {}
    for release, run in runs.items():
        states = np.array([plan["states"] for plan in run.document["plans"]], np.int16) - 1
        figures = simulated_figures(evaluator, states, draws)
        points[release] = np.array([(own.p80, own.cost) for own in figures])
    times = [own[:, 0] for own in points.values()]
    limits = np.linspace(max(map(np.min, times)), max(map(np.max, times)), 200)
    theirs = cheapest_within(points[LAST_RELEASE], limits)
    for release, run in runs.items():
        yield _run_row(book, release, run, cheapest_within(points[release], limits) / theirs - 1)


def _run_row(book: Path, release: str, run: Run, excess: Floats | None) -> Row:
    plans = run.document["plans"]
    return {
        "project": book.stem,
        "release": release,
        "seconds": f"{run.seconds:.1f}",
        "peak MB": f"{run.megabytes:.0f}",
        "plans": f"{len(plans)}",
        "lowest P80": f"{plans[0]['simulated']['p80']:.1f}",
        "mean excess": "" if excess is None else f"{excess.mean():.2%}",
        "worst": "" if excess is None else f"{excess.max():.2%}",
    }


if __name__ == "__main__":
    tables = register, ranged, search, overhead, speed, memory
    run_tables(__doc__, {table.__name__: table for table in tables})
