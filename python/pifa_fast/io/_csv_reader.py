"""A CSV file as people save it, to rows of numbers and names."""

import csv
import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from .._arguments.checks import choice, require, warn
from .._arguments.files import FilePath, fault, is_undecoded, read_lines
from .._arguments.units import LENGTH, decimal_mark, folded, is_unit, quantity, quoted
from ._delimiters import delimiter_of, split_again
from ._headings import (
    Column,
    Header,
    Heading,
    find_bare_rows,
    find_header,
    headings_of,
    is_number,
    is_row,
    plain,
    records,
    rows_of,
)
from ._spreadsheet import unguarded

DecimalMark: TypeAlias = Literal[".", ","]
Record: TypeAlias = tuple[int, list[str]]

_MOST_FAILED_SPLITS = 100  # rows; so a large file of prose is still refused promptly
_SUMMARY = re.compile(r"((grand |sub)?totals?|sum|summe|gesamt|average|mean):?")
_FAILED_CELL = re.compile(r"#[A-Z/0]{2,}[!?]|#N/[AV]|#{2,}")


@dataclass(frozen=True)
class TableFormat:
    """`written` are the headings that we add to such a table, which are passed over in silence.

    `bare` are the columns of a table with no header, if it may have none.
    """

    columns: Mapping[str, Column]
    required: tuple[str, ...]
    written: Collection[str]
    example: str
    most_mib: int
    most_rows: int
    bare: tuple[str, ...] = ()


def read_table(
    path: FilePath,
    form: TableFormat,
    unit: str | None,
    decimal: DecimalMark | None,
    encoding: str | None,
) -> list[tuple[int, dict[str, Any]]]:
    """Each row's line, and its values by column. An empty cell is left out."""
    if decimal is not None:
        choice("decimal", decimal, DecimalMark)
    require(unit is None or folded(str(unit)) in LENGTH.units, "unit", LENGTH.usual, unit)
    lines = read_lines(path, form.most_mib, encoding)
    if header := find_header(lines, form.columns):
        return parse_table(path, lines[header.lines_above :], header, form, unit, decimal)
    bare = find_bare_rows(lines, range(2, len(form.bare) + 2))
    if form.bare and bare:
        names = [*["name"] * (not is_number(bare.last_row[0])), *form.bare][: len(bare.last_row)]
        headed = [bare.header.delimiter.join(names), *lines[bare.header.lines_above + 1 :]]
        if len(names) == len(bare.last_row):
            return parse_table(path, headed, bare.header, form, unit, decimal)
    first = next(number for number, line in enumerate(lines, 1) if line.strip())
    raise fault(path, first, f"no header here or below, such as {form.example!r}")


def parse_table(
    path: FilePath,
    lines: list[str],
    header: Header,
    form: TableFormat,
    unit: str | None = None,
    decimal: DecimalMark | None = None,
) -> list[tuple[int, dict[str, Any]]]:
    """As `read_table`, from the lines that start with the header."""
    reader = _Reader(path, form, header.lines_above + 1)
    found, delimiter = reader.split(lines, header.delimiter)
    body = reader.body(reader.unaligned(found) if delimiter == "\t" else found)
    reader.settle_units(body, folded(unit or ""))
    if not body:
        raise fault(path, reader.header_line, "the header has no rows below it")
    if decimal:
        reader.decimal, reader.grouping = decimal, "," if decimal == "." else "."
    else:
        reader.infer_decimal(body, delimiter)
    rows = [(line, reader.values(line, cells)) for line, cells in body]
    if reader.unknown:
        unknown, known = ", ".join(reader.unknown[:10]), ", ".join(form.columns)
        warn(f"{path}, line {reader.header_line}: ignored {unknown}. Columns are {known}")
    return rows


class _Reader:
    def __init__(self, path: FilePath, form: TableFormat, header_line: int) -> None:
        self.path, self.form, self.header_line = path, form, header_line
        self.headings: dict[int, Heading] = {}
        self.header: list[str] = []
        self.unknown: list[str] = []
        self.decimal = self.grouping = ""

    def split(self, lines: list[str], of_header: str) -> tuple[list[Record], str]:
        """The header and the rows, and the rows' delimiter."""
        # A quoted heading may run over several lines.
        span = next((n for n in range(1, 21) if any(rows_of(lines[:n], of_header))), len(lines))
        found = list(self.records(lines[:span], of_header, self.header_line))
        width = len(found[0][1])
        delimiter = delimiter_of(lines[span:], of_header, width)
        found += self.records(lines[span:], delimiter, self.header_line + span)
        in_vain = 0
        for index, (line, cells) in enumerate(found):
            if len(cells) == 1 < width and is_row(cells[0]) and in_vain < _MOST_FAILED_SPLITS:
                found[index] = line, split_again(cells[0], delimiter, of_header, width)
                in_vain += len(found[index][1]) == 1
        return found, delimiter

    def records(self, lines: list[str], delimiter: str, first_line: int) -> Iterator[Record]:
        try:
            for index, cells in records(lines, delimiter):
                while cells and not cells[-1]:
                    cells.pop()
                if cells:
                    yield first_line + index, cells
        except csv.Error as error:
            index, cause = error.args
            if "field limit" not in cause:
                cause = 'a quote (") does not close at the end of its cell'
            raise fault(self.path, first_line + index, cause) from None

    def unaligned(self, found: list[Record]) -> list[Record]:
        """People line columns up with several tabs, where a program means empty cells."""
        header, rows = found[0][1], [row for row in found if not _is_marked(row[1])]
        first = next(place for place, cell in enumerate(header) if cell)
        for line, cells in rows:
            if any(
                cell and not any(header[i : i + 1]) for i, cell in enumerate(cells) if i > first
            ):
                if all(sum(map(bool, row)) == sum(map(bool, header)) for _, row in rows):
                    return [(number, list(filter(None, row))) for number, row in found]
                raise fault(self.path, line, "a cell has no heading: separate cells by single tabs")
        return found

    def body(self, found: list[Record]) -> list[Record]:
        self._take_header(found[0][1])
        body: list[Record] = []
        for line, cells in self._uncommented([row for row in found if row[1] != self.header]):
            if len(cells) > len(self.header):
                cause = f"{len(cells)} cells under {len(self.header)} headings"
                raise fault(self.path, line, f"{cause}: is a comma in a number or a name unquoted?")
            if _SUMMARY.fullmatch(plain(next(filter(None, cells)))):
                cause = "this looks like a row of totals: delete it, or give it another name"
                raise fault(self.path, line, cause)
            if len(body) == self.form.most_rows:
                raise fault(self.path, line, f"more than the limit of {len(body):,} rows")
            body.append((line, cells))
        first = min(self.headings)  # before it may stand the unnamed index that pandas writes
        unheaded = {
            i for _, row in body for i, cell in enumerate(row) if cell and not self.header[i]
        }
        self.unknown += [
            f"column {place + 1}, which has no heading" for place in unheaded if place > first
        ]
        return body

    def settle_units(self, body: list[Record], length_unit: str) -> None:
        """A heading's unit may stand in a row of its own, which then leaves the body."""
        below = self._numeric(body[0][1]) if body else {}
        below = {place: plain(cell).strip("()[] ") for place, cell in below.items()}
        if any(map(is_unit, below.values())) and not re.search(r"\d", "".join(below.values())):
            del body[0]
        else:
            below = {}
        for place, (name, unit) in self.headings.items():
            kind = self.form.columns[name].kind
            unit = unit or below.get(place) or (length_unit if kind is LENGTH else "")
            if kind and unit and unit not in kind.units:
                cause = f"the unit {quoted(unit)} of {name} is not for {kind.name}"
                raise fault(self.path, self.header_line, f"{cause}: use {kind.usual}")
            self.headings[place] = Heading(name, unit)

    def infer_decimal(self, body: list[Record], delimiter: str) -> None:
        """Infers the decimal separator from the numbers, or else from the delimiter."""
        cells = {cell for _, row in body for cell in self._numeric(row).values()}
        marks = {decimal_mark(plain(cell)) for cell in cells} - {""}
        if not marks:
            self.decimal = {",": ".", ";": ","}.get(delimiter, "")
        elif len(marks) == 1:
            self.decimal = marks.pop()
            if any("," in cell and "." in cell for cell in cells):
                self.grouping = "," if self.decimal == "." else "."

    def values(self, line: int, cells: list[str]) -> dict[str, Any]:
        values = {}
        for place, heading in self.headings.items():
            try:
                if place < len(cells) and cells[place]:
                    values[heading.column] = self._value(cells[place], heading)
                elif heading.column in self.form.required:
                    raise ValueError("the cell is empty")
            except ValueError as error:
                raise fault(self.path, line, f"{heading.column}: {error}") from None
        return values

    def _value(self, cell: str, heading: Heading) -> float | str:
        kind = self.form.columns[heading.column].kind
        if kind:
            text = plain(cell).removeprefix("'")
            return quantity(text, kind, heading.unit, decimal=self.decimal, grouping=self.grouping)
        if is_undecoded(cell):
            shown = cell.encode(errors="surrogateescape").decode(errors="replace")
            raise ValueError(
                f"{quoted(shown)} is not UTF-8: save the file as UTF-8, "
                "or give its encoding, such as cp1252"
            )
        return unguarded(cell.replace("\xa0", " "))

    def _take_header(self, cells: list[str]) -> None:
        self.header = cells
        places: dict[str, int] = {}
        for place, heading in enumerate(headings_of(cells, self.form.columns)):
            cell = cells[place]
            if heading and heading.column == "name" and "name" in places:
                if plain(cell) != "name":  # beside an id, say
                    continue
                del self.headings[places.pop("name")]
            if heading and heading.column in places:
                both = f"{quoted(cells[places[heading.column]])} and {quoted(cell)}"
                raise fault(self.path, self.header_line, f"{both} both give {heading.column}")
            if heading:
                self.headings[place], places[heading.column] = heading, place
            elif cell and plain(cell) not in self.form.written:
                self.unknown.append(quoted(cell))
        for name in self.form.required:
            if name not in places:
                cause = f"the header has no column {name}, as in {self.form.example!r}"
                raise fault(self.path, self.header_line, cause)

    def _numeric(self, cells: list[str]) -> dict[int, str]:
        return {
            place: cells[place]
            for place, heading in self.headings.items()
            if place < len(cells) and self.form.columns[heading.column].kind
        }

    def _uncommented(self, rows: list[Record]) -> list[Record]:
        """If every row starts as #1 does, those are names."""
        filled = [row for row in rows if any(map(is_number, self._numeric(row[1]).values()))]
        numbered = 0 not in self._numeric([""]) and all(
            re.match(r"#\S", cells[0]) for _, cells in filled
        )
        if numbered and filled:
            names = {line for line, _ in filled}
            return [row for row in rows if row[0] in names or not _is_marked(row[1])]
        if left_out := [row for row in filled if _is_marked(row[1])]:
            (line, cells), more = left_out[0], len(left_out) - 1
            cause = f"left out the row {quoted(cells[0])}, which is commented out"
            warn(f"{self.path}, line {line}: {cause}" + f", and {more} more" * bool(more))
        return [row for row in rows if not _is_marked(row[1])]


def _is_marked(cells: list[str]) -> bool:
    """Whether the row is marked as a comment. #REF! is a spreadsheet's error value instead."""
    return cells[0].startswith("#") and not (len(cells) > 1 and _FAILED_CELL.fullmatch(cells[0]))
