"""pifa-fast fix."""

import argparse
import math
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from .. import io
from .._arguments.checks import collected_warnings
from .._html.content import Content, Section
from .._reports.figures import Report
from .._reports.network import network_report
from .._reports.summary import Lines
from .._reports.text import worst_text
from .._reports.worst import WORST
from ..bands import Band
from ..merits.worst import BandTable
from ..prototypes._wording import return_loss_at, rows_of
from ..prototypes.diagnosing import diagnose
from ..prototypes.diagnosis import Diagnosis
from ..solutions.solution import Solution, deferred
from ._antenna import add_z0
from ._bands import add_band_flag
from ._board import add_refine
from ._measured import measurement_of_feed
from ._parser import Command, Flags, UsageError
from ._part_flags import add_part_flags, part_options
from ._pcb_flags import add_pcb_flags
from ._report_flags import (
    HTML_FILE,
    add_report_flags,
    band_table,
    html_content,
    judged_bands,
    svg_of,
)
from ._results import Panel, Results
from ._source import SOURCE_FILES, add_port_flag, read_source
from ._values import HERTZ


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", metavar="FILE", help=f"the model of what was measured: {SOURCE_FILES}")
    add("--measured", metavar="FILE", required=True, help="its S11, as Touchstone or CSV")
    text = "where the dip should be (default: the middle of the one --band)"
    add("--frequency", "-f", type=HERTZ.one, help=text)
    text = "what the parts must cover: LOW:HIGH, or names such as ism-868 (default: --frequency)"
    add_band_flag(parser, text)
    add_port_flag(parser, "that was measured")
    add_z0(add)
    add_refine(add, "a structure's own, or 0.75 for a board")
    add(
        "--radiating-cable",
        action=argparse.BooleanOptionalAction,
        help="model the current on the cable's outside (default: under 1.25 wavelengths)",
    )
    add("--ladder", action="store_true", help="parts in a new ladder, not on the board's own pads")
    add_part_flags(parser)
    add_report_flags(parser)
    add_pcb_flags(
        parser, "as in: fix board.kicad_pcb --feed C6.2 --bare --measured s11.s1p -f 868MHz"
    )


def _run(flags: Flags) -> Results:
    hertz = _frequency(flags)
    options = part_options(flags) | ({"pads": False} if flags.ladder else {})
    measured = measurement_of_feed(flags.measured, flags.port, None).network
    own = argparse.Namespace(**vars(flags) | {"band": None, "frequency": [hertz]})
    whole, _, described = read_source(own, open_pads=not flags.ladder)
    found = diagnose(
        deferred(whole, [hertz]).with_circuit(z0=flags.z0),
        measured,
        hertz,
        bands=flags.bands or None,
        port=flags.port - 1,
        radiating_cable=flags.radiating_cable,
        **options,
    )
    report: Report = _report(found) | {"measurement": Path(flags.measured).name} | described
    judged = cache(lambda: _judged(flags, found))
    if flags.limit and (table := judged()[1]):
        report |= table._report
    panels = {
        "s11": Panel(lambda plot, ax: plot.diagnosis(found, ax=ax)),
        "smith": Panel(lambda plot, ax: plot.smith(found._curves(), ax=ax)),
    }
    if found.expected is not None:
        panels["cut"] = Panel(lambda plot, ax: plot.cut(found, ax=ax))
    if found.matching:
        panels["schematic"] = Panel(lambda plot, ax: plot.schematic(found.matching, ax=ax))

    def without_cable(path: str) -> None:
        if found.network is None:
            raise ValueError(f"{path} is not written, since the cable is unknown: {found.verdict}")
        io.write_touchstone(path, found.network)

    def summary(_: Report) -> str:
        lines = Lines({"assumptions": []} | described)
        for label, text in rows_of(found):
            lines.add(label, text)
        lines.add_assumptions()
        limits = f"{worst_text(report[WORST])}\n\n" if WORST in report else ""
        return f"{lines.text()}\n\n{limits}--verbose prints every figure."

    return Results(
        report,
        {".s1p": without_cable},
        panels,
        ("cut", "s11") if "cut" in panels else ("s11", "smith"),
        found.structure or found.fitted_structure,
        summary=summary,
        html=lambda: _html(flags, found, panels, described, *judged()),
    )


def _frequency(flags: Flags) -> float:
    if flags.frequency is None and len(flags.bands) != 1:
        raise UsageError("give --frequency, where the dip should be, as --frequency 868MHz")
    return float(flags.frequency or (flags.bands[0].low + flags.bands[0].high) / 2)


def _report(found: Diagnosis) -> Report:
    shift = found.dip and found.model_dip and 100 * (found.dip / found.model_dip - 1)
    report: dict[str, Any] = {
        "explained": found.explained,
        "verdict": found.verdict,
        "wanted_dip_hz": found.frequency,
        "measured_dip_hz": found.dip,
        "model_dip_hz": found.model_dip,
        "shift_percent": shift,
        "trim_m": found.trim,
        "trim_uncertainty_m": found.trim_uncertainty,
        "cable_delay_s": found.delay,
        "cable_delay_uncertainty_s": found.delay_uncertainty,
        "cable_loss_db": found.cable_loss_db,
        "residual": found.residual,
        "noise": found.noise,
        "causes_told_apart": found.distinct if len(found.causes) > 1 else None,
        "fitted_causes": [
            {"cause": cause.name, "value": cause.value, "uncertainty": cause.uncertainty}
            | {"residual": cause.residual, "share_percent": 100 * cause.share}
            for cause in found.causes
        ],
    }
    if found.joint:
        report |= dict(zip(("joint_inductance_h", "joint_capacitance_f"), found.joint, strict=True))
    if found.expected is not None and found.line is not None and found.open_end:
        report["return_loss_after_cut_db"] = return_loss_at(found.expected, found.frequency)
        report["layers_to_cut"] = found.open_end.layers
        report["cut_line"] = [
            {"cut_line": name}
            | {f"{axis}_m": round(value, 9) for axis, value in zip("xyz", end, strict=True)}
            for name, end in zip(("from", "to"), found.line.tolist(), strict=True)
        ]
    if spread := found.cable_spread:
        report |= {"dip_with_cable_low_hz": spread.low, "dip_with_cable_high_hz": spread.high}
        report["s11_change_with_cable"] = spread.s11
    if found.matching:
        report |= network_report(found.matching)
    report |= {"field_solves": found.solves, "notes": list(found.notes)}
    return {key: math.nan if value is None else value for key, value in report.items()}


def _judged(flags: Flags, found: Diagnosis) -> tuple[Solution | None, BandTable | None]:
    """The fitted model after the cut and its worst values, if it explains the measurement."""
    if not found.explained:
        return None, None
    with collected_warnings():  # which the model has given
        solution = found.solve()
    return solution, band_table(
        flags,
        solution,
        judged_bands(flags, [found.frequency]) or [Band(found.frequency, found.frequency)],
    )


def _html(
    flags: Flags,
    found: Diagnosis,
    panels: dict[str, Panel],
    described: Report,
    solution: Solution | None,
    table: BandTable | None,
) -> Content:
    """Of the fitted model after the cut, with the measurement beside it."""
    captions = {"cut": "Where to cut", "schematic": "The parts to fit in place of the cut"}
    pictures = {text: svg_of(panels[name]) for name, text in captions.items() if name in panels}
    text: list[str] = []
    for label, sentence in rows_of(found):
        is_new = label[:1].isalpha()
        text.append(
            f"{label}: {sentence}" if is_new else f"{text.pop()},{label[1:] or ''} {sentence}"
        )
    sentences = [f"{each}." for each in text]
    after = ", after the cut" * bool(found.structure)
    sentences += [f"All below is of the fitted model{after}."] * bool(solution)
    section, curves = Section("The prototype", sentences, pictures=pictures), found._curves()
    if not solution:
        return html_content(flags, None, described, None, curves, [section])
    own = "Fitted"  # the curve that the solution is
    own = next((name for name in ("After the cut", "With copper added") if name in curves), own)
    others = {name: curve for name, curve in curves.items() if name != own}
    content = html_content(flags, solution, described, table, others, [section], [found.frequency])
    return replace(content, solution_name=own, judged=f"by the fitted model{after}")


COMMAND = Command(
    "fix",
    "a measured prototype: what differs from its model, and how much to cut or which parts to fit",
    (
        "design --frequency 2.45GHz --height 5mm --ground 30mm 50mm "
        "--output board.json --output board.s1p",
        "fix board.json --measured board.s1p --frequency 2.5GHz --plot fix.png",
    ),
    {
        ".s1p": "the measurement without its cable, as Touchstone",
        ".json": "the report, and the fitted structure after the cut, for solve",
    }
    | HTML_FILE,
    ("cut", "s11", "smith", "schematic"),
    _add_flags,
    _run,
)
