"""The current and the far field of one feed at one frequency, and which of them a report shows."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._constants import SPEED_OF_LIGHT
from ..bands import Band, is_gnss
from ..fields.pattern import Radiation, decibels
from ..results import Currents
from ..solutions.solution import Solution
from .charts import COLOURS, GRID, Figure
from .content import Content
from .markup import numbers
from .sweep import Sweep

MOST_VIEWS = 16
COMPONENTS = {
    "Total": "realized_gain_dbi",
    "θ": "e_theta_realized_gain_dbi",
    "φ": "e_phi_realized_gain_dbi",
    "RHCP": "rhcp_realized_gain_dbi",
    "LHCP": "lhcp_realized_gain_dbi",
}
PLANES = "xz", "yz", "xy"

_MOST_MATCHES = 3
_MOST_COPIES_WITH_CURRENTS = 64
_PATTERN_RANGE_DB, _CURRENT_RANGE_DB = 30, 40
_NO_FIELD_DB = -99
_DASHES = "solid", "dash", "dot"


@dataclass(frozen=True)
class View:
    solution: Solution
    name: str
    hertz: float
    weights: ArrayLike

    @cached_property
    def currents(self) -> Currents | None:
        """For 1 W incident. A large array is drawn by its plates, which keeps the page small."""
        copies = len(getattr(self.solution.model, "positions", ()))
        if not self.solution.has_mesh or copies > _MOST_COPIES_WITH_CURRENTS:
            return None
        waves = np.broadcast_to(self.weights, len(self.solution))
        return self.solution.currents(self.hertz, waves * np.sqrt(2) / np.linalg.norm(waves))

    @property
    def cut_components(self) -> list[str]:
        is_circular = is_gnss(Band(self.hertz, self.hertz))
        return ["Total", "RHCP", "LHCP"] if is_circular else ["Total", "θ", "φ"]

    def data(self) -> Figure:
        """What the page's script makes the two solid figures from."""
        step, last = self._step, 180 if self.solution.whole_sphere else 90
        theta, phi = (np.radians(np.arange(0, end + 1, step)) for end in (last, 360))
        pattern = self.solution.pattern(self.hertz, theta, phi, self.weights)
        gains = {name: _levels(pattern, name).ravel() for name in COMPONENTS}
        top = float(np.ceil(gains["Total"].max()))
        found = {"step": step, "range": [top - _PATTERN_RANGE_DB, top]}
        found["gains"] = {name: numbers(each, 2) for name, each in gains.items()}
        if self.currents:
            levels = np.fmax(decibels(self.currents.magnitude, 20), _NO_FIELD_DB)
            top = float(np.ceil(self.currents._but_for_peaks(levels).max()))
            found["current"] = numbers(levels, 1)
            found["currentRange"] = [top - _CURRENT_RANGE_DB, top]
        return found

    def cuts(self) -> list[Figure]:
        """A figure for each of `PLANES`, all to one scale."""
        step, is_whole = (2 if self._step > 2 else 0.5), self.solution.whole_sphere
        circle = np.arange(0, 360 + step, step)
        upright = circle - 180 if is_whole else np.arange(-90, 90 + step, step)
        planes = [(upright, abs(upright), phi + 180 * (upright < 0)) for phi in (0, 90)]
        planes.append((circle, np.full(circle.size, 90), circle % 360))
        fields = [
            self.solution.radiation(self.hertz, np.radians(theta), np.radians(phi), self.weights)
            for _, theta, phi in planes
        ]
        top = 5 * float(np.ceil(max(_levels(each, "Total").max() for each in fields) / 5))
        return [
            self._cut(plane, angles[0], field, top)
            for plane, angles, field in zip(PLANES, planes, fields, strict=True)
        ]

    def _cut(self, plane: str, angle: Any, field: Radiation, top: float) -> Figure:
        floor, is_level, traces = top - _PATTERN_RANGE_DB - 5, plane == "xy", []
        turning = "φ" if is_level else "θ"
        for name, colour, dash in zip(self.cut_components, COLOURS, _DASHES, strict=False):
            levels = _levels(field, name)
            traces.append(
                {
                    "type": "scatterpolar",
                    "mode": "lines",
                    "theta": numbers(angle, 1),
                    "r": numbers(np.maximum(levels, floor), 2),
                    "customdata": numbers(np.column_stack([angle, levels]), 2),
                    "line": {"color": colour, "dash": dash, "width": 1.6 + (name == "Total")},
                    "hovertemplate": f"{name}: %{{customdata[1]:.2f}} dBi<br>"
                    f"at {turning} %{{customdata[0]}}°<extra></extra>",
                }
            )
        first, second = list(plane if is_level else plane[::-1])
        axes = {0: f"+{first}", 90: f"+{second}", 180: f"−{first}", 270: f"−{second}"}
        ticks = range(0, 360, 30)
        signed = [each if is_level or each <= 180 else each - 360 for each in ticks]
        names = [axes.get(each % 360, f"{each}°".replace("-", "−")) for each in signed]
        grid = {"gridcolor": GRID, "linecolor": "#9aa3ad", "tickfont": {"size": 10}}
        angular = grid | {"tickvals": list(ticks), "ticktext": names}
        angular |= {} if is_level else {"rotation": 90, "direction": "clockwise"}
        radial = grid | {"range": [floor, top], "dtick": 10, "showline": False, "ticks": ""}
        radial |= {"angle": 15, "tickangle": 15, "layer": "below traces"}
        polar = {"angularaxis": angular, "radialaxis": radial}
        polar |= {} if is_level or self.solution.whole_sphere else {"sector": [0, 180]}  # type: ignore[dict-item]
        layout = {"polar": polar, "showlegend": False, "hovermode": "closest", "dragmode": False}
        return {"data": traces, "layout": layout | {"margin": {"l": 36, "r": 36, "t": 24, "b": 24}}}

    @cached_property
    def _step(self) -> int:
        """In degrees. The further apart the driven feeds are, the narrower is their beam."""
        places = self.solution._solver.port_places
        waves = np.ptp(places, axis=0).max() * self.hertz / SPEED_OF_LIGHT
        return 5 if waves < 1 or np.count_nonzero(self.weights) == 1 else 2 if waves < 8 else 1


def views_of(sweep: Sweep, content: Content) -> list[View]:
    """In the middle of each band, for the feeds that serve it."""
    solution, (low, high) = sweep.solution, sweep.span
    rows = [row for row in (content.table.rows if content.table else ()) if not row.measured]
    wanted: list[tuple[str, float, int]] = []
    for band in content.bands:
        serving = [r.feeds[0] for r in rows if (r.band, r.figure) == (band, "return_loss_db")]
        feeds = serving if len(solution) == len(sweep.feeds) else []
        wanted += [(band.name, (band.low + band.high) / 2, feed) for feed in feeds or sweep.feeds]
    known = {hertz for _, hertz, _ in wanted}
    wanted += [("", f, feed) for f in content.frequencies if f not in known for feed in sweep.feeds]
    wanted = [each for each in wanted if low <= each[1] <= high]
    for feed in sweep.feeds if not wanted else ():
        own = [match for index, match in sweep.matches if index == feed]
        best = sorted(own, key=lambda match: -match.return_loss_db)[:_MOST_MATCHES]
        wave = sweep.waves[feed]
        places = sorted(match.frequency for match in best) or [
            wave.hertz[abs(wave.values).argmin()]
        ]
        wanted += [("", float(hertz), feed) for hertz in places]

    views = {}
    for band_name, hertz, feed in wanted:
        driven = f"feed {feed + 1}" if content.weights is None else "all feeds"
        parts = band_name, Band(hertz, hertz).label, driven * (len(solution) > 1)
        name = ", ".join(filter(None, parts))
        weights = sweep.unit(feed) if content.weights is None else content.weights
        views[name] = View(solution, name, hertz, weights)
    return list(views.values())


def _levels(field: Radiation, component: str) -> Any:
    return np.fmax(getattr(field, COMPONENTS[component]), _NO_FIELD_DB)
