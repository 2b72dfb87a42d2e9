"""The report as one HTML file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import is_dataclass, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import collected_warnings, must_be, warn_each
from .._arguments.files import FilePath
from .._arguments.writing import replacing, require_writable
from .._html.content import Content
from .._html.page import Page
from ..merits._sphere import checked_solution
from ..merits.environment import Environment
from ..merits.worst import worst_in_bands
from ..solutions._weights import driving_waves
from ..solutions.solution import Solution
from ._described import described
from ._measurement import read_s1p

if TYPE_CHECKING:
    import skrf

UNTITLED = "Antenna report"


def write_report(
    path: FilePath,
    solution: Solution | None,
    bands: Any = None,
    limits: Mapping[Any, Any] | None = None,
    *,
    title: str = UNTITLED,
    measured: skrf.Network | FilePath | None = None,
    feeds: Mapping[Any, Any] | None = None,
    environment: Environment | None = None,
    frequency: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    notes: str | Sequence[str] = (),
) -> None:
    """Writes one HTML file that needs no network, with figures that can be turned and read.

    It holds the worst values in each band, the S-parameters, the Smith chart, the efficiency, the
    antenna with its current, the patterns, what was solved, and the solve's warnings.

    Args:
        path: the file to write.
        solution: of any antenna; or None, for a measurement alone. The curves span its band.
        bands, limits, feeds, environment: as for `worst_in_bands`. With neither bands nor limits,
            there is no table of worst values.
        title: the page's heading.
        measured: a scikit-rf network or the path of a measurement, to draw and to judge too.
        frequency: in hertz, one or several, for more patterns than those in the middle of each
            band. With no bands, the patterns are by default those at the matches.
        weights: the wave incident on each feed in √W, for the current and the patterns. By default,
            each feed is shown alone.
        notes: your own sentences, which join the assumptions.

    Examples:
        >>> import pifa_fast as pf
        >>> solution = pf.design(2.44e9, height=0.003).solve((2.2e9, 2.7e9))
        >>> pf.io.write_report("wifi.html", solution, "wifi-2.4", {"return_loss_db": 10})
    """
    require_writable(path)
    if not isinstance(title, str):
        raise TypeError(must_be("title", "text", title))
    if solution is not None or measured is None:
        checked_solution(solution)
    hertz: list[float] = []
    with collected_warnings() as heard:
        about = described(solution) if solution else {}
        own = [notes] if isinstance(notes, str) else list(map(str, notes))
        about["assumptions"] = [*about.get("assumptions", []), *own]
        if solution and frequency is not None:
            hertz = solution._frequencies(frequency).ravel().tolist()
        if solution and weights is not None:
            weights = driving_waves(weights, len(solution))
        network, table = None if measured is None else _measurement(measured, solution), None
        if bands is not None or limits:
            table = worst_in_bands(
                solution, bands, limits, feeds=feeds, environment=environment, measured=network
            )
        networks = {} if network is None else {"Measured": network}
        page = Page(Content(title, solution, table, networks, hertz, weights, about))
    earlier = _earlier_warnings(solution) if solution else []
    write_page(path, page, [*earlier, *heard])
    warn_each([each for each in dict.fromkeys(heard) if each not in earlier])


def write_page(path: FilePath, page: Page, warnings: Sequence[str]) -> None:
    text = page.html(warnings).encode()
    with replacing(path) as file:
        file.write(text)


def _earlier_warnings(solution: Solution) -> list[str]:
    """Those of its solve, and those of making its antenna, which a copy gives again."""
    source = solution._solver.source
    with collected_warnings() as heard:
        if is_dataclass(source) and not isinstance(source, type):
            replace(source)
    return [*heard, *(solution._solver.heard or ())]


def _measurement(given: Any, solution: Solution | None) -> skrf.Network:
    """On the solution's lines, if it has a phase."""
    network = read_s1p(given) if isinstance(given, str | PathLike) else given
    if not hasattr(network, "renormalize"):
        raise TypeError(must_be("measured", "a scikit-rf network or a file's path", given))
    if solution is not None and np.any(network.z0 != solution.z0) and network.s.imag.any():
        network = network.copy()
        network.renormalize(solution.z0)
    return network
