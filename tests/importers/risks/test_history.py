"""The month's change. Five working days are seven calendar days, so each part is worked out."""

from datetime import date

import openpyxl
import pytest

import riskxl
from riskxl.model.history import Update
from riskxl.new_workbook import import_schedule
from tests.support import ooxml
from tests.support.commands import command, set_cells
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
    (row,) = riskxl.read(book).history
    then = date(2027, 3, 1), planned, planned, p80, 100, "Survey"
    assert (row, warnings) == (Update(*then, 14, date(2027, 5, 7), row.note), [])
    assert "in working days: 1 Task 1 (+10: " in row.note


@pytest.mark.parametrize(
    ("cells", "told"),
    [
        ({"Decision": "bought"}, "Bought since: “Survey”."),
        ({"Decision": "refused"}, "Refused since: “Survey”."),
        ({"Measure": "Probe"}, "No longer recommended: “Survey”. Newly recommended: “Probe”."),
    ],
)
def test_the_report_names_the_measures_that_came_and_went(tmp_path, march, cells, told):
    book, _ = month(tmp_path, "april", 20, march)
    edit(book, **cells)
    assert f"<p>{told}</p>" in solve(book).report()


def test_a_duration_typed_after_the_import_is_not_passed_off_as_a_risk(tmp_path, march):
    book, _ = month(tmp_path, "april", 20, march)
    page = solve(set_cells(book, "Activities", C3=25)).report()
    assert "with edits to the schedule after its import, added 7 days." in page


def test_a_typed_start_date_stays_with_a_table_that_has_no_dates(tmp_path):
    for name, days in (("a", 10), ("b", 15)):
        (tmp_path / f"{name}.csv").write_text(f"ID,Name,Duration\n1,Dig,{days}\n")
    import_schedule(tmp_path / "a.csv", tmp_path / "a.xlsx")
    solve(set_cells(tmp_path / "a.xlsx", "Settings", B8=date(2027, 3, 1)))
    import_schedule(tmp_path / "b.csv", tmp_path / "b.xlsx", risks=tmp_path / "a.xlsx")
    change = solve(tmp_path / "b.xlsx").to_dict()["change"]
    assert change == {"p80": 7, "schedule": 7, "risks_and_decisions": 0}


def test_a_schedule_that_is_no_later_gets_a_warning(tmp_path):
    text = project_xml(xml_task(1, 5, PercentComplete=40), StatusDate="2027-03-02T17:00:00")
    (schedule := tmp_path / "plan.xml").write_text(text)
    import_schedule(schedule, tmp_path / "a.xlsx")
    solve(tmp_path / "a.xlsx")
    report = import_schedule(schedule, tmp_path / "b.xlsx", risks=tmp_path / "a.xlsx")
    assert any("no later than that of a.xlsx" in each.message for each in report.warnings)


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
