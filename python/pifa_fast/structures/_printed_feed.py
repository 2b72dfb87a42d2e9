"""How a printed inverted-F stands on its ground: its legs, its feed line and its vias."""

import math
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .._arguments.checks import collected_warnings, require, warn, warn_each
from .._constants import SPEED_OF_LIGHT
from ..antenna import Cutout, Ground, _number
from ..formulas import coplanar, microstrip
from .parts import Port, Sheet, Via
from .stackup import ONE_OUNCE, CopperLayer, DielectricLayer, Stackup

Faces: TypeAlias = Literal["top", "bottom", "both"]

# What any maker of boards offers. The gap is also KiCad's default clearance.
LINE_GAP = 0.2e-3
VIA_RADIUS, VIA_RING = 0.15e-3, 0.15e-3
VIA_PAD = 2 * (VIA_RADIUS + VIA_RING)
EDGE_CLEARANCE = 0.5e-3  # of copper from the board's edge, as KiCad asks by default

_NARROW_GAP = 0.15e-3
_WIDEST_COPLANAR = 3e-3
_WIDEST_SLOT = 2  # of the height over a plane. Ground that is further aside does next to nothing
_MOST_STITCHES = 1000


class FeedLayout(NamedTuple):
    grounds: list[Sheet]
    tracks: list[Sheet]
    port: Port
    vias: list[Via]


@dataclass(frozen=True)
class Legs:
    """`short` and `feed` are the legs' spans along x. They end at y = `top`.

    `levels` are the z of the copper layers. All the inner ones are ground, whatever the `faces`.
    """

    ground: Ground
    levels: tuple[float, ...]
    faces: Faces
    short: tuple[float, float]
    feed: tuple[float, float]
    top: float
    stitch_pitch: float

    def bare(self, gap: float) -> FeedLayout:
        """Lays out the feed with no line, and the port at the foot of its leg."""
        radius = self._trace / 5
        if self.faces == "bottom":
            start, y = self._edge - self._trace, self._edge - self._trace / 2
            tracks = [self._leg(x, start) for x in (self.short, self.feed)]
            probe = Port(sum(self.feed) / 2, y, self._to_plane, "z", radius=radius)
            places = [(sum(self.short) / 2, y), *self._stitches_beside(self.feed[1], start)]
            vias = [Via(*place, self._through, radius) for place in places]
            return FeedLayout(self._grounds(), tracks, probe, vias)
        tracks = [self._leg(self.short, self._edge), self._leg(self.feed, self._edge + gap)]
        port = Port(self.feed, (self._edge, self._edge + gap), 0, "y")
        vias = [Via(x, y, self._through, radius) for x, y in self._stitches(self._trace / 2)]
        return FeedLayout(self._grounds(), tracks, port, vias)

    def on_line(self, width: float, gap: float | None) -> FeedLayout:
        """The line keeps to the feed's left side, so that a wide one stays clear of the short."""
        across = self.feed[0], self.feed[0] + width
        end = self._edge - width - 1e-3  # a track's round end fits on the line
        if self.faces == "bottom":
            require(gap is None, "line_gap", 'left out with faces="bottom", for a microstrip', gap)
            return self._microstrip(across, end)
        gap = LINE_GAP if gap is None else _number("line_gap", gap, "length")
        return self._coplanar(across, end, gap)

    def _microstrip(self, across: tuple[float, float], end: float) -> FeedLayout:
        self._require_ground(across, end)
        land = max(self._trace, VIA_PAD)
        left = max(self.short[1] - land, self.ground.x[0])
        x = left, left + land
        self._require_offset(x[1] - self.short[0] + LINE_GAP, "the line clear of the short's via")
        tracks = [self._leg(each, self._edge) for each in (self.short, self.feed)]
        tracks += [
            Sheet(x, (self._edge - land, self._edge), 0),
            Sheet(across, (end, self._edge), 0),
        ]
        via = Via(sum(x) / 2, self._edge - land / 2, self._through, max(land / 5, VIA_RADIUS))
        stitches = self._stitches_beside(max(across[1], self.feed[1]), min(end, self._edge - land))
        vias = [via, *(Via(*place, self._through, VIA_RADIUS) for place in stitches)]
        return FeedLayout(self._grounds(), tracks, Port(across, end, self._to_plane, "z"), vias)

    def _coplanar(self, across: tuple[float, float], end: float, gap: float) -> FeedLayout:
        """The slots cut the ground's current from the short. Vias and a strap carry it across."""
        slot = across[0] - gap, across[1] + gap
        bridge = slot[0] - VIA_PAD, slot[1] + VIA_PAD
        self._require_ground(bridge, end - 2 * gap)
        self._require_offset(self._trace + gap, "the line's slot clear of the short")
        allowed = f"under the legs' length, {self.top - self._edge:g} m"
        require(self._edge + gap < self.top, "line_gap", allowed, gap)

        joint = self._edge + gap * (self.feed[1] > across[1])  # a wider leg must clear the ground
        tracks = [self._leg(self.short, self._edge), self._leg(self.feed, joint)]
        tracks += [Sheet(across, (end, joint), 0)]
        top, *others = self._grounds()
        top = replace(top, cutouts=[Cutout(slot, (end - gap, self._edge))])
        if not others:
            tracks += [Sheet(bridge, (end, self._edge), self.levels[-1])]
        margin = VIA_PAD / 2
        places = [
            (x, y)
            for x in (bridge[0] + margin, bridge[1] - margin)
            for y in (self._edge - margin, end + margin)
        ]
        places += [
            (x, y)
            for x, y in self._stitches(max(self._trace / 2, margin))
            if not (bridge[0] - VIA_PAD < x < bridge[1] + VIA_PAD and y > end - VIA_PAD - gap)
        ]
        vias = [Via(x, y, self._through, VIA_RADIUS) for x, y in places]
        return FeedLayout([top, *others], tracks, Port(across, (end - gap, end), 0, "y"), vias)

    def _require_offset(self, least: float, kept: str) -> None:
        offset, allowed = self.feed[0] - self.short[0], f"at least {least:g} m, to keep {kept}"
        require(offset >= least * (1 - 1e-9), "feed_offset", allowed, offset)

    def _require_ground(self, x: tuple[float, float], end: float) -> None:
        (left, right), slack = self.ground.x, 1e-9
        if x[0] < left - slack or x[1] > right + slack or end <= self.ground.y[0]:
            raise ValueError(
                f"the feed line and its vias need ground from x = {x[0]:.4g} to {x[1]:.4g} m, and "
                f"down to y = {end:.4g} m: give a larger ground, or a narrower line"
            )

    @property
    def _edge(self) -> float:
        return self.ground.y[1]

    @property
    def _trace(self) -> float:
        return self.feed[1] - self.feed[0]

    @property
    def _through(self) -> tuple[float, float]:
        return self.levels[-1], 0

    @property
    def _to_plane(self) -> tuple[float, float]:
        return self.levels[1], 0

    def _leg(self, x: tuple[float, float], start: float) -> Sheet:
        return Sheet(x, (start, self.top), 0)

    def _grounds(self) -> list[Sheet]:
        levels = {"top": self.levels[:-1], "bottom": self.levels[1:], "both": self.levels}
        return [Sheet(self.ground.x, self.ground.y, z) for z in levels[self.faces]]

    def _stitches_beside(self, right: float, end: float) -> list[tuple[float, float]]:
        """Those that keep clear of the tracks over the ground, which reach this x and this y."""
        margin = max(self._trace, VIA_PAD) / 2
        room = margin + VIA_PAD
        return [(x, y) for x, y in self._stitches(margin) if x > right + room or y < end - room]

    def _stitches(self, margin: float) -> list[tuple[float, float]]:
        """The stitching vias round the edge of a ground that lies on several layers."""
        if len(self._grounds()) == 1:
            return []
        spans = self.ground.x, self.ground.y
        steps = [max(round((high - low) / self.stitch_pitch), 1) for low, high in spans]
        if 2 * sum(steps) > _MOST_STITCHES:
            width, length = (high - low for low, high in spans)
            raise ValueError(
                f"a ground of {width:g} by {length:g} m would need {2 * sum(steps)} vias to stitch "
                "its faces: is it in millimetres? Sizes are in metres"
            )
        x, y = (
            np.linspace(low + margin, high - margin, count + 1).tolist()
            for (low, high), count in zip(spans, steps, strict=True)
        )
        return [(a, b) for a in x for b in (y if a in (x[0], x[-1]) else (y[0], y[-1]))]


def line_sizes(ohms: float, stackup: Stackup, faces: Faces, gap: float | None) -> dict[str, float]:
    """The line of this impedance, as arguments of `printed_ifa`."""
    widths, board = np.arange(10, 1001) / 1e5, _under_line(stackup)
    grounded = faces == "both" or len(stackup.levels) > 2

    def impedance(width: object, slot: float) -> np.ndarray:
        if faces == "bottom" or (grounded and slot > _WIDEST_SLOT * board[0]):
            return np.asarray(microstrip(np.asarray(width), *board).impedance)
        return np.asarray(coplanar(np.asarray(width), slot, *board, grounded=grounded).impedance)

    gaps = [LINE_GAP, _NARROW_GAP, *(LINE_GAP * np.array([1.5, 2, 3, 5])).round(6).tolist()]
    if gap is not None:
        gaps = [_number("line_gap", gap, "length")]
    elif faces != "bottom":
        widths = widths[widths <= _WIDEST_COPLANAR]
    with collected_warnings():  # of sizes that are only tried
        misses = np.array([abs(impedance(widths, slot) / ohms - 1) for slot in gaps])
    row = int(np.maximum(misses.min(axis=1), 0.02).argmin())
    sizes = {"line_width": float(widths[misses[row].argmin()]), "line_gap": gaps[row]}
    with collected_warnings() as doubts:
        reached = float(impedance(sizes["line_width"], gaps[row]))
    warn_each(doubts)
    if abs(reached / ohms - 1) > 0.05:
        warn(
            f"no feed line that is easy to make has {ohms:g} ohm on this board, and the nearest "
            f"has {reached:.0f} ohm: keep it short, or try other faces for the ground"
        )
    if faces == "bottom" and gap is None:
        del sizes["line_gap"]
    return sizes


def bridge_pitch(line: dict[str, float], stackup: Stackup, frequency: float) -> float:
    """A quarter of a coplanar line's wavelength. At half of one, unbridged slots resonate."""
    with collected_warnings():  # which choosing the line has given
        found = coplanar(line["line_width"], line["line_gap"], *_under_line(stackup))
    return round(SPEED_OF_LIGHT / (4 * frequency * math.sqrt(found.eps_effective)), 4)


def _under_line(stackup: Stackup) -> tuple[float, float, float]:
    """The height and the permittivity between the top two copper layers, and the line's foil."""
    top, second = [i for i, each in enumerate(stackup.layers) if isinstance(each, CopperLayer)][:2]
    between = [each for each in stackup.layers[top:second] if isinstance(each, DielectricLayer)]
    height = sum(layer.thickness for layer in between)
    in_series = height / sum(layer.thickness / layer.eps_r for layer in between)
    return height, in_series, stackup.layers[top].thickness or ONE_OUNCE


def least_offset(line: dict[str, float], trace: float) -> float:
    """The least distance from the short to the feed that leaves room for the slot and its via."""
    return max(trace, VIA_PAD - trace) + line.get("line_gap", LINE_GAP) if line else 0
