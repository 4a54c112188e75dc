# ruff: noqa: E501
"""Each number at which a reading or a warning turns, tried on both of its sides."""

from datetime import date, timedelta

import pytest

from riskxl.model.errors import InputError
from riskxl.workbook.read import parse_project
from tests.support.grids import edited
from tests.support.registers import SHEET, book, grid

PLAIN = "Activity | Risk | Probability"
ROCK = "B | Rock | 0.5"
LEVELS = "Level | Probability\n" + "\n".join(f"{n} | 0.5" for n in range(1, 12))


def said(grids):
    try:
        return " ".join(map(str, parse_project(grids).warnings))
    except InputError as error:
        return str(error)


def risks(grids):
    return parse_project(grids).risks


def first(register, scales=None):
    return risks(book(register, scales))[0]


def impacts(*numbers):
    """On the template's sheet, where an Impact is a share."""
    rows = (f"B | Risk {place} | 0.5 | {number}" for place, number in enumerate(numbers))
    return said(renamed(book("\n".join([f"{PLAIN} | Impact", *rows])), "Risk States"))


def renamed(grids, name):
    return {name if title == SHEET else title: cells for title, cells in grids.items()}


def many(count, header, cells):
    return "\n".join([header, *(f"B | Risk {n} | 0.5 | {cells(n)}" for n in range(count))])


def is_prose(cells):
    """Prose under Impact is not read. Anything else must be a level."""
    return "no level" not in said(book(many(len(cells), f"{PLAIN} | Impact", cells.__getitem__)))


def shifted(cells, right):
    return [[None] * right + row for row in cells]


def dominated_after(count):
    """The last state helps less than only the first, with `count` others between them."""
    header = f"{PLAIN} | State | Cost | Delay | Loss"
    rows = [(5, 50), *((4, 100 - n) for n in range(count)), (6, 51)]
    lines = (f"{ROCK} | {n + 1} | {n} | {delay} | {loss}" for n, (delay, loss) in enumerate(rows))
    return "helps less" in said(book("\n".join([header, *lines])))


def stacked(rows):
    below = ["", "", "", "Time"], ["", "", "", "Max"], ["", "", "", "(weeks)"]
    lines = (" | ".join(cells) for cells in below[:rows])
    return "\n".join([f"{PLAIN} | Impact", *lines, f"{ROCK} | 4"])


# What holds at the first value, and not at the second.
TURNS = {
    "a schedule impact is time from 2": (
        lambda n: first(f"{PLAIN} | Schedule impact\n{ROCK} | 0.5\nC | Ice | 0.5 | {n}").states[0].delay,
        2, 1.99,
    ),
    "four words are prose": (lambda n: is_prose(["late " * n]), 4, 3),
    "more than half of the cells are": (lambda n: is_prose(["It is very late"] * n + ["late"] * 2), 3, 2),
    "500 rows show what a column holds": (
        lambda n: risks(book(many(n, f"{PLAIN} | Schedule impact", lambda at: 9 if at == n - 1 else 0.5)))[0].states[0].delay,
        500, 501,
    ),
    "a Risk up to 100 is a rating": (
        lambda n: first(f"Description | {PLAIN} | Delay\nRock | B | {n} | 0.5 | 4").name == "Rock", 100, 101,
    ),
    "a Probability up to 10 is a score": (
        lambda n: first(f"{PLAIN} | Delay\nB | Rock | {n} | 4", LEVELS).states[0].probability == 0.5, 10, 11,
    ),
    "a whole Impact from 3 is a score": (lambda n: "no level" in said(book(f"{PLAIN} | Impact\n{ROCK} | {n}")), 3, 2),
    "three letters may be a level's code": (
        lambda n: "no level" in said(book(f"{PLAIN} | Delay\nA | Ice | {'x' * n}\n{ROCK} | 4")), 3, 4,
    ),
    "three known names make a header": (
        lambda n: "!A2" in said(book("u | v | x | z | q\n" + " | ".join(["Risk", "Owner", "Delay"][:n]) + "\n1 | 2 | 3", Format=3)),
        3, 2,
    ),
    "three columns make a table": (
        lambda n: "No risks" in said(renamed(book(f"{' | x' * n}\n{' | 1' * n}"), "Notes")), 3, 2,
    ),
    "a doubtful sheet's header is in its first 25 rows": (
        lambda n: risks(renamed(book("Note\n" * (n - 1) + f"{PLAIN}\n{ROCK}"), "Top risks")),
        25, 26,
    ),
    "and in its first 100 columns": (
        lambda n: risks(renamed(book(""), "x") | {"Top risks": shifted(grid(f"{PLAIN}\n{ROCK}"), n - 3)}), 100, 101,
    ),
    "a second scale starts in the first 100 columns": (
        lambda n: "no level" not in said(book(f"{PLAIN} | Impact\nB | Rock | 2 | H", f"Level | Probability {'|' * (n - 3)} Level | Delay\n2 | 0.5 {'|' * (n - 3)} H | 4")),
        100, 101,
    ),
    "a stray overhead is in the first 12 columns": (
        lambda n: "not read here" in said(edited("Settings", B2=None) | {"Notes": shifted([["Overhead", 5]], n - 2)}), 12, 13,
    ),
    "a header has two more rows": (lambda n: "is empty" not in said(book(stacked(n))), 2, 3),
    "a name has five words before its unit": (
        lambda name: "not read" not in said(book(f"{PLAIN} | {name} weeks\n{ROCK} | 4")),
        "I m p a ct", "I m p a c t",
    ),
    "a name has 120 characters": (lambda n: not said(edited("Activities", C1="Duration".ljust(n))), 120, 121),
    "with qualifiers it has 300": (lambda n: "not read" not in said(book("") | {SHEET: [[*PLAIN.split(" | "), "Current delay".ljust(n)], ["B", "Rock", 0.5, 4]]}), 300, 301),
    "an Impact from 10 is suspect": (lambda n: "If you meant" in impacts(n), 10, 9.9),
    "factors begin at 0.7": (lambda n: "factors" in impacts(n, 1.2), 0.7, 0.69),
    "and end before 1.6": (lambda n: "factors" in impacts(0.9, n), 1.59, 1.6),
    "a state is compared with 20 cheaper ones": (dominated_after, 19, 20),
    "a Delay adds up from three in a row": (
        lambda ids: "counts" in said(book(f"{PLAIN} | Delay\n{ids} | Rock | 0.5 | 4")), "A, B, C", "A, B",
    ),
    "100 risks are named": (lambda n: " more" not in said(book(many(n, f"{PLAIN} | Delay", lambda _: 0))), 100, 101),
    "a number may be a year for 20 years": (lambda n: "as a year" in said(edited("Settings", B4=2027 + n)), 19, 20),
    "a date before 1950 is a number": (lambda n: "made that of a number" in said(edited("Settings", B4=date(n, 1, 1))), 1949, 1950),
    "a holiday lasts 366 days": (
        lambda n: not said(edited("Holidays", C1="Until", C2=date(2027, 3, 26) + timedelta(n - 1))), 366, 367,
    ),
}  # fmt: skip


@pytest.mark.parametrize(("holds", "inside", "outside"), TURNS.values(), ids=TURNS)
def test_a_reading_turns_where_it_says(holds, inside, outside):
    assert holds(inside)
    assert not holds(outside)
