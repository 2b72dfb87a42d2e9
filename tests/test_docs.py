"""What the README and the examples show does run."""

import re
import runpy
from pathlib import Path

import pytest

import validation

ROOT = Path(__file__).parent.parent


def names_after_running(page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)
    names = {}
    exec("\n".join(blocks), names)
    return names


def test_the_array_pages_python_runs():
    names = names_after_running("docs/arrays.md")
    assert names["s"].shape == (31, 16, 16)
    assert not any(names["table"]["error"])


def test_the_readmes_python_runs():
    names = names_after_running("README.md")
    assert names["resonance"].frequency == pytest.approx(985.9e6, rel=0.015)  # by openEMS


def test_the_prototypes_example_prints_what_the_validation_page_quotes(capsys):
    runpy.run_path(str(ROOT / "examples" / "prototypes.py"), run_name="__main__")
    rows = re.findall(r"(\d+ MHz), efficiency (\d+ %), gain (\S+ dBi)", capsys.readouterr().out)
    page = (ROOT / "docs" / "validation.md").read_text("utf-8")
    assert len(rows) == 4
    assert all(" | ".join(row) in page for row in rows)


def test_the_validation_page_is_current():
    page = validation.PAGE.read_text("utf-8")
    assert validation.refreshed(page) == page, "run python tests/validation.py"
