"""What a command returns: a report, and the ways to its files and its picture."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from .. import io
from .._html.content import Content
from .._reports.figures import Report
from .._reports.summary import as_summary
from ..fields.pattern import Pattern
from ..io._tables import Columns
from ..structures.structure import Structure

Writers: TypeAlias = dict[str, Callable[[str], None]]


class Panel(NamedTuple):
    """`draw` takes the module `plot` and the axes: matplotlib loads only for a picture."""

    draw: Callable[[Any, Any], object]
    projection: str | None = None


class Page(NamedTuple):
    """A picture's inches and its `subplots_adjust`. It draws in half the time of a fitted one."""

    size: tuple[float, float]
    margins: Mapping[str, float]


@dataclass(frozen=True)
class Results:
    """`shown` are the panels of a picture without --panels. A `structure` joins a stored report."""

    report: Report
    writers: Writers
    panels: Mapping[str, Panel]
    shown: Sequence[str]
    structure: Structure | None = None
    page: Page | None = None  # for `shown`
    summary: Callable[[Report], str] = as_summary  # what a terminal shows
    html: Callable[[], Content] | None = None


def table_writers(table: Callable[[], Columns]) -> Writers:
    return {
        ".csv": lambda path: io.write_csv(path, table()),
        ".npz": lambda path: io.write_npz(path, table()),
    }


def field_writers(patterns: Callable[[], list[Pattern]]) -> Writers:
    """The writers of far-field files, scaled to 1 W incident, which is what HFSS assumes."""
    return {
        ".ffd": lambda path: io.write_ffd(path, patterns(), incident_power=1),
        ".ffs": lambda path: io.write_ffs(path, patterns(), incident_power=1),
    }
