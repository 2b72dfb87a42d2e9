"""The tables that close a run, in Markdown. A figure that misses its goal is bold."""

import math
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Goal:
    least: float = 0
    most: float = math.inf

    def __str__(self) -> str:
        return f"≥ {self.least:g}" if self.least else f"≤ {self.most:g}"

    def holds(self, figure: float) -> bool:
        return self.least <= figure <= self.most


@dataclass
class Table:
    title: str
    goals: dict[str, Goal] = field(default_factory=dict)  # of some columns
    rows: dict[str, dict[str, float | str]] = field(default_factory=dict)

    def lines(self) -> list[str]:
        columns = list(dict.fromkeys(column for row in self.rows.values() for column in row))
        cells = [[self.title, *columns], ["---"] * (len(columns) + 1)]
        if self.goals.keys() & columns:
            cells.append(["*goal*", *(str(self.goals.get(column, "")) for column in columns)])
        for name, row in self.rows.items():
            cells.append([name, *(self._cell(column, row.get(column, "")) for column in columns)])
        return [f"| {' | '.join(line)} |".replace("  ", " ") for line in cells]

    def _cell(self, column: str, figure: float | str) -> str:
        if isinstance(figure, str):
            return figure
        goal = self.goals.get(column, Goal())
        if goal.holds(figure):
            return rounded(figure)
        return f"**{rounded(figure, 3 if goal.holds(float(f'{figure:.2g}')) else 2)}**"


def rounded(number: float, digits: int = 2) -> str:
    return f"{float(f'{number:.{digits}g}'):.10g}"


def duration(seconds: float) -> str:
    return f"{rounded(seconds * 1e3)} ms" if seconds >= 1e-4 else f"{rounded(seconds * 1e6)} µs"
