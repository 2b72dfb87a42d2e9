"""The flags that say how a real board is read, fed, fitted and enclosed."""

import argparse
import os
import re
from pathlib import Path
from typing import Any

from .._arguments.units import LENGTH, NUMBER, quantity, quoted
from .._touchstone.reader import names_touchstone
from ..io._parameters import KIND_OF, range_of
from ..io._solutions import is_saved
from ..pcbs._surroundings import GAP, PLASTIC_EPS_R, PLASTIC_TAN_DELTA, WALL
from ..pcbs.pcb import DETAILS
from ..structures.stackup import STACKUPS
from ._board import SIZE
from ._parser import Flags, UsageError, flag_of
from ._values import Quantity

_ENCLOSURE = "gap", "wall", "eps_r", "tan_delta"
PCB_FLAGS = [
    "feed",
    "fit",
    "bare",
    "detail",
    "height",
    "substrate",
    "stackup",
    "layers",
    "enclosure",
]
PCB_FLAGS += [f"enclosure_{name}" for name in _ENCLOSURE]
_IS_NUMBER = re.compile(r"[-+−]?[.,]?\d")
_IS_LAYER = re.compile(r"top|bottom|\w+\.cu", re.IGNORECASE)
_BETWEEN = re.compile(r";|(?<=[a-zµ\"]),|,\s", re.IGNORECASE)  # any other comma is a decimal mark


def add_pcb_flags(parser: argparse.ArgumentParser, examples: str, for_design: bool = False) -> None:
    """`design` has one feed, and its own flags for the stack."""
    add = parser.add_argument_group("a board from KiCad or Gerber", examples).add_argument
    add(
        "--feed",
        nargs="+",
        action="extend",
        metavar="PAD",
        help="a pad such as C6.2; or X Y in the file's coordinates, and perhaps top or bottom"
        + ". Several give S-parameters (default: the likely pad)" * (not for_design),
    )
    add(
        "--fit",
        nargs="+",
        action="extend",
        metavar="PART=VALUE",
        help="in place of the file's values, as in L2=2.2nH R1=0 C7=open L3=part.s2p; "
        "a part with no name is X,Y between its pads",
    )
    add("--bare", action="store_true", default=None, help="fit no parts but those of --fit")
    add(
        "--detail",
        type=Quantity(NUMBER, *DETAILS).one,
        metavar="NUMBER",
        help="2 about halves the error of all that is neglected (default: 1)",
    )
    if not for_design:
        add("--height", type=SIZE.one, metavar="LENGTH", help="its thickness (default: the file's)")
        add("--substrate", metavar="NAME", help="its laminate, such as FR-4 (default: the file's)")
        add("--stackup", metavar="NAME", help=f"{', '.join(STACKUPS)} (default: the file's)")
    add("--layers", nargs="+", metavar="FILE", help="the Gerber files of copper, from the top down")

    add = parser.add_argument_group("its enclosure; any of these adds one").add_argument
    add("--enclosure", action="store_true", default=None, help="a plastic box round the board")
    add(
        "--enclosure-gap",
        type=Quantity(LENGTH, 0, 0.2, "from 0 to 200 mm").one,
        nargs="+",
        metavar="LENGTH",
        help=f"the air inside it; or that BESIDE ABOVE BELOW (default: {1e3 * GAP:g}mm)",
    )
    add(
        "--enclosure-wall",
        type=Quantity(LENGTH, 1e-5, 0.2, "from 0.01 to 200 mm").one,
        metavar="LENGTH",
        help=f"its thickness (default: {1e3 * WALL:g}mm)",
    )
    for name, default in (("eps_r", PLASTIC_EPS_R), ("tan_delta", PLASTIC_TAN_DELTA)):
        add(
            flag_of(f"enclosure_{name}"),
            type=Quantity(KIND_OF[name], *range_of(name)).one,
            metavar="NUMBER",
            help=f"its plastic's (default: {default:g}, as ABS)",
        )


def is_pcb(name: str) -> bool:
    """A structure is JSON, whatever its file's name."""
    path = Path(name)
    if is_saved(path):
        return False
    if path.is_dir() or path.suffix.lower() in (".gbrjob", ".kicad_pro"):
        return True
    if path.suffix.lower() == ".json" or not path.is_file():
        return bool(path.suffix) and path.suffix.lower() != ".json"
    with path.open("rb") as file:
        return not file.read(256).lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith(b"{")


def refuse_pcb_flags(flags: Flags) -> None:
    for name in PCB_FLAGS:
        if getattr(flags, name) is not None:
            raise UsageError(
                f"{flag_of(name)} is for a board from KiCad or Gerber, "
                f"and {flags.structure} is a structure"
            )


def _pieces(text: str) -> list[str]:
    """A place may be typed as a report shows it, as (10 mm, 20 mm)."""
    return [piece for each in _BETWEEN.split(text) if (piece := each.strip("() "))]


def _length(flag: str, text: str) -> float:
    try:
        return quantity(text, LENGTH)
    except ValueError as error:
        raise UsageError(f"{flag}: {error}") from None


def feeds_of(flags: Flags) -> list[Any] | None:
    if flags.feed is None:
        return None
    feeds: list[Any] = []
    for word in (piece for each in flags.feed for piece in _pieces(each.replace("m ", "m;"))):
        last = feeds[-1] if feeds and isinstance(feeds[-1], list) else []
        if _IS_NUMBER.match(word) and len(last) == 1:
            last.append(_length("--feed", word))
        elif _IS_NUMBER.match(word):
            feeds.append([_length("--feed", word)])
        elif _IS_LAYER.fullmatch(word) and len(last) == 2:
            last.append(word)
        else:
            feeds += filter(None, word.split(","))
    if not feeds or any(isinstance(each, list) and len(each) == 1 for each in feeds):
        raise UsageError("--feed takes a pad such as C6.2, or both X and Y, as 10mm 20mm")
    return feeds


def fit_of(flags: Flags) -> dict[Any, str]:
    fit: dict[Any, str] = {}
    files: dict[str, str] = {}  # a path may hold spaces and signs, so a mark stands in for it
    words = []
    for word in flags.fit or ():
        name, sign, path = word.partition("=")
        if sign and names_touchstone(path) and ("=" not in path or Path(path).exists()):
            files[mark := f"file{len(files)}.s2p"] = os.path.expanduser(path)
            word = f"{name}={mark}"
        words.append(word)
    text = re.sub(r"(?<=\d) (?=[pnuµk]?[FH]\b|k?(ohm|Ω))", "", " ".join(words))
    pairs = list(re.finditer(r"([^=]+)= ?([^=\s]+)(?: |$)", text))
    if "".join(pair[0] for pair in pairs) != text:
        raise UsageError(f"--fit takes PART=VALUE, as in L2=2.2nH C7=open, got {quoted(text)}")
    for pair in pairs:
        name, pieces = pair[1].strip(), _pieces(pair[1].replace("m ", "m;"))
        is_place = len(pieces) == 2 and _IS_NUMBER.match(pieces[0])
        if not is_place and (" " in name or _IS_NUMBER.match(name)):
            raise UsageError(f"--fit: {quoted(name)} is neither a part such as L2, nor X,Y")
        key = tuple(_length("--fit", each) for each in pieces) if is_place else name
        if key in fit:
            raise UsageError(f"--fit names {name} twice")
        fit[key] = files.get(pair[2], pair[2].rstrip(",;"))
    return fit


def enclosure_of(flags: Flags) -> dict[str, Any] | None:
    """All the arguments of `with_enclosure`."""
    given = {name: getattr(flags, f"enclosure_{name}") for name in _ENCLOSURE}
    given = {name: value for name, value in given.items() if value is not None}
    if not (given or flags.enclosure):
        return None
    gaps = given.get("gap", [GAP])
    if len(gaps) not in (1, 3):
        raise UsageError("--enclosure-gap takes one length, or three: BESIDE ABOVE BELOW")
    defaults = {"wall": WALL, "eps_r": PLASTIC_EPS_R, "tan_delta": PLASTIC_TAN_DELTA}
    return defaults | given | {"gap": tuple(gaps * 3)[:3]}
