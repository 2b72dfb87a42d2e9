"""The report, the files and the pictures of a matching network."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import io
from .._html.content import Content, Section
from .._reports.figures import Report
from .._reports.network import LEVELS_DB, network_report, network_summary, potential_key
from ..bands import Band, span_of
from ..io._tables import Columns
from ..matching.bandwidth import bandwidth_potential
from ..matching.network import NetworkDesign
from ..merits.worst import BandTable, table_of_known
from ..pcbs._wiring import IDEAL_PARTS
from ._parser import Flags, UsageError
from ._report_flags import band_table, html_content, limits_of, svg_of
from ._results import Panel, Results, table_writers

if TYPE_CHECKING:
    import skrf

NETWORK_PANELS = "schematic", "path", "s11", "potential"


def network_results(found: NetworkDesign, flags: Flags, described: Report) -> Results:
    report = network_report(found)
    middles = [(band.low + band.high) / 2 for band in flags.bands]
    for level in LEVELS_DB if len(found._problem.corners[0].sweep) > 1 else ():
        widths = bandwidth_potential(found._bare, middles, level, port=found._feed).bandwidth
        for row, width in zip(report["matched_bands"], widths.tolist(), strict=True):
            row[potential_key(level)] = width
    report |= described | ({"corners": 1 + len(flags.corners)} if flags.corners else {})
    sentences = [*_assumptions(flags, found), *described.get("assumptions", [])]
    if "parts" in report:  # a board's, less those that were chosen
        report["parts"] = [row for row in report["parts"] if row["part"] not in found.fit]
        if all(row["fitted"] == "open" for row in report["parts"]):
            sentences = [each for each in sentences if each != IDEAL_PARTS]
    report["assumptions"] = sentences
    panels = _panels(found, flags.bands)
    judged = cache(lambda: _judged(flags, found))
    html = partial(_html, flags, found, dict(report), panels, judged)
    report |= judged()._report if flags.limit else {}
    return Results(
        report, _writers(found), panels, NETWORK_PANELS, summary=network_summary, html=html
    )


def _judged(flags: Flags, found: NetworkDesign) -> BandTable:
    """One solved antenna has every figure. Else there are those that the search held."""
    if found.solution and not flags.corners:
        serving = [(band.label, [found._feed]) for band in flags.bands] + flags.band_feeds
        own = argparse.Namespace(**vars(flags) | {"band_feeds": serving})
        return band_table(own, found.solution, flags.bands)
    known = {}
    for match in found.bands:
        size = 10 ** (-match.return_loss_db / 20)
        known[match.band] = {
            "return_loss_db": match.return_loss_db,
            "vswr": (1 + size) / (1 - size) if size < 1 else math.inf,
            "total_efficiency": match.total_efficiency,
        }
    return table_of_known(known, limits_of(flags))


def _html(
    flags: Flags,
    found: NetworkDesign,
    report: Report,
    panels: dict[str, Panel],
    judged: Callable[[], BandTable],
) -> Content:
    captions = {"schematic": "Schematic", "path": "What each part does"}
    pictures = {caption: svg_of(panels[name]) for name, caption in captions.items()}
    own = network_report(found)
    tables = {key: report[key] for key, each in own.items() if isinstance(each, list)}
    tables["before_and_after"] = tables.pop("matched_bands")
    section = Section("Parts to fit", [str(found)], tables, pictures=pictures)
    curves = _curves(found, flags.bands)
    if found.solution:  # which is the first of the matched curves
        del curves[list(curves)[1]]
    about = {key: each for key, each in report.items() if key not in own}
    content = html_content(flags, found.solution, about, judged(), curves, [section])
    return replace(content, solution_name="Matched")


def _assumptions(flags: Flags, found: NetworkDesign) -> list[str]:
    sentences = []
    if any(not part.load.model for part in found.parts):
        sentences.append(
            f"New inductors have a Q of {flags.inductor_q:g}, and capacitors of "
            f"{flags.capacitor_q:g}, with no self-resonance (--library)."
        )
    for part, was in zip(found.positions, found._problem.corners[0].loads, strict=False):
        was_block = was.capacitance or (was.model and was.model.kind == "C")
        if part.place == "series" and was_block and part.kind != "C":
            sentences.append(f"{part.name} is not needed as a DC block (--fit keeps a part).")
    return sentences


def _writers(found: NetworkDesign) -> dict[str, Any]:
    def table() -> Columns:
        after, before = found.reflection(), found._reflection_before()
        return {"frequency_hz": after.f, "s11": after.s[:, 0, 0], "s11_before": before.s[:, 0, 0]}

    def ladder(path: str) -> None:
        if found.loads and all(part.port is not None for part in found.positions):
            raise UsageError(
                f"--output: {path} would hold a ladder, but these parts lie on the board's own "
                "pads: use --ladder, or write the S11 to expect as .s1p"
            )
        io.write_touchstone(path, found.network)

    return table_writers(table) | {
        ".s1p": lambda path: io.write_touchstone(path, found.reflection()),
        ".s2p": ladder,
    }


def _curves(found: NetworkDesign, bands: list[Band]) -> dict[str, skrf.Network]:
    """S11 near the bands: before, and then of each file with the parts."""
    low, high = span_of(bands)
    curves = {"Before": found._reflection_before()}
    for index in range(count := len(found._problem.corners)):
        curves["Matched" + f", file {index + 1}" * (count > 1)] = found.reflection(corner=index)
    return {name: s[(s.f >= 0.7 * low) & (s.f <= 1.3 * high)] for name, s in curves.items()}


def _panels(found: NetworkDesign, bands: list[Band]) -> dict[str, Panel]:
    def s11(plot: Any, ax: Any) -> None:
        plot.s11(_curves(found, bands), bands={band.label: band[:2] for band in bands}, ax=ax)

    def potential(plot: Any, ax: Any) -> None:
        known = _curves(found, bands)["Before"].f
        hertz = np.linspace(known[0], known[-1], 101)
        for level in LEVELS_DB:
            each = bandwidth_potential(found._bare, hertz, level, port=found._feed)
            plot.bandwidth_potential(each, bands=bands * (level == LEVELS_DB[-1]), ax=ax)

    return {
        "schematic": Panel(lambda plot, ax: plot.schematic(found, ax=ax)),
        "path": Panel(lambda plot, ax: plot.matching_path(found, ax=ax)),
        "s11": Panel(s11),
        "potential": Panel(potential),
    }
