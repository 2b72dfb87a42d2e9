"""openEMS, on ever finer meshes until it is as accurate as the library."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from cases import Case, Drawn, Grid, ModalPifa, Pifa
from timing import seconds_of

# Over the cells of the stored results. On coarser meshes the absorber and the air take most cells.
FINENESSES = 0.25, 0.35, 0.5, 0.7, 1
RADIUS_OF_SQUARE_POST, RADIUS_OF_LINE = 0.718, 0.1985  # in cells of Yee's grid


@dataclass
class Run:
    cells: int
    seconds: float
    error: float


def _pifa_job(case: Pifa, fineness: float, ground: Any) -> dict[str, Any]:
    antenna, feed = case.antenna, case.feed
    height, half = antenna.height, antenna.width / 2
    cell = case.given.get("cell", antenna.length / 80) / fineness
    strip = antenna.short_offset + np.array([-0.5, 0.5]) * (antenna.short_width or antenna.width)
    metal = [
        [(-half, half), (0, antenna.length), (height, height)],
        [list(strip), (0, 0), (0, height)],
    ]
    gap = min(cell, height / 3)
    marks = [
        [(-half, cell, -1), (half, cell, 1)],
        [(0, 0.6 * cell if antenna.short_width else cell, 0), (antenna.length, cell, 1)],
        [(z, gap, 0) for z in (0, gap, height)],
    ]
    if ground:
        side = feed.radius / RADIUS_OF_SQUARE_POST
        post = [(at - side / 2, at + side / 2) for at in (feed.x, feed.y)]
        metal += [[ground.x, ground.y, (0, 0)], [*post, (gap, height)]]
        port, beside = [*post, (0, gap)], (-0.5, 0.5)
        edges = [(0, strip, cell), (0, ground.x, 2 * cell), (1, ground.y, 2 * cell)]
        for axis, span, size in edges:
            for at, way in zip(span, (-1, 1), strict=True):
                if all(abs(at - mark[0]) > 1e-9 for mark in marks[axis]):
                    marks[axis].append((at, size, way))
    else:
        side = feed.radius / RADIUS_OF_LINE
        port, beside = [(feed.x, feed.x), (feed.y, feed.y), (0, height)], (-1, 0, 1)
    for axis, at in enumerate((feed.x, feed.y)):
        marks[axis] += [(at + step * side, side, 0) for step in beside]
    return {
        "metal": metal,
        "blocks": [],
        "port": port,
        "port_axis": "z",
        "marks": marks,
        "infinite_ground": not ground,
    }


def _grid_job(case: Grid, fineness: float) -> dict[str, Any]:
    """The first element is driven."""
    metal, ports, marks = {}, [], [set(), set(), set()]
    for x, y in case.positions:
        own_ground = replace(
            case.ground, x=np.subtract(case.ground.x, x), y=np.subtract(case.ground.y, y)
        )
        job, origin = _pifa_job(case, fineness, own_ground), np.array([[x], [y], [0]])
        boxes = (np.round(box + origin, 12).tolist() for box in job["metal"])
        metal |= {str(box): box for box in boxes}
        ports.append(np.round(job["port"] + origin, 12).tolist())
        for known, own, (shift,) in zip(marks, job["marks"], origin, strict=True):
            known.update((round(at + shift, 12), cell, way) for at, cell, way in own)
    placed = {"metal": list(metal.values()), "marks": [sorted(each) for each in marks]}
    return job | placed | {"port": ports[0], "loads": ports[1:]}


def _job(case: Case, fineness: float) -> dict[str, Any]:
    if isinstance(case, Grid):
        return _grid_job(case, fineness)
    if isinstance(case, Pifa):
        return _pifa_job(case, fineness, case.ground)
    return _drawn_job(case, fineness)


def box_of(part: dict[str, Any]) -> list[Any]:
    return [part[axis] for axis in "xyz"]


def _holds(box: Any, point: Any) -> bool:
    return all(low <= at <= high for at, (low, high) in zip(point, box, strict=True))


def _drawn_job(case: Drawn, fineness: float) -> dict[str, Any]:
    """For sheets in one plane."""
    cell, (port,) = case.given["cell"] / fineness, case.given["ports"]
    metal, blocks = (list(map(box_of, case.given[kind])) for kind in ("sheets", "blocks"))
    gap, marks = box_of(port), []
    for axis in range(3):
        ways = {at: 0 for box in [*blocks, gap] for at in box[axis]}
        for box in metal:
            for at, way in zip(box[axis], (-1, 1), strict=True):
                beyond = np.mean(box, axis=1)
                beyond[axis] = at + way * 1e-9
                if axis < 2 and not any(_holds(other, beyond) for other in [*metal, gap]):
                    ways[at] = way
        marks.append([(at, cell, way) for at, way in ways.items()])
    materials = [
        (box, part["eps_r"], part["tan_delta"])
        for box, part in zip(blocks, case.given["blocks"], strict=True)
    ]
    return {
        "metal": metal,
        "blocks": materials,
        "port": gap,
        "port_axis": port["axis"],
        "marks": marks,
        "infinite_ground": False,
    }


def runs(case: Case, python: str, folder: Path) -> Iterator[Run]:
    for fineness in (0.12,) * isinstance(case, ModalPifa) + FINENESSES:  # a rougher model
        job = _job(case, fineness)
        band = case.frequency[[0, -1]]
        index = np.sqrt(max([1, *(eps_r for _, eps_r, _ in job["blocks"])]))
        job |= {
            "band": list(band),
            "frequency": list(case.frequency),
            "pattern_frequency": case.pattern_frequency,
            "largest_cell": 299_792_458
            / band[1]
            / index
            / (45 if isinstance(case, Pifa) else 35)
            / fineness,
        }
        paths = folder / "job.json", folder / "result.json"
        paths[0].write_text(json.dumps(job))
        command = [python, Path(__file__).with_name("openems_run.py"), *paths]
        seconds = seconds_of(lambda: subprocess.run(command, check=True, capture_output=True))  # noqa: B023
        result = json.loads(paths[1].read_text())
        yield Run(result["cells"], seconds, case.error(np.tensordot([1, 1j], result["s11"], 1)))


def as_accurate(ever_finer: Iterator[Run], error: float) -> Run:
    """The first run within this error, or else the most accurate."""
    tried = []
    for run in ever_finer:
        if run.error <= error:
            return run
        tried.append(run)
    return min(tried, key=lambda run: run.error)
