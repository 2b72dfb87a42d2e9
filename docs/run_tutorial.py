"""Runs the tutorials' steps. As a script, it stores their pictures."""

import contextlib
import io
import os
import re
import shlex
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from pifa_fast.cli import main

DOCS = Path(__file__).resolve().parent
GIVEN_FILES = {
    "tutorial.md": [DOCS / "tutorial/measured.s1p"],
    "tutorial-pcb.md": [DOCS.parent / "examples/radio_board.kicad_pcb"],
    "tutorial-868.md": [DOCS / "tutorial/node.s1p", DOCS / "tutorial/node-cut.s1p"],
    "tutorial-space.md": [],
    "limits.md": [],
    "matching.md": [DOCS / "tutorial/node.s1p", DOCS.parent / "examples/radio_board.kicad_pcb"],
}


def run_steps(tutorial: str) -> list[str]:
    """In the current folder. Returns what each one printed."""
    for path in GIVEN_FILES[tutorial]:
        shutil.copy(path, ".")
    page = (DOCS / tutorial).read_text("utf-8")
    names: dict[str, Any] = {}
    printed = []
    for language, code in re.findall(r"```(sh|python)\n(.*?)```", page, re.DOTALL):
        output = io.StringIO()
        with contextlib.redirect_stdout(output), contextlib.redirect_stderr(output):
            if language == "python":
                exec(code, names)
            elif any(main(shlex.split(line)[1:]) for line in code.replace("\\\n", "").splitlines()):
                raise RuntimeError(output.getvalue())
        printed.append(output.getvalue())
    return printed


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or GIVEN_FILES:
            print(*run_steps(name), sep="\n")
        for picture in Path().glob("*.png"):
            shutil.copy(picture, DOCS if picture.stem == "pifa" else DOCS / "tutorial")
        os.chdir(DOCS)
