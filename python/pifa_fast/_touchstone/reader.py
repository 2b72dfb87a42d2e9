"""The S-parameters of a Touchstone file, versions 1 and 2.

scikit-rf's reader names no line in its errors, lets a short row run into the next, and takes the
options in one order only.
"""

import contextlib
import math
import re
from dataclasses import replace
from functools import cached_property

import numpy as np

from .._arguments.checks import require, warn
from .._arguments.files import FilePath, fault, path_of
from .._arguments.units import FREQUENCY, folded, quoted
from .numerals import number_of, numbers_of, references_of
from .port_impedances import PortImpedances
from .trace import MOST_PORTS, Matrices, NoSuchPortError, Trace, complex_of

_OPTIONS = {
    "unit": ("ghz", "hz", "khz", "mhz"),
    "parameter": ("s", "z", "y"),
    "format": ("ma", "db", "ri"),
}
_SUFFIX = re.compile(r"\.[szy]([1-9][0-9]*)p|\.ts", re.IGNORECASE)
_PORTS_OF_ROW = {3: 1, 5: 1, 9: 2}  # five numbers are the frequency, S11 and S21


def names_touchstone(path: FilePath) -> bool:
    return bool(_SUFFIX.fullmatch(path_of(path).suffix))


def is_touchstone(path: FilePath, lines: list[str]) -> bool:
    if names_touchstone(path):
        return True
    for text in (folded(line).partition("!")[0] for line in lines[:1000]):
        with contextlib.suppress(ValueError):
            if text.startswith("[version]") or (re.match("# ?[a-z]", text) and _options(text)):
                return True
    return False


def read_touchstone(path: FilePath, lines: list[str], port: int) -> Trace:
    return _read(path, lines).trace(port)


def read_matrices(path: FilePath, lines: list[str]) -> Matrices:
    """Where a two-port's rows hold only S11 and S21, the rest is 0."""
    reader = _read(path, lines)
    whole = reader.matrices()
    if reader.ports == 1 and len(reader.rows[0]) == 5:
        s = np.zeros((len(whole.lines), 2, 2), complex)
        s[:, 0, 0], s[:, 1, 0] = reader.values().T
        return replace(whole, s=s, z0=whole.z0.repeat(2, axis=1))
    return whole


def _read(path: FilePath, lines: list[str]) -> "_Reader":
    reader = _Reader(path)
    for line, text in enumerate(map(folded, lines), 1):
        try:
            reader.take(line, text)
        except ValueError as error:
            raise fault(path, line, error) from None
        reader.port_impedances.take(text, len(reader.rows))
    reader.require_whole()
    return reader


class _Reader:
    def __init__(self, path: FilePath) -> None:
        self.path = path
        self.options, self.option_references = _options("#")
        self.references: list[complex] = []  # those of [Reference], which win
        self.option_line = self.keyword = ""
        self.is_version_2 = False
        suffix = _SUFFIX.fullmatch(path_of(path).suffix)
        self.ports = int(suffix[1]) if suffix and suffix[1] else 1
        self.matrix, self.order = "full", "21_12"
        self.declared: int | None = None
        self.rows: list[list[float]] = []
        self.lines: list[int] = []
        self.port_impedances = PortImpedances(path)

    def take(self, line: int, text: str) -> None:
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
            self._take_numbers(line, numbers_of(text))
        else:
            self._take_keyword(text.strip())

    def trace(self, port: int) -> Trace:
        if port > self.ports:
            cause = f"{self.path} has no port {port}: it holds {self.ports}"
            raise NoSuchPortError(cause, only_first=self.ports == 1)
        whole, own = self.matrices(), port - 1
        pair = 1 + 2 * self._places()[own, own]
        blank = np.array([row[pair] == row[pair + 1] == 0 for row in self.rows])
        return Trace(
            self.lines, whole.hertz, whole.s[:, own, own], blank, whole.z0[:, own], whole.waves
        )

    def matrices(self) -> Matrices:
        z0, waves = self._impedances()
        z0 = np.broadcast_to(z0, (len(self.rows), self.ports)).astype(complex)
        return Matrices(
            self.lines,
            self._table[:, 0] * float(FREQUENCY.units[self.options["unit"]]),
            self._scattering(self.values()[:, self._places()], z0),
            z0,
            waves if self.options["parameter"] == "s" or not z0.imag.any() else "traveling",
        )

    def values(self) -> np.ndarray:
        return complex_of(self.options["format"], self._table[:, 1::2], self._table[:, 2::2])

    @cached_property
    def _table(self) -> np.ndarray:
        return np.array(self.rows)

    def _take_options(self, line: int, text: str) -> None:
        if not self.option_line:
            self.option_line, (self.options, self.option_references) = text, _options(text)
            return
        with contextlib.suppress(ValueError):
            if _options(text) == _options(self.option_line):
                return
        first = quoted(self.option_line)
        warn(f"{self.path}, line {line}: ignored a second line of options, unlike {first}")

    def _take_keyword(self, value: str) -> None:
        if self.keyword == "reference":
            self.references += references_of(value)
            if len(self.references) < self.ports:
                return
        elif self.keyword == "version":
            self.is_version_2 = not value.startswith("1")
        elif self.keyword == "number of frequencies":
            self.declared = int(number_of(value))
        elif self.keyword == "number of ports":
            self.ports = int(number_of(value))
            allowed = f"from 1 to {MOST_PORTS}"
            require(1 <= self.ports <= MOST_PORTS, "the number of ports", allowed, value)
        elif self.keyword == "matrix format":
            self.matrix = value
        elif self.keyword == "two-port data order":
            self.order = value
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
            self.rows[-1] += numbers
            line, numbers = self.lines.pop(), self.rows.pop()
        elif self._starts_noise(numbers):
            self.keyword = "noise data"
            return
        if len(numbers) > size or (len(numbers) < size and not self._wraps):
            raise ValueError(self._wrong_size(numbers))
        if self.options["format"] == "ma" and len(numbers) == size and min(numbers[1::2]) < 0:
            raise ValueError("a magnitude is negative: does the line with # lack DB or RI?")
        self.rows.append(numbers)
        self.lines.append(line)

    def _starts_noise(self, numbers: list[float]) -> bool:
        """In version 1, a two-port's noise figures follow from a frequency that is no higher."""
        is_two_port = self.ports == 2 and not self._wraps and bool(self.rows)
        return is_two_port and len(numbers) == 5 and numbers[0] <= self.rows[-1][0]

    def _wrong_size(self, numbers: list[float]) -> str:
        return f"a row must have {self._row_size} numbers, and this has {len(numbers)}"

    def require_whole(self) -> None:
        if not self.rows:
            raise ValueError(f"{self.path} has no rows of data")
        if len(self.rows[-1]) < self._row_size:
            raise fault(self.path, self.lines[-1], self._wrong_size(self.rows[-1]))
        if self.declared not in (None, len(self.rows)):
            cause = f"the data end after {len(self.rows)} of {self.declared} frequencies"
            raise fault(self.path, self.lines[-1], cause)

    def _places(self) -> np.ndarray:
        """Which of a row's values each entry of the matrix is."""
        if self.matrix == "full":
            by_rows = np.arange(self.ports**2).reshape(self.ports, -1)
            return by_rows.T if self.ports == 2 and self.order != "12_21" else by_rows
        places = np.zeros((self.ports, self.ports), int)
        rows, columns = (np.tril_indices if self.matrix == "lower" else np.triu_indices)(self.ports)
        places[rows, columns] = places[columns, rows] = np.arange(rows.size)
        return places

    def _impedances(self) -> tuple[np.ndarray, str]:
        """The reference impedances, for each row or for all, and the definition of the waves."""
        named = self.port_impedances.waves
        if (of_rows := self.port_impedances.of_rows(self.lines, self.ports)) is not None:
            return of_rows, named or "traveling"  # HFSS's
        ohms = self.references or self.option_references
        if len(ohms) not in (1, self.ports):
            where = "[Reference]" if self.references else "R in the line with #"
            cause = f"needs one resistance for each port, and has {len(ohms)} for {self.ports}"
            raise ValueError(f"{self.path}: {where} {cause}")
        return np.array(ohms), named or "power"  # scikit-rf's

    def _scattering(self, values: np.ndarray, z0: np.ndarray) -> np.ndarray:
        """With Z and Y over the ports' own, S = (Z + 1)⁻¹(Z − 1) = (1 + Y)⁻¹(1 − Y).

        On complex ports these are travelling waves.
        """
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


def _options(text: str) -> tuple[dict[str, str], list[complex]]:
    """R has one value, or since Touchstone 2.1 one for each port."""
    options = {name: choices[0] for name, choices in _OPTIONS.items()}
    ohms: list[complex] = []
    if given := re.search(r"\br(?![a-z])(.*?)(?= [a-z]|$)", text):
        ohms, text = references_of(given[1]), text[: given.start()] + text[given.end() :]
    for word in text[1:].split():
        name = next((name for name, choices in _OPTIONS.items() if word in choices), None)
        if not name:
            raise ValueError(f"{quoted(word)} is no option, as in '# MHz S DB R 50'")
        options[name] = word
    return options, ohms or [50]
