"""The table of worst values, against dense sweeps of the solution's own calls."""

import numpy as np
import pytest
import skrf

import pifa_fast as pf
from two_feeds import two_plates

WIDE = 2.5e9, 3e9


@pytest.fixture(scope="module")
def plate():
    return pf.design(2.44e9, height=0.003).solve((1.5e9, 2.7e9))


@pytest.fixture(scope="module")
def board():
    return two_plates().solve(WIDE)


def measurement(megahertz, s11):
    return skrf.Network(frequency=skrf.Frequency.from_f(megahertz, unit="MHz"), s=np.array(s11))


@pytest.mark.slow
def test_each_value_is_the_worst_of_a_dense_sweep(board):
    table = pf.worst_in_bands(board, WIDE, {"vswr": 3, "highest_gain_dbi": 6})
    hertz, few = np.linspace(*WIDE, 1001), np.linspace(*WIDE, 41)
    network = board.network(hertz)
    angles = np.radians(np.arange(0, 181, 1.5)), np.radians(np.arange(0, 360, 1.5))
    gains = [board.pattern(each, *angles).realized_gain_dbi.max() for each in few]
    expected = {
        "return_loss_db": -network.s_db[:, 0, 0].max(),
        "vswr": network.s_vswr[:, 0, 0].max(),
        "isolation_db": -network.s_db[:, 1, 0].max(),
        "total_efficiency": board.total_efficiency(hertz[::5]).min(),
        "envelope_correlation": board.envelope_correlation(hertz[::5])[:, 0, 1].max(),
        "gain_dbi": min(gains),
        "highest_gain_dbi": max(gains),
        "mean_effective_gain_dbi": 10 * np.log10(board.total_efficiency(hertz[::5]).min() / 2),
        "capacity": pf.ergodic_capacity(board, few[::8]).min(),
    }
    assert {row.figure for row in table.rows} == set(expected)
    for figure, value in expected.items():
        assert table.worst(figure) == pytest.approx(value, rel=0.002, abs=0.01 * ("db" in figure))
    (isolation,) = (row for row in table.rows if row.figure == "isolation_db")
    assert isolation.frequency == pytest.approx(hertz[network.s_db[:, 1, 0].argmax()], abs=2e6)
    assert WIDE[0] < isolation.frequency < WIDE[1]


def test_a_bands_own_limit_goes_before_the_common_one(plate):
    limits = {"return-loss": 10, "right_hand_share": 0.4, "GNSS L1": {"return_loss_db": 0}}
    table = pf.worst_in_bands(plate, ["wifi-2.4", "gnss-l1", (2.3e9, 2.6e9)], limits)
    judged = [
        (row.band.label, row.limit, row.passed) for row in table.rows if row.limit is not None
    ]
    assert judged == [
        ("wifi-2.4", 10, True),
        ("gnss-l1", 0, True),
        ("gnss-l1", 0.4, True),
        ("2.3 to 2.6 GHz", 10, False),
    ]
    assert (table.passed, pf.worst_in_bands(plate, "wifi-2.4").passed) == (False, None)
    assert str(table).endswith("FAIL: 1 of 4 limits is not met")


@pytest.mark.slow
def test_a_band_is_judged_on_the_feeds_that_serve_it(board):
    table = pf.worst_in_bands(board, {"one": (2.7e9, 2.71e9)}, feeds={"one": 1})
    assert [(row.figure, row.feeds) for row in table.rows] == [
        ("return_loss_db", (1,)),
        ("total_efficiency", (1,)),
        ("gain_dbi", (1,)),
        ("isolation_db", (0, 1)),
    ]
    bands, limits = {"one": 2.7e9, "both": 2.8e9}, {"one": {"ecc": 0.5}}
    with pytest.raises(ValueError, match="ECC needs several feeds"):
        pf.worst_in_bands(board, bands, limits, feeds={"one": 1})


def test_a_measurement_is_judged_up_to_the_bands_edges():
    measured = measurement([860, 864, 868, 872], [0.5, 0.1j, -0.1, 0.3])
    (row,) = pf.worst_in_bands(None, "ism-868", {"return_loss_db": 14}, measured=measured).rows
    assert (row.value, row.passed, row.measured) == (pytest.approx(13.979, abs=1e-3), False, True)


def test_a_near_miss_is_not_rounded_into_a_pass():
    measured = measurement([860, 872], [10 ** (-9.997 / 20)] * 2)
    table = pf.worst_in_bands(None, "ism-868", {"return_loss_db": 10}, measured=measured)
    assert "9.997 dB" in str(table)


def test_a_measurement_beside_the_band_is_left_out_with_a_warning(plate):
    with pytest.warns(pf.PifaWarning, match="only the model is judged"):
        table = pf.worst_in_bands(plate, "wifi-2.4", measured=measurement([860, 872], [0.1, 0.1]))
    assert not any(row.measured for row in table.rows)


@pytest.mark.parametrize(
    ("bands", "limits", "words"),
    [
        ("lte-b20", None, r"lte-b20 \(791 to 862 MHz\) is not within the solution's 1.5 to 2.7"),
        ("wifi-2.4", {"return_loss_db": -10}, "must be positive, as 10 dB is for"),
        ("wifi-2.4", {"total_efficiency": 50}, "from 0 to 1"),
        ("wifi-2.4", {"retrun_loss": 10}, "did you mean return_loss_db"),
        ("wifi-2.4", {"isolation_db": 15}, "isolation needs several feeds"),
        ("wifi-2.4", {"wifi-5": {"vswr": 2}}, "given for 'wifi-5', but the bands are wifi-2.4"),
    ],
)
def test_a_limit_that_cannot_be_judged_is_refused(plate, bands, limits, words):
    with pytest.raises(ValueError, match=words):
        pf.worst_in_bands(plate, bands, limits)
