"""The names and codes that an import brings along, for selecting activities."""

from tests.support.schedules import project_xml, xer, xer_task, xml_task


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
