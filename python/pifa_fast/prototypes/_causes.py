"""What may detune a prototype, each as a real change to its structure."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings
from ..pcbs._surroundings import PLASTIC_TAN_DELTA
from ..structures._variations import board_blocks, with_permittivity
from ..structures.parts import AnyBlock
from ..structures.structure import Structure
from ._arm import Arm
from ._fit import CAUSES, Change, Fit
from ._locus import Locus, Solves
from ._plastics import AT_END, CASE, FACING, FLUSH, OVER, UNDER, case_for, plastics_for
from .knife import OpenEnd

PERMITTIVITY = "permittivity"

_PLASTIC_STRENGTHS = 0, math.log(12)
_WELL_EXPLAINED = 0.003  # a residual in S11
_LEAST_PROBE = 0.03  # a smaller shift would be lost in the scatter between meshes
_SOLVER_SHIFT = 0.01  # between the solver and reality
_UNCAUSED_SHIFT = 0.03  # of a size, where no cause shifts the dip that way
# Of cost. Plastic seldom lies at the tip alone, and S11 hardly tells a wall there from a spacer.
_DOUBTS = {OVER: 0, UNDER: 0, AT_END: 5, FLUSH: 5, FACING: 25}
_SIMPLER = 2  # of cost, by which a mixture must beat a single cause


class Kind(NamedTuple):
    """Its strength is the ln of a permittivity, or of a factor on one. `rate` guesses shifts."""

    name: str
    apply: Callable[[Structure, float], Structure]
    strengths: tuple[float, float]
    rate: float
    usual_shift: float
    doubt: float = 0


class Trial(NamedTuple):
    """A cause that was solved at one strength."""

    kind: Kind
    strength: float
    change: Change

    def strength_for(self, shift: float) -> float:
        return float(np.clip(self.strength * shift / self.change.shift, *self.kind.strengths))


def trials_for(fit: Fit, arm: Arm, end: OpenEnd | None, solves: Solves) -> list[Trial]:
    """Each cause that shifts the dip its way, solved at about the strength that would do so."""
    antenna, kinds = fit.base.structure, []
    if board_blocks(antenna):
        limits = math.log(0.6), math.log(1.6)
        kinds.append(Kind(PERMITTIVITY, _with_permittivity, limits, -0.3, 0.03))
    if fit.shift < 0:
        is_printed = bool(kinds)
        for name, plastic in plastics_for(antenna, arm, end).items():
            rate = (-0.06 if name == OVER else -0.035) * (2 - is_printed)
            adding, doubt = partial(_with_plastic, [plastic]), _DOUBTS[name]
            kinds.append(Kind(name, adding, _PLASTIC_STRENGTHS, rate, 0.05, doubt))
    trials = [trial for kind in kinds if (trial := _tried(kind, fit, solves))]
    # A case costs several times as much to solve, and only it loads the whole ground.
    if fit.shift < -_SOLVER_SHIFT and fits_of(fit, trials)[1].residual > _WELL_EXPLAINED:
        case = case_for(antenna)
        kind = Kind(CASE, partial(_with_plastic, case), _PLASTIC_STRENGTHS, -0.06, 0.05)
        trials += [trial] if case and (trial := _tried(kind, fit, solves)) else []
    return trials


def fits_of(first: Fit, trials: Sequence[Trial]) -> tuple[list[Fit], Fit, Sequence[Trial]]:
    """That of each cause alone; and the likeliest of all, with its causes."""
    if not trials:
        return [], first.with_changes([], [], _UNCAUSED_SHIFT), []
    changes = [trial.change for trial in trials]
    singles = [first.with_changes([each], [first.shift], _SOLVER_SHIFT) for each in changes]
    order = sorted(range(len(trials)), key=lambda i: singles[i].cost + trials[i].kind.doubt)
    best, halves = order[0], [first.shift / 2] * 2
    options = [(singles[best].cost + trials[best].kind.doubt, singles[best], [trials[best]])]
    for other in order[1:]:
        pair = [trials[best], trials[other]]
        if not any(each.kind.name in (PERMITTIVITY, CASE) for each in pair):
            continue  # two pieces of plastic at the arm would mimic some of the cable
        mixed = singles[best].with_changes([each.change for each in pair], halves, _SOLVER_SHIFT)
        options.append((mixed.cost + sum(each.kind.doubt for each in pair) + _SIMPLER, mixed, pair))
    return singles, *min(options, key=lambda option: option[0])[1:]


def fitted_locus(fit: Fit, trials: Sequence[Trial], scale: float, solves: Solves) -> Locus:
    """The model with the fitted causes in it, each `scale` times as strong."""
    antenna, shifts = fit.base.structure, scale * fit.values[CAUSES:]
    used = [pair for pair in zip(trials, shifts, strict=True) if abs(pair[1]) > 1e-3]
    for trial, shift in used:
        antenna = trial.kind.apply(antenna, trial.strength_for(shift))
    return solves.locus(antenna, "the fitted model") if used else fit.base


def _tried(kind: Kind, fit: Fit, solves: Solves) -> Trial | None:
    """None if it moves the dip too little to matter, or makes the structure too large."""
    wanted = math.copysign(max(abs(fit.shift), _LEAST_PROBE), fit.shift)
    strength = float(np.clip(wanted / kind.rate, *kind.strengths))
    for is_last in (False, True):
        try:
            locus = solves.locus(kind.apply(fit.base.structure, strength), f"with {kind.name}")
        except ValueError:
            return None
        shift = locus.shift_from(fit.base, fit.centre)
        if shift / wanted < 0.03:
            return None
        better = float(np.clip(strength * wanted / shift, *kind.strengths))
        if is_last or 0.6 < better / strength < 1.6:
            break
        strength = better
    low, high = sorted(shift / strength * each for each in kind.strengths)
    return Trial(kind, strength, Change(locus, shift, (low, high), kind.usual_shift))


def _with_permittivity(antenna: Structure, strength: float) -> Structure:
    return with_permittivity(antenna, math.exp(strength))


def _with_plastic(plastic: Sequence[AnyBlock], antenna: Structure, strength: float) -> Structure:
    """It takes nothing from the structure's own blocks. Its loss fades with its permittivity."""
    tan_delta = -PLASTIC_TAN_DELTA * math.expm1(-strength)
    blocks = [replace(each, eps_r=math.exp(strength), tan_delta=tan_delta) for each in plastic]
    with collected_warnings():  # of an overlap
        return replace(antenna, blocks=[*blocks, *antenna.blocks])
