from riskxl.model.activity import Activity
from riskxl.report.content.views.cost_layers import cost_layers
from tests.support.solutions import edge_projects, enumerated_solution, shed


def test_stacked_costs_leave_out_a_large_base_that_all_plans_share_and_say_so():
    activities = [*shed().activities, Activity("X", 1, fixed_cost=1e6)]
    view = cost_layers(enumerated_solution(shed(activities=activities)))
    assert 1e6 < view.scale.low < 1e6 + 4000
    assert view.scale.high >= 1e6 + 5100
    assert view.cost_title.endswith("not from zero")
    assert [layer.name for layer in view.layers][:2] == ["Fixed costs (below the axis)", "Overhead"]


def test_stacked_costs_reach_below_zero_for_a_gain():
    view = cost_layers(enumerated_solution(edge_projects()["rebates"]))
    assert view.scale.low <= -15_000
    assert view.scale.high >= 4900
