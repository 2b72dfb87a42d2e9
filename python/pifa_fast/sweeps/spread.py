"""What a tolerance analysis found: the yield, the spread and its causes."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments.checks import collected_warnings, whole
from .._arguments.ndarrays import Floats
from .._arguments.units import frequency_unit
from ..bands import Band
from ..circuits.lumped import Load
from ..solutions.solution import Solution
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._product import Product
from .tolerances import Tolerances

PERCENTILES = 0, 5, 50, 95, 100

_Z_95 = 1.959963984540054


class Cause(NamedTuple):
    """One tolerance, and what it does to the antenna.

    Attributes:
        name: "permittivity", "thickness", "etch", a size's name, or a part's.
        tolerance: its ± limit in words, such as "±5 %" or "2.2 nH ±0.11 nH".
        share: of the variance of the complex S11 in the bands, from 0 to 1.
        dip_deviation: the standard deviation of the first band's dip by it alone, in hertz.
        yield_without: the yield if it alone were exact.
    """

    name: str
    tolerance: str
    share: float
    dip_deviation: float
    yield_without: float


class SurrogateCheck(NamedTuple):
    """How far direct solves of a few samples lie from the fit that gave all the samples.

    Attributes:
        samples: their indices: those nearest to the limits, and the one that strays farthest.
        s11_error: the greatest error of the worst |S11| in the bands.
        total_efficiency_error: the greatest error of the worst total efficiency.
        dip_error: the greatest error of a dip, as a share of its frequency.
        yield_error: how far the yield would move if all samples erred as those at the limits do.
        mesh_noise: the standard deviation of the solved dips about the fit, as such a share.
    """

    samples: tuple[int, ...]
    s11_error: float
    total_efficiency_error: float
    dip_error: float
    yield_error: float
    mesh_noise: float


@dataclass(frozen=True, eq=False, repr=False)
class Spread:
    """The samples of `production_yield`. `print` sums them up.

    Attributes:
        bands: each `Band`.
        tolerances: the `Tolerances` that were used.
        min_return_loss_db, min_total_efficiency: the limits.
        passed: whether each sample meets both in every band.
        return_loss_db: each sample's worst in the bands.
        total_efficiency: each sample's worst in the bands, from 0 to 1.
        dip_frequency: in hertz, [sample, band]. It is NaN where there is no dip near the band.
        values: for each cause, its value in each sample. Those of the permittivity and the
            thickness are factors. The etch is in metres, and above 0 where it takes copper away.
        frequency: the sweep round the bands, in hertz.
        envelope_db: S11 in dB over that sweep, for the percentiles 0, 5, 50, 95 and 100.
        nominal_db: S11 in dB over that sweep, with no deviation.
        causes: each `Cause`, the greatest first.
        check: the `SurrogateCheck`.
        solves: how many field solves it took, those of the check included.
    """

    bands: tuple[Band, ...]
    tolerances: Tolerances
    min_return_loss_db: float
    min_total_efficiency: float
    passed: NDArray[np.bool_]
    return_loss_db: Floats
    total_efficiency: Floats
    dip_frequency: Floats
    values: dict[str, Floats]
    frequency: Floats
    envelope_db: dict[int, Floats]
    nominal_db: Floats
    causes: tuple[Cause, ...]
    check: SurrogateCheck
    solves: int
    _product: Product = field(repr=False)
    _draws: Floats = field(repr=False)

    def __len__(self) -> int:
        return len(self.passed)

    def __repr__(self) -> str:
        return f"<Spread of {len(self)} samples, with a yield of {100 * self.yield_:.1f} %>"

    def __str__(self) -> str:
        low, high = self.yield_interval
        lines = [
            f"yield {100 * self.yield_:.1f} % ({100 * low:.1f} to {100 * high:.1f} % at 95 % "
            f"confidence), for {self._limits}",
            f"of {len(self)} samples, 90 % have:",
            f"  a worst return loss of {_middle(self.return_loss_db, '.1f')} dB",
            f"  a worst total efficiency of {_middle(100 * self.total_efficiency, '.1f')} %",
        ]
        for band, dips in zip(self.bands, self.dip_frequency.T, strict=True):
            size, unit = frequency_unit(band.high)
            if (dips := dips[np.isfinite(dips)]).size:
                lines.append(
                    f"  the dip for {band.label} at {_middle(dips / size, '#.4g')} {unit} "
                    f"(standard deviation {100 * dips.std() / dips.mean():.2f} %)"
                )
        width = max((len(f"{each.name} {each.tolerance}") for each in self.causes), default=0)
        lines += ["causes, with their share of the spread and the yield without each:"] * (
            width > 0
        )
        lines += [
            f"  {f'{name} {tolerance}':<{width}}  {100 * share:3.0f} %  {100 * without:5.1f} %"
            for name, tolerance, share, _, without in self.causes
        ]
        if checked := len(self.check.samples):
            lines.append(
                f"{self.solves} field solves; {checked} of them check the fit, whose worst |S11| "
                f"is off by up to {self.check.s11_error:.2g}"
            )
        return "\n".join(lines)

    @property
    def yield_(self) -> float:
        """The share of the samples that meet the limits, from 0 to 1."""
        return float(self.passed.mean())

    @property
    def yield_interval(self) -> tuple[float, float]:
        """Wilson's 95 % confidence interval of the yield. It covers the sampling alone."""
        share, pull = self.yield_, _Z_95**2 / len(self)
        half = math.sqrt(pull * share * (1 - share) + pull**2 / 4)
        low, high = ((share + pull / 2 + sign * half) / (1 + pull) for sign in (-1, 1))
        return min(max(low, 0.0), share), max(min(high, 1.0), share)

    @property
    def table(self) -> dict[str, NDArray[Any]]:
        """A row for each sample, for pandas or `io.write_csv`: its `values` and its figures."""
        names = [f"dip_{number + 1}_hz" for number in range(len(self.bands))]
        dips = zip(names if len(names) > 1 else ["dip_hz"], self.dip_frequency.T, strict=True)
        figures = "return_loss_db", "total_efficiency", "passed"
        return self.values | dict(dips) | {name: getattr(self, name) for name in figures}

    def parts(self, sample: int | None) -> dict[str, Load]:
        """Gives one sample's parts: those that vary, and all of a ladder.

        Args:
            sample: its index, or None for the nominal antenna.

        Returns:
            Each `Load`, by its name among the `causes`.
        """
        return self._product.loads(self._draw(sample))

    def structure(self, sample: int | None) -> Structure:
        """Draws one sample as it is made: etched, on its own board, and with its own parts.

        Args:
            sample: its index, or None for the nominal antenna.

        Returns:
            A `Structure`, with any ladder as its feed's network.
        """
        with collected_warnings():  # which the nominal antenna has given
            made = self._product.whole(self._draw(sample))
        return structure_of(made, name="the antenna", allowed="a full-wave one to have a structure")

    def solve(
        self, sample: int | None, band: ArrayLike | None = None, *, executor: Any = None
    ) -> Solution:
        """Solves one sample directly, with no fit.

        Args:
            sample: its index, or None for the nominal antenna.
            band: in hertz: (low, high), one frequency, or all those of a sweep. By default it is
                the range round the bands.
            executor: as for `Structure.solve`.

        Returns:
            A `Solution` with that sample's parts, as the radio sees it.
        """
        made = self._product.whole(self._draw(sample))
        return made.over(self._product.reach if band is None else band, executor=executor)

    def _draw(self, sample: int | None) -> Floats:
        if sample is None:
            return np.zeros(self._product.count)
        return np.asarray(self._draws[whole("sample", sample, -len(self), len(self) - 1)])

    @property
    def _limits(self) -> str:
        limits = [f"a return loss of {self.min_return_loss_db:g} dB"] * (
            self.min_return_loss_db > 0
        )
        if self.min_total_efficiency:
            limits.append(f"a total efficiency of {100 * self.min_total_efficiency:g} %")
        return f"{' and '.join(limits)} in {', '.join(band.label for band in self.bands)}"


def _middle(values: Floats, form: str) -> str:
    return " to ".join(format(each, form) for each in np.percentile(values, (5, 95)))
