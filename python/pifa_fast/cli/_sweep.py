"""pifa-fast sweep."""

import argparse
import itertools
import math
from functools import partial
from typing import Any

import numpy as np

from .. import io
from .._arguments.checks import collected_warnings, warn, warn_each
from .._arguments.files import fault
from .._reports.figures import MATCH_KEYS, PARTLY_PERFECT, PERFECT
from ..io._parameters import KIND_OF, RESULT_KEYS, key_of
from ..sweeps._figures import WORKING_KEYS
from ..sweeps._parameters import GROUND_PARAMETERS, MOST_DESIGNS, design_of, ground_of
from ..sweeps.table import sweep
from ._antenna import (
    add_antenna_flags,
    add_table_flags,
    checked_design,
    given_parameters,
    substrate_report,
    table_settings,
)
from ._board import (
    FULL_WAVE,
    add_board_flags,
    checked_ground,
    ground_report,
    model_maker,
    model_name,
)
from ._parser import Command, Flags, UsageError, flag_of
from ._results import Panel, Results, table_writers
from ._values import HERTZ

_PANELS = {name.removesuffix("_dbi"): name for name in RESULT_KEYS} | {
    "best-match": "best_match_frequency_hz",
    "best-return-loss": "best_match_return_loss_db",
    "matched-bandwidth": "matched_bandwidth_hz",
    "return-loss": "return_loss_db",
    "realized-gain": "realized_gain_dbi",
}


def _add_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--designs",
        metavar="FILE.csv",
        help="a design in each row; the flags fill in what a row leaves out",
    )
    parser.add_argument(
        *("--frequency", "-f"),
        type=HERTZ.one,
        help="a working frequency, for each design's return loss and realized gain there",
    )
    add_antenna_flags(parser, many=True)
    add_board_flags(parser, many=True)
    add_table_flags(parser)


def _designs_of(flags: Flags) -> tuple[list[str], list[dict[str, float]]]:
    """Each row of the file with each point of the flags' grid, and their names if there are any."""
    axes = {name: np.atleast_1d(v).tolist() for name, v in given_parameters(flags).items()}
    if flags.designs is None:
        table = io.Designs((), ({},), ())
        checked_design(_any_sizes(axes))
        checked_ground(_any_sizes(axes))
    else:
        table = io.read_designs(flags.designs, **table_settings(flags))
    count = len(table.parameters) * math.prod(map(len, axes.values()))
    if count > MOST_DESIGNS:
        raise UsageError(f"these are {count:,} designs, and the limit is {MOST_DESIGNS:,}")
    grid = [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]
    for row, line in zip(table.parameters, table.lines, strict=False):
        for name in row:
            if len(axes.get(name, ())) > 1:
                raise fault(flags.designs, line, f"it gives {name}, which {flag_of(name)} varies")
        try:
            design_of(_any_sizes(grid[0] | row))
            ground_of(_any_sizes(grid[0] | row))
        except ValueError as error:
            raise fault(flags.designs, line, error) from None
    names = [name for name in table.names for _ in grid]
    return names, [point | row for row in table.parameters for point in grid]


def _any_sizes(row: dict[str, Any]) -> dict[str, float]:
    """The same parameters with values that fit, to find one that is missing or out of place.

    A design whose values do not fit fails in its own row, and the others go on.
    """
    return {name: 0.0 if name == "short_offset" else 1.0 for name in row}


def _run(flags: Flags) -> Results:
    names, designs = _designs_of(flags)
    if flags.frequency and not any("feed_y" in design for design in designs):
        raise UsageError("--frequency needs a feed: give --feed-y")
    has_ground = any(design.keys() & GROUND_PARAMETERS for design in designs)
    flags.model = model_name(flags, has_ground)
    if flags.model == FULL_WAVE and not any("feed_y" in design for design in designs):
        raise UsageError("a sweep of the full-wave model needs a feed: give --feed-y")
    make_model = model_maker(flags, all("radius" in design for design in designs))
    with collected_warnings() as failures:
        solved = sweep(None, designs, model=make_model, frequency=flags.frequency, z0=flags.z0)
    if all(solved["error"]):
        raise ValueError(f"every design failed, the first because {solved['error'][0]}")
    warn_each(failures)
    if messages := [message for message in solved["warning"] if message]:
        warn(f"{len(messages)} of {len(designs)} designs have a warning; the first: {messages[0]}")

    given = [name for name in KIND_OF if name in solved]
    table: dict[str, Any] = {"name": np.array(names, object)} if names else {}
    table |= {key_of(name): solved[name] for name in given}
    table |= {key: solved[key] for key in MATCH_KEYS if key in solved}
    if flags.frequency:
        table["frequency_hz"] = np.full(len(designs), flags.frequency)
        table |= {key: solved[key] for key in WORKING_KEYS}
    table |= {key: solved[name] * factor for name, (key, factor) in RESULT_KEYS.items()}
    table |= {name: solved[name] for name in ("warning", "error")}
    columns = (column.tolist() for column in table.values())
    rows = [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]

    def draw(result: str, plot: Any, ax: Any) -> None:
        plot.sweep(solved, result, names=names or None, ax=ax)

    panels = {panel: Panel(partial(draw, name)) for panel, name in _PANELS.items()}
    shown = "frequency", "bandwidth", "gain"
    if flags.frequency:
        shown = "best-match", "return-loss", "realized-gain"
    elif "feed_y" in given:
        shown = "best-match", "matched-bandwidth", "best-return-loss"
    report = {"model": flags.model, **substrate_report(flags)}
    report |= {} if has_ground else ground_report(None)
    report |= {"z0_ohm": flags.z0} if "feed_y" in given else {}
    if solved["perfect_metal"].any():
        report["metal"] = PERFECT if solved["perfect_metal"].all() else PARTLY_PERFECT
    report["designs"] = rows
    return Results(report, table_writers(lambda: table), panels, shown)


COMMAND = Command(
    "sweep",
    "many designs to one table; each flag of the antenna takes several values or a RANGE",
    (
        "sweep --length 74mm --width 100mm 148mm --height 1mm:5mm:9 --plot sweep.png",
        "sweep --radius 80mm:100mm:5mm --height 2mm --feed-y 20mm -f 950MHz --output designs.csv",
        "sweep --length 16mm --width 21mm --height 5mm --feed-y 8mm --ground 30mm 40mm:80mm:5",
        "sweep --designs designs.csv --metal copper --output results.csv",
    ),
    {".csv .npz": "each design's parameters and results"},
    list(_PANELS),
    _add_flags,
    _run,
)
