"""--output FILE.pifa, and such a file in place of a structure."""

import numpy as np
import pytest

import pifa_fast as pf
from saved_solutions import printed_dipole, rewrite


@pytest.mark.slow
def test_solve_saves_its_band_and_opens_it_with_no_solve(run, report):
    pf.io.write_structure("a.json", printed_dipole(mesh_frequency=3e9))
    first = report("solve a.json --band 2GHz:3GHz:11 --output a.pifa --output a.s1p")
    rewrite("a.pifa", lambda content, _: content["source"]["fields"].update(refine=1000))
    again = report("solve a.pifa --band 2GHz:3GHz:11 --output b.s1p --output b.html --plot b.png")
    for key in ("best_match_frequency_hz", "best_match_realized_gain_dbi", "unknowns"):
        assert again[key] == pytest.approx(first[key], rel=1e-6)
    np.testing.assert_array_equal(pf.io.read_s1p("b.s1p").s, pf.io.read_s1p("a.s1p").s)
    status, _, error = run("solve a.pifa --output a.pifa")
    assert (status, "would be lost" in error) == (2, True)


@pytest.mark.slow
def test_beyond_its_band_and_in_other_commands_it_stands_for_its_structure(report):
    printed_dipole().solve((2.4e9, 2.5e9)).save("a.npz")
    pf.io.write_structure("a.json", printed_dipole())
    for line in ("solve {} -f 2.7GHz", "match {} --band 2.2GHz:2.3GHz"):
        assert report(line.format("a.npz")) == report(line.format("a.json"))


def test_a_quick_model_is_saved_too_but_has_no_structure(run, report):
    first = report("design -f 2.45GHz --height 3mm --output a.pifa")
    key = "best_match_frequency_hz"
    assert report("solve a.pifa")[key] == pytest.approx(first[key], rel=1e-6)
    status, _, error = run("solve a.pifa -f 5GHz")
    assert status != 0
    assert "no full-wave solution" in error
