"""An inductor in a printed arm that does not fit."""

import functools
import json
import re

import ezdxf
import numpy as np
import pytest
import shapely

import pifa_fast as pf
from made_up_parts import SWEEP, coil, written
from pifa_fast._fabrication.plan import plan_of
from pifa_fast._fabrication.printed_sizes import printed_sizes
from pifa_fast.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:(refine = 0|the inductor of .* no self-resonance)")

BOARD = {"thickness": 0.001, **pf.materials.substrate("FR-4"), **pf.materials.metal("copper")}
NARROW, SMALL = pf.Ground((0, 0.014), (-0.03, 0)), pf.Ground((0, 0.025), (-0.05, 0))
STRAIGHT = {"trace": 0.001, "meanders": 0, "refine": 0.6}
E12 = 10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82


def drawn(**given):
    sizes = {"arm": 0.022, "trace": 0.00025, "feed_offset": 0.004, "inductor": 22e-9}
    return pf.printed_ifa(SMALL, 0.01, **BOARD, **sizes | given)


@functools.cache
def at_868(**given):
    return pf.design_printed(868e6, SMALL, 0.01, **BOARD, inductor=True, refine=0.6, **given)


@pytest.mark.slow
def test_a_linked_gap_is_the_plain_arm():
    sizes = {"trace": 0.0008, "refine": 0.6}
    linked, plain = drawn(inductor=pf.Load(0), **sizes), drawn(inductor=None, **sizes)
    (found,), (wanted,) = (each.matches((1.5e9, 3e9)) for each in (linked, plain))
    assert found.frequency == pytest.approx(wanted.frequency, rel=0.005)


@pytest.mark.slow
def test_the_match_holds_with_a_value_that_can_be_bought(tmp_path):
    found = at_868(values="E12")
    assert round(1e9 * found.inductor.inductance, 9) in E12
    assert found.inductor.q == 40
    again = pf.printed_ifa(SMALL, 0.01, **BOARD, **found.sizes, refine=0.6)
    pf.io.write_structure(tmp_path / "ifa.json", found)
    assert pf.io.read_structure(tmp_path / "ifa.json") == again == found.structure
    assert pf.return_loss_db(again.impedance(868e6)) >= 30


@pytest.mark.slow
def test_the_cost_is_what_a_lossless_part_would_gain():
    found = at_868(values="E12")
    solution = found.solve(868e6)
    lossless = solution.with_circuit({1: pf.Load(inductance=found.inductor.inductance)})
    ratio = solution.efficiency(868e6) / lossless.efficiency(868e6)
    assert ratio == pytest.approx(1 - found.inductor_loss, rel=0.01)


@pytest.mark.slow
def test_the_chosen_layout_beats_a_straight_arm_and_a_part_further_out():
    found, straight = at_868(values="E12"), at_868(values="E12", meanders=0)
    assert straight.return_loss_db >= 30
    assert found.structure.total_efficiency(868e6) > straight.structure.total_efficiency(868e6)
    sizes = straight.sizes | {"inductor_offset": 0.012}
    far = pf.printed_ifa(SMALL, 0.01, **BOARD, **sizes, refine=0.6).solve(868e6)
    tuned = [far.with_circuit({1: pf.Load(inductance=n * 1e-9, q=40)}) for n in range(60, 200)]
    best = max(tuned, key=lambda each: pf.return_loss_db(each.impedance(868e6)))
    assert best.efficiency(868e6) < straight.structure.efficiency(868e6)


@pytest.mark.slow
def test_an_inductor_comes_unasked_only_where_copper_is_of_no_use():
    design = functools.partial(pf.design_printed, 2.45e9, clearance=0.007, **BOARD, **STRAIGHT)
    with pytest.warns(pf.PifaWarning) as caught:
        found = design(NARROW)
    said = " ".join(str(each.message) for each in caught)
    assert re.search("copper alone gives no match.* nH .* no self-resonance", said)
    assert found.return_loss_db >= 30
    assert found == design(NARROW, inductor=True)
    wide = pf.Ground((0, 0.026), (-0.03, 0))
    plain = design(wide, inductor=True)
    assert (plain.inductor, plain.inductor_loss) == (None, 0)
    assert plain == design(wide, inductor=False)


@pytest.mark.slow
def test_the_command_chooses_from_a_library_and_writes_what_it_solved(tmp_path, capsys):
    for nano in 5.6, 6.8, 8.2, 10, 12:
        written(tmp_path / f"XY {nano}nH.s2p", coil(1e-9 * nano, SWEEP))
    words = "design --printed -f 2.45GHz --ground 14mm 30mm --clearance 7mm --height 1mm "
    words += "--substrate FR-4 --trace 1mm --meanders 0 --refine 0.6 --inductor --json --library"
    assert main([*words.split(), str(tmp_path), "-o", str(tmp_path / "ifa.json")]) == 0
    report = json.loads(capsys.readouterr().out)
    whole = pf.io.read_structure(tmp_path / "ifa.json")
    assert report["inductor"].startswith(whole.ports[1].load.model.name)
    assert report["inductor_loss_percent"] == pytest.approx(report["lost_in_lumped_parts_percent"])
    assert pf.return_loss_db(whole.impedance(2.45e9)) >= 30


@pytest.mark.parametrize("trace", [0.00025, 0.0008, 0.0015])
@pytest.mark.parametrize(("package", "length"), [("0402", 1.0), ("0603", 1.6)])
def test_the_exports_have_the_parts_pads_and_its_gap(tmp_path, trace, package, length):
    whole = drawn(trace=trace, package=package, inductor_offset=0.005, line_width=0.001)
    x, y = (1e3 * np.mean(span) for span in (whole.ports[1].x, whole.ports[1].y))
    pf.io.write_kicad_footprint(tmp_path / "ifa.kicad_mod", whole)
    pads = re.findall(
        r'pad "[34]" smd rect \(at (\S+) \S+\) \(size (\S+) (\S+)\).*F.Paste',
        (tmp_path / "ifa.kicad_mod").read_text(),
    )
    (left, size, width), (right, _, _) = sorted(np.array(pads, float).tolist())
    assert right - left - size < length - 0.4  # both ends of the chip lie on its pads
    assert (right - left + size > length + 0.4, width >= length / 2) == (True, True)
    pf.io.write_dxf(tmp_path / "ifa.dxf", whole)
    outlines = ezdxf.readfile(tmp_path / "ifa.dxf").modelspace().query('*[layer=="METAL_Z0"]')
    copper = shapely.union_all([shapely.Polygon(each.get_points("xy")) for each in outlines])
    assert 2 * copper.distance(shapely.Point(x, y)) == pytest.approx(right - left - size)


def test_the_drawing_names_the_part_and_its_sizes():
    whole = drawn(meanders=2, depth=0.005, short_meanders=1, short_depth=0.007, leg=0.009)
    plan = plan_of(whole)
    sizes = printed_sizes(plan, plan.metal[0].shape)
    assert (sizes.tap, sizes.meander[1], sizes.short_foot) == (None, 4, 2)
    legend = pf.plot.drawing(whole).get_legend()
    assert "Load, 22 nH" in [text.get_text() for text in legend.get_texts()]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"inductor_offset": 0.0005}, "inductor_offset must be from"),
        ({"inductor_offset": 0.02}, "to keep its pads on the arm"),
        ({"inductor": None, "inductor_offset": 0.005}, "given with inductor"),
        ({"inductor": 22}, "in SI units"),
        ({"arm": 0.005}, "longer, to hold a 0402 inductor"),
        ({"package": "0805"}, "package must be one of"),
        ({"short_meanders": 9}, "short_meanders must be at most"),
        ({"short_meanders": 1, "tap": 0.003}, "tap must be left out"),
        ({"short_depth": 0.003}, "given with short_meanders"),
    ],
)
def test_a_part_with_no_room_is_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        drawn(**given)


def test_a_stock_with_no_usable_inductor_is_refused():
    resonant = pf.PartModel("1U0", SWEEP, coil(1e-6, SWEEP))
    for given, cause in [
        ({"library": [resonant]}, "no inductor .* well below its self-resonance"),
        ({"values": "E7"}, "values must be one of"),
        ({"inductor_q": 0}, "inductor_q must be"),
    ]:
        with pytest.raises(ValueError, match=cause):
            pf.design_printed(868e6, SMALL, 0.01, **BOARD, inductor=True, **given)
