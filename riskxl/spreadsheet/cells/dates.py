"""Dates and days of the week, as planners type them. The parsers raise `CellError`."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, timedelta

from riskxl.spreadsheet.cells.grid import Cell, day_zero
from riskxl.spreadsheet.cells.text import CellError, cell_text, name_key, plain

_MONTHS = (
    "january januar janvier enero januari",
    "february februar fevrier febrero februari",
    "march marz mars marzo maart mrt",
    "april avril abril",
    "may mai mayo mei",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto augustus",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_CLOCK = re.compile(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$")
_NOT_A_DATE = "it must be a date, such as 2027-03-31"

# Excel's numbers for the days of 1982 to 2119: a date that has lost its format.
_DAY_NUMBERS = range(30_000, 80_000)
YEARS = range(1950, 2500)


def parse_date(cell: Cell, day_first: bool | None = None) -> date:
    """A date cell, or text such as `2027-03-31`, `31 Mar 2027` or `3/31/27`.

    `day_first` settles text such as 1/3/2027.
    """
    if isinstance(cell, date):
        day = cell.date() if isinstance(cell, datetime) else cell
    else:
        readings = _readings(cell)
        if not readings:
            raise CellError(_NOT_A_DATE)
        if len(set(readings.values())) == 1:
            day = next(iter(readings.values()))
        elif day_first is not None:
            day = readings[day_first]
        else:
            first, second = (f"{each.day} {each:%B}" for each in readings.values())
            raise CellError(
                f"that could be {first} or {second}. Write it year first, as {readings[True]}"
            )
    if day.year not in YEARS:
        raise CellError(f"its year must be between {YEARS[0]} and {YEARS[-1]}")
    return day


def is_date(cell: Cell) -> bool:
    return isinstance(cell, date) or bool(_readings(cell))


def date_of_day_number(cell: Cell) -> date | None:
    """The date that a cell such as 46400 shows once it is formatted as a date."""
    whole = cell_text(cell).partition(".")[0]
    if len(whole) == 5 and whole.isdecimal() and int(whole) in _DAY_NUMBERS:
        return day_zero().date() + timedelta(days=int(whole))
    return None


def find_day_first(cells: Iterable[Cell]) -> bool | None:
    """Whether dates typed as text put the day first, if they show it and agree."""
    orders = {next(iter(found)) for found in map(_readings, cells) if len(found) == 1} - {None}
    return orders.pop() if len(orders) == 1 else None


def parse_working_days(cell: Cell) -> frozenset[int]:
    """Days of the week, Monday being 0, from `Mon-Fri`, `Sun to Thu`, `Mon, Wed` or 6."""
    text = plain(cell_text(cell)).lower()
    if count := re.fullmatch(r"([567])([ -]?days?)?( (a |per )?week)?", text):
        return frozenset(range(int(count[1])))
    if name_key(text) in ("all", "alldays", "everyday", "daily", "weekdays"):
        return frozenset(range(5 if text == "weekdays" else 7))
    days: set[int] = set()
    for part in re.split(r"(?:[,;/&+ ]|\band\b)+", _with_dashes(text).strip(",; ")):
        ends = [_weekday(word) for word in part.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise CellError("it must name days of the week, such as Mon-Fri or Mon, Tue, Thu")
        days.update((first + step) % 7 for step in range((last - first) % 7 + 1))
    return frozenset(days)


def parse_months(cell: Cell) -> list[int]:
    """Months, January being 1, from `March`, 3, a date, `Dec-Feb` or `Jan, Feb`."""
    if isinstance(cell, date):
        return [cell.month]
    months: list[int] = []
    for part in re.split(r" ?[,;] ?", _with_dashes(plain(cell_text(cell)).lower())):
        ends = [int(w) if re.fullmatch("0?[1-9]|1[0-2]", w) else _month(w) for w in part.split("-")]
        first, last = ends[0], ends[-1]
        if first is None or last is None or len(ends) > 2:
            raise CellError("it must name months, such as March, 3 or Dec-Feb")
        months += [(first - 1 + step) % 12 + 1 for step in range((last - first) % 12 + 1)]
    return list(dict.fromkeys(months))


def _with_dashes(text: str) -> str:
    return re.sub(r" ?(-|\.\.|\b(to|through|thru)\b) ?", "-", text)


def _weekday(word: str) -> int | None:
    word = word.rstrip(".")
    found = [day for day, name in enumerate(_WEEKDAYS) if f"{name}s".startswith(word)]
    return found[0] if len(found) == 1 else None


def _month(word: str) -> int | None:
    key = name_key(word)
    found = [
        month
        for month, names in enumerate(_MONTHS, 1)
        if len(key) >= 3 and any(name.startswith(key) for name in names.split())
    ]
    return found[0] if len(found) == 1 else None


def _readings(cell: Cell) -> dict[bool | None, date]:
    """The dates that text can stand for, by whether the day comes first (None: no matter)."""
    if not isinstance(cell, str) or len(cell) > 60:
        return {}
    # Primavera marks an actual date with A, and a constrained one with *.
    text = re.sub(r" a$|\*$", "", plain(cell).lower())
    text = re.sub(r"^(20\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", _CLOCK.sub("", text))
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\b(of|de)\b|[年月日]", " ", text)
    words = re.findall(r"\d+|[^\W\d_]+", text)
    weekday = _weekday(words.pop(0)) if len(words) == 4 and len(words[0]) > 1 else -1
    if weekday is None or len(words) != 3:
        return {}
    readings = {}
    for order, (year, month, day) in _orders(words, dotted=text.count(".") >= 2).items():
        with suppress(ValueError, OverflowError):
            number = int(month) if month.isdecimal() else _month(month) or 0
            found = date(int(year) + 2000 * (len(year) == 2), number, int(day))
            if len(year) in (2, 4) and weekday in (-1, found.weekday()):
                readings[order] = found
    return readings


def _orders(words: list[str], dotted: bool) -> dict[bool | None, tuple[str, str, str]]:
    """The ways to take three words as year, month and day."""
    first, second, third = words
    if not first.isdecimal():
        return {None: (third, first, second)}
    if len(first) == 4:
        return {None: (first, second, third)}
    if not second.isdecimal():
        return {None: (third, second, first)}
    if dotted and len(second) <= 2 and int(second) <= 12:
        return {True: (third, second, first)}
    return {True: (third, second, first), False: (third, first, second)}
