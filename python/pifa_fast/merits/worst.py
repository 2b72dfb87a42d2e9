"""The worst value of each figure in each band, against the user's limits."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arguments.checks import must_be, warn
from .._reports.figures import Report
from .._reports.text import worst_text
from .._reports.worst import CONDITIONS, WORST
from ..bands import Band, checked_bands, is_gnss
from ..solutions.solution import Solution
from ._band_search import FEW_FEEDS, MANY_FEEDS, OF_PORTS, BandSearch, Found, PortSearch
from ._limits import FIGURES, OF_THE_SKY, feeds_by_band, limits_by_band
from ._sphere import checked_solution
from .environment import Environment, checked_environment

if TYPE_CHECKING:
    import skrf

_SLACK = 1e-9


class WorstValue(NamedTuple):
    """One row of a `BandTable`.

    Attributes:
        band: the `Band`.
        figure: its name, such as "return_loss_db" or "total_efficiency".
        feeds: the index of the feed that has this value, or those of the pair, or of all.
        value: the worst in the band. A share is a ratio from 0 to 1.
        frequency: where it lies, in hertz; NaN if that is not known.
        limit: the user's, or None.
        measured: whether it is the measurement's, and not the solution's.
    """

    band: Band
    figure: str
    feeds: tuple[int, ...]
    value: float
    frequency: float
    limit: float | None = None
    measured: bool = False

    @property
    def passed(self) -> bool | None:
        """Whether the value meets the limit, or None if there is no limit."""
        if self.limit is None:
            return None
        return (
            self.value >= self.limit if FIGURES[self.figure].is_floor else self.value <= self.limit
        )


@dataclass(frozen=True, repr=False)
class BandTable:
    """What `worst_in_bands` returns. It prints as a table.

    Attributes:
        rows: a `WorstValue` for each band and figure, and for each of up to four feeds.
        conditions: sentences that say what the figures mean, and what they assume.
    """

    rows: tuple[WorstValue, ...]
    conditions: tuple[str, ...] = ()

    @property
    def bands(self) -> list[Band]:
        """Those that it covers."""
        return list(dict.fromkeys(row.band for row in self.rows))

    @property
    def passed(self) -> bool | None:
        """Whether every limit is met, or None if there is no limit."""
        verdicts = [row.passed for row in self.rows if row.limit is not None]
        return all(verdicts) if verdicts else None

    def worst(self, figure: str, band: str | None = None) -> float:
        """Finds a figure's worst value among the rows.

        Args:
            figure: its name, such as "return_loss_db".
            band: a band's name or label. By default, all the bands.

        Returns:
            The value.
        """
        rows = [row for row in self.rows if row.figure == figure and band in (None, row.band.label)]
        if not rows:
            raise ValueError(f"the table has no {figure!r}" + f" in {band!r}" * bool(band))
        return min(rows, key=_badness).value

    def __repr__(self) -> str:
        return worst_text(self._report[WORST])

    @property
    def _report(self) -> Report:
        rows = []
        for row in self.rows:
            figure = FIGURES[row.figure]
            rows.append(
                {
                    "band": row.band.label,
                    "low_hz": row.band.low,
                    "high_hz": row.band.high,
                    "figure": row.figure,
                    "label": figure.label,
                    "ports": [feed + 1 for feed in row.feeds],
                    "measured": row.measured,
                    "value": figure.scale * row.value,
                    "unit": figure.unit,
                    "frequency_hz": row.frequency,
                    "limit": None if row.limit is None else round(figure.scale * row.limit, 12),
                    "limit_is": "least" if figure.is_floor else "most",
                    "passed": row.passed,
                }
            )
        verdict = {} if self.passed is None else {"limits_met": self.passed}
        return verdict | {WORST: rows, CONDITIONS: list(self.conditions)}


def worst_in_bands(
    solution: Solution | None,
    bands: Any = None,
    limits: Mapping[Any, Any] | None = None,
    *,
    feeds: Mapping[Any, Any] | None = None,
    environment: Environment | None = None,
    measured: skrf.Network | None = None,
) -> BandTable:
    """Finds the worst return loss, total efficiency and peak gain in each band, and judges them.

    Several feeds add the isolation, the envelope correlation, the mean effective gain and the
    capacity. A GNSS band adds the right hand's share of the upper half space. A limit adds its
    figure.

    Args:
        solution: over all the bands; or None, for a measurement alone.
        bands: names such as "wifi-2.4", or (low, high) in hertz: one, a list, or a dict by your
            own names. By default, the solution's whole band.
        limits: from a figure's name to its limit in all bands, and from a band to a dict of its
            own. "return_loss_db", "total_efficiency", "gain_dbi", "isolation_db",
            "mean_effective_gain_dbi", "capacity", "right_hand_share" and "right_hand_efficiency"
            are the least allowed. "vswr", "highest_gain_dbi" and "envelope_correlation" are the
            most.
        feeds: from a band to the indices of the feeds that serve it. By default, all do.
        environment: which way is up, the fading and the SNR. By default +z, isotropic and 20 dB.
        measured: a scikit-rf network, whose return loss and isolation get rows of their own.

    Returns:
        A `BandTable`.

    Examples:
        >>> import pifa_fast as pf
        >>> solution = pf.design(2.44e9, height=0.003).solve("wifi-2.4")
        >>> table = pf.worst_in_bands(solution, "wifi-2.4", {"return_loss_db": 10})
        >>> table.passed, round(table.worst("total_efficiency"), 1)
        (True, 1.0)
    """
    field = checked_environment(environment)
    if not isinstance(getattr(measured, "s", None), np.ndarray) and (
        measured is not None or solution is None
    ):
        raise TypeError(must_be("measured", "a scikit-rf network, as read_s1p gives", measured))
    if solution is None:
        assert measured is not None
        count, whole = measured.nports, (measured.f[measured.f > 0][0], measured.f[-1])
    else:
        count, whole = len(checked_solution(solution)), solution._known_band()
    wanted = list(dict.fromkeys(checked_bands([whole] if bands is None else bands)))
    for band in wanted:
        if not _holds(whole, band):
            source = "measurement" if solution is None else "solution"
            raise ValueError(_outside(band, source, whole))

    rows: list[WorstValue] = []
    each_band = wanted, limits_by_band(limits, wanted), feeds_by_band(feeds, wanted, count)
    for band, own, serving in zip(*each_band, strict=True):
        possible = _possible(count, len(serving), solution is not None)
        keys = [key for key in possible if key in own or _is_usual(key, band, count, len(serving))]
        if solution is not None:
            rows += _rows(BandSearch(solution, band, serving, field), band, keys, own)
        if measured is not None:
            rows += _measured_rows(measured, band, keys, own, serving, count)
    _require_judged(each_band[1], rows, solution is not None)
    alone = {name: own for name, own in (limits or {}).items() if isinstance(own, Mapping)}
    for band, own in zip(wanted, limits_by_band(alone, wanted), strict=True):
        _require_judged([own], [row for row in rows if row.band == band], solution is not None)
    return BandTable(tuple(rows), _conditions({row.figure for row in rows}, field))


def table_of_known(
    known: Mapping[Band, Mapping[str, float]], limits: Mapping[Any, Any] | None
) -> BandTable:
    """Judges worst values that were found elsewhere, as over several corners."""
    rows = []
    for (band, values), own in zip(known.items(), limits_by_band(limits, list(known)), strict=True):
        for key in own.keys() - values.keys():
            raise ValueError(f"a limit of {FIGURES[key].label} needs one solved antenna")
        shown = (key for key in values if key in own or _is_usual(key, band, 1, 1))
        rows += [WorstValue(band, key, (), values[key], np.nan, own.get(key)) for key in shown]
    return BandTable(tuple(rows))


def _possible(count: int, serving: int, is_solved: bool) -> list[str]:
    lacking = ["isolation_db"] * (count == 1) + ["envelope_correlation"] * (serving == 1)
    return [key for key in FIGURES if key not in lacking and (is_solved or key in OF_PORTS)]


def _is_usual(key: str, band: Band, count: int, serving: int) -> bool:
    if key in ("vswr", "highest_gain_dbi") or (count > MANY_FEEDS and key not in OF_PORTS):
        return False
    if key in ("mean_effective_gain_dbi", "capacity"):
        return serving > 1
    return key not in OF_THE_SKY or is_gnss(band)


def _rows(
    search: BandSearch | PortSearch, band: Band, keys: Iterable[str], limits: dict[str, float]
) -> list[WorstValue]:
    def row_of(key: str, found: Found) -> WorstValue:
        return WorstValue(band, key, *found, limits.get(key))

    rows = []
    for key in keys:
        own = [row_of(key, found) for found in search.worst(key)]
        is_short = len(own) <= FEW_FEEDS and key != "envelope_correlation"
        rows += own if is_short else [min(own, key=_badness)]
    return rows


def _measured_rows(
    measured: skrf.Network,
    band: Band,
    keys: list[str],
    limits: dict[str, float],
    serving: Sequence[int],
    count: int,
) -> list[WorstValue]:
    """A one-port beside several feeds is no feed's in particular."""
    known, ports = measured.f, measured.nports
    if not _holds((known[0], known[-1]), band):
        warn(_outside(band, "measurement", (known[0], known[-1])) + ", so only the model is judged")
        return []
    hertz = np.union1d(band[:2], known[(band.low < known) & (known < band.high)])
    columns = abs(measured.s).reshape(known.size, -1).T
    sizes = np.array([np.interp(hertz, known, each) for each in columns]).T
    search = PortSearch(
        hertz, sizes.reshape(-1, ports, ports), serving if ports == count else range(ports)
    )
    keys = [key for key in keys if key in _possible(ports, ports, False)]
    rows = [row._replace(measured=True) for row in _rows(search, band, keys, limits)]
    return rows if ports == count else [row._replace(feeds=()) for row in rows]


def _badness(row: WorstValue) -> float:
    """The worst row has the lowest."""
    value = row.value if FIGURES[row.figure].is_floor else -row.value
    return -np.inf if np.isnan(value) else value


def _holds(span: tuple[float, float], band: Band) -> bool:
    return bool(span[0] * (1 - _SLACK) <= band.low and band.high <= span[1] * (1 + _SLACK))


def _outside(band: Band, source: str, span: tuple[float, float]) -> str:
    edges = f" ({Band(*band[:2]).label})" * bool(band.name)
    return f"the band {band.label}{edges} is not within the {source}'s {Band(*span).label}"


def _require_judged(limits: list[dict[str, float]], rows: list[WorstValue], solved: bool) -> None:
    """A limit that nothing was held against would look as if it were met."""
    for key in {key for own in limits for key in own} - {row.figure for row in rows}:
        lacks = "several feeds" if solved or key in OF_PORTS else "a solution, not a measurement"
        raise ValueError(f"a limit of {FIGURES[key].label} needs {lacks}")


def _conditions(figures: set[str], field: Environment) -> tuple[str, ...]:
    sentences = {
        "gain_dbi": "Peak gain is the realized gain in the best direction.",
        "envelope_correlation": "ECC is the envelope correlation in an isotropic field.",
        "mean_effective_gain_dbi": f"MEG is the mean effective gain in {field._field_text}.",
        "capacity": f"Capacity is the mean in Rayleigh fading at an SNR of {field.snr_db:g} dB, in "
        f"{field._field_text}, from as many uncorrelated transmitters as there are feeds.",
        "right_hand_share": "RHCP share is the right-hand circular part of the power in the upper "
        f"half space, with {field._up_text} up.",
        "right_hand_efficiency": f"RHCP efficiency is the right-hand circular power toward the "
        f"{field._up_text} half space, over the incident power.",
    }
    return tuple(sentence for key, sentence in sentences.items() if key in figures)
