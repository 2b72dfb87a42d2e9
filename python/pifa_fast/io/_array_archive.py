"""The arrays of a zip, each read only when it is needed, and a large one row by row."""

import math
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from .._arguments.memory import require_memory
from .._arguments.ndarrays import Floats

_MOST_PACKING = 1100  # deflate's own limit, of bytes out for each byte in


class StoredArray:
    """A .npy of float64. The zip's checksum is verified as its last row is read."""

    def __init__(self, archive: zipfile.ZipFile, name: str) -> None:
        self._archive, self._member = archive, member_of(archive, f"{name}.npy")
        with archive.open(self._member) as file:
            self.shape, self._dtype = self._header(file)
            size = math.prod(self.shape) * self._dtype.itemsize
            if min(self.shape, default=0) < 0 or file.tell() + size != self._member.file_size:
                raise ValueError(f"{name} does not have the size that it states")

    def __iter__(self) -> Iterator[Floats]:
        require_memory(self._member.file_size, self.shape)
        with self._archive.open(self._member) as file:
            self._header(file)
            for _ in range(self.shape[0]):
                yield self._next(file, self.shape[1:])

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Floats:
        require_memory(self._member.file_size, self.shape)
        with self._archive.open(self._member) as file:
            self._header(file)
            return self._next(file, self.shape)

    def _next(self, file: IO[bytes], shape: tuple[int, ...]) -> Floats:
        data = file.read(math.prod(shape) * self._dtype.itemsize)
        return np.frombuffer(data, self._dtype).reshape(shape).astype(float, copy=False)

    def _header(self, file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
        if np.lib.format.read_magic(file) == (1, 0):
            shape, is_by_columns, dtype = np.lib.format.read_array_header_1_0(file)
            if dtype.str in ("<f8", ">f8") and not is_by_columns:
                return shape, dtype
        raise ValueError(f"{self._member.filename} is no array of float64 in C order")


def member_of(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    """One whose stated size the archive can hold."""
    try:
        member = archive.getinfo(name)
    except KeyError:
        raise ValueError(f"{name} is missing") from None
    packing = 1 if member.compress_type == zipfile.ZIP_STORED else _MOST_PACKING
    if member.file_size > packing * min(member.compress_size, archive.start_dir):
        raise ValueError(f"{name} does not have the size that it states")
    return member


class StoredFolder(dict[str, StoredArray]):
    """The arrays of one folder, by name."""

    def __init__(self, archive: zipfile.ZipFile, folder: str) -> None:
        self._archive, self._folder = archive, folder

    def __missing__(self, name: str) -> StoredArray:
        return self.setdefault(name, StoredArray(self._archive, f"{self._folder}/{name}"))
