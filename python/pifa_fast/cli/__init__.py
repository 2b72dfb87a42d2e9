"""The command `pifa-fast`."""

import contextlib
import io
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence

from .._arguments.checks import collected_warnings
from ..sweeps.table import SweepError
from . import (
    _analyze,
    _array,
    _design,
    _fix,
    _limits,
    _map,
    _match,
    _modes,
    _pattern,
    _solve,
    _sweep,
    _yield,
)
from ._output import deliver
from ._parser import PROGRAM, UsageError, arguments_as_flags, parse, with_flags

_MODULES = (
    *(_design, _limits, _modes, _analyze, _solve, _match, _fix, _yield),
    *(_pattern, _map, _array, _sweep),
)
_COMMANDS = [module.COMMAND for module in _MODULES]


class _Stopped(BaseException):
    """The command was stopped by the signal whose number this holds."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs the command `pifa-fast`.

    Args:
        arguments: the words after its name. By default, those of this process.

    Returns:
        The exit status: 0, or 2 for a wrong command line, or 1 for any other failure.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):  # names from a file may not fit the console
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with _signals_raised():
            return _run(sys.argv[1:] if arguments is None else arguments)
    except BrokenPipeError:
        return 141
    except KeyboardInterrupt:
        return 130
    except _Stopped as stop:
        return 128 + int(stop.args[0])
    finally:
        _drop_unwritable_output()


def _run(arguments: Sequence[str]) -> int:
    try:
        with collected_warnings() as warnings:
            with contextlib.suppress(SystemExit):  # after --help or --version
                deliver(*parse(_COMMANDS, arguments), warnings)
            if sys.stdout:
                sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return 1
    except (ValueError, MemoryError, SweepError) as error:
        _say_warnings(warnings)  # one may show the slip that led here
        _say("error", with_flags(str(error)) or "out of memory")
        return 2 if isinstance(error, UsageError) else 1
    _say_warnings(warnings)
    return 0


@contextlib.contextmanager
def _signals_raised() -> Iterator[None]:
    """Raises signals as exceptions, so that temporary files are removed. A host's handlers stay."""

    def stop(number: int, _frame: object) -> None:
        raise _Stopped(number)

    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    is_main = threading.current_thread() is threading.main_thread()
    ours = [number for number in numbers if is_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in ours:
            signal.signal(number, stop)
        yield
    finally:
        for number in ours:
            signal.signal(number, signal.SIG_DFL)


def _drop_unwritable_output() -> None:
    """Discards output that cannot be written, which Python would retry and report as it exits."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _say_warnings(messages: list[str]) -> None:
    for message in dict.fromkeys(messages):
        _say("warning", arguments_as_flags(message))


def _say(level: str, message: str) -> None:
    if sys.stderr:
        print(f"{PROGRAM}: {level}: {' '.join(message.splitlines())}", file=sys.stderr)
