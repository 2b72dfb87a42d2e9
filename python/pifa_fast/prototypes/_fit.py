"""Fits a cable, a solder joint and the causes of a detuning to a measured sweep.

The parameters are the cable's one-way nanoseconds and its nepers there and back; the joint's nH and
pF; more loss, in half widths of the resonance; a plain shift; and the shift of each cause.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ._locus import Locus, dip_near
from ._sweep import Sweep, renormalised

DELAY, LOSS, HENRIES, FARADS, DAMPING, SHIFT, CAUSES = range(7)
SHIFTS = -0.22, 0.13  # the furthest that a dip is followed
DELAYS = -2e-9, 80e-9

_MOST_NEPERS = 1.4  # 6 dB each way
_INDEPENDENT = 8  # errors of the model across a resonance
_LEAST_ERROR = 0.001  # of S11, between two meshes
_FIRST_ERROR, _MOST_ERROR = 0.01, 0.03  # with more, the priors would outweigh any data
_OFTEN = 0.15  # of its spread, within which a joint or more loss often lies
_SMOOTH_TERMS = 12
_COARSE_POINTS = 300
_PER_NANOSECOND = 0.1  # of cost. Of delays that fit alike, the shortest is the likeliest.
_MOST_ALIASES = 8


class Change(NamedTuple):
    """A solved cause: its curve, its shift, and the range and the spread that are plausible."""

    locus: Locus
    shift: float
    bounds: tuple[float, float]
    spread: float


@dataclass(frozen=True, eq=False)
class Fit:
    """`centre` is the ln of the model's dip, and `slack` the plain shift that is plausible."""

    sweep: Sweep
    base: Locus
    centre: float
    weights: Floats
    values: Floats
    changes: Sequence[Change] = ()
    slack: float = 0.1
    errors: Any = None

    @property
    def shift(self) -> float:
        return float(self.values[SHIFT:].sum())

    @cached_property
    def half_width(self) -> float:
        return self.base.half_width(self.centre)

    def antenna(self, x: Floats, values: Floats | None = None, base: Locus | None = None) -> Any:
        """S11 at the cable's end, on the model's line."""
        values, base = self.values if values is None else values, base or self.base
        at = x - values[SHIFT:].sum()
        s11, slope, bend = (base(at, order) for order in range(3))
        # Loss makes the frequency complex. This Padé form is exact for one pole.
        step = -1j * values[DAMPING] * self.half_width
        result = s11 + step * slope**2 / (slope - step * bend / 2 + 1e-12)
        for change, shift in zip(self.changes, values[CAUSES:], strict=True):
            result += shift / change.shift * (change.locus(at + change.shift) - s11)
        z0, omega = base.solution.z0, 2 * np.pi * np.exp(x)
        volts = 1 + result + 1e-9j * omega * values[HENRIES] / z0 * (1 - result)
        amperes = 1 - result + 1e-12j * omega * values[FARADS] * z0 * volts
        return (volts - amperes) / (volts + amperes)

    def cable(self, hertz: Floats, values: Floats | None = None) -> Complexes:
        """What it multiplies S11 by."""
        delay, nepers = (self.values if values is None else values)[: LOSS + 1]
        roots = np.sqrt(hertz / math.exp(self.centre))
        return np.asarray(np.exp(-4e-9j * np.pi * hertz * delay - nepers * roots))

    def refined(self) -> Fit:
        """The most probable values. The data count as much as their own misfit allows."""
        from scipy.optimize import least_squares

        low, high, spreads = self._priors
        fit, roots = self, np.sqrt(_INDEPENDENT * self.weights)

        def misses(values: Floats, error: float) -> Floats:
            apart = roots * self._apart(values) / error
            return np.concatenate([apart.real, apart.imag, self._surprises(values)])

        scales = np.minimum(spreads, [0.01, 0.05, *spreads[2:]])
        error = min(self._error, _FIRST_ERROR)
        for _ in range(3):
            start = np.clip(fit.values, low + 1e-9, high - 1e-9)
            found = least_squares(
                misses, start, bounds=(low, high), x_scale=scales, args=[error], ftol=1e-5
            )
            errors = np.sqrt(np.diag(np.linalg.pinv(found.jac.T @ found.jac, 1e-14)))
            fit = replace(self, values=found.x, errors=errors)
            if 0.8 * error < fit._error < 1.5 * error:
                break
            error = min(fit._error, _MOST_ERROR)
        return fit

    def with_changes(self, changes: Sequence[Change], shifts: Sequence[float], slack: float) -> Fit:
        values = np.array([*self.values[:SHIFT], self.shift - sum(shifts), *shifts])
        return replace(self, values=values, changes=changes, slack=slack).refined()

    def on_model(self, base: Locus, slack: float) -> Fit:
        """Fits the same sweep to another solve of the antenna."""
        moved = base.shift_from(self.base, self.centre)
        values = np.append(self.values[:SHIFT], self.shift - moved)
        values[LOSS] *= math.exp(moved / 2)
        centre = self.centre + moved
        return Fit(self.sweep, base, centre, self.weights, values, (), slack).refined()

    @cached_property
    def cost(self) -> float:
        """−2 ln of its probability, up to a constant."""
        unlikely = (self._surprises(self.values) ** 2).sum()
        return float(2 * _INDEPENDENT * math.log(self._error) + unlikely)

    @cached_property
    def noise(self) -> float:
        """The rms scatter of S11 from one frequency to the next, without the cable."""
        steps = np.diff(self._residual, 2)
        median = math.log(2) if self.sweep.has_phase else 0.455  # of a squared normal error
        return math.sqrt(float(np.median(abs(steps) ** 2)) / 6 / median)

    @property
    def residual(self) -> float:
        """The rms error of S11 that is no noise, without the cable."""
        return math.sqrt(max(self._misfit**2 - self._smooth_noise**2, 0))

    def correction(self, x: Floats) -> Complexes:
        """The smooth part of the measurement less the fit, as far as it stands out of the noise."""
        trust = max(1 - 2 * (self._smooth_noise / (self._misfit or 1)) ** 2, 0)
        return trust * self._smooth(x)

    def measured(self, x: Floats) -> Complexes:
        """The measurement without its cable and its noise, on the model's line."""
        return self.corrected(self.antenna(x), x)

    def corrected(self, s11: Complexes, x: Floats) -> Complexes:
        """Adds what the fit missed at x."""
        lines = self.base.solution.z0, self.sweep.z0
        return renormalised(renormalised(s11, *lines) + self.correction(x), *lines[::-1])

    @cached_property
    def dip(self) -> float | None:
        """The ln of the measured one, if the sweep holds it."""
        wanted = dip_near(self.grid, self.antenna(self.grid), self.centre + self.shift)
        x = np.linspace(self._x[0], self._x[-1], 2001)
        return dip_near(x, self.measured(x), wanted or self.centre + self.shift, faint=True)

    @property
    def dip_error(self) -> float:
        """The share of its frequency by which the noise moves the dip."""
        at = self.centre + self.shift
        points = max(int(np.count_nonzero(abs(self._x - at) < self.half_width)), 1)
        return float(2 * self.noise / np.sqrt(points) / abs(self.base(self.centre, 1)))

    @property
    def joint_delay(self) -> float:
        """The nanoseconds of cable that a usual joint looks like."""
        return float(self._priors[2, HENRIES] / self.base.solution.z0 / 2)

    def span(self) -> Floats:
        """An even grid of x over the stretch that was fitted."""
        return np.linspace(self._x[0], self._x[-1], 401)

    @property
    def alias(self) -> float:
        """The seconds of delay that turn the phase once in each step, and so may go unseen."""
        return float(0.5 / np.median(np.diff(self.sweep.hertz)))

    @property
    def grid(self) -> Floats:
        return np.asarray(self.base.x + self.shift)

    @cached_property
    def _x(self) -> Floats:
        return np.log(self.sweep.hertz)

    @property
    def _error(self) -> float:
        """Few points are fitted too well by chance."""
        least = _LEAST_ERROR * max(100 / self._x.size, 1)
        return math.hypot(self._misfit * math.exp(-self.values[LOSS]), least)

    @cached_property
    def _priors(self) -> Floats:
        """The lowest and highest values, and their spreads about 0."""
        omega, z0 = 2 * np.pi * math.exp(self.centre), self.base.solution.z0
        nano, pico = min(2, 0.5e9 * z0 / omega), min(0.8, 0.5e12 / z0 / omega)
        rows = [
            (-math.inf, math.inf, 1e3),
            (-0.03, _MOST_NEPERS, 0.5),
            (0, nano, nano / 4),
            (0, pico, pico / 5),
            (-0.05 - self.base.loss_near(self.centre) / 4, 0.4, 0.08),
            (-4 * self.slack, 4 * self.slack, self.slack),
            *((*change.bounds, change.spread) for change in self.changes),
        ]
        return np.transpose(rows)

    def _surprises(self, values: Floats) -> Floats:
        """Their squares are −2 ln of the prior. A joint and more loss are often all but absent."""
        scaled = values / self._priors[2]
        slight = scaled[HENRIES : DAMPING + 1] / _OFTEN
        return np.append(scaled, np.sign(slight) * np.sqrt(1.5 * np.log1p(slight**2)))

    def _predicted(self, values: Floats) -> Complexes:
        return renormalised(self.antenna(self._x, values), self.base.solution.z0, self.sweep.z0)

    def _apart(self, values: Floats) -> Complexes:
        s11 = self._predicted(values) * self.cable(self.sweep.hertz, values)
        return np.asarray(self.sweep.s11 - (s11 if self.sweep.has_phase else abs(s11)))

    @cached_property
    def _residual(self) -> Complexes:
        apart, cable = self._apart(self.values), self.cable(self.sweep.hertz)
        return np.asarray(apart / (cable if self.sweep.has_phase else abs(cable)))

    @cached_property
    def _misfit(self) -> float:
        smooth = float(self.weights @ abs(self._smooth(self._x)) ** 2)
        whole = float(self.weights @ abs(self._residual) ** 2)
        return math.sqrt(max(smooth, whole - 2 * self.noise**2))

    @property
    def _smooth_noise(self) -> float:
        return self.noise * math.sqrt(self._smooth_terms.size * (self.weights @ self.weights))

    def _smooth(self, x: Floats) -> Complexes:
        return np.asarray(np.polynomial.legendre.legval(self._place(x), self._smooth_terms))

    def _place(self, x: Floats) -> Floats:
        """From −1 to 1, and spread out where the weight lies."""
        return np.interp(x, self._x, 2 * np.cumsum(self.weights) - self.weights - 1)

    @cached_property
    def _smooth_terms(self) -> Complexes:
        residual = self._residual
        if not self.sweep.has_phase:
            residual = residual * np.exp(1j * np.angle(self._predicted(self.values)))
        count = int(np.clip(1 / (self.weights @ self.weights) / 3, 2, _SMOOTH_TERMS))
        basis = np.polynomial.legendre.legvander(self._place(self._x), count - 1)
        roots = np.sqrt(self.weights)
        return np.asarray(np.linalg.lstsq(basis * roots[:, None], residual * roots, rcond=None)[0])


def first_fits(sweep: Sweep, base: Locus, centre: float) -> list[Fit]:
    """The model, only shifted, through each cable that may fit. The likeliest comes first.

    A sweep on another line may have been renormalised after its cable, so both lines are tried.
    """
    lines = {sweep.z0, base.solution.z0} if sweep.has_phase else {sweep.z0}
    fits = [fit for z0 in sorted(lines) for fit in _through_cables(sweep.on(z0), base, centre)]
    return sorted(fits, key=ranked)


def through_change(first: Fit, sweep: Sweep, change: Change) -> list[Fit]:
    """Seeks the cable again with a solved cause. A narrow sweep may mislead the bare model."""
    found = first_fits(sweep, change.locus, first.centre + change.shift)[:1]
    return [
        replace(first, values=np.append(fit.values[:SHIFT], fit.shift + change.shift))
        for fit in found
        if fit.sweep.z0 == first.sweep.z0 and abs(fit.values[DELAY] - first.values[DELAY]) > 0.05
    ]


def ranked(fit: Fit) -> float:
    return fit.cost + _PER_NANOSECOND * abs(float(fit.values[DELAY]))


def window_of(sweep: Sweep, base: Locus, centre: float, shift: float) -> Sweep:
    low, high = centre + shift + np.array([-0.14, 0.14])
    reach = max(low, base.x[0] + max(shift, 0)), min(high, base.x[-1] + min(shift, 0))
    return sweep.within(*np.exp(reach))


def _through_cables(sweep: Sweep, base: Locus, centre: float) -> list[Fit]:
    shift, delay = _coarse(sweep.within(*np.exp(base.x[[0, -1]])), base, centre)
    sweep = window_of(sweep, base, centre, shift)
    if sweep.hertz.size < 8:
        return []
    x = np.log(sweep.hertz)
    near = 1 / (1 + ((x - centre - shift) / base.half_width(centre)) ** 2)
    weights = (near / near.sum() + 1 / x.size) / 2
    start = Fit(sweep, base, centre, weights, np.array([0, 0.05, 0.01, 0.01, 0, shift]))
    if not sweep.has_phase:
        return [start.refined()]

    def started_at(seconds: float) -> Fit:
        """With the nearest delay at which the phase agrees."""
        values = np.append(1e9 * seconds, start.values[1:])
        model = start._predicted(values) * start.cable(sweep.hertz, values)
        values[DELAY] -= (
            1e9 * np.angle(np.vdot(model, sweep.s11)) / (4 * np.pi * sweep.hertz.mean())
        )
        return replace(start, values=values)

    # A delay is known only up to half a period, and up to what turns the phase once in each step.
    turn, alias = 0.5 / sweep.hertz.mean(), start.alias
    shortest = (delay - DELAYS[0]) % alias + DELAYS[0]
    aliases = np.union1d([delay], np.arange(shortest, DELAYS[1], alias)[:_MOST_ALIASES])
    fits: dict[int, Fit] = {}
    for seconds in aliases:
        best = None
        for _ in range(12):  # downhill, by half periods
            for near_by in (seconds, seconds - turn, seconds + turn):
                begun = started_at(near_by)
                key = round(1e-9 * begun.values[DELAY] / turn * 4)
                if not fits.keys() & {key - 1, key, key + 1}:
                    fits[key] = begun.refined()
            own = [f for f in fits.values() if abs(1e-9 * f.values[DELAY] - seconds) < 2 * turn]
            if (lowest := min(own, key=ranked, default=best)) is best or lowest is None:
                break
            best, seconds = lowest, 1e-9 * lowest.values[DELAY]
    return list(fits.values())


def _coarse(sweep: Sweep, base: Locus, centre: float) -> tuple[float, float]:
    """The shift and the delay at which the model correlates best with the sweep."""
    shifts = np.arange(*SHIFTS, min(base.half_width(centre) / 3, 0.004))
    # Uneven rows, since even ones would have aliases of their own.
    rows = np.sort(np.random.default_rng(0).permutation(sweep.hertz.size)[:_COARSE_POINTS])
    hertz, s11 = sweep.hertz[rows], sweep.s11[rows]
    models = renormalised(base(np.log(hertz) - shifts[:, None]), base.solution.z0, sweep.z0)
    norms = np.linalg.norm(models, axis=1)

    def gained(overlaps: Any, norms: Floats) -> Floats:
        """What the model takes off the squared error, through a cable that has no gain."""
        gains = np.clip(overlaps / norms**2, math.exp(-_MOST_NEPERS), 1.05)
        return np.asarray(2 * gains * overlaps - (gains * norms) ** 2)

    by_size = gained(abs(models) @ abs(s11), norms)
    if not sweep.has_phase:
        return float(shifts[by_size.argmax()]), 0.0
    delays = np.arange(*DELAYS, min(1 / (24 * np.ptp(hertz)), 0.25e-9))
    turned = np.exp(4j * np.pi * np.outer(hertz, delays))
    scores = gained(abs((models.conj() * s11) @ turned), norms[:, None]) + 2 * by_size[:, None]
    row, column = np.unravel_index(scores.argmax(), scores.shape)
    return float(shifts[row]), float(delays[column])
