import subprocess
from calendar import day_name
from datetime import date

import pytest

from riskxl.importers import other_formats
from riskxl.importers.read import read_schedule
from riskxl.importers.source.notes import Topic
from riskxl.model.activity import Labor, Resource
from riskxl.model.errors import InputError
from riskxl.new_workbook import import_schedule
from riskxl.scheduling.plans import evaluate
from riskxl.workbook import layout
from riskxl.workbook.read import read_project
from tests.support.schedules import (
    activity,
    differences,
    durations,
    element,
    links,
    march,
    needs_mpxj,
)

NO_WORK = '<WorkTime xsi:nil="true"/>'


def work(start="08:00", finish="15:59"):
    return element("WorkTime", Start=f"{start}:00", Finish=f"{finish}:00")


def calendar(id_=1, *exceptions, days=5, hours=None, names=day_name, **fields):
    """`exceptions` are days of March, each with its working times."""
    week = (
        element("StandardWorkHours", (hours or work()) if n < days else NO_WORK, DayOfWeek=names[n])
        for n in range(7)
    )
    changed = (element("HolidayOrException", times, Date=march(d, 0)) for d, times in exceptions)
    parts = element("StandardWorkWeek", *week), element("HolidayOrExceptions", *changed)
    return element("Calendar", *parts, ObjectId=id_, Name=f"{days} days", **fields)


def task(id_, hours=40, *children, **fields):
    usual = {"ObjectId": id_, "Id": f"A{id_}", "Type": "Task Dependent", "Status": "Not Started"}
    lengths = {"PlannedDuration": hours, "RemainingDuration": hours}
    return element("Activity", *children, **usual | lengths | fields)


def link(before, after, kind="Finish to Start", lag=0, **fields):
    ends = {"PredecessorActivityObjectId": before, "SuccessorActivityObjectId": after}
    return element("Relationship", Type=kind, Lag=lag, **ends, **fields)


def project(*records, tag="Project", **fields):
    usual = {"ObjectId": 1, "Id": "DEP", "Name": "Depot", "PlannedStartDate": march(1)}
    return element(tag, *records, **usual | fields)


def file_of(*records, calendars=None):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<APIBusinessObjects xmlns="urn:p6" '
        'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">'
        f"{calendars or calendar(IsDefault=1)}{''.join(records)}</APIBusinessObjects>"
    )


@pytest.fixture
def without_java(monkeypatch):
    monkeypatch.setattr(other_formats, "_java", lambda: None)


@pytest.mark.parametrize("mark", [".", ",", "\u066b"])
def test_every_number_is_read_with_any_decimal_mark(load, without_java, mark):
    def number(text):
        return text.replace(".", mark)

    crane = element("Resource", ObjectId=7, Name="Crane 2,5", ResourceType="Nonlabor")
    rate = element("ResourceRate", ResourceObjectId=7, PricePerUnit=number("100.5"))
    steel = element("Resource", ObjectId=8, Name="Steel", ResourceType="Material")
    used = {"ActivityObjectId": 1, "PlannedUnits": number("37.5")}
    records = (
        task(1, number("37.5"), Name="1,5"),
        task(2, number("1.875E1"), Id="2,50"),
        link(1, 2, "Start to Start", number("-3.75")),
        element("ResourceAssignment", ResourceObjectId=7, **used),
        element("ResourceAssignment", ResourceObjectId=8, PlannedCost=number("0.25"), **used),
        element("ActivityExpense", ActivityObjectId=2, PlannedCost=number("1.500005E5")),
    )
    short_days = calendar(hours=work(finish="15:29"), IsDefault=1, HoursPerDay=number("7.5"))
    schedule = load(file_of(crane, rate, steel, project(*records), calendars=short_days))
    assert durations(schedule) == {"A1": 5, "2,50": 2.5}
    assert links(schedule) == {("A1", "2,50", "SS", -0.5)}
    assert activity(schedule, "A1").name == "1,5"
    assert schedule.project.resources == (Resource("Crane 2,5", 753.75),)
    assert schedule.project.labor == (Labor("A1", "Crane 2,5", 1),)
    assert evaluate(schedule.project, []).cost == 37.5 * 100.5 + 0.25 + 150_000.5


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (task(3, "1.234,5"), 'Project DEP, Activity A3: PlannedDuration is "1.234,5"'),
        (task(3, ActualStartDate="soon"), 'Activity A3: ActualStartDate is "soon"'),
        (task(2, Id="A3"), 'ObjectId is "2"; it must be different'),
        (link(1, 2, "After"), 'Relationship 1: Type is "After"'),
    ],
)
def test_a_value_that_cannot_be_read_is_named_as_in_the_file(load, record, words):
    with pytest.raises(InputError, match=words):
        load(file_of(project(task(1), task(2), record)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_any_script_is_kept(load, encoding):
    text = file_of(project(task(1, Id="Ж1", Name="Łuk 基础"), task(2, Id="Ф1"), Name="مستودع"))
    schedule = load(text.encode(encoding))
    assert list(durations(schedule)) == ["Ж1", "Ф1"]
    assert (schedule.project.name, activity(schedule, "Ж1").name) == ("مستودع", "Łuk 基础")


def several_projects():
    across = link(3, 2, PredecessorProjectObjectId=2, SuccessorProjectObjectId=1)
    return file_of(
        project(task(3), across, ObjectId=2, Id="RD", Name="Roads"),
        project(task(1), task(2), across, link(99, 1, PredecessorProjectObjectId=9)),
        project(*map(task, (4, 5, 6)), ObjectId=3, Id="EXT", External="true"),
        project(*map(task, (1, 2, 7)), link(1, 2), tag="BaselineProject", ObjectId=4),
    )


def test_the_largest_exported_project_is_taken_and_links_from_others_are_listed(load):
    schedule = load(several_projects())
    findings = schedule.check.findings
    assert (list(durations(schedule)), links(schedule)) == (["A1", "A2"], set())
    assert findings[Topic.OTHER_PROJECT] == ["RD (1 activity)", "EXT (3 activities)"]
    assert findings[Topic.EXTERNAL_LINK] == ["A3 → A2", "activity no. 99 → A1"]
    assert findings[Topic.UNUSED] == ["baselines"]


@pytest.mark.parametrize("name", ["rd", "Roads"])
def test_a_project_is_chosen_by_its_id_or_name(load, name):
    schedule = load(several_projects(), project=name)
    assert list(durations(schedule)) == ["A3"]
    assert Topic.OTHER_PROJECT not in schedule.check.findings


def test_projects_that_number_their_activities_alike_stay_apart(load):
    other = project(task(1), task(2), link(2, 1, "Finish to Finish"), ObjectId=2, Id="RD")
    text = file_of(project(task(1), task(2), link(1, 2)), other)
    assert links(load(text, project="DEP")) == {("A1", "A2", "FS", 0)}
    assert links(load(text, project="RD")) == {("A2", "A1", "FF", 0)}


@pytest.mark.parametrize(("ignored", "hold"), [("1", None), ("true", None), ("0", 5), ("", 5)])
def test_an_external_date_holds_unless_the_options_ignore_it(load, ignored, hold):
    options = element("ScheduleOptions", IgnoreOtherProjectRelationships=ignored)
    schedule = load(file_of(project(task(1, ExternalEarlyStartDate=march(8)), options)))
    assert activity(schedule, "A1").start_no_earlier_than == hold


@pytest.mark.parametrize("nested", [True, False])
def test_the_options_name_the_calendar_of_lags(load, nested):
    option = {"RelationshipLagCalendar": "24 Hour Calendar"}
    records = task(1), task(2), link(1, 2, lag=72), element("ScheduleOptions", **option) * nested
    text = file_of(project(*records, **{} if nested else option))
    assert links(load(text)) == {("A1", "A2", "FS", 3)}


@pytest.mark.parametrize(("names", "end"), [(day_name, "17:59"), ("2345671", "18:00")])
def test_a_calendar_has_its_hours_and_the_days_off_of_its_base(load, names, end):
    base = calendar(1, (2, NO_WORK), (3, work("00:00", "23:59")), IsDefault=1)
    site = calendar(2, days=6, hours=work(finish=end), names=names, BaseCalendarObjectId=1)
    tasks = task(1), task(2, CalendarObjectId=2), task(3)
    schedule = load(file_of(project(site, *tasks), calendars=base))
    found = schedule.project.calendar_of("A2")
    assert (found.working_days, found.hours_per_day) == (set(range(6)), 10)
    assert found.holidays == {date(2027, 3, 2), date(2027, 3, 3)}
    assert durations(schedule) == {"A1": 5, "A2": 4, "A3": 5}


def test_progress_constraints_and_types_of_activity(load):
    begun = {"ActualStartDate": march(1), "Status": "In Progress", "RemainingDuration": 16}
    held = {"PrimaryConstraintType": "Start On or After", "PrimaryConstraintDate": march(15)}
    tasks = (
        task(1, FinishDate=march(9, 16), **begun),
        task(2, StartDate=march(15), FinishDate=march(19, 16), **held),
        task(3, 8, Type="Finish Milestone", FinishDate=march(19, 16)),
        task(4, Type="Level of Effort"),
    )
    schedule = load(file_of(project(*tasks, link(2, 3), DataDate=march(8))))
    assert list(durations(schedule)) == ["A1", "A2", "A3"]
    assert activity(schedule, "A1").remaining == 2
    assert activity(schedule, "A2").start_no_earlier_than == 10
    assert activity(schedule, "A3").duration == 0
    assert not differences(schedule)


@pytest.mark.parametrize("listed", [True, False])
def test_the_wbs_leaves_out_the_projects_own_node(load, listed):
    top = element("WBS", ObjectId=1, Code="DEP", Name="Depot") * listed
    hall = element("WBS", ObjectId=2, Code="3", Name="Hall", ParentObjectId="1" * listed)
    roof = element("WBS", ObjectId=3, Code="1", Name="Roof", ParentObjectId=2)
    schedule = load(file_of(project(top, hall, roof, task(1, WBSObjectId=3))))
    assert activity(schedule, "A1").wbs == "3.1"


def test_codes_and_the_base_currency_are_read(load):
    shared = (
        element("Currency", ObjectId=12, Id="USD", ExchangeRate="0,3"),
        element("Currency", ObjectId=11, Id="PLN", ExchangeRate=1),
        element("ActivityCodeType", ObjectId=1, Name="Trade"),
        element("ActivityCode", ObjectId=5, CodeValue="1,5", Description="Steel"),
    )
    coded = task(1, 8, element("Code", TypeObjectId=1, ValueObjectId=5))
    schedule = load(file_of(*shared, project(coded)))
    assert schedule.check.findings[Topic.CODE_VALUES] == ["Trade = 1,5 (Steel)"]
    assert schedule.project.currency == "PLN"


def test_risks_come_with_their_levels_and_their_active_response(load, tmp_path):
    kinds = enumerate(("Probability", "Relative Schedule", "Cost", "User Defined"))
    matrix = [element("RiskThreshold", ObjectId=n, ThresholdType=kind) for n, kind in kinds] + [
        element("RiskThresholdLevel", ObjectId=f"{n}{code}", RiskThresholdObjectId=n, Code=code)
        for n in range(4)
        for code in "LMH"
    ]

    def impacts(tag, levels, **owner):
        return "".join(element(tag, RiskThresholdLevelObjectId=each, **owner) for each in levels)

    records = (
        task(1),
        element("Risk", ObjectId=1, Id="R1", Name="Frost", Status="Open", Type="Threat"),
        element("Risk", ObjectId=2, Id="R2", Status="Managed (Closed)", Type="Opportunity"),
        element("ActivityRisk", ActivityObjectId=1, RiskObjectId=1),
        impacts("RiskImpact", ("0H", "1M", "2L", "3H"), RiskObjectId=1),
        element("RiskResponsePlan", ObjectId=1, RiskObjectId=1, Name="Heat", IsActive=1),
        element("RiskResponsePlan", ObjectId=2, RiskObjectId=1, Name="Wait", IsActive=0),
        *(element("RiskResponseAction", ObjectId=n, RiskResponsePlanObjectId=n) for n in (1, 2)),
        impacts("RiskResponseActionImpact", ["0L"], RiskResponseActionObjectId=1),
        impacts("RiskResponseActionImpact", ["0M"], RiskResponseActionObjectId=2),
    )
    schedule = load(file_of(*matrix, project(*records)), name="plan.xml")
    header, *rows = schedule.risks.sheets[layout.RISK_STATES]
    frost, other = (dict(zip(header, row, strict=True)) for row in rows)
    shown = ("Activity", "Status", "Measure", "Probability", "Delay", "Loss")
    assert [frost[name] for name in shown] == ["A1", "open", "Heat", "H", "M", "L"]
    assert frost[layout.figure_column("Probability", True)] == "L"
    assert (other["Status"], other["Type"]) == ("closed", "opportunity")
    import_schedule(tmp_path / "plan.xml", tmp_path / "plan.xlsx")
    assert len(read_project(tmp_path / "plan.xlsx").activities) == 1


def test_a_file_without_activities_is_refused(load):
    with pytest.raises(InputError, match="holds no activities"):
        load(file_of(project()))


@needs_mpxj
@pytest.mark.parametrize("name", ["works_198", "shutdown_131"])
def test_a_real_xer_file_imports_the_same_once_mpxj_has_made_it_xml(reference_data, tmp_path, name):
    xer, xml = reference_data / "schedules" / f"{name}.xer", tmp_path / "plan.pmxml"
    java = ["java", "-cp", other_formats._mpxj_jars(), other_formats._CONVERTER]
    subprocess.run([*java, xer, xml], check=True, capture_output=True)
    expected, found = read_schedule(xer).project, read_schedule(xml).project
    for part in ("activities", "links", "labor", "resources", "calendars"):
        assert set(getattr(found, part)) == set(getattr(expected, part))
    assert found.calendar == expected.calendar
