"""`riskxl solve`, for one workbook or a batch."""

import json
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any

from riskxl.cli import answers, terminal
from riskxl.cli.arguments import ends_in_slash, names_workbook
from riskxl.cli.progress import showing_progress
from riskxl.jobs.listing import Job, Request, is_folder, names_several, plan_jobs
from riskxl.jobs.one_workbook import run_job
from riskxl.jobs.outcome import Outcome
from riskxl.spreadsheet.atomic import check_writable, make_folder, write_atomically


def solve(options: Namespace) -> bool:
    several = names_several(options.books)
    if several and options.output and names_workbook(options.output):
        options.usage_error(f"with several workbooks, -o names a folder, not {options.output}")
    request = _request(options, several)
    jobs = plan_jobs(options.books, request)
    if request.json:
        _check_json(request.json, request)
    outcomes = _run(jobs, options.jobs, several)
    for outcome in outcomes:
        terminal.report_warnings(outcome.warnings, outcome.book if several else None)
        if outcome.error:
            terminal.report_error(outcome.error, outcome.book)
    stream = sys.stderr if options.json == "-" else sys.stdout
    if several:
        answers.print_table(outcomes, stream)
    else:
        answers.print_answer(outcomes[0], stream)
        if options.report and not outcomes[0].error:
            terminal.say(f"The report is in {options.report}.", stream)
    if options.json:
        _write_json(outcomes, request.json, several)
    return not any(outcome.error for outcome in outcomes)


def _request(options: Namespace, several: bool) -> Request:
    out = Path(options.output) if options.output else None
    into_folder = several or (out is not None and _names_folder(options.output))
    return Request(
        output=None if into_folder else out,
        folder=out if into_folder else None,
        in_place=options.in_place,
        figures=options.figures,
        model=options.export_model,
        report=options.report,
        json=None if options.json in (None, "-") else Path(options.json),
        overrides={
            name: getattr(options, name) for name in ("method", "objective", "seed", "time_limit")
        },
    )


def _names_folder(name: str) -> bool:
    return ends_in_slash(name) or not Path(name).suffix or is_folder(Path(name))


def _check_json(path: Path, request: Request) -> None:
    if path.parent in (request.folder, request.figures):
        make_folder(path.parent)
    check_writable(path)


def _run(jobs: list[Job], at_once: int | None, several: bool) -> list[Outcome]:
    with showing_progress() as progress:
        if not several:
            return [run_job(jobs[0], progress)]
        from riskxl.jobs.batch import run_jobs

        return run_jobs(jobs, at_once, None, progress)


def _write_json(outcomes: list[Outcome], path: Path | None, several: bool) -> None:
    """Write or print the JSON, all in ASCII so that no encoding can garble it."""
    documents: dict[str, Any] = {
        str(outcome.book): outcome.result and outcome.result.to_dict() for outcome in outcomes
    }
    document = documents if several else documents.popitem()[1]
    if document is None:
        return
    text = json.dumps(document, allow_nan=False)
    if path:
        write_atomically(path, f"{text}\n".encode(), [outcome.book for outcome in outcomes])
    else:
        print(text, flush=True)
