"""Designs of the library's own that openEMS has solved, for the tests and the validation page."""

import functools
import json
from dataclasses import replace

import numpy as np

import pifa_fast as pf
from boards import load_board
from support import DATA

FOLDER = DATA / "openems/designs"
PLATES = "module", "phone", "gateway"


def case_of(name):
    return json.loads((FOLDER / f"{name}.json").read_text())


def board_of(name):
    return load_board(FOLDER / f"{name}.json")


def openems_db(name, hertz):
    solved = case_of(name)["openems"]
    s11 = np.interp(hertz, solved["frequency"], np.array(solved["s11"]) @ [1, 1j])
    return -20 * np.log10(abs(s11))


@functools.cache
def designed(name):
    """From no more than the board, the height and the frequency of that case."""
    case = case_of(name)
    if name in PLATES:
        board = board_of(name)
        return pf.design(case["frequency"], board.antenna.height, ground=board.ground)
    ground, fr4 = pf.Ground((0, 0.03), (-0.04, 0)), pf.materials.substrate("FR-4")
    return pf.design_printed(case["frequency"], ground, 0.008, 0.0016, **fr4)


@functools.cache
def refined_db(name):
    found = designed(name)
    if name in PLATES:
        return replace(found, model=replace(found.model, refine=2)).return_loss_db
    return replace(found, structure=replace(found.structure, refine=2)).return_loss_db
