import os
import stat
import subprocess
import sys

import pytest

from riskxl.model.errors import FileError
from riskxl.spreadsheet.atomic import check_writable, make_folder, write_atomically
from tests.support.disks import in_read_only_folder, posix_only, room_for

# Kills a writer before its first line, then one before its second, and so on to the end.
KILLED_AT_EACH_LINE = """
import itertools, os, pathlib, signal, sys
from riskxl.spreadsheet import atomic

path = pathlib.Path(sys.argv[1])
for lines in itertools.count():
    path.write_bytes(b"old")
    if os.fork() == 0:
        left = itertools.count(lines, -1)
        def trace(frame, *_):
            if frame.f_code.co_filename == atomic.__file__:
                if next(left) == 0:
                    os.kill(os.getpid(), signal.SIGKILL)
                return trace
        sys.settrace(trace)
        atomic.write_atomically(path, b"new" * 100_000)
        os._exit(0)
    killed = os.wait()[1]
    print("killed" if killed else "ended", len(path.read_bytes()), flush=True)
    if not killed:
        break
"""

either_way = pytest.mark.parametrize(
    "write", [check_writable, lambda path: write_atomically(path, b"new")]
)


@pytest.fixture
def book(tmp_path):
    (tmp_path / "plant.xlsx").write_bytes(b"old")
    return tmp_path / "plant.xlsx"


def assert_untouched(book):
    assert book.read_bytes() == b"old"
    assert not list(book.parent.glob(".riskxl*"))


def test_a_check_changes_nothing_and_a_write_leaves_only_the_file(book):
    check_writable(book)
    assert_untouched(book)
    write_atomically(book, b"new")
    assert [(path, path.read_bytes()) for path in book.parent.iterdir()] == [(book, b"new")]


@posix_only
def test_a_kill_at_any_line_leaves_the_old_file_or_the_new_one(book):
    command = [sys.executable, "-c", KILLED_AT_EACH_LINE, book]
    ends = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    assert set(ends) == {"killed 3", "killed 300000", "ended 300000"}


@posix_only
def test_a_disk_that_fills_up_leaves_the_old_file(book):
    with pytest.raises(FileError, match="the disk is full"), room_for(2_000_000):
        write_atomically(book, bytes(3_000_000))
    assert_untouched(book)


@posix_only
@either_way
def test_a_read_only_folder_is_refused(book, write):
    with in_read_only_folder(book) as copy:
        with pytest.raises(FileError, match="you may not write there"):
            write(copy)
        assert_untouched(copy)


@either_way
def test_a_read_only_file_is_refused(book, write):
    book.chmod(0o444)
    with pytest.raises(FileError, match="it is read-only"):
        write(book)
    assert_untouched(book)


@posix_only
@either_way
@pytest.mark.parametrize(
    ("lock", "program"), [("~$plant.xlsx", "Excel"), (".~lock.plant.xlsx#", "LibreOffice")]
)
def test_a_file_that_is_open_in_a_spreadsheet_is_refused(book, write, lock, program):
    book.with_name(lock).touch()
    with pytest.raises(FileError, match=f"open in {program}. Close it"):
        write(book)
    assert_untouched(book)


@posix_only
@either_way
@pytest.mark.parametrize(
    ("name", "reason"),
    [
        (".", "it is a folder"),
        ("missing/out.xlsx", "its folder does not exist"),
        ("plant.xlsx/out.xlsx", "its folder is a file"),
        ("x" * 300, "the name is too long"),
    ],
)
def test_an_impossible_name_is_explained(book, write, name, reason):
    with pytest.raises(FileError, match=reason):
        write(book.parent / name)


@posix_only
def test_a_link_is_followed_and_permissions_are_kept(book):
    book.chmod(0o640)
    link = book.with_name("link.xlsx")
    link.symlink_to(book)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (book.read_bytes(), stat.S_IMODE(book.stat().st_mode)) == (b"new", 0o640)


@posix_only
@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize(
    ("source", "output"), [(0o600, 0o600), (0o400, 0o600), (0o640, 0o640), (0o666, 0o644)]
)
def test_an_output_is_no_more_readable_than_its_input(book, exists, source, output):
    book.chmod(source)
    solved, umask = book.with_name("solved.xlsx"), os.umask(0o022)
    try:
        if exists:
            solved.touch()
        write_atomically(solved, b"new", made_from=[book])
    finally:
        os.umask(umask)
    assert stat.S_IMODE(solved.stat().st_mode) == output


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_atomically(pipe, b"new")
        assert reader.read() == b"new"
    assert pipe.is_fifo()


def test_a_file_is_not_taken_for_a_folder(book):
    with pytest.raises(FileError, match="a folder is needed"):
        make_folder(book)
