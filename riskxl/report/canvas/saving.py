"""The results workbook as a file: XlsxWriter's parts, with our cells and explicit charts."""

from io import BytesIO
from zipfile import ZipFile, ZipInfo

from xlsxwriter import Workbook

from riskxl.report.canvas.chart_defaults import explicit_chart


def saved(workbook: Workbook) -> bytes:
    """Close a workbook of `ResultSheet`s. The file is only passed on, so it is not compressed."""
    workbook.close()
    sheets = {
        f"xl/worksheets/sheet{n}.xml": each for n, each in enumerate(workbook.worksheets(), 1)
    }
    target = BytesIO()
    with ZipFile(workbook.filename) as source, ZipFile(target, "w") as package:
        for name in source.namelist():
            part = source.read(name)
            with package.open(ZipInfo(name), "w") as copy:
                if name in sheets:
                    copy.writelines(sheets[name].with_cells(part))
                else:
                    copy.write(explicit_chart(part) if name.startswith("xl/charts/chart") else part)
    return target.getvalue()
