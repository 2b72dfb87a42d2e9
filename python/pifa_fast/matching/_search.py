"""Poses the choice of parts to the core, which finds the best values of every layout exactly.

The total efficiency is Σ|N|²/|D|², where D and each N are linear in every part's reflection γ.
Their coefficients lie along a last axis of 2^parts, where bit i says that γ_i is a factor.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arguments.ndarrays import Complexes
from ..circuits._circuit import Place
from ._antennas import Waves
from ._stock import Stock

_WORTH_MORE_PARTS = 1.002, 1.004  # what one more, and two or more, must multiply the efficiency by
_KEPT_OF_A_COUNT = 3
_NO_PART = {"series": ["link"], "shunt": ["open"], "within": ["link", "open"]}
_LADDER_PLACES: tuple[Place, Place] = "series", "shunt"


class Choice(NamedTuple):
    """`parts` hold a stock and an index in it: for the sites, then the ladder from the antenna."""

    total_efficiency: float
    ladder: tuple[Place, ...]
    parts: list[tuple[Stock, int]]


def best_choices(
    waves: Waves,
    radio: Complexes,
    sites: Sequence[Place],
    stocks: Sequence[Stock],
    most_parts: int,
    has_ladder: bool,
) -> list[Choice]:
    """The best few for each number of parts, as far as they beat all with fewer; best first."""
    reflections = np.hstack([stock.reflections(waves.hertz, waves.z0) for stock in stocks])
    sizes = [stock.values.size for stock in stocks]
    ranges = list(zip(np.cumsum([0, *sizes]).tolist(), sizes, strict=False))
    antenna, kinds = _antenna_terms(waves), [stock.kind for stock in stocks]
    ladders = _ladder_terms(radio, most_parts * has_ladder)
    choices: list[Choice] = []
    best_count = 0
    for count in range(most_parts + 1):
        worth = _WORTH_MORE_PARTS[count - best_count > 1]
        floor = worth * choices[0].total_efficiency if choices else 0
        found = []
        for length in range(count * has_ladder + 1):
            shapes = list(product(_LADDER_PLACES, repeat=length))
            layouts = list(_layouts(kinds, sites, count - length, shapes))
            if not layouts:
                continue
            posed = [(shape, [ranges[kind] for kind in chosen]) for shape, chosen in layouts]
            terms = _joined(antenna, ladders[length])
            best = _core.best_parts(terms, reflections, posed, floor, _KEPT_OF_A_COUNT)
            for index, gain, parts in best:
                shape, chosen = layouts[index]
                pairs = zip(chosen, parts, strict=True)
                held = [(stocks[kind], part - ranges[kind][0]) for kind, part in pairs]
                found.append(Choice(gain, shapes[shape], held))
        found.sort(key=lambda choice: -choice.total_efficiency)
        choices[:0], best_count = found[:_KEPT_OF_A_COUNT], count if found else best_count
    return choices


def _layouts(
    kinds: Sequence[str], sites: Sequence[Place], at_sites: int, shapes: list[tuple[Place, ...]]
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each ladder's index, with the stock of every slot. Neighbours in one place may swap."""
    reactive = [index for index, kind in enumerate(kinds) if kind in ("L", "C")]
    options = [[*reactive, *map(kinds.index, _NO_PART[place])] for place in sites]
    held = [each for each in product(*options) if sum(i in reactive for i in each) == at_sites]
    for index, shape in enumerate(shapes if held else ()):
        alike = [i for i, (one, other) in enumerate(pairwise(shape)) if one == other]
        for chosen in product(reactive, repeat=len(shape)):
            if all(chosen[i] <= chosen[i + 1] for i in alike):
                yield from ((index, (*own, *chosen)) for own in held)


def _antenna_terms(waves: Waves) -> Complexes:
    """The feed's voltage, its current and the radiated waves, [frequency, row, term].

    With the sites closed by Γ they are linear in each γ once multiplied by det(1 − ΓS). So their
    values at every γ of 0 or ½ give the coefficients.
    """
    s, sites = waves.s, waves.s.shape[1] - 1
    closing = (np.arange(2**sites)[:, np.newaxis] >> np.arange(sites) & 1)[:, np.newaxis] / 2
    incident = np.ones((2**sites, len(s), 1 + sites, 1), complex)
    roots = np.sqrt(waves.radiation.real.clip(0))
    if sites:
        loops = np.eye(sites) - closing[..., np.newaxis] * s[:, 1:, 1:]
        incident[:, :, 1:] = np.linalg.solve(loops, closing[..., np.newaxis] * s[:, 1:, :1])
        incident *= np.linalg.det(loops)[..., np.newaxis, np.newaxis]
        shares, modes = np.linalg.eigh(waves.radiation)
        roots = np.sqrt(shares.clip(0))[..., np.newaxis] * modes.conj().swapaxes(1, 2)
    forward, back = incident[:, :, :1], s[:, :1] @ incident
    terms = np.concatenate([forward + back, forward - back, roots @ incident], axis=2)[..., 0]
    for bit in range(sites):
        halves = terms.reshape(-1, 2, 2**bit, *terms.shape[1:])
        halves[:, 1] = 2 * (halves[:, 1] - halves[:, 0])
    return np.moveaxis(terms, 0, -1)


def _ladder_terms(radio: Complexes, longest: int) -> list[Complexes]:
    """p, q and n of p·V + q·I = n at the antenna, for each length: [3, shape, frequency, term].

    Each new part stands on the antenna's side, so it is the first of a shape and the lowest bit.
    """
    source = np.array([np.ones_like(radio), radio, 2 * np.sqrt(radio.real)])
    terms = [source[:, np.newaxis, :, np.newaxis]]
    # The factors of 1 and γ, from (p, q, n) before a series or a shunt part to those after it.
    series = [[[1, 0, 0], [1, 1, 0], [0, 0, 1]], [[-1, 0, 0], [1, -1, 0], [0, 0, -1]]]
    shunt = [[[1, 1, 0], [0, 1, 0], [0, 0, 1]], [[1, -1, 0], [0, 1, 0], [0, 0, 1]]]
    for length in range(1, longest + 1):
        grown = np.tensordot([series, shunt], terms[-1], 1).transpose(2, 0, 3, 4, 5, 1)
        terms.append(grown.reshape(3, 2**length, radio.size, 2**length))
    return terms


def _joined(antenna: Complexes, ladder: Complexes) -> Complexes:
    """D and each N, [shape, frequency, row, term]. The sites have the lower bits."""
    p, q, n = ladder[:, :, :, np.newaxis, :, np.newaxis]
    own = antenna[:, :, np.newaxis]
    terms = np.concatenate([p * own[:, :1] + q * own[:, 1:2], n * own[:, 2:]], axis=2)
    return np.ascontiguousarray(terms.reshape(*terms.shape[:3], -1))
