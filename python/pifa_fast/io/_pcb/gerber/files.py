"""The files of a folder or a zip, told apart by what they hold."""

import contextlib
import gzip
import io
import itertools
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO, Literal, TypeAlias

from ...._arguments.files import text_of

MOST_FILES = 2000
MOST_MIB, MOST_MIB_IN_ALL = 64, 256  # unpacked
_HEAD = 1 << 16

Kind: TypeAlias = Literal["gerber", "excellon", "job", "layer pairs", "other"]
Member: TypeAlias = tuple[str, Callable[[], IO[bytes]]]

_SIGNS: dict[Kind, str] = {
    "job": r'\A\s*\{[\s\S]*?"(Header|GeneralSpecs)"\s*:|^%TF\.FileFunction,JobInfo',
    "layer pairs": r"\|DrillFile=[^|]*\|DrillLayers=",
    "gerber": r"(^|[*%])[ \t]*%(FS[LTD]?[AI]|MO(IN|MM)\*|ADD\d+[A-Za-z])",
    "excellon": r"(\A\W{0,3}|^[% \t]*)M48[ \t]*$|^T\d+(C[\d.]+)?\s+(G\d+\s*)*[XY][-+.\d]+[XY\s]",
}
_DAMAGE = zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError


@dataclass(frozen=True, eq=False)
class File:
    name: str  # within the folder or the zip, and without ".gz"
    kind: Kind
    data: bytes = b""

    @property
    def base(self) -> str:
        return PurePosixPath(self.name).name

    @property
    def suffix(self) -> str:
        return self.base.rpartition(".")[2].lower()

    @property
    def text(self) -> str:
        return text_of(self.data, self.name)


def files_in(path: Path) -> list[File]:
    """Those of a folder and its sub-folders, of a zip, or beside a file.

    The zips among them are opened only if there is no Gerber file, and theirs are not.
    """
    with contextlib.ExitStack() as stack:
        if path.is_dir():
            members = _listed(_walked(path, True), path)
        elif zipfile.is_zipfile(path) or path.suffix.lower() == ".zip":
            members = _listed(_zipped(stack.enter_context(path.open("rb")), str(path), ""), path)
        elif _kind_of(_start(path.name, partial(io.FileIO, path), _HEAD)) == "other":
            raise ValueError(
                f"{path} is neither a KiCad board (.kicad_pcb), a zip, nor a Gerber file "
                "(RS-274X or X2)"
            )
        else:
            members = _listed(_walked(path.parent, False), path.parent)
        files = _read(members, path)
        if any(file.kind == "gerber" for file in files):
            return files
        inner = (
            _zipped(io.BytesIO(_whole(name, opened)), name, name + "/")
            for name, opened in members
            if name.lower().endswith(".zip")
        )
        return files + _read(
            _listed(itertools.chain.from_iterable(_within(inner, path)), path), path
        )


def holds_gerbers(folder: Path) -> bool:
    """Whether one lies in the folder itself."""
    starts = (_start(name, opened, _HEAD) for name, opened in _walked(folder, False))
    return "gerber" in map(_kind_of, starts)


def _within(zips: Iterator[Iterator[Member]], path: Path) -> Iterator[Iterator[Member]]:
    for count, members in enumerate(zips):
        if count == MOST_MIB_IN_ALL // MOST_MIB:
            raise ValueError(f"{path} holds more than {count} zips: name one of them")
        yield members


def _is_clutter(name: str) -> bool:
    return name == "__MACOSX" or (name.startswith(".") and name != "..")


def _walked(folder: Path, goes_down: bool) -> Iterator[Member]:
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if goes_down and not _is_clutter(name)]
        for path in (Path(parent, name) for name in names if not _is_clutter(name)):
            if path.is_file():
                yield path.relative_to(folder).as_posix(), partial(io.FileIO, path)


def _zipped(stream: IO[bytes], label: str, prefix: str) -> Iterator[Member]:
    with _unpacking(label):
        archive = zipfile.ZipFile(stream)
    for info in archive.infolist():
        name = PurePosixPath(info.filename.replace("\\", "/"))
        if info.filename[-1:] not in "/\\" and not any(map(_is_clutter, name.parts)):
            # The other methods unpack without bound, whatever is asked of them.
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError(f"{label} is packed by a method other than Deflate: unpack it")
            if info.flag_bits & 1:
                raise ValueError(f"{label} has a password: unpack it")
            yield f"{prefix}{name}", partial(archive.open, info)


def _listed(members: Iterator[Member], path: Path) -> list[Member]:
    found = list(itertools.islice(members, MOST_FILES + 1))
    if len(found) > MOST_FILES:
        raise ValueError(f"{path} holds more than the limit of {MOST_FILES:,} files")
    return sorted(found, key=lambda member: member[0])


@contextlib.contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except (*_DAMAGE, NotImplementedError, UnicodeError, OSError) as error:
        if isinstance(error, PermissionError | FileNotFoundError):
            raise
        raise ValueError(f"{name} is damaged, and cannot be unpacked: {error}") from None


def _start(name: str, opened: Callable[[], IO[bytes]], size: int) -> bytes:
    with _unpacking(name), opened() as stream:
        is_packed = name.lower().endswith(".gz")
        return (gzip.GzipFile(fileobj=stream) if is_packed else stream).read(size)


def _whole(name: str, opened: Callable[[], IO[bytes]]) -> bytes:
    data = _start(name, opened, (MOST_MIB << 20) + 1)
    if len(data) > MOST_MIB << 20:
        raise ValueError(f"{name} is larger than the limit of {MOST_MIB} MiB")
    return data


def _kind_of(head: bytes) -> Kind:
    if head.startswith((b"PK\x03\x04", b"%PDF", b"Rar!")) or head[257:262] == b"ustar":
        return "other"  # which may hold a Gerber file as it is
    text = head.replace(b"\0", b"").replace(b"\r", b"\n").decode("latin-1").lstrip("ï»¿ÿþ")
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, text, re.M)), "other")


def _read(members: list[Member], path: Path) -> list[File]:
    files, size = [], 0
    for name, opened in members:
        kind = _kind_of(_start(name, opened, _HEAD))
        data = b"" if kind == "other" else _whole(name, opened)
        if (size := size + len(data)) > MOST_MIB_IN_ALL << 20:
            raise ValueError(f"{path} holds more than the limit of {MOST_MIB_IN_ALL} MiB")
        files.append(File(re.sub(r"(?i)\.gz$", "", name), kind, data))
    return files


def shared_start(names: list[str]) -> str:
    return os.path.commonprefix(names)  # noqa: RUF071, since letters are meant and not folders


def names_of(files: list[File], most: int = 12) -> str:
    """As a sentence lists them."""
    *first, last = [file.name for file in files[:most]]
    if len(files) > most:
        first, last = [*first, last], f"{len(files) - most} more"
    return f"{', '.join(first)} and {last}" if first else last
