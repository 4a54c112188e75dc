"""The commands and their flags. Nothing heavy is loaded here, so that --help is instant."""

import argparse
import codecs
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from riskxl.cli.terminal import printable
from riskxl.model.errors import InputError
from riskxl.model.limits import LARGEST_SEED, MOST_ACTIVITIES
from riskxl.model.settings import METHODS, objective_named
from riskxl.spreadsheet.file_names import NEW_ENDINGS, REPORT_ENDINGS, is_workbook_name
from riskxl.version import __version__

_DESCRIPTION = (
    "Which risk measures should a project buy,\nand what finish date and cost does that get it?"
)
_FIRST_STEPS = """\
first steps:
  riskxl new example.xlsx --example
  riskxl solve example.xlsx

`riskxl COMMAND --help` tells more. Exit codes: 0 done; 1 a workbook was refused
or could not be written; 2 wrong usage."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {printable(message)}\nSee `{self.prog} --help`.\n")


def parse_arguments(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="riskxl",
        description=_DESCRIPTION,
        epilog=_FIRST_STEPS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"riskxl {__version__}")
    commands = parser.add_subparsers(dest="command", title="commands", metavar="COMMAND")
    parsers = {}
    for name, (purpose, add_arguments) in _COMMANDS.items():
        parsers[name] = commands.add_parser(
            name, help=purpose, description=purpose, allow_abbrev=False
        )
        add_arguments(parsers[name])
    if not arguments:
        parser.print_help(sys.stderr)
        parser.exit(2)
    if arguments[0] not in parsers:
        parser.parse_args(arguments)
        parser.error("a command must come first")
    # This way flags may stand between the workbooks, which subparsers do not allow.
    options = parsers[arguments[0]].parse_intermixed_args(arguments[1:])
    options.command, options.usage_error = arguments[0], parsers[arguments[0]].error
    return options


def names_workbook(name: str) -> bool:
    return not ends_in_slash(name) and is_workbook_name(Path(name))


def ends_in_slash(name: str) -> bool:
    """Whether a slash marks the name as a folder's. A `Path` would drop that slash."""
    return name.endswith(("/", "\\"))


def _solve(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("books", nargs="+", type=_path, metavar="BOOK_OR_FOLDER", help="what to solve")
    where = parser.add_mutually_exclusive_group().add_argument
    where(
        "-o",
        "--output",
        type=_not_empty,
        metavar="OUT",
        help="the workbook to write, or a folder (default: NAME.solved.xlsx beside the input)",
    )
    where("--in-place", action="store_true", help="add the results to the workbook itself")
    add("--report", type=_page, metavar="FILE.html", help="write a report to send or to print")
    add("--json", type=_json_file, metavar="FILE|-", help="write the front as JSON; - prints it")
    add("--figures", type=_path, metavar="DIR", help="save the charts as pictures in this folder")
    add("--export-model", type=_model_file, metavar="FILE", help="write the MIP as .lp or .mps")
    add("--jobs", type=_whole(1, 1000), metavar="N", help="workbooks at once (default: the cores)")
    add = parser.add_argument_group("in place of the workbook's Settings").add_argument
    add(
        "--method",
        type=str.lower,
        choices=METHODS,
        help="best is quick and near exact, paper is the GA, and exact proves the whole front",
    )
    add("--objective", type=_objective, metavar="O", help="expected, mean, or such as P80")
    add("--seed", type=_whole(0, LARGEST_SEED), metavar="N", help="one seed, one set of results")
    add("--time-limit", type=_seconds, metavar="SECONDS", help="stop then with the best so far")


def _check(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("books", nargs="+", type=_path, metavar="BOOK", help="workbooks or folders")
    add(
        "-o",
        "--output",
        type=_new_book,
        metavar="COPY",
        help="save a copy with the Columns sheet, which says how the risk register is read",
    )


def _new(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("book", type=_new_book, metavar="BOOK", help="NAME.xlsx, or NAME.xlsm for a Solve button")
    add("--example", action="store_true", help="fill it with an invented project")


def _generate(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--activities", type=_whole(1, MOST_ACTIVITIES), required=True, metavar="N", help="its size"
    )
    add("--seed", type=_whole(0, LARGEST_SEED), default=0, metavar="N", help="(default: 0)")
    _output_book(parser)


def _import(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "schedule",
        type=_path,
        metavar="SCHEDULE",
        help="MS Project XML or .mpp, Primavera XER or XML, or a table as CSV or Excel",
    )
    _output_book(parser)
    add("--project", metavar="NAME", help="which project of an XER or Primavera XML file")
    add("--risks", type=_path, metavar="FILE", help="a risk register, or an earlier workbook")
    add("--encoding", type=_encoding, metavar="NAME", help="if names come out garbled: cp1251, ...")


def _output_book(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=_new_book, required=True, metavar="BOOK", help="the new workbook"
    )


def _add_in(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dir", type=_path, help="a folder to use in place of Excel's own")


_COMMANDS = {
    "solve": ("Find the best plans, and add result sheets to a copy of the workbook.", _solve),
    "check": ("List all of a workbook's problems, without solving it.", _check),
    "new": ("Create a workbook to fill in, or the example.", _new),
    "generate": ("Create a workbook with a random project.", _generate),
    "import": ("Create a workbook from an MS Project or Primavera P6 schedule.", _import),
    "install": ("Add the riskxl tab to Excel, and compile the solver.", _add_in),
    "uninstall": ("Take away what install added.", _add_in),
    "doctor": ("Find out why the Solve button does not work.", _add_in),
}


def _not_empty(text: str) -> str:
    """Refuse an empty name, as from a script's unset variable: it means the current folder."""
    if not text:
        raise argparse.ArgumentTypeError("the name is empty")
    return text


def _path(text: str) -> Path:
    return Path(_not_empty(text))


def _new_book(text: str) -> Path:
    path = _path(text)
    if not path.suffix and path.name and not ends_in_slash(text):
        return path.with_suffix(".xlsx")
    if path.suffix.lower() not in NEW_ENDINGS:
        raise argparse.ArgumentTypeError(f"{text} must end in .xlsx or .xlsm")
    return path


def _json_file(text: str) -> str:
    """Refuse a workbook's name: `--json *.xlsx` would write over the first workbook."""
    if names_workbook(_not_empty(text)):
        raise argparse.ArgumentTypeError(
            f"{text} is a workbook's name; give one such as front.json"
        )
    return text


def _page(text: str) -> Path:
    if _path(text).suffix.lower() not in REPORT_ENDINGS:
        raise argparse.ArgumentTypeError(
            f"{text} must end in .html. For a PDF, print that file from your browser"
        )
    return Path(text)


def _model_file(text: str) -> Path:
    if _path(text).suffix.lower() not in (".lp", ".mps"):
        raise argparse.ArgumentTypeError(f"{text} must end in .lp or .mps")
    return Path(text)


def _whole(least: int, most: int) -> Callable[[str], int]:
    def whole(text: str) -> int:
        if text.isdecimal() and len(text) < 20 and least <= int(text) <= most:
            return int(text)
        raise argparse.ArgumentTypeError(f"{text} is not a whole number from {least} to {most:,}")

    return whole


def _seconds(text: str) -> float:
    try:
        if float(text) > 0:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text} is not a number of seconds above 0")


def _objective(text: str) -> str:
    try:
        return objective_named(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _encoding(text: str) -> str:
    try:
        "".encode(codecs.lookup(text).name)
    except (LookupError, ValueError):
        raise argparse.ArgumentTypeError(
            f"{text} is not an encoding; try one such as utf-8, cp1252 or cp1251"
        ) from None
    return text
