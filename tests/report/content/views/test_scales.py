from datetime import date, timedelta
from itertools import pairwise
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskxl.model.calendar import Calendar
from riskxl.report.content.units import Units
from riskxl.report.content.views.scales import FinishAxis, Scale, scale_of
from tests.support.solutions import shed

AMOUNTS = st.integers(-(10**14), 10**14).map(lambda cents: cents / 100)


@given(st.lists(AMOUNTS, min_size=1, max_size=5))
def test_a_scale_holds_its_values_in_a_few_distinctly_labelled_steps(values):
    scale = scale_of(values)
    assert scale.low <= min(values) <= max(values) <= scale.high
    assert 2 <= len(scale.ticks) <= 11
    assert len({scale.label(tick) for tick in scale.ticks}) == len(scale.ticks)


@given(st.floats(0, 1e6), st.floats(0.1, 1e6))
def test_the_values_fill_most_of_a_scale(least, spread):
    scale = scale_of([least, least + spread])
    assert spread > 0.5 * (scale.high - scale.low)
    assert scale.low >= 0


@pytest.mark.parametrize(
    ("scale", "label", "number_format"),
    [
        (Scale(3.1e6, 3.7e6, 1e5), "3.1M", '#,##0.0,,"M"'),
        (Scale(4e9, 8e9, 1e9), "4bn", '#,##0,,,"bn"'),
        (Scale(3_100_000, 3_100_400, 100), "3,100,000", "#,##0"),
        (Scale(0.5, 1, 0.05), "0.50", "#,##0.00"),
    ],
)
def test_ticks_are_as_short_as_their_step_allows(scale, label, number_format):
    assert (scale.label(scale.low), scale.number_format.split(";")[0]) == (label, number_format)


@pytest.mark.parametrize("seed", range(40))
def test_a_long_axis_of_dates_has_its_ticks_on_whole_months(seed):
    random = Random(seed)
    axis = FinishAxis(Units(shed(calendar=Calendar(date(2027, 3, 1))), 1, 0), bool(seed % 2))
    first = random.uniform(44_000, 47_000)
    places = first, first + 45 * 300 ** random.random()
    scale = axis.scale(places, steps=5)
    days = [axis.day_zero + timedelta(tick) for tick in scale.ticks]
    assert scale.low <= places[0] < places[1] <= scale.high
    assert {day.day for day in days} == {1}
    assert len({12 * (b.year - a.year) + b.month - a.month for a, b in pairwise(days)}) == 1
    assert 2 <= len(days) <= 8
    # A native chart steps evenly from the low end, and must name the same months.
    even = [axis.day_zero + timedelta(scale.low + n * scale.step) for n in range(len(days))]
    assert [f"{day:%b %Y}" for day in even] == [*map(scale.label, scale.ticks)]
