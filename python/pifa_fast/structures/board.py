"""Different antennas on one ground plane."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .. import _core
from .._arguments.checks import collected_warnings, listed_parts, warn_each
from .._arguments.ndarrays import Floats
from .._engines.core_antenna import core_antenna, core_plate_parts
from ..antenna import Antenna, Feed, Ground, require_antenna, require_ground, required_probe
from ..circuits.lumped import Load, MatchingNetwork
from ._multiport import MeshedMultiPort
from ._part_checks import checked_placement, checked_termination
from ._unit_doubts import unit_doubts
from .parts import AnyBlock, AnySheet, Group
from .structure import Structure

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True)
class Element:
    """One antenna of a `Board`, with its feed.

    Args:
        antenna: a rectangle or a semicircle.
        feed: in the antenna's own coordinates.
        position: the x and y of the antenna's origin on the board, in metres.
        rotation: anticlockwise about that origin, in radians.
        network: a `skrf.Network` with two ports that stands before the feed. Port 2 faces it.
        load: a `Load` or a part's model that closes its port, which is then no feed.
    """

    antenna: Antenna
    feed: Feed
    position: tuple[float, float] = (0.0, 0.0)
    rotation: float = 0.0
    _: KW_ONLY
    network: skrf.Network | MatchingNetwork | None = None
    load: Load | None = None

    def __post_init__(self) -> None:
        require_antenna(self.antenna)
        required_probe(self.feed)
        vars(self).update(
            checked_placement(self.position, self.rotation), **checked_termination(self)
        )


@dataclass(frozen=True, repr=False)
class Board(MeshedMultiPort):
    """Different antennas on one ground plane, at any rotation, with one feed each.

    `solve` gives its `Solution` over a band. The other calls are the shortcuts of a `Structure`, in
    which `frequency=None` means the first element's lowest match.

    Args:
        ground: in the board's coordinates. None is an infinite ground.
        elements: the antennas. They are of one metal.
        refine: divides the size of every cell. 2 has about four times the unknowns.
        sheets: other metal, such as shield cans and batteries.
        blocks: other dielectrics, such as an enclosure.
        groups: other parts that are turned and moved together.

    Examples:
        >>> import math
        >>> import pifa_fast as pf
        >>> plate = pf.RectangularPifa(0.018, 0.012, 0.005, short_width=0.002, short_offset=-0.005)
        >>> feed = pf.Feed(0.001, 0.002, radius=0.4e-3)
        >>> ends = [pf.Element(plate, feed, (-0.019, 0)),
        ...         pf.Element(plate, feed, (0.019, 0.09), rotation=math.pi)]
        >>> board = pf.Board(pf.Ground(x=(-0.025, 0.025), y=(0, 0.09)), ends)
        >>> solution = board.solve((2.6e9, 2.8e9))
        >>> print(f"the two couple by {abs(solution.s_parameters(2.7e9)[1, 0]):.1f}")
        the two couple by 0.2
    """

    ground: Ground | None
    elements: Sequence[Element]
    refine: float = 1.0
    sheets: Sequence[AnySheet] = ()
    blocks: Sequence[AnyBlock] = ()
    groups: Sequence[Group] = field(default=(), kw_only=True)
    _structure_type: ClassVar[type[Structure]] = Structure

    def __post_init__(self) -> None:
        require_ground(self.ground)
        kinds = {"elements": Element, "sheets": AnySheet, "blocks": AnyBlock, "groups": Group}
        for name, kind in kinds.items():
            vars(self)[name] = listed_parts(name, vars(self)[name], kind)
        self._build()
        vars(self)["refine"] = self.structure.refine

    def _build(self) -> None:
        # First, since a wrong unit may be why the parts do not fit together.
        antennas = [each.antenna for each in self.elements]
        of_units = unit_doubts(self, antennas, self.ground)
        warn_each(of_units)
        placed = [
            _core.Element(
                core_antenna(each.antenna),
                *core_plate_parts(each.antenna),
                required_probe(each.feed),
                (*each.position, each.rotation),
            )
            for each in self.elements
        ]
        parts, doubts = _core.lay_out_board(self.ground, placed, self.sheets, self.blocks)
        for port, element in zip(parts["ports"], self.elements, strict=True):
            port.update(network=element.network, load=element.load)
        parts["groups"] = [*self.groups, *parts["groups"]]
        with collected_warnings() as of_whole:
            whole = self._structure_type(**parts, refine=self.refine)
        vars(self).update(_structure=whole, _engine=whole._engine, _circuit=whole._circuit)
        warn_each([each for each in of_whole if each not in of_units] + doubts)

    def __repr__(self) -> str:
        count, ground = len(self.elements), self.ground or "an infinite ground"
        return f"<Board of {count} element{'s' * (count > 1)} on {ground}>"

    @property
    def structure(self) -> Structure:
        """The `Structure` that it solves. Its own sheets and blocks come first there."""
        whole: Structure = vars(self)["_structure"]
        return whole

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self.ground is not None

    @property
    def _port_places(self) -> Floats:
        return np.array([each.position for each in self.elements])
