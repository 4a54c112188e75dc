import sys

import pytest

from riskxl.importers import other_formats
from riskxl.importers.read import read_schedule
from riskxl.model.errors import FileError
from tests.support.schedules import differences, durations, links, needs_mpxj, project_xml, xml_task

PLANNER = """<?xml version="1.0"?>
<project name="Shed" project-start="20270301T000000Z" mrproject-version="2" calendar="1">
<calendars><day-types><day-type id="0" name="Working"/><day-type id="1" name="Nonworking"/>
</day-types><calendar id="1" name="Default">
<default-week mon="0" tue="0" wed="0" thu="0" fri="0" sat="1" sun="1"/>
<overridden-day-types><overridden-day-type id="0"><interval start="0800" end="1600"/>
</overridden-day-type></overridden-day-types><days/></calendar></calendars>
<tasks><task id="1" name="Dig" work="144000" start="20270228T000000Z" end="20270305T160000Z"/>
<task id="2" name="Béton" work="86400" start="20270305T160000Z" end="20270310T160000Z">
<predecessors><predecessor id="1" predecessor-id="1" type="FS"/></predecessors></task>
</tasks><resource-groups/><resources/><allocations/></project>
"""


@pytest.mark.parametrize(
    ("name", "content", "export"),
    [
        ("plan.mpp", b"\xd0\xcf\x11\xe0", "Save As"),
        ("plan.xml", b"\xd0\xcf\x11\xe0MSProject.MPP14", "Save As"),
        ("plan.txt", b"MPX;Microsoft Project;4,0;ANSI", "Save As"),
        ("plan.pp", b"SQLite", "as MS Project XML"),
    ],
)
@pytest.mark.parametrize(
    ("lacking", "advice"),
    [("_mpxj_jars", f'"{sys.executable}" -m pip install mpxj'), ("_java", "Java")],
)
def test_without_the_extra_or_java_both_ways_on_are_told(
    load, monkeypatch, name, content, export, lacking, advice
):
    monkeypatch.setattr(other_formats, lacking, lambda: None)
    with pytest.raises(FileError, match=export) as refusal:
        load(content, name=name)
    assert advice in str(refusal.value)


@needs_mpxj
def test_a_planner_file_is_known_by_its_content(load):
    schedule = load(PLANNER, name="сарай.xml")
    assert (durations(schedule), links(schedule)) == ({"1": 5, "2": 3}, {("1", "2", "FS", 0)})
    assert schedule.project.activities[1].name == "Béton"
    assert not differences(schedule)


def test_project_libre_is_read_from_the_xml_that_it_holds(load):
    java_object = b"\xac\xed\x00\x05\xff"
    mark = b"@" * 10 + b"ProjectLibreSeparator_MSXML" + b"@" * 10
    assert durations(load(java_object + mark + project_xml(xml_task(1, 4)).encode())) == {"1": 4}
    with pytest.raises(FileError, match="as MS Project XML"):
        load(java_object)


@needs_mpxj
def test_a_damaged_file_is_refused_in_words(load):
    with pytest.raises(FileError, match="cannot be read as a file of MS Project"):
        load(b"\xd0\xcf\x11\xe0", name="plan.mpp")


@needs_mpxj
def test_a_real_mpp_file_keeps_every_date(reference_data):
    schedule = read_schedule(reference_data / "schedules" / "house_89.mpp")
    assert schedule.check.count(True) == 89
    assert schedule.check.finishes.endswith("27 Mar 2014, and riskxl on 27 Mar 2014.")
