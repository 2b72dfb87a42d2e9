"""Designs and simulates PIFAs and other small antennas, with the boards that carry them.

A planar inverted-F antenna (PIFA) is a plate above a ground plane, shorted to it along one edge.
Describe one with `RectangularPifa` or `SemicircularPifa`, or let `design` find its size.
`ModalModel` computes it on an infinite ground, and `FullWaveModel` on a real board, by the method
of moments. A `Board` holds several antennas, and an `Array` copies of one. A `Structure` is any
metal and dielectrics, such as a `printed_ifa`, whose size `design_printed` finds. `io.read_pcb`
reads your own board from KiCad or Gerber files, and `Pcb.structure` simplifies it to such a one.

Each of these has `solve(band)`, which returns a `Solution`: the S-parameters, matches, efficiency
and patterns over that band. `plot` draws a solution, and `io` writes it to files. `tune` optimises
any sizes to cover several bands, `sweep` solves many designs, and `reference` has the same models
in numpy.

`characteristic_modes` shows why a board radiates, `bounds` and `band_limits` what any antenna in a
region of it could do, and `synthesize` shapes copper for that region. `design_network` matches an
antenna, `diagnose` fixes a prototype, and `production_yield` tells how many boards will pass.

Units are SI and radians, and the time factor is e^{+jωt}. The origin is the middle of the shorted
edge: x runs along that edge, y toward the open end, and z up from the ground.

Examples:
    >>> import pifa_fast as pf
    >>> wifi = pf.design(2.45e9, height=0.003)
    >>> print(f"{1e3 * wifi.antenna.length:.1f} mm long, fed at {1e3 * wifi.feed.y:.1f} mm")
    27.3 mm long, fed at 10.0 mm
    >>> solution = wifi.solve((2e9, 3e9))
    >>> (match,) = solution.matches()
    >>> print(f"{match.low / 1e9:.2f} to {match.high / 1e9:.2f} GHz")
    2.38 to 2.53 GHz
    >>> print(f"{solution.pattern(2.45e9).realized_gain_dbi.max():.0f} dBi")
    5 dBi
"""

import importlib
from types import ModuleType
from typing import TYPE_CHECKING

from . import _released_modules, materials, reference
from ._arguments.checks import PifaWarning
from .antenna import (
    Antenna,
    CosinePedestal,
    Cutout,
    Feed,
    Ground,
    NegativePedestal,
    Pin,
    RectangularPifa,
    SemicircularPifa,
)
from .arrays.array import Array
from .arrays.element import element_function
from .arrays.positions import grid_positions, line_positions
from .bands import BANDS, Band
from .circuits.lumped import Load, MatchingNetwork
from .circuits.part_model import PartModel
from .fields.array_pattern import ArrayCut, ArrayPattern, ArrayRadiation
from .fields.pattern import Cut, Pattern, Radiation
from .fields.source import ArraySource, Source
from .formulas import (
    coplanar,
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
from .freeform.design import BandFigures, Etched, FreeFormDesign
from .freeform.on_pcb import PcbFreeFormDesign, synthesize_on_pcb
from .freeform.synthesis import synthesize
from .limits.bands import BandLimits, band_limits
from .limits.optimal import Bounds, bounds
from .limits.places import BoundsMap, bounds_map
from .matching.bandwidth import BandwidthPotential, bandwidth_potential
from .matching.design import design_network
from .matching.network import BandMatch, ChosenPart, NetworkDesign
from .merits.diversity import ergodic_capacity, isolation_db, mean_effective_gain
from .merits.environment import Environment
from .merits.sky import UpperHalfSpace, upper_half_space
from .merits.worst import BandTable, WorstValue, worst_in_bands
from .models.cavity import CavityModel, q_limits
from .models.full_wave import FullWaveModel
from .models.line import LineModel
from .models.modal import ModalModel
from .models.model import Model
from .modes.analysis import characteristic_modes
from .modes.result import CharacteristicModes, ModeResonance
from .pcbs.items import Component, Drill, FittedPart, Pad
from .pcbs.pcb import Pcb
from .pcbs.structure import PcbStructure, Simplification
from .prototypes._test_cable import CableSpread
from .prototypes.diagnosing import diagnose
from .prototypes.diagnosis import Diagnosis, FittedCause
from .prototypes.knife import OpenEnd, open_end
from .results import Currents, Match, Microstrip, Peak, PowerBudget, QLimits, Resonance, RimVoltage
from .runtime import (
    BuildInfo,
    __version__,
    build_info,
    get_cmake_dir,
    get_include,
    get_memory_limit,
    get_threads,
    set_compression,
    set_memory_limit,
    set_simd,
    set_threads,
)
from .solutions.solution import Solution
from .structures.board import Board, Element
from .structures.parts import Block, Group, Port, Sheet, Via
from .structures.polygons import Facet, Polygon, Prism, StripPort
from .structures.printed import printed_ifa
from .structures.stackup import CopperLayer, DielectricLayer, Stackup
from .structures.structure import Structure
from .sweeps.production import production_yield
from .sweeps.spread import Cause, Spread, SurrogateCheck
from .sweeps.table import SweepError, sweep
from .sweeps.tolerances import Tolerances, tolerance_samples
from .synthesis.on_pcb import PcbDesign, Placement, design_on_pcb
from .synthesis.plate import Design, DesignError, design
from .synthesis.printed import PrintedDesign, design_printed
from .synthesis.tuning import Tuned, tune

_released_modules.register()

if TYPE_CHECKING:
    from . import io as io
    from . import plot as plot
else:

    def __getattr__(name: str) -> ModuleType:
        """`pf.io` and `pf.plot` load when they are first used."""
        if name not in ("io", "plot"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return importlib.import_module(f".{name}", __name__)


__all__ = [
    "BANDS",
    "Antenna",
    "Array",
    "ArrayCut",
    "ArrayPattern",
    "ArrayRadiation",
    "ArraySource",
    "Band",
    "BandFigures",
    "BandLimits",
    "BandMatch",
    "BandTable",
    "BandwidthPotential",
    "Block",
    "Board",
    "Bounds",
    "BoundsMap",
    "BuildInfo",
    "CableSpread",
    "Cause",
    "CavityModel",
    "CharacteristicModes",
    "ChosenPart",
    "Component",
    "CopperLayer",
    "CosinePedestal",
    "Currents",
    "Cut",
    "Cutout",
    "Design",
    "DesignError",
    "Diagnosis",
    "DielectricLayer",
    "Drill",
    "Element",
    "Environment",
    "Etched",
    "Facet",
    "Feed",
    "FittedCause",
    "FittedPart",
    "FreeFormDesign",
    "FullWaveModel",
    "Ground",
    "Group",
    "LineModel",
    "Load",
    "Match",
    "MatchingNetwork",
    "Microstrip",
    "ModalModel",
    "ModeResonance",
    "Model",
    "NegativePedestal",
    "NetworkDesign",
    "OpenEnd",
    "Pad",
    "PartModel",
    "Pattern",
    "Pcb",
    "PcbDesign",
    "PcbFreeFormDesign",
    "PcbStructure",
    "Peak",
    "PifaWarning",
    "Pin",
    "Placement",
    "Polygon",
    "Port",
    "PowerBudget",
    "PrintedDesign",
    "Prism",
    "QLimits",
    "Radiation",
    "RectangularPifa",
    "Resonance",
    "RimVoltage",
    "SemicircularPifa",
    "Sheet",
    "Simplification",
    "Solution",
    "Source",
    "Spread",
    "Stackup",
    "StripPort",
    "Structure",
    "SurrogateCheck",
    "SweepError",
    "Tolerances",
    "Tuned",
    "UpperHalfSpace",
    "Via",
    "WorstValue",
    "__version__",
    "band_limits",
    "bandwidth_potential",
    "bounds",
    "bounds_map",
    "build_info",
    "characteristic_modes",
    "coplanar",
    "design",
    "design_network",
    "design_on_pcb",
    "design_printed",
    "diagnose",
    "edge_extension",
    "element_function",
    "end_slot_conductance",
    "end_slot_susceptance",
    "ergodic_capacity",
    "get_cmake_dir",
    "get_include",
    "get_memory_limit",
    "get_threads",
    "grid_positions",
    "isolation_db",
    "line_positions",
    "materials",
    "mean_effective_gain",
    "microstrip",
    "mismatch_loss_db",
    "open_end",
    "printed_ifa",
    "production_yield",
    "q_limits",
    "reference",
    "reflection_coefficient",
    "return_loss_db",
    "set_compression",
    "set_memory_limit",
    "set_simd",
    "set_threads",
    "side_slot_admittance",
    "sweep",
    "synthesize",
    "synthesize_on_pcb",
    "tolerance_samples",
    "tune",
    "upper_half_space",
    "vswr",
    "worst_in_bands",
]
