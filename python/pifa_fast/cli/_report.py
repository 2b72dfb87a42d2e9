"""A report as JSON, or as text for people. Its keys end in their units."""

import json
import math
from typing import Any, TypeAlias

from .._units import frequency_unit

Report: TypeAlias = dict[str, Any]

_UNITS = {
    "_s_per_m": (1e6, "MS/m", ".4g"),
    "_m": (1e-3, "mm", ".5g"),
    "_hz": (1, "Hz", ".5g"),
    "_ohm": (1, "ohm", ".4g"),
    "_dbi": (1, "dBi", ".2f"),
    "_db": (1, "dB", ".2f"),
    "_deg": (1, "deg", ".1f"),
    "_percent": (1, "%", ".4g"),
    "_w": (1, "W", ".4g"),
    "": (1, "", ".4g"),
}
_MOST_ROWS_SHOWN = 1000


def as_json(report: Report) -> str:
    return json.dumps(_finite(report), indent=2, allow_nan=False)


def _finite(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(report: Report) -> str:
    """A line for each value, then a table for each list of rows."""
    single = {key: value for key, value in report.items() if not isinstance(value, list)}
    lines = []
    for key, value in single.items():
        if _is_given(value):
            label, unit, (text,) = _shown(key, [value])
            lines.append([label, f"{text} {unit}"])
    tables = [_table(rows) for rows in report.values() if isinstance(rows, list) and rows]
    return "\n\n".join(filter(None, [_aligned(lines), *tables]))


def _table(rows: list[Report]) -> str:
    columns = []
    for key in rows[0]:
        values = [row[key] for row in rows[:_MOST_ROWS_SHOWN]]
        if any(map(_is_given, values)):
            label, unit, texts = _shown(key, values)
            columns.append([label, unit, *texts])
    table = _aligned([list(row) for row in zip(*columns, strict=True)])
    if len(rows) > _MOST_ROWS_SHOWN:
        table += f"\nand {len(rows) - _MOST_ROWS_SHOWN:,} more rows: use --json or --output"
    return table


def _is_given(value: Any) -> bool:
    return value not in (None, "") and not (isinstance(value, float) and math.isnan(value))


def _shown(key: str, values: list[Any]) -> tuple[str, str, list[str]]:
    """The label, the unit and each value's text."""
    suffix = next(suffix for suffix in _UNITS if key.endswith(suffix))
    size, unit, form = _UNITS[suffix]
    if suffix == "_hz":
        size, unit = frequency_unit(min(filter(_is_given, values), key=abs))

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not _is_given(value):
            return "-"
        if isinstance(value, float):  # rounding noise would show as 1e-13 ohm, or as -0.0
            rounded = format(round(value / size, 7) if suffix == "_ohm" else value / size, form)
            return rounded if float(rounded) else rounded.lstrip("-")
        return "".join(letter if letter.isprintable() else " " for letter in str(value))

    label = key.removesuffix(suffix).replace("_", " ")
    return "Q" if label == "q" else label, unit, [text(value) for value in values]


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
