"""Which formulas are computed, and what stands in the cell of one that cannot be.

A program that cannot calculate saves no value, or 0, and asks for a calculation on loading.
LibreOffice drops that request and keeps the zeros. A value that Excel saved is never replaced.
"""

from collections.abc import Collection, Iterable

from riskxl.model.limits import MOST_FORMULAS_TO_COMPUTE
from riskxl.spreadsheet.book import Book
from riskxl.spreadsheet.cells.grid import NOT_CALCULATED, Cell
from riskxl.spreadsheet.cells.text import is_error
from riskxl.spreadsheet.opening import too_large
from riskxl.spreadsheet.read.formulas.saved import PLACEHOLDERS, Place, Saved, SavedFormulas


def missing_values(book: Book, name: str, sheets: Collection[str]) -> dict[Place, Cell]:
    """The results of the formulas on these sheets that have no value, or only a placeholder."""
    by_libreoffice = book.saved_by_libreoffice
    by_library = book.writer_asks_to_calculate and not book.saved_by_excel
    saved = SavedFormulas(book, by_libreoffice or by_library)
    places = [place for sheet in sheets for place in saved.without_values(sheet)]
    if len(places) > MOST_FORMULAS_TO_COMPUTE:
        raise too_large(name, f"over {MOST_FORMULAS_TO_COMPUTE:,} formulas have no saved value")
    results = _computed(book, saved, places) if places else {}
    zeros = {
        place: cell for place, cell in results.items() if saved.at(place).saved in PLACEHOLDERS
    }
    # The first release asked for a calculation in every workbook that it solved.
    may_be_true = by_libreoffice or any(sheet.marked for sheet in book.sheets)
    if zeros and may_be_true and _was_calculated(book, saved, zeros.values()):
        for place, cell in zeros.items():
            if is_error(cell) or cell == PLACEHOLDERS[saved.at(place).saved]:
                del results[place]
    return results


def stale_values(book: Book, sheets: Collection[str]) -> list[Place]:
    """The formulas on these sheets, if the workbook was saved without calculating them."""
    saved = SavedFormulas(book, zeros_in_doubt=False)
    return [place for sheet in sheets for place in saved[sheet]] if book.may_be_stale else []


def _computed(book: Book, saved: SavedFormulas, places: list[Place]) -> dict[Place, Cell]:
    try:
        from riskxl.spreadsheet.read.formulas.engine import compute
    except ImportError:  # There is no formualizer for Windows on ARM.
        return dict.fromkeys(places, NOT_CALCULATED)
    results = compute(book, saved, places)
    return {place: results.get(place, NOT_CALCULATED) for place in places}


def _was_calculated(book: Book, saved: SavedFormulas, for_zeros: Iterable[Cell]) -> bool:
    """Whether some of the user's formulas have a real value, and no saved 0 proved to be wrong."""
    if any(cell and not is_error(cell) for cell in for_zeros):
        return False
    own = (saved[sheet.name].values() for sheet in book.sheets if not sheet.marked)
    return any(formula.saved is Saved.VALUE for sheet in own for formula in sheet)
