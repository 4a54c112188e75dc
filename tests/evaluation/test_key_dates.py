"""Key dates and the figures as planned, in a whole solve against closed forms."""

import pytest

from riskxl.evaluation import evaluator
from riskxl.model.activity import Activity, Link
from riskxl.model.project import Project
from riskxl.model.results.analysis import Forecast, KeyDate
from riskxl.model.risk import Risk, State
from tests.support.projects import solved

# Piling takes from 10 to 30, evenly. A flood adds 20 to Frame in half of the runs, unless pumps are
# bought. Piled is the milestone between the two.
PROJECT = Project(
    [
        Activity("Frame", 40, deadline=78, fixed_cost=500),
        Activity("Piled", 0),
        Activity("Piling", 12, optimistic=10, pessimistic=30, distribution="uniform"),
        Activity("Survey", 5, actual_start=0, actual_finish=6, deadline=5),
        Activity("Signed", 0, actual_finish=0),
    ],
    [Link("Piling", "Survey"), Link("Piled", "Piling"), Link("Frame", "Piled")],
    [Risk("Frame", "Flood", [State(0.5, delay=20), State(0, cost=30, measure="Pumps")])],
    overhead_cost=10,
)


def assert_near(forecast, p50, p80, on_time, by_planned):
    assert (forecast.p50, forecast.p80) == pytest.approx((p50, p80), rel=0.01)
    assert (forecast.on_time, forecast.by_planned) == pytest.approx((on_time, by_planned), abs=0.01)


@pytest.mark.parametrize("memory", [1, evaluator._MOST_BYTES])
def test_key_dates_with_and_without_the_measures(memory, monkeypatch):
    monkeypatch.setattr(evaluator, "_MOST_BYTES", memory)
    survey, piled, frame = solved(PROJECT, simulations=20_000).key_dates
    assert survey.recommended == survey.do_nothing == Forecast(6, 6, 0, 1)
    assert piled.recommended == piled.do_nothing
    assert_near(piled.recommended, 26, 32, None, 0.1)
    assert_near(frame.recommended, 66, 72, 1, 0.1)
    assert_near(frame.do_nothing, 76, 88, 0.55, 0.05)


def test_the_planned_figures_need_no_simulation():
    solution = solved(PROJECT)
    assert solution.key_dates == (KeyDate(3, 5, 6), KeyDate(1, None, 18), KeyDate(0, 78, 58))
    assert (solution.as_planned.makespan, solution.as_planned.cost) == (58, 500 + 580)
