"""Atomic writes of any file."""

import contextlib
import errno
import os
import re
import secrets
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from .files import FilePath, path_of

_MOST_LINKS = 40


def is_stream(path: FilePath) -> bool:
    """Whether it is a pipe, a device or a file that is open already, which must stay what it is."""
    named = path_of(path)
    return _descriptor_of(named) is not None or (
        named.exists() and not named.is_file() and not named.is_dir()
    )


def _descriptor_of(path: Path) -> int | None:
    """1 for /dev/stdout, and so on, through any links."""
    for _ in range(_MOST_LINKS):
        path = Path(os.path.realpath(path.parent), path.name)
        if number := re.fullmatch(
            rf"(?:/dev|/proc/{os.getpid()}(?:/task/\d+)?)/fd/(\d+)", str(path)
        ):
            return int(number[1])
        if not path.is_symlink():
            break
        path = path.parent / os.readlink(path)
    return None


def require_writable(path: FilePath) -> Path:
    """The file that `path` names, through any links."""
    target = Path(os.path.realpath(path_of(path)))
    if is_stream(path):
        return target
    if not target.parent.is_dir():
        raise FileNotFoundError(errno.ENOENT, "its folder does not exist", str(path))
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, "it is a folder", str(path))
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(path))
    return target


@contextlib.contextmanager
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """Writes beside `path`, and takes its place only when all is on the disk."""
    target = require_writable(path)
    try:
        with _stream(Path(path)) if is_stream(path) else _draft_of(target) as file:
            yield file
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def _stream(path: Path) -> BinaryIO:
    """Opened anew by its name, a file behind /dev/stdout would lose what it holds."""
    descriptor = _descriptor_of(path)
    if descriptor is None:
        return path.open("wb")
    if printed := {1: sys.stdout, 2: sys.stderr}.get(descriptor):
        printed.flush()
    return open(descriptor, "wb", closefd=False)


@contextlib.contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    draft = target.with_name(f".pifa-{secrets.token_hex(8)}.tmp")
    nameless = _nameless_file(target.parent)
    try:
        with nameless or draft.open("xb") as file:
            if target.exists():
                shutil.copymode(target, f"/proc/self/fd/{file.fileno()}" if nameless else draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                _give_name(file, draft)
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _nameless_file(folder: Path) -> BinaryIO | None:
    """Opens an unnamed temporary file on Linux. It leaves nothing behind if the process dies."""
    if hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd"):
        with contextlib.suppress(OSError):
            return open(os.open(folder, os.O_TMPFILE | os.O_RDWR, 0o666), "w+b")
    return None


def _give_name(file: BinaryIO, name: Path) -> None:
    try:
        # With a descriptor Python calls linkat, which alone follows the link in /proc.
        os.link(f"/proc/self/fd/{file.fileno()}", name, src_dir_fd=file.fileno())
    except OSError:  # where links are not allowed
        file.seek(0)
        with name.open("xb") as copy:
            shutil.copymode(f"/proc/self/fd/{file.fileno()}", name)
            shutil.copyfileobj(file, copy)
            copy.flush()
            os.fsync(copy.fileno())
