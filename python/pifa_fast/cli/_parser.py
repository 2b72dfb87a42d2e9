"""The command line's frame: its commands, the flags that all have, and its errors."""

import argparse
import difflib
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeAlias

from ..io._parameters import KIND_OF
from ..runtime import __version__, get_cmake_dir
from ..sweeps._parameters import GROUND_PARAMETERS
from ._results import Results
from ._values import rejoined

Flags: TypeAlias = argparse.Namespace

PROGRAM = "pifa-fast"
PICTURES = ".png", ".svg", ".pdf", ".eps", ".jpg", ".jpeg", ".tif", ".tiff"

_UNITS = """\
Lengths and frequencies need a unit: 74mm, 7,4 cm, 62mil, 2.4GHz, 2400 MHz.
Angles are in degrees. A RANGE is START:STOP:COUNT, as in 2.3GHz:2.6GHz:31."""
_PARAMETER = re.compile(
    rf"^({'|'.join(KIND_OF)}|aspect|frequency|encoding|unit|modes|trace|meanders|clearance|line_gap)"
    r"(?= must| is missing)"
    r"|(?<=give a smaller )probe_radius"
)

_ARGUMENT = re.compile(
    r"\b(feed|fit|bare|detail|frequency|height|substrate|stackup|layers)="
    r'(\{[^{}]*\}|\([^()]*\)|\[[^][]*\]|"[^"]*"|True|[\d.]*\d(?:e-?\d+)?|(?=[\s,.;:)]|$))'
)


class UsageError(ValueError):
    """The command line is wrong."""


@dataclass(frozen=True)
class Command:
    """`files` says what each suffix of --output holds. `panels` are all that --plot can show."""

    name: str
    summary: str
    examples: Sequence[str]
    files: dict[str, str]
    panels: Sequence[str]
    add_flags: Callable[[argparse.ArgumentParser], None]
    run: Callable[[Flags], Results]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # A later flag could make an abbreviation ambiguous, and break a script.
        layout = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=layout, **settings)
        self.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")

    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


class _PrintCmakeDir(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        print(get_cmake_dir())
        parser.exit()


def flag_of(name: str) -> str:
    if name in GROUND_PARAMETERS:  # two to a flag
        name = name.partition("_")[0]
    return "--" + name.replace("_", "-")


def arguments_as_flags(message: str) -> str:
    """Turns `fit={"L1": 0}` into `--fit L1=0`, and the like."""

    def as_flag(match: re.Match[str]) -> str:
        value = match[2].replace("(x, y): value", "X,Y=VALUE").replace("(x, y)", "X Y")
        value = re.sub(r'[][{}()"]|^True$', "", value).replace(": ", "=").replace(", ", " ")
        return f"--{match[1]} {value.replace('e-3', 'mm')}".strip()

    return _ARGUMENT.sub(as_flag, message)


def with_flags(message: str) -> str:
    """One of the library's messages, in the command line's words."""
    message = arguments_as_flags(message)
    message = _PARAMETER.sub(lambda match: flag_of(match[0]), message)
    message = re.sub(r"^feed must", "the feed at --feed-x and --feed-y must", message)
    message = re.sub(r"\b(Modal|Cavity|Line)Model\b", lambda m: f"--model {m[1].lower()}", message)
    message = re.sub(r"\b(refine) ?= ?", r"--\1 ", message).replace('fill="plate"', "--fill plate")
    message = message.replace("use FullWaveModel", "use --model full-wave")
    message = message.replace("coupling=False", "--no-coupling").replace(" or the cutoff", "")
    if message.startswith("the structure is"):  # whose file has no units, and advice follows
        return message
    return re.sub(r"\. (Sizes|Positions) are in metres.*", "", message)


def require_touchstone(flags: Flags, ports: int) -> str:
    """Returns the Touchstone suffix for this many ports, and refuses any other in --output."""
    touchstone = f".s{ports}p"
    for path in flags.output:
        if re.fullmatch(r"\.s\d+p", suffix := Path(path).suffix.lower()) and suffix != touchstone:
            raise UsageError(f"--output: {path!r} must end in {touchstone}, for this many ports")
    return touchstone


def parse(commands: Sequence[Command], words: Sequence[str]) -> tuple[Command, Flags]:
    parser = _Parser(
        prog=PROGRAM,
        description="Designs and simulates PIFAs and other small antennas, with their boards.",
        epilog=f"example:\n  {PROGRAM} {commands[0].examples[0]}\n\n{_UNITS}\n"
        f"Each command has its own --help.",
    )
    parser.add_argument(
        "--cmake-dir",
        action=_PrintCmakeDir,
        nargs=0,
        default=argparse.SUPPRESS,
        help="print the folder of the C++ library's CMake package, and exit",
    )
    choices = parser.add_subparsers(dest="command", metavar="COMMAND", title="commands")
    parsers = {command.name: _add_command(choices, command) for command in commands}
    flags, extra = parser.parse_known_args(rejoined(list(words)))
    if extra:
        known = re.findall(r"--[\w-]+", parsers.get(flags.command, parser).format_usage())
        word = extra[0].partition("=")[0]
        close = difflib.get_close_matches(word, known, 1) if word.startswith("-") else []
        raise UsageError(f"{word} is unknown here" + "".join(f": did you mean {c}?" for c in close))
    if not flags.command:
        raise UsageError(f"give a command: {', '.join(parsers)}. --help shows an example")
    return next(command for command in commands if command.name == flags.command), flags


def _add_command(choices: Any, command: Command) -> argparse.ArgumentParser:
    files = command.files | {".json": command.files.get(".json", "the report")}
    parser: argparse.ArgumentParser = choices.add_parser(
        command.name,
        help=command.summary,
        description=command.summary[0].upper() + command.summary[1:] + ".",
        epilog="files for --output:\n"
        + "".join(f"  {suffixes:<12}{content}\n" for suffixes, content in files.items())
        + "\nexamples:\n"
        + "".join(f"  {PROGRAM} {example}\n" for example in command.examples)
        + f"\n{_UNITS}",
    )
    command.add_flags(parser)
    add = parser.add_argument_group("results").add_argument
    add("--verbose", "-v", action="store_true", help="print every figure, as a pipe always gets")
    add("--json", action="store_true", help="print one JSON object; keys end in their units")
    add(
        *("--output", "-o"),
        action="append",
        default=[],
        metavar="FILE",
        help="write the format that its suffix names; may be repeated",
    )
    add("--plot", metavar="FILE", help=f"draw a picture: {', '.join(PICTURES[:3])} and others")
    if len(command.panels) > 1:
        add(
            "--panels",
            nargs="+",
            choices=command.panels,
            metavar="PANEL",
            help=f"what the picture shows, of {', '.join(command.panels)}",
        )
    return parser
