"""What a person decides from, on one screen: the match, the bands, the efficiency and the sizes."""

import re
import textwrap

from .figures import INFINITE, PERFECT, Report
from .text import aligned, is_given, shown, table, worst_text
from .worst import WORST

_WIDTH = 79
_MOST_ROWS = 5
_MOST_DESIGNS = 12
_NO_SIZE = re.compile(r"best_|position_|board_|enclosure_|footprint_")
_MATERIAL = "eps_r", "tan_delta", "conductivity_s_per_m"
_PLATE_PARTS = {"cutouts": "x {} to {} mm, y {} to {} mm", "pins": "x {}, y {}, radius {} mm"}
_BAND_COLUMNS = {
    "port": "port",
    "frequency_hz": "band_at_hz",
    "return_loss_db": "return_loss_db",
    "vswr_2_low_hz": "from_hz",
    "vswr_2_high_hz": "to_hz",
    "efficiency_percent": "efficiency_percent",
    "realized_gain_dbi": "gain_dbi",
}
_FREQUENCY_COLUMNS = (
    "frequency_hz",
    "return_loss_db",
    "worst_active_return_loss_db",
    "efficiency_percent",
    "realized_gain_dbi",
)
_DESIGN_COLUMNS = {
    "best_match_frequency_hz": "best_match_hz",
    "best_match_return_loss_db": "best_return_loss_db",
    "matched_bandwidth_hz": "band_hz",
    "return_loss_db": "return_loss_db",
    "efficiency_percent": "efficiency_percent",
}
_UNFED_COLUMNS = "resonant_frequency_hz", "q", "efficiency_percent", "gain_dbi"


def as_summary(report: Report) -> str:
    lines = Lines(report)
    _add_match(lines)
    _add_working_point(lines)
    add_sizes(lines)
    add_board(lines)
    if report.get("ground") == INFINITE:
        lines.add("Ground", "infinite: a small board changes all of these figures")
    if "designs" in report and "metal" in report:
        lines.add("Metal", f"{report['metal']}: a real one lowers the efficiency")
    parts = [lines.text(), _bands(report), _frequencies(report), _designs(report)]
    parts += [worst_text(report[WORST])] if WORST in report else []
    return "\n\n".join([*filter(None, parts), "--verbose prints every figure."])


class Lines:
    def __init__(self, report: Report) -> None:
        self.report = report
        self._rows: list[list[str]] = []

    def __call__(self, key: str, form: str = "{}") -> str:
        """The value with its unit within `form`; or nothing, if the report lacks it."""
        if not is_given(value := self.report.get(key)):
            return ""
        _, unit, (text,) = shown(key, [value])
        return form.format(f"{text}\xa0{unit}".strip("\xa0"))

    def add(self, label: str, *parts: str) -> None:
        text = ", ".join(filter(None, parts))
        for index, line in enumerate(textwrap.wrap(text, _WIDTH - 16, break_on_hyphens=False)):
            self._rows.append([label * (not index), line.replace("\xa0", " ")])

    def add_assumptions(self) -> None:
        for index, sentence in enumerate(self.report["assumptions"]):
            self.add("Assumed" * (not index), shown("", [sentence])[2][0])

    def text(self) -> str:
        return aligned(self._rows) if self._rows else ""


def _add_match(value: Lines) -> None:
    report = value.report
    value.add(
        "Lone element" if "elements" in report else "Best match",
        value("best_match_frequency_hz"),
        value("best_match_return_loss_db", "return loss {}"),
        f"feed {report['port']} of {report['feeds']}" if "feeds" in report else "",
    )
    if report.get("matched_bandwidth_hz", 0) > 0:
        edges = value("matched_band_low_hz") + value("matched_band_high_hz", " to {}")
        value.add("Band", edges, value("matched_bandwidth_hz", "{} wide at a VSWR of 2"))
    elif is_given(report.get("best_match_frequency_hz")):
        value.add("Band", "none: the match does not reach a VSWR of 2")
    value.add(
        "Efficiency",
        value("best_match_total_efficiency_percent", "{} in total")
        or value("best_match_efficiency_percent") + _metal_note(report, "best_match_efficiency"),
        _metal_note(report, "best_match_total_efficiency").strip(),
        value("best_match_realized_gain_dbi", "realized gain {}"),
    )
    value.add(
        "Coupling", value("best_match_coupling_db", "{}" + value("best_match_coupling", " ({})"))
    )
    value.add(
        "Measured",
        value("measured_resonant_frequency_hz"),
        value("measured_return_loss_db", "return loss {}"),
        value("measured_shift_percent", "{} from the model"),
        value("measured_other_dip_frequency_hz", "another dip at {}"),
    )


def _metal_note(report: Report, key: str) -> str:
    has_figure = is_given(report.get(f"{key}_percent"))
    return " with perfect metal" * (has_figure and report.get("metal") == PERFECT)


def _add_working_point(value: Lines) -> None:
    report = value.report
    if not is_given(report.get("best_match_frequency_hz")):
        value.add("Resonance", value("resonant_frequency_hz"), value("q", "Q {}"))
    value.add(
        "Array",
        value("elements", "{} elements"),
        value("steered_theta_deg", "steered to theta {}"),
        value("steered_phi_deg", "phi {}"),
    )
    is_match = value("frequency_hz") == value("best_match_frequency_hz")
    has_gains = is_match and "best_match_realized_gain_dbi" in report
    gain = value("realized_gain_dbi", "realized gain {}") or value("gain_dbi", "gain {}")
    is_noted = "best_match_efficiency_percent" in report or report.get("metal") != PERFECT
    value.add(
        value("frequency_hz", "At {}").replace("\xa0", " "),
        _impedance(report),
        value("return_loss_db", "return loss {}") * (not is_match),
        value("worst_active_return_loss_db", "worst active return loss {}"),
        value("total_efficiency_percent", "total efficiency {}") * (not is_match),
        value("coupling_db", value("coupling") + " {}") * (not is_match),
        (gain + " with perfect metal" * (bool(gain) and not is_noted)) * (not has_gains),
        value("beamwidth_xz_deg", "beamwidth {} in xz")
        + value("beamwidth_yz_deg", " and {} in yz"),
        value("best_feed_x_m", "the best feed is at x {}") + value("best_feed_y_m", " and y {}"),
        value("best_return_loss_db", "return loss {}"),
    )


def _impedance(report: Report) -> str:
    if "resistance_ohm" not in report:
        return ""
    sign = "-" if round(report["reactance_ohm"], 1) < 0 else "+"
    return f"{report['resistance_ohm']:.1f} {sign} j{abs(report['reactance_ohm']):.1f} ohm"


def add_sizes(value: Lines) -> None:
    """A size of 0 or a perfect material is the default, and needs no word."""
    report = value.report

    def named(key: str) -> str:
        return value(key, shown(key, [0])[0].replace(" ", "\xa0") + "\xa0{}")

    sizes = [key for key in report if key.endswith(("_m", "meanders")) or key in ("faces", "hand")]
    sizes = [key for key in sizes if key not in _MATERIAL and not _NO_SIZE.match(key)]
    ground = [key for key in sizes if key.startswith("ground_")]
    feed = [key for key in sizes if key.startswith(("feed_x", "feed_y", "probe", "line_"))]
    own = [key for key in sizes if key not in ground + feed and report[key]]
    value.add("Antenna", value("shape"), *map(named, own))
    value.add(
        "Inductor",
        value("inductor"),
        value("inductor_package", "size {}"),
        value("inductor_loss_percent", "takes {} of the power"),
        value("inductor_cost_db", "which costs {}"),
    )
    for key, form in _PLATE_PARTS.items():
        parts = [
            form.format(*(f"{1e3 * size:g}" for size in row.values()))
            for row in report.get(key, [])
        ]
        more = [f"and {len(parts) - 3} more"] * (len(parts) > 3)
        value.add(key.title(), "; ".join([*parts[:3], *more]))
    probe = (named(key).removeprefix("feed\xa0") for key in feed)
    value.add("Feed", *probe, "suggested" * bool(report.get("feed_suggested")))
    if ground:
        place = value("position_x_m", "short at x {}") + value(
            "position_y_m", " and y {} from its corner"
        )
        value.add("Ground", " by ".join(map(value, ground)), place)
    defaults = dict(zip(_MATERIAL, (1, 0, float("inf")), strict=True))
    own = [named(key) for key, plain in defaults.items() if report.get(key, plain) != plain]
    value.add("Materials", value("stackup", "stack-up {}"), *own)


def add_board(value: Lines) -> None:
    report = value.report
    if "board" not in report:
        return
    foils = sum(row["layer"] not in ("dielectric", "mask") for row in report["stack"])
    value.add("Mesh error", value("mesh_error", "{} in S11, the simplification's included"))
    value.add(
        "Board",
        value("board_width_m") + value("board_length_m", " by {}"),
        value("board_thickness_m", "{} thick"),
        f"{foils} copper layer{'s' * (foils > 1)}",
        value("unknowns", "solved with {} unknowns"),
    )
    value.add("Footprint", report.get("footprint_place", ""))
    value.add("Feed", *(row["pad"] for row in report["feed_pads"]))
    parts = (f"{row['part']} {row['fitted']}".replace(" ", "\xa0") for row in report["parts"])
    value.add("Parts", *parts, "none" * (not report["parts"]))
    value.add(
        "Enclosure",
        value("enclosure_wall_m", "walls of {}"),
        value("enclosure_gap_beside_m", "{} from the board's edge"),
        value("enclosure_eps_r", "eps r {}"),
    )
    value.add_assumptions()


def _bands(report: Report) -> str:
    """Only if there is more than the best match."""
    rows = report.get("bands", [])
    if [row["frequency_hz"] for row in rows] in ([], [report.get("best_match_frequency_hz")]):
        return ""
    renamed = [{new: row[old] for old, new in _BAND_COLUMNS.items() if old in row} for row in rows]
    return _short_table(_without_feeds_efficiency(report, renamed), _MOST_ROWS, "bands")


def _frequencies(report: Report) -> str:
    rows = report.get("frequencies", [])
    kept = [{key: row[key] for key in _FREQUENCY_COLUMNS if key in row} for row in rows]
    if len(rows) > 3:
        return f"The figures at all {len(rows):,} frequencies are in the whole report."
    return _short_table(_without_feeds_efficiency(report, kept), 3, "frequencies")


def _without_feeds_efficiency(report: Report, rows: list[Report]) -> list[Report]:
    """Among several feeds, the radiation efficiency hides what the others take."""
    hidden = "efficiency_percent" if "feeds" in report else None
    return [{key: value for key, value in row.items() if key != hidden} for row in rows]


def _designs(report: Report) -> str:
    rows = report.get("designs", [])
    if not rows:
        return ""
    keys = list(rows[0])
    results = (
        _DESIGN_COLUMNS if "best_match_frequency_hz" in keys else {k: k for k in _UNFED_COLUMNS}
    )
    given = keys[: min(keys.index(key) for key in results if key in keys)]
    varied = [key for key in given if len({repr(row[key]) for row in rows}) > 1]
    names = {key: key for key in varied} | {k: new for k, new in results.items() if k in keys}
    renamed = [{new: row[old] for old, new in names.items()} for row in rows]
    return _short_table(renamed, _MOST_DESIGNS, "designs")


def _short_table(rows: list[Report], most: int, what: str) -> str:
    more = f"\nand {len(rows) - most:,} more {what}" * (len(rows) > most)
    return table(rows[:most]) + more if rows else ""
