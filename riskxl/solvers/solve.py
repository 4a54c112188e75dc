"""One whole solve: the front, the plan to recommend, and the simulation of the shown plans."""

from dataclasses import replace
from datetime import date

from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.key_dates import planned_key_dates
from riskxl.model.calendar import Calendar, Weather
from riskxl.model.errors import Problem
from riskxl.model.project import Project
from riskxl.model.results.recommend import Point, spread
from riskxl.model.results.solution import Solution, Stage
from riskxl.model.running import Progress
from riskxl.model.settings import Settings
from riskxl.scheduling.generator import generate_project
from riskxl.scheduling.plans import as_planned, baseline_states
from riskxl.solvers.core.runner import open_runner
from riskxl.solvers.final_simulation import FinalSimulation
from riskxl.solvers.stages import FrontBuilder

# By default, the shown plans' schedules fill about this many rows.
_SCHEDULE_ROWS = 15_000
_MOST_SHOWN = 25
# However few are shown, the recommended plan is compared with this many in simulation.
_FEWEST_SIMULATED = 5
# Doing nothing, and every measure.
_BASELINES = 2
_WORTH_NOTE = "Weighed each measure and each risk against the recommended plan."


def solve(project: Project, progress: Progress | None = None, cores: int | None = None) -> Solution:
    """Solve by the project's settings. The time limit and Ctrl-C give the best front so far."""
    project = _with_usable_objective(project)
    settings = project.settings
    with open_runner(settings.time_limit, progress, cores) as runner:
        evaluator = Evaluator(project)
        simulation = FinalSimulation(evaluator, runner) if settings.simulations else None
        builder = FrontBuilder(evaluator, simulation, runner)
        # The searches leave time for the simulation that follows.
        later = _BASELINES + _MOST_SHOWN * (settings.objective == "expected")
        with runner.limited_to(1 - simulation.share_of_time_limit(later) if simulation else 1):
            plans, stages = builder.build(), builder.stages
        began = runner.seconds_spent
        runner.begin("Working out what each measure is worth", 0.93)
        measure_worths, risk_worths = builder.general.worths()
        budget_steps, steps_complete = builder.general.steps.result()
        stages.append(Stage("Worth", runner.seconds_spent - began, len(plans), note=_WORTH_NOTE))
        baselines = evaluator.plans(baseline_states(project, plans[0].states))
        points = [plan.point for plan in plans]
        best, targets_met, _ = builder.judge.choice()
        shown = _shown(project, points, best)

        analysis, key_dates = None, () if simulation else planned_key_dates(project)
        if simulation:
            runner.begin("Simulating the plans", 1.0)
            began = runner.seconds_spent
            wanted = spread(points, _FEWEST_SIMULATED, shown)
            if waiting := [index for index in wanted if plans[index].simulated is None]:
                simulation.fit_into_time_left(len(baselines) + len(waiting))
            simulated = simulation.with_figures(baselines + [plans[index] for index in waiting])
            baselines = simulated[:2]
            for index, plan in zip(waiting, simulated[2:], strict=True):
                plans[index] = plan
            analysis = simulation.analysis(plans[best], *baselines)
            key_dates = simulation.key_dates(plans[best], baselines[0])
            note = f"{analysis.draws:,} draws of each shown plan."
            stages.append(Stage("Simulation", runner.seconds_spent - began, len(plans), note=note))
        runner.begin("Done", 1.0)
        runner.advance(1.0)

    return Solution(
        project=project,
        plans=tuple(plans),
        recommended=best + 1,
        targets_met=targets_met,
        shown=tuple(index + 1 for index in shown),
        do_nothing=baselines[0],
        every_measure=baselines[1],
        as_planned=as_planned(project),
        key_dates=key_dates,
        analysis=analysis,
        stages=tuple(stages),
        seconds=runner.seconds_spent,
        stopped_early=runner.stopped_early,
        warnings=(*builder.warnings, *project.warnings),
        complete=builder.is_complete(),
        close_calls=builder.judge.close_calls(),
        budget_steps=budget_steps,
        steps_complete=steps_complete,
        measure_worths=measure_worths,
        risk_worths=risk_worths,
    )


def compile_loops(progress: Progress | None = None) -> None:
    """Solve a project of each common kind, so that its loops are compiled ahead of need."""
    quick = Settings(simulations=200, generations=2)
    project = generate_project(20)  # Branch and bound would leave a smaller one no other stage.
    shared = replace(project.risks[0], name="Shared", activities=("A1", "A2"))
    project = replace(project, risks=(*project.risks, shared), settings=quick)
    small, (first, *others) = replace(project, risks=project.risks[:3]), project.activities
    for kind in (
        project,
        replace(project, settings=replace(quick, objective="expected")),
        replace(small, activities=[replace(first, deadline=1, penalty=1), *others]),
        replace(small, calendar=Calendar(date(2030, 1, 1), weather=[Weather(1, 2)])),
    ):
        solve(kind, progress)


def _with_usable_objective(project: Project) -> Project:
    """Without simulation, a simulated objective gives way to `expected`, with a warning."""
    settings = project.settings
    if settings.simulations or settings.objective == "expected":
        return project
    warning = Problem(
        f"Objective {settings.objective} needs Simulations above 0, so the plans were chosen by "
        "their expected finish instead.",
        "Settings",
    )
    usable = replace(settings, objective="expected")
    return replace(project, settings=usable, warnings=(warning, *project.warnings))


def _shown(project: Project, points: list[Point], recommended: int) -> list[int]:
    """The indices of the plans to show in full: by default, the fewer the larger the project."""
    asked = project.settings.plans_shown
    fitting = min(_MOST_SHOWN, _SCHEDULE_ROWS // len(project.activities))
    if not asked and fitting < 3:
        return [recommended]
    return spread(points, asked or fitting, [recommended])
