"""What holds for the modes of anything: orthogonality, the modal sum, ports and bad input."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import brentq

import pifa_fast as pf

PHONE = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
PLATE = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, short_offset=-0.0185)
FEED, GROUND = pf.Feed(-0.012, 0.002, radius=0.5e-3), pf.Ground((-0.02, 0.02), (0, 0.1))
MODEL = pf.FullWaveModel(PLATE, GROUND)
FAR_APART = pf.Structure([pf.Sheet((x, x + 0.005), (0, 0.01), 0) for x in (0, 90)])
THETA, PHI = np.radians(np.arange(5, 180, 17)), np.radians(np.arange(0, 360, 40))


def dipoles(*ends, blocks=()):
    """Side by side, each with the `Port` arguments that it is given."""
    sheets, ports = [], []
    for place, end in enumerate(ends):
        x, reach = (0.02 * place, 0.02 * place + 0.004), 0.03 + 0.004 * place
        sheets += [pf.Sheet(x, y, 0) for y in [(-reach, -0.001), (0.001, reach)]]
        ports.append(pf.Port(x, (-0.001, 0.001), 0, "y", **end))
    return pf.Structure(sheets, blocks, ports)


def values(structure, frequency=2e9, count=3):
    return pf.characteristic_modes(structure, frequency, count).values


def fields(modes, theta=THETA, phi=PHI):
    patterns = [modes.pattern(mode, None, theta, phi) for mode in range(len(modes))]
    return np.array([(each.e_theta, each.e_phi) for each in patterns])


@pytest.mark.parametrize("source", [MODEL, pf.FullWaveModel(PLATE)], ids=["board", "infinite"])
def test_the_far_fields_are_orthogonal_and_carry_a_watt_each(source):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    theta, phi = np.arccos(np.append(nodes + 1, nodes - 1) / 2), np.arange(24) * np.pi / 12
    found = fields(pf.characteristic_modes(source, 1.5e9), theta, phi)
    solid_angles = np.tile(weights, 2) / 2 * np.pi / 12
    watts = np.einsum("mptf,nptf,t->mn", found.conj(), found, solid_angles) / (2 * 376.7303)
    assert watts == pytest.approx(np.eye(6), abs=1e-3)


SLAB = pf.Block((-0.005, 0.03), (-0.04, 0.04), (-0.002, 0), 3)
SERIES_COIL = pf.MatchingNetwork([1e9, 3e9], [np.array([[1j, 2], [2, 1j]]) / (2 + 1j)] * 2)
FED = {
    "a probe": lambda: MODEL.structure_with(FEED),
    "an infinite ground": lambda: pf.Board(None, [pf.Element(PLATE, FEED, (0.01, 0.02), 0.4)]),
    "two feeds on a dielectric": lambda: dipoles({}, {}, blocks=[SLAB]),
    "a network and a coil": lambda: dipoles({"load": pf.Load(3, 4e-9)}, {"network": SERIES_COIL}),
    "a large resistor": lambda: dipoles({}, {"load": pf.Load(500)}),
    "an open": lambda: dipoles({}, {"load": pf.Load(np.inf)}),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", FED)
def test_the_modes_add_up_to_a_direct_solve(name):
    source = FED[name]()
    solution = source.solve(2e9)
    modes = pf.characteristic_modes(source, 2e9, 45 if name == "a probe" else 18)
    for feed, waves in enumerate(np.eye(len(source))):
        direct = solution.pattern(2e9, THETA, PHI, waves)
        direct = np.array([direct.e_theta, direct.e_phi])
        summed = np.tensordot(modes.amplitudes[feed], fields(modes), 1)
        assert abs(summed - direct).max() < 2e-3 * abs(direct).max()
        watts = abs(modes.amplitudes[feed]) ** 2
        assert modes.shares[feed] == pytest.approx(
            watts / solution.radiated_power(2e9, waves), 1e-3
        )


def test_the_excitations_give_the_feeds_conductance():
    dipole = dipoles({})
    modes = pf.characteristic_modes(dipole, 2e9, 5)
    conductance = ((modes.excitations[0] * modes.significance) ** 2).sum() / 2
    assert conductance == pytest.approx((1 / dipole.impedance(2e9)).real, rel=1e-4)
    assert modes.angles == pytest.approx(np.pi - np.angle(1 + 1j * modes.values))


def test_a_resonant_modes_current_is_that_of_the_fed_antenna():
    dipole = dipoles({"load": None})
    modes = pf.characteristic_modes(dipole, 2.2e9, 1)
    own, direct = modes.currents(), dipole.solve(2.2e9).currents()
    assert own.cells == pytest.approx(direct.cells)
    error = own.areas @ abs(modes.amplitudes[0, 0] * own.current - direct.current)
    assert error.sum() < 0.1 * own.areas @ direct.magnitude


def test_a_feed_is_a_short_and_a_load_is_lossless():
    def loaded(*load, **named):
        return values(dipoles({"load": pf.Load(*load, **named)}))

    assert loaded(0) == pytest.approx(values(dipoles({})))
    assert loaded(50) == pytest.approx(values(dipoles({"network": SERIES_COIL})))
    assert loaded(1e4) == pytest.approx(loaded(np.inf))
    assert loaded(np.inf) == pytest.approx(loaded(capacitance=1e-18), rel=1e-3)
    assert loaded(inductance=9e-9, q=40) == pytest.approx(loaded(inductance=9e-9), rel=1e-3)
    trap = {"inductance": 5e-9, "capacitance": 1 / (5e-9 * (4e9 * np.pi) ** 2), "parallel": True}
    assert loaded(**trap, q=50) == pytest.approx(loaded(np.inf), rel=1e-3)


def test_the_metals_loss_is_left_out():
    assert values(replace(PHONE, conductivity=5.8e7)) == pytest.approx(values(PHONE), rel=2e-3)


def test_at_an_exact_resonance_the_other_modes_keep_their_digits():
    dipole = dipoles({})
    resonance = brentq(lambda hertz: values(dipole, hertz, 1)[0], 2e9, 2.4e9, xtol=1e-6)
    found = values(dipole, resonance, 5)
    assert abs(found[0]) < 1e-9
    assert found[1:] == pytest.approx(values(dipole, resonance * 1.001, 5)[1:], rel=0.02)


def test_the_degenerate_modes_of_a_square_run_along_its_sides():
    modes = pf.characteristic_modes(pf.Structure([pf.Sheet((0, 0.05), (0, 0.05), 0)]), 1e9, 2)
    assert modes.values[0] == pytest.approx(modes.values[1], rel=1e-4)
    moments = np.array([(own := modes.currents(mode)).areas @ own.current for mode in (0, 1)])
    assert abs(moments) / abs(moments).max() == pytest.approx(np.eye(2, 3), abs=1e-3)


def test_modes_beyond_the_digits_are_nan_and_those_before_them_are_true():
    """Each λ of a small body goes as an odd power of the frequency, which noise would not."""
    with pytest.warns(pf.PifaWarning, match="radiate too little to be resolved at (5|10) MHz"):
        low, high = (pf.characteristic_modes(PHONE, hertz, 12) for hertz in (5e6, 10e6))
    known = ~np.isnan(low.values)
    assert known[:6].all()
    assert not known[-1]
    powers = np.log2(low.values / high.values)[known]
    assert powers == pytest.approx([3, 3, 3, 5, 5, 5, 5, 5, 7, 7, 7][: known.sum()], abs=0.02)
    assert str(low).splitlines()[-1].split() == ["11", *"------"]
    with pytest.raises(ValueError, match="mode 11 radiates too little"):
        low.pattern(-1)


def test_more_modes_than_the_mesh_holds_get_a_warning():
    with pytest.warns(pf.PifaWarning, match="unknowns is too coarse for more than"):
        values(PHONE, 1.4e9, 20)


def test_a_design_and_a_solution_stand_for_their_structure():
    expected = values(MODEL.structure_with(FEED), 1e9)
    assert values(pf.Design(MODEL, FEED, 1e9, 50), 1e9) == pytest.approx(expected)
    changed = dipoles({}, {}).solve(2e9).with_circuit(loads={1: pf.Load(inductance=4e-9)})
    assert values(changed) == pytest.approx(values(dipoles({}, {"load": pf.Load(None, 4e-9)})))
    assert pf.characteristic_modes(MODEL, 1e9).shares.shape == (0, 6)


def test_the_result_pickles_and_its_pattern_is_like_any_other(tmp_path):
    modes = pf.characteristic_modes(PHONE, 0.5e9, 2)
    pattern = pickle.loads(pickle.dumps(modes)).pattern()
    assert np.array_equal(pattern.e_phi, modes.pattern().e_phi)
    assert pattern.beamwidth(np.pi / 2) == pytest.approx(np.pi / 2, rel=0.03)  # a short dipole's
    assert pattern.cut(phi=0).gain == pytest.approx(1.5, rel=0.04)
    pf.io.write_ffd(tmp_path / "mode.ffd", pattern)
    assert (tmp_path / "mode.ffd").stat().st_size


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((pf.ModalModel(PLATE), 1e9), TypeError, "structure must be a Structure"),
        ((PLATE, 1e9), TypeError, "structure must be a Structure"),
        ((PHONE, 2.45), ValueError, "It is in hertz"),
        ((PHONE, -1e9), ValueError, "frequency must be positive"),
        ((PHONE, [1e9, np.nan]), ValueError, "frequency must be positive"),
        ((PHONE, []), ValueError, "frequency must be one frequency"),
        ((PHONE, [[1e9, 2e9]]), ValueError, "frequency must be one frequency"),
        ((PHONE, (2e9, 1e9)), ValueError, r"must be \(low, high\)"),
        ((PHONE, None), TypeError, "frequency must be real numbers"),
        ((PHONE, "wify"), ValueError, "no band is named"),
        ((PHONE, 1e9, 0), ValueError, "count must be a whole number from 1"),
        ((PHONE, 1e9, 2.5), TypeError, "count must be a whole number"),
        ((dipoles({"network": SERIES_COIL}), 4e9), ValueError, "network"),
        ((FAR_APART, 2e10), ValueError, "600. wavelengths across"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        pf.characteristic_modes(*arguments)


def test_a_mode_or_a_frequency_that_was_not_found_is_refused():
    modes = pf.characteristic_modes(PHONE, 1e9, 2)
    with pytest.raises(ValueError, match="mode must be a whole number from -2 to 1"):
        modes.currents(2)
    with pytest.raises(ValueError, match=r"not known at 1\.1e\+09 Hz, but at 1e\+09 Hz"):
        modes.pattern(0, 1.1e9)
