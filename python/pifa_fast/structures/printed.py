"""The inverted-F that is printed on its board, beside the ground."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import Any

from .._arguments.checks import choice, must_be, require, whole
from ..antenna import Ground, _number
from ._printed_feed import Faces as Faces
from ._printed_feed import Legs
from ._printed_inductor import Package, inductor_load, land_of
from .parts import Port, Sheet, Via
from .stackup import CopperLayer, DielectricLayer, Stackup
from .structure import Structure

MOST_MEANDERS = 100


def printed_ifa(
    ground: Ground,
    clearance: float,
    arm: float,
    *,
    trace: float,
    feed_offset: float,
    stackup: Stackup | str | None = None,
    thickness: float | None = None,
    meanders: int = 0,
    eps_r: float | None = None,
    tan_delta: float | None = None,
    faces: Faces = "top",
    inset: float | None = None,
    gap: float | None = None,
    depth: float | None = None,
    leg: float | None = None,
    tap: float | None = None,
    line_width: float | None = None,
    line_gap: float | None = None,
    conductivity: float = math.inf,
    refine: float = 1,
    inductor: Any = None,
    inductor_offset: float | None = None,
    package: Package = "0402",
    short_meanders: int = 0,
    short_depth: float | None = None,
) -> Structure:
    """Draws an inverted-F on the board's top face, z = 0, beyond the ground's edge of highest y.

    Two legs rise from that edge: the short, and the feed to its right. The arm joins their tops
    and runs on toward +x. Sizes are in metres.

    Args:
        ground: the ground's spans.
        clearance: the depth of the ground keep-out: how far the board reaches beyond that edge.
        arm: the antenna's length along x, from the short's left side to the tip.
        trace: the width of every track.
        feed_offset: from the short's middle to the feed's.
        stackup: the board's layers, or a name for `Stackup.named`. It takes the place of
            `thickness`, `eps_r`, `tan_delta` and `conductivity`.
        thickness: that of a plain board with no mask, whose copper has no thickness.
        meanders: how often the arm dips toward the ground, evenly from the feed to the tip.
        eps_r: that board's relative permittivity, at all frequencies.
        tan_delta: its loss tangent.
        faces: where the ground lies. On the "bottom" alone, the short reaches it through a via. On
            "both", vias stitch the two along their edges. A stack-up's inner layers are ground as
            well, and are stitched likewise.
        inset: from the ground's left edge to the short. By default it is `trace`.
        gap: with no line, the port's length at the feed's foot. By default it is `trace`, or a
            quarter of the leg if that is less.
        depth: how far a meander dips. By default it is 0.6 of the way to the ground.
        leg: from the ground to the arm. By default the arm lies one trace's width from the board's
            end. A lower arm raises the resistance, and narrows the band.
        tap: from the ground to where copper joins the two legs. By default only the arm joins
            them. A lower tap lowers the resistance.
        line_width: draws the start of the feed line, and puts the port at its end. It is a
            coplanar waveguide with its bridge, or over a ground on the "bottom" a microstrip. By
            default there is no line, and a board that is then given one is no longer matched.
        line_gap: from a coplanar line to the ground beside it. By default it is 0.2 mm.
        conductivity: of the metal, in S/m. The default is a perfect metal.
        refine: divides the size of every cell.
        inductor: a part in series in the arm: its henries, a `Load` or a maker's model. It closes
            port 1. Any meanders then lie between it and the tip.
        inductor_offset: from the feed's middle to the inductor's. By default, as near as it fits.
        package: its size, "0402" or "0603", which sets its pads and the gap between them.
        short_meanders: how often the arm dips between the short and the feed. That raises the
            resistance as a larger `feed_offset` would, and takes less of the board's width.
        short_depth: how far it dips there. By default it is 0.6 of the way to the ground.

    Returns:
        A `Structure` with one feed.

    Examples:
        >>> import pifa_fast as pf
        >>> ifa = pf.printed_ifa(
        ...     pf.Ground(x=(0, 0.03), y=(-0.04, 0)), clearance=0.008, arm=0.0195, trace=0.0015,
        ...     feed_offset=0.0035, thickness=0.0016, **pf.materials.substrate("FR-4"),
        ... )
        >>> (match,) = ifa.solve((2e9, 3e9)).matches()
        >>> print(f"{match.frequency / 1e9:.1f} GHz")
        2.5 GHz
    """
    if not isinstance(ground, Ground):
        raise TypeError(must_be("ground", "a Ground(x, y)", ground))
    choice("faces", faces, Faces)
    sizes = {"clearance": clearance, "arm": arm, "trace": trace, "feed_offset": feed_offset}
    clearance, arm, trace, feed_offset = (_number(*each, "length") for each in sizes.items())
    stackup = stackup_of(stackup, thickness, eps_r, tan_delta, conductivity)
    inset = trace if inset is None else _number("inset", inset, "thickness")
    if leg is None:
        leg = clearance - 2 * trace
        require(leg > 0, "clearance", f"over two traces, {2 * trace:g} m", clearance)
    leg, room = _number("leg", leg, "length"), clearance - trace
    require(leg <= room * (1 + 1e-9), "leg", f"at most {room:g} m, to stay on the board", leg)
    require(feed_offset > trace, "feed_offset", f"over the trace's width, {trace:g} m", feed_offset)
    least, most = feed_offset + trace, ground.x[1] - ground.x[0] - inset
    allowed = f"from {least:g} m, to reach the feed, to {most:g} m, to stay on the board"
    require(least * (1 - 1e-9) <= arm <= most * (1 + 1e-9), "arm", allowed, arm)
    if gap is not None and line_width is not None:
        raise ValueError("gap does not go with line_width: the port then lies at the line's end")
    gap = min(trace, leg / 4) if gap is None else _number("gap", gap, "length")
    depth = 0.6 * leg if depth is None else _number("depth", depth, "length")
    for name, size in ("gap", gap), ("depth", depth):
        require(size < leg, name, f"under the legs' length, {leg:g} m", size)

    edge, left = ground.y[1], ground.x[0] + inset
    short, feed = ((x, x + trace) for x in (left, left + feed_offset))
    legs = Legs(ground, stackup.levels, faces, short, feed, edge + leg, max(arm / 6, trace))
    if line_width is None:
        require(line_gap is None, "line_gap", "left out, or given with line_width", line_gap)
        below = legs.bare(gap)
    else:
        below = legs.on_line(_number("line_width", line_width, "length"), line_gap)
    meanders = whole("meanders", meanders, 0, MOST_MEANDERS)
    if short_meanders := whole("short_meanders", short_meanders, 0, MOST_MEANDERS):
        require(tap is None, "tap", "left out with short_meanders", tap)
        dip = 0.6 * leg if short_depth is None else _number("short_depth", short_depth, "length")
        room = leg - max(max(each.y[0] for each in below.tracks) - edge, 0)
        require(dip < room, "short_depth", f"under the legs' length, {room:g} m", dip)
    else:
        allowed, dip = "left out, or given with short_meanders", 0
        require(short_depth is None, "short_depth", allowed, short_depth)
    sheets, parts = whole_arm(
        *(left, legs.top, arm, trace, feed_offset, meanders, depth, short_meanders, dip),
        *(inductor, inductor_offset, package),
    )
    for part in parts:
        require(part.y[0] > edge, "leg", "long enough to keep the inductor off the ground", leg)
    if tap is not None:
        tap, foot = _number("tap", tap, "length"), max(each.y[0] for each in below.tracks) - edge
        require(
            foot < tap < leg, "tap", f"between {max(foot, 0):g} and {leg:g} m, on the legs", tap
        )
        sheets.append(Sheet((short[1], feed[0]), (edge + tap, legs.top), 0))
    outline = Ground(ground.x, (ground.y[0], edge + clearance))
    sheets = [*below.grounds, *sheets, *below.tracks]
    return on_stackup(stackup, outline, sheets, [below.port, *parts], below.vias, refine)


def on_stackup(
    stackup: Stackup,
    outline: Ground,
    sheets: list[Sheet],
    ports: list[Port],
    vias: list[Via],
    refine: float,
) -> Structure:
    """Each sheet gets the foil of its level."""
    foils = dict(zip(stackup.levels, stackup._foils, strict=True))
    metal = foils[0].conductivity  # which the vias have too

    def of_foil(sheet: Sheet) -> Sheet:
        foil = foils[sheet.z[0]]
        own = None if foil.conductivity == metal else foil.conductivity
        return replace(sheet, thickness=foil.thickness, conductivity=own)

    return Structure([*map(of_foil, sheets)], stackup.blocks(outline), ports, vias, metal, refine)


def stackup_of(
    stackup: Stackup | str | None,
    thickness: float | None,
    eps_r: float | None,
    tan_delta: float | None,
    conductivity: float,
) -> Stackup:
    """The board that a printed antenna's arguments describe, in either of their two ways."""
    plain = {"thickness": thickness, "eps_r": eps_r, "tan_delta": tan_delta}
    if stackup is None:
        for name in (name for name, value in plain.items() if value is None):
            raise TypeError(f"{name} is missing: give thickness, eps_r and tan_delta, or a stackup")
        foil = CopperLayer(0, _number("conductivity", conductivity, "conductivity"))
        core = DielectricLayer(
            _number("thickness", thickness, "length"),
            _number("eps_r", eps_r, "eps_r"),
            _number("tan_delta", tan_delta, "tan_delta"),
        )
        return Stackup([foil, core, foil])
    plain["conductivity"] = None if conductivity == math.inf else conductivity
    for name in (name for name, value in plain.items() if value is not None):
        raise ValueError(f"{name} does not go with stackup, whose layers have their own")
    stackup = Stackup.named(stackup) if isinstance(stackup, str) else stackup
    if not isinstance(stackup, Stackup):
        raise TypeError(must_be("stackup", "a Stackup, or the name of one", stackup))
    if len(stackup.levels) < 2:
        raise ValueError("stackup must have two or more copper layers, for the feed and its vias")
    return stackup


def whole_arm(
    left: float,
    y: float,
    arm: float,
    trace: float,
    feed_offset: float,
    meanders: int,
    depth: float = 0,
    short_meanders: int = 0,
    short_depth: float = 0,
    inductor: Any = None,
    inductor_offset: float | None = None,
    package: Package = "0402",
) -> tuple[list[Sheet], list[Port]]:
    """From the short's `left` side, with its lower side at `y`; and the inductor's port, if any."""
    land, load, offset = land_of(package), inductor_load(inductor), inductor_offset
    feed, tip, sheets = left + feed_offset, left + arm, []
    middle, least = feed + trace / 2, land.margin(trace)
    if short_meanders:
        dips = short_meanders, short_depth, "short_"
        sheets, left = arm_sheets(left, left + trace / 2, middle, y, trace, *dips), feed
    if load is None:
        require(offset is None, "inductor_offset", "left out, or given with inductor", offset)
        return sheets + arm_sheets(left, feed + trace, tip, y, trace, meanders, depth), []
    most = tip - middle - least + trace / 2
    if most < least:
        raise ValueError(f"arm must be {least - most:.3g} m longer, to hold a {package} inductor")
    offset = least if offset is None else _number("inductor_offset", offset, "length")
    allowed = f"from {least:.4g} to {most:.4g} m, to keep its pads on the arm"
    require(least - 1e-5 <= offset <= most + 1e-5, "inductor_offset", allowed, offset)
    pads, port = land.drawn(middle + offset, y, trace, load)
    start, end = port.x
    beyond = arm_sheets(end, middle + offset + least - trace / 2, tip, y, trace, meanders, depth)
    return [*sheets, Sheet((left, start), (y, y + trace), 0), *pads, *beyond], [port]


def arm_sheets(
    left: float,
    feed: float,
    tip: float,
    y: float,
    trace: float,
    meanders: int,
    depth: float,
    prefix: str = "",
) -> list[Sheet]:
    """From `feed` to `tip` lie a high stretch, and then a low and a high one for each meander."""
    pitch = (tip - feed) / (2 * meanders + 1)
    most = max(math.ceil(((tip - feed) / (1.2 * trace) - 1) / 2) - 1, 0)
    require(
        meanders <= most,
        f"{prefix}meanders",
        f"at most {most}, to keep their tracks apart",
        meanders,
    )
    require(
        not meanders or depth > trace / 10, f"{prefix}depth", "over a tenth of the trace", depth
    )
    turns = [feed + pitch * (index + 1) - trace / 2 for index in range(2 * meanders)]
    sheets = [Sheet((x, x + trace), (y - depth, y + trace), 0) for x in turns]
    for index, (start, end) in enumerate(pairwise([left, *turns, tip - trace])):
        low = y - depth * (index % 2)
        sheets.append(Sheet((start, end + trace), (low, low + trace), 0))
    return sheets
