"""What a report is made from."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from .._reports.figures import Report
from ..bands import Band
from ..merits.worst import BandTable
from ..solutions.solution import Solution

if TYPE_CHECKING:
    import skrf


@dataclass(frozen=True)
class Chart:
    """`curves` holds each one's x and y by its name. With no `x_label`, x is in hertz."""

    title: str
    y_label: str
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]]
    x_label: str = ""
    bars: bool = False


@dataclass(frozen=True)
class Section:
    """A command's own findings. `pictures` holds the text of each SVG file, by its caption."""

    title: str
    text: Sequence[str] = ()
    figures: Report = field(default_factory=dict)
    charts: Sequence[Chart] = ()
    pictures: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Content:
    """The curves span the solution's band. With no solution, the `networks` are all there is.

    Patterns are shown at the `frequencies` and in each band, or else at the matches. They are each
    feed's own, unless `weights` drive all. `described` tells what was solved, and `sections` come
    first on the page.
    """

    title: str
    solution: Solution | None = None
    table: BandTable | None = None
    networks: Mapping[str, skrf.Network] = field(default_factory=dict)
    frequencies: Sequence[float] = ()
    weights: ArrayLike | None = None
    described: Report = field(default_factory=dict)
    sections: Sequence[Section] = ()
    solution_name: str = "Model"  # of its curves, beside the networks'
    judged: str = ""  # ends the verdict, as "by the nominal antenna" does

    @property
    def bands(self) -> list[Band]:
        return self.table.bands if self.table else []
