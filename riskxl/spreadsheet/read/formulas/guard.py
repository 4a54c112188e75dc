"""Puts the tests for the engine's known faults in front of a formula, so that it fails at one."""

import re
from collections.abc import Iterator
from functools import cache
from typing import Any

import formualizer

from riskxl.spreadsheet.read.formulas.faults import (
    COMPARISONS,
    FAULTS,
    RANGE_AS_FACTOR,
    RANGE_AS_VALUE,
    Fault,
)

# The name by which a formula calls `meets_fault`.
TEST = "RISKXL_FAULT"

# Their arguments are computed as arrays in any formula.
_TAKE_ARRAYS = {"SUMPRODUCT", "LOOKUP", "INDEX", "AGGREGATE", "MMULT", "XLOOKUP", "XMATCH", "LET"}
_TAKE_ARRAYS |= {"FILTER", "SORT", "SORTBY", "UNIQUE"}
_ARITHMETIC = {"+", "-", "*", "/", "^"}
_RANGE = re.compile(r"(.*!)?([$\w]+):(?!\2$)[$\w]+|(.*!)?[$A-Z]+:[$A-Z]+")
_MAY_BE_ARRAY = re.compile(r"[:{]|OFFSET|INDIRECT|SEQUENCE|SPLIT|_xlpm", re.IGNORECASE)
# A test repeats the arguments of its call, and so of each call inside it.
_LONGEST_TESTS = 500_000


def guarded(formula: str, is_array: bool, hides_rows: bool) -> str:
    """The formula, made to give #REF! at a fault. `hides_rows` if it reads hidden ones."""
    tests = _Guard(hides_rows).tests(formualizer.parse(f"={formula}"), is_array)
    return f"IF({tests},#REF!,{formula})" if tests else formula


def meets_fault(number: float, *values: Any) -> bool:
    """Whether the fault with this number shows with these values."""
    fault = FAULTS[int(number)]
    try:
        if isinstance(fault.given, slice):
            return any(map(fault.test, values))
        return bool(fault.test(*values))
    except (ArithmeticError, ValueError):  # An infinite number, or text that is no Unicode.
        return True


@cache
def _faults_of(call: str) -> list[tuple[int, Fault]]:
    return [(number, fault) for number, fault in enumerate(FAULTS) if call in fault.calls.split()]


class _Guard:
    def __init__(self, hides_rows: bool) -> None:
        self._hides_rows = hides_rows

    def tests(self, node: Any, in_array: bool) -> str:
        """An expression that counts the faults in and under this node, if it can have any."""
        if not (nodes := node.children()):
            return ""
        name = (node.get_function_name() or node.get_operator() or "").upper()
        name = name.removeprefix("_XLFN.").removeprefix("_XLWS.")
        tests = [*self._own_tests(name, node, nodes, in_array)]
        for at, child in enumerate(nodes):
            if not (test := self.tests(child, in_array or name in _TAKE_ARRAYS)):
                continue
            # A branch that is not taken does no harm, and the names of LET hold only inside it.
            if name == "IF" and at:
                test = f"{test},0" if at == 1 else f"0,{test}"
                test = f"IFERROR(IF({_text(nodes[0])},{test}),0)"
            elif name == "LET" and at > 1:
                test = f"_xlfn.LET({','.join(map(_text, nodes[: at - at % 2]))},{test})"
            tests.append(test)
        if sum(map(len, tests)) > _LONGEST_TESTS:
            raise OverflowError
        return f"SUM({','.join(dict.fromkeys(tests))})" if tests else ""

    def _own_tests(self, name: str, node: Any, nodes: list[Any], in_array: bool) -> Iterator[str]:
        ranges = [*filter(_is_range, nodes)]
        is_operator = bool(node.get_operator()) and name != ":"
        if not in_array and ranges and (is_operator or (name == "IF" and _is_range(nodes[0]))):
            yield from self._calls(RANGE_AS_VALUE, node, ranges, in_array)
        for factor in ranges if name == "SUMPRODUCT" else ():
            yield from self._calls(RANGE_AS_FACTOR, node, [factor], in_array)
        if not (is_operator and ranges):
            yield from self._calls(name, node, nodes, in_array)

    def _calls(self, name: str, node: Any, nodes: list[Any], in_array: bool) -> Iterator[str]:
        """The calls of `meets_fault` for the function or operator with these arguments."""
        for number, fault in _faults_of(name):
            if isinstance(fault.given, slice):
                suspects = (each for each in nodes[fault.given] if _may_meet(fault, each))
                values = ",".join(_text(each) or "0" for each in suspects)
            else:
                texts = *(f"({_text(each) or 0})" for each in nodes), "1", "1", "1"
                facts = {"name": name, "in_array": in_array, "hides_rows": self._hides_rows}
                values = fault.given.format(*texts, call=_text(node), **facts)
            # An error on the way to the test is the formula's own, which it may catch.
            if values:
                yield f"IFERROR({TEST}({number},{values}),0)"


def _text(node: Any) -> str:
    return str(node.to_formula()).removeprefix("=")


def _is_range(node: Any) -> bool:
    return bool(_RANGE.fullmatch(node.get_reference_string() or ""))


def _may_meet(fault: Fault, node: Any) -> bool:
    """False if an argument's form shows that it is harmless, which spares most tests."""
    if isinstance(literal := node.get_literal_value(), float | str):
        return bool(fault.test(literal))
    if fault.needs is list:
        return bool(_MAY_BE_ARRAY.search(_text(node)))
    operator = node.get_operator()
    if operator in COMPARISONS:
        return fault.needs is object
    return fault.needs is not str or operator not in _ARITHMETIC
