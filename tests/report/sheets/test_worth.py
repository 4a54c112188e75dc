"""Verdicts, worths and budget steps on the sheets, held against sums by hand."""

from dataclasses import replace
from datetime import date

import pytest

import riskxl
from riskxl import Activity, Calendar, Link, Project, Risk, Settings, State
from riskxl.report.content.answer import Answer
from riskxl.report.content.reasons import Reasons
from riskxl.report.content.results import Results
from riskxl.report.content.units import Units
from riskxl.report.content.views.front import front_view
from riskxl.report.content.views.scales import FinishAxis
from tests.support.result_sheets import printed_rows, printed_text, rendered, row_of
from tests.support.solutions import solved


def risk(id_, activity, delay, name, cost, **rules):
    """Its measure takes half the delay off the activity, on average."""
    after = State(0.1, cost=cost or 0, delay=delay, measure=name, priced=cost is not None, **rules)
    return Risk(activity, f"Risk {id_}", [State(0.6, delay=delay), after], id=id_)


def works(*risks, **settings):
    """A day costs 1,000. Side is far off the critical path."""
    return Project(
        [Activity("A", 20), Activity("B", 60), Activity("Side", 5)],
        [Link("B", "A")],
        risks,
        overhead_cost=1000,
        settings=Settings(simulations=400, **settings),
    )


def verdicts(project):
    table = riskxl.solve(project).verdicts.set_index("measure")
    return {name: (row.verdict, round(row.worth), row.close_call) for name, row in table.iterrows()}


def test_each_measure_is_told_why_it_won_or_lost():
    project = works(
        risk("1", "A", 20, "Pays", 4000),
        risk("2", "A", 20, "Dear", 30000),
        risk("3", "A", 20, "Close", 10500),
        risk("4", "Side", 20, "Idle", 100),
        risk("5", "B", 20, "Had", 50000, decision="bought"),
        risk("6", "B", 20, "Vetoed", 10, decision="refused"),
        risk("7", "B", 20, "Quote", None),
        risk("8", "B", 8, "Rival", 1000, excludes="1"),
        risk("9", "B", 20, "Stranded", 10, requires="6"),
        risk("10", "B", 20, "Clashing", 10, excludes="5"),
        risk("11", "B", 2, "Enabler", 3000),
        risk("12", "B", 20, "Enabled", 2000, requires="11"),
    )
    assert verdicts(project) == {
        "Pays": ("Pays for itself", 7000, False),  # Beyond that, Rival's 3,000 net is better.
        "Dear": ("Too dear", 10000, False),
        "Close": ("Too dear", 10000, True),
        "Idle": ("Off the critical work", 0, False),
        "Had": ("Already bought", 10000, False),
        "Vetoed": ("Ruled out: refused", 19990, False),
        "Quote": ("No price yet", 10000, False),
        "Rival": ('Ruled out by "Pays"', -2000, False),
        "Stranded": ('Ruled out by what it requires: "Vetoed" is refused', 19990, False),
        "Clashing": (
            'Ruled out by what is bought: "Had" and "Clashing" exclude each other',
            10000,
            False,
        ),
        "Enabler": ('Required by "Enabled"', 9000, False),
        "Enabled": ("Pays for itself", 8000, False),
    }


THREE = risk("1", "A", 20, "X", 4000), risk("2", "B", 30, "Y", 7000), risk("3", "B", 20, "Z", 5000)


def test_within_a_measure_budget_every_measure_is_the_fastest_set_and_not_the_greediest():
    project = works(*THREE, measure_budget=9000)
    assert verdicts(project)["Y"] == ("Over the Measure budget", 15000, False)
    solution = solved(project)
    assert solution.every_measure.states.tolist() == [1, 0, 1]
    assert [step.spend for step in solution.budget_steps] == [0, 4000, 7000, 9000]


def test_a_measure_that_finish_by_needs_is_worth_only_what_it_saves():
    project = works(risk("1", "A", 20, "Rush", 25000), finish_by=85)
    assert verdicts(project) == {"Rush": ("Only buys time", 10000, False)}


def test_the_budget_steps_run_from_doing_nothing_to_the_cheapest_plan():
    book = rendered(solved(works(*THREE)))
    rows = [row for row in printed_rows(book["Budget Steps"]) if not isinstance(row[0], str)]
    assert [(row[0], row[4], row[-1]) for row in rows] == [
        (0, 0, "Buy nothing more."),
        (4000, 6000, "Add X."),
        (7000, 8000, "Add Y. Drop X."),
        (9000, 11000, "Add Z; X. Drop Y."),
        (11000, 14000, "Add Y. Drop Z."),
        (16000, 19000, "Add Z."),
    ]
    assert "no step is missing" in printed_text(book["Budget Steps"])
    assert len(book["Summary"]._charts) == 2


def test_doing_nothing_is_on_the_chart_however_far_off():
    solution = solved(works(risk("1", "A", 2000, "Big", 10), risk("2", "B", 2, "Small", 1500)))
    view = front_view(solution, FinishAxis(Units.of(solution)))
    assert len(view.points) == 2
    assert solution.do_nothing.point in [mark.point for mark in view.marks]
    assert view.time_scale.high >= solution.do_nothing.makespan


def test_without_prices_summary_leads_with_what_is_worth_paying():
    project = works(risk("1", "A", 20, "Survey", None), risk("2", "B", 30, "Mill", None))
    sheet = rendered(solved(project))["Summary"]
    text = printed_text(sheet)
    assert (
        "No measure has a price yet. The risk most worth removing is “2: Risk 2”, for up to 18,000."
        in text
    )
    assert text.index("worth paying against each risk") < text.index("Contingency\n")
    assert row_of(sheet, "1: Risk 1") == ["A", 12, pytest.approx(12000)]
    assert row_of(sheet, "Mill")[-2:] == [15, pytest.approx(15000)]
    assert "Time has no price" in printed_text(
        rendered(solved(replace(project, overhead_cost=0)))["Summary"]
    )


def test_what_is_bought_is_in_the_cost_and_a_fallback_is_not_in_the_total_to_pay():
    freight = State(0.3, cost=10000, delay=2, measure="Freight", paid="if it occurs")
    fallback = Risk("B", "Late", [State(0.3, delay=20), freight])
    solution = solved(works(risk("1", "A", 20, "Had", 30000, decision="bought"), fallback))
    assert solution.do_nothing.cost == pytest.approx(88000 + 30000)
    assert solution.plans[-1].cost == pytest.approx(82600 + 30000 + 3000)
    sheet = rendered(solution)["Summary"]
    assert "Buy 1 more measure. Up to 10,000 is due only if risks occur." in printed_text(sheet)
    assert row_of(sheet, "Total up front") == [0]
    assert "Had" not in [row[0] for row in printed_rows(sheet)]
    assert solution.measure_worths[1].worth == pytest.approx(18000)


def test_key_dates_show_the_expected_damages_with_the_measures_and_without():
    """The handover is due on day 25, a Friday. A delay of 25 days ends four weeks late."""
    handover = Activity("M", 0, deadline=25, penalty=100, penalty_per_calendar_day=True)
    project = replace(
        works(risk("1", "A", 25, "Expedite", 500), objective="P80"),
        activities=[Activity("A", 20), handover, Activity("B", 100)],
        links=[Link("M", "A")],
        calendar=Calendar(date(2027, 1, 4)),
    )
    rows = printed_rows(rendered(solved(project))["Summary"])
    assert ["M", "100 per calendar day", pytest.approx(280), pytest.approx(1680)] in rows


def test_what_a_bought_measure_requires_is_in_the_headline_with_its_own_gain():
    had = risk("1", "A", 20, "Had", 1000, decision="bought", requires="2")
    solution = solved(works(had, risk("2", "B", 4, "Needed", 5000)))
    assert Answer(solution).headline().startswith("Buy 1 more measure for 5,000.")
    assert solution.measure_worths[1][:3] == pytest.approx((2, 2, -3000))


def test_a_measure_brings_what_it_requires_and_takes_along_what_it_strands():
    def state(id_, delay, cost, **rules):
        return State(0.5, cost=cost, delay=delay, measure_id=id_, **rules)

    def savings(first, second):
        risks = (
            Risk(a, a, [State(0.5, delay=20), *own]) for a, own in (("A", first), ("B", second))
        )
        return [worth.saving for worth in solved(works(*risks)).measure_worths]

    shared = state("S", 0, 1000, requires="Q")
    assert savings([shared, state("Q", 18, 30000)], [shared])[0] == pytest.approx(-20000)
    first = [state("X", 16, 500), state("Y", 0, 100)]
    assert savings(first, [state("Z", 0, 100, requires="X")])[1] == pytest.approx(-1500)


def test_measures_that_wait_for_each_others_price_are_on_the_list_for_quotes():
    one, other = (risk(a, "A", 20, f"M{a}", None, requires=b) for a, b in ("12", "21"))
    solution = solved(works(one, other, risk("3", "B", 20, "Priced", 10, requires="1")))
    assert "until more measures have a price" in Answer(solution).headline()
    assert row_of(rendered(solution)["Summary"], "M1")[-2] == 20


def test_a_measure_budget_that_stands_in_the_way_is_named():
    solution = solved(works(*THREE, measure_budget=4000, finish_by=95))
    why = Reasons(Results(solution)).by_caption()["Why this plan"]
    for text in Answer(solution).alerts()[0], why:
        assert text.endswith("Only plans within the Measure budget of 4,000 count.")


def test_a_steps_spend_is_shown_closely_enough_to_be_typed_as_the_measure_budget():
    sheet = rendered(solved(works(risk("1", "A", 20, "X", 1000.4))))["Budget Steps"]
    (cell,) = (cell for cell in sheet["A"] if cell.value == 1000.4)
    assert cell.number_format.startswith("#,##0.0")


@pytest.mark.parametrize(("objective", "worth"), [("expected", 2000), ("mean", 18000)])
def test_damages_that_average_durations_hide_are_told(objective, worth):
    """One run in five is eight days late, and the average is just in time."""
    late = Risk("A", "Late", [State(0.2, delay=10)])
    handover = Activity("A", 20, deadline=22, penalty=10000)
    project = replace(works(objective=objective), activities=[handover], links=[], risks=[late])
    solution = solved(project)
    assert solution.risk_worths[0].worth == pytest.approx(worth, rel=0.02)
    alerts = " ".join(Answer(solution).alerts())
    assert ("misjudge the damages" in alerts) == (objective == "expected")
