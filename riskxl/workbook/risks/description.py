"""How a register was understood, in a few lines."""

from collections import Counter

from riskxl.model.project import Project
from riskxl.model.wording import counted, first_few
from riskxl.spreadsheet.cells.text import quoted
from riskxl.workbook.risks.column_map import MOST_NAMED


def describe_register(sheet: str, left_out: Counter[str], project: Project) -> list[str]:
    """What was found and left out, which column became what, and which were not read."""
    measures = {
        state.measure_id or (number, place)
        for number, risk in enumerate(project.risks)
        for place, state in enumerate(risk.states[1:])
    }
    left_out += Counter({"on finished work": project.risks_left_out - left_out.total()})
    line = f"The sheet {quoted(sheet)} gives {counted(len(project.risks), 'risk')}"
    line += f" and {counted(len(measures), 'measure')}."
    if left_out:
        line += f" Left out: {', '.join(f'{count:,} {why}' for why, count in left_out.items())}."
    columns = [(title, read_as) for title, word, read_as in project.register_columns if not word]
    read = [r if r.startswith(t) else f"{quoted(t)} as {r}" for t, r in columns if r]
    unread = first_few([quoted(title) for title, read_as in columns if not read_as], MOST_NAMED)
    how = f"Columns read: {', '.join(read)}."
    if any(read_as == "Impact (level)" for _, read_as in columns):
        how += " A level under Impact brings its Delay and Loss from Scales too."
    return [line, how, *[f"Not read: {unread}."] * bool(unread)]
