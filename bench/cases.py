"""Cases of tests/data/openems. Their stored S11, from a fine mesh, stands for the truth."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import pifa_fast as pf

DATA = Path(__file__).parents[1] / "tests/data/openems"


class Case:
    """One antenna on its board, or a structure."""

    def __init__(self, name: str) -> None:
        self.path = DATA / f"{name}.json"
        self.given = json.loads(self.path.read_text())
        self.solved = self.given["openems"]
        self.frequency = np.array(self.solved["frequency"])
        self.s11 = np.array(self.solved["s11"]) @ [1, 1j]
        self.pattern_frequency = self.solved.get("pattern_frequency")

    def error(self, s11: Any, which: Any = slice(None)) -> float:
        return float(abs(s11 - self.s11[which]).max())

    def whole_job(self) -> Any:
        """From the geometry to the sweep, and to any pattern on a 1° sphere. Returns S11."""
        raise NotImplementedError


class Pifa(Case):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        (element,) = self.given.get("elements", [self.given])
        self.antenna = pf.RectangularPifa(
            **{key: value for key, value in element["antenna"].items() if key != "shape"}
        )
        self.ground = pf.Ground(**self.given["ground"]) if "ground" in self.given else None
        if self.ground:
            self.feed = pf.Feed(**element["feed"] | {"radius": self.solved["post_radii"][0][0]})
        else:
            self.feed = pf.Feed(*element["feed"], self.solved["probe_radius"])

    def model(self, library: Any = pf) -> Any:
        return library.FullWaveModel(self.antenna, self.ground)

    def sweep(self) -> Any:
        return self.model().impedance(self.feed, self.frequency)

    def fine_pattern(self, out: Any) -> Any:
        """A call that fills `out` with the whole sphere, from a model that stays solved."""
        rows, columns = out[0].shape
        axes = np.linspace(0, np.pi, rows), np.linspace(0, 2 * np.pi, columns)
        return partial(self.model().pattern, *axes, self.pattern_frequency, feed=self.feed, out=out)

    def whole_job(self) -> Any:
        model = self.model()
        ohms = model.impedance(self.feed, self.frequency)
        model.pattern(frequency=self.pattern_frequency, feed=self.feed)
        return pf.reflection_coefficient(ohms)


class ModalPifa(Pifa):
    def whole_job(self) -> Any:
        hertz = np.linspace(self.frequency[0], self.frequency[-1], 201)
        ohms = pf.ModalModel(self.antenna).impedance(self.feed, hertz)
        return pf.reflection_coefficient(ohms)[:: 200 // (len(self.frequency) - 1)]


class Grid(Pifa):
    """Its `s11` is a column of S, from the finest mesh. The element that is driven comes first."""

    def __init__(self, name: str) -> None:
        self.given = given = json.loads((DATA / f"{name}.json").read_text())
        solved = max(given["openems"], key=lambda run: run["refine"])
        order = sorted(range(len(given["positions"])), key=lambda index: index != solved["port"])
        self.positions = np.array(given["positions"])[order]
        self.frequency, self.s11 = (
            np.array(given["frequency"]),
            np.array(solved["s"])[order] @ [1, 1j],
        )
        self.pattern_frequency = solved["pattern_frequency"]
        sizes = {key: value for key, value in given["antenna"].items() if key != "shape"}
        self.antenna, self.ground = pf.RectangularPifa(**sizes), pf.Ground(**given["ground"])
        self.feed = pf.Feed(**given["feed"] | {"radius": solved["probe_radius"]})

    def whole_job(self) -> Any:
        """All of S, and every embedded pattern."""
        element = pf.FullWaveModel(self.antenna)
        solution = pf.Array(element, self.feed, self.positions, ground=self.ground).solve(
            self.frequency
        )
        for weights in np.eye(len(solution)):
            solution.pattern(self.pattern_frequency, weights=weights)
        return solution.s_parameters()[..., 0].T


class Drawn(Case):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.structure = pf.io.read_structure(self.path)

    def whole_job(self) -> Any:
        """One mesh serves both calls."""
        structure = replace(self.structure, mesh_frequency=self.frequency[-1])
        ohms = structure.impedance(self.frequency)
        structure.pattern(frequency=self.pattern_frequency)
        return pf.reflection_coefficient(ohms)
