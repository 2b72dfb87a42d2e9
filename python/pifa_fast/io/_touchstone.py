"""Touchstone files, through scikit-rf."""

from __future__ import annotations

import io
import math
import re
from typing import TYPE_CHECKING

import numpy as np

from .._checks import must_be, require, warn
from .._units import folded, quoted
from ._files import FilePath, fault, path_of, read_lines, replacing

if TYPE_CHECKING:
    import skrf

MOST_MIB = 32

_OPTIONS = {
    "unit": ("ghz", "hz", "khz", "mhz"),
    "parameter": ("s", "z", "y"),
    "format": ("ma", "db", "ri"),
}
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[ed][-+]?\d+)?"
_PORT_IMPEDANCE = re.compile(rf"! ?port impedance ?({_NUMBER} {_NUMBER})")
_HIGHEST_HERTZ = 1e13


def write_touchstone(path: FilePath, network: skrf.Network) -> None:
    """Writes what `model.network` or `array.network` returns. The name must end in .s<ports>p."""
    import skrf

    if not isinstance(network, skrf.Network):
        raise TypeError(must_be("network", "a scikit-rf Network", network))
    suffix = f".s{network.nports}p"
    allowed = f"a name that ends in {suffix}, which tells readers the number of ports"
    require(path_of(path).suffix.lower() == suffix, "path", allowed, path_of(path).name)
    text = network.write_touchstone("pifa", return_string=True, skrf_comment=False, form="ri")
    with replacing(path) as file:
        file.write(text.encode())


def read_s1p(path: FilePath) -> skrf.Network:
    """A one-port Touchstone file of up to 32 MiB, in the order of its frequencies.

    Of rows with the same frequency, the first is kept. An |S11| above 1 is kept, with a warning.
    """
    tidy = _Tidy()
    for line, text in enumerate(read_lines(path, MOST_MIB), 1):
        try:
            tidy.take(line, text)
        except ValueError as error:
            raise fault(path, line, error) from None
    if not tidy.lines:
        raise ValueError(f"{path} has no rows of data")
    if tidy.declared not in (None, len(tidy.lines)):
        cause = f"the data end after {len(tidy.lines)} of {tidy.declared} frequencies"
        raise fault(path, tidy.lines[-1], cause)

    import skrf

    # Not Network(path), which would first try to unpickle the file.
    source = io.StringIO(tidy.text())
    source.name = "measured.s1p"
    with np.errstate(all="ignore"):
        parsed = skrf.io.Touchstone(source)
    hertz, s11 = parsed.get_sparameter_arrays()
    for index in np.flatnonzero(~np.isfinite(s11.ravel()) | (abs(s11.ravel()) > 1e6))[:1]:
        cause = f"this is no reflection in the format {tidy.options['format'].upper()}"
        raise fault(path, tidy.lines[index], cause)
    for index in np.flatnonzero((hertz < 0) | (hertz > _HIGHEST_HERTZ))[:1]:
        cause = f"the frequency is {hertz[index]:g} Hz: is the unit on the line with # right?"
        raise fault(path, tidy.lines[index], cause)
    if (largest := abs(s11).max()) > 1 + 1e-9:
        line = tidy.lines[abs(s11).argmax()]
        warn(f"{path}, line {line}: |S11| is {largest:.4g}, above 1: the calibration may be off")
    hertz, kept = np.unique(hertz, return_index=True)
    return skrf.Network(
        frequency=skrf.Frequency.from_f(hertz, unit="Hz"),
        s=-s11[kept] if tidy.is_inverted else s11[kept],
        z0=np.reshape(parsed.z0, (-1, 1))[kept],
        name=path_of(path).stem,
    )


class _Tidy:
    """Checks each line and puts it in the strict form.

    scikit-rf names no line in its errors, lets a short row run into the next, and takes the
    options in one order only.
    """

    def __init__(self) -> None:
        self.options = {name: choices[0] for name, choices in _OPTIONS.items()}
        self.ohms = 50.0
        self.rows: list[str] = []
        self.lines: list[int] = []
        self.port_impedances: list[str] = []
        self.declared: int | None = None
        self.option_line = self.keyword = ""
        self.normalised = True

    def take(self, line: int, text: str) -> None:
        text = folded(text)
        if port := _PORT_IMPEDANCE.fullmatch(text[:200]):  # HFSS's, if it did not renormalise
            self.port_impedances.append(f"! Port Impedance {port[1].replace(',', '.')}")
        text = text.partition("!")[0].strip()
        if text.startswith("["):
            self.keyword, _, text = text[1:].partition("]")
        if not text or self.keyword in ("begin information", "end"):
            return
        if text.startswith("#"):
            self._take_options(text)
        elif self.keyword in ("", "network data"):
            self.rows.append(self._row(text))
            self.lines.append(line)
        else:
            self._take_keyword(text.strip())

    def text(self) -> str:
        unit, parameter, form = self.options.values()
        start = "" if self.normalised else "[Version] 2.0\n[Number of Ports] 1\n"
        parameter = "z" if self.is_inverted else parameter
        ports = self.port_impedances if len(self.port_impedances) == len(self.rows) else []
        options = f"{start}# {unit} {parameter} {form} r {self.ohms!r}"
        return "\n".join([options, *self.rows, *ports, ""])

    @property
    def is_inverted(self) -> bool:
        """scikit-rf scales a normalised admittance wrongly. Read as an impedance, it gives −S11."""
        return self.normalised and self.options["parameter"] == "y"

    def _take_options(self, text: str) -> None:
        if self.option_line:
            if text != self.option_line:
                raise ValueError(f"a second line of options, unlike {quoted(self.option_line)}")
            return
        self.option_line = text
        words = iter(re.sub(r"\br(?=\d)", "r ", text[1:]).split())
        for word in words:
            name = next((name for name, choices in _OPTIONS.items() if word in choices), None)
            if name:
                self.options[name] = word
            elif word == "r":
                self.ohms = _resistance(next(words, "50"))
            else:
                raise ValueError(f"{quoted(word)} is no option, as in '# MHz S DB R 50'")

    def _take_keyword(self, value: str) -> None:
        if self.keyword == "version":
            self.normalised = value.startswith("1")
        elif self.keyword == "reference":
            self.ohms = _resistance(value)
        elif self.keyword == "number of frequencies":
            self.declared = int(_number(value))
        elif self.keyword == "number of ports" and value != "1":
            raise ValueError(f"the file has {value} ports, and a measurement must have one")
        self.keyword = ""

    def _row(self, text: str) -> str:
        cells = text.replace(";", " ").replace(", ", " ").split()
        if len(cells) == 1 and cells[0].count(",") > 1:
            cells = cells[0].rstrip(",").split(",")
        numbers = [_number(cell) for cell in cells]
        if len(numbers) != 3:
            hint = ": is it a file of two ports or more?" if len(numbers) > 6 else ""
            raise ValueError(f"a row must have 3 numbers, and this has {len(numbers)}{hint}")
        if self.options["format"] == "ma" and numbers[1] < 0:
            raise ValueError("a magnitude is negative: does the line with # lack DB or RI?")
        return " ".join(map(repr, numbers))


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
