from datetime import date, datetime
from io import BytesIO

import pytest
import xlsxwriter

from riskxl.importers.read import read_schedule
from riskxl.importers.source.notes import Topic
from riskxl.model.activity import Labor, Resource
from riskxl.model.errors import InputError
from riskxl.scheduling.plans import evaluate
from tests.support.office import convert
from tests.support.schedules import differences, durations, links

TABLES = {
    "English": """ID,Task Name,Duration,Start,Finish,Predecessors,Outline Level
1,Works,8.5 days,Mon 3/1/27,Thu 3/11/27,,1
2,Dig,1 wk?,Mon 3/1/27,Fri 3/5/27,,2
3,Pour,16 hrs,Tue 3/9/27,Thu 3/11/27,2FS+1.5 days,2
4,Fence,2 days,Mon 3/1/27,Tue 3/2/27,2SS,2
""",
    "German": """Nr.;Vorgangsname;Dauer;Anfang;Ende;Vorgänger;Gliederungsebene
1;Bau;8,5 Tage;Mo 01.03.27 08:00;Do 11.03.27 12:00;;1
2;Aushub;1 Woche;Mo 01.03.27 08:00;Fr 05.03.27 17:00;;2
3;Beton;16 Std.;Di 09.03.27 13:00;Do 11.03.27 12:00;2EA+1,5 Tage;2
4;Zaun;2 Tage;Mo 01.03.27 08:00;Di 02.03.27 17:00;2AA;2
""",
    "Spanish": """Id\tNombre de tarea\tDuración\tComienzo\tFin\tPredecesoras\tEDT
1\tObra\t8,5 días\tlun 01/03/27\tjue 11/03/27\t\t1
2\tCavar\t1 sem\tlun 01/03/27\tvie 05/03/27\t\t1.1
3\tVerter\t16 horas\tmar 09/03/27\tjue 11/03/27\t2FC+1,5 días\t1.2
4\tValla\t2 días\tlun 01/03/27\tmar 02/03/27\t2CC\t1.10
""",
    "Russian": """Ид.;Название задачи;Длительность;Начало;Окончание;Предшественники
1;Работы;8,5 дней;1 марта 2027 г. 9:00;11 марта 2027 г. 13:00;
2;   Котлован;1 нед;1 марта 2027 г. 9:00;5 марта 2027 г. 18:00;
3;   Бетон;16 ч;9 марта 2027 г. 14:00;11 марта 2027 г. 13:00;2ОН+1,5 дней
4;   Забор;2 дня;1 марта 2027 г. 9:00;2 марта 2027 г. 18:00;2НН
""",
    "under a title": """sep=|
Depot, issue 4

Summary|ID|Name|Duration (hours)|Scheduled_Start|Scheduled_Finish|Successors
Yes|1|Works|68|27/03/01|27/03/11|
No|2|Dig|40|27/03/01|27/03/05|3FS+12h;4SS

No|3|Pour|16|27/03/09|27/03/11|
No|4|Fence|16|27/03/01|27/03/02|
""",
}


@pytest.mark.parametrize("text", TABLES.values(), ids=TABLES)
def test_languages_delimiters_and_outlines_give_the_same_project(load, text):
    schedule = load(text)
    assert durations(schedule) == {"2": 5, "3": 2, "4": 2}
    assert links(schedule) == {("2", "3", "FS", 1.5), ("2", "4", "SS", 0)}
    assert schedule.project.calendar.start == date(2027, 3, 1)
    assert not differences(schedule)
    assert all("hours are converted" in warning.message for warning in schedule.warnings)


def three_tasks(predecessors):
    return f'ID,Name,Duration,Predecessors,Level\n1,a,4,,1\n2,b,2,,1\n3,c,1,"{predecessors}",1\n'


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("1,2", {("1", "FS", 0), ("2", "FS", 0)}),
        ("1 2", {("1", "FS", 0), ("2", "FS", 0)}),
        ("1SS+1,2FF", {("1", "SS", 1), ("2", "FF", 0)}),
        ("1FS-50%;2SF+2 wks", {("1", "FS", -2), ("2", "SF", 10)}),
        ("1FS+7 edays", {("1", "FS", 5)}),
        ("2ff - 240 mins", {("2", "FF", -0.5)}),
    ],
)
def test_predecessors_are_read_as_ms_project_writes_them(load, cell, expected):
    assert {(a, kind, lag) for a, _, kind, lag in links(load(three_tasks(cell)))} == expected


@pytest.mark.parametrize(
    ("part", "topic"),
    [
        ("9", Topic.BROKEN_LINK),
        ("2...", Topic.BROKEN_LINK),
        ("C:\\Roads.mpp\\2", Topic.EXTERNAL_LINK),
    ],
)
def test_a_link_that_names_no_row_is_warned_of(load, part, topic):
    schedule = load(three_tasks(f"1,{part}"))
    assert links(schedule) == {("1", "3", "FS", 0)}
    assert schedule.check.findings[topic] == [f"{part} → 3"]
    assert any(part in str(warning) for warning in schedule.warnings)


def test_all_cells_that_cannot_be_read_are_named(load):
    with pytest.raises(InputError) as refusal:
        load("ID,Name,Duration,Predecessors\n1,a,soon,\n2,b,3 moons,1XX+2d\n2,c,-1,\n")
    assert {problem.cell for problem in refusal.value.problems} == {"C2", "C3", "D3", "A4", "C4"}


def test_an_estimate_that_does_not_hold_the_duration_is_refused_by_cell(load):
    with pytest.raises(InputError) as refusal:
        load("ID,Duration,Optimistic\n1,3,5\n")
    assert [problem.cell for problem in refusal.value.problems] == ["B2"]


def test_predecessors_are_row_numbers_even_beside_unique_ids(load):
    schedule = load("Unique ID,Name,Duration,Predecessors\n2,a,1,\n1,b,2,1\n")
    assert links(schedule) == {("1", "2", "FS", 0)}
    assert Topic.ROW_NUMBERS in schedule.check.findings


def test_unique_id_predecessors_go_by_unique_id(load):
    schedule = load("ID,Unique ID,Name,Duration,Unique ID Predecessors\n1,2,a,1,\n2,1,b,2,2\n")
    assert links(schedule) == {("2", "1", "FS", 0)}


@pytest.mark.parametrize(("link", "ids"), [("", ["1"]), ("0", ["0", "1"])])
def test_task_zero_is_the_whole_project_unless_it_is_linked(load, link, ids):
    assert list(durations(load(f"ID,Name,Duration,Predecessors\n0,a,2,\n1,b,2,{link}\n"))) == ids


def test_dates_that_fit_either_order_are_not_guessed(load):
    schedule = load("ID,Name,Duration,Start,Finish\n1,a,1 day,02/03/2027,02/03/2027\n")
    assert schedule.project.calendar.start is None
    assert any("day or month first" in str(warning) for warning in schedule.warnings)


def test_the_working_week_is_told_from_the_dates(load):
    schedule = load("ID,Name,Duration,Start,Finish\n1,a,12 days,2027-03-01,2027-03-13\n")
    assert schedule.project.calendar.working_days == set(range(6))


def test_a_holiday_that_the_table_cannot_hold_shows_where_it_falls(load):
    reasons = differences(
        load(
            "ID,Name,Duration,Start,Finish,Predecessors\n"
            "1,a,3 days,2027-03-01,2027-03-04,\n2,b,2 days,2027-03-05,2027-03-08,1\n"
        )
    )
    assert "span 4 working days, but its duration is 3 days" in reasons["1"]
    assert reasons["2"] == "Knock-on from activity 1."


def test_inactive_rows_and_other_columns_are_named(load):
    findings = load(
        "ID,Active,Name,Duration,Owner,Slack\n1,No,a,1,\n2,Yes,b,1,Site,2 d\n3,,,,\n"
    ).check.findings
    assert findings[Topic.INACTIVE] == ["1 a"]
    assert findings[Topic.UNUSED] == ["column Slack"]
    assert findings[Topic.CODES] == ["Owner"]


def test_a_cost_column_is_not_counted_again_for_summaries(load):
    schedule = load(
        'ID,Name,Duration,Level,Cost\n1,a,1,1,"$1,500.00"\n2,b,1,2,$400.00\n3,c,1,2,$600.00\n'
    )
    assert evaluate(schedule.project, []).cost == 1500
    assert schedule.project.currency == "$"


def workbook(**sheets):
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"default_date_format": "d/m/yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for index, row in enumerate(rows):
                sheet.write_row(index, 0, row)
    return output.getvalue()


EXPORT = {
    "Task_Table": [
        ["ID", "Name", "Duration", "Start", "Finish", "Predecessors", "Outline Level"],
        [1, "Dig", "2 days", datetime(2027, 3, 1, 8), datetime(2027, 3, 2, 17), None, 1],
        [2, "Order", "1 day", datetime(2027, 3, 1, 8), datetime(2027, 3, 1, 17), None, 1],
        [3, "Pour", "1 day", datetime(2027, 3, 3, 8), datetime(2027, 3, 3, 17), 1.2, 1],
    ],
    "Resource_Table": [
        ["ID", "Name", "Type", "Standard Rate"],
        [1, "Crew", "Work", "$50.00/h"],
        [2, "Concrete", "Material", "$90.00"],
    ],
    "Assignment_Table": [
        ["Task Name", "Resource Name", "Work", "Units"],
        ["Dig", "Crew", "48h", "300%"],
        ["Pour", "Concrete", "10 m3", "10 m3"],
    ],
}


def test_an_export_to_excel_brings_its_resources_and_assignments(load):
    schedule = load(workbook(**EXPORT))
    project = schedule.project
    assert links(schedule) == {("1", "3", "FS", 0), ("2", "3", "FS", 0)}
    assert (project.resources, project.labor) == (
        (Resource("Crew", 400),),
        (Labor("1", "Crew", 3),),
    )
    assert project.activities[2].fixed_cost == 900
    assert not differences(schedule)


def test_resource_names_give_units_quantities_and_amounts(load):
    tasks = [
        ["ID", "Name", "Duration", "Resource Names"],
        [1, "a", 2, "Crew[50%],Concrete[2 m3],Travel[$70.00]"],
    ]
    project = load(workbook(Tasks=tasks, Resources=EXPORT["Resource_Table"])).project
    assert project.labor == (Labor("1", "Crew", 0.5),)
    assert project.activities[0].fixed_cost == 250


@pytest.mark.parametrize("kind", ["xls", "ods"])
def test_other_spreadsheet_formats_give_the_same_project(load, tmp_path, kind):
    new = load(workbook(**EXPORT), name="depot.xlsx")
    assert read_schedule(convert(tmp_path / "depot.xlsx", kind)).project == new.project


def test_a_unit_that_only_the_cells_format_shows_counts(load):
    output = BytesIO()
    with xlsxwriter.Workbook(output) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["ID", "Duration"])
        for row, unit in enumerate(["wks", "hrs", "net"], 1):
            sheet.write(row, 0, row)
            sheet.write(row, 1, 2, book.add_format({"num_format": f'0 "{unit}"'}))
    assert durations(load(output.getvalue())) == {"1": 10, "2": 0.25, "3": 2}


def test_a_duration_from_a_formula_without_a_value_is_computed(load):
    tasks = [["ID", "Duration"], [1, 3], [2, "=B2*2"]]
    assert durations(load(workbook(Tasks=tasks))) == {"1": 3, "2": 6}


def test_a_column_beyond_the_last_header_is_named_as_unused(load):
    assert load("ID,Duration\n1,2,,late\n").check.findings[Topic.UNUSED] == ["column D"]


def test_ids_written_with_a_point_are_whole_numbers_unless_they_are_an_outline(load):
    whole = load("ID,Name,Duration,Predecessors\n1.0,a,2,\n2.0,b,3,1SS+1\n")
    assert links(whole) == {("1", "2", "SS", 1)}
    assert list(durations(load("ID,Name,Duration\n1.0,a,2\n1.1,b,3\n"))) == ["1.0", "1.1"]


@pytest.mark.parametrize(
    ("last", "kept"),
    [(",Total,5", {}), ("TOTAL:,,5", {}), ("2,Total,5", {"2": 5}), (",Total,5,1", {"Task": 5})],
)
def test_a_totals_row_is_left_out(load, last, kept):
    schedule = load(f"ID,Name,Duration,Predecessors\n1,a,5\n{last}\n")
    assert durations(schedule) == {"1": 5} | kept


def test_a_dash_or_n_a_is_a_blank(load):
    project = load("ID,Name,Duration,Cost,Resource Names\n1,a,5,n/a,-\n").project
    assert (project.activities[0].fixed_cost, project.labor) == (0, ())


def test_an_id_that_a_workbook_would_take_for_an_error_is_changed(load):
    schedule = load("ID,Name,Duration\n#N/A,a,5\n")
    assert durations(schedule) == {"Task": 5}
    assert Topic.RENAMED in schedule.check.findings


def test_the_starred_headers_of_a_p6_table_are_known(load):
    schedule = load(
        "task_code,task_name,target_drtn_hr_cnt,start_date,end_date,pred_list\n"
        "Activity ID,Activity Name,Original Duration(d),(*)Start,(*)Finish,(*)Predecessors\n"
        "A100,Dig,5,01-Mar-27 A,05-Mar-27,\nA110,Pour,3,08-Mar-27*,10-Mar-27,A100\n"
    )
    assert links(schedule) == {("A100", "A110", "FS", 0)}
    assert not differences(schedule)


@pytest.mark.parametrize("header", ["Link type", "Type"])
def test_link_types_lags_and_units_may_have_columns_of_their_own(load, header):
    schedule = load(
        f"ID,Name,Duration,Unit,Predecessors,{header},Lag\n"
        "1,Dig,2,weeks,,,\n2,Pour,16,hours,1,SS,8\n3,Wire,3,,1;2FF,FS,50%\n"
    )
    assert durations(schedule) == {"1": 10, "2": 2, "3": 3}
    assert links(schedule) == {("1", "2", "SS", 1), ("1", "3", "FS", 5), ("2", "3", "FF", 0)}


@pytest.mark.parametrize("units", [("m", "m"), ("m3", "days")])
def test_the_unit_of_a_quantity_is_not_that_of_a_duration(load, units):
    schedule = load("ID,Name,Duration,Unit\n1,Dig,2,{}\n2,Pour,3,{}\n".format(*units))
    assert durations(schedule) == {"1": 2, "2": 3}


@pytest.mark.parametrize(("on_summaries", "total"), [(30, 30), (7, 44)])
def test_a_summarys_fixed_cost_counts_unless_it_is_a_sum(load, on_summaries, total):
    schedule = load(
        "ID,Name,Duration,Outline Level,Fixed Cost\n"
        f"1,All,2,1,{on_summaries}\n2,Works,2,2,{on_summaries}\n3,Dig,2,3,10\n4,Pour,2,3,20\n"
    )
    assert sum(activity.fixed_cost for activity in schedule.project.activities) == total
