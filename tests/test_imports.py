import ast
import graphlib
from pathlib import Path

import pytest

import riskxl
from tests.support.commands import python, write_book

PACKAGE = Path(riskxl.__file__).parent

# A part of the package may import itself, and the parts that stand before it here.
LAYERS = [
    *("version", "model", "scheduling", "spreadsheet", "evaluation", "workbook", "importers"),
    *("solvers", "report", "result", "new_workbook", "api", "jobs", "excel", "cli"),
    *("__init__", "__main__"),
]

SOLVERS = {"numba", "highspy", "pulp"}
TABLES = {"pandas", "matplotlib", "xlwings"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def import_graph():
    """The modules of ours that each one imports, anywhere in its text."""
    paths = {module_name(path): path for path in PACKAGE.rglob("*.py")}

    def imported(node):
        if isinstance(node, ast.Import):
            return [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            names = [f"{node.module}.{alias.name}" for alias in node.names]
            return [n if {n, f"{n}.__init__"} & paths.keys() else node.module for n in names]
        return []

    graph = {}
    for module, path in paths.items():
        names = [name for node in ast.walk(ast.parse(path.read_bytes())) for name in imported(node)]
        graph[module] = {found for n in names for found in (n, f"{n}.__init__") if found in paths}
    return graph


def layer(module):
    return LAYERS.index(module.split(".")[1])


def test_imports_run_one_way():
    graph = import_graph()
    assert "riskxl.solvers.solve" in graph["riskxl.api"]
    strays = [
        f"{module} imports {other}"
        for module, others in graph.items()
        for other in others
        if layer(other) > layer(module)
    ]
    assert strays == []
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", SOLVERS | TABLES | {"numpy", "rich", "lxml", "xlsxwriter"}),
        ("new {folder}/new.xlsx --example", SOLVERS | TABLES),
        ("new {folder}/new.xlsm", SOLVERS | TABLES),
        ("check {folder}/shed.xlsx", SOLVERS | TABLES),
        ("solve {folder}/shed.xlsx --json -", TABLES),
    ],
)
def test_a_command_loads_only_what_it_needs(tmp_path, line, unwanted):
    write_book(tmp_path / "shed.xlsx")
    words = [word.format(folder=tmp_path) for word in line.split()]
    process = python("-X", "importtime", "-m", "riskxl", *words)
    _, report = process.communicate()
    loaded = {row.rpartition("|")[2].strip().partition(".")[0] for row in report.splitlines()}
    assert process.returncode == 0
    assert "argparse" in loaded
    assert not loaded & unwanted
