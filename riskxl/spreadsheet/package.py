"""A workbook's zip as parts, relationships and content types.

Only a part that is stored again changes; every other keeps its bytes, name and place.
"""

import io
import itertools
import posixpath
import re
import zipfile
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from urllib.parse import quote, unquote
from xml.etree import ElementTree

from lxml import etree

Element = etree._Element
AnyElement = Element | ElementTree.Element

ROOT = ""
MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
RELATIONSHIP_TYPES = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"

_CONTENT_TYPES = "[Content_Types].xml"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/package/2006/relationships"
_RELATIONSHIPS_TYPE = "application/vnd.openxmlformats-package.relationships+xml"

# Level 6 takes over twice as long on a large sheet, and the file is hardly smaller.
_COMPRESSION_LEVEL = 3

_CHUNK_BYTES = 2**13

# Whatever is parsed on the way to an element stays in memory, at thirty times its size.
_LONGEST_SEARCH = 2**23


class PackageError(Exception):
    """The package breaks the format's rules; the message says how."""


@dataclass(frozen=True)
class Relationship:
    """`kind` is the last word of the type. `part` is None for a target outside the package."""

    id: str
    kind: str
    part: str | None


def parse(data: bytes) -> Element:
    """The root of an XML document. No entity is expanded, and no other file is read."""
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False))
    except etree.XMLSyntaxError as error:
        raise PackageError("it holds broken XML") from error
    if root.getroottree().docinfo.doctype:
        raise PackageError("it holds a document type declaration")
    return root


def stream(xml: bytes, *names: str, stop: int | None = None) -> Iterator[Element]:
    """The elements with these names, parsed only as far as the caller reads, or to byte `stop`."""
    stop, last_found = len(xml) if stop is None else stop, 0
    tags = [MAIN + name for name in names]
    parser = etree.XMLPullParser(tag=tags, resolve_entities=False, remove_comments=True)
    try:
        for start in range(0, stop, _CHUNK_BYTES):
            if start - last_found > _LONGEST_SEARCH:
                raise PackageError("it holds an endless row or text")
            parser.feed(xml[start : min(start + _CHUNK_BYTES, stop)])
            for _, element in parser.read_events():
                last_found = start
                yield element
                element.clear()
                if (before := element.getprevious()) is not None:
                    element.getparent().remove(before)  # type: ignore[union-attr]
        if stop == len(xml):
            parser.close()
    except etree.XMLSyntaxError as error:
        raise PackageError("it holds broken XML") from error


def serialise(root: Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", standalone=True)


def children(element: Element | None) -> list[Element]:
    """The child elements, without comments; none for an element that is not there."""
    return [] if element is None else list(element.iterchildren("*"))


def child(parent: Element, name: str, order: str = "") -> Element:
    """The child of this name. A missing one is made at its place among the names in `order`."""
    found = parent.find(MAIN + name)
    if found is None:
        earlier = {MAIN + tag for tag in itertools.takewhile(name.__ne__, order.split())}
        places = [place + 1 for place, other in enumerate(parent) if other.tag in earlier]
        found = etree.SubElement(parent, MAIN + name)
        parent.insert(max(places, default=0), found)
    return found


def whole_number(text: str | None) -> int | None:
    match = re.fullmatch(r"\s*([0-9]{1,10})\s*", text or "")
    return int(match[1]) if match else None


def _key(name: str) -> str:
    """A part's name for comparing: without case, percent-escapes or some writers' backslashes."""
    return unquote(name).replace("\\", "/").lstrip("/").lower()


def _relationships_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


class Package:
    """Parts are named as in the zip, such as `xl/workbook.xml`; the package itself is `ROOT`."""

    def __init__(self, entries: Iterable[tuple[str, bytes]]) -> None:
        self._entries: dict[str, tuple[str, bytes]] = {}
        for name, data in entries:
            if self._entries.setdefault(_key(name), (name, data))[1] != data:
                raise PackageError(f"it holds two parts named {name}")
        self._types = parse(self[_CONTENT_TYPES])
        if self._types.tag != _TYPES + "Types":
            raise PackageError("its list of parts is unreadable")

    @classmethod
    def unzip(cls, archive: zipfile.ZipFile) -> "Package":
        files = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        return cls((entry.filename, archive.read(entry)) for entry in files)

    def zipped(self, replaced: Mapping[str, bytes] | None = None) -> bytes:
        """The package as a zip file, with any `replaced` parts. Equal parts give equal bytes."""
        others = {_key(part): data for part, data in (replaced or {}).items()}
        self[_CONTENT_TYPES] = serialise(self._types)
        output = io.BytesIO()
        with zipfile.ZipFile(output, "w") as archive:
            for key, (name, own) in self._entries.items():
                data = others.get(key, own)
                entry = zipfile.ZipInfo(name)
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED, _COMPRESSION_LEVEL)
        return output.getvalue()

    def __contains__(self, part: str) -> bool:
        return _key(part) in self._entries

    def __getitem__(self, part: str) -> bytes:
        if part not in self:
            raise PackageError(f"its part {part} is missing")
        return self._entries[_key(part)][1]

    def __setitem__(self, part: str, data: bytes) -> None:
        name, _ = self._entries.get(_key(part), (part, b""))
        self._entries[_key(part)] = (name, data)

    def content_type(self, part: str) -> str:
        entries = self._overrides(part) or self._defaults(part.rpartition(".")[2])
        return entries[0].get("ContentType", "") if entries else ""

    def declare(self, part: str, content_type: str) -> None:
        """Give the part this content type."""
        if self.content_type(part) != content_type:
            for entry in self._overrides(part):
                self._types.remove(entry)
            attributes = {"PartName": "/" + quote(unquote(part)), "ContentType": content_type}
            etree.SubElement(self._types, _TYPES + "Override", attributes)

    def add(self, like: str, data: bytes, content_type: str) -> str:
        """Store a new part as `like` or, if that name is taken, with another number in it."""
        stem, extension = posixpath.splitext(like)
        others = (f"{stem.rstrip('0123456789')}{n}{extension}" for n in itertools.count(1))
        names = itertools.chain([like], others)
        part = next(filter(self._is_free, names))
        self[part] = data
        self.declare(part, content_type)
        return part

    def remove(self, part: str) -> None:
        for name in (part, _relationships_part(part)):
            self._entries.pop(_key(name), None)
            for entry in self._overrides(name):
                self._types.remove(entry)

    def relationships(self, source: str) -> list[Relationship]:
        return [
            Relationship(
                entry.get("Id", ""),
                entry.get("Type", "").rpartition("/")[2],
                self._target(source, entry),
            )
            for entry in children(self._relationship_list(source))
        ]

    def related(self, source: str, kind: str) -> str | None:
        """The part of this kind that `source` uses, if it is there."""
        parts = (link.part for link in self.relationships(source) if link.kind == kind)
        return next((part for part in parts if part and part in self), None)

    def read_related(self, source: str, kind: str) -> bytes:
        """The XML of the `related` part, or an empty document if it is not there."""
        part = self.related(source, kind)
        return self[part] if part else b"<none/>"

    def relate(self, source: str, kind: str, part: str) -> str:
        """Make `source` use `part`, and return the new relationship's ID."""
        entries = self._relationship_list(source)
        # `source` may name an ID that its list lacks, which must not come to mean our part.
        used = {*entries.xpath("*/@Id"), *parse(self[source]).xpath("//@*")}
        id_ = next(id_ for n in itertools.count(1) if (id_ := f"rId{n}") not in used)
        etree.SubElement(
            entries,
            f"{{{_RELATIONSHIPS}}}Relationship",
            Id=id_,
            Type=f"{RELATIONSHIP_TYPES}/{kind}",
            Target=_path_between(source, part),
        )
        self._store_relationships(source, entries)
        return id_

    def unrelate(self, source: str, ids: Container[str]) -> None:
        """Drop these relationships, and every part that nothing else uses."""
        before = self.reachable(ROOT)
        entries = self._relationship_list(source)
        for entry in children(entries):
            if entry.get("Id", "") in ids:
                entries.remove(entry)
        self._store_relationships(source, entries)
        for part in before - self.reachable(ROOT):
            self.remove(part)

    def reachable(self, source: str) -> set[str]:
        """`source`, and the parts that it uses directly or through others."""
        found, waiting = {source}, [source]
        while waiting:
            for link in self.relationships(waiting.pop()):
                if link.part and link.part in self and link.part not in found:
                    found.add(link.part)
                    waiting.append(link.part)
        return found

    def adopt(self, other: "Package", part: str, data: bytes | None = None) -> str:
        """Copy a part of another package, or `data` in its stead, with all the parts it uses."""
        copy = self.add(part, other[part] if data is None else data, other.content_type(part))
        entries = other._relationship_list(part)
        for entry in children(entries):
            if target := other._target(part, entry):
                entry.set("Target", _path_between(copy, self.adopt(other, target)))
        if len(entries):
            self._store_relationships(copy, entries)
        return copy

    def _is_free(self, part: str) -> bool:
        taken = part in self or _relationships_part(part) in self
        return not taken and _key(part) not in self._dead_links

    @cached_property
    def _dead_links(self) -> set[str]:
        """The missing parts that are linked to. A new part of such a name would be taken for it."""
        links = (link for source in self.reachable(ROOT) for link in self.relationships(source))
        return {_key(link.part) for link in links if link.part and link.part not in self}

    def _target(self, source: str, relationship: Element) -> str | None:
        """The zip's own spelling of the target, so that one part has one name."""
        if relationship.get("TargetMode") == "External":
            return None
        target = relationship.get("Target", "").replace("\\", "/")
        path = posixpath.normpath(posixpath.join("/", posixpath.dirname(source), target))
        name, _ = self._entries.get(_key(path), (path, b""))
        return name.replace("\\", "/").lstrip("/")

    def _relationship_list(self, source: str) -> Element:
        part = _relationships_part(source)
        empty = f'<Relationships xmlns="{_RELATIONSHIPS}"/>'.encode()
        return parse(self[part] if part in self else empty)  # noqa: SIM401

    def _store_relationships(self, source: str, entries: Element) -> None:
        part = _relationships_part(source)
        self[part] = serialise(entries)
        self.declare(part, _RELATIONSHIPS_TYPE)

    def _overrides(self, part: str) -> list[Element]:
        entries, key = self._types.iterchildren(_TYPES + "Override"), _key(part)
        return [entry for entry in entries if _key(entry.get("PartName", "")) == key]

    def _defaults(self, extension: str) -> list[Element]:
        entries = self._types.iterchildren(_TYPES + "Default")
        return [e for e in entries if e.get("Extension", "").lower() == extension.lower()]


def _path_between(source: str, part: str) -> str:
    return posixpath.relpath("/" + part, "/" + posixpath.dirname(source))
