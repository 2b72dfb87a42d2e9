"""pifa-fast yield."""

import argparse
import contextlib
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

import numpy as np

from .._arguments.units import CAPACITANCE, INDUCTANCE, LENGTH, NUMBER, Kind
from .._html.content import Content, Section
from .._reports.figures import Report
from ..io._tables import Columns
from ..matching.design import design_network
from ..merits._limits import FIGURES
from ..solutions.solution import deferred
from ..sweeps._study import span_for
from ..sweeps.production import MOST_SAMPLES, production_yield
from ..sweeps.spread import Spread
from ..sweeps.tolerances import Distribution, Tolerances
from ._antenna import add_z0
from ._bands import add_bands_to_cover, require_bands
from ._board import add_refine
from ._match import places_of_parts
from ._parser import Command, Flags, UsageError, flag_of
from ._part_flags import add_part_flags, part_options
from ._pcb_flags import add_pcb_flags
from ._report_flags import (
    HTML_FILE,
    add_report_flags,
    band_table,
    html_content,
    require_sound_limits,
    svg_of,
)
from ._results import Panel, Results, table_writers
from ._source import SOURCE_FILES, add_port_flag, read_source
from ._values import Quantity, whole_number

_SHARE = Quantity(NUMBER, 0, 0.5, "from 0 to 50%")
_TOLERANCES: dict[str, tuple[Kind, float, str, str]] = {
    "permittivity": (NUMBER, 0.5, "%", "of the board's layers"),
    "thickness": (NUMBER, 0.5, "%", "of the board's layers"),
    "etch": (LENGTH, 1e-3, "um", "of each edge of the copper"),
    "capacitance": (CAPACITANCE, 1e-9, "pF", "the least of a capacitor"),
    "inductance": (INDUCTANCE, 1e-6, "nH", "the least of an inductor"),
}
_CAPTIONS = {
    "envelope": "The range of S11",
    "histogram": "The samples that pass and fail",
    "causes": "The causes",
}
_PANELS = *_CAPTIONS, "return-loss", "efficiency", "dip"


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", metavar="FILE", help=SOURCE_FILES)
    add_bands_to_cover(parser)
    add_port_flag(parser, "that is judged")
    add_z0(add)
    add_refine(add, "a structure's own, or 0.75 for a board")
    _add_tolerances(parser.add_argument_group("tolerances", "each is a +/- limit, and 0 is none"))
    add = parser.add_argument_group("the samples").add_argument
    add("--samples", type=whole_number(1, MOST_SAMPLES), default=1000, help="(default: 1000)")
    add("--seed", type=whole_number(0, 2**63), default=0, help="of their draws (default: 0)")
    add("--solves", type=whole_number(1, 1000), default=30, help="at most (default: 30)")
    add("--match", action="store_true", help="first fit the parts that the command match chooses")
    add_part_flags(parser)
    add_report_flags(parser)
    parser.set_defaults(pads=None, ladder=None, within=None, frequency=None)
    add_pcb_flags(
        parser, "as in: yield board.kicad_pcb --feed U1.18 --fit L2=2.2nH --band wifi-2.4"
    )


def _add_tolerances(group: Any) -> None:
    for name, (kind, most, unit, text) in _TOLERANCES.items():
        size, usual = float(kind.units[unit.lower()]), getattr(Tolerances, name)
        limit = Quantity(kind, 0, most, f"from 0 to {most / size:g}{unit}")
        group.add_argument(
            f"--{name}-tolerance",
            type=lambda text, limit=limit: 0.0 if text.strip() == "0" else limit.one(text),
            default=usual,
            metavar="LIMIT",
            help=f"{text} (default: {usual / size:g}{unit})".replace("%", "%%"),
        )
    group.add_argument(
        "--part-tolerance",
        type=lambda text: (text.rpartition("=")[0], _SHARE.one(text.rpartition("=")[2])),
        nargs="+",
        action="extend",
        default=[],
        metavar="LIMIT",
        help=f"of all parts, or of one, as 2%% L2=1%% (default: {100 * Tolerances.parts:g}%%)",
    )
    group.add_argument("--distribution", choices=get_args(Distribution), default="normal")
    group.add_argument(
        "--sigmas",
        type=Quantity(NUMBER, 0.1, 100, "from 0.1 to 100").one,
        default=Tolerances.sigmas,
        help=f"standard deviations in a normal limit (default: {Tolerances.sigmas:g})",
    )


def _tolerances(flags: Flags) -> Tolerances:
    of_parts = dict(flags.part_tolerance)
    return Tolerances(
        **{name: getattr(flags, f"{name}_tolerance") for name in _TOLERANCES},
        parts=of_parts.pop("", Tolerances.parts),
        of_parts=of_parts,
        distribution=flags.distribution,
        sigmas=flags.sigmas,
    )


def _limits(flags: Flags) -> dict[str, Any]:
    found: dict[str, float] = {}
    for band, key, value in flags.limit:
        if band or key not in ("return_loss_db", "vswr", "total_efficiency"):
            raise UsageError(
                "--limit: a yield takes return-loss, vswr and total-efficiency, for all bands "
                f"alike, and no {FIGURES[key].label}" + f" for {band} alone" * bool(band)
            )
        if key == "vswr":
            key, value = "return_loss_db", 20 * math.log10((value + 1) / max(value - 1, 1e-9))
        found[f"min_{key}"] = max(value, found.get(f"min_{key}", 0))
    return found


def _check(flags: Flags) -> None:
    require_bands(flags)
    if flags.band_feeds:
        raise UsageError("--band-feeds: a yield is that of one feed, which --port names")
    require_sound_limits(flags)
    add_part_flags(usual := argparse.ArgumentParser())
    for name, value in vars(usual.parse_args([])).items():
        if getattr(flags, name) != value and not flags.match:
            raise UsageError(f"{flag_of(name)} needs --match. A board's own parts go in --fit")


@contextlib.contextmanager
def _in_flags() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        message = str(error).replace("most_solves", "--solves")
        raise ValueError(message.replace("of_parts", "--part-tolerance")) from None


def _run(flags: Flags) -> Results:
    _check(flags)
    bands, port = flags.bands, flags.port - 1
    tolerances, limits = _tolerances(flags), _limits(flags)
    flags.band = list(span_for(bands, tolerances, {}))
    whole, _, described = read_source(flags, open_pads=flags.match)
    solution = deferred(whole, np.clip(flags.band, *whole._circuit.reach)).with_circuit(z0=flags.z0)
    network = None
    if flags.match:
        options = part_options(flags) | places_of_parts(flags, solution, described)
        network = design_network(solution, bands, **options, port=port)
        described.pop("parts", None)  # those of the file, which the chosen ones replace
        described = {"network": str(network)} | described
    with _in_flags():
        spread = production_yield(
            solution,
            bands,
            tolerances,
            **limits,
            network=network,
            count=flags.samples,
            seed=flags.seed,
            most_solves=flags.solves,
            port=port,
        )

    def table() -> Columns:
        return {
            re.sub(r"\W+", "_", name).strip("_"): each.astype(float)
            for name, each in spread.table.items()
        }

    def summary(_: Report) -> str:
        lead = f"network: {network}\n" if network else ""
        return f"{lead}{spread}\n\n--verbose prints every figure."

    def html() -> Content:
        nominal = spread.solve(None)
        pictures = {caption: svg_of(panels[name]) for name, caption in _CAPTIONS.items()}
        sentences = [str(spread).partition("\n")[0].replace("yield", "The yield is", 1) + "."]
        sentences.append("All that follows this section is of the nominal antenna.")
        section = Section("Yield", sentences, figures, pictures=pictures)
        content = html_content(
            flags, nominal, described, band_table(flags, nominal, bands), {}, [section]
        )
        return replace(content, judged="by the nominal antenna")

    figures, panels = _report(spread) | {"seed": flags.seed}, _panels(spread)
    writers = table_writers(table)
    return Results(
        figures | described, writers, panels, list(_CAPTIONS), summary=summary, html=html
    )


def _report(spread: Spread) -> Report:
    (low, high), check, limits = spread.yield_interval, spread.check, spread.tolerances
    report: Report = {
        "yield_percent": 100 * spread.yield_,
        "yield_low_percent": 100 * low,
        "yield_high_percent": 100 * high,
        "min_return_loss_db": spread.min_return_loss_db or None,
        "min_total_efficiency_percent": 100 * spread.min_total_efficiency or None,
        "samples": len(spread),
        "distribution": limits.distribution,
        "sigmas": limits.sigmas if limits.distribution == "normal" else None,
        "field_solves": spread.solves,
        "checked_samples": len(check.samples),
        "fit_error_of_s11": check.s11_error,
        "fit_error_of_total_efficiency_percent": 100 * check.total_efficiency_error,
        "fit_error_of_dip_percent": 100 * check.dip_error,
        "fit_error_of_yield_percent": 100 * check.yield_error,
        "mesh_noise_of_dip_percent": 100 * check.mesh_noise,
    }
    report["spread"] = [
        {
            "percentile": share,
            "worst_return_loss_db": float(np.percentile(spread.return_loss_db, share)),
            "worst_total_efficiency_percent": 100
            * float(np.percentile(spread.total_efficiency, share)),
        }
        for share in spread.envelope_db
    ]
    report["dips"] = [
        {
            "band": band.label,
            "mean_hz": float(dips.mean()),
            "standard_deviation_hz": float(dips.std()),
            "lowest_hz": float(dips.min()),
            "highest_hz": float(dips.max()),
            "samples": dips.size,
        }
        for band, every in zip(spread.bands, spread.dip_frequency.T, strict=True)
        if (dips := every[np.isfinite(every)]).size
    ]
    report["causes"] = [
        {
            "cause": each.name,
            "tolerance": each.tolerance,
            "share_percent": 100 * each.share,
            "dip_deviation_hz": each.dip_deviation,
            "yield_without_percent": 100 * each.yield_without,
        }
        for each in spread.causes
    ]
    return report


def _panels(spread: Spread) -> dict[str, Panel]:
    def histogram(figure: str | None) -> Panel:
        return Panel(lambda plot, ax: plot.spread_histogram(spread, figure, ax=ax))

    return {
        "envelope": Panel(lambda plot, ax: plot.spread_envelope(spread, ax=ax)),
        "histogram": histogram(None),
        "causes": Panel(lambda plot, ax: plot.spread_causes(spread, ax=ax)),
        "return-loss": histogram("return_loss"),
        "efficiency": histogram("total_efficiency"),
        "dip": histogram("dip"),
    }


COMMAND = Command(
    "yield",
    "the yield and the spread over production tolerances, and their causes",
    (
        "design --frequency 2.45GHz --height 5mm --ground 30mm 50mm --output board.json",
        "yield board.json --band wifi-2.4 --limit return-loss=22dB --etch-tolerance 0.1mm",
    ),
    {".csv .npz": "each sample's values and figures"} | HTML_FILE,
    _PANELS,
    _add_flags,
    _run,
)
