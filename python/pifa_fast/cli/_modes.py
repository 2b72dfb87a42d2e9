"""pifa-fast modes."""

import argparse
from typing import Any

import numpy as np

from .._arguments.units import NUMBER
from .._reports.figures import Report
from ..antenna import Ground
from ..io._parameters import range_of
from ..io._tables import Columns
from ..modes._report import as_lines, mode_tables
from ..modes.analysis import MOST_MODES, characteristic_modes
from ..modes.result import CharacteristicModes
from ..structures.parts import Sheet
from ..structures.structure import Structure
from ._bands import add_band_flag
from ._board import SIZE, add_refine
from ._parser import Command, Flags, UsageError, flag_of
from ._pcb_band import Band
from ._pcb_flags import PCB_FLAGS, add_pcb_flags
from ._printed_board import stackup_of
from ._results import Panel, Results, table_writers
from ._source import SOURCE_FILES, read_source
from ._values import HERTZ, Quantity, whole_number

_CURVES = "significance", "value", "angle", "q", "share"
_OF_LAYERS = "height", "substrate", "eps_r", "stackup"


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", nargs="?", metavar="FILE", help=SOURCE_FILES)
    add(
        "--ground",
        type=SIZE.one,
        nargs=2,
        metavar=("WIDTH", "LENGTH"),
        help="in place of a file, a bare board along x and y. It is metal alone, unless it has a "
        "--stackup, or a --height and a --substrate",
    )
    text = "the relative permittivity under a --ground, in place of a --substrate"
    add("--eps-r", type=Quantity(NUMBER, *range_of("eps_r")).one, metavar="NUMBER", help=text)
    add("--frequency", "-f", **HERTZ.several, help="one; or several or a RANGE, which are a sweep")
    add_band_flag(parser, "a sweep in place of --frequency: LOW:HIGH, a RANGE, or names of bands")
    add("--count", type=whole_number(1, MOST_MODES), default=6, help="of modes (default: 6)")
    add_refine(add, "a structure's own, or 0.75 for a board")
    add_pcb_flags(parser, "as in: modes board.kicad_pcb --feed C6.2 --frequency 2.44GHz")
    parser.set_defaults(port=None, tan_delta=None, metal=None, conductivity=None)


def _run(flags: Flags) -> Results:
    if (flags.structure is None) == (flags.ground is None):
        raise UsageError("give either a FILE, or a bare board's --ground WIDTH LENGTH")
    if flags.frequency and flags.band:
        raise UsageError("give either --frequency or --band")
    if flags.structure and flags.eps_r:
        raise UsageError("--eps-r is for a bare board's --ground")
    whole, band, described = _bare_board(flags) if flags.ground else read_source(flags)
    found = characteristic_modes(whole, _frequency(flags, band), flags.count)
    tables = mode_tables(found, first=1)
    assumed = {"assumptions": described.get("assumptions", [])}

    def curves(quantity: str) -> Panel:
        return Panel(lambda plot, ax: plot.modes(found, quantity, numbered_from=1, ax=ax))

    panels = {name: curves(name) for name in _CURVES if name != "share" or len(whole)}
    panels["currents"] = Panel(lambda plot, ax: plot.mode_currents(found, numbered_from=1, ax=ax))
    shown = ["share"] * bool(len(whole)) + ["significance"] * bool(np.ndim(found.frequency))
    return Results(
        tables | described,
        table_writers(lambda: _table(found)),
        panels,
        [*shown[-1:], "currents"],
        summary=lambda _: as_lines(tables | assumed),
    )


def _bare_board(flags: Flags) -> tuple[Structure, None, Report]:
    for name in PCB_FLAGS:
        if name not in _OF_LAYERS and getattr(flags, name) is not None:
            raise UsageError(f"{flag_of(name)} is for a board's file, and not for a --ground")
    width, length = flags.ground
    ground, refine = Ground((0, width), (0, length)), flags.refine or 1
    described = {"ground_width_m": width, "ground_length_m": length}
    if all(getattr(flags, name) is None for name in _OF_LAYERS):
        return Structure([Sheet(ground.x, ground.y, 0)], refine=refine), None, described
    stackup, materials = stackup_of(flags, "a --ground with a dielectric")
    whole = Structure([stackup.copper(0, ground)], stackup.blocks(ground), refine=refine)
    return whole, None, described | {"height_m": stackup.thickness} | materials


def _frequency(flags: Flags, guessed: Band | None) -> Any:
    """Edges and names leave the frequencies to the library, which needs fewer than an S11 does."""
    if flags.stated_bands:
        return min(band.low for band in flags.bands), max(band.high for band in flags.bands)
    if hertz := sorted(set(flags.frequency or flags.band or ())):
        return hertz if len(hertz) > 1 else hertz[0]
    if not guessed:
        raise UsageError("give --frequency 900MHz, or --band 700MHz:3GHz")
    return guessed


def _table(found: CharacteristicModes) -> Columns:
    shares = np.moveaxis(found.shares, -2, 0)
    return {
        "frequency_hz": np.reshape(found.frequency, (-1, 1)),
        "mode": 1 + np.arange(len(found)),
        "characteristic_number": found.values,
        "significance": found.significance,
        "angle_deg": np.degrees(found.angles),
        "q": found.q,
        **{f"share_of_feed_{feed}_percent": 100 * each for feed, each in enumerate(shares, 1)},
    }


COMMAND = Command(
    "modes",
    "why a board radiates: its characteristic modes, and how strongly a feed drives each",
    (
        "modes --ground 40mm 100mm --frequency 900MHz",
        "modes --ground 40mm 100mm --band 1GHz:1.5GHz --plot modes.png --output modes.csv",
    ),
    {".csv .npz": "each mode's figures at each frequency"},
    (*_CURVES, "currents"),
    _add_flags,
    _run,
)
