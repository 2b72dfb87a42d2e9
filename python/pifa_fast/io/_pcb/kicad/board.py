"""Walks through a KiCad board and its footprints."""

from __future__ import annotations

import contextlib
import gc
import re
import statistics
from collections import Counter
from collections.abc import Iterator

import shapely

from ...._arguments.files import FilePath, fault
from ....pcbs.items import Area, Component, Drill, Pad, Point
from .. import shapes
from ..drawing import Drawing, hole_shapes
from ..outline import outline_of
from ..shapes import Points
from .copper import Copper
from .graphics import KINDS, Frame, area_of, kind_of, listed_points, path_of
from .layers import Layers, layer_names, stated_stack, version_of
from .pads import PadShapes, hole_of, optional_layers, stack_of
from .rules import Rules
from .sexpr import Flaw, Node, line_of, parsed, tidied
from .zones import Zone, poured, stored_fills, unfilled

_NO_COPPER = {"image", "generated", "group", "point", "layers", "setup", "stackup"}
_TEXTS = {"text", "property", "text_box"}
_TRUE = {"yes", "y", "true", "1", "x", "dnp", "dnf"}
_REFERENCE = re.compile(r"(?:Board_\d+-)?([A-Za-z]+[1-9]\d*)")
_MOST_NAMED = 4
_LEAST_OPENING = 10e-6  # m²
_NEWEST_VERSION = 2026_02_06


@contextlib.contextmanager
def _no_search_for_cycles() -> Iterator[None]:
    """The file's lists have none, and the search would take a fifth of the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


@_no_search_for_cycles()
def read_kicad(text: str, path: FilePath) -> Drawing:
    text, root = tidied(text), []
    try:
        root = parsed(text)
        return _Board(Node(root), path).drawing()
    except Flaw as flaw:
        raise fault(path, line_of(flaw.place, root, text), flaw) from None


class _Board:
    def __init__(self, board: Node, path: FilePath) -> None:
        self.board, self.layers, self.rules = board, Layers(board), Rules(board, path)
        self.nets = {net.word(): "".join(net.words()[1:2]) for net in board.children("net")}
        self.copper = [Copper() for _ in self.layers.all]
        self.edges: list[Points] = []
        self.openings: list[Area] = []
        self.zones: list[Zone] = []
        self.drills: list[Drill] = []
        self.pads: list[Pad] = []
        self.components: list[Component] = []
        self.left_out: list[str] = []
        self.remarks: dict[str, None] = {}  # an ordered set
        self.pad_shapes = PadShapes(self.left_out)

    def drawing(self) -> Drawing:
        for item in self.board.children():
            if item.name in ("footprint", "module"):
                self._add_footprint(item)
            else:
                self._add(item, Frame())
        for zone in self.zones:
            for layer, area in stored_fills(zone, self.layers, version_of(self.board)):
                self.copper[layer].fills.append((area, zone.net))
        copper = [layer.merged() for layer in self.copper]
        empty = unfilled(self.zones)
        extent = copper if self.edges else copper + [zone.outline() for zone in empty]
        if not self.edges and all(area.is_empty for area in extent):
            raise self.board.flaw("the board has no copper and no outline")
        outline, about_outline = outline_of(self.edges, extent)
        if empty:
            self._pour(empty, outline)
            copper = [layer.merged() for layer in self.copper]
        if (bare := shapes.merged(self.openings).area) > _LEAST_OPENING:
            self.remarks[
                f"The file draws {1e6 * bare:.3g} mm² of openings in the solder mask besides its "
                "pads, but the mask is taken to cover them (stackup=)."
            ] = None
        if version_of(self.board) > _NEWEST_VERSION:
            self.remarks["The file is newer than KiCad 10, and is read as that would be."] = None
        if (copies := _copies(self.components)) > 1:
            self.remarks[
                f"The file seems to be a panel of {copies} boards, and all of it is taken. For a "
                "board that is broken out, give that board's own file."
            ] = None
        if self.left_out:
            self.remarks[f"This copper is left out: {_some(self.left_out)}."] = None
        return Drawing(
            outline,
            copper,
            self.drills,
            self.pads,
            self.components,
            self.layers.names,
            y_down=True,
            assumptions=[*about_outline, *self.remarks],
            stack=list(stated_stack(self.board)),
            thickness=self.board["general"].size("thickness", 0) or None,
        )

    def _net_of(self, item: Node) -> str:
        """Before KiCad 10 a net has a number, with or without its name; since then, a name."""
        words = item.words("net")
        if len(words) != 1:
            return "".join(words[1:2])
        return self.nets.get(words[0], item.word("net_name", "" if words[0] == "0" else words[0]))

    def _layers_of(self, item: Node) -> list[int]:
        names = layer_names(item)
        on = self.layers.named(names)
        if not on and (absent := [name for name in names if name.endswith(".Cu")]):
            self.left_out.append(f"a {kind_of(item)} on {absent[0]}, which the board does not have")
        return on

    def _add(self, item: Node, frame: Frame) -> None:
        kind = kind_of(item)
        if kind in _NO_COPPER:
            return
        names = layer_names(item)
        if kind in KINDS and "Edge.Cuts" in names:
            self.edges.append(frame.points(path_of(item)))
        elif "Edge.Cuts" in names and kind != item.name and kind not in _TEXTS:
            self.remarks[f"A {_legible(item.name)} on the edge layer is not cut."] = None
        if kind in KINDS and ("F.Mask" in names or "B.Mask" in names):
            self.openings.append(frame.area(area_of(item)))
        if kind == "zone" and "keepout" not in item and ("F.Mask" in names or "B.Mask" in names):
            self.openings.append(Zone(item, "", []).outline())
        if kind == "via":
            return self._add_via(item)
        if not (on := self._layers_of(item)):
            if kind in ("segment", "zone", *KINDS) and not names:
                raise item.flaw(f"this {item.name} has no (layer ...)")
            return
        net = self._net_of(item)
        if kind == "segment":
            track = item.point("start"), item.point("end"), item.size("width"), net
            self.copper[on[0]].strokes.append(track)
        elif kind == "zone":  # a footprint's has the board's coordinates
            self.zones.append(Zone(item, net, on))
        elif kind in KINDS:
            self._add_figure(item, frame, on, net)
        elif kind in _TEXTS:
            self._add_text(item, frame, on[0])
        else:
            self.left_out.append(f"a {kind} on {self.layers.names[on[0]]}")

    def _add_figure(self, item: Node, frame: Frame, on: list[int], net: str) -> None:
        area = frame.area(area_of(item))
        for layer in on:
            self.copper[layer].figures.append((area, net))
        is_dashed = item["stroke"].word("type", "solid") not in ("solid", "default")
        if is_dashed or "hatch" in item.word("fill"):
            self.remarks["Dashed lines and hatched figures on copper are taken as solid."] = None

    def _add_text(self, item: Node, frame: Frame, layer: int) -> None:
        """The file holds the outlines of a TrueType text, but not the strokes of KiCad's font."""
        words = item.words()[item.name in ("fp_text", "property") :]
        is_hidden = (
            "hide" in words[1:] or item.word("hide") == "yes" or item["effects"].flag("hide")
        )
        text = next((word for word in words if word != "locked"), "").strip()
        if kind_of(item) == "text_box" and item.word("border", "yes") == "yes":
            self.left_out.append(f"the border of a text box on {self.layers.names[layer]}")
        if is_hidden or not text:
            return
        letters = item["render_cache"].children("polygon")
        if letters and "knockout" not in item.words("layer") and item.word("knockout") != "yes":
            for letter in letters:
                self.copper[layer].fills.append((_glyph(letter), ""))
        else:
            place = _place(frame.point(item.point("at", item.point("start", (0, 0)))))
            self.left_out.append(f"the text {text[:20]!r} on {self.layers.names[layer]} at {place}")

    def _add_via(self, via: Node) -> None:
        position, net, kinds = via.point("at"), self._net_of(via), via.words()
        on = self.layers.named(via.words("layers"))
        if not {"blind", "buried", "micro"} & set(kinds):
            on = [0, self.layers.bottom]
        elif len(on) < 2:
            raise via.flaw("a blind, buried or micro via must name two of the board's layers")
        ends, on = (on[0], on[-1]), list(range(on[0], on[-1] + 1))
        drill = via.size("drill", 0) or self.rules.via_drill(net, "micro" in kinds)
        self.drills.append(Drill(position, drill or via.size("size") / 2, ends))
        if "backdrill" in via or "tertiary_drill" in via:
            self.remarks["Vias that are drilled back are taken to keep their whole length."] = None
        optional = optional_layers(via, on, ends)
        for layer, form in stack_of(via, self.layers, on).items():
            if layer in optional:
                self.copper[layer].rings.append((shapes.stroke([position], form.size("size")), net))
            else:
                self.copper[layer].strokes.append((position, position, form.size("size"), net))

    def _add_footprint(self, footprint: Node) -> None:
        if "transform" in footprint:
            raise footprint.flaw(
                "this footprint has a form from after KiCad 10: give the board's Gerber files"
            )
        frame, items = Frame.of(footprint), footprint.children()
        fields = {
            words[0]: _field_text(words[1:])
            for item in items
            if item.name in ("fp_text", "property") and len(words := item.words()) > 1
        }
        reference, value = (
            fields.get(name, fields.get(name.lower(), "")) for name in ("Reference", "Value")
        )
        is_flipped = self.layers.named(footprint.words("layer")) == [self.layers.bottom]
        first = len(self.pads)
        for item in items:
            if item.name == "pad":
                self._add_pad(item, frame, reference, is_flipped)
            else:
                self._add(item, frame)
        # KiCad 7 marks a part with an empty field "dnp". People add fields of their own.
        is_absent = "dnp" in footprint.words("attr") or fields.get("dnp") == ""
        is_absent |= any(
            k.lower() in ("dnp", "dnf") and v.lower() in _TRUE for k, v in fields.items()
        )
        pads, name = tuple(self.pads[first:]), _legible(footprint.word())
        self.components.append(Component(reference, value, name, pads, not is_absent))

    def _add_pad(self, pad: Node, parent: Frame, reference: str, is_flipped: bool) -> None:
        if len(words := pad.words()) < 3:
            raise pad.flaw("a pad must have a number, a type and a shape")
        on, hole = self._layers_of(pad), hole_of(pad)
        if not on and not hole:
            return
        frame, net, ends = Frame.of(pad, parent), self._net_of(pad), (0, self.layers.bottom)
        is_plated, bare = words[1] == "thru_hole", None
        if hole:
            (x, y), diameter = hole
            end = frame.point((x, y)) if x or y else None
            self.drills.append(Drill(frame.point((-x, -y)), diameter, ends, is_plated, end))
            bare = None if is_plated else hole_shapes(self.drills[-1:])[0]
        optional = optional_layers(pad, on, ends) if is_plated else []
        areas: dict[int, Area] = {}
        placed: dict[Node, Area] = {}
        for layer, form in stack_of(pad, self.layers, on).items():
            if form not in placed:
                placed[form] = _around(frame.area(self.pad_shapes.of(pad, form)), bare)
            if not placed[form].is_empty:
                areas[layer], copper = placed[form], self.copper[layer]
                (copper.rings if layer in optional else copper.figures).append((areas[layer], net))
        if sides := tuple(sorted(areas, reverse=is_flipped)):
            number, position = _legible(words[0]), frame.point((0, 0))
            self.pads.append(
                Pad(reference, number, position, areas[sides[0]], sides, _legible(net))
            )

    def _pour(self, zones: list[Zone], outline: Area) -> None:
        holes = shapes.merged(hole_shapes([drill for drill in self.drills if not drill.plated]))
        names = []
        for zone in zones:
            clearance = max(zone.clearance, self.rules.clearance())
            room = shapes.grown(outline, -max(zone.clearance, self.rules.edge_clearance()))
            room = room.difference(shapes.grown(holes, clearance))
            for layer in zone.layers:
                fill = poured(zone, layer, self.copper[layer], room, self.zones, clearance)
                self.copper[layer].fills.append((fill, zone.net))
                place = f"{_legible(zone.net) or 'no net'} on {self.layers.names[layer]}"
                names.append(f"{place}, {1e3 * clearance:g} mm clear of other nets")
        self.remarks[
            f"Zones that the file leaves unfilled ({_some(names)}) are filled here, solidly and "
            "with no thermal reliefs. For their true copper, fill them in KiCad (B) and save."
        ] = None


def _field_text(words: list[str]) -> str:
    """Flags may stand on either side. Before KiCad 6, a no-break space gets no quotation marks."""
    first, *rest = words[words[0] == "locked" and len(words) > 1 :]
    return _legible(" ".join([first, *(word for word in rest if word not in ("hide", "locked"))]))


def _copies(components: list[Component]) -> int:
    """How often the usual reference, such as C6, occurs. KiKit may write it as Board_0-C6."""
    found = (_REFERENCE.fullmatch(part.reference) for part in components if part.pads)
    counts = Counter(match[1] for match in found if match)
    return statistics.median_low(counts.values()) if len(counts) > 1 else 1


def _glyph(letter: Node) -> Area:
    rings = [shapes.filled(listed_points(pts.items, letter)) for pts in letter.children("pts")]
    return shapes.even_odd(rings)


def _around(area: Area, hole: Area | None) -> Area:
    """The pad of an unplated hole is mostly just the hole's size, and then no copper."""
    if hole is None:
        return area
    if shapes.grown(hole, shapes.CHORD_ERROR).covers(area):
        return shapely.Polygon()
    return shapes.polygons_of(area.difference(hole))


def _legible(text: str) -> str:
    """Without the bytes that are not UTF-8, which could not be printed."""
    return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace")


def _place(point: Point) -> str:
    return f"({1e3 * point[0]:.4g} mm, {1e3 * point[1]:.4g} mm)"


def _some(names: list[str]) -> str:
    counts = Counter(names)
    shown = [name + f" ({count} times)" * (count > 1) for name, count in counts.items()]
    more = len(shown) - _MOST_NAMED
    return _legible("; ".join(shown[:_MOST_NAMED])) + f"; and {more} more" * (more > 0)
