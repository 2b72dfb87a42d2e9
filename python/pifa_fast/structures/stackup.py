"""The layers of a printed circuit board, in metres."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Any

from .. import materials
from .._arguments.checks import flag, listed_parts, must_be, require, whole
from ..antenna import Ground, _number
from ._part_checks import Ring, checked_dielectric
from .parts import AnyBlock, Block, corners_of
from .polygons import Polygon, Prism

ONE_OUNCE = 35e-6  # of copper on a square foot


@dataclass(frozen=True)
class CopperLayer:
    """A layer of a `Stackup` that carries metal.

    Args:
        thickness: the foil's, in metres.
        conductivity: in S/m.
    """

    thickness: float = ONE_OUNCE
    conductivity: float = materials.METALS["copper"]

    def __post_init__(self) -> None:
        for name in ("thickness", "conductivity"):
            vars(self)[name] = _number(f"the copper's {name}", vars(self)[name], name)


@dataclass(frozen=True)
class DielectricLayer:
    """A core or a prepreg of a `Stackup`; or, outside its outer copper, a solder mask.

    Args:
        thickness: in metres, without any copper.
        eps_r, tan_delta, frequency: as for a `Block`.
    """

    thickness: float
    eps_r: float
    tan_delta: float = 0.0
    _: KW_ONLY
    frequency: float | None = None

    def __post_init__(self) -> None:
        thickness = _number("the layer's thickness", self.thickness, "length")
        vars(self).update(checked_dielectric("the layer's ", self), thickness=thickness)

    @property
    def _material(self) -> dict[str, Any]:
        return {"eps_r": self.eps_r, "tan_delta": self.tan_delta, "frequency": self.frequency}


@dataclass(frozen=True)
class Stackup:
    """The layers of a printed circuit board. Its top copper lies at z = 0, and the rest below.

    Args:
        layers: each a `CopperLayer` or a `DielectricLayer`, from the top down.

    Examples:
        >>> import pifa_fast as pf
        >>> stackup = pf.Stackup.named("JLC04161H-7628")
        >>> [round(1e3 * z, 3) for z in stackup.levels]
        [0.0, -0.218, -1.298, -1.516]
        >>> outline = [(0, 0), (0.03, 0), (0.03, 0.04), (0.01, 0.05), (0, 0.04)]
        >>> blocks, inner_plane = stackup.blocks(outline), stackup.copper(1, outline)
    """

    layers: Sequence[CopperLayer | DielectricLayer]

    def __post_init__(self) -> None:
        vars(self)["layers"] = listed_parts("layers", self.layers, CopperLayer | DielectricLayer)
        has_both = 0 < len(self._foils) < len(self.layers)
        require(has_both, "layers", "at least one of copper and one dielectric", self.layers)
        for index, pair in enumerate(pairwise(self.layers)):
            if all(isinstance(layer, CopperLayer) for layer in pair):
                raise ValueError(
                    f"layers[{index}] and layers[{index + 1}] are both copper: "
                    "put a DielectricLayer between them"
                )

    @classmethod
    def named(cls, name: str) -> Stackup:
        """Looks up a common stack-up of FR-4, with its solder mask.

        Args:
            name: "2-layer-1.6mm", "2-layer-0.8mm", or JLCPCB's four layers in 1.6 mm,
                "JLC04161H-7628" and "JLC04161H-3313". Case, spaces and hyphens do not matter.

        Returns:
            A `Stackup`.
        """
        if not isinstance(name, str):
            raise TypeError(must_be("stackup", "a name", name))
        for known, stackup in STACKUPS.items():
            if len({re.sub(r"[\s_-]", "", each).lower() for each in (known, name)}) == 1:
                return stackup
        raise ValueError(must_be("stackup", "one of " + ", ".join(STACKUPS), name))

    @classmethod
    def two_layer(
        cls, substrate: str, thickness: float, *, copper: float = ONE_OUNCE, mask: bool = True
    ) -> Stackup:
        """Makes a board of a named substrate, whose permittivity follows the frequency.

        Args:
            substrate: a name that `materials.substrate` knows.
            thickness: the substrate's, in metres.
            copper: the thickness of each foil, in metres.
            mask: whether 20 µm of solder mask cover both faces.

        Returns:
            A `Stackup`.
        """
        outer: list[Any] = [*[_MASK] * flag("mask", mask), CopperLayer(copper)]
        stated_at = materials.stated_at(substrate)
        core = DielectricLayer(thickness, **materials.substrate(substrate), frequency=stated_at)
        return cls([*outer, core, *reversed(outer)])

    @property
    def levels(self) -> tuple[float, ...]:
        """The z of each copper layer, from the top down. An inner foil's is that of its middle."""
        return tuple(top for layer, top, _ in self._spans() if isinstance(layer, CopperLayer))

    @property
    def thickness(self) -> float:
        """In metres, between the top copper and the bottom copper."""
        return 0 - self.levels[-1]

    def blocks(self, outline: Ring | Ground, holes: Sequence[Ring] = ()) -> list[AnyBlock]:
        """Makes the dielectrics of a board, masks included.

        Args:
            outline: the board's, as for a `Prism`; or a `Ground`, for the spans of a rectangle.
            holes: outlines that are cut through the board.

        Returns:
            A `Prism` for each layer from the top down, or a `Block` for a plain rectangle.
            Neighbours of one material are one part.
        """
        slabs: list[tuple[tuple[float, float], dict[str, Any]]] = []
        for layer, top, bottom in self._spans():
            if isinstance(layer, DielectricLayer):
                if slabs and slabs[-1][1] == layer._material:
                    top = slabs.pop()[0][1]
                slabs.append(((bottom, top), layer._material))
        if isinstance(outline, Ground) and not len(holes):
            return [Block(outline.x, outline.y, z, **material) for z, material in slabs]
        first = Prism(_points_of(outline), slabs[0][0], 1, holes=holes)  # which reads them once
        return [Prism(first.points, z, holes=first.holes, **material) for z, material in slabs]

    def copper(self, layer: int, outline: Ring | Ground, holes: Sequence[Ring] = ()) -> Polygon:
        """Makes metal on one of its layers.

        Args:
            layer: 0 for the top copper, 1 for the next, and -1 for the bottom.
            outline: as for a `Polygon`; or a `Ground`, for the spans of a rectangle.
            holes: outlines that are cut from it.

        Returns:
            A `Polygon` at that level, with the foil's thickness and conductivity.
        """
        index = whole("layer", layer, -len(self._foils), len(self._foils) - 1)
        foil, z = self._foils[index], self.levels[index]
        return Polygon(
            _points_of(outline), z, holes, foil.thickness, conductivity=foil.conductivity
        )

    @property
    def _foils(self) -> list[CopperLayer]:
        return [layer for layer in self.layers if isinstance(layer, CopperLayer)]

    def _spans(self) -> list[tuple[CopperLayer | DielectricLayer, float, float]]:
        """Each layer's top and bottom. An inner foil's neighbours reach to its middle."""
        foils = [index for index, layer in enumerate(self.layers) if isinstance(layer, CopperLayer)]
        heights = [layer.thickness * (i not in foils) for i, layer in enumerate(self.layers)]
        for index in foils[1:-1]:
            for side in (-1, 1):
                heights[index + side] += self.layers[index].thickness / 2
        first = foils[0]
        faces = [
            float(f"{sum(heights[i:first]) - sum(heights[first:i]):.15g}")
            for i in range(len(heights) + 1)
        ]
        return list(zip(self.layers, faces, faces[1:], strict=False))


def _points_of(outline: Ring | Ground) -> Ring:
    return corners_of(outline) if isinstance(outline, Ground) else outline


def _fr4(thickness: float, eps_r: float) -> DielectricLayer:
    """The maker states no loss, so it is that of any FR-4."""
    tan_delta, stated_at = materials.substrate("FR-4")["tan_delta"], materials.stated_at("FR-4")
    return DielectricLayer(thickness, eps_r, tan_delta, frequency=stated_at)


def _four_layers(prepreg: DielectricLayer, core: DielectricLayer) -> Stackup:
    half: list[Any] = [_MASK, CopperLayer(), prepreg, CopperLayer(15.2e-6)]
    return Stackup([*half, core, *reversed(half)])


# The figures of JLCPCB. docs/structures.md names the sources.
_MASK = _fr4(20e-6, 3.8)
STACKUPS = {
    "2-layer-1.6mm": Stackup.two_layer("FR-4", 1.53e-3),
    "2-layer-0.8mm": Stackup.two_layer("FR-4", 0.73e-3),
    "JLC04161H-7628": _four_layers(_fr4(0.2104e-3, 4.4), _fr4(1.065e-3, 4.6)),
    "JLC04161H-3313": _four_layers(_fr4(0.0994e-3, 4.1), _fr4(1.265e-3, 4.6)),
}
