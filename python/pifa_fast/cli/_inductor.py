"""The flags and the report of an inductor in a printed arm."""

import argparse
import math
from typing import Any, get_args

from .._reports.figures import Report
from ..circuits.lumped import load_text
from ..structures._printed_inductor import Package
from ..synthesis.printed import PrintedDesign
from ._parser import Flags, UsageError, flag_of
from ._part_flags import add_stock_flags

INDUCTOR_FLAGS = "inductor", "values", "inductor_q", "library", "package"


def add_inductor_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("an inductor in a printed arm that does not fit").add_argument
    text = "place one if a straight arm is too short (default: with --ground, as a last resort)"
    add("--inductor", action="store_true", default=None, help=text)
    add(
        "--no-inductor", action="store_false", default=None, dest="inductor", help="never place one"
    )
    add_stock_flags(add, ("inductor",))
    add("--package", choices=get_args(Package), help="its size (default: 0402)")


def inductor_options(flags: Flags) -> dict[str, Any]:
    """As `design_printed` takes them."""
    given = {name: value for name in INDUCTOR_FLAGS if (value := getattr(flags, name)) is not None}
    for name in given.keys() - {"inductor"} if flags.inductor is False else ():
        raise UsageError(f"{flag_of(name)} does not go with --no-inductor")
    return given


def sizes_report(found: PrintedDesign) -> Report:
    """The chosen sizes, and the inductor with what it costs."""
    sizes = {name: size for name, size in found.sizes.items() if name not in INDUCTOR_FLAGS}
    report: Report = {name + "_m" * ("meanders" not in name): size for name, size in sizes.items()}
    if load := found.inductor:
        loss = found.inductor_loss
        report["inductor"] = load_text(load)
        report["inductor_value_h"] = load.model.value if load.model else load.inductance
        report["inductor_package"] = found.sizes["package"]
        report["inductor_loss_percent"] = 100 * loss
        report["inductor_cost_db"] = -10 * math.log10(1 - loss)
    return report
