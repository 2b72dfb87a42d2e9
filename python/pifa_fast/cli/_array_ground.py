"""The real ground of `pifa-fast array`, and that on which one of its elements stands alone."""

import argparse

from .. import io
from ..antenna import Antenna, Ground
from ..arrays._copies import plate_corners
from ..synthesis._locus import quarter_wave
from ._antenna import given_parameters
from ._board import model_name
from ._parser import Flags, UsageError

POSITION_HELP = "the origin of the layout, from the ground's corner (default: the plates centred)"


def lone_element_flags(flags: Flags) -> Flags:
    """It stands on an infinite ground. A substrate needs a finite one, and gets a small piece."""
    if flags.position and not flags.ground:
        raise UsageError("--position goes with --ground")
    if flags.ground and flags.no_coupling:
        raise UsageError("--no-coupling does not go with --ground, which is solved as a whole")
    flags.model = model_name(flags)
    own = argparse.Namespace(**vars(flags) | {"ground": None, "position": None})
    given = given_parameters(own)
    eps_r = given.get("eps_r", 1)
    if flags.ground and flags.fill != "plate" and (eps_r != 1 or given.get("tan_delta")):
        designed = quarter_wave(flags.frequency[0], eps_r) if flags.frequency else 0
        length = given.get("length") or given.get("radius") or designed
        margin = max(length / 2, 4 * given.get("height", 0))
        width = given.get("width", 2 * length) + 2 * margin
        own.ground, own.position = (width, length + 2 * margin), (width / 2, margin)
    return own


def shared_ground(flags: Flags, antenna: Antenna, layout: io.Layout) -> Ground | None:
    if not flags.ground:
        return None
    corners = plate_corners(antenna, layout.positions, layout.rotations)
    centred = [
        (size - along.min() - along.max()) / 2
        for size, along in zip(flags.ground, (corners.real, corners.imag), strict=True)
    ]
    spans = zip(flags.position or centred, flags.ground, strict=True)
    return Ground(*((0 - at, size - at) for at, size in spans))
