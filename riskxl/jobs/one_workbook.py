"""One job from start to end: read, check that all can be written, solve, write."""

import hashlib
from dataclasses import replace
from pathlib import Path

from riskxl import api
from riskxl.jobs.interrupts import noting_ctrl_c
from riskxl.jobs.listing import Job
from riskxl.jobs.outcome import Outcome, as_riskxl_error
from riskxl.model.errors import FileError, Problem
from riskxl.model.project import Project
from riskxl.model.running import Progress
from riskxl.result import Result, solution_of
from riskxl.spreadsheet.atomic import check_writable, make_folder, write_atomically
from riskxl.spreadsheet.graft.file import check_graftable, check_replaceable
from riskxl.spreadsheet.opening import read_file

_EDITED = Problem(
    "The workbook was saved again during the solve. Your changes are kept, but these results do "
    "not take them into account; solve it again."
)


def run_job(job: Job, progress: Progress | None = None) -> Outcome:
    """Solve one workbook. Any failure is in the outcome, with whatever was done before it."""
    outcome = Outcome(job.book)
    try:
        project, fingerprint = _prepare(job)
        result = api.solve(project, cores=job.cores, progress=progress)
        outcome = replace(outcome, result=result, warnings=result.warnings)
        # A Ctrl-C meant for the search may come just after it, and must not cost the results.
        with noting_ctrl_c():
            if _fingerprint(job.book) != fingerprint:
                warnings = (_EDITED, *solution_of(result).warnings)
                result = Result(replace(solution_of(result), warnings=warnings))
            if progress:
                progress("Writing the results", 1.0)
            warnings = (*result.warnings, *api.write(result, job.book, job.output))
            outcome = Outcome(job.book, job.output, result, warnings=warnings)
            if job.figures:
                _write_figures(result, job.figures, job.book)
            if job.report:
                _write_report(result, job.report, job.book)
    except Exception as error:
        return replace(outcome, error=as_riskxl_error(error))
    return outcome


def _prepare(job: Job) -> tuple[Project, bytes]:
    """The project and its file's fingerprint. All refusals come here, before the solve."""
    if job.refusal:
        raise FileError(job.refusal)
    fingerprint = _fingerprint(job.book)
    project = api.with_settings(api.read(job.book), job.overrides)
    check_graftable(job.book, job.output)
    for folder in filter(None, (job.folder, job.figures)):
        make_folder(folder)
    figure = job.figures and job.figures / "front.png"
    for path in filter(None, (job.output, job.model, job.report, figure)):
        check_writable(path)
    check_replaceable(job.book, job.output)
    if job.model:
        from riskxl.solvers.linear.exact.mip import model_text

        kind = "mps" if job.model.suffix.lower() == ".mps" else "lp"
        write_atomically(job.model, model_text(project, kind).encode(), [job.book])
    return project, fingerprint


def _fingerprint(book: Path) -> bytes:
    return hashlib.sha256(read_file(book)).digest()


def _write_report(result: Result, path: Path, book: Path) -> None:
    from riskxl.report.page.page import save_page

    save_page(result.report(), path, [book])


def _write_figures(result: Result, folder: Path, book: Path) -> None:
    from riskxl.report.figures.files import figure_files

    for name, data in figure_files(solution_of(result)).items():
        write_atomically(folder / name, data, [book])
