"""Shapes the copper in a region of a board for the bands that it must cover."""

from __future__ import annotations

from typing import Any

from .._arguments.checks import choice, must_be, positive, require, whole
from .._jobs.progress import Stages
from ..antenna import _number
from ..bands import checked_bands
from ..matching.design import MOST_PARTS
from ..structures.parts import AnyPort
from ..structures.structure import Structure
from ._aims import Aim
from .design import FreeFormDesign


def synthesize(
    structure: Structure,
    region: Any,
    port: AnyPort | int,
    bands: Any,
    min_width: float = 0.5e-3,
    *,
    min_gap: float | None = None,
    aim: Aim | None = None,
    impedance: float = 50,
    most_parts: int = 0,
    values: Any = "E24",
    inductor_q: float = 40,
    capacitor_q: float = 200,
    library: Any = None,
    seed: int = 0,
    effort: float = 1,
) -> FreeFormDesign:
    """Shapes the copper in a region for the best worst case over the bands.

    The copper has no islands and no corners that only touch. A terminal shows the progress, and
    Ctrl-C returns the best design so far. A warning says if the result is poorly matched, or loses
    over 2 dB with 50 µm of etch.

    Args:
        structure: the fixed board: its ground, its dielectrics and all else. It needs no port.
        region: a horizontal `Sheet` or `Polygon`, or a list of them at one z. The new copper has
            its thickness and conductivity, and may join the ground wherever the region touches it.
        port: a `Port` or a `StripPort` from the board's metal to the region, or into it. Or the
            index of one of the structure's feeds, whose line reaches the region.
        bands: a list of (low, high) in hertz, or of names such as "wifi-2.4".
        min_width: of the copper, in metres.
        min_gap: between copper and copper, in metres. By default it is `min_width`.
        aim: "return_loss", which is the default with no parts, and never matches by adding loss;
            "total_efficiency", the default with parts; or "q", for the least Q in the middle of
            each band, unmatched.
        impedance: the line's, in ohms.
        most_parts: how many inductors and capacitors a matching ladder may have, up to 4.
        values, inductor_q, capacitor_q, library: those parts', as in `design_network`.
        seed: the same seed gives the same design, and another gives another.
        effort: multiplies the length of the search. 0.1 gives a draft.

    Returns:
        A `FreeFormDesign`, with its `structure`, `polygons`, `return_loss_db` and
        `total_efficiency`.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet((0, 0.025), (-0.04, 0), 0)])
        >>> region = pf.Sheet((0, 0.025), (0, 0.008), 0)
        >>> port = pf.Port((0.005, 0.006), (0, 0.001), 0, "y")
        >>> made = pf.synthesize(board, region, port, "ble", aim="total_efficiency", effort=0.1)
        >>> made.total_efficiency > 0.9
        True
    """
    from ._job import Job, Parts
    from ._lattice import Rules
    from ._site import site_of

    board = getattr(structure, "structure", None)
    if not isinstance(board, Structure):
        raise TypeError(must_be("structure", "a Structure, such as Pcb.structure gives", structure))
    bands, most_parts = checked_bands(bands), whole("most_parts", most_parts, 0, MOST_PARTS)
    aim = ("total_efficiency" if most_parts else "return_loss") if aim is None else aim
    choice("aim", aim, Aim)
    width = _number("min_width", min_width, "width")
    gap = width if min_gap is None else _number("min_gap", min_gap, "width")
    effort = positive("effort", effort)
    require(effort <= 1e4, "effort", "at most 10000", effort)
    job = Job(
        site_of(board, region, port),
        bands,
        Rules(1e3 * width, 1e3 * gap),
        aim,
        positive("impedance", impedance),
        Parts(most_parts, values, inductor_q, capacitor_q, library),
        whole("seed", seed, 0, 2**63),
    )
    with Stages():
        return job.run(effort)
