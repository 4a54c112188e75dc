"""The add-in's package, and static checks of all the VBA in it and in the template."""

import inspect
import re
from io import BytesIO

import pytest
from defusedxml.ElementTree import fromstring
from pyopenvba import ExcelFile, check_file
from pyvbaanalysis import (
    ConditionalCompilationEnvironment,
    ModuleInput,
    ModuleSymbolKind,
    analyze_project,
)

from riskxl.excel import functions, macros
from riskxl.excel.install import xlwings_vba
from riskxl.excel.install.addin import build_addin
from riskxl.model.errors import RiskxlError
from riskxl.workbook.template.button import macro_template
from tests.support.ooxml import assert_valid, parts

KINDS = {"ThisWorkbook": "document", "Sheet1": "document", "Dictionary": "class"}
FUNCTIONS = {"RiskxlDuration", "RiskxlBestPlan", "RiskxlMakespan", "RiskxlCosts", "RiskxlSchedule"}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("macros")
    (folder / "riskxl.xlam").write_bytes(build_addin("C:\\Zoë & Co\\python.exe"))
    (folder / "blank.xlsm").write_bytes(macro_template())
    return folder


def modules_in(path):
    with ExcelFile(path) as book:
        return {name: book.get_module(name).replace("\r\n", "\n") for name in book.module_names()}


@pytest.fixture(scope="module")
def addin(files):
    return modules_in(files / "riskxl.xlam")


def faults(modules, mac=False):
    """The errors in any module, and all else that is found in ours."""
    inputs = [
        ModuleInput(name, ModuleSymbolKind(KINDS.get(name, "standard")), code)
        for name, code in modules.items()
    ]
    constants = {"Mac": int(mac), "Win64": int(not mac), "Win32": int(not mac)}
    platform = ConditionalCompilationEnvironment(constants | {"MAC_OFFICE_VERSION": 16 * mac})
    return [
        (name, fault.code, fault.message)
        for name, found in analyze_project(inputs, conditional_compilation=platform).items()
        for fault in found
        if fault.severity.value == "error" or name not in ("xlwings", "Dictionary")
    ]


def parameters(code, function):
    return re.findall(r"(\w+) As Variant", re.search(rf"Function {function}\(([^)]*)", code)[1])


def test_the_package_is_a_valid_addin_with_a_ribbon(files):
    assert_valid(files / "riskxl.xlam")
    assert check_file(files / "riskxl.xlam").issues == ()
    package = parts(files / "riskxl.xlam")
    assert b"ms-excel.addin.macroEnabled.main+xml" in package["[Content_Types].xml"]
    (ribbon,) = (r for r in fromstring(package["_rels/.rels"]) if "/ui/" in r.get("Type"))
    assert ribbon.get("Target") in package


@pytest.mark.parametrize("mac", [False, True])
def test_the_addins_vba_passes_static_analysis(addin, mac):
    assert faults(addin, mac) == []


def test_the_analysis_does_see_into_the_mac_branches(addin):
    broken = addin["RiskxlRibbon"].replace("#If Mac Then", "#If Mac Then\nNoSuchSub", 1)
    assert "NoSuchSub" in str(faults(addin | {"RiskxlRibbon": broken}, mac=True))


def test_the_templates_vba_passes_static_analysis_and_holds_no_xlwings(files):
    modules = modules_in(files / "blank.xlsm")
    assert set(modules) == {"ThisWorkbook", "Sheet1", "RiskxlButton", "RiskxlFunctions"}
    declared = "Option Explicit\nDim ThisComponent, StarDesktop, GetProcessServiceManager\n"
    modules["RiskxlButton"] = modules["RiskxlButton"].replace("\n", f"\n{declared}", 1)
    assert [fault for fault in faults(modules) if "never" not in fault[2]] == []


def test_each_ribbon_button_names_a_callback(files, addin):
    ribbon = fromstring(parts(files / "riskxl.xlam")["customUI/customUI.xml"])
    actions = {b.get("label"): b.get("onAction") for b in ribbon.iterfind(".//{*}button")}
    assert list(actions) == ["Solve", "Check", "Report", "New project", "Example", "Import", "Help"]
    for module, callback in (action.split(".") for action in actions.values()):
        assert f"Public Sub {callback}(control As IRibbonControl)" in addin[module]


def test_the_button_names_a_macro_that_names_one_of_the_addin(files, addin):
    drawings = b"".join(parts(BytesIO(macro_template())).values())
    (macro,) = re.findall(rb"<x:FmlaMacro>\[0\]!(\w+)", drawings)
    button = modules_in(files / "blank.xlsm")["RiskxlButton"]
    assert f"Public Sub {macro.decode()}()" in button
    (called,) = re.findall(r"'!(\w+)\", ThisWorkbook", button)
    assert f"Public Function {called}(ByVal book As Workbook)" in addin["RiskxlRibbon"]


def test_each_wrapper_names_a_python_function_and_passes_its_arguments_in_order(addin):
    code = addin["RiskxlPythonFunctions"]
    assert f'CallUDF("{functions.__name__}", "{functions.what_if.__name__}"' in code
    assert f"import {macros.__name__} as macros; macros.{macros.run.__name__}(" in str(addin)
    calls = re.findall(r'(\w+) = FromPython\(Array\("(\w+)", ([^)]*)', code)
    assert [figure for _, figure, _ in calls] == list(functions.FIGURES)
    expected = ["States", *(sheet.name.replace(" ", "") for sheet in functions.TABLES)]
    for wrapper, _, passed in calls:
        assert parameters(code, wrapper) == re.findall(r"[A-Z]\w+", passed) == expected
    assert list(inspect.signature(functions.what_if).parameters) == ["figure", "states", "tables"]


def test_only_the_five_functions_show_in_cells_and_each_has_help(addin):
    seen = "".join(
        code for name, code in addin.items() if name not in KINDS and "Private Module" not in code
    )
    assert set(re.findall(r"(?m)^(?:Public )?Function (\w+)", seen)) == FUNCTIONS
    help_ = re.sub(r'" & _\s+"|(?<=, )_\s+', "", addin["RiskxlFunctionHelp"])
    shared = re.search(r"whatIf = (.*)", help_)[1]
    for function in FUNCTIONS:
        line = re.search(rf'Describe "{function}", (.*)', help_)[1].replace("whatIf", shared)
        texts = re.findall(r'"([^"]*)"', line)
        assert len(texts) == 1 + len(parameters(seen, function))
        assert max(map(len, texts)) <= 255


def test_no_name_or_setting_of_the_users_workbook_reaches_the_command_line(addin):
    assert "ActiveWorkbook" not in addin["xlwings"]
    assert not re.search(r"PYTHONPATH = AddExcelDir.", addin["xlwings"])


def test_both_commands_that_start_python_on_windows_drop_xlwings_exit_hook(addin):
    commands = [line for line in addin["xlwings"].splitlines() if " -c " in line]
    assert [
        "xlwings.utils;import atexit;atexit.unregister(xlwings._xlwindows.cleanup);" in command
        for command in commands
    ] == [True, True]


def test_an_xlwings_that_cannot_be_adapted_is_refused(monkeypatch):
    monkeypatch.setattr(xlwings_vba, "_text", lambda name: "Sub Other()\nEnd Sub\n")
    with pytest.raises(RiskxlError, match="cannot build its add-in"):
        build_addin("python")
