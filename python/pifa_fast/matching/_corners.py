"""From what a user gives as the antenna to its corners, with the sites whose parts are chosen."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments.checks import must_be, require, whole
from ..bands import Band, span_of
from ..circuits._circuit import PartSite
from ..models.model import Model
from ..solutions.solution import Solution, deferred
from ._antennas import Antenna, MeasuredAntenna, SolvedAntenna

MOST_SITES = 7

_ROUND_THE_BANDS = 0.8, 1.2


def corners_of(
    given: Any, bands: Sequence[Band], feed: int, efficiency: Any, name: str, wanted: Any
) -> list[Antenna]:
    """`wanted` is the value of the argument `name`: True, or references and indices of ports."""
    listed = list(given) if isinstance(given, list | tuple) else [given]
    require(bool(listed), "antenna", "one or more", given)
    are_measured = [hasattr(each, "nports") for each in listed]
    if all(are_measured):
        whole("port", feed, -1, 0)
    if efficiency is not None and not any(are_measured):
        raise ValueError("efficiency= is for a measurement: a solved antenna has its own")
    corners = [_corner(each, bands, feed, efficiency, name, wanted) for each in listed]
    if len({tuple((site.label, site.place) for site in each.sites) for each in corners}) > 1:
        raise ValueError(f"the corners must all have the same parts for {name}=")
    return corners


def _corner(
    given: Any, bands: Sequence[Band], feed: int, efficiency: Any, name: str, wanted: Any
) -> Antenna:
    if hasattr(given, "nports"):
        if wanted is not None:
            raise ValueError(f"{name}= needs a solved antenna: a measurement has no parts")
        return MeasuredAntenna(given, efficiency)
    solution = _solution_over(given, bands)
    if wanted is None:
        return SolvedAntenna(solution, feed)
    known = sites_of(solution, feed)
    sites = _chosen_sites(known, name, wanted)
    solution = with_ports_at(solution, sites)
    pairs = zip(known, sites_of(solution, feed), strict=True)
    return SolvedAntenna(solution, feed, [new for old, new in pairs if old in sites])


def with_ports_at(solution: Solution, sites: Iterable[PartSite]) -> Solution:
    """Open pads have no port until the board is drawn again."""
    missing = [site for site in sites if site.port is None]
    if not missing:
        return solution
    source = solution._solver.with_ports_at(solution._circuit, missing)
    return deferred(source, solution._given).with_circuit(z0=solution.z0)


def sites_of(solution: Solution, feed: int) -> list[PartSite]:
    circuit = solution._circuit
    return solution._solver.part_sites(circuit, circuit.feeds[solution._feed_index(feed)])


def has_own_network(solution: Solution, feed: int) -> bool:
    """Whether a board has a series pad between this feed and its antenna."""
    return any(site.place == "series" for site in sites_of(solution, feed))


def _solution_over(given: Any, bands: Sequence[Band]) -> Solution:
    """What is not yet solved gets the mesh of the highest band, and a margin within that."""
    if isinstance(given, Solution):
        return given
    if isinstance(given, Model):
        raise TypeError("a model has no feed of its own: give model.solve(band, feed)")
    if not hasattr(given, "solve"):
        allowed = "a Solution, a Structure, a scikit-rf one-port (see io.read_s1p), or a list"
        raise TypeError(must_be("antenna", allowed, given))
    low, high = span_of(bands)
    is_design = not hasattr(given, "_solver")
    solution: Solution = given.solve(high) if is_design else deferred(given, [high])
    ends = np.multiply(_ROUND_THE_BANDS, (low, high)).clip(max=solution._solver.mesh_frequency)
    return replace(solution, _given=ends)


def _chosen_sites(known: list[PartSite], name: str, wanted: Any) -> list[PartSite]:
    if wanted is True:
        inner = [site for site in known if site.place == "within" and site.port is not None]
        sites = inner if name == "within" else [site for site in known if site.place != "within"]
        if not sites:
            raise ValueError(
                "no pads of a matching network lie between the feed and the antenna: feed the "
                "board on the radio's side of them, or leave pads= out"
                if name == "pads"
                else "within= needs a port that has a load, and the antenna has none"
            )
    else:
        is_one = isinstance(wanted, str) or not isinstance(wanted, Iterable)
        named = [_site(known, name, each) for each in ([wanted] if is_one else wanted)]
        sites = [site for site in known if site in named]
    if len(sites) > MOST_SITES:
        names = ", ".join(site.label for site in sites)
        raise ValueError(f"name at most {MOST_SITES} of {names} with {name}=")
    return sites


def _site(known: list[PartSite], name: str, key: Any) -> PartSite:
    for site in known:
        if key is not None and str(key).upper() in (str(site.port), site.label.upper()):
            return site
    names = ", ".join(site.label for site in known)
    raise ValueError(
        f"{name}= names {key!r}, which is no part or loaded port here: "
        + (f"there are {names}" if names else "the antenna has none")
    )
