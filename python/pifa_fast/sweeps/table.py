"""Many designs to one table."""

import math
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments.checks import collected_warnings, flag, line_impedance, positive, require, warn
from .._arguments.frequencies import checked_range
from .._jobs.executors import Batches, running
from .._jobs.progress import Progress
from .._reports.figures import MATCH_KEYS
from ..antenna import Antenna, Feed
from ..models.full_wave import FullWaveModel
from ..models.modal import ModalModel
from ..models.model import Model, require_model_maker, source_and_feed
from ..runtime import get_threads
from ._figures import RESULTS, WORKING_KEYS, Aims, figures_of
from ._parameters import (
    GROUND_PARAMETERS,
    PARAMETERS,
    Row,
    any_values,
    arguments_of,
    base_rows,
    changed_rows,
    design_of,
    ground_of,
    number_in,
    require_count,
    require_parameter,
)

_TEXTS = ("warning", "error")


class SweepError(RuntimeError):
    """The executor broke down. `table` holds the designs that were solved, and NaN for the rest."""

    def __init__(self, message: str, table: dict[str, NDArray[Any]] | None = None) -> None:
        super().__init__(message)
        self.table = table


def sweep(
    antenna: Antenna | Iterable[Antenna] | Callable[..., Any] | None,
    parameters: Mapping[str, ArrayLike] | Iterable[Row] | None = None,
    feed: Feed | None = None,
    *,
    model: Callable[[Antenna], Model] = ModalModel,
    executor: Executor | None = None,
    progress: bool | None = None,
    frequency: float | None = None,
    z0: float = 50,
    band: ArrayLike | None = None,
) -> dict[str, NDArray[Any]]:
    """Solves many designs into one table.

    Args:
        antenna: the design that the parameters change; several; or None if they give every size.
            It may also be a `build` function, as `tune` takes it, whose arguments they then are.
        parameters: a dict of axes, for their whole grid with the last one fastest; or a list of
            dicts, one for each design. For an antenna the names are its own, feed_x, feed_y and
            probe_radius, in SI units. ground_width and ground_length put the antenna on a board,
            with the middle of its shorted edge at position_x and position_y from the corner.
        feed: without one, resistance and reactance are NaN.
        model: makes a model of an antenna. For one board it is
            `functools.partial(pf.FullWaveModel, ground=ground)`, which needs the feed. If the
            parameters give a ground, it gets that as `ground=`, and is by default `FullWaveModel`.
        executor: any `concurrent.futures.Executor`, or a Dask client. By default, threads.
        progress: by default it shows on a terminal only.
        frequency: a working frequency in hertz, for the columns return_loss_db and
            realized_gain_dbi.
        z0: the feed's line, in ohms.
        band: where the best match is looked for, (low, high) in hertz. By default it is a built
            `Solution`'s own band, or else 0.7 to 1.5 times the first resonance or match.

    Returns:
        A dict of columns: the parameters that vary, then frequency (Hz), q, bandwidth and
        efficiency (fractions), resistance and reactance (Ω), gain_dbi, warning and error. With a
        feed, best_match_frequency_hz and the other figures of the match follow. The last,
        perfect_metal, marks the designs whose efficiency leaves the metal's loss out. A design that
        fails has NaN results and its `error`, and one warning counts them. The first figures are
        those of a model's resonance, or of the best match of anything else's first feed.

    Raises:
        SweepError: if the executor breaks down, is closed, or can run no design.

    Examples:
        >>> import pifa_fast as pf
        >>> antenna = pf.RectangularPifa(length=0.028, width=0.04, height=0.003)
        >>> table = pf.sweep(antenna, {"height": [0.001, 0.002, 0.003]}, progress=False)
        >>> table["q"].round()
        array([46., 24., 16.])
    """
    require_model_maker(model)
    shown = None if progress is None else flag("progress", progress)
    z0 = line_impedance(z0)
    if frequency is not None:
        frequency = positive("frequency", frequency)
    aims = Aims(frequency, None if band is None else checked_range(band), z0)
    if callable(antenna):
        rows = changed_rows(parameters, any_values)
        columns = list(dict.fromkeys(name for row in rows for name in row))
        arguments_of(antenna, columns)
        for name in set(columns) & {*RESULTS, *_TEXTS, *MATCH_KEYS, *WORKING_KEYS}:
            raise ValueError(f"{name} is the name of a result: give that argument another name")
        make, fed = partial(_built, antenna, feed, model), True
    else:
        rows, columns = _rows_of_plates(antenna, parameters, feed)
        if model is ModalModel and set(columns) & {*GROUND_PARAMETERS}:
            model = FullWaveModel
        make, fed = partial(_plate, model), any(row.get("feed_y") is not None for row in rows)
    require(fed or frequency is None or not rows, "frequency", "left out with no feed", frequency)

    with running(executor, get_threads()) as workers, Progress(len(rows), "designs", shown) as bar:
        batches = Batches(partial(_solve_each, make, aims), rows, workers, bar)
        batches.run()
    outcomes = batches.results | {
        i: {"error": error_text(error)} for i, error in batches.lost.items()
    }
    solved = [outcomes[index] for index in range(len(rows))]

    table = {name: _column(rows, name, callable(antenna)) for name in columns}
    added = (*(MATCH_KEYS if fed else ()), *(WORKING_KEYS if frequency else ()))
    for name in (*RESULTS, *_TEXTS, *added):
        missing, kind = ("", object) if name in _TEXTS else (math.nan, float)
        table[name] = np.array([each.get(name, missing) for each in solved], kind)
    table["perfect_metal"] = np.array([each.get("perfect_metal", False) for each in solved], bool)
    if batches.breakdown:
        lost = f"{len(batches.lost)} of {len(rows)} designs were lost by the executor"
        raise SweepError(f"{lost}: {error_text(batches.breakdown)}", table) from batches.breakdown
    if causes := [cause for cause in table["error"] if cause]:
        lost = f" ({len(batches.lost)} lost by the executor)" if batches.lost else ""
        first = error_text(batches.lost[min(batches.lost)]) if batches.lost else causes[0]
        warn(f"{len(causes)} of {len(rows)} designs failed{lost}; the first: {first}")
    return table


def _rows_of_plates(
    antenna: Any, parameters: Any, feed: Feed | None
) -> tuple[list[dict[str, Any]], list[str]]:
    """With the names of those that vary."""
    bases, changes = base_rows(antenna, feed), changed_rows(parameters)
    require_count(len(bases) * len(changes))
    named = dict.fromkeys(name for change in changes for name in change)
    for name in named:
        require_parameter(name, antenna if isinstance(antenna, Antenna) else None)
    varying = [name for name in PARAMETERS if len({base.get(name) for base in bases}) > 1]
    return [base | change for base in bases for change in changes], [*varying, *named]


def _column(rows: list[dict[str, Any]], name: str, keeps_types: bool) -> NDArray[Any]:
    column = np.array([number_in(row, name) for row in rows])
    if keeps_types and np.isnan(column).any():
        column = np.fromiter((row.get(name) for row in rows), object)
    return column


def _plate(make_model: Callable[..., Model], row: Row) -> tuple[Any, Feed | None]:
    (antenna, feed), ground = design_of(row), ground_of(row)
    return make_model(antenna, ground=ground) if ground else make_model(antenna), feed


def _built(
    build: Callable[..., Any], feed: Feed | None, make_model: Callable[..., Model], row: Row
) -> tuple[Any, Feed | None]:
    """A function may also leave the model and the feed to the sweep's own arguments."""
    built = build(**row)
    built = make_model(built) if isinstance(built, Antenna) else built
    return (built, feed) if isinstance(built, Model) else source_and_feed(built)


def _solve_each(
    make: Callable[[Row], tuple[Any, Feed | None]], aims: Aims, rows: list[Row]
) -> list[Row]:
    solved: list[Row] = []
    for row in rows:
        try:
            with collected_warnings() as warnings:
                results = figures_of(*make(row), aims)
            solved.append({**results, "warning": "; ".join(dict.fromkeys(warnings))})
        except Exception as error:
            solved.append({"error": error_text(error)})
    return solved


def error_text(error: BaseException) -> str:
    cause = str(error) if type(error) is ValueError else f"{type(error).__name__}: {error}"
    return cause or "ValueError"
