"""Antennas, feeds and models as values; what the package imports."""

import copy
import dataclasses
import pickle
from importlib import metadata, resources

import numpy as np
import pytest

import pifa_fast as pf
from pi_board import pi_board
from support import DATA, FEED, RECTANGLE, SEMICIRCLE, assert_close, output_of

holds_arrays = pytest.mark.skipif(
    np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="too old for arrays that numpy 2 stored"
)


def examples():
    """What data/pickles/0.1.0.pickle holds."""
    return [
        RECTANGLE,
        SEMICIRCLE,
        FEED,
        pf.CavityModel(RECTANGLE, illumination=pf.NegativePedestal(0.7), side_slots=False),
        pf.CavityModel(SEMICIRCLE, fringing=False, mode=(2, 1)),
        pf.reference.CavityModel(RECTANGLE, illumination=pf.CosinePedestal(0.2)),
    ]


def line_examples():
    """What data/pickles/line.pickle holds."""
    return [
        pf.LineModel(RECTANGLE),
        pf.LineModel(RECTANGLE, slots=1, end_slot="aperture"),
        pf.reference.LineModel(RECTANGLE, extension="fringing", side_slot="cavity"),
    ]


def modal_examples():
    """What data/pickles/modal.pickle holds."""
    strip = dataclasses.replace(RECTANGLE, short_width=0.05, short_offset=0.01)
    return [
        pf.ModalModel(strip),
        pf.reference.ModalModel(SEMICIRCLE, cutoff=4, tilt=False),
        pf.Design(pf.ModalModel(RECTANGLE), FEED, 1e9, 50),
    ]


def board_examples():
    """What data/pickles/boards.pickle holds."""
    ground, feed = pf.Ground((-0.015, 0.015), (0, 0.05)), pf.Feed(-0.004, 0.003)
    parts = {
        "cutouts": [pf.Cutout((0, 0.008), (0.008, 0.01))],
        "pins": [pf.Pin(0.005, 0.002, 5e-4)],
    }
    plate = pf.RectangularPifa(0.016, 0.02, 0.005, 2, fill="plate", **parts)
    model = pf.FullWaveModel(plate, ground, sheets=[pf.Sheet((0, 0.01), (0.03, 0.04), 0.002)])
    board = pf.Board(ground, [pf.Element(plate, feed, (0, 0.02), 0.3)])
    sizes = {"arm": 0.02, "trace": 0.001, "feed_offset": 0.003}
    ifa = pf.printed_ifa(ground, 0.008, thickness=0.001, eps_r=4, tan_delta=0.01, **sizes)
    return [
        board,
        board.structure,
        pf.Design(model, feed, 2.45e9, 50),
        pf.PrintedDesign(ifa, sizes, 2.45e9, 50),
        pf.Tuned({"length": 0.016}, model, feed, 7.5, 30),
        pf.Match(2.45e9, 20, 2.4e9, 2.5e9),
    ]


@pytest.mark.slow
@pytest.mark.parametrize(
    "value", examples() + line_examples() + modal_examples(), ids=lambda value: type(value).__name__
)
def test_values_are_immutable_hashable_and_picklable(value):
    for twin in (pickle.loads(pickle.dumps(value)), copy.deepcopy(value)):
        assert twin == value
        assert hash(twin) == hash(value)
        if isinstance(value, pf.Model):
            assert twin.impedance(FEED) == value.impedance(FEED)
    with pytest.raises(dataclasses.FrozenInstanceError):
        setattr(value, dataclasses.fields(value)[0].name, 1)


@holds_arrays
def test_pickles_of_release_0_1_0_open():
    stored = pickle.loads((DATA / "pickles" / "0.1.0.pickle").read_bytes())
    assert stored["values"] == examples()
    model = stored["values"][3]
    assert stored["resonance"].q == pytest.approx(model.resonance().q)
    assert stored["peak"].gain_dbi == pytest.approx(model.peak().gain_dbi)
    assert stored["q_limits"].tm_and_te == pytest.approx(model.q_limits().tm_and_te)
    pattern = model.pattern([0, 0.5], [0, 1, 2], feed=FEED)
    assert_close(stored["pattern"].gain, pattern.gain)
    assert_close(stored["cut"].co, pattern.cut(1).co)
    assert_close(stored["pattern"].realized_gain, pattern.realized_gain)


def test_stored_line_models_open():
    stored = pickle.loads((DATA / "pickles" / "line.pickle").read_bytes())
    assert stored["values"] == line_examples()
    assert stored["microstrip"].impedance == pytest.approx(pf.microstrip(3e-3, 1e-3).impedance)
    assert stored["function"](100) == pytest.approx(2)


@holds_arrays
def test_stored_modal_models_open():
    stored = pickle.loads((DATA / "pickles" / "modal.pickle").read_bytes())
    assert stored["values"] == modal_examples()
    assert_close(stored["rim"].x, stored["values"][0].rim_voltage(points=5).x)
    assert stored["error"].best == stored["values"][2]


@holds_arrays
def test_stored_arrays_open():
    stored = pickle.loads((DATA / "pickles" / "array.pickle").read_bytes())
    array = pf.Array(pf.ModalModel(RECTANGLE), FEED, [[0, 0], [0.2, 0]], [0, 0.5], modes=3)
    for each in stored["arrays"]:
        assert_close(each.s_parameters(1e9), array.s_parameters(1e9), 1e-7)
    # Stored fields and powers are that release's, whose probe had no loss. These are its figures.
    realized = [[0.769645184] * 3, [0.100032194, 0.127332554, 1.26047551]]
    assert_close(stored["pattern"].realized_gain, realized, 1e-7)
    assert_close(stored["cut"].gain, [3.082192866, 1.994691205, 0.330008075], 1e-7)
    field = -1.523182084 + 4.137185590j, -0.483042919 - 0.792438025j
    assert_close(stored["element"](1, 2), field, 1e-7)


@pytest.mark.slow
def test_stored_boards_and_designs_open():
    stored, fresh = (
        pickle.loads((DATA / "pickles" / "boards.pickle").read_bytes()),
        board_examples(),
    )
    assert stored == fresh
    assert stored[2].impedance == pytest.approx(fresh[2].impedance)


@pytest.mark.slow
def test_a_stored_pcb_opens_with_its_structure_and_solution():
    """They are pi_board(), fed at U1.1 for 3 GHz, and that solution with 1 nH as L1 on 75 Ω."""
    pcb, whole, solution = pickle.loads((DATA / "pickles" / "pcb.pickle").read_bytes())
    made = whole.simplification
    assert pcb == made.pcb == pi_board()
    assert [pad.name for pad in made.feeds] == ["U1.1"]
    (series,) = (part for part in made.parts if part.reference == "L1")
    assert whole.ports[series.port].load == pf.Load(inductance=2.2e-9)
    assert len(whole.with_enclosure().blocks) == len(whole.blocks) + 3
    assert solution.loads[series.port] == pf.Load(inductance=1e-9)
    assert (solution.band, solution.z0) == ((2e9, 3e9), 75)
    assert solution.model.sheets == whole.sheets


def matched_examples():
    """What data/pickles/matched.pickle holds."""
    part = pf.PartModel("coil-10N", [1e8, 2e9], [0.3 + 6.3j, 2 + 135j])
    solution = pf.ModalModel(RECTANGLE).solve((0.9e9, 1.1e9), FEED)
    found = pf.design_network(solution, (985e6, 987e6), 2, "E6", radio=30 - 10j)
    parts_alone = pf.Tolerances(permittivity=0, thickness=0, etch=0)
    spread = pf.production_yield(found, (985e6, 987e6), parts_alone, min_return_loss_db=3, count=20)
    return pf.Load(inductance=2e-9, q=40), pf.Load(model=part), pf.BANDS["lte-b20"], found, spread


@pytest.mark.slow
@holds_arrays
def test_stored_parts_networks_and_spreads_open():
    *values, found, spread = pickle.loads((DATA / "pickles" / "matched.pickle").read_bytes())
    *fresh, again, _ = matched_examples()
    assert values == fresh
    assert values[1].model.impedance(1e8) == pytest.approx(0.3 + 6.3j)
    assert str(found) == str(again) != "no parts"
    assert_close(found.reflection().s, again.reflection().s, 1e-6)
    shares = spread.solve(3).total_efficiency([985e6, 987e6])
    assert shares.min() == pytest.approx(spread.total_efficiency[3], 1e-3)


@pytest.mark.slow
def test_importing_needs_numpy_alone():
    code = """
        import sys
        print(*{"scipy", "matplotlib", "skrf", "mpmath", "plotly"} & set(sys.modules))
    """
    assert output_of(code) == ""


@pytest.mark.skipif("site-packages" not in pf.__file__, reason="needs the installed package")
@pytest.mark.parametrize(
    ("name", "words"),
    [("eigen", "Mozilla Public"), ("xsimd", "QuantStack"), ("pybind11", "Wenzel Jakob")],
)
def test_the_notices_of_what_is_compiled_in_are_installed(name, words):
    assert words in metadata.distribution("pifa_fast").read_text(f"licenses/licenses/{name}.txt")


def test_type_information_is_installed():
    assert (resources.files("pifa_fast") / "py.typed").is_file()
    assert (resources.files("pifa_fast") / "_core.pyi").is_file()
