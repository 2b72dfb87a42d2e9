"""The compiled core: its threads, memory and instruction sets, and its files for a C++ host."""

from pathlib import Path
from typing import Literal, TypedDict

from . import _core
from ._arguments.checks import must_be, positive, require, whole
from ._jobs.settings import remember

__version__ = _core.build_info()["version"]


class BuildInfo(TypedDict):
    """What `build_info` returns.

    Attributes:
        version: of pifa_fast.
        compiler: that built the core.
        xsimd: the version of the library behind its kernels.
        simd: the instruction set in use.
        simd_available: those that this processor can run, narrowest first.
        threads: the most that one call uses.
    """

    version: str
    compiler: str
    xsimd: str
    simd: str
    simd_available: list[str]
    threads: int


def set_threads(n: int) -> None:
    """Limits the threads of each call, for the whole process. No result depends on it.

    Args:
        n: from 1 to 1024, the caller's own thread included.
    """
    _core.set_threads(whole("the thread count n", n, 1, 1024))


def get_threads() -> int:
    """Tells how many threads one call may use.

    Returns:
        By default PIFA_FAST_THREADS, or else every core that the process may run on.
    """
    return _core.get_threads()


def set_simd(name: str) -> None:
    """Chooses the kernels' instruction set, for the whole process. It changes only the rounding.

    Args:
        name: one of `build_info()["simd_available"]`, "baseline", or "auto" for the widest.
    """
    if not isinstance(name, str):
        raise TypeError(must_be("name", "a string such as 'avx2'", name))
    _core.set_simd(name)


def set_memory_limit(size: float | None) -> None:
    """Limits the memory of a full-wave solve, for the whole process. A larger job is refused.

    Each worker of an `executor` gets the same limit.

    Args:
        size: in bytes, such as 8e9. None restores the default, which is nine tenths of the
            machine's memory, or of its container's.
    """
    if size is not None:
        size = positive("the memory limit", size)
        require(size >= 1e6, "the memory limit", "at least 1e6. It is in bytes: 8 GB is 8e9", size)
    _core.set_memory_limit(size or 0)
    remember(set_memory_limit, size)


def get_memory_limit() -> float:
    """Tells how much memory a full-wave solve may take.

    Returns:
        The limit, in bytes.
    """
    return _core.get_memory_limit()


def set_compression(when: Literal["auto", "always", "never"]) -> None:
    """Chooses between the dense and the compressed matrix, for the whole process.

    A structure keeps the choice for the meshes that it has made already. The workers of an
    `executor` get it too.

    Args:
        when: "auto" compresses the matrix of a large mesh, and is the default. "always" and
            "never" serve to compare the two.
    """
    if not isinstance(when, str):
        raise TypeError(must_be("when", "'auto', 'always' or 'never'", when))
    _core.set_compression(when)
    remember(set_compression, when)


def build_info() -> BuildInfo:
    """Tells how the core was built, and the instruction set and thread count now in use.

    Returns:
        A dict with the keys of `BuildInfo`.
    """
    built = _core.build_info()
    return BuildInfo(
        version=built["version"],
        compiler=built["compiler"],
        xsimd=built["xsimd"],
        simd=_core.get_simd(),
        simd_available=_core.available_simd(),
        threads=get_threads(),
    )


def get_cmake_dir() -> str:
    """Tells where the CMake package of the C++ library is, for `find_package(pifa_fast)`.

    Returns:
        The folder to give CMake as `pifa_fast_DIR`.
    """
    return _cpp_folder("lib/cmake/pifa_fast")


def get_include() -> str:
    """Tells where the headers of the C++ library are.

    Returns:
        The folder that holds `pifa_fast/pifa_fast.hpp`.
    """
    return _cpp_folder("include")


def _cpp_folder(name: str) -> str:
    """Beside the compiled module, which an editable install keeps apart from the sources."""
    folder = Path(_core.__file__).resolve().parent / "cpp" / name
    if not folder.is_dir():
        raise FileNotFoundError(
            f"{folder} is missing: a source tree has no C++ library. Run `pip install .`, "
            "or install the library with `cmake --install`"
        )
    return str(folder)
