import csv
from collections import Counter
from datetime import date, datetime

import pytest

from riskxl.importers.read import read_schedule
from riskxl.importers.source.notes import Topic
from riskxl.new_workbook import import_schedule
from riskxl.scheduling.plans import evaluate
from riskxl.scheduling.schedule import plan_schedule
from riskxl.workbook.read import read_project
from tests.support.schedules import differences, finish_after


@pytest.fixture
def folder(reference_data):
    return reference_data / "schedules"


@pytest.mark.parametrize(
    ("name", "activities", "links"),
    [
        ("construction_145.csv", 126, 176),
        ("software_87.xml", 74, 84),
        ("link_types.xml", 16, 8),
        ("works_198.xer", 198, 301),
        ("cp1251.xer", 2, 0),
    ],
)
def test_every_date_matches_and_the_workbook_reads_back(folder, tmp_path, name, activities, links):
    schedule = read_schedule(folder / name)
    assert (len(schedule.project.activities), len(schedule.project.links)) == (activities, links)
    assert not differences(schedule)
    book = tmp_path / "imported.xlsx"
    import_schedule(folder / name, book)
    assert read_project(book) == schedule.project


@pytest.mark.parametrize(
    ("name", "project", "finish"),
    [
        ("apartments_157.xml", None, date(2015, 12, 17)),
        ("sports_165.xml", None, date(2026, 2, 23)),
        ("progress_131.xer", None, date(2014, 9, 24)),
        ("shutdown_131.xer", None, date(2011, 7, 12)),
        ("workshops.xer", "OZB-09", date(2025, 1, 27)),
        ("workshops.xer", "OZB-14", date(2025, 1, 29)),
        ("workshops.xer", "OZB-16", date(2025, 1, 30)),
        ("workshops.xer", "OZB-18", date(2025, 1, 27)),
        ("workshops.xer", "OZB-19", date(2025, 1, 27)),
        ("workshops.xer", "OZB-20", date(2025, 2, 14)),
    ],
)
def test_a_live_schedule_finishes_on_the_sources_day(folder, tmp_path, name, project, finish):
    import_schedule(folder / name, tmp_path / "book.xlsx", project=project)
    imported = read_project(tmp_path / "book.xlsx")
    assert imported.calendar.finish_date(plan_schedule(imported, []).makespan) == finish


def test_a_large_schedule_on_four_calendars_finishes_on_the_sources_day(folder):
    finishes = read_schedule(folder / "hotel_4217.xer").check.finishes
    assert finishes.endswith("23 Jul 2014, and riskxl on 23 Jul 2014.")


def test_the_construction_schedule_gives_the_files_own_dates(folder):
    project = read_schedule(folder / "construction_145.csv").project
    with (folder / "construction_145.csv").open(newline="") as file:
        rows = {row["ID"]: row for row in csv.DictReader(file)}
    schedule = plan_schedule(project, [])
    assert schedule.makespan == 344
    times = zip(schedule.early_start, schedule.early_finish, strict=True)
    for activity, (start, finish) in zip(project.activities, times, strict=True):
        texts = rows[activity.id]["Start"], rows[activity.id]["Finish"]
        days = tuple(datetime.strptime(text, "%d %B %Y %I:%M %p").date() for text in texts)
        assert project.calendar.dates(start, finish) == days


def test_percent_lags_are_shares_of_the_predecessor(folder):
    project = read_schedule(folder / "software_87.xml").project
    assert sorted(link.lag for link in project.links if link.lag) == [-11.25, -7.5, -7.5]


def test_the_works_schedule_keeps_its_links_and_its_budget(folder):
    schedule = read_schedule(folder / "works_198.xer")
    types = Counter(link.type for link in schedule.project.links)
    assert types == {"FS": 269, "SF": 20, "SS": 10, "FF": 2}
    assert len(schedule.check.findings[Topic.PROGRESS]) == 1
    budget = 0.0
    for line in (folder / "works_198.xer").read_text("latin-1").split("\n"):
        mark, *values = line.split("\t")
        if mark == "%F":
            columns = values
        elif mark == "%R" and "target_cost" in columns:
            budget += float(values[columns.index("target_cost")])
    assert evaluate(schedule.project, []).cost == pytest.approx(budget, abs=0.01)


def test_the_sample_tables_take_as_long_as_they_should(reference_data):
    with (reference_data / "inputs" / "expected.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["command"] == "import"]
    projects = {
        row["file"]: read_schedule(reference_data / "inputs" / row["file"]).project for row in rows
    }
    expected = {row["file"]: float(row["makespan"]) for row in rows if row["makespan"]}
    assert {name: plan_schedule(projects[name], []).makespan for name in expected} == expected
    stale = projects["tables/stale_start.xer"]
    assert stale.calendar.finish_date(plan_schedule(stale, []).makespan) == date(2027, 3, 19)
    assert projects["tables/cp1252_with_marks.xer"].activities[0].name == "Béton"


def test_cyrillic_names_are_not_garbled(folder):
    project = read_schedule(folder / "cp1251.xer").project
    assert [activity.name for activity in project.activities] == ["Задача 1", "Тест2"]


@pytest.mark.parametrize("name", ["hotel_4217.xer", "workshops.xer"])
def test_delays_end_on_the_day_that_two_other_schedulers_agree_on(reference_data, folder, name):
    with (reference_data / "samples" / "calendars" / "real_delays.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["schedule"].endswith(name)]
    project = read_schedule(folder / name).project
    added = [dict(each.split("=") for each in row["added_days"].split()) for row in rows]
    ours = [finish_after(project, {i: float(days) for i, days in own.items()}) for own in added]
    assert ours == [date.fromisoformat(row["finish"]) for row in rows] != []
