"""Refuses at once what cannot fit. Linux would grant it, and kill the process as it fills."""

import contextlib
import math
from pathlib import Path

_ALWAYS_FITS = 1 << 26
_BEYOND_ANY_MACHINE = 1 << 50


def require_memory(size: int, shape: tuple[int, ...]) -> None:
    if size > _ALWAYS_FITS and size > (room := _available_bytes()):
        raise MemoryError(
            f"an array of shape {shape} needs {size / 2**30:,.1f} GiB here, "
            f"but at most {room / 2**30:,.1f} GiB are available: compute it in parts"
        )


def _available_bytes() -> float:
    return min(_BEYOND_ANY_MACHINE, _free_in_system(), _limit_of_container())


def _free_in_system() -> float:
    with contextlib.suppress(OSError, ValueError, KeyError):
        lines = Path("/proc/meminfo").read_text().splitlines()
        kibibytes = {name: int(value) for name, value, *_ in map(str.split, lines)}
        return 1024 * (kibibytes["MemAvailable:"] + kibibytes["SwapFree:"])
    return math.inf


def _limit_of_container() -> float:
    """The tightest memory limit of this process's control groups, versions 1 and 2."""
    limit = math.inf
    with contextlib.suppress(OSError, ValueError):
        for line in Path("/proc/self/cgroup").read_text().splitlines():
            _, controllers, name = line.split(":", 2)
            if controllers not in ("", "memory"):
                continue
            group = Path(name.lstrip("/"))
            file = "memory.limit_in_bytes" if controllers else "memory.max"
            for level in (group, *group.parents):
                with contextlib.suppress(OSError, ValueError):  # absent, or "max"
                    text = Path("/sys/fs/cgroup", controllers, level, file).read_text()
                    limit = min(limit, int(text))
    return limit
