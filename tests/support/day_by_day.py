"""Calendars, weather and stoppages written straight from the manual: a walk through the days.

A moment is the days since the start. It has no tables, no network and no clocks.
"""

import math
import random
from calendar import monthrange
from dataclasses import replace
from datetime import date, timedelta
from functools import cache

from riskxl.model.calendar import Calendar, Weather
from riskxl.model.ranges import Range
from tests.support.plain_schedule import expected_durations
from tests.support.proofs import proof_project

TINY = 1e-7


@cache
def works(calendar, day):
    in_season = any(
        (first.month, first.day) <= (day.month, day.day) <= (last.month, last.day)
        if first.year == last.year
        else not (last.month, last.day) < (day.month, day.day) < (first.month, first.day)
        for first, last in calendar.closed_seasons
    )
    usual = day.weekday() in calendar.working_days and day not in calendar.holidays
    return day in calendar.extra_days or (usual and not in_season)


@cache
def mean_share(calendar, day):
    """What the mean weather leaves of a day."""
    lost = sum(each.estimate.mean for each in calendar.weather if each.month == day.month)
    month = (day.replace(day=n + 1) for n in range(monthrange(day.year, day.month)[1]))
    return works(calendar, day) and max(0, 1 - lost / sum(works(calendar, d) for d in month))


class Days:
    """The days of one calendar. `share(calendar, day)` is how much work each day gets done."""

    def __init__(self, calendar, share=works, halts=()):
        self.calendar, self.share, self.halts = calendar, share, halts

    def _step(self, moment, way, halted=True):
        """Where the pace of work next changes, and that pace."""
        day = math.floor(moment + way * TINY)
        ends = [end for halt in self.halts for end in halt if way * (end - moment) > TINY]
        stop = way * min(way * end for end in (day + (way > 0), *ends))
        if halted and any(begin < (moment + stop) / 2 < end for begin, end in self.halts):
            return stop, 0
        return stop, 1 if day < 0 else self.share(
            self.calendar, self.calendar.start + timedelta(day)
        )

    def walk(self, moment, work):
        """The moment at which this much work is done, or was begun if it is negative."""
        way, left = math.copysign(1, work), abs(work)
        while left > TINY:
            stop, pace = self._step(moment, way)
            if pace * abs(stop - moment) >= left - TINY and pace:
                return moment + way * left / pace
            moment, left = stop, left - pace * abs(stop - moment)
        return moment

    def nearest(self, moment, way, halted=True):
        """The next moment at which work goes on, or the last at which it did."""
        while not (step := self._step(moment, way, halted))[1]:
            moment = step[0]
        return moment

    def between(self, first, last):
        work = 0
        while first < last - TINY:
            stop, pace = self._step(first, 1)
            work, first = work + pace * (min(stop, last) - first), stop
        return work

    def after_lag(self, moment, lag):
        return self.nearest(self.walk(moment, lag), -1) if abs(lag) > TINY else moment

    def is_halted(self, moment):
        """Whether a stoppage has taken working time both before and after."""
        before, after = (self.nearest(moment, way, halted=False) for way in (-1, 1))
        return not (self._step(before, -1)[1] or self._step(after, 1)[1])

    def leave_halt(self, moment):
        """A moment inside a stoppage moves to the last working moment of that."""
        if not self.is_halted(moment):
            return moment
        return self.nearest(self.nearest(moment, 1), -1, halted=False)


def calendar_named(project, name):
    return next((each for each in project.calendars if each.name == name), project.calendar)


def moment_at(project, time, evening):
    """The moment of a time on the project's calendar."""
    days = Days(project.calendar)
    return days.nearest(days.walk(0, time), -1 if evening else 1)


def time_and_date(project, moment):
    day = project.calendar.start + timedelta(max(0, math.ceil(moment - TINY) - 1))
    return Days(project.calendar).between(0, moment), day


def queued(days, halts):
    """With average durations, a stoppage without a set beginning waits for the one before."""
    over = -math.inf
    for (begin, end), may_wait in halts:
        if may_wait and begin < over:
            begin, end = over, days.walk(over, days.between(begin, end))
        over = max(over, end)
        yield begin, end


def plain_moments(project, durations, end_delay=0, stoppages=(), share=works):
    """By ID, the start and finish of all remaining work, and the project's finish.

    `stoppages` are a risk, its beginning, its length, and whether it may wait for another. No work
    may be finished out of sequence, and no risk may hit a milestone.
    """
    every_day, usual = Calendar(project.calendar.start, range(7)), Days(project.calendar)
    status = moment_at(project, project.status_date, False) if project.status_date else 0
    by_id, times, actual = {each.id: each for each in project.activities}, {}, {}

    def lag_days(link, share):
        rule = "elapsed" if link.elapsed else project.lag_calendar
        names = {"predecessor": link.predecessor, "successor": link.activity}
        name = by_id[names[rule]].calendar if rule in names else ""
        return Days(every_day if rule == "elapsed" else calendar_named(project, name), share)

    def ready(link):
        before = link.predecessor
        past = actual.get(before, (None, None))[link.from_finish]
        if past is None:
            return lag_days(link, share).after_lag(times[before][link.from_finish], link.lag)
        return lag_days(link, works).after_lag(past, link.lag)

    for index in project.order:
        activity, work = project.activities[index], durations[index]
        id_ = activity.id
        if project.work[id_].finished:
            began = moment_at(project, activity.actual_start, False)
            actual[id_] = began, moment_at(project, activity.actual_finish, True)
            continue
        halts = [
            ((moment_at(project, begin, False), moment_at(project, begin + length, True)), may_wait)
            for risk, begin, length, may_wait in stoppages
            if length and (risk.project_wide or id_ in risk.activities)
        ]
        own = every_day if activity.elapsed else calendar_named(project, activity.calendar)
        halts = [*queued(Days(own, share), halts)]
        days, links = Days(own, share, halts), project.links_into[index]
        starts = [status, *(ready(link) for link in links if not link.to_finish)]
        finishes = [ready(link) for link in links if link.to_finish]
        if activity.start_no_earlier_than:
            starts.append(moment_at(project, activity.start_no_earlier_than, False))
        if activity.finish_no_earlier_than:
            finishes.append(moment_at(project, activity.finish_no_earlier_than, True))
        if not activity.duration:
            moment = max(starts + finishes)
            times[id_] = moment, moment
            continue
        start = days.nearest(max(starts), 1)
        finish = days.walk(start, work)
        if finishes:
            held = days.nearest(days.leave_halt(max(finishes)), -1, halted=False)
            finish, start = max(finish, held), max(start, days.nearest(days.walk(held, -work), 1))
        times[id_] = start, finish
    last = max(finish for _, finish in (*times.values(), *actual.values()))
    return times, usual.after_lag(last, end_delay)


def planned_window(project, risk):
    """When a stoppage may begin."""
    times, _ = plain_moments(project, [work.remaining for work in project.work.values()])
    own = [times[id_] for id_ in risk.activities or times if id_ in times]
    first, last = risk.window
    last = time_and_date(project, max(end for _, end in own))[0] if last is None else last
    if first is None:
        first = min(last, time_and_date(project, min(start for start, _ in own))[0])
    first = max(first, project.status_date or 0)
    return first, max(first, last)


def expected_run(project, states):
    """The arguments of `plain_moments` for a plan with average durations."""
    chosen = [(risk, risk.states[at]) for risk, at in zip(project.risks, states, strict=True)]
    no_delays = [
        replace(risk, states=[replace(s, delay=0, delay_range=None) for s in risk.states])
        if risk.spread == "stoppage"
        else risk
        for risk in project.risks
    ]
    delays = [(risk, state.probability * state.mean_delay) for risk, state in chosen]
    windows = [(planned_window(project, r), r, delay) for r, delay in delays if r.is_stoppage]
    windows.sort(key=lambda each: (sum(each[0]), each[0][1]))
    stoppages = [(r, (first + last) / 2, d, first < last) for (first, last), r, d in windows]
    end_delay = sum(d for risk, d in delays if risk.project_wide and not risk.is_stoppage)
    durations = expected_durations(replace(project, risks=no_delays), states)
    return durations, end_delay, stoppages, mean_share


def expected_point(project, states):
    """A plan's makespan, cost and finish date with average durations."""
    run = expected_run(project, states)
    makespan, day = time_and_date(project, plain_moments(project, *run)[1])
    chosen = [risk.states[at] for risk, at in zip(project.risks, states, strict=True)]
    prices = {state.measure_id or place: state.cost for place, state in enumerate(chosen)}
    cost = sum(prices.values()) + sum(state.probability * state.mean_loss for state in chosen)
    for work, days, rate in zip(project.work.values(), run[0], project.labor_rates, strict=True):
        cost += work.fixed_cost.mean + rate * (work.done + days)
    late = 0 if project.due_date is None else max(0, makespan - project.due_date)
    return makespan, cost + project.overhead_cost * makespan + project.tardiness_penalty * late, day


def site_project(seed, milestones=False):
    """A small tangled project with calendars, seasons, weather, elapsed time and stoppages.

    Without `milestones`, all work takes time and is done in sequence, as `plain_moments` needs.
    """
    rng, project = random.Random(f"site {seed}"), proof_project(seed)
    start = date(2027, rng.choice([1, 3, 11]), rng.randint(1, 28))

    def calendar(name):
        def days(count):
            return [start + timedelta(rng.randrange(90)) for _ in range(rng.randint(0, count))]

        first = start + timedelta(rng.randrange(70) - 365 * rng.randint(0, 1))
        months = rng.sample([1, 2, 3, 4, 5, 11, 12], rng.choice([0, 0, 4]))
        return Calendar(
            start,
            rng.choice([range(5), range(5), range(6), range(7), (5, 6, 0, 1, 2, 3), (1, 3, 4)]),
            days(6),
            extra_days=days(2),
            closed_seasons=[(first, first + timedelta(rng.choice([5, 17])))] * rng.randint(0, 1),
            weather=[Weather(month, 3, rng.choice([None, Range(0, 9)])) for month in months],
            name=name,
        )

    names = ["A", "B"][: rng.choice([0, 1, 2, 2])]
    firsts = {each.id for each in project.activities} - {link.activity for link in project.links}

    def activity(old):
        new = replace(old, calendar=rng.choice(["", *names]), elapsed=rng.random() < 0.08)
        if milestones:
            return replace(new, start_milestone=rng.random() < 0.3)
        is_done = old.id in firsts and (old.actual_finish or 0) > (old.actual_start or 0)
        progress = {"actual_start": None, "actual_finish": None, "remaining": None, "complete": 0}
        if not old.duration:
            new = replace(new, duration=4, optimistic=None, most_likely=None, pessimistic=None)
        return replace(new, **({} if is_done else progress))

    def risk(old):
        if old.least_delay < 0 or rng.random() < 0.65:
            return old
        window = rng.choice([(None, None), (None, None), (4, 30), (12, None), (None, 9), (10, 10)])
        return replace(old, spread="stoppage", window=window)

    return replace(
        project,
        activities=map(activity, project.activities),
        links=[replace(link, elapsed=rng.random() < 0.15) for link in project.links],
        risks=map(risk, project.risks),
        calendar=calendar("Project"),
        calendars=map(calendar, names),
        lag_calendar=rng.choice(["predecessor", "successor", "project", "elapsed"]),
    )
