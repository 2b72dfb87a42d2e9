"""A saved solution opens with no solve and is the same; a file that is not whole is refused."""

import errno
import io
import os
import pickle
import threading
import warnings
import zipfile
from dataclasses import dataclass

import numpy as np
import pytest
from matplotlib.figure import Figure

import pifa_fast as pf
from pi_board import pi_board
from pifa_fast.io._solutions import _CLASSES
from round_board import every_part
from saved_solutions import FEED, PLATE, assert_same, printed_dipole, results_of, rewrite
from support import DATA

BAND = 2e9, 3e9
THIN = pf.RectangularPifa(0.028, 0.04, 0.003, conductivity=5.8e7)
SMALL = pf.RectangularPifa(0.018, 0.012, 0.005, short_width=0.002, short_offset=-0.005)
QUARTER_WAVE = pf.MatchingNetwork([1e9, 4e9], [[[0, 1j], [1j, 0]]] * 2)
COIL = pf.PartModel("coil-2N2", [1e9, 4e9], [0.3 + 13.9j, 0.6 + 57j])
FORMAT_1 = DATA / "files/solution-1.pifa"
TOO_FINE_TO_MESH = 1000


def pair_on_a_board():
    feed = pf.Feed(0.001, 0.002, radius=0.4e-3)
    ends = [pf.Element(SMALL, feed, (-0.019, 0)), pf.Element(SMALL, feed, (0.019, 0.05), np.pi)]
    return pf.Board(pf.Ground((-0.025, 0.025), (0, 0.05)), ends)


def modal_array():
    return pf.Array(pf.ModalModel(THIN), pf.Feed(0, 0.007), pf.line_positions(3, 0.08), [0, 1, 2])


KINDS = {
    "structure": lambda: printed_dipole().solve(BAND),
    "one frequency": lambda: printed_dipole().solve(2.5e9),
    "circuit": lambda: (
        printed_dipole()
        .solve(np.linspace(*BAND, 7))
        .with_circuit({1: COIL}, {0: QUARTER_WAVE}, z0=75)
    ),
    "every part": lambda: every_part().solve(2e9),
    "board": lambda: pair_on_a_board().solve((2.6e9, 2.8e9)),
    "sub-bands": lambda: pf.FullWaveModel(PLATE, pf.Ground((-0.02, 0.02), (0, 0.06))).solve(
        (0.2e9, 3e9), FEED
    ),
    "infinite ground": lambda: pf.FullWaveModel(PLATE).solve((1e9, 1.5e9), FEED),
    "modal": lambda: pf.ModalModel(THIN).solve((2.3e9, 2.4e9), pf.Feed(0, 0.007)),
    "line": lambda: pf.LineModel(THIN).solve((2.3e9, 2.4e9), pf.Feed(0, 0.007)),
    "cavity": lambda: pf.CavityModel(THIN, illumination=pf.CosinePedestal(0.5)).solve(
        (2.3e9, 2.4e9), pf.Feed(0, 0.007)
    ),
    "loaded array": lambda: modal_array().solve(BAND).with_circuit({1: pf.Load(np.inf)}),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.pifa"


@pytest.fixture(scope="module")
def dipole():
    return printed_dipole().solve(BAND)


def forbid_meshing(content, _):
    content["source"]["fields"]["refine"] = TOO_FINE_TO_MESH


def opened_quietly(path):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.PifaWarning)
        return pf.io.read_solution(path)


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_opens_with_the_same_numbers_and_makes_no_mesh(kind, path):
    solution = KINDS[kind]()
    pf.io.write_solution(path, solution)
    opened = pf.io.read_solution(path)
    assert repr(opened) == repr(solution)
    for name in ("loads", "networks", "z0", "feed", "band"):
        assert getattr(opened, name) == getattr(solution, name)
    if kind != "loaded array":  # which has no equality
        assert opened.model == solution.model
    np.testing.assert_array_equal(opened.frequencies, solution.frequencies)
    if solution.has_mesh:
        rewrite(path, forbid_meshing)
        opened = pf.io.read_solution(path)
        with pytest.raises(ValueError, match=r"unknowns|memory"):
            pickle.loads(pickle.dumps(opened)).unknowns()
    assert_same(results_of(opened), results_of(solution))


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::pifa_fast.PifaWarning")
def test_a_real_board_keeps_its_parts_and_gives_the_same_report(path, tmp_path):
    solution = pi_board().structure("U1.1", frequency=2.6e9).solve((2.3e9, 2.6e9))
    solution.save(path)
    opened = pf.io.read_solution(path)
    made, again = solution.model.simplification, opened.model.simplification
    assert (again.pcb, again.parts, again.copper) == (made.pcb, made.parts, made.copper)
    assert_same(results_of(opened), results_of(solution))
    pages = tmp_path / "first.html", tmp_path / "opened.html"
    for page, each in zip(pages, (solution, opened), strict=True):
        pf.io.write_report(page, each, "wifi-2.4")
    assert pages[0].read_text() == pages[1].read_text()


@pytest.mark.slow
def test_plots_reports_circuits_and_a_second_save_need_no_mesh(dipole, path, tmp_path):
    dipole.save(path)
    rewrite(path, forbid_meshing)
    opened = pf.io.read_solution(path)
    assert opened.matches() == dipole.matches()
    assert opened.q(2.5e9) == dipole.q(2.5e9)
    assert "<svg" in opened._repr_html_()
    cells = len(dipole.currents(2.5e9).cells)
    for show in ("mesh", "current"):
        ax = pf.plot.structure(opened, show, 2.5e9, ax=Figure().add_subplot(projection="3d"))
        ax.figure.draw_without_rendering()
        assert sum(len(each.get_paths()) for each in ax.collections) >= cells
    pf.io.write_report(tmp_path / "a.html", opened, "wifi-2.4")
    designed = (pf.design_network(each, (2.2e9, 2.3e9), most_parts=2) for each in (opened, dipole))
    assert len({str(each) for each in designed}) == 1
    opened.with_circuit({1: None}).over((2.2e9, 3e9)).save(path)
    expected = dipole.with_circuit({1: None}).over((2.2e9, 3e9))
    assert_same(results_of(pf.io.read_solution(path)), results_of(expected))


def test_a_frequency_outside_the_file_is_solved_and_another_mesh_is_told(dipole, path):
    dipole.save(path)
    wide = 1e7, 3e9
    expected = dipole.over(wide).s_parameters(wide)
    np.testing.assert_array_equal(pf.io.read_solution(path).over(wide).s_parameters(wide), expected)
    rewrite(path, lambda content, _: content["source"]["fields"].update(refine=1.3))
    with pytest.warns(pf.PifaWarning, match="may differ from the file's"):
        pf.io.read_solution(path).over(wide)


def test_a_mesh_frequency_that_today_has_no_mesh_is_kept(dipole, path):
    dipole.save(path)

    def change(content, arrays):
        forbid_meshing(content, arrays)
        content["source"]["fields"]["mesh_frequency"] = 0.77e9

    rewrite(path, change)
    assert_same(results_of(pf.io.read_solution(path).over(BAND)), results_of(dipole))


def test_ports_may_be_stored_in_any_order(dipole, path):
    def swap(content, arrays):
        for band in range(content["bands"]):
            arrays[f"bands/{band}/ports"] = 1 - arrays[f"bands/{band}/ports"]
            arrays[f"bands/{band}/reduced"][..., -2:] = arrays[f"bands/{band}/reduced"][..., :-3:-1]

    dipole.save(path)
    rewrite(path, swap)
    assert_same(results_of(pf.io.read_solution(path)), results_of(dipole))


def test_the_documented_tables_give_the_admittance(dipole, path):
    dipole.save(path)
    k = 2 * np.pi * 3e9 / 299792458
    with np.load(path) as arrays:
        last = max(name for name in arrays if name.endswith("/ports")).removesuffix("ports")
        edges, series, terms, ports = (
            arrays[last + name] for name in ("wavenumbers", "weights", "reduced", "ports")
        )
    end = np.searchsorted(edges, k)
    t = np.interp(k, edges[end - 1 : end + 1], [-1, 1])
    weights = np.polynomial.chebyshev.chebval(t, series[end - 1] @ [1, 1j])
    upper, drives = np.split(np.einsum("t,itj->ij", weights, terms), [len(terms)], axis=1)
    drives = drives[:, ports.astype(int)]
    reactions = drives.T @ np.linalg.solve(np.triu(upper) + np.triu(upper, 1).T, drives)
    siemens = reactions * 4 * np.pi * k / (376.730313 * 1j)
    ohms = dipole.with_circuit({1: None}).impedance_matrix(3e9)
    np.testing.assert_allclose(siemens @ ohms, np.eye(2), atol=1e-5)


def test_a_file_of_format_1_gives_what_its_release_solved():
    with pytest.warns(pf.PifaWarning, match="refine = 0.5"):
        opened = pf.io.read_solution(FORMAT_1)
    assert (opened.unknowns(), opened.z0, opened.networks) == (116, 75, {0: QUARTER_WAVE})
    s11 = [-0.76456877115 + 0.43135855942j, -0.29478186099 + 0.01495654107j]
    np.testing.assert_allclose(opened.s_parameters([2.1e9, 2.6e9]).ravel(), s11, atol=1e-9)
    field = opened.pattern(2.6e9, [1.0], [0.5]).e_theta.item()
    assert field == pytest.approx(1.6550465918 - 0.0564823785j, rel=1e-5)
    powers = opened.powers(2.6e9)
    spent = powers.radiated, powers.metal, powers.dielectric, powers.lumped
    assert spent == pytest.approx((0.44860176, 0.00125795, 0.00338385, 0.00319458), rel=1e-5)
    assert opened.currents(2.6e9).magnitude.max() == pytest.approx(112.430082)


def test_the_classes_that_format_1_names_are_still_made():
    names = """Array Block Board CavityModel Component CopperLayer CosinePedestal Cutout
        DielectricLayer Drill Element Facet Feed FittedPart FullWaveModel Ground Group LineModel
        Load MatchingNetwork ModalModel NegativePedestal Pad PartModel Pcb PcbStructure Pin Polygon
        Port Prism RectangularPifa SemicircularPifa Sheet Simplification Stackup StripPort
        Structure Via"""
    assert [name for name in names.split() if _CLASSES.get(name) is not getattr(pf, name)] == []


def test_an_array_keeps_the_impedances_that_it_has_computed(path, monkeypatch):
    solution = modal_array().solve(np.linspace(*BAND, 3))
    expected = solution.s_parameters()
    solution.save(path)
    monkeypatch.setattr(pf.Array, "_ports", pytest.fail)
    np.testing.assert_allclose(pf.io.read_solution(path).s_parameters(), expected, atol=1e-14)


def test_an_unpickled_solution_is_solved_to_be_saved(dipole, path):
    pickle.loads(pickle.dumps(dipole)).save(path)
    rewrite(path, forbid_meshing)
    assert_same(results_of(pf.io.read_solution(path)), results_of(dipole))


def test_a_file_may_be_compressed_big_endian_or_a_pipe(dipole, path, tmp_path):
    def swap(_, arrays):
        arrays.update({name: array.astype(">f8") for name, array in arrays.items()})

    dipole.save(path)
    rewrite(path, swap, compression=zipfile.ZIP_DEFLATED)
    assert_same(results_of(pf.io.read_solution(path)), results_of(dipole))
    if hasattr(os, "mkfifo"):
        os.mkfifo(pipe := tmp_path / "pipe")
        threading.Thread(target=dipole.save, args=[pipe], daemon=True).start()
        assert_same(results_of(pf.io.read_solution(pipe)), results_of(dipole))


def test_a_write_that_fails_leaves_the_old_file(dipole, path, monkeypatch):
    def full_disk(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    path.write_bytes(b"earlier")
    monkeypatch.setattr(np.lib.format, "write_array", full_disk)
    with pytest.raises(OSError, match=r"No space left.*a\.pifa"):
        dipole.save(path)
    assert [each.read_bytes() for each in path.parent.iterdir()] == [b"earlier"]


def test_what_could_not_be_opened_is_not_written(path):
    @dataclass(frozen=True)
    class Own(pf.ModalModel): ...

    for model in (Own(THIN), pf.reference.CavityModel(THIN)):
        with pytest.raises(TypeError, match="cannot be saved"):
            model.solve(2.4e9, pf.Feed(0, 0.007)).save(path)
    with pytest.raises(TypeError, match="solution must be a Solution"):
        pf.io.write_solution(path, printed_dipole())
    assert not path.exists()


def npz_bytes():
    np.savez(data := io.BytesIO(), a=[1.0])
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "is empty"),
        (b'{"sheets": []}', "is no saved solution"),
        (pickle.dumps(FEED), "is no saved solution"),
        (npz_bytes(), "is no saved solution: it is a zip with no solution.json"),
        (FORMAT_1.read_bytes()[:50000], "is damaged: its end is missing"),
    ],
    ids=["empty", "json", "pickle", "npz", "cut"],
)
def test_another_kind_of_file_is_named(data, cause, path):
    path.write_bytes(data)
    with pytest.raises(ValueError, match=rf"a\.pifa {cause}"):
        pf.io.read_solution(path)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format_version": 2}, "format_version 2, and needs a later release"),
        ({"format_version": "1"}, "format_version must be a whole number"),
        ({"format": "other"}, "another program's"),
        ({"source": {"type": "Popen", "fields": {"args": "true"}}}, "one of pifa_fast's own"),
        ({"source": None}, "source must be a model"),
        ({"band": [1e6, 3e9]}, r"no fields are stored from 1e\+06 Hz on"),
        ({"band": [2e9, 9e9]}, "mesh_frequency must be at least"),
        ({"mesh_frequency": 1e20}, "does not fit the antenna"),
        ({"z0": -1}, "z0"),
        ({"bands": 2}, "bands/1/mesh.npy is missing"),
        ({"meshes": 10**12}, "meshes must be"),
        ({"loads": {"type": "dict", "items": [[2, None]]}}, "a port's index"),
    ],
    ids=lambda each: next(iter(each)) if isinstance(each, dict) else "",
)
def test_wrong_contents_are_named(changes, cause, path):
    rewrite(FORMAT_1, lambda content, _: content.update(changes), path)
    with pytest.raises(ValueError, match=cause):
        opened_quietly(path)


INDICES = [
    ("meshes/0/pieces", (0, 21)),
    *(("meshes/0/piece_currents", (-1, column)) for column in range(3)),
    *(("meshes/0/voxel_currents", (-1, column)) for column in range(2)),
    *(
        (f"bands/0/{name}", i)
        for name in ("ports", "metal_terms", "dielectric_terms")
        for i in (0, 1)
    ),
    ("bands/0/major_vectors", ()),
    ("bands/0/mesh", ()),
]


@pytest.mark.slow
@pytest.mark.parametrize(("name", "place"), INDICES)
def test_every_index_is_checked(name, place, path):
    for value in (-1, 0.5, 1e4, 1e300, np.nan):
        rewrite(FORMAT_1, lambda _, arrays, new=value: arrays[name].__setitem__(place, new), path)
        with pytest.raises(ValueError, match=f"is damaged: the table {name.split('/')[-1]} has"):
            opened_quietly(path)


@pytest.mark.slow
def test_every_table_is_checked_for_its_shape_and_its_numbers(path):
    with np.load(FORMAT_1) as stored:
        tables = {name: stored[name] for name in stored if name != "solution.json"}
    assert len(tables) == 16
    for name, table in tables.items():
        wrong = [table[..., None], table.astype(np.float32), table + np.inf, table.astype(object)]
        wrong += [table[..., :-1]] if table.ndim else []
        for each in wrong:
            rewrite(FORMAT_1, lambda _, arrays, new={name: each}: arrays.update(new), path)
            with pytest.raises(ValueError, match="is damaged"):
                opened_quietly(path)


@pytest.mark.slow
def test_a_changed_byte_is_refused_or_changes_nothing(path):
    opened_quietly(FORMAT_1).save(path)
    data, expected = path.read_bytes(), opened_quietly(path).s_parameters(BAND)
    with zipfile.ZipFile(path) as archive:
        heads = [each.header_offset + i for each in archive.filelist for i in range(0, 200, 11)]
        places = [*heads, *range(archive.start_dir, len(data), 5), *range(0, len(data), 1999)]
    refused = 0
    for place in places:
        path.write_bytes(data[:place] + bytes([data[place] ^ 1 << place % 8]) + data[place + 1 :])
        try:
            found = opened_quietly(path).s_parameters(BAND)
        except ValueError as error:
            refused += "a.pifa" in str(error)
        else:
            np.testing.assert_array_equal(found, expected)
    assert refused > len(places) / 2
