"""The steps to P80, the tornado, sensitivity and each activity's dates, against closed forms."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import riskxl
from riskxl import Activity, Calendar, Link, Project, Risk, Settings, State, Weather
from riskxl.evaluation import evaluator as evaluators
from riskxl.evaluation.activity_dates import activity_dates
from riskxl.evaluation.evaluator import Evaluator
from riskxl.evaluation.sampling.draws import draws_from
from riskxl.evaluation.sampling.estimates import RunningPercentile, percentiles
from riskxl.report.content.drivers import steps_of, what_drives_it
from riskxl.report.content.results import Results
from riskxl.result import solution_of
from riskxl.scheduling.generator import generate_project
from tests.support.result_sheets import printed_text, rendered, row_of
from tests.support.solutions import under_way

BY_P80 = Settings(objective="P80", generations=2, population=4)


def uniform(id_, low, high, **fields):
    middle = (low + high) / 2
    return Activity(id_, middle, optimistic=low, pessimistic=high, distribution="uniform", **fields)


def solve(*parts, **fields):
    return riskxl.solve(Project(*parts, settings=BY_P80, **fields), cores=1)


@pytest.fixture(scope="module")
def quay():
    """100 to 200 days, with all of February lost, and 20 more with a chance of p.

    P80 is 180 + 28 + 20 p. The measure takes p from a half to a quarter.
    """
    states = [State(0.5, delay=20), State(0.25, delay=20, cost=1, measure="Survey")]
    calendar = Calendar(date(2027, 1, 1), range(7), weather=[Weather(2, 28)])
    work = [uniform("Q", 100, 200, name="Quay")]
    return solve(work, [], [Risk("Q", "Rock", states)], calendar=calendar, overhead_cost=10)


def test_the_steps_lead_from_the_planned_finish_to_p80(quay):
    steps = quay.to_dict()["steps_to_p80"]
    expected = {"planned": 150, "ranges": 30, "weather": 28, "risks": 10, "measures": -5}
    assert steps == pytest.approx(expected, abs=0.4)
    assert sum(steps.values()) == pytest.approx(quay.front.simulated_p80[quay.recommended], 1e-12)


def test_the_tornado_has_ranges_and_weather_before_and_after_the_measures(quay):
    """Without its range, the work takes 150 + 28 + 20 in more than a fifth of the runs."""
    table = quay.drivers.set_index("driver")
    assert table.index.tolist() == ["Weather", "Range of Q: Quay", "Rock"]
    expected = np.array([[28, 28], [20, 15], [10, 5]])
    assert table[["before", "after"]].to_numpy() == pytest.approx(expected, abs=0.4)
    assert "“Weather”: without it, P80 would be 28 working" in what_drives_it(
        Results(solution_of(quay))
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("rounded", [False, True])
def test_the_steps_as_shown_add_up_to_the_contingency_as_shown(seed, rounded):
    project = generate_project(6, seed)
    work = [replace(a, pessimistic=1.7 * a.duration) for a in project.activities]
    result = solve(work, project.links, project.risks[:4], overhead_cost=500)
    solution = solution_of(result)
    extra = solution.analysis.steps.measures - result.as_planned.makespan
    added = sum(step.added for step in steps_of(solution, solution.analysis, rounded))
    assert added == pytest.approx(extra, abs=1.5 if rounded else 0.05)
    if rounded:
        assert f"<dd>{added:g}</dd>" in result.report()
        assert f"P80 is {added:g} days after" in result.report()
    else:
        sheets = rendered(solution)
        (total, *_) = row_of(sheets["Risk Analysis"], "P80 of the plan")
        assert total == pytest.approx(added)
        for name in ("Summary", "Risk Analysis"):
            assert f"P80 is {total:g} days after" in printed_text(sheets[name])


def test_weather_alone_makes_the_finish_uncertain():
    calendar = Calendar(date(2027, 2, 1), weather=[Weather(2, 10)])
    result = solve([Activity("A", 5)], calendar=calendar)
    assert result.drivers.kind.tolist() == ["weather"]
    assert "% likely to finish" in result.report()


def test_a_likelier_duration_than_the_plan_is_a_step_too():
    result = solve([Activity("A", 10, most_likely=14), Activity("B", 5)], [Link("B", "A")])
    assert result.to_dict()["steps_to_p80"]["ranges"] == 4
    assert result.drivers[["driver", "after"]].to_numpy().tolist() == [["Range of A", 4]]


def test_a_risk_that_a_measure_removes_stays_in_the_tornado():
    shared = State(0, cost=1, measure_id="M")
    risks = [Risk(id_, id_, [State(1, delay=d), shared]) for id_, d in (("A", 7), ("B", 3))]
    result = solve([Activity("A", 5), Activity("B", 5)], [Link("B", "A")], risks, overhead_cost=9)
    rows = result.drivers[["driver", "before", "after"]].to_numpy().tolist()
    assert rows == [["A", 7, 0], ["B", 3, 0]]


def test_sensitivity_is_each_durations_share_of_the_variance():
    """All of the chain is always critical. Work off it has no share, though it is correlated."""
    work = [uniform("A", 0, 30), uniform("B", 0, 40), Activity("C", 9), uniform("D", 0, 8)]
    table = solve(work, [Link("B", "A"), Link("C", "B")]).activity_dates
    assert table.criticality.tolist() == [1, 1, 1, 0]
    assert table.sensitivity.tolist() == pytest.approx([0.36, 0.64, 0, 0], abs=0.015)
    together = solve(work, [Link("B", "A"), Link("C", "B")], correlation=1).activity_dates
    assert together.sensitivity.tolist() == pytest.approx([3 / 7, 4 / 7, 0, 0], abs=0.001)


def test_sensitivity_counts_each_calendars_days_as_the_projects():
    """70 days of a seven-day week vary as much as 50 of a five-day week."""
    work = [uniform("A", 100, 150), uniform("B", 100, 170, calendar="Seven")]
    calendars = {"calendar": Calendar(date(2027, 1, 4))}
    calendars["calendars"] = [Calendar(working_days=range(7), name="Seven")]
    table = solve(work, [Link("B", "A")], **calendars).activity_dates
    assert table.sensitivity.tolist() == pytest.approx([0.5, 0.5], abs=0.02)


def test_each_activity_has_its_percentiles():
    """The sum of two uniform durations is triangular."""
    table = solve([uniform("A", 0, 100), uniform("B", 0, 100)], [Link("B", "A")]).activity_dates
    ends = ["p50_start", "p80_start", "p50_finish", "p80_finish"]
    assert table.loc["A", ends].tolist() == pytest.approx([0, 0, 50, 80], abs=0.2)
    assert table.loc["B", ends].tolist() == pytest.approx([50, 80, 100, 200 - 4000**0.5], abs=1)


def test_actual_dates_stay_and_milestones_agree_with_the_key_dates():
    result = riskxl.solve(replace(under_way(), settings=BY_P80), cores=1)
    table = result.activity_dates
    assert table.loc["D", ["p80_start", "p80_finish"]].tolist() == [0, 8]
    assert table.p80_start["B"] == 8
    assert table.p80_finish[result.key_dates.index].tolist() == result.key_dates.p80.tolist()


def test_a_start_is_a_morning_of_the_activitys_own_calendar():
    """Five days end on a Friday. Work on every day goes on that Saturday, and other on Monday."""
    work = [Activity("A", 5), Activity("B", 1, calendar="Seven"), Activity("C", 1)]
    calendars = {"calendar": Calendar(date(2027, 3, 1))}
    calendars["calendars"] = [Calendar(working_days=range(7), name="Seven")]
    table = solve(work, [Link("B", "A"), Link("C", "A")], **calendars).activity_dates
    assert table.p80_start_date.dt.day.tolist() == [1, 6, 8]
    assert table.p80_finish_date.dt.day.tolist() == [5, 6, 8]


@pytest.mark.parametrize("count", [200, 1000, 10_000, 40_000])
@pytest.mark.parametrize("share", [0.5, 0.8])
def test_a_running_percentile_is_that_of_all_the_draws(count, share):
    random = np.random.default_rng(count)
    rows = random.exponential(size=(60, count))
    rows[20:40] = rows[20:40].round()
    rows[40:] *= random.random((20, count)) < random.random((20, 1))
    running = RunningPercentile(share, count)
    for first in range(0, count, 600):
        running.add(rows[:, first : first + 600])
    assert running.values.tolist() == percentiles(rows, share).tolist()


def test_the_dates_do_not_depend_on_the_memory_that_they_get(monkeypatch):
    project, draws = generate_project(150, 1), draws_from(1400, 0)
    states = np.zeros(len(project.risks), np.int16)
    whole = activity_dates(Evaluator(project), states, draws)
    monkeypatch.setattr(evaluators, "_MOST_BYTES", 500_000)
    assert (activity_dates(Evaluator(project), states, draws) == whole).all()
    assert whole[1, 1].max() <= percentiles(Evaluator(project).makespans(states[None], draws), 0.8)
