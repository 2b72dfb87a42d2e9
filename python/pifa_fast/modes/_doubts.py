"""The warnings that come with modes. They name a mode by its number λ, never by its index."""

import itertools
from typing import Any

import numpy as np

from .._arguments.checks import warn, warn_each
from .._arguments.ndarrays import Floats
from ..bands import Band
from ..structures.structure import Structure
from ._tracking import Sweep
from .result import CharacteristicModes

_TRAPPED_Q = 1e5
_UNKNOWNS_A_MODE = 5
_LOST = 0.5  # of the squared correlation between two steps


def is_trapped(values: Any, q: Any) -> Any:
    """Whether a mode stores far more than its λ accounts for, as one inside closed metal does."""
    return q > _TRAPPED_Q * (1 + abs(values))


def warn_of_use(structure: Structure, hertz: Floats) -> None:
    circuit = structure._circuit
    circuit.require_known(hertz)
    circuit.warn_of_steps(hertz)
    warn_each(structure._engine.warnings_at(float(hertz[-1])))


def warn_of_modes(modes: CharacteristicModes, sweep: Sweep, tracks: list[int], size: int) -> None:
    hertz, values = np.ravel(modes.frequency), np.atleast_2d(modes.values)
    if (lacking := np.isnan(values)).any():
        warn(
            f"{lacking.any(axis=0).sum()} of the {len(modes)} modes radiate too little to be "
            f"resolved at {_span(hertz[lacking.any(axis=1)])}, and have NaN there: ask for fewer"
        )
    if (~lacking).sum(axis=1).max() * _UNKNOWNS_A_MODE > size:
        warn(
            f"a mesh of {size} unknowns is too coarse for more than {size // _UNKNOWNS_A_MODE} "
            "modes: the numbers of the rest are rough. Ask for fewer, or raise the refine"
        )
    trapped = hertz[is_trapped(values, np.atleast_2d(modes.q)).any(axis=1)]
    if spans := _joined([*sweep.unseen, *zip(trapped, trapped, strict=True)], hertz):
        warn(
            f"at {' and at '.join(map(_span, spans))} there is a resonance that hardly radiates, "
            "as inside closed metal. It is not among the resonances. Any loss would damp it, and "
            "the solver's own error may decide the numbers of the modes near it"
        )
    lost = [
        (below.frequency, above.frequency)
        for below, above in itertools.pairwise(sweep.steps)
        if (
            above.likeness[np.isin(above.tracks, np.intersect1d(below.tracks, tracks))] < _LOST
        ).any()
    ]
    if lost:
        warn(
            f"the modes change too fast to be told apart at {_span(lost[0])}, so two of them may "
            "have changed places: sweep there in finer steps"
        )


def _joined(spans: list[tuple[float, float]], hertz: Floats) -> list[tuple[float, float]]:
    """Those that have none of the sweep's frequencies between them become one."""
    joined: list[tuple[float, float]] = []
    for low, high in sorted(spans):
        if joined and not ((joined[-1][1] < hertz) & (hertz < low)).any():
            low, high = joined[-1][0], max(high, joined.pop()[1])
        joined.append((low, high))
    return joined


def _span(hertz: Any) -> str:
    return Band(float(np.min(hertz)), float(np.max(hertz))).label
