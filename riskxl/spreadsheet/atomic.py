"""Write a file whole or not at all, and say beforehand whether that can be done."""

import errno
import os
import secrets
import stat
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from riskxl.model.errors import FileError
from riskxl.spreadsheet.file_names import long_path_advice, real_path

# In seconds, after each refusal of a rename.
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.5, 1, 1, 2, 0)

_NOT_ON_WINDOWS = '<>:"|?*'

_FULL = "the disk is full. Free some space, or choose another place"
_REASONS = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: _FULL,
    errno.EROFS: "the disk is read-only. Choose another place",
    errno.EACCES: "you may not write there. Choose another folder",
    errno.EPERM: "you may not write there. Choose another folder",
    errno.ENOENT: "its folder does not exist. Create the folder, or choose another",
    errno.ENOTDIR: "its folder is a file. Choose another folder",
    errno.ENAMETOOLONG: "the name is too long. Choose a shorter one",
}


def write_atomically(
    path: str | os.PathLike[str], data: bytes, made_from: Iterable[Path] = ()
) -> None:
    """Replace the file in one step, so that a failure or a kill leaves the old one whole.

    Whoever may not read one of the files `made_from` may not read this one either.
    """
    path = Path(path)
    with _explained(path):
        if _is_stream(path):
            path.write_bytes(data)
            return
        _check_replaceable(path)
        target = real_path(path)
        with _scratch_beside(target) as scratch:
            with scratch.open("xb") as file:
                _copy_permissions(target, scratch)
                for source in made_from:
                    _keep_private(scratch, source)
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            rename_over(scratch, target)


def rename_over(scratch: Path, target: Path) -> None:
    """Rename `scratch` to `target`, trying again for some seconds while either is in use.

    On Windows, a virus scanner or OneDrive opens each new file, and an open file cannot be renamed.
    """
    for pause in _PAUSES:
        with suppress(PermissionError):
            scratch.replace(target)
            return
        time.sleep(pause)
    reason = (
        "another program is using it, or you may not replace it. Try again, or choose another name"
    )
    raise _refusal(target, reason)


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise the `FileError` that writing would raise now, without changing the file."""
    path = Path(path)
    with _explained(path):
        if not _is_stream(path):
            _check_replaceable(path)
            with _scratch_beside(real_path(path)) as scratch:
                scratch.write_bytes(b"room")


def make_folder(folder: Path) -> None:
    """Create the folder, with its parents, unless it is there."""
    with _explained(folder):
        if folder.exists() and not folder.is_dir():
            raise _refusal(folder, "it is a file, and a folder is needed. Choose another name")
        folder.mkdir(parents=True, exist_ok=True)


def _refusal(path: Path, reason: str) -> FileError:
    return FileError(f"Cannot write {path}: {reason}.")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    # After a colon, Windows would write a hidden stream of the file whose name stands before it.
    if sys.platform == "win32" and not set(_NOT_ON_WINDOWS).isdisjoint(path.name):
        signs = " ".join(_NOT_ON_WINDOWS)
        raise _refusal(path, f"Windows does not allow {signs} in a name. Choose another")
    try:
        yield
    except OSError as error:
        reason = _REASONS.get(error.errno or 0) or (error.strerror or str(error)).rstrip(".")
        raise FileError(f"{_refusal(path, reason)}{long_path_advice(error)}") from error


def _is_stream(path: Path) -> bool:
    """Whether this is a device or a pipe, such as /dev/null, which must never be replaced."""
    return path.is_char_device() or path.is_fifo()


def _check_replaceable(path: Path) -> None:
    if not path.exists():
        return
    if path.is_dir():
        raise _refusal(path, "it is a folder. Give the name of a file")
    # Renaming would go round the file's own protection, so it is honoured here.
    if not (path.stat().st_mode & 0o222 and os.access(path, os.W_OK)):
        raise _refusal(path, "it is read-only. Allow changes to it, or choose another name")
    _check_closed(path)


def _check_closed(path: Path) -> None:
    """Refuse a file that is open in a spreadsheet program, which would later save over ours."""
    if sys.platform == "win32":
        try:
            path.open("r+b").close()
        except PermissionError:
            raise _refusal(path, "it is open in Excel or another program. Close it") from None
    else:
        target = real_path(path)
        locks = {"Excel": f"~${target.name}", "LibreOffice": f".~lock.{target.name}#"}
        for program, lock in locks.items():
            if os.path.lexists(target.with_name(lock)):
                advice = f"Close it; if it is not open, delete {lock} beside it"
                raise _refusal(path, f"it is open in {program}. {advice}")


@contextmanager
def _scratch_beside(target: Path) -> Iterator[Path]:
    """A temporary name in the target's folder: a rename is atomic only within one disk."""
    scratch = target.with_name(f".riskxl-{secrets.token_hex(6)}.tmp")
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


def _copy_permissions(target: Path, scratch: Path) -> None:
    """Copy the mode and owner, as far as the disk allows: shares and memory sticks often refuse."""
    with suppress(OSError):
        old = target.stat()
        scratch.chmod(stat.S_IMODE(old.st_mode))
        if sys.platform != "win32":
            os.chown(scratch, -1, old.st_gid)
            os.chown(scratch, old.st_uid, -1)


def _keep_private(scratch: Path, source: Path) -> None:
    """Take all rights from the group, or from others, if they may not read `source`."""
    with suppress(OSError):
        own, theirs = scratch.stat(), source.stat()
        # To `source`, the members of another group are just others.
        group = stat.S_IRGRP if own.st_gid == theirs.st_gid else stat.S_IROTH
        needs = {stat.S_IRWXG: group, stat.S_IRWXO: stat.S_IROTH}
        denied = sum(rights for rights, needed in needs.items() if not theirs.st_mode & needed)
        scratch.chmod(stat.S_IMODE(own.st_mode) & ~denied)
