"""An array beside openEMS, and a printed antenna beside EMerge. Each side has one thread."""

import pytest

import emerge_rival
import openems_rival
from cases import Drawn, Grid
from report import Table, duration
from timing import best_times, seconds_of

ARRAY = Table("4 × 4 on its ground")
EMERGE = Table("`printed-ifa` in EMerge")

RUNS_BY_THE_MIRROR = 8  # of openEMS, each of which gives one column of S and one pattern


def test_an_array_beside_openems(timed, record, request, tmp_path, monkeypatch):
    if not timed or not (python := request.getfixturevalue("openems_python")):
        pytest.skip("it needs openEMS, and takes minutes")
    monkeypatch.setenv("THREADS", "1")
    case, errors = Grid("arrays/grid-4x4"), []
    ours = seconds_of(lambda: errors.append(case.error(case.whole_job())))
    assert errors[0] < 0.05
    run = openems_rival.as_accurate(openems_rival.runs(case, python, tmp_path), errors[0])
    figures = {"time": duration(ours), "error": errors[0], "its cells": run.cells}
    figures |= {"its time, one port": duration(run.seconds), "its error": run.error}
    record(ARRAY, "all ports", figures | {"openEMS": RUNS_BY_THE_MIRROR * run.seconds / ours})


def test_a_printed_antenna_beside_emerge(timed, record, request, tmp_path):
    if not timed or not (python := request.getfixturevalue("emerge_python")):
        pytest.skip("it needs EMerge, and takes minutes")
    case = Drawn("structures/printed-ifa")
    error, ours = case.error(case.whole_job()), best_times([("ours", case.whole_job, 1)], 4)["ours"]
    record(EMERGE, "pifa_fast", {"time": duration(ours), "error": error, "÷ pifa_fast": 1})
    for run in emerge_rival.runs(case, python, tmp_path):
        assert run.error < 0.3
        figures = {"time": duration(run.seconds), "error": run.error}
        record(EMERGE, f"{run.cells} tetrahedra", figures | {"÷ pifa_fast": run.seconds / ours})
        if run.error <= error:
            break
