"""The flags that describe an antenna, and the model and the feed that they give."""

import argparse
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any

from .. import materials
from .._arguments.units import LENGTH, frequency_unit
from .._reports.builder import ReportBuilder
from .._reports.figures import Report
from ..antenna import DEFAULT_PROBE_RADIUS, Antenna, Feed, RectangularPifa, number_fields
from ..io._parameters import KIND_OF, key_of, range_of, with_materials
from ..models.model import Model
from ..solutions.solution import deferred
from ..sweeps._parameters import GROUND_PARAMETERS, design_of
from ..synthesis._delivery import Fits, deliverable
from ..synthesis._feed_search import suggested_feed
from ..synthesis._on_board import tracked_feed
from ._board import (
    FULL_WAVE,
    MODELS,
    checked_ground,
    ground_parameters,
    ground_report,
    model_maker,
    model_name,
    parts_report,
    plate_parts,
)
from ._parser import Flags, UsageError, flag_of, with_flags
from ._values import OHMS, Quantity, explained

_HELP = {
    "length": "a rectangular plate's length, from the short to the open end",
    "width": "a rectangular plate's width, along the short",
    "radius": "a semicircular plate's radius, in place of --length and --width",
    "height": "the gap between the ground and the plate",
    "eps_r": "the substrate's relative permittivity (default: 1)",
    "tan_delta": "the substrate's loss tangent (default: 0)",
    "conductivity": "the metal's conductivity, in S/m (default: perfect)",
    "thickness": "the plate's thickness (default: 0)",
    "short_width": "the shorting strip's width (default: the whole edge)",
    "short_offset": "the shorting strip's offset from the edge's middle (default: 0)",
    "feed_x": "the feed's position along the short, from the edge's middle",
    "feed_y": "the feed's distance from the shorted edge",
    "probe_radius": "the feed pin's radius (default: 0.635mm)",
}


@dataclass(frozen=True)
class Subject:
    """What a command works on. `feed` is None unless it was given, designed or suggested."""

    model: Model
    feed: Feed | None
    flags: Flags
    is_suggested: bool = False

    @property
    def probe_radius(self) -> float:
        return float(self.flags.probe_radius or DEFAULT_PROBE_RADIUS)

    @property
    def fed_at(self) -> Feed:
        assert self.feed
        return self.feed

    def with_feed(self, frequencies: list[float] | None) -> "Subject":
        if self.feed:
            return self
        suggest = tracked_feed if self.model._needs_feed else suggested_feed
        feed = suggest(self.model, self.flags.z0, self.probe_radius, _single(frequencies))
        return replace(self, feed=feed, is_suggested=True)

    def builder(self, frequencies: list[float] | None) -> ReportBuilder:
        solution = deferred(self.model, [1], self.fed_at).with_circuit(z0=self.flags.z0)
        return ReportBuilder(solution, 0, frequencies, getattr(self.flags, "band", None))

    def described(self) -> Report:
        antenna = self.model.antenna
        values = {name: getattr(antenna, name) for name in number_fields(antenna)}
        if feed := self.feed:
            values |= {"feed_x": feed.x, "feed_y": feed.y, "probe_radius": feed.radius}
        shape = "rectangular" if isinstance(antenna, RectangularPifa) else "semicircular"
        report: Report = {"model": self.flags.model, "shape": shape}
        report |= {key_of(name): value for name, value in values.items()}
        report |= {"feed_suggested": True} if self.is_suggested else {}
        report |= parts_report(antenna) | ground_report(getattr(self.model, "ground", None))
        return report | substrate_report(self.flags)


def _single(frequencies: list[float] | None) -> float | None:
    return frequencies[0] if frequencies and len(set(frequencies)) == 1 else None


def substrate_report(flags: Flags) -> Report:
    hertz = flags.substrate and materials.stated_at(flags.substrate)
    return {"substrate_values_stated_at_hz": hertz} if hertz else {}


def add_antenna_flags(
    parser: argparse.ArgumentParser, *, without: Collection[str] = (), many: bool = False
) -> None:
    add = parser.add_argument_group("the antenna").add_argument
    for name, text in _HELP.items():
        if name not in without:
            value = Quantity(KIND_OF[name], *range_of(name))
            reading = value.several if many else {"type": value.one}
            metavar = "LENGTH" if KIND_OF[name] is LENGTH else "NUMBER"
            add(flag_of(name), help=text, metavar=metavar, **reading)
    substrates = [_with_frequency(name) for name in materials.SUBSTRATES]
    for name, known in (("substrate", substrates), ("metal", materials.METALS)):
        add(flag_of(name), type=_material(name), metavar="NAME", help=", ".join(known))
    add(
        "--model",
        type=str.lower,
        choices=[name for name in MODELS if name not in without],
        help="modal is the default, and the best of the quick ones on an infinite ground",
    )
    if "z0" not in without:
        add_z0(add)


def add_z0(add: Callable[..., object]) -> None:
    add(
        *("--z0", "--impedance"),
        type=OHMS.one,
        default=50.0,
        metavar="OHMS",
        help="the feed line's impedance (default: 50)",
    )


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a CSV file that leaves them in doubt").add_argument
    add("--unit", metavar="UNIT", help="the unit of lengths that have none, such as mm")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="the file's encoding if not UTF-8, such as cp1252")


def table_settings(flags: Flags) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in ("unit", "decimal", "encoding")}


def _with_frequency(substrate: str) -> str:
    if not (hertz := materials.stated_at(substrate)):
        return substrate
    size, unit = frequency_unit(hertz)
    return f"{substrate} (at {hertz / size:g} {unit})"


def _material(what: str) -> Callable[[str], str]:
    @explained
    def checked(name: str) -> str:
        with_materials({what: name})
        return name

    return checked


def given_parameters(flags: Flags) -> dict[str, Any]:
    given = {name: value for name, value in vars(flags).items() if value is not None}
    return with_materials(given | ground_parameters(flags))


def subject_of(
    flags: Flags, design_for: list[float] | None = None, fits: Fits = lambda _: True
) -> Subject:
    """With no length or radius, the plate is designed for the one frequency in `design_for`."""
    given = given_parameters(flags)
    if "length" not in given and "radius" not in given:
        if design_for and len(design_for) == 1 and "feed_y" not in given:
            return designed(flags, design_for[0], fits)
        raise UsageError("give --length and --width for a rectangle, or --radius for a semicircle")
    antenna, feed = checked_design(given)
    flags.model, ground = model_name(flags), checked_ground(given)
    make_model = model_maker(flags, "radius" in given)
    model = make_model(antenna, ground=ground) if ground else make_model(antenna)
    subject = Subject(model, feed, flags)
    if model._needs_feed:
        return subject.with_feed(flags.frequency)
    return subject.with_feed(None) if flags.at_match else subject


def checked_design(given: dict[str, Any]) -> tuple[Antenna, Feed | None]:
    try:
        return design_of(given)
    except ValueError as error:
        named = [name for name in given if str(error).endswith(f"and no {name}")]
        raise UsageError(
            f"{flag_of(named[0])} does not go with --radius" if named else with_flags(str(error))
        ) from None


def designed(flags: Flags, frequency: float, fits: Fits = lambda _: True) -> Subject:
    given = given_parameters(flags)
    if "height" not in given:
        raise UsageError("--height is missing")
    flags.model, shape = model_name(flags), getattr(flags, "shape", None) or "rectangular"
    board = {name: given.pop(name, None) for name in GROUND_PARAMETERS}
    given |= {"shape": shape, "model": MODELS[flags.model]}
    given |= {"frequency": frequency, "impedance": flags.z0}
    given["aspect"] = getattr(flags, "aspect", None)
    if flags.model == FULL_WAVE:
        given |= plate_parts(flags, shape == "semicircular")
        given |= {"ground": checked_ground(board), "refine": flags.refine or 1}
    found = deliverable(given, fits)
    return Subject(found.model, found.feed, flags)
