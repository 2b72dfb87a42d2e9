"""Sizes that can be solved, but that were more likely given in the wrong unit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..antenna import Antenna, Ground, extent
from ._placed import placed

# In metres. A long part that is narrower may be the arm of a short-wave antenna.
_LONGEST_LIKELY, _NARROWEST_DOUBTED = 10, 0.1
_THICKEST_LIKELY = 0.005


def unit_doubts(
    owner: Any, antennas: Sequence[Antenna] = (), ground: Ground | None = None
) -> list[str]:
    """At most one warning of the sizes, and one of the thicknesses."""
    sizes: list[list[float]] = []
    longest: dict[tuple[float, bool], float] = {}  # by the thickness, and whether it is solid
    for _, sheet, rings in placed(owner, "sheets"):
        sizes.append(sorted(np.ptp(rings[0], axis=0), reverse=True)[:2])
        metal = sheet.thickness, sheet.solid
        longest[metal] = max(longest.get(metal, 0), sizes[-1][0])
    for _, block, rings in placed(owner, "blocks"):
        spans = *np.ptp(rings[0], axis=0), block.z[1] - block.z[0]
        sizes.append(sorted(spans, reverse=True)[:2])
    for antenna in antennas:
        half, length = extent(antenna)
        sizes.append(sorted([2 * half, length], reverse=True))
        metal = antenna.thickness, True
        longest[metal] = max(longest.get(metal, 0), sizes[-1][0])
    if ground:
        sizes.append(sorted((high - low for low, high in (ground.x, ground.y)), reverse=True))

    large = [
        f"a part is {length:.4g} by {width:.4g} m. Sizes are in metres: were millimetres given?"
        for length, width in sorted(sizes, reverse=True)
        if length >= _LONGEST_LIKELY and width >= _NARROWEST_DOUBTED
    ]
    thick = [
        f"thickness = {thickness:g} m is {1e3 * thickness:g} mm, on metal {length:.4g} m long. "
        "It is in metres: a foil of 35 µm is 35e-6"
        for (thickness, solid), length in longest.items()
        if thickness > max(_THICKEST_LIKELY, (0.1 if solid else 0.01) * length)
    ]
    return large[:1] + thick[:1]


def not_due_to_units(
    warnings: list[str], owner: Any, antennas: Sequence[Antenna] = ()
) -> list[str]:
    """The core's warnings, less that of a foil too thick for its place if its unit is doubted."""
    others = [each for each in warnings if not each.startswith("the thickness of ")]
    if others != warnings and any(
        each.startswith("thickness = ") for each in unit_doubts(owner, antennas)
    ):
        return others
    return warnings
