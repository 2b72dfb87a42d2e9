"""An array's layout, from CSV."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.checks import warn
from .._arguments.files import FilePath, fault
from .._arguments.ndarrays import Complexes, Floats
from .._arguments.units import DECIBELS, DEGREES, LENGTH, NUMBER, Kind
from ..arrays.positions import MOST_ELEMENTS
from ..solutions._weights import look_like_decibels
from ._csv_reader import DecimalMark, TableFormat, read_table
from ._headings import NAME, Column

_AMPLITUDE = Kind(
    "an amplitude", "no unit or %, or dB in the heading", {**NUMBER.units, "linear": "1"}
)
_AMPLITUDES = "amplitude", "amp", "magnitude", "mag", "weight"


def _coordinate(name: str, initial: str, *bearings: str) -> Column:
    forms = "{}", "{}pos", "pos{}", "{}position", "position{}", "{}coord", "{}coordinate"
    headings = *(form.format(name) for form in forms), *bearings
    return Column(LENGTH, headings, (initial, f"d{initial}", f"delta{initial}", f"δ{initial}"))


_FORMAT = TableFormat(
    columns={
        "name": NAME,
        "x": _coordinate("x", "e", "east", "easting"),
        "y": _coordinate("y", "n", "north", "northing"),
        "z": _coordinate("z", "u", "up"),
        "rotation": Column(DEGREES, ("rotation", "rot", "orientation", "rotationangle")),
        "angle": Column(DEGREES, ("angle", "ang")),
        "amplitude": Column(_AMPLITUDE, _AMPLITUDES),
        "amplitude_db": Column(DECIBELS, tuple(f"{name}db" for name in _AMPLITUDES)),
        "phase": Column(DEGREES, ("phase", "phaseangle", "arg")),
    },
    required=("x", "y"),
    written=("active_return_loss_db", "active_resistance_ohm", "active_reactance_ohm"),
    example="name, x (mm), y (mm)",
    most_mib=32,
    most_rows=MOST_ELEMENTS,
    bare=("x", "y", "z"),
)


@dataclass(frozen=True, eq=False)
class Layout:
    """An array's elements, as `read_layout` returns them and `Array` takes them.

    Attributes:
        names: as in the file, or else their numbers.
        positions: x and y in metres, (n, 2).
        rotations: anticlockwise, in radians.
        weights: the complex waves incident on the ports.
        lines: where each element stands in the file.
    """

    names: tuple[str, ...]
    positions: Floats
    rotations: Floats
    weights: Complexes
    lines: tuple[int, ...]


def read_layout(
    path: FilePath,
    *,
    unit: str | None = None,
    decimal: DecimalMark | None = None,
    encoding: str | None = None,
) -> Layout:
    """Reads the columns x and y, and name, rotation, amplitude and phase if they are there.

    Args:
        path: a CSV file of up to 32 MiB and 65,536 rows.
        unit: for lengths that have none in the file.
        decimal: "." or ",", if the file leaves a number such as 1.234 in doubt.
        encoding: for a file with names that is in neither UTF-8 nor UTF-16.

    Returns:
        A `Layout`, in metres and radians.
    """
    table = read_table(path, _FORMAT, unit, decimal, encoding)
    lines, rows = zip(*table, strict=True)
    _settle_angle(path, rows)
    rounding = 1e-6 * max(abs(row[name]) for row in rows for name in "xy") + 1e-12
    for line, row in table:
        if abs(row.get("z", 0)) > rounding:
            raise fault(path, line, "z must be 0: the elements stand on the ground plane")
        if "amplitude" in row and "amplitude_db" in row:
            raise fault(path, line, "the amplitude is given twice, once in dB")
        if abs(row.get("amplitude", 0)) > 1e15 or row.get("amplitude_db", 0) > 300:
            raise fault(path, line, "the amplitude must be at most 1e15, which is 300 dB")

    def column(name: str, default: float = 0) -> Floats:
        return np.array([row.get(name, default) for row in rows], float)

    if look_like_decibels(column("amplitude", 1)):
        warn(
            f"{path}: no amplitude is above 0, so they look like decibels: "
            "head them 'amplitude (dB)'"
        )
    amplitudes = column("amplitude", 1) * 10 ** (column("amplitude_db") / 20)
    return Layout(
        tuple(row.get("name", str(number)) for number, row in enumerate(rows, 1)),
        np.column_stack([column("x"), column("y")]),
        np.radians(column("rotation")),
        np.asarray(amplitudes * np.exp(1j * np.radians(column("phase"))), complex),
        lines,
    )


def _settle_angle(path: FilePath, rows: Sequence[dict[str, Any]]) -> None:
    """A column "angle" is the phase beside an amplitude or a rotation, and else the rotation."""
    given = {name for row in rows for name in row}
    if "angle" not in given:
        return
    if given >= {"rotation", "phase"}:
        raise ValueError(f"{path}: 'angle' stands beside both a rotation and a phase: remove one")
    is_phase = "phase" not in given and bool(given & {"amplitude", "amplitude_db", "rotation"})
    if is_phase and "rotation" not in given:
        warn(f"{path}: took 'angle' as the amplitude's phase. Head it 'phase' or 'rotation'")
    for row in rows:
        row["phase" if is_phase else "rotation"] = row.pop("angle", 0)
