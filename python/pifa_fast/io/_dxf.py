"""Writes outlines as DXF, through ezdxf. docs/files.md lists the layers."""

import io
from typing import Any

from .._arguments.files import FilePath
from .._arguments.writing import replacing
from ..antenna import Feed

_COLOURS = {
    "ANTENNA": 2,
    "BEND": 5,
    "BOARD": 3,
    "FEED": 1,
    "PINS": 4,
    "PORTS": 1,
    "UPRIGHT": 5,
    "VIAS": 4,
}
_COAX_RATIO = 3.35  # of the radii of a 50 Ω line in PTFE, as in an SMA connector
_LEAST_CLEARANCE = 0.35  # mm: a plated hole's ring, and the gap round it


def write_dxf(path: FilePath, source: Any, feed: Feed | None = None) -> None:
    """Writes a plate to be cut, or a board's copper, as closed outlines in millimetres.

    A plate comes with its short unfolded, the line to bend it on, and holes for the feed and the
    pins. A structure has a layer for each level of its metal, with a clearance round each probe.

    Args:
        path: the file to write.
        source: an antenna, a model, a `Structure`, a `Board`, or what a design call or `tune`
            returns.
        feed: the probe of an antenna or a model, for its hole. A design has its own.

    Examples:
        >>> import pifa_fast as pf
        >>> pf.io.write_dxf("plate.dxf", pf.design(2.45e9, height=0.003, width=0.04))
    """
    import ezdxf.filemanagement
    import ezdxf.units

    drawing = ezdxf.filemanagement.new("R2000", units=ezdxf.units.MM)
    space = drawing.modelspace()
    for layer, parts in _layers(source, feed).items():
        if parts:
            drawing.layers.add(layer, color=_COLOURS.get(layer, 7))
        for part in parts:
            on_layer = {"layer": layer}
            if isinstance(part, tuple):
                space.add_circle(part[:2], part[2], dxfattribs=on_layer)
                continue
            lines = [part.exterior, *part.interiors] if part.area else [part]
            for line in lines:
                corners = line.coords[:-1] if line.is_closed else line.coords
                space.add_lwpolyline(corners, close=line.is_closed, dxfattribs=on_layer)
    text = io.StringIO()
    drawing.write(text)
    with replacing(path) as file:
        file.write(drawing.encode(text.getvalue()))


def _layers(source: Any, feed: Feed | None) -> dict[str, list[Any]]:
    """Returns the layers by name. Each holds polygons, or circles as (x, y, radius)."""
    import shapely

    from .._fabrication.outlines import joined, pieces
    from .._fabrication.plan import plan_of

    plan = plan_of(source, feed)
    if plan.antenna:
        height, plate = plan.metal[0]
        bends = plan.walls[:1] if getattr(plan.antenna, "short_width", None) != 0 else []
        tabs = [shapely.box(bend.bounds[0], -height, bend.bounds[2], 0) for bend in bends]
        blank = pieces(joined([plate, *tabs]))
        return {"PLATE": blank, "BEND": bends, "FEED": plan.probes, "PINS": plan.vias}

    flats, layers = [*plan.grounds, *plan.metal], {}
    for z in sorted({flat.z for flat in flats}, reverse=True):
        metal = joined([flat.shape for flat in flats if flat.z == z])
        layers[f"METAL_Z{z + 0:g}".replace(".", "_")] = pieces(metal - joined(_clearances(plan, z)))
    outlines = (piece for _, shape in plan.blocks for piece in pieces(shape))
    boards = list(dict.fromkeys(outlines))  # once for all the layers of a stack-up
    strips = [port.shape for port in plan.ports if not port.probe]
    walls = [piece for wall in plan.walls for piece in pieces(wall)]
    others = {"UPRIGHT": walls, "PORTS": strips, "FEED": plan.probes, "VIAS": plan.vias}
    layers["ANTENNA"] = pieces(joined([flat.shape for flat in plan.shaped]))
    return {**layers, "BOARD": boards, **others}


def _clearances(plan: Any, z: float) -> list[Any]:
    """The antipads on this layer. Metal would short a probe at its ground's end."""
    found = []
    for port in plan.ports:
        foot, top = port.ends
        if (
            port.probe
            and z == (top if plan.on_ground(top) and not plan.on_ground(foot) else foot).z
        ):
            radius = max(_COAX_RATIO * port.probe.radius, port.probe.radius + _LEAST_CLEARANCE)
            found.append(port.shape.buffer(radius, quad_segs=18))
    return found
