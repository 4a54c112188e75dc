from dataclasses import replace
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskxl.model.activity import Activity, Labor, Resource
from riskxl.model.calendar import Calendar
from riskxl.model.results.plan import Simulated
from riskxl.model.settings import Settings
from riskxl.report.content.answer import Answer
from riskxl.report.content.reasons import Reasons, gap_text
from riskxl.report.content.results import Results
from riskxl.report.content.units import chance_text
from tests.support.solutions import enumerated_solution, shed, solved, with_simulated

DATED = Calendar(date(2027, 3, 1))


def plain(text):
    return text.replace("\u00a0", " ")


def headline(solution):
    return plain(Answer(solution).headline())


def alerts(solution):
    return plain(" ".join(Answer(solution).alerts()))


def reason(solution, caption):
    return plain(Reasons(Results(solution)).by_caption()[caption])


def test_the_headline_says_what_to_buy_and_what_that_gets():
    assert headline(enumerated_solution(shed())) == (
        "Buy 1 measure for EUR 300. The project would then finish within 34 days and cost "
        "EUR 4,700 with average durations; it was not simulated."
    )


def test_the_headline_gives_a_date_when_there_is_a_start_date():
    solution = enumerated_solution(shed(calendar=DATED, currency="$"), recommended=1)
    assert "finish by 9 Apr 2027 (30 working days) and cost $5,100" in headline(solution)


def test_the_headline_says_so_when_no_measure_pays():
    assert headline(enumerated_solution(shed(overhead_cost=1))).startswith("Buy no measures. The")


def test_a_project_without_measures_is_told_how_to_add_them():
    solution = enumerated_solution(shed(risks=()))
    assert headline(solution).startswith("There are no measures to choose from.")
    assert "residual probability" in reason(solution, "Next step")


def test_the_headline_says_so_when_every_risk_is_left_out():
    solution = enumerated_solution(shed(risks=(), risks_left_out=11))
    assert headline(solution).startswith("No risk counts. Left out: 11 (closed, past or unrated).")


@pytest.mark.parametrize(("crane", "word"), [("bought", "bought"), ("refused", "decided")])
def test_the_headline_says_so_when_every_measure_is_decided(crane, word):
    risks = [
        replace(risk, states=[risk.states[0], replace(risk.states[1], decision=decision)])
        for risk, decision in zip(shed().risks, ("bought", crane), strict=True)
    ]
    assert headline(solved(shed(risks=risks))).startswith(f"Every measure is {word} already.")


@pytest.mark.parametrize(
    ("objective", "chance", "days", "cost"),
    [
        ("expected", "60%", 34, "4,700"),
        ("mean", "60%", 34, "4,700"),
        ("P60", "60%", 30, "4,300"),
        ("P55", "60%", 30, "4,300"),
        ("P80", "over 99%", 30, "5,100"),
    ],
)
def test_the_headline_says_how_often_its_finish_and_cost_held(objective, chance, days, cost):
    """With pumps alone the shed takes 30 days for 4,300 or, 4 times in 10, 40 days for 5,300."""
    finish_by = 39 if objective == "P80" else None
    solution = solved(shed(settings=Settings(objective=objective, finish_by=finish_by)))
    assert headline(solution).endswith(
        f"is then {chance} likely to finish within {days} days, and {chance} likely to cost no "
        f"more than EUR {cost}."
    )
    assert (
        "No plan is both faster and cheaper in these 10,000 runs." in reason(solution, "Proof")
    ) == (objective != "expected")


def test_the_terminals_second_line_sets_the_headline_against_the_plan():
    assert plain(Answer(enumerated_solution(shed())).against_plan()) == (
        "As planned, without risks: 30 days and EUR 4,000. Contingency: 4 days and EUR 700."
    )


def test_the_due_date_and_the_budget_have_their_chances_with_and_without_the_measures():
    solution = solved(shed(due_date=35, settings=Settings(budget=5000)))
    assert "is 60%, and 30% without the measures." in reason(solution, "Due date")
    assert "is 60%, and 80% without the measures." in reason(solution, "Budget")


def test_the_plan_is_compared_with_doing_nothing_and_with_every_measure():
    solution = enumerated_solution(shed())
    assert "5 days faster and EUR 200 cheaper" in reason(solution, "Doing nothing")
    assert "4 days faster but EUR 400 more expensive" in reason(solution, "Every measure")


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (4700, "If every activity takes its average duration, no plan this fast is cheaper."),
        (4700 * 0.997, "no plan this fast is more than 0.3% cheaper"),
        (None, "No bound was computed"),
    ],
)
def test_the_bound_is_put_in_words(bound, words):
    solution = enumerated_solution(shed())
    plans = (solution.plans[0], replace(solution.plans[1], bound=bound))
    assert words in reason(replace(solution, plans=plans), "Proof")


@given(st.floats(1e-7, 50))
def test_a_gap_in_words_never_claims_more_than_is_proven(gap):
    said = float(gap_text(gap).rstrip("%").replace(",", "")) / 100
    assert gap * (1 - 1e-9) <= said <= gap * 1.1 + 1e-15


@pytest.mark.parametrize(
    ("settings", "rule"),
    [
        (Settings(), "the cheapest."),
        (Settings(finish_by=35), "the cheapest that finishes within 35 days."),
        (Settings(budget=5000), "the fastest that stays within the budget of EUR 5,000."),
        (
            Settings(finish_by=35, budget=5000),
            "the cheapest that finishes within 35 days and stays",
        ),
    ],
)
def test_the_rule_that_chose_the_plan_is_named(settings, rule):
    solution = enumerated_solution(shed(settings=settings))
    assert f"plan 2 is {rule}" in reason(solution, "Why this plan")


@pytest.mark.parametrize(
    ("settings", "opening", "why"),
    [
        (Settings(finish_by=29), "Finish by cannot", "The earliest finish is 30 days."),
        (Settings(budget=4000), "Budget cannot", "The lowest cost is EUR 4,700."),
        (
            Settings(finish_by=30, budget=4700),
            "Finish by and Budget cannot",
            "Plan 1 is in time, and costs EUR 5,100. "
            "Plan 2 is within the budget, and finishes within 34 days.",
        ),
    ],
)
def test_a_target_that_no_plan_meets_is_explained(settings, opening, why):
    solution = enumerated_solution(shed(settings=settings), targets_met=False)
    assert headline(solution).startswith("No plan meets the target. To come nearest, buy 1 measure")
    text = alerts(solution)
    assert text.startswith(opening)
    assert text.endswith(why)


def test_time_without_a_price_is_pointed_out_unless_a_target_asks_for_speed():
    assert "Time has no price" in alerts(enumerated_solution(shed(overhead_cost=0)))
    assert not alerts(enumerated_solution(shed(overhead_cost=0, settings=Settings(finish_by=35))))


@pytest.mark.parametrize(("rate", "is_free"), [(0, True), (1, False)])
def test_labor_gives_time_a_price_only_if_it_has_a_rate(rate, is_free):
    crew = {"resources": [Resource("Crew", rate)], "labor": [Labor("D", "Crew", 1)]}
    said = alerts(enumerated_solution(shed(overhead_cost=0, **crew)))
    assert ("Time has no price" in said) == is_free


def test_only_a_search_that_stopped_early_says_so():
    assert "stopped early" in alerts(enumerated_solution(shed(), stopped_early=True))
    assert not alerts(enumerated_solution(shed()))


@pytest.mark.parametrize(
    ("later", "due_date", "pointed"),
    [(1.2, None, True), (1.03, None, False), (1.03, 34.5, True), (1.03, 40, False)],
)
def test_a_p80_far_from_the_expected_finish_points_to_the_objective(later, due_date, pointed):
    solution = with_simulated(enumerated_solution(shed(due_date=due_date)), later)
    assert ("set Objective to P80" in alerts(solution)) == pointed


@pytest.mark.parametrize(
    ("due_date", "when"), [(35, "1 day before"), (34, "on"), (31.5, "2.5 days after")]
)
def test_the_finish_is_set_against_the_due_date(due_date, when):
    solution = enumerated_solution(shed(due_date=due_date))
    assert f"finish is {when} the due date" in reason(solution, "Due date")


@pytest.mark.parametrize(
    ("chance", "words"), [(0.4, "40%"), (0.999, "over 99%"), (0.001, "under 1%"), (1, "100%")]
)
def test_a_chance_never_rounds_to_certainty(chance, words):
    assert chance_text(chance) == words


@pytest.mark.parametrize(
    ("due_date", "ending"),
    [
        (35, "the due date of 35 days."),
        (31, "Plan 1 meets it, for EUR 400 more."),
        (29, "No plan meets it."),
    ],
)
def test_a_late_plan_is_told_the_price_of_being_on_time(due_date, ending):
    assert reason(enumerated_solution(shed(due_date=due_date)), "Due date").endswith(ending)


def test_a_finish_that_is_certain_gets_no_percentile():
    assert "will finish within 30 days and cost EUR 4,000, as" in headline(solved(shed(risks=())))


def test_a_sentence_rounds_a_half_as_the_cell_beside_it_does():
    project = shed(activities=[Activity("A", 373.25, fixed_cost=1002.5)], links=(), risks=())
    text = headline(enumerated_solution(replace(project, overhead_cost=0)))
    assert "373.3 days and cost EUR 1,003" in text


@pytest.mark.parametrize(("cost", "pointed"), [(4900, False), (5000, True)])
def test_a_simulated_cost_far_above_the_expected_one_is_pointed_out(cost, pointed):
    solution = enumerated_solution(shed())
    plan = replace(solution.plans[1], simulated=Simulated(34.5, 34, 35, 36, cost, None))
    solution = replace(solution, plans=(solution.plans[0], plan))
    assert ("set Objective to P80" in alerts(solution)) == pointed
    assert (f"cost EUR {cost:,} on average" in alerts(solution)) == pointed
