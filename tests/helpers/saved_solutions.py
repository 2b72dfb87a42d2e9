"""Small solutions of every kind to save, and ways to change a saved file."""

import io
import json
import zipfile
from dataclasses import astuple

import numpy as np

import pifa_fast as pf

PLATE = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, conductivity=5.8e7)
FEED = pf.Feed(0.007, 0.002, radius=0.5e-3)


def printed_dipole(**options):
    """On a lossy block, with a second port that has a load."""
    across = -1e-3, 1e-3
    arms = [pf.Sheet(across, y, 0) for y in [(-0.024, -1e-3), (1e-3, 0.012), (0.013, 0.024)]]
    ports = [
        pf.Port(across, across, 0, axis="y"),
        pf.Port(across, (0.012, 0.013), 0, axis="y", load=pf.Load(inductance=2e-9, q=50)),
    ]
    block = pf.Block(across, (-0.024, 0.024), (-1e-3, 0), 4.4, 0.02, frequency=2e9)
    return pf.Structure(arms, [block], ports, conductivity=5.8e7, **options)


def results_of(solution):
    """By name, all that comes of the fields, at frequencies that no sweep has had."""
    low, high = solution.band
    hertz = low + (high - low) * np.array([0, 0.137, 0.5, 0.911, 1])
    one, angles = float(hertz[3]), np.linspace(0.1, 3, 4)
    pattern, waves = solution.pattern(one, angles, 2 * angles), np.arange(len(solution)) + 1j
    found = {
        "s": solution.s_parameters(hertz),
        "field": np.array([pattern.e_theta, pattern.e_phi]),
        "powers": np.array(astuple(solution.powers(one, waves))),
        "total_efficiency": solution.total_efficiency(hertz[:2]),
    }
    if solution.has_mesh:
        currents = solution.currents(one, waves)
        found |= {"cells": currents.cells, "current": currents.current}
        found["unknowns"] = np.array(solution.unknowns())
    return found


def assert_same(found, expected):
    assert found.keys() == expected.keys()
    for name, values in expected.items():
        np.testing.assert_array_equal(found[name], values, err_msg=name)


def rewrite(path, change, target=None, compression=zipfile.ZIP_STORED):
    """change(content, arrays) edits both in place. The checksums of the new file are right."""
    with np.load(path) as stored:
        arrays = dict(stored)
    content = json.loads(arrays.pop("solution.json"))
    change(content, arrays)
    with zipfile.ZipFile(target or path, "w", compression) as archive:
        archive.writestr("solution.json", json.dumps(content))
        for name, array in arrays.items():
            np.save(data := io.BytesIO(), array)
            archive.writestr(f"{name}.npy", data.getvalue())
