"""The least Q and the best efficiency of any antenna in a region."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import warn, warn_each
from .._arguments.frequencies import checked_band, ends_of
from .._arguments.ndarrays import floats, unwrap
from .._constants import WAVENUMBER_PER_HERTZ
from ..bands import Band
from ..results import Currents
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._faces import radius_of
from ._filled import Filled, filled
from ._folding import Equations
from ._optimum import best_efficiency, least_q
from ._region import Region, checked_region

_LEAST_TESTED_Q = 2.0


@dataclass(frozen=True, eq=False, repr=False)
class Bounds:
    """What `bounds` returns. With an array of frequencies, each number is an array of its shape.

    Attributes:
        frequency: in hertz.
        q: the least radiation Q, which is the tuned antenna's stored energy against the power that
            it radiates. Loss does not lower it: an antenna of efficiency η measures η·q or more.
        efficiency: the best radiation efficiency, from 0 to 1, with a lossless tuning part and no
            mismatch. Its current is not that of the least Q.
        currents: the `Currents` of the least Q, which radiate 1 W; or a tuple, one a frequency.
        ka: the wavenumber times the radius of a sphere round the structure and the region.
        unknowns: of the mesh.
    """

    frequency: Any
    q: Any
    efficiency: Any
    currents: Any
    ka: Any
    unknowns: int

    def __repr__(self) -> str:
        rows = zip(*map(np.ravel, (self.frequency, self.q, self.efficiency)), strict=True)
        return "\n".join(
            f"At {Band(hertz, hertz).label}, Q is at least {q:.3g}, and the radiation efficiency "
            f"at most {100 * efficiency:.4g} %"
            for hertz, q, efficiency in rows
        )


def bounds(
    structure: Any, frequency: ArrayLike, region: Any = None, *, keep_ground: bool = False
) -> Bounds:
    """Finds the least Q and the best efficiency of any antenna in a region of a board.

    The current in the region is free, and the rest of the structure carries what that induces.
    Whatever metal, feeds and loads lie in the region give way to it, and another antenna's feed
    has 50 Ω. These are the current bounds of Gustafsson and Capek. `band_limits` turns them into
    bandwidths.

    Args:
        structure: a `Structure` or a `Board`, or a design or a solution of one. It needs no port.
        frequency: in hertz, one or an array. They share the mesh of the highest.
        region: where the antenna's metal may be: a `Sheet`, a `Polygon` or a `Facet`; a volume, as
            `Sheet.box(x, y, z)`, three spans (x, y, z), or the shape of a `Block` or a `Prism`; or
            a list of these. It may abut, overlap or float over the structure's metal. Four numbers
            (x1, x2, y1, y2) are a keep-out through all of a board's layers, in its file's
            coordinates. None frees all of the structure's metal, and adds none.
        keep_ground: whether the metal that a volume stands on stays whole, as under a PIFA. By
            default the antenna may cut it.

    Returns:
        A `Bounds`, with `q`, `efficiency` and the optimal `currents`. A Q under 2 or under ka comes
        with a warning, since stored energy is then no sharp measure. It is never below 0.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
        >>> end = pf.Sheet((0, 0.04), (0.09, 0.1), 0)
        >>> print(f"{pf.bounds(board, 900e6, end).q:.0f}")
        11
    """
    whole = structure_of(structure, name="structure")
    space = checked_region(region, whole, keep_ground)
    found = bounds_in(whole, floats("frequency", frequency), space)
    warn_of_low_q(found.frequency, found.q, found.ka)
    return found


def bounds_in(structure: Structure, hertz: Any, region: Region | None) -> Bounds:
    ends = ends_of(hertz)
    if ends is None:
        raise ValueError("frequency must be one or more frequencies, got none")
    checked_band(ends)
    warn_each(structure._engine.warnings_at(ends[1]))
    space = filled(structure, region, ends[1])
    ka = WAVENUMBER_PER_HERTZ * hertz * radius_of(space.matrices.structure)
    q, efficiency, currents = zip(
        *(
            _best_at(space, float(f), size)
            for f, size in zip(hertz.flat, np.ravel(ka), strict=True)
        ),
        strict=True,
    )
    return Bounds(
        unwrap(hertz.copy()),
        unwrap(np.reshape(q, hertz.shape)),
        unwrap(np.reshape(efficiency, hertz.shape)),
        currents if hertz.ndim else currents[0],
        unwrap(np.asarray(ka)),
        len(space.matrices),
    )


def is_rough(q: Any, ka: Any) -> Any:
    return q < np.maximum(ka, _LEAST_TESTED_Q)


def warn_of_low_q(hertz: Any, q: Any, ka: Any) -> None:
    rough = np.ravel(hertz)[np.ravel(is_rough(q, ka))]
    if rough.size:
        least = np.min(q)
        warn(
            f"at {Band(rough.min(), rough.max()).label} the least Q is {least:.2g}, outside the "
            f"tested range of over {_LEAST_TESTED_Q:g} and over ka = {np.max(ka):.2g}: stored "
            "energy is uncertain by about ka in Q"
            + ", and 0 stands for a negative one" * bool(least == 0)
            + ". The region's size hardly limits the band there" * bool(least < _LEAST_TESTED_Q)
        )


def _best_at(space: Filled, frequency: float, ka: float) -> tuple[float, float, Currents]:
    forms, spread, is_lossless = Equations(space.matrices, frequency, space.sources).folded(
        space.freedom
    )
    q, free, _ = least_q(forms, ka)
    amperes = spread @ (free * 2**0.5 / np.linalg.norm(forms.radiation @ free))
    amperes *= np.exp(-0.5j * np.angle(amperes @ amperes))  # as nearly real as it can be
    currents = Currents(frequency, *space.matrices.engine.currents(amperes))
    return max(q, 0.0), 1.0 if is_lossless else best_efficiency(forms, ka), currents
