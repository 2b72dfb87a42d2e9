"""The report in Chromium, from a file and with the network off."""

import re

import numpy as np
import pytest

import pifa_fast as pf
from browser import CHROMIUM, DRIVER, opened_browser
from two_feeds import two_plates

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="needs chromium and chromedriver"),
]

TEXT = '</script><img src=x onerror="document.title=1"><a href="x">a</a><b>b</b> &amp; %{x} $x$'
BANDS = {"low": (2.6e9, 2.7e9), TEXT: (2.8e9, 2.9e9)}


@pytest.fixture(scope="module")
def browser():
    with opened_browser() as opened:
        yield opened


@pytest.fixture(scope="module")
def solution():
    return two_plates().solve((2.4e9, 3.1e9))


@pytest.fixture(scope="module")
def report(solution, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    limits = {"return_loss_db": 1, "isolation_db": 30, "envelope_correlation": 0.5}
    pf.io.write_report(path, solution, BANDS, limits, title=TEXT, notes=TEXT)
    return path


@pytest.fixture
def page(browser, report):
    if browser.driver.current_url != report.as_uri():
        browser.open(report)
    yield browser
    assert browser.errors() == []


def numbers_in(text):
    return [float(each) for each in re.findall(r"-?\d+\.?\d*", text.replace("−", "-"))]


def test_it_draws_every_figure_and_asks_for_nothing(browser, report):
    browser.open(report)
    assert (browser.errors(), browser.requests()) == ([], [report.as_uri()])
    drawn = "[...document.querySelectorAll('div.plot')].map((e) => e.querySelectorAll('{}').length)"
    curves, canvases = (
        np.array(browser.value(drawn.format(each))) for each in (".js-line", "canvas")
    )
    assert (len(curves), np.count_nonzero(curves), np.count_nonzero(canvases)) == (18, 16, 2)
    assert not browser.value("document.querySelector('.no-webgl')")


def test_users_text_stays_text(page):
    assert page.driver.title == page.value("document.querySelector('h1').textContent") == TEXT
    assert not page.value("document.querySelector('img, b, section a[href]')")
    for selector in (".bands th", "option", "h3", "li", "#s-parameters .annotation-text"):
        texts = page.value(
            f"[...document.querySelectorAll('{selector}')].map((e) => e.textContent)"
        )
        assert any(TEXT in each for each in texts), selector


def test_a_drag_turns_both_solid_figures(page):
    def azimuths():
        eyes = [
            page.value(f"{name}._fullLayout.scene.camera.eye") for name in ("antenna", "pattern")
        ]
        return np.degrees([np.arctan2(eye["y"], eye["x"]) for eye in eyes])

    before = azimuths()
    page.drag(*page.middle_of("#pattern"), 60)
    after = azimuths()
    assert abs(after[1] - before[1]) > 10
    assert after[0] == pytest.approx(after[1], abs=0.1)


def test_the_pointer_reads_the_s_parameters(page, solution):
    x, y = page.middle_of("#s-parameters .nsewdrag")
    text = page.reading("s-parameters", x + 40, y)
    hertz = 1e9 * numbers_in(text)[0]
    assert hertz == pytest.approx(2.81e9, abs=0.03e9)
    levels = 20 * np.log10(abs(solution.s_parameters(hertz)))
    for name, row in (("S11", 0), ("S21", 1)):
        assert numbers_in(text.split(f"{name}:")[1])[0] == pytest.approx(levels[row, 0], abs=0.011)


def test_the_pointer_reads_the_smith_chart(page, solution):
    page.middle_of("#smith")
    point = "line.getPointAtLength(line.getTotalLength() / 2).matrixTransform(line.getScreenCTM())"
    x, y = page.value(f"((line) => [{point}.x, {point}.y])(smith.querySelector('.js-line'))")
    text = page.reading("smith", x, y).replace("− j", "-")
    gigahertz, real, imaginary, _ = numbers_in(text)[-4:]
    assert complex(real, imaginary) == pytest.approx(solution.impedance(1e9 * gigahertz), abs=0.2)


def test_the_pointer_reads_the_chosen_pattern(page, solution):
    page.value("(view.selectedIndex = 3, view.dispatchEvent(new Event('change')))")
    gain, theta, phi = numbers_in(page.reading("pattern", *page.middle_of("#pattern canvas")))
    field = solution.radiation(2.85e9, np.radians(theta), np.radians(phi), [0, 1])
    assert gain == pytest.approx(field.realized_gain_dbi, abs=0.006)
    assert 20 < theta < 70  # the side that faces the eye


def test_the_pointer_reads_the_current_of_its_cell(page, solution):
    page.value("(view.selectedIndex = 0, view.dispatchEvent(new Event('change')))")
    page.value("void antenna.on('plotly_hover', ({points}) => (window.at = points[0].pointNumber))")
    level = numbers_in(page.reading("antenna", *page.middle_of("#antenna canvas")))[0]
    currents = solution.currents(2.65e9, [np.sqrt(2), 0])
    mesh, triangle = page.value("report.antenna.data[0]"), page.value("window.at")
    place = (
        np.mean([[mesh[axis][mesh[c][triangle]] for axis in "xyz"] for c in "ijk"], axis=0) / 1e3
    )
    holds = (currents.cells.min(axis=1) - 1e-6 <= place) & (
        place <= currents.cells.max(axis=1) + 1e-6
    )
    assert min(abs(20 * np.log10(currents.magnitude[holds.all(axis=1)]) - level)) < 0.06


def test_the_pointer_reads_a_cut(page, solution):
    page.middle_of("#cut-0-yz")
    point = "line.getPointAtLength(line.getTotalLength() / 3).matrixTransform(line.getScreenCTM())"
    line = "document.querySelector('#cut-0-yz .js-line')"
    text = page.reading("cut-0-yz", *page.value(f"((line) => [{point}.x, {point}.y])({line})"))
    gain, theta = numbers_in(text)
    field = solution.radiation(2.65e9, np.radians(-theta), np.radians(270))
    name = {"Total": "", "θ": "e_theta_", "φ": "e_phi_"}[text.split(":")[0]]
    assert theta < 0
    assert gain == pytest.approx(getattr(field, f"{name}realized_gain_dbi"), abs=0.006)


def test_a_phone_needs_no_scrolling_sideways(browser, report):
    browser.open(report, 360, 740)
    assert browser.value("document.documentElement.scrollWidth") == 360
    assert browser.value(
        "[...document.querySelectorAll('.scrolls')].every((e) => e.scrollWidth < 340)"
    )


def test_a_commands_own_names_stay_text_in_legends_and_under_the_pointer(browser, tmp_path):
    from pifa_fast._html.content import Chart, Content, Section
    from pifa_fast._html.page import Page
    from pifa_fast.io._report import write_page

    chart = Chart(TEXT, TEXT, {TEXT: ([1, 2, 3], [4, 5, 6]), "other": ([1, 3], [0, 0])}, TEXT)
    content = Content("", sections=[Section(TEXT, [TEXT], {"parts": [{"net": TEXT}]}, [chart])])
    write_page(tmp_path / "own.html", Page(content), [TEXT])
    browser.open(tmp_path / "own.html")
    for selector in (".legendtext", ".xtitle", ".ytitle", "td", ".warnings li", "figcaption"):
        assert browser.value(f"document.querySelector('{selector}').textContent") == TEXT
    assert f"{TEXT}: 5" in browser.reading("chart-0", *browser.middle_of("#chart-0 .nsewdrag"))
    assert browser.errors() == []
