"""The names and codes that an import brings along, for selecting activities."""

import pytest

from riskxl.new_workbook import import_schedule
from riskxl.workbook.read import read_project
from tests.support.ooxml import assert_valid
from tests.support.schedules import element, project_xml, xer, xer_task, xml_task


def wbs_names(schedule):
    return [activity.wbs_name for activity in schedule.project.activities]


def test_an_outline_names_the_branches_without_the_top_that_all_share(load):
    rows = [("Depot", 1), ("Shed", 2), ("Roof", 3), ("Tiles", 4), ("Floor", 3), ("Fence", 2)]
    tasks = [xml_task(n, 5, level=level, Name=name) for n, (name, level) in enumerate(rows, 1)]
    assert wbs_names(load(project_xml(*tasks))) == ["Shed > Roof", "Shed", ""]


def test_p6s_branches_are_named(load):
    nodes = [(1, "", "Depot"), (2, 1, "Shed"), (3, 2, "Roof"), (4, 1, "Yard")]
    rows = [
        {"wbs_id": n, "proj_id": 1, "parent_wbs_id": up, "wbs_short_name": n, "wbs_name": name}
        | {"proj_node_flag": "N" if up else "Y"}
        for n, up, name in nodes
    ]
    text = xer(xer_task(1, 5, wbs_id=3), xer_task(2, 5, wbs_id=4), PROJWBS=rows)
    assert wbs_names(load(text)) == ["Shed > Roof", "Yard"]


def test_a_table_may_name_them_itself(load):
    table = "ID,Name,Duration,WBS Name\n1,Tiles,5,Roof\n2,Gate,5,Yard\n"
    assert wbs_names(load(table)) == ["Roof", "Yard"]


def coded(*names):
    """Each code has the value North > 07 on A1, and South on A2."""
    kinds = [{"actv_code_type_id": n, "actv_code_type": name} for n, name in enumerate(names)]
    tree = (1, "", "North"), (2, 1, "07"), (3, "", "South")
    values = [{"actv_code_id": n, "parent_actv_code_id": up, "short_name": s} for n, up, s in tree]
    given = [
        {"task_id": task, "actv_code_type_id": kind, "actv_code_id": task + 1}
        for kind in range(len(names))
        for task in (1, 2)
    ]
    tasks = xer_task(1, 5, on=(1, 5)), xer_task(2, 5, on=(1, 5))
    links = [{"task_id": 2, "pred_task_id": 1, "pred_type": "PR_SS"}]
    return xer(*tasks, TASKPRED=links, ACTVTYPE=kinds, ACTVCODE=values, TASKACTV=given)


def test_p6s_codes_become_columns_by_which_a_register_selects(tmp_path):
    (tmp_path / "plan.xer").write_text(coded("Area"))
    (tmp_path / "risks.csv").write_text("Risk,Activity,Chance,Delay\nIce,Area = North,50%,2\n")
    import_schedule(tmp_path / "plan.xer", tmp_path / "a.xlsx", risks=tmp_path / "risks.csv")
    assert read_project(tmp_path / "a.xlsx").risks[0].activities == ("A1",)
    assert_valid(tmp_path / "a.xlsx")


def test_no_code_is_read_as_a_column_of_ours_or_warned_of(tmp_path, load):
    names = [
        "Calendar",
        "WBS",
        "name",
        "Cost",
        "Cost account",
        "Unique ID",
        "Summary",
        "Lag",
        "Min",
    ]
    names += [
        "Duraton",
        "Pred1",
        "Predecessor type",
        "Max crew",
        "Area",
        "AREA",
        "a=b",
        "",
        "Total",
    ]
    names += ["Type", "State", "Days", "Deadline (contract)", "Code", "=1+1", "Start milestone"]
    projects = []
    for number, text in enumerate((coded(), coded(*names))):
        (tmp_path / "plan.xer").write_text(text)
        import_schedule(tmp_path / "plan.xer", tmp_path / f"{number}.xlsx")
        projects.append(read_project(tmp_path / f"{number}.xlsx"))
    assert projects[0] == projects[1]
    assert not projects[1].warnings
    columns = load(coded(*names)).risks.cells
    assert [*columns.values()] == [{"A1": "North > 07", "A2": "South"}] * len(names)
    assert {"Source Calendar", "Area", "Type"} <= columns.keys()


@pytest.mark.parametrize(("id_", "header"), [(188743731, "Trade"), (188744016, "Text30")])
def test_ms_projects_filled_text_fields_become_columns(load, id_, header):
    fields = [element("ExtendedAttribute", FieldID=n, Value="Steel") for n in (id_, 188743752)]
    named = element("ExtendedAttribute", FieldID=188743731, Alias="Trade")
    text = project_xml(xml_task(1, 5, *fields), xml_task(2, 5))
    text = text.replace("<Tasks>", element("ExtendedAttributes", named) + "<Tasks>")
    assert load(text).risks.cells == {header: {"1": "Steel"}}
