"""Writes a printed antenna as a footprint in the format of KiCad 6, which later ones open."""

import re
from collections.abc import Iterator
from typing import Any

from ._files import FilePath, path_of
from ._writing import replacing

_FONT = "(effects (font (size 1 1) (thickness 0.15)))"


def write_kicad_footprint(path: FilePath, source: Any) -> None:
    """Writes a printed antenna's copper as a KiCad footprint, without its ground.

    Pad 1 is the feed, at the origin, and pad 2 joins the short to the ground. A rule area keeps
    copper pours off the clearance, and a line on the drawings layer marks the ground's edge.

    Args:
        path: a name that ends in .kicad_mod. It also names the footprint.
        source: a `Structure` such as `printed_ifa` gives, or a `PrintedDesign`.
    """
    from ..structures._plan import joined, pieces, plan_of

    plan = plan_of(source)
    fed = [
        (flat.z, piece)
        for flat in plan.metal
        for piece in pieces(flat.shape)
        if plan.feeds and piece.intersects(plan.feeds[0])
    ]
    if plan.antenna or len(plan.feeds) != 1 or not plan.grounds or len(fed) != 1:
        raise ValueError(
            "a footprint needs a printed antenna: one piece of flat copper with one feed, beside a "
            "ground. A plate is written as DXF"
        )
    ((level, copper),), ground = fed, plan.grounds[0].shape
    if len(plan.ports) + len(plan.probes) > 1 or any(map(copper.intersects, plan.walls)):
        raise ValueError("a footprint holds flat copper and one feed, but no load or upright sheet")
    on_level = any(flat.z == level for flat in plan.grounds)
    pads = list(_pads(plan, copper, ground if on_level else None))
    origin = pads[0][1].centroid

    def place(x: float, y: float) -> str:
        return f"{_number(x - origin.x)} {_number(origin.y - y)}"  # KiCad's y points down

    def points(polygon: Any) -> str:
        return f"(pts {' '.join(f'(xy {place(*at)})' for at in polygon.exterior.coords[:-1])})"

    name = re.sub(r"[^\w.+-]", "_", path_of(path).stem)
    left, _, right, top = copper.bounds
    lines = [
        f'(footprint "{name}" (version 20211014) (generator pifa_fast) (layer "F.Cu")',
        '(descr "A printed antenna. It is tuned for one board and one size of ground.")',
        # This tag lets the copper join the nets of both pads.
        f'(tags "{"net tie " * (len(pads) > 1)}antenna")',
        "(attr exclude_from_pos_files exclude_from_bom)",
    ]
    for kind, text, above in ("reference", "REF**", 1.5), ("value", name, 3):
        at = place((left + right) / 2, top + above)
        lines.append(f'(fp_text {kind} "{text}" (at {at}) (layer "F.Fab") {_FONT})')
    for part in _without_holes(copper):
        lines.append(f'(fp_poly {points(part)} (layer "F.Cu") (width 0) (fill solid))')
    for number, pad, drill in pads:
        x0, y0, x1, y1 = pad.bounds
        at = f"(at {place(*pad.centroid.coords[0])}) (size {_number(x1 - x0)} {_number(y1 - y0)})"
        kind = f"thru_hole circle {at} (drill {_number(drill)})" if drill else f"smd rect {at}"
        layers = "*.Cu" if drill else '"F.Cu"'
        lines.append(
            f'(pad "{number}" {kind} (layers {layers}){" (zone_connect 2)" * (number == 2)})'
        )

    boards = [
        shape for block, shape in plan.blocks if level in (round(1e3 * z, 6) for z in block.z)
    ]
    for clear in pieces(joined([*boards, copper.envelope]).envelope - ground):
        for edge in pieces(clear.boundary.intersection(ground)):
            start, end = (place(*edge.coords[index]) for index in (0, -1))
            lines.append(f'(fp_line (start {start}) (end {end}) (layer "Dwgs.User") (width 0.1))')
        for part in _without_holes(clear):
            lines.append(
                '(zone (net 0) (net_name "") (layers *.Cu) (hatch edge 0.5) '
                "(connect_pads (clearance 0)) (min_thickness 0.25) (keepout (tracks allowed) "
                "(vias not_allowed) (pads allowed) (copperpour not_allowed) (footprints allowed)) "
                f"(fill (thermal_gap 0.5) (thermal_bridge_width 0.5)) (polygon {points(part)}))"
            )
    with replacing(path) as file:
        file.write(("\n  ".join(lines) + "\n)\n").encode())


def _number(value: float) -> str:
    return f"{round(value, 6) + 0:.6f}".rstrip("0").rstrip(".")


def _pads(plan: Any, copper: Any, ground: Any) -> Iterator[tuple[int, Any, float]]:
    """Each one's number, outline and drill. The feed's is first."""
    import shapely

    from ..structures._plan import pieces

    for number, posts, flats in (1, plan.probes, plan.ports), (2, plan.vias, [ground]):
        for post in posts:
            if copper.intersects(post.shape):
                yield number, post.shape.buffer(2.5 * post.radius), 2 * post.radius
        for flat in filter(None, flats):
            for edge in pieces(shapely.line_merge(copper.intersection(flat))):
                # The ground's pad reaches into the pour. The feed's leaves its gap open.
                both_sides = edge.buffer(edge.length, cap_style="flat")
                yield number, (both_sides & copper if number == 1 else both_sides).envelope, 0


def _without_holes(polygon: Any) -> Iterator[Any]:
    """KiCad's polygons have none, so one with a hole is cut in two there."""
    import shapely

    from ..structures._plan import pieces

    if not polygon.interiors:
        yield polygon
        return
    left, bottom, right, top = polygon.bounds
    cut = shapely.Polygon(polygon.interiors[0]).representative_point().x
    for side in (left, cut), (cut, right):
        for part in pieces(polygon & shapely.box(side[0], bottom, side[1], top)):
            if part.area:
                yield from _without_holes(part)
