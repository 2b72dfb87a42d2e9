"""Quantities and materials as people type them."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pifa_fast as pf
from pifa_fast._arguments.units import (
    CONDUCTIVITY,
    DEGREES,
    FREQUENCY,
    LENGTH,
    NUMBER,
    RESISTANCE,
    quantity,
)


@pytest.mark.parametrize(
    ("kind", "value", "texts"),
    [
        (LENGTH, 0.074, ["74mm", "7,4 cm", "7.4CM", " 0.074 m ", "74\xa0mm", "74.mm", "7,4e1mm"]),
        (LENGTH, 0.074, ["74000um", "74 000 µm", "74'000 μm", "74,000.0um", "+74mm", "７４ｍｍ"]),
        (LENGTH, 0.0015748, ["62mil", "62 mils", "62thou", "0.062in", '.062"', "0,062 inch"]),
        (LENGTH, -0.003, ["-3mm", "−3 mm", "- 3mm", "-3e-3m"]),
        (LENGTH, 0.001575, ["1.575mm", "1,5750mm", "1575um"]),
        (FREQUENCY, 2.4e9, ["2.4GHz", "2400 mhz", "2,4 GHz", "2.400GHz", "2.4e9Hz", "2 400 MHz"]),
        (FREQUENCY, 2.4e9, ["2,400,000 kHz", "2.400.000,0 kHz", "2.400.000kHz"]),
        (DEGREES, 30, ["30", "30°", "30º", "30 deg"]),
        (DEGREES, 180 / math.pi, ["1rad"]),
        (RESISTANCE, 50, ["50", "50 Ohm", "50\u2126", "50\u03a9"]),
        (CONDUCTIVITY, 5.8e7, ["5.8e7", "5,8E7 S/m", "58 MS/m"]),
        (CONDUCTIVITY, math.inf, ["inf"]),
        (NUMBER, 0.02, ["0.02", "0,02", "2%", "2e-2"]),
    ],
)
def test_every_spelling_gives_the_same_float(kind, value, texts):
    assert [quantity(text, kind) for text in texts] == [value] * len(texts)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("74", "has no unit"),
        ("74GHz", "is not a length"),
        ("74 mm wide", "is not a length"),
        ("1,575mm", "ambiguous: write 1575mm or 1.5750mm"),
        ("-1,575 mm", "ambiguous: write -1575mm or -1.5750mm"),
        ("1e999m", "too large"),
        *[
            (text, "is not a number")
            for text in ["", "mm", "nan mm", "inf", "1.2.3mm", "1,23,4mm", "7 4mm", "1/16in"]
        ],
        ("1,5.0mm", "is not a number"),
        ("--3mm", "is not a number"),
        ("1" * 5000 + "mm", "is not a number"),
    ],
)
def test_a_doubtful_length_is_refused_with_its_cause(text, cause):
    with pytest.raises(ValueError, match=cause):
        quantity(text, LENGTH)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_what_python_prints_is_read_back_exactly(value):
    assert quantity(f"{value!r} m", LENGTH) == value


@given(st.text("0123456789.,' -+emcil", max_size=10))
def test_any_text_is_a_finite_number_or_an_error_that_quotes_it(text):
    try:
        outcome = math.isfinite(quantity(text, LENGTH))
    except ValueError as error:
        outcome = str(error).startswith(repr(text))
    assert outcome


def test_materials_go_by_their_common_names():
    assert pf.materials.substrate("FR-4") == {"eps_r": 4.4, "tan_delta": 0.02}
    assert pf.materials.substrate("Rogers RT/duroid 5880")["eps_r"] == 2.2
    assert pf.materials.metal("Aluminum") == pf.materials.metal("aluminium")
    assert pf.SemicircularPifa(1, 1, **pf.materials.metal("Cu")).conductivity == 5.8e7
    with pytest.raises(ValueError, match=r"metal must be one of perfect, .*got 'wood'"):
        pf.materials.metal("wood")
