"""The openEMS cases in data/openems."""

import json
from dataclasses import dataclass

import numpy as np

import pifa_fast as pf
from support import DATA


@dataclass(frozen=True)
class Case:
    name: str
    antenna: pf.Antenna
    feed: pf.Feed
    positions: list | None
    openems: dict

    def complexes(self, key):
        return np.array(self.openems[key]) @ [1, 1j]


def _load(path):
    case = json.loads(path.read_text())
    shapes = {"rectangular": pf.RectangularPifa, "semicircular": pf.SemicircularPifa}
    antenna = shapes[case["antenna"].pop("shape")](**case["antenna"])
    feed = pf.Feed(*case["feed"], case["openems"]["probe_radius"])
    return Case(path.stem, antenna, feed, case.get("positions"), case["openems"])


CASES = {path.stem: _load(path) for path in sorted((DATA / "openems").glob("*.json"))}
SINGLE = [case for case in CASES.values() if not case.positions]
FULL_SHORT = [case for case in SINGLE if not getattr(case.antenna, "short_width", None)]
