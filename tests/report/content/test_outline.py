"""The order of the Gantt chart's rows, and its headings."""

from hypothesis import given
from hypothesis import strategies as st

from riskxl import Activity
from riskxl.report.content.outline import Heading, outline


def rows(*branches):
    """The positions of activities with these codes and names, between headings as in Markdown."""
    activities = [
        Activity(f"A{at}", 1, wbs=code, wbs_name=name) for at, (code, name) in enumerate(branches)
    ]
    return [
        f"{'#' if row.is_top else '##'} {' '.join(row.text.split())}"
        if isinstance(row, Heading)
        else row
        for row in outline(activities)
    ]


def test_without_a_wbs_the_activities_keep_their_order():
    assert rows(("", ""), ("", ""), ("", "")) == [0, 1, 2]


def test_branches_that_hold_only_branches_are_named_in_the_heading_below():
    deep, roof = ("2.9.1", "House > Walls > North"), ("2.10", "House > Roof")
    assert rows(roof, deep, ("1", "Site"), roof, deep, ("", "")) == [
        *(5, "# 1 Site", 2, "# 2 House"),
        *("## 2.9.1 Walls > North", 1, 4, "## 2.10 Roof", 0, 3),
    ]


def test_in_an_outline_an_activitys_own_code_gets_no_heading():
    tasks = [("1", ""), ("2.1", "House"), ("2.2.1", "House > Roof"), ("2.3", "House"), ("3", "")]
    assert rows(*tasks) == [
        *(0, "# 2 House", 1, "## 2.2 Roof", 2, "## 2 House", 3),
        *("# Other activities", 4),
    ]


def test_a_branch_without_a_name_goes_by_its_code_and_one_row_can_name_it():
    branches = [("1.1", ""), ("1.1", ""), ("2", ""), ("2", "House")]
    assert rows(*branches) == ["# WBS 1", "## WBS 1.1", 0, 1, "# 2 House", 2, 3]


def test_branches_without_codes_come_as_they_first_appear():
    names = ["Site > Road", "House", "Site > Fence", "Site > Road", "Site"]
    assert rows(*(("", name) for name in names)) == [
        *("# Site", 4, "## Road", 0, 3, "## Fence", 2),
        *("# House", 1),
    ]


def test_a_point_in_the_code_of_a_top_branch_makes_no_level():
    pumps, power = ("FO.P", "Pumps"), ("FO.S.69", "Power > 69 KV")
    assert rows(pumps, power, pumps, power) == [
        *("# FO.P Pumps", 0, 2),
        *("# FO.S Power", "## FO.S.69 69 KV", 1, 3),
    ]


@given(st.lists(st.tuples(st.text("12a.²", max_size=5), st.sampled_from(["", "A", "B", "A > B"]))))
def test_each_activity_has_one_row_and_no_three_headings_follow_each_other(branches):
    found = rows(*branches)
    assert sorted(row for row in found if isinstance(row, int)) == list(range(len(branches)))
    assert "###" not in "".join("a" if isinstance(row, int) else "#" for row in found)
    assert not {"# ", "## "} & set(found)
