"""The words for units of time and money, in cells and in headers."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

from riskxl.model.calendar import TIME_UNITS, Calendar
from riskxl.spreadsheet.cells.text import CellError, name_key, quoted

# As name keys, so without accents.
_TIME_WORDS = {
    word: unit
    for unit, words in {
        "minutes": "min mins minute minutes",
        "hours": "h hr hrs hour hours std stunde stunden heure heures hora horas uur",
        "days": "d dy dys day days wd wds workday workdays tag tage jour jours dia dias dag dagen "
        "tagen arbeitstage werkdagen giorni dagar dni дни днеи",
        "weeks": "w wk wks week weeks woche wochen semaine semaines semana semanas weken "
        "settimane veckor tygodnie tygodni недели недель",
        "months": "mo mos mon mons mth mths month months monat monate mois mes meses maanden "
        "mesi manader miesiace месяцы месяцев",
        "years": "y yr yrs year years",
    }.items()
    for word in words.split()
}
_IN_OTHER_UNITS = {
    "minutes": (1 / 60, "hours"),
    "calendar days": (1 / 7, "weeks"),
    "years": (12, "months"),
}
_HEADS = re.compile("^(unit|person|man|worker|head|crew|fte)")
_REMARKS = re.compile(
    r"\b(in|optional|required|est|estimated?|planned|base(line)?|most likely|total|net|gross"
    r"|(ex|excl|inc|incl)\.? (vat|tax)|if it occurs|fraction|share|money|of (the )?duration"
    r"|0 ?(-|to|\.\.) ?1|number|no|people|persons|workers|fte)\b",
    re.IGNORECASE,
)
_ELAPSED = re.compile("e|elapsed|calendar|cal|c")

CALENDAR_DAY = "elapsed days"

_SCALES = {
    word: scale
    for scale, words in {
        1e3: "k thousand thousands 000 000s 1000 1000s x1000",
        1e6: "m mn mio mln million millions",
        1e9: "bn billion billions",
    }.items()
    for word in words.split()
}
_CURRENCY_CODES = re.compile(
    "AED|ARS|AUD|BDT|BGN|BRL|CAD|CHF|CLP|CNY|COP|CZK|DKK|EGP|EUR|GBP|HKD|HUF|IDR|ILS|INR|ISK|JPY"
    "|KES|KRW|KWD|MAD|MXN|MYR|NGN|NOK|NZD|PEN|PHP|PKR|PLN|QAR|RMB|RON|RSD|RUB|SAR|SEK|SGD|THB|TRY"
    "|TWD|UAH|USD|VND|ZAR|KR|ZŁ|KČ|FT|TL|RS|RP|RM|FR|LEI|РУБ|元|円"
)
_CURRENCY_WORDS = {"EURO": "EUR", "EUROS": "EUR", "DOLLARS": "$", "POUNDS": "£"}
_SIGNS = {"EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥", "INR": "₹", "RUB": "₽", "TRY": "₺"}


class Elapsed(float):
    """A length of time that counts every day, in time units of `Calendar.elapsed`; or a rate for
    each calendar day.
    """


def time_unit_named(
    text: str, calendar: Calendar, calendar_days: bool = False, elapsed: bool = False
) -> str | None:
    """The unit that a word such as `wks` stands for; None if it is not a unit of time.

    Calendar days are refused, unless `calendar_days` lets them count as sevenths of a week, or they
    may be `elapsed` time.
    """
    word = re.sub("^(working|work|business)(?=.)", "", name_key(text))
    if not word or re.search(r"[^\w .()-]", text):
        return None
    if word in _TIME_WORDS:
        return _TIME_WORDS[word]
    if word.removesuffix("s") in ("timeunit", name_key(calendar.time_unit).removesuffix("s")):
        return calendar.time_unit
    if word == "m":
        raise CellError("m could be minutes or months. Write min or mo")
    for length in range(1, len(word)):
        if _ELAPSED.fullmatch(word[:length]) and (unit := _TIME_WORDS.get(word[length:])):
            if elapsed:
                return f"elapsed {unit}"
            if unit in ("weeks", "months") or (unit == "days" and len(calendar.working_days) == 7):
                return unit
            if unit == "days" and calendar_days:
                return "calendar days"
            raise CellError(
                "that is calendar time, which only a Duration, a lag, a penalty or the overhead "
                "can be, given a Start date and Format 3. Convert it to working time"
            )
    return None


def convert_time(amount: float, unit: str | None, calendar: Calendar) -> float:
    """An amount of `unit` in the calendar's own unit, which is also what None means."""
    if unit and unit.startswith("elapsed "):
        return Elapsed(convert_time(amount, unit.removeprefix("elapsed "), calendar.elapsed))
    if unit is None or unit == calendar.time_unit:
        return amount
    if calendar.time_unit not in TIME_UNITS:
        raise CellError(
            f"{unit} cannot be converted to {calendar.time_unit}. "
            f"Set Time unit to one of: {', '.join(TIME_UNITS)}"
        )
    count, base = _IN_OTHER_UNITS.get(unit, (1, unit))
    return amount * count * calendar.days_in(base) / calendar.days_in(calendar.time_unit)


@lru_cache(maxsize=256)
def split_money_unit(text: str, own_currency: str = "") -> tuple[str, float] | None:
    """The currency and the multiplier in `€`, `k€` or `USD million`; None for other text."""
    text, own = (re.sub(r"[\s.,'’]", "", each).upper() for each in (text, own_currency))
    if own and split_money_unit(own):
        own = ""
    for word, scale in [("", 1.0), *_SCALES.items()]:
        for currency in (text.removeprefix(word.upper()), text.removesuffix(word.upper())):
            if len(currency) + len(word) == len(text) and _is_currency(currency, own):
                return _CURRENCY_WORDS.get(currency, currency), scale
    return None


def split_rate_unit(text: str, calendar: Calendar, elapsed: bool = False) -> tuple[str, str | None]:
    """What comes before the first `/` or `per`, and the unit of time that follows, if any.

    With `elapsed`, that may be the `CALENDAR_DAY`.
    """
    money, *divisors = re.split(r"/|\bper\b", text, flags=re.IGNORECASE)
    period = None
    for divisor in divisors:
        if word := _HEADS.sub("", name_key(divisor)):
            is_daily = elapsed and time_unit_named(word, calendar, elapsed=True) == CALENDAR_DAY
            period = CALENDAR_DAY if is_daily else time_unit_named(word, calendar)
            if period is None:
                raise CellError(f"{quoted(divisor)} is not a unit of time, such as day or week")
    return money.strip(), period


def without_remarks(unit: str) -> str:
    """A header's unit without words that change nothing, such as `optional` or `in`."""
    return " ".join(_REMARKS.sub(" ", unit).split()).strip(",;. ")


@lru_cache(maxsize=1024)
def kind_of_unit(unit: str) -> Literal["time", "money", "share"] | None:
    unit = without_remarks(unit)
    if re.search("(?i)%|percent|^pct$|^0 ?- ?100$", unit):
        return "share"
    try:
        if time_unit_named(unit, Calendar()):
            return "time"
    except CellError:
        return "time"
    return "money" if unit and split_money_unit(unit) else None


def same_currency(first: str, second: str) -> bool:
    """Whether two names, such as EUR and €, can stand for the same currency."""
    if first == second or not (first and second):
        return True
    if first.isalpha() and second.isalpha():
        return len(first) != 3 or len(second) != 3
    return _sign(first) == _sign(second) or "" in (_sign(first), _sign(second))


def _sign(currency: str) -> str:
    if not currency.isalpha():
        return currency[-1]
    return _SIGNS.get(currency, "$" if currency.endswith("D") else "")


def _is_currency(text: str, own: str) -> bool:
    if text in ("", own) or text in _CURRENCY_WORDS or _CURRENCY_CODES.fullmatch(text):
        return True
    sign = re.sub(r"^(US|AU|CA|NZ|HK|[ACRS])(?=\$)", "", text)
    return len(sign) == 1 and unicodedata.category(sign) == "Sc"
