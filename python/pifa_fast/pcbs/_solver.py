"""A board's structure solved, with the doubts that simplifying it adds."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.checks import warn
from .._arguments.ndarrays import Complexes, Floats
from ..circuits._circuit import Circuit, PartSite, PortLaw
from ..circuits._scattering import PORT_OHMS, scattering_of
from ..circuits.lumped import LINK, OPEN, Load
from ..structures._solver import StructureSolver
from ..structures.structure import Structure
from ._matching_pads import places_of

# The second mesh over the first, for those of up to so many unknowns. A coarser one is quick, but
# its own error is larger.
_SECOND_MESHES = (2200, 1.2), (3400, 0.8), (math.inf, 0.67)
_LEAST_SHIFT = 0.004  # of a dip between meshes. The second solve may agree better by chance.
_MOST_UNKNOWNS = 6500  # which leaves room for what a user adds
_MOST_SWAY = 0.05  # in any S-parameter, between tracks that end in a short and in the open


def is_solvable(whole: Structure, frequency: float) -> bool:
    try:
        return whole.unknowns(frequency) <= _MOST_UNKNOWNS
    except ValueError:  # for far more
        return False


class PcbSolver(StructureSolver):
    _has_warned = False

    def solve_ports(self, hertz: Floats) -> PortLaw:
        law = super().solve_ports(hertz)
        if self._track_ports and hertz.size and not self._has_warned:
            shorted, opened = (self._with_tracks(load, hertz, law) for load in (LINK, OPEN))
            if (sway := abs(shorted - opened).max()) > _MOST_SWAY:
                self._warn_of_tracks(sway)
        return law

    def mesh_error(self, circuit: Circuit, hertz: Floats) -> float:
        """The change with twice the detail, on another mesh."""
        own = self.scatterings(circuit, hertz, PORT_OHMS)
        if self._detailed is None or not set(self._track_ports) <= set(circuit.loads):
            warn(
                "the mesh's error leaves the simplification out, since the board was changed, or "
                "has too many unknowns with twice the detail"
            )
            return super().mesh_error(circuit, hertz)
        detailed, places = self._detailed
        loads = {places[i]: load for i, load in circuit.loads.items() if i in places}
        networks = {places[i]: network for i, network in circuit.networks.items() if i in places}
        tracks = {i: load for i, load in detailed.circuit.loads.items() if i not in places.values()}
        same = Circuit(detailed.circuit.count, loads | tracks, networks)
        shifted = self.scatterings(circuit, hertz * (1 - _LEAST_SHIFT), PORT_OHMS)
        others = np.array([detailed.scatterings(same, hertz, PORT_OHMS), shifted])
        return float(abs(others - own).max())

    def part_sites(self, circuit: Circuit, feed_port: int) -> list[PartSite]:
        made = self.source.simplification
        places = {}
        if feed_port < len(made.feeds):
            places = places_of(made.pcb, made.feeds[feed_port], made.parts)
        parts = [*(part for part in made.parts if part not in places), *places]
        sites = [PartSite(part.reference, part.port, places.get(part, "within")) for part in parts]
        others = super().part_sites(circuit, feed_port)
        added = [site for site in others if (site.port or 0) >= self._track_ports.stop]
        return [*added, *(site for site in sites if site.port in (None, *circuit.loads))]

    def with_ports_at(self, circuit: Circuit, sites: list[PartSite]) -> Any:
        whole, names = self.with_parts(circuit)[0], [site.name for site in sites]
        made = whole.simplification
        redrawn = whole._redrawn(made._wiring.with_ports_at(names), made.detail, whole.refine)
        if redrawn is None:
            raise ValueError(
                f"{', '.join(names)} has no port, and the board was changed since it was drawn: "
                "give Pcb.structure open_pads=True"
            )
        return redrawn

    @property
    def _track_ports(self) -> range:
        ports: range = self.source.simplification._track_ports
        return range(ports.start, min(ports.stop, self.circuit.count))

    def _with_tracks(self, load: Load, hertz: Floats, law: PortLaw) -> Complexes:
        loads = {**self.circuit.loads, **dict.fromkeys(self._track_ports, load)}
        return scattering_of(Circuit(self.circuit.count, loads).solve(hertz, law)[0], PORT_OHMS)

    def _warn_of_tracks(self, sway: float) -> None:
        self._has_warned = True
        places = ", ".join(
            f"({1e3 * x:.1f}, {1e3 * y:.1f})" for x, y in self.source.simplification.track_ends
        )
        warn(
            f"the answer depends on how the tracks beside the antenna end: S11 changes by "
            f"{sway:.2f} between a short and an open end. They meet the pours at {places} mm, and "
            "are solved as open lines, as on a board with no parts"
        )

    @cached_property
    def _detailed(self) -> tuple[StructureSolver, dict[int, int]] | None:
        """With what the user added; and the index there of each port that is no track's."""
        made, tracks = self.source.simplification, self._track_ports
        factor = next(factor for most, factor in _SECOND_MESHES if self.unknowns() <= most)
        whole = self.source._redrawn(made._wiring, 2 * made.detail, self.source.refine * factor)
        if whole is None or not is_solvable(whole, self._top):
            return None
        added = range(whole.simplification._track_ports.stop, len(whole.ports))
        places = {i: i for i in range(tracks.start)} | dict(enumerate(added, tracks.stop))
        return StructureSolver(whole, self._top), places
