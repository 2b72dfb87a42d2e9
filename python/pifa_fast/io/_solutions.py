"""A solution as a file, which opens with no solve. docs/files.md has the format."""

import io
import json
import lzma
import tokenize
import zipfile
import zlib
from functools import partial
from typing import Any, BinaryIO, get_args

import numpy as np

from .. import antenna
from .._arguments.checks import collected_warnings, line_impedance, positive, require, warn_each
from .._arguments.files import FilePath, path_of
from .._arguments.frequencies import checked_band
from .._constants import WAVENUMBER_PER_HERTZ
from ..arrays.array import Array
from ..circuits._circuit import Circuit
from ..circuits.lumped import Load, MatchingNetwork
from ..circuits.part_model import PartModel
from ..merits._sphere import checked_solution
from ..models.cavity import CavityModel
from ..models.full_wave import FullWaveModel
from ..models.line import LineModel
from ..models.modal import ModalModel
from ..pcbs.items import Component, Drill, FittedPart, Pad
from ..pcbs.pcb import Pcb
from ..pcbs.structure import PcbStructure, Simplification
from ..runtime import __version__
from ..solutions._meshed import MeshedSolver, Tables
from ..solutions._saving import CONTENTS, FORMAT, FORMAT_VERSION
from ..solutions.solution import Solution
from ..structures import parts
from ..structures.board import Board, Element
from ..structures.stackup import CopperLayer, DielectricLayer, Stackup
from ..structures.structure import Structure
from ._array_archive import StoredArray, StoredFolder, member_of

SAVED_SUFFIX = ".pifa"

_SOURCES = CavityModel, LineModel, ModalModel, FullWaveModel, Array, Board, Structure, PcbStructure
# A file can make nothing but these, by their constructors. It names them, so none may be renamed.
_CLASSES: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        *_SOURCES,
        *get_args(antenna.Antenna | antenna.Illumination),
        *(antenna.Cutout, antenna.Feed, antenna.Ground, antenna.Pin, Element),
        *get_args(parts.AnySheet | parts.AnyBlock | parts.AnyPort | parts.Via | parts.Group),
        *(Load, MatchingNetwork, PartModel),
        *(Pcb, Simplification, Component, Drill, FittedPart, Pad),
        *(Stackup, CopperLayer, DielectricLayer),
    )
}
_START, _NAME_AT = CONTENTS.encode(), 30  # a zip's first name follows its header
_MOST_JSON_MIB = 1024
_ROUNDING = 1e-12  # of a wavenumber
# What zipfile, numpy and the constructors raise for content that they cannot take.
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, tokenize.TokenError),
    *(ArithmeticError, AttributeError, LookupError, RuntimeError, SyntaxError, TypeError),
    ValueError,
)


class _Unreadable(ValueError):
    """The file is not damaged, but of another kind or of a later release."""


def write_solution(path: FilePath, solution: Solution) -> None:
    """Saves a solution with its fields, its antenna and its circuit, as `Solution.save` does.

    Args:
        path: the file to write. Its usual ending is .pifa.
        solution: of any antenna.
    """
    checked_solution(solution)
    solution.save(path)


def read_solution(path: FilePath) -> Solution:
    """Opens a saved solution. It makes no mesh and solves no field, and runs no code of the file's.

    The warnings of the antenna and of its solve are given again.

    Args:
        path: a file that `write_solution` or `Solution.save` of this or any earlier release wrote.

    Returns:
        A `Solution`, which gives the same numbers as the one that was saved.

    Examples:
        >>> import pifa_fast as pf
        >>> plate = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003)
        >>> phone = pf.FullWaveModel(plate, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
        >>> phone.solve((1e9, 1.4e9), pf.Feed(0.007, 0.002)).save("phone.pifa")
        >>> pf.io.read_solution("phone.pifa")
        <Solution of a FullWaveModel with 1 feed, from 1e+09 to 1.4e+09 Hz>
    """
    with path_of(path).open("rb") as opened, collected_warnings() as doubts:
        file = opened if opened.seekable() else io.BytesIO(opened.read())
        try:
            with _archive(file) as archive:
                solution = _solution(archive, _contents(archive))
        except _Unreadable as error:
            raise ValueError(f"{path} {error}") from None
        except _DAMAGE as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise ValueError(f"{path} is damaged: {cause}") from None
    warn_each(list(dict.fromkeys([*doubts, *(solution._solver.heard or ())])))
    return solution


def is_saved(path: FilePath) -> bool:
    """Whether it is named as a saved solution, or begins as one."""
    named = path_of(path)
    if named.suffix.lower() == SAVED_SUFFIX or not named.is_file():
        return named.suffix.lower() == SAVED_SUFFIX
    with named.open("rb") as file:
        return file.read(len(_START) + _NAME_AT)[_NAME_AT:] == _START


def _archive(file: BinaryIO) -> zipfile.ZipFile:
    start = file.read(64)
    try:
        return zipfile.ZipFile(file)
    except zipfile.BadZipFile:
        if _START in start:
            raise ValueError("its end is missing or changed, as after a copy that failed") from None
    raise _Unreadable("is no saved solution" if start else "is empty")


def _contents(archive: zipfile.ZipFile) -> dict[str, Any]:
    if CONTENTS not in archive.namelist():
        raise _Unreadable(f"is no saved solution: it is a zip with no {CONTENTS}")
    member = member_of(archive, CONTENTS)
    is_small = member.file_size <= _MOST_JSON_MIB << 20
    require(is_small, CONTENTS, f"at most {_MOST_JSON_MIB} MiB", member.file_size)
    content = json.loads(archive.read(member))
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise _Unreadable(f"is no saved solution: its {CONTENTS} is another program's")
    version = content["format_version"]
    require(type(version) is int and version > 0, "format_version", "a whole number", version)
    if version > FORMAT_VERSION:
        raise _Unreadable(
            f"has format_version {version}, and needs a later release of pifa_fast: this one, "
            f"{__version__}, reads up to {FORMAT_VERSION}"
        )
    return content


def _solution(archive: zipfile.ZipFile, content: dict[str, Any]) -> Solution:
    names = "source", "feed", "band", "loads", "networks", "z0", "known"
    source, feed, band, loads, networks, z0, known = (
        _value(archive, content[name]) for name in names
    )
    require(isinstance(source, _SOURCES), "source", "a model, a structure or an array", source)
    band = checked_band(band)
    solver = source._solver(band[-1], feed)
    solver.restore(known)
    if meshed := solver.meshed:
        _open_fields(meshed, archive, content, band[0], band[-1])
        solver.mesh_frequency = meshed.mesh_frequency
    elif feed:
        solver.prepare(band[0], band[-1])  # which checks it
    solver.heard = tuple(map(str, content["warnings"]))
    circuit = Circuit(solver.circuit.count).changed(loads, networks)
    return Solution(solver, circuit, band, line_impedance(z0))


def _open_fields(
    solver: MeshedSolver, archive: zipfile.ZipFile, content: dict[str, Any], low: float, high: float
) -> None:
    def folders(kind: str) -> list[Tables]:
        count = content[kind]
        require(0 < count < len(archive.filelist), kind, "the number of their folders", count)
        return [StoredFolder(archive, f"{kind}/{index}") for index in range(count)]

    top, bands = positive("mesh_frequency", content["mesh_frequency"]), folders("bands")
    require(high <= top, "mesh_frequency", "at least the band's top", top)
    solver.open(top, folders("meshes"), bands, is_ours=content["release"] == __version__)
    reached = low * WAVENUMBER_PER_HERTZ
    for first, *_, last in (np.asarray(band["wavenumbers"]) for band in bands):
        if first * (1 - _ROUNDING) <= reached <= last * (1 + _ROUNDING):
            reached = last
            if last * (1 + _ROUNDING) >= high * WAVENUMBER_PER_HERTZ:
                return
    raise ValueError(f"no fields are stored from {reached / WAVENUMBER_PER_HERTZ:.6g} Hz on")


def _value(archive: zipfile.ZipFile, plain: Any) -> Any:
    made = partial(_value, archive)
    if isinstance(plain, list):
        return tuple(map(made, plain))
    if not isinstance(plain, dict):
        return plain
    match kind := plain["type"]:
        case "float":
            return float(plain["text"])
        case "complex":
            return complex(*made(plain["parts"]))
        case "dict":
            return dict(made(plain["items"]))
        case "array":
            return np.array(StoredArray(archive, plain["name"]))
        case "geometry":
            return _geometry(plain["wkb"])
    require(kind in _CLASSES, "a type", "one of pifa_fast's own", kind)
    return _CLASSES[kind](**{name: made(each) for name, each in plain["fields"].items()})


def _geometry(wkb: str) -> Any:
    import shapely

    try:
        return shapely.from_wkb(wkb)
    except shapely.errors.ShapelyError as error:
        raise ValueError(f"a geometry cannot be read: {error}") from None
