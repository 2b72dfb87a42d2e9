"""Makers' Touchstone models. The expected values are those of the circuits that made the files."""

import zipfile

import numpy as np
import pytest
import skrf

import pifa_fast as pf
from made_up_parts import SWEEP, capacitor, coil, mounted, text_of, written

MOUNTS = "series", "shunt", "one-port"
BETWEEN = np.geomspace(1e6, 2e10, 1001)
OMEGA = 2 * np.pi * SWEEP


def read(tmp_path, text, name="part.s2p"):
    (tmp_path / name).write_text(text, "utf-8")
    return pf.io.read_part(tmp_path / name)


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize(
    ("law", "kind", "value"),
    [(coil, "L", 0.6e-9), (coil, "L", 1e-7), (capacitor, "C", 0.2e-12), (capacitor, "C", 1e-10)],
)
def test_any_mount_gives_the_part_with_its_resonance_and_q(tmp_path, mount, law, kind, value):
    part = pf.io.read_part(written(tmp_path / "A.S2P", law(value, SWEEP), mount, z0=75))
    assert (part.name, part.kind, part.value) == ("A", kind, pytest.approx(value, rel=0.01))
    found, true = part.impedance(BETWEEN), law(value, BETWEEN)
    assert abs(found / true - 1).max() < 0.01
    assert abs(found.real / true.real - 1).max() < 0.01


@pytest.mark.parametrize(("law", "value"), [(coil, 47e-9), (capacitor, 22e-12)])
def test_a_self_resonance_survives_three_samples_a_decade(law, value):
    hertz = np.geomspace(1e6, 2e10, 14)
    found, true = pf.PartModel("", hertz, law(value, hertz)).impedance(BETWEEN), law(value, BETWEEN)
    assert abs(found / true - 1).max() < 0.05
    assert abs(found.real / true.real - 1).max() < 0.05


@pytest.mark.parametrize(
    ("name", "law", "actual", "nominal"),
    [
        ("LQW15AN2N2C10", coil, 2.31e-9, 2.2e-9),
        ("LQG15HS12NJ02_series", coil, 11.6e-9, 12e-9),
        ("MLG1005SR10JT000", coil, 96e-9, 100e-9),
        ("0603CT_9N5", coil, 9.3e-9, 9.5e-9),
        ("04AF101", coil, 104e-9, 100e-9),
        ("coil 2.2nH", coil, 2.1e-9, 2.2e-9),
        ("choke 1,5 µH", coil, 1.4e-6, 1.5e-6),
        ("GJM1555C1H1R5BB01_DC0V_25degC", capacitor, 1.54e-12, 1.5e-12),
        ("GJM1555C1HR50BB01", capacitor, 0.53e-12, 0.5e-12),
        ("04025A100JAT2A", capacitor, 10.3e-12, 10e-12),
        ("C0603C0G1E5R6", capacitor, 5.9e-12, 5.6e-12),
        ("885392005010", capacitor, 3.31e-12, 3.31e-12),
        ("mislabelled 2N2", coil, 2.7e-9, 2.7e-9),
        ("mislabelled 2.2nH", capacitor, 2.1e-12, 2.1e-12),
    ],
)
def test_the_names_value_counts_where_the_data_agree(name, law, actual, nominal):
    part = pf.PartModel(name, SWEEP, law(actual, SWEEP))
    assert (part.kind, part.value) == ("L" if law is coil else "C", nominal)


def test_a_resistor_is_neither_kind_and_a_dc_block_is_a_capacitor():
    assert pf.PartModel("100", SWEEP, 100 + 0.3e-9j * OMEGA).kind == ""
    hertz = np.geomspace(5e7, 6e9, 60)  # all above its resonance
    block = pf.PartModel("GRM155R71C104KA88", hertz, capacitor(98e-9, hertz))
    assert (block.kind, block.value) == ("C", 1e-7)


@pytest.mark.parametrize("mount", MOUNTS)
@pytest.mark.parametrize(("law", "kind", "value"), [(coil, "L", 1e-9), (capacitor, "C", 1e-12)])
def test_an_analysers_noise_changes_neither_kind_nor_value(tmp_path, mount, law, kind, value):
    hertz, random = np.geomspace(1e5, 6e9, 401), np.random.default_rng(1)
    s = mounted(law(value, hertz), mount)
    s = s + random.normal(0, 2e-4, (*s.shape, 2)) @ [1, 1j]
    part = read(tmp_path, text_of(s, hertz, digits=6))
    assert (part.kind, part.value) == (kind, pytest.approx(value, rel=0.03))
    assert part.impedance(np.geomspace(1e5, 6e9, 2000)).real.min() > 0


def test_a_dc_row_and_any_order_of_rows_are_taken(tmp_path):
    head, options, *rows = text_of(mounted(capacitor(1e-12, SWEEP))).splitlines()
    part = read(tmp_path, "\n".join([head, options, "0 1 0 0 0 0 0 1 0", *rows[::-1], rows[3]]))
    assert part.frequency == pytest.approx(SWEEP)
    with pytest.raises(ValueError, match=r"range of the model part, 1e\+06 to 2e\+10 Hz"):
        part.impedance([1e9, 3e10])


def test_an_analyser_may_save_only_s11_and_s21(tmp_path):
    s = mounted(coil(1e-8, SWEEP))
    for kept in s[:, :, :1], s * [1, 0]:
        assert read(tmp_path, text_of(kept)).ohms == pytest.approx(coil(1e-8, SWEEP))


@pytest.mark.parametrize("waves", ["power", "pseudo", "traveling"])
@pytest.mark.parametrize("mount", MOUNTS)
def test_a_network_on_any_references_gives_the_same_part(waves, mount):
    s, sweep = mounted(coil(1e-8, SWEEP), mount), skrf.Frequency.from_f(SWEEP, unit="Hz")
    network = skrf.Network(frequency=sweep, s=s, s_def=waves, name="10N")
    network.renormalize(np.tile([30 + 10j, 80 - 25j][: s.shape[1]], (len(s), 1)))
    assert pf.Load(model=network).model.ohms == pytest.approx(coil(1e-8, SWEEP), rel=1e-4)


def test_pads_and_a_fixtures_line_are_named_where_they_matter(tmp_path):
    ohms = coil(1e-8, SWEEP)
    with pytest.warns(pf.PifaWarning, match=r"part.s2p holds more .* 0.2 pF to ground"):
        padded = read(tmp_path, text_of(mounted(ohms, pads=0.2e-12j * OMEGA)))
    assert padded.ohms == pytest.approx(ohms)
    assert read(tmp_path, text_of(mounted(ohms, pads=0.01e-12j * OMEGA))).value == 1e-8
    for mount in "series", "shunt":
        delayed = mounted(ohms, mount) * np.exp(-2j * OMEGA * 8e-12)[:, None, None]
        with pytest.warns(pf.PifaWarning, match="line of 8 ps"):
            assert read(tmp_path, text_of(delayed)).kind == "L"


def test_a_negative_resistance_is_replaced_and_named(tmp_path):
    true = coil(1e-8, SWEEP)
    ohms = np.where(np.arange(SWEEP.size) == 40, -2 + 1j * true.imag, true)
    with pytest.warns(pf.PifaWarning, match="negative resistance, -2 ohm"):
        part = read(tmp_path, text_of(mounted(ohms)))
    assert part.ohms[40].real == pytest.approx(true[40].real, rel=0.05)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# GHz S RI\n1 0 0 1 0 1 0 0 0\n2 0 0 1 0\t1 0 0\n", "line 3: a row must have 9"),
        ("# GHz S RI\n1 0 0 3 0 0.01 0 0 0\n", "S21 and S12 differ"),
        ("# GHz S RI\n1 0 0 0.5 0 0.5 0 0 0\n", "neither one part in series nor one to ground"),
        ("# GHz S RI\n1 1 0 0 0 0 0 1 0\n", "nothing passes"),
        ("# GHz S RI\n0 0 0 1 0 1 0 0 0\n", "no frequency above 0"),
        ("# GHz S RI\n1e9 0 0 1 0 1 0 0 0\n", "line 2: the frequency is 1e.18 Hz"),
        ("# GHz S RI\n1 3 0\n", "gives out power"),
    ],
)
def test_what_is_no_part_is_refused(tmp_path, text, cause):
    with pytest.raises(ValueError, match=f"part.s2p.*{cause}"):
        read(tmp_path, text)


def test_a_library_is_read_through_folders_and_zips(tmp_path):
    written(tmp_path / "L" / "deep" / "B-10N.S2P", coil(1e-8, SWEEP))
    written(tmp_path / "A-1R0.s1p", capacitor(1e-12, SWEEP), "one-port")
    with zipfile.ZipFile(tmp_path / "more.ZIP", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("x/C-2N2.s2p", text_of(mounted(coil(2.2e-9, SWEEP), "shunt")))
        archive.writestr("__MACOSX/x/._C-2N2.s2p", b"\0\5\26\7")
        archive.write(tmp_path / "A-1R0.s1p", "A-1R0.s1p")
    (tmp_path / "readme.pdf").write_bytes(b"%PDF\0")
    assert [part.name for part in pf.io.read_parts(tmp_path)] == ["A-1R0", "C-2N2", "B-10N"]
    assert len(pf.io.read_parts(tmp_path / "more.ZIP")) == 2
    (tmp_path / "L" / "bad.s2p").write_text("# GHz S RI\n1 2 x\n")
    (tmp_path / "broken.zip").write_text("no zip")
    with pytest.warns(pf.PifaWarning) as caught:
        assert len(pf.io.read_parts(str(tmp_path))) == 3
    broken, bad = (str(each.message) for each in caught)
    assert ("broken.zip" in broken, "bad.s2p, line 2" in bad) == (True, True)


def test_a_folder_with_no_model_is_an_error(tmp_path):
    with pytest.raises(ValueError, match="holds no part's model"):
        pf.io.read_parts(tmp_path)
    with pytest.raises(FileNotFoundError):
        pf.io.read_parts(tmp_path / "missing")
