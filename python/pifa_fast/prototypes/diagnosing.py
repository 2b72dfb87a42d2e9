"""From a model and its prototype's measurement to a diagnosis."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings, positive, require, warn, whole
from .._jobs.progress import Stages, stage
from ..bands import Band, checked_bands, span_of
from ..circuits._scattering import PORT_OHMS
from ..matching._corners import has_own_network
from ..matching.design import design_network
from ..solutions.solution import Solution
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._arm import Arm, arm_of
from ._causes import PERMITTIVITY, Trial, fits_of, fitted_locus, trials_for
from ._fit import CAUSES, DELAY, FARADS, HENRIES, Fit, first_fits, ranked, through_change
from ._locus import Locus, Solves, dip_near
from ._sweep import FEWEST_POINTS, Sweep, sweep_of
from ._test_cable import LARGE_GROUND, CableSpread, cable_spread, size_in_wavelengths
from ._trimming import trim_for, uncertainty_of
from ._verdicts import hertz_text, is_explained, likely_fault
from .diagnosis import Diagnosis, FittedCause
from .knife import NoOpenEndError, OpenEnd, open_end_of

_BAND = 0.72, 1.2  # of the frequency
_ALIKE = 6  # of cost, within which two fits are both plausible
_VISIBLE = 0.02  # in S11. A smaller difference between two causes may be the solver's own error.
_TESTED_SHIFT = 0.09
_DOUBTFUL_CUT = 0.01  # of the dip. A cut that is less sure is better made in two steps.
_CABLE_SHIFT, _CABLE_S11 = 0.01, 0.1  # from which a radiating cable is warned of
_CABLE_ADVICE = (
    "Lead it away from the middle of a long edge, through ferrite beads, and check that a hand on "
    "it does not move the dip"
)
_CABLE_LEFT_OUT = (
    "the current on the test cable was not modelled on so large a ground, but may still move the "
    f"dip. {_CABLE_ADVICE}"
)
_PART_OPTIONS = "most_parts", "values", "inductor_q", "capacitor_q", "library", "radio", "pads"


def diagnose(
    structure: Any,
    measured: Any,
    frequency: float,
    *,
    bands: Any = None,
    port: int = 0,
    radiating_cable: bool | None = None,
    **part_options: Any,
) -> Diagnosis:
    """Explains a prototype's measured S11, and says how much to cut or which parts to fit.

    It removes the test cable's delay and loss, and fits the board's permittivity or nearby plastic
    to what is left. A measurement that the model cannot explain gets a warning, and no advice. It
    takes about ten field solves, and a terminal shows their progress.

    Args:
        structure: the model: a `Structure` or a `Board`, a design's result, or a `Solution`. Its
            feed is where the cable is soldered, and its parts are those that were fitted.
        measured: a scikit-rf one-port, or the path of a Touchstone or CSV file.
        frequency: where the dip should be, in hertz.
        bands: what the parts must cover, as for `design_network`. By default, that frequency.
        port: the index of the feed that was measured.
        radiating_cable: whether to model the current on the cable's outside, which costs a solve.
            By default it is done if the antenna and its ground span under 1.25 wavelengths.
            A cable that would move the dip gets a warning.
        part_options: `most_parts`, `values`, `inductor_q`, `capacitor_q`, `library`, `radio` and
            `pads`, as for `design_network`. A board with a network keeps to its pads by default.

    Returns:
        A `Diagnosis`, with the cable's `delay`, the `network` without it, the `trim` and `parts`.

    Examples:
        >>> import pifa_fast as pf
        >>> from dataclasses import replace
        >>> plate = pf.design(2.45e9, height=0.005, ground=pf.Ground((-0.015, 0.015), (0, 0.05)))
        >>> model = plate.model.structure_with(plate.feed)
        >>> lid = pf.Block((-0.015, 0.015), (0, 0.05), (0.006, 0.008), eps_r=3)
        >>> measured = replace(model, blocks=[lid]).solve((2e9, 3e9)).network()
        >>> fix = pf.diagnose(model, measured, 2.45e9, radiating_cable=False)
        >>> print(f"cut {1e3 * fix.trim:.0f} mm")
        cut 1 mm
    """
    antenna, hertz = structure_of(structure, name="structure"), positive("frequency", frequency)
    require(hertz > 1e5, "frequency", "in hertz", frequency)
    for name in part_options.keys() - _PART_OPTIONS:
        raise TypeError(f"diagnose() got an unexpected keyword argument {name!r}")
    antenna._require_feed()
    port = whole("port", port, 0, len(antenna) - 1)
    covered = checked_bands([(hertz, hertz)] if bands is None else bands)
    sweep, z0 = sweep_of(measured), getattr(structure, "z0", PORT_OHMS)
    with Stages():
        solves = Solves(_band_for(antenna, hertz), z0, port)
        found = _diagnosis(antenna, sweep, hertz, covered, part_options, radiating_cable, solves)
    if not found.explained:
        warn(f"the model does not explain the measurement, so there is no advice: {found.verdict}")
    return replace(found, solves=solves.count, _band=solves.band, _z0=z0)


def _band_for(antenna: Structure, hertz: float) -> tuple[float, float]:
    """It keeps to a mesh that was chosen for a little less, and to where the parts are known."""
    lowest, highest = antenna._circuit.reach
    top = antenna.mesh_frequency or 0
    high = top if 1.12 * hertz < top < _BAND[1] * hertz else _BAND[1] * hertz
    allowed = f"where the structure's parts are known, from {lowest:g} to {highest:g} Hz"
    require(lowest < hertz < highest, "frequency", allowed, hertz)
    return max(_BAND[0] * hertz, lowest), min(high, highest)


def _diagnosis(
    antenna: Structure,
    sweep: Sweep,
    hertz: float,
    bands: list[Band],
    part_options: dict[str, Any],
    radiating_cable: bool | None,
    solves: Solves,
) -> Diagnosis:
    base = solves.locus(antenna, "the model")
    centre = dip_near(base.x, base.s11, math.log(hertz))
    model_dip = None if centre is None else math.exp(centre)
    found = Diagnosis(
        hertz,
        False,
        "",
        sweep.network("measured"),
        _curve(base.x, base.s11, base, "model"),
        model_dip,
    )
    if centre is None or model_dip is None:
        return replace(found, verdict=likely_fault(sweep, None, hertz, None))
    has_points = sweep.within(*solves.band).hertz.size >= FEWEST_POINTS
    stage("removing the cable", 0.1)
    fits = first_fits(sweep, base, centre) if has_points else []
    fit, arm = fits[0] if fits else None, arm_of(antenna, base.solution, model_dip, solves.port)
    if fit and is_explained(fit, slack=2.5):
        end, lack = _open_end_or_why_not(antenna, arm)
        trials = trials_for(fit, arm, end, solves)
        rivals = [each for each in fits if ranked(each) < ranked(fit) + 2 * _ALIKE][:3]
        rivals += [new for each in trials[:2] for new in through_change(fit, sweep, each.change)]
        options = sorted((fits_of(each, trials) for each in rivals), key=lambda it: ranked(it[1]))
        singles, mixed, used = options[0]
        keeps_pads = _pads_of(base.solution, solves.port, part_options) is not None
        fit = _on_fitted_model(mixed, used, keeps_pads, solves) if is_explained(mixed) else mixed
        if is_explained(fit):
            found = _with_cable(found, sweep, fit, [option[1] for option in options])
            found = _with_causes(found, trials, singles, mixed, used)
            others = [trial for trial in trials if [trial] != list(used)]
            found = _with_trim(found, fit, end, arm, others, solves) if end else _noted(found, lack)
            found = _with_parts(found, fit, bands, part_options, solves)
    if not found.explained:
        verdict = likely_fault(sweep, model_dip, hertz, fit)
        found = replace(found, verdict=verdict)
        found = replace(found, residual=fit.residual, noise=fit.noise) if fit else found
        if not sweep.dip(model_dip):  # which no radiating cable explains
            return found
    size = size_in_wavelengths(antenna, hertz)
    if size < LARGE_GROUND if radiating_cable is None else radiating_cable:
        spread = cable_spread(base, centre, arm, solves)
        found = replace(found, cable_spread=spread and spread._about(found.dip or model_dip))
        _warn_of_cable(found.cable_spread)
    elif radiating_cable is None and not antenna.infinite_ground:
        found = _noted(found, _CABLE_LEFT_OUT)
    return found


def _open_end_or_why_not(antenna: Structure, arm: Arm) -> tuple[OpenEnd | None, str]:
    try:
        return open_end_of(antenna, arm), ""
    except NoOpenEndError as error:
        return None, str(error)


def _on_fitted_model(mixed: Fit, used: Sequence[Trial], is_exact: bool, solves: Solves) -> Fit:
    """On a real solve with the causes. For parts on pads, that solve must have the dip itself."""
    caused = mixed.values[CAUSES:].sum()
    if not used or not caused:
        return mixed
    scale = mixed.shift / caused if is_exact else 1.0
    for _ in range(3 if is_exact else 1):
        fit = mixed.on_model(fitted_locus(mixed, used, scale, solves), 0.02)
        reached = fit.centre - mixed.centre
        if abs(fit.shift) < 0.002 or reached * caused * scale <= 0:
            break
        scale *= 1 + fit.shift / reached
    return fit


def _with_cable(found: Diagnosis, sweep: Sweep, fit: Fit, rivals: Sequence[Fit]) -> Diagnosis:
    line = sweep.on(fit.sweep.z0)
    cable = fit.cable(sweep.hertz)
    bare = line._replace(s11=line.s11 / (cable if sweep.has_phase else abs(cable))).on(sweep.z0)
    alike = (each for each in rivals if ranked(each) < ranked(rivals[0]) + _ALIKE)
    others = np.array([abs(each.values[DELAY] - rivals[0].values[DELAY]) for each in alike])
    is_alias = others > 1e9 * fit.alias / 2
    apart = math.hypot(max(others[~is_alias].max(), fit.errors[DELAY]), fit.joint_delay)
    if is_alias.any():
        step = f"{others[is_alias].min():.1f} ns"
        found = _noted(found, f"the sweep's steps cannot tell this delay from one {step} away")
    if np.median(np.diff(np.log(fit.sweep.hertz))) > 2 * fit.half_width:
        warn("the measurement's steps are wider than its dip, so its place is in doubt")
    x = fit.span()
    if np.ptp(x) < min(fit.half_width, 0.1):
        warn("the sweep is narrow beside the dip, so the cable and the cut are in doubt: widen it")
    return replace(
        found,
        explained=True,
        delay=1e-9 * float(fit.values[DELAY]) if sweep.has_phase else None,
        delay_uncertainty=1e-9 * float(apart) if sweep.has_phase else None,
        cable_loss_db=-10 * math.log10(abs(fit.cable(np.array(found.frequency)))),
        network=bare.network("without the cable"),
        dip=math.exp(fit.dip or 0),
        residual=fit.residual,
        noise=fit.noise,
        joint=(1e-9 * float(fit.values[HENRIES]), 1e-12 * float(fit.values[FARADS])),
        fitted=_curve(x, fit.antenna(x), fit.base, "fitted"),
        fitted_structure=fit.base.structure,
    )


def _with_causes(
    found: Diagnosis,
    trials: Sequence[Trial],
    singles: Sequence[Fit],
    mixed: Fit,
    used: Sequence[Trial],
) -> Diagnosis:
    shifts = dict(zip((trial.kind.name for trial in used), mixed.values[CAUSES:], strict=True))
    total, causes = sum(map(abs, shifts.values())) or 1, []
    for trial, single in sorted(
        zip(trials, singles, strict=True), key=lambda it: it[1].cost + it[0].kind.doubt
    ):
        value = math.exp(trial.strength_for(single.values[CAUSES]))
        error = math.hypot(single.errors[CAUSES], single.slack)
        uncertainty = value * abs(error * trial.strength / trial.change.shift)
        share = float(abs(shifts.get(trial.kind.name, 0)) / total)
        causes.append(FittedCause(trial.kind.name, value, uncertainty, single.residual, share))
    is_board = [cause.name == PERMITTIVITY for cause in causes]
    others = [
        cause.residual for cause, own in zip(causes, is_board, strict=True) if own != is_board[0]
    ]
    distinct = bool(causes) and min(others, default=math.inf) > causes[0].residual + _VISIBLE
    return replace(
        found, causes=tuple(causes), distinct=distinct, verdict=_verdict(found, causes, distinct)
    )


def _verdict(found: Diagnosis, causes: Sequence[FittedCause], distinct: bool) -> str:
    shift = (found.dip or 1) / (found.model_dip or 1) - 1
    lies = f"the dip lies {100 * abs(shift):.1f} % {'above' if shift > 0 else 'below'} the model's"
    if abs(shift) < 0.01:
        return f"{lies}, which is within the solver's own error"
    if not causes:
        return f"{lies}, as if the antenna were {'smaller' if shift > 0 else 'larger'} than drawn"
    if len({cause.name == PERMITTIVITY for cause in causes}) > 1 and not distinct:
        return f"{lies}. The permittivity or nearby plastic explains it: S11 cannot tell which"
    likeliest = "the permittivity" if causes[0].name == PERMITTIVITY else "nearby plastic"
    return f"{lies}, and {likeliest} explains it"


def _with_trim(
    found: Diagnosis, fit: Fit, end: OpenEnd, arm: Arm, rivals: Sequence[Trial], solves: Solves
) -> Diagnosis:
    wanted = math.log(found.frequency) - (fit.dip or 0)
    end = replace(end, structure=fit.base.structure)
    found = replace(found, open_end=end)
    trim = trim_for(fit, end, wanted, 1.1 * arm.length, solves)
    if trim is None and wanted < 0:
        note = "the dip is too high for a knife, and no copper that fits at the open end lowers it"
        return replace(_noted(found, note), trim=0.0)
    if trim is None:
        return _noted(
            found,
            f"no cut of the open end, up to its {1e3 * end.reach:.1f} mm, moves the dip so far",
        )
    if abs(wanted) > _TESTED_SHIFT:
        warn(
            f"the cut moves the dip by {abs(math.expm1(wanted)):.0%}, and is tested to 8 %: "
            "make half of it, and measure again"
        )
    loci = [trial.change.locus for trial in rivals]
    x = fit.span()
    cut = fit.antenna(x + wanted - trim.short, base=trim.locus)
    expected = fit.corrected(cut, x)
    # What the fit missed moves the dip a little less or more than it did before the cut.
    dip = dip_near(x + wanted, expected, math.log(found.frequency), faint=True)
    slip = math.log(found.frequency) - dip if dip else 0
    uncertainty, least = uncertainty_of(trim, fit, end, wanted, loci, solves)
    if uncertainty * trim.slope > _DOUBTFUL_CUT and 0 < least < 0.9 * trim.length:
        first = f"{1e3 * least:.2f} mm"
        found = _noted(found, f"the cut depends on the cause: cut {first} first, and measure again")
    return replace(
        found,
        trim=trim.length,
        trim_uncertainty=uncertainty,
        structure=end.cut(trim.length),
        expected=_curve(x + wanted + slip, expected, fit.base, "after the cut"),
    )


def _pads_of(solution: Solution, port: int, options: dict[str, Any]) -> Any:
    """By default a board's own, if a series one lies on the line."""
    pads = options.get("pads")
    if pads is None:
        pads = has_own_network(solution, port)
    return None if pads is False else pads


def _with_parts(
    found: Diagnosis, fit: Fit, bands: list[Band], options: dict[str, Any], solves: Solves
) -> Diagnosis:
    bare, solution = found.network, fit.base.solution
    if bare is None or not fit.sweep.has_phase:
        return _noted(found, "parts cannot be chosen without the measurement's phase")
    low, high = span_of(bands)
    pads = _pads_of(solution, solves.port, options)
    if pads is None and (low < bare.f[0] or high > bare.f[-1]):
        return _noted(
            found,
            f"parts cannot be chosen, since the sweep leaves out some of {Band(low, high).label}",
        )
    stage("choosing the parts", 0.9)
    if low < solves.band[0] or high > solves.band[1]:
        solves.count += 1
        with collected_warnings():  # which the model has given
            solution = solution.over((min(low, solves.band[0]), max(high, solves.band[1])))
    options = options | {"pads": pads}
    if options.get("radio") is None and solves.z0 != PORT_OHMS:
        options["radio"] = solves.z0
    if pads is not None:
        matching = design_network(solution, bands, port=solves.port, **options)
    else:
        weights = np.eye(len(solution))[solves.port]
        known = np.linspace(*solution.band, 41)
        shares = np.clip(solution.efficiency(known, weights), 1e-6, 1)
        efficiency = partial(np.interp, xp=known * math.exp(fit.shift), fp=shares)
        # The worst of many noisy points would be the noise's, so the fitted stretch is smoothed.
        quiet = Sweep(bare.f, bare.s[:, 0, 0], float(bare.z0[0, 0].real), True).on(solves.z0)
        is_fitted = np.isin(quiet.hertz, fit.sweep.hertz)
        hertz = np.union1d(
            [*quiet.hertz[~is_fitted], *fit.sweep.hertz[[0, -1]]], np.exp(fit.span()[1:-1])
        )
        s11 = np.interp(hertz, quiet.hertz, quiet.s11)
        inside = (hertz >= fit.sweep.hertz[0]) & (hertz <= fit.sweep.hertz[-1])
        s11[inside] = fit.measured(np.log(hertz[inside]))
        network = quiet._replace(hertz=hertz, s11=s11).network("measured")
        matching = design_network(network, bands, efficiency=efficiency, **options)
    return replace(found, matching=matching, expected_with_parts=matching.reflection())


def _warn_of_cable(spread: CableSpread | None) -> None:
    if spread is None:
        warn(f"the test cable may radiate here, but could not be modelled. {_CABLE_ADVICE}")
    elif spread.high - spread.low > _CABLE_SHIFT * spread.dip or spread.s11 > _CABLE_S11:
        warn(
            "the test cable radiates on this ground: modelled cables put the dip from "
            f"{hertz_text(spread.low)} to {hertz_text(spread.high)}, and move S11 by up to "
            f"{spread.s11:.2f}. {_CABLE_ADVICE}"
        )


def _noted(found: Diagnosis, note: str) -> Diagnosis:
    return replace(found, notes=(*found.notes, note))


def _curve(x: Any, s11: Any, locus: Locus, name: str) -> Any:
    return Sweep(np.exp(x), s11, locus.solution.z0, True).network(name)
