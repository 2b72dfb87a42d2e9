"""Other libraries' ways to an uncoupled array's pattern. Each is given the element's field."""

from collections.abc import Callable

import finufft
import numpy as np
import phased_array

import pifa_fast as pf
from best_numpy import Complexes, Pair
from jobs import Lattice

TOLERANCE = 1e-9


class ArrayRivals:
    def __init__(self, job: Lattice) -> None:
        self.job = job
        alone = pf.Array(job.model, job.feed, [[0, 0]], coupling=False)
        element = alone.pattern(1, job.theta, job.phi, job.frequency)
        self.element = self.shifted = element.e_theta, element.e_phi
        if not job.jitter:  # FINUFFT's lattice has an element at the origin, half a step from ours
            path = np.outer(np.sin(job.theta), np.cos(job.phi) + np.sin(job.phi))
            self.shifted = tuple(np.exp(1j * np.pi * job.spacing * path) * self.element)

    def phased_array_modeling(self) -> Pair:
        job = self.job
        theta, phi = np.meshgrid(job.theta, job.phi, indexing="ij")
        return phased_array.vector_total_pattern(
            theta, phi, *job.positions.T, job.weights, job.k, lambda theta, phi: self.element
        )

    def finufft(self, upsampling: float) -> Pair:
        return self.planned_finufft(upsampling)()

    def planned_finufft(self, upsampling: float) -> Callable[[], Pair]:
        """Type 2 for a lattice and type 3 otherwise. What is returned takes the weights alone."""
        job, options = (
            self.job,
            {"eps": TOLERANCE, "isign": 1, "upsampfac": upsampling, "nthreads": 1},
        )
        sx, sy = (np.outer(np.sin(job.theta), wave(job.phi)).ravel() for wave in (np.cos, np.sin))
        if job.jitter:
            plan = finufft.Plan(3, 2, **options)
            plan.setpts(*np.ascontiguousarray(job.k * job.positions.T), s=sx, t=sy)
            return lambda: self._times_element(plan.execute(job.weights))
        step = 2 * np.pi * job.spacing
        plan = finufft.Plan(2, (job.side, job.side), **options)
        plan.setpts(step * sx, step * sy)
        weights = job.weights.reshape(job.side, job.side)
        return lambda: self._times_element(plan.execute(weights))

    def _times_element(self, factor: Complexes) -> Pair:
        for field, out in zip(self.shifted, self.job.out, strict=True):
            np.multiply(field, factor.reshape(out.shape), out=out)
        return self.job.out
