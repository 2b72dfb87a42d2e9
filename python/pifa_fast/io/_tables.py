"""Tables of named columns, to CSV and to numpy's .npz."""

import codecs
import math
import re
import zipfile
from collections.abc import Mapping
from typing import Any, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments.checks import must_be
from .._arguments.files import FilePath
from .._arguments.writing import replacing
from ..fields.pattern import Component
from ._far_field import Patterns, listed_patterns
from ._spreadsheet import guarded

Columns: TypeAlias = Mapping[str, ArrayLike]

_ROWS_AT_ONCE = 4096


def pattern_table(patterns: Patterns) -> dict[str, NDArray[Any]]:
    """Lays out patterns for `write_csv` and `write_npz`.

    Args:
        patterns: one, or one for each frequency, all on one grid.

    Returns:
        A dict of columns that broadcast to [frequency, theta, phi]. Names end in their units.
    """
    listed = listed_patterns(patterns)
    shown = {"e_theta_v": "e_theta", "e_phi_v": "e_phi"}
    shown |= {name: name for name in ("directivity_dbi", "gain_dbi", "axial_ratio_db")}
    gains = [f"{component}_gain_dbi" for component in get_args(Component)]
    if all(pattern._is_fed for pattern in listed):
        realized = [name.replace("gain", "realized_gain") for name in gains]
        gains = ["realized_gain_dbi", *gains, *realized]
    shown |= {name: name for name in gains}
    return {
        "frequency_hz": np.reshape([pattern.frequency for pattern in listed], (-1, 1, 1)),
        "theta_deg": np.degrees(listed[0].theta).round(11)[:, np.newaxis],
        "phi_deg": np.degrees(listed[0].phi).round(11),
    } | {key: np.array([getattr(each, name) for each in listed]) for key, name in shown.items()}


def write_npz(path: FilePath, table: Columns) -> None:
    """Writes one array for each column. None needs a pickle, so `numpy.load` opens them as it is.

    Args:
        path: the file to write.
        table: a dict of columns, each of numbers or of text.
    """
    arrays = _arrays(table)
    # numpy.savez would take a column named "file" for its own argument.
    with replacing(path) as file, zipfile.ZipFile(file, "w") as archive:
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def write_csv(path: FilePath, table: Columns) -> None:
    """Writes one row for each element of the columns, which broadcast.

    A complex column becomes re_<name> and im_<name>. NaN and -inf leave their cells empty.
    Text that a spreadsheet would run or convert gets an apostrophe before it.

    Args:
        path: the file to write.
        table: a dict of columns, as from `sweep` or `pattern_table`.

    Examples:
        >>> import pifa_fast as pf
        >>> from pathlib import Path
        >>> pf.io.write_csv("match.csv", {"frequency_hz": [1e9], "s11": [0.1 - 0.2j]})
        >>> Path("match.csv").read_text().split()
        ['frequency_hz,re_s11,im_s11', '1000000000.0,0.1,-0.2']
    """
    columns: dict[str, NDArray[Any]] = {}
    for name, array in _arrays(table).items():
        parts = {name: array}
        if array.dtype.kind == "c":
            parts = {f"re_{name}": array.real, f"im_{name}": array.imag}
        for key, part in parts.items():
            if columns.setdefault(key, part) is not part:
                raise ValueError(f"two columns would be named {key}")
    try:
        spread = np.broadcast_arrays(*columns.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in columns.items())
        raise ValueError(f"the columns must broadcast together, got {shapes}") from None
    texts = (text for each in columns.values() if each.dtype.kind == "U" for text in each.flat)
    with replacing(path) as file:
        if not all(map(str.isascii, (*columns, *texts))):
            file.write(codecs.BOM_UTF8)  # without it, Excel takes the file for a code page
        header = (name if re.fullmatch(r"[a-z]\w*", name) else _cell(name) for name in columns)
        file.write((",".join(header) + "\n").encode())
        for start in range(0, spread[0].size, _ROWS_AT_ONCE):
            cells = (
                map(_cell, each.flat[start : start + _ROWS_AT_ONCE].tolist()) for each in spread
            )
            file.write("".join(",".join(row) + "\n" for row in zip(*cells, strict=True)).encode())


def _arrays(table: Columns) -> dict[str, NDArray[Any]]:
    if not isinstance(table, Mapping) or not table or not all(isinstance(k, str) for k in table):
        raise TypeError(must_be("table", "a dict of named columns", table))
    arrays = {name: np.asarray(column) for name, column in table.items()}
    for name, array in arrays.items():
        if array.dtype == object and all(isinstance(item, str) for item in array.flat):
            arrays[name] = array.astype(str)
        elif array.dtype.kind not in "biufcU":
            raise TypeError(must_be(f"the column {name}", "all numbers or all text", table[name]))
    return arrays


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return '"' + guarded(value).replace('"', '""') + '"' if value else ""
    return str(value) if value > -math.inf else ""
