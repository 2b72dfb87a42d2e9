"""pifa-fast match."""

from __future__ import annotations

import argparse
import math
from pathlib import Path
from typing import Any

import numpy as np

from .._arguments.units import DECIBELS, NUMBER, TIME
from .._reports.figures import Report
from .._touchstone.reader import names_touchstone
from ..bands import span_of
from ..matching._corners import has_own_network, sites_of
from ..matching.design import design_network
from ..pcbs._wiring import AS_ASKED
from ..solutions.solution import Solution, deferred
from ._bands import add_bands_to_cover, require_bands
from ._board import add_refine
from ._measured import measurement_with_phase
from ._network_results import NETWORK_PANELS, network_results
from ._parser import Command, Flags, UsageError, flag_of
from ._part_flags import add_part_flags, part_options
from ._pcb_flags import PCB_FLAGS, add_pcb_flags
from ._report_flags import HTML_FILE, add_report_flags
from ._results import Results
from ._source import SOURCE_FILES, add_port_flag, read_source
from ._values import Quantity

_TABLES = ".csv", ".tsv", ".txt", ".dat", ".prn"
_ROUND_THE_BANDS = 0.85, 1.15
_OF_A_MEASUREMENT = "delay", "cable_loss", "efficiency"
_OF_A_SOLVE = "pads", "ladder", "within", "refine", *PCB_FLAGS


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", metavar="FILE", help=f"a measurement, as Touchstone or CSV; {SOURCE_FILES}")
    add("corners", nargs="*", metavar="MORE", help="further such files, which must all hold")
    add_bands_to_cover(parser)
    add_port_flag(parser, "to match")
    add_refine(add, "a structure's own, or 0.75 for a board")
    add_part_flags(parser)
    add = parser.add_argument_group(
        "where the parts go", "by default on a board's own pads, if a series one lies on the line"
    ).add_argument
    add(
        "--pads",
        nargs="*",
        metavar="PART",
        help="on these pads alone, as L1 C2; or on all but those of --fit",
    )
    add("--ladder", action="store_true", default=None, help="in a new ladder before the feed")
    add(
        "--within",
        nargs="+",
        metavar="PART",
        help="in a ladder, and at these: references, or indices of loaded ports, from 0",
    )
    add = parser.add_argument_group("a measurement").add_argument
    add(
        "--delay",
        type=Quantity(TIME, -1e-6, 1e-6, "within 1000 ns").one,
        metavar="TIME",
        help="remove a cable of this one-way delay, as 1.2ns",
    )
    add(
        "--cable-loss",
        type=Quantity(DECIBELS, 0, 20, "from 0 to 20 dB").one,
        metavar="DB",
        help="and its one-way loss, in the middle of the bands",
    )
    add(
        "--efficiency",
        type=Quantity(NUMBER, 1e-6, 1, "above 0 and at most 100%").one,
        metavar="SHARE",
        help="the antenna's radiation efficiency, as 60%% (default: 100%%)",
    )
    add_report_flags(parser)
    add_pcb_flags(parser, "as in: match board.kicad_pcb --feed U1.18 --band wifi-2.4")


def _run(flags: Flags) -> Results:
    paths = [flags.structure, *flags.corners]
    _check(flags, [_is_measurement(path) for path in paths])
    options = part_options(flags)
    span = span_of(flags.bands)
    read = [(_measured if _is_measurement(path) else _solved)(path, flags, span) for path in paths]
    (first, described), antennas = read[0], [antenna for antenna, _ in read]
    is_solved = not any(map(_is_measurement, paths))
    options |= places_of_parts(flags, first, described) if is_solved else {}
    port = 0 if all(map(_is_measurement, paths)) else flags.port - 1
    found = design_network(antennas, flags.bands, **options, port=port, efficiency=flags.efficiency)
    return network_results(found, flags, described)


def _is_measurement(path: str) -> bool:
    return names_touchstone(path) or Path(path).suffix.lower() in _TABLES


def _check(flags: Flags, are_measured: list[bool]) -> None:
    require_bands(flags)
    if flags.pads is not None and (flags.ladder or flags.within):
        raise UsageError("--pads adds no ladder, so it does not go with --ladder or --within")
    for names, applies, kind in (
        (_OF_A_MEASUREMENT, any(are_measured), "a measurement"),
        (_OF_A_SOLVE, not all(are_measured), "a board or a structure"),
    ):
        for name in (name for name in names if getattr(flags, name) is not None and not applies):
            raise UsageError(f"{flag_of(name)} is for {kind}, and {flags.structure} is none")
    if len(set(are_measured)) > 1 and (flags.pads is not None or flags.within):
        raise UsageError("--pads and --within do not go with a measurement among the files")


def _measured(path: str, flags: Flags, span: tuple[float, float]) -> tuple[Any, Report]:
    network = measurement_with_phase(path, flags.port)
    nepers = math.log(10) / 20 * (flags.cable_loss or 0) * np.sqrt(network.f / np.mean(span))
    one_way = nepers + 2j * np.pi * network.f * (flags.delay or 0)
    network.s = network.s * np.exp(2 * one_way)[:, np.newaxis, np.newaxis]
    plane = "at the cable's end" if flags.delay else "where the analyser was calibrated (--delay)"
    sentences = [f"The parts stand {plane}."]
    if flags.efficiency is None:
        sentences.append("The antenna radiates all that it accepts (--efficiency).")
    return network, {"measurement": Path(path).name, "assumptions": sentences}


def _solved(path: str, flags: Flags, span: tuple[float, float]) -> tuple[Any, Report]:
    band = np.multiply(_ROUND_THE_BANDS, span).tolist()
    own = argparse.Namespace(**vars(flags) | {"structure": path, "band": band, "frequency": None})
    whole, _, described = read_source(own, open_pads=not (flags.ladder or flags.within))
    return deferred(whole, np.clip(band, *whole._circuit.reach)), described


def places_of_parts(flags: Flags, solution: Solution, described: Report) -> dict[str, Any]:
    """The parts of --fit stay as they are."""
    if flags.pads or flags.ladder or flags.within:
        return {"pads": flags.pads, "within": flags.within}
    if flags.pads is None and not has_own_network(solution, flags.port - 1):
        return {}
    sites = [site for site in sites_of(solution, flags.port - 1) if site.place != "within"]
    fixed = [row["part"] for row in described.get("parts", ()) if row["reason"] == AS_ASKED]
    free = [site.name for site in sites if site.name not in fixed]
    if sites and not free:
        raise UsageError("--fit leaves no pad of the network to choose: use fewer, or --ladder")
    return {"pads": free or True}


COMMAND = Command(
    "match",
    "the matching parts to fit, for the best total efficiency over your bands",
    (
        "design --frequency 2.6GHz --height 5mm --ground 30mm 50mm -o board.json -o s11.s1p",
        "match board.json --band wifi-2.4 --plot match.png",
        "match s11.s1p --band 2.5GHz:2.7GHz --parts 2 --radio 35-j12 --output network.s2p",
    ),
    HTML_FILE
    | {
        ".s2p": "the ladder, as Touchstone, with its port 1 toward the radio",
        ".s1p": "the S11 to expect, as Touchstone",
        ".csv .npz": "S11 before and after",
    },
    NETWORK_PANELS,
    _add_flags,
    _run,
)
