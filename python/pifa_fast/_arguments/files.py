"""Reads a text file within a size limit."""

import codecs
import os
import re
from pathlib import Path
from typing import TypeAlias

from .checks import must_be

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = (  # UTF-32's come first, because one of them starts as UTF-16's does
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_MOST_LINES = 4_000_000
_WORKBOOKS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNDECODED = re.compile("[\udc80-\udcff]")


def path_of(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(must_be("path", "a file's name", path))
    return Path(path)


def fault(path: FilePath, line: int, cause: object) -> ValueError:
    return ValueError(f"{path}, line {line}: {cause}")


def is_undecoded(text: str) -> bool:
    return bool(_UNDECODED.search(text))


def read_lines(path: FilePath, most_mib: int, encoding: str | None = None) -> list[str]:
    return lines_of(read_text(path, most_mib, encoding))


def lines_of(text: str) -> list[str]:
    """Each ends in a newline."""
    return [line + "\n" for line in text.split("\n")]


def read_text(path: FilePath, most_mib: int, encoding: str | None = None) -> str:
    return text_of(read_bytes(path, most_mib), path, encoding)


def read_bytes(path: FilePath, most_mib: int) -> bytes:
    with path_of(path).open("rb") as file:
        most = most_mib << 20
        if os.fstat(file.fileno()).st_size > most or len(data := file.read(most + 1)) > most:
            raise ValueError(f"{path} is larger than the limit of {most_mib} MiB")
    return data


def text_of(data: bytes, path: FilePath, encoding: str | None = None) -> str:
    """Text with uniform line breaks. Bytes that are not UTF-8 stay, for `is_undecoded`.

    So a code page is never guessed, and does no harm in a title or a comment.
    """
    if data.startswith(_WORKBOOKS):
        raise ValueError(f"{path} is a workbook or an archive, not text: save it as text")
    encoding = _marked_encoding(data) or encoding or _unmarked_encoding(data)
    try:
        text = data.decode(encoding, "surrogateescape" if encoding == "utf-8" else "strict")
    except LookupError:
        raise ValueError(must_be("encoding", "a name such as 'cp1252'", encoding)) from None
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise fault(path, line, f"this is not {encoding} text") from None
    if max(text.count("\n"), text.count("\r")) > _MOST_LINES:
        raise ValueError(f"{path} has more than the limit of {_MOST_LINES:,} lines")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\r" in text:
        text = re.sub(r"\r{1,2}\n|\r", "\n", text)
    if (binary := text.find("\x00")) >= 0:
        raise fault(path, text.count("\n", 0, binary) + 1, "this is binary data, not text")
    if not text or text.isspace():
        raise ValueError(f"{path} is empty")
    return text


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_encoding(data: bytes) -> str:
    """In UTF-16, every other byte of a digit or a Latin letter is zero."""
    start = data[:4096].rstrip(b"\x00")
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) <= len(start) // 4:
        return "utf-8"
    return "utf-16-be" if even > odd else "utf-16-le"
