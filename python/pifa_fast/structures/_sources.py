"""From whatever a user holds to the structure that it stands for."""

import math
from typing import Any

from .._arguments.checks import must_be
from ..antenna import Feed
from ._placed import placed
from .structure import Structure


def unwrapped(source: Any, feed: Feed | None = None) -> tuple[Any, Feed | None]:
    """What is drawn of a solution, a design or an array, and its feed; or else the source itself.

    An array of a quick model is drawn as one element, and a full-wave one as a whole.
    """
    while hasattr(source, "model") and not getattr(source, "_is_meshed", False):
        source, feed = source.model, feed or getattr(source, "feed", None)
    return source, feed


def element_of(source: Any, feed: Feed | None = None) -> tuple[Any, Feed | None]:
    """As `unwrapped`, but one element of any array."""
    source, feed = unwrapped(source, feed)
    return (source.model, source.feed) if hasattr(source, "model") else (source, feed)


def conductivity_of(source: Any) -> float:
    """Returns the metal's conductivity, or NaN if the source does not tell.

    Where every sheet has its own, as a board's foils do, it is the highest of those.
    """
    model = element_of(source)[0]
    holder = getattr(model, "antenna", None) or getattr(model, "structure", None)
    usual = float(getattr(holder, "conductivity", math.nan))
    if usual < math.inf or not isinstance(holder, Structure):
        return usual
    return max(
        (each.part.conductivity or usual for each in placed(holder, "sheets")), default=usual
    )


def structure_of(
    source: Any,
    feed: Feed | None = None,
    name: str = "source",
    allowed: str = "a Structure, a Board or a FullWaveModel, or a design or a solution of one",
) -> Structure:
    model, feed = unwrapped(source, feed)
    if feed is not None and hasattr(model, "structure_with"):
        model = model.structure_with(feed)
    elif feed is not None and hasattr(model, "structure"):
        raise TypeError(
            "feed= is for an antenna or a model: a Structure and a Board have their own"
        )
    whole = getattr(model, "structure", None)
    if not isinstance(whole, Structure):
        raise TypeError(must_be(name, allowed, source))
    return whole
