"""Ladders for made-up measurements, against brute force and against scikit-rf's own circuits."""

import pickle

import numpy as np
import pytest
import skrf

import pifa_fast as pf
from ladders import best_of_all, one_port, random_antenna, resonator, stock_ohms
from pifa_fast import _core

HERTZ = np.linspace(0.6e9, 2.6e9, 401)
BANDS = {
    "narrow": [(860e6, 870e6)],
    "wide": [(1.71e9, 2.17e9)],
    "two": [(825e6, 960e6), (1.71e9, 2.17e9)],
}
LOW = one_port(HERTZ, resonator(HERTZ, 1e9, 12, 15))


def within(bands):
    return np.any([(low - 1 <= HERTZ) & (high + 1 >= HERTZ) for low, high in bands], axis=0)


def built_by_skrf(parts, hertz, qualities=(40, 200)):
    medium = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(hertz, unit="Hz"))
    network = medium.thru()
    for part in parts:
        reactance = (2 * np.pi * hertz * part.value) ** (1 if part.kind == "L" else -1)
        ohms = reactance * (1 / qualities[0] + 1j if part.kind == "L" else 1 / qualities[1] - 1j)
        one = medium.resistor(ohms)
        network = (
            one if part.place == "series" else medium.shunt(one ** medium.short())
        ) ** network
    return network


def transducer_gain(network, antenna, radio=50):
    (s11, s12), (s21, s22) = np.moveaxis(network.s, 0, -1)
    source, load = (radio - 50) / (radio + 50), antenna.s[:, 0, 0]
    loop = (1 - source * s11) * (1 - load * s22) - s12 * s21 * source * load
    return abs(s21 / loop) ** 2 * (1 - abs(source) ** 2) * (1 - abs(load) ** 2)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", BANDS)
@pytest.mark.parametrize(("count", "values"), [(1, "E24"), (2, "E24"), (3, "E12")])
def test_no_ladder_does_better(seed, name, count, values):
    ohms, radio = random_antenna(HERTZ, np.random.default_rng(seed)), [50, 20 - 30j][seed % 2]
    found = pf.design_network(one_port(HERTZ, ohms), BANDS[name], count, values, radio=radio)
    used = within(BANDS[name])
    best = best_of_all(ohms[used], stock_ohms(HERTZ[used], values), count, radio)
    assert best / 1.0025 <= found.total_efficiency <= best * (1 + 1e-6)
    assert len(found.parts) <= count


@pytest.mark.slow
@pytest.mark.parametrize("simd", _core.available_simd())
def test_four_parts_are_exact_on_every_instruction_set(simd):
    ohms, used = random_antenna(HERTZ, np.random.default_rng(5)), within(BANDS["two"])
    henries, farads = np.geomspace(1e-9, 33e-9, 9), np.geomspace(0.5e-12, 15e-12, 10)
    omega = 2 * np.pi * HERTZ[used]
    parts = [*np.outer(henries, omega * (1j + 1 / 40)), *np.outer(1 / farads, (0.005 - 1j) / omega)]
    try:
        pf.set_simd(simd)
        found = pf.design_network(
            one_port(HERTZ, ohms), BANDS["two"], 4, {"L": henries, "C": farads}
        )
    finally:
        pf.set_simd("auto")
    assert len(found.parts) == 4
    assert found.total_efficiency == pytest.approx(
        best_of_all(ohms[used], np.array(parts), 4), 1e-3
    )


@pytest.mark.parametrize("radio", [50, 15 + 25j])
def test_the_parts_do_what_is_said_of_them(radio):
    antenna = one_port(HERTZ, random_antenna(HERTZ, np.random.default_rng(1)))
    found, used = pf.design_network(antenna, BANDS["two"], radio=radio), within(BANDS["two"])
    for each in (found, *found.next_best):
        network = built_by_skrf(each.parts, HERTZ)
        assert each.network.s == pytest.approx(network.s, abs=1e-9)
        gain = transducer_gain(network, antenna, radio)[used]
        assert each.total_efficiency == pytest.approx(gain.min(), abs=1e-3)
        ohms = (network**antenna).z[:, 0, 0]
        reflection = (ohms - np.conj(radio)) / (ohms + radio)
        assert each.reflection().s[:, 0, 0] == pytest.approx(reflection, abs=1e-8)
        assert each.return_loss_db == pytest.approx(
            -20 * np.log10(abs(reflection[used]).max()), 0.01
        )
    figures = [each.total_efficiency for each in (found, *found.next_best)]
    assert figures == sorted(figures, reverse=True)
    assert {len(each.parts) for each in found.next_best} == {0, 1, 2, 3}


def test_all_the_power_is_accounted_for():
    found = pf.design_network(LOW, 870e6, inductor_q=15, efficiency=0.6)
    lost = sum(part.loss for part in found.parts)
    reflected = 10 ** (-found.return_loss_db / 10)
    assert lost > 0.01
    assert found.total_efficiency / 0.6 + lost + reflected == pytest.approx(1)
    before = 0.6 * (1 - abs(LOW["870mhz"].s.item()) ** 2)
    assert found.bands[0].total_efficiency_before == pytest.approx(before)


def test_ideal_parts_of_the_textbook_values_match_exactly():
    omega, q = 2 * np.pi * 1e9, np.sqrt(50 / 10 - 1)
    drawer = {"L": [10 * q / omega, 1e-9, 22e-9], "C": [q / 50 / omega, 1e-12]}
    antenna = one_port(HERTZ, 10 + 0 * HERTZ)
    found = pf.design_network(antenna, 1e9, 2, drawer, np.inf, np.inf)
    assert [(part.place, part.kind) for part in found.parts] == [("series", "L"), ("shunt", "C")]
    assert found.total_efficiency == pytest.approx(1)
    assert str(found) == "series 3.183 nH, shunt 6.366 pF"


def test_loss_does_not_pass_for_a_match():
    """The best return loss of two parts comes from their loss."""
    band = [(825e6, 960e6)]
    ohms, used = resonator(HERTZ, 1.1e9, 10, 10), within(band)
    found = pf.design_network(one_port(HERTZ, ohms), band, 2, "E12", 15)
    parts = stock_ohms(HERTZ[used], "E12", (15, 200))
    inner, outer, ohms = parts[:, None], parts[None], ohms[used]
    shunted = 1 / (1 / ohms + 1 / inner)
    seen = np.array([1 / (1 / (ohms + inner) + 1 / outer), shunted + outer]).reshape(-1, ohms.size)
    best_return_loss = -20 * np.log10(abs((seen - 50) / (seen + 50)).max(axis=1).min())
    assert found.return_loss_db < best_return_loss - 0.5
    assert found.total_efficiency == pytest.approx(best_of_all(ohms, parts, 2), 0.003)


def test_two_more_parts_must_be_worth_more_than_one():
    ohms, parts = np.array([44 - 60j]), stock_ohms(np.array([870e6]), "E6")
    one, two, three = (best_of_all(ohms, parts, count) for count in (1, 2, 3))
    assert two / one < 1.002 < three / one < 1.004
    found = pf.design_network(one_port(HERTZ, ohms + 0 * HERTZ), 870e6, 3, "E6")
    assert (len(found.parts), found.total_efficiency) == (1, pytest.approx(one))


def test_a_matched_antenna_gets_no_parts():
    found = pf.design_network(one_port(HERTZ, resonator(HERTZ, 868e6, 50, 3)), "ism-868")
    assert (found.parts, str(found), found.next_best) == ([], "no parts", ())
    assert found.network.s[:, 1, 0] == pytest.approx(1)


@pytest.mark.parametrize("series", [6, 12, 24])
def test_the_values_are_those_of_the_series(series):
    digits = {6: "10 15 22 33 47 68", 12: "12 18 27 39 56 82"}
    digits[24] = "11 13 16 20 24 30 36 43 51 62 75 91"
    sold = " ".join(text for count, text in digits.items() if count <= series).split()
    found = pf.design_network(LOW, [(825e6, 900e6)], values=f"E{series}")
    values = [part.value for each in (found, *found.next_best) for part in each.parts]
    assert len(values) > 8
    assert all(f"{value:.4e}"[:6].replace(".", "") in [f"{d}000" for d in sold] for value in values)


def test_every_corner_holds():
    corners = [one_port(HERTZ, resonator(HERTZ, centre, 12, 15)) for centre in (0.97e9, 1.03e9)]
    corners[1].renormalize(75)
    found, used = pf.design_network(corners, BANDS["narrow"], 2), within(BANDS["narrow"])
    ohms = np.concatenate([each.z[used, 0, 0] for each in corners])
    best = best_of_all(ohms, np.tile(stock_ohms(HERTZ[used]), 2), 2)
    assert found.total_efficiency == pytest.approx(best, 0.003)
    assert best < pf.design_network(corners[0], BANDS["narrow"], 2).total_efficiency - 0.05


def test_a_radio_may_be_measured():
    radio = resonator(HERTZ, 0.7e9, 25, 2)
    found, used = (
        pf.design_network(LOW, [(825e6, 900e6)], 2, radio=one_port(HERTZ, radio)),
        within([(825e6, 900e6)]),
    )
    best = best_of_all(LOW.z[used, 0, 0], stock_ohms(HERTZ[used]), 2, radio[used])
    assert found.total_efficiency == pytest.approx(best, 0.003)


def test_a_library_is_searched_with_its_self_resonances(tmp_path):
    hertz, used = np.geomspace(1e8, 6e9, 300), within(BANDS["two"])

    def real_parts(omega):
        for nano in (1, 2.2, 3.3, 4.7, 6.8, 10, 15):
            coil = 0.2 * nano + 1j * omega * nano * 1e-9
            yield f"coil-{nano}nH", 1 / (1 / coil + 1j * omega * 0.15e-12)
        for pico in (0.5, 1, 2.2, 3.3, 4.7, 10):
            yield f"chip-{pico}pF", 0.3 + 1j * omega * 0.5e-9 + 1 / (1j * omega * pico * 1e-12)

    medium = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(hertz, unit="Hz"))
    for name, ohms in real_parts(2 * np.pi * hertz):
        pf.io.write_touchstone(tmp_path / f"{name}.s2p", medium.resistor(ohms))
    antenna = one_port(HERTZ, random_antenna(HERTZ, np.random.default_rng(1)))
    found = pf.design_network(antenna, BANDS["two"], library=tmp_path)
    parts = np.array([ohms for _, ohms in real_parts(2 * np.pi * HERTZ[used])])
    assert found.total_efficiency == pytest.approx(
        best_of_all(antenna.z[used, 0, 0], parts, 3), 3e-3
    )
    gain = transducer_gain(found.network, antenna)[used].min()
    assert gain == pytest.approx(found.total_efficiency, 1e-3)
    assert all(part.load.model.name in str(found) for part in found.parts)
    with pytest.raises(ValueError, match="no inductor or capacitor that is known from 5e"):
        pf.design_network(antenna, [(5e9, 7e9)], library=tmp_path)


def test_a_band_between_two_measured_points_is_interpolated():
    coarse = LOW[::4]
    found = pf.design_network(coarse, "ism-868")
    fine = np.linspace(863e6, 870e6, 15)
    gain = transducer_gain(
        built_by_skrf(found.parts, fine), one_port(fine, resonator(fine, 1e9, 12, 15))
    )
    assert found.total_efficiency == pytest.approx(gain.min(), abs=0.005)
    assert found.network.interpolate(fine).s == pytest.approx(found.network_at(fine).s, abs=2e-3)


def test_threads_and_pickles_change_nothing():
    antenna, texts = one_port(HERTZ, random_antenna(HERTZ, np.random.default_rng(2))), []
    before = pf.get_threads()
    try:
        for threads in (1, 4):
            pf.set_threads(threads)
            found = pickle.loads(pickle.dumps(pf.design_network(antenna, BANDS["two"], 4, "E6")))
            texts.append([*map(str, (found, *found.next_best)), found.reflection().s.sum()])
    finally:
        pf.set_threads(before)
    assert texts[0] == texts[1]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: s * np.exp(-4j * np.pi * HERTZ * 3e-9), "a cable of about 3"),
        (lambda s: s + np.random.default_rng(0).normal(0, 0.02, (s.size, 2)) @ [1, 1j], "noise"),
        (lambda s: s * 1.4, "reaches 1.* so no power enters"),
    ],
)
def test_a_doubtful_measurement_warns(change, message):
    antenna = LOW.copy()
    antenna.s = change(LOW.s[:, 0, 0])
    with pytest.warns(pf.PifaWarning, match=message):
        pf.design_network(antenna, "ism-868")


def test_nominal_parts_are_doubted_at_millimetre_waves():
    with pytest.warns(pf.PifaWarning, match="above 10 GHz"):
        pf.design_network(one_port(20 * HERTZ, LOW.z[:, 0, 0]), 24e9)


def test_too_few_points_warn():
    with pytest.warns(pf.PifaWarning, match="too few frequencies"):
        pf.design_network(
            one_port(HERTZ[::20], resonator(HERTZ[::20], 1e9, 50, 30)), [(9.5e8, 1e9)]
        )


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"bands": [(2.4, 2.5)]}, ValueError, "bands must be a list of .* in hertz"),
        ({"bands": "wifi-5"}, ValueError, "known from 0.6 to 2.6 GHz, which leaves out"),
        ({"antenna": []}, ValueError, "antenna must be one or more"),
        ({"antenna": pf.ModalModel(pf.RectangularPifa(0.08, 0.1, 0.004))}, TypeError, "no feed"),
        ({"antenna": 50}, TypeError, "antenna must be a Solution"),
        ({"antenna": built_by_skrf([], HERTZ)}, ValueError, "must have one port"),
        ({"most_parts": 5}, ValueError, "most_parts must be .* 0 to 4"),
        ({"values": "E96"}, ValueError, "values must be one of"),
        ({"values": {"L": [2.2]}}, ValueError, "in henries"),
        ({"values": {"R": [1]}}, ValueError, "keys of values"),
        ({"values": {}}, ValueError, "at least one inductance"),
        ({"inductor_q": 0}, ValueError, "inductor_q must be at least 1"),
        ({"capacitor_q": np.nan}, ValueError, "capacitor_q must be"),
        ({"radio": -5 + 3j}, ValueError, "positive resistance"),
        ({"radio": "50"}, TypeError, "radio must be complex ohms"),
        ({"efficiency": 60}, ValueError, "at most 1"),
        ({"pads": True}, ValueError, "a measurement has no parts"),
        ({"library": 3}, TypeError, "library must be a folder"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        pf.design_network(**{"antenna": LOW, "bands": "ism-868"} | arguments)
