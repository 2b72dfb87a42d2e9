"""Moves any sizes of an antenna until it is matched over one band or several."""

import contextlib
import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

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
from .._arguments.ndarrays import Floats, floats
from .._jobs.progress import Progress
from ..antenna import Feed
from ..bands import checked_bands
from ..models.model import source_and_feed
from ..solutions.solution import Solution, solved
from ._aims import (
    COVERED_DB,
    UNBUILT,
    Aim,
    Goals,
    NoIsolation,
    checked_goals,
    figure_of,
    figure_text,
    level_of,
    levels_of,
)

_POINTS_A_BAND = 9  # for the optimiser
_POINTS_OF_A_CHECK = 101
_DIFFERENCE_STEP = 0.004  # of a size's range: well above the steps that a new mesh makes in S11


@dataclass(frozen=True)
class Tuned:
    """The best design that `tune` found.

    Attributes:
        sizes: the arguments of `build` that give it.
        model: what `build` made of them.
        feed: its feed, or None if `model` has its own.
        return_loss_db: the worst anywhere in the bands.
        tries: how many designs were solved.
        total_efficiency: the worst of any feed in the bands, or None if there is no far field.
        isolation_db: the worst between any two feeds in the bands, or None with one feed.
    """

    sizes: dict[str, float]
    model: Any
    feed: Feed | None
    return_loss_db: float
    tries: int
    total_efficiency: float | None = None
    isolation_db: float | None = None

    def solve(self, band: ArrayLike, *, executor: Any = None) -> Solution:
        """Solves the design over a band.

        Args:
            band: in hertz: (low, high), one frequency, or all those of a sweep.
            executor: as for `Structure.solve`.

        Returns:
            A `Solution`.
        """
        return solved(self.model, band, self.feed, executor)


def tune(
    build: Callable[..., Any],
    bounds: Mapping[str, tuple[float, float]],
    bands: Any,
    *,
    start: Mapping[str, float] | None = None,
    aims: Aim | Iterable[Aim] | None = None,
    goal_db: float | None = None,
    goal_efficiency: float | None = None,
    goal_isolation_db: float | None = None,
    z0: float = 50,
    most_tries: int | None = None,
    progress: bool | None = None,
) -> Tuned:
    """Moves sizes within their bounds, for the best return loss, efficiency or isolation.

    It samples the bounds, and improves the best samples one after another with scipy's
    optimisers. The same call gives the same result. If that misses a goal, a warning says so.
    Each figure is the worst in the bands. Of several aims, the farthest from its goal counts.

    Args:
        build: takes each size by its name, and returns a model and a feed; or a `Structure`, a
            `Board`, an `Array` or a `Solution`, all of whose feeds count. Sizes that raise a
            ValueError are passed over.
        bounds: from each name to its (low, high).
        bands: a list of (low, high) in hertz, or of names such as "wifi-2.4".
        start: sizes to begin with. One that is left out starts in the middle of its bounds.
        aims: "return_loss", "total_efficiency" or "isolation", or a list of them. One that is given
            a goal is an aim too. By default it is the return loss.
        goal_db: the return loss to reach. The search stops once every aim has reached its goal. If
            one has none, it goes on to the best design near the first that reaches 6 dB, 50 % or
            an isolation of 15 dB.
        goal_efficiency: the total efficiency to reach, from 0 to 1.
        goal_isolation_db: the isolation to reach between any two feeds, as 20 for an S21 of -20 dB.
        z0: the feed line's impedance, in ohms.
        most_tries: it solves no more designs than this. By default, 150 for each size.
        progress: by default it shows on a terminal only.

    Returns:
        A `Tuned`, with its `sizes`, `model`, `feed` and the figures that it reaches.

    Examples:
        >>> import pifa_fast as pf
        >>> def build(length, feed_y):
        ...     return pf.ModalModel(pf.RectangularPifa(length, 0.04, 0.004)), pf.Feed(0, feed_y)
        >>> bounds = {"length": (0.02, 0.035), "feed_y": (0.002, 0.015)}
        >>> wifi = pf.tune(build, bounds, [(2.4e9, 2.484e9)])
        >>> print(f"{1e3 * wifi.sizes['length']:.0f} mm, {wifi.return_loss_db:.0f} dB")
        27 mm, 15 dB
    """
    if not callable(build):
        raise TypeError(must_be("build", "a function from sizes to a model and a feed", build))
    limits, edges = _checked_bounds(bounds), np.array([each[:2] for each in checked_bands(bands)])
    goals = checked_goals(aims, goal_db, goal_efficiency, goal_isolation_db)
    most = 150 * len(limits) if most_tries is None else whole("most_tries", most_tries, 1, 10**7)
    shown = None if progress is None else flag("progress", progress)
    first, z0 = _checked_start(start, limits), line_impedance(z0)

    with Progress(most, "tries at most", shown) as bar:
        trials = _Trials(build, limits, edges, z0, goals, most, bar)
        try:
            with contextlib.suppress(_Finished):
                _optimise(trials, first, is_hinted=start is not None)
        except NoIsolation as error:
            raise ValueError(str(error)) from None
    if not trials.best:
        raise ValueError(f"no sizes within the bounds can be solved: {trials.first_failure}")
    return trials.result()


def _checked_bounds(bounds: Mapping[str, tuple[float, float]]) -> dict[str, Floats]:
    if not isinstance(bounds, Mapping):
        raise TypeError(must_be("bounds", "a dict such as {'length': (0.02, 0.03)}", bounds))
    require(bool(bounds), "bounds", "of one size or more", bounds)
    limits = {name: floats(f"the bounds of {name}", ends) for name, ends in bounds.items()}
    for name, ends in limits.items():
        is_span = ends.shape == (2,) and -math.inf < ends[0] <= ends[1] < math.inf
        require(is_span, f"the bounds of {name}", "a finite pair (low, high)", bounds[name])
    return limits


def _checked_start(start: Mapping[str, float] | None, limits: dict[str, Floats]) -> Floats:
    """Returns the starting point, as a fraction of each size's range."""
    if not isinstance(start, Mapping | None):
        raise TypeError(must_be("start", "a dict of sizes", start))
    shares = dict.fromkeys(limits, 0.5)
    for name, size in (start or {}).items():
        require(name in limits, "a name in start", "one of " + ", ".join(limits), name)
        (low, high), size = limits[name], real(f"the start of {name}", size)
        require(low <= size <= high, f"the start of {name}", f"from {low:g} to {high:g}", size)
        shares[name] = (size - low) / (high - low or 1)
    return np.array(list(shares.values()))


class _Finished(Exception):
    """The goal is reached, or the tries are spent."""


class _Best(NamedTuple):
    level: float
    sizes: dict[str, float]
    figures: dict[str, float]


@dataclass
class _Trials:
    """A point gives each size as a fraction of its range. Levels are those of `Goals.scaled`."""

    build: Callable[..., Any]
    limits: dict[str, Floats]
    bands: Floats
    z0: float
    goals: Goals
    most: int
    bar: Progress
    known: dict[tuple[float, ...], Floats] = field(default_factory=dict)
    best: _Best | None = None
    first_failure: ValueError | None = None

    def levels(self, point: Floats) -> Floats:
        ranges = zip(self.limits.items(), np.clip(point, 0, 1), strict=True)
        sizes = {name: float(np.interp(share, (0, 1), ends)) for (name, ends), share in ranges}
        key = tuple(sizes.values())
        if key not in self.known:
            self._try(key, sizes)
        count = len(self.goals.figures) * len(self.bands) * _POINTS_A_BAND
        return np.broadcast_to(self.known[key], count)

    def _try(self, key: tuple[float, ...], sizes: dict[str, float]) -> None:
        if len(self.known) >= self.most:
            raise _Finished
        self.known[key] = np.array(UNBUILT)
        with collected_warnings():  # of sizes that are only tried
            try:
                built = source_and_feed(self.build(**sizes))
                self.known[key] = levels = self._scaled(self._levels_of(*built, _POINTS_A_BAND))
                if not self.best or levels.max() < self.best.level:
                    fine = self._levels_of(*built, _POINTS_OF_A_CHECK)
                    found = _Best(float(self._scaled(fine).max()), sizes, _figures(fine))
                    self.best = min(self.best or found, found, key=lambda each: each.level)
            except ValueError as error:
                self.first_failure = self.first_failure or error
        reached = self.best.figures if self.best else dict.fromkeys(self.goals.figures, 0.0)
        self.bar.advance(1, f"best {_texts(reached, '.2f')}")
        if self.goals.are_given and self.has_reached:
            raise _Finished

    @property
    def has_reached(self) -> bool:
        best, goals = self.best, self.goals.figures
        return best is not None and all(best.figures[aim] >= goals[aim] for aim in goals)

    def is_promising(self, level: float) -> bool:
        """An efficiency or an isolation may be at its best far from any usual goal."""
        nearest = level_of("return_loss", COVERED_DB)
        if self.best and not self.goals.is_plain:
            nearest = max(nearest, self.best.level)
        return level < 1.5 * nearest

    def _levels_of(
        self, model: Any, feed: Feed | None, points: int, aims: Iterable[str] = ()
    ) -> dict[str, Floats]:
        hertz = np.linspace(self.bands[:, 0], self.bands[:, 1], points, axis=1)
        return {
            aim: levels_of(aim, model, feed, hertz, self.z0) for aim in aims or self.goals.figures
        }

    def _scaled(self, levels: dict[str, Floats]) -> Floats:
        return np.concatenate([self.goals.scaled(*each).ravel() for each in levels.items()])

    def result(self) -> Tuned:
        assert self.best
        sizes, aims = self.best.sizes, dict.fromkeys(["return_loss", *self.goals.figures])
        with collected_warnings() as doubts:
            model, feed = source_and_feed(self.build(**sizes))
            levels = self._levels_of(model, feed, _POINTS_OF_A_CHECK, aims)
        warn_each(list(dict.fromkeys(doubts)))
        for aim in {"total_efficiency", "isolation"} - aims.keys():
            with collected_warnings(), contextlib.suppress(ValueError, NoIsolation):
                levels |= self._levels_of(model, feed, _POINTS_OF_A_CHECK, [aim])
        figures = _figures(levels)
        if self.goals.are_given or self.goals.is_plain or len(self.goals.figures) > 1:
            for aim, goal in self.goals.figures.items():
                if figures[aim] < goal:
                    self._warn_of_miss(aim, levels[aim].max(axis=1), sizes)
        others = figures.get("total_efficiency"), figures.get("isolation")
        return Tuned(sizes, model, feed, figures["return_loss"], len(self.known), *others)

    def _warn_of_miss(self, aim: str, worst: Floats, sizes: dict[str, float]) -> None:
        low, high = self.bands[worst.argmax()]
        held = [
            name
            for name, ends in self.limits.items()
            if abs(ends - sizes[name]).min() < 0.01 * np.ptp(ends)
        ]
        warn(
            f"the bands are not covered at {figure_text(aim, self.goals.figures[aim], 'g')}: after "
            f"{len(self.known)} tries the best design has "
            f"{figure_text(aim, figure_of(aim, worst.max()), '.1f')}, from {low:.4g} to "
            f"{high:.4g} Hz" + (f". At a bound: {', '.join(held)}" if held else "")
        )


def _figures(levels: dict[str, Floats]) -> dict[str, float]:
    return {aim: figure_of(aim, each.max()) for aim, each in levels.items()}


def _texts(figures: dict[str, float], form: str) -> str:
    return ", ".join(figure_text(aim, figure, form) for aim, figure in figures.items())


def _optimise(trials: _Trials, first: Floats, is_hinted: bool) -> None:
    """Least squares first draws every band toward a dip. A minimax search then follows."""
    from scipy.optimize import least_squares

    def squares(point: Floats) -> Floats:
        return trials.levels(point) ** 2

    for start in _starts(trials, first, is_hinted):
        near = least_squares(
            squares,
            np.clip(start, 1e-3, 1 - 1e-3),
            lambda point: _jacobian(squares, point),
            (0, 1),
            ftol=0.02,
            xtol=1e-3,
            x_scale=0.2,
            max_nfev=25,
        ).x
        if trials.is_promising(trials.levels(near).max()):
            _minimax(trials, near)
        if not trials.goals.are_given and trials.has_reached:
            return


def _starts(trials: _Trials, first: Floats, is_hinted: bool) -> Iterable[Floats]:
    from scipy.stats.qmc import Halton

    trials.levels(first)
    if is_hinted:
        yield first
    sampler, waiting = Halton(first.size, scramble=False), [first][is_hinted:]
    sampler.fast_forward(1)  # past the corner
    for _ in range(trials.most):
        waiting += list(sampler.random(8 * first.size))
        waiting.sort(key=lambda point: float(np.sum(trials.levels(point) ** 4)))
        for _ in range(3):
            if trials.levels(start := waiting.pop(0)).min() < UNBUILT:
                yield start


def _jacobian(function: Callable[[Floats], Floats], point: Floats) -> Floats:
    """Takes finite differences toward the middle, or away from it if that cannot be built."""
    here, columns = function(point), []
    for unit, share in zip(np.eye(point.size), point, strict=True):
        nudge = math.copysign(_DIFFERENCE_STEP, 0.5 - share)
        if function(point + nudge * unit).min() >= UNBUILT > here.min():
            nudge = -nudge
        columns.append((function(point + nudge * unit) - here) / nudge)
    return np.column_stack(columns)


def _minimax(trials: _Trials, point: Floats) -> None:
    """Minimises a bound t on all the levels. The point is scaled, to keep the first steps short."""
    from scipy.optimize import minimize

    stretch, top = 10, np.eye(point.size + 1)[-1]
    below = {
        "type": "ineq",
        "fun": lambda x: x[-1] - trials.levels(x[:-1] / stretch),
        "jac": lambda x: np.pad(
            -_jacobian(trials.levels, x[:-1] / stretch) / stretch,
            ((0, 0), (0, 1)),
            constant_values=1,
        ),
    }
    minimize(
        lambda x: x[-1],
        np.append(stretch * point, trials.levels(point).max()),
        jac=lambda _: top,
        method="SLSQP",
        bounds=[(0, stretch)] * point.size + [(0, None)],
        constraints=below,
        options={"maxiter": 15, "ftol": 1e-3},
    )
