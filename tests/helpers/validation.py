"""Rewrites the tables of docs/validation.md: python tests/helpers/validation.py"""

import json
import re
import warnings
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

import designs
import grid_on_ground
import layouts
import made_in_kicad
import pifa_fast as pf
import structures
from boards import BOARDS, MIRRORED, errors_of
from fullwave import CASES, FURTHER, PAIRS, SINGLE, errors_against
from pifa_fast.antenna import extent
from support import RECTANGLE, SEMICIRCLE, C

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
MODELS = {
    "modal": pf.ModalModel,
    "cavity": pf.CavityModel,
    "line, 3 slots": pf.LineModel,
    "line, 1 slot": partial(pf.LineModel, slots=1),
}
MEASURED = {
    "rectangle, 148 × 74 mm": (RECTANGLE, "975 MHz", "65 %", "4.3 dBi"),
    "semicircle, radius 90 mm": (SEMICIRCLE, "915 MHz", "45 %", "3.8 dBi"),
}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def signed(value, digits, unit):
    return (
        "" if value is None else f"{round(value, digits) + 0:+.{digits}f} {unit}".replace("-", "−")
    )


def of_curve(off):
    dip = None if off.dip is None else 100 * off.dip
    return signed(dip, 2, "%"), signed(100 * off.shift, 2, "%"), f"{off.rest:.3f}"


def built(name, antenna):
    """None if the model does not take this antenna."""
    try:
        return MODELS[name](antenna)
    except ValueError as error:
        if "ModalModel" not in str(error):
            raise
        return None


def full_wave():
    rows = []
    for name, board in BOARDS.items():
        off, unknowns = errors_of(name), board.model().unknowns(board.feed, board.frequency[-1])
        patterns = [errors_of(name, True), off] if name in MIRRORED else [off]
        patterns = [each for each in patterns if each.field is not None]
        rows.append(
            [
                f"`{name}`",
                str(unknowns),
                *of_curve(off),
                " or ".join(signed(each.directivity_db, 2, "dB") for each in patterns),
                " or ".join(f"{100 * each.field:.1f} %" for each in patterns),
            ]
        )
    return table(["case", "unknowns", "dip", "shift", "rest", "directivity", "field"], rows)


def full_wave_structures():
    rows = []
    for name in (*structures.CASES, *structures.PUBLISHED):
        off = structures.errors_of(name)
        curve = of_curve(off)
        field = signed(off.directivity_db, 2, "dB"), f"{100 * off.field:.1f} %"
        rows.append([f"`{name}`", str(off.unknowns), *curve, *field, signed(off.s21_db, 2, "dB")])
    header = ["case", "unknowns", "dip", "shift", "rest", "directivity", "field", "peak of S21"]
    return table(header, rows)


def array_on_ground():
    """With few digits, since a compressed matrix differs by 1e-5 between instruction sets."""
    rows = []
    for name, run in grid_on_ground.FINEST.items():
        off = grid_on_ground.errors_of(name)
        pairs = zip((off.reflection, off.coupling), grid_on_ground.allowed(run), strict=True)
        curves = (f"{error:.3f} of {most:.3f}" for error, most in pairs)
        field = signed(off.directivity_db, 1, "dB"), f"{100 * off.field:.1f} %"
        mesh = f"{run['cells'] / 1e6:.1f} million", str(run["steps"]), f"{run['cpu_seconds']} s"
        rows.append([name, *mesh, *curves, signed(off.strongest_db, 1, "dB"), *field])
    header = ["driven port", "its cells", "its steps", "its CPU time", "reflection", "couplings"]
    return table([*header, "strongest coupling", "directivity", "field"], rows)


def outlines():
    def megahertz(*hertz):
        return ", ".join(f"{each / 1e6:.0f}" for each in hertz) + " MHz"

    rows = []
    for name in layouts.CASES:
        dips = layouts.staircase_dips(name)
        theirs = (
            megahertz(*(hertz for _, hertz in dips)),
            megahertz(*map(layouts.extrapolated, pairwise(dips))),
            megahertz(layouts.extrapolated(dips)),
        )
        unknowns, error = layouts.unknowns_and_error(name)
        rows.append([f"`{name}`", *theirs, str(unknowns), signed(100 * error, 2, "%")])
    return table(["case", "staircases", "by pairs", "extrapolated", "unknowns", "dip"], rows)


def substrate_loss():
    rows = [
        [f"{tan_delta:.3f}", f"{100 * theirs:.1f} %", f"{100 * ours:.1f} %"]
        for tan_delta, theirs, ours in structures.efficiencies()
    ]
    return table(["tan δ", "openEMS", "`Structure`"], rows)


def published():
    rows = []
    for name, path in structures.PUBLISHED.items():
        theirs, ours = json.loads(path.read_text())["published"], structures.published_match(name)
        (dip,), band = theirs["dip_hz"], theirs.get("bandwidth_hz") or np.ptp(theirs["band_hz"])
        megahertz = [
            f"{each / 1e6:.0f} MHz" for each in (dip, ours.frequency, band, ours.bandwidth)
        ]
        higher = signed(100 * (ours.frequency / dip - 1), 1, "%")
        rows.append([f"`{name}`", *megahertz[:2], higher, *megahertz[2:]])
    return table(["case", "their dip", "ours", "difference", "their band", "ours"], rows)


def against_openems(name):
    rows = []
    for case in [*SINGLE, *FURTHER.values()]:
        if model := built(name, case.antenna):
            off = errors_against(case, model)
            rows.append(
                [
                    f"`{case.name}`",
                    signed(100 * off.resonance, 2, "%"),
                    signed(100 * off.resistance, 1, "%"),
                    signed(off.reactance, 1, "Ω"),
                    signed(100 * off.q, 1, "%"),
                    signed(off.directivity_db, 2, "dB"),
                    "" if off.field is None else f"{100 * off.field:.1f} %",
                ]
            )
    return table(
        ["case", "resonance", "resistance", "reactance", "Q", "directivity", "field"], rows
    )


def convergence():
    cutoffs, rows = (4.5, 6, 9, 12, 18, 24), []
    for case in [*SINGLE, FURTHER["rect-short-pin"]]:
        if re.search("short|fr4|thick$|semi-ptfe", case.name):
            errors = [errors_against(case, pf.ModalModel(case.antenna, each)) for each in cutoffs]
            rows.append(
                [f"`{case.name}`", *(signed(100 * off.resonance, 2, "%") for off in errors)]
            )
    return table(["`cutoff`", *map(str, cutoffs)], rows)


def designed():
    case = FURTHER["designed"]
    frequency = np.linspace(2.4e9, 2.5e9, 1001)
    ohms = 50 * (1 + case.complexes("s11")) / (1 - case.complexes("s11"))
    fit = np.polynomial.Polynomial.fit(case.openems["frequency"][12:34], 1 / ohms[12:34], 10)
    loss = pf.return_loss_db(1 / fit(frequency))
    rows = [["at 2450 MHz", f"{loss[500]:.1f} dB"]]
    rows.append([f"best, at {frequency[loss.argmax()] / 1e6:.0f} MHz", f"{loss.max():.1f} dB"])
    return table(["openEMS", "return loss"], rows)


def designs_on_boards():
    rows = []
    for name, title in designs.TITLES.items():
        found = designs.designed(name)
        assert found.return_loss_db >= 30
        checks = designs.refined_db(name), designs.openems_db(name, found.frequency)
        rows.append([title, "over 30 dB", *(f"{each:.0f} dB" for each in checks)])
    dual_band = (f"{each:.1f} dB" for each in designs.dual_band_db())
    rows.append(["Two bands, 9 mm over 40 × 100 mm", *dual_band])
    return table(["design", "its own model", "`refine=2`", "openEMS"], rows)


def built_boards():
    rows = []
    for faces in made_in_kicad.POURED:
        losses = (made_in_kicad.match_and_rules(faces, length)[0] for length in (5, 10, 15))
        rows.append([f'`"{faces}"`', *(f"{each:.0f} dB" for each in losses)])
    rows.insert(
        1, ["the same in openEMS", "", f"{designs.openems_db('made-in-kicad', 2.45e9):.0f} dB", ""]
    )
    return table(["`faces`", "5 mm of line", "10 mm", "15 mm"], rows)


def coupling():
    rows = []
    for case in PAIRS:
        array = pf.Array(pf.ModalModel(case.antenna), case.feed, case.positions)
        sweeps = case.complexes("s21"), array.s_parameters(case.openems["frequency"])[:, 1, 0]
        rows.append(
            [f"`{case.name}`", *(signed(20 * np.log10(abs(s).max()), 2, "dB") for s in sweeps)]
        )
    return table(["peak of S21", "openEMS", "`Array`"], rows)


def shapes():
    counts, rows = (2, 4, 8), []
    for name in ("rect-air-thin", "rect-air-thick", "rect-short-corner", "semi-air"):
        case = CASES[name]
        model = pf.ModalModel(case.antenna)
        grid = pf.grid_positions(4, 4, 0.6 * C / model.resonance().frequency)
        *few, every = (
            pf.Array(model, case.feed, grid, modes=n).s_parameters() for n in (*counts, 400)
        )
        rows.append([f"`{name}`", *(f"{abs(each - every).max():.4f}" for each in few)])
    return table(["`modes`", *map(str, counts)], rows)


def prototypes():
    rows = []
    for title, (antenna, *measured) in MEASURED.items():
        rows.append([title, "measured", *measured])
        middle = extent(antenna)[1] / 2
        ground = pf.Ground((-0.2, 0.2), (middle - 0.15, middle + 0.15))
        models = {"full-wave": (pf.FullWaveModel(antenna, ground), pf.Feed(0, 0.024))}
        for name, (model, feed) in (
            models | {n: (built(n, antenna), None) for n in MODELS}
        ).items():
            if model:
                found, gain = model.resonance(feed), model.peak(feed=feed).gain_dbi
                figures = f"{found.frequency / 1e6:.0f} MHz", f"{100 * found.efficiency:.0f} %"
                rows.append(["", name, *figures, f"{gain:.1f} dBi"])
    return table(["prototype", "", "resonance", "efficiency", "gain"], rows)


TABLES = {name: partial(against_openems, name) for name in MODELS}
TABLES |= {
    make.__name__: make for make in (full_wave, convergence, designed, coupling, shapes, prototypes)
}
TABLES |= {make.__name__: make for make in (full_wave_structures, substrate_loss, published)}
TABLES |= {make.__name__: make for make in (outlines, designs_on_boards, array_on_ground)}
if made_in_kicad.kicad_python():
    TABLES["built_boards"] = built_boards


def refreshed(page):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pf.PifaWarning)
        for name, make in TABLES.items():
            marker = f"<!-- table: {name} -->\n"
            before, after = page.split(marker)
            page = before + marker + make() + re.sub(r"\A(\|.*\n)*", "", after)
    return page


if __name__ == "__main__":
    PAGE.write_text(refreshed(PAGE.read_text("utf-8")), "utf-8")
