"""Which feeds belong to the antenna in a region, and which to others."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..structures._matrices import MomentMatrices

Marks = NDArray[np.bool_]


def leads_to(matrices: MomentMatrices, region: Marks) -> Marks:
    """For each port, whether it is a feed whose line reaches these pieces, and not by the ground.

    The line may pass through parts. The ground is the widest conductor outside the region.
    """
    centres, functions, pieces = matrices.supports
    found, in_ports = np.zeros(len(matrices.drives), bool), matrices.drives != 0
    feeds = matrices.structure._circuit.feeds
    if not len(feeds) or region.all():
        return found
    labels = _conductors(matrices, ~region[pieces] & ~in_ports.any(axis=0)[functions])
    own = labels[len(matrices) :]
    ground = max(set(own[~region]), key=lambda label: np.ptp(centres[own == label], axis=0).sum())
    labels = _conductors(matrices, ~region[pieces] & (own[pieces] != ground))
    for feed in feeds:
        found[feed] = np.isin(
            labels[np.flatnonzero(in_ports[feed])], labels[functions[region[pieces]]]
        ).any()
    return found


def _conductors(matrices: MomentMatrices, links: Marks) -> NDArray[np.intp]:
    """A label for each function and then each piece, which those share that these links join."""
    from scipy.sparse import coo_matrix
    from scipy.sparse.csgraph import connected_components

    centres, functions, pieces = matrices.supports
    ends, size = (functions[links], len(matrices) + pieces[links]), len(matrices) + len(centres)
    graph = coo_matrix((np.ones(links.sum()), ends), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1])
