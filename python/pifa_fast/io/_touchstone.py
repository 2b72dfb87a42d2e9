"""Writes Touchstone files, through scikit-rf."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._helpers.checks import must_be, real, require
from ._files import FilePath, path_of
from ._writing import is_stream, replacing

if TYPE_CHECKING:
    import skrf


def write_touchstone(path: FilePath, network: skrf.Network, r_ref: float | None = None) -> None:
    """Writes what `model.network` or `array.network` returns. The name must end in .s<ports>p.

    The file has one real impedance for all ports, to which the network is renormalised: `r_ref`
    ohms. By default that is the network's own, or 50 if its ports are unlike or complex.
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
    r_ref = real("r_ref", r_ref)
    require(0 < r_ref < float("inf"), "r_ref", "positive and finite", r_ref)
    if (network.z0 != r_ref).any():
        network = network.copy()
        network.renormalize(r_ref)
    text = network.write_touchstone("pifa", return_string=True, skrf_comment=False, form="ri")
    with replacing(path) as file:
        file.write(text.encode())
