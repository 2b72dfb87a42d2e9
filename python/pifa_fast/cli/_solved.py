"""What `design`, `analyze` and `solve` share: a solution's report, its files and its picture."""

from __future__ import annotations

import argparse
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import io
from .._arguments.ndarrays import Floats
from .._html.content import Content, Section
from .._reports.builder import ReportBuilder
from .._reports.feed import parameter_names
from .._reports.figures import Report, impedance_table, with_metal
from ..fields.pattern import Pattern
from ..io._solutions import SAVED_SUFFIX
from ..io._tables import Columns
from ..results import Match, Resonance
from ..structures._sources import conductivity_of, structure_of
from ._bands import add_band_flag, surroundings
from ._fields import (
    FIELD_FILES,
    FIELD_PANELS,
    add_field_flags,
    field_panels,
    frequencies_of,
    sphere,
)
from ._measured import Measured
from ._parser import Flags
from ._report_flags import HTML_FILE, add_report_flags, band_table, html_content, judged_bands
from ._results import Panel, Results, Writers, field_writers, table_writers

if TYPE_CHECKING:
    import skrf

SAVED_FILE = {SAVED_SUFFIX: "the solution over the band, which solve opens with no new solve"}
MATCH_FILES = (
    FIELD_FILES
    | {
        ".s1p": "S11 over the band, as Touchstone",
        ".csv .npz": "the impedance and S11 over the band",
        ".dxf": "the plate or the printed copper, to be cut or etched",
        ".json": "the report; on a board also the structure, for solve",
    }
    | SAVED_FILE
    | HTML_FILE
)
MADE_FILES = {
    ".dxf": MATCH_FILES[".dxf"],
    ".kicad_mod": "a printed antenna, as a KiCad footprint",
}
MATCH_PANELS = "drawing", "current", "map", "s11", "smith", *FIELD_PANELS

_MOST_CURVES = 10


def add_match_flags(parser: argparse.ArgumentParser) -> None:
    add_band_flag(
        parser,
        "the frequencies of S11, as a RANGE (default: 201 round the resonance and the match); or "
        "bands to report the worst of: LOW:HIGH, NAME=LOW:HIGH, or wifi-2.4 lte-b20 gnss-l1",
    )
    add_report_flags(parser)
    add_field_flags(parser)


def match_results(
    builder: ReportBuilder,
    flags: Flags,
    given: list[float] | None,
    described: Report,
    measured: Measured | None = None,
) -> Results:
    """`described` tells what the antenna is. The figures are those of the builder's feed."""
    solution, match = builder.meshes.solution, builder.match
    # A plate works at its resonance by default. A structure has none, and works at its match.
    resonance = solution.model.resonance(solution.feed) if solution.feed else None
    usual = resonance.frequency if resonance else match.frequency if builder.own_rows else None
    frequencies, main = frequencies_of(flags, given, usual or builder.first, match)

    report = builder.best_match() | described | {"z0_ohm": solution.z0}
    report |= {"feeds": len(solution), "port": builder.port + 1} if len(solution) > 1 else {}
    report |= _resonance_figures(resonance) if resonance else {}
    report |= builder.figures(frequencies, main)
    couplings = builder.feed.couplings(frequencies, main)
    report |= builder.bands(main) | couplings
    if measured:
        report |= measured.report(
            match.frequency, resonance.frequency if resonance else builder.first
        )

    band = np.unique(flags.band or frequencies)
    if not flags.band and band.size == 1 and builder.meshes.is_fixed:
        band = np.unique(np.linspace(*builder.searched, 201))
    elif not flags.band and band.size == 1:
        band = _band_of_plate(main, resonance, match) if resonance else _band_round(main, match)
        band = builder.over_all_bands(band) if solution.has_mesh and not given else band
        band = np.unique(np.clip(band, *builder.meshes.reach))

    bands = judged_bands(flags, frequencies)
    beside = [*surroundings([each for each in bands if not each.name]), main]
    if measured and not flags.band:
        beside += np.clip(measured.network.f[[0, -1]], 0.7 * main, 1.3 * main).tolist()
    edges = [edge for each in bands for edge in each[:2]]
    # One mesh serves the table and the curves, as it does a Touchstone file.
    swept = cache(lambda: builder.meshes.over([band[0], band[-1], *edges], beside))
    theirs = measured.network if measured else None
    table = band_table(flags, swept(), bands, theirs) if bands else None
    report |= table._report if table else {}

    def html() -> Content:
        about = described | {key: report[key] for key in ("mesh_error",) if key in report}
        compared = {
            key.removeprefix("measured_").replace("shift", "shift_from_the_model"): each
            for key, each in report.items()
            if key.startswith("measured_")
        }
        sections = [Section("Measurement", figures=compared)] * bool(measured)
        networks = {"Measured": measured.network} if measured else {}
        at = [main] if given or flags.at_match else []
        return html_content(flags, swept(), about, table, networks, sections, at)

    def patterns(at: list[float]) -> list[Pattern]:
        grid, feed = sphere(flags, len(at)), builder.feed
        return [builder.meshes.at(hertz).pattern(hertz, *grid, feed.waves(hertz)) for hertz in at]

    centre = None if flags.band else resonance.frequency if resonance else main
    panels = field_panels(flags, cache(lambda: patterns([main])[0]))
    panels |= _antenna_panels(builder, main) | _match_panels(builder, band, measured, centre)
    shown = ("drawing", "current", "s11", "3d") if solution.has_mesh else ("map", "s11", "cuts")
    return Results(
        with_metal(report, conductivity_of(solution)),
        field_writers(lambda: patterns(frequencies)) | _writers(builder, band),
        panels,
        ("s11", "smith") if measured else shown,
        structure_of(solution) if solution.has_mesh else None,
        html=html,
    )


def _resonance_figures(resonance: Resonance) -> Report:
    return {
        "resonant_frequency_hz": resonance.frequency,
        "q": resonance.q,
        "bandwidth_hz": resonance.bandwidth() * resonance.frequency,
        "bandwidth_percent": 100 * resonance.bandwidth(),
    }


def _band_round(frequency: float, match: Match) -> Floats:
    reach = min(max(1.5 * match.bandwidth / frequency, 0.05), 0.3) if match.bandwidth else 0.2
    return frequency * (1 + reach * np.linspace(-1, 1, 201))


def _band_of_plate(frequency: float, resonance: Resonance, match: Match) -> Floats:
    """Seven bandwidths round that frequency or the resonance, unless they cut the match off."""
    wanted = [each for each in (match.low, match.frequency, match.high) if each > 0]
    is_near = abs(frequency / resonance.frequency - 1) < 1 / resonance.q
    working = frequency if is_near or match.low <= frequency <= match.high else resonance.frequency
    steps = np.linspace(-1, 1, 201)
    for centre in (working, match.frequency):
        band = centre * (1 + min(2.5 / resonance.q, 0.3) * steps)
        if all(band[0] < each < band[-1] for each in wanted):
            return band
    return match.frequency + min(match.bandwidth, match.frequency / 2) * steps


def _writers(builder: ReportBuilder, band: Floats) -> Writers:
    solution = builder.meshes.solution

    def table() -> Columns:
        swept = builder.meshes.at(band)
        s, ohms = swept.s_parameters(band), swept.impedance(band, port=builder.port)
        every = {name: s[:, row, column] for name, row, column in parameter_names(len(swept))}
        return impedance_table(band, ohms, swept.z0) | every

    def touchstone(path: str) -> None:
        io.write_touchstone(path, builder.meshes.at(band).network(band))

    return table_writers(table) | {
        f".s{len(solution)}p": touchstone,
        SAVED_SUFFIX: lambda path: replace(builder.meshes.at(band), _given=band).save(path),
        ".dxf": lambda path: io.write_dxf(path, solution),
        ".kicad_mod": lambda path: io.write_kicad_footprint(path, solution),
    }


def _antenna_panels(builder: ReportBuilder, hertz: float) -> dict[str, Panel]:
    solution = builder.meshes.solution

    def current(plot: Any, ax: Any) -> None:
        ax.view_init(35, -65)  # as the drawing is seen: x to the right, and y away from the eye
        shown, waves = builder.meshes.at(hertz), builder.feed.waves(hertz)
        plot.structure(shown, "current", hertz, weights=waves, numbered_from=1, ax=ax)

    panels = {"drawing": Panel(lambda plot, ax: plot.drawing(solution, ax=ax))}
    if solution.feed:
        panels["map"] = Panel(
            lambda plot, ax: plot.feed_map(solution, hertz, z0=solution.z0, ax=ax)
        )
    return panels | ({"current": Panel(current, "3d")} if solution.has_mesh else {})


def _match_panels(
    builder: ReportBuilder, band: Floats, measured: Measured | None, centre: float | None
) -> dict[str, Panel]:
    port, count = builder.port, len(builder.feeds)

    def network(hertz: Floats) -> skrf.Network:
        hertz = np.unique(np.clip(hertz, *builder.meshes.reach))
        return builder.meshes.at(hertz).network(hertz)

    def curves(with_coupling: bool) -> Any:
        if measured and (with_coupling or measured.has_phase):
            return measured.beside(lambda hertz: network(hertz).subnetwork([port]), band, centre)
        whole, every = network(band), parameter_names(count)
        names = [each for each in every if each[1] >= each[2] and port in each[1:]]
        names += [each for each in every if each[1] == each[2] != port]
        return {
            name.upper() * (count > 1): _one_of(whole, row, column)
            for name, row, column in names[:_MOST_CURVES]
            if with_coupling or row == column
        }

    def s11(plot: Any, ax: Any) -> None:
        plot.s11(curves(True), bands=builder.shaded_bands(band), ax=ax)
        if count > 1 and not measured:
            ax.set_ylabel("|S| (dB)")

    return {"s11": Panel(s11), "smith": Panel(lambda plot, ax: plot.smith(curves(False), ax=ax))}


def _one_of(network: skrf.Network, row: int, column: int) -> skrf.Network:
    one = network.subnetwork([column])
    one.s = network.s[:, row, column].reshape(-1, 1, 1)
    return one
