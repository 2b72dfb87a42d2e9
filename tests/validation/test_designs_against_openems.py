"""The library's own designs, as openEMS solved them."""

import pickle
from dataclasses import astuple

import numpy as np
import pytest

import pifa_fast as pf
from designs import PLATES, board_of, case_of, designed, openems_db, refined_db
from free_form_boards import WIFI
from fullwave import FURTHER
from layouts import structure_from


@pytest.mark.slow
@pytest.mark.parametrize("name", [*PLATES, "printed"])
def test_a_design_holds_on_a_finer_mesh_and_in_openems(name):
    found, case = designed(name), case_of(name)
    if name in PLATES:
        solved = board_of(name)
        ours, theirs = (
            [size or 0 for size in astuple(each.antenna)[:9]] for each in (found, solved)
        )
        assert ours == pytest.approx(theirs, rel=3e-3)
        assert astuple(found.feed) == pytest.approx(astuple(solved.feed), abs=6e-5)
    else:
        assert found.sizes == pytest.approx(case["sizes"], abs=6e-5)
    assert found.return_loss_db >= 30
    assert refined_db(name) >= 20
    assert openems_db(name, found.frequency) >= 15
    assert pickle.loads(pickle.dumps(found)).impedance == pytest.approx(found.impedance)


def test_the_solved_design_is_todays():
    case = FURTHER["designed"]
    found = pf.design(2.45e9, 3e-3, probe_radius=case.feed.radius)
    assert found.antenna.length == pytest.approx(case.antenna.length, rel=1e-4)
    assert found.feed.y == pytest.approx(case.feed.y, rel=1e-3)
    at_design = np.interp(2.45e9, case.openems["frequency"], case.complexes("s11"))
    assert abs(at_design) < 10 ** (-20 / 20)


@pytest.mark.slow
def test_free_form_copper_covers_both_wifi_bands_in_openems():
    case = case_of("free-form")
    hertz = np.array(case["openems"][0]["frequency"])
    inside = np.any([(low - 2e7 < hertz) & (hertz < high + 2e7) for low, high in WIFI], axis=0)
    ours = structure_from(case).solve(hertz[inside]).s_parameters()[:, 0, 0]
    theirs = [(np.array(run["s11"]) @ [1, 1j])[inside] for run in case["openems"]]
    assert abs(np.array([ours, *theirs])).max() < 10 ** (-15 / 20)
    assert ours == pytest.approx(theirs[-1], abs=0.07)  # measured: 0.06
