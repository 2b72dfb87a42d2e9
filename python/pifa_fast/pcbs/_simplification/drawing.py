"""The parts of a structure, from a board's simplified layout."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import shapely

from ..._arguments.checks import warn
from ..._constants import SPEED_OF_LIGHT
from ...circuits.lumped import Load
from ...structures.parts import AnyPort, Port, Via
from ...structures.polygons import StripPort
from .._vacancy import Vacancy
from .._wiring import Wiring
from ..drawn import DrawnPcb
from ..items import Area, Drill, Point
from .artwork import Artwork
from .layout import Layout, layout_of
from .ports import PortPlacer, Site
from .shapes import HAIR, meeting, pieces, united
from .substrate import equivalent_stackup
from .vias import NEAREST_VIA, is_ground_cut_off

_OPEN = Load(capacitance=1e-15)


class Drawing(NamedTuple):
    """The parts of the structure; and for a report, areas and places in the file's coordinates.

    The ports are the feeds, the fitted parts, and last the `track_ends`.
    """

    parts: dict[str, Any]
    body: Area
    copper: tuple[Area, ...]
    track_ends: tuple[Point, ...]
    assumptions: tuple[str, ...]


def drawing_of(
    pcb: DrawnPcb, wiring: Wiring, frequency: float, detail: float, vacancy: Vacancy | None = None
) -> Drawing:
    art = Artwork(vacancy.stand_in if vacancy else pcb, wiring.feeds[0].pad)
    fitted = [part for part in wiring.parts if part.load]
    feeds = [(art.own_pad(f.pad), f.ground and art.own_pad(f.ground)) for f in wiring.feeds]
    bridges = [(art.own_pad(part.pads[0]), art.own_pad(part.pads[1])) for part in fitted]
    layout = layout_of(art, feeds, bridges, 1e3 * SPEED_OF_LIGHT / frequency, detail)
    layout = _vacated(art, layout, vacancy) if vacancy else layout

    placer = PortPlacer(layout, art.levels)
    gaps = [placer.between(*pair) for pair in bridges]
    ports = []
    for (pad, ground), given in zip(feeds, wiring.feeds, strict=True):
        site = (ground and placer.between(pad, ground)) or placer.to_ground(pad)
        if site is None:
            raise ValueError(
                f"the feed {given.pad.name} has no ground beside it or below it: "
                "feed a pad or a point that is within 3 mm of the ground"
            )
        ports.append(_port(art, site))
        if is_ground_cut_off(art, site.start, site.layers[0], layout.stitched):
            warn(
                f"the ground at the feed {given.pad.name} is a small island, with no via within "
                f"{NEAREST_VIA:g} mm to a large pour. It is solved as one body with the pours, "
                "but the real answer depends on the tracks round it, and on how they end"
            )
    for part, site in zip(fitted, gaps, strict=True):
        if site is None:
            raise ValueError(
                f"{part.reference} has no clear gap between its pads, on one layer: "
                f'leave it open, with fit={{"{part.reference}": "open"}}'
            )
        ports.append(_port(art, site, part.load))
    ends = [(site, end.load) for end in layout.track_ends if (site := placer.to_ground(end.pad))]
    ends += [(site, _OPEN) for mouth in layout.crossed_slots if (site := placer.across(mouth))]

    stackup = equivalent_stackup(art, layout.live, layout.metal)
    parts = {
        "sheets": tuple(
            stackup.copper(layer, shapely.transform(piece, art.in_structure))
            for layer, area in enumerate(layout.metal)
            for piece in pieces(area)
        ),
        "blocks": tuple(
            block
            for piece in pieces(layout.substrate)
            for block in stackup.blocks(shapely.transform(piece, art.in_structure))
        ),
        "ports": (*ports, *(_port(art, *end) for end in ends)),
        "vias": tuple(_via(art, via) for via in layout.vias),
    }
    return Drawing(
        parts,
        art.in_file(united([layout.stitched & united(layout.metal)])),
        tuple(art.in_file(area) for area in layout.metal),
        tuple(art.in_file(shapely.Point(site.end)).coords[0] for site, _ in ends),
        tuple(_sentences(art, layout, len(ends))),
    )


def _vacated(art: Artwork, layout: Layout, vacancy: Vacancy) -> Layout:
    """A joint to copper that was left out is left out too."""
    metal, vias, own = [*layout.metal], [*layout.vias], vacancy.layer
    held = metal[own] = united([metal[own] - art.own(vacancy.area)])
    for via in map(art.own_drill, vacancy.vias):
        place = shapely.Point(via.position)
        planes = [i for i, area in enumerate(metal) if i != own and area.contains(place)]
        vias = [each for each in vias if place.distance(shapely.Point(each.position)) > HAIR]
        if planes:
            vias.append(replace(via, layers=(min(own, *planes), max(own, *planes))))
            held |= place
    metal[own] = united([metal[own], meeting(art.own(vacancy.joints), held)]).simplify(1e-6)
    return layout._replace(metal=metal, vias=vias)


def _sentences(art: Artwork, layout: Layout, track_ends: int) -> Iterator[str]:
    def places(area: Area) -> str:
        points = (art.in_file(part).point_on_surface() for part in pieces(area))
        return " and ".join(f"({1e3 * at.x:.1f} mm, {1e3 * at.y:.1f} mm)" for at in points)

    if not layout.slots.is_empty:
        yield f"No layer has a pour at {places(layout.slots)}, which is solved as a slot."
    if not layout.slits.is_empty:
        yield (
            f"Notches in the pours' edges, as round a header's pins, are solved as "
            f"{len(pieces(layout.slits))} deeper slits with the same inductance (detail=)."
        )
    if not layout.loose.is_empty:
        yield f"The pours at {places(layout.loose)} have too few vias to be solved as one body."
    if not layout.floating.is_empty:
        yield (
            f"No copper joins the pours at {places(layout.floating)} to the antenna's ground, "
            "and they are solved so. A part that joins them is fitted with fit=."
        )
    if track_ends:
        yield "The tracks beside the antenna are solved with open ends, as on a bare board."


def _at(art: Artwork, place: Any, layer: int) -> tuple[float, float, float]:
    x, y = art.in_structure(place).tolist()
    return x, y, art.stackup.levels[layer]


def _port(art: Artwork, site: Site, load: Load | None = None) -> AnyPort:
    start, end = _at(art, site.start, site.layers[0]), _at(art, site.end, site.layers[1])
    width = 1e-3 * float(site.width)
    if start[2] == end[2]:
        return StripPort(start, end, width, load=load)
    x, y, heights = (end[0], end[0]), (end[1], end[1]), sorted([start[2], end[2]])
    return Port(x, y, (heights[0], heights[1]), "z", radius=width / 2, load=load)


def _via(art: Artwork, via: Drill) -> Via:
    (x, y, top), (_, _, bottom) = (_at(art, via.position, layer) for layer in via.layers)
    return Via(x, y, (bottom, top), 1e-3 * via.diameter / 2)
