"""pifa-fast limits."""

from __future__ import annotations

import argparse

import numpy as np

from .._arguments.units import DECIBELS
from .._reports.figures import Report
from .._reports.text import as_text
from ..antenna import Ground
from ..io._parameters import KIND_OF, key_of, range_of
from ..io._tables import Columns
from ..limits._region import area_of
from ..limits.bands import band_limits
from ..limits.places import BoundsMap, bounds_map
from ..materials import METALS, metal
from ..structures.parts import Sheet
from ..structures.structure import Structure
from ._antenna import given_parameters
from ._bands import add_bands_to_cover, require_bands
from ._board import COORDINATE, SIZE, add_refine
from ._parser import Command, Flags, UsageError, flag_of
from ._pcb_flags import PCB_FLAGS, add_pcb_flags
from ._printed_board import stackup_of
from ._results import Panel, Results, table_writers
from ._source import SOURCE_FILES, Source, add_port_flag, read_source
from ._values import Quantity

_NUMBERS = {
    "eps_r": "the substrate's relative permittivity",
    "tan_delta": "the substrate's loss tangent",
    "conductivity": "the metal's conductivity, in S/m",
}
_OF_LAYERS = "height", "substrate", "stackup", "eps_r", "tan_delta"
_OF_A_PLAIN_BOARD = "clearance", "metal", *_NUMBERS
_OF_A_FILE = "port", *(name for name in PCB_FLAGS if name not in _OF_LAYERS)
_WANTED_DB = 6.0


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", nargs="?", metavar="FILE", help=SOURCE_FILES)
    add_bands_to_cover(parser)
    add(
        "--return-loss",
        type=Quantity(DECIBELS, 0.1, 60, "from 0.1 to 60 dB").one,
        default=_WANTED_DB,
        metavar="DB",
        help=f"the least that is wanted across each band (default: {_WANTED_DB:g}dB)",
    )
    add_port_flag(parser, "of the present design")
    add_refine(add, "a structure's own, or 0.75 for a board")

    add = parser.add_argument_group("the antenna's space", "by default, all the metal").add_argument
    add(
        "--area",
        type=COORDINATE.one,
        nargs=4,
        metavar=("X1", "X2", "Y1", "Y2"),
        help="its keep-out, in the coordinates of the file, or from the corner of --ground",
    )
    text = "in place of --area, the depth of a keep-out beyond the end of --ground"
    add("--clearance", type=SIZE.one, metavar="LENGTH", help=text)
    text = "makes it a volume this high, above a ground that stays whole, as for a PIFA"
    add("--area-height", type=SIZE.one, metavar="LENGTH", help=text)
    add("--map", action="store_true", help="find where on the board such an area serves best")

    add = parser.add_argument_group(
        "a plain board, in place of a file",
        "it is copper alone, unless it has a --stackup, or a --height and a --substrate",
    ).add_argument
    text = "the ground's size along x and y"
    add("--ground", type=SIZE.one, nargs=2, metavar=("WIDTH", "LENGTH"), help=text)
    for name, text in _NUMBERS.items():
        add(
            flag_of(name),
            type=Quantity(KIND_OF[name], *range_of(name)).one,
            metavar="NUMBER",
            help=text,
        )
    add("--metal", metavar="NAME", help=f"{', '.join(METALS)} (default: copper)")
    add_pcb_flags(
        parser,
        "as in: limits board.kicad_pcb --feed C6.2 --band wifi-2.4 --area 100mm 130mm 100mm 108mm",
    )
    parser.set_defaults(port=None, frequency=None)


def _run(flags: Flags) -> Results:
    _check(flags)
    area = flags.area
    if flags.clearance:
        width, length = flags.ground
        area = [0, width, length, length + flags.clearance]
    whole, _, described = _plain_board(flags, area) if flags.ground else read_source(flags)
    region = area
    if flags.area_height:
        rectangle, top = area_of(area, whole)
        region = rectangle.bounds[::2], rectangle.bounds[1::2], (top, top + flags.area_height)
    found = band_limits(
        *(whole, flags.bands, region, flags.return_loss),
        keep_ground=bool(flags.area_height),
        port=(flags.port or 1) - 1,
    )
    report: Report = {"space": _space_text(area, flags.area_height)} | found._report
    hardest = found.bounds[int(np.argmin(found.return_loss_db))]
    panels = {"current": Panel(lambda plot, ax: plot.bounds(hardest, ax=ax), "3d")}
    columns = _columns(report["limits"])
    if flags.map:
        size = np.ptp(np.reshape(area_of(area, whole)[0].bounds, (2, 2)), axis=0)
        places = bounds_map(whole, hardest.frequency, size)
        panels["map"] = Panel(lambda plot, ax: plot.bounds_map(places, ax=ax))
        report["verdicts"].append(repr(places))
        ends = dict(zip(("x1_m", "x2_m", "y1_m", "y2_m"), places.best, strict=True))
        report["best_area"] = [ends | {"least_q": float(np.nanmin(places.q))}]
        report["verdicts"] = report.pop("verdicts")
        columns = _map_columns(places)
    assumed = {"assumptions": described.get("assumptions", [])}
    return Results(
        report | described,
        table_writers(lambda: columns),
        panels,
        list(panels),
        summary=lambda _: as_text(report | assumed),
    )


def _check(flags: Flags) -> None:
    require_bands(flags)
    if (flags.structure is None) == (flags.ground is None):
        raise UsageError("give either a FILE, or a plain board's --ground WIDTH LENGTH")
    names, kind = (
        (_OF_A_FILE, "a board's file") if flags.ground else (_OF_A_PLAIN_BOARD, "--ground")
    )
    for name in (name for name in names if getattr(flags, name) is not None):
        raise UsageError(f"{flag_of(name)} goes only with {kind}")
    if flags.area and flags.clearance:
        raise UsageError("give either --area or --clearance")
    for name in ("area_height", "map"):
        if getattr(flags, name) and not (flags.area or flags.clearance):
            raise UsageError(f"{flag_of(name)} needs the antenna's --area or --clearance")
    if flags.map and flags.area_height:
        raise UsageError("--map moves an area of the board's own copper: leave out --area-height")
    if "map" in (flags.panels or ()) and not flags.map:
        raise UsageError("--panels map needs --map")


def _plain_board(flags: Flags, area: list[float] | None) -> Source:
    """Its ground lies on the top face. Its dielectric reaches under the area too."""
    width, length = flags.ground
    ground, refine = Ground((0, width), (0, length)), flags.refine or 1
    described: Report = {"ground_width_m": width, "ground_length_m": length}
    if all(getattr(flags, name) is None for name in _OF_LAYERS):
        conductivity = (metal("copper") | given_parameters(flags))["conductivity"]
        whole = Structure([Sheet(ground.x, ground.y, 0)], conductivity=conductivity, refine=refine)
        return Source(whole, None, described | {key_of("conductivity"): conductivity})
    if area:  # which must not draw a huge board after it
        area_of(area, Structure([Sheet(ground.x, ground.y, 0)]))
    stackup, materials = stackup_of(flags, "a --ground with a dielectric")
    x, y = (
        [0, size, *ends]
        for size, ends in zip(flags.ground, np.reshape(area or [0] * 4, (2, 2)), strict=True)
    )
    blocks = stackup.blocks(Ground((min(x), max(x)), (min(y), max(y))))
    whole = Structure([stackup.copper(0, ground)], blocks, refine=refine)
    return Source(whole, None, described | {"height_m": stackup.thickness} | materials)


def _space_text(area: list[float] | None, height: float | None) -> str:
    if not area:
        return "all the metal; --area confines the antenna"
    text = "x from {:g} to {:g} mm, y from {:g} to {:g} mm".format(*1e3 * np.array(area))
    return text + (f", up to {1e3 * height:g} mm above the board" if height else "")


def _columns(rows: list[Report]) -> Columns:
    return {key: [row[key] for row in rows] for key in rows[0]}


def _map_columns(places: BoundsMap) -> Columns:
    return {
        "x_m": places.x[:, np.newaxis],
        "y_m": places.y,
        "least_q": places.q,
        "best_efficiency_percent": 100 * places.efficiency,
    }


COMMAND = Command(
    "limits",
    "what any antenna in a space could do: its least Q, its widest band, and the room it needs",
    (
        "limits --ground 50mm 75mm --clearance 15mm --band 699MHz:960MHz --return-loss 10dB",
        "limits --ground 40mm 90mm --area 0mm 20mm 0mm 10mm --band ism-868 --map --plot map.png",
    ),
    {".csv .npz": "the limits in each band; or with --map, those at each place"},
    ("current", "map"),
    _add_flags,
    _run,
)
