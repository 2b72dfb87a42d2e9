"""What the README and the examples show does run."""

import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import designs
import pifa_fast as pf
import validation
from pifa_fast.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")


def names_after_running(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    return names


@pytest.mark.slow
def test_the_solution_pages_python_runs():
    names = names_after_running("docs/solution.md")
    assert names["match"].frequency == pytest.approx(1.02e9, rel=0.01)  # by openEMS
    assert pf.io.read_s1p("phone.s1p").f == pytest.approx(names["solution"].frequencies)


def test_the_part_pages_python_runs():
    part = names_after_running("docs/parts.md")["part"]
    assert str(part) == "coil-22N (22 nH)"
    assert part.impedance(2.44e9) == pytest.approx(3 + 489j, abs=0.5)


@pytest.mark.slow
def test_the_array_pages_python_runs():
    assert names_after_running("docs/arrays.md")["s"].shape == (31, 16, 16)


@pytest.mark.slow
def test_the_sweep_pages_python_runs():
    names = names_after_running("docs/sweeps.md")
    for table in ("table", "made", "heights", "boards"):
        assert not any(names[table]["error"])


@pytest.mark.slow
def test_the_yield_pages_python_prints_what_it_says():
    names, page = names_after_running("docs/yield.md"), (ROOT / "docs/yield.md").read_text("utf-8")
    said = float(re.search(r"^yield (\S+) %", page, re.MULTILINE)[1])
    assert 100 * names["spread"].yield_ == pytest.approx(said, abs=1)
    assert 0 < names["plates"].yield_ < 1


@pytest.mark.slow
def test_the_pifa_pages_python_runs():
    names = names_after_running("docs/pifa.md")
    assert names["match"].frequency == pytest.approx(1.02e9, rel=0.01)  # by openEMS
    assert names["resonance"].frequency == pytest.approx(985.9e6, rel=0.015)  # by openEMS


@pytest.mark.slow
def test_the_full_wave_pages_mask_adds_no_unknowns(capsys):
    names_after_running("docs/full-wave.md")
    bare, masked = (line.split()[:2] for line in capsys.readouterr().out.splitlines())
    assert bare[0] == masked[0]
    assert complex(bare[1]).imag < complex(masked[1]).imag  # the mask lowers the resonance


@pytest.mark.slow
def test_the_reference_pages_python_runs():
    assert isinstance(
        names_after_running("docs/reference.md")["solution"].model, pf.reference.Structure
    )


@pytest.mark.slow
def test_the_structure_pages_python_runs():
    names = names_after_running("docs/structures.md")
    assert names["match"].frequency == pytest.approx(2.272e9, rel=0.01)  # by openEMS
    assert pf.io.read_structure("ifa.json") == names["ifa"]


@pytest.mark.slow
def test_the_design_pages_python_runs():
    assert names_after_running("docs/design.md")["tuned"].return_loss_db > 9.5


@pytest.mark.slow
def test_the_tutorial_runs_and_prints_what_it_says(tmp_path):
    printed = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]("tutorial.md")
    designed, swept, covered, retuned, measured, _, _ = printed
    page = (ROOT / "docs/tutorial.md").read_text("utf-8").replace("\n", " ")

    def figure(report, label):
        return float(re.search(rf"^{label}  +(\S+)", report, re.MULTILINE)[1])

    sizes = (figure(designed, name) for name in ("width", "length", "short width"))
    edges = (figure(designed, f"matched band {end}") for end in ("low", "high"))
    assert "{:g} × {:g} mm with a short of {:g} mm".format(*sizes) in page
    assert "from {:.2f} to {:.2f} GHz".format(*edges) in page
    match, return_loss = map(float, covered.split())
    assert f"falls to {match / 1e9:.2f} GHz" in page
    assert f"GHz to {return_loss:.0f} dB" in page
    assert f"now {1e3 * float(retuned.split()[0]):.1f} mm long" in page
    assert abs(figure(measured, "measured shift")) < 1
    assert "warning" not in "".join(printed)
    assert swept.count("\n") > 26
    pictures = {Path(name).name for name in re.findall(r"\(([\w/]+\.png)\)", page)}
    assert {path.name for path in tmp_path.glob("*.png")} == pictures


@pytest.mark.slow
def test_the_board_tutorial_runs_and_prints_what_it_says(tmp_path):
    printed = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]("tutorial-pcb.md")
    report, (parts, tuned, _) = printed[0], printed[3].splitlines()
    fitted, linked, enclosed = map(float, " ".join(printed[1:3]).split())
    page = (ROOT / "docs/tutorial-pcb.md").read_text("utf-8").replace("\n", " ")
    match, low, high = (
        float(re.search(rf"^{label}  +(\S+) GHz", report, re.MULTILINE)[1])
        for label in ("best match frequency", "matched band low", "matched band high")
    )
    assert match == pytest.approx(float(re.search(r"match is at (\S+) GHz", page)[1]), abs=0.02)
    assert low < 2.4 < 2.4835 < high
    said = np.array(re.findall(r"about (\d+) dB", page), float)
    found = np.array([fitted, linked, enclosed, tuned], float)
    assert 10 ** (-found / 20) == pytest.approx(10 ** (-said / 20), abs=0.04)
    assert re.findall(r"[LC]\d", parts) == ["C2", "L1", "C1"]
    assert "warning" not in "".join(printed)
    assert {path.name for path in tmp_path.glob("*.png")} == {"board.png", "network.png"}


@pytest.mark.slow
def test_the_868_mhz_tutorial_runs_and_prints_what_it_says(tmp_path):
    steps = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]
    modelled, fixed, checked = steps("tutorial-868.md")
    page = (ROOT / "docs/tutorial-868.md").read_text("utf-8")

    def figure(report, label):
        return float(re.search(rf"^{label}  +(\S+)", report, re.MULTILINE)[1])

    assert f"dip is at {float(modelled) / 1e6:.0f} MHz" in page
    assert figure(fixed, "measured dip") == pytest.approx(868 - 40, abs=1)
    assert figure(fixed, "cable delay") == pytest.approx(1.45, abs=0.005)  # as it was made up
    assert figure(fixed, "trim") == pytest.approx(figure(page, "Cut"), abs=0.3)
    assert "test cable radiates" in fixed
    assert figure(checked, "measured resonant frequency") == pytest.approx(868, rel=0.004)
    assert {"fix.png", "report.html"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:with 50 µm of etch")
def test_the_space_tutorial_runs_and_prints_what_it_says(tmp_path):
    steps = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]
    modes, places, limits, made, compared = steps("tutorial-space.md")
    page = (ROOT / "docs/tutorial-space.md").read_text("utf-8").replace("\n", " ")
    least = re.search(r"^0 +(?:\S+ +){3}(\S+) +capacitive +y$", modes, re.MULTILINE)[1]
    best, worst = re.search(r"about (\S+)\. .* it is (\S+)\.", places).groups()
    there = re.search(r"^gnss-l1 +(\S+)", limits, re.MULTILINE)[1]
    said = re.findall(r"(?:a Q of|Q there is) (\d+\.\d)", page)
    assert np.array(said, float) == pytest.approx(
        np.array([least, best, worst, there], float), abs=0.1
    )
    assert limits.count(re.search(r'"(can be had.*?)"', page)[1]) == 2
    assert [float(each) > 9 for each in re.findall(r": (\S+) dB", made)] == [True, True]
    shares, ratios = np.array(re.findall(r"[\d.]+", compared), float).reshape(2, 2)
    assert ((shares > 0.7) & (shares < 1) & (ratios > 1)).all()
    assert {"space.png", "antenna.dxf"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:with 50 µm of etch")
def test_the_free_form_pages_python_runs():
    assert names_after_running("docs/free-form.md")["made"].return_loss_db > 10


@pytest.mark.slow
def test_the_limits_page_runs_and_prints_what_it_says(tmp_path):
    printed = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]("limits.md")
    page = (ROOT / "docs/limits.md").read_text("utf-8")
    assert re.search(r"```text\n(.*)\n", page)[1] in printed[0]
    assert "# {:.1f} and {:.4f}".format(*map(float, printed[1].split())) in page
    assert (tmp_path / "limits.png").exists()


@pytest.mark.slow
def test_the_fix_pages_python_runs():
    with pytest.warns(pf.PifaWarning, match="test cable radiates"):
        names = names_after_running("docs/fix.md")
    assert names["fix"].delay == pytest.approx(2e-9, abs=5e-12)
    assert names["match"].frequency == pytest.approx(2.45e9, rel=0.004)


@pytest.mark.slow
def test_the_matching_page_runs_and_prints_what_it_says():
    printed = runpy.run_path(str(ROOT / "docs/run_tutorial.py"))["run_steps"]("matching.md")
    lines = printed[1].splitlines()
    after, before = (float(re.search(r" (0\.\d{5,})", line)[1]) for line in (lines[0], lines[-1]))
    said = (
        f"radiates {100 * before:.0f} % of the power. Two parts raise that to {100 * after:.0f} %"
    )
    assert said in (ROOT / "docs/matching.md").read_text("utf-8").replace("\n", " ")
    assert re.match(r"C2.*, L1 = .*, C1", printed[2])
    assert "warning" not in printed[0]


@pytest.mark.slow
def test_the_dual_band_example_covers_its_bands_as_openems_confirms():
    example = runpy.run_path(str(ROOT / "examples/dual_band.py"))
    tuned, (ours, finer, theirs) = example["main"](), designs.dual_band_db()
    solved = designs.case_of("dual-band")["sizes"]
    assert example["build"](**solved)[0] == designs.board_of("dual-band").model()
    assert tuned.sizes == pytest.approx(solved, abs=1e-3)
    assert tuned.return_loss_db == pytest.approx(ours, abs=1)
    assert min(tuned.return_loss_db, finer, theirs) >= 6


@pytest.mark.slow
def test_the_board_pages_python_runs():
    shutil.copytree(ROOT / "examples", "examples")
    names = names_after_running("docs/pcb.md")
    assert names["match"].low < 2.44e9 < names["match"].high  # for which the example is designed
    assert len(names["product"].sheets) == len(names["structure"].sheets) + 6


@pytest.mark.slow
def test_the_modes_pages_python_prints_what_it_says(capsys):
    names, page = names_after_running("docs/modes.md"), (ROOT / "docs/modes.md").read_text("utf-8")
    said, printed = (
        np.array(re.findall(r"-?\d+\.\d+", text), float)
        for text in (re.search(r"```text\n(.*?)```", page, re.DOTALL)[1], capsys.readouterr().out)
    )
    assert printed[: len(said)] == pytest.approx(said, rel=0.002)
    assert f"resonates at {names['swept'].resonances[0].frequency / 1e9:.2f} GHz" in page
    assert f"carries {100 * names['fed'].shares[0, 0]:.0f} %" in page


def test_the_api_pages_source_is_a_short_dipole():
    pattern = names_after_running("docs/api.md")["pattern"]
    assert pattern.peak.directivity == pytest.approx(1.5, rel=1e-5)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    links = re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8"))
    assert links
    for name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8").lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


@pytest.mark.slow
def test_the_report_pages_python_runs():
    assert names_after_running("docs/report.md")["table"].passed
    assert "Sensor, revision B" in Path("wifi.html").read_text("utf-8")


@pytest.mark.slow
def test_the_file_pages_python_runs(tmp_path):
    names_after_running("docs/files.md")
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".ffs", ".png", ".s1p"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "page", ["README.md", "docs/modes.md", "docs/report.md", "docs/command-line.md"]
)
def test_the_commands_run(page):
    shutil.copytree(ROOT / "examples", "examples")
    commands = re.findall(r"^ *\S*pifa-fast (.*)", (ROOT / page).read_text("utf-8"), re.MULTILINE)
    assert {main(command.split()) for command in commands if "--help" not in command} == {0}


def test_the_page_lists_the_materials_as_they_are():
    page = (ROOT / "docs" / "command-line.md").read_text("utf-8")
    metals, substrates = pf.materials.METALS, pf.materials.SUBSTRATES
    for row in (*zip(*substrates.values(), strict=True), [each / 1e6 for each in metals.values()]):
        assert " | ".join(f"{value:g}" for value in row) in page
    stated = (pf.materials.stated_at(name) for name in substrates)
    assert " | ".join(f"{hertz / 1e9:g}" if hertz else "any" for hertz in stated) in page
    assert all(" | ".join(names) in page for names in (metals, substrates))


@pytest.mark.slow
def test_the_readmes_python_runs():
    names = names_after_running("README.md")
    assert names["band"].low < 920e6 < names["band"].high


@pytest.mark.slow
def test_the_prototypes_example_prints_what_the_validation_page_quotes(capsys):
    runpy.run_path(str(ROOT / "examples" / "prototypes.py"), run_name="__main__")
    rows = re.findall(r"(\d+ MHz), efficiency (\d+ %), gain (\S+ dBi)", capsys.readouterr().out)
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert len(rows) == 4
    assert all(" | ".join(row) in page for row in rows)


@pytest.mark.slow
def test_the_validation_page_is_current():
    page = validation.PAGE.read_text("utf-8")
    assert validation.refreshed(page) == page, "run python tests/helpers/validation.py"
