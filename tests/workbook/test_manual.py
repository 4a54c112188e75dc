"""The manual's tables say what the code does, and its links lead somewhere."""

import re
from pathlib import Path

import pytest

from riskxl.model import limits, settings
from riskxl.workbook import layout

ROOT = Path(__file__).parents[2]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(DOCS.glob("*.md"))]


def column_table(sheet):
    """A column's min and max stand on its own row."""
    names = {column.name for column in sheet.columns}
    rows = [
        f"| {f'**{c.name}**' if c.required else c.name}{', min, max' * (f'{c.name} min' in names)}"
        f" | {c.hint} |\n"
        for c in sheet.columns
        if not c.name.endswith((" min", " max"))
    ]
    return "| column | meaning |\n|---|---|\n" + "".join(rows) + "\n"


def settings_table():
    rows = [f"| {s.name} | {s.default} | {s.hint} |\n" for s in layout.SETTINGS]
    return "| setting | default | meaning |\n|---|---|---|\n" + "".join(rows) + "\n"


def section(title):
    manual = (DOCS / "workbook.md").read_text(encoding="utf-8")
    return manual.partition(f"### {title}\n")[2].partition("##")[0]


@pytest.mark.parametrize("sheet", layout.SHEETS, ids=lambda sheet: sheet.name)
def test_each_sheet_is_listed_with_its_columns(sheet):
    assert column_table(sheet) in section(sheet.name)


def test_each_setting_is_listed_with_its_default():
    assert settings_table() in section("Settings")


@pytest.mark.parametrize(
    ("subject", "limit"),
    [
        ("Activities", limits.MOST_ACTIVITIES),
        ("Links", limits.MOST_LINKS),
        ("Labor rows", limits.MOST_LABOR),
        ("States", limits.MOST_STATES),
        ("Calendars", limits.MOST_CALENDARS),
        ("States of one risk", limits.MOST_STATES_PER_RISK),
        ("Characters in an ID", limits.LONGEST_ID),
        ("A duration, delay or lag", limits.LONGEST_TIME),
        ("An amount of money", limits.MOST_MONEY),
        ("A rate", limits.MOST_RATE),
        ("Impact", limits.LARGEST_IMPACT),
        ("Simulations", settings.MOST_SIMULATIONS),
        ("Plans shown", settings.MOST_PLANS_SHOWN),
        ("Population", settings.LARGEST_POPULATION),
        ("Generations", limits.MOST_GENERATIONS),
        ("The file", limits.MOST_FILE_BYTES / limits.MEGABYTE),
        ("The file, unzipped", limits.MOST_UNZIPPED_BYTES / limits.MEGABYTE),
        ("Parts in its zip", limits.MOST_PARTS),
        ("Its styles, or its list of sheets and names", limits.MOST_STRUCTURE_BYTES / 2**20),
        ("Cells read", limits.MOST_CELLS),
        ("Filled rows of a sheet", limits.MOST_FILLED_ROWS),
        ("Formulas without a saved value", limits.MOST_FORMULAS_TO_COMPUTE),
        ("Filled rows down to the header", limits.HEADER_SEARCH_ROWS),
    ],
)
def test_each_limit_is_stated(subject, limit):
    assert f"| {subject} | {limit:,.0f} " in (DOCS / "limits.md").read_text(encoding="utf-8")


def anchors(page):
    """Those that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def resolves(link, page):
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    return target.exists() and (not anchor or anchor in anchors(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_relative_link_leads_to_a_file_and_its_heading(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not resolves(link, page)] == []
