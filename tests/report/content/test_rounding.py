"""Headlines are rounded as far as the sampling error says."""

from dataclasses import replace

import numpy as np
import pytest

from riskxl import Activity, Project, Settings
from riskxl.report.content.answer import Answer
from riskxl.report.content.names import wbs_labels
from riskxl.report.content.units import Units, formatted
from riskxl.report.json_document import json_document
from tests.support.result_sheets import printed_rows, rendered
from tests.support.solutions import shed, solved


@pytest.mark.parametrize(
    ("error", "up", "expected"),
    [
        (0, True, 12_631_821),
        (6_300, True, 12_640_000),
        (6_300, False, 12_630_000),
        (630, True, 12_632_000),
        (5_000_000, True, 12_700_000),
    ],
)
def test_money_is_rounded_to_the_power_of_ten_above_its_error(error, up, expected):
    assert Units(shed(), 1, 0, money_error=error).about_money(12_631_821, up) == expected


@pytest.mark.parametrize(
    ("time", "error", "expected"),
    [(1100.8, 0.56, 1101), (1100.2, 30, 1101), (226.04, 0.04, 226.1), (3.14, 0.5, 3.2)],
)
def test_time_is_rounded_to_whole_units_at_most(time, error, expected):
    assert Units(shed(), 1, 0, time_error=error).about_time(time, up=True) == expected


def test_the_rounded_headline_still_holds_and_cells_and_json_stay_exact():
    work = [Activity(id_, 700, optimistic=500, pessimistic=1400) for id_ in "AB"]
    project = Project(work, overhead_cost=12_345, settings=Settings(objective="P80"))
    solution = solved(project)
    runs, words = solution.analysis.recommended, Answer(solution).headline().replace(",", "")
    time = float(words.partition("within ")[2].partition(" ")[0])
    cost = float(words.rpartition(" ")[2].rstrip("."))
    assert (time % 1, cost % 10_000) == (0, 0)
    assert 0.8 <= np.mean(runs.makespans <= time) < 0.81
    assert 0.8 <= np.mean(runs.costs <= cost) < 0.82
    exact = runs.makespan.p80.value
    assert json_document(solution)["plans"][0]["simulated"]["p80"] == exact != time
    assert printed_rows(rendered(solution)["Summary"])[3][1] == pytest.approx(exact, abs=1e-9)


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [
        (-1234.5, "#,##0", "−1,235"),
        (-0.04, '"+"#,##0.0;"−"#,##0.0;#,##0.0', "0.0"),
        (2.25, '"+"#,##0.0;"−"#,##0.0;#,##0.0', "+2.3"),
        (0.6234, "0%", "62%"),
    ],
)
def test_a_figure_reads_as_its_cell_would(value, number_format, text):
    assert formatted(value, number_format) == text


def test_namesakes_are_told_apart_by_as_much_of_their_wbs_as_it_takes():
    done = Activity("1", 0, name="Complete Garage")
    activities = [
        replace(done, wbs_name="North > Garage"),
        replace(done, wbs_name="South > Garage"),
        replace(done, name="Open", wbs_name="South > Hall"),
        replace(done, name="Close", wbs="4.2"),
    ]
    assert wbs_labels(activities) == ["North > Garage", "South > Garage", "Hall", "4.2"]
