"""A P6 file's own risk register, as the cells of Risk States and Scales."""

from collections import defaultdict
from collections.abc import Mapping

from riskxl.importers.p6.tables import Tables
from riskxl.importers.source.fields import Fields
from riskxl.importers.source.notes import Notes, Topic
from riskxl.importers.source.schedule import Task
from riskxl.spreadsheet.cells.grid import Cell, Grid
from riskxl.workbook import layout

# P6 calls a risk that has occurred impacted, and one that no longer can managed.
_STATUSES = {
    "RS_Propose": "proposed",
    "RS_Open": "open",
    "RS_Active": "active",
    "RS_Reject": "rejected",
    "RS_Impact": "closed",
    "RS_Manage": "closed",
    "RS_Managed": "closed",
}
_LEVEL_FIELDS = {"Probability": "prblty", "Delay": "schd_prblty", "Loss": "cost_prblty"}
_USUAL_LEVELS = ("N", "VL", "L", "M", "H", "VH")


def read_risks(
    tables: Tables, project_id: str, tasks: Mapping[str, Task], notes: Notes
) -> dict[layout.SheetSpec, Grid]:
    """A row for each risk, and the levels that they use. The file lacks the levels' figures."""
    hit: dict[str, list[str]] = defaultdict(list)
    for row in tables["TASKRISK"]:
        if task := tasks.get(row["task_id"]):
            hit[row["risk_id"]].append(task.id)
    owners = {row["rsrc_id"]: row.label("rsrc_name") for row in tables["RSRC"]}
    categories = {row["risk_type_id"]: row.label("risk_type") for row in tables["RISKTYPE"]}
    risks: list[dict[str, Cell]] = [
        {
            "Activity": ", ".join(hit[row["risk_id"]]) or "Project",
            "Risk": row.label("risk_name", "risk_code", "risk_id"),
            "Risk ID": row.label("risk_code", "risk_id"),
            "Owner": owners.get(row["rsrc_id"]),
            "Category": categories.get(row["risk_type_id"]),
            "Status": _STATUSES.get(row["status_code"]),
            "Type": "opportunity" if row["risk_to_type"] == "RT_Opport" else "threat",
            "Measure": row.label("response_text"),
            **_levels(row),
        }
        for row in tables["PROJRISK"]
        if row["proj_id"] == project_id
    ]
    if not risks:
        return {}
    for risk in risks:
        notes.add(Topic.OWN_RISKS, f"{risk['Risk ID']} {risk['Risk']}")
    used = {str(risk[c]) for risk in risks for c in layout.FIGURE_COLUMNS if risk.get(c)}
    levels = [
        *(level for level in _USUAL_LEVELS if level in used),
        *sorted(used - {*_USUAL_LEVELS}),
    ]
    return {
        layout.RISK_STATES: [list(risks[0]), *(list(risk.values()) for risk in risks)],
        layout.SCALES: [["Level"], *([level] for level in levels)],
    }


def _levels(row: Fields) -> dict[str, str]:
    """The scores before and after the response."""
    return {
        layout.figure_column(figure, residual): row.label(f"{stage}_rsp_{field}")
        for stage, residual in (("pre", False), ("post", True))
        for figure, field in _LEVEL_FIELDS.items()
    }
