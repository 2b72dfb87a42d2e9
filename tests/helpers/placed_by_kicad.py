"""The example board with no antenna, and a footprint that KiCad itself places in it."""

import json
import re
import subprocess
from pathlib import Path

import pytest

from made_in_kicad import kicad_python

ROOT = Path(__file__).parents[2]

needs_kicad = pytest.mark.skipif(not kicad_python(), reason="KiCad 6 is not installed")


def in_kicad(script, *words, job=None):
    command = [kicad_python(), "-E", ROOT / script, *words]
    run = subprocess.run(command, input=json.dumps(job), capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return run.stdout


def empty_board(folder, layers=4, **changes):
    path = folder / "empty.kicad_pcb"
    in_kicad("examples/make_radio_board.py", path, "--no-antenna", f"--layers={layers}")
    job = {"board": str(path), "saved": str(path)} | changes
    in_kicad("tests/helpers/kicad_edits.py", job=job)
    return path


def placed(board, footprint, position, rotation, side, **changes):
    """The new board's file, and the rules that the antenna or its line breaks."""
    saved = board.with_name("placed.kicad_pcb")
    job = {"board": str(board), "saved": str(saved), "footprint": str(footprint)} | changes
    job["placement"] = [[1e3 * each for each in position], rotation, side]
    report = in_kicad("tests/helpers/kicad_edits.py", job=job)
    return saved, [each for each in report.split("\n[")[1:] if re.search(r"AE1|\[ANT]", each)]


def assert_same_copper(solved, built, near):
    for ours, theirs in zip(solved.copper, built.copper, strict=True):
        # KiCad rounds a pour's corners by 0.1 mm, which moves their tips by 0.04 mm.
        assert (near & (ours ^ theirs)).buffer(-25e-6).is_empty
