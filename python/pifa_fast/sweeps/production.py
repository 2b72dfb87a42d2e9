"""Monte Carlo tolerance analysis: how many of the antennas that are made will work."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import (
    collected_warnings,
    flag,
    line_impedance,
    must_be,
    real,
    require,
    warn,
    warn_each,
    whole,
)
from .._arguments.ndarrays import Floats
from .._jobs.executors import Batches, running
from .._jobs.progress import Progress
from ..bands import checked_bands
from ..circuits.stock import part_text
from ..matching.network import NetworkDesign
from ..runtime import get_threads
from ._parameters import Row
from ._product import BOARD_CAUSES, Product, nominal_sizes, product_of
from ._study import Figures, Run, Study, solve_directly, span_for
from .spread import PERCENTILES, Cause, Spread, SurrogateCheck
from .table import SweepError, error_text
from .tolerances import Tolerances, tolerance_samples

MOST_SAMPLES = 100_000
USUAL_RETURN_LOSS_DB = 10.0

_LARGE_YIELD_ERROR = 0.03
_LARGE_ERROR = 0.05  # of |S11|, or of the total efficiency
_QUANTILES = 32  # of a cause alone


def production_yield(
    antenna: Any,
    bands: Any,
    tolerances: Tolerances | Mapping[str, Any] | None = None,
    *,
    min_return_loss_db: float | None = None,
    min_total_efficiency: float | None = None,
    network: NetworkDesign | None = None,
    count: int = 1000,
    seed: int | None = 0,
    most_solves: int = 30,
    nominal: Row | None = None,
    port: int | None = None,
    z0: float | None = None,
    executor: Executor | None = None,
    progress: bool | None = None,
) -> Spread:
    """Finds the yield and the spread over production tolerances, by Monte Carlo analysis.

    A few field solves give a fit of the bare ports, to which each sample's own parts are applied
    exactly. A sixth of the solves check that fit, and a warning tells if it is poor.

    Args:
        antenna: a `Structure`, a `Board`, a `Solution`, a design, a `NetworkDesign`, or a model and
            its feed; or a `build` function, as `tune` takes it.
        bands: a list of (low, high) in hertz, or of names such as "wifi-2.4".
        tolerances: a `Tolerances`, or a dict of its arguments. By default, those of usual FR-4
            boards and chip parts.
        min_return_loss_db: that a sample needs all over the bands. With neither limit it is 10 dB.
        min_total_efficiency: likewise, from 0 to 1.
        network: what `design_network` returned. It replaces the feed's own, and its parts vary.
        count: how many samples to draw.
        seed: the same one gives the same samples. None gives new ones each time.
        most_solves: the limit on the field solves, whatever the count.
        nominal: the arguments of `build` as they were drawn, where they are not its defaults.
        port: the index of the feed that is judged. By default, the network's or the first.
        z0: the lines' impedance in ohms. By default it is 50, or a solution's own.
        executor: any `concurrent.futures.Executor`, or a Dask client. By default, threads.
        progress: by default it shows on a terminal only.

    Returns:
        A `Spread`, with its `yield_`, `yield_interval`, `causes` and each sample's figures.

    Raises:
        SweepError: if the executor loses a solve.

    Examples:
        >>> import pifa_fast as pf
        >>> ifa = pf.printed_ifa(
        ...     pf.Ground(x=(0, 0.03), y=(-0.02, 0)), clearance=0.008, arm=0.019, trace=0.001,
        ...     feed_offset=0.003, thickness=0.0016, **pf.materials.substrate("FR-4"),
        ... )
        >>> spread = pf.production_yield(ifa, "wifi-2.4", most_solves=12, progress=False)
        >>> [cause.name for cause in spread.causes]
        ['permittivity', 'thickness', 'etch']
    """
    bands, limits = checked_bands(bands), _limits(min_return_loss_db, min_total_efficiency)
    count, most = whole("count", count, 1, MOST_SAMPLES), whole("most_solves", most_solves, 1, 1000)
    shown = None if progress is None else flag("progress", progress)
    z0 = None if z0 is None else line_impedance(z0)
    tolerances = _checked(tolerances)
    sizes = nominal_sizes(antenna, tolerances, nominal)
    span = span_for(bands, tolerances, sizes)
    with collected_warnings() as doubts:
        product = product_of(antenna, tolerances, network, sizes, port, z0, span)
        draws = _draws(product, count, seed)
        fitted, checks = _budget(len(product.variables), most, count)
        with (
            running(executor, get_threads()) as workers,
            Progress(fitted + checks, "solves", shown) as bar,
        ):
            run = partial(_run, workers, bar)
            study = Study(product, bands, fitted, run)
            bar.advance(1)  # the nominal antenna
            spread = _spread(study, draws, limits, checks, run)
    warn_each(list(dict.fromkeys(doubts)))
    _warn_of_doubts(spread)
    return spread


class _Limits(NamedTuple):
    return_loss_db: float
    total_efficiency: float

    def margins(self, worst: Floats) -> Floats:
        """From each sample's worst |S11| and total efficiency. It passes at 0 and above."""
        margins = [10 ** (-self.return_loss_db / 20) - worst[:, 0], worst[:, 1] - self[1]]
        return np.asarray(np.min([margins[i] for i in (0, 1) if self[i]], axis=0))

    def share(self, worst: Floats) -> float:
        return float(np.mean(self.margins(worst) >= 0))


def _limits(return_loss_db: Any, total_efficiency: Any) -> _Limits:
    if return_loss_db is None and total_efficiency is None:
        return _Limits(USUAL_RETURN_LOSS_DB, 0.0)
    loss = real("min_return_loss_db", 0 if return_loss_db is None else return_loss_db)
    share = real("min_total_efficiency", 0 if total_efficiency is None else total_efficiency)
    require(
        0 <= loss < math.inf, "min_return_loss_db", "positive, as 10 for an S11 of -10 dB", loss
    )
    require(0 <= share <= 1, "min_total_efficiency", "from 0 to 1", share)
    if not loss and not share:
        raise ValueError("every sample meets limits of 0: give a return loss or a total efficiency")
    return _Limits(loss, share)


def _checked(tolerances: Any) -> Tolerances:
    if isinstance(tolerances, Mapping | None):
        for name in (tolerances or {}).keys() - vars(Tolerances()).keys():
            known = ", ".join(vars(Tolerances()))
            allowed = f"one of {known} (a size of build goes in sizes={{{name!r}: ...}})"
            raise ValueError(must_be("a name in tolerances", allowed, name))
        return Tolerances(**(tolerances or {}))
    if not isinstance(tolerances, Tolerances):
        raise TypeError(must_be("tolerances", "a Tolerances, or a dict of its fields", tolerances))
    return tolerances


def _budget(variables: int, most: int, count: int) -> tuple[int, int]:
    """The solves for the fit, and those for its check."""
    if not variables:
        return 1, 0
    most = min(most, 6 + 10 * variables) if most <= 30 else most
    checks = min(max(most // 6, 1), count)
    least = variables + 3 + max((variables + 3) // 5, 1)
    require(most >= least, "most_solves", f"at least {least} for {variables} tolerances", most)
    return most - checks, checks


def _quantiles(tolerances: Tolerances, count: int) -> Floats:
    from scipy.special import ndtri

    shares = (np.arange(count) + 0.5) / count
    is_normal = tolerances.distribution == "normal"
    return np.asarray(ndtri(shares) / tolerances.sigmas if is_normal else 2 * shares - 1)


def _draws(product: Product, count: int, seed: int | None) -> Floats:
    """A Latin hypercube: chance gives only the order of each variable's quantiles."""
    if seed is not None:
        whole("seed", seed, 0, 2**128)
    names = list(map(str, range(product.count)))
    rows = tolerance_samples(dict.fromkeys(names, 0), dict.fromkeys(names, 1), count, seed=seed)
    ranks = np.array([list(row.values()) for row in rows]).argsort(axis=0).argsort(axis=0)
    return _quantiles(product.tolerances, count)[ranks]


def _run(
    workers: Executor, bar: Progress, job: Callable[[Floats], Any], draws: Floats
) -> list[Any]:
    batches = Batches(partial(_each, job), list(draws), workers, bar)
    batches.run()
    for error in batches.lost.values():
        lost = f"{len(batches.lost)} of {len(draws)} solves were lost by the executor"
        raise SweepError(f"{lost}: {error_text(error)}") from error
    found = [batches.results[index] for index in range(len(draws))]
    for error in (each for each in found if isinstance(each, Exception)):
        raise ValueError(f"a sample within the tolerances fails: {error_text(error)}") from error
    return found


def _each(job: Callable[[Floats], Any], draws: list[Floats]) -> list[Any]:
    """An error is a result, so that it is not taken for the executor's."""
    found = []
    for draw in draws:
        try:
            found.append(job(draw))
        except Exception as error:
            found.append(error)
    return found


def _worst(figures: Figures) -> Floats:
    return np.column_stack([abs(figures.s11).max(axis=1), figures.total_efficiency.min(axis=1)])


def _decibels(size: Floats) -> Floats:
    return np.asarray(20 * np.log10(np.clip(size, 1e-15, 1)))


def _spread(study: Study, draws: Floats, limits: _Limits, checks: int, run: Run) -> Spread:
    worst, sweeps = _worst(study.in_bands(draws)), study.sweeps_for(draws)
    sizes = study.swept(draws, sweeps)
    dips = study.dips(draws, sweeps, sizes)
    check = SurrogateCheck((), 0.0, 0.0, 0.0, 0.0, 0.0)
    if checks:
        check = _check(study, draws, worst, dips, sweeps, limits, checks, run)
    envelope = _decibels(np.percentile(sizes, PERCENTILES, axis=0))
    return Spread(
        tuple(study.bands),
        study.product.tolerances,
        *limits,
        limits.margins(worst) >= 0,
        0 - _decibels(worst[:, 0]),
        worst[:, 1],
        dips,
        dict(_values(study.product, draws)),
        np.concatenate(sweeps),
        dict(zip(PERCENTILES, envelope, strict=True)),
        _decibels(study.swept(0 * draws[:1], sweeps)[0]),
        _ranked(study, draws, sweeps, limits),
        check,
        study.solves + len(check.samples),
        study.product,
        draws,
    )


def _check(
    study: Study,
    draws: Floats,
    worst: Floats,
    dips: Floats,
    sweeps: list[Floats],
    limits: _Limits,
    count: int,
    run: Run,
) -> SurrogateCheck:
    """The samples at the limits decide the yield, and the farthest tries the fit hardest."""
    farthest = np.linalg.norm(draws[:, : len(study.product.variables)], axis=1).argmax()
    nearest = np.argsort(abs(limits.margins(worst))).tolist()
    at_limits = nearest[: max(count - 1, 1)]
    chosen = list(dict.fromkeys([*at_limits, int(farthest), *nearest[:count]]))[:count]
    job = partial(solve_directly, study.product, *map(np.concatenate, (study.points, sweeps)))
    *figures, sizes = map(np.array, zip(*run(job, draws[chosen]), strict=True))
    errors = _worst(Figures(*figures)) - worst[chosen]
    moved = abs(study.dips(draws[chosen], sweeps, sizes) / dips[chosen] - 1)
    shifted = limits.share(worst + errors[: len(at_limits)].mean(axis=0))
    return SurrogateCheck(
        tuple(chosen),
        float(abs(errors[:, 0]).max()),
        float(abs(errors[:, 1]).max()),
        float(np.fmax.reduce(moved.ravel())),
        abs(shifted - limits.share(worst)),
        study.mesh_noise(sweeps),
    )


def _causes(product: Product) -> Iterator[tuple[str, str, slice]]:
    """Each one's name, its tolerance in words, and its columns in a draw."""
    names = [each.name for each in product.variables]
    for column, (name, tolerance, nominal) in enumerate(product.variables):
        text = f"±{1e6 * tolerance:.3g} µm" if name == "etch" else f"±{100 * tolerance:.3g} %"
        if nominal is not None:
            name += " (size)" * (names.count(name) > 1)
            text = f"{nominal:.4g} ±{tolerance:.3g}"
        yield name, text, slice(column, column + 1)
    for part, columns in zip(product.parts, product.columns, strict=True):
        texts = [
            f"{part_text(kind, value)} ±{part_text(kind, share * value)}"
            for _, kind, value, share in part.elements
        ]
        if texts:
            yield part.name, ", ".join(texts), columns


def _values(product: Product, draws: Floats) -> Iterator[tuple[str, Floats]]:
    pairs = zip(product.variables, _causes(product), draws.T, strict=False)
    for (name, tolerance, nominal), (label, _, _), shares in pairs:
        yield label, (name != "etch" if nominal is None else nominal) + tolerance * shares
    for part, columns in zip(product.parts, product.columns, strict=True):
        for element, factors in zip(part.elements, part.factors(draws[:, columns]).T, strict=True):
            yield (
                part.name + f" {element.field}" * (len(part.elements) > 1),
                element.value * factors,
            )


def _ranked(
    study: Study, draws: Floats, sweeps: list[Floats], limits: _Limits
) -> tuple[Cause, ...]:
    quantiles, found = _quantiles(study.product.tolerances, _QUANTILES), []
    quantiles *= _quantiles(study.product.tolerances, 100_000).std() / quantiles.std()
    for name, text, columns in _causes(study.product):
        variance = dip_variance = 0.0
        for unit in np.eye(draws.shape[1])[columns]:
            alone = np.outer(quantiles, unit)
            variance += float(study.in_bands(alone).s11.var(axis=0).mean())
            dip_variance += float(study.dips(alone, sweeps, study.swept(alone, sweeps))[:, 0].var())
        others = draws.copy()
        others[:, columns] = 0
        without = limits.share(_worst(study.in_bands(others)))
        found.append(Cause(name, text, variance, math.sqrt(dip_variance), without))
    total = sum(each.share for each in found) or 1
    shared = (each._replace(share=each.share / total) for each in found)
    return tuple(sorted(shared, key=lambda each: -each.share))


def _warn_of_doubts(spread: Spread) -> None:
    check, product = spread.check, spread._product
    if not spread.causes:
        warn("nothing varies, so all samples are alike: the antenna has nothing with a tolerance")
    has_sizes = product.nominal.has_mesh or spread.tolerances.sizes
    if not has_sizes and any(getattr(spread.tolerances, name) for name in BOARD_CAUSES):
        warn(
            "a quick model has no board whose permittivity, thickness and etch could vary: use a "
            "FullWaveModel, or a build function with tolerances of its sizes"
        )
    for band, dips in zip(spread.bands, spread.dip_frequency.T, strict=True):
        if 0 < (lacking := int(np.isnan(dips).sum())) < len(spread) and lacking > len(spread) / 100:
            warn(f"{lacking} samples have no dip near {band.label}, and its spread leaves them out")
    error = max(check.s11_error, check.total_efficiency_error)
    if check.yield_error > _LARGE_YIELD_ERROR or error > _LARGE_ERROR:
        warn(
            f"direct solves differ from the fit by up to {check.s11_error:.2g} in |S11| and "
            f"{check.total_efficiency_error:.2g} in total efficiency, which may move the yield by "
            f"{100 * check.yield_error:.0f} points: try more solves, a higher refine or "
            "narrower tolerances"
        )
