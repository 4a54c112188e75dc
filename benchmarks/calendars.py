"""The whole default command on real schedules with calendars, weather and closed seasons.

    python -m benchmarks.calendars [--quick] [--cases FOLDER] [--only TABLE...]

Only `one_calendar` runs without --cases. The others read hotel_4217.xer and harbour_25.xlsx from
anywhere under that folder's parent, and add invented risks, seasons and weather.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path

import riskxl
from benchmarks.measuring import Bench, Row, Run, run_solve, run_tables
from benchmarks.projects import real_shape, with_ranged_durations, with_register
from benchmarks.simulation import with_settings
from riskxl.importers.read import read_schedule
from riskxl.model.calendar import Calendar, Weather
from riskxl.model.project import Project
from riskxl.model.ranges import Range
from riskxl.workbook.template.render import render_template

# From January: the working days that a month most likely loses. It may lose none, or twice as many.
_DAYS_LOST = (5, 4, 3, 2, 1, 1, 1, 1, 1, 2, 3, 5)
_WEATHER = [Weather(month, days, Range(0, 2 * days)) for month, days in enumerate(_DAYS_LOST, 1)]


def _found(bench: Bench, name: str) -> list[Path]:
    return sorted(bench.cases.resolve().parent.rglob(name))[:1] if bench.cases else []


def _median_runs(bench: Bench, projects: dict[str, Project]) -> dict[str, Run]:
    """The projects take turns. The first turn, which may compile, does not count."""
    books = [bench.scratch / f"{number}.xlsx" for number in range(len(projects))]
    for book, project in zip(books, projects.values(), strict=True):
        book.write_bytes(render_template(project))
    repeats = 1 if bench.quick else 3
    _, *turns = ([run_solve(book, bench.scratch) for book in books] for _ in range(1 + repeats))
    return {
        name: sorted(runs, key=lambda run: run.seconds)[repeats // 2]
        for name, runs in zip(projects, zip(*turns, strict=True), strict=True)
    }


def _rows(runs: dict[str, Run]) -> Iterator[Row]:
    first = next(iter(runs.values()))
    for name, run in runs.items():
        plans = run.document["plans"]
        yield {
            "project": name,
            "seconds": f"{run.seconds:.1f}",
            "times the first": f"{run.seconds / first.seconds:.2f}",
            "peak MB": f"{run.megabytes:.0f}",
            "plans": f"{len(plans)}",
            "proven": "the whole front"
            if run.document["complete"]
            else f"{sum(p['proven'] for p in plans)}",
            "stopped early": "yes" if run.document["stopped_early"] else "no",
        }


def hotel(bench: Bench) -> Iterator[Row]:
    """The hotel, with 60 risks and a range on every activity"""
    for path in _found(bench, "hotel_4217.xer"):
        four = with_ranged_durations(with_register(read_schedule(path).project, 60))
        on_one = [replace(each, calendar="", start_milestone=False) for each in four.activities]
        yield from _rows(
            _median_runs(
                bench,
                {
                    "one calendar": replace(four, activities=on_one, calendars=()),
                    "four calendars": four,
                    "four, all with weather": replace(
                        four,
                        calendar=replace(four.calendar, weather=_WEATHER),
                        calendars=[replace(each, weather=_WEATHER) for each in four.calendars],
                    ),
                },
            )
        )


def harbour(bench: Bench) -> Iterator[Row]:
    """The harbour, with every other activity outdoors"""
    for path in _found(bench, "harbour_25.xlsx"):
        project = riskxl.read(path)
        winter = [(date(2011, 12, 15), date(2012, 2, 15))]
        outdoors: Calendar = replace(
            project.calendar, name="Outdoors", closed_seasons=winter, weather=_WEATHER
        )
        work = [replace(a, calendar="Outdoors" * (n % 2)) for n, a in enumerate(project.activities)]
        seasonal = replace(project, activities=work, calendars=[outdoors])
        yield from _rows(
            _median_runs(bench, {"as it is": project, "closed season and weather": seasonal})
        )


def one_calendar(bench: Bench) -> Iterator[Row]:
    """Projects with one calendar, beside the last release"""
    ranged = with_ranged_durations(real_shape(3000, 60))
    projects = {"300": real_shape(300, 40), "3,000 with ranges": ranged}
    for number, (name, project) in enumerate(projects.items()):
        for objective in ("expected", "P80"):
            book = bench.saved_whole(str(number), with_settings(project, objective=objective))
            runs = bench.both_releases(book, repeats=1 if bench.quick else 3)
            seconds = {f"{release}, s": f"{run.seconds:.1f}" for release, run in runs.items()}
            yield {"activities": name, "objective": objective} | seconds


if __name__ == "__main__":
    run_tables(__doc__, {table.__name__: table for table in (one_calendar, hotel, harbour)})
