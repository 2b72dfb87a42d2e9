"""A measured reflection, from whatever an analyser saves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .._arguments.checks import warn, whole
from .._arguments.files import FilePath, fault, path_of, read_lines
from .._arguments.ndarrays import Complexes
from .._touchstone.reader import is_touchstone, read_touchstone
from .._touchstone.trace import HIGHEST_HERTZ, MOST_PORTS, Trace
from ._analyser_table import read_analyser_table

if TYPE_CHECKING:
    import skrf

MOST_MIB = 32


def read_s1p(path: FilePath, *, port: int = 1) -> skrf.Network:
    """Reads the reflection of one port, as a network analyser saved it.

    Rows come in the order of their frequencies, and of equal ones the first is kept. A stray row
    of zeros is left out, an |S11| above 1 is kept, and a missing phase is 0, each with a warning.

    Args:
        path: a Touchstone file or an analyser's CSV, of up to 32 MiB.
        port: the antenna's in that file, counted from 1.

    Returns:
        A `skrf.Network` with one port, whose `f` is in hertz.

    Examples:
        >>> import pifa_fast as pf
        >>> from pathlib import Path
        >>> _ = Path("measured.s1p").write_text("# MHz S MA R 50\\n2400 0.5 0\\n2450 0.1 0\\n")
        >>> pf.io.read_s1p("measured.s1p").s_db.ravel().round(1).tolist()
        [-6.0, -20.0]
    """
    return read_measurement(path, port)[0]


def read_measurement(path: FilePath, port: int) -> tuple[skrf.Network, bool]:
    """The one-port, and whether the file holds its phase."""
    port, lines = whole("port", port, 1, MOST_PORTS), read_lines(path, MOST_MIB)
    with np.errstate(all="ignore"):
        table = None if is_touchstone(path, lines) else read_analyser_table(path, lines, port)
        trace = table or read_touchstone(path, lines, port)
        _require_sense(path, trace)
    kept = np.unique(trace.hertz, return_index=True)[1]
    stray = _stray(trace.s11[kept], trace.blank[kept])
    if stray.any():
        first, count = kept[stray][0], int(stray.sum())
        rows = "this row of zeros" + f", and {count - 1} more" * (count > 1)
        warn(f"{path}, line {trace.lines[first]}: left out {rows}, at {trace.hertz[first]:.5g} Hz")
    kept = kept[~stray]
    if abs(trace.s11[worst := kept[abs(trace.s11[kept]).argmax()]]) > 1 + 1e-9:
        cause = f"|S11| is {abs(trace.s11[worst]):.4g}, above 1: the calibration may be off"
        if trace.waves == "power" or np.isreal(trace.z0).all():  # or else it may well be
            warn(f"{path}, line {trace.lines[worst]}: {cause}")
    if not trace.has_phase:
        warn(f"{path} holds no phase, so it gives |S11| but no impedance")

    import skrf

    network = skrf.Network(
        frequency=skrf.Frequency.from_f(trace.hertz[kept], unit="Hz"),
        s=trace.s11[kept].reshape(-1, 1, 1),
        z0=np.broadcast_to(trace.z0, trace.hertz.shape)[kept, np.newaxis],
        s_def=trace.waves,
        name=path_of(path).stem,
    )
    return network, trace.has_phase


def _require_sense(path: FilePath, trace: Trace) -> None:
    for index in np.flatnonzero(~(abs(trace.s11) <= 1e6))[:1]:
        raise fault(path, trace.lines[index], "this is no reflection in the file's format")
    for index in np.flatnonzero((trace.hertz < 0) | (trace.hertz > HIGHEST_HERTZ))[:1]:
        cause = f"the frequency is {trace.hertz[index]:g} Hz: is the unit above the rows right?"
        raise fault(path, trace.lines[index], cause)


def _stray(s11: Complexes, blank: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """An analyser writes zeros for a point it missed. A true zero lies between its neighbours."""
    filled, rows = np.flatnonzero(~blank), np.flatnonzero(blank)
    stray = np.zeros(blank.size, bool)
    if filled.size > 1:
        after = np.searchsorted(filled, rows)
        left, right = (
            s11[filled[np.clip(each, 0, filled.size - 1)]] for each in (after - 1, after)
        )
        between = abs(s11[rows] - (left + right) / 2) <= abs(left - right) / 2 + 0.02
        stray[rows] = ~between | (abs(s11[rows] - left) > 0.75)
    return stray
