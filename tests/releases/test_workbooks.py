"""Workbooks as each release wrote them, and the fronts that it proved for them.

Each has the example with and without macros, an invented MS Project schedule as imported, and a
small project as solved. From 0.2.0 on, that schedule is under way and has risks, and register.xlsx
holds a register in its keeper's own headers and words. Never write them anew: they stand for the
files that users keep.
"""

import json
from functools import cache

import pytest

import riskxl
from tests.support.commands import front_of, sheet_names
from tests.support.ooxml import assert_valid, parts
from tests.support.releases import NUMBERS, RELEASES, each_release

FRONTS = {
    f"{release}/{name}": front
    for release in NUMBERS
    for name, front in json.loads((RELEASES / release / "fronts.json").read_bytes()).items()
}


@cache
def solved(name):
    return riskxl.solve(riskxl.read(RELEASES / name), **FRONTS[name].get("options", {}))


@pytest.mark.parametrize("name", FRONTS)
def test_a_workbook_opens_without_a_warning_and_gives_the_same_front(name):
    result, released = solved(name), FRONTS[name]
    assert result.project.warnings == ()
    assert front_of(result.to_dict()) == [pytest.approx(tuple(p)) for p in released["front"]]
    assert result.recommended == released["recommended"]


@each_release
def test_the_example_with_macros_holds_the_same_project(release):
    folder = RELEASES / release
    assert riskxl.read(folder / "example.xlsm") == riskxl.read(folder / "example.xlsx")


@pytest.mark.parametrize("name", [name.replace("example.xlsx", "example.xlsm") for name in FRONTS])
def test_solving_again_keeps_the_input_and_leaves_one_set_of_results(name, tmp_path):
    old, result = RELEASES / name, solved(name.replace(".xlsm", ".xlsx"))
    new = tmp_path / old.name
    assert riskxl.write(result, old, new) == ()
    names = sheet_names(new)
    assert riskxl.write(result, new, new) == ()
    assert_valid(new)
    assert sheet_names(new) == names
    assert set(sheet_names(old)) <= set(names)
    assert [name for name in names if name.startswith("Summary")] == ["Summary"]
    assert riskxl.read(new) == riskxl.read(old)

    before, after = parts(old), parts(new)
    inputs = [f"xl/worksheets/sheet{place + 1}.xml" for place in range(names.index("Summary"))]
    for part in [*inputs, *(part for part in before if "vba" in part)]:
        assert after[part] == before[part]
