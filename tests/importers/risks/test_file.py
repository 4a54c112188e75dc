"""`import --risks`, from file to file."""

import re
from dataclasses import replace
from datetime import date

import openpyxl
import pytest

from riskxl.model.errors import InputError
from riskxl.new_workbook import import_schedule
from riskxl.workbook.read import read_project
from tests.support.commands import set_cells
from tests.support.ooxml import assert_valid
from tests.support.schedules import march, project_xml, xer, xer_calendar, xer_task, xml_task


def task(id_, uid, name, days=10, level=1, **fields):
    return xml_task(id_, days, level=level, UID=uid, Name=name, **fields)


MARCH = project_xml(
    task(1, 1, "Survey"),
    task(2, 2, "Works"),
    task(3, 3, "Dig", level=2),
    task(4, 4, "Pour", level=2),
    task(5, 5, "Paint"),
)
APRIL = project_xml(
    task(1, 6, "Permit"),
    task(2, 1, "Survey", ActualStart=march(1), ActualFinish=march(12, 17), on=(1, 12)),
    task(3, 2, "Works"),
    task(4, 3, "Excavate", level=2),
    task(5, 4, "Pour", days=20, level=2),
)


@pytest.fixture
def run(tmp_path):
    """Imports a schedule's text with these risks, and gives the workbook and the warnings."""

    def imported(text, risks=None, name="book.xlsx"):
        (tmp_path / "plan.txt").write_text(text)
        report = import_schedule(tmp_path / "plan.txt", tmp_path / name, risks=risks)
        return tmp_path / name, "\n".join(map(str, report.warnings))

    return imported


def fill(sheet, rows, first=2):
    columns = {cell.value: cell.column for cell in sheet[1]}
    for number, row in enumerate(rows, first):
        for name, value in row.items():
            sheet.cell(number, columns[name], value)


def edited(path, risks=(), activities=(), scales=(), holidays=(), **settings):
    book = openpyxl.load_workbook(path)
    sheets = {
        "Risk States": risks,
        "Activities": activities,
        "Scales": scales,
        "Holidays": holidays,
    }
    for name, rows in sheets.items():
        fill(book[name], rows)
    for name, value in book["Settings"].iter_rows(max_col=2):
        value.value = settings.get(name.value.replace(" ", "_"), value.value)
    book.save(path)
    return path


def hits(path):
    return {risk.name: risk.activities for risk in read_project(path).risks}


def risk(name, activity, **cells):
    return {"Risk": name, "Activity": activity, "Probability": 0.5, "Delay": 4} | cells


def test_last_months_risks_follow_their_activities(run):
    risks = [
        risk("Rock", "3 - Dig"),
        risk("Rain", "WBS 2"),
        risk("Access", "1"),
        risk("Damp", "4, 5"),
    ]
    risks += [risk("Colour", "5"), risk("Strike", "Project")]
    book, warnings = run(APRIL, edited(run(MARCH, name="march.xlsx")[0], risks))
    assert hits(book) == {"Rock": ("4",), "Rain": ("4", "5"), "Damp": ("5",), "Strike": ()}
    cells = {row[1]: row[0] for row in openpyxl.load_workbook(book)["Risk States"].values}
    assert (cells["Rain"], cells["Colour"]) == ("WBS 3", "gone: 5 Paint")
    assert "gone (Colour, on 5 Paint)" in warnings
    assert "finished (Access)" in warnings
    assert "Damp no longer hits 5 Paint" in warnings
    assert_valid(book)


def test_a_retired_row_takes_neither_its_risk_nor_its_measures_cost_with_it(run):
    shared = {"Risk ID": "R1"}
    measure = {"Measure": "Tent", "Measure ID": "M", "Residual delay": 0}
    risks = [risk("Wet", "5", **shared), risk("Wet", "4", **shared)]
    risks += [risk("Dust", "5", Cost=700, **measure), risk("Frost", "3", **measure)]
    book, _ = run(APRIL, edited(run(MARCH, name="march.xlsx")[0], risks))
    assert hits(book) == {"Wet": ("5",), "Frost": ("4",)}
    assert read_project(book).risks[1].states[1].cost == 700


def test_settings_scales_and_estimates_are_carried(run):
    estimate = {"Optimistic": 8, "Pessimistic": 15}
    earlier = edited(
        run(MARCH, name="march.xlsx")[0],
        [risk("Rock", "3", Probability="High")],
        [{}, estimate | {"Correlation group": "Ground"}, estimate],
        [{"Level": "High", "Probability": 0.7}],
        Overhead_cost=900,
        Due_date=date(2027, 4, 30),
        Distribution="triangle",
        Seed=5,
    )
    book, _ = run(APRIL, earlier)
    old, new = read_project(earlier), read_project(book)
    assert (new.overhead_cost, new.due_date, new.settings) == (900, old.due_date, old.settings)
    assert new.risks[0].states[0].probability == 0.7
    dig, pour = new.activities[2:]
    assert (dig.estimate, dig.correlation_group) == ((8, 10, 15, "triangle"), "Ground")
    assert pour.estimate == (16, 20, 30, "triangle")
    assert ("High",) in openpyxl.load_workbook(book)["Risk States"].iter_rows(
        min_col=5, max_col=5, values_only=True
    )


def test_a_table_keeps_the_holidays_and_costs_that_were_typed_in(run):
    table = "ID,Name,Duration,Start,Finish\n1,Dig,5,2027-03-01,2027-03-08\n"
    earlier = run(table, name="march.xlsx")[0]
    edited(earlier, activities=[{"Fixed cost": 300}], holidays=[{"Date": date(2027, 3, 3)}])
    book, warnings = run(table, earlier)
    project = read_project(book)
    assert (project.calendar.holidays, project.activities[0].fixed_cost) == (
        {date(2027, 3, 3)},
        300,
    )
    assert "differ" not in warnings


def test_a_register_is_copied_as_it_is_with_its_scales(run, tmp_path):
    rows = [
        ("Depot risks", None, None, None, None, None),
        ("Ref", "Description", "Activity", "Likelihood", "Impact", "Review note"),
        ("R1", "Rock", 3, 4, 2, "=see the survey"),
        ("R2", "Rain", 2, 2, 2, None),
    ]
    register = openpyxl.Workbook()
    for row in rows:
        register.active.append(row)
    register.active["F3"].data_type = "s"
    scales = register.create_sheet("Scales")
    for row in ("Score", "Probability", "Delay (weeks)"), (2, 0.2, 1), (4, 0.6, 3):
        scales.append(row)
    register.save(tmp_path / "register.xlsx")
    book, _ = run(MARCH, tmp_path / "register.xlsx")
    rows[3] = ("R2", "Rain", "3, 4", 2, 2, None)
    assert list(openpyxl.load_workbook(book)["Risk Register"].values) == rows
    rock, rain = read_project(book).risks
    assert (rock.states[0].probability, rock.states[0].delay, rain.activities) == (
        0.6,
        5,
        ("3", "4"),
    )
    assert_valid(book)


def test_a_register_may_be_text_and_its_faults_are_told_at_once(run, tmp_path):
    (tmp_path / "risks.csv").write_text("Risk;Activity;Probability;Delay\nRock;3;30%;2,5\n")
    book, _ = run(MARCH, tmp_path / "risks.csv")
    assert read_project(book).risks[0].states[0].delay == 2.5
    (tmp_path / "risks.csv").write_text("Risk,Activity,Probability,Delay\nRock,99,30%,2\n")
    assert "'Risk Register'!B2" in run(MARCH, tmp_path / "risks.csv", "wrong.xlsx")[1]


def test_a_file_without_risks_is_refused(run, tmp_path):
    (tmp_path / "prices.csv").write_text("Item,Quantity\nSand,3\n")
    with pytest.raises(InputError, match=r"prices\.csv holds no risk register"):
        run(MARCH, tmp_path / "prices.csv")


def test_p6s_own_risks_count_once_their_levels_are_filled_in(run):
    levels = {"pre_rsp_prblty": "H", "pre_rsp_schd_prblty": "M", "post_rsp_prblty": "L"}
    own = {
        "risk_id": 5,
        "proj_id": 1,
        "risk_code": "R1",
        "risk_name": "Rock",
        "response_text": "Drill",
    }
    text = xer(
        xer_task(1, 5),
        PROJRISK=[own | levels, {"risk_id": 6, "proj_id": 1, "status_code": "RS_Reject"}],
        TASKRISK=[{"risk_id": 5, "task_id": 1}],
    )
    book, warnings = run(text)
    assert "Scales" in warnings
    project = read_project(book)
    assert not project.risks
    assert any("Scales" in str(warning) for warning in project.warnings)
    edited(book, scales=[{"Probability": 0.1}, {"Delay": 6}, {"Probability": 0.6}])
    (rock,) = read_project(book).risks
    assert (rock.id, rock.activities) == ("R1", ("A1",))
    assert [(state.probability, state.delay) for state in rock.states] == [(0.6, 6), (0.1, 6)]


@pytest.mark.parametrize(("where", "count"), [("Project", 8), ("2", 4)])
def test_states_past_the_limit_are_told_and_such_a_workbook_is_not_carried_on(
    run, tmp_path, monkeypatch, where, count
):
    register = tmp_path / "register.csv"
    register.write_text(
        f"Task,Risk,Probability,Impact,Cost,Residual probability\n{where},Rain,50%,20%,80,10%\n"
    )
    monkeypatch.setattr("riskxl.model.limits.MOST_STATES", count)
    assert "limit" not in run(MARCH, register, "at.xlsx")[1]
    monkeypatch.setattr("riskxl.model.limits.MOST_STATES", count - 1)
    book, warnings = run(MARCH, register, "past.xlsx")
    assert "'Risk Register'!B2: Risk is \"Rain\"; with it the states are past the limit" in warnings
    with pytest.raises(InputError, match=r"\[past.xlsx\]Risk Register'!B2: .* past the limit"):
        run(APRIL, book)


def columns_of(path):
    sheet = openpyxl.load_workbook(path)["Columns"]
    return {(row[0], row[1]): row[2] for row in sheet.iter_rows(min_row=2, values_only=True)}


def saved(path, **sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name.replace("_", " "))
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_an_open_effect_is_left_for_the_user_and_the_answer_carries_over(run, tmp_path):
    register = tmp_path / "risks.csv"
    register.write_text(
        "Risk,Task,Chance,Schedule impact,Score,Note\nRock,3,50%,1.5,8,It lies very deep\n"
    )
    book, warnings = run(MARCH, register, "march.xlsx")
    assert "Columns sheet" in warnings
    assert list(columns_of(book).values()) == [
        *("Risk", "Activity", "Probability (fraction)", None, None, "ignore")
    ]
    set_cells(book, "Columns", C5="Delay (weeks)", C6="ignore", E6="agreed in March")
    april, warnings = run(APRIL, book)
    assert read_project(april).risks[0].states[0].delay == 7.5
    assert columns_of(april) == columns_of(book)
    assert openpyxl.load_workbook(april)["Columns"]["E6"].value == "agreed in March"
    assert "Score" not in warnings
    assert_valid(april)


def test_a_register_in_unknown_words_is_copied_and_gets_its_rows(run, tmp_path):
    (tmp_path / "risks.csv").write_text("Nimi;Tehtävä;Viive\nKallio;3;2,5\n", encoding="utf-8")
    book, warnings = run(MARCH, tmp_path / "risks.csv")
    assert "No column is known to hold the Risk" in warnings
    assert columns_of(book) == {
        ("Nimi", None): None,
        ("Tehtävä", None): None,
        ("Viive", None): None,
    }


def test_a_doubt_that_columns_ends_is_told_once_by_the_import(run, tmp_path):
    (tmp_path / "risks.csv").write_text("Risk,Task,Chance,Cost\nRock,3,50%,900\n")
    book, warnings = run(MARCH, tmp_path / "risks.csv")
    assert '"Cost" is read as Loss' in warnings
    assert not [each for each in read_project(book).warnings if each.sheet == "Risk Register"]


@pytest.mark.parametrize(
    ("format_", "header", "rows"),
    [
        (1, ["Schedule impact"], [[3, "Rock", 0.5, 1], [4, "Rain", 0.5, 2]]),
        (
            1,
            ["Impact", "Owner"],
            [[3, "Rock", 0.5, 3, "Site"], [None, None, 0.1, 3], [None, "Ice", 0.5, 1]],
        ),
        (2, ["Schedule impact"], [[3, "Rock", 0.5, 0.5], [4, "Rain", 0.5, 2]]),
        (
            2,
            ["Delay", "Schaden", "Response", "Status"],
            [[3, "Rock", 0.5, 2, 900, "Exploit", "Cerrado"]],
        ),
        (None, ["Schedule impact"], [[3, "Rock", 0.5, 0.5], [4, "Rain", 0.5, 1.5]]),
    ],
)
def test_an_earlier_workbook_is_read_by_its_own_format(run, tmp_path, format_, header, rows):
    earlier = saved(
        tmp_path / "old.xlsx",
        Settings=[["Setting", "Value"], ["Format", format_]],
        Activities=[["ID", "Name", "Duration"], [3, "Dig", 10], [4, "Pour", 10]],
        Risk_States=[["Activity", "Risk", "Probability", *header], *rows],
    )
    book, warnings = run(MARCH, earlier)
    assert read_project(book).risks == read_project(earlier).risks
    assert ('"Schaden" is set to ignore' in warnings) == ("Schaden" in header)


def on_two_calendars(second="6 days", more=0):
    calendars = [xer_calendar(), xer_calendar(2, "234567") | {"clndr_name": second}]
    tasks = xer_task(1, 5), xer_task(2, 5), xer_task(3, 5)
    others = (xer_task(4 + n, 6, clndr_id=2) for n in range(1 + more))
    return xer(*tasks, *others, CALENDAR=calendars)


def with_winter(path):
    book = openpyxl.load_workbook(path)
    fill(book["Calendars"], [{"Calendar": "Paving", "Hours per day": 10}], first=3)
    fill(book["Activities"], [{"Calendar": "Paving"}])
    season = {"Date": date(2027, 12, 1), "Until": date(2028, 3, 31), "Every year": "yes"}
    fill(book["Holidays"], [season | {"Calendar": "Paving"}])
    fill(book["Weather"], [{"Calendar": "All", "Month": "Jan", "Days lost": 4}])
    book.save(path)
    return path


def test_typed_calendars_seasons_and_weather_are_carried_month_after_month(run):
    earlier = with_winter(run(on_two_calendars(), name="march.xlsx")[0])
    april, warnings = run(on_two_calendars(), earlier, "april.xlsx")
    may, _ = run(on_two_calendars(), april, "may.xlsx")
    assert read_project(may) == replace(read_project(earlier), name=read_project(may).name)
    assert read_project(may).calendar_of("A1").closed_seasons
    assert re.findall(r"'Import Check': ([\w ]+\w)", warnings) == ["No links"]


def test_weather_follows_the_work_when_a_calendar_is_renamed_or_becomes_the_projects(run):
    earlier = run(on_two_calendars(), name="march.xlsx")[0]
    book = openpyxl.load_workbook(earlier)
    rows = [{"Calendar": "Project", "Month": 1}, {"Calendar": "6 days", "Month": 2}]
    fill(book["Weather"], [row | {"Days lost": 4} for row in rows])
    book.save(earlier)
    for name, more in (("Renamed", 0), ("6 days", 5)):
        project = read_project(run(on_two_calendars(name, more), earlier, f"{more}.xlsx")[0])
        assert [project.calendar_of(id_).weather[0].month for id_ in ("A1", "A4")] == [1, 2]
    _, warnings = run(xer(xer_task(1, 5), xer_task(4, 5)), earlier)
    assert "not carried over (6 days" in warnings
    assert "were on another calendar" in warnings


def test_typed_days_off_are_carried_the_sources_are_not_and_no_date_moves(run):
    def schedule(day_off):
        hold = {"cstr_type": "CS_MSOA", "cstr_date": "2027-04-12 08:00"}
        days_off = f"(0||0(d|{(day_off - date(1899, 12, 30)).days})())"
        return xer(xer_task(1, 5, **hold), CALENDAR=[xer_calendar(exceptions=days_off)])

    path = run(schedule(date(2027, 3, 2)), name="march.xlsx")[0]
    book = openpyxl.load_workbook(path)
    season = {"Date": date(2027, 3, 15), "Until": date(2027, 3, 26), "Every year": "yes"}
    typed = [{"Date": date(2027, 3, 9)}, season, {"Date": date(2027, 3, 17), "Working": "yes"}]
    fill(book["Holidays"], typed, first=3)
    book.save(path)
    edited(path, Finish_by=date(2027, 5, 7))
    for name in ("april.xlsx", "may.xlsx"):
        path = run(schedule(date(2027, 3, 3)), path, name)[0]
        project = read_project(path)
        calendar = project.calendar
        assert calendar.holidays == {date(2027, 3, 3), date(2027, 3, 9)}
        assert (calendar.extra_days, len(calendar.closed_seasons)) == ({date(2027, 3, 17)}, 1)
        assert calendar.start_date(project.activities[0].start_no_earlier_than) == date(2027, 4, 12)
        assert calendar.finish_date(project.settings.finish_by) == date(2027, 5, 7)


def test_decisions_and_damages_carry_over_and_hold_once_a_risk_is_past(run):
    def measure(id_, activity, **cells):
        return risk(id_, activity, **{"Risk ID": id_, "Cost": 70, "Residual delay": 1}, **cells)

    risks = [
        measure("R1", "1", Decision="Implemented"),
        measure("R2", "3", Requires="R1", Paid="if it occurs"),
        measure("R3", "4", Excludes="R2"),
        measure("R4", "4", Decision="refused"),
    ]
    due = {"Deadline": date(2027, 4, 4), "Penalty": "90 per calendar day"}
    rates = {"Measure_budget": 500, "Overhead_cost": "10 per calendar day"}
    earlier = edited(run(MARCH, name="march.xlsx")[0], risks, [{}, due], **rates)
    project = read_project(run(APRIL, earlier)[0])
    assert (project.spent, project.settings.measure_budget) == (70, 500)
    assert project.decisions.usable == [[0, 1], [0, 1], [0]]
    assert "exclude each other" in project.decisions.breach([1, 1, 0])
    assert project.decisions.measures[0].is_fallback
    assert project.overhead_per_calendar_day
    (dig,) = (activity for activity in project.activities if activity.penalty)
    assert (dig.name, dig.penalty, dig.penalty_per_calendar_day) == ("Excavate", 90, True)
    assert project.calendar.finish_date(dig.deadline) == date(2027, 4, 4)


def test_a_penalty_that_did_not_count_is_listed_as_lost(run):
    earlier = edited(run(MARCH, name="march.xlsx")[0], [risk("R1", "1")], [{}, {"Penalty": 90}])
    assert "not carried over (3: Penalty 90)" in run(APRIL, earlier)[1]
