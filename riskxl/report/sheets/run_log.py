"""The Run Log sheet: what each stage of the solve found, and the settings that it ran with."""

from collections import Counter

from riskxl.model.calendar import PROJECT, Calendar
from riskxl.model.results import record
from riskxl.model.wording import counted, date_text, first_few
from riskxl.report.canvas.columns import Column, write_table
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.cautions import all_warnings
from riskxl.report.content.trend import this_update
from riskxl.spreadsheet.cells.grid import RUN_LOG
from riskxl.version import __version__

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NONE = "none"


def write_run_log(report: Report) -> None:
    sheet = ResultSheet(report, RUN_LOG, [210, 84, 84, 84, 94, 330])
    sheet.title("Run log", "What each stage of the solve found, and what it takes to repeat it.")
    _write_stages(sheet)
    for heading, title, facts in (
        ("Run", "Fact", _run_facts(report)),
        ("Settings used", "Setting", _settings(report)),
    ):
        sheet.heading(heading)
        names, values = list(facts), list(facts.values())
        write_table(sheet, [Column(title, names), Column("Value", values, span=5)])
    _write_calendars(sheet)
    _write_register(sheet)
    update, states = this_update(report.solution), report.recommended_plan.states.tolist()
    sheet.hidden_data(record.TITLE, *record.record_of(update, report.project, states))
    sheet.finish()


def _write_calendars(sheet: ResultSheet) -> None:
    project = sheet.report.project
    calendars = project.calendar, *project.calendars
    if not (project.calendars or project.calendar.weather or project.calendar.closed_seasons):
        return
    uses = Counter(each.calendar or PROJECT for each in project.activities if not each.elapsed)
    lost = [sum(month.estimate.mean for month in each.weather) for each in calendars]
    sheet.heading("Calendars")
    columns = [
        Column("Calendar", [each.name for each in calendars]),
        Column("Activities", [uses[each.name] for each in calendars], "#,##0"),
        Column("Hours per day", [each.hours_per_day for each in calendars], "General"),
        Column("Holidays", [len(each.holidays) for each in calendars], "#,##0"),
        Column("Weather days a year", lost, "0.0"),
        Column("Works", [*map(_working_time, calendars)]),
    ]
    write_table(sheet, columns)


def _week(calendar: Calendar) -> str:
    return ", ".join(_WEEKDAYS[day] for day in sorted(calendar.working_days))


def _working_time(calendar: Calendar) -> str:
    # Each date without its year.
    seasons = ([date_text(day)[:-5] for day in ends] for ends in calendar.closed_seasons)
    closed = first_few([" to ".join(dict.fromkeys(ends)) for ends in seasons])
    return _week(calendar) + f"; each year closed {closed}" * bool(closed)


def _write_register(sheet: ResultSheet) -> None:
    if lines := sheet.report.project.register_columns:
        sheet.heading("How the risks were read")
        columns = [
            Column("Header", [header for header, _, _ in lines]),
            Column("Word", [word for _, word, _ in lines], span=2),
            Column("Read as", [read_as or _unsettled(word) for _, word, read_as in lines], span=3),
        ]
        write_table(sheet, columns)


def _unsettled(word: str) -> str:
    return "not known" if word else "not read"


def _write_stages(sheet: ResultSheet) -> None:
    stages = sheet.report.solution.stages
    total = sum(stage.seconds for stage in stages)
    plans = len(sheet.report.solution.plans)
    columns = [
        Column("Stage", [*(stage.name for stage in stages), "Whole solve"]),
        Column("Time (seconds)", [*(stage.seconds for stage in stages), total], "#,##0.00"),
        Column("Plans on the front", [*(stage.plans for stage in stages), plans], "#,##0"),
        Column("Plans added", [*(stage.added for stage in stages), None], "#,##0"),
        Column("Mean cost saved", [*(stage.saving for stage in stages), None], "0.000%"),
        Column("Note", [*(stage.note for stage in stages), None]),
    ]
    write_table(sheet, columns, highlight={len(stages)})


def _run_facts(report: Report) -> dict[str, str]:
    solution, project = report.solution, report.project
    states = sum(len(risk.states) for risk in project.risks)
    size = [
        counted(len(project.activities), "activity", "activities"),
        counted(len(project.links), "link"),
        counted(len(project.risks), "risk"),
        counted(states, "state"),
    ]
    return {
        "Version": f"riskxl {__version__}",
        "Project": ", ".join(size),
        "Risks left out": f"{project.risks_left_out:,}",
        "Stopped early": (
            "Yes: another run may find other plans."
            if solution.stopped_early
            else "No: the same workbook and seed give the same plans again."
        ),
        "Warnings": f"{len(all_warnings(solution)):,}",
    }


def _settings(report: Report) -> dict[str, str]:
    project, units = report.project, report.units
    settings, calendar = project.settings, project.calendar
    measure_budget = settings.measure_budget
    penalty = project.tardiness_penalty, project.penalty_per_calendar_day
    return {
        "Method": settings.method,
        "Objective": settings.objective,
        "Seed": str(settings.seed),
        "Time limit": f"{settings.time_limit:g} seconds",
        "Simulations": f"{settings.simulations:,}",
        "Plans shown": str(len(report.solution.shown)),
        "Finish by": _NONE if settings.finish_by is None else units.finish(settings.finish_by),
        "Budget": _NONE if settings.budget is None else units.money(settings.budget),
        "Measure budget": _NONE if measure_budget is None else units.money(measure_budget),
        "Due date": _NONE if project.due_date is None else units.finish(project.due_date),
        "Overhead cost": units.rate(project.overhead_cost, project.overhead_per_calendar_day),
        "Tardiness penalty": units.rate(*penalty),
        "Time unit": units.time_unit,
        "Start date": date_text(calendar.start) if calendar.start else _NONE,
        "Status date": units.status_date() or _NONE,
        "Out of sequence": project.out_of_sequence,
        "Correlation": f"{project.correlation:g}",
        "Working days": _week(calendar),
        "Hours per day": f"{calendar.hours_per_day:g}",
        "Holidays": counted(len(calendar.holidays), "day") if calendar.holidays else _NONE,
        "Lag calendar": project.lag_calendar,
        "Population": f"{settings.population:,}",
        "Generations": f"{settings.generations:,}" if settings.generations else "chosen by size",
        "Crossover": f"{settings.crossover:g}",
        "Mutation": f"{settings.mutation:g}",
    }
