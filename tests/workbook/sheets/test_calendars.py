"""Calendars, closed seasons, weather, elapsed time and stoppages, as they are typed."""

from datetime import date

import pytest

from riskxl.model.calendar import Weather
from riskxl.model.ranges import Range
from riskxl.scheduling.plans import do_nothing, evaluate
from riskxl.workbook.read import parse_project, read_project
from tests.support.commands import write_book
from tests.support.day_by_day import site_project
from tests.support.grids import assert_one, edited, errors_of, warnings_of


def site():
    """An invented site from Monday 1 March 2027: a week each of digging, pumping and paving."""
    return {
        "Settings": [["Setting", "Value"], ["Start date", date(2027, 3, 1)], ["Format", 3]],
        "Activities": [
            ["ID", "Duration", "Predecessors", "Calendar", "Deadline"],
            ["Dig", 5, None, None],
            ["Pump", 7, "Dig", "Plant"],
            ["Pave", 6, "Pump", "paving "],
        ],
        "Calendars": [
            ["Calendar", "Working days", "Hours per day"],
            ["Plant", "Mon-Sun", 24],
            ["Paving", "Mon-Sat", None],
        ],
        "Holidays": [["Date", "Until", "Calendar", "Every year", "Working"]],
        "Weather": [["Calendar", "Month", "Days lost", "Days lost min", "Days lost max"]],
        "Risk States": [["Activity", "Risk", "Probability", "Delay", "Spread", "From", "Until"]],
    }


def changed(sheet, grids=None, **cells):
    return edited(sheet, grids or site(), **cells)


def with_rows(sheet, *rows, grids=None):
    grids = grids or site()
    grids[sheet] += map(list, rows)
    return grids


def finish(grids):
    """The day of March on which the project ends, with average durations."""
    project = parse_project(grids)
    last = project.calendar.finish_date(evaluate(project, do_nothing(project)).makespan)
    return (last - date(2027, 2, 28)).days


def test_each_activity_works_on_its_own_days():
    assert (finish(site()), warnings_of(site())) == (19, [])


@pytest.mark.parametrize(
    ("id_", "duration", "days"),
    [("Pump", "48h", 2), ("Pump", "1 wk", 7), ("Pave", "48h", 6), ("Pave", "2 wks", 12)],
)
def test_hours_and_weeks_are_those_of_the_activitys_calendar(id_, duration, days):
    project = parse_project(changed("Activities", **{"B3" if id_ == "Pump" else "B4": duration}))
    assert project.activities[project.position[id_]].duration == days


@pytest.mark.parametrize(
    ("hit", "delay", "day"),
    [("Pump", "48h", 20), ("Pave", "48h", 26), ("Pump, Pave", "48h", 27), ("Pump, Pave", 2, 23)],
)
def test_a_delay_in_hours_is_converted_for_each_activity(hit, delay, day):
    assert finish(with_rows("Risk States", [hit, "Fault", 1, delay])) == day


@pytest.mark.parametrize(
    ("rate", "cost"), [("50/h", 50 * (40 + 168)), ("700 per week", 1400), (100, 1200)]
)
def test_a_rate_counts_the_hours_and_weeks_of_each_activity(tmp_path, rate, cost):
    grids = site()
    grids["Resources"] = [["Resource", "Unit cost"], ["Crew", rate]]
    grids["Labor"] = [["Activity", "Resource", "Units"], ["Dig, Pump", "Crew", 1]]
    project = parse_project(grids)
    for each in (project, read_project(write_book(tmp_path / "again.xlsx", project))):
        assert evaluate(each, []).cost == pytest.approx(cost)


def test_the_projects_own_day_may_have_24_hours():
    grids = with_rows("Settings", ["Working days", "Mon-Sun"], ["Hours per day", 24])
    project = parse_project(with_rows("Risk States", ["Dig", "Fault", 1, "48 hours"], grids=grids))
    assert project.risks[0].states[0].delay == 2


@pytest.mark.parametrize(
    ("cells", "day"),
    [({"B2": "7 edays"}, 20), ({"C4": "Pump+2 edays"}, 20), ({"C3": "Dig+2"}, 23)],
)
def test_elapsed_time_counts_every_day(cells, day):
    assert finish(changed("Activities", **cells)) == day


def test_durations_under_a_header_in_calendar_days_are_elapsed():
    grids = changed("Activities", B1="Duration (calendar days)", D3=None, D4=None)
    assert finish(grids) == 5 + 7 + 6
    del grids["Settings"][1], grids["Calendars"]
    assert_one(errors_of(grids), "Activities!B1", "Duration (calendar days)")


@pytest.mark.parametrize(("rule", "day"), [("project", 23), ("Successor", 20), ("elapsed", 20)])
def test_the_lag_calendar_is_a_setting(rule, day):
    grids = with_rows("Settings", ["Lag calendar", rule])
    assert finish(changed("Activities", grids, C3="Dig+2")) == day


@pytest.mark.parametrize(
    ("calendar", "closed"),
    [
        (None, ["Project"]),
        ("Paving", ["Paving"]),
        ("project; PLANT", ["Project", "Plant"]),
        ("All", ["Project", "Plant", "Paving"]),
    ],
)
def test_a_holiday_belongs_to_the_calendars_that_it_names(calendar, closed):
    project = parse_project(with_rows("Holidays", [date(2027, 3, 9), None, calendar]))
    assert [c.name for c in (project.calendar, *project.calendars) if c.holidays] == closed


@pytest.mark.parametrize("year", [2019, 2020])
def test_a_closed_season_comes_back_and_gives_way_to_a_working_day(year):
    season = [date(2019, 12, 1), date(year, 3, 20), "Paving", "yes"]
    assert finish(with_rows("Holidays", season)) == 27
    assert finish(with_rows("Holidays", season, [date(2027, 3, 15), None, "All", "", "yes"])) == 26


def test_weather_is_read_for_each_month_and_calendar():
    rows = ["Paving", "Dec-Jan", 4, 2, 9], ["All", "March", 1], ["Project", 7, None, 0, 2]
    project = parse_project(with_rows("Weather", *rows))
    winter = [Weather(month, 4, Range(2, 9)) for month in (12, 1)]
    assert project.calendar.weather == (Weather(3, 1), Weather(7, 1, Range(0, 2, "uniform")))
    assert [c.weather for c in project.calendars] == [(Weather(3, 1),), (*winter, Weather(3, 1))]


def test_a_stoppage_begins_between_a_morning_and_an_evening():
    row = ["Project", "Strike", 1, "1 wk", "Stoppage", date(2027, 3, 2), date(2027, 3, 4)]
    (risk,) = parse_project(with_rows("Risk States", row)).risks
    assert (risk.spread, risk.window, risk.states[0].delay) == ("stoppage", (1, 4), 5)


YEAR = date(2027, 1, 1), date(2027, 12, 31)


@pytest.mark.parametrize(
    ("sheet", "row", "cell", "words"),
    [
        ("Activities", ["Mark", 1, "Pave", "Pavng"], "D5", "no calendar has that name"),
        ("Calendars", ["plant"], "A4", "row 2 has the same"),
        ("Calendars", ["Project", "Mon-Sat"], "A4", "Choose another name"),
        ("Calendars", [None, "Mon-Sat"], "A4", "give the calendar a name"),
        ("Calendars", ["Night", "never"], "B4", "Mon-Fri"),
        ("Calendars", ["Night", "None"], "B4", "never works"),
        ("Calendars", ["Night", None, 25], "C4", "from 1 to 24"),
        ("Calendars", ["Night", None, "2 days"], "C4", "from 1 to 24"),
        ("Holidays", [YEAR[0], None, "Paving, Roads"], "C2", "no calendar has that name"),
        ("Holidays", [*YEAR, "Paving", "yes"], "D2", "never works"),
        ("Holidays", [YEAR[0], None, None, "yes", "yes"], "D2", "only days off can come back"),
        ("Weather", ["Paving", "Jan-Dec", 31], "C2", "never works"),
        ("Weather", [None, "May", 2], "A2", "name a calendar"),
        ("Weather", ["Paving", 13, 2], "B2", "month"),
        ("Weather", ["Paving", "May", 32], "C2", "from 0 to 31"),
        ("Weather", ["Paving", "May", -1], "C2", "from 0 to 31"),
        ("Weather", ["Paving", "May", None], "C2", "from 0 to 31"),
        ("Settings", ["Lag calendar", "weekly"], "B4", "predecessor"),
        ("Risk States", ["Dig", "Strike", 1, -2, "stoppage"], "E2", "cannot save time"),
        ("Risk States", ["Dig", "Strike", 1, 2, "stoppage", 9, 3], "G2", "must come before"),
    ],
)
def test_a_mistake_is_refused_by_its_cell(sheet, row, cell, words):
    assert_one(errors_of(with_rows(sheet, row)), f"{sheet}!{cell}", words)


def test_a_month_has_one_weather():
    grids = with_rows("Weather", ["All", "Nov-Feb", 3], ["Paving", "January", 5])
    assert_one(errors_of(grids), "Weather!B3", "row 2 has it for the same calendar")


def test_a_calendar_may_be_only_a_name_and_hold_a_comma():
    grids = changed(
        "Activities", changed("Calendars", A3="Roads, north", B3=None), D4="Roads, north"
    )
    assert (
        finish(with_rows("Holidays", [date(2027, 3, 15), None, "Roads, north"], grids=grids)) == 23
    )


def test_calendars_need_a_start_date():
    assert_one(errors_of(changed("Settings", B2=None)), "Calendars!A2", "needs a Start date")


@pytest.mark.parametrize(
    ("sheet", "row", "cell", "words"),
    [
        ("Calendars", ["Night shift only"], "A4", "no activity is on it"),
        ("Holidays", [date(2027, 12, 24), None, None, "yes"], "D2", "only Project closes"),
        ("Risk States", ["Dig", "Flood", 1, 2, "stoppage", None, date(2027, 2, 1)], "G2", "past"),
        ("Risk States", ["Dig", "Rock", 1, 2, None, 3], "F2", "only where Spread is stoppage"),
        ("Risk States", ["Dig, Pump, Pave", "Strike", 1, 2], "A2", "type stoppage"),
    ],
)
def test_a_likely_mistake_gets_a_warning(sheet, row, cell, words):
    assert_one(warnings_of(with_rows(sheet, row)), f"{sheet}!{cell}", words)


@pytest.mark.parametrize(("spread", "count"), [(None, 1), ("each", 0), ("stoppage", 0)])
def test_a_project_delay_that_spares_a_deadline_points_to_stoppage(spread, count):
    grids = with_rows("Risk States", ["Project", "Strike", 1, 2, spread])
    warnings = warnings_of(changed("Activities", grids, E2=6))
    assert ["Deadline of Dig" in each and "stoppage" in each for each in warnings] == [True] * count


@pytest.mark.parametrize("format_", [1, 2])
def test_an_earlier_format_leaves_it_all_alone_and_says_so(format_):
    grids = with_rows("Weather", ["All", "March", 5], grids=changed("Settings", B3=format_))
    project = parse_project(with_rows("Settings", ["Hours per day", 10], grids=grids))
    assert (project.calendars, project.calendar.weather, finish(grids)) == ((), (), 24)
    assert project.calendar.hours_per_day == 8
    told = [each.sheet for each in project.warnings if "Format" in each.message]
    assert {"Activities", "Calendars", "Weather", "Settings"} <= set(told)


@pytest.mark.parametrize("seed", range(24))
def test_a_written_project_is_read_back_with_the_same_figures(tmp_path, seed):
    project = site_project(seed, milestones=seed % 2 > 0)
    again = read_project(write_book(tmp_path / "site.xlsx", project))
    states = [len(risk.states) - 1 for risk in project.risks]
    ours, theirs = evaluate(again, states), evaluate(project, states)
    assert (ours.makespan, ours.cost) == pytest.approx((theirs.makespan, theirs.cost))
    assert again.calendar.finish_date(ours.makespan) == project.calendar.finish_date(
        theirs.makespan
    )
