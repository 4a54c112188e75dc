"""The Activity Dates sheet: every activity as planned, at P50 and at P80."""

from riskxl.model.results.analysis import RiskAnalysis
from riskxl.report.canvas.columns import (
    Column,
    date_column,
    filled,
    fitted_width,
    time_column,
    write_header,
    write_rows,
)
from riskxl.report.canvas.report import Report
from riskxl.report.canvas.sheet import ResultSheet
from riskxl.report.content.drivers import ABOUT_SENSITIVITY
from riskxl.report.content.key_figures import CHANCE_FORMAT
from riskxl.report.content.records import ENDS, forecast_records, title_of

_ABOUT = (
    "With the recommended measures. Each date holds by itself, half the time (P50) or 4 times in 5 "
    f"(P80); together they are no schedule. Actual dates stay as they are. {ABOUT_SENSITIVITY}"
)


def write_activity_dates(report: Report, analysis: RiskAnalysis) -> None:
    units, records = report.units, forecast_records(report.project, analysis)
    columns = [
        Column("ID", records["activity"], widest=140),
        *filled([Column("Unique ID", records.get("unique_id", ()), widest=140)]),
        *filled([Column("Activity", records["name"], widest=320)]),
        *(
            date_column(title_of(name), records[f"{name}_date"])
            if units.has_dates
            else time_column(units, title_of(name), records[name])
            for name in ENDS
        ),
        *(Column(title_of(n), records[n], CHANCE_FORMAT) for n in ("criticality", "sensitivity")),
    ]
    sheet = ResultSheet(report, "Activity Dates", [*map(fitted_width, columns)], landscape=True)
    fewer = f" To save time, the dates rest on the first {analysis.date_draws:,} runs."
    sheet.title("Activity dates", _ABOUT + fewer * (analysis.date_draws < analysis.draws))
    write_header(sheet, columns, filter_room=True)
    sheet.freeze(columns=1)
    header = sheet.row - 1
    write_rows(sheet, columns)
    sheet.offer_filter(header)
    sheet.finish()
