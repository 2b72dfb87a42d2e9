"""EMerge, a finite-element solver, on ever finer meshes of a printed antenna."""

import json
import os
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from cases import Drawn
from openems_rival import Run, box_of

# The sizes in metres at the antenna's edges and at the ground's, and the largest in wavelengths.
MESHES = (1.5e-3, 4e-3, 0.33), (0.75e-3, 3e-3, 0.165), (0.75e-3, 1e-3, 0.25), (0.25e-3, 2e-3, 0.165)
# A ratio of polynomials through so many of openEMS's values is within 0.002 of its whole sweep.
SOLVED_FREQUENCIES = 6
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")


def run(case: Drawn, mesh: tuple[float, ...], python: str, folder: Path) -> Run:
    """Its seconds are CPU time on one thread, without the start of Python and the import."""
    (port,), (low, high) = case.given["ports"], case.frequency[[0, -1]]
    nodes = np.polynomial.chebyshev.chebpts1(SOLVED_FREQUENCIES)
    job = {
        "metal": [box_of(sheet) for sheet in case.given["sheets"]],
        "blocks": [(box_of(b), b["eps_r"], b["tan_delta"]) for b in case.given["blocks"]],
        "port": box_of(port),
        "port_axis": port["axis"],
        "margin": 0.03,
        **dict(zip(("cell", "ground_cell", "resolution"), mesh, strict=True)),
        "solved": list((low + high + (high - low) * nodes) / 2),
        "frequency": list(case.frequency),
        "pattern_frequency": case.pattern_frequency,
    }
    (folder / "job.json").write_text(json.dumps(job))
    command = [python, Path(__file__).with_name("emerge_run.py"), "job.json", "result.json"]
    subprocess.run(
        command, check=True, capture_output=True, cwd=folder, env=os.environ | ONE_THREAD
    )
    result = json.loads((folder / "result.json").read_text())
    return Run(result["cells"], result["seconds"], case.error([1, 1j] @ np.array(result["s11"])))


def runs(case: Drawn, python: str, folder: Path) -> Iterator[Run]:
    run(case, MESHES[0], python, folder)  # its very first run compiles it, for minutes
    for mesh in MESHES:
        yield run(case, mesh, python, folder)
