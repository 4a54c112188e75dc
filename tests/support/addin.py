"""The command lines with which the add-in starts Python, as its own VBA builds them."""

import re

from pyopenvba.apps.excel import ExcelApplication

from riskxl.excel.install.addin import _xlwings_settings
from riskxl.excel.install.xlwings_vba import xlwings_modules
from riskxl.workbook.template.vba_project import source

_BUILDERS = ("RunPython", "ExecuteWindows", "XLPyCommand", "ParentFolder")
_STUBS = """
Private Last As String
Function Sent(): Sent = Last: End Function
Function Started(command, style, waits): Last = command: Started = 0: End Function
Function FileExists(path): FileExists = True: End Function
Function CreateGUID(): CreateGUID = "log": End Function
Function GetConfig(key, Optional default = "")
    Dim row As Long
    GetConfig = default
    For row = 1 To 9
        If Cells(row, 1).Value = key Then GetConfig = Cells(row, 2).Value
    Next row
End Function
"""
# What pyopenvba's Excel lacks.
_EXCELS_OWN = {
    "WScript.Run": "Started",
    "Application.Caller": "Empty",
    "Application.Hwnd": "4711",
    "Application.Path": '"C:\\Program Files (x86)\\Office"',
    'App = "Microsoft Excel"': "True",
    " As IRibbonControl": "",
    "Kill LOG_FILE": "",
}


def _addin(interpreter, temp):
    app = ExcelApplication()
    app.add_workbook()
    settings = _xlwings_settings(str(interpreter)) | {"TEMP DIR": str(temp)}
    for row, (key, value) in enumerate(settings.items(), 1):
        app.sheet(1).set_value(f"A{row}", key)
        app.sheet(1).set_value(f"B{row}", f"'{value}")
    xlwings = xlwings_modules()["xlwings.bas"]
    builders = [re.search(rf"(?s)Function {f}\(.*?End Function\n", xlwings)[0] for f in _BUILDERS]
    ribbon = source("riskxl.excel.install", "vba/RiskxlRibbon.bas")
    for name, code in (("xlwings", _STUBS + "".join(builders)), ("RiskxlRibbon", ribbon)):
        for old, new in _EXCELS_OWN.items():
            code = code.replace(old, new)
        app.add_module(code.replace("Private Function", "Function"), name=name)
    return app


def click_command(interpreter, temp, action, target):
    """The line for a click. It sends Python's errors to xlwings-log.log in the folder `temp`."""
    app = _addin(interpreter, temp)
    assert app.run("StartPython", action, str(target), "", "") == ""
    return app.run("Sent")


def function_server_command(interpreter):
    """The line with which xlwings' DLL starts the Python of the worksheet functions."""
    return _addin(interpreter, "").run("XLPyCommand")
