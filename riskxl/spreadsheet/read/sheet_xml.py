"""The XML around a sheet's cells: its size, rows and merges."""

import re
from collections.abc import Iterator
from itertools import islice
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.utils import column_index_from_string

from riskxl.model.limits import MEGABYTE, MOST_XML_TAGS
from riskxl.spreadsheet.opening import chunks_of, feed, too_large
from riskxl.spreadsheet.package import MAIN, AnyElement, Element, stream

# With larger chunks, elements live long enough to burden the garbage collector.
_CHUNK_BYTES = 2**12
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_MERGE = re.compile(rb"mergeCell ref=[\"']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})")


def check_size(xml: bytes, name: str) -> None:
    """Refuse a part of the file called `name` that has too many tags, or an endless one."""
    stop = _end_of_content(xml)
    if xml.count(b"<", 0, stop) > MOST_XML_TAGS:
        raise too_large(name, "a sheet has millions of filled or formatted cells")
    for _ in feed(expat.ParserCreate(), chunks_of(xml, stop)):
        pass


def numbered_rows(xml: bytes, whole: bool = True) -> Iterator[tuple[int, Element]]:
    """Each row with its number, from 1. Unless `whole`, only those in the first 2 MB."""
    number, stop = 0, _end_of_content(xml)
    for row in stream(xml, "row", stop=stop if whole else min(stop, MOST_XML_TAGS // 10)):
        number = int(row.get("r", number + 1))
        yield number, row


def quick_rows(xml: bytes) -> Iterator[tuple[int, AnyElement]]:
    """As `numbered_rows`, from `quick_stream`."""
    number = 0
    for row in quick_stream(xml, "row"):
        number = int(row.get("r", number + 1))
        yield number, row


def quick_stream(xml: bytes, name: str) -> Iterator[AnyElement]:
    """As `stream`, in elements that are quicker to read, for a part that passed `check_size`."""
    count, stop = 0, _end_of_content(xml)
    try:
        for element in _ordinary_stream(xml, MAIN + name, stop):
            count += 1
            yield element
    except ElementTree.ParseError:
        # `stream` bears more, such as a prefix that is not declared, and limits a row's length.
        yield from islice(stream(xml, name, stop=stop), count, None)


def _ordinary_stream(xml: bytes, tag: str, stop: int) -> Iterator[ElementTree.Element]:
    """The elements with this tag, up to byte `stop`. Raises `ParseError` at anything unusual."""
    builder, last_found = ElementTree.TreeBuilder(), 0
    top, parser = builder.start("top", {}), ElementTree.XMLParser(target=builder)
    for start in range(0, stop, _CHUNK_BYTES):
        if start - last_found > MEGABYTE:
            raise ElementTree.ParseError("a very long element")
        parser.feed(xml[start : min(start + _CHUNK_BYTES, stop)])
        # Only the tree's last branch is still growing. The rest is read, and dropped.
        branch = top
        while len(branch) and branch.tag != tag:
            for element in (each for child in branch[:-1] for each in child.iter(tag)):
                last_found = start
                yield element
            del branch[:-1]
            branch = branch[0]
    parser.feed(b"</sheetData></worksheet>" if stop < len(xml) else b"")
    parser.close()
    yield from top.iter(tag)


def column_of(cell: AnyElement, before: int) -> int:
    """The cell's column, from 1. A cell that names none follows the column `before`."""
    letters = cell.get("r", "").rstrip("0123456789").strip("$")
    return column_index_from_string(letters) if letters else before + 1


def merges(xml: bytes) -> Iterator[tuple[int, int, int]]:
    """The column, first row and last row, from 0, of each merge of several rows."""
    for column, first, last in _MERGE.findall(xml, max(xml.rfind(b"sheetData>"), 0)):
        if int(last) > int(first):
            yield column_index_from_string(column.decode()) - 1, int(first) - 1, int(last) - 1


def unescaped(text: str) -> str:
    """The text with its control characters, which are stored like _x0007_."""
    if "_x" not in text:
        return text
    text = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    # Half a surrogate pair is no character.
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _end_of_content(xml: bytes) -> int:
    """Where the last row with a value ends, so that rows of mere formatting are not parsed."""
    data_end = max(xml.rfind(b"sheetData>"), 0)
    last = max(xml.rfind(tag, 0, data_end) for tag in (b"v>", b"is>", b"f>", b"<f "))
    row_end = xml.find(b"row>", last) if last >= 0 else -1
    complete = xml[-100:].rstrip().endswith(b"worksheet>")
    return len(xml) if row_end < 0 or not complete else row_end + len(b"row>")
