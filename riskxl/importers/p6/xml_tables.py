"""Primavera XML as the tables of an XER file, which hold the same records under other names."""

from collections import defaultdict
from collections.abc import Iterator

from riskxl.importers.p6.tables import Tables
from riskxl.importers.p6.xml_names import CODES, TABLES
from riskxl.importers.source.fields import Fields
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.xml_records import XmlRecord
from riskxl.model.errors import InputError
from riskxl.spreadsheet.cells.text import name_key

_ACTIVITY_KEYS = ("task_id", "pred_task_id")
_SCORES = {"Probability": "prblty", "Schedule": "schd_prblty", "Cost": "cost_prblty"}


class XmlRow(Fields):
    """An element under the field names of an XER table. A fault names the element's own field."""

    def __init__(self, record: XmlRecord, table: str) -> None:
        self.record = record
        self._names = {
            field: next(filter(record.__getitem__, names.split()), names.split()[0])
            for field, names in TABLES[table][1].items()
        }
        super().__init__({field: record[name] for field, name in self._names.items()}, record.place)
        for field in self._names.keys() & CODES.keys():
            self[field] = CODES[field].get(name_key(self[field]), self[field])

    def __setitem__(self, name: str, value: str) -> None:
        self._values[name] = value

    def fill(self, **defaults: str) -> None:
        for name, value in defaults.items():
            self[name] = self[name] or value

    def fault(self, name: str, wanted: str) -> InputError:
        return self.record.fault(self._names[name], wanted)


_Rows = defaultdict[str, list[XmlRow]]


def read_xml_tables(root: XmlRecord, notes: Notes) -> Tables:
    """The records of all projects, and those that they share. A baseline only stands in for one."""
    projects, baselines = root.all("Project"), root.all("BaselineProject")
    if projects and baselines:
        notes.add(Topic.UNUSED, "baselines")
    rows = _rows_in(root)
    default_calendar = next((r["clndr_id"] for r in rows["CALENDAR"] if r.flag("default_flag")), "")
    taken: set[str] = set()
    for number, record in enumerate(projects or baselines, 1):
        project, own = XmlRow(record, "PROJECT"), _rows_in(record)
        project.fill(proj_id=f"no. {number}", clndr_id=default_calendar)
        project["export_flag"] = "N" if record.flag("External") else "Y"
        _complete(project, own)
        _keep_apart(project, own, taken)
        for table, each in own.items():
            rows[table] += each
    # A link between two projects may be listed in both.
    links = {(r["pred_task_id"], r["task_id"], r["pred_type"]): r for r in rows["TASKPRED"]}
    rows["TASKPRED"] = list(links.values())
    rows["TASKACTV"] += _codes(rows["TASK"])
    _score_risks(rows)
    return defaultdict(list, {table: list[Fields](each) for table, each in rows.items()})


def _rows_in(holder: XmlRecord) -> _Rows:
    rows: _Rows = defaultdict(list)
    for table, (path, _) in TABLES.items():
        if path:
            rows[table] = [XmlRow(record, table) for record in holder.all(path)]
    return rows


def _complete(project: XmlRow, own: _Rows) -> None:
    """Add what XML leaves to the nesting: whose each record is, and the top of the WBS."""
    top = XmlRow(project.record, "PROJWBS")
    top["wbs_id"], top["proj_node_flag"] = project.record["WBSObjectId"], "Y"
    # P6 leaves the project's own node out, but other programs list it.
    roots = [node for node in own["PROJWBS"] if not node["parent_wbs_id"]]
    for node in roots:
        named_alike = len(roots) == 1 and node["wbs_short_name"] == project["proj_short_name"]
        if named_alike or node["wbs_id"] == top["wbs_id"]:
            node["proj_node_flag"] = "Y"
    own["PROJECT"].append(project)
    own["PROJWBS"].append(top)
    # Some versions keep the options among the project's own fields.
    own["SCHEDOPTIONS"].append(XmlRow(project.record, "SCHEDOPTIONS"))
    for table in ("TASK", "PROJWBS", "SCHEDOPTIONS", "PROJRISK"):
        for row in own[table]:
            row["proj_id"] = project["proj_id"]
    for task in own["TASK"]:
        task.fill(clndr_id=project["clndr_id"])
    for link in own["TASKPRED"]:
        link.fill(proj_id=project["proj_id"], pred_proj_id=project["proj_id"], pred_type="PR_FS")


def _keep_apart(project: XmlRow, own: _Rows, taken: set[str]) -> None:
    """P6 numbers activities across all projects, but other programs may start anew in each."""
    ids = {task["task_id"] for task in own["TASK"]}
    if shared := ids & taken:
        for row in (row for rows in own.values() for row in rows):
            for key in (key for key in _ACTIVITY_KEYS if row[key] in shared):
                row[key] = f"{row[key]} of {project['proj_id']}"
    taken |= ids


def _codes(tasks: list[XmlRow]) -> Iterator[XmlRow]:
    for task in tasks:
        for record in task.record.all("Code"):
            code = XmlRow(record, "TASKACTV")
            code["task_id"] = task["task_id"]
            yield code


def _score_risks(rows: _Rows) -> None:
    """Give each risk its levels, and those after the last action of its active response plan."""
    kinds = {row["id"]: row["kind"].removeprefix("Relative ") for row in rows["thresholds"]}
    levels = {row["id"]: row for row in rows["levels"]}
    risks = {risk["risk_id"]: risk for risk in rows["PROJRISK"]}
    plans = {}
    for plan in rows["plans"]:
        if plan.flag("active") and plan["of"] in risks:
            plans[plan["id"]] = risks[plan["of"]]
            plans[plan["id"]]["response_text"] = plan["name"]
    actions = {row["id"]: plans[row["of"]] for row in rows["actions"] if row["of"] in plans}
    for stage, owners in (("pre", risks), ("post", actions)):
        order = {id_: place for place, id_ in enumerate(owners)}
        impacts = (row for row in rows[f"{stage}_impacts"] if row["of"] in owners)
        for impact in sorted(impacts, key=lambda row: order[row["of"]]):
            level = levels.get(impact["level"], impact)
            if score := _SCORES.get(kinds.get(level["threshold"], "")):
                owners[impact["of"]][f"{stage}_rsp_{score}"] = level["code"]
