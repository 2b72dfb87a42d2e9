"""The tables that close a run, in Markdown."""

from dataclasses import dataclass, field


@dataclass
class Table:
    title: str
    rows: dict[str, dict[str, float | str]] = field(default_factory=dict)

    def lines(self) -> list[str]:
        columns = list(dict.fromkeys(column for row in self.rows.values() for column in row))
        cells = [[self.title, *columns], ["---"] * (len(columns) + 1)]
        for name, row in self.rows.items():
            cells.append([name, *(_cell(row.get(column, "")) for column in columns)])
        return [f"| {' | '.join(line)} |".replace("  ", " ") for line in cells]


def _cell(figure: float | str) -> str:
    return figure if isinstance(figure, str) else rounded(figure)


def rounded(number: float) -> str:
    return f"{float(f'{number:.2g}'):.10g}"


def duration(seconds: float) -> str:
    if seconds >= 1:
        return f"{rounded(seconds)} s"
    return f"{rounded(seconds * 1e3)} ms" if seconds >= 1e-4 else f"{rounded(seconds * 1e6)} µs"
