"""One port's reflection from the CSV of a network analyser or its program.

Each maker has headings of its own. They are put into ours, and the table is then read as any other.
"""

import re
from typing import NamedTuple

import numpy as np

from .._arguments.checks import warn
from .._arguments.files import FilePath, fault
from .._arguments.ndarrays import Complexes, Floats
from .._arguments.units import DECIBELS, DEGREES, FREQUENCY, NUMBER, RESISTANCE, Kind
from .._touchstone.trace import NoSuchPortError, Trace, complex_of
from ._csv_reader import TableFormat, parse_table
from ._delimiters import delimiter_of
from ._headings import DELIMITERS, Column, Header, find_bare_rows, is_number, plain, rows_of

_KINDS = {
    "frequency": Kind(FREQUENCY.name, FREQUENCY.usual, {**FREQUENCY.units, "": "1"}),
    **dict.fromkeys(("re", "im", "mag", "vswr", "first", "second"), NUMBER),
    **dict.fromkeys(("db", "loss"), DECIBELS),
    **dict.fromkeys(("r", "x"), RESISTANCE),
    "phase": DEGREES,
}
# The first row with one of a heading's words gives its meaning.
_WORDS = {
    "other": {"y", "admittance", "rp", "xp", "theta", "delay", "transmission", "insertion"},
    "vswr": {"swr", "vswr"},
    "phase": {"phase", "deg", "degree", "degrees", "ang", "angle", "arg", "rad", "°"},
    "loss": {"return", "returnloss", "rl"},
    "db": {"db", "log", "logmag", "mlog"},
    "re": {"re", "real"},
    "im": {"im", "imag", "imaginary"},
    "r": {"r", "rs", "resistance"},
    "x": {"x", "xs", "jx", "reactance"},
    "mag": {"mag", "magnitude", "lin", "linmag", "linear", "abs", "rho", "amplitude"},
}
_OF_IMPEDANCE = {"z", "zin", "zs", "impedance", "ohm", "ohms", "ω"}
_FREQUENCY = re.compile(r"\W*(freq|stimulus|[kmg]?hz\b|f(?![a-z]))")
_PARAMETER = re.compile(r"(?<![a-z])s[_ (\[]{0,2}(\d+[,_]\d+|\d{2,})")
_MOST_ROWS = 10**6
_LEAST_IN_HERTZ = 1e5  # with no unit, a top frequency below this could be in any
_EXAMPLE = "Freq (Hz), S11 (dB), S11 (deg)"


class _Found(NamedTuple):
    """`columns` are in our words, and the rows start below the line `header.lines_above`."""

    header: Header
    columns: list[str]


def read_analyser_table(path: FilePath, lines: list[str], port: int) -> Trace | None:
    """Reads one port's trace, or returns None if there is no such table."""
    found = _find_header(path, lines, port) or _find_bare(path, lines, port)
    if not found:
        return None
    start, delimiter = found.header
    names = [name.partition("(")[0] for name in found.columns]
    form = TableFormat(
        columns={name: Column(kind, (name,)) for name, kind in _KINDS.items()},
        required=tuple(name for name in names if name != "other"),
        written=("other",),
        example=_EXAMPLE,
        most_mib=0,
        most_rows=_MOST_ROWS,
    )
    body = _block(path, lines, start + 1, delimiter)
    table = parse_table(path, [delimiter.join(found.columns), *body], found.header, form)
    columns = {name: np.array([row[name] for _, row in table]) for name in form.required}
    hertz, where = columns.pop("frequency"), f"{path}, line {max(start + 1, 1)}"
    if "frequency" in found.columns and hertz.max() < _LEAST_IN_HERTZ:
        raise ValueError(f"{where}: the frequency has no unit: head its column as in {_EXAMPLE!r}")
    blank = ~np.any(list(columns.values()), axis=0)
    s11, has_phase = _reflection(where, _settled(where, columns))
    return Trace([line for line, _ in table], hertz, s11, blank, has_phase=has_phase)


def _find_header(path: FilePath, lines: list[str], port: int) -> _Found | None:
    """Finds the first header with this port's reflection. A file may have a block a channel."""
    without_it = None
    reflections: set[int] = set()
    for index, line in enumerate(lines):
        text = plain(line[:5000])
        if not re.search("freq|stimulus|hz|^\\W*f[^a-z]", text):
            continue
        if found := _field_header(lines, index, port):
            return found
        # Beside these, a comma is part of a heading: S(1,1), or "R, Ohm".
        firm = [each for each in ";\t" if each in line and f",{each}" not in line]
        for delimiter in dict.fromkeys([*firm, *DELIMITERS]):
            cells = _cells(line.lstrip("!#% "), delimiter)
            below = next((each for each in lines[index + 1 : index + 9] if each.strip()), "")
            if text.startswith("!"):
                row = _cells(below, delimiter_of([below], delimiter, len(cells)))
                if len(row) != len(cells):
                    continue
            columns = _columns(cells, port)
            if len(cells) > 1 and any(name.startswith("frequency") for name in columns):
                if len(set(columns) - {"other"}) > 1 and not any(map(is_number, cells)):
                    return _Found(Header(index, delimiter), columns)
                if named := set(filter(None, map(_ports_of, map(plain, cells)))):
                    without_it = without_it or index + 1
                    reflections |= {first for first, second in named if first == second}
    if without_it:
        cause = f"no column holds the reflection S{port}{',' * (port > 9)}{port}"
        raise NoSuchPortError(str(fault(path, without_it, cause)), only_first=reflections == {1})
    return None


def _field_header(lines: list[str], index: int, port: int) -> _Found | None:
    """Keysight's FieldFox has "! DATA Freq,S11", then the units in comments, and then BEGIN."""
    if not (listed := re.fullmatch(r"! ?data (freq.*)", plain(lines[index]))):
        return None
    below = [plain(line) for line in lines[index + 1 : index + 20]]
    units = dict(re.findall(r"! ?(freq|data) unit (\S+)", "\n".join(below)))
    first, *others = listed[1].split(",")
    cells = [f"{first} {units.get('freq', '')}", *(f"{c} {units.get('data', '')}" for c in others)]
    columns = _columns(cells, port)
    if "begin" not in below or len(set(columns) - {"other"}) < 2:
        return None
    return _Found(Header(index + below.index("begin"), ","), columns)


def _find_bare(path: FilePath, lines: list[str], port: int) -> _Found | None:
    """Rows with no header, whose frequencies are in hertz. Nine numbers are a two-port's."""
    bare = find_bare_rows(lines, (2, 3, 5, 9))
    if not bare or not re.match(r"\+?(\d{5}|[\d.,]+e\+?0*([4-9]|1\d))", plain(bare.last_row[0])):
        return None
    if port > (ports := 1 + (len(bare.last_row) == 9)):
        raise NoSuchPortError(f"{path} has no port {port}: it holds {ports}", only_first=ports == 1)
    columns = ["frequency", *["other"] * 6 * (port - 1), "first", "second", *["other"] * 6]
    return _Found(bare.header, columns[: len(bare.last_row)])


def _cells(line: str, delimiter: str) -> list[str]:
    return next(rows_of([line[:5000]], delimiter), [])


def _columns(cells: list[str], port: int) -> list[str]:
    """Of two columns with one meaning, the first counts."""
    columns: list[str] = []
    for cell in cells:
        name, unit = _meaning(plain(cell), port)
        taken = [each.partition("(")[0] for each in columns]
        if name == "first" and name in taken:
            name = "second"
        columns.append("other" if name in taken else f"{name}({unit})" if unit else name)
    if {"first", "second", "other"} >= set(columns[1:]) or "phase" in columns:
        return columns
    return ["other" if name in ("first", "second") else name for name in columns]


def _ports_of(heading: str) -> tuple[int, int] | None:
    """Returns the ports of S21, S2,1, S10_10 or S1010. In S11_2 the last number is a trace's."""
    if not (found := _PARAMETER.search(heading)):
        return None
    first, second = re.split("[,_]", found[1] + ",")[:2]
    if not second or ("_" in found[1] and len(first) == 2 and second != first):
        first, second = first[: len(first) // 2], first[len(first) // 2 :]
    return int(first[:9]), int(second[:9])


def _meaning(heading: str, port: int) -> tuple[str, str]:
    if _FREQUENCY.match(heading) and not heading.startswith("formatted"):
        unit = re.search("[kmg]?hz", heading)
        return "frequency", unit[0] if unit else ""
    parameter = _ports_of(heading)
    if parameter and parameter != (port, port):
        return "other", ""
    heading = re.sub(r"^(re|im|db|mag|ang)(?=trc|mem|s\d)", r"\1 ", heading)  # Rohde & Schwarz's
    words = set(re.findall("[a-zω]+|°", heading))
    name = next((name for name, known in _WORDS.items() if words & known), "")
    if words & _OF_IMPEDANCE and name not in ("r", "x", "vswr"):
        name = {"re": "r", "im": "x"}.get(name, "other" if name or not parameter else "")
    name = name or ("first" if parameter or "formatted" in words else "other")
    return name, "rad" if name == "phase" and "rad" in words else ""


def _block(path: FilePath, lines: list[str], start: int, delimiter: str) -> list[str]:
    """The rows up to the block's end. Other lines become blank, so that each keeps its number."""
    body: list[str] = []
    begun = any(plain(line).startswith("begin") for line in lines[max(start - 3, 0) : start + 1])
    for line in lines[start:]:
        text = plain(line).strip("\"' ,;")
        starts_another = _FREQUENCY.match(text) or text.startswith("begin")
        if re.match(r"end\b", text):
            return body
        if starts_another and any(map(str.strip, body)):
            warn(f"{path}, line {start + len(body) + 1}: ignored the second table that starts here")
            return body
        body.append("\n" if re.fullmatch(r"[!%].*|begin.*|[-=\s]*", text) else line)
    if begun:
        warn(f"{path} has no END after its rows, so it may have been cut short")
    return body


def _settled(where: str, columns: dict[str, Floats]) -> dict[str, Floats]:
    """Infers from the values what a column holds, where its heading is missing or wrong."""
    if "mag" in columns and np.median(columns["mag"]) < 0:
        columns["db"] = columns.pop("mag")
    if "re" in columns and "im" in columns and _in_ohms(columns["re"], columns["im"]):
        columns = {"first": columns["re"], "second": columns["im"]}  # a Smith chart's trace
    if "first" not in columns:
        return columns
    first, second = columns.pop("first"), columns.pop("second", np.zeros(1))
    if second.any() and np.hypot(first, second).max() < 1.2:
        named, what = {"re": first, "im": second}, "the real and imaginary parts of S11"
    elif first.max() < 1 and np.median(first) < 0:
        named, what = {"db": first}, "S11 in dB"
    elif 0 <= first.min() <= first.max() < 1.2:
        named, what = {"mag": first}, "the magnitude of S11"
    elif second.any() and _in_ohms(first, second):
        named, what = {"r": first, "x": second}, "R and X in ohms"
    elif first.min() >= 1:
        named, what = {"vswr": first}, "the VSWR"
    else:
        raise ValueError(f"{where}: it is unclear what the columns hold: head them {_EXAMPLE!r}")
    if second.any() and len(named) == 1:
        named, what = named | {"phase": second}, f"{what}, and its phase in degrees"
    warn(f"{where}: no heading says what the columns hold, and they were taken as {what}")
    return columns | named


def _in_ohms(real: Floats, imaginary: Floats) -> bool:
    return bool(np.median(real) > 0 and np.median(np.hypot(real, imaginary)) > 2)


def _reflection(where: str, columns: dict[str, Floats]) -> tuple[Complexes, bool]:
    """Returns S11 against 50 Ω, and whether it has a phase."""
    if columns.keys() >= {"re", "im"}:
        return complex_of("ri", columns["re"], columns["im"]), True
    if "loss" in columns and "db" not in columns:  # programs differ in its sign
        columns["db"] = columns["loss"] * (-1 if np.median(columns["loss"]) > 0 else 1)
    if "vswr" in columns and "mag" not in columns:
        columns["mag"] = (columns["vswr"] - 1) / (columns["vswr"] + 1)
    size = next((name for name in ("db", "mag") if name in columns), None)
    if columns.keys() >= {"r", "x"}:
        ohms = complex_of("ri", columns["r"], columns["x"])
        s11 = (ohms - 50) / (ohms + 50)
        # Some programs write X without its sign. The phase of S11, not of Z, restores it.
        turned = np.radians(columns.get("phase", np.nan))
        is_unsigned = columns["x"].min() >= 0 and np.median(abs(np.angle(s11) - abs(turned))) < 0.05
        return np.where(is_unsigned & (turned < 0), s11.conj(), s11), True
    if not size:
        raise ValueError(f"{where}: these columns do not give |S11|, as {_EXAMPLE!r} would")
    phase = columns.get("phase", np.zeros(1))
    return complex_of(size[:2], columns[size], phase), "phase" in columns
