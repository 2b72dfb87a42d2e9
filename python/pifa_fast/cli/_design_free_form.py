"""pifa-fast design --free-form."""

import argparse
from dataclasses import replace
from typing import Any

import numpy as np

from .. import io
from .._arguments.checks import collected_warnings, warn
from .._arguments.frequencies import ROUND_A_DESIGN
from .._arguments.units import NUMBER
from .._reports.builder import ReportBuilder
from .._reports.figures import Report
from ..antenna import Ground
from ..bands import Band, span_of
from ..freeform.design import FreeFormDesign
from ..freeform.on_pcb import synthesize_on_pcb
from ..freeform.synthesis import synthesize
from ..limits.bands import BandLimits, band_limits
from ..matching.design import MOST_PARTS
from ..solutions.solution import deferred
from ..structures._printed_feed import EDGE_CLEARANCE, bridge_pitch
from ._board import FULL_WAVE, SIZE, model_name
from ._design_on_pcb import board_arguments, on_board_results, placed_report
from ._free_form_report import free_form_report, free_form_summary
from ._parser import Flags, UsageError
from ._part_flags import add_q_flag
from ._printed_board import stackup_of
from ._results import Panel, Results
from ._solved import match_results
from ._values import Quantity, whole_number

FREE_FORM_FLAGS = (
    *("min_width", "min_gap", "edge_clearance", "parts", "capacitor_q", "aim", "seed", "effort"),
)

_MIN_WIDTH = 0.5e-3
_AIMS = "return-loss", "total-efficiency", "q"
_SWEEP_STEPS = 401
_MOST_BOUNDED = 4000  # unknowns
_NO_DEMAND_DB = 1e-6  # which any region meets, so that no larger one is searched for


def add_free_form_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "free-form copper",
        "shaped to cover every --band. The board is given as for --printed, and --values,\n"
        "--inductor-q and --library describe the parts. On a plain board, --feed-x is the line's\n"
        "middle and --area may narrow the keep-out; the ground lies from x = 0, and up to y = 0\n"
        "as in: design --free-form --band wifi-2.4 wifi-5 --ground 30mm 40mm --clearance 10mm\n"
        "         --height 1.6mm --substrate FR-4 --output free.kicad_mod",
    ).add_argument
    add(
        "--free-form",
        nargs="?",
        const="",
        metavar="BOARD",
        help="in the --area of a .kicad_pcb or of Gerber files, or with no file beyond the end of "
        "--ground",
    )
    length: dict[str, Any] = {"type": SIZE.one, "metavar": "LENGTH"}
    add("--min-width", **length, help=f"of the copper (default: {1e3 * _MIN_WIDTH:g}mm)")
    add("--min-gap", **length, help="within the copper (default: --min-width)")
    length["type"] = replace(SIZE, lowest=0, allowed="at least 0").one
    text = f"of the copper from the board's edge (default: {1e3 * EDGE_CLEARANCE:g}mm)"
    add("--edge-clearance", **length, help=text)
    text = f"the most inductors and capacitors at the feed, up to {MOST_PARTS} (default: 0)"
    add("--parts", type=whole_number(0, MOST_PARTS), metavar="COUNT", help=text)
    add_q_flag(add, "capacitor")
    text = "what is made best (default: return-loss, or with --parts total-efficiency)"
    add("--aim", type=lambda word: word.lower().replace("_", "-"), choices=_AIMS, help=text)
    text = "the same one gives the same design (default: 0)"
    add("--seed", type=whole_number(0, 2**63 - 1), metavar="NUMBER", help=text)
    add(
        "--effort",
        type=Quantity(NUMBER, 1e-3, 1e4, "from 0.001 to 10000").one,
        metavar="NUMBER",
        help="multiplies the search's time (default: 1); Ctrl-C ends it with the best so far",
    )


def design_free_form(flags: Flags, path: str) -> Results:
    """`path` is that of a real board, or empty."""
    bands, search = _bands(flags), _search(flags)
    if not path:
        made, described = _on_plain_board(flags, bands, search)
        return _results(made, flags, bands, described)
    arguments = board_arguments(flags, path, "--free-form")
    edge = {} if flags.edge_clearance is None else {"edge_clearance": flags.edge_clearance}
    placed = synthesize_on_pcb(**arguments, bands=bands, **edge, **search)
    results = _results(placed, flags, bands, placed_report(placed, flags, path))
    return on_board_results(results, placed)


def _bands(flags: Flags) -> list[Band]:
    """A RANGE is only the sweep of S11, unless nothing else is given."""
    lone = [Band(flags.frequency, flags.frequency)] if flags.frequency else []
    bands = [band for band in flags.bands if band in flags.stated_bands or band.low == band.high]
    if not (bands := list(dict.fromkeys(bands + lone)) or flags.bands):
        raise UsageError(
            "--free-form needs the bands to cover, as --band wifi-2.4 wifi-5 or "
            "--band 863MHz:870MHz"
        )
    return bands


def _search(flags: Flags) -> dict[str, Any]:
    """As `synthesize` takes them."""
    of_parts = {name: getattr(flags, name) for name in ("values", "inductor_q", "capacitor_q")}
    of_parts["library"] = flags.library
    for name in (name for name, value in of_parts.items() if value and not flags.parts):
        raise UsageError(f"--{name.replace('_', '-')} needs --parts, as in --parts 3")
    given = of_parts | {name: getattr(flags, name) for name in ("min_gap", "seed", "effort")}
    given |= {"min_width": flags.min_width or _MIN_WIDTH, "most_parts": flags.parts}
    given |= {"aim": _aim(flags), "impedance": flags.z0}
    given["library"] = flags.library and io.read_parts(flags.library)
    return {name: value for name, value in given.items() if value is not None}


def _aim(flags: Flags) -> str:
    return str(flags.aim or _AIMS[bool(flags.parts)]).replace("-", "_")


def _on_plain_board(
    flags: Flags, bands: list[Band], search: dict[str, Any]
) -> tuple[FreeFormDesign, Report]:
    from ..freeform._plain_board import PlainBoard  # which loads scipy

    if flags.ground is None or not (flags.clearance or flags.area):
        raise UsageError(
            "--free-form needs a board's file, or --ground and the depth of the keep-out beyond "
            "it as --clearance"
        )
    stackup, materials = stackup_of(flags, "--free-form")
    model_name(flags)
    (width, length), least = flags.ground, search["min_width"]
    area = _area(flags, width)
    board = PlainBoard(
        Ground((0, width), (-length, 0)),
        area,
        end=flags.clearance or area.y[1],
        stackup=stackup,
        faces=flags.faces or "top",
        top=span_of(bands)[1],
        width=least,
        gap=flags.min_gap or least,
        edge=EDGE_CLEARANCE if flags.edge_clearance is None else flags.edge_clearance,
        impedance=flags.z0,
        line_gap=flags.line_gap,
        asked_x=flags.feed_x,
    )
    region = board.region()
    made = synthesize(board.structure(flags.refine or 1), region, 0, bands, **search)
    described: Report = {"feed_x_m": board.feed_x}
    described |= {f"{name}_m": size for name, size in board.line.items()}
    if board.faces == "top" and len(stackup.levels) == 2:
        described["line_bridge_pitch_m"] = bridge_pitch(board.line, stackup, board.top)
    described |= {"ground_width_m": width, "ground_length_m": length, "height_m": stackup.thickness}
    return made, described | {"clearance_m": board.end, "faces": board.faces} | materials


def _area(flags: Flags, width: float) -> Ground:
    if not flags.area:
        return Ground((0, width), (0, flags.clearance))
    (left, right), (low, high) = sorted(flags.area[:2]), sorted(flags.area[2:])
    if low or not (0 <= left < right <= width and 0 < high <= (flags.clearance or high)):
        raise UsageError(
            "--area must stand on the ground's edge, with X1 and X2 from 0mm to "
            f"{1e3 * width:g}mm, Y1 at 0mm, and Y2 within any --clearance"
        )
    return Ground((left, right), (0, high))


def _results(made: FreeFormDesign, flags: Flags, bands: list[Band], board: Report) -> Results:
    """After Ctrl-C, they leave out the figures that need more solves."""
    if not made.interrupted:
        try:
            return _reported(made, flags, bands, board, is_whole=True)
        except KeyboardInterrupt:
            warn("the report was interrupted, so it has no bounds and no mesh error")
    return _reported(made, flags, bands, board, is_whole=False)


def _limits(made: FreeFormDesign) -> BandLimits | None:
    """None where they would take longer than a quick search."""
    if made.structure.unknowns(span_of(made.bands)[1]) > _MOST_BOUNDED:
        return None
    with collected_warnings():  # which `limits` gives in full
        return band_limits(made, made.bands, made.region, _NO_DEMAND_DB)


def _reported(
    made: FreeFormDesign, flags: Flags, bands: list[Band], board: Report, is_whole: bool
) -> Results:
    known = made.structure._circuit.reach  # which a maker's models may narrow
    low, high = np.multiply(ROUND_A_DESIGN, span_of(bands)).clip(*known).tolist()
    has_range = any(band not in bands for band in flags.bands)
    sweep = flags.band if has_range else np.linspace(low, high, _SWEEP_STEPS).tolist()
    ends = min(low, *sweep), max(high, *sweep)
    solution = deferred(made.structure, ends).with_circuit(z0=flags.z0)
    middles = [(band.low + band.high) / 2 for band in bands]
    builder = ReportBuilder(solution, 0, middles, sweep, confined=True)
    builder.solves_second_mesh, builder.warns_of_match = is_whole, False

    least = flags.min_width or _MIN_WIDTH
    described: Report = {"model": FULL_WAVE, "shape": "free-form", "aim": _aim(flags)}
    described |= {"min_width_m": least, "min_gap_m": flags.min_gap or least} | board
    own = argparse.Namespace(**vars(flags) | {"band": sweep, "stated_bands": bands})
    results = match_results(builder, own, middles, described)

    def s11(plot: Any, ax: Any) -> None:
        shaded = {band.name or f"Band {i}": band[:2] for i, band in enumerate(bands, 1)}
        plot.s11(builder.meshes.at(*ends).network(np.unique(sweep)), bands=shaded, ax=ax)

    panels = {"drawing": Panel(lambda plot, ax: plot.drawing(made, ax=ax)), "s11": Panel(s11)}
    writers = {
        ".dxf": lambda path: io.write_dxf(path, made),
        ".kicad_mod": lambda path: io.write_kicad_footprint(path, made),
    }
    return replace(
        results,
        report=free_form_report(made, _limits(made) if is_whole else None) | results.report,
        writers=results.writers | writers,
        panels={**results.panels, **panels},
        summary=free_form_summary,
    )
