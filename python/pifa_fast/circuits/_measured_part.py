"""From the S-parameters of a mounted part to the part's own impedance."""

from __future__ import annotations

import re
from pathlib import PurePath
from typing import Any

import numpy as np

from .._arguments.checks import warn
from .._arguments.files import FilePath, fault, path_of, read_lines
from .._arguments.ndarrays import Complexes, Floats
from .._touchstone.reader import read_matrices
from .._touchstone.trace import HIGHEST_HERTZ
from ._nominal import HIGHEST_USE
from ._scattering import PORT_OHMS, renormalized
from .part_model import PartModel, bounded

MOST_MIB = 8

_MOST_LEFT_OUT = 0.05  # of any S-parameter
_NO_PART = 0.3
_MOST_GAIN = 0.01


def part_from_file(path: FilePath) -> PartModel:
    return part_from_lines(path_of(path), read_lines(path, MOST_MIB))


def part_from_lines(path: PurePath, lines: list[str]) -> PartModel:
    with np.errstate(all="ignore"):
        found = read_matrices(path, lines)
    for row in np.flatnonzero(~(abs(found.s) <= 1e6).all(axis=(1, 2)) & (found.hertz != 0))[:1]:
        raise fault(path, found.lines[row], "these are no S-parameters in the file's format")
    for row in np.flatnonzero((found.hertz < 0) | (found.hertz > HIGHEST_HERTZ))[:1]:
        cause = f"the frequency is {found.hertz[row]:g} Hz: is the unit above the rows right?"
        raise fault(path, found.lines[row], cause)
    return _part(str(path), path.stem, found.hertz, found.s, found.z0, found.waves)


def part_from_network(network: Any) -> PartModel:
    name = str(network.name or "unnamed")
    return _part(f"the network {name}", name, network.f, network.s, network.z0, network.s_def)


def _part(
    source: str, name: str, hertz: Floats, s: Complexes, z0: Complexes, waves: str
) -> PartModel:
    if (ports := s.shape[-1]) > 2:
        raise ValueError(f"{source} has {ports} ports, and a part's model has one or two")
    rows = np.unique(hertz, return_index=True)[1]
    rows = rows[hertz[rows] > 0]  # at DC a capacitor has no impedance, and no antenna is solved
    if not rows.size:
        raise ValueError(f"{source} has no frequency above 0")
    hertz, s = hertz[rows], s[rows]
    if not np.isfinite(s).all():
        raise ValueError(f"{source} has S-parameters that are not finite")
    if ports == 2 and not s[:, :, 1].any():  # an analyser that drives only its first port
        s[:, :, 1] = s[:, ::-1, 0]
    try:
        with np.errstate(all="ignore"):
            s = renormalized(s, z0[rows], waves)
            if ports == 1:
                ohms = bounded(PORT_OHMS * (1 + s[:, 0, 0]) / (1 - s[:, 0, 0]))
            else:
                ohms = _of_two_port(source, name, hertz, s)
        return PartModel(name, tuple(hertz.tolist()), tuple(_passive(source, hertz, ohms).tolist()))
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None


def _of_two_port(source: str, name: str, hertz: Floats, s: Complexes) -> Complexes:
    """The series arm of the equivalent Π, or the shunt arm of the T. Pads change neither."""
    s11, s12, s21, s22 = s.reshape(-1, 4).T
    if np.median(abs(s21 - s12)) > 2 * _MOST_LEFT_OUT:
        raise ValueError("S21 and S12 differ, so this is no passive part with two pins")
    if abs(s21).max() < 1e-6:
        raise ValueError("nothing passes between its ports: save the part's port as a one-port")
    through = (s21 + s12) / 2
    sign = 1 if _is_in_series(name, (s11 + s22) / 2, through) else -1
    arm = bounded(((1 + sign * s11) * (1 + sign * s22) - through**2) / (2 * through))
    own_through, own_reflection = 2 / (2 + arm), sign * arm / (2 + arm)
    left_out = abs(np.array([s11 - own_reflection, s22 - own_reflection, through - own_through]))
    ohms = PORT_OHMS * arm**sign
    # A series part is open to the even mode, and a shunt one a short to the odd mode. So that
    # mode sees only the mount.
    mount = through + sign * (s11 + s22) / 2
    if np.median(_lowest(np.maximum(left_out.max(axis=0), 1 - abs(mount)))) > _NO_PART:
        raise ValueError("this is neither one part in series nor one to ground")
    matters = (left_out.max(axis=0) > _MOST_LEFT_OUT) & _in_use(hertz)
    if np.count_nonzero(matters) > 0.02 * hertz.size or matters[_in_use(hertz)][-1]:
        first = int(matters.argmax())
        lag = abs(np.angle(mount[first]))
        _warn_of_mount(source, sign == 1, hertz[first], lag / (4 * np.pi * hertz[first]))
    return np.asarray(bounded(ohms))


def _lowest(samples: np.ndarray) -> np.ndarray:
    """Where the mount adds least."""
    return samples[: samples.size // 4 + 1]


def _is_in_series(name: str, reflection: Complexes, through: Complexes) -> bool:
    """In series S11 + S21 is 1, and to ground S21 − S11 is 1, whatever the part."""
    as_series, as_shunt = (abs(through + sign * reflection - 1) for sign in (1, -1))
    # A tiny part is a plain line within the noise at first, so the rows that tell most count most.
    tells = abs(reflection) > min(_MOST_LEFT_OUT, abs(reflection).max() / 2)
    if not tells.any():
        return True
    series, shunt = (np.median(_lowest(each[tells])) for each in (as_series, as_shunt))
    named = re.search(r"(?<![a-z])(?:(ser|series)|snt|shunt)(?![a-z])", name.lower())
    if named and min(series, shunt) > max(series, shunt) / 3:
        return bool(named[1])
    return bool(series <= shunt)


def _in_use(hertz: Floats) -> np.ndarray:
    """Up to the highest frequency at which antennas are matched with chip parts."""
    return np.asarray(hertz <= max(HIGHEST_USE, hertz[0]))


def _warn_of_mount(source: str, in_series: bool, hertz: float, delay: float) -> None:
    farads, henries = 1e12 * delay / PORT_OHMS, 1e9 * delay * PORT_OHMS
    pads, line = f"{farads:.2g} pF to ground", f"{2 * henries:.2g} nH"
    if not in_series:
        pads, line = f"{henries:.2g} nH in series", f"{2 * farads:.2g} pF"
    warn(
        f"{source} holds more than a part with two pins, which matters from {hertz:.3g} Hz up: "
        f"about {pads} at each port, which is left out. If that is a fixture's line of "
        f"{1e12 * delay:.2g} ps, it adds {line} to the part: de-embed it first"
    )


def _passive(source: str, hertz: Floats, ohms: Complexes) -> Complexes:
    """A negative resistance takes its neighbours' loss angle, since 0 would flatter the part."""
    active = ohms.real < 0
    if not active.any():
        return ohms
    gain = -4 * PORT_OHMS * ohms.real / (abs(ohms) + PORT_OHMS) ** 2
    if np.median(gain) > _NO_PART:
        raise ValueError("it gives out power, so it is no passive part: is the format right?")
    if gain.max() > _MOST_GAIN:
        warn(
            f"{source} has a negative resistance, {ohms.real[gain.argmax()]:.3g} ohm at "
            f"{hertz[gain.argmax()]:.4g} Hz: it is made passive, and its Q is in doubt"
        )
    shares = (ohms.real / abs(ohms))[~active]
    share = 0 if active.all() else np.interp(hertz, hertz[~active], shares)
    return np.where(active, share * abs(ohms) + 1j * ohms.imag, ohms)
