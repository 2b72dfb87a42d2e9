"""What a region's bounds allow in each band, and how near the present design comes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.checks import flag, positive, warn, whole
from .._arguments.ndarrays import Floats
from .._jobs.progress import stage
from .._reports.figures import Report
from .._reports.text import as_text
from ..bands import Band, checked_bands
from ..formulas import return_loss_db as return_loss_of
from ..structures._matrices import MomentMatrices
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._fano import best_return_loss_db, centre_of, share_of, widest_product
from ._folding import Equations
from ._region import checked_region
from ._room import Room, room_for
from ._wording import limits_report
from .optimal import Bounds, bounds_in, is_rough, warn_of_low_q

_STEPS = 41  # in a band, at which the present design is judged
_MESH_ERROR = 0.05  # of two Qs on different meshes


@dataclass(frozen=True, eq=False, repr=False)
class BandLimits:
    """What `band_limits` returns. It prints as tables and verdicts. Each array has one per band.

    Attributes:
        bands: each a `Band`.
        bounds: the `Bounds` at each band's geometric centre.
        wanted_db: the return loss that was asked for.
        more_room: in metres, how far each side of an area must move out across the board to allow
            that, or how much taller a volume must be. It is 0 if none is needed, and infinite if
            none would do.
        room_size: that larger region's extent in metres, [band, xyz]; or NaN.
        scale: where no room would do, the factor by which the board and the region must both grow.
        design_q: the present design's radiation Q, from its stored energy. This and the next two
            are NaN if the structure has no feed.
        design_return_loss_db: its worst in the band, against 50 Ω.
        design_total_efficiency: its worst in the band.
    """

    bands: tuple[Band, ...]
    bounds: tuple[Bounds, ...]
    wanted_db: float
    more_room: Floats
    room_size: Floats
    scale: Floats
    design_q: Floats
    design_return_loss_db: Floats
    design_total_efficiency: Floats
    _is_volume: bool = False

    @property
    def q(self) -> Floats:
        """The least radiation Q."""
        return np.array([each.q for each in self.bounds])

    @property
    def efficiency(self) -> Floats:
        """The best radiation efficiency."""
        return np.array([each.efficiency for each in self.bounds])

    @property
    def return_loss_db(self) -> Floats:
        """The best worst-case return loss at that efficiency, with any network: Bode and Fano's."""
        return np.asarray(best_return_loss_db(self._products))

    @property
    def single_resonance_db(self) -> Floats:
        """The same of a plain single resonance that is matched at the band's centre."""
        return np.asarray(best_return_loss_db(self._products, single_resonance=True))

    @property
    def total_efficiency(self) -> Floats:
        """The best worst-case total efficiency. Loss widens a band, but cannot raise this."""
        return np.asarray(self.efficiency * (1 - 10 ** (-self.return_loss_db / 10)))

    @property
    def is_possible(self) -> Any:
        """Whether the bounds allow `wanted_db` across the band."""
        return self.return_loss_db >= self.wanted_db

    def bandwidth(self, return_loss_db: float = 6, *, single_resonance: bool = False) -> Floats:
        """Computes the widest band round each centre, for an antenna of the best efficiency.

        Args:
            return_loss_db: where a band ends.
            single_resonance: whether it is that of one resonance, matched at its centre, as
                `Resonance.bandwidth` gives it. By default it is Bode and Fano's, for any network.

        Returns:
            The widths in hertz. They are infinite where the least Q is 0.
        """
        product = widest_product(
            positive("return_loss_db", return_loss_db), flag("single_resonance", single_resonance)
        )
        centres = np.array([centre_of(band) for band in self.bands])
        with np.errstate(divide="ignore"):
            return np.asarray(centres * product / (self.q * self.efficiency))

    @property
    def _products(self) -> Floats:
        return np.asarray(self.q * self.efficiency * [share_of(band) for band in self.bands])

    @property
    def _report(self) -> Report:
        return limits_report(self)

    def __repr__(self) -> str:
        return as_text(self._report)


def band_limits(
    structure: Any,
    bands: Any,
    region: Any = None,
    return_loss_db: float = 6,
    *,
    keep_ground: bool = False,
    port: int = 0,
) -> BandLimits:
    """Finds what any antenna in a region could do in each band, and how near the present one comes.

    It takes `bounds` at each band's centre, and applies the limit of Bode and Fano. Each band is
    judged alone. If one cannot be had, a few more solves find how much more room would do.

    Args:
        structure: as for `bounds`. If it has a feed, it is the present design.
        bands: one or a list, each (low, high) in hertz or a name such as "lte-b20".
        region: as for `bounds`.
        return_loss_db: the least that is wanted across each band.
        keep_ground: as for `bounds`.
        port: the index of the present design's feed.

    Returns:
        A `BandLimits`, with the best `total_efficiency` and `return_loss_db` in each band.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
        >>> end = pf.Sheet((0, 0.04), (0.09, 0.1), 0)
        >>> limits = pf.band_limits(board, [(824e6, 960e6)], end)
        >>> print(f"at best {limits.return_loss_db[0]:.0f} dB")
        at best 16 dB
    """
    own, asked = structure_of(structure, name="structure"), checked_bands(bands)
    space = checked_region(region, own, keep_ground)
    wanted = positive("return_loss_db", return_loss_db)
    feed = whole("port", port, 0, max(len(own) - 1, 0))
    found, rooms, designs = [], [], []
    for index, band in enumerate(asked):
        centre = centre_of(band)
        stage(f"the bounds for {band.label}", index / len(asked))
        found.append(limit := bounds_in(own, np.array(centre), space))
        warn_of_low_q(centre, limit.q, limit.ka)
        designs.append(_present(own, band, feed) if len(own) else (math.nan,) * 3)
        if designs[-1][0] < (1 - _MESH_ERROR) * limit.q and not is_rough(limit.q, limit.ka):
            warn(
                f"in {band.label} the present antenna has a Q of {designs[-1][0]:.3g}, below the "
                f"region's least of {limit.q:.3g}: some of that antenna lies outside the region"
            )
        q, most = limit.q * limit.efficiency, widest_product(wanted)
        if q * share_of(band) <= most:
            rooms.append(Room())
        else:
            stage(f"the room for {band.label}", (index + 0.3) / len(asked))
            rooms.append(room_for(own, centre, space, q, most / share_of(band)))
    margins, sizes, scales = map(np.array, zip(*rooms, strict=True))
    design_q, design_db, design_total = np.transpose(designs)
    is_volume = bool(space and space.volumes)
    return BandLimits(
        tuple(asked),
        tuple(found),
        wanted,
        margins,
        sizes,
        scales,
        design_q,
        design_db,
        design_total,
        is_volume,
    )


def _present(structure: Structure, band: Band, feed: int) -> tuple[float, float, float]:
    """Its Q, its worst return loss and its worst total efficiency."""
    solution, hertz = structure.solve(band[:2]), np.linspace(band.low, band.high, _STEPS)
    worst_db = return_loss_of(solution.impedance(hertz, port=feed)).min()
    total = solution.total_efficiency(hertz)[:, feed].min()
    port = structure._circuit.feeds[feed]
    is_source = np.arange(len(structure.ports)) == port
    equations = Equations(MomentMatrices(structure, band.high), centre_of(band), is_source)
    return max(equations.stored_q(port), 0.0), worst_db, total
