"""pifa-fast fix."""

from pathlib import Path

import pytest

import pifa_fast as pf
from made_up_prototypes import PROTOTYPES, WIFI, dip_of, one_port, swept, through_cable

PROTOTYPE = PROTOTYPES["Plate, a lid 1 mm above"]
FIX = "fix model.json --measured measured.s1p"


@pytest.fixture
def truth(run):
    network = swept(PROTOTYPE.built(), WIFI)
    pf.io.write_structure("model.json", PROTOTYPE.antenna())
    pf.io.write_touchstone("measured.s1p", through_cable(network))
    return network


@pytest.mark.slow
def test_the_report_and_the_files_hold_the_fix(truth, report):
    found = report(f"{FIX} -f 2.45GHz --output cut.json --output bare.s1p --plot fix.svg")
    assert dip_of(PROTOTYPE.built(found["trim_m"]), WIFI) == pytest.approx(WIFI, rel=0.004)
    assert found["cable_delay_s"] == pytest.approx(3.1e-9, abs=5e-12)
    edge = 0.01626 - found["trim_m"]
    assert [end["y_m"] for end in found["cut_line"]] == pytest.approx([edge] * 2, abs=1e-6)
    assert abs(pf.io.read_s1p("bare.s1p").s - truth.s).max() < 0.04
    assert dip_of(pf.io.read_structure("cut.json"), WIFI) == pytest.approx(WIFI, rel=0.01)
    assert f"Cut off {1e3 * found['trim_m']:.2f} mm" in Path("fix.svg").read_text("utf-8")


@pytest.mark.slow
def test_an_open_cable_gets_a_report_with_no_advice(truth, report):
    pf.io.write_touchstone("measured.s1p", through_cable(one_port(truth.f, truth.f**0)))
    found = report(f"{FIX} --band wifi-2.4 --plot fix.png --output fix.html")
    assert (found["explained"], found["trim_m"]) == (False, None)
    assert "network" not in found
    assert "open or shorted" in found["warnings"][0]
    assert "open or shorted" in Path("fix.html").read_text("utf-8")


def test_the_frequency_must_be_given(run):
    status, _, error = run(FIX)
    assert (status, "give --frequency" in error) == (2, True)
