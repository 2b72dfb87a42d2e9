"""`tune` covers bands, says when it cannot, and names what is wrong."""

import numpy as np
import pytest

import pifa_fast as pf

WIFI = [(2.4e9, 2.484e9)]
BOUNDS = {"length": (0.02, 0.035), "feed_y": (0.002, 0.015)}


def build(length, feed_y):
    return pf.ModalModel(pf.RectangularPifa(length, 0.04, 0.003)), pf.Feed(0, feed_y)


def worst(model, feed, bands):
    hertz = np.linspace(*np.transpose(bands), 501)
    return pf.return_loss_db(model.impedance(feed, hertz)).min()


@pytest.mark.slow
def test_no_point_of_a_fine_grid_is_better():
    tuned = pf.tune(build, BOUNDS, WIFI)
    grid = [(a, b) for a in np.linspace(0.026, 0.029, 25) for b in np.linspace(0.006, 0.012, 13)]
    assert tuned.return_loss_db > max(worst(*build(*each), WIFI) for each in grid) - 0.05
    assert tuned.return_loss_db == pytest.approx(worst(*build(**tuned.sizes), WIFI), abs=0.01)
    assert (tuned.model, tuned.feed) == build(**tuned.sizes)
    assert pf.tune(build, BOUNDS, WIFI[0]) == tuned


def test_a_goal_and_a_start_save_tries():
    best, enough = (pf.tune(build, BOUNDS, WIFI, goal_db=goal) for goal in (None, 8))
    assert 8 <= enough.return_loss_db < best.return_loss_db
    assert enough.tries < best.tries
    assert pf.tune(build, BOUNDS, WIFI, start=best.sizes, goal_db=8).tries == 1


def test_a_line_of_75_ohm_and_a_size_that_is_held():
    tuned = pf.tune(build, BOUNDS | {"feed_y": (0.01, 0.01)}, [(2.45e9, 2.45e9)], z0=75)
    ohms = tuned.model.impedance(tuned.feed, 2.45e9)
    assert tuned.return_loss_db == pytest.approx(pf.return_loss_db(ohms, 75))
    assert (tuned.feed.y, tuned.return_loss_db > 15) == (0.01, True)


@pytest.mark.slow
def test_sizes_that_cannot_be_built_are_passed_over():
    tuned = pf.tune(build, BOUNDS | {"feed_y": (0.002, 0.07)}, WIFI)
    assert tuned.return_loss_db > 10


def test_a_structure_needs_no_feed():
    def dipole(arm):
        arms = [pf.Sheet((-1e-3, 1e-3), y, 0) for y in [(-arm, -1e-3), (1e-3, arm)]]
        return pf.Structure(arms, ports=[pf.Port((-1e-3, 1e-3), (-1e-3, 1e-3), 0, axis="y")])

    tuned = pf.tune(dipole, {"arm": (0.02, 0.04)}, WIFI, z0=73)
    assert 2 * tuned.sizes["arm"] * 2.44e9 / 3e8 == pytest.approx(0.46, abs=0.015)  # wavelengths
    assert tuned.feed is None


def test_a_miss_names_the_band_and_the_bound_and_shows_its_progress(capsys):
    with pytest.warns(pf.PifaWarning, match=r"not covered at 6 dB.* 1\.8e\+09.*At a bound: length"):
        tuned = pf.tune(build, BOUNDS, [(1.8e9, 1.85e9)], most_tries=60, progress=True)
    assert tuned.tries == 60
    assert f"60/60 tries at most, best {tuned.return_loss_db:.2f} dB" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("changes", "kind", "cause"),
    [
        ({"build": 3}, TypeError, "build must be a function"),
        ({"build": lambda **sizes: build(**sizes)[0]}, TypeError, "what build returns"),
        ({"bounds": {"size": (0, 1)}}, TypeError, "size"),
        ({"bounds": [(0, 1)]}, TypeError, "bounds must be a dict"),
        ({"bounds": {}}, ValueError, "one size or more"),
        ({"bounds": {"length": (2, 1)}}, ValueError, "bounds of length"),
        ({"bounds": BOUNDS | {"feed_y": (1, 2)}}, ValueError, "can be solved: feed must be on"),
        ({"bands": [(2.4, 2.5)]}, ValueError, "in hertz"),
        ({"bands": [(2.5e9, 2.4e9)]}, ValueError, "bands must be"),
        ({"bands": []}, ValueError, "bands must be"),
        ({"start": {"width": 1}}, ValueError, "a name in start"),
        ({"start": {"length": 1}}, ValueError, "start of length"),
        ({"goal_db": -6}, ValueError, "goal_db must be positive"),
        ({"bands": "wifi-2.5"}, ValueError, "did you mean wifi-2.4"),
        ({"aims": "gain"}, ValueError, "an aim must be one of"),
        ({"aims": ["isolation"]}, ValueError, "^isolation is an aim for two feeds"),
        ({"goal_efficiency": 60}, ValueError, "goal_efficiency must be a share under 1"),
        ({"goal_isolation_db": -20}, ValueError, "goal_isolation_db must be positive"),
    ],
)
def test_bad_arguments_name_their_cause(changes, kind, cause):
    with pytest.raises(kind, match=cause):
        pf.tune(**{"build": build, "bounds": BOUNDS, "bands": WIFI} | changes)


def lossy(length, feed_y, tan_delta):
    plate = pf.RectangularPifa(length, 0.04, 0.002, tan_delta=tan_delta)
    return pf.ModalModel(plate), pf.Feed(0, feed_y)


def pair(length, feed_y, spacing):
    return pf.Array(*build(length, feed_y), pf.line_positions(2, spacing))


def least_efficiency(model, feed):
    return model.solve(WIFI[0], feed).total_efficiency(np.linspace(*WIFI[0], 41)).min()


@pytest.mark.slow
def test_loss_helps_the_return_loss_but_not_the_total_efficiency():
    bounds = BOUNDS | {"tan_delta": (0, 0.1)}
    matched = pf.tune(lossy, bounds, "wifi-2.4")
    radiating = pf.tune(lossy, bounds, "wifi-2.4", aims="total_efficiency")
    assert radiating.sizes["tan_delta"] < 0.002 < 0.05 < matched.sizes["tan_delta"]
    assert radiating.return_loss_db < matched.return_loss_db
    for each in (matched, radiating):
        expected = least_efficiency(each.model, each.feed)
        assert (each.total_efficiency, each.isolation_db) == (pytest.approx(expected, 0.01), None)
    grid = [(a, b) for a in np.linspace(0.027, 0.03, 16) for b in np.linspace(0.005, 0.011, 7)]
    best = max(least_efficiency(*lossy(*each, 0)) for each in grid)
    assert radiating.total_efficiency > best - 0.005


@pytest.mark.slow
def test_two_goals_that_pull_apart_are_both_met():
    bounds = BOUNDS | {"tan_delta": (0, 0.1)}
    tuned = pf.tune(lossy, bounds, WIFI, goal_db=11, goal_efficiency=0.5)
    assert worst(tuned.model, tuned.feed, WIFI) > 10.99
    assert least_efficiency(tuned.model, tuned.feed) > 0.499


@pytest.mark.slow
def test_isolation_parts_two_antennas_and_a_miss_is_named():
    bounds, start = BOUNDS | {"spacing": (0.045, 0.2)}, {"spacing": 0.05}
    near = pf.tune(pair, bounds, WIFI, goal_db=8, start=start)
    tuned = pf.tune(pair, bounds, WIFI, goal_db=8, goal_isolation_db=22, start=start)
    levels = -20 * np.log10(abs(tuned.model.s_parameters(np.linspace(*WIFI[0], 41))).max(axis=0))
    assert (tuned.return_loss_db, tuned.isolation_db) == pytest.approx(levels[0], abs=0.01)
    assert tuned.return_loss_db >= 8
    assert tuned.isolation_db >= 22 > near.isolation_db
    with pytest.warns(pf.PifaWarning, match="not covered at an isolation of 120 dB"):
        pf.tune(pair, bounds, WIFI, goal_isolation_db=120, most_tries=5)
