"""A footprint built into a board by KiCad itself, and that board's copper as a structure."""

import functools
import json
import subprocess
import tempfile
import warnings
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import shapely
from kiutils.footprint import Footprint
from shapely import affinity

import pifa_fast as pf

POURED = {"top": ["F.Cu"], "bottom": ["B.Cu"], "both": ["F.Cu", "B.Cu"]}
SHORTEST_SIDE = 0.12  # mm. Shorter ones belong to KiCad's rounded corners
NEAREST_LINES = 0.02


@functools.cache
def kicad_python():
    for python in "/usr/bin/python3", "python3":
        command = f"{python} -E -c 'import pcbnew; assert pcbnew.Version().startswith(\"6.\")'"
        if subprocess.run(command, shell=True, capture_output=True).returncode == 0:
            return python
    return None


def built_by_kicad(folder, source, poured, length=0, width=0, gap=0.2):
    """Each layer's shape in the structure's own millimetres, the holes, and the rules' report."""
    path = folder / "antenna.kicad_mod"
    pf.io.write_kicad_footprint(path, source)
    origin = origin_of(path, whole := source.structure)
    board = 1e3 * np.transpose([whole.blocks[0].x, whole.blocks[0].y]) - origin
    job = {"footprint": str(path), "board": board.ravel().tolist(), "poured": poured}
    job |= {"length": length, "width": width, "gap": gap}
    command = [kicad_python(), "-E", Path(__file__).with_name("kicad_board.py")]
    run = subprocess.run(command, input=json.dumps(job), capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    found = json.loads(run.stdout)
    for layer in "F.Cu", "B.Cu", "F.Mask":
        shapes = [shapely.Polygon(ring).buffer(0) for ring in found[layer]]
        found[layer] = affinity.translate(shapely.union_all(shapes), *origin)
    found["holes"] = np.reshape(found["holes"], (-1, 3)) + np.append(origin, 0)
    return found | {"origin": origin}


def origin_of(path, whole):
    """As a user finds it: the drawn outline of the ground has the ground's lowest corner."""
    read = Footprint.from_file(str(path), encoding="utf-8")
    ends = [
        (each.start.X, -each.start.Y) for each in read.graphicItems if each.layer == "Dwgs.User"
    ]
    return 1e3 * np.array([whole.sheets[0].x[0], whole.sheets[0].y[0]]) - np.min(ends, axis=0)


def polygon_of(points, origin):
    return affinity.translate(shapely.Polygon([(at.X, -at.Y) for at in points]), *origin)


def pad_of(pad, origin):
    x, y = np.add(origin, (pad.position.X, -pad.position.Y))
    if pad.shape == "custom":
        polygons = [polygon_of(each.coordinates, (x, y)) for each in pad.customPadPrimitives]
        return shapely.union_all([shapely.Point(x, y).buffer(pad.size.X / 2), *polygons])
    return shapely.box(
        x - pad.size.X / 2, y - pad.size.Y / 2, x + pad.size.X / 2, y + pad.size.Y / 2
    )


def made_of(read, origin, layer, pour):
    """A layer's copper, once this pour has given way to the keep-outs."""
    for zone in read.zones:
        assert zone.keepoutSettings.copperpour == "not_allowed"
        if {layer, "*.Cu"} & set(zone.layers):
            pour -= polygon_of(zone.polygons[0].coordinates, origin)
    drawn = [polygon_of(e.coordinates, origin) for e in read.graphicItems if e.layer == layer]
    pads = [pad_of(pad, origin) for pad in read.pads if layer in pad.layers]
    return shapely.union_all([pour, *drawn, *pads])


def grid_lines(shape, axis):
    """Of its straight sides. Of two that nearly coincide, the longer counts."""
    rings = [r for part in shapely.get_parts(shape) for r in (part.exterior, *part.interiors)]
    sides = np.array([side for ring in rings for side in pairwise(ring.simplify(1e-4).coords)])
    sizes = np.ptp(sides, axis=1)
    straight = (sizes[:, axis] < 2e-3) & (sizes[:, 1 - axis] > SHORTEST_SIDE)
    lines = []
    for at in sides[straight, 0, axis][np.argsort(-sizes[straight, 1 - axis])]:
        lines += [round(at, 3)] * all(abs(at - line) > NEAREST_LINES for line in lines)
    return lines


def squared(shape):
    """The cells between those lines that are mostly copper."""
    x, y = (np.unique(grid_lines(shape, axis)) for axis in (0, 1))
    cells = [shapely.box(a, c, b, d) for a, b in pairwise(x) for c, d in pairwise(y)]
    kept = [cell for cell in cells if (cell & shape).area > cell.area / 2]
    return shapely.union_all(kept).simplify(1e-6)


def sheets_of(shape, z):
    sheets = []
    for part in shapely.get_parts(shape):
        left, _, right, _ = part.bounds
        for low, high in pairwise(np.unique(shapely.get_coordinates(part)[:, 1])):
            for strip in shapely.get_parts(part & shapely.box(left, low, right, high)):
                if strip.area:
                    sheets.append(pf.Sheet(*1e-3 * np.reshape(strip.bounds, (2, 2)).T, z))
    return sheets


@functools.cache
def designed(faces, frequency=2.45e9, width=0.03, length=0.04, clearance=0.008):
    board = pf.materials.substrate("FR-4") | pf.materials.metal("copper")
    ground = pf.Ground(x=(0, width), y=(-length, 0))
    return pf.design_printed(frequency, ground, clearance, 0.0016, faces=faces, **board)


def routed(folder, faces, length, *job):
    """The design with this many millimetres of line from its pad, and the source at their end."""
    design = designed(faces, *job)
    whole = design.structure
    width, gap = 1e3 * design.sizes["line_width"], 1e3 * design.sizes.get("line_gap", 0.2e-3)
    found = built_by_kicad(folder, whole, POURED[faces], length, width, gap)
    (x, y), bottom = found["origin"], whole.blocks[0].z[0]
    end, top = round(y - length - width / 2, 3), found["F.Cu"]
    left, right = round(x - width / 2, 3), round(x + width / 2, 3)
    if faces != "bottom":  # the solver takes no arcs, so the track's round end is made square
        top -= shapely.box(left - gap, end - gap, right + gap, y - length)
    top = squared(top | shapely.box(left, end, right, y - length))
    across, foot = (1e-3 * left, 1e-3 * right), 1e-3 * end
    port = pf.Port(across, (1e-3 * round(end - gap, 3), foot), 0, "y")
    if faces == "bottom":
        port = pf.Port(across, foot, (bottom, 0), "z")
    sheets = [*sheets_of(top, 0), *sheets_of(squared(found["B.Cu"]), bottom)]
    vias = [pf.Via(1e-3 * a, 1e-3 * b, (bottom, 0), 5e-4 * drill) for a, b, drill in found["holes"]]
    return replace(whole, sheets=sheets, vias=vias, ports=[port]), found


@functools.cache
def match_and_rules(faces, length):
    """Return loss at 2.45 GHz, and the rules' report. The tests and the manual share them."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("error", pf.PifaWarning)  # the manual ignores them, and may ask first
        built, found = routed(Path(folder), faces, length)
        return pf.return_loss_db(built.impedance(2.45e9)), found["rules"]
