import re
from datetime import date, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from riskxl.spreadsheet.cells.dates import find_day_first, parse_date, parse_working_days
from riskxl.spreadsheet.cells.text import CellError

FORMS = (
    "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %B %Y", "%B %d, %Y", "%d-%b-%y", "%a %d %b %Y",
    "%Y-%m-%dT08:00:00", "%Y-%m-%d 00:00", "%Y年%m月%d日", "%Y%m%d",
)  # fmt: skip


@given(st.dates(date(2000, 1, 1), date(2099, 12, 31)), st.sampled_from(FORMS))
def test_dates_typed_as_text_are_read(day, form):
    # On Windows, strftime takes no letters that the code page lacks.
    assert parse_date(re.sub("%.", lambda field: day.strftime(field[0]), form)) == day


@pytest.mark.parametrize(
    "cell",
    ["31/3/2027", "3/31/27", "31st of March 2027", "31. März 2027", datetime(2027, 3, 31, 17)],
)
def test_a_date_with_one_reading_needs_no_order(cell):
    assert parse_date(cell) == date(2027, 3, 31)


def test_a_date_with_two_readings_is_settled_by_its_weekday_or_by_other_dates():
    with pytest.raises(CellError, match="1 March or 3 January"):
        parse_date("1/3/2027")
    assert parse_date("Mon 1/3/2027") == date(2027, 3, 1)
    assert parse_date("1/3/2027", find_day_first(["12/25/2027"])) == date(2027, 1, 3)
    assert find_day_first(["12/25/2027", "25/12/2027"]) is None


@pytest.mark.parametrize("cell", ["30 Feb 2027", "March 2027", "soon", 12, date(1900, 1, 12)])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(CellError):
        parse_date(cell)


@pytest.mark.parametrize(
    ("cell", "days"),
    [
        ("Mon–Fri", "01234"), ("Sunday to Thursday", "60123"), ("mo, we and fr", "024"),
        ("Mon-Thu; Sat", "01235"), (6.0, "012345"), ("7 days", "0123456"), ("Tues Thurs", "13"),
    ],
)  # fmt: skip
def test_working_days_are_read(cell, days):
    assert parse_working_days(cell) == set(map(int, days))


@pytest.mark.parametrize("cell", ["T", "Mon-", "often", 9, ","])
def test_unclear_working_days_are_refused(cell):
    with pytest.raises(CellError):
        parse_working_days(cell)
