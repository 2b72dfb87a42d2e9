"""One port's reflection from a Touchstone file, versions 1 and 2.

scikit-rf's reader names no line in its errors, lets a short row run into the next, and takes the
options in one order only.
"""

import contextlib
import math
import re

import numpy as np

from .._helpers.checks import require, warn
from .._helpers.units import FREQUENCY, folded, quoted
from ._files import FilePath, fault, path_of
from ._trace import Trace, complex_of

_OPTIONS = {
    "unit": ("ghz", "hz", "khz", "mhz"),
    "parameter": ("s", "z", "y"),
    "format": ("ma", "db", "ri"),
}
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[ed][-+]?\d+)?"
_PORT_IMPEDANCES = re.compile(rf"! ?port impedance ?({_NUMBER}(?: {_NUMBER})+)")
_WAVES = re.compile(r"s-parameter uses the (power|pseudo|traveling) definition")
_SUFFIX = re.compile(r"\.[szy]([1-9][0-9]?)p|\.ts", re.IGNORECASE)
_PORTS_OF_ROW = {3: 1, 5: 1, 9: 2}  # five numbers are the frequency, S11 and S21


def is_touchstone(path: FilePath, lines: list[str]) -> bool:
    if _SUFFIX.fullmatch(path_of(path).suffix):
        return True
    for text in (folded(line).partition("!")[0] for line in lines[:1000]):
        with contextlib.suppress(ValueError):
            if text.startswith("[version]") or (re.match("# ?[a-z]", text) and _options(text)):
                return True
    return False


def read_touchstone(path: FilePath, lines: list[str], port: int) -> Trace:
    reader = _Reader(path)
    for line, text in enumerate(lines, 1):
        try:
            reader.take(line, folded(text))
        except ValueError as error:
            raise fault(path, line, error) from None
    return reader.trace(port)


class _Reader:
    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.options, self.references = _options("#")
        self.option_line = self.keyword = ""
        self.is_version_2 = False
        suffix = _SUFFIX.fullmatch(path_of(path).suffix)
        self.ports = int(suffix[1]) if suffix and suffix[1] else 1
        self.matrix = "full"
        self.declared: int | None = None
        self.rows: list[list[float]] = []
        self.lines: list[int] = []
        # HFSS's, by the count of rows above them.
        self.port_impedances: dict[int, list[float]] = {}
        self.needs_port_impedances, self.waves = False, "traveling"

    def take(self, line: int, text: str) -> None:
        self._take_comment(text[:5000])
        text = text.partition("!")[0].strip()
        if self.keyword == "end":
            return
        if self.keyword == "begin information" and text != "[end information]":
            return
        if text.startswith("["):
            self.keyword, _, text = text[1:].partition("]")
            if self.keyword == "reference":
                self.references = []
        if not text or self.keyword in ("begin information", "end", "noise data"):
            return
        if text.startswith("#"):
            self._take_options(line, text)
        elif self.keyword in ("", "network data", "end information"):
            self._take_numbers(line, _numbers(text))
        else:
            self._take_keyword(text.strip())

    def trace(self, port: int) -> Trace:
        self._require_whole()
        if port > self.ports:
            raise ValueError(f"{self.path} has no port {port}: it holds {self.ports}")
        table = np.array(self.rows)
        values = complex_of(self.options["format"], table[:, 1::2], table[:, 2::2])
        places = self._places()
        z0 = np.broadcast_to(self._impedances(), (len(table), self.ports)).astype(complex)
        reflections = self._scattering(values[:, places], z0)[:, port - 1, port - 1]
        pair = 1 + 2 * places[port - 1, port - 1]
        return Trace(
            self.lines,
            table[:, 0] * float(FREQUENCY.units[self.options["unit"]]),
            reflections,
            (table[:, pair] == 0) & (table[:, pair + 1] == 0),
            z0[:, port - 1],
            self.waves if self.port_impedances else "power",
        )

    def _take_comment(self, text: str) -> None:
        if impedances := _PORT_IMPEDANCES.fullmatch(text):
            self.port_impedances[len(self.rows)] = _numbers(impedances[1])
        elif waves := _WAVES.search(text):
            self.waves = waves[1]
        elif "data is not renormalized" in text:
            self.needs_port_impedances = True

    def _take_options(self, line: int, text: str) -> None:
        if not self.option_line:
            self.option_line, (self.options, ohms) = text, _options(text)
            self.references = self.references if self.references != [50] else ohms
            return
        with contextlib.suppress(ValueError):
            if _options(text) == _options(self.option_line):
                return
        first = quoted(self.option_line)
        warn(f"{self.path}, line {line}: ignored a second line of options, unlike {first}")

    def _take_keyword(self, value: str) -> None:
        if self.keyword == "reference":
            self.references += map(_resistance, value.split())
            if len(self.references) < self.ports:
                return
        elif self.keyword == "version":
            self.is_version_2 = not value.startswith("1")
        elif self.keyword == "number of frequencies":
            self.declared = int(_number(value))
        elif self.keyword == "number of ports":
            self.ports = int(_number(value))
            require(1 <= self.ports < 100, "the number of ports", "from 1 to 99", value)
        elif self.keyword == "matrix format":
            self.matrix = value
        elif self.keyword == "mixed-mode order":
            raise ValueError("the ports are mixed-mode: save the single-ended ones")
        self.keyword = ""

    @property
    def _wraps(self) -> bool:
        """Whether a row may run over several lines."""
        return self.is_version_2 or self.ports > 2

    @property
    def _row_size(self) -> int:
        if not self._wraps and self.rows:
            return len(self.rows[0])
        return 1 + (2 * self.ports**2 if self.matrix == "full" else self.ports * (self.ports + 1))

    def _take_numbers(self, line: int, numbers: list[float]) -> None:
        size = self._row_size
        if not self._wraps and not self.rows and len(numbers) in _PORTS_OF_ROW:
            self.ports, size = _PORTS_OF_ROW[len(numbers)], len(numbers)
        elif self._wraps and self.rows and len(self.rows[-1]) < size:
            line, numbers = self.lines.pop(), self.rows.pop() + numbers
        elif self._starts_noise(numbers):
            self.keyword = "noise data"
            return
        if len(numbers) > size or (len(numbers) < size and not self._wraps):
            raise ValueError(self._wrong_size(numbers))
        if self.options["format"] == "ma" and min(numbers[1::2], default=0) < 0:
            raise ValueError("a magnitude is negative: does the line with # lack DB or RI?")
        self.rows.append(numbers)
        self.lines.append(line)

    def _starts_noise(self, numbers: list[float]) -> bool:
        """In version 1, a two-port's noise figures follow from a frequency that is no higher."""
        is_two_port = self.ports == 2 and not self._wraps and bool(self.rows)
        return is_two_port and len(numbers) == 5 and numbers[0] <= self.rows[-1][0]

    def _wrong_size(self, numbers: list[float]) -> str:
        return f"a row must have {self._row_size} numbers, and this has {len(numbers)}"

    def _require_whole(self) -> None:
        if not self.rows:
            raise ValueError(f"{self.path} has no rows of data")
        if len(self.rows[-1]) < self._row_size:
            raise fault(self.path, self.lines[-1], self._wrong_size(self.rows[-1]))
        if self.declared not in (None, len(self.rows)):
            cause = f"the data end after {len(self.rows)} of {self.declared} frequencies"
            raise fault(self.path, self.lines[-1], cause)

    def _places(self) -> np.ndarray:
        """Which of a row's values each entry of the matrix is. A transpose has the same S11."""
        if self.matrix == "full":
            return np.arange(self.ports**2).reshape(self.ports, -1)
        places = np.zeros((self.ports, self.ports), int)
        rows, columns = (np.tril_indices if self.matrix == "lower" else np.triu_indices)(self.ports)
        places[rows, columns] = places[columns, rows] = np.arange(rows.size)
        return places

    def _impedances(self) -> np.ndarray:
        """The ports', for each row or for all."""
        given, count = self.port_impedances, len(self.rows)
        above = 0 in given and len(given) == count  # each stands above its row
        if not above and not given.keys() - {0} and not self.needs_port_impedances:
            self.port_impedances = {}
            if len(self.references) not in (1, self.ports):
                raise ValueError(f"{self.path}: [Reference] needs one resistance for each port")
            return np.array(self.references)
        ohms = [given.get(row + (not above), [])[: 2 * self.ports] for row in range(count)]
        for line, own in zip(self.lines, ohms, strict=True):
            if len(own) < 2 * self.ports:
                raise fault(self.path, line, "this row has lost its port impedance")
            if min(own[::2]) <= 0:
                raise fault(self.path, line, "its port impedance must have a positive resistance")
        return np.array(ohms).view(complex)

    def _scattering(self, values: np.ndarray, z0: np.ndarray) -> np.ndarray:
        """With Z and Y over the ports' own, S = (Z + 1)⁻¹(Z − 1) = (1 + Y)⁻¹(1 − Y)."""
        if self.options["parameter"] == "s":
            return values
        sign = 1 if self.options["parameter"] == "z" else -1
        if self.is_version_2:  # version 1 has them so already
            values = values / np.sqrt(z0[:, :, np.newaxis] * z0[:, np.newaxis]) ** sign
        one = np.eye(self.ports)
        solvable = np.isfinite(values).all(axis=(1, 2)) & (np.linalg.det(values + one) != 0)
        s = np.full(values.shape, math.nan, complex)
        s[solvable] = sign * np.linalg.solve(values[solvable] + one, values[solvable] - one)
        return s


def _options(text: str) -> tuple[dict[str, str], list[float]]:
    options, ohms = {name: choices[0] for name, choices in _OPTIONS.items()}, 50.0
    words = iter(re.sub(r"\br(?=\d)", "r ", text[1:]).split())
    for word in words:
        name = next((name for name, choices in _OPTIONS.items() if word in choices), None)
        if name:
            options[name] = word
        elif word == "r":
            ohms = _resistance(next(words, "50"))
        else:
            raise ValueError(f"{quoted(word)} is no option, as in '# MHz S DB R 50'")
    return options, [ohms]


def _numbers(text: str) -> list[float]:
    cells = text.replace(";", " ").replace(", ", " ").split()
    if len(cells) == 1 and cells[0].count(",") > 1:
        cells = cells[0].rstrip(",").split(",")
    return [_number(cell) for cell in cells]


def _number(text: str) -> float:
    """The format groups no digits, so a comma is the decimal mark."""
    if len(text) < 100 and re.fullmatch(_NUMBER, text):
        number = float(text.replace(",", ".").replace("d", "e"))
        if math.isfinite(number):
            return number
    raise ValueError(f"{quoted(text)} is not a number, and a comment must start with !")


def _resistance(text: str) -> float:
    ohms = _number(text)
    require(ohms > 0, "the reference resistance", "positive", ohms)
    return ohms
