"""The most memory that a call needs, on Linux."""

import multiprocessing
from collections.abc import Callable
from pathlib import Path
from typing import Any

from timing import Call


def peak_megabytes() -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if "VmHWM" in line) * 1024 / 1e6


def _measure(prepare: Callable[..., Call], arguments: tuple[Any, ...]) -> float:
    call = prepare(*arguments)
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = peak_megabytes()
    call()
    return peak_megabytes() - before


def working_megabytes(prepare: Callable[..., Call], *arguments: Any) -> float:
    """Of the call that `prepare` returns, beyond what it has made. It runs in a new process."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (prepare, arguments))
