"""A report as JSON, or as text for people. Its keys end in their units."""

import json
import math
import re
import textwrap
from typing import Any, get_args

from .._arguments.units import frequency_unit
from ..fields.pattern import Component
from .figures import INFINITE, PARTLY_PERFECT, PERFECT, Report
from .worst import WORST, Cells, verdict, worst_cells

CAVEATS = {
    ("ground", INFINITE): "a small board changes all of these figures",
    ("metal", PERFECT): "a real one lowers the efficiency and the gain",
    ("metal", PARTLY_PERFECT): "a real one lowers their efficiency and gain",
}

_UNITS = {
    "_s_per_m": (1e6, "MS/m", ".4g"),
    "_m": (1e-3, "mm", ".5g"),
    "_hz": (1, "Hz", ".5g"),
    "_ohm": (1, "ohm", ".4g"),
    "_dbi": (1, "dBi", ".2f"),
    "_db": (1, "dB", ".2f"),
    "_deg": (1, "deg", ".1f"),
    "_percent": (1, "%", ".4g"),
    "_s": (1e-9, "ns", ".3f"),
    "_h": (1e-9, "nH", ".4g"),
    "_f": (1e-12, "pF", ".4g"),
    "_w": (1, "W", ".4g"),
    "": (1, "", ".4g"),
}
_LABELS = {"q": "Q", "bandwidth": "bandwidth estimated from Q", "mesh error": "mesh error of S11"}
_LABELS |= {f"potential band at {db}db": f"band at {db} dB if matched" for db in (6, 10)}
_LABELS |= {"least q": "least Q", "radiation q": "radiation Q", "is possible": "can be had"}
_LABELS |= {"fit error of s11": "fit error of S11", "characteristic number": "number"}
_LABELS |= {"bound of q": "bound of Q", "design q": "Q of the impedance"}
TITLES = {name: name for name in ("bands", "cutouts", "pins", "couplings", "parts", "stack")}
TITLES |= {"s_parameters": "S-parameters", "feed_pads": "feeds", "assumptions": "assumptions"}
TITLES |= {"matching_parts": "parts, from the antenna toward the radio", "next_best": "next best"}
TITLES |= {"matched_bands": "the worst in each band", "covered_bands": "the bands to cover"}
TITLES |= {"limits": "the limits of any antenna there", "widest_bands": "the widest bands"}
TITLES |= {"present_design": "the present design", "more_room": "the room that would do"}
TITLES |= {"best_area": "the best place for the area", "verdicts": "verdicts"}
TITLES |= {WORST: "worst in each band"}
TITLES |= {"spread": "the spread", "dips": "the dips", "causes": "causes, the greatest first"}
TITLES |= {"fitted_causes": "causes, each as if it were the only one", "notes": "notes"}
TITLES |= {"mode_resonances": "resonances"}
_GROUPS = (
    "model",
    "resonant_frequency_hz",
    "frequency_hz",
    "measured_resonant_frequency_hz",
    "bands_searched_from_hz",
)
PARTIAL_GAIN = re.compile(rf"(steered_)?({'|'.join(get_args(Component))})_((?:realized_)?gain_dbi)")
_NO_FIELD_DBI = -100  # below it, a component is rounding
_MOST_ROWS_SHOWN = 1000


def as_json(report: Report) -> str:
    return json.dumps(finite(report), indent=2, allow_nan=False)


def finite(value: Any) -> Any:
    """JSON has no infinity and no NaN."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_text(report: Report) -> str:
    """A line for each value, in groups; then tables of the polarizations and of each list."""
    lines: list[list[str]] = []
    gains: dict[str, Report] = {}
    for key, value in report.items():
        if part := PARTIAL_GAIN.fullmatch(key):
            toward = "in_the_beam" if part[1] else "at_the_peak"
            row = gains.setdefault(part[2], {toward: part[2].replace("_", " ")})
            row[part[3]] = value if value > _NO_FIELD_DBI else None
        elif not isinstance(value, list) and is_given(value):
            label, unit, (text,) = shown(key, [value])
            if lines and lines[-1][0] == label:  # the same as a share, or its name
                lines[-1][1] += f" ({f'{text} {unit}'.strip()})"
            else:
                lines += [["", ""]] * (key in _GROUPS and bool(lines)) + [[label, f"{text} {unit}"]]
    lists = {"": list(gains.values())} | {k: v for k, v in report.items() if isinstance(v, list)}
    tables = [
        f"{TITLES.get(key)}:\n" * (key in TITLES)
        + (worst_text if key == WORST else bullets if isinstance(rows[0], str) else table)(rows)
        for key, rows in lists.items()
        if rows
    ]
    tables += ["bands: none reaches 6 dB"] * (report.get("bands") == [])
    return "\n\n".join(filter(None, [aligned(lines), *tables]))


def worst_text(rows: list[Report]) -> str:
    """A band is named on its first row alone, and a column that is empty is left out."""
    lines = [list(Cells._fields), *(shown("", list(cells))[2] for cells in worst_cells(rows))]
    for line, row, above in zip(lines[2:], rows[1:], rows, strict=False):
        line[0] *= row["band"] != above["band"]
    kept = [column for column in zip(*lines, strict=True) if set(column[1:]) != {"-"}]
    return f"{aligned([list(line) for line in zip(*kept, strict=True)])}\n{verdict(rows)}".strip()


def bullets(sentences: list[Any]) -> str:
    """Unwrapped, so that a search finds each whole."""
    return "\n".join(f"- {shown('', [each])[2][0]}" for each in sentences)


def table(rows: list[Report]) -> str:
    columns = []
    for key in rows[0]:
        values = [row[key] for row in rows[:_MOST_ROWS_SHOWN]]
        if any(map(is_given, values)) and not PARTIAL_GAIN.fullmatch(key):
            label, unit, texts = shown(key, values)
            columns.append((textwrap.wrap(label, max(12, *map(len, texts))), [unit, *texts]))
    depth = max(len(label) for label, _ in columns)
    cells = [[""] * (depth - len(label)) + label + below for label, below in columns]
    text = aligned([list(row) for row in zip(*cells, strict=True) if any(row)])
    if len(rows) > _MOST_ROWS_SHOWN:
        text += f"\nand {len(rows) - _MOST_ROWS_SHOWN:,} more rows: use --json or --output"
    return text


def is_given(value: Any) -> bool:
    return value not in (None, "") and not (isinstance(value, float) and math.isnan(value))


def shown(key: str, values: list[Any]) -> tuple[str, str, list[str]]:
    """The label, the unit and each value's text."""
    suffix = next(suffix for suffix in _UNITS if key.endswith(suffix))
    size, unit, form = _UNITS[suffix]
    if suffix == "_hz":
        size, unit = frequency_unit(
            min((v for v in values if v and is_given(v)), key=abs, default=0)
        )

    def text(value: Any) -> str:
        if isinstance(value, bool):
            return "yes" if value else "no"
        if not is_given(value):
            return "-"
        if isinstance(value, float):  # rounding noise would show as 1e-13 ohm, or as -0.0
            rounded = format(round(value / size, 7) if suffix == "_ohm" else value / size, form)
            return rounded if float(rounded) else rounded.lstrip("-")
        return "".join(letter if letter.isprintable() else " " for letter in str(value))

    label = key.removesuffix(suffix).replace("_", " ")
    if len(values) == 1 and (caveat := CAVEATS.get((key, values[0]))):
        return label, "", [f"{values[0]}: {caveat}"]
    return _LABELS.get(label, label), unit, [text(value) for value in values]


def aligned(rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
