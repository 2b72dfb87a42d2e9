"""A library of makers' Touchstone models, in a folder or a zip."""

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path, PurePath
from typing import Any

from .._arguments.checks import collected_warnings, must_be, warn
from .._arguments.files import FilePath, lines_of, path_of, read_bytes, text_of
from ._measured_part import MOST_MIB, part_from_lines
from .lumped import checked_model
from .part_model import PartModel

_MODEL = re.compile(r"\.[syz][12]p|\.ts", re.IGNORECASE)
_MOST_ZIP_MIB = 256
_MOST_FILES = 20_000
_DEEPEST_ZIP = 2
_MOST_DOUBTS = 3
_UNREADABLE = ValueError, OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error

_File = tuple[PurePath, Callable[[int], bytes]]  # its name, and its content within so many MiB


def checked_library(given: Any) -> list[PartModel]:
    if isinstance(given, str | os.PathLike):
        return parts_in(given)
    if not isinstance(given, list | tuple):
        raise TypeError(must_be("library", "a folder, or a list of PartModel", given))
    return [checked_model("each part of the library", each) for each in given]


def parts_in(folder: FilePath) -> list[PartModel]:
    root = path_of(folder)
    root.stat()  # a missing folder is no empty one
    faults: list[str] = []
    files = _in_folder(root, faults) if root.is_dir() else [(root, partial(read_bytes, root))]
    models, doubts = [], []
    for count, (path, content) in enumerate(_models_among(iter(files), faults), 1):
        if count > _MOST_FILES:
            raise ValueError(f"{root} has more than the limit of {_MOST_FILES:,} models")
        try:
            with collected_warnings() as own:
                models.append(part_from_lines(path, lines_of(text_of(content(MOST_MIB), path))))
            doubts += own
        except _UNREADABLE as error:
            faults.append(_fault(path, error))
    if not models:
        cause = f": {faults[0]}" if faults else ", as a .s2p or .s1p file"
        raise ValueError(f"{root} holds no part's model{cause}")
    for fault in faults:
        warn(f"left out {fault}")
    for doubt in doubts[:_MOST_DOUBTS]:
        warn(doubt)
    if (more := len(doubts) - _MOST_DOUBTS) > 0:
        warn(f"{root} has {more} more such warnings: read_part gives those of one file")
    return sorted(dict.fromkeys(models), key=lambda each: (each.kind, each.value, each.name))


def _fault(path: PurePath, error: Exception) -> str:
    return str(error) if str(error).startswith(str(path)) else f"{path}: {error}"


def _in_folder(root: Path, faults: list[str]) -> Iterator[_File]:
    for folder, below, names in os.walk(root, onerror=lambda error: faults.append(str(error))):
        below[:] = sorted(name for name in below if not name.startswith("."))
        for path in (Path(folder, name) for name in sorted(names)):
            if path.is_file() or not path.exists():  # a pipe would never end
                yield path, partial(read_bytes, path)


def _models_among(files: Iterator[_File], faults: list[str], depth: int = 0) -> Iterator[_File]:
    for path, content in files:
        if path.name.startswith("."):  # as macOS puts beside each file
            continue
        if _MODEL.fullmatch(path.suffix):
            yield path, content
        elif path.suffix.lower() == ".zip":
            try:
                if depth == _DEEPEST_ZIP:
                    raise ValueError("it lies too deep within other zips: unpack it")
                with zipfile.ZipFile(io.BytesIO(content(_MOST_ZIP_MIB))) as archive:
                    yield from _models_among(_in_zip(path, archive), faults, depth + 1)
            except _UNREADABLE as error:
                faults.append(_fault(path, error))


def _in_zip(path: PurePath, archive: zipfile.ZipFile) -> Iterator[_File]:
    def content(member: zipfile.ZipInfo, most_mib: int) -> bytes:
        if member.file_size > most_mib << 20:
            raise ValueError(f"it is larger than the limit of {most_mib} MiB")
        with archive.open(member) as file:
            return file.read(member.file_size + 1)

    for member in archive.infolist():
        if not member.is_dir():
            yield path / member.filename.replace("\\", "/").lstrip("/"), partial(content, member)
