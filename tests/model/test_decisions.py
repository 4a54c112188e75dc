"""Rules between measures, given in code."""

import pytest

from riskxl import Activity, InputError, Project, Risk, Settings, State


def project(*measures):
    risks = [Risk("A", "R", [State(1), *own], id=f"R{n}") for n, own in enumerate(measures, 1)]
    return Project([Activity("A", 1)], risks=risks)


def bought(id_):
    return State(0, measure_id=id_, decision="bought")


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: State(0, decision="maybe"), "bought, refused or empty"),
        (lambda: State(0, cost=5, priced=False), "can have no cost"),
        (lambda: Risk("A", "R", [bought("M")]), "stands for doing nothing"),
        (lambda: project([State(0, requires="R7")]), '"R7" is no Measure ID'),
        (lambda: project([bought("M"), bought("N")]), "one measure at most"),
        (lambda: project([bought("M"), State(0, requires="M")]), "one measure at most"),
        (lambda: Settings(measure_budget=-1), "0 or more"),
        (lambda: Activity("A", 1, penalty=5), "needs a deadline"),
        (lambda: Project([Activity("A", 1)], overhead_per_calendar_day=True), "needs a start date"),
    ],
)
def test_what_cannot_hold_is_refused(build, words):
    with pytest.raises(InputError, match=words):
        build()


def test_a_shared_measure_makes_room_for_one_that_has_only_one_risk():
    assert project([bought("M"), bought("N")], [bought("M")]).decisions.least_plan == (2, 1)
