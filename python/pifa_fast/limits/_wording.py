"""A `BandLimits` as a report, with its verdicts."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._reports.figures import Report

_LEVELS_DB = 6, 10


def limits_report(limits: Any) -> Report:
    figures = {
        "least_q": limits.q,
        "best_efficiency_percent": 100 * limits.efficiency,
        "best_total_efficiency_percent": 100 * limits.total_efficiency,
        "best_return_loss_db": limits.return_loss_db,
        "with_one_resonance_db": limits.single_resonance_db,
        "is_possible": limits.is_possible,
    }
    centres = [float(each.frequency) for each in limits.bounds]
    report: Report = {"wanted_return_loss_db": limits.wanted_db, "limits": _rows(limits, figures)}
    report["widest_bands"] = [
        {
            "band": band.label,
            "centre_hz": centres[i],
            "return_loss_db": level,
            "any_network_hz": float(limits.bandwidth(level)[i]),
            "one_resonance_hz": float(limits.bandwidth(level, single_resonance=True)[i]),
        }
        for i, band in enumerate(limits.bands)
        for level in _LEVELS_DB
    ]
    if not math.isnan(limits.design_q[0]):
        own = {
            "radiation_q": limits.design_q,
            "worst_return_loss_db": limits.design_return_loss_db,
            "worst_total_efficiency_percent": 100 * limits.design_total_efficiency,
        }
        report["present_design"] = _rows(limits, own)
    if limits.more_room.any():
        is_enough = np.isfinite(limits.more_room)
        room = {
            "margin_m": np.where(is_enough, limits.more_room.round(4), np.nan),
            "scale_of_the_whole_board": np.where(is_enough, np.nan, limits.scale.round(2)),
        }
        rows = zip(_rows(limits, room), limits.is_possible, strict=True)
        report["more_room"] = [row for row, is_possible in rows if not is_possible]
    report["verdicts"] = [_verdict(limits, i) for i in range(len(limits.bands))]
    return report


def _rows(limits: Any, figures: dict[str, Any]) -> list[Report]:
    return [
        {"band": band.label} | {key: values[i].item() for key, values in figures.items()}
        for i, band in enumerate(limits.bands)
    ]


def _verdict(limits: Any, i: int) -> str:
    best, plain = limits.return_loss_db[i], limits.single_resonance_db[i]
    wanted, label = f"{limits.wanted_db:g} dB", limits.bands[i].label
    if not limits.is_possible[i]:
        text = f"{label} cannot be had at {wanted}: an efficient antenna reaches {best:.1f} dB"
        text += f" at best. {_advice(limits, i)}"
    elif plain >= limits.wanted_db:
        text = f"{label} can be had at {wanted}, even with a single resonance."
    else:
        text = f"{label} can be had at {wanted} only with several resonances or matching parts"
        text += f": the limit is {best:.1f} dB, and that of a single resonance {plain:.1f} dB."
    if math.isnan(limits.design_q[i]):
        return text
    share = limits.design_total_efficiency[i] / limits.total_efficiency[i]
    text += f" The present design has {100 * share:.3g} % of the total efficiency that is allowed"
    if limits.q[i] < 1:
        return text + "."
    return text + f", and {limits.design_q[i] / limits.q[i]:.1f} times the least Q."


def _advice(limits: Any, i: int) -> str:
    margin, (x, y, z), scale = 1e3 * limits.more_room[i], 1e3 * limits.room_size[i], limits.scale[i]
    if margin < math.inf and limits._is_volume:
        return f"It would take {_rounded(margin)} mm more height, or {_rounded(z)} mm in all."
    if margin < math.inf:
        return (
            f"It would take {_rounded(margin)} mm more of the board beside the area, "
            f"or {_rounded(x)} × {_rounded(y)} mm in all."
        )
    return f"No more room on this board would do: all must be {scale:.3g} times as large."


def _rounded(millimetres: float) -> str:
    return f"{millimetres:.1f}" if millimetres < 10 else f"{millimetres:.0f}"
