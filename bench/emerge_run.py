"""Solves a printed antenna with EMerge: `python emerge_run.py JOB.json RESULT.json`.

It needs a Python that has EMerge, and nothing of this project. `emerge_rival.py` writes the job.
Lengths are in metres, and a box is its spans along x, y and z. The metal and the port are level,
and the first sheet is the ground. The far field is that of the nearest frequency that is solved.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import emerge as em
import numpy as np


def plate(box: Any) -> Any:
    (left, right), (near, far), (level, _) = box
    return em.geo.XYPlate(right - left, far - near, (left, near, level))


def rational(solved: Any, values: Any, wanted: Any) -> Any:
    """The ratio of two polynomials through these values. It needs fewer than EMerge's own fit."""
    nodes, places = ((each - np.mean(solved)) / np.ptp(solved) for each in (solved, wanted))
    above = len(nodes) // 2 + 1
    rows = np.vander(nodes, above), -values[:, None] * np.vander(nodes, len(nodes) + 1 - above)
    terms = np.linalg.svd(np.hstack(rows))[2][-1].conj()
    return np.polyval(terms[:above], places) / np.polyval(terms[above:], places)


def solve(job: dict[str, Any]) -> dict[str, Any]:
    start = time.process_time()
    model = em.Simulation("rival", loglevel="ERROR")
    for box, eps_r, tan_delta in job["blocks"]:
        block = em.geo.Box(*np.ptp(box, axis=1), tuple(np.min(box, axis=1)))
        block.set_material(em.Material(eps_r, tand=tan_delta))
    ground, *traces = (plate(box) for box in job["metal"])
    antenna, gap = em.geo.unite(*traces), plate(job["port"])
    for metal in (ground, antenna):
        metal.set_material(em.lib.PEC)
    air = em.geo.open_region(*[job["margin"]] * 3)
    model.commit_geometry()

    model.mw.set_frequencies(job["solved"])
    model.mw.set_resolution(job["resolution"])
    model.mesher.set_boundary_size(antenna, job["cell"])
    model.mesher.set_boundary_size(ground, job["ground_cell"])
    model.mesher.set_face_size(gap, job["cell"])
    model.generate_mesh()

    along = "xy".index(job["port_axis"])
    sizes, walls = np.ptp(job["port"], axis=1), air.boundary()
    model.mw.bc.LumpedPort(gap, 1, sizes[1 - along], sizes[along], (em.XAX, em.YAX)[along])
    model.mw.bc.AbsorbingBoundary(walls)
    found = model.mw.run_sweep()
    swept = found.scalar.grid
    s11 = rational(np.ravel(swept.freq), np.ravel(swept.S(1, 1)), np.array(job["frequency"]))
    field = found.field.find(freq=job["pattern_frequency"])
    field.farfield_3d(walls, np.radians(np.arange(181)), np.radians(np.arange(361)))
    return {
        "cells": int(model.mesh.n_tets),
        "seconds": time.process_time() - start,
        "s11": [list(s11.real), list(s11.imag)],
    }


if __name__ == "__main__":
    job_path, result_path = (Path(each) for each in sys.argv[1:])
    result_path.write_text(json.dumps(solve(json.loads(job_path.read_text()))))
