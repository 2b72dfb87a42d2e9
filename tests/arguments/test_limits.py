"""Jobs that are too large or in the wrong unit: what is said of them, and that they stop."""

import itertools
import json
import re
import signal
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import GROUND, PIFA, block, sheet

pytestmark = pytest.mark.slow

PLATE, FEED = pf.RectangularPifa(0.03, 0.04, 0.008), pf.Feed(0, 0.01)
BOARD = pf.Ground((-0.02, 0.02), (0, 0.1))
HOLE = pf.Cutout((0.012, 0.014), (0.03, 0.032))


@pytest.fixture(autouse=True)
def little_memory():
    """It holds about 8000 unknowns."""
    pf.set_memory_limit(3.1e8)


def dipole(unit=1e-3, **options):
    width = -unit, unit
    arms = [pf.Sheet(width, y, 0, **options) for y in [(-30 * unit, -unit), (unit, 30 * unit)]]
    return pf.Structure(arms, ports=[pf.Port(width, width, 0, "y")])


def strip(thickness):
    return pf.Sheet((0, 0.002), (0.06, 0.09), 0.008, thickness=thickness)


def spots(count):
    drawn = np.random.default_rng(0).uniform([3, 0, 0.5, 0.5], [50, 50, 3, 3], (count, 4)) / 1e3
    return [((x, x + width), (y, y + length)) for x, y, width, length in drawn]


def holed(count):
    return pf.Sheet((0.002, 0.06), (0, 0.06), 0, cutouts=[pf.Cutout(*at) for at in spots(count)])


def on_board(antenna=PLATE, ground=BOARD, **options):
    return pf.Board(ground, [pf.Element(antenna, FEED)], **options)


def refusal(call, *arguments):
    with pytest.raises(ValueError, match=r"the memory limit is 0\.31 GB") as raised:
        call(*arguments)
    return str(raised.value)


def estimate(message):
    return float(re.search(r"about (\S+) unknowns", message)[1])


@pytest.mark.parametrize(
    "make",
    [
        lambda: pf.Structure([replace(GROUND, cutouts=[HOLE] * 10_000)]),
        lambda: pf.Structure([GROUND], groups=[pf.Group([GROUND])] * 5000),
        lambda: pf.Structure(groups=[pf.Group([GROUND] * 10_000)]),
        lambda: pf.Structure(groups=[pf.Group([replace(GROUND, cutouts=[HOLE] * 9999)])]),
        lambda: pf.FullWaveModel(replace(PLATE, cutouts=[HOLE] * 10_000)),
        lambda: on_board(replace(PLATE, cutouts=[HOLE] * 10_000)),
    ],
)
def test_cutouts_and_groups_count_as_parts(make):
    with pytest.raises(ValueError, match=r"number of parts.* at most 10000, got 10001"):
        make()


def test_a_file_with_as_many_parts_as_are_allowed_opens_whatever_else_it_holds(tmp_path):
    hole = {"x": HOLE.x, "y": HOLE.y}
    sheets = [{"x": GROUND.x, "y": GROUND.y, "z": 0, "cutouts": [hole] * 9999}]
    notes = [{"x": 0, "y": 0}] * 20_000
    (tmp_path / "a.json").write_text(json.dumps({"notes": notes, "sheets": sheets}))
    once = pf.Structure([replace(GROUND, cutouts=[HOLE])])
    assert pf.io.read_structure(tmp_path / "a.json").unknowns(2e9) == once.unknowns(2e9)


@pytest.mark.parametrize(
    "form",
    ['{"sheets": [%s]}', '{"sheets": [{"cutouts": [%s]}]}', '{"groups": [{"blocks": [%s]}]}'],
)
def test_a_file_of_too_many_parts_is_refused_before_they_are_built(tmp_path, form):
    path = tmp_path / "a.json"
    path.write_text(form % ",\n".join(['{"x": [0, 0.1], "y": [0, 0.1]}'] * 1_000_000))
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"a\.json: the number of parts.* at most 10000"):
            pf.io.read_structure(path)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3 * path.stat().st_size


@pytest.mark.filterwarnings("ignore:the gap of")
def test_hundreds_of_sheets_or_cutouts_end_in_a_refusal():
    assert "other parts" in refusal(
        pf.Structure([pf.Sheet(*at, 0) for at in spots(400)]).unknowns, 2e9
    )
    message = refusal(pf.Structure([holed(400)]).unknowns, 2e9)
    assert re.search(r"for sheets\[0\] with its \d+ holes", message)
    with pytest.raises(ValueError, match="corners and crossings: draw fewer parts and cutouts"):
        pf.Structure([holed(9000)])


def test_hundreds_of_cutouts_that_make_one_hole_have_its_mesh():
    ends = np.linspace(0.004, 0.012, 21)
    pixels = [pf.Cutout(*at) for at in itertools.product(itertools.pairwise(ends), repeat=2)]
    found = pf.Structure([replace(GROUND, cutouts=pixels)])._engine.cells(2e9)
    assert found[1].sum() == pytest.approx(0.02 * 0.04 - 0.008**2, rel=1e-12)


class Stopped(Exception):
    pass


def many_elements():
    plate = replace(PLATE, cutouts=[pf.Cutout(*np.divide(at, 5)) for at in spots(300)])
    return [pf.Element(plate, pf.Feed(-0.01, 0.01), (0.05 * i, 0)) for i in range(30)]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer's signal")
@pytest.mark.filterwarnings("ignore::pifa_fast.PifaWarning")
@pytest.mark.parametrize(
    ("make", "call"),
    [
        (lambda: pf.Structure([holed(900)]), lambda made: made.unknowns(2e9)),
        (
            lambda: [pf.Block(*at, (i * 1e-5, 0.03), 2 + i) for i, at in enumerate(spots(1900))],
            lambda made: pf.Structure([GROUND], made),
        ),
        (many_elements, lambda made: pf.Board(None, made)),
    ],
    ids=["mesher", "assembly", "layout"],
)
def test_a_signal_is_heard_again_and_again_inside_the_core(make, call):
    """While the core is deaf, signals pile up as one, which Python hears after it."""
    made, heard = make(), []

    def handle(_, frame):
        heard.append((frame.f_code, frame.f_lasti))
        if heard[-3:] == 3 * heard[-1:]:  # at one call, so inside it
            raise Stopped

    before = signal.signal(signal.SIGVTALRM, handle)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02, 0.02)
    try:
        with pytest.raises(Stopped):
            call(made)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


IN_MILLIMETRES = pf.RectangularPifa(30, 40, 8), pf.Ground((-20, 20), (0, 100))


@pytest.mark.parametrize(
    "solve",
    [
        lambda: dipole(1).impedance(2.45e9),
        lambda: pf.Board(
            IN_MILLIMETRES[1], [pf.Element(IN_MILLIMETRES[0], pf.Feed(0, 10))]
        ).impedance(2.45e9),
        lambda: on_board(ground=IN_MILLIMETRES[1]).impedance(2.45e9),
        lambda: pf.FullWaveModel(*IN_MILLIMETRES).impedance(pf.Feed(0, 10), 2.45e9),
    ],
)
def test_millimetres_for_metres_get_one_warning_and_then_an_error(solve):
    with (
        pytest.warns(pf.PifaWarning) as caught,
        pytest.raises(ValueError, match=r"wavelengths.*were millimetres given"),
    ):
        solve()
    assert sum("were millimetres given" in str(each.message) for each in caught) == 1


def test_a_ground_in_millimetres_is_refused_with_no_frequency_given():
    with pytest.raises(ValueError, match=r"wavelengths.*were millimetres given"):
        pf.FullWaveModel(PLATE, IN_MILLIMETRES[1]).matches(FEED)


def test_a_short_wave_dipole_and_two_antennas_far_apart_are_no_mistake():
    arms = [pf.Sheet((0, 0.05), y, 0) for y in [(-20, -0.1), (0.1, 20)]]
    wire = pf.Structure(arms, ports=[pf.Port((0, 0.05), (-0.1, 0.1), 0, "y")])
    assert wire.matches()[0].frequency == pytest.approx(0.48 * 3e8 / 40, rel=0.03)
    assert pf.Structure([GROUND, sheet((0, 20), (0, 40), 9000)]).unknowns(2.45e9) < 1000


@pytest.mark.parametrize("hertz", [2.45e12, 2.45e15, 2.45e18, 1e300])
@pytest.mark.parametrize(
    "solve",
    [
        lambda hertz: dipole().impedance(hertz),
        lambda hertz: on_board().s_parameters(hertz),
        lambda hertz: pf.FullWaveModel(PLATE, BOARD).impedance(FEED, hertz),
    ],
)
def test_a_frequency_multiplied_twice(solve, hertz):
    with pytest.raises(ValueError, match=r"wavelengths.*in hertz \(2.45 GHz is 2.45e9\)"):
        solve(hertz)


@pytest.mark.parametrize(
    "make",
    [
        lambda thickness: dipole(thickness=thickness),
        lambda thickness: on_board(sheets=[strip(thickness)]),
        lambda thickness: pf.FullWaveModel(PLATE, BOARD, sheets=[strip(thickness)]),
        lambda thickness: on_board(replace(PLATE, thickness=thickness)),
        lambda thickness: pf.FullWaveModel(replace(PLATE, thickness=thickness), BOARD),
    ],
)
def test_a_foil_of_35_millimetres(make):
    make(35e-6), make(0.0017)
    with pytest.warns(pf.PifaWarning, match=r"is 35 mm.*35 µm is 35e-6") as caught:
        make(0.035)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("unit", "thickness", "hertz", "cause"),
    [
        (1, 0, "2.45GHz", "were millimetres given? As it is, the mesh"),
        (1e-3, 0, "2450GHz", "in hertz"),
        (1e-3, 0, "2.45e9GHz", "is the unit right"),
        (1e-3, 0.035, "2.45GHz", "35e-6"),
    ],
)
def test_a_file_in_the_wrong_unit_on_the_command_line(run, tmp_path, unit, thickness, hertz, cause):
    width = [-unit, unit]
    arms = [
        {"x": width, "y": [y * unit, (y + 29) * unit], "z": 0, "thickness": thickness}
        for y in (-30, 1)
    ]
    content = {"sheets": arms, "ports": [{"x": width, "y": width, "z": 0, "axis": "y"}]}
    (tmp_path / "a.json").write_text(json.dumps(content))
    assert cause in run(f"solve a.json --frequency {hertz}")[2]


def square(side, **options):
    return pf.Structure([sheet((0, side), (0, side), 0)], **options)


def test_a_larger_board_has_a_larger_estimate_which_tends_to_two_unknowns_a_cell():
    sides = np.geomspace(900, 40_000, 12)
    with pytest.warns(pf.PifaWarning, match="millimetres"):
        boards = [square(side, mesh_frequency=3e9) for side in sides]
    found = np.array([estimate(refusal(each.unknowns, 3e9)) for each in boards])
    assert (np.diff(found) > 0).all()
    assert found == pytest.approx(2 * (sides / 10) ** 2, rel=0.15)  # cells of λ/10 are 10 mm


@pytest.mark.parametrize(
    ("make", "count"),
    [  # The counts are those of whole meshes, from a build with no limit.
        (lambda: replace(PIFA, refine=12), 62698),
        (lambda: replace(PIFA, refine=30), 403460),
        (lambda: replace(PIFA, blocks=[block((0, 200), (0, 200), (-200, -1), 4)]), 215741),
    ],
)
def test_the_estimate_is_the_true_count(make, count):
    assert estimate(refusal(make().unknowns, 2e9)) == pytest.approx(count, rel=0.01)


def test_the_refusal_names_the_costliest_part_first():
    cube = block((0, 200), (0, 200), (-200, -1), 4)
    message = refusal(replace(PIFA, blocks=[block((0, 5), (0, 5), (0, 4), 2), cube]).unknowns, 3e9)
    assert re.search(r"it takes \d+ for blocks\[1\] at x = \(0, 0.2\)", message)
    for others in [], [sheet((0, 9), (50, 60), 3)]:
        model = pf.FullWaveModel(PLATE, pf.Ground((-0.5, 0.5), (0, 1)), sheets=others)
        assert re.search(r"it takes \d+ for the ground at", refusal(model.unknowns, FEED, 2e9))


@pytest.mark.filterwarnings("ignore:refine = ")
@pytest.mark.parametrize(
    "large",
    [
        square(900),
        replace(PIFA, refine=12),
        replace(PIFA, blocks=[block((0, 150), (0, 150), (-100, -1), 4)]),
        pf.Board(pf.Ground((-0.4, 0.4), (-0.4, 0.4)), [pf.Element(PLATE, FEED, rotation=0.5)]),
    ],
)
def test_the_advice_can_be_followed(large):
    message = refusal(large.unknowns, 3e9)
    refine = float(re.search(r"set refine = ([\d.]+)", message)[1])
    assert 1500 < replace(large, refine=refine).unknowns(3e9) <= 8100


def test_the_frequencies_that_are_advised_fit():
    large = square(900)
    top = re.search(r"no frequency above (\S+) Hz", refusal(large.unknowns, 3e9))[1]
    assert 5000 < large.unknowns(float(top)) <= 8000

    board = on_board(ground=pf.Ground((-0.35, 0.35), (0, 0.7)))
    message = refusal(board.unknowns, 1.234e9)
    assert "no frequency above" not in message  # since this is its coarsest mesh
    hertz = float(re.search(r"a Structure with mesh_frequency = ([\d.e+]+)", message)[1])
    assert replace(board.structure, mesh_frequency=hertz).unknowns(1.234e9) <= 8000


def test_no_advice_is_given_that_would_not_help():
    assert refusal(square(9000, mesh_frequency=3e9).unknowns, 3e9).endswith("smaller or simpler")


def test_a_tuned_model_is_written_with_its_feed(tmp_path):
    def build(feed_y):
        return pf.FullWaveModel(PLATE), pf.Feed(0, feed_y)

    tuned = pf.tune(build, {"feed_y": (0.004, 0.02)}, [(2.0e9, 2.01e9)], goal_db=0.01)
    pf.io.write_structure(tmp_path / "a.json", tuned)
    (port,) = pf.io.read_structure(tmp_path / "a.json").ports
    assert port.y == (tuned.sizes["feed_y"],) * 2
