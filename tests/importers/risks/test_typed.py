"""What the user typed comes along to the next update, or is listed."""

from datetime import date

import openpyxl
import pytest

from riskxl.importers.read import read_schedule
from riskxl.importers.source.notes import Topic
from riskxl.workbook.read import read_project
from tests.importers.risks.test_file import APRIL, MARCH, edited, fill, risk, run, saved, task
from tests.importers.test_columns import coded
from tests.support.ooxml import assert_valid
from tests.support.schedules import march, project_xml, xml_link, xml_task

__all__ = ["run"]


def typed(path, without=(), **sheets):
    """Fills in rows from the top. A header that the sheet lacks is added."""
    book = openpyxl.load_workbook(path)
    for name, rows in sheets.items():
        sheet = book[name]
        for header in dict.fromkeys(header for row in rows for header in row):
            if header not in [cell.value for cell in sheet[1]]:
                sheet.cell(1, sheet.max_column + 1, header)
        fill(sheet, rows)
    for name in without:
        del book[name]
    book.save(path)
    return path


def column(path, sheet, header):
    headers, *rows = openpyxl.load_workbook(path)[sheet].values
    return [row[headers.index(header)] for row in rows]


def findings(tmp_path, text, earlier):
    (tmp_path / "next.txt").write_text(text)
    return read_schedule(tmp_path / "next.txt", risks=earlier).check.findings


def rule(activity, high, **cells):
    return {"Activity": activity, "Pessimistic": high} | cells


@pytest.mark.parametrize("more", [{}, {"Why": "Workshop"}])
def test_rules_stay_rules_and_reach_new_activities(run, more):
    rules = [rule("Project", "+10%"), rule("WBS 2", "+20%", **more), rule("5", "300%")]
    rules += [rule("Trade = Wet", "150%", **{"Correlation group": "Wet"})]
    own = [{}, {"Optimistic": "-50%", "Pessimistic": "+50%"}, {"Trade": "Wet"}]
    path = typed(run(MARCH, name="march.xlsx")[0], Uncertainty=rules, Activities=own)
    path, warnings = run(APRIL, path, "april.xlsx")
    assert "(left out: 5, 300%)" in warnings
    assert "selects work (Trade: 1)" in warnings
    may = APRIL.replace("</Tasks>", task(6, 9, "Cure", level=2) + "</Tasks>")
    path, _ = run(may, path, "may.xlsx")
    ranges = {each.name: each.duration_range for each in read_project(path).activities}
    wanted = {"Permit": (10, 11), "Excavate": (5, 15), "Pour": (20, 30), "Cure": (10, 12)}
    assert wanted.items() <= ranges.items()
    assert column(path, "Activities", "Pessimistic") == [None, None, "+50%", None, None]
    assert not any(column(path, "Activities", "Correlation group"))
    assert column(path, "Uncertainty", "Activity") == ["Project", "WBS 3", None, "Trade = Wet"]
    assert_valid(path)


def test_a_rule_stays_with_its_branch_when_an_activity_leaves_it(run):
    def schedule(level):
        inside = (task(n, n, f"Wall {n}", level=2) for n in (2, 3))
        return project_xml(task(1, 1, "Works"), *inside, task(4, 4, "Fence", level=level))

    path = typed(run(schedule(2), name="march.xlsx")[0], Uncertainty=[rule("WBS 1", "+20%")])
    assert column(run(schedule(1), path)[0], "Uncertainty", "Activity") == ["WBS 1"]


def test_a_code_follows_the_source_unless_it_was_typed_over(run):
    path = typed(run(coded("Area"), name="march.xlsx")[0], Activities=[{"Area": "Mine"}])
    for name in ("april", "may"):
        path, _ = run(coded("Area").replace("South", name), path, f"{name}.xlsx")
        assert column(path, "Activities", "Area") == ["Mine", name]


def deadlines(path):
    project = read_project(path)
    return [a.deadline and project.calendar.finish_date(a.deadline).day for a in project.activities]


def with_deadlines(*days):
    due = ({"Deadline": march(day, 17)} if day else {} for day in days)
    return project_xml(*(xml_task(n, 5, **each) for n, each in enumerate(due, 1)))


def test_a_typed_deadline_stays_and_an_imported_one_follows_the_source(run):
    own = {"Deadline": date(2027, 3, 31)}
    path = typed(run(with_deadlines(0, 9, 9, 9), name="march.xlsx")[0], Activities=[own, own])
    for name, day in (("april.xlsx", 16), ("may.xlsx", 23)):
        path, warnings = run(with_deadlines(0, day, day, 0), path, name)
        assert deadlines(path) == [31, 31, day, None]
        assert "differ from the source's (2 Task 2)" in warnings


@pytest.mark.parametrize("damage", [None, "not base 64", "AAA="])
def test_without_a_record_nothing_goes_unsaid(run, tmp_path, damage):
    path = typed(run(with_deadlines(9, 9), name="march.xlsx")[0], Activities=[{"Duration": 7}])
    book = openpyxl.load_workbook(path)
    book["Import Record"]["A2"] = damage
    book.save(path)
    found = findings(tmp_path, with_deadlines(0, 16), path)
    assert found[Topic.MAYBE_TYPED] == ["1: Duration 7", "2: Deadline 2027-03-09"]
    assert found[Topic.DEADLINE_KEPT] == ["1 Task 1"]
    assert deadlines(run(with_deadlines(0, 16), path)[0]) == [9, 16]


def test_all_else_that_was_typed_is_listed_and_none_of_the_sources_changes(run, tmp_path):
    def schedule(days):
        links = [[], [xml_link(1)], [xml_link(2)]]
        return project_xml(*(xml_task(n, days, *own) for n, own in enumerate(links, 1)))

    path = edited(run(schedule(5), name="march.xlsx")[0], Status_date=date(2027, 3, 2), Seed=4)
    assert Topic.TYPED_LOST in findings(tmp_path, schedule(8), path)
    activities = [
        {"Duration": "2 wks", "Start no earlier than": date(2027, 3, 8), "Fixed cost": 50},
        {"Predecessors": "1SS+2"},
        {},
        {"ID": "X", "Duration": 3, "Predecessors": "3"},
        {"Name": "Ask the client about this"},
    ]
    holidays = [{"Date": date(2027, 5, 3), "Name": "May Day", "Agreed by": "Site"}]
    typed(path, Activities=activities, Holidays=holidays)
    book = openpyxl.load_workbook(path)
    book["Settings"].append(["Client", "Harbour board"])
    book.create_sheet("Notes").append(["Mine"])
    book.save(path)
    found = findings(tmp_path, schedule(8), path)
    assert found[Topic.TYPED_LOST] == [
        "Status date 2027-03-02",
        "1: Duration 10, Start no earlier than 2027-03-08",
        "X: Duration 3",
        "1 → 2: SS link with a lag of 2, FS link removed",
        "3 → X: FS link added",
        "Client Harbour board, which did not count",
        '"Ask the client about this" in Activities!B6',
        "column Agreed by of Holidays",
        "the names of holidays",
    ]
    assert found[Topic.NOT_CARRIED] == ["Notes in march.xlsx"]


def test_what_the_user_removed_and_the_source_brings_back_is_listed(run, tmp_path):
    text = project_xml(xml_task(1, 5), xml_task(2, 5, xml_link(1)), xml_task(3, 5))
    path = typed(run(text, name="march.xlsx")[0], Activities=[{}, {"Predecessors": "-"}])
    book = openpyxl.load_workbook(path)
    book["Activities"].delete_rows(4)
    book.save(path)
    lost = findings(tmp_path, text, path)[Topic.TYPED_LOST]
    assert lost == ["3: deleted", "1 → 2: FS link removed"]


def test_what_format_2_left_alone_is_listed_and_still_does_not_count(run, tmp_path):
    earlier = saved(
        tmp_path / "old.xlsx",
        Settings=[["Setting", "Value"], ["Format", 2], ["Measure budget", 500]],
        Activities=[["ID", "Name", "Duration", "Deadline", "Penalty"], [3, "Dig", 10, 30, 90]],
        Uncertainty=[["Activity", "Pessimistic"], ["Project", "150%"]],
    )
    found = findings(tmp_path, MARCH, earlier)
    assert found[Topic.TYPED_LOST] == [
        "column Penalty, which is kept as My Penalty",
        "Measure budget 500, which did not count",
    ]
    assert found[Topic.NOT_CARRIED] == ["Uncertainty in old.xlsx"]
    assert not any(
        a.penalty or a.has_estimate for a in read_project(run(MARCH, earlier)[0]).activities
    )


@pytest.mark.parametrize(
    ("title", "own", "without", "wanted", "is_told"),
    [
        ("Depot March", None, [], "Depot April", False),
        ("Depot March", "Marina", [], "Marina", False),
        ("Depot March", "Marina, March", [], "Marina, March", True),
        ("Depot March", None, ["Import Record"], "Depot March", True),
        ("", None, ["Import Record"], "Depot April", False),
    ],
)
def test_only_a_typed_title_stays(run, title, own, without, wanted, is_told):
    path = run(project_xml(xml_task(1, 5), Title=title), name="march.xlsx")[0]
    typed(edited(path, [risk("Ice", "1")], **({"Project_name": own} if own else {})), without)
    path, warnings = run(project_xml(xml_task(1, 5), Title="Depot April"), path)
    assert (read_project(path).name, "Project name (" in warnings) == (wanted, is_told)


def test_the_terminal_and_import_check_say_what_moved_the_finish(run):
    path, warnings = run(APRIL, run(MARCH, name="march.xlsx")[0])
    assert "10 working days later than in march.xlsx" in warnings
    assert "moved most by 5 Pour (+10: Duration 10 became 20)" in warnings
    rows = [row[:4] for row in openpyxl.load_workbook(path)["Import Check"].values]
    assert ("5", "Pour", 10, "Duration 10 became 20") in rows
