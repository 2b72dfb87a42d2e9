"""How a resonance's Q, its band and its worst reflection bound each other.

A band is (high − low)/√(low·high), and a reflection is |Γ|.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..bands import Band
from ..results import q_times_band

_DB_PER_NEPER = 20 / math.log(10)


def centre_of(band: Band) -> float:
    return math.sqrt(band.low * band.high)


def share_of(band: Band) -> float:
    return (band.high - band.low) / centre_of(band)


def widest_product(return_loss_db: float, single_resonance: bool = False) -> float:
    """Q times the band: by Bode and Fano, or of one resonance that is matched at its centre."""
    if not single_resonance:
        return math.pi * _DB_PER_NEPER / return_loss_db
    return q_times_band(1 / math.tanh(return_loss_db / _DB_PER_NEPER / 2))


def best_return_loss_db(product: Any, single_resonance: bool = False) -> Any:
    """The inverse of `widest_product`."""
    with np.errstate(divide="ignore"):
        if single_resonance:
            return 10 * np.log10(1 + np.divide(4, np.square(product)))
        return np.divide(math.pi * _DB_PER_NEPER, product)
