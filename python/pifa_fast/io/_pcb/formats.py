"""Tells what a path holds, by its content and its name."""

import gzip
import io
import re
import zlib
from pathlib import Path

from ..._arguments.files import read_bytes, text_of
from .gerber.files import holds_gerbers

MOST_MIB = 128
_HEAD = 4096
_GZIP = b"\x1f\x8b"

_GIVE_BOARD = "give the board's .kicad_pcb file"
_EXPORT = "export Gerber and drill files from it, and give their folder or zip"
_OTHERS = {  # what it is and what to do: its suffixes, and how it starts
    "a KiCad footprint: place it on a board with a ground, and give that .kicad_pcb file": (
        ".kicad_mod",
        r"\((footprint|module)\s",
    ),
    f"a KiCad project: {_GIVE_BOARD}": (".kicad_pro .kicad_prl .kicad_dru .pro", ""),
    f"a schematic: {_GIVE_BOARD}, or its Gerber files": (
        ".kicad_sch .kicad_sym .sch .schdoc",
        r"\(kicad_s|EESchema",
    ),
    "a board from before KiCad 4: save it in a later KiCad, as a .kicad_pcb file": (
        "",
        "PCBNEW-BOARD",
    ),
    f"an Eagle or Allegro board: {_EXPORT}": (".brd .fbrd", r"(?s)<\?xml.{0,200}<eagle"),
    f"an Altium design: {_EXPORT}": (".pcbdoc .prjpcb .cspcbdoc .cmpcbdoc", ""),
    f"a DipTrace board: {_EXPORT}": (".dip", ""),
    f"an EasyEDA project: {_EXPORT}": (".epro .eprj .epcb", ""),
    f"another program's board: {_EXPORT}": (".pcb .lay6 .fzz .dsn .cvg", r"(?s).{0,200}<IPC-2581"),
    "an archive that is no zip: unpack it, and give the folder": (".rar .7z .tar .tgz", ""),
    "only a Git LFS pointer: fetch the file with `git lfs pull`": ("", "version https://git-lfs"),
    "a web page: download the raw file": ("", r"(?i)<!doctype html|<html"),
}


def kicad_board_at(path: Path) -> Path | None:
    """The KiCad board that a path names, or None if the path is for the Gerber reader."""
    if path.is_dir():
        return _board_in(path)
    head, suffix = _head_of(path), _suffix_of(path)
    if re.match(r"\(\s*kicad_pcb(?![^\s(])", head):
        return path
    by_content = (what for what, (_, start) in _OTHERS.items() if start and re.match(start, head))
    by_name = (what for what, (suffixes, _) in _OTHERS.items() if suffix in suffixes.split())
    is_gerber = re.search(r"%(FS|MO|AD)\w", head)
    if what := next(by_content, "") or (not is_gerber and next(by_name, "")):
        board = path.with_suffix(".kicad_pcb")
        beside = f" ({board} lies beside it)" if board != path and board.is_file() else ""
        raise ValueError(f"{path} is {what}{beside}")
    return path if suffix == ".kicad_pcb" else None


def kicad_text(path: Path) -> str:
    data = read_bytes(path, MOST_MIB)
    if data.startswith(_GZIP):
        data = _unpacked(io.BytesIO(data), (MOST_MIB << 20) + 1, path)
        if len(data) > MOST_MIB << 20:
            raise ValueError(f"{path} is larger than the limit of {MOST_MIB} MiB when unpacked")
    return text_of(data, path)


def _board_in(folder: Path) -> Path | None:
    """A project's folder stands for its board, unless Gerber files lie right beside that."""
    boards = sorted(
        path
        for path in folder.iterdir()
        if _suffix_of(path) == ".kicad_pcb"
        and path.is_file()
        and not path.name.startswith((".", "_autosave-", "~"))
    )
    if not boards or holds_gerbers(folder):
        return None
    if len(boards) > 1:
        names = ", ".join(board.name for board in boards[:8])
        raise ValueError(f"{folder} holds {len(boards)} KiCad boards ({names}): give one of them")
    return boards[0]


def _suffix_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def _head_of(path: Path) -> str:
    """Its start as ASCII, without a byte-order mark, comments or the zeros of UTF-16."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
        if head.startswith(_GZIP):
            file.seek(0)
            head = _unpacked(file, _HEAD, path)
    text = head.replace(b"\0", b"").decode("ascii", "ignore")
    return re.sub(r"\A(\s*#.*)*\s*", "", text, count=1)


def _unpacked(file: io.BufferedIOBase, most: int, path: Path) -> bytes:
    try:
        return gzip.GzipFile(fileobj=file).read(most)
    except (gzip.BadGzipFile, zlib.error, EOFError) as error:
        raise ValueError(f"{path} is damaged, and cannot be unpacked: {error}") from None
