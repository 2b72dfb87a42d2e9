"""The flags that put an antenna on a board, and the model that they choose."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, get_args

from .._arguments.units import LENGTH, NUMBER
from .._reports.figures import INFINITE, Report
from ..antenna import RANGES, Antenna, Cutout, Fill, Ground, Pin, RectangularPifa, parts_of
from ..models.cavity import CavityModel
from ..models.full_wave import FullWaveModel
from ..models.line import LineModel
from ..models.modal import ModalModel
from ..models.model import Model
from ..sweeps._parameters import GROUND_PARAMETERS, ground_of
from ._parser import Flags, UsageError, with_flags
from ._values import Quantity

FULL_WAVE = "full-wave"
MODELS: dict[str, Callable[..., Model]] = {
    "modal": ModalModel,
    "cavity": CavityModel,
    "line": LineModel,
    FULL_WAVE: FullWaveModel,
}
SIZE, COORDINATE = (Quantity(LENGTH, *RANGES[kind]) for kind in ("length", "x"))

_FLAGS = "ground", "position", "cutout", "pin", "fill", "refine"
_PIN_RADIUS = 0.5e-3
_POSITION_HELP = "the middle of the shorted edge, from the ground's corner (default: WIDTH/2 0)"


def add_board_flags(
    parser: argparse.ArgumentParser, *, many: bool = False, position_help: str = _POSITION_HELP
) -> None:
    add = parser.add_argument_group(
        "the board; any of these chooses --model full-wave"
    ).add_argument
    add(
        "--ground",
        type=SIZE.many if many else SIZE.one,
        nargs=2,
        metavar=("WIDTH", "LENGTH"),
        help="the ground's size along the short, and away from it"
        + "; each may be a RANGE" * many
        + " (default: infinite)",
    )
    add(
        "--position",
        type=COORDINATE.many if many else COORDINATE.one,
        nargs=2,
        metavar=("X", "Y"),
        help=position_help,
    )
    add(
        "--cutout",
        type=COORDINATE.one,
        nargs=4,
        action="append",
        metavar=("X1", "X2", "Y1", "Y2"),
        help="a rectangle cut from the plate, measured as the feed is; may be repeated",
    )
    add(
        "--pin",
        type=COORDINATE.one,
        nargs="+",
        action="append",
        metavar="LENGTH",
        help="a shorting pin at X Y, with an optional RADIUS (default: 0.5mm); may be repeated",
    )
    add(
        "--fill",
        type=str.lower,
        choices=get_args(Fill),
        help="the substrate covers the whole board (the default), or lies under the plate alone",
    )
    add_refine(add)


def add_refine(add: Callable[..., Any], default: str = "1") -> None:
    add(
        "--refine",
        type=Quantity(NUMBER, 0.25, 1000, "from 0.25 to 1000").one,
        metavar="NUMBER",
        help=f"divides the size of the mesh's cells (default: {default})",
    )


def model_name(flags: Flags, has_ground: bool = False) -> str:
    given = [f"--{name}" for name in _FLAGS if getattr(flags, name, None)]
    given += ["a ground"] if has_ground else []
    if given and flags.model not in (None, FULL_WAVE):
        raise UsageError(f"{given[0]} needs --model full-wave: leave out --model {flags.model}")
    return str(flags.model or (FULL_WAVE if given else "modal"))


def ground_parameters(flags: Flags) -> dict[str, Any]:
    pairs = (getattr(flags, name, None) or (None, None) for name in ("ground", "position"))
    values = zip(GROUND_PARAMETERS, (value for pair in pairs for value in pair), strict=True)
    return {name: value for name, value in values if value is not None}


def checked_ground(parameters: dict[str, Any]) -> Ground | None:
    try:
        return ground_of(parameters)
    except ValueError as error:
        raise UsageError(with_flags(str(error))) from None


def plate_parts(flags: Flags, is_round: bool) -> dict[str, Any]:
    """Returns the cutouts, pins and fill that were given, as arguments of `RectangularPifa`."""
    given = {name: getattr(flags, name, None) for name in ("cutout", "pin", "fill")}
    for name in filter(given.get, given):
        if is_round:
            raise UsageError(f"--{name} needs a rectangular plate")
    parts = {
        "cutouts": [_cutout(*each) for each in given["cutout"] or ()],
        "pins": [_pin(each) for each in given["pin"] or ()],
        "fill": given["fill"],
    }
    return {name: value for name, value in parts.items() if value}


def _cutout(x1: float, x2: float, y1: float, y2: float) -> Cutout:
    if x1 >= x2 or y1 >= y2:
        raise UsageError("--cutout takes X1 X2 Y1 Y2, with X1 below X2 and Y1 below Y2")
    return Cutout((x1, x2), (y1, y2))


def _pin(sizes: list[float]) -> Pin:
    if len(sizes) not in (2, 3) or min(sizes[2:], default=1) <= 0:
        raise UsageError("--pin takes X Y, and an optional positive RADIUS")
    return Pin(*(*sizes, _PIN_RADIUS)[:3])


def model_maker(flags: Flags, is_round: bool) -> Callable[..., Model]:
    """From an antenna, and on a board its `ground=`, to the model that the flags name."""
    if flags.model != FULL_WAVE:
        return MODELS[flags.model]
    return partial(_full_wave, plate_parts(flags, is_round), flags.refine or 1)


def _full_wave(
    parts: dict[str, Any], refine: float, antenna: Antenna, ground: Ground | None = None
) -> Model:
    if parts and not isinstance(antenna, RectangularPifa):
        raise ValueError("--cutout, --pin and --fill need a rectangular plate")
    return FullWaveModel(replace(antenna, **parts), ground, refine)


def ground_report(ground: Ground | None) -> Report:
    if not ground:
        return {"ground": INFINITE}
    sizes = (ground.x[1] - ground.x[0], ground.y[1] - ground.y[0], -ground.x[0], -ground.y[0])
    return {
        f"{name}_m": round(size, 12) + 0
        for name, size in zip(GROUND_PARAMETERS, sizes, strict=True)
    }


def parts_report(antenna: Antenna) -> Report:
    cutouts, pins = parts_of(antenna)
    ends = "x1_m", "x2_m", "y1_m", "y2_m"
    report = {
        "fill": "plate" * (getattr(antenna, "fill", "") == "plate"),
        "cutouts": [dict(zip(ends, (*each.x, *each.y), strict=True)) for each in cutouts],
        "pins": [{"x_m": each.x, "y_m": each.y, "radius_m": each.radius} for each in pins],
    }
    return {key: value for key, value in report.items() if value}
