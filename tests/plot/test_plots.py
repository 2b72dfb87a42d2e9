"""The figures show the right numbers, with their units."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

import pifa_fast as pf
from made_up_prototypes import PROTOTYPES, fixed
from pi_board import pi_board
from support import FEED, RECTANGLE, SEMICIRCLE, assert_close

MODEL, REFERENCE = pf.CavityModel(RECTANGLE), pf.reference.CavityModel(RECTANGLE)
PATTERN = MODEL.pattern(np.radians(np.arange(0, 181, 3)), np.radians(np.arange(0, 361, 3)))
HERTZ = np.linspace(0.96e9, 1e9, 21)
NETWORK = MODEL.network(FEED, HERTZ)
ARRAY = pf.Array(pf.ModalModel(RECTANGLE), FEED, pf.line_positions(4, 0.16))
TABLE = pf.sweep(RECTANGLE, {"width": [0.1, 0.148], "height": [3e-3, 1e-3, 2e-3]})
PLATE = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
SUBJECTS = {
    "polar_cuts": PATTERN,
    "pattern_3d": PATTERN,
    "axial_ratio_map": PATTERN,
    "feed_map": MODEL,
    "s11": NETWORK,
    "smith": NETWORK,
    "scan": ARRAY,
    "scan_reflection": ARRAY,
    "structure": pf.FullWaveModel(pf.RectangularPifa(0.02, 0.02, 0.004)),
    "sweep": TABLE,
    "drawing": MODEL,
    "pcb": pi_board(),
}


def axes(projection=None):
    return Figure().add_subplot(projection=projection)


def curve(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return np.array(line.get_data())


@pytest.fixture(scope="module")
def subjects():
    """With those that take a while to make."""
    prototype = PROTOTYPES["Monopole, a plate beside it"]
    fix = fixed(prototype, most_parts=2)[0]
    spread = pf.production_yield(prototype.antenna(), "wifi-2.4", network=fix.matching, count=20)
    modes = pf.characteristic_modes(SUBJECTS["structure"], 2e9, 2)
    return {
        **SUBJECTS,
        **dict.fromkeys(["cut", "diagnosis"], fix),
        **dict.fromkeys(["matching_path", "schematic"], fix.matching),
        **dict.fromkeys(["spread_causes", "spread_envelope", "spread_histogram"], spread),
        "bounds": pf.bounds(PLATE, 9e8),
        "bounds_map": pf.bounds_map(PLATE, 9e8, (0.04, 0.02)),
        **dict.fromkeys(["modes", "mode_currents"], modes),
        "bandwidth_potential": pf.bandwidth_potential(fix.network),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", pf.plot.__all__)
def test_each_figure_draws_on_new_axes_and_refuses_the_wrong_ones(subjects, name):
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    draw = getattr(pf.plot, name)
    ax = draw(subjects[name])
    ax.figure.savefig(io.BytesIO())
    plt.close(ax.figure)
    assert ax.has_data()
    with pytest.raises(ValueError, match="ax must be made with projection="):
        draw(subjects[name], ax=axes("hammer"))
    with pytest.raises(TypeError, match="must be"):
        draw(FEED)


def test_a_cut_is_the_references_directivity_down_to_its_floor():
    ax = axes("polar")
    assert pf.plot.polar_cuts(PATTERN, 0.5, quantity=["co", "cross"], range_db=20, ax=ax) is ax
    angle, level = curve(ax, "Cross-polar, φ = 28.65°")[:, ::40]
    assert ax.get_ylim() == (-15, 5)
    assert_close(level, np.maximum(REFERENCE.radiation(angle, 0.5).cross_dbi, -15), 1e-9)
    assert level.min() == -15
    assert "dBi" in ax.get_title()


def test_a_cone_runs_over_phi():
    ax = pf.plot.polar_cuts(PATTERN, theta=np.pi / 2, quantity="gain", ax=axes("polar"))
    angle, level = curve(ax, "θ = 90°")[:, ::40]
    assert_close(level, REFERENCE.radiation(np.pi / 2, angle).gain_dbi, 1e-9)


def test_the_colours_of_the_surface_and_of_the_axial_ratio_have_true_scales():
    expected = REFERENCE.pattern(PATTERN.theta[:31], PATTERN.phi)
    bar = pf.plot.pattern_3d(PATTERN, ax=axes("3d")).figure.axes[-1]
    assert bar.get_ylabel() == "Directivity (dBi)"
    assert_close(bar.get_ylim(), [expected.directivity_dbi.min(), expected.directivity_dbi.max()])
    shown = pf.plot.axial_ratio_map(PATTERN, ax=axes()).collections[0].get_array()
    shown = shown.reshape(expected.axial_ratio_db.shape)  # matplotlib 3.7 flattens it
    assert_close(np.minimum(shown, 30), np.minimum(expected.axial_ratio_db, 30), 1e-9)


@pytest.mark.parametrize("antenna", [RECTANGLE, SEMICIRCLE])
def test_a_feed_on_the_contour_sees_the_lines_resistance(antenna):
    model = pf.ModalModel(antenna)
    ax = pf.plot.feed_map(model, 0.96e9 if antenna is SEMICIRCLE else None, z0=30, ax=axes())
    points = np.concatenate([path.vertices for path in ax.collections[1].get_paths()]) / 1e3
    hertz = 0.96e9 if antenna is SEMICIRCLE else model.resonance().frequency
    ohms = [model.impedance(pf.Feed(*point), hertz).real for point in points[3:-3:20]]
    assert ohms == pytest.approx([30] * max(len(ohms), 5), rel=2e-3)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["Short", "R = 30 Ω"]


def test_a_map_with_no_contour_says_so_and_draws_a_partial_short():
    antenna = pf.RectangularPifa(0.02, 0.03, 0.002, short_width=0.01, short_offset=-0.005)
    ax = pf.plot.feed_map(pf.ModalModel(antenna), z0=1e5, ax=axes())
    assert "nowhere 100000 Ω" in ax.get_title()
    assert_close(ax.lines[1].get_data(), [[-10, 0], [0, 0]])


def test_s11_and_the_smith_chart_show_the_reflection():
    ohms = REFERENCE.impedance(FEED, HERTZ)
    reflection = (ohms - 50) / (ohms + 50)
    ax = pf.plot.s11({"a": NETWORK}, ax=axes())
    pf.plot.s11({"b": MODEL.network(FEED, HERTZ + 1e8)}, ax=ax)
    assert ax.get_xlabel() == "Frequency (MHz)"
    assert_close(curve(ax, "a"), [HERTZ / 1e6, 20 * np.log10(abs(reflection))], 1e-9)
    assert_close(curve(ax, "b")[0], HERTZ / 1e6 + 100)
    chart = pf.plot.smith({"a": NETWORK}, ax=axes())
    assert_close(curve(chart, "a: 960 MHz"), [reflection.real, reflection.imag], 1e-9)


def test_a_scanned_beam_points_where_it_is_steered_and_touches_the_envelope():
    ax = pf.plot.scan(ARRAY, np.radians(-21), ax=axes())
    angle, gain = curve(ax, "Steered to −21°")
    assert angle[gain.argmax()] == pytest.approx(-21, abs=2)
    assert np.interp(-21, *curve(ax, "Toward")) == pytest.approx(np.interp(-21, angle, gain))


def test_the_scans_reflection_follows_from_the_s_matrix():
    ax = pf.plot.scan_reflection(ARRAY, weights=[1, 2, 2, 0], ax=axes())
    waves = np.array([1, 2, 2, 0]) * ARRAY.steer(np.radians(31), 0)
    back = ARRAY.s_parameters() @ waves
    expected = {"All": np.linalg.norm(back) / 3, "The worst": abs(back[:3] / waves[:3]).max()}
    for label, ratio in expected.items():
        assert np.interp(31, *curve(ax, label)) == pytest.approx(20 * np.log10(ratio))


def test_a_sweep_has_a_curve_for_each_value_of_the_other_parameter():
    ax = pf.plot.sweep(TABLE, "bandwidth", ax=axes())
    assert (ax.get_xlabel(), ax.get_ylabel()[-3:]) == ("Height (mm)", "(%)")
    assert_close(curve(ax, "Width 148 mm"), [[1, 2, 3], 100 * TABLE["bandwidth"][[4, 5, 3]]])


def test_s11_has_one_line_at_minus_ten_decibels():
    ax = pf.plot.s11(NETWORK, ax=pf.plot.s11(NETWORK, ax=axes()))
    assert [list(line.get_ydata()) for line in ax.lines].count([-10, -10]) == 1


@pytest.mark.parametrize("draw", [pf.plot.s11, pf.plot.smith])
@pytest.mark.parametrize(
    ("hertz", "gaps"),
    [
        (np.append(HERTZ, HERTZ + 1e9), 1),
        (np.concatenate([HERTZ, [1.5e9], HERTZ + 1e9]), 2),
        (np.concatenate([HERTZ[::10], HERTZ[::10] + 1e9]), 1),
        (np.geomspace(1e7, 3e9, 9), 0),
        (np.union1d(HERTZ, np.linspace(5e8, 2e9, 31)), 0),
    ],
    ids=["two bands", "a point between", "short bands", "logarithmic", "segments"],
)
def test_no_line_joins_two_bands(draw, hertz, gaps):
    ax = draw({"a": MODEL.network(FEED, hertz)}, ax=axes())
    assert np.isnan(curve(ax, "a")[1]).sum() == gaps
    assert np.isfinite(ax.get_ylim()).all()


@pytest.mark.slow
@pytest.mark.parametrize("label", ["$x^$", "_a", r"50 \$ $\foo$"])
def test_a_label_is_drawn_as_text(label):
    names = [label] * 3 + ["b"] * 3
    for ax in (
        pf.plot.s11({label: NETWORK, "b": NETWORK}, ax=axes()),
        pf.plot.smith({label: NETWORK}, ax=axes()),
        pf.plot.sweep(TABLE, names=names, ax=axes()),
    ):
        ax.figure.savefig(io.BytesIO())
        assert ax.get_legend().get_texts()[0].get_text().startswith(label)
    ax = pf.plot.sweep(TABLE, names=[label, *"bcdef"], ax=axes())
    ax.figure.savefig(io.BytesIO())
    assert ax.get_xticklabels()[0].get_text() == label


def test_the_axial_ratios_map_hatches_the_left_hand():
    ax = pf.plot.axial_ratio_map(PATTERN, ax=axes())
    (hatched,) = (path for path in ax.collections[1].get_paths() if len(path.vertices))
    for phi in (20, 170, 190, 340):
        toward = REFERENCE.radiation(np.radians(45), np.radians(phi))
        assert hatched.contains_point((phi, 45)) == (abs(toward.lhcp) > abs(toward.rhcp))


def test_a_cut_of_one_hands_realized_gain():
    pattern = MODEL.pattern([0], [0], 0.97e9, feed=FEED, z0=75)
    ax = pf.plot.polar_cuts(pattern, 0, quantity="rhcp_realized_gain", ax=axes("polar"))
    angle, level = curve(ax, "φ = 0°")[:, 700:1200:100]
    wave = abs(REFERENCE.impedance(FEED, 0.97e9) + 75) ** 2 / (8 * 75)
    toward = REFERENCE.radiation(angle, 0, 0.97e9, feed=FEED)
    taken = REFERENCE.impedance(FEED, 0.97e9).real / 2 / wave
    assert_close(level, toward.rhcp_dbi + 10 * np.log10(toward.efficiency * taken), 1e-9)
    with pytest.raises(ValueError, match="needs a feed"):
        pf.plot.polar_cuts(PATTERN, quantity="realized_gain", ax=axes("polar"))


def test_s11_shades_bands_by_their_names():
    solution = pf.CavityModel(RECTANGLE).solve((0.8e9, 1e9), FEED)
    for bands in ("ism-868", ["ism-868"], [pf.BANDS["ism-868"]]):
        legend = pf.plot.s11(solution, bands=bands).get_legend()
        assert any(text.get_text().startswith("ism-868") for text in legend.get_texts())
