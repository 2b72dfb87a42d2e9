"""From a command's results to its files, its picture and its report."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from .._arguments.writing import replacing, require_writable
from .._html.page import Page as HtmlPage
from .._jobs.progress import Stages
from .._reports.figures import Report
from .._reports.text import as_json, as_text, finite
from ..io._report import write_page
from ..io._structures import write_structure_beside
from ._parser import PICTURES, Command, Flags, UsageError, arguments_as_flags
from ._report_flags import require_sound_limits
from ._results import Page, Panel

_INPUT_FLAGS = {name: f"of --{name}" for name in ("layout", "designs", "measured")}
_INPUT_FLAGS |= {"structure": "that is solved", "printed": "of the board"}
_INPUT_FLAGS |= {"free_form": "of the board"}
_INPUT_FLAGS |= {"corners": "of a corner", "radio": "of the radio", "optimum_load": "of the radio"}


def deliver(command: Command, flags: Flags, warnings: list[str]) -> None:
    """Checks every file's name before any work, and prints the report when all are written."""
    suffixes = list(dict.fromkeys([*" ".join(command.files).split(), ".json"]))
    for path in flags.output:
        _require_target("--output", path, suffixes, flags)
    if flags.plot is not None:
        _require_target("--plot", flags.plot, PICTURES, flags)
    chosen = getattr(flags, "panels", None)
    if chosen and not flags.plot:
        raise UsageError("--panels needs --plot FILE")
    if hasattr(flags, "limit"):
        require_sound_limits(flags)

    with Stages():
        results = command.run(flags)
    for name in chosen or ():
        if name not in results.panels:
            raise UsageError(
                f"--panels: this antenna has {', '.join(results.panels)}, and no {name}"
            )

    def report() -> Report:
        return results.report | {"warnings": list(map(arguments_as_flags, dict.fromkeys(warnings)))}

    def write_report(path: str) -> None:
        if results.structure:
            return write_structure_beside(path, results.structure, finite(report()))
        with replacing(path) as file:
            file.write(as_json(report()).encode() + b"\n")

    pages = [path for path in flags.output if Path(path).suffix.lower() == ".html"]
    for path in flags.output:
        if path not in pages:
            (results.writers | {".json": write_report})[Path(path).suffix.lower()](path)
    if flags.plot:
        panels = [results.panels[name] for name in dict.fromkeys(chosen or results.shown)]
        _draw(panels, flags.plot, None if chosen else results.page)
    for path in pages:  # last, so that it holds every warning
        assert results.html
        write_page(path, HtmlPage(results.html()), report()["warnings"])
    # Scripts read a pipe, so only a terminal gets the summary.
    is_brief = not flags.verbose and sys.stdout is not None and sys.stdout.isatty()
    as_lines = results.summary if is_brief else as_text
    print(as_json(report()) if flags.json else as_lines(results.report))


def _require_target(flag: str, path: str, suffixes: Sequence[str], flags: Flags) -> None:
    suffix = Path(path).suffix.lower()
    if suffix not in suffixes and re.sub(r"\d+", "N", suffix) not in suffixes:
        raise UsageError(f"{flag}: {path!r} must end in one of {', '.join(suffixes)}")
    try:
        target = require_writable(path)
    except OSError as error:
        raise UsageError(f"{flag}: {path}: {error.strerror}") from None
    for name, whose in _INPUT_FLAGS.items():
        given = getattr(flags, name, None)
        for source in given if isinstance(given, list) else [given]:
            if not (isinstance(source, str | Path) and os.path.exists(source)):
                continue
            if target.exists() and target.samefile(source):
                raise UsageError(f"{flag}: {path} is the file {whose}, which would be lost")


def _draw(panels: list[Panel], path: str, page: Page | None) -> None:
    from matplotlib.figure import Figure
    from matplotlib.layout_engine import ConstrainedLayoutEngine

    from .. import plot

    columns = len(panels) if len(panels) <= 3 else 2 if len(panels) == 4 else 3
    rows = -(-len(panels) // columns)
    size = (4.6 * columns, 3.7 * rows) if len(panels) > 1 else (6, 4.6)
    size = {2: (11, 5.5), 4: (11, 9)}.get(len(panels), size)
    if page:
        figure = Figure(page.size, dpi=150)
        figure.subplots_adjust(**page.margins)
    else:
        figure = Figure(size, dpi=150, layout=ConstrainedLayoutEngine(wspace=0.08, hspace=0.06))
    for place, panel in enumerate(panels, 1):
        panel.draw(plot, figure.add_subplot(rows, columns, place, projection=panel.projection))
    with replacing(path) as file:
        figure.savefig(
            file, format=Path(path).suffix[1:].lower(), bbox_inches=None if page else "tight"
        )
