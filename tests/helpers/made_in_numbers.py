"""Small antennas for tolerance studies, and a study's samples solved one by one."""

from dataclasses import replace

import numpy as np

import pifa_fast as pf

FR4 = {"thickness": 0.0016, "eps_r": 4.4, "tan_delta": 0.02, "conductivity": 5.8e7}


def small_ifa(arm=0.0185, **board):
    ground = pf.Ground((0, 0.024), (-0.015, 0))
    return pf.printed_ifa(ground, 0.008, arm, trace=0.001, feed_offset=0.003, **FR4 | board)


def loaded_ifa(load=None):
    """An inductor in its arm brings it down to about 1.6 GHz."""
    ifa, y = small_ifa(0.012), (0.006, 0.007)
    port = pf.Port((0.013, 0.014), y, 0, "x", load=load or pf.Load(inductance=22e-9, q=50))
    tip = pf.Sheet((0.014, 0.022), y, 0)
    return replace(ifa, sheets=[*ifa.sheets, tip], ports=[*ifa.ports, port])


def narrow_plate(eps_r=4.4):
    """Its band at 2.536 GHz is 0.6 % wide, and 5 % of the permittivity move it by 2.2 %."""
    plate = pf.RectangularPifa(
        0.0148, 0.012, 0.0016, eps_r=eps_r, tan_delta=0.002, conductivity=5.8e7, fill="plate"
    )
    ground = pf.Ground((-0.012, 0.012), (-0.005, 0.025))
    return pf.FullWaveModel(plate, ground), pf.Feed(0, 0.0015, 0.3e-3)


def worst_of(solution, bands, port=0):
    """The return loss and the total efficiency."""
    hertz = np.concatenate([np.unique(np.linspace(band[0], band[1], 9)) for band in bands])
    size = abs(solution.s_parameters(hertz)[:, port, port]).max()
    return -20 * np.log10(size), solution.total_efficiency(hertz)[:, port].min()
