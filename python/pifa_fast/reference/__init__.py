"""The same calls in pure numpy, computed from the defining integrals.

It is there to check the core and to be read, and is hundreds of times slower. Its classes extend
the public ones, so both share the handling of arguments, `Solution` with its circuits, and an
array's linear algebra. They share no series or closed form, and no number that the core has solved.

`CavityModel`, `LineModel`, `ModalModel`, `Array` and the functions call no compiled code of ours.
`FullWaveModel`, `Structure` and `Board` take geometry from the core: the cells with their metal,
the basis functions on metal with their local terms, the blocks' outlines, the frequency that a mesh
holds, the drawing, the warnings about them, where a probe fits, and the probe's place for the calls
that take no feed. They work out the dielectrics and the losses by methods of their own.
"""

from .array import Array
from .cavity import CavityModel
from .engine import q_limits
from .formulas import (
    edge_extension,
    end_slot_conductance,
    end_slot_susceptance,
    microstrip,
    mismatch_loss_db,
    reflection_coefficient,
    return_loss_db,
    side_slot_admittance,
    vswr,
)
from .full_wave import FullWaveModel
from .line import LineModel
from .modal import ModalModel
from .structure import Board, Structure

__all__ = [
    "Array",
    "Board",
    "CavityModel",
    "FullWaveModel",
    "LineModel",
    "ModalModel",
    "Structure",
    "edge_extension",
    "end_slot_conductance",
    "end_slot_susceptance",
    "microstrip",
    "mismatch_loss_db",
    "q_limits",
    "reflection_coefficient",
    "return_loss_db",
    "side_slot_admittance",
    "vswr",
]
