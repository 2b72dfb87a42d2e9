"""The best of all currents, from the quadratic forms of their energy and power.

The tuned Q of a current I is (I†·W·I + |I†·X·I|)/(2·|S·I|²), with W = ω·∂X/∂ω. Its least value is
the greatest, over −1 < μ < 1, of the least eigenvalue of (W + μ·X)/2 against S†·S. S has few rows,
so each eigenvalue comes from a small matrix.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]  # real or complex

_WIDEST_MIX = 0.9995  # at ±1 only one kind of energy is left, which some currents all but lack
_BISECTIONS = 17
_MOST_DIAGONALISED = 250  # a larger problem is projected first
_PROJECTIONS = 12
_GAP = 1e-3  # between the upper and the lower bound
_LEAST_LOSS = 1e-13  # of a current's stored energy, which is above rounding

_Found = TypeVar("_Found")


class Forms(NamedTuple):
    """Hermitian matrices in ohms, and S in √Ω. `resistance` holds both radiation and loss."""

    slope: Matrix
    reactance: Matrix
    resistance: Matrix
    radiation: Matrix

    def among(self, chosen: NDArray[np.intp]) -> Forms:
        square = np.ix_(chosen, chosen)
        slope, reactance, resistance = (each[square] for each in self[:3])
        return Forms(slope, reactance, resistance, self.radiation[:, chosen])


class Optimum(NamedTuple):
    q: float
    current: Matrix
    mix: float


def adjoint(matrix: Matrix) -> Matrix:
    return matrix.conj().T


def independent_rows(rows: Matrix, least_power: float) -> Matrix:
    """Fewer rows with the same S†·S, but for this share of its greatest eigenvalue."""
    from scipy.linalg import eigh

    powers, mixtures = eigh(rows @ adjoint(rows), check_finite=False)
    return np.asarray(adjoint(mixtures[:, powers > least_power * powers[-1]]) @ rows)


def least_q(forms: Forms, ka: float) -> Optimum:
    """The Q may be negative, as stored energy may be."""
    solve = _diagonalised if len(forms.slope) <= _MOST_DIAGONALISED else _projected
    found, shift = _with_definite_slope(
        forms, ka, lambda slope: solve(slope, forms.reactance, forms.radiation)
    )
    return found._replace(q=found.q - shift)


def best_efficiency(forms: Forms, ka: float) -> float:
    """With a lossless tuning part, so the current need not resonate."""
    from scipy.linalg import cholesky, eigh, solve_triangular

    loss, rows = (
        forms.resistance - adjoint(forms.radiation) @ forms.radiation,
        adjoint(forms.radiation),
    )
    try:
        floor = _LEAST_LOSS * np.diag(abs(forms.slope.diagonal()))
        lower = cholesky(loss + floor, lower=True, check_finite=False)
        rows = solve_triangular(lower, rows, lower=True, check_finite=False)
    except np.linalg.LinAlgError:
        # The terms of foils and coats are local, and among a real board's smallest cells they can
        # give a few currents a negative loss. Those get its magnitude.
        (losses, basis), _ = _with_definite_slope(forms, ka, lambda slope: eigh(loss, slope))
        rows = adjoint(basis) @ rows / np.sqrt(abs(losses) + _LEAST_LOSS)[:, np.newaxis]
    radiated_over_lost = _strongest(adjoint(rows) @ rows)[0]
    return radiated_over_lost / (1 + radiated_over_lost)


def _with_definite_slope(
    forms: Forms, ka: float, solve: Callable[[Matrix], _Found]
) -> tuple[_Found, float]:
    """W takes up to about ka times the radiated power too much away, and may be indefinite.

    Adding a multiple of that power mends it, and raises every current's Q by the returned shift.
    """
    radiated = adjoint(forms.radiation) @ forms.radiation
    for shift in (1 + ka) * np.array([2, 20, 200]):
        with contextlib.suppress(np.linalg.LinAlgError):
            return solve(forms.slope + 2 * shift * radiated), shift
    raise ValueError(
        "the stored energy is negative for a current that hardly radiates, so Q has no bound on "
        "this mesh: the frequency may be too low for its smallest cells"
    )


def _strongest(square: Matrix) -> tuple[float, Matrix]:
    values, vectors = np.linalg.eigh(square)
    return float(values[-1]), vectors[:, -1]


def _diagonalised(slope: Matrix, reactance: Matrix, radiation: Matrix) -> Optimum:
    """Where W is 1 and X is diagonal. Q rises with μ while the best current is inductive."""
    from scipy.linalg import eigh

    signs, basis = eigh(reactance, slope, check_finite=False)
    rows = independent_rows(radiation @ basis, 1e-8)

    def best_at(mix: float) -> Optimum:
        fields = adjoint(rows) * (2 / (1 + mix * signs))[:, np.newaxis]
        power, mixture = _strongest(rows @ fields)
        return Optimum(1 / power, fields @ mixture / power**0.5, mix)

    def net(found: Optimum) -> float:
        return float(signs @ abs(found.current) ** 2)

    low = best_at(-_WIDEST_MIX / max(signs[-1], 1))
    high = best_at(_WIDEST_MIX / max(-signs[0], 1))
    if net(low) <= 0 or net(high) >= 0:
        best = low if net(low) <= 0 else high
        return best._replace(current=basis @ best.current)
    for _ in range(_BISECTIONS):
        middle = best_at((low.mix + high.mix) / 2)
        low, high = (middle, high) if net(middle) > 0 else (low, middle)
    # Where two modes cross, the optimum is the sum of both that resonates.
    quadrature = 1j * np.exp(-1j * np.angle(np.vdot(low.current, signs * high.current)))
    current = abs(net(high)) ** 0.5 * low.current + quadrature * net(low) ** 0.5 * high.current
    return max(low, high, key=lambda each: each.q)._replace(current=basis @ current)


def _projected(slope: Matrix, reactance: Matrix, radiation: Matrix) -> Optimum:
    """Each μ gives a lower bound. The span of the best currents so far gives the next μ."""
    from scipy.linalg import cho_factor, cho_solve, orth

    scale = np.sqrt(abs(slope.diagonal()))[:, np.newaxis]
    found: list[Matrix] = []
    mix, last_mix, lower = 0.0, 0.0, 0.0
    for _ in range(_PROJECTIONS):
        try:
            factors = cho_factor(slope + mix * reactance, overwrite_a=True, check_finite=False)
        except np.linalg.LinAlgError:
            if not found:
                raise
            mix = (mix + last_mix) / 2
            continue
        fields = cho_solve(factors, adjoint(radiation), check_finite=False)
        powers, mixtures = np.linalg.eigh(radiation @ fields)
        lower = max(lower, 1 / (2 * powers[-1]))
        currents = scale * (fields @ mixtures[:, -8:])
        found.append(currents / np.linalg.norm(currents, axis=0))
        span = orth(np.hstack(found), 1e-7) / scale
        small = (adjoint(span) @ (each @ span) for each in (slope, reactance))
        upper = _diagonalised(next(small), next(small), radiation @ span)
        if upper.q - lower <= _GAP * lower:
            break
        last_mix, mix = mix, upper.mix
    return Optimum(lower, span @ upper.current, mix)
