"""Tells a structure's ground plane from its antennas, whichever sheets they were drawn with."""

from collections.abc import Sequence

from .outlines import Flat, Post, Shape, areas, grown, joined

_NARROWEST = 1 / 6, 1 / 3, 2 / 3, 0.95  # of the widest metal: what may still count as ground
_LEAST = 0.1  # of the ground's area. A smaller piece, as a line's bridge is, is no plane
_RIVAL = 0.75  # of the ground's area. Beside a piece so large, as in a dipole, there is no ground


def ground_planes(
    sheets: dict[float, list[Shape]], vias: Sequence[Post], feeds: Sequence[tuple[Flat, Flat]]
) -> list[Flat]:
    """The largest wide piece of metal, and the wide pieces that these vias stitch to it.

    `sheets` are by level, and `feeds` hold each feed's two terminals. There is one result for each
    level that has ground, the nearest to z = 0 first.
    """
    levels = {z: joined(shapes) for z, shapes in sheets.items()}
    widest = max((_half_width(shape) for shape in levels.values()), default=0)
    tries = []
    # The last try is for an antenna that is drawn in one outline with its ground.
    for share, by_sheet in [*((each, True) for each in _NARROWEST), (_NARROWEST[0], False)]:
        wide = [
            Flat(z, piece)
            for z, shape in levels.items()
            for piece in _wide_pieces(shape, sheets[z] if by_sheet else [], share * widest)
        ]
        tries.append(found := _stitched(wide, vias, feeds))
        if not any(all(any(map(end.touches, found)) for end in ends) for ends in feeds):
            break
    else:  # a slot in the ground is the antenna
        found = tries[0]
    on_levels = sorted({flat.z for flat in found}, key=abs)
    return [Flat(z, joined([flat.shape for flat in found if flat.z == z])) for z in on_levels]


def _half_width(shape: Shape) -> float:
    """Returns half the side of the largest square that fits in the shape."""
    left, bottom, right, top = shape.bounds
    low, high = 0.0, min(right - left, top - bottom) / 2
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (low, middle) if grown(shape, -middle).is_empty else (middle, high)
    return low


def _wide_pieces(metal: Shape, sheets: list[Shape], half_width: float) -> list[Shape]:
    """A sheet that is mostly wide counts whole, with its slots and its narrow rims."""
    half_width = round(half_width, 4)
    wide = grown(grown(metal, -half_width), half_width) & metal
    whole = [sheet for sheet in sheets if (sheet & wide).area > 0.5 * sheet.area]
    return areas(joined([wide, *whole]))


def _stitched(
    wide: list[Flat], vias: Sequence[Post], feeds: Sequence[tuple[Flat, Flat]]
) -> list[Flat]:
    wide = sorted(wide, key=lambda flat: (-round(flat.shape.area, 6), abs(flat.z)))
    found, others = wide[:1], [f for f in wide[1:] if f.shape.area > _LEAST * wide[0].shape.area]

    def is_driven(flat: Flat) -> bool:
        both_ways = (each for ends in feeds for each in (ends, ends[::-1]))
        return any(own.touches(flat) and any(map(far.touches, found)) for own, far in both_ways)

    for ground in found:  # which grows meanwhile
        posts = [via for via in vias if via.meets(ground)]
        more = [f for f in others if any(via.meets(f) for via in posts) and not is_driven(f)]
        others = [flat for flat in others if flat not in more]
        found += more
    has_rival = any(
        f.z == found[0].z and f.shape.area > _RIVAL * found[0].shape.area for f in others
    )
    return [] if has_rival else found
