"""`pifa-fast yield` gives what `production_yield` does."""

import json

import numpy as np
import pytest

import pifa_fast as pf
from made_in_numbers import loaded_ifa
from pifa_fast.cli import main

COMMAND = "yield ifa.json --band 1.59GHz:1.61GHz --thickness-tolerance 0 --etch-tolerance 0"


@pytest.fixture(autouse=True)
def structure_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pf.io.write_structure("ifa.json", loaded_ifa())


@pytest.mark.slow
def test_its_report_its_table_and_its_picture(capsys, tmp_path):
    more = "--match --parts 2 --limit return-loss=8dB total-efficiency=15% --part-tolerance 2%"
    more += " --capacitance-tolerance 0.05pF --solves 6 --samples 200"
    more += " --json -o all.csv --plot y.png -o y.html"
    assert main(f"{COMMAND} {more}".split()) == 0
    report, band = json.loads(capsys.readouterr().out), (1.59e9, 1.61e9)
    limits = pf.Tolerances(thickness=0, etch=0, parts=0.02, capacitance=0.05e-12)
    network = pf.design_network(loaded_ifa(), band, 2)
    options = {"min_return_loss_db": 8, "min_total_efficiency": 0.15, "most_solves": 6}
    spread = pf.production_yield(network, band, limits, count=200, **options)
    assert 0 < spread.yield_ < 1
    assert report["yield_percent"] == pytest.approx(100 * spread.yield_)
    assert report["network"] == str(network)
    assert [row["cause"] for row in report["causes"]] == [each.name for each in spread.causes]
    table = np.genfromtxt("all.csv", delimiter=",", names=True)
    assert table["return_loss_db"] == pytest.approx(spread.return_loss_db)
    assert (tmp_path / "y.png").stat().st_size > 10_000
    assert f"The yield is {100 * spread.yield_:.1f} %" in (tmp_path / "y.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("yield ifa.json", "give the bands"),
        (f"{COMMAND} --permittivity-tolerance 5", "from 0 to 50%"),
        (f"{COMMAND} --etch-tolerance 25", "has no unit"),
        (f"{COMMAND} --limit return-loss=-10", "must be positive"),
        (f"{COMMAND} --limit gain=0dBi", "and no peak gain"),
        (f"{COMMAND} --parts 2", "--parts needs --match"),
        (f"{COMMAND} --part-tolerance L9=2%", "--part-tolerance must be one of ports[1]"),
        (f"{COMMAND} --solves 2", "--solves must be at least 5"),
    ],
)
def test_a_slip_is_named(words, cause, capsys):
    assert main(words.split()) != 0
    assert cause in capsys.readouterr().err
