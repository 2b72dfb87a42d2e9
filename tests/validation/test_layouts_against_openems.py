"""The default mesh on curved and slanted outlines."""

import pytest

from layouts import CASES, unknowns_and_error


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_the_dip_is_that_of_openems_extrapolated(name):
    _, error = unknowns_and_error(name)
    assert abs(error) <= 0.01
