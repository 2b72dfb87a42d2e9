"""Threads and instruction sets. Both settings hold for the whole process."""

from typing import TypedDict

from . import _core
from ._helpers.checks import must_be, whole

__version__ = _core.build_info()["version"]


class BuildInfo(TypedDict):
    version: str
    compiler: str
    xsimd: str
    simd: str
    simd_available: list[str]
    threads: int


def set_threads(n: int) -> None:
    """Lets one call use up to `n` threads, the caller's included. No result depends on it."""
    _core.set_threads(whole("the thread count n", n, 1, 1024))


def get_threads() -> int:
    """By default PIFA_FAST_THREADS, or else every core that the process may run on."""
    return _core.get_threads()


def set_simd(name: str) -> None:
    """Forces one of `build_info()["simd_available"]`, or "baseline"; "auto" takes the widest."""
    if not isinstance(name, str):
        raise TypeError(must_be("name", "a string such as 'avx2'", name))
    _core.set_simd(name)


def build_info() -> BuildInfo:
    """How the core was built, and the instruction set and thread count now in use."""
    built = _core.build_info()
    return BuildInfo(
        version=built["version"],
        compiler=built["compiler"],
        xsimd=built["xsimd"],
        simd=_core.get_simd(),
        simd_available=_core.available_simd(),
        threads=get_threads(),
    )
