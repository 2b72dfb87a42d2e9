"""What a report says of a matching network: its parts, each band, and the next best."""

import math

from ..matching.network import BandMatch, ChosenPart, NetworkDesign
from .figures import BEST_SHOWN_DB, Report
from .summary import Lines
from .text import table, worst_text
from .worst import WORST

LEVELS_DB = 6, 10  # of the band that a match could have

_MOST_SHOWN = 4


def network_report(found: NetworkDesign) -> Report:
    bands = [_band(each) for each in found.bands]
    before = "total_efficiency_before_percent", "return_loss_before_db"
    return {
        "network": str(found),
        "worst_total_efficiency_percent": 100 * found.total_efficiency,
        "worst_return_loss_db": min(found.return_loss_db, BEST_SHOWN_DB),
        **{f"worst_{key}": min(row[key] for row in bands) for key in before},
        "matching_parts": [_part(part) for part in found.positions],
        "matched_bands": bands,
        "next_best": [
            {
                "network": str(other),
                "parts": len(other.parts),
                "total_efficiency_percent": 100 * other.total_efficiency,
                "return_loss_db": min(other.return_loss_db, BEST_SHOWN_DB),
            }
            for other in found.next_best
        ],
    }


def _part(part: ChosenPart) -> Report:
    return {
        "part": part.name,
        "port_index": part.port,
        "place": part.place,
        "kind": part.kind,
        "inductance_h": part.value if part.kind == "L" else math.nan,
        "capacitance_f": part.value if part.kind == "C" else math.nan,
        "part_number": part.load.model.name if part.load.model else "",
        "loss_percent": round(100 * part.loss, 9),
    }


def _band(match: BandMatch) -> Report:
    return {
        "band": match.band.name,
        "from_hz": match.band.low,
        "to_hz": match.band.high,
        "total_efficiency_percent": 100 * match.total_efficiency,
        "return_loss_db": min(match.return_loss_db, BEST_SHOWN_DB),
        "total_efficiency_before_percent": 100 * match.total_efficiency_before,
        "return_loss_before_db": min(match.return_loss_before_db, BEST_SHOWN_DB),
    }


def potential_key(level_db: float) -> str:
    return f"potential_band_at_{level_db:g}db_hz"


def network_summary(report: Report) -> str:
    lines, bands = Lines(report), report["matched_bands"]
    add_network(lines)
    if len(bands) == 1:
        own = Lines(bands[0])
        widths = [own(potential_key(level), f"{{}} at {level}\xa0dB") for level in LEVELS_DB]
        lines.add("Could cover", *widths, "with two ideal parts" * any(widths))
    lines.add_assumptions()
    each = [{key: row[key] for key in ("band", "from_hz", "to_hz")} | _brief(row) for row in bands]
    tables = [table(rows) for rows in (each * (len(each) > 1), _next_best(report)) if rows]
    tables += [worst_text(report[WORST])] if WORST in report else []
    return "\n\n".join([lines.text(), *tables, "--verbose prints every figure."])


def add_network(value: Lines) -> None:
    report = value.report
    parts = report["network"].replace(" ", "\xa0").split(",\xa0")
    value.add("Fit", *parts, "from the antenna toward the radio" * (len(parts) > 1))
    value.add(
        "Efficiency",
        value("worst_total_efficiency_percent", "{} in total at worst"),
        value("worst_total_efficiency_before_percent", "{} before"),
    )
    value.add(
        "Return loss",
        value("worst_return_loss_db", "{} at worst"),
        value("worst_return_loss_before_db", "{} before"),
    )
    lossy = (row for row in report["matching_parts"] if row["kind"] in ("L", "C"))
    value.add("Parts take", *(f"{row['loss_percent']:.1f}\xa0%" for row in lossy))


def _next_best(report: Report) -> list[Report]:
    """The best of each count of parts comes before any other."""
    rows = report["next_best"]
    leading = {row["parts"]: row for row in reversed(rows)}.values()
    shown = [*leading, *(row for row in rows if row not in leading)][:_MOST_SHOWN]
    return [{"next_best": row["network"]} | _brief(row) for row in rows if row in shown]


def _brief(row: Report) -> Report:
    return {
        "efficiency_percent": row["total_efficiency_percent"],
        "return_loss_db": row["return_loss_db"],
    }
