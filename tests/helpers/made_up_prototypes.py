"""Made-up prototypes, each cut without `open_end`, and measured through a made-up cable.

As a script, it prints the table of accuracy in docs/fix.md.
"""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import skrf

import pifa_fast as pf

WIFI, ISM = 2.45e9, 868e6
FR4 = {"thickness": 0.0016, "eps_r": 4.4, "tan_delta": 0.02}


def block(x, y, z, eps_r):
    """In millimetres."""
    return pf.Block(*(np.multiply(span, 1e-3) for span in (x, y, z)), eps_r, 0.01)


def plate(trim=0.0):
    antenna = pf.RectangularPifa(
        0.01626 - trim, 0.021, 0.005, short_width=0.0053, short_offset=-0.00785
    )
    model = pf.FullWaveModel(antenna, pf.Ground((-0.015, 0.015), (0, 0.05)))
    return model.structure_with(pf.Feed(-0.00419, 0.00325))


def monopole(trim=0.0):
    strip = (-0.001, 0.001)
    blade, port = pf.Sheet(strip, 0, (0.001, 0.0285 - trim)), pf.Port(strip, 0, (0, 0.001), "z")
    return pf.Structure([blade], ports=[port], infinite_ground=True)


def inverted_f(trim=0.0, etch=0.0, **board):
    ground, sizes = pf.Ground((0, 0.03), (-0.04, 0)), {"trace": 0.0015 - etch, "leg": 0.005}
    return pf.printed_ifa(ground, 0.008, 0.0198 - trim, feed_offset=0.0035, **sizes, **FR4 | board)


def meander(trim=0.0, **board):
    """Its sheets are shortened one by one, from the tip."""
    ground, trace = pf.Ground((0, 0.04), (-0.06, 0)), 0.001
    sizes = {"trace": trace, "feed_offset": 0.003, "tap": 0.007, "meanders": 4}
    whole = pf.printed_ifa(ground, 0.016, 0.0358, **sizes, **FR4 | board)
    arm = [sheet for sheet in whole.sheets if sheet.y[0] > 0]
    top = max(arm, key=lambda sheet: sheet.x[1])
    leg = next(sheet for sheet in arm if sheet.x[0] == top.x[0] and sheet != top)
    foot = next(
        sheet for sheet in arm if sheet.y[0] == leg.y[0] and sheet.x[0] < leg.x[0] < sheet.x[1]
    )
    past_top = trim - (top.x[1] - leg.x[1])
    past_leg = past_top - (leg.y[1] - foot.y[1])
    if past_top < 0:
        left = [replace(top, x=(top.x[0], top.x[1] - trim)), leg, foot]
    elif past_leg < 0:
        left = [replace(leg, y=(leg.y[0], leg.y[1] - past_top)), foot]
    else:
        assert past_leg < foot.x[1] - foot.x[0] - trace
        left = [replace(foot, x=(foot.x[0], foot.x[1] - past_leg))]
    return replace(whole, sheets=[*(s for s in whole.sheets if s not in (top, leg, foot)), *left])


def two_branches(long=0.0, short=0.0):
    """A monopole in air for 1.5 and 3.36 GHz, with each branch's trim."""
    spans = [
        ((0, 60), (-60, 0)),
        ((20, 22), (1, 12)),
        ((8 + 1e3 * short, 58 - 1e3 * long), (10, 12)),
    ]
    sheets = [pf.Sheet(np.multiply(x, 1e-3), np.multiply(y, 1e-3), 0) for x, y in spans]
    return pf.Structure(sheets, ports=[pf.Port((0.02, 0.022), (0, 0.001), 0, "y")])


class Prototype(NamedTuple):
    antenna: Callable
    frequency: float
    blocks: tuple = ()
    differences: tuple = ()

    def built(self, trim=0.0):
        whole = self.antenna(trim, **dict(self.differences))
        return replace(whole, blocks=[*self.blocks, *whole.blocks])


def made(antenna, *blocks, **differences):
    hertz = ISM if antenna is meander else WIFI
    return Prototype(
        antenna, hertz, tuple(block(*each) for each in blocks), tuple(differences.items())
    )


def case(x, y, z, wall, eps_r):
    """The six sides of a box round these spans."""
    wide, long, high = (((low - wall, low), (top, top + wall)) for low, top in (x, y, z))
    across, along = ((ends[0][0], ends[1][1]) for ends in (wide, long))
    sides = [(across, along, each) for each in high] + [(each, along, z) for each in wide]
    return [(*each, eps_r) for each in (*sides, *((x, each, z) for each in long))]


PROTOTYPES = {
    "Inverted-F, permittivity 4.55": made(inverted_f, eps_r=4.55),
    "Inverted-F, permittivity 5.3": made(inverted_f, eps_r=5.3),
    "Inverted-F, permittivity 4.0": made(inverted_f, eps_r=4.0),
    "Inverted-F, 2 mm thick, tracks 0.1 mm narrower": made(inverted_f, thickness=0.002, etch=1e-4),
    "Inverted-F, plastic on its keep-out": made(inverted_f, ((0, 30), (0, 8), (0, 1), 2.3)),
    "Inverted-F, a wall along the board's end": made(
        inverted_f, ((0, 30), (8.2, 10.2), (-4, 4), 3)
    ),
    "Inverted-F, permittivity 4.7 and a floor": made(
        inverted_f, ((0, 30), (-10, 8), (-4, -2), 3), eps_r=4.7
    ),
    "Inverted-F, plastic on its legs": made(inverted_f, ((0, 13), (0, 9), (0, 3), 4)),
    "Inverted-F, permittivity 4.55 and a case": made(
        inverted_f, *case((-2, 32), (-42, 10), (-4, 3), 2, 2.7), eps_r=4.55
    ),
    "Meander, permittivity 4.7": made(meander, eps_r=4.7),
    "Meander, a lid": made(meander, ((0, 40), (-5, 16), (0.5, 2.5), 3)),
    "Meander, permittivity 4.8, a lid and a wall": made(
        meander, ((0, 40), (0, 16), (1, 3), 3), ((0, 40), (16.5, 18.5), (-4, 3), 3), eps_r=4.8
    ),
    "Meander, 2 mm thick": made(meander, thickness=0.002),
    "Monopole, a plate beside it": made(monopole, ((-5, 5), (1, 3), (2, 32), 3)),
    "Plate, a lid 1 mm above": made(plate, ((-15, 15), (0, 50), (6, 8), 3)),
    "Plate, a case": made(plate, *case((-17, 17), (-2, 52), (-3, 7), 2, 3.2)),
    "Plate, a film on it": made(plate, ((-15, 15), (0, 20), (5, 6), 2.5)),
    "Plate, a spacer under it": made(plate, ((-8, 8), (6, 14), (0, 5), 1.4)),
    "Plate, a wall beside it": made(plate, ((11, 14), (0, 30), (0, 8), 3)),
}
# Plastic that starts or ends at the tip gives the S11 of other plastic, but needs another cut.
AT_THE_TIP = {
    "Inverted-F, plastic on its last 6 mm": made(inverted_f, ((15, 26), (2, 9), (0, 2), 2.4)),
    "Plate, a lid that ends 1.5 mm past it": made(plate, ((-12, 12), (-1, 17.8), (5.5, 7.5), 3)),
    "Plate, a cover of its own size": made(plate, ((-10.5, 10.5), (0, 16.26), (5, 6.5), 3)),
    "Plate, a wall 0.7 mm from its open edge": made(plate, ((-15, 15), (17, 19), (0, 8), 3)),
}


def one_port(hertz, s11, z0=50):
    return skrf.Network(frequency=skrf.Frequency.from_f(hertz, unit="Hz"), s=s11, z0=z0)


def through_cable(network, delay=3.1e-9, loss_db=0.5, noise=0.005, seed=0):
    """`loss_db` is one way, in the middle of the sweep."""
    hertz = network.f
    cable = np.exp(-4j * np.pi * hertz * delay) * 10 ** (
        -loss_db / 10 * np.sqrt(hertz / hertz.mean())
    )
    scatter = np.random.default_rng(seed).normal(0, noise / np.sqrt(2), (hertz.size, 2)) @ [1, 1j]
    return one_port(hertz, network.s[:, 0, 0] * cable + scatter, network.z0[0, 0])


def swept(structure, frequency, points=201, span=(0.8, 1.2)):
    return structure.solve(frequency * np.linspace(*span, points)).network()


def dip_of(structure, frequency):
    found = structure.solve((0.8 * frequency, 1.2 * frequency)).matches()
    return min((match.frequency for match in found), key=lambda dip: abs(dip - frequency))


def fixed(prototype, **options):
    """The diagnosis, and how far from the wanted frequency the dip lies after its cut."""
    hertz = prototype.frequency
    measured = through_cable(swept(prototype.built(), hertz))
    fix = pf.diagnose(prototype.antenna(), measured, hertz, radiating_cable=False, **options)
    return fix, dip_of(prototype.built(fix.trim), hertz) / hertz - 1


if __name__ == "__main__":
    warnings.simplefilter("ignore", pf.PifaWarning)
    for name, prototype in (PROTOTYPES | AT_THE_TIP).items():
        fix, miss = fixed(prototype)
        before = 100 * (fix.dip / fix.frequency - 1)
        trim = f"{1e3 * fix.trim:.2f} ± {1e3 * fix.trim_uncertainty:.2f}"
        row = f"{before:+.1f} | {trim} | {100 * miss:+.2f} | {1e12 * fix.delay - 3100:+.0f}"
        print(f"| {name} | {row.replace('-', '−')} | {fix.solves} |", flush=True)
