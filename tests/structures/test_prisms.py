"""Dielectrics of any outline, slanted metal on them, and their dispersion."""

from dataclasses import replace

import pytest
import skrf

from structures import PIFA, block
from support import assert_close


@pytest.mark.slow
def test_a_dispersive_block_is_that_of_scikit_rf_at_each_frequency():
    given = replace(block((0, 10), (0, 16), (0, 4), 3.0, 0.05), frequency=1e7)
    line = skrf.media.MLine(
        skrf.Frequency(2.3, 2.3, 1, "GHz"), w=1e-3, h=1e-3, ep_r=3.0, tand=0.05, f_epr_tand=1e7
    )
    there = replace(given, eps_r=line.ep_r_f[0].real, tan_delta=line.tand_f[0], frequency=None)
    assert there.eps_r < 2.5
    # A block's cells follow from its `eps_r` as given. So the two meshes differ a little,
    # which moves S11 by 0.002. The dispersion itself moves it by over 0.1.
    ours, theirs = (replace(PIFA, blocks=[each]) for each in (given, there))
    assert_close(ours.s_parameters(2.3e9), theirs.s_parameters(2.3e9), 4e-3, 1)
    constant = replace(PIFA, blocks=[replace(given, frequency=None)])
    assert abs(constant.s_parameters(2.3e9) - theirs.s_parameters(2.3e9)) > 0.1
    assert ours.powers(2.3e9).dielectric == pytest.approx(theirs.powers(2.3e9).dielectric, rel=1e-2)
