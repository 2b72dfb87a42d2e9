"""Solves boxes of metal and dielectric with openEMS: `python3 openems_run.py JOB.json RESULT.json`.

It needs a Python that has openEMS, and nothing of this project. `openems_rival.py` writes the job.
Lengths are in metres, and a box is its spans along x, y and z. A job may bring its own mesh
`lines`, `prisms` of dielectric (a later one replaces an earlier), and another absorbing `wall`.
With `loads`, which are further ports of 50 ohm, the result is a column of S and not only S11.
The environment's THREADS limits the solver's threads.
"""

import itertools
import json
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

vars(np).update(float=float, int=int, complex=complex)  # which openEMS 0.0.35 still uses
from CSXCAD import ContinuousStructure  # noqa: E402
from openEMS import openEMS  # noqa: E402

LIGHT, EPSILON = 299_792_458, 8.8541878e-12
SLOPE = 0.3  # of the cells' size over distance
ABSORBER = 8  # cells


def axis_lines(job: dict[str, Any], axis: int) -> Any:
    """Each mark gives a place, the cell there, and which way the metal ends, if it does."""
    marks = job["marks"][axis]
    fixed = {at + way * cell * part for at, cell, way in marks for part in (-1 / 3, 2 / 3)}
    low, high = min(fixed), max(fixed)
    open_air, margin = LIGHT / job["band"][1] / 16, LIGHT / job["band"][0] / 5
    on_wall = axis == 2 and job["infinite_ground"]
    fixed |= {low if on_wall else low - margin, high + margin}
    ends = np.unique(np.round(list(fixed), 12))

    lines = [ends[:1]]
    for start, stop in itertools.pairwise(ends):
        places = np.linspace(start, stop, 2001)
        outside = np.maximum(low - places, places - high) - job["largest_cell"]
        size = np.minimum(job["largest_cell"] + SLOPE * outside.clip(0), open_air)
        for at, cell, _ in marks:
            size = np.minimum(size, cell + SLOPE * (abs(places - at) - cell).clip(0))
        cells = np.append(0, np.cumsum(np.diff(places) / size[1:]))
        steps = np.linspace(0, cells[-1], max(int(cells[-1] + 0.8), 1) + 1)
        lines.append(np.interp(steps[1:], cells, places))
    layer = open_air * np.arange(1, ABSORBER + 1)
    return np.concatenate([[] if on_wall else ends[0] - layer[::-1], *lines, ends[-1] + layer])


def spectra(time: Any, signals: Any, quiet: float, frequency: Any) -> Any:
    """After `quiet` the signals are sums of decaying waves, whose tails have closed forms."""
    stride = max(int(0.15 / frequency[-1] / (time[1] - time[0])), 1)
    time, signals = time[::stride], signals[:, ::stride]
    first = int(np.searchsorted(time, quiet))
    free = signals[:, first:]
    windows = np.lib.stride_tricks.sliding_window_view(free, free.shape[1] // 2, axis=1)
    _, sizes, shapes = np.linalg.svd(np.concatenate(windows), full_matrices=False)
    shapes = shapes[: min(np.sum(sizes > 2e-5 * sizes[0]), len(sizes) // 2)].T
    ratios = np.linalg.eigvals(np.linalg.lstsq(shapes[:-1], shapes[1:], rcond=None)[0])
    ratios = ratios[abs(ratios) < 1]
    powers = ratios ** np.arange(free.shape[1])[:, None]
    after = np.linalg.lstsq(powers, free.T, rcond=None)[0].T * ratios ** free.shape[1]
    step = time[1] - time[0]
    turn = np.exp(-2j * np.pi * frequency * step)
    tails = after @ (1 / (1 - np.outer(ratios, turn))) * turn ** len(time)
    return signals @ turn ** np.arange(len(time))[:, None] + tails


def solve(job: dict[str, Any], folder: str) -> dict[str, Any]:
    lines = [np.array(job["lines"][i]) if "lines" in job else axis_lines(job, i) for i in range(3)]
    low, high = job["band"]
    middle, half = (low + high) / 2, max(0.6 * (high - low), (low + high) / 4)
    quiet = 9 / (np.pi * half) + 1.5 / middle
    step = 1 / LIGHT / np.linalg.norm([1 / np.diff(each).min() for each in lines])
    solver = openEMS(NrTS=int((quiet + 5 / low) / step), EndCriteria=1e-12)
    solver.SetGaussExcite(middle, half)
    walls = [job.get("wall", f"PML_{ABSORBER}")] * 6
    walls[4] = "PEC" if job["infinite_ground"] else walls[4]
    solver.SetBoundaryCond(walls)
    parts = ContinuousStructure()
    solver.SetCSX(parts)
    parts.GetGrid().SetDeltaUnit(1e-3)
    for name, each in zip("xyz", lines, strict=True):
        parts.GetGrid().SetLines(name, 1e3 * each)

    def corners(box: Any, reach: float = 1e-9) -> Any:
        """An end within `reach` of a line moves onto it."""
        nearest = [
            own[abs(own[:, None] - span).argmin(0)] for own, span in zip(lines, box, strict=True)
        ]
        return 1e3 * np.where(abs(np.subtract(nearest, box)) < reach, nearest, box).T

    def material(eps_r: float, tan_delta: float) -> Any:
        siemens = 2 * np.pi * middle * EPSILON * eps_r * tan_delta
        return parts.AddMaterial(f"block{parts.GetQtyProperties()}", epsilon=eps_r, kappa=siemens)

    metal = parts.AddMetal("metal")
    for box in job["metal"]:
        metal.AddBox(*corners(box), priority=1000)
    for box, *given in job["blocks"]:
        material(*given).AddBox(*corners(box))
    for number, (ring, (bottom, top), *given) in enumerate(job.get("prisms", ())):
        points = 1e3 * np.transpose(ring)
        material(*given).AddLinPoly(
            points, "z", 1e3 * bottom, 1e3 * (top - bottom), priority=number
        )
    ports = dict(enumerate([job["port"], *job.get("loads", ())], 1))
    for number, box in ports.items():
        gap = *corners(box, np.inf), job["port_axis"]
        solver.AddLumpedPort(number, 50, *gap, int(number == 1), priority=500)
    hertz = job["pattern_frequency"]
    if hertz:
        round_it = solver.CreateNF2FFBox(
            opt_resolution=[1e3 * LIGHT / high / 20] * 3, frequency=[hertz]
        )
    solver.Run(folder, verbose=0, numThreads=int(os.environ.get("THREADS", 0)))

    volts, amperes = (
        np.array([np.loadtxt(f"{folder}/port_{kind}t_{number}", comments="%") for number in ports])
        for kind in "ui"
    )
    frequency, signals = (
        np.array(job["frequency"]),
        np.vstack([volts[..., 1], 50 * amperes[..., 1]]),
    )
    across, through = np.split(spectra(volts[0, :, 0], signals, quiet, frequency), 2)
    through *= np.exp(2j * np.pi * frequency * (volts[0, 0, 0] - amperes[0, 0, 0]))
    if hertz:
        round_it.CalcNF2FF(folder, hertz, np.arange(181.0), np.arange(361.0))
    s11 = np.squeeze((across - through) / (across[0] + through[0]))
    return {
        "cells": int(np.prod([len(each) for each in lines])),
        "s11": [s11.real.tolist(), s11.imag.tolist()],
    }


if __name__ == "__main__":
    job_path, result_path = (Path(each).resolve() for each in sys.argv[1:])
    with tempfile.TemporaryDirectory() as scratch:
        result = solve(json.loads(job_path.read_text()), scratch)
    result_path.write_text(json.dumps(result))
