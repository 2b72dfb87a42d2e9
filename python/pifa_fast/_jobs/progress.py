"""One line of progress on the standard error stream."""

import contextlib
import sys
import threading
import time
from contextvars import ContextVar

_WIDTH = 24
_SECONDS_BETWEEN = 0.1
_SECONDS_UNSHOWN = 1  # of a solve
_LEAST_TO_JUDGE_BY = 0.02  # the share of a solve from which its time left is told


def _on_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def _bar(done: float) -> str:
    return f"[{'#' * int(_WIDTH * done):-<{_WIDTH}}]"


def _duration(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 200 else f"{seconds / 60:.0f} min"


def _overwrite(line: str, end: str = "") -> None:
    with contextlib.suppress(OSError):  # a closed pipe must not cost the results
        print(f"\r{line[:79]:<79}", end=end, file=sys.stderr, flush=True)


class StageLine:
    """Shows a long solve of the main thread on a terminal, and wipes the line at its end."""

    def __init__(self) -> None:
        self._drawn = False

    def __call__(self, stage: str | None, done: float, seconds: float) -> None:
        if threading.current_thread() is not threading.main_thread():
            return
        left = _duration(seconds * (1 / done - 1)) if _LEAST_TO_JUDGE_BY <= done < 1 else ""
        if (job := _job.get()) and job.has_begun:  # more solves may follow this one
            job.draw(f"over {left} left" if left and seconds > _SECONDS_UNSHOWN else "")
        else:
            times = f"{_duration(seconds)} so far, about {left} left" if left else ""
            self.show(stage, done, seconds, times)

    def show(self, stage: str | None, done: float, seconds: float, times: str = "") -> None:
        if stage is None and self._drawn:
            self._drawn = False
            _overwrite("", "\r")
        elif stage and seconds > _SECONDS_UNSHOWN and _on_terminal():
            self._drawn = True
            times = times or f"{_duration(seconds)} so far"
            _overwrite(f"{_bar(done)} {done:.0%} {stage}, {times}")


class Stages:
    """A job of many solves, each perhaps too short to be shown. Its line replaces theirs."""

    def __enter__(self) -> "Stages":
        self._line, self._began = StageLine(), time.monotonic()
        self._stage, self._done = "", 0.0
        self._token = _job.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _job.reset(self._token)
        self._line.show(None, 1, 0)

    @property
    def has_begun(self) -> bool:
        return bool(self._stage)

    def start(self, stage: str, done: float) -> None:
        self._stage, self._done = stage, done
        self.draw()

    def draw(self, times: str = "") -> None:
        self._line.show(self._stage, self._done, time.monotonic() - self._began, times)


_job: ContextVar[Stages | None] = ContextVar("job", default=None)


def stage(name: str, done: float) -> None:
    """Reports a stage to the job that is running, if there is one."""
    if job := _job.get():
        job.start(name, done)


class Progress:
    """With `shown=None` it shows on a terminal only."""

    def __init__(self, total: int, noun: str, shown: bool | None) -> None:
        self._shown = sys.stderr is not None and (_on_terminal() if shown is None else shown)
        self._total, self._noun, self._done = total, noun, 0
        self._note = ""
        self._start = self._drawn = time.monotonic()

    def __enter__(self) -> "Progress":
        self._draw()
        return self

    def __exit__(self, *_: object) -> None:
        self._draw("\n")

    def advance(self, count: int, note: str = "") -> None:
        self._done, self._note = self._done + count, note
        if time.monotonic() - self._drawn > _SECONDS_BETWEEN:
            self._draw()

    def _draw(self, end: str = "") -> None:
        self._drawn = time.monotonic()
        if not self._shown:
            return
        line = f"{_bar(self._done / max(self._total, 1))} {self._done}/{self._total} {self._noun}"
        if self._note:  # of work that may end early
            line += f", {self._note}"
        elif 0 < self._done < self._total:
            line += f", {(self._drawn - self._start) * (self._total / self._done - 1):.0f} s left"
        _overwrite(line, end)
