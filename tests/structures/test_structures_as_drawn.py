"""The ways in which people draw, and the traps that users of other solvers report."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import BAND, FEED, GROUND, PIFA, PLATE, SHORT, STRIP, block, moved, port, sheet
from support import ETA, C, assert_close

COPPER = replace(PIFA, conductivity=5.8e7)


def with_sheets(*sheets, base=PIFA):
    return replace(base, sheets=[GROUND, *sheets])


@pytest.mark.slow
@pytest.mark.parametrize("shift", [0, 1])
def test_parts_that_are_a_rounding_error_apart_are_joined(shift):
    exact = replace(PIFA, blocks=[block((0, 10), (0, 16), (0, 4), 2)])
    noise = iter(np.random.default_rng(1).integers(-2, 3, (6, 3, 2)))
    rough = moved(
        exact, lambda *spans: np.add(spans, shift) + next(noise) * np.spacing(shift + 0.04)
    )
    assert rough != exact
    assert rough.unknowns(3e9) == exact.unknowns(3e9)
    assert_close(rough.s_parameters(BAND), exact.s_parameters(BAND), 1e-4, 1)


@pytest.mark.parametrize("step", [1e-9, 1e-7, 1e-6, 1e-5])
def test_edges_out_of_line_add_no_unknowns(step):
    crooked = with_sheets(replace(PLATE, x=(step, 0.01), y=(-step, 0.016)), SHORT, STRIP)
    assert crooked.unknowns(3e9) == PIFA.unknowns(3e9)
    assert_close(crooked.s_parameters(BAND), PIFA.s_parameters(BAND), 1e-9, 1)


def test_a_hair_gap_is_closed_with_a_warning():
    with pytest.warns(
        pf.PifaWarning, match=r"2e-06 m between sheets\[0\] and sheets\[2\] is taken as closed"
    ):
        hair = with_sheets(PLATE, replace(SHORT, z=(2e-6, 0.004)), STRIP)
    assert_close(hair.s_parameters(BAND), PIFA.s_parameters(BAND), 1e-9, 1)


def test_a_tiny_gap_stays_open_with_a_warning():
    with pytest.warns(pf.PifaWarning, match=r"4e-05 m between sheets\[0\] and sheets\[2\] is tiny"):
        open_short = with_sheets(PLATE, replace(SHORT, z=(4e-5, 0.004)), STRIP)
    assert open_short.impedance(1e8).imag < 0 < PIFA.impedance(1e8).imag


def test_sheets_that_meet_in_one_point_get_a_warning():
    with pytest.warns(pf.PifaWarning, match="meet in one point"):
        pf.Structure([GROUND, sheet((20, 30), (40, 50), 0)])


PLATES = {
    "twice": [PLATE, PLATE],
    "overlapping halves": [sheet((0, 10), (0, 11), 4), sheet((0, 10), (7, 16), 4)],
    "halves that abut": [sheet((0, 3), (0, 16), 4), sheet((3, 10), (0, 16), 4)],
    "with a patch on it": [PLATE, sheet((2, 3), (5, 9), 4)],
    "a pinwheel": [
        sheet(*spans, 4)
        for spans in [((0, 7), (0, 9)), ((6, 10), (0, 10)), ((4, 10), (8, 16)), ((0, 5), (7, 16))]
    ],
}


@pytest.mark.parametrize("way", PLATES)
def test_a_plate_is_the_same_however_it_is_drawn(way):
    drawn = with_sheets(*PLATES[way], SHORT, STRIP, base=COPPER)
    assert_close(drawn.s_parameters(BAND), COPPER.s_parameters(BAND), 1e-9, 1)
    assert drawn.powers(2.9e9).metal == pytest.approx(COPPER.powers(2.9e9).metal, rel=3e-9)


@pytest.mark.parametrize("lowest", [0, -3], ids=["standing", "passing through"])
def test_current_crosses_a_joint_and_adds_to_nothing_there(lowest):
    """All that rises in the feed comes down in a strip amid both sheets, and ends at the ground."""
    loop = with_sheets(PLATE, sheet((4, 6), 9, (lowest, 4 - lowest)), STRIP)
    found = loop.currents(3e7)
    amperes = 2 * np.sqrt(50) / (50 + loop.impedance(3e7))
    x, y, z = found.centres.T
    upward = found.current[:, 2] * found.areas / 0.004 / amperes
    in_strip, in_gap = np.isclose(y, 0.009), (z > 0) & (z < 0.004)
    assert upward[in_strip & in_gap].sum() == pytest.approx(-1, abs=1e-3)
    assert abs(upward[in_strip & ~in_gap].sum()) < 1e-3
    assert x[in_strip & in_gap].size > 3


@pytest.mark.parametrize("gap", [20e-6, 50e-6])
def test_two_sheets_tens_of_microns_apart_are_a_capacitor(gap):
    plates = [pf.Sheet((0, 0.01), (0, 0.01), z) for z in (0, gap)]
    with pytest.warns(pf.PifaWarning, match="gap of 2e-05 m") if gap < 3e-5 else nullcontext():
        capacitor = pf.Structure(plates, ports=[pf.Port((0, 0.01), 0, (0, gap), "z")])
    farads = (1 / capacitor.impedance(2e8)).imag / (2 * np.pi * 2e8)
    side = 0.01 / gap
    fringing = (1 + (1 + np.log(2 * np.pi * side)) / (np.pi * side)) ** 2  # Palmer, 1937
    assert farads == pytest.approx(1e-4 / gap / (ETA * C) * fringing, rel=0.01)


def test_a_small_loop_keeps_its_laws_or_is_refused():
    sides = [
        ((0, 9), (0, 1)),
        ((11, 20), (0, 1)),
        ((0, 20), (19, 20)),
        ((0, 1), (0, 20)),
        ((19, 20), (0, 20)),
    ]
    loop = pf.Structure(
        [sheet(*spans, 0) for spans in sides], ports=[port((9, 11), (0, 1), 0, "x")]
    )
    henries, refused = loop.impedance(3e7).imag / 3e7, []
    for hertz in np.geomspace(1e8, 1e3, 21):
        try:
            ohms = loop.impedance(hertz)
        except ValueError as error:
            refused.append((hertz, float(str(error).split("at least ")[1].split()[0])))
            continue
        assert ohms.imag / hertz == pytest.approx(henries, rel=0.005)
        radiation = ETA / (6 * np.pi) * ((2 * np.pi * hertz / C) ** 2 * 0.019**2) ** 2
        assert ohms.real == pytest.approx(radiation, rel=0.05)
    assert refused
    assert all(hertz < lowest < 1e7 for hertz, lowest in refused)


def test_the_powers_balance_for_a_strip_half_a_millimetre_from_the_short():
    near = replace(
        COPPER,
        sheets=[GROUND, PLATE, SHORT, replace(STRIP, x=(0.0025, 0.0045))],
        ports=[replace(FEED, x=(0.0025, 0.0045))],
    )
    for hertz in 1e9, 2.9e9:
        found = near.powers(hertz)
        assert found.radiated + found.metal == pytest.approx(found.accepted, rel=1e-3)
        assert found.radiated < found.accepted


@pytest.mark.slow
def test_a_closed_can_gives_no_spike_at_its_inner_resonance():
    can = pf.Sheet.box((0, 0.04), (0, 0.04), (-0.006, 0))
    whip = pf.Structure(
        [*can, sheet((10, 12), 15, (1, 9))], ports=[port((10, 12), 15, (0, 1), "z")]
    )
    inner = C / 2 * np.hypot(1 / 0.04, 1 / 0.04)
    frequency = inner * np.linspace(0.98, 1.02, 2001)
    s11 = whip.s_parameters(frequency)[:, 0, 0]
    smooth = np.polynomial.Polynomial.fit(frequency, s11, 3)(frequency)
    assert abs(s11 - smooth).max() < 0.002
    assert whip.matches(frequency) == []


@pytest.mark.slow
def test_a_sweep_finds_the_narrow_dip_of_an_unfed_patch():
    patch = [sheet((12, 19), (4, 38), 0.4), sheet((12, 19), 4, (0, 0.4))]
    both = replace(PIFA, sheets=[*PIFA.sheets, *patch], mesh_frequency=4e9)
    narrow = [each for each in both.matches((1e9, 4e9)) if each.frequency < 2.6e9]
    hertz = max(narrow, key=lambda each: each.return_loss_db).frequency
    assert hertz == pytest.approx(C / 4 / 0.0344, rel=0.02)
    near = hertz * np.array([0.99, 0.999, 1, 1.001, 1.01])
    swept = both.s_parameters(np.append(near, np.linspace(1e9, 4e9, 7)))[:5]
    assert np.ptp(abs(swept)) > 0.02
    # Another mesh_frequency puts other bands and other shapes on the same cells.
    single = replace(both, mesh_frequency=4.001e9)
    assert_close([single.s_parameters(each) for each in near], swept, 2e-3, 1)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"ports": [FEED, port((30, 32), 0, (0, 1), "z")]}, r"ports\[1\].* no metal at either end"),
        (
            {"ports": [port((4, 6), 0, (0, 0.5), "z")]},
            r"ports\[0\].* no metal at its end z = 0.0005",
        ),
        ({"ports": [port((4, 6), (20, 21), 0, "y")]}, r"ports\[0\].* lies under sheets\[0\]"),
        ({"ports": [port((4, 6), 0, (0, 2), "z")]}, r"ports\[0\].* lies under sheets\[3\]"),
        ({"ports": [port((4, 6), 0, (0, 1), "x")]}, r"ports\[0\].* between its ends.* axis"),
        ({"ports": [port((2, 4), 0, (0, 4), "z")]}, r"ports\[0\].* sheets\[2\] between its ends"),
        ({"ports": [FEED, FEED]}, r"ports\[1\].* overlaps ports\[0\]"),
        ({"ports": [port(15, 8, (0, 4), "z", radius=3e-4)]}, r"ports\[0\].* its end z = 0.004"),
        (
            {"vias": [pf.Via(0.001, 1e-4, (0, 0.004), 3e-4)]},
            r"vias\[0\].* sheets\[2\], which is up",
        ),
        ({"vias": [pf.Via(0.005, 1e-4, (0, 0.001), 3e-4)]}, r"vias\[0\].* touches ports\[0\]"),
        (
            {"vias": [pf.Via(x, 0.008, (0, 0.004), 3e-4) for x in (0.005, 0.0053)]},
            r"vias\[1\].* overlaps vias\[0\]",
        ),
        ({"sheets": [], "ports": []}, "at least one sheet"),
        (
            {"sheets": [*PIFA.sheets, pf.Sheet((0, 1e-9), (0, 1e-9), 1e-3)]},
            r"sheets\[4\].* rounding",
        ),
        (
            {"blocks": [block((0, 1), (0, 1), (-1, 1), 2)], "infinite_ground": True},
            r"blocks\[0\].* above",
        ),
        ({"sheets": [replace(PLATE, shape="half_disc")]}, r"sheets\[0\] must be twice as wide"),
        ({"refine": 0}, "refine"),
        ({"conductivity": -1}, "conductivity"),
    ],
)
def test_a_part_that_cannot_be_built_is_named(changes, cause):
    with pytest.raises(ValueError, match=cause):
        replace(PIFA, **changes)


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: sheet((0, 1), (0, 1), (0, 1)), ValueError, "Sheet.box"),
        (lambda: sheet((0, 1), 0, 0), ValueError, "flat along exactly one"),
        (lambda: sheet((1, 0), (0, 1), 0), ValueError, r"sheet's x must be a pair \(low, high\)"),
        (lambda: sheet((0, np.nan), (0, 1), 0), ValueError, "sheet's x must be finite"),
        (lambda: pf.Sheet("0, 1", (0, 1), 0), TypeError, "sheet's x"),
        (lambda: sheet((0, 1, 2), (0, 1), 0), ValueError, "sheet's x"),
        (lambda: block((0, 1), (0, 1), 0, 2), ValueError, "each of x, y and z"),
        (lambda: block((0, 1), (0, 1), (0, 1), 0.5), ValueError, "block's eps_r"),
        (lambda: port((0, 1), (0, 1), 0, "z"), ValueError, "along its axis z"),
        (lambda: port(0, 0, (0, 1), "z"), ValueError, "a width"),
        (lambda: port((0, 1), 0, (0, 1), 2), TypeError, "axis must be one of"),
        (lambda: port((0, 1), 0, (0, 1), "z", radius=1e-4), ValueError, "a line along z"),
        (lambda: pf.Via(0, 0, 0, 1e-4), ValueError, "via's z"),
        (lambda: pf.Structure(GROUND), TypeError, "sheets must be a list of Sheet"),
        (lambda: pf.Structure([GROUND], [FEED]), TypeError, "blocks must be a list of Block"),
        (lambda: pf.Structure([GROUND]).s_parameters(1e9), ValueError, "no port"),
        (lambda: PIFA.impedance([1e9, -1]), ValueError, "frequency must be positive"),
        (lambda: PIFA.impedance(2e12), ValueError, "unknowns"),
    ],
)
def test_bad_input_names_its_cause(make, error, cause):
    with pytest.raises(error, match=cause):
        make()


def test_a_via_that_joins_nothing_gets_a_warning_and_a_repeated_one_counts_once():
    with pytest.warns(pf.PifaWarning, match=r"vias\[0\] meets metal on one level or none"):
        replace(PIFA, vias=[pf.Via(0.015, 0.02, (0, 0.004), 3e-4)])
    via = pf.Via(0.005, 0.01, (0, 0.004), 3e-4)
    once, twice = (replace(PIFA, vias=[via] * count).impedance(3e9) for count in (1, 2))
    assert once == twice
