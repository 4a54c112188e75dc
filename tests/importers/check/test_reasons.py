from datetime import date

import pytest

from tests.support.schedules import (
    differences,
    march,
    project_xml,
    xer,
    xer_task,
    xml_calendar,
    xml_exception,
    xml_link,
    xml_task,
    xml_times,
)


def chain(*others, **fields):
    """Task 2 could start on 3 March, but the source has it on the 8th. 3 and 4 follow it."""
    return project_xml(
        xml_task(1, 2, on=(1, 2)),
        xml_task(2, 1, xml_link(1), on=(8, 8), **fields),
        xml_task(3, 1, xml_link(2), on=(9, 9)),
        xml_task(4, 1, xml_link(3), xml_link(1), on=(10, 10)),
        *others,
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"ConstraintType": 1}, "as late as possible"),
        ({"ConstraintType": 4, "ConstraintDate": march(2)}, "3 working days later than its links"),
    ],
)
def test_a_cause_is_named_where_it_acts_and_traced_from_there(load, fields, words):
    reasons = differences(load(chain(xml_task(5, 8, on=(1, 10)), **fields)))
    assert words in reasons.pop("2")
    assert reasons == {
        "3": "Knock-on from activity 2.",
        "4": "Knock-on from activity 2, through predecessor 3.",
    }


def test_the_finishes_are_compared_in_working_days(load):
    check = load(chain()).check
    assert check.finish_gap == -3
    assert check.finishes == (
        "The finishes differ: the source finishes on 10 Mar 2027, and riskxl on 5 Mar 2027, "
        "3 working days earlier."
    )


def test_dates_that_do_not_fit_the_duration_are_told_from_a_late_start(load):
    reasons = differences(load(xer(xer_task(1, 2, on=(1, 4)))))
    assert "span 4 working days, but its duration is 2 days" in reasons["A1"]


def test_a_start_before_the_projects_moves_the_projects(load):
    early = xml_task(2, 1, xml_link(1, "SF"), Start="2027-02-26T08:00:00", Finish=march(1))
    schedule = load(project_xml(xml_task(1, 1, on=(1, 1)), early))
    assert schedule.project.calendar.start == date(2027, 2, 26)
    assert not differences(schedule)


def test_a_start_in_the_afternoon_is_kept(load):
    task = xml_task(1, 1, Start=march(1, 13), Finish=march(2, 12))
    assert not differences(load(project_xml(task, StartDate=march(1, 13))))


def test_a_milestone_in_the_morning_is_the_one_of_the_evening_before(load):
    milestone = xml_task(2, 0, xml_link(1), Start=march(8), Finish=march(8))
    check = load(project_xml(xml_task(1, 5, on=(1, 5)), milestone)).check
    last = check.comparisons[-1]
    assert (last.source_start, last.start, last.same) == (date(2027, 3, 8), date(2027, 3, 5), True)
    assert "same moment" in last.reason
    assert check.finish_gap == 0


def test_work_over_a_short_day_lasts_the_days_that_it_spans(load):
    calendar = xml_calendar(1, xml_exception("2027-03-02", times=xml_times(("08:00", "12:00"))))
    task = xml_task(1, 2, Start=march(1), Finish=march(3, 12))
    assert load(project_xml(task, calendars=[calendar])).project.activities[0].duration == 2.5


def test_activities_without_dates_are_not_counted_as_matching(load):
    check = load(project_xml(xml_task(1, 2))).check
    assert (check.comparisons[0].same, check.count(True), check.finish_gap) == (None, 0, None)


def test_a_small_difference_beside_other_working_hours_is_put_down_to_them(load):
    first = xml_task(1, 0.5, Duration="PT4H0M0S", Start=march(1, 4), Finish=march(1), CalendarUID=2)
    second = xml_task(2, 1, xml_link(1), on=(1, 1))
    early = xml_calendar(2, times=xml_times(("04:00:00", "08:00:00")), name="Dawn")
    text = project_xml(first, second, calendars=[xml_calendar(), early], StartDate=march(1, 4))
    assert differences(load(text))["2"].endswith("has other working hours (Dawn).")


def test_a_later_finish_that_no_activity_sets_is_named(load):
    spanning = xer(xer_task(1, 5, (1, 5)), xer_task(2, 15, (1, 19), task_type="TT_LOE"))
    assert load(spanning).check.finishes.endswith("other work, and runs until 19 Mar 2027.")
    stated = project_xml(xml_task(1, 5, on=(1, 5)), FinishDate=march(19))
    assert load(stated).check.finishes.endswith("its stated finish, 19 Mar 2027.")
