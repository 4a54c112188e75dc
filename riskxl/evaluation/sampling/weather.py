"""The tables from which each run's weather is drawn, and the room for what is drawn."""

from typing import NamedTuple

import numpy as np

from riskxl.evaluation.sampling.draws import BATCH
from riskxl.model.project import Project
from riskxl.model.ranges import ThreePoint, three_point
from riskxl.scheduling.arrays import flatten, network_and_actuals, once_for_each_project
from riskxl.scheduling.clocks import ELAPSED, Clocks, month_places
from riskxl.scheduling.network import Ints
from riskxl.scheduling.passes import one_pass

# Weather is drawn for this multiple of the worst finish under mean weather, and these days more.
_SPARE_SHARE, _SPARE_DAYS = 1.25, 366


class WeatherDays(NamedTuple):
    """For each `clock` that has weather: the months for which it is drawn, and their days.

    `first_day` cuts the days into months. A month has so many working `days`, those before the
    start included, and the figure in `row` says how many it loses; -1 is none. Each working day has
    its own `bit` of its month, and a day off has 0.
    """

    clock: Ints
    first_day: Ints
    days: Ints
    row: Ints
    bit: Ints


@once_for_each_project
def weather_days(project: Project) -> tuple[WeatherDays, list[ThreePoint]]:
    """The tables, and the figures: the days lost by each clock in each month that has weather."""
    calendars = network_and_actuals(project).timeline.calendars
    clocks = [clock for clock, calendar in enumerate(calendars) if calendar.weather]
    count = _days_drawn(project) if clocks else 0
    first_day = np.zeros(0, np.intp)
    figures: list[ThreePoint] = []
    days, rows, bits = [], [], []
    for calendar in (calendars[clock] for clock in clocks):
        works, month, total = month_places(calendar)
        months, first_day = np.unique(month[:count], return_index=True)
        lost = {each.month - 1: each.estimate for each in calendar.weather}
        for number in months.tolist():
            rows.append(len(figures) if number % 12 in lost else -1)
            figures += [lost[number % 12]] if number % 12 in lost else []
        before = np.append(0, np.cumsum(works[:count]))
        bits.append(works[:count] << (before[:-1] - before[first_day[month[:count] - month[0]]]))
        days.append(total[first_day])
    by_month = (
        np.array(each, np.int32).reshape(len(clocks), len(first_day)) for each in (days, rows)
    )
    cuts = np.append(first_day, count).astype(np.int32)
    by_day = np.array(bits, np.int32).reshape(len(clocks), count)
    return WeatherDays(
        np.array(clocks, np.int32), cuts, next(by_month), next(by_month), by_day
    ), figures


def clocks_for_batch(planned: Clocks, weather: WeatherDays) -> Clocks:
    """Clocks in which each of those with weather has a row for each run, still to be drawn."""
    if not len(weather.clock):
        return planned
    rows, days = np.ones(len(planned.worked), int), weather.bit.shape[1]
    rows[weather.clock] = BATCH
    worked, day_of = (
        table[:, : days + 1].repeat(rows, 0) for table in (planned.worked, planned.day_of)
    )
    first_row = np.cumsum([0, *rows], dtype=np.int32)
    return planned._replace(first_row=first_row, worked=worked, day_of=day_of)


def _days_drawn(project: Project) -> int:
    """Well past the finish when every range is at its end and every risk occurs at its worst."""
    flat, node = flatten(project), network_and_actuals(project).node
    assert flat.site
    site, work = flat.site, project.work
    longest = np.array([0.0, *(work[id_].estimate.ends[1] for id_ in node), 0.0])
    duration, delays = longest.copy(), []
    for place, risk in enumerate(project.risks):
        impact = max(0, *(three_point(s.impact, s.impact_range).ends[1] for s in risk.states))
        delays.append(max(0, *(three_point(s.delay, s.delay_range).ends[1] for s in risk.states)))
        hits = slice(*flat.register.first_hit[place : place + 2])
        hit, share = flat.register.hit[hits], flat.register.delay_share[hits]
        duration[hit] += impact * longest[hit] + share * delays[-1]
    duration[-1] += sum(delays[place] for place in site.stoppages.risk)
    end = one_pass(flat.network, duration, site)[:, -1].max() * site.clocks.days_per_unit[ELAPSED]
    return min(int(_SPARE_SHARE * end) + _SPARE_DAYS, len(site.clocks.days_off))
