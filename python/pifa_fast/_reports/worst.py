"""The table of the worst values in each band, as every kind of report words it."""

import math
from typing import NamedTuple

from ..bands import Band
from .figures import Report

WORST, CONDITIONS = "worst_in_bands", "band_conditions"

_DIGITS = {"%": 1, "": 3}


class Cells(NamedTuple):
    band: str
    figure: str
    feed: str
    worst: str
    at: str
    limit: str
    result: str


def worst_cells(rows: list[Report]) -> list[Cells]:
    """The feed is left blank if there is only one."""
    has_feeds = any(port > 1 for row in rows for port in row["ports"])
    return [
        Cells(
            row["band"],
            row["label"] + ", measured" * row["measured"],
            _feeds(row["ports"]) * has_feeds,
            f"{_value(row)} {row['unit']}".strip(),
            Band(row["frequency_hz"], row["frequency_hz"]).label * (row["frequency_hz"] > 0),
            _limit(row),
            {True: "pass", False: "FAIL", None: ""}[row["passed"]],
        )
        for row in rows
    ]


def verdict(rows: list[Report]) -> str:
    """Nothing if there is no limit."""
    judged = [row["passed"] for row in rows if row["passed"] is not None]
    failed = judged.count(False)
    if len(judged) == 1:
        return "FAIL: the limit is not met" if failed else "PASS: the limit is met"
    if failed:
        return f"FAIL: {failed} of {len(judged)} limits {'is' if failed == 1 else 'are'} not met"
    return f"PASS: all {len(judged)} limits are met" * bool(judged)


def _feeds(ports: list[int]) -> str:
    return ", ".join(map(str, ports)) if len(ports) <= 3 else f"all {len(ports)}"


def _value(row: Report) -> str:
    """With more digits if its rounding would put it on the wrong side of its limit."""
    value, limit, digits = row["value"], row["limit"], _DIGITS.get(row["unit"], 2)
    if not math.isfinite(value):
        return "none" if math.isnan(value) else "infinite" if value > 0 else "-infinite"
    digits += 2 * (row["unit"] == "%" and value < 1)
    sign = 1 if row["limit_is"] == "least" else -1
    while limit is not None and (sign * round(value, digits) >= sign * limit) != row["passed"]:
        if (digits := digits + 1) > 8:
            break
    return f"{round(value, digits) + 0.0:.{digits}f}"


def _limit(row: Report) -> str:
    if row["limit"] is None:
        return ""
    return f"{'>=' if row['limit_is'] == 'least' else '<='} {row['limit']:g} {row['unit']}".strip()
