"""A report's figures as HTML tables."""

import itertools
import math
import re

from .._reports.figures import Report
from .._reports.text import TITLES, is_given, shown
from .._reports.worst import CONDITIONS, WORST, worst_cells
from ..bands import Band
from ..merits.worst import BandTable
from .markup import Markup, bullets, joined, table, tag
from .sweep import VSWR, Sweep

_MOST_ROWS = 200
_SYMBOLS = {"ohm": "Ω", "deg": "°"}
_NAMES = {"eps r": "εr", "tan delta": "tan δ", "z0": "line impedance"}
_RESULTS = {"pass": "✓ Pass", "FAIL": "✗ FAIL", "": ""}


def worst_table(found: BandTable) -> Markup:
    """Each band is a group of rows under its name."""
    report = found._report
    rows, cells = report[WORST], worst_cells(report[WORST])
    heads = {"figure": "Figure", "feed": "Feed", "worst": "Worst", "at": "At"}
    heads |= {"limit": "Limit", "result": "Result"}
    heads = {key: head for key, head in heads.items() if any(getattr(c, key) for c in cells)}
    groups = []
    for edges, own in itertools.groupby(
        zip(rows, cells, strict=True),
        lambda each: (each[0]["low_hz"], each[0]["high_hz"], each[1].band),
    ):
        span = Band(*edges[:2]).label
        name = [edges[2], tag("span", span)] if edges[2] != span else span
        lines = [tag("tr", tag("th", name, colspan=str(len(heads)), scope="rowgroup"))]
        for _, row in own:
            texts = row._asdict() | {"figure": _capital(row.figure), "result": _RESULTS[row.result]}
            texts |= {"worst": _signs(row.worst), "limit": _signs(row.limit)}
            kind = f"tr.{row.result.lower()}" if row.result else "tr"
            lines.append(tag(kind, [tag(f"td.{key}", texts[key]) for key in heads]))
        groups.append(tag("tbody", lines))
    head = tag("thead", tag("tr", [tag(f"th.{key}", h, scope="col") for key, h in heads.items()]))
    note = tag("p.note", " ".join(report[CONDITIONS])) if report[CONDITIONS] else ""
    return joined([tag("div.scrolls", tag("table.bands", head, groups)), note])


def match_table(sweep: Sweep) -> Markup:
    def edge(hertz: float) -> str:
        beyond = dict(zip(sweep.span, ("below ", "above "), strict=True)).get(hertz, "")
        return "–" if math.isnan(hertz) else beyond + Band(hertz, hertz).label

    rows = []
    for feed, match in sweep.matches:
        share = sweep.solution.powers(match.frequency, sweep.unit(feed)).total_efficiency
        depth = f"{match.return_loss_db:.1f} dB" if match.return_loss_db < 60 else "over 60 dB"
        row = [edge(match.frequency), depth, edge(match.low), edge(match.high)]
        rows.append([str(feed + 1), *row, f"{100 * share:.1f} %"])
    heads = ["Feed", "Match at", "Return loss", f"VSWR {VSWR} from", "To", "Total efficiency"]
    first = int(len(sweep.solution) == 1)
    return table(heads[first:], (row[first:] for row in rows))


def figure_tables(report: Report) -> Markup:
    """The single values as a list, and then each list of rows or of sentences."""
    pairs, lists = [], []
    for key, value in report.items():
        if isinstance(value, list | tuple) and value:
            is_rows = isinstance(value[0], dict)
            lists += [tag("h3", _name(TITLES.get(key, key.replace("_", " "))))]
            lists += [_row_table(list(value)) if is_rows else bullets(map(str, value))]
        elif not isinstance(value, list | tuple) and is_given(value):
            name, unit, (text,) = shown(key, [value])
            text = "perfect" if text == "inf" and "conductivity" in key else _with(text, unit)
            pairs.append(tag("div", tag("dt", _name(name)), tag("dd", text)))
    return joined([tag("dl", pairs) if pairs else "", *lists])


def _row_table(rows: list[Report]) -> Markup:
    heads, columns = [], []
    for key in rows[0]:
        values = [row.get(key) for row in rows[:_MOST_ROWS]]
        if any(map(is_given, values)):
            name, unit, texts = shown(key, values)
            heads.append(_name(name) + f" ({_SYMBOLS.get(unit, unit)})" * bool(unit))
            columns.append(["–" if text == "-" else text for text in texts])
    more = [tag("p.note", f"And {len(rows) - _MOST_ROWS:,} more.")] * (len(rows) > _MOST_ROWS)
    return joined([table(heads, zip(*columns, strict=True)), more])


def _with(text: str, unit: str) -> str:
    return f"{text} {_SYMBOLS.get(unit, unit)}".replace(" °", "°").strip()


def _name(text: str) -> str:
    return _capital(re.sub(rf"\b({'|'.join(_NAMES)})\b", lambda found: _NAMES[found[0]], text))


def _capital(text: str) -> str:
    return text if re.match(r"[xyzε]r?\d?\b|tan ", text) else text[:1].upper() + text[1:]


def _signs(text: str) -> str:
    return text.replace(">=", "≥").replace("<=", "≤").replace("-", "−")
