"""A structure's JSON file, and its picture."""

import json
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import pifa_fast as pf
from round_board import BOARD, coin, every_part
from structures import BAND, FAR_PORT, FEED, PAIR, PIFA, PLATE, block, sheet
from support import DATA

THROUGH = pf.MatchingNetwork((1e9, 4e9), [[[0.1j, 0.9], [0.9, 0.1j]]] * 2)
FULL = pf.Structure(
    [
        PAIR.sheets[0],
        replace(PLATE, thickness=35e-6, cutouts=[pf.Cutout((0, 0.003), (0.008, 0.009))]),
        *PAIR.sheets[2:],
    ],
    [block((0, 10), (0, 16), (0, 4), 2.8, 0.01)],
    [replace(FEED, network=THROUGH), replace(FAR_PORT, load=pf.Load(np.inf, 1e-9, parallel=True))],
    [pf.Via(0.008, 0.012, (0, 0.004), 2e-4)],
    5.8e7,
    1.5,
    groups=[pf.Group([sheet((0, 4), (0, 4), 2)], position=(0.01, 0.028), rotation=0.5)],
    mesh_frequency=3e9,
)
GOOD = {"sheets": [{"x": [0, 0.01], "y": [0, 0.01], "z": 0}]}


@pytest.fixture
def read(tmp_path):
    def reading(content, encoding="utf-8"):
        text = content if isinstance(content, str) else json.dumps(content)
        (tmp_path / "in.json").write_text(text, encoding)
        return pf.io.read_structure(tmp_path / "in.json")

    return reading


@pytest.mark.parametrize("structure", [PIFA, FULL], ids=["plain", "full"])
def test_a_written_structure_reads_back_the_same(tmp_path, structure):
    pf.io.write_structure(tmp_path / "out.json", structure)
    content = json.loads((tmp_path / "out.json").read_text(), parse_constant=pytest.fail)
    assert content["format_version"] == 2
    assert content["ports"][0]["z"] == [0, 0.001]
    assert pf.io.read_structure(tmp_path / "out.json") == structure


def test_a_file_of_format_version_1_opens():
    assert pf.io.read_structure(DATA / "files/structure-1.json") == FULL


def test_a_file_of_format_version_2_opens_and_is_written_alike(tmp_path):
    stored = DATA / "files/structure-2.json"
    assert pf.io.read_structure(stored) == every_part()
    pf.io.write_structure(tmp_path / "out.json", every_part())
    assert json.loads((tmp_path / "out.json").read_text()) == json.loads(stored.read_text())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_other_keys_are_ignored_in_any_unicode(read, encoding):
    named = {"sheets": [GOOD["sheets"][0] | {"name": "ground"}], "note": "1.6 mm", "blocks": None}
    assert read(named, encoding) == pf.Structure([sheet((0, 10), (0, 10), 0)])


def test_a_misspelt_key_gets_a_warning(read):
    spans = {"x": [0, 0.01], "y": [0, 0.01], "z": [0, 0.001]}
    with pytest.warns(pf.PifaWarning, match=r"blocks\[0\]: the key 'tandelta' .* 'tan_delta'"):
        read(GOOD | {"blocks": [spans | {"eps_r": 2, "tandelta": 0.1}]})
    with pytest.warns(pf.PifaWarning, match="'block' .* 'blocks'"):
        read(GOOD | {"block": []})


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ('{\n"sheets": [\n{"x": [0, 1]', "line 4: this is not JSON"),
        ("[" * 100_000, "nested too deeply"),
        ("[]", "one object"),
        ({"band": [1, 2]}, '"sheets" is missing'),
        ('{"sheets": [], "sheets": []}', "'sheets' stands twice"),
        (
            GOOD | {"format_version": 3},
            "format_version must be 1 or 2; a higher one needs a later release",
        ),
        ({"sheets": {}}, r"sheets must be a list"),
        ({"sheets": [3]}, r"sheets\[0\] must be an object"),
        ({"sheets": [{"x": [0, 1], "y": [0, 1]}]}, r"sheets\[0\]: 'z' is missing"),
        (
            {"sheets": [{"x": ["0", 1], "y": [0, 1], "z": 0}]},
            r"sheets\[0\]: the sheet's x must be a real",
        ),
        (
            {"sheets": [{"x": [0, np.nan], "y": [0, 1], "z": 0}]},
            r"sheets\[0\]: the sheet's x must be finite",
        ),
        ({"sheets": [{"points": [[0, 0], [1, 0]], "z": 0}]}, r"sheets\[0\]: the polygon's points"),
        (GOOD | {"blocks": [{"points": [], "eps_r": 2}]}, r"blocks\[0\]: 'z' is missing"),
        (GOOD | {"ports": [{"start": [0, 0, 0], "end": [1, 0, 0]}]}, r"ports\[0\]: 'width' is"),
        (
            GOOD | {"ports": [{"x": [1, 2], "y": 0, "z": [0, 1], "axis": "z"}]},
            r"ports\[0\].* no metal",
        ),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_file_is_named_with_its_fault(read, content, cause):
    with pytest.raises(ValueError, match=rf"in\.json.*{cause}"):
        read(content)


def test_a_failed_write_leaves_the_file(tmp_path):
    (tmp_path / "out.json").write_text("kept")
    with pytest.raises(TypeError, match="must be a Structure"):
        pf.io.write_structure(tmp_path / "out.json", PIFA.sheets)
    assert (tmp_path / "out.json").read_text() == "kept"


def drawn(source, *arguments, **named):
    ax = pf.plot.structure(source, *arguments, ax=Figure().add_subplot(projection="3d"), **named)
    ax.figure.draw_without_rendering()
    return ax


def test_the_picture_has_every_cell_to_scale():
    ax = drawn(PAIR, "mesh", BAND[-1])
    assert sum(len(each.get_paths()) for each in ax.collections) == len(
        PAIR.currents(BAND[-1]).cells
    )
    assert ax.get_ylim() == pytest.approx((0, 63))
    sizes = np.ptp([ax.get_xlim(), ax.get_ylim(), ax.get_zlim()], axis=1)
    assert np.ptp(ax.get_box_aspect() / sizes) < 1e-9
    assert [text.get_text().strip() for text in ax.texts] == ["0", "1"]


def test_the_picture_names_its_parts_and_scales_the_current():
    labels = [text.get_text() for text in drawn(FULL).get_legend().get_texts()]
    assert labels == ["Metal", "Dielectric", "Feed", "Load"]
    bar = drawn(PIFA, "current", 2.9e9).figure.axes[-1]
    levels = 20 * np.log10(PIFA.currents(2.9e9).magnitude)
    assert bar.get_ylim()[0] < np.median(levels) < bar.get_ylim()[1] < levels.max()


@pytest.mark.slow
def test_the_picture_has_a_prisms_outline_and_a_strip_port():
    ax = drawn(coin())
    assert ax.get_ylim() == pytest.approx((-15, 15))
    edges = ax.collections[-1].get_segments()
    assert [len(each) for each in edges] == [
        len(ring.coords) for ring in (BOARD.exterior, *BOARD.interiors) for _ in range(2)
    ]
    assert np.transpose(ax.lines[0].get_data_3d()) == pytest.approx(
        np.array([(-8, 3, 0), (-8, 3.6, 0)])
    )


def test_a_models_current_needs_its_feed():
    model = pf.FullWaveModel(pf.RectangularPifa(0.02, 0.02, 0.003))
    with pytest.raises(ValueError, match="feed"):
        drawn(model, "current", 3e9)
    assert drawn(model, "current", 3e9, feed=pf.Feed(0, 0.004)).get_title() == "Current at 3 GHz"
    with pytest.raises(TypeError, match="source must be a Structure"):
        drawn(pf.ModalModel(model.antenna))
