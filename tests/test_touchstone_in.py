"""Measurements as instruments save them."""

import pickle

import numpy as np
import pytest

import pifa_fast as pf
from support import assert_close

HERTZ = np.array([0.95e9, 0.9755e9, 1e9])
S11 = np.array([0.9j, -0.1 + 0.05j, 0.6 - 0.7j])
OHMS = 50 * (1 + S11) / (1 - S11)
PAIRS = {
    "RI": lambda value: (value.real, value.imag),
    "MA": lambda value: (abs(value), np.degrees(np.angle(value))),
    "DB": lambda value: (20 * np.log10(abs(value)), np.degrees(np.angle(value))),
}


def rows(size=1e6, form="RI", values=S11):
    table = np.column_stack([HERTZ / size, *PAIRS[form](values)]).tolist()
    return "".join(" ".join(map(repr, row)) + "\n" for row in table)


CLEAN = "# MHz S RI R 50\n" + rows()
VERSION_2 = "[Version] 2.0\n# MHz {} RI\n[Number of Ports] 1\n[Reference]\n{}\n"
VERSION_2 += "[Number of Frequencies] 3\n[Network Data]\n{}[End]\nanything"
SAME = {
    **{
        f"{unit} {form}": f"# {unit} S {form} R 50\n" + rows(size, form)
        for unit, size in {"Hz": 1, "KHZ": 1e3, "mhz": 1e6, "GHz": 1e9}.items()
        for form in PAIRS
    },
    "tabs": CLEAN.replace(" ", "\t").replace("\n", "\t\r\n"),
    "comments": CLEAN.replace("\n", " ! 23 °C\n\n! Gamma is next\n! Port impedance: 50\n"),
    "a code page": ("! 23 °C\n" + CLEAN).encode("cp1252"),
    "utf-16": CLEAN.encode("utf-16"),
    "decimal commas": CLEAN.replace(".", ","),
    "commas": "# MHz S RI R 50\n" + rows().replace(" ", ","),
    "options in any order": "#r50 ri MHz\n" + rows(),
    "no options": rows(1e9, "MA"),
    "falling, with a repeat": CLEAN[:16] + "".join(rows().splitlines(True)[::-1]) + "950 0 0",
    "impedances": "# MHz Z RI R 50\n" + rows(values=OHMS / 50),
    "admittances": "# MHz Y MA R 50\n" + rows(form="MA", values=50 / OHMS),
    "version 2": VERSION_2.format("S", 75, rows(values=(OHMS - 75) / (OHMS + 75))),
    "version 2, in siemens": VERSION_2.format("Y", 50, rows(values=1 / OHMS)),
    "hfss's own port": "# MHz S RI\n"
    + rows(values=(OHMS - 30) / (OHMS + 30)).replace("\n", "\n! Port Impedance 30 0\n"),
}


def read(tmp_path, content):
    path = tmp_path / "vna.S1P"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return pf.io.read_s1p(path)


@pytest.mark.parametrize("form", SAME)
def test_each_way_to_save_a_measurement_gives_the_same_one(tmp_path, form):
    network = read(tmp_path, SAME[form])
    assert_close(network.f, HERTZ)
    assert_close(network.z.ravel(), OHMS, 1e-10)


def test_an_uncalibrated_reflection_is_kept_with_a_warning(tmp_path):
    with pytest.warns(pf.PifaWarning, match=r"line 5: \|S11\| is 1.04, above 1"):
        assert read(tmp_path, CLEAN + "1100 0 1.04").s[-1, 0, 0] == 1.04j


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("! nothing\n# MHz", "has no rows"),
        (CLEAN + "1100 0.5\n1200 0.5 0 1", "line 5: a row must have 3 numbers, and this has 2"),
        ("1 0 0 0 0 0 0 0 0", "line 1: .*two ports"),
        ("Freq S11 Phase\n" + CLEAN, "line 1: 'freq' is not a number"),
        (CLEAN + "1100 nan 0", "line 5: 'nan' is not a number"),
        (CLEAN + "-1 0 0", "line 5: the frequency is -1e.06 Hz"),
        (rows(1, "MA"), "line 1: the frequency is 9.5e.17 Hz: is the unit"),
        ("# MHz\n" + rows(form="DB"), "line 2: a magnitude is negative"),
        ("# MHz DB\n950 9999 0", "line 2: this is no reflection"),
        ("# MHz S XY\n1 0 0", "line 1: 'xy' is no option"),
        ("# MHz S RI R 0\n1 0 0", "line 1: the reference resistance must be positive"),
        (CLEAN + "# GHz S RI R 50\n2 0 0", "line 5: a second line of options"),
        (VERSION_2.format("S", 50, "1 0 0\n"), "line 8: the data end after 1 of 3"),
        ("[Version] 2.0\n[Number of Ports] 2", "line 2: the file has 2 ports"),
        (pickle.dumps(HERTZ), "line 1: this is binary data"),
    ],
)
def test_a_doubtful_measurement_is_refused_with_its_line_and_cause(tmp_path, content, cause):
    with pytest.raises(ValueError, match=rf"vna\.S1P,? {cause}"):
        read(tmp_path, content)
