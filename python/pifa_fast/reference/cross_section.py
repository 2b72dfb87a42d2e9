"""The crowding of current along the metal's edges and folds, from plane cuts across them.

The cut through each such side of a cell gives segments with currents across the cut. Those near
the side are solved again by fine boundary elements, with a foil's true thickness. The two cells
next to a corner keep their total current, which spreads so that no magnetic field enters them.
"""

from dataclasses import dataclass

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from .mesh import Mesh
from .neumann import segment_logs
from .pieces import MIRROR, Flags, Indices, Pieces, unit_rule

_UNSIZED_FOIL = 35e-6  # an edge of no thickness would lose without bound
_GROWTH, _FINEST = 2.2, 1e-3  # of the elements toward a corner


def crowding(mesh: Mesh, chosen: Flags) -> Floats:
    """What the edges of these sheets' pieces add to ∫f·f′ dS over both faces."""
    metal = np.flatnonzero(mesh.metal)
    pieces, currents, patches = mesh.pieces[metal], mesh.currents[:, metal], mesh.patches[metal]
    if not mesh.whole_sphere:
        pieces, currents = pieces + pieces.mirrored(), np.hstack([currents, -currents * MIRROR])
        patches = np.append(patches, -1 - patches)
    thickness, rise = np.where(mesh.thickness > 0, mesh.thickness, _UNSIZED_FOIL), _rises(mesh)
    total = np.zeros((mesh.size, mesh.size))
    for piece, start, end in _sharp_sides(pieces, np.flatnonzero(chosen[metal])):
        own, length = metal[piece], np.linalg.norm(end - start)
        along, normal = (end - start) / length, pieces.normals[piece]
        origin = start + 0.5003 * (end - start)  # where no other cell is likely to end
        inward = np.cross(normal, along)
        inward *= np.sign(inward @ (pieces.centres[piece] - origin))
        crossed, ends = _crossings(pieces, origin, along, 1e-6 * pieces.sizes[piece])
        flat = (ends - origin) @ (inward + 1j * normal) + np.outer(pieces.radii[crossed], [-1, 1])
        if piece not in crossed:
            continue
        faces = thickness[own] * (rise[own] + np.array([-1, 1])) / 2
        cut = _Cut(flat, patches[crossed], pieces.radii[crossed] > 0, bool(mesh.solid[own]), faces)
        excess = cut.excess(int(np.flatnonzero(crossed == piece)[0]))
        for share in unit_rule(2)[0]:
            moved = ends + (share - 0.5) * (end - start)
            amperes = _amperes(pieces[crossed], currents[:, crossed], moved, along)
            used = np.flatnonzero(amperes.any(axis=1))
            total[np.ix_(used, used)] += length / 2 * amperes[used] @ excess @ amperes[used].T
    return total


def _rises(mesh: Mesh) -> Floats:
    """1 or −1 where a foil on a dielectric's outer face grows along or against its normal."""
    pieces, inside = mesh.pieces, np.zeros((2, len(mesh.pieces)))
    for prism in mesh.prisms:
        step = np.multiply.outer([-3, 3], pieces.normals)
        step *= prism.rounding + prism.tolerance * np.array([1, 1, 0])
        inside = np.maximum(inside, prism.holds(pieces.centres + step))
    return np.asarray(inside[0] - inside[1])


def _sharp_sides(pieces: Pieces, chosen: Indices) -> list[tuple[int, Floats, Floats]]:
    """Those beyond which no metal goes on in the same plane."""
    steps = np.roll(pieces.corners, -1, axis=1) - pieces.corners
    inward = np.cross(pieces.normals[:, None], steps)
    inward *= np.sign(np.einsum("psc,psc->ps", inward, pieces.centres[:, None] - pieces.corners))[
        ..., None
    ]
    inward /= np.linalg.norm(steps, axis=2, keepdims=True) + 1e-300
    limits = np.einsum("psc,psc->ps", inward, pieces.corners)
    levels, found = np.einsum("pc,pc->p", pieces.normals, pieces.centres), []
    for piece in chosen.tolist():
        corners, step = pieces.corners[piece], 1e-4 * pieces.measures[piece] / pieces.sizes[piece]
        beyond = corners + 0.5003 * steps[piece] - step * inward[piece]
        level = (abs(beyond @ pieces.normals.T - levels) < 1e-3 * step) & (pieces.radii == 0)
        covered = level & ((inward @ beyond.T).transpose(2, 0, 1) >= limits - 1e-3 * step).all(
            axis=2
        )
        sharp = np.flatnonzero(steps[piece].any(axis=1) & ~covered.any(axis=1))
        found += [(piece, corners[side], corners[(side + 1) % 4]) for side in sharp]
    return found


def _crossings(
    pieces: Pieces, origin: Floats, along: Floats, shortest: float
) -> tuple[Indices, Floats]:
    """The pieces that the plane crosses, and [piece, 2, xyz]: where it enters and leaves each."""
    heights = (pieces.corners - origin) @ along
    piece, side = np.nonzero((heights > 0) != np.roll(heights > 0, -1, axis=1))
    before, after = heights[piece, side, None], heights[piece, (side + 1) % 4, None]
    points = pieces.corners[piece, side] * after - pieces.corners[piece, (side + 1) % 4] * before
    ends, crossed = (points / (after - before)).reshape(-1, 2, 3), piece[::2]
    kept = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) + pieces.radii[crossed] > shortest
    return crossed[kept], ends[kept]


def _amperes(pieces: Pieces, currents: Floats, ends: Floats, along: Floats) -> Floats:
    """[function, segment]: the current through each segment."""
    across = along - pieces.normals * (pieces.normals @ along)[:, None]
    across *= (np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / np.linalg.norm(across, axis=1))[
        :, None
    ]
    across[pieces.radii > 0] = [0, 0, np.sign(along[2])]
    local = np.einsum("pac,pc->pa", pieces.axes, ends.mean(axis=1) - pieces.centres)
    shapes = np.insert(local, 0, 1, axis=1)[..., None] * across[:, None]
    return np.asarray(np.einsum("fpac,pac->fp", currents, shapes) / pieces.measures)


@dataclass
class _Cut:
    """Segments in the complex plane. The side is at 0, and its sheet runs along the real axis."""

    ends: Complexes  # [segment, 2]
    patches: Indices
    wires: Flags
    solid: bool
    faces: Floats  # the heights of the foil's two faces

    def excess(self, first: int) -> Floats:
        """[segment, segment]: the fine ∫J² dl less the cells' own, near the side."""
        ends, rounding = self.ends, 1e-4 * abs(self.ends[first, 1] - self.ends[first, 0])
        meets = abs(ends[:, :, None, None] - ends) < rounding  # [segment, end, other, end]
        outward = (ends - ends[:, ::-1]) / abs(ends - ends[:, ::-1])
        onward = abs(outward[:, :, None, None] + outward) < 1e-4
        others = meets.sum(axis=(2, 3)) - 1
        # Metal that stands on a flat sheet has only inner corners there, which draw no current.
        goes_on = (meets & onward).any(axis=(2, 3))
        sharp = ~(meets & goes_on).any(axis=(2, 3)) & ~self.wires[:, None]
        at_side = int(abs(ends[first]).argmin())
        if not sharp[first, at_side]:
            return np.zeros((len(ends),) * 2)

        same_cell = self.patches[:, None] == self.patches
        by_corner = (same_cell & sharp.any(axis=1)).any(axis=1)
        touching = meets.any(axis=(1, 3))
        groups = _groups(touching & (same_cell | by_corner | by_corner[:, None]))
        level = (abs(ends.imag) < rounding).all(axis=1) & ~self.wires
        run = _groups(touching & level & level[:, None])
        run = run == run[first]
        owned = run & (groups == groups[first])
        zone, width = ends[owned].real.max(), ends[run].real.max()
        limit = min(zone, width / 2) if zone > width - rounding else zone

        thick = level & (others[first, at_side] == 0) & (not self.solid)
        nearest = np.clip((-ends[:, 0] / (ends[:, 1] - ends[:, 0])).real, 0, 1)
        gaps = abs(ends[:, 0] + nearest * (ends[:, 1] - ends[:, 0]))
        free = (gaps < 2.5 * zone + 4 * np.ptp(self.faces) * thick) & ~self.wires
        free = np.isin(groups, groups[free])
        panels, owners = self._panels(free, thick, sharp, sharp & (others == 0))
        panels = np.concatenate([panels, ends[~free]])
        amperes = _spread(panels, groups[owners], groups, free)
        owners = np.append(owners, np.flatnonzero(~free))
        one_face = thick[owners] | self.solid
        fine = _squares(panels, amperes, owned[owners] * _shares(panels, limit), one_face, 1)
        one_face = np.full(len(ends), self.solid)
        return fine - _squares(ends, np.eye(len(ends)), owned * _shares(ends, limit), one_face, 2)

    def _panels(
        self, free: Flags, thick: Flags, sharp: Flags, bare: Flags
    ) -> tuple[Complexes, Indices]:
        """[element, 2], and each one's segment. A thick one has two faces, and a cap at its end."""
        lines, owners, thickness = [], [], float(np.ptp(self.faces))
        for segment in np.flatnonzero(free).tolist():
            start, end = self.ends[segment]
            finest = _FINEST * (min(thickness / abs(end - start), 1) if thick[segment] else 0.1)
            line = start + (end - start) * _graded(*np.where(sharp[segment], finest, 0.15))
            found = [line + 1j * face for face in self.faces] if thick[segment] else [line]
            if thick[segment]:
                cap = 1j * (self.faces[0] + thickness * _graded(_FINEST, _FINEST))
                found += [point + cap for point in self.ends[segment, bare[segment]]]
            lines += [np.stack([each[:-1], each[1:]], axis=1) for each in found]
            owners += [segment] * sum(len(each) - 1 for each in found)
        return np.concatenate(lines), np.array(owners)


def _groups(linked: Flags) -> Indices:
    """The least index that each can reach."""
    labels = np.arange(len(linked))
    while ((lower := np.where(linked, labels, labels[:, None]).min(axis=1)) < labels).any():
        labels = np.minimum(lower, labels)
    return labels


def _graded(first: float, last: float) -> Floats:
    """Points from 0 to 1, with these steps at the two ends."""
    low, high = (
        0.5 / _GROWTH ** np.arange(1, max(np.log(0.5 / step) / np.log(_GROWTH), 1) + 0.5)
        for step in (first, last)
    )
    return np.concatenate([[0], low[::-1], [0.5], 1 - high, [1]])


def _shares(panels: Complexes, limit: float) -> Floats:
    """How much of each lies before that distance from the side."""
    low, high = panels.real.min(axis=1), panels.real.max(axis=1)
    return np.asarray(np.clip((limit - low) / (high - low + 1e-9 * limit), 0, 1))


def _spread(panels: Complexes, of_panels: Indices, groups: Indices, free: Flags) -> Floats:
    """[panel, segment]: the current for 1 A in each segment. A group has one vector potential."""
    count, labels = len(of_panels), np.unique(of_panels)
    logs = segment_logs(panels[:count].mean(axis=1), *panels.T)[0]
    members, fixed = of_panels[:, None] == labels, np.eye(len(groups))[~free]
    matrix = np.block([[logs[:, :count], members], [members.T, np.zeros((labels.size,) * 2)]])
    known = np.concatenate([-logs[:, count:] @ fixed, labels[:, None] == groups])
    return np.concatenate([np.linalg.solve(matrix, known)[:count], fixed])


def _squares(
    panels: Complexes, amperes: Floats, shares: Floats, one_face: Flags, points: int
) -> Floats:
    """∫J² dl over the faces. A line that stands for two has J/2 ± H on them."""
    lengths = abs(panels[:, 1] - panels[:, 0])
    total = amperes.T * (shares / lengths * np.where(one_face, 1, 0.5)) @ amperes
    own = np.flatnonzero((shares > 0) & ~one_face)
    for place, weight in zip(*unit_rule(points), strict=True):
        at = (panels[own] @ [1 - place, place])[:, None]
        fields = np.log((at - panels[:, 0]) / (at - panels[:, 1])) / (panels[:, 1] - panels[:, 0])
        fields[np.arange(own.size), own] = 0
        along = fields.imag @ amperes / (2 * np.pi)
        total += 2 * weight * along.T * (shares * lengths)[own] @ along
    return np.asarray(total)
