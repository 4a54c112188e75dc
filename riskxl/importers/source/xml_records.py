"""XML elements as records."""

import re
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from riskxl.importers.source.fields import Fields
from riskxl.importers.source.sizes import MOST_FIELDS, MOST_RECORDS, check_size
from riskxl.model.errors import FileError

# XML forbids these, raw or by number, but they get into names and notes that were pasted.
_CONTROL = re.compile(
    r"[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|&#(?:0*(?:[12]?\d|3[01])|x0*1?[\da-fA-F]);"
)


class XmlRecord(Fields):
    """An element, whose fields are its attributes and the texts of its children."""

    def __init__(self, element: Element, place: str) -> None:
        texts = {_local(child): child.text or "" for child in element}
        super().__init__(element.attrib | texts, place)
        self._element = element
        self.tag = _local(element)

    def all(self, path: str) -> list["XmlRecord"]:
        """The records at a path such as `Tasks/Task`, in any namespace."""
        steps = path.split("/")
        found = self._element.findall("/".join("{*}" + step for step in steps))
        check_size(self.place, len(found), MOST_RECORDS, f"{steps[-1]} records")
        return [
            XmlRecord(element, f"{self.place}, {steps[-1]} {_id(element) or number}")
            for number, element in enumerate(found, 1)
        ]


def _id(element: Element) -> str | None:
    return element.findtext("{*}ID") or element.findtext("{*}Id")


def _local(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def parse_xml(text: str, name: str) -> XmlRecord:
    """The root of a document. One that could declare entities is refused."""
    check_size(name, text.count("<") + text.count("="), MOST_FIELDS, "XML tags and attributes")
    try:
        return XmlRecord(fromstring(_CONTROL.sub(" ", text), forbid_dtd=True), name)
    except DefusedXmlException:
        raise FileError(
            f"{name} declares XML entities or a document type, which no planning program "
            "writes, so it is not read. Export the schedule again."
        ) from None
    except (ParseError, ValueError) as error:
        raise FileError(
            f"{name} is damaged or incomplete XML ({error}). Export the schedule again."
        ) from None
