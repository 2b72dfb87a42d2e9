"""`characteristic_modes`: from a structure and its frequencies to the modes that lead."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arguments.checks import require, whole
from .._arguments.frequencies import checked_band, ends_of
from .._arguments.ndarrays import Floats, floats
from .._jobs.progress import Stages
from ..bands import span_of_names
from ..structures._sources import structure_of
from ._doubts import is_trapped, warn_of_modes, warn_of_use
from ._spectrum import ModalProblem, Spectrum
from ._tracking import Step, Sweep
from .result import CharacteristicModes, ModeResonance, Shapes

MOST_MODES = 200

_BAND_STEP, _FEWEST_IN_BAND = 0.05, 9
_SOURCES = (
    "a Structure, such as Pcb.structure gives, a Board or a FullWaveModel, "
    "or a design or a solution of one"
)


def characteristic_modes(structure: Any, frequency: Any, count: int = 6) -> CharacteristicModes:
    """Finds the currents that a structure carries by its shape alone, and how its feeds drive them.

    They solve X·I = λ·R·I, where R + jX is the impedance matrix on the mesh that `solve` would use,
    after Harrington and Mautz. Dielectrics are included, and all loss is left out. Each feed is a
    short circuit. A load keeps its reactance, and a resistor is a short, or an open if over 377 Ω.

    Args:
        structure: a `Structure`, a `Board` or a `FullWaveModel`, or a design or a `Solution` of
            one. It needs no port.
        frequency: in hertz. A list or an array is a sweep, through which the modes are tracked. A
            tuple (low, high) or a band's name is a sweep at frequencies that the call chooses.
        count: how many modes. At one frequency they are those of the least |λ|. A sweep has the
            first to resonate and then the most significant, by rising |λ| at its lowest frequency.

    Returns:
        A `CharacteristicModes`: `values`, `significance`, `q`, each feed's `shares`, the
        `resonances`, and each mode's `currents` and `pattern`.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet(x=(0, 0.04), y=(0, 0.1), z=0)])
        >>> print(pf.characteristic_modes(board, 900e6, count=3).values.round())
        [ -3. -21.  35.]
        >>> (first,) = pf.characteristic_modes(board, (1e9, 1.5e9)).resonances
        >>> print(f"{first.frequency / 1e9:.2f} GHz, with a Q of {first.q:.0f}")
        1.31 GHz, with a Q of 2
    """
    solved = structure_of(structure, name="structure", allowed=_SOURCES)
    hertz, is_band = _frequencies(frequency)
    count, rising = whole("count", count, 1, MOST_MODES), np.unique(hertz)
    warn_of_use(solved, rising)
    with Stages():
        problem = ModalProblem(solved, float(rising[-1]), count)
        sweep = Sweep(problem, rising)
        tracks, resonant = _leading(sweep, count)
    steps = {step.frequency: step for step in [*sweep.steps, *(step for _, step in resonant)]}
    resonances = [
        ModeResonance(tracks.index(track), step.frequency, float(_if_positive(step.q(track))))
        for track, step in resonant
    ]
    resonances.sort(key=lambda each: each.frequency)
    hertz = np.array(sorted(steps)) if is_band else hertz
    kept = np.union1d(hertz, [each.frequency for each in resonances])

    def table(read: Callable[[Spectrum], Any], *, signed: bool = False, at: Floats = hertz) -> Any:
        rows = np.array([_of_tracks(steps[each], tracks, read, signed) for each in at.flat])
        return rows if at.ndim else rows[0]

    amperes = table(lambda each: each.amperes, signed=True, at=kept).swapaxes(1, 2)
    modes = CharacteristicModes(
        hertz.copy() if hertz.ndim else float(hertz),
        table(lambda each: each.values),
        table(lambda each: _if_positive(each.q)),
        table(lambda each: each.excitations, signed=True),
        table(lambda each: each.amplitudes, signed=True),
        table(lambda each: each.shares),
        tuple(resonances),
        _shapes(problem, kept, amperes),
    )
    warn_of_modes(modes, sweep, tracks, len(problem.matrices))
    return modes


def _frequencies(frequency: Any) -> tuple[Floats, bool]:
    """And whether they stand for a band."""
    frequency = span_of_names(frequency)
    hertz = floats("frequency", frequency)
    allowed = "one frequency, a tuple (low, high) or a list of them, in hertz"
    require(hertz.ndim < 2 and hertz.size > 0, "frequency", allowed, frequency)
    ends_of(hertz)
    if not (isinstance(frequency, tuple) and hertz.size == 2):
        return hertz, False
    low, high = checked_band(hertz)[[0, -1]]
    count = max(math.ceil(math.log(high / low) / _BAND_STEP) + 1, _FEWEST_IN_BAND)
    return np.geomspace(low, high, count if low < high else 1), True


def _leading(sweep: Sweep, count: int) -> tuple[list[int], list[tuple[int, Step]]]:
    """`count` tracks in their order, with −1 for any that is lacking; and their resonances."""
    resonant: list[tuple[int, Step]] = []
    chosen: list[int] = []
    for crossing in sweep.crossings():
        track = crossing.track
        if (track in chosen or len(chosen) < count) and (step := sweep.resonance(crossing)):
            if is_trapped(0, step.q(track)):
                sweep.unseen.append((crossing.below.frequency, crossing.above.frequency))
                continue
            resonant.append((track, step))
            chosen += [track] * (track not in chosen)
    least: dict[int, float] = {}
    for step in sweep.steps:
        for track, value in zip(step.tracks.tolist(), abs(step.spectrum.values), strict=True):
            least[track] = min(least.get(track, math.inf), value)
    others = sorted((track for track in least if track not in chosen), key=least.__getitem__)
    tracks = sorted([*chosen, *others][:count])  # which are numbered as they first appear
    return tracks + [-1] * (count - len(tracks)), resonant


def _if_positive(q: Any) -> Any:
    """The stored energy that X gives may be negative where a body is half a wavelength across."""
    return np.where(q > 0, q, np.nan)


def _of_tracks(step: Step, tracks: list[int], read: Callable[[Spectrum], Any], signed: bool) -> Any:
    own = read(step.spectrum) * (step.signs if signed else 1)
    padded = np.concatenate([own, np.full((*own.shape[:-1], 1), np.nan)], axis=-1)
    return padded[..., [-1 if (place := step.place(each)) is None else place for each in tracks]]


def _shapes(problem: ModalProblem, hertz: Floats, amperes: Floats) -> Shapes:
    of_cells = problem.matrices.engine.currents
    cells, areas, _ = of_cells(np.zeros(amperes.shape[-1], complex))
    on_cells = [
        [of_cells(np.array(each, complex))[2].real.copy() for each in row] for row in amperes
    ]
    whole_sphere = problem.structure.whole_sphere
    return Shapes(hertz, cells, areas, np.array(on_cells), amperes, problem.dipoles, whole_sphere)
