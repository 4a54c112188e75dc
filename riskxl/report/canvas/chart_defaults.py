"""Spell out what XlsxWriter leaves to the defaults of Excel 2007.

A reader picks a chart's defaults by the program that wrote the workbook, and our charts end up in
workbooks from any program. By the standard's own defaults, lines are smoothed, axes are deleted,
titles lie over the plot, labels show everything, gaps are zeros, and hidden data is not drawn.
"""

from lxml import etree

_CHART = "{http://schemas.openxmlformats.org/drawingml/2006/chart}"
_FLAGS = [f"show{part}" for part in ("LegendKey", "Val", "CatName", "SerName", "Percent")]
# An element's parents, its name and value, and the elements that the schema puts before it.
_DEFAULTS = (
    ("chart/..", "roundedCorners", "0", "lang"),
    ("title legend", "overlay", "0", "tx legendPos legendEntry layout"),
    ("chart", "autoTitleDeleted", "0", "title"),
    ("barChart lineChart scatterChart", "varyColors", "0", "grouping scatterStyle"),
    ("barChart/ser", "invertIfNegative", "0", "order tx spPr"),
    ("scatterChart/ser", "smooth", "0", "yVal"),
    ("lineChart/ser", "smooth", "0", "val"),
    ("catAx valAx", "delete", "0", "scaling"),
    ("catAx valAx", "minorTickMark", "none", "axPos majorGridlines title numFmt majorTickMark"),
    ("chart", "plotVisOnly", "0", "plotArea legend"),
    ("chart", "dispBlanksAs", "gap", "plotVisOnly"),
    *(
        ("dLbls", flag, "0", " ".join(["numFmt spPr txPr dLblPos", *_FLAGS[:place]]))
        for place, flag in enumerate([*_FLAGS, "showBubbleSize"])
    ),
)


def explicit_chart(xml: bytes) -> bytes:
    """A chart's part, with its defaults spelled out."""
    chart = etree.fromstring(xml)
    for paths, name, value, before in _DEFAULTS:
        for path in paths.split():
            for parent in chart.findall(f".//{path}", {"": _CHART.strip("{}")}):
                tags = [etree.QName(child).localname for child in parent]
                ends = [place for place, tag in enumerate(tags, 1) if tag in before.split()]
                if name not in tags:
                    parent.insert(max(ends, default=0), etree.Element(_CHART + name, val=value))
    return etree.tostring(chart, xml_declaration=True, encoding="UTF-8", standalone=True)
