"""The tables of an export: a workbook's own columns, and those that only an export has."""

from collections.abc import Iterator
from dataclasses import replace

from riskxl.importers.source.sizes import MOST_RECORDS, check_size
from riskxl.spreadsheet.cells.grid import Grid, Grids, cell_at, column_name
from riskxl.spreadsheet.cells.text import cell_text
from riskxl.workbook import layout
from riskxl.workbook.layout import ColumnSpec, Kind, SheetSpec
from riskxl.workbook.tables.findings import Findings
from riskxl.workbook.tables.headers.header_row import find_header
from riskxl.workbook.tables.rows import read_table
from riskxl.workbook.tables.table import Table

_TASK_NAMES = (
    "Vorgangsname, Nom, Nom de la tâche, Nombre, Nombre de tarea, Nome, Nome da tarefa, "
    "Nome attività, Naam, Taaknaam, Namn, Aktivitetsnamn, Nazwa, Nazwa zadania, Название, "
    "Название задачи, 任务名称, 名称, タスク名"
)

# What MS Project and P6 call each column, beside the names that a workbook may use.
_NAMES = {
    "ID": "N°, Task number, Ид., Identyfikator, 标识号",
    "Name": _TASK_NAMES,
    "Task name": f"Name, Activity name, Task, Activity, {_TASK_NAMES}",
    "Unique ID": "UID, Einmalige Nr., N° unique, Id exclusivo, Identificación exclusiva",
    "Duration": "Scheduled duration, Dauer, Durée, Duración, Duração, Durata, Duur, Varaktighet, "
    "Czas trwania, Длительность, 工期, 期間",
    "Start": "Start date, Scheduled start, Planned start, Begin date, Early start, Anfang, "
    "Anfangstermin, Début, Comienzo, Início, Inizio, Begindatum, Rozpoczęcie, Начало, "
    "开始时间, 開始日",
    "Finish": "Finish date, Scheduled finish, Planned finish, End, End date, Early finish, Ende, "
    "Endtermin, Fertig stellen, Fin, Término, Conclusão, Fine, Einddatum, Slut, Zakończenie, "
    "Окончание, 完成时间, 終了日",
    "Predecessors": "Vorgänger, Prédécesseurs, Predecesoras, Predecessoras, Predecessori, "
    "Voorafgaande taken, Föregående aktiviteter, Poprzedniki, Предшественники, "
    "前置任务, 先行タスク",
    "Unique ID predecessors": "Einmalige Nr. für Vorgänger",
    "Successors": "Dependents, Nachfolger, Successeurs, Sucesoras, Sucessoras, Successori",
    "Link type": "Relationship type, Dependency type, Relationship",
    "Lag": "Lag time",
    "Duration unit": "Time unit, Unit",
    "Outline level": "Level, Gliederungsebene, Niveau hiérarchique, Nivel de esquema, "
    "Nível da estrutura de tópicos, Livello struttura, Overzichtsniveau, Dispositionsnivå, "
    "Poziom konspektu, Уровень структуры, 大纲级别, アウトライン レベル",
    "Outline number": "Gliederungsnummer, Número de esquema",
    "WBS": "PSP-Code, EDT, СДР",
    "Summary": "Sammelvorgang, Récapitulative, Resumen, Resumo, Riepilogo",
    "Active": "Aktiv, Actif, Activo, Ativo, Attiva, Actief, Aktywny, Активная, Активно, 活动",
    "Task mode": "Vorgangsmodus, Mode Tâche, Modo de tarea, Modo da Tarefa, Режим задачи",
    "% complete": "Completion, Abgeschlossen, Achevé, Completado, Concluída",
    "Actual start": "Aktueller Anfang, Début réel, Comienzo real",
    "Actual finish": "Aktuelles Ende, Fin réelle, Fin real",
    "Constraint type": "Primary constraint, Einschränkungsart, Type de contrainte, "
    "Tipo de restricción",
    "Constraint date": "Primary constraint date, Einschränkungstermin, Date contrainte, "
    "Fecha de restricción",
    "Resource names": "Resources, Ressourcennamen, Ressourcenamen, Noms ressources, "
    "Nombres de los recursos, Nomes dos recursos, Nomi risorse, Названия ресурсов, 资源名称",
    "Fixed cost": "Feste Kosten, Coût fixe, Costo fijo, Custo fixo",
    "Cost": "Total cost, Kosten, Coût, Costo, Custo, Затраты",
    "Resource": "Ressourcenname, Nom de la ressource, Nombre del recurso",
    "Standard rate": "Std. rate, Standardsatz, Taux standard, Tasa estándar, Taxa padrão",
    "Type": "Activity type, Art, Tipo",
    "Units": "Assignment units, Einheiten, Unités, Unidades",
    "Work": "Scheduled work, Arbeit, Travail, Trabajo, Trabalho",
}
_SHARED = (
    "ID, Name, Duration, Predecessors, Fixed cost, Optimistic, Most likely, Pessimistic, WBS, "
    "Start no earlier than, Finish no earlier than, Deadline, Actual start, Actual finish, "
    "Remaining, % complete, WBS name"
)


def _columns(kind: Kind, names: str, required: bool = False) -> Iterator[ColumnSpec]:
    for name in names.split(", "):
        yield ColumnSpec(name, kind, "", required, also=_NAMES.get(name, ""))


def _shared(sheet: SheetSpec, names: str) -> Iterator[ColumnSpec]:
    columns = (column for column in sheet.columns if column.name in names.split(", "))
    return (replace(column, also=_NAMES.get(column.name, "")) for column in columns)


# Under the name of a workbook's sheet, a table's columns have that sheet's other names.
TASKS = SheetSpec(
    layout.ACTIVITIES.name,
    (
        *_shared(layout.ACTIVITIES, _SHARED),
        *_columns("ids", "Unique ID, Unique ID predecessors, Successors"),
        *_columns("ids", "Predecessor details, Successor details"),
        *_columns("date", "Start, Finish, Constraint date"),
        *_columns("time", "Lag"),
        *_columns("money", "Cost"),
        *_columns("text", "Link type, Type, Duration unit, Outline level, Outline number, Summary"),
        *_columns("text", "Active, Activity status, Task mode, Constraint type, Resource names"),
    ),
)
# The same with other required columns: without IDs, and then without durations.
NUMBERED_TASKS, DATED_TASKS = (
    replace(TASKS, columns=tuple(replace(c, required=c.name in names) for c in TASKS.columns))
    for names in (("Name", "Duration"), ("Name", "Start", "Finish"))
)
RATES = SheetSpec(
    layout.RESOURCES.name,
    (
        ColumnSpec("Resource", "ids", "", True, also=f"{_NAMES['Resource']}, {_TASK_NAMES}"),
        *_columns("rate", "Standard rate", required=True),
        *_columns("text", "Type"),
    ),
)
ASSIGNMENTS = SheetSpec(
    layout.LABOR.name,
    (*_columns("ids", "Task name, Resource", required=True), *_columns("text", "Work, Units")),
)


def fitting_sheets(spec: SheetSpec, grids: Grids) -> Iterator[tuple[str, set[str]]]:
    """The name and the columns of each sheet that has all the columns which a table needs."""
    for name, grid in grids.items():
        if (header := find_header(spec, grid)) and not header.missing:
            yield name, set(header.columns)


def read_sheet(spec: SheetSpec, name: str, grid: Grid, findings: Findings) -> Table:
    check_size(name, sum(map(bool, grid)), MOST_RECORDS, "rows")
    return read_table(spec, name, grid, findings, MOST_RECORDS)


def unread_columns(table: Table, grid: Grid) -> Iterator[tuple[str, list[str]]]:
    """The header and the cells of each column that is not read, and has anything in it."""
    header = grid[(table.headings.get("Duration") or table.headings["Start"]).place[0]]
    read = {heading.place[1] for heading in table.headings.values()}
    cells: dict[int, list[str]] = {}
    for record in table.records:
        # Numbered and unheaded columns of predecessors have been added to this cell.
        links = cell_text(record.cells.get("Predecessors"))
        for index, text in enumerate(map(cell_text, grid[record.row])):
            is_joined = (
                text in links and cell_text(cell_at(header, index)) not in table.other_headers
            )
            if text and index not in read and not is_joined:
                cells.setdefault(index, []).append(text)
    for index in sorted(cells):
        yield cell_text(cell_at(header, index)) or column_name(index), cells[index]
