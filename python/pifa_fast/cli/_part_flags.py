"""The flags that say which parts a matching network may have, and for which radio."""

import argparse
import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, get_args

from .. import io
from .._arguments.units import NUMBER, folded, quoted
from .._touchstone.reader import names_touchstone
from ..circuits.stock import Series
from ..matching.design import MOST_PARTS
from ._measured import measurement_with_phase
from ._parser import Flags
from ._values import Quantity, explained, whole_number

_USUAL_Q = {"inductor": 40, "capacitor": 200}
_QUALITY = Quantity(NUMBER, 1, 1e9, "at least 1, or inf")
_NUMBER = r"(\d+\.?\d*|\.\d+)"
_COMPLEX_OHMS = re.compile(rf"{_NUMBER}(?:([+-])(?:[ji]{_NUMBER}|{_NUMBER}[ji]))?(?:ohms?|ω)?")


def add_part_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the matching network")
    add = group.add_argument
    add(
        "--parts",
        type=whole_number(0, MOST_PARTS),
        default=3,
        metavar="COUNT",
        help=f"the most inductors and capacitors, up to {MOST_PARTS} (default: 3)",
    )
    add_stock_flags(add, ("inductor", "capacitor"))
    parser.set_defaults(
        values="E24", inductor_q=_USUAL_Q["inductor"], capacitor_q=_USUAL_Q["capacitor"]
    )
    add = group.add_mutually_exclusive_group().add_argument
    add(
        "--radio",
        type=_impedance,
        metavar="OHMS",
        help="the radio's own impedance, as 35-j12, or a .s1p file of it (default: 50)",
    )
    add(
        "--optimum-load",
        type=_impedance,
        metavar="OHMS",
        help="or the load that its data sheet asks for, which is the conjugate",
    )


def add_stock_flags(add: Callable[..., Any], kinds: tuple[str, ...]) -> None:
    text = "the series of the parts' values (default: E24)"
    add("--values", type=str.upper, choices=get_args(Series), help=text)
    for kind in kinds:
        add_q_flag(add, kind)
    add("--library", metavar="FOLDER", help="makers' Touchstone models, in place of those values")


def add_q_flag(add: Callable[..., Any], kind: str) -> None:
    add(
        f"--{kind}-q",
        type=lambda text: math.inf if folded(text) == "inf" else _QUALITY.one(text),
        metavar="Q",
        help=f"of every {kind} (default: {_USUAL_Q[kind]})",
    )


@explained
def _impedance(text: str) -> complex | Path:
    if names_touchstone(text) or text.lower().endswith(".csv"):
        return Path(text)
    found = _COMPLEX_OHMS.fullmatch(folded(text).replace(" ", "").replace(",", "."))
    if not found or not float(found[1]):
        raise ValueError(f"{quoted(text)} is no impedance such as 50 or 35-j12, and no .s1p file")
    return complex(float(found[1]), float((found[2] or "") + (found[3] or found[4] or "0")))


def part_options(flags: Flags) -> dict[str, Any]:
    """As `design_network` takes them."""
    radio = flags.radio or flags.optimum_load
    if isinstance(radio, Path):
        radio = measurement_with_phase(str(radio))
    if flags.optimum_load and isinstance(radio, complex):
        radio = radio.conjugate()
    elif flags.optimum_load:
        radio.renormalize(50)
        radio.s = radio.s.conj()
    return {
        "most_parts": flags.parts,
        "values": flags.values,
        "inductor_q": flags.inductor_q,
        "capacitor_q": flags.capacitor_q,
        "library": io.read_parts(flags.library) if flags.library else None,
        "radio": radio,
    }
