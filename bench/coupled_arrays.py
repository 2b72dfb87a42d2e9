"""Prints the time and peak memory of coupled arrays at one frequency, each in a new process."""

import multiprocessing
import resource
import time

import numpy as np

import pifa_fast as pf


def measure(side: int, jitter: float) -> str:
    model, feed = pf.ModalModel(pf.RectangularPifa(0.028, 0.05, 0.002)), pf.Feed(0, 0.008)
    positions = pf.grid_positions(side, side, 0.07)
    positions += np.random.default_rng(0).uniform(-jitter, jitter, positions.shape)
    marks = [time.perf_counter()]
    array = pf.Array(model, feed, positions)
    for job in (array.s_parameters, array.pattern, lambda: array.pattern(array.steer(0.5, 0))):
        job()
        marks.append(time.perf_counter())
    seconds = " | ".join(f"{float(f'{each:.2g}'):g} s" for each in np.diff(marks))
    gigabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    kind = "irregular" if jitter else "lattice"
    return f"| {side} × {side}, {kind} | {seconds} | {gigabytes:.2f} GB |"


if __name__ == "__main__":
    print("| array | S | first pattern | each further one | peak memory |\n|---|---|---|---|---|")
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for side in (8, 16, 32):
            for jitter in (0, 0.002):
                print(pool.apply(measure, (side, jitter)), flush=True)
