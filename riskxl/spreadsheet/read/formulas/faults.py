"""The calls that formualizer is known to get wrong, and why.

Most go wrong only with some values: CEILING(52*1.1,1) is right, and CEILING(50*1.1,1) is not. So
each fault has a test of the values that the call is given. A whole range is looked at only where
that cannot be avoided, since a column of formulas may each read thousands of cells.
"""

import math
import operator
import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from typing import Any, NamedTuple

# These stand among the calls for a range beside an operator, outside an array formula, and for one
# that is an argument of SUMPRODUCT.
RANGE_AS_VALUE, RANGE_AS_FACTOR = "range-as-value", "range-as-factor"

_ALL, _FIRST, _SECOND = slice(None), slice(1), slice(1, 2)
COMPARISONS = {"=": operator.eq, "<>": operator.ne, "<": operator.lt}
COMPARISONS |= {"<=": operator.le, ">": operator.gt, ">=": operator.ge}
_CEILINGS = "CEILING CEILING.MATH CEILING.PRECISE ISO.CEILING"
_FLOORS = "FLOOR FLOOR.MATH FLOOR.PRECISE"
_WORKDAYS = "NETWORKDAYS NETWORKDAYS.INTL WORKDAY WORKDAY.INTL"
_OF_DATES = "DATEDIF DAY DAYS DAYS360 EDATE EOMONTH HOUR ISOWEEKNUM MINUTE MONTH SECOND WEEKDAY"
_OF_DATES += " WEEKNUM YEAR YEARFRAC"
_OF_NUMBERS = f"{_CEILINGS} {_FLOORS} ABS DATE EVEN EXP FACT INT LN LOG LOG10 MOD MROUND ODD POWER"
_OF_NUMBERS += " QUOTIENT ROUND ROUNDDOWN ROUNDUP SIGN SQRT TIME TRUNC VALUE"
_OF_TEXT = "CONCATENATE EXACT FIND LEFT LEN LOWER MID PROPER REPLACE REPT RIGHT SEARCH SUBSTITUTE"
_OF_TEXT += " TRIM UPPER"
_OF_ONE_VALUE = "CHOOSE DATEVALUE HLOOKUP IFS ISBLANK ISERR ISERROR ISEVEN ISLOGICAL ISNA ISNONTEXT"
_OF_ONE_VALUE += " ISNUMBER ISODD ISTEXT LOOKUP MATCH N NOT SWITCH T TEXT VLOOKUP XLOOKUP XMATCH"
_OF_A_SUM_RANGE = "SUMIFS AVERAGEIFS MAXIFS MINIFS"

_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
# Numbers and dates that Excel reads by the computer's region, and the engine not at all, or always
# in the American way.
_REGIONAL = re.compile(
    r"[-+]?([$€£¥] ?-?\d[\d.,]*|\d[\d.,]* ?[$€£¥]|\d[\d.]*,[\d.,]+%?)|\(\d[\d.,]*\)|\d+ \d+/\d+"
    rf"|\d\d?/\d\d?(/\d+)?|{_MONTH}[- ]\d+|\d\d?[- ]{_MONTH}|(2[4-9]|[3-9]\d|\d{{3}}):\d\d",
    re.IGNORECASE,
)


class Fault(NamedTuple):
    """`calls` are functions and operators, and `test` says whether one of them goes wrong.

    If `given` is a slice, the test is put to each of those arguments. If it is text, the test
    gets the values of those expressions, where {0} is the first argument and {call} the call.
    An argument that is left out is 1 there. `guard.py` fills in the other fields.
    Only an argument of the type `needs` can go wrong; an array is a list.
    """

    why: str
    calls: str
    given: slice | str
    test: Callable[..., object]
    needs: type = object


def _items(value: Any) -> Iterator[Any]:
    """The values of an array, or the one value."""
    return (item for row in value for item in row) if isinstance(value, list) else iter([value])


def _decimal(number: float) -> float:
    """The number without the error of binary arithmetic: 55 for 50*1.1."""
    return float(f"{number:.14g}") if abs(number) > 1e-12 else 0.0


def _tips(rounding: Callable[[float], int], number: Any, step: Any = 1.0) -> bool:
    """Whether the error of binary arithmetic decides how many steps the number is rounded to."""
    if not (isinstance(number, float) and isinstance(step, float) and step):
        return False
    return rounding(number / abs(step)) != rounding(_decimal(number / abs(step)))


def _away_from_zero(number: float) -> int:
    return math.ceil(abs(number))


def _leaves_a_trace(number: Any, divisor: Any) -> bool:
    """Whether a remainder is left of what divides evenly in decimals."""
    if not (isinstance(number, float) and isinstance(divisor, float) and divisor):
        return False
    return _decimal(number / divisor).is_integer() and number % divisor != 0


def _compares_wrongly(compare: Callable[[Any, Any], bool], lefts: Any, rights: Any) -> bool:
    both = isinstance(lefts, list) and isinstance(rights, list)
    sides = _items(lefts), _items(rights)
    for left, right in zip(*sides, strict=False) if both else product(*sides):
        if isinstance(left, str) and isinstance(right, str):
            if _collates_wrongly(compare, left, right):
                return True
        elif all(isinstance(side, float | None) for side in (left, right)):
            left, right = left or 0.0, right or 0.0
            if compare(left, right) != compare(_decimal(left), _decimal(right)):
                return True
    return False


def _collates_wrongly(compare: Callable[[Any, Any], bool], left: str, right: str) -> bool:
    if left.lower() == right.lower():
        return left.encode().lower() != right.encode().lower()
    pairs = zip(left.lower(), right.lower(), strict=False)
    deciding = next((one + other for one, other in pairs if one != other), "")
    return compare not in (operator.eq, operator.ne) and bool(re.search("[^a-z0-9 ]", deciding))


def _has_binary_error(value: Any) -> bool:
    """Whether the value is a short decimal but for its last digits, or a zero with a minus."""
    if not isinstance(value, float):
        return False
    return value != _decimal(value) == float(f"{_decimal(value):.10g}") or str(value) == "-0.0"


def _is_nearly_zero(value: Any) -> bool:
    return isinstance(value, float) and value != 0 == _decimal(value)


def _is_long(value: Any) -> bool:
    return isinstance(value, float) and value != float(f"{value:.15g}")


def _differ(one: Any, other: Any) -> bool:
    numbers = isinstance(one, float) and isinstance(other, float)
    return numbers and not math.isclose(one, other, abs_tol=1e-6)


def _is_no_step(value: Any) -> bool:
    return value is None or (isinstance(value, float) and value <= 0)


def _is_array(value: Any) -> bool:
    return isinstance(value, list) and sum(map(len, value)) > 1


def _has(pattern: str) -> Callable[[Any], object]:
    return lambda value: isinstance(value, str) and re.search(pattern, value)


def _is_regional(value: Any) -> bool:
    return isinstance(value, str) and bool(_REGIONAL.fullmatch(value.strip()))


def _is_hard_criterion(value: Any) -> bool:
    if not isinstance(value, str):
        return _is_array(value) or _has_binary_error(value)
    operand = value.lstrip("<>= ")
    return _is_regional(operand) or bool(re.fullmatch(r"[-+]?[\d.]+ ?% *|#[A-Z/0]+[!?]?", operand))


def _is_hard_holiday(value: Any) -> bool:
    return (isinstance(value, float) and value > 0) or any(map(_has(r"^[\d./-]+$"), _items(value)))


def _misses_nearest(is_missing: Any, wanted: Any, first: Any) -> bool:
    """Whether a search for the nearest value finds none, though not all values are greater."""
    if isinstance(wanted, str) and isinstance(first, str):
        wanted, first = wanted.lower(), first.lower()
    is_below = type(wanted) is type(first) and isinstance(first, str | float) and wanted < first
    return is_missing is True and wanted not in (None, "") and not is_below


def _misses_a_letter(wanted: Any, text: Any) -> bool:
    if not (isinstance(wanted, str) and isinstance(text, str)):
        return False
    plain_wanted, plain_text = (each.encode().lower().decode() for each in (wanted, text))
    return text.lower().find(wanted.lower()) != plain_text.find(plain_wanted)


def _keeps_its_case(change: Callable[[str], str], value: Any) -> bool:
    return isinstance(value, str) and any(change(c) != c for c in value if not c.isascii())


_BINARY = "Excel keeps 15 digits, and the engine lets the error of binary arithmetic decide"
_ARRAY = "it takes one value of an array, or none"
_CRITERION = "it compares a percentage or a regional number as text, and takes no list of criteria"
_HOLIDAY = "it ignores a single holiday, and those that are text"
_UNSORTED = "it finds nothing in a list that is not sorted, where Excel takes some value"
_TEXT_FOUND = "it takes text for the nearest number"
_SIZES = "it takes ranges of two sizes"
_CASE = "it knows the case of A to Z only"
_SUM_RANGE = "it skips errors among the values to add up"

FAULTS = (
    Fault(_BINARY, _CEILINGS, "{0},{1}", partial(_tips, math.ceil)),
    Fault(_BINARY, f"{_FLOORS} INT", "{0},{1}", partial(_tips, math.floor)),
    Fault(_BINARY, "QUOTIENT ISEVEN ISODD", "{0},{1}", partial(_tips, math.trunc)),
    Fault(_BINARY, "EVEN ODD", _FIRST, partial(_tips, _away_from_zero)),
    Fault(_BINARY, "MOD", "{0},{1}", _leaves_a_trace),
    Fault(_BINARY, "CHOOSE FACT", _FIRST, partial(_tips, math.trunc)),
    Fault(_BINARY, f"DATE {_OF_DATES}", _ALL, partial(_tips, math.trunc)),
    Fault(_BINARY, f"INDEX LEFT MID REPT RIGHT {_WORKDAYS}", _SECOND, partial(_tips, math.trunc)),
    Fault(_BINARY, "IF NOT SIGN", _FIRST, _is_nearly_zero, float),
    Fault(_BINARY, f"& CONCAT TEXTJOIN {_OF_TEXT}", _ALL, _has_binary_error),
    Fault("it writes 17 digits of a number, and Excel 15", "LEN RIGHT", _FIRST, _is_long),
    *(
        Fault(f"{_BINARY}; and {_CASE}", sign, "{0},{1}", partial(_compares_wrongly, compare))
        for sign, compare in COMPARISONS.items()
    ),
    Fault("it fails or rounds the wrong way", "CEILING FLOOR", _SECOND, _is_no_step),
    Fault("it takes a step of 0 for 1", "CEILING.MATH FLOOR.MATH", _SECOND, lambda x: x == 0),
    Fault("it takes no third argument", "CEILING.MATH FLOOR.MATH", slice(2, 3), lambda _: True),
    Fault(_CRITERION, "COUNTIF SUMIF AVERAGEIF", _SECOND, _is_hard_criterion),
    Fault(_CRITERION, "COUNTIFS", slice(1, None, 2), _is_hard_criterion),
    Fault(_CRITERION, _OF_A_SUM_RANGE, slice(2, None, 2), _is_hard_criterion),
    Fault(_SIZES, "COUNTIFS", "AND(ROWS({2})>1,ROWS({0})<>ROWS({2}))", bool),
    Fault(_SIZES, _OF_A_SUM_RANGE, "ROWS({0})<>ROWS({1})", bool),
    Fault(_SUM_RANGE, "SUMIF AVERAGEIF", "ISERROR(SUM({2}))", bool),
    Fault(_SUM_RANGE, _OF_A_SUM_RANGE, "ISERROR(SUM({0}))", bool),
    Fault(_ARRAY, f"{_OF_NUMBERS} {_OF_TEXT} {_OF_DATES}", _ALL, _is_array, list),
    Fault(_ARRAY, _OF_ONE_VALUE, _FIRST, _is_array, list),
    Fault(_ARRAY, _WORKDAYS, slice(2), _is_array, list),
    Fault(_ARRAY, "INDEX LARGE OFFSET SMALL", slice(1, None), _is_array, list),
    Fault(_ARRAY, "HLOOKUP VLOOKUP", slice(2, 3), _is_array, list),
    Fault(_ARRAY, "ROW COLUMN", "AND({in_array},{name}S({0})>1)", bool),
    Fault("Excel takes a range's cell in the formula's row", RANGE_AS_VALUE, "TRUE", bool),
    Fault("it counts numbers that are text", RANGE_AS_FACTOR, "SUMPRODUCT({0}),SUM({0})", _differ),
    Fault("it counts hidden rows", "SUBTOTAL AGGREGATE", "{hides_rows}", bool),
    Fault("it reads no regional number", f"+ - * / ^ {_OF_NUMBERS}", _ALL, _is_regional, str),
    Fault("it fails at an empty cell", "VALUE", _FIRST, lambda x: x is None),
    Fault("it guesses the order of day and month", "DATEVALUE", _FIRST, _is_regional, str),
    Fault("it reads no date from text", f"{_OF_DATES} {_WORKDAYS}", slice(2), _has(r"\d\W\w")),
    Fault("it cannot read TRUE as text", "IF NOT", _FIRST, _has("(?i)^(true|false)$"), str),
    Fault(_HOLIDAY, "NETWORKDAYS WORKDAY", slice(2, 3), _is_hard_holiday),
    Fault(_HOLIDAY, "NETWORKDAYS.INTL WORKDAY.INTL", slice(3, 4), _is_hard_holiday),
    Fault("it needs the weekend", "NETWORKDAYS.INTL WORKDAY.INTL", slice(2, 3), lambda x: x == 0),
    Fault(_UNSORTED, "MATCH", "IF({2}>0,ISNA({call})),{0},INDEX({1},1,1)", _misses_nearest),
    Fault(_UNSORTED, "HLOOKUP VLOOKUP", "IF({3},ISNA({call})),{0},INDEX({1},1,1)", _misses_nearest),
    Fault(_TEXT_FOUND, "MATCH", "IF({2}>0,ISNUMBER({0})*ISTEXT(INDEX({1},{call})))", bool),
    Fault(_TEXT_FOUND, "LOOKUP", "ISNUMBER({0})*ISTEXT(LOOKUP({0},{1}))*(COLUMNS({1})=1)", bool),
    Fault(_TEXT_FOUND, "VLOOKUP", "IF({3},ISNUMBER({0})*ISTEXT(VLOOKUP({0},{1},1)))", bool),
    Fault(_CASE, "UPPER", _FIRST, partial(_keeps_its_case, str.upper)),
    Fault(_CASE, "LOWER", _FIRST, partial(_keeps_its_case, str.lower)),
    Fault(_CASE, "SEARCH", "{0},{1}", _misses_a_letter),
    Fault("it also trims line breaks and hard spaces", "TRIM", _FIRST, _has(r"[^\S ]")),
    Fault("it writes no fractions or exponents", "TEXT", _SECOND, _has(r"\?|[Ee][-+]0")),
    Fault("it lacks many units", "CONVERT", "ISNA({call})", bool),
    Fault("it is given values in place of formulas", "FORMULATEXT ISFORMULA", "TRUE", bool),
)
