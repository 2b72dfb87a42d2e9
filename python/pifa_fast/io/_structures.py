"""A structure as a JSON file. docs/files.md has the format."""

import difflib
import itertools
import json
import math
from collections.abc import Iterator
from dataclasses import MISSING, fields, is_dataclass
from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._arguments.checks import kind_with, require, warn
from .._arguments.files import FilePath, fault, read_text
from .._arguments.ndarrays import floats
from .._arguments.writing import replacing
from ..antenna import Cutout
from ..circuits.lumped import Load, MatchingNetwork
from ..circuits.part_model import PartModel
from ..structures._sources import structure_of
from ..structures.structure import _PART_KINDS, Structure

FORMAT_VERSION = 2
_READ_VERSIONS = 1, FORMAT_VERSION  # the second only adds parts and keys to the first

_MOST_MIB = 64
_LISTS: dict[str, Any] = {**_PART_KINDS, "cutouts": Cutout}
_PART_KEYS = "x", "y", "z", "points", "start", "sheets"
_SINGLES = {"load": Load, "network": MatchingNetwork, "model": PartModel}


def read_structure(path: FilePath) -> Structure:
    """Reads a structure from a JSON file. Keys that are no argument of `Structure` are ignored.

    Args:
        path: the file to read.

    Returns:
        A `Structure`.
    """
    text = read_text(path, _MOST_MIB) + "\n"
    try:
        content = json.loads(text, object_pairs_hook=partial(_parsed, itertools.count(1)))
        require(isinstance(content, dict), "the file", "one object with sheets and ports", content)
        version = content.get("format_version", FORMAT_VERSION)
        allowed = f"1 or {FORMAT_VERSION}; a higher one needs a later release of pifa_fast"
        require(version in _READ_VERSIONS, "format_version", allowed, version)
        if not content.keys() & {"sheets", "groups"}:
            raise ValueError('"sheets" is missing, so this is no structure')
        structure: Structure = _made(Structure, content, "")
    except json.JSONDecodeError as error:
        raise fault(path, error.lineno, f"this is not JSON: {error.msg}") from None
    except RecursionError:
        raise ValueError(f"{path} is nested too deeply to be a structure") from None
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path}: {error}") from None
    return structure


def write_structure(path: FilePath, structure: Any) -> None:
    """Writes a structure as a JSON file, with one part on each line.

    Args:
        path: the file to write.
        structure: a `Structure`, a `Board` or a `FullWaveModel`; or what `tune` or a design call
            returns for one, which is written with its feed.

    Examples:
        >>> import pifa_fast as pf
        >>> plate = pf.Structure([pf.Sheet(x=(0, 0.03), y=(-0.04, 0), z=0)])
        >>> pf.io.write_structure("plate.json", plate)
        >>> pf.io.read_structure("plate.json") == plate
        True
    """
    write_structure_beside(path, structure_of(structure, name="structure"), {})


def write_structure_beside(path: FilePath, whole: Structure, others: dict[str, Any]) -> None:
    """`others` are keys that the reader ignores."""
    content: dict[str, Any] = {"sheets": [], "blocks": [], "ports": []}
    content = {"format_version": FORMAT_VERSION} | content | _plain(whole)
    if others:  # or a key that begins alike would pass for a slip
        content["conductivity"] = _plain(whole.conductivity)
    lines = []
    for key, value in (content | others).items():
        text = json.dumps(value, allow_nan=False)
        if value and isinstance(value, list):
            text = "[\n" + ",\n".join(f"    {json.dumps(part)}" for part in value) + "\n  ]"
        lines.append(f'  "{key}": {text}')
    with replacing(path) as file:
        file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def _plain(value: Any) -> Any:
    """Converts a value for JSON, which has no infinity or complex number. Defaults are left out."""
    if is_dataclass(value):
        given = ((field, getattr(value, field.name)) for field in fields(value) if field.compare)
        return {field.name: _plain(own) for field, own in given if own != field.default}
    if isinstance(value, tuple):
        return [_plain(each) for each in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    return "inf" if value == math.inf else value


def _parsed(parts: Iterator[int], pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Counts the parts as they are parsed, since all of them may not fit in memory."""
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"the key {key!r} stands twice in one object")
        content[key] = value
    # What stands under an ignored key must not count. Every part has a list of these.
    is_part = any(isinstance(content.get(key), list) for key in _PART_KEYS)
    if is_part and next(parts) > _core.most_parts + 1:  # the last is the structure itself
        raise ValueError(
            f"the number of parts, with cutouts and groups, must be at most {_core.most_parts}"
        )
    return content


def _made(kind: Any, content: Any, name: str) -> Any:
    require(isinstance(content, dict), name, "an object {...}", content)
    kind = kind_with(content, kind)
    known = {field.name: field.default for field in fields(kind)}
    place = f"{name}: " if name else ""
    for key in content.keys() - known.keys():
        absent = [each for each in known if each not in content]
        for meant in difflib.get_close_matches(key.lower(), absent, 1, 0.75):
            warn(f"{place}the key {key!r} is ignored: is it meant to be {meant!r}?")
    for key, default in known.items():
        if default is MISSING and key not in content:
            raise ValueError(f"{place}{key!r} is missing")
    given = {
        key: _value(key, content[key], f"{name}.{key}".lstrip("."))
        for key, default in known.items()
        if content.get(key) is not None or default is MISSING
    }
    try:
        return kind(**given)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{place}{error}") from None


def _value(key: str, value: Any, name: str) -> Any:
    if key in _LISTS:
        require(isinstance(value, list), name, "a list [...]", value)
        return [_made(_LISTS[key], part, f"{name}[{index}]") for index, part in enumerate(value)]
    if key in _SINGLES:
        return _made(_SINGLES[key], value, name)
    if key in ("s", "ohms"):
        pairs = floats(name, value)
        require(pairs.shape[-1:] == (2,), name, "pairs [re, im]", value)
        return np.ascontiguousarray(pairs).view(complex)[..., 0]
    return math.inf if value == "inf" and key != "name" else value
