"""Writes Touchstone files, through scikit-rf."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from .._arguments.checks import must_be, positive, require
from .._arguments.files import FilePath, path_of
from .._arguments.units import folded
from .._arguments.writing import is_stream, replacing
from .._touchstone.port_impedances import NOT_RENORMALIZED
from ..solutions.solution import Solution, as_network

if TYPE_CHECKING:
    import skrf

# Readers take the numbers in and below these comments of HFSS's for the ports' own.
_READ_AS_DATA = re.compile(r"gamma|port impedance|port ?\[")


def write_touchstone(
    path: FilePath, network: Solution | skrf.Network, r_ref: float | None = None
) -> None:
    """Writes S-parameters as a Touchstone file.

    Args:
        path: a name that ends in .s1p for one port, .s2p for two, and so on.
        network: a `Solution`, which is written at its `frequencies`, or any `skrf.Network`.
        r_ref: the one real impedance in ohms to which all ports are renormalised. By default it is
            the network's own, or 50 if its ports' impedances differ or are complex.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> pf.io.write_touchstone("pifa.s1p", wifi.solve((2.4e9, 2.5e9)))
    """
    import skrf

    network = as_network(network)
    if not isinstance(network, skrf.Network):
        raise TypeError(must_be("network", "a Solution or a scikit-rf Network", network))
    suffix = f".s{network.nports}p"
    allowed = f"a name that ends in {suffix}, which tells readers the number of ports"
    named = is_stream(path) or path_of(path).suffix.lower() == suffix
    require(named, "path", allowed, path_of(path).name)
    require(len(network.f) > 0, "network", "at one frequency or more", network)
    if r_ref is None:
        first = float(network.z0[0, 0].real)
        r_ref = first if (network.z0 == first).all() else 50.0
    r_ref = positive("r_ref", r_ref)
    comments, names = network.comments, network.port_names
    network = network.copy()
    network.comments = "\n".join(_comment_lines(comments or ""))
    network.port_names = None if names is None else [_one_line(str(name)) for name in names]
    if (network.z0 != r_ref).any():
        network.renormalize(r_ref)
    text = network.write_touchstone("pifa", return_string=True, skrf_comment=False, form="ri")
    with replacing(path) as file:
        file.write(text.encode())


def _comment_lines(comments: str) -> Iterator[str]:
    """Splits comments wherever any reader may see a line's end, so that each line gets its "!"."""
    for line in map(_one_line, comments.splitlines()):
        text = folded(line).lstrip("! ")
        if not text.startswith(NOT_RENORMALIZED):  # which held for the file that it came from
            yield f' "{line.strip()}"' if _READ_AS_DATA.match(text) else line


def _one_line(text: str) -> str:
    return "".join(letter if letter.isprintable() or letter == "\t" else " " for letter in text)
