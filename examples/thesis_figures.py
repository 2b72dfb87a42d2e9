"""Redraws the computed curves of V. Antonchik's thesis: python thesis_figures.py [folder]

The figures keep the thesis's numbers. They show the models alone, with its misprints corrected.
Needs matplotlib.
"""

import math
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import pifa_fast as pf

FREQUENCY = 299_792_458 / 0.308
WAVELENGTH, HEIGHT = 0.308, 0.001
BRASS: dict[str, Any] = {"conductivity": 1.5e7, "thickness": 0.0017}

# The thesis's cavity model has no fringing, so both of these resonate at FREQUENCY.
cavity = partial(pf.CavityModel, fringing=False)
RECTANGLE = pf.RectangularPifa(WAVELENGTH / 4, WAVELENGTH / 2, HEIGHT)
SEMICIRCLE = pf.SemicircularPifa(1.8411837813406593 * WAVELENGTH / (2 * np.pi), HEIGHT)
PROTOTYPE = pf.RectangularPifa(0.074, 0.148, HEIGHT, **BRASS)
ROUND_PROTOTYPE = pf.SemicircularPifa(0.09, HEIGHT, **BRASS)

FLOOR_DB = -30
STYLES = ["-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]
PLANES = {"XZ": "XZ plane (H)", "YZ": "YZ plane (E)", "XY": "XY plane (ground)"}

Curves = Mapping[str, ArrayLike]
FIGURES: dict[str, tuple[str, Callable[[Figure], None]]] = {}


def figure(number: str, title: str) -> Callable[[Callable[[Figure], None]], None]:
    return lambda draw: FIGURES.update({number: (title, draw)})


def plot(ax: Any, x: ArrayLike, curves: Curves, **labels: Any) -> None:
    for style, (name, y) in zip(STYLES, curves.items(), strict=False):
        ax.plot(x, y, linestyle=style, label=name)
    ax.set(**labels)
    ax.grid(True, alpha=0.4)
    if ax.name != "polar":
        ax.legend(fontsize="small")


def cut(model: pf.Model, plane: str) -> pf.Cut:
    grid = model.pattern(np.linspace(0, np.pi / 2, 181), np.linspace(0, 2 * np.pi, 721))
    return grid.cut(theta=np.pi / 2) if plane == "XY" else grid.cut(np.pi / 2 * (plane == "YZ"))


def polar(fig: Figure, plane: str, angle: ArrayLike, dbi: Curves, place: int = 111) -> None:
    ax: Any = fig.add_subplot(place, projection="polar")
    floored = {name: np.maximum(values, FLOOR_DB) for name, values in dbi.items()}
    plot(ax, angle, floored, ylim=(FLOOR_DB, 10), yticks=[-20, -10, 0, 10])
    ax.set_title(f"{PLANES[plane]}: dBi against {'φ' if plane == 'XY' else 'θ'}", size="medium")
    ax.legend(fontsize="small", loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=4)
    if plane != "XY":
        ax.set(theta_zero_location="N", theta_direction=-1, thetamin=-90, thetamax=90)
        ax.get_legend().set_bbox_to_anchor((0.5, 0.15))


def components(antenna: pf.Antenna, plane: str, fig: Figure) -> None:
    field = cut(cavity(antenna), plane)
    e_phi = "$E_φ$" if field.e_phi_dbi.max() > -200 else "$E_φ$ = 0"
    polar(fig, plane, field.angle, {"$E_θ$": field.e_theta_dbi, e_phi: field.e_phi_dbi})


for numbers, name, shape in (
    ({"2.8": "XZ", "2.9": "YZ"}, "Rectangle", RECTANGLE),
    ({"2.10": "XZ", "2.11": "YZ", "2.12": "XY"}, "Brass rectangle", replace(RECTANGLE, **BRASS)),
    ({"3.6": "XZ", "3.7": "YZ", "3.8": "XY"}, "Semicircle", SEMICIRCLE),
):
    for number, plane in numbers.items():
        figure(number, f"{name}: far field")(partial(components, shape, plane))


@figure("2.13", "Total field with and without the side slots")
def side_slots(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    for place, plane in ((121, "XZ"), (122, "YZ")):
        three, one = (cut(cavity(RECTANGLE, side_slots=sides), plane) for sides in (True, False))
        # Both for the same end-slot voltage, which makes the E planes coincide.
        same_voltage = one.directivity_dbi + 10 * np.log10(
            one.radiated_power / three.radiated_power
        )
        curves = {"three slots": three.directivity_dbi, "end slot alone": same_voltage}
        polar(fig, plane, three.angle, curves, place)


def pedestals(kind: type[pf.CosinePedestal | pf.NegativePedestal], fig: Figure) -> None:
    cuts = {
        f"C = {c}": cut(cavity(RECTANGLE, illumination=kind(c)), "XY") for c in (1, 0.7, 0.3, 0)
    }
    curves = {name: field.directivity_dbi for name, field in cuts.items()}
    polar(fig, "XY", cuts["C = 1"].angle, curves)


figure("2.14", "Cosine on a pedestal")(partial(pedestals, pf.CosinePedestal))
figure("2.15", "Negative cosine on a pedestal")(partial(pedestals, pf.NegativePedestal))


def on_substrates(eps_r: Iterable[float], side_slots: bool) -> list[pf.CavityModel]:
    plates = (replace(RECTANGLE, height=0.0075, eps_r=each) for each in eps_r)
    return [cavity(plate, side_slots=side_slots) for plate in plates]


@figure("4.1", "Radiation Q and its limits, h = 7.5 mm, $ε_r$ from 1 to 20")
def q_against_size(fig: Figure) -> None:
    eps_r = np.geomspace(1, 20, 40)
    three, one = on_substrates(eps_r, True), on_substrates(eps_r, False)
    radius = math.hypot(RECTANGLE.length / 2, RECTANGLE.width / 2, 0.0075)
    ka = 2 * np.pi / WAVELENGTH * radius / np.sqrt(eps_r)
    curves = {
        "PIFA, three slots": [model.resonance().q for model in three],
        "PIFA, one slot": [model.resonance().q for model in one],
        "limit, one mode": [pf.q_limits(each).single_mode for each in ka],
        "limit, TM and TE": [pf.q_limits(each).tm_and_te for each in ka],
    }
    plot(fig.subplots(), ka, curves, xlabel="ka", ylabel="Q", yscale="log")


@figure("4.2", "Bandwidth at VSWR 2, h = 7.5 mm")
def bandwidth(fig: Figure) -> None:
    eps_r = np.linspace(1, 10, 46)
    curves = {
        name: [100 * model.resonance().bandwidth() for model in on_substrates(eps_r, sides)]
        for name, sides in (("three slots", True), ("one slot", False))
    }
    plot(fig.subplots(), eps_r, curves, xlabel="$ε_r$", ylabel="bandwidth (%)")


def locus(x: ArrayLike, y: ArrayLike) -> list[pf.Feed]:
    return [pf.Feed(*point) for point in zip(*np.broadcast_arrays(x, y), strict=True)]


def resistances(models: Mapping[str, pf.Model], feeds: list[pf.Feed]) -> Curves:
    """Each at its own feed's resonance."""
    return {name: [each.impedance(feed).real for feed in feeds] for name, each in models.items()}


def along_the_length(x: float, fig: Figure) -> None:
    fraction = np.linspace(0, 1, 41)
    models = {
        "uniform end slot": cavity(RECTANGLE),
        "cosine on a pedestal, C = 0.7": cavity(RECTANGLE, illumination=pf.CosinePedestal(0.7)),
    }
    curves = resistances(models, locus(x, fraction * RECTANGLE.length))
    plot(fig.subplots(), fraction, curves, xlabel="y/L", ylabel="resistance (Ω)")


figure("4.3", "Cavity model, fed on the centre line")(partial(along_the_length, 0))
figure("4.4", "Cavity model, fed on a side slot")(partial(along_the_length, RECTANGLE.width / 2))


@figure("4.5", "Circular polarization")
def hands(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    for place, plane in ((121, "XZ"), (122, "YZ")):
        field = cut(cavity(RECTANGLE), plane)
        polar(fig, plane, field.angle, {"RHCP": field.rhcp_dbi, "LHCP": field.lhcp_dbi}, place)


@figure("4.8", "Axial ratio")
def axial_ratios(fig: Figure) -> None:
    theta, phi = np.arange(91), np.arange(361)
    shapes: dict[str, pf.Antenna] = {"rectangle": RECTANGLE, "semicircle": SEMICIRCLE}
    axes = fig.subplots(2, sharex=True)
    for ax, (name, antenna) in zip(axes, shapes.items(), strict=True):
        ratio = cavity(antenna).pattern(np.radians(theta), np.radians(phi)).axial_ratio_db
        image = ax.pcolormesh(phi, theta, np.minimum(ratio, 30), vmin=0, vmax=30)
        ax.set(title=name, ylabel="θ (°)", xticks=range(0, 361, 45), yticks=range(0, 91, 45))
    axes[1].set_xlabel("φ (°)")
    fig.colorbar(image, ax=axes, label="dB", extend="max")


@figure("5.4", "End-slot conductance, h = λ/308")
def end_conductance(fig: Figure) -> None:
    width = np.linspace(0.01, 1.5, 300)
    conductance = partial(pf.end_slot_conductance, width * WAVELENGTH, HEIGHT, FREQUENCY)
    curves = {
        "aperture": 1e3 * conductance(method="aperture"),
        "cavity": 1e3 * conductance(method="cavity"),
        "voltage source": 1e3 * conductance(method="voltage_source"),
    }
    w = 2 * np.pi * width
    for last in (4, 10):  # the thesis cuts the series of Si short, which drops this from w·Si(w)
        odd = range(2 * last + 3, 61, 2)
        tail = sum((-1) ** (n // 2) * w ** (n + 1) / (n * float(math.factorial(n))) for n in odd)
        curves[f"aperture, Si cut at k = {last}"] = curves["aperture"] - 1e3 * tail / (
            np.pi * 376.73
        )
    plot(fig.subplots(), width, curves, xlabel="W/λ", ylabel="G (mS)", ylim=(0, 14))


@figure("5.5", "End-slot susceptance, h = 1 mm")
def end_susceptance(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    width = np.linspace(0.01, 1, 100)
    methods: list[Literal["hammerstad", "wiener_hopf", "kirschning", "fringing"]]
    methods = ["hammerstad", "wiener_hopf", "kirschning", "fringing"]
    for ax, eps_r in zip(fig.subplots(1, 2), (1, 2.5), strict=True):
        slot = width * WAVELENGTH, HEIGHT, FREQUENCY, eps_r
        curves = {str(name): 1e3 * pf.end_slot_susceptance(*slot, method=name) for name in methods}
        plot(ax, width, curves, xlabel="W/λ", ylabel="B (mS)", title=f"$ε_r$ = {eps_r}")


@figure("5.6", "Booker's side slot against its height, L = λ/4")
def booker_against_height(fig: Figure) -> None:
    height = np.geomspace(0.002, 0.5, 50)
    y = 1e3 * pf.side_slot_admittance(WAVELENGTH / 4, height * WAVELENGTH / 4, FREQUENCY)
    labels = {"xlabel": "h/L", "ylabel": "mS", "xscale": "log", "ylim": (0, 1.5)}
    plot(fig.subplots(), height, {"conductance": y.real, "susceptance": y.imag}, **labels)


@figure("5.7", "Booker's side slot against its length, h = 1 mm")
def booker_against_length(fig: Figure) -> None:
    length = np.linspace(0.05, 1, 200)
    y = 1e3 * pf.side_slot_admittance(length * WAVELENGTH / 2, HEIGHT, FREQUENCY)
    curves = {"susceptance": y.imag, "conductance": y.real}
    plot(fig.subplots(), length, curves, xlabel="2L/λ, the slot with its image", ylabel="mS")


def line_models(plate: pf.RectangularPifa) -> dict[str, pf.Model]:
    return {"three slots": pf.LineModel(plate, slots=3), "one slot": pf.LineModel(plate, slots=1)}


@figure("5.9", "Line models, fed on the centre line")
def lines_along_the_centre(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    fraction = np.linspace(0, 1, 41)
    feeds = locus(0, fraction * RECTANGLE.length)
    for ax, height in zip(fig.subplots(1, 3, sharey=True), (1, 4, 7.5), strict=True):
        curves = resistances(line_models(replace(RECTANGLE, height=height / 1e3)), feeds)
        plot(ax, fraction, curves, xlabel="y/L", title=f"h = {height} mm")
    fig.axes[0].set_ylabel("resistance (Ω)")


@figure("5.10", "Line models, fed on the end slot of 146 × 78 mm")
def lines_along_the_end(fig: Figure) -> None:
    x = np.linspace(-0.073, 0.073, 41)
    models = line_models(replace(PROTOTYPE, length=0.078, width=0.146))
    curves = resistances(models, locus(x, 0.078))
    plot(fig.subplots(), 1e3 * x, curves, xlabel="x (mm)", ylabel="resistance (Ω)")


def resonances(ax: Any, antenna: pf.Antenna, at: Any, feeds: list[pf.Feed], **labels: Any) -> None:
    models = line_models(antenna) if isinstance(antenna, pf.RectangularPifa) else {}
    models["cavity, with fringing"] = pf.CavityModel(antenna)
    models["modal"] = pf.ModalModel(antenna)
    curves = {
        name: [model.resonance(feed).frequency / 1e6 for feed in feeds]
        for name, model in models.items()
    }
    plot(ax, at, curves, ylabel="resonance (MHz)", **labels)


@figure("6.6", "Resonance of the rectangular prototype")
def resonance_along_the_length(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    y = np.linspace(0.002, 0.074, 37)
    axes = fig.subplots(1, 2, sharey=True)
    for ax, name, x in zip(axes, ("centre line", "side slot"), (0, 0.074), strict=True):
        resonances(ax, PROTOTYPE, 1e3 * y, locus(x, y), xlabel="y (mm)", title=name)


@figure("6.7", "Resonance of the rectangular prototype, fed on the end slot")
def resonance_along_the_end(fig: Figure) -> None:
    x = np.linspace(-0.074, 0.074, 37)
    resonances(fig.subplots(), PROTOTYPE, 1e3 * x, locus(x, 0.074), xlabel="x (mm)")


@figure("6.8", "Resonance of the semicircular prototype")
def resonance_of_the_semicircle(fig: Figure) -> None:
    fig.set_size_inches(10, 4.5)
    rho, phi = np.linspace(0.005, 0.09, 18), np.linspace(10, 170, 17)
    places = {
        "centre line": (1e3 * rho, 1j * rho, "ρ (mm)"),
        "45° off the centre": (1e3 * rho, rho * np.exp(0.25j * np.pi), "ρ (mm)"),
        "rim": (phi, 0.09 * np.exp(1j * np.radians(phi)), "φ (°)"),
    }
    axes = fig.subplots(1, 3, sharey=True)
    for ax, (name, (at, points, label)) in zip(axes, places.items(), strict=True):
        feeds = locus(points.real, points.imag)
        resonances(ax, ROUND_PROTOTYPE, at, feeds, xlabel=label, title=name, ylim=(940, 960))


def draw(number: str) -> Figure:
    title, fill = FIGURES[number]
    fig = Figure(figsize=(6, 4.5), layout="constrained")
    fig.suptitle(f"{number}  {title}")
    with warnings.catch_warnings():
        # The thesis compares the slot formulas well outside their stated ranges.
        warnings.filterwarnings("ignore", "the .* formula is stated", pf.PifaWarning)
        fill(fig)
    return fig


if __name__ == "__main__":
    folder = Path(sys.argv[1] if len(sys.argv) > 1 else "thesis_figures")
    folder.mkdir(parents=True, exist_ok=True)
    for number in FIGURES:
        draw(number).savefig(folder / f"figure-{number}.png", dpi=100)
    print(f"{len(FIGURES)} figures are in {folder}")
