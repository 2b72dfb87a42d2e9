"""A real board, from its file to the report, as the command does it in a new process."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

from report import Table, duration
from timing import seconds_of, unit_seconds

BOARDS = Table("file to report")
EXAMPLE = Path(__file__).parents[1] / "examples" / "radio_board.kicad_pcb"


def pytest_generate_tests(metafunc):
    usual = f"{shlex.quote(str(EXAMPLE))} --feed U1.18 --band 2GHz:3GHz:101"
    metafunc.parametrize("arguments", metafunc.config.getoption("board") or [usual])


def test_file_to_report(arguments, timed, record, tmp_path):
    path, *flags = shlex.split(arguments)
    output = tmp_path / "report.json"
    command = [sys.executable, "-m", "pifa_fast", "solve", path, *flags, "--output", str(output)]
    usages = []

    def solve_the_board():
        threads = dict.fromkeys(["PIFA_FAST_THREADS", "OPENBLAS_NUM_THREADS"], "1")
        process = subprocess.Popen(command, env=os.environ | threads, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        usages.append(usage)
        assert status == 0

    before, seconds, after = unit_seconds(), seconds_of(solve_the_board), unit_seconds()
    report = json.loads(output.read_text())
    if timed:
        figures = {"unknowns": report["unknowns"], "time": duration(seconds)}
        figures |= {"solves": seconds / min(before, after), "GB": usages[0].ru_maxrss / 1e6}
        record(BOARDS, f"`{Path(path).name}`", figures | {"mesh error": report["mesh_error"]})
