"""The names of bands."""

import re
from pathlib import Path

import pytest

import pifa_fast as pf
from pifa_fast.bands import checked_bands

# A band's lowest downlink and uplink frequencies in MHz, and its downlink's channel numbers, which
# are 0.1 MHz apart (3GPP TS 36.101, table 5.7.3-1).
CHANNELS = {
    1: (2110, 1920, 0, 599),
    3: (1805, 1710, 1200, 1949),
    7: (2620, 2500, 2750, 3449),
    12: (729, 699, 5010, 5179),
    13: (746, 777, 5180, 5279),
    20: (791, 832, 6150, 6449),
    28: (758, 703, 9210, 9659),
    41: (2496, 2496, 39650, 41589),
    66: (2110, 1710, 66436, 67335),
    71: (617, 663, 68586, 68935),
}
# Carriers, in multiples of 1.023 MHz.
CARRIERS = {"gnss-l1": 1540, "gnss-l2": 1200, "gnss-l5": 1150, "gnss-e5": 1180, "gnss-e6": 1250}


@pytest.mark.parametrize("number", CHANNELS)
def test_an_lte_band_spans_its_uplink_and_its_downlink(number):
    down, up, first, last = CHANNELS[number]
    edges = min(down, up), max(down, up) + (last + 1 - first) / 10
    assert pf.BANDS[f"lte-b{number}"][:2] == pytest.approx([1e6 * each for each in edges])


def test_the_satellite_bands_hold_their_carriers():
    for name, multiple in CARRIERS.items():
        assert pf.BANDS[name].low < multiple * 1.023e6 < pf.BANDS[name].high
        if own := pf.BANDS.get(name.replace("gnss", "gps")):
            assert (own.low + own.high) / 2 == pytest.approx(multiple * 1.023e6)


def test_each_name_finds_its_own_band():
    assert checked_bands(list(pf.BANDS)) == list(pf.BANDS.values())


def test_names_are_read_as_people_write_them():
    written = ["Wi-Fi 2.4 GHz", "LTE Band 20", "B20", "n78", "5G n78", "EU868", "GPS_L1"]
    names = "wifi-2.4 lte-b20 lte-b20 nr-n78 nr-n78 lora-eu868 gps-l1"
    assert [band.name for band in checked_bands(written)] == names.split()
    with pytest.raises(ValueError, match=r"did you mean wifi-2\.4 or wifi-5"):
        checked_bands("wifi")


def test_solve_takes_names():
    wifi = pf.design(2.44e9, height=0.003)
    assert wifi.solve("wifi-2.4").band == wifi.solve(pf.BANDS["ble"]).band == (2.4e9, 2.4835e9)
    assert wifi.solve(2e9).over(["wifi-2.4", "gnss-l1"]).band == (1.559e9, 2.4835e9)


def test_the_manual_lists_every_band_as_it_is():
    page = (Path(__file__).parents[2] / "docs/report.md").read_text("utf-8")
    listed = {
        name: (1e6 * float(low), 1e6 * float(high))
        for names, low, high in re.findall(r"\| ((?:`\S+` )+)\| ([\d.]+) to ([\d.]+) ", page)
        for name in names.replace("`", "").split()
    }
    assert listed == {name: pytest.approx(band[:2]) for name, band in pf.BANDS.items()}
