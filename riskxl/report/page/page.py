"""The report's parts, filled into its template. The template escapes all but the figures."""

from collections.abc import Iterable
from datetime import date
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from jinja2 import Environment, StrictUndefined

from riskxl.model.errors import FileError
from riskxl.model.results.solution import Solution
from riskxl.report.canvas.cells import Formula
from riskxl.report.canvas.columns import Column
from riskxl.report.content import drivers, trend
from riskxl.report.content.answer import Answer
from riskxl.report.content.key_figures import on_time_label
from riskxl.report.content.reasons import Reasons
from riskxl.report.content.results import Results
from riskxl.report.content.units import chance_text, formatted
from riskxl.report.figures.files import drawings
from riskxl.report.page.svg import inline_figure
from riskxl.report.sections import decision
from riskxl.report.sections.key_dates import key_date_sections
from riskxl.report.sections.movement import history_section
from riskxl.report.sections.section import Section
from riskxl.report.sections.worth import worth_sections
from riskxl.scheduling.plans import purchases
from riskxl.spreadsheet import palette
from riskxl.spreadsheet.atomic import write_atomically
from riskxl.spreadsheet.file_names import is_workbook_name
from riskxl.spreadsheet.writing import one_line, shortened
from riskxl.version import __version__

# These keep it to about four printed pages.
_MOST_MEASURES, _MOST_STEPS, _MOST_KEY_DATES, _MOST_UPDATES, _MOST_WARNINGS = 15, 7, 8, 6, 10
_LONGEST_WARNING, _LONGEST_WORD = 500, 20
_LEFT_TO_THE_SHEETS = {"Activity", "Proven", "P50 without measures", "Chance without measures"}
_FIGURES = ("trend", "s_curve", "cost_curve", "budget_steps", "steps", "tornado", "sensitivity")


class _Cell(NamedTuple):
    title: str
    text: str
    is_figure: bool

    @property
    def style(self) -> str:
        """Its class. A word may only be broken where one is too long for any column."""
        is_long = max(map(len, self.text.split()), default=0) > _LONGEST_WORD
        return "figure" if self.is_figure else "unbroken" * is_long


class _Table(NamedTuple):
    heading: str
    header: list[_Cell]
    rows: list[tuple[list[_Cell], bool]]
    note: str


def report_page(solution: Solution) -> str:
    """The report as HTML. It loads nothing, holds no script, and is the same on every run."""
    results, answer, found = Results(solution, rounded=True), Answer(solution), drawings(solution)
    buys = purchases(solution.project, results.recommended_plan.states)
    measures = [decision.measures_section(results, _MOST_MEASURES)] if buys else []
    has_steps = len(solution.budget_steps) > 1
    reasons = Reasons(results).by_caption()
    units, due = results.units, solution.project.due_date
    labels = {on_time_label(units): f"Chance of the due date, {units.when(due or 0)}"}
    template = files(__package__).joinpath("report.html").read_text(encoding="utf-8")
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["line"] = one_line
    return environment.from_string(template).render(
        palette=palette,
        version=__version__,
        name=results.project_name,
        status=results.units.status_date(),
        headline=answer.headline(),
        tiles=[
            (labels.get(each.label, each.label), _text(each.values[0], each.number_format))
            for each in decision.headline_figures(results)
        ],
        alerts=answer.alerts(),
        change_heading=trend.HEADING,
        change=trend.what_changed(solution),
        why=trend.why_it_changed(solution),
        history=_table(history_section(results, _MOST_UPDATES)),
        measures=[*map(_table, (*measures, *worth_sections(results)))],
        contingency=_table(decision.contingency_section(results)),
        budget=has_steps and _table(decision.budget_section(results, _MOST_STEPS)),
        smaller_budget=reasons.pop("Smaller budget", ""),
        key_dates=[*map(_table, key_date_sections(results, _MOST_KEY_DATES))],
        driven_by=reasons.pop("What drives it", ""),
        about_tornado=drivers.ABOUT_TORNADO,
        about_sensitivity=drivers.ABOUT_SENSITIVITY,
        figures={name: inline_figure(name, found[name]) for name in _FIGURES if name in found},
        reasons=reasons,
        warnings=[shortened(str(w), _LONGEST_WARNING) for w in solution.warnings[:_MOST_WARNINGS]],
        warning_count=len(solution.warnings),
    )


def save_page(page: str, path: Path, made_from: Iterable[Path] = ()) -> None:
    """Save the report. A workbook's name raises `FileError`, lest a typing error destroy it."""
    if is_workbook_name(path):
        raise FileError(f"Cannot write the report to {path}: give it a name that ends in .html.")
    write_atomically(path, page.encode(), made_from)


def _table(section: Section) -> _Table:
    columns = [column for column in section.columns if column.title not in _LEFT_TO_THE_SHEETS]
    header = [_Cell(each.title, each.title, bool(each.number_format)) for each in columns]
    rows = [
        ([_cell(column, row) for column in columns], row in section.highlight)
        for row in range(len(columns[0].values))
    ]
    return _Table(section.heading, header, rows, section.note)


def _cell(column: Column, row: int) -> _Cell:
    value = column.values[row] if row < len(column.values) else None
    assert not isinstance(value, Formula)
    text = value if isinstance(value, str) else _text(value, column.number_format or "")
    return _Cell(column.title, text, bool(column.number_format))


def _text(value: float | date | None, number_format: str) -> str:
    """A figure without the decimals that its rounding has left empty."""
    if isinstance(value, float) and "%" in number_format:
        return chance_text(value)
    return formatted(value, number_format).removesuffix(".0").removesuffix(".00")
