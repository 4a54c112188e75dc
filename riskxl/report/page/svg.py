"""A figure as an SVG element that can stand in a page among others."""

from collections.abc import Callable
from typing import NamedTuple

from lxml import etree
from markupsafe import Markup
from matplotlib.figure import Figure

from riskxl.report.figures.frame import Frame, saved
from riskxl.spreadsheet.writing import one_line

_LINK = "{http://www.w3.org/1999/xlink}href"


class InlineFigure(NamedTuple):
    title: str
    svg: Markup


def inline_figure(name: str, draw: Callable[[Frame], Figure]) -> InlineFigure:
    """The SVG element. Its IDs begin with `name`; it has no web address, even of a namespace.

    It is safe as markup since lxml writes it, and so escapes the user's text in it.
    """
    figure = draw(Frame(small=True))
    title = one_line(str(figure.get_label()))
    parser = etree.XMLParser(remove_comments=True, resolve_entities=False)
    root = etree.fromstring(saved(figure, "svg"), parser)
    etree.strip_elements(root, "{*}metadata", "{*}style")
    for element in root.iter():
        element.tag = etree.QName(element).localname
        if own := element.get("id"):
            element.set("id", f"{name}-{own}")
        if target := element.attrib.pop(_LINK, ""):
            element.set("href", f"#{name}-{target[1:]!s}")
        if clip := element.get("clip-path"):
            element.set("clip-path", clip.replace("#", f"#{name}-"))
    etree.cleanup_namespaces(root)
    del root.attrib["width"], root.attrib["height"]
    root.attrib.update({"role": "img", "aria-label": title})
    return InlineFigure(title, Markup(etree.tostring(root, encoding="unicode")))
