"""The antenna in three dimensions, in millimetres, as plotly's traces."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely

from .._arguments.ndarrays import Floats
from .._fabrication.outlines import from_above, pieces
from .._fabrication.plan import plan_of
from ..circuits.lumped import load_text
from ..merits._band_search import FEW_FEEDS, MANY_FEEDS
from ..results import Currents
from ..solutions.solution import Solution
from ..structures._placed import placed
from ..structures._sources import element_of, structure_of
from .charts import GRID, Figure
from .markup import label, numbers

_MM = 1e3
_METAL, _DIELECTRIC, _FEED, _LOAD, _GROUND = "#d9975a", "#2f8f55", "#d62728", "#222222", "#c9ced4"
_THINNEST_SHOWN = 0.06  # a solder mask would only blur the copper's outline
_MOST_PLATES = 4096


def solid_figure(solution: Solution, currents: Currents | None) -> Figure:
    """With currents, the first trace is the mesh, which the page colours cell by cell."""
    traces, feeds = _meshed(solution, currents) if currents else _plates(solution)
    points = np.hstack([np.array([each[axis] for axis in "xyz"], float) for each in traces])
    low, high = np.nanmin(points, axis=1), np.nanmax(points, axis=1)
    if not solution.whole_sphere:
        margin = (high - low).max() / 6 * np.array([1, 1, 0])
        low, high = low - margin, high + margin
        floor = _flat(shapely.box(*low[:2], *high[:2]), -(high - low).max() / 1000)
        traces.append(_faces("Infinite ground", floor, _GROUND))
    sizes = 1.04 * np.maximum(high - low, (high - low).max() / 8)
    scene: Figure = {"aspectmode": "manual", "dragmode": "turntable"}
    scene["aspectratio"] = dict(zip("xyz", (1.65 * sizes / np.linalg.norm(sizes)), strict=True))
    for axis, middle, size in zip("xyz", (low + high) / 2, sizes, strict=True):
        scene[f"{axis}axis"] = {
            "title": {"text": f"{axis} (mm)", "font": {"size": 12}},
            "range": [middle - size / 2, middle + size / 2],
            "nticks": max(round(7 * size / sizes.max()), 3),
            "tickfont": {"size": 10},
            "gridcolor": GRID,
            "zeroline": False,
            "showspikes": False,
        }
    if high[2] - low[2] < sizes.max() / 10:  # too low for its labels
        scene["zaxis"] |= {"title": {"text": ""}, "showticklabels": False}
    scene["annotations"] = [
        dict(zip("xyz", place.tolist(), strict=True))
        | {"text": label(name), "font": {"color": _FEED}, "arrowcolor": _FEED, "arrowwidth": 1}
        | {"arrowhead": 0, "ax": -18, "ay": -30, "bgcolor": "rgba(255,255,255,0.85)"}
        for name, place in zip(_feed_names(solution), feeds, strict=False)
    ]
    legend = {"orientation": "h", "x": 0, "y": 0, "yanchor": "top"}
    margins = {"l": 0, "r": 0, "t": 0, "b": 30}
    return {"data": traces, "layout": {"scene": scene, "legend": legend, "margin": margins}}


def _feed_names(solution: Solution) -> list[str]:
    """A board's feeds go by their pads too."""
    count = len(solution)
    named = solution._circuit.feeds[: FEW_FEEDS if count <= MANY_FEEDS else 1]
    pads = getattr(getattr(solution._solver.source, "simplification", None), "feeds", ())
    return [
        "Feed" + f" {number}" * (count > 1) + "".join(f" ({p.name})" for p in pads[port : port + 1])
        for number, port in enumerate(named, 1)
    ]


def _meshed(solution: Solution, currents: Currents) -> tuple[list[Figure], Floats]:
    whole, cells = structure_of(solution), _MM * currents.cells
    points, corners = np.unique(cells.reshape(-1, 3).round(4), axis=0, return_inverse=True)
    triangles = corners.reshape(-1, 4)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    mesh = {"type": "mesh3d"} | dict(zip("xyz", numbers(points.T, 4), strict=True))
    traces = [mesh | dict(zip("ijk", triangles.T.tolist(), strict=True))]

    edges: list[Floats] = []
    fills = []
    levels = np.unique(cells[np.ptp(cells[..., 2], axis=1) == 0, 0, 2])
    for _, block, rings in placed(whole, "blocks"):
        bottom, top = _MM * np.array(block.z)
        if top - bottom > _THINNEST_SHOWN or not edges:
            edges += _cage([_MM * ring for ring in rings], top - bottom)
        # A face takes the pointer from all behind it, so a cover has edges alone.
        if top - bottom > _THINNEST_SHOWN and (abs(levels - top) < _THINNEST_SHOWN).any():
            fills.append(_flat(from_above(rings), (bottom + top) / 2))
    traces += _dielectric(edges, fills)

    ends = np.array([_MM * port._ends.mean(axis=1) for port in whole.ports])
    return traces + _ports(solution, ends), ends[solution._circuit.feeds, 1]


def _plates(solution: Solution) -> tuple[list[Figure], Floats]:
    """Of a quick model, or of each element of an array."""
    plan = plan_of(*element_of(solution))
    (plate, *_), (port,) = plan.metal, plan.ports
    places = _MM * np.reshape(getattr(solution.model, "positions", (0, 0)), (-1, 2))
    turns = np.exp(1j * np.asarray(getattr(solution.model, "rotations", 0))) * np.ones(len(places))
    shape = shapely.simplify(plate.shape, plate.shape.length * len(places) ** 0.5 / 20000)

    def copies(points: Any, most: int | None = _MOST_PLATES) -> Floats:
        x, y, z = np.moveaxis(np.asarray(points, float), -1, 0)
        at = np.multiply.outer(x + 1j * y, turns[:most]) + places[:most] @ [1, 1j]
        moved = np.stack(np.broadcast_arrays(at.real, at.imag, z[..., np.newaxis]), axis=-1)
        return np.asarray(np.moveaxis(moved, -2, 0))

    faces = [_flat(shape, plate.z)]
    for (x0, y0), (x1, y1) in (wall.coords for wall in plan.walls):
        wall = np.array([[x0, y0, 0], [x1, y1, 0], [x1, y1, plate.z], [x0, y0, plate.z]])
        faces.append(wall[[[0, 1, 2], [0, 2, 3]]])
    traces = [_faces("Plate and short", copies(np.vstack(faces)).reshape(-1, 3, 3), _METAL)]
    if getattr(plan.antenna, "eps_r", 1) > 1:
        ring = np.pad(shape.exterior.coords[:-1], ((0, 0), (0, 1)))
        traces += _dielectric(
            [each for edge in _cage([ring], plate.z) for each in copies(edge)], []
        )
    assert port.probe
    ends = copies([[*port.probe[:2], 0], [*port.probe[:2], plate.z]], None)
    return traces + _ports(solution, ends), ends[solution._circuit.feeds, 1]


def _ports(solution: Solution, ends: Floats) -> list[Figure]:
    """`ends` are each port's two terminals."""
    feeds, loads = solution._circuit.feeds[:_MOST_PLATES], solution.loads
    texts = {
        "Feed": {port: f"Feed {number}" for number, port in enumerate(feeds, 1)},
        "Part": {port: label(load_text(load)) for port, load in loads.items()},
    }
    width = 6 if len(feeds) <= MANY_FEEDS else 2
    return [
        _lines(name, ends[list(own)], colour, width)
        | {
            "mode": "lines+markers",
            "marker": {"size": 0.4 * width, "color": colour},
            "hoverinfo": "text",
        }
        | {"text": [text for text in own.values() for _ in range(3)]}
        for (name, own), colour in zip(texts.items(), (_FEED, _LOAD), strict=True)
        if own
    ]


def _dielectric(edges: list[Floats], fills: list[Floats]) -> list[Figure]:
    traces = [_lines("Dielectric", edges, _DIELECTRIC, 2)] if edges else []
    if fills:
        faces = _faces("Dielectric", np.vstack(fills), _DIELECTRIC)
        traces.append(faces | {"opacity": 0.15, "showlegend": False})
    return [trace | {"legendgroup": "dielectric"} for trace in traces]


def _cage(rings: list[Floats], height: float) -> list[Floats]:
    """A prism's edges. One with many corners has a few uprights only."""
    rise, lines = np.array([0, 0, height]), []
    for ring in rings:
        closed = np.vstack([ring, ring[:1]])
        uprights = ring[:: len(ring) // 12 + 1]
        lines += [closed, closed + rise, *np.stack([uprights, uprights + rise], axis=1)]
    return lines


def _flat(shape: Any, z: float) -> Floats:
    """Its triangles, [triangle, corner, xyz]."""
    triangles = pieces(shapely.constrained_delaunay_triangles(shape))
    corners = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
    return np.pad(corners, ((0, 0), (0, 0), (0, 1)), constant_values=z)


def _faces(name: str, triangles: Floats, colour: str) -> Figure:
    corners = np.arange(triangles.size // 3).reshape(-1, 3).T.tolist()
    return (
        {"type": "mesh3d", "name": name, "color": colour, "showlegend": True, "hoverinfo": "skip"}
        | {"flatshading": True, "lighting": {"ambient": 0.75, "diffuse": 0.35, "specular": 0}}
        | dict(zip("xyz", numbers(triangles.reshape(-1, 3).T, 4), strict=True))
        | dict(zip("ijk", corners, strict=True))
    )


def _lines(name: str, lines: Iterable[Floats], colour: str, width: float) -> Figure:
    points = np.vstack([part for line in lines for part in (line, np.full((1, 3), np.nan))])
    trace = {"type": "scatter3d", "mode": "lines", "name": name, "hoverinfo": "skip"}
    trace |= dict(zip("xyz", numbers(points.T, 4), strict=True))
    return trace | {"line": {"color": colour, "width": width}}
