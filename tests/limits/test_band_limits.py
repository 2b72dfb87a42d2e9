"""`band_limits` and `bounds_map`."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.integrate import quad

import pifa_fast as pf
from free_regions import END, PLATE, WIDTH, strip

WIDE = 699e6, 960e6


def reflection(hertz, centre, q, line=1):
    """Of a series resonator of 1 Ω."""
    z = 1 + 1j * q * (hertz / centre - centre / hertz)
    return abs((z - line) / (z + line))


def test_the_bands_are_those_of_a_resonator_with_the_least_q():
    limits = pf.band_limits(PLATE, WIDE, END)
    centre, (q,) = math.sqrt(WIDE[0] * WIDE[1]), limits.q
    assert q == pf.bounds(PLATE, centre, END).q

    # A strongly coupled resonator spends all of Fano's area, which the best network spreads evenly.
    area = quad(lambda x: -math.log(reflection(x, 1, q, 0.5 / 0.1)), 0, 1, limit=200)[0]
    area += quad(lambda x: -math.log(reflection(x, 1, q, 0.5 / 0.1)), 1, np.inf, limit=200)[0]
    for db in 6, 10:
        assert limits.bandwidth(db) == pytest.approx(
            centre * area / math.log(10 ** (db / 20)), 1e-4
        )
        (width,) = limits.bandwidth(db, single_resonance=True)
        high = width / 2 + math.hypot(width / 2, centre)
        assert reflection(high, centre, q) == pytest.approx(10 ** (-db / 20))
    worst = math.exp(-centre * area / (WIDE[1] - WIDE[0]))
    assert limits.return_loss_db == pytest.approx(-20 * math.log10(worst), rel=1e-4)
    assert limits.total_efficiency == pytest.approx(1 - worst**2, rel=1e-4)
    assert 10 ** (-limits.single_resonance_db / 20) == pytest.approx(reflection(WIDE[0], centre, q))


def test_no_lossier_antenna_has_more_total_efficiency():
    limits = pf.band_limits(replace(PLATE, conductivity=300), (800e6, 1e9), END, 1)
    assert limits.efficiency < 0.95
    efficiency = np.linspace(0.01, 1, 100) * limits.efficiency
    share = 200e6 / math.sqrt(800e6 * 1e9)
    total = efficiency * (1 - np.exp(-2 * math.pi / (efficiency * limits.q * share)))
    assert total.max() == pytest.approx(limits.total_efficiency[0])


def test_the_room_that_is_named_just_allows_the_band():
    limits = pf.band_limits(PLATE, {"low": WIDE, "narrow": "ism-868"}, END, 8)
    assert list(limits.is_possible) == [False, True]
    margin, none = limits.more_room
    assert none == 0
    assert limits.room_size[0] == pytest.approx([0.04, 0.01 + margin, 0])
    more = pf.band_limits(PLATE, WIDE, strip(0.09 - margin, 0.1), 1)
    assert more.return_loss_db == pytest.approx(8, rel=0.02)
    text = str(pickle.loads(pickle.dumps(limits)))
    assert "low cannot be had at 8 dB" in text
    assert f"or 40 × {10 + 1e3 * margin:.0f} mm in all" in text
    assert "narrow can be had at 8 dB, even with a single resonance" in text


@pytest.mark.slow
def test_a_volume_grows_taller():
    def limits(height, wanted):
        box = WIDTH, (0.08, 0.1), (0, height)
        return pf.band_limits(PLATE, WIDE, box, wanted, keep_ground=True)

    low = limits(0.005, 7)
    assert "mm more height" in str(low)
    assert limits(0.005 + low.more_room[0], 1).return_loss_db == pytest.approx(7, rel=0.02)


def test_a_board_that_is_too_small_gets_a_scale():
    band = 400e6, 470e6
    limits = pf.band_limits(PLATE, band, END, 10)
    (scale,) = limits.scale
    assert limits.more_room == math.inf
    board, end = (pf.Sheet((0, 0.04 * scale), (y * scale, 0.1 * scale), 0) for y in (0, 0.09))
    larger = pf.band_limits(pf.Structure([board]), band, end, 1)
    assert larger.return_loss_db == pytest.approx(10, rel=0.03)
    assert f"{scale:.3g} times as large" in str(limits)


def test_an_antenna_outside_the_region_gets_a_warning():
    arm, port = pf.Sheet((0, 0.002), (-0.07, -0.001), 0), pf.Port((0, 0.002), (-0.001, 0), 0, "y")
    fed = pf.Structure([*PLATE.sheets, arm], ports=[port])
    with pytest.warns(pf.PifaWarning, match="some of that antenna lies outside the region"):
        pf.band_limits(fed, 900e6, (0, 0.005, 0.095, 0.1))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("size", "measured_error"),
    [((0.04, 0.01), 0.04), ((0.015, 0.012), 0.07), ((0.006, 0.004), 0.11)],
)
def test_the_map_has_the_bounds_of_each_place(size, measured_error):
    board = replace(PLATE, conductivity=1e5)
    places = pf.bounds_map(board, 900e6, size)
    assert places.size == pytest.approx(size)
    assert places.y[[0, -1]] == pytest.approx([size[1] / 2, 0.1 - size[1] / 2])
    for j in 0, 2, len(places.y) // 2:
        area = [
            at + side * s / 2
            for at, s in zip((places.x[0], places.y[j]), size, strict=True)
            for side in (-1, 1)
        ]
        own = pf.bounds(board, 900e6, area)
        assert places.q[0, j] == pytest.approx(own.q, rel=measured_error)
        lost = 1 - places.efficiency[0, j]
        assert lost == pytest.approx(1 - own.efficiency, rel=3 * measured_error)
    best = pf.bounds(board, 900e6, pickle.loads(pickle.dumps(places)).best)
    assert np.nanmin(places.q) == pytest.approx(best.q, rel=measured_error)


@pytest.mark.slow
def test_the_map_of_a_round_board_leaves_out_the_corners_and_prefers_the_rim():
    coin = pf.Structure([pf.Polygon(shapely.Point(0, 0).buffer(0.02, 4), 0)])
    places = pf.bounds_map(coin, 2.4e9, (0.01, 0.01))
    assert np.isnan(places.q[0, 0])
    x1, x2, y1, y2 = places.best
    assert math.hypot(x1 + x2, y1 + y2) / 2 > 0.013


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: pf.band_limits(PLATE, (2.4, 2.5)), "bands must be"),
        (lambda: pf.band_limits(PLATE, WIDE, END, -6), "return_loss_db must be positive"),
        (lambda: pf.band_limits(PLATE, WIDE, END, port=1), "port must be"),
        (lambda: pf.bounds_map(PLATE, 900e6, (30, 10)), "fit on the board, which is 0.04 by 0.1"),
        (lambda: pf.bounds_map(PLATE, 900e6, 0.01), "size must be two lengths"),
        (lambda: pf.bounds_map(PLATE, [8e8, 9e8], WIDTH), "frequency must be a single number"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
