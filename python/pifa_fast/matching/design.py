"""Finds the parts that let an antenna radiate the most of a radio's power."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments.checks import whole
from .._jobs.progress import stage
from ..bands import checked_bands, span_of
from ..circuits._circuit import PartSite
from ._corners import corners_of
from ._problem import Problem, Radio, problem_of
from ._response import Response
from ._search import Choice, best_choices
from ._stock import stocks_for
from .network import BandMatch, ChosenPart, NetworkDesign

MOST_PARTS = 4


def design_network(
    antenna: Any,
    bands: Any,
    most_parts: int = 3,
    values: Any = "E24",
    inductor_q: float = 40,
    capacitor_q: float = 200,
    library: Any = None,
    *,
    radio: Any = None,
    pads: Any = None,
    within: Any = (),
    port: int = 0,
    efficiency: Any = None,
) -> NetworkDesign:
    """Finds the matching network with the best worst-case total efficiency over the bands.

    The search is exact: no other ladder of these parts does better. But a network gets one more
    part only if that raises its total efficiency by a factor of 1.002, and several for 1.004.

    Args:
        antenna: a `Solution`, a `Structure` or a scikit-rf one-port; or a list of them, which are
            corners that must all hold. A network that its feed has is replaced.
        bands: a list of (low, high) in hertz, or of names such as "wifi-2.4".
        most_parts: how many inductors and capacitors there may be in all, up to 4.
        values: "E6", "E12" or "E24"; or those at hand, as {"L": [2.2e-9], "C": [1e-12]}.
        inductor_q: the Q of every inductor, at all frequencies. inf has no loss.
        capacitor_q: likewise.
        library: a folder of makers' Touchstone models, or a list of `PartModel`. They replace the
            values and the Q of each kind of part that they hold.
        radio: its own impedance in complex ohms, or as a scikit-rf one-port. That is the conjugate
            of its optimum load. By default it is 50 Ω, or a solution's `z0`.
        pads: True keeps to the pads of a board's own network, and adds no ladder. A list of
            references such as "L2", or of loaded ports' indices, keeps to those.
        within: such a list of parts to choose together with the ladder, as for a part within the
            antenna. True takes them all.
        port: the index of the feed. The others keep their lines.
        efficiency: a measured antenna's radiation efficiency, from 0 to 1, or a function of hertz.
            By default it counts as 1.

    Returns:
        A `NetworkDesign`, with its `parts`, `total_efficiency`, `return_loss_db` and `network`.

    Examples:
        >>> import pifa_fast as pf
        >>> plate = pf.RectangularPifa(length=0.025, width=0.04, height=0.004)
        >>> solution = pf.ModalModel(plate).solve((2e9, 3e9), pf.Feed(0, 0.004))
        >>> found = pf.design_network(solution, ["wifi-2.4"], most_parts=2)
        >>> print(f"{found}: {found.total_efficiency:.0%}")
        shunt 0.82 pF, series 1.1 pF: 96%
    """
    bands, most_parts = checked_bands(bands), whole("most_parts", most_parts, 0, MOST_PARTS)
    has_pads, has_within = _is_given(pads), _is_given(within)
    if has_pads and has_within:
        raise ValueError("pads= does not go with within=: name all the parts in pads=")
    span = span_of(bands)
    qualities = {"inductor_q": inductor_q, "capacitor_q": capacitor_q}
    stocks, source = stocks_for(span, values, qualities, library), Radio(radio, bands)
    name, wanted = ("pads", pads) if has_pads else ("within", within if has_within else None)
    corners = corners_of(antenna, bands, port, efficiency, name, wanted)
    stage("solving the antenna", 0.1)
    problem = problem_of(corners, bands, source)
    stage("choosing the parts", 0.6)
    waves, places = problem.waves, [site.place for site in corners[0].sites]
    ohms = source.over(waves.hertz, waves.z0)
    choices = best_choices(waves, ohms, places, stocks, most_parts, not has_pads)
    if not choices:
        raise ValueError("the antenna radiates nothing somewhere in the bands, whatever its parts")
    before = problem.unmatched()
    best, *others = (_design(problem, choice, before) for choice in choices)
    best._circuit.warn_of_steps(waves.hertz)
    return replace(best, next_best=tuple(others))


def _is_given(sites: Any) -> bool:
    """The port 0 counts."""
    return sites is not None and sites is not False and np.size(sites) > 0


def _design(problem: Problem, choice: Choice, before: Response) -> NetworkDesign:
    loads = [stock.load(index) for stock, index in choice.parts]
    after = problem.response(problem.waves, choice.ladder, loads)
    sites = [*problem.corners[0].sites, *(PartSite("", None, place) for place in choice.ladder)]
    positions = tuple(
        ChosenPart(site.place, stock.kind, float(stock.values[index]), load, *site[:2], loss)
        for site, (stock, index), load, loss in zip(
            sites, choice.parts, loads, after.lost.max(axis=1).tolist(), strict=True
        )
    )
    figures = (
        BandMatch(band, *_worst(after, own), *_worst(before, own))
        for index, band in enumerate(problem.bands)
        for own in [problem.band_of == index]
    )
    return NetworkDesign(positions, tuple(figures), problem)


def _worst(found: Response, own: NDArray[np.bool_]) -> tuple[float, float]:
    size = abs(found.reflection[own]).max()
    return float(found.radiated[own].min()), -20 * math.log10(size) if size else math.inf
