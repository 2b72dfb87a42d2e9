"""What the command says of free-form copper: each band at its worst, and under the etch."""

import math

from .._reports.figures import BEST_SHOWN_DB, Report
from .._reports.network import network_report
from .._reports.summary import Lines, add_board, add_sizes
from .._reports.text import table, worst_text
from .._reports.worst import WORST
from ..bands import Band
from ..freeform._aims import ETCH
from ..freeform.design import BandFigures, FreeFormDesign
from ..limits.bands import BandLimits
from ..limits.optimal import is_rough

_COVERED = "covered_bands"
_FIGURES = (
    *("return_loss_db", "etched_return_loss_db"),
    *("total_efficiency_percent", "etched_total_efficiency_percent"),
)


def free_form_report(made: FreeFormDesign, limits: BandLimits | None) -> Report:
    rows = [_band(each) for each in made.figures]
    report = {f"worst_{key}": min(row[key] for row in rows) for key in _FIGURES}
    report |= {"network": str(made.network or "no parts"), "design_q": made.q}
    report |= {"seed": made.seed, "interrupted": made.interrupted, _COVERED: rows}
    if made.network:
        report["matching_parts"] = network_report(made.network)["matching_parts"]
    if limits:
        for index, row in enumerate(rows):
            row |= _bounds(limits, index)
    return report


def _bounds(limits: BandLimits, index: int) -> Report:
    """A Q that is too low to be a sharp measure is left out."""
    least = limits.bounds[index]
    return {
        "bound_of_efficiency_percent": 100 * float(limits.total_efficiency[index]),
        "radiation_q": float(limits.design_q[index]),
        "bound_of_q": math.nan if is_rough(least.q, least.ka) else float(least.q),
    }


def _band(figures: BandFigures) -> Report:
    losses = figures.return_loss_db, figures.etched_return_loss_db
    shares = figures.total_efficiency, figures.etched_total_efficiency
    values = *(min(each, BEST_SHOWN_DB) for each in losses), *(100 * each for each in shares)
    band = {"band": figures.band.name, "from_hz": figures.band.low, "to_hz": figures.band.high}
    return band | dict(zip(_FIGURES, values, strict=True))


def free_form_summary(report: Report) -> str:
    lines, rows = Lines(report), report[_COVERED]
    etched = f"{{}} with {1e3 * ETCH:g}\xa0mm of etch"
    lines.add("Stopped", "early, so this is the best so far" * report["interrupted"])
    lines.add(
        "Return loss",
        lines("worst_return_loss_db", "{} at worst"),
        lines("worst_etched_return_loss_db", etched),
    )
    lines.add(
        "Efficiency",
        lines("worst_total_efficiency_percent", "{} in total at worst"),
        lines("worst_etched_total_efficiency_percent", etched),
    )
    for index, row in enumerate(row for row in rows if "bound_of_q" in row):
        own, name = Lines(row), Band(row["from_hz"], row["to_hz"], row["band"]).label
        allowed = own("bound_of_efficiency_percent", "total efficiency at most {}")
        least = own("bound_of_q", "Q at least {}" + own("radiation_q", " (this has {})"))
        lines.add("Bounds" * (not index), f"{name}: " * (len(rows) > 1) + allowed, least)
    lines.add("Q", lines("design_q", "{} of the impedance, with no parts") * (report["aim"] == "q"))
    parts = report["network"].replace(" ", "\xa0").split(",\xa0")
    lines.add("Fit", *parts, "from the antenna toward the radio" * (len(parts) > 1))
    add_sizes(lines)
    lines.add("Search", "for the " + report["aim"].replace("_", " "), lines("seed", "seed {}"))
    if "board" not in report:
        lines.add("Mesh error", lines("mesh_error", "{} in S11"))
    add_board(lines)
    shown = [{key: row[key] for key in ("band", "from_hz", "to_hz", *_FIGURES)} for row in rows]
    tables = [table(shown)] * (len(rows) > 1)
    tables += [worst_text(report[WORST])] if "limits_met" in report else []
    return "\n\n".join([lines.text(), *tables, "--verbose prints every figure."])
