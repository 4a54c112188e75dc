"""The month's change. Five working days are seven calendar days, so each part is worked out."""

from datetime import date

import openpyxl
import pytest

import riskxl
from riskxl.model.history import Update
from riskxl.new_workbook import import_schedule
from tests.support import ooxml
from tests.support.commands import command
from tests.support.result_sheets import printed_text
from tests.support.schedules import project_xml, xml_link, xml_task

# Rock adds 20 days to P80, or 10 with the survey, which pays for itself.
REGISTER = """\
Activity,Risk,Measure,Probability,Delay,Loss,Cost,Residual delay,Residual loss,Decision
1,Rock,Survey,50%,20,900,100,10,0,
"""


def month(folder, name, days, risks):
    """Import a schedule whose first activity takes these days."""
    schedule = folder / f"{name}.xml"
    schedule.write_text(project_xml(xml_task(1, days), xml_task(2, 20, xml_link(1))))
    report = import_schedule(schedule, folder / f"{name}.xlsx", risks=risks)
    return folder / f"{name}.xlsx", [w for w in report.warnings if w.sheet == "Update History"]


def solve(book):
    result = riskxl.solve(riskxl.read(book), cores=1)
    riskxl.write(result, book, book)
    return result


def edit(book, **cells):
    """Change the register's one risk."""
    workbook = openpyxl.load_workbook(book)
    sheet = next(s for s in workbook if s.title.startswith("Risk") and s["A2"].value == "1")
    for header in sheet[1]:
        if (name := str(header.value).replace(" ", "_")) in cells:
            sheet.cell(2, header.column).value = cells.pop(name)
    assert not cells
    workbook.save(book)


@pytest.fixture
def march(tmp_path):
    """Planned for 40 working days from Monday 1 March, and solved."""
    (tmp_path / "risks.csv").write_text(REGISTER)
    book, _ = month(tmp_path, "march", 20, tmp_path / "risks.csv")
    solve(book)
    return book


def test_the_solved_month_becomes_a_row(tmp_path, march):
    book, warnings = month(tmp_path, "april", 30, march)
    planned, p80 = date(2027, 4, 23), date(2027, 5, 7)
    row = Update(date(2027, 3, 1), planned, planned, p80, 100, "Survey", schedule_change=14)
    assert (riskxl.read(book).history, warnings) == ((row,), [])


@pytest.mark.parametrize(
    ("before", "after", "by_risks"),
    [
        ({}, {}, 0),
        ({}, {"Residual_delay": 15}, 7),
        ({"Residual_delay": 15}, {}, 7),
        ({}, {"Decision": "refused"}, 14),
        ({"Decision": "refused"}, {}, 14),
        ({"Decision": "bought"}, {}, 0),
        ({}, {"Probability": 0.1}, -14),
    ],
)
def test_the_two_parts_add_up_whenever_the_register_was_edited(
    tmp_path, march, before, after, by_risks
):
    edit(march, **before)
    book, _ = month(tmp_path, "april", 30, march)
    edit(book, **after)
    change = {"p80": 14 + by_risks, "schedule": 14, "risks_and_decisions": by_risks}
    assert solve(book).to_dict()["change"] == change


def test_three_months_are_told_and_drawn(tmp_path, march, capsys):
    april, _ = month(tmp_path, "april", 30, march)
    solve(april)
    may, _ = month(tmp_path, "may", 25, april)
    edit(may, Residual_delay=20)
    assert command("solve", may, "--in-place", "--report", tmp_path / "may.html") == 0
    assert [row.schedule_change for row in riskxl.read(may).history] == [14, -7]
    told = (
        "P80 has moved 7 calendar days later; it was 21 May 2027. The updated schedule took off 7 "
        "days, and changed risks and decisions added 14 days. The planned finish has moved 7 "
        "calendar days earlier."
    )
    summary = openpyxl.load_workbook(may)["Summary"]
    assert told in printed_text(summary)
    assert told in capsys.readouterr().out
    assert told in (tmp_path / "may.html").read_text(encoding="utf-8")
    p80s = [float(point.v) for point in summary._charts[0].series[0].val.numRef.numCache.pt]
    assert [p80 - p80s[0] for p80 in p80s] == [0, 14, 21]
    ooxml.assert_valid(april)


def test_an_unsolved_month_keeps_the_rows_before_it_and_says_so(tmp_path, march):
    april, _ = month(tmp_path, "april", 30, march)
    may, (warning,) = month(tmp_path, "may", 35, april)
    assert "april.xlsx holds no results" in warning.message
    unsplit = {"p80": 21, "schedule": None, "risks_and_decisions": None}
    assert solve(may).to_dict()["change"] == unsplit


def test_a_record_that_was_tampered_with_adds_no_row(tmp_path, march):
    workbook = openpyxl.load_workbook(march)
    title = next(cell for cell in workbook["Run Log"][1] if cell.value == "For the next import")
    title.offset(1, 0).value = "some day"
    workbook.save(march)
    book, warnings = month(tmp_path, "april", 30, march)
    assert (riskxl.read(book).history, len(warnings)) == ((), 1)
