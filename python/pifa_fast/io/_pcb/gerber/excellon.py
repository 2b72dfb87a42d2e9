"""Runs the commands of an Excellon drill file."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

from ...._arguments.files import fault
from .arcs import arc_to
from .plotter import INCH, MILLIMETRE

MOST_HOLES = 200_000  # in one file, with every repeat
_WIDEST = 0.1  # metres, for a tool

_NUMBER = r"[-+]?(?:\d{1,16}(?:\.\d{0,16})?|\.\d{1,16})"
_WORDS = re.compile(rf"([A-Z])({_NUMBER})")
_LINE = re.compile(rf"(?:[A-Z]{_NUMBER})+")
_MACHINE_SETTINGS = re.compile(
    r"%|/|(FMAT|VER|DETECT|ATC|AFS|BLKD|CCW|CP|DN|DTMDIST|EXDA|FSB|HPCK|NCSL|OM48|OSTOP|OTCLMP|"
    r"PCKPARAM|PF|PPR|PVS|RSB|SBK|SG|SIXM|TCST|UP|ZA|ZC|ZS|R,|M47|M9[78])"
)
# They cool, dwell, pause, or choose on which side of its path a router cuts.
_WITHOUT_EFFECT = {"G4", "G7", "G40", "G41", "G42", "M6", "M9", "M18", "M48", "M95"}


class Hole(NamedTuple):
    start: complex
    end: complex  # the same, unless it is a slot
    diameter: float
    is_plated: bool | None
    is_via: bool | None = None


class Format(NamedTuple):
    """How to read a number that has no decimal point."""

    digits: int  # after the point; or before it, if trailing zeros are left out
    omits_trailing: bool = False

    def __str__(self) -> str:
        return f"{self.digits} digits {'before' if self.omits_trailing else 'after'} the point"


class Drilled(NamedTuple):
    holes: list[Hole]
    unit: float
    format: Format | None  # None if every number has its point
    is_stated: bool  # whether the file gives its unit and that format
    is_ended: bool


def drilled(text: str, name: str, forced: Format | None = None) -> Drilled:
    """By default, the format is the stated one, or the usual one for the unit."""
    machine = _Machine(text, forced)
    for number, line in enumerate(text.split("\n"), 1):
        try:
            machine.run(line.strip())
        except ValueError as error:
            raise fault(name, number, error) from None
    used = machine.format if machine.needs_format else None
    is_stated = machine.states_unit and (used is None or machine.states_format)
    return Drilled(machine.holes, machine.unit, used, is_stated, machine.is_ended)


def _stated_digits(text: str) -> tuple[int, int] | None:
    if found := re.search(r"(?im)^[ \t]*(?:METRIC|INCH)\b.{0,9}?(0{1,9})\.(0{1,9})", text):
        return len(found[1]), len(found[2])
    found = re.search(r"(?im)^[ \t]*;.{0,20}?FORMAT[ =:{]{1,6}(\d)[:.](\d)", text)
    return (int(found[1]), int(found[2])) if found else None


def _stated_unit(text: str) -> float | None:
    if found := re.search(r"(?im)^[ \t]*(?:(METRIC|M71)|INCH|M72)", text):
        return MILLIMETRE if found[1] else INCH
    found = re.search(r"(?im)^;.{0,200}?\b(?:(MM)|MILS|INCH)\b", text)
    return (MILLIMETRE if found[1] else INCH) if found else None


class _Machine:
    def __init__(self, text: str, forced: Format | None) -> None:
        unit, digits = _stated_unit(text), _stated_digits(text)
        sizes = [float(size) for size in re.findall(r"(?m)^T\d[\dFS]*C(\d{0,9}\.\d{1,9})", text)]
        self.unit = unit or (MILLIMETRE if sizes and min(sizes) >= 0.15 else INCH)
        before, after = digits or ((2, 4) if self.unit == INCH else (3, 3))
        # LZ means that the leading zeros are there. Unless that is said, a number shows it.
        zeros = re.search(r"(?im)^[ \t]*(?:METRIC|INCH|M7[12])\b.{0,20}?([LT])Z", text)
        numbers = re.findall(r"[XY][-+]?(\d+)(?![\d.])", re.sub(";.*", "", text))
        is_full = all(len(number) == before + after for number in numbers)
        leads = zeros[1].upper() == "L" if zeros else any(re.match(r"0\d", n) for n in numbers)
        usual = Format(before, True) if leads and not is_full else Format(after)
        self.format = forced or usual
        self.states_unit, self.needs_format = unit is not None, False
        self.states_format = bool(digits and (zeros or is_full)) and self.format == usual

        self.holes: list[Hole] = []
        self.tools: dict[int, tuple[float, bool | None, bool | None]] = {}
        self.tool = 0
        self.is_plated: bool | None = None
        self.is_via: bool | None = None
        self.place = self.origin = self.pattern_shift = 0j
        self.pattern = slice(0, 0)  # of the holes
        self.motion = 5  # the G code
        self.plunges = bool(re.search(r"(?m)^[ \t]*M15", text))
        self.is_down = self.is_incremental = self.is_ended = False

    def run(self, line: str) -> None:
        line, _, comment = line.partition(";")
        if comment:
            self._comment(comment)
        line = "".join(line.split()).upper()
        if found := re.match(r"(METRIC|M71)|INCH|M72", line):
            self.unit = MILLIMETRE if found[1] else INCH
        elif line.startswith("ICI"):
            self.is_incremental = "OFF" not in line
        elif _LINE.fullmatch(line) and not re.match("M47|M9[78]", line):
            self._words(_WORDS.findall(line))
        elif line and not _MACHINE_SETTINGS.match(line) and not self.is_ended:
            raise ValueError(f"{line[:40]!r} is no Excellon command")

    def _comment(self, text: str) -> None:
        if found := re.match(r"(?i)\s*(?:TYPE=|#@! T[AF]\.\w+Function,)(NON_?)?PLATED(.*)", text):
            self.is_plated = not found[1]
            kind = re.search("(Via)Drill|ComponentDrill", found[2])
            self.is_via = bool(kind[1]) if kind else None
        allegro = rf"\s*(?:T\d+ )?Holesize (\d{{1,9}})\. = ({_NUMBER}) .*?(NON_)?PLATED (MILS|MM)"
        if found := re.match(allegro, text[:200]):
            size = float(found[2]) * (MILLIMETRE if found[4] == "MM" else INCH / 1000)
            self.tools[int(found[1])] = size, not found[3], None

    def _length(self, text: str) -> float:
        if "." in text or not float(text):
            return float(text) * self.unit
        self.needs_format = True
        digits, omits_trailing = self.format
        after = len(text.lstrip("+-")) - digits if omits_trailing else digits
        return float(text) / 10.0**after * self.unit

    def _vector(self, words: dict[str, str], names: str = "XY") -> complex:
        x, y = (self._length(words.get(name, "0")) for name in names)
        return complex(x, y)

    def _target(self, words: dict[str, str]) -> complex:
        if self.is_incremental:
            return self.place + self._vector(words)
        given = self.origin + self._vector(words)
        return complex(
            (given if "X" in words else self.place).real,
            (given if "Y" in words else self.place).imag,
        )

    def _words(self, words: list[tuple[str, str]]) -> None:
        for at, word in enumerate(words):
            if word in (("G", "84"), ("G", "85")):
                start = self.place = self._target(dict(words[:at]))
                if word[1] == "84":  # a round hole that is nibbled out
                    self._cut(start, start, abs(self._vector(dict(words[at + 1 :]))))
                else:
                    self.place = self._target(dict(words[at + 1 :]))
                    self._cut(start, self.place)
                return
        codes = [f"{letter}{float(value):g}" for letter, value in words if letter in "GM"]
        values = {letter: value for letter, value in words if letter not in "GM"}
        if unknown := set(values) - set("TCFSBHZXYIJARN"):
            raise ValueError(f"{min(unknown)}{values[min(unknown)]} is no Excellon command")
        if "T" in values:
            self._select(values)
        repeats = int(float(values.get("R", 1)))
        self._check_room(repeats)
        if "G93" in codes:
            self.origin = self._vector(values)
        elif "M2" in codes and len(codes) == 1:
            self._repeat_pattern(self._vector(values), repeats)
        else:
            for code in codes:
                self._set_mode(code)
            if "R" in values and not codes:
                for _ in range(repeats):
                    self.place += self._vector(values)
                    self._cut(self.place, self.place)
            elif values.keys() & set("XYIJ") and not {"G4", "M30", "M0"} & set(codes):
                self._move(values)

    def _select(self, values: dict[str, str]) -> None:
        self.tool = int(float(values["T"]))
        if "C" in values:
            self.tools[self.tool] = float(values["C"]) * self.unit, self.is_plated, self.is_via
        elif self.tool not in self.tools and len(values["T"]) == 4:  # with a compensation index
            self.tool //= 100
        self.motion, self.is_down = 5, False

    def _set_mode(self, code: str) -> None:
        if code in ("G0", "G1", "G2", "G3", "G5", "G81"):
            self.motion = 5 if code == "G81" else int(code[1])
        elif code in ("M14", "M15", "M16", "M17"):
            self.is_down = code in ("M14", "M15")
            if self.is_down and self.motion == 0:
                self.motion = 1
        elif code in ("G90", "G91"):
            self.is_incremental = code == "G91"
        elif code in ("M30", "M0"):
            self.is_ended = True
        elif code == "M25":
            self.pattern, self.pattern_shift = slice(len(self.holes), len(self.holes)), 0j
        elif code == "M1":
            self.pattern = slice(self.pattern.start, len(self.holes))
        elif code not in _WITHOUT_EFFECT and code != "M8":
            raise ValueError(f"{code} is no Excellon command that can be read")

    def _move(self, values: dict[str, str]) -> None:
        start, end = self.place, self._target(values)
        self.place, path = end, [start, end]
        if self.motion == 5:
            self._cut(end, end)
        elif self.motion and (self.is_down or not self.plunges):
            if self.motion > 1:
                path = [start, *arc_to(start, end, self._centre(start, values), self.motion == 2)]
            for first, last in pairwise(path):
                self._cut(first, last)

    def _centre(self, start: complex, values: dict[str, str]) -> complex:
        """An arc that is given by its radius (A) turns by at most 180°."""
        half = (self.place - start) / 2
        if "A" not in values or not half:
            return start + self._vector(values, "IJ")
        rise = math.sqrt(max(self._length(values["A"]) ** 2 - abs(half) ** 2, 0))
        return start + half + rise * half / abs(half) * (-1j if self.motion == 2 else 1j)

    def _repeat_pattern(self, step: complex, repeats: int) -> None:
        pattern = self.holes[self.pattern] if step else []
        self._check_room(repeats * len(pattern))
        for _ in range(repeats if pattern else 0):
            self.pattern_shift += step
            self.holes += [moved(hole, self.pattern_shift) for hole in pattern]

    def _check_room(self, count: int) -> None:
        if len(self.holes) + count > MOST_HOLES:
            raise ValueError(f"the file has more than the limit of {MOST_HOLES:,} holes")

    def _cut(self, start: complex, end: complex, diameter: float = 0) -> None:
        if self.tool not in self.tools:
            cause = f"tool T{self.tool} has no diameter" if self.tool else "no tool is selected"
            raise ValueError(f"a hole is drilled, but {cause}")
        size, is_plated, is_via = self.tools[self.tool]
        if not 0 <= (size := diameter or size) <= _WIDEST:
            raise ValueError(
                f"a hole must be 0 to {1e3 * _WIDEST:g} mm wide, not {1e3 * size:g} mm"
            )
        self._check_room(1)
        self.is_ended = False
        if size:
            self.holes.append(Hole(start, end, size, is_plated, is_via))


def moved(hole: Hole, shift: complex, signs: complex = 1 + 1j) -> Hole:
    """The signs mirror x and y first."""
    start, end = (complex(z.real * signs.real, z.imag * signs.imag) + shift for z in hole[:2])
    return hole._replace(start=start, end=end)
