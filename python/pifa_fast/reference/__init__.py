"""The same calls in pure numpy, computed from the defining integrals.

It shares the handling of arguments with the fast models, but no series, closed form or compiled
code. It is there to check them and to be read, and is hundreds of times slower. `FullWaveModel`
alone takes something from the core: its mesh.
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

__all__ = [
    "Array",
    "CavityModel",
    "FullWaveModel",
    "LineModel",
    "ModalModel",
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
