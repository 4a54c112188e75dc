"""Invented registers as text, beside a chain of three activities."""

from riskxl.spreadsheet.cells.grid import Percentage
from riskxl.workbook.read import parse_project

SHEET = "Risk Log"
SCALES = """
    Level | Label    | Probability | Delay   | Loss
    1     | Rare     | <10%        | 1       | 0
    2     | Low      | 10-30%      | 5       | 1000
    3     | Medium   | 40%         | 2-4 wks | 8000
    4     | High     | 60%         | 30      | 20000
"""


def grid(text):
    """Rows of cells between bars. What looks like a number is one."""

    def cell(text):
        try:
            return Percentage(float(text[:-1]) / 100) if text.endswith("%") else float(text)
        except ValueError:
            return text or None

    return [[cell(each.strip()) for each in line.split("|")] for line in text.strip().splitlines()]


def book(register, scales=None, columns=None, **settings):
    return {
        "Activities": grid(
            """
            ID | Duration | Predecessors | WBS
            A  | 10       |              | 1.1
            B  | 20       | A            | 1.2
            C  | 30       | B            | 10
            """
        ),
        "Settings": [["Setting", "Value"], *map(list, settings.items())],
        SHEET: grid(register),
    } | {name: grid(text) for name, text in (("Scales", scales), ("Columns", columns)) if text}


def states(register, scales=None, columns=None, **settings):
    return [
        list(risk.states)
        for risk in parse_project(book(register, scales, columns, **settings)).risks
    ]
