import json
import os
import shlex

import pytest
from hypothesis import HealthCheck, settings

import pifa_fast as pf
from pifa_fast.cli import main
from support import RECTANGLE, SEMICIRCLE

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("PIFA_FAST_EXAMPLES", 25)),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def restored_runtime():
    before = pf.build_info()
    yield
    pf.set_threads(before["threads"])
    pf.set_simd(before["simd"])
    pf.set_compression("auto")
    pf.set_memory_limit(None)


@pytest.fixture(params=pf.build_info()["simd_available"])
def simd(request):
    pf.set_simd(request.param)
    return request.param


@pytest.fixture(params=[pf, pf.reference], ids=["core", "reference"])
def library(request):
    return request.param


@pytest.fixture(params=[RECTANGLE, SEMICIRCLE], ids=["rectangle", "semicircle"])
def antenna(request):
    return request.param


@pytest.fixture
def model(antenna):
    return pf.CavityModel(antenna)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def report(run):
    def reported(line):
        status, out, err = run(f"{line} --json")
        assert status == 0, err
        return json.loads(out, parse_constant=pytest.fail)

    return reported
