"""The one view of a sheet or a block that drawings, files and checks share."""

import cmath
from typing import Any, Literal, NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats


class Placed(NamedTuple):
    """`rings` are closed lines of (x, y, z) in the structure's axes. A block's lie on its floor.

    The part is what the first encloses and no other does.
    """

    name: str
    part: Any
    rings: list[Floats]


def placed(owner: Any, kind: Literal["sheets", "blocks"]) -> list[Placed]:
    """A structure's or a model's own parts of this kind, and then those of its groups."""
    found = [Placed(f"{kind}[{i}]", one, one._rings) for i, one in enumerate(getattr(owner, kind))]
    for number, group in enumerate(getattr(owner, "groups", ())):
        found += [
            Placed(f"groups[{number}].{name}", part, [_moved(ring, group) for ring in rings])
            for name, part, rings in placed(group, kind)
        ]
    return found


def _moved(ring: Floats, group: Any) -> Floats:
    x, y, z = ring.T
    at = (x + 1j * y) * cmath.exp(1j * group.rotation) + complex(*group.position)
    return np.column_stack([at.real, at.imag, z])
