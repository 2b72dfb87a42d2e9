"""Puts a report's page together."""

import base64
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

from .._reports.figures import Report
from .._reports.text import CAVEATS
from .._reports.worst import WORST, verdict
from ..bands import Band
from ..merits._band_search import MANY_FEEDS
from ..runtime import __version__
from . import charts
from .content import Content, Section
from .markup import Markup, bullets, data_script, joined, tag
from .solid import solid_figure
from .sweep import Sweep, other_waves
from .tables import figure_tables, match_table, worst_table
from .views import COMPONENTS, MOST_VIEWS, PLANES, View, views_of

# The browser itself then refuses any request. plotly's WebGL compiles functions from text.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; style-src 'unsafe-inline'; "
    "img-src data: blob:"
)


class Page:
    """It computes all when it is made, so that `html` can list the warnings that this gave."""

    def __init__(self, content: Content) -> None:
        assert not content.solution or content.solution_name not in content.networks
        self._content = content
        self._sweep = Sweep(content.solution, content) if content.solution else None
        self._data: dict[str, Any] = {"figures": {}, "views": []}
        self._sections = self._computed()

    def _computed(self) -> dict[str, Markup]:
        content, sweep = self._content, self._sweep
        found = {own.title: self._own(own) for own in content.sections}
        if content.table and content.table.rows:
            found["Worst in each band"] = worst_table(content.table)
        if sweep or content.networks:
            found["Match"] = self._match()
        if sweep:
            views = views_of(sweep, content)
            found["Efficiency"] = self._efficiency(sweep)
            found["Antenna and pattern"] = self._solids(views[:MOST_VIEWS], len(views))
            found["Pattern cuts"] = joined(map(self._cuts, range(MOST_VIEWS), views))
        described = dict(content.described)
        caveats = [(key, value) for key, value in CAVEATS if described.get(key) == value]
        assumed = [
            f"The {key} is {described.pop(key)}: {CAVEATS[key, own]}." for key, own in caveats
        ]
        assumed += described.pop("assumptions", [])
        if described:
            found["What was solved" if sweep else "What was read"] = figure_tables(described)
        return found | ({"Assumptions": bullets(assumed)} if assumed else {})

    def html(self, warnings: Sequence[str]) -> str:
        from plotly.offline import get_plotlyjs

        listed = tag("div.warnings", bullets(dict.fromkeys(warnings)))
        sections = ({"Warnings": listed} if warnings else {}) | self._sections
        title, folder = self._content.title, files(__name__.rpartition(".")[0])
        style, script = ((folder / f"page.{kind}").read_text("utf-8") for kind in ("css", "js"))
        head = [
            tag("meta", charset="utf-8"),
            tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
            tag("meta", http_equiv="Content-Security-Policy", content=_POLICY),
            tag("title", title),
            tag("style", Markup(style)),
        ]
        links = [tag("a", name, href=f"#part-{index}") for index, name in enumerate(sections)]
        header = tag("header", tag("h1", title), tag("p", self._subtitle()), self._verdict())
        parts = [
            tag("section", tag("h2", name), body, id=f"part-{index}")
            for index, (name, body) in enumerate(sections.items())
        ]
        no_script = tag(
            "noscript", tag("p.note", "The figures need JavaScript: open this in a browser.")
        )
        body = [
            tag("main", header, tag("nav", links), no_script, parts),
            tag(
                "footer", f"Written by pifa_fast {__version__}. The figures are drawn by plotly.js."
            ),
            data_script("report-data", self._data),
            tag("script", Markup(get_plotlyjs().replace("</script", "<\\/script"))),
            tag("script", Markup(script)),
        ]
        return f"<!DOCTYPE html>\n{tag('html', tag('head', head), tag('body', body), lang='en')}\n"

    def _subtitle(self) -> str:
        if not self._sweep:
            return "From S-parameters alone" * bool(self._content.networks)
        solution, count = self._sweep.solution, len(self._sweep.solution)
        kind = "Full-wave simulation" if solution.has_mesh else "Simulation by a quick model"
        feeds = f"{count:,} feed{'s' * (count > 1)} on {solution.z0:g} Ω"
        return f"{kind} · {Band(*self._sweep.span).label} · {feeds}"

    def _verdict(self) -> Markup | str:
        table = self._content.table
        if not table or table.passed is None:
            return ""
        kind, mark = ("pass", "✓") if table.passed else ("fail", "✗")
        return tag(
            f"p.verdict.{kind}",
            f"{mark} {verdict(table._report[WORST])} {self._content.judged}".strip(),
        )

    def _figure(self, name: str, caption: str, figure: Report | None, kind: str = "") -> Any:
        if figure is None:
            return ""
        self._data["figures"][name] = figure
        return tag("figure", tag("figcaption", caption), tag(f"div.plot{kind}", id=name))

    def _own(self, section: Section) -> Markup:
        drawn = []
        for caption, text in section.pictures.items():
            # As an image, an SVG file runs no script and loads nothing.
            source = "data:image/svg+xml;base64," + base64.b64encode(text.encode()).decode()
            drawn.append(
                tag("figure", tag("figcaption", caption), tag("img", src=source, alt=caption))
            )
        for chart in section.charts:
            figure = charts.chart_figure(chart, self._content.bands)
            drawn.append(self._figure(f"chart-{len(self._data['figures'])}", chart.title, figure))
        findings = [tag("p.finding", each) for each in section.text]
        return joined(
            [findings, tag("div.row", drawn) if drawn else "", figure_tables(section.figures)]
        )

    def _match(self) -> Markup:
        content, sweep = self._content, self._sweep
        waves = sweep.waves if sweep else []
        waves = [*waves, *other_waves(content, sweep.span if sweep else None)]
        smith = "Smith chart" + ", thick within the bands" * bool(content.bands)
        figures = [
            self._figure("s-parameters", "S-parameters", charts.scattering_figure(waves, content)),
            self._figure("smith", smith, charts.smith_figure(waves, content)),
        ]
        parts = [tag("div.row.uneven", figures)]
        if sweep and len(sweep.feeds) < len(sweep.solution):
            shown = (
                f"The figures show the first {len(sweep.feeds)} of {len(sweep.solution):,} feeds."
            )
            parts.append(tag("p.note", shown))
        return joined([*parts, match_table(sweep) if sweep and sweep.matches else ""])

    def _efficiency(self, sweep: Sweep) -> Markup:
        content, caption = self._content, "Radiated over incident power"
        figures = [self._figure("efficiency", caption, charts.efficiency_figure(sweep, content))]
        if 1 < len(sweep.solution) <= MANY_FEEDS:
            alike = charts.correlation_figure(sweep, content)
            figures.append(self._figure("correlation", "Envelope correlation", alike))
        return tag("div.row", figures)

    def _solids(self, views: list[View], wanted: int) -> Markup:
        """Two figures serve every view, since a browser has only a few WebGL contexts."""
        first = views[0]
        self._data["views"] = [view.data() for view in views]
        self._data["antenna"] = solid_figure(first.solution, first.currents)
        options = [tag("option", view.name) for view in views]
        choices = [
            tag("label", "Shown ", tag("select", options, id="view")),
            tag(
                "label",
                "Polarization ",
                tag("select", [tag("option", c) for c in COMPONENTS], id="part"),
            ),
        ]
        current = "Surface current for 1 W, in dB over 1 A/m"
        plates = "The antenna" + ". A quick model has no current" * (not first.solution.has_mesh)
        captions = {
            "antenna": current if first.currents else plates,
            "pattern": "Realized gain, in dBi",
        }
        figures = [
            tag("figure", tag("figcaption", caption), tag("div.plot.solid", id=name))
            for name, caption in captions.items()
        ]
        more = f" These are the first {len(views)} of {wanted} patterns." * (wanted > len(views))
        hint = tag(
            "span.on-screen", "Drag either figure to turn both, and point at it for a value. "
        )
        axes = "θ is from the z axis, and φ from x toward y."
        note = tag("p.note", hint, axes, more)
        return tag("div.solids", tag("div.choices", choices), tag("div.row.uneven", figures), note)

    def _cuts(self, index: int, view: View) -> Markup:
        keys = [tag(f"span.key-{i}", name) for i, name in enumerate(view.cut_components)]
        figures = [
            self._figure(f"cut-{index}-{plane}", f"{plane} plane", figure, ".cut")
            for plane, figure in zip(PLANES, view.cuts(), strict=True)
        ]
        legend = tag("p.keys", "Realized gain in dBi:", keys)
        return tag("div.view", tag("h3", view.name), legend, tag("div.row", figures))
