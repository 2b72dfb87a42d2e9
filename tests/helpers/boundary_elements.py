"""A line's constants from a cross-section of rectangles, by the boundary-element method.

A rectangle is ((left, right), (bottom, top)). Points are complex numbers, and ε₀ is 1.
"""

import itertools

import numpy as np

from support import ETA


def _holds(rectangle, point):
    (left, right), (bottom, top) = rectangle
    return left <= point.real <= right and bottom <= point.imag <= top


def _panels(metals, fills, count):
    """Each one's ends, its metal's index or -1, and the permittivities on its left and right."""
    rectangles = [*metals, *(rectangle for rectangle, _ in fills)]
    xs, zs = (sorted({end for each in rectangles for end in each[axis]}) for axis in (0, 1))
    sides = [(a + 1j * z, b + 1j * z) for a, b in itertools.pairwise(xs) for z in zs]
    sides += [(x + 1j * a, x + 1j * b) for a, b in itertools.pairwise(zs) for x in xs]
    half = np.linspace(0, 1, count // 2 + 1) ** 3.5 / 2
    shares = np.concatenate([half, 1 - half[-2::-1]])

    def metal_at(point):
        return next((i for i, each in enumerate(metals) if _holds(each, point)), -1)

    def eps_at(point):
        return next((eps for each, eps in fills[::-1] if _holds(each, point)), 1)

    for start, end in sides:
        middle, aside = (start + end) / 2, 1e-11j * (end - start) / abs(end - start)
        outside = [eps_at(at) for at in (middle + aside, middle - aside) if metal_at(at) < 0]
        if outside and (metal_at(middle) >= 0 or outside[0] != outside[-1]):
            for ends in itertools.pairwise(start + shares * (end - start)):
                yield *ends, metal_at(middle), outside[0], outside[-1]


def capacitance(metals, volts, fills=(), count=16):
    """Σ charge·volts with no net charge. `fills` are (rectangle, ε), and the last wins."""
    starts, ends, owner, left, right = map(
        np.array, zip(*_panels(metals, fills, count), strict=True)
    )
    steps = ends - starts
    own = ((starts + ends)[:, None] / 2 - starts) / steps  # in each source's own length and axes

    def integral(z):
        return (z * np.log(z) - z).real

    potential = -(np.log(abs(steps)) + integral(own) - integral(own - 1)) / (2 * np.pi)
    flux = np.zeros_like(potential)  # to the left, through each panel
    for node, weight in zip(*np.polynomial.legendre.leggauss(4), strict=True):
        sources = starts + (node + 1) / 2 * steps
        flux -= (
            weight / (4 * np.pi) * np.angle((ends[:, None] - sources) / (starts[:, None] - sources))
        )
    np.fill_diagonal(flux, 0)
    free = np.diag((left + right) / 2) + (left - right)[:, None] * flux
    is_metal = owner >= 0
    rows = np.where(is_metal[:, None], potential, free)
    system = np.block([[rows, is_metal[:, None]], [np.ones(owner.size), 0]])
    given = np.append(np.where(is_metal, np.array(volts)[owner], 0), 0)
    return given[:-1] @ free @ np.linalg.solve(system, given)[:-1]


def line_constants(metals, volts, fills=(), lossy=None):
    """Z₀, the complex ε_eff, and R′/R_s of the `lossy` metals by Wheeler's rule."""
    empty, step = capacitance(metals, volts), 1e-9
    filled = capacitance(metals, volts, fills) if fills else empty
    receded = [
        [(low + step, high - step) for low, high in metal] if lossy is None or i in lossy else metal
        for i, metal in enumerate(metals)
    ]
    resistance = (1 / capacitance(receded, volts) - 1 / empty) / step
    return ETA / np.sqrt(empty * filled.real), filled / empty, resistance
