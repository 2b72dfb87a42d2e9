"""Writes Touchstone files, through scikit-rf."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._helpers.checks import must_be, positive, require
from ._files import FilePath, path_of
from ._writing import is_stream, replacing

if TYPE_CHECKING:
    import skrf


def write_touchstone(path: FilePath, network: skrf.Network, r_ref: float | None = None) -> None:
    """Writes S-parameters as a Touchstone file.

    Args:
        path: a name that ends in .s1p for one port, .s2p for two, and so on.
        network: what `model.network` or `array.network` returns, or any `skrf.Network`.
        r_ref: the one real impedance in ohms to which all ports are renormalised. By default it is
            the network's own, or 50 if its ports are unlike or complex.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> pf.io.write_touchstone("pifa.s1p", wifi.model.network(wifi.feed, [2.4e9, 2.5e9]))
    """
    import skrf

    if not isinstance(network, skrf.Network):
        raise TypeError(must_be("network", "a scikit-rf Network", network))
    suffix = f".s{network.nports}p"
    allowed = f"a name that ends in {suffix}, which tells readers the number of ports"
    named = is_stream(path) or path_of(path).suffix.lower() == suffix
    require(named, "path", allowed, path_of(path).name)
    require(len(network.f) > 0, "network", "at one frequency or more", network)
    if r_ref is None:
        first = float(network.z0[0, 0].real)
        r_ref = first if (network.z0 == first).all() else 50.0
    r_ref = positive("r_ref", r_ref)
    if (network.z0 != r_ref).any():
        network = network.copy()
        network.renormalize(r_ref)
    text = network.write_touchstone("pifa", return_string=True, skrf_comment=False, form="ri")
    with replacing(path) as file:
        file.write(text.encode())
