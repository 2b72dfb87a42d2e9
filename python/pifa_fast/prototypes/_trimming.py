"""Finds the cut that moves the measured dip to the wanted frequency."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..structures.structure import Structure
from ._fit import Fit
from ._locus import Locus, Solves, dip_near
from .knife import OpenEnd

_LEAST_PROBE = 0.025  # a smaller shift gives a slope that the scatter between meshes spoils
_NEAR_ENOUGH = 0.005  # a shift so near a solved one is interpolated
_MOST_CUTS = 5
_LEAST_SHARE = 0.65  # of the wanted shift. A cut that gives less is still in the cover's fringe.
_BEYOND_TRIED = 1.3  # real plastic may lie nearer or be stronger than any that was solved
_MESH_SCATTER = 0.0015  # of a dip, between two meshes
_SLOPE_ERROR = 0.03  # for causes that were not tried


class Trim(NamedTuple):
    """`locus` is the solved cut nearest to it, whose dip lies `short` of the wanted one."""

    length: float
    slope: float
    locus: Locus
    short: float


def trim_for(fit: Fit, end: OpenEnd, wanted: float, guess: float, solves: Solves) -> Trim | None:
    """`wanted` is the ln of the dip's rise, and `guess` metres for each of it. None if too far."""
    cuts = {0.0: (0.0, fit.base)}
    limit = end.reach if wanted > 0 else -end.room
    length = guess * math.copysign(max(abs(wanted), _LEAST_PROBE), wanted)
    for _ in range(_MOST_CUTS):
        length = math.copysign(min(abs(length), abs(limit)), wanted)
        if length in cuts:
            return None
        locus = solves.locus(cut_of(end, fit.base, length), f"a cut of {1e3 * length:.2f} mm")
        cuts[length] = moved(fit, fit.base, locus), locus
        lengths = np.array(sorted(cuts))
        shifts = np.array([cuts[each][0] for each in lengths])
        slope = np.ptp(shifts) / np.ptp(lengths)
        if (cuts[length][0] * wanted <= 0 and abs(cuts[length][0]) > _MESH_SCATTER) or not slope:
            return None
        if np.ptp(shifts) < _LEAST_PROBE / 2 and length != limit:
            length *= min(_LEAST_PROBE / np.ptp(shifts), 5)
            continue
        length = _length_for(wanted, lengths, shifts)
        shift, nearest = min(cuts.values(), key=lambda each: abs(each[0] - wanted))
        if abs(shift - wanted) < _NEAR_ENOUGH and abs(length) <= abs(limit):
            return Trim(length, float(slope), nearest, wanted - shift)
    return None


def uncertainty_of(
    trim: Trim, fit: Fit, end: OpenEnd, wanted: float, rivals: Sequence[Locus], solves: Solves
) -> tuple[float, float]:
    """In metres, to cover the cut that each rival cause would need; and the least of those cuts."""
    lengths = [trim.length]
    for rival in rivals if abs(wanted) > _NEAR_ENOUGH else ():
        cut = solves.locus(cut_of(end, rival, trim.length), "the cut with another cause")
        lengths.append(trim.length / max(moved(fit, rival, cut) / wanted, _LEAST_SHARE))
    apart = _BEYOND_TRIED * max(abs(length - trim.length) for length in lengths)
    scatter = math.hypot(_MESH_SCATTER, _SLOPE_ERROR * wanted, 2 * fit.dip_error)
    return math.hypot(apart, scatter / trim.slope), min(lengths)


def cut_of(end: OpenEnd, locus: Locus, length: float) -> Structure:
    return replace(end, structure=locus.structure).cut(length)


def moved(fit: Fit, before: Locus, after: Locus) -> float:
    """The ln of the dip's rise, as the analyser would see it through the fitted joint."""
    start = fit.centre + before.shift_from(fit.base, fit.centre)
    rise = after.shift_from(before, start)
    old, new = (
        dip_near(fit.grid, fit.antenna(fit.grid, base=locus), near + fit.shift, faint=True)
        for locus, near in ((before, start), (after, start + rise))
    )
    is_same_dip = old and new and abs(new - old - rise) < max(abs(rise), 0.02)
    return new - old if old and new and is_same_dip else rise


def _length_for(wanted: float, lengths: np.ndarray, shifts: np.ndarray) -> float:
    from scipy.interpolate import PchipInterpolator

    if (np.diff(shifts) <= 0).any():
        return float(np.polyval(np.polyfit(shifts, lengths, 1), wanted))
    inside = float(np.clip(wanted, shifts[0], shifts[-1]))
    # Beyond the solved cuts, the slope is taken over a stretch that is long beside the scatter.
    back = float(np.clip(inside - math.copysign(0.02, wanted - inside), shifts[0], shifts[-1]))
    curve = PchipInterpolator(shifts, lengths)
    if inside == wanted:
        return float(curve(wanted))
    return float(
        curve(inside) + (wanted - inside) * (curve(inside) - curve(back)) / (inside - back)
    )
