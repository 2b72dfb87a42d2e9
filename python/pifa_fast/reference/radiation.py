"""N = ∫rim V t̂ exp(jk r̂·r′) ds by quadrature, and the field and power that follow."""

import numpy as np

from .._helpers.ndarrays import Complexes, Floats
from .constants import ETA
from .numerics import gauss
from .shapes import Edge

_CHUNK = 1 << 18  # directions times nodes held at once


def hemisphere(radians_across: float) -> tuple[Floats, Floats, Floats]:
    """θ, φ and dΩ, for the power of a source of this size."""
    theta, d_theta = gauss(np.pi / 2, 2 * radians_across + 12)
    phi = np.linspace(0, 2 * np.pi, int(1.3 * radians_across) + 32, endpoint=False)
    solid_angle = np.repeat(2 * np.pi / phi.size * np.sin(theta) * d_theta, phi.size)
    return np.repeat(theta, phi.size), np.tile(phi, theta.size), solid_angle


class RimCurrent:
    """The rim at one wavenumber k, for a voltage that turns by at most `rate` radians a metre."""

    def __init__(self, edges: list[Edge], rate: float, k: float) -> None:
        points, moments = [], []
        for edge in edges:
            # On an arc the phase swings to and fro, which takes more nodes than a steady turn.
            s, ds = gauss(edge.length, (rate + 1.5 * k) * edge.length + 12)
            points.append(edge.point(s))
            parts = np.stack([edge.tangent(s).real, edge.tangent(s).imag, 0 * s], axis=1)
            moments.append((edge.voltage(s) * ds)[:, np.newaxis] * parts)
        self.k, self.points = k, np.concatenate(points)
        self.moments = np.concatenate(moments)  # of M_x, M_y, and of an upright electric dipole
        self.symmetric = not np.iscomplexobj(self.moments)
        self.radians_across = k * float(abs(self.points[:, np.newaxis] - self.points).max())

    def field(self, theta: Floats, phi: Floats) -> tuple[Complexes, Complexes]:
        theta, phi = np.broadcast_arrays(theta, phi)
        with np.errstate(invalid="ignore"):
            n_x, n_y = self._transform(np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi))
            # The horizon is above the ground, with its rounding error in either precision.
            above = (np.cos(theta) >= -(2.0**-45)) | (abs(theta) == float(np.float32(np.pi / 2)))
            factor = 1j * self.k / (2 * np.pi) * above
            along_phi = n_y * np.cos(phi) - n_x * np.sin(phi)
            along_theta = np.cos(theta) * (n_x * np.cos(phi) + n_y * np.sin(phi))
            return factor * along_phi, -factor * along_theta

    def intensity(self, theta: Floats, phi: Floats) -> Floats:
        """Watts per steradian."""
        e_theta, e_phi = self.field(theta, phi)
        return np.asarray((abs(e_theta) ** 2 + abs(e_phi) ** 2) / (2 * ETA), float)

    def power(self) -> float:
        theta, phi, solid_angle = hemisphere(self.radians_across)
        return float(self.intensity(theta, phi) @ solid_angle)

    def scatter(self, points: Complexes, magnetic: Floats, electric: Floats) -> None:
        """Adds the dipoles that this field's standing waves raise in flat metal bumps.

        The bumps at `points` have the volumes `magnetic` and `electric`.
        """
        theta, phi, solid_angle = hemisphere(self.radians_across)
        sx, sy = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi)
        n_x, n_y = self._transform(sx, sy)
        radial = sx * n_x + sy * n_y
        waves = np.stack([n_x - sx * radial, n_y - sy * radial, sx * n_y - sy * n_x], axis=1)
        phase = self.k * (np.outer(points.real, sx) + np.outer(points.imag, sy))
        fields = np.exp(-1j * phase) * solid_angle @ waves
        volumes = np.stack([magnetic, magnetic, -electric], axis=1)
        dipoles = 1j * self.k**3 / (4 * np.pi**2) * volumes * fields
        self.points = np.concatenate([self.points, points])
        self.moments = np.concatenate([self.moments, dipoles])

    def strongest_direction(self) -> tuple[float, float]:
        """Zooms in on the best points of a grid. One real mode has a peak in 0 ≤ φ ≤ π/2."""
        angles, spacing = np.linspace(0, np.pi / 2, int(3 * self.radians_across) + 24, retstep=True)
        around = angles if self.symmetric else spacing * np.arange(4 * angles.size - 4)
        phi_range = (0, np.pi / 2) if self.symmetric else (-np.inf, np.inf)
        coarse = self.intensity(angles[:, np.newaxis], around)
        coarse[0, 1:] = 0  # broadside is one direction
        rows, columns = np.unravel_index(np.argsort(-coarse, axis=None)[:12], coarse.shape)
        theta, phi = angles[rows], around[columns]
        d_theta, d_phi = np.mgrid[-2:3, -2:3].reshape(2, -1)
        for step in spacing * 0.8 ** np.arange(80):
            thetas = np.clip(theta[:, np.newaxis] + step * d_theta, 0, np.pi / 2)
            phis = np.clip(phi[:, np.newaxis] + step * d_phi, *phi_range)
            best = np.arange(theta.size), self.intensity(thetas, phis).argmax(axis=1)
            theta, phi = thetas[best], phis[best]
        theta, phi = np.append(0, theta), np.append(0, phi)
        tops = self.intensity(theta, phi)
        nearest = np.argmin(np.where(tops >= tops.max() * (1 - 3e-13), theta, np.inf))
        return float(theta[nearest]), float(phi[nearest] % (2 * np.pi))

    def _transform(self, sx: Floats, sy: Floats) -> tuple[Complexes, Complexes]:
        bearings = np.stack([sx.ravel(), sy.ravel()], axis=1)
        positions = self.k * np.stack([self.points.real, self.points.imag])
        n = np.empty((len(bearings), 3), complex)
        step = _CHUNK // self.points.size + 1
        for start in range(0, len(bearings), step):
            part = slice(start, start + step)
            n[part] = np.exp(1j * (bearings[part] @ positions)) @ self.moments
        n_x, n_y, upright = n.T.reshape(3, *sx.shape)
        return n_x - sy * upright, n_y + sx * upright
