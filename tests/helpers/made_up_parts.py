"""Chip parts from equivalent circuits, mounted and written as their makers do."""

import numpy as np

SWEEP = np.geomspace(1e6, 2e10, 61)


def coil(henries, hertz, farads=0.06e-12):
    """With a DC resistance, skin effect and a parallel self-resonance."""
    omega = 2 * np.pi * np.asarray(hertz)
    ohms = 0.02 + henries * np.sqrt(6e9 * omega) / 60
    return 1 / (1 / (ohms + 1j * omega * henries) + 1j * omega * farads)


def capacitor(farads, hertz, henries=0.4e-9):
    """With a loss tangent, skin effect and a series self-resonance."""
    omega = 2 * np.pi * np.asarray(hertz)
    return 0.1 * np.sqrt(omega / 6e9) + 1j * omega * henries + (2e-4 - 1j) / (omega * farads)


def mounted(ohms, mount="series", z0=50, pads=0):
    """S-parameters, by nodal analysis. `pads` are siemens to ground at each port."""
    if mount == "one-port":
        return ((ohms - z0) / (ohms + z0))[:, None, None]
    one = np.eye(2)
    if mount == "shunt":
        z = np.ones((2, 2)) * ohms[:, None, None] / z0
        return (z - one) @ np.linalg.inv(z + one)
    y = z0 * ((2 * one - 1) / ohms[:, None, None] + one * np.reshape(pads, (-1, 1, 1)))
    return (one - y) @ np.linalg.inv(one + y)


def text_of(s, hertz=SWEEP, z0=50, digits=12):
    values = s.transpose(0, 2, 1).reshape(len(s), -1)
    pairs = np.stack([abs(values), np.degrees(np.angle(values))], axis=-1).reshape(len(s), -1)
    rows = (" ".join(f"{each:.{digits}g}" for each in row) for row in np.c_[hertz / 1e6, pairs])
    return f"! 25 °C, ±0.1 µH\r\n# MHz S MA R {z0}\r\n" + "\r\n".join(rows) + "\r\n"


def written(path, ohms, mount="series", hertz=SWEEP, z0=50):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text_of(mounted(ohms, mount, z0), hertz, z0).encode("latin-1"))
    return path
