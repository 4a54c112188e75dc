# /// script
# requires-python = "==3.11.*"
# dependencies = ["markdown-it-py"]
# ///
"""Build riskxl-setup.exe, on Debian or Ubuntu with micromamba and NSIS: `uv run build.py`.

The installer holds conda-forge's Python for Windows, the Windows wheels, and the manual. That
Python is of this script's own version, which compiles its modules. It is 3.11, since later ones
crash in the Wine that tests the installer.
"""

import argparse
import compileall
import html
import json
import re
import runpy
import shutil
import subprocess
import sys
import tempfile
import zipfile
from io import BytesIO
from pathlib import Path
from py_compile import PycInvalidationMode

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[1]
PYTHON = "{}.{}".format(*sys.version_info)
PACKAGES = "Lib/site-packages"

# What is taken of conda-forge's files. Windows 10 and later have the Universal C Runtime already.
INTERPRETER = re.compile(
    r"python(3\d*\.dll|\.exe)|(zlib|vcruntime140(_1)?|msvcp140)\.dll"
    r"|DLLs/(?!_test|_ctypes_test|_tkinter|_sqlite3|_msi|xx).*\.pyd"
    r"|Library/bin/(ffi|libbz2|libcrypto|libexpat|liblzma|libssl).*\.dll"
    r"|Lib/(?!(curses|ensurepip|idlelib|lib2to3|msilib|site-packages|sqlite3|tkinter|turtledemo"
    r"|venv|(.*/)?tests?)/).*(?<!\.pyc)"
)
# xlwings' PRO code with its compiled reader, and stylesheets of lxml's that have no licence.
NOT_TO_PASS_ON = ("xlwings/pro", "xlwings/xlwingslib*", "lxml/isoschematron")
UNUSED = (
    *("**/tests", "**/test", "**/[dD]emos", "**/*.pyi", "bin", "share", ".lock"),
    *("adodbapi", "isapi", "pythonwin", "win32comext", "PyWin32.chm"),
    *("win32/*.exe", "win32/perfmon*", "win32/scripts"),
    *("xlwings/*.xl?m", "xlwings/addin/*.xlam", "matplotlib/mpl-data/sample_data"),
    "pulp/solverdir/cbc",  # PuLP only builds our models: HiGHS solves them.
    "*.dist-info/direct_url.json",  # It names the folder that riskxl was built in.
)
# With these in a ._pth file, no other Python's packages, variables or registry keys reach ours.
SEARCH_PATH = ("DLLs", "Lib", PACKAGES, f"{PACKAGES}/win32", f"{PACKAGES}/win32/lib")

PAGE = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>{title}</title><style>
body {{ font: 16px/1.5 "Segoe UI", sans-serif; max-width: 56em; margin: 2em auto; padding: 0 1em }}
table {{ border-collapse: collapse }} img {{ max-width: 100% }}
td, th {{ border: 1px solid #ccc; padding: .3em .6em; text-align: left; vertical-align: top }}
pre {{ background: #f4f4f4; padding: .8em; overflow: auto }}
</style>{body}</html>"""


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True)


def add_interpreter(folder: Path) -> None:
    """Python and the libraries that it links to, each with its licence."""
    with tempfile.TemporaryDirectory() as scratch:
        prefix = Path(scratch, "python")
        source = ("--platform", "win-64", "--override-channels", "--channel", "conda-forge")
        run("micromamba", "create", "--quiet", "--yes", "-p", prefix, *source, f"python={PYTHON}")
        for record in prefix.glob("conda-meta/*.json"):
            package = json.loads(record.read_bytes())
            taken = list(filter(INTERPRETER.fullmatch, package["files"]))
            for name in taken:
                target = folder / name.replace("Library/bin", "DLLs")
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(prefix / name, target)
            if taken:
                licences = Path(package["extracted_package_dir"], "info/licenses")
                shutil.copytree(licences, folder / "licences" / record.stem)


def add_packages(folder: Path) -> None:
    """riskxl and all that it needs; and pip, for the library that reads .mpp files."""
    packages = folder / PACKAGES
    windows = ("--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON)
    how = ("--quiet", "--link-mode", "copy", "--reinstall-package", "riskxl", "--target", packages)
    run("uv", "pip", "install", *windows, *how, ROOT, "pip")
    for pattern in (*NOT_TO_PASS_ON, *UNUSED):
        for path in sorted(packages.glob(pattern), reverse=True):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    # xlwings' VBA looks for its DLLs beside the interpreter, and so does pywin32.
    for library in [*packages.glob("xlwings*.dll"), *packages.glob("pywin32_system32/*.dll")]:
        library.rename(folder / library.name)
    for package in packages.glob("*.dist-info"):
        texts = [path for path in package.rglob("*") if path.is_file()]
        texts = [p for p in texts if re.search("(?i)licen|copying", str(p.relative_to(package)))]
        if not texts:
            sys.exit(f"{package.stem} comes without its licence, so it may not be passed on.")
        for text in texts:
            target = folder / "licences" / package.stem / text.relative_to(package)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(text, target)
    # lxml holds GNU libiconv, and only links to the text of its licence.
    shutil.copy("/usr/share/common-licenses/LGPL-2.1", next(folder.glob("licences/lxml-*")))


def add_command(folder: Path) -> None:
    """riskxl.exe, made as pip makes it. A batch file would read `&` and `%` in file names."""
    (folder / "bin").mkdir()
    launcher = (folder / PACKAGES / "pip/_vendor/distlib/t64.exe").read_bytes()
    with zipfile.ZipFile(script := BytesIO(), "w") as archive:
        archive.write(ROOT / "riskxl/__main__.py", "__main__.py")
    interpreter = b"#!<launcher_dir>\\..\\python.exe\r\n"
    (folder / "bin/riskxl.exe").write_bytes(launcher + interpreter + script.getvalue())


def add_manual(folder: Path) -> None:
    """The README and docs/ as pages for a browser, with GitHub's names for the headings."""

    def anchored(heading: re.Match[str]) -> str:
        words = html.unescape(re.sub("<.*?>", "", heading[2])).lower()
        name = re.sub(r"[^\w -]", "", words).replace(" ", "-")
        return f'<{heading[1]} id="{name}">{heading[2]}</{heading[1]}>'

    shutil.copytree(ROOT / "docs/images", folder / "docs/images")
    shutil.copy(ROOT / "LICENSE", folder)
    for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]:
        text = page.read_text(encoding="utf-8")
        body = re.sub(r"<(h\d)>(.*)</\1>", anchored, MarkdownIt().enable("table").render(text))
        body = re.sub(r'(href="[^":]*)\.md\b', r"\1.html", body)
        title = html.escape(text.partition("\n")[0].lstrip("# "))
        target = folder / page.relative_to(ROOT).with_suffix(".html")
        target.write_text(PAGE.format(title=title, body=body), encoding="utf-8")


def build_installer(folder: Path, output: Path) -> None:
    add_command(folder)
    add_manual(folder / "manual")
    shutil.copy(ROOT / "packaging/user_path.py", folder)
    (folder / "python._pth").write_text("\n".join(SEARCH_PATH).replace("/", "\\") + "\n")
    # Excel starts Python with -B, so a module that is not compiled here is compiled at each click.
    unchecked = PycInvalidationMode.UNCHECKED_HASH
    compileall.compile_dir(folder / "Lib", ddir="", quiet=1, workers=0, invalidation_mode=unchecked)
    output.parent.mkdir(parents=True, exist_ok=True)
    version = runpy.run_path(str(ROOT / "riskxl/version.py"))["__version__"]
    names = (f"-DFILES={folder}", f"-DOUTPUT={output.resolve()}", f"-DVERSION={version}")
    run("makensis", "-V2", "-WX", *names, ROOT / "packaging/riskxl.nsi")
    print(f"Wrote {output}: {output.stat().st_size / 1e6:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=Path("dist/riskxl-setup.exe"))
    parser.add_argument(
        "--python-only", type=Path, metavar="FOLDER", help="only lay out the Python, for tests"
    )
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.python_only or Path(scratch)
        add_interpreter(folder)
        add_packages(folder)
        if not options.python_only:
            build_installer(folder, options.output)


if __name__ == "__main__":
    main()
