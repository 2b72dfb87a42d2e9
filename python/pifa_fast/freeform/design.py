"""Copper that `synthesize` shaped, and what it does."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..bands import Band, span_of
from ..matching.network import NetworkDesign
from ..solutions.solution import Solution
from ..structures.parts import Sheet
from ..structures.polygons import Polygon
from ..structures.structure import Structure


class BandFigures(NamedTuple):
    """The worst figures of free-form copper within one band, with its network if it has one.

    Attributes:
        band: the `Band`.
        return_loss_db: as it is drawn.
        total_efficiency: as it is drawn, from 0 to 1.
        etched_return_loss_db: the worst of that, and with every edge 50 µm further in or out.
        etched_total_efficiency: likewise.
    """

    band: Band
    return_loss_db: float
    total_efficiency: float
    etched_return_loss_db: float
    etched_total_efficiency: float


class Etched(NamedTuple):
    """The worst figures in any band, with every edge of the copper up to 50 µm further in or out.

    Attributes:
        return_loss_db: in dB.
        total_efficiency: from 0 to 1.
    """

    return_loss_db: float
    total_efficiency: float


@dataclass(frozen=True)
class FreeFormDesign:
    """An antenna of free-form copper, as `synthesize` returns it.

    Each figure is from a solve of `structure` on its usual mesh.

    Attributes:
        structure: the board with the new copper, the port and any network.
        polygons: the new copper alone. It abuts the board's metal and the port.
        region: the sheets within which it was shaped.
        port: the feed's index among the structure's ports.
        impedance: the line's, in ohms.
        network: the matching parts as a `NetworkDesign`, or None if none were allowed.
        figures: a `BandFigures` for each band.
        q: that of the antenna with no network, in the middle of the lowest band, as `Solution.q`
            gives it.
        seed: with which `synthesize` makes it again.
        interrupted: whether Ctrl-C cut the search short.
    """

    structure: Structure
    polygons: tuple[Polygon, ...] = field(repr=False)
    region: tuple[Sheet | Polygon, ...] = field(repr=False)
    port: int
    impedance: float
    network: NetworkDesign | None = field(compare=False)
    figures: tuple[BandFigures, ...]
    q: float
    seed: int
    interrupted: bool

    def __str__(self) -> str:
        lines = [
            f"{band.label}: {loss:.1f} dB and {total:.0%} total efficiency at worst; "
            f"{etched_loss:.1f} dB and {etched_total:.0%} with the etch"
            for band, loss, total, etched_loss, etched_total in self.figures
        ]
        parts = [f"parts, from the antenna on: {self.network}"] if self.network else []
        return "\n".join([*lines, *parts])

    @property
    def bands(self) -> tuple[Band, ...]:
        """Those that it was made for."""
        return tuple(each.band for each in self.figures)

    @property
    def return_loss_db(self) -> float:
        """The worst return loss in any band."""
        return min(each.return_loss_db for each in self.figures)

    @property
    def total_efficiency(self) -> float:
        """The least share of the radio's available power that is radiated, in any band."""
        return min(each.total_efficiency for each in self.figures)

    @property
    def etched(self) -> Etched:
        """The same two with the copper etched 50 µm too far, or not far enough."""
        return Etched(*np.min([each[3:] for each in self.figures], axis=0).tolist())

    @property
    def _new_copper(self) -> tuple[Polygon, ...]:
        return self.polygons

    @property
    def _ladders(self) -> dict[int, str]:
        """The parts of each port's network, for a footprint to name."""
        return {self.port: str(self.network)} if self.network and self.network.parts else {}

    def solve(self, band: ArrayLike | None = None) -> Solution:
        """Solves the antenna with its network, on a line of its `impedance`.

        Args:
            band: as for `Structure.solve`. By default it runs from its lowest band to its highest.

        Returns:
            A `Solution`.
        """
        span = np.unique(span_of(self.bands)) if band is None else band
        return self.structure.solve(span).with_circuit(z0=self.impedance)
