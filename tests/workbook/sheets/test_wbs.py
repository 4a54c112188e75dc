from riskxl.workbook.read import parse_project


def test_summary_rows_name_the_branches_of_work_that_names_none_itself():
    rows = [
        ["ID", "Name", "Duration", "WBS", "WBS name"],
        ["C", "Roof", 9, "1.1.1"],
        ["A", "Depot", 9, "1"],
        ["B", "Shed", 9, "1.1"],
        ["D", "Tiles", 5, "1.1.1.1"],
        ["E", "Floor", 5, "1.1.2", "Civil"],
        ["F", "Fence", 5, "1.2"],
    ]
    names = {each.id: each.wbs_name for each in parse_project({"Activities": rows}).activities}
    assert names == {"D": "Shed > Roof", "E": "Civil", "F": ""}
