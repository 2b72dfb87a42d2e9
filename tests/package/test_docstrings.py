"""What `help()` shows is complete, and its examples print what they say."""

import doctest
import functools
import importlib
import inspect
import pkgutil
import re

import matplotlib
import pytest

import pifa_fast as pf
from public_api import members_of

STARTING_POINTS = """
    RectangularPifa SemicircularPifa Feed ModalModel CavityModel LineModel Array Pattern design
    Model.resonance Model.impedance Model.matches Model.pattern Model.far_field Model.impedance_map
    Array.steer Array.pattern io.read_s1p io.write_ffd io.write_touchstone plot.s11 plot.polar_cuts
    sweep Structure Board printed_ifa plot.structure design_printed tune plot.drawing io.write_dxf
    Polygon Stackup
"""


def exported():
    for module in (pf, pf.io, pf.plot):
        yield from ((name, getattr(module, name)) for name in module.__all__)
    for name in ("metal", "substrate", "stated_at"):
        yield name, getattr(pf.materials, name)


def public():
    for name, value in exported():
        if inspect.isclass(value):
            yield from ((f"{name}.{each}", getattr(value, each)) for each in members_of(value))
        yield name, value


def examples():
    names = (each.name for each in pkgutil.walk_packages(pf.__path__, "pifa_fast."))
    modules = [pf, *(importlib.import_module(name) for name in names if "__main__" not in name)]
    found = (each for module in modules for each in doctest.DocTestFinder().find(module))
    return [each for each in found if each.examples]


def test_everything_public_has_a_docstring():
    kinds = property | functools.cached_property
    shown = [
        (name, value)
        for name, value in public()
        if inspect.isroutine(value) or inspect.isclass(value) or isinstance(value, kinds)
    ]
    # A dataclass with none gets its signature instead.
    bare = [
        name for name, value in shown if not re.match(r"(?!\w+\().", inspect.getdoc(value) or "")
    ]
    assert len(shown) > 100
    assert bare == []


def test_each_call_explains_its_arguments_and_its_result():
    lacking = []
    for name, value in public():
        is_call = inspect.isfunction(value) or inspect.ismethod(value)
        if not is_call or "Source." in name:  # a protocol's calls are those of its classes
            continue
        text, signature = inspect.getdoc(value), inspect.signature(value)
        heads = (
            " ".join(re.findall(r"^    ([\w, ]+):", text, re.MULTILINE)).replace(",", "").split()
        )
        lacking += [(name, each) for each in signature.parameters if each not in (*heads, "self")]
        if signature.return_annotation not in (None, "None") and "Returns:" not in text:
            lacking.append((name, "Returns"))
    assert lacking == []


@pytest.mark.parametrize("name", STARTING_POINTS.split())
def test_the_calls_that_people_start_with_have_an_example(name):
    assert ">>> " in inspect.getdoc(functools.reduce(getattr, name.split("."), pf))


@pytest.mark.slow
@pytest.mark.parametrize("example", examples(), ids=lambda each: each.name)
def test_an_example_prints_what_it_says(example, tmp_path, monkeypatch):
    matplotlib.use("agg")
    import matplotlib.pyplot as plt

    monkeypatch.chdir(tmp_path)
    example.globs, report = {}, []  # it imports what it uses, as it must if it is pasted
    failed = doctest.DocTestRunner(verbose=False).run(example, out=report.append).failed
    plt.close("all")
    assert not failed, "".join(report)
