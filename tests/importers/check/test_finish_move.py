"""Which changes moved the finish, against sums that can be done by hand."""

import random
from dataclasses import replace
from datetime import date

import pytest

from riskxl.importers.check.finish_move import finish_move
from riskxl.model.activity import Activity, Link
from riskxl.model.calendar import Calendar
from riskxl.model.project import Project
from riskxl.scheduling.schedule import planned_schedule
from tests.support.projects import random_project

MARCH = Calendar(date(2027, 3, 1))


def plan(links="AB BD AC CD", status=None, calendar=MARCH, **changes):
    """A, B and D take 10 days each. C runs beside B, with 6 days of float."""
    given = {"A": 10, "B": 10, "C": 4, "D": 10} | changes
    activities = [
        Activity(id_, **{"duration": 10} | each) if isinstance(each, dict) else Activity(id_, each)
        for id_, each in given.items()
        if each is not None
    ]
    joined = [Link(pair[1], pair[0], pair[2:] or "FS") for pair in links.split()]
    return Project(activities, joined, calendar=calendar, status_date=status)


def moved(old, new):
    return finish_move(old, new, {id_: id_ for id_ in old.work if id_ in new.work}, "march.xlsx")


def causes(old, new):
    return {each.id: (each.days, each.change) for each in moved(old, new).causes}


@pytest.mark.parametrize(
    ("new", "wanted"),
    [
        (plan(C=9), {}),
        (plan(C=19), {"C": (9, "Duration 4 became 19")}),
        (plan(B=2), {"B": (-6, "Duration 10 became 2")}),
        (plan(A=7, D=30), {"A": (-3, "Duration 10 became 7"), "D": (20, "Duration 10 became 30")}),
        (plan("AB BX XY YD AC CD", X=3, Y=9), {"X": (3, "new"), "Y": (9, "new")}),
        (plan("AB BD AC CD DX", X=3), {"X": (3, "new")}),
        (plan("AC CD", B=None), {"B": (-6, "gone")}),
        (plan("AB BC CD"), {"C": (4, "links")}),
        (plan("ABSS BD AC CD"), {"B": (-6, "links")}),
        (plan(D={"start_no_earlier_than": 31}), {"D": (11, "hold")}),
        (plan(status=7), {"A": (7, "not started by the Status date")}),
        (plan(calendar=replace(MARCH, holidays={date(2027, 3, 17)})), {"B": (1, "calendar")}),
        (
            plan(
                status=20,
                A={"actual_start": 0, "actual_finish": 14},
                B={"actual_start": 16, "remaining": 15},
            ),
            {"A": (4, "progress"), "B": (11, "actual start, progress")},
        ),
        (
            plan(status=5, A={"actual_start": 0, "remaining": 25}, B={"actual_start": 4}),
            {"A": (20, "progress")},
        ),
    ],
)
def test_each_kind_of_change_is_named_with_its_days(new, wanted):
    assert causes(plan(), new) == wanted


def test_a_link_that_was_broken_passes_no_blame_on():
    def update(first, last):
        begun = {"actual_start": 1, "remaining": 30}
        return replace(plan("AB BD", 2, A=first, B=begun, D=last), out_of_sequence="override")

    assert causes(update(10, 10), update(4, 15)) == {"D": (5, "Duration 10 became 15")}


def test_the_sentence_has_both_dates_though_the_start_has_moved():
    later = plan(calendar=Calendar(date(2027, 3, 8)))
    assert moved(plan(), later).sentence == (
        "The planned finish is 5 working days later than in march.xlsx: 16 Apr 2027 in place of "
        "9 Apr 2027."
    )


@pytest.mark.parametrize("seed", range(60))
def test_only_what_changed_is_charged_and_the_days_add_up(seed):
    rng, old = random.Random(seed), replace(random_project(seed, activities=12), risks=())
    open_work = [a.id for a in old.activities if a.duration and not old.work[a.id].started]
    changed = rng.sample(open_work, min(len(open_work), 1 + seed % 3))
    activities = [
        replace(a, duration=a.duration + 40, optimistic=None, most_likely=None, pessimistic=None)
        if a.id in changed and a.remaining is None
        else a
        for a in old.activities
    ]
    new = replace(old, activities=activities)
    days = planned_schedule(new).makespan - planned_schedule(old).makespan
    days *= abs(days) >= 0.5
    for sign, found in ((1, causes(old, new)), (-1, causes(new, old))):
        assert sum(share for share, _ in found.values()) == pytest.approx(sign * days, abs=0.6)
        assert found.keys() <= set(changed)
