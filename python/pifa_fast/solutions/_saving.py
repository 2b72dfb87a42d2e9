"""Writes a solution's file: a zip of JSON and arrays. docs/files.md has the format."""

import json
import math
import zipfile
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from .._arguments.files import FilePath
from .._arguments.writing import replacing, require_writable
from ..runtime import __version__

FORMAT = "pifa_fast solution"
FORMAT_VERSION = 1
CONTENTS = "solution.json"


def save(solution: Any, path: FilePath) -> None:
    require_writable(path)
    solver, arrays = solution._solver, dict[str, Any]()
    content = {"format": FORMAT, "format_version": FORMAT_VERSION, "release": __version__}
    described = solution.__getstate__() | {"known": solver.known()}
    content |= {name: _plain(value, arrays) for name, value in described.items()}
    if solver.heard is None:
        solver.solve_band(*solution.band)
    content["warnings"] = solver.heard
    if meshed := solver.meshed:
        content["mesh_frequency"] = meshed.mesh_frequency
        for kind, each in zip(("meshes", "bands"), meshed.tables(*solution.band), strict=True):
            content[kind] = len(each)
            for index, tables in enumerate(each):
                arrays |= {f"{kind}/{index}/{name}": table for name, table in tables.items()}
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        text = json.dumps(content, allow_nan=False)
        archive.writestr(zipfile.ZipInfo(CONTENTS), text, zipfile.ZIP_DEFLATED)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, (1, 0), allow_pickle=False)


def _plain(value: Any, arrays: dict[str, Any]) -> Any:
    """A value for JSON. An array goes into `arrays`, and its name takes its place."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return {"type": "float", "text": repr(value)}
    if isinstance(value, str | int | float | None):
        return value
    if isinstance(value, complex):
        return {"type": "complex", "parts": _plain((value.real, value.imag), arrays)}
    if isinstance(value, tuple | list):
        return [_plain(each, arrays) for each in value]
    if isinstance(value, dict):
        return {"type": "dict", "items": _plain(list(value.items()), arrays)}
    if isinstance(value, np.ndarray):
        arrays[name := f"arrays/{len(arrays)}"] = np.ascontiguousarray(value, float)
        return {"type": "array", "name": name}
    kind, folders = type(value), type(value).__module__.split(".")
    if folders[0] == "shapely":
        return {"type": "geometry", "wkb": value.wkb_hex}
    if not is_dataclass(kind) or folders[0] != "pifa_fast" or "reference" in folders:
        raise TypeError(
            f"a {kind.__module__}.{kind.__name__} cannot be saved: a file holds only the classes "
            "of pifa_fast itself, and neither subclasses nor the numpy reference"
        )
    given = {each.name: _plain(getattr(value, each.name), arrays) for each in fields(kind)}
    return {"type": kind.__name__, "fields": given}
