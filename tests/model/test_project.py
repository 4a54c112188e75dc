import math

import pytest

from riskxl import (
    Activity,
    InputError,
    Labor,
    Link,
    Project,
    Range,
    Resource,
    Risk,
    Settings,
    State,
)

A, B, C = (Activity(id_, 10) for id_ in "ABC")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Project([]), "at least one activity"),
        (lambda: Project([A, A]), "activity A is defined twice"),
        (lambda: Project([A], [Link("A", "Z")]), "no activity Z"),
        (lambda: Project([A], labor=[Labor("A", "Crew", 1)]), "no resource Crew"),
        (lambda: Project([A], [Link("A", "A")]), "A -> A"),
        (
            lambda: Project([A, B, C], [Link("B", "A"), Link("C", "B"), Link("A", "C")]),
            "A -> B -> C -> A",
        ),
        (
            lambda: Project([A], risks=[Risk(["A"], name, [State(0.1, -0.6)]) for name in "RS"]),
            "negative",
        ),
        (lambda: Project([A], overhead_cost=-1), "0 or more"),
        (lambda: Activity("A", -1), "0 <= optimistic"),
        (lambda: Activity("A", math.nan), "finite"),
        (lambda: Activity("A", 5, optimistic=6), "optimistic <= duration"),
        (lambda: Link("A", "B", "FX"), "FS, SS, FF or SF"),
        (lambda: Resource("Crew", math.inf), "unit cost"),
        (lambda: Range(2, 1), "low <= high"),
        (lambda: State(0.5, delay=9, delay_range=Range(1, 2)), "inside their ranges"),
        (lambda: Activity("A", 5, most_likely=9, pessimistic=8), "most_likely"),
        (lambda: Activity("A", 5, actual_start=4, actual_finish=3), "actual_start <="),
        (lambda: Activity("A", 5, complete=50), "between 0 and 1"),
        (lambda: Activity("A", 5, deadline=math.nan), "finite"),
        (lambda: Risk(["A"], "R", [State(1)], project_wide=True), "project_wide"),
        (lambda: Project([A], status_date=-1), "status date"),
        (lambda: Project([A], correlation=2), "Correlation"),
        (
            lambda: Project(
                [A], risks=[Risk("A", "R", [State(1, 0, c, measure_id="M")]) for c in (1, 2)]
            ),
            "one and the same cost",
        ),
        (lambda: State(1.4), "between 0 and 1"),
        (lambda: Risk(["A"], "R", []), "at least one state"),
        (lambda: Risk(["A", "A"], "R", [State(1)]), "each named once"),
        (lambda: Settings(method="quick"), "best, paper or exact"),
        (lambda: Settings(objective="P100"), "such as P80"),
        (lambda: Settings(crossover=0.6, mutation=0.6), "add up to 1 or less"),
    ],
)
def test_a_part_that_is_wrong_says_so_when_it_is_built(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_opportunities_may_take_a_duration_down_to_nothing():
    risks = [Risk(["A"], name, [State(0.5, -0.5)]) for name in "RS"]
    assert Project([A], risks=risks).risks_on == [[0, 1]]


def test_an_objective_is_read_in_any_case():
    assert Settings(objective=" p 97.5").percentile == 97.5
    assert Settings(objective="Mean").objective == "mean"
