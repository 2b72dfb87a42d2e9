"""The files that antenna tools exchange. A write that fails leaves an existing file whole."""

from ._designs import Designs, read_designs
from ._dxf import write_dxf
from ._far_field import write_ffd, write_ffs
from ._kicad import write_kicad_footprint
from ._layout import Layout, read_layout
from ._measurement import read_s1p
from ._parts import read_part, read_parts
from ._pcb.entry import read_pcb
from ._report import write_report
from ._solutions import read_solution, write_solution
from ._structures import read_structure, write_structure
from ._tables import pattern_table, write_csv, write_npz
from ._touchstone import write_touchstone

__all__ = [
    "Designs",
    "Layout",
    "pattern_table",
    "read_designs",
    "read_layout",
    "read_part",
    "read_parts",
    "read_pcb",
    "read_s1p",
    "read_solution",
    "read_structure",
    "write_csv",
    "write_dxf",
    "write_ffd",
    "write_ffs",
    "write_kicad_footprint",
    "write_npz",
    "write_report",
    "write_solution",
    "write_structure",
    "write_touchstone",
]
