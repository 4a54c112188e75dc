"""From a schedule's file to a project. The content tells the format."""

from dataclasses import dataclass, replace
from pathlib import Path

from riskxl.importers.check.comparison import ImportCheck, check_import
from riskxl.importers.conversion.convert import Conversion
from riskxl.importers.gantt_project import read_gantt_project
from riskxl.importers.msproject.mpx import english_mpx, is_mpx, restored
from riskxl.importers.msproject.project_xml import read_project_xml
from riskxl.importers.other_formats import OtherFormat, convert, other_format
from riskxl.importers.p6.xer import XER, read_xer
from riskxl.importers.p6.xml_file import PRIMAVERA_XML, read_primavera_xml
from riskxl.importers.risks.file import RiskFile, WithRisks
from riskxl.importers.risks.record import facts_of, record_of
from riskxl.importers.source.decoding import decode
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Source
from riskxl.importers.source.sizes import MOST_TABLE_BYTES, check_size
from riskxl.importers.source.xml_records import XmlRecord, parse_xml
from riskxl.importers.table.columns import TASKS
from riskxl.importers.table.tasks import read_task_table
from riskxl.importers.table.text import text_grid
from riskxl.model.errors import FileError, Problem
from riskxl.model.project import Project
from riskxl.model.wording import counted
from riskxl.spreadsheet.opening import (
    COMPOUND_FILE_SIGNATURE,
    ZIP_SIGNATURE,
    open_package,
    read_file,
)
from riskxl.spreadsheet.read.files import grids_in

# ProjectLibre saves a Java object, then this mark, and then the schedule again as MS Project XML.
_JAVA_OBJECT, _XML_FOLLOWS = b"\xac\xed\x00\x05", b"ProjectLibreSeparator_MSXML@@@@@@@@@@"


@dataclass(frozen=True)
class ImportedSchedule:
    """An imported project with its risks, its Import Check and its Import Record."""

    risks: WithRisks
    check: ImportCheck
    record: list[str]

    @property
    def project(self) -> Project:
        """The project alone: its risks are still cells."""
        return self.risks.project

    @property
    def warnings(self) -> tuple[Problem, ...]:
        """The main points of the check, for the terminal."""
        return tuple(self.check.warnings())


def read_schedule(
    file: Path, encoding: str | None = None, project: str | None = None, risks: Path | None = None
) -> ImportedSchedule:
    """Import a schedule of any format. `project` names one of a P6 file's projects.

    `risks` is a register or an earlier workbook, and takes the place of the schedule's own risks.
    """
    data = read_file(file, if_too_large="Export one project, without its baselines.")
    if data.startswith(_JAVA_OBJECT):
        source = _read_project_libre(data, file.name)
    elif form := other_format(data, file.name):
        source = _read_converted(data, file.name, form, encoding)
    elif data.startswith((ZIP_SIGNATURE, COMPOUND_FILE_SIGNATURE)):
        source = _read_workbook(data, file.name)
    else:
        source = _read_text(data, file.name, encoding, project)
    if project and source.kind not in (XER, PRIMAVERA_XML):
        raise FileError(
            f"--project picks a project of an XER or Primavera XML file, and "
            f"{file.name} is neither."
        )
    risk_file = RiskFile(risks, source.notes) if risks else None
    if risk_file:
        risk_file.lend_calendar(source)
        if own := source.notes.pop(Topic.OWN_RISKS, None):
            source.notes.add(Topic.UNUSED, f"the file's own {counted(len(own), 'risk')}")
    conversion = Conversion(source, default_name=file.stem)
    with_risks = (
        risk_file.carried_into(conversion)
        if risk_file
        else WithRisks(conversion.project, source.risk_sheets, cells=conversion.columns)
    )
    record = record_of(facts_of(with_risks.untyped or conversion.project, conversion.columns))
    check = check_import(conversion, file.name, with_risks.move)
    return ImportedSchedule(with_risks, check, record)


def _read_project_libre(data: bytes, name: str) -> Source:
    if not (xml := data.partition(_XML_FOLLOWS)[2]):
        raise FileError(
            f"{name} is from OpenProj or an early ProjectLibre, or is cut short. Save it from "
            "that program as MS Project XML, and import that file."
        )
    return replace(_read_text(xml, name), kind="ProjectLibre")


def _read_converted(data: bytes, name: str, form: OtherFormat, encoding: str | None) -> Source:
    notes = Notes()
    if is_mpx(data):
        xml = restored(convert(english_mpx(data, name, encoding, notes), name, form))
    else:
        xml = convert(data, name, form)
    source = _read_xml(parse_xml(decode(xml, name, None, notes), name), name, notes)
    source.kind = form.kind
    if form.placed_by_hand:
        for task in source.tasks:
            task.marks.add(Topic.PLACED)
    return source


def _read_workbook(data: bytes, name: str) -> Source:
    size = len(data)
    if data.startswith(ZIP_SIGNATURE):
        size = sum(part.file_size for part in open_package(data, name).infolist())
    check_size(name, size, MOST_TABLE_BYTES, "bytes when unzipped")
    return read_task_table(grids_in(data, name), name, Notes())


def _read_text(
    data: bytes, name: str, encoding: str | None = None, project: str | None = None
) -> Source:
    notes = Notes()
    text = decode(data, name, encoding, notes)
    opening = text.lstrip()[:6]
    if not opening:
        raise FileError(f"{name} is empty. Export the schedule again.")
    if opening.startswith("<"):
        return _read_xml(parse_xml(text.lstrip(), name), name, notes, project)
    if opening.startswith(("ERMHDR", "%T\t")):
        return read_xer(text, name, notes, project)
    return read_task_table({name: text_grid(text, name, TASKS)}, name, notes)


def _read_xml(root: XmlRecord, name: str, notes: Notes, project: str | None = None) -> Source:
    if root.tag.endswith("BusinessObjects"):
        return read_primavera_xml(root, notes, project)
    if root.tag == "Project":
        return read_project_xml(root, notes)
    if root.tag == "project" and root.all("tasks/task"):
        return read_gantt_project(root, notes)
    raise FileError(
        f"{name} is XML, but not from MS Project or P6, or it has no tasks. In MS Project, "
        'choose File > Save As and the type "XML Format (*.xml)".'
    )
