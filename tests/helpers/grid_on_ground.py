"""A 4 × 4 array on its real ground, and its errors against openEMS's columns of S."""

import functools
import json
from dataclasses import dataclass

import numpy as np

import pifa_fast as pf
from boards import field_error
from fullwave import antenna_of
from support import DATA

CASE = json.loads((DATA / "openems/arrays/grid-4x4.json").read_text())
ANTENNA, BAND = antenna_of(dict(CASE["antenna"])), (2.35e9, 2.55e9)
FINEST = {
    name: max(
        (run for run in CASE["openems"] if run["port"] == port), key=lambda run: run["refine"]
    )
    for name, port in {"inner": 5, "corner": 0}.items()
}
FEED = pf.Feed(**CASE["feed"] | {"radius": FINEST["inner"]["probe_radius"]})
_IN_BAND = [index for index, hertz in enumerate(CASE["frequency"]) if BAND[0] <= hertz <= BAND[1]]
FREQUENCY = np.array(CASE["frequency"])[_IN_BAND]


@dataclass
class ColumnErrors:
    """The first two are the greatest errors of complex S-parameters within the band."""

    reflection: float
    coupling: float
    strongest_db: float
    directivity_db: float
    field: float


def column_of(run):
    return np.array(run["s"])[:, _IN_BAND] @ [1, 1j]


def allowed(run):
    """For the reflection and for the couplings: the two solvers' own mesh errors, added.

    Both come from one element alone. openEMS's error falls as its cell does, so the change between
    two meshes gives it for any other. A coupling is Z21·(1 − S11)·(1 − S22)/2Z₀, so its relative
    error is that of both its elements' reflections.
    """
    coarse, *_, fine = CASE["alone"]["openems"]
    change = abs(column_of(fine) - column_of(coarse)).max()
    theirs = change / (1 / coarse["refine"] - 1 / fine["refine"]) / run["refine"]
    both = theirs + _own_mesh_error()
    return both, 2 * both * abs(np.delete(column_of(run), run["port"], axis=0)).max()


def errors_of(name):
    return _all_errors()[name]


@functools.cache
def _own_mesh_error():
    alone = CASE["alone"]
    element = pf.Element(ANTENNA, FEED, alone["position"])
    return pf.Board(pf.Ground(**alone["ground"]), [element]).mesh_error(FREQUENCY)


@functools.cache
def _all_errors():
    """The tests and the validation page share them, and no solution is kept."""
    ground = pf.Ground(**CASE["ground"])
    array = pf.Array(pf.FullWaveModel(ANTENNA), FEED, CASE["positions"], ground=ground)
    solution = array.solve(FREQUENCY)
    return {name: _errors(solution, run) for name, run in FINEST.items()}


def _errors(solution, run):
    port = run["port"]
    ours, theirs = solution.s_parameters()[..., port].T, column_of(run)
    apart = abs(ours - theirs).max(axis=1)
    strongest = [abs(np.delete(each, port, axis=0)).max() for each in (ours, theirs)]
    hertz, weights = run["pattern_frequency"], np.eye(len(solution))[port]
    axes = (np.radians(run[key]) for key in ("theta_deg", "phi_deg"))
    return ColumnErrors(
        apart[port],
        np.delete(apart, port).max(),
        20 * np.log10(strongest[0] / strongest[1]),
        solution.peak(hertz, weights).directivity_dbi - run["directivity_dbi"],
        field_error(solution.pattern(hertz, *axes, weights), run),
    )
