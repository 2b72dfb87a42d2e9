"""The curved and slanted cases, which openEMS solved as staircases on several meshes."""

import functools
import json

import numpy as np
from scipy.interpolate import CubicSpline

import pifa_fast as pf
from support import DATA

CASES = {
    path.stem: json.loads(path.read_text())
    for path in sorted((DATA / "openems/layouts").glob("*.json"))
}


def structure_of(name, refine=1):
    return structure_from(CASES[name], refine)


def structure_from(case, refine=1):
    def parts(kind, key):
        return [kind(**each) for each in case.get(key, ())]

    return pf.Structure(
        sheets=parts(pf.Polygon, "polygons") + parts(pf.Sheet, "sheets"),
        blocks=parts(pf.Prism, "prisms"),
        ports=parts(pf.Port, "ports"),
        vias=parts(pf.Via, "vias"),
        refine=refine,
    )


def dip_of(frequency, s11):
    fine = np.linspace(frequency[0], frequency[-1], 100_001)
    return fine[abs(CubicSpline(frequency, s11)(fine)).argmin()]


def staircase_dips(name):
    """(refine, hertz) for each of openEMS's meshes, from the coarsest."""
    return sorted(
        (run["refine"], dip_of(run["frequency"], np.array(run["s11"]) @ [1, 1j]))
        for run in CASES[name]["openems"]
    )


def extrapolated(dips):
    """The straight line through the dips against the cell, at a cell of zero."""
    refine, hertz = np.transpose(dips)
    return np.polyfit(1 / refine, hertz, 1)[1]


@functools.cache
def unknowns_and_error(name, refine=1):
    """The error is how much higher our dip lies than the extrapolated one, as a share."""
    low, high = CASES[name]["band"]
    structure, frequency = structure_of(name, refine), np.linspace(low, high, 101)
    dip = dip_of(frequency, structure.solve((low, high)).s_parameters(frequency)[:, 0, 0])
    return structure.unknowns(high), dip / extrapolated(staircase_dips(name)) - 1
