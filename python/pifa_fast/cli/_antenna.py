"""The flags that describe an antenna, and the model and the feed that they give."""

import argparse
from collections.abc import Callable, Collection
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from .. import materials
from .._parameters import KIND_OF, key_of, range_of, with_materials
from .._units import LENGTH
from ..antenna import DEFAULT_PROBE_RADIUS, Antenna, Feed, RectangularPifa, extent
from ..cavity import CavityModel
from ..line import LineModel
from ..modal import ModalModel
from ..model import Model
from ..sweeps import design_of
from ..synthesis import NEAREST_RADII, design
from ._parser import Flags, UsageError, flag_of, with_flags
from ._report import Report
from ._values import OHMS, Quantity, explained

MODELS: dict[str, Callable[[Antenna], Model]] = {
    "modal": ModalModel,
    "cavity": CavityModel,
    "line": LineModel,
}
_HELP = {
    "length": "a rectangle's, from the short to the open end",
    "width": "a rectangle's, along the short",
    "radius": "a semicircle's, in place of --length and --width",
    "height": "the gap between the ground and the plate",
    "eps_r": "the substrate's relative permittivity (default: 1)",
    "tan_delta": "its loss tangent (default: 0)",
    "conductivity": "the metal's, in S/m (default: perfect)",
    "thickness": "the plate's (default: 0)",
    "short_width": "the shorting strip's (default: the whole edge)",
    "short_offset": "from the edge's middle to the strip's (default: 0)",
    "feed_x": "along the short, from the edge's middle",
    "feed_y": "from the shorted edge",
    "probe_radius": "the feed pin's (default: 0.635mm)",
}


@dataclass(frozen=True)
class Subject:
    """What a command works on. `feed` is None unless it was given or designed."""

    model: Model
    feed: Feed | None
    flags: Flags

    @property
    def probe_radius(self) -> float:
        return float(self.flags.probe_radius or DEFAULT_PROBE_RADIUS)

    def any_feed(self) -> Feed:
        """Or else, facing the short's middle, where the resonant resistance is nearest to z0."""
        if self.feed:
            return self.feed
        x, length = getattr(self.model.antenna, "short_offset", 0.0), extent(self.model.antenna)[1]
        radius = self.probe_radius
        y = np.array([min(NEAREST_RADII * radius, length / 2), max(length - radius, 0.75 * length)])
        for _ in range(4):
            y = np.linspace(y[0], y[-1], 65)
            ohms = self.model.impedance_map([x], y, probe_radius=radius)[0].real
            above = ohms >= self.flags.z0
            best = int(above.argmax() if above.any() else ohms.argmax())
            y = y[max(best - 1, 0) : best + 1]
        return Feed(x, y[-1], radius)

    def report(self, feed: Feed | None) -> Report:
        values = asdict(self.model.antenna)
        if feed:
            values |= {"feed_x": feed.x, "feed_y": feed.y, "probe_radius": feed.radius}
        shape = "rectangular" if isinstance(self.model.antenna, RectangularPifa) else "semicircular"
        report: Report = {"model": self.flags.model, "shape": shape}
        report |= {key_of(name): value for name, value in values.items()}
        return report | ({"feed_suggested": True} if feed and not self.feed else {})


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
    for name, known in (("substrate", materials.SUBSTRATES), ("metal", materials.METALS)):
        add(flag_of(name), type=_material(name), metavar="NAME", help=", ".join(known))
    add(
        "--model",
        type=str.lower,
        choices=list(MODELS),
        default="modal",
        help="modal, the default, is the most accurate",
    )
    if "z0" not in without:
        add(
            *("--z0", "--impedance"),
            type=OHMS.one,
            default=50.0,
            metavar="OHMS",
            help="the feed line's impedance (default: 50)",
        )


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for a CSV file that leaves them in doubt").add_argument
    add("--unit", metavar="UNIT", help="of the lengths that have none, such as mm")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="of names that are not in UTF-8, such as cp1252")


def table_settings(flags: Flags) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in ("unit", "decimal", "encoding")}


def _material(what: str) -> Callable[[str], str]:
    @explained
    def checked(name: str) -> str:
        with_materials({what: name})
        return name

    return checked


def given_parameters(flags: Flags) -> dict[str, Any]:
    return with_materials({name: v for name, v in vars(flags).items() if v is not None})


def subject_of(flags: Flags, design_for: list[float] | None = None) -> Subject:
    """With no length or radius, the plate is designed for the one frequency in `design_for`."""
    given = given_parameters(flags)
    if "length" not in given and "radius" not in given:
        if design_for and len(design_for) == 1 and "feed_y" not in given:
            return designed(flags, design_for[0])
        raise UsageError("give --length and --width for a rectangle, or --radius for a semicircle")
    antenna, feed = checked_design(given)
    return Subject(MODELS[flags.model](antenna), feed, flags)


def checked_design(given: dict[str, Any]) -> tuple[Antenna, Feed | None]:
    try:
        return design_of(given)
    except ValueError as error:
        named = [name for name in given if str(error).endswith(f"and no {name}")]
        raise UsageError(
            f"{flag_of(named[0])} does not go with --radius" if named else with_flags(str(error))
        ) from None


def designed(flags: Flags, frequency: float) -> Subject:
    given = given_parameters(flags)
    if "height" not in given:
        raise UsageError("--height is missing")
    found = design(
        frequency,
        shape=getattr(flags, "shape", "rectangular"),
        impedance=flags.z0,
        aspect=getattr(flags, "aspect", None),
        model=MODELS[flags.model],
        **given,
    )
    return Subject(found.model, found.feed, flags)
