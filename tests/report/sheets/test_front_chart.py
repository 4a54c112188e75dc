from riskxl.model.risk import Risk, State
from riskxl.model.settings import Settings
from tests.support.result_sheets import printed_text, rendered
from tests.support.solutions import enumerated_solution, shed, with_simulated


def front_chart(solution):
    chart = rendered(solution)["Summary"]._charts[0]

    def cached(values):
        return [float(point.v) for point in values.numRef.numCache.pt]

    return chart, {s.tx.v: (cached(s.xVal), cached(s.yVal)) for s in chart.series}


def test_the_front_chart_marks_the_three_plans_and_the_targets_on_tight_axes():
    project = shed(due_date=36, settings=Settings(finish_by=35, budget=5000))
    chart, series = front_chart(enumerated_solution(project))
    assert series["Best plans"] == ([30, 34], [5100, 4700])
    assert series["Recommended: plan 2"] == ([34], [4700])
    assert series["Do nothing"] == ([39], [4900])
    assert series["Every measure"] == ([30], [5100])
    assert series["Due date: 36 days"][0] == [36, 36]
    assert series["Finish by: 35 days"][0] == [35, 35]
    assert series["Budget: EUR\u00a05,000"][1] == [5000, 5000]
    assert 25 <= chart.x_axis.scaling.min < 30
    assert 4500 <= chart.y_axis.scaling.min < 4700


def test_plans_on_one_point_share_a_mark():
    _, series = front_chart(enumerated_solution(shed(), recommended=1))
    assert series["Recommended: plan 1 = Every measure"] == ([30], [5100])


def test_a_distant_due_date_is_named_under_the_chart_instead_of_squashing_it():
    solution = enumerated_solution(shed(due_date=400))
    chart, _ = front_chart(solution)
    assert chart.x_axis.scaling.max < 45
    assert "to be drawn. Due date: 400 days." in printed_text(rendered(solution)["Summary"])


def test_the_front_chart_of_a_simulated_objective_draws_simulated_figures():
    project = shed(settings=Settings(objective="P80"))
    chart, series = front_chart(with_simulated(enumerated_solution(project), later=1.5))
    assert series["Best plans"] == ([45, 51], [5150, 4750])
    assert chart.x_axis.title.tx.rich.p[0].r[0].t == "P80 finish (days)"


def test_a_distant_plan_is_named_under_the_chart_instead_of_flattening_it():
    gilding = Risk("W", "Theft", [State(0), State(0, cost=9000)])
    solution = enumerated_solution(shed(risks=[*shed().risks, gilding]))
    chart, series = front_chart(solution)
    assert set(series) == {"Best plans", "Recommended: plan 2", "Do nothing"}
    assert chart.y_axis.scaling.max < 5500
    text = printed_text(rendered(solution)["Summary"])
    assert "to be drawn. Every measure: 30 days for EUR 14,100." in text


def test_a_front_of_one_plan_is_drawn_with_doing_nothing():
    _, series = front_chart(enumerated_solution(shed(overhead_cost=10_000)))
    assert (series["Best plans"][0], series["Do nothing"][0]) == ([30], [39])


def test_the_recommended_plan_lies_on_top_of_the_front_in_either_order_of_drawing():
    chart, _ = front_chart(enumerated_solution(shed()))
    names = [series.tx.v for series in chart.series]
    front = names.index("Best plans")
    assert "Recommended: plan 2" in set(names[:front]) & set(names[front:])
    unlisted = {entry.idx for entry in chart.legend.legendEntry if entry.delete}
    assert sorted(name for at, name in enumerate(names) if at not in unlisted) == sorted(set(names))
