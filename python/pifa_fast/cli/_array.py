"""pifa-fast array."""

import argparse
import math
import re
from dataclasses import replace
from functools import cache, partial
from typing import Any, get_args

import numpy as np

from .. import io
from .._arguments.checks import collected_warnings, warn
from .._arguments.ndarrays import Complexes
from .._arguments.units import DEGREES, LENGTH, quoted
from .._html.content import Content, Section
from .._reports.figures import (
    Report,
    at_frequencies,
    gain_figures,
    match_figures,
    peak_figures,
    with_metal,
)
from .._reports.text import PARTIAL_GAIN
from ..antenna import Ground, RectangularPifa, extent
from ..arrays._copies import require_apart
from ..arrays.array import Array
from ..arrays.positions import MOST_ELEMENTS, grid_positions
from ..circuits._scattering import PORT_OHMS
from ..fields.pattern import Pattern
from ..formulas import mismatch_loss_db, return_loss_db
from ..io._parameters import range_of
from ..io._tables import Columns
from ..results import Match
from ..solutions._beams import Polarization, searched_peak
from ..synthesis.plate import Design
from ._antenna import Subject, add_antenna_flags, add_table_flags, subject_of, table_settings
from ._array_ground import POSITION_HELP, lone_element_flags, shared_ground
from ._board import add_board_flags, ground_report
from ._fields import (
    FIELD_FILES,
    FIELD_PANELS,
    add_field_flags,
    add_frequencies,
    field_panels,
    frequencies_of,
    sphere,
)
from ._grating import warn_of_grating_lobe
from ._parser import Command, Flags, UsageError, require_touchstone
from ._report_flags import HTML_FILE, add_title_flag, html_content
from ._results import Panel, Results, field_writers
from ._values import ANGLE, Quantity, explained

_PANELS = "scan", "reflection", *FIELD_PANELS
_ROUND_THE_BEAM = 0.95, 1.05
_PAIR = re.compile(r"elements (\d+) and (\d+)")
_ONE = re.compile(r"elements\[(\d+)\]")


@explained
def _grid(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})\s*(?:[xX×*]\s*([0-9]{1,9})\s*)?", text)
    if not match or not 1 <= int(match[1]) * int(match[2] or 1) <= MOST_ELEMENTS:
        raise ValueError(
            f"must be like 4x2, with 1 to {MOST_ELEMENTS} elements, got {quoted(text)}"
        )
    return int(match[1]), int(match[2] or 1)


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_frequencies(parser, "the element's resonance")
    add_field_flags(parser)
    group = parser.add_argument_group("the array")
    placing = group.add_mutually_exclusive_group(required=True)
    placing.add_argument("--grid", type=_grid, metavar="NXxNY", help="elements along x and y")
    placing.add_argument(
        "--layout",
        metavar="FILE.csv",
        help="columns x and y, and optionally name, rotation, amplitude and phase",
    )
    add = group.add_argument
    add(
        "--spacing",
        **Quantity(LENGTH, *range_of("length")).several,
        metavar="LENGTH",
        help="the grid's spacing: one length, or one along x and one along y",
    )
    above = Quantity(DEGREES, -90, 90, "from -90 to 90 degrees")
    add("--theta", type=above.one, default=0.0, metavar="ANGLE", help="the beam's scan angle")
    add("--phi", type=ANGLE.one, default=0.0, metavar="ANGLE", help="its scan plane (default: 0)")
    add(
        "--polarization",
        type=str.lower,
        choices=get_args(Polarization),
        help="also undo the phase that rotations give this component, and scan its gain",
    )
    add("--no-coupling", action="store_true", help="each element acts as if it stood alone")
    add_antenna_flags(parser, without=["z0"])
    add_board_flags(parser, position_help=POSITION_HELP)
    parser.set_defaults(z0=PORT_OHMS)
    add_table_flags(parser)
    add_title_flag(parser.add_argument)


def _layout_of(flags: Flags) -> io.Layout:
    if flags.layout is not None:
        if flags.spacing:
            raise UsageError("--spacing goes with --grid, not with --layout")
        layout = io.read_layout(flags.layout, **table_settings(flags))
        if not layout.weights.any():
            raise ValueError(f"{flags.layout}: every amplitude is 0, so nothing radiates")
        return layout
    if len(flags.spacing or ()) not in (1, 2):
        raise UsageError("--grid needs --spacing, with one length or two")
    positions = grid_positions(*flags.grid, *flags.spacing)
    count = len(positions)
    names = tuple(str(number) for number in range(1, count + 1))
    return io.Layout(names, positions, np.zeros(count), np.ones(count, complex), ())


def _fits(layout: io.Layout, element: Design) -> bool:
    """Whether the plates keep clear of each other, and their fringing fields too."""
    try:
        if element.model._needs_feed:  # its fringe reaches about as far as the gap is high
            (half, length), gap = extent(element.antenna), element.antenna.height
            grown = RectangularPifa(length + gap, 2 * half + gap, gap)
            require_apart(grown, None, layout.positions, layout.rotations)
            return True
        with collected_warnings() as messages:
            Array(element.model, element.feed, layout.positions, layout.rotations, coupling=False)
    except ValueError:
        return False
    return not any(_PAIR.search(message) for message in messages)


def _warn_of_mismatch(subject: Subject, resonance: float, match: Match) -> None:
    lost = mismatch_loss_db(subject.model.impedance(subject.fed_at, resonance), PORT_OHMS)
    if lost > 0.5 and match.bandwidth:
        warn(
            f"with no --frequency the array works at the resonance, where an element loses "
            f"{lost:.1f} dB to mismatch: --at-match puts it at {match.frequency:.5g} Hz"
        )


def _array_of(subject: Subject, layout: io.Layout, ground: Ground | None) -> Array:
    """Builds the array. Its messages name the layout's lines or the flag, not element indices."""
    flags = subject.flags

    def placed(message: str) -> str:
        if one := _ONE.match(message):
            name = quoted(layout.names[int(one[1])])
            return f"{'--ground: ' * ('the ground' in message)}element {name}{message[one.end() :]}"
        pair = _PAIR.search(message)
        if not pair:
            return message
        indices = [int(index) for index in pair.groups()]
        names = " and ".join(quoted(layout.names[index]) for index in indices)
        where = "--spacing"
        if layout.lines:
            where = f"{flags.layout}, lines " + " and ".join(str(layout.lines[i]) for i in indices)
        return f"{where}: " + message.replace(pair[0], f"elements {names}")

    placing = subject.fed_at, layout.positions, layout.rotations
    try:
        with collected_warnings() as messages:
            array = Array(subject.model, *placing, not flags.no_coupling, ground=ground)
    except ValueError as error:
        raise ValueError(placed(str(error))) from None
    for message in messages:
        warn(placed(message))
    return array


def _run(flags: Flags) -> Results:
    layout = _layout_of(flags)
    touchstone = require_touchstone(flags, len(layout.names))
    subject = subject_of(lone_element_flags(flags), flags.frequency, partial(_fits, layout))
    subject = subject.with_feed(flags.frequency)
    array = _array_of(subject, layout, shared_ground(flags, subject.model.antenna, layout))
    resonance = subject.model.resonance(array.feed).frequency
    match = subject.builder(flags.frequency).match
    frequencies, main = frequencies_of(flags, flags.frequency, resonance, match)
    if not flags.frequency and not flags.at_match:
        _warn_of_mismatch(subject, main, match)
    beam = math.radians(flags.theta), math.radians(flags.phi)
    # Phase shifters are set once, so the beam squints at the other frequencies.
    weights: Complexes = layout.weights * array.steer(*beam, main, polarization=flags.polarization)
    solution = array.solve(np.unique([*frequencies, main]))

    def figures(hertz: float) -> Report:
        toward = solution.radiation(hertz, *beam, weights)
        peak = searched_peak(toward)
        if hertz == main:  # a layout's own phases may put the beam elsewhere
            is_steered = toward.directivity > peak.directivity / 4
            lobe = (
                toward if is_steered else solution.radiation(hertz, peak.theta, peak.phi, weights)
            )
            warn_of_grating_lobe(array.positions, lobe)
        taken = toward.accepted_power / toward.incident_power
        worst = np.nanmax(abs(solution.active_reflection(hertz, weights)))
        with np.errstate(divide="ignore"):
            return {
                "frequency_hz": hertz,
                **peak_figures(peak),
                "realized_gain_dbi": float(peak.gain_dbi + 10 * np.log10(taken)),
                "worst_active_return_loss_db": float(-20 * np.log10(worst)),
                "steered_gain_dbi": float(toward.gain_dbi),
                **gain_figures(toward, "steered_"),
            }

    @cache
    def patterns() -> list[Pattern]:
        grid = sphere(flags, len(frequencies))
        return [solution.pattern(hertz, *grid, weights) for hertz in frequencies]

    def elements() -> Columns:
        reflection = solution.active_reflection(main, weights)
        with np.errstate(invalid="ignore"):
            ohms = PORT_OHMS * (1 + reflection) / (1 - reflection)
        return {
            "name": list(layout.names),
            "x_m": layout.positions[:, 0],
            "y_m": layout.positions[:, 1],
            "rotation_deg": np.degrees(layout.rotations).round(11),
            "amplitude": abs(weights).round(14),
            "phase_deg": np.degrees(np.angle(weights)).round(11),
            "active_return_loss_db": return_loss_db(ohms),
            "active_resistance_ohm": ohms.real,
            "active_reactance_ohm": ohms.imag,
        }

    def everything() -> Columns:
        scattering = {"s": solution.s_parameters(frequencies)} if array.coupling else {}
        return {**elements(), **scattering, **io.pattern_table(patterns())}

    report = (
        match_figures(match)
        | subject.described()
        | ground_report(array.ground)
        | {
            "elements": len(array),
            "coupling": array.coupling,
            "steered_theta_deg": flags.theta,
            "steered_phi_deg": flags.phi,
            "resonant_frequency_hz": resonance,
        }
    )
    if array.ground:
        report.pop("ground", None)  # the lone element's, which is infinite
    if solution.has_mesh:
        report |= {"refine": flags.refine or 1.0, "unknowns": solution.unknowns()}
    writers = field_writers(patterns) | {
        touchstone: lambda path: io.write_touchstone(path, solution.network(frequencies)),
        ".csv": lambda path: io.write_csv(path, elements()),
        ".npz": lambda path: io.write_npz(path, everything()),
    }
    scan: dict[str, Any] = {
        "phi": beam[1],
        "frequency": main,
        "weights": layout.weights,
        "polarization": flags.polarization,
    }
    beams = [0, beam[0]] if flags.theta else None
    panels = field_panels(
        flags,
        cache(lambda: solution.pattern(main, *sphere(flags), weights)),
        phi=[beam[1]] if flags.theta else [beam[1], beam[1] + math.pi / 2],
    ) | {
        "scan": Panel(lambda plot, ax: plot.scan(solution, beams, ax=ax, **scan)),
        "reflection": Panel(lambda plot, ax: plot.scan_reflection(solution, ax=ax, **scan)),
    }
    about, beam_figures = dict(report), at_frequencies(frequencies, main, figures)
    report |= beam_figures

    def html() -> Content:
        ends = frequencies if len(frequencies) > 1 else np.multiply(_ROUND_THE_BEAM, main)
        swept = solution.over((min(ends), max(ends)))
        own = {key: each for key, each in beam_figures.items() if not PARTIAL_GAIN.fullmatch(key)}
        own["frequencies"] = [
            {key: row[key] for key in own if key in row} for row in own.get("frequencies", [])
        ]
        content = html_content(
            flags, swept, about, None, {}, [Section("The beam", (), own)], [main]
        )
        return replace(content, weights=weights)

    shown = ("scan", "reflection", "3d") if array.coupling else ("scan", "3d")
    report = with_metal(report, subject.model.antenna.conductivity)
    return Results(report, writers, panels, shown, html=html)


COMMAND = Command(
    "array",
    "an array of one antenna: its steered beam, its match and its S-parameters",
    (
        "array --frequency 2.45GHz --height 3mm --width 40mm --grid 4x4 --spacing 61mm "
        "--theta 30 --plot scan.png",
        "array --length 28mm --width 40mm --height 3mm --grid 2x1 --spacing 61mm "
        "--frequency 2.3GHz:2.6GHz:31 --output pair.s2p",
        "array --frequency 2.45GHz --height 4mm --width 30mm --grid 2x1 --spacing 61mm "
        "--ground 122mm 61mm",
    ),
    HTML_FILE
    | FIELD_FILES
    | {
        ".sNp": "the S-parameters of the N ports, as Touchstone",
        ".csv": "each element's place, weight and active impedance",
        ".npz": "the elements, the far field, and with coupling the S-parameters",
    },
    _PANELS,
    _add_flags,
    _run,
)
