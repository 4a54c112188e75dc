import subprocess
import sys
from dataclasses import replace
from io import BytesIO

import pytest
from lxml import etree

from riskxl.report.figures.files import drawn, figure_files
from tests.support.solutions import (
    edge_projects,
    enumerated_solution,
    hostile_project,
    shed,
    solved,
)


@pytest.fixture(scope="module")
def hostile_files():
    return figure_files(enumerated_solution(hostile_project()))


def test_the_front_figure_draws_the_front_and_its_marks():
    (axes,) = drawn(enumerated_solution(shed(due_date=36)), "front").axes
    lines = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert lines["Best plans"] == [[30, 5100], [34, 4700]]
    assert lines["Recommended: plan 2"] == [[34, 4700]]
    assert [time for time, _ in lines["Due date: 36 days"]] == [36, 36]
    assert axes.get_xlabel() == "Expected finish (days)"
    assert axes.get_ylim()[0] > 4000


def test_stacked_bars_end_at_each_plans_cost():
    (axes,) = drawn(enumerated_solution(shed()), "costs").axes
    assert [bar.get_y() + bar.get_height() for bar in axes.containers[-1]] == [5100, 4700]


def test_the_gantt_figure_draws_the_recommended_schedule():
    (axes,) = drawn(enumerated_solution(shed()), "gantt").axes
    bars = {
        c.get_label(): [ends[:, 0].tolist() for ends in c.get_segments()] for c in axes.collections
    }
    assert bars == {
        "Critical": [[0, 10], [10, 34], [34, 34]],
        "Not critical": [[0, 30]],
        "Float": [[30, 34]],
        "As planned": [[0, 10], [10, 30], [0, 30], [30, 30]],
    }


def test_the_gantt_figure_is_grouped_by_wbs():
    codes = ("2", "1", "2", "1")
    work = [replace(a, wbs=code) for a, code in zip(shed().activities, codes, strict=True)]
    (axes,) = drawn(enumerated_solution(shed(activities=work)), "gantt").axes
    labels = [label.get_text().split()[-1] for label in axes.get_yticklabels()]
    assert labels == ["1", "Build", "Open", "2", "Dig", "Wire"]
    (critical,) = (each for each in axes.collections if each.get_label() == "Critical")
    assert [ends[0, 1] for ends in critical.get_segments()] == [4, 1, 2]


def test_each_figure_comes_as_png_and_svg_and_the_same_every_time(hostile_files):
    figures = "front", "costs", "gantt", "budget_steps"
    names = {f"{name}.{kind}" for name in figures for kind in ("png", "svg")}
    assert set(hostile_files) == names
    assert hostile_files["front.png"].startswith(b"\x89PNG")
    assert figure_files(enumerated_solution(hostile_project())) == hostile_files


def test_users_text_stays_text_in_figures(hostile_files):
    def text(name):
        return "\n".join(etree.fromstring(hostile_files[name]).itertext())

    assert "Total cost (X!A1 $^$)" in text("front.svg")
    assert r"$\frac{$ & 'a' <b> $x^$" in text("gantt.svg")
    assert "掘削工事" in text("gantt.svg")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name", ["one_activity", "milestones", "rebates", "long_names", "under_way"]
)
def test_edge_projects_are_drawn_with_room_for_the_plot(name):
    solution = enumerated_solution(edge_projects()[name])
    for figure in (drawn(solution, name) for name in ("front", "costs", "gantt")):
        figure.savefig(BytesIO(), format="svg")
        assert figure.axes[0].get_position().width > 0.5


def test_sheets_load_no_pandas_or_matplotlib_and_figures_no_pyplot():
    script = (
        "import sys, riskxl.report.workbook, riskxl.report.json_document\n"
        "assert not {'pandas', 'matplotlib', 'numba'} & set(sys.modules)\n"
        "import riskxl.report.figures.files\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_simulation_adds_the_s_curve_and_the_tornado():
    files = figure_files(solved(shed(due_date=35)))
    assert b"Chance of finishing within a time" in files["s_curve.svg"]
    assert b"Slow lifts (B)" in files["tornado.svg"]
