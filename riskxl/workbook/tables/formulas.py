"""Names the cells that were read, and whose formulas Excel may give another value."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

from riskxl.model.wording import first_few
from riskxl.spreadsheet.cells.grid import Doubt, Grids, address
from riskxl.workbook.tables.findings import Findings, Place
from riskxl.workbook.tables.table import Table

_MOST_RANGES_OF_A_SHEET = 12


def warn_of_formulas(grids: Grids, tables: Iterable[Table], findings: Findings) -> None:
    for doubt, named in doubtful_cells(grids, tables).items():
        title, advice = doubt.value
        findings.warn(f"{title} ({named}). {advice}")


def doubtful_cells(
    grids: Grids, tables: Iterable[Table], titles: Mapping[str, str] | None = None
) -> dict[Doubt, str]:
    """Text like `Activities C2:C9, E4; Settings B3`. `titles` has a renamed sheet's own name."""
    named = defaultdict(list)
    for table in tables:
        doubts = getattr(grids.get(table.name), "doubts", {})
        read = doubts.keys() & _places_read(table) if doubts else set()
        for doubt in Doubt:
            if ranges := [*_ranges(place for place in read if doubts[place] is doubt)]:
                title = (titles or {}).get(table.name, table.name)
                named[doubt].append(f"{title} {first_few(ranges, _MOST_RANGES_OF_A_SHEET)}")
    return {doubt: "; ".join(sheets) for doubt, sheets in named.items()}


def _places_read(table: Table) -> Iterator[Place]:
    others = table.consulted | {heading.place[1] for heading in table.joined}
    for record in table.records:
        yield from map(record.place, record.table.headings)
        yield from ((record.row, column) for column in others)


def _ranges(places: Iterable[Place]) -> Iterator[str]:
    """The cells column by column, with those under each other as one range."""
    numbered = enumerate(sorted(places, key=lambda place: place[::-1]))
    for _, run in groupby(numbered, lambda each: (each[1][1], each[1][0] - each[0])):
        first, *rest = (address(*place) for _, place in run)
        yield ":".join([first, *rest[-1:]])
