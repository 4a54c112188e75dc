import pytest

from riskxl.importers.read import read_schedule
from tests.workbook.tables.test_doubtful_formulas import COMPUTED, STALE, written


@pytest.mark.parametrize(
    ("mode", "days", "title"), [("auto", "=2*3", COMPUTED), ("manual", ("=2*3", 5), STALE)]
)
def test_an_import_names_the_doubtful_cells_of_both_its_files(tmp_path, mode, days, title):
    tasks = [["ID", "Name", "Duration", "Predecessors"], [1, "Dig", days], [2, "Pour", 3, 1]]
    risks = [["Risk", "Activity", "Probability", "Delay"], ["Rain", 1, 0.5, days]]
    schedule = read_schedule(
        written(tmp_path / "tasks.xlsx", mode, Tasks=tasks),
        risks=written(tmp_path / "log.xlsx", mode, Our_list=risks),
    )
    told = [warning.message.partition(". ")[0] for warning in schedule.warnings]
    assert f"{title} (tasks.xlsx: Tasks C2; log.xlsx: Our list D2)" in told
