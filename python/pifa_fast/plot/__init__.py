"""Figures, through matplotlib. Each function draws on `ax`, or on a new figure, and returns it.

Arguments are in radians, as everywhere in the library. The axes show degrees.
"""

from ._arrays import scan, scan_reflection
from ._drawing import drawing
from ._feed_map import feed_map
from ._fix import cut, diagnosis
from ._limits import bounds, bounds_map
from ._matching import s11, smith
from ._modes import mode_currents, modes
from ._network import bandwidth_potential, matching_path, schematic
from ._patterns import axial_ratio_map, pattern_3d, polar_cuts
from ._pcb import pcb
from ._spread import spread_causes, spread_envelope, spread_histogram
from ._structure import structure
from ._sweep import sweep

__all__ = [
    "axial_ratio_map",
    "bandwidth_potential",
    "bounds",
    "bounds_map",
    "cut",
    "diagnosis",
    "drawing",
    "feed_map",
    "matching_path",
    "mode_currents",
    "modes",
    "pattern_3d",
    "pcb",
    "polar_cuts",
    "s11",
    "scan",
    "scan_reflection",
    "schematic",
    "smith",
    "spread_causes",
    "spread_envelope",
    "spread_histogram",
    "structure",
    "sweep",
]
