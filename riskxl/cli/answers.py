"""What a solve found, in a few lines, or as a batch's closing table."""

from collections.abc import Sequence
from typing import TextIO

from riskxl.cli.terminal import printable, say
from riskxl.jobs.outcome import Outcome
from riskxl.model.errors import InputError
from riskxl.model.results.solution import Solution
from riskxl.model.wording import counted
from riskxl.result import solution_of

_WIDE_ENOUGH = 10_000


def print_answer(outcome: Outcome, stream: TextIO) -> None:
    """The headline and the contingency. Cautions are among the outcome's warnings."""
    from riskxl.report.content.answer import Answer
    from riskxl.report.content.trend import what_changed

    if outcome.result is None:
        return
    solution = solution_of(outcome.result)
    answer = Answer(solution)
    plan = f"plan {solution.recommended} of {len(solution.plans):,}"
    say(
        f"{'Recommended' if solution.targets_met else 'Nearest'}: {plan}. {answer.headline()}",
        stream,
    )
    say(answer.against_plan(), stream)
    if changed := what_changed(solution):
        say(changed, stream)
    if outcome.output:
        early = " The search was stopped early." if solution.stopped_early else ""
        say(f"The results are in {outcome.output}; start at the Summary sheet.{early}", stream)


def print_table(outcomes: Sequence[Outcome], stream: TextIO) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in ("Workbook", "Plans", "Finish", "Cost", "Results"):
        table.add_column(
            title, justify="right" if title in ("Plans", "Cost") else "left", overflow="fold"
        )
    for outcome in outcomes:
        table.add_row(*(Text(printable(cell)) for cell in _row(outcome)))
    Console(file=stream, width=None if stream.isatty() else _WIDE_ENOUGH).print(table)
    solved = sum(not outcome.error for outcome in outcomes)
    say(f"Solved {solved:,} of {counted(len(outcomes), 'workbook')}.", stream)


def _row(outcome: Outcome) -> list[object]:
    if outcome.error or outcome.result is None:
        problems = outcome.error.problems if isinstance(outcome.error, InputError) else ()
        status = f"refused: {counted(len(problems), 'problem')}" if problems else "failed"
        return [outcome.book, "", "", "", f"{status}, see above"]
    solution = solution_of(outcome.result)
    notes = {"stopped early": solution.stopped_early, "targets not met": not solution.targets_met}
    status = "; ".join([str(outcome.output), *(note for note in notes if notes[note])])
    finish, cost = _finish_and_cost(solution)
    return [outcome.book, f"{len(solution.plans):,}", finish, cost, status]


def _finish_and_cost(solution: Solution) -> tuple[str, str]:
    """The recommended plan's finish and cost, those of Summary's headline."""
    from riskxl.report.content.answer import commitment
    from riskxl.report.content.units import Units

    units, objective = Units.of(solution), solution.project.settings.objective
    time, cost, _ = commitment(solution)
    if not units.simulated:
        return units.finish(time), units.money(cost)
    finish = f"{units.finish(time, rounded=True)} ({objective})"
    return finish, units.money(units.about_money(cost, up=True))
