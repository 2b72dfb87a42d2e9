"""Makes up the two measurements of the 868 MHz tutorial, and stores them beside its pictures.

The prototype differs from the page's model in ways that `diagnose` is not told of: a laminate
of another permittivity, and a plastic case. Its cut is made here, sheet by sheet.
"""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import skrf

import pifa_fast as pf

DOCS = Path(__file__).resolve().parent
PAGE = (DOCS / "tutorial-868.md").read_text("utf-8")
HERTZ = np.linspace(700e6, 1000e6, 301)
DELAY, LOSS_DB, NOISE = 1.45e-9, 0.45, 0.004  # of 300 mm of thin cable, one way


def prototype() -> pf.Structure:
    names: dict[str, Any] = {}
    exec(re.findall(r"```python\n(.*?)\n\nsolution", PAGE, re.DOTALL)[0], names)
    node: pf.Structure = names["node"]
    laminate = [replace(block, eps_r=1.04 * block.eps_r) for block in node.blocks]
    lid, floor = (
        pf.Block((-0.002, 0.042), (-0.01, 0.018), z, eps_r=2.8, tan_delta=0.01)
        for z in ((0.0015, 0.003), (-0.0061, -0.0046))
    )
    return replace(node, blocks=[lid, floor, *laminate])


def shortened(node: pf.Structure, length: float) -> pf.Structure:
    """The last stretch of the arm goes, and then the top of the leg that leads to it."""
    arm = [each for each in node.sheets if isinstance(each, pf.Sheet) and each.y[0] > 0]
    last = max(arm, key=lambda sheet: sheet.x[1])
    leg = next(each for each in arm if each.x[0] == last.x[0] and each is not last)
    left = length - (last.x[1] - leg.x[1])
    assert 0 < left < leg.y[1] - leg.y[0]
    others = [sheet for sheet in node.sheets if sheet not in (last, leg)]
    return replace(node, sheets=[*others, replace(leg, y=(leg.y[0], leg.y[1] - left))])


def through_the_cable(node: pf.Structure, seed: int) -> skrf.Network:
    network = node.solve(HERTZ).network()
    cable = np.exp(-4j * np.pi * HERTZ * DELAY) * 10 ** (-LOSS_DB / 10 * np.sqrt(HERTZ / 868e6))
    noise = np.random.default_rng(seed).normal(0, NOISE / np.sqrt(2), (HERTZ.size, 2)) @ [1, 1j]
    network.s = (network.s[:, 0, 0] * cable + noise).round(5)
    return network


if __name__ == "__main__":
    built, millimetres = prototype(), re.findall(r"^Cut  +([\d.]+)", PAGE, re.MULTILINE)[0]
    cut = shortened(built, 1e-3 * float(millimetres))
    for seed, (name, each) in enumerate({"node": built, "node-cut": cut}.items()):
        pf.io.write_touchstone(DOCS / f"tutorial/{name}.s1p", through_the_cable(each, seed))
