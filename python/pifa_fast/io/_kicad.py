"""Writes a printed antenna as a footprint in the format of KiCad 6, which later ones open."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from .._arguments.files import FilePath, path_of
from .._arguments.writing import replacing
from ..circuits.lumped import load_text
from ..pcbs.structure import PcbStructure
from ..structures._sources import structure_of, unwrapped

if TYPE_CHECKING:
    from .._fabrication.footprint import Footprint, Pad

_ANCHOR = 0.2  # mm
_FONT = "(effects (font (size 1 1) (thickness 0.15)))"


def write_kicad_footprint(path: FilePath, source: Any) -> None:
    """Writes a printed antenna as a KiCad footprint: all of its copper except the ground pour.

    Pad 1 is the feed, at the origin, and pad 2 is the ground. Further feeds and loads have the pads
    from 3 on. Keep-outs limit the pour to the structure's own ground. What a footprint cannot
    hold, such as a vertical sheet or a port's network, raises a ValueError that names it.

    Args:
        path: a name that ends in .kicad_mod. It also names the footprint.
        source: a `Structure` such as `printed_ifa` gives, or what `design_printed`,
            `design_on_pcb`, `synthesize`, `synthesize_on_pcb` or `tune` returns.
    """
    from .._fabrication.footprint import footprint_of
    from .._fabrication.plan import plan_of

    if not hasattr(unwrapped(source)[0], "structure") and plan_of(source).antenna:
        raise ValueError("a footprint cannot hold a plate above its ground: write it as DXF")
    made = getattr(source, "_footprint", None)
    if made is None and isinstance(structure_of(source), PcbStructure):
        raise ValueError(
            "a footprint cannot hold a whole board: write what design_on_pcb or "
            "synthesize_on_pcb itself returns"
        )
    name = re.sub(r"[^\w.+-]", "_", path_of(path).stem)
    lines = _Text(made or footprint_of(source)).lines(name)
    with replacing(path) as file:
        file.write(("\n  ".join(lines) + "\n)\n").encode())


@dataclass
class _Text:
    made: Footprint

    def lines(self, name: str) -> Iterator[str]:
        made = self.made
        yield f'(footprint "{name}" (version 20211014) (generator pifa_fast) (layer "F.Cu")'
        yield f'(descr "A printed antenna, tuned for one board. {self._stack()}")'
        # This tag lets the copper join the nets of its pads.
        yield f'(tags "{"net tie " * (len(made.pads) > 1)}antenna")'
        yield "(attr exclude_from_pos_files exclude_from_bom)"
        top = max(shape.bounds[3] for _, shape in (*made.copper, *made.grounds))
        x = made.pads[0].shape.centroid.x
        texts = ("reference", "REF**"), ("value", name), ("user", self._stack())
        notes = [("user", f"Fit at the feed, from the antenna on: {each}") for each in made.parts]
        for row, (kind, text) in enumerate([*texts, *notes], 1):
            at = self._at(x, top + 1.6 * row)
            yield f'(fp_text {kind} "{text}" (at {at}) (layer "F.Fab") {_FONT})'
        for gap, load in made.loads:
            at = self._at(*gap.centroid.coords[0])
            yield f'(fp_text user "{load_text(load)}" (at {at}) (layer "F.Fab") {_FONT})'
        for z, shape in made.copper:
            for points in self._polygons(shape):
                yield f'(fp_poly {points} (layer "{self._layer(z)}") (width 0) (fill solid))'
        yield from map(self._pad, made.pads)
        yield from self._ground_outlines()
        for level, shape in made.keepouts:
            layer = "*.Cu" if level is None else f'"{self._layer(level)}"'
            vias = "not_allowed" if level is None else "allowed"
            for points in self._polygons(shape):
                yield (
                    f'(zone (net 0) (net_name "") (layers {layer}) (hatch edge 0.5) '
                    "(connect_pads (clearance 0)) (min_thickness 0.25) (keepout (tracks allowed) "
                    f"(vias {vias}) (pads allowed) (copperpour not_allowed) (footprints allowed)) "
                    f"(fill (thermal_gap 0.5) (thermal_bridge_width 0.5)) (polygon {points}))"
                )

    def _layer(self, z: float) -> str:
        if z in self.made.levels:
            return ("F.Cu", "B.Cu")[self.made.levels.index(z)]
        return f"In{sum(z < flat.z < self.made.levels[0] for flat in self.made.grounds) + 1}.Cu"

    def _stack(self) -> str:
        """Describes the stack-up that the board must have."""
        if self.made.note:
            return self.made.note
        levels, poured = self.made.levels, sorted((z for z, _ in self.made.grounds), reverse=True)
        text = f"Pour ground on {' and '.join(map(self._layer, poured)) or 'no layer'}"
        text += " only." if poured else "."
        text += f" The board is {levels[0] - levels[-1]:g} mm thick." * (len(levels) > 1)
        inner = (z for z in poured if z not in levels)
        return text + "".join(f" {self._layer(z)} is {levels[0] - z:g} mm deep." for z in inner)

    def _at(self, x: float, y: float, origin: Any = None) -> str:
        origin = origin or self.made.origin or self.made.pads[0].shape.centroid
        return f"{_number(x - origin.x)} {_number(origin.y - y)}"  # KiCad's y points down

    def _polygons(self, shape: Any, origin: Any = None) -> Iterator[str]:
        for part in _without_holes(shape):
            points = (f"(xy {self._at(x, y, origin)})" for x, y in part.exterior.coords[:-1])
            yield f"(pts {' '.join(points)})"

    def _pad(self, pad: Pad) -> str:
        from .._fabrication.footprint import GROUND_PAD
        from .._fabrication.outlines import areas

        left, bottom, right, top = pad.shape.bounds
        at = f"(at {self._at(*pad.shape.centroid.coords[0])}) "
        at += f"(size {_number(right - left)} {_number(top - bottom)})"
        outline = ""
        if pad.drill:
            kind = f"thru_hole circle {at} (drill {_number(pad.drill)})"
            layers = "*.Cu" + " *.Mask" * pad.exposed
        else:
            kind, layer = f"smd rect {at}", self._layer(pad.z)
            if areas(pad.shape.envelope - pad.shape):
                kind, outline = self._custom(pad.shape)
            for_part = any(gap.intersects(pad.shape) for gap, _ in self.made.loads)
            uses = ["Cu", *["Mask"] * pad.exposed, *["Paste"] * (pad.exposed and for_part)]
            layers = " ".join(f'"{layer.removesuffix("Cu")}{use}"' for use in uses)
        solid = " (zone_connect 2)" * (pad.number == GROUND_PAD)
        return f'(pad "{pad.number}" {kind} (layers {layers}){solid}{outline})'

    def _custom(self, shape: Any) -> tuple[str, str]:
        """A pad of any outline is a round anchor inside it, and polygons measured from that."""
        anchor = shape.centroid
        if not shape.buffer(-_ANCHOR / 2).contains(anchor):
            anchor = shape.representative_point()
        size = _number(min(_ANCHOR, 2 * shape.boundary.distance(anchor)))
        polygons = (
            f"(gr_poly {each} (width 0) (fill yes))" for each in self._polygons(shape, anchor)
        )
        return (
            f"smd custom (at {self._at(anchor.x, anchor.y)}) (size {size} {size})",
            f" (options (clearance outline) (anchor circle)) (primitives {' '.join(polygons)})",
        )

    def _ground_outlines(self) -> Iterator[str]:
        from .._fabrication.outlines import areas, joined

        for piece in areas(joined([shape for _, shape in self.made.grounds])):
            for ends in pairwise(piece.exterior.coords):
                start, end = (self._at(*each) for each in ends)
                yield f'(fp_line (start {start}) (end {end}) (layer "Dwgs.User") (width 0.1))'


def _number(value: float) -> str:
    return f"{round(value, 6) + 0:.6f}".rstrip("0").rstrip(".")


def _without_holes(polygon: Any) -> Iterator[Any]:
    """KiCad's polygons have no holes, so a polygon with a hole is cut in two there."""
    import shapely

    from .._fabrication.outlines import areas

    if not polygon.interiors:
        yield polygon
        return
    left, bottom, right, top = polygon.bounds
    cut = shapely.Polygon(polygon.interiors[0]).representative_point().x
    for side in (left, cut), (cut, right):
        for part in areas(polygon & shapely.box(side[0], bottom, side[1], top)):
            yield from _without_holes(part)
