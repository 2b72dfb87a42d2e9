"""One line of progress on the standard error stream."""

import contextlib
import sys
import time

_WIDTH = 24
_SECONDS_BETWEEN = 0.1


class Progress:
    """With `shown=None` it shows on a terminal only."""

    def __init__(self, total: int, noun: str, shown: bool | None) -> None:
        self._shown = sys.stderr is not None and (sys.stderr.isatty() if shown is None else shown)
        self._total, self._noun, self._done = total, noun, 0
        self._start = self._drawn = time.monotonic()

    def __enter__(self) -> "Progress":
        self._draw()
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("\n")

    def advance(self, count: int) -> None:
        self._done += count
        if time.monotonic() - self._drawn > _SECONDS_BETWEEN:
            self._draw()

    def _draw(self, end: str = "") -> None:
        self._drawn = time.monotonic()
        if not self._shown:
            return
        bar = "#" * (_WIDTH * self._done // max(self._total, 1))
        line = f"[{bar:-<{_WIDTH}}] {self._done}/{self._total} {self._noun}"
        if 0 < self._done < self._total:
            line += f", {(self._drawn - self._start) * (self._total / self._done - 1):.0f} s left"
        with contextlib.suppress(OSError):  # a closed pipe must not cost the results
            print(f"\r{line:<72}", end=end, file=sys.stderr, flush=True)
