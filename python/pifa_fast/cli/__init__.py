"""The command `pifa-fast`."""

import io
import os
import sys
from collections.abc import Sequence

from .._checks import collected_warnings
from . import _analyze, _array, _design, _map, _pattern, _sweep
from ._parser import PROGRAM, UsageError, parse, with_flags
from ._results import deliver

_COMMANDS = [module.COMMAND for module in (_design, _analyze, _pattern, _map, _array, _sweep)]


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 2 for a wrong command line, and 1 for any other failure."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # names from a file may not fit the console
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with collected_warnings() as warnings:
            command, flags = parse(_COMMANDS, sys.argv[1:] if arguments is None else arguments)
            deliver(command, flags, warnings)
        sys.stdout.flush()
    except SystemExit as stop:  # after --help or --version
        return int(stop.code or 0)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        _say("error", f"{error.filename}: {error.strerror}" if error.filename else str(error))
        return 1
    except (ValueError, MemoryError) as error:
        _say("error", with_flags(str(error)) or "out of memory")
        return 2 if isinstance(error, UsageError) else 1
    for message in dict.fromkeys(warnings):
        _say("warning", message)
    return 0


def _say(level: str, message: str) -> None:
    print(f"{PROGRAM}: {level}: {' '.join(message.splitlines())}", file=sys.stderr)
