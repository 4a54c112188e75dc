"""From a file's bytes to its text."""

import codecs
import re
from contextlib import suppress

from riskxl.importers.source.notes import Notes, Topic
from riskxl.model.errors import FileError
from riskxl.spreadsheet.cells.text import quoted

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_PAGES = (
    *(f"cp{number}" for number in (*range(1250, 1259), 874, 932, 949)),
    *("gb18030", "big5hkscs"),
)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,30})["']""")
_FIELD_ENDS = re.compile(rb'[\t\r\n,;"<>]')
_ENOUGH_FIELDS = 2000
# With this many sound non-ASCII letters for each stray byte, a file is damaged UTF-8.
_SOUND_PER_STRAY = 4

# P6 writes its own list of currencies into every file, whatever the language of the names.
_CURRENCY_TABLE = re.compile(rb"%T\tCURRTYPE.*?(?=%T\t|\Z)", re.DOTALL)
_CYRILLIC_EURO = re.compile(rb"\t\x88\t[^\n]{0,100}\tEUR\t")
_ADVICE = "Give --encoding with the one that it was saved in, such as cp1252, cp1251 or utf-8."


def decode(data: bytes, name: str, encoding: str | None, notes: Notes) -> str:
    """The text of a file. Where the encoding is a guess, `notes` say so."""
    encoding = encoding or evident_encoding(data)
    if encoding is None:
        # P6 puts UTF-8's mark before each note, even in a file that is in a code page.
        data = data.replace(codecs.BOM_UTF8, b"")
        if text := _damaged_utf8(data, notes):
            return text
    encoding = encoding or _guess(data, notes)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise FileError(f"There is no text encoding {quoted(encoding)}. {_ADVICE}") from None
    except ValueError:
        raise FileError(f"{name} is not text in the encoding {encoding}. {_ADVICE}") from None
    return text.lstrip("\ufeff")


def evident_encoding(data: bytes) -> str | None:
    """The encoding, if the bytes leave no doubt."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(data[:400]) // 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    declared = _DECLARED.match(data)
    # A file that was saved again keeps its declaration but may change its encoding, and text in
    # a code page is hardly ever valid UTF-8 by chance.
    for encoding in ("utf-8", *([declared[1].decode()] if declared else [])):
        with suppress(LookupError, ValueError):
            if data.decode(encoding).lstrip()[:1] == "<" or encoding == "utf-8":
                return encoding
    return "cp1251" if _CYRILLIC_EURO.search(data) else None


def _damaged_utf8(data: bytes, notes: Notes) -> str | None:
    """The text, if it is UTF-8 but for stray bytes. A code page would garble all of its accents."""
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - strays < _SOUND_PER_STRAY * strays:
        return None
    line = text.count("\n", 0, text.index("\ufffd")) + 1
    notes.add(Topic.ENCODING, f"read as utf-8, with \ufffd for stray bytes, first on line {line}")
    return text


def _guess(data: bytes, notes: Notes) -> str:
    """The likeliest Windows code page, judged by the fields that are not plain ASCII."""
    # On a few short names, charset-normalizer is wrong far more often.
    import chardet

    fields = dict.fromkeys(_FIELD_ENDS.split(_CURRENCY_TABLE.sub(b"", data)))
    telling = [field[:200] for field in fields if not field.isascii()][:_ENOUGH_FIELDS]
    ranked = chardet.detect_all(
        b"\n".join(telling), ignore_threshold=True, include_encodings=(*_WINDOWS_PAGES, "utf-8")
    )
    guesses = [guess["encoding"] or "" for guess in ranked] if telling else []
    for encoding in (*guesses, *_WINDOWS_PAGES):
        with suppress(LookupError, ValueError):
            data.decode(encoding)
            if telling:
                sample = quoted(max(telling[:20], key=len).decode(encoding, "replace"))
                notes.add(Topic.ENCODING, f"read as {codecs.lookup(encoding).name}: {sample}")
            return encoding
    return "cp1252"
