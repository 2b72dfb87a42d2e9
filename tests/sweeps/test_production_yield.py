"""The yield and the spread, against direct solves, scikit-rf and the normal distribution."""

import pickle
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest
import skrf
from scipy import optimize, stats

import pifa_fast as pf
from made_in_numbers import loaded_ifa, narrow_plate, small_ifa, worst_of
from small_radio import small_radio_text

pytestmark = pytest.mark.slow

NO_BOARD = {"permittivity": 0, "thickness": 0, "etch": 0}
NARROW = 2.645e9, 2.655e9


def thin(length=0.0275, feed_y=0.006, height=0.0004):
    plate = pf.RectangularPifa(length, 0.04, height, conductivity=5.8e7)
    return pf.ModalModel(plate), pf.Feed(0, feed_y)


def solved(**sizes):
    model, feed = thin(**sizes)
    return model.solve(NARROW, feed)


def of_thin(sizes=None, **more):
    options = {"min_return_loss_db": 4} | more
    return pf.production_yield(thin, NARROW, {"sizes": sizes or {"length": 3e-4}}, **options)


def assert_like(spread, sample, solution, port=0, within=0.005):
    loss, efficiency = worst_of(solution, spread.bands, port)
    sizes = 10 ** (-np.array([spread.return_loss_db[sample], loss]) / 20)
    assert sizes[0] == pytest.approx(sizes[1], abs=within)
    assert spread.total_efficiency[sample] == pytest.approx(efficiency, abs=within)


def test_the_yield_of_one_size_is_the_normal_share_between_its_limits():
    spread = of_thin({"length": 6e-4})

    def margin(length):
        return worst_of(solved(length=length), [NARROW])[0] - 4

    ends = [optimize.brentq(margin, 0.0275, end) for end in (0.027, 0.028)]
    expected = np.diff(stats.norm(0.0275, 2e-4).cdf(ends)).item()
    assert 0.2 < expected < 0.9
    assert spread.yield_ == pytest.approx(expected, abs=0.003)
    interval = stats.binomtest(int(spread.passed.sum()), 1000).proportion_ci(method="wilson")
    assert spread.yield_interval == pytest.approx(tuple(interval))
    assert spread.dip_frequency.std() / 2.65e9 == pytest.approx(2e-4 / 0.0275, rel=0.05)
    assert spread.causes[0].dip_deviation == pytest.approx(spread.dip_frequency.std(), rel=0.01)


def test_a_dip_that_moves_by_several_widths_is_followed_with_30_solves():
    built = []

    def counted(**sizes):
        built.append(sizes)
        return thin(**sizes)

    nominal = {"length": 0.0275, "feed_y": 0.006, "height": 0.0004}
    sizes = {"feed_y": 1e-4, "length": 8e-4, "height": 5e-5}
    limits = pf.Tolerances(sizes=sizes, distribution="uniform")
    spread = pf.production_yield(counted, NARROW, limits, nominal=nominal, min_total_efficiency=0.2)
    assert len(built) == spread.solves == 30
    assert [cause.name for cause in spread.causes] == ["length", "height", "feed_y"]
    assert np.ptp(spread.values["length"]) == pytest.approx(16e-4, rel=0.01)
    assert np.ptp(spread.dip_frequency) > 4 * 2.65e9 / solved().q(2.65e9)
    direct = [solved(**{name: spread.values[name][k] for name in sizes}) for k in range(100)]
    for sample, solution in enumerate(direct):
        assert_like(spread, sample, solution)
    passed = [worst_of(each, [NARROW])[1] >= 0.2 for each in direct]
    assert 0.2 < np.mean(passed) < 0.8
    assert np.mean(passed != spread.passed[:100]) <= 0.01
    for sample in range(5):
        (match,) = direct[sample].over((2.4e9, 2.9e9)).matches()
        assert spread.dip_frequency[sample, 0] == pytest.approx(match.frequency, rel=1e-4)
        levels = 20 * np.log10(abs(spread.solve(sample).s_parameters(spread.frequency)[:, 0, 0]))
        assert (spread.envelope_db[0] - 0.2 < levels).all()
        assert (levels < spread.envelope_db[100] + 0.02).all()


def test_a_narrow_plate_is_as_the_models_of_other_permittivities():
    spread = pf.production_yield(
        narrow_plate(), (2.534e9, 2.539e9), {"thickness": 0, "etch": 0}, most_solves=8
    )
    for sample in np.argsort(spread.values["permittivity"])[[20, 400, 600, 980]]:
        model, feed = narrow_plate(4.4 * spread.values["permittivity"][sample])
        assert_like(spread, sample, model.solve((2.2e9, 2.95e9), feed), within=0.02)
    assert spread.check.mesh_noise < 1e-3


def test_a_printed_antenna_is_as_those_drawn_on_other_boards():
    spread = pf.production_yield(small_ifa(), "wifi-2.4", {"etch": 0}, most_solves=14)
    for sample in range(3):
        board = {"eps_r": 4.4 * spread.values["permittivity"][sample]}
        board["thickness"] = 0.0016 * spread.values["thickness"][sample]
        assert_like(spread, sample, small_ifa(**board).solve((2e9, 2.89e9)))
    assert sum(cause.share for cause in spread.causes) == pytest.approx(1)


def test_parts_and_a_ladder_are_as_in_scikit_rf():
    band, radio = (1.59e9, 1.61e9), 35 - 12j
    solution = loaded_ifa().solve((1.3e9, 1.9e9))
    network = pf.design_network(solution, band, 2, radio=radio)
    spread = pf.production_yield(solution, band, NO_BOARD, network=network, count=200)
    assert (spread.solves, len(spread.causes)) == (1, 3)
    assert spread.causes[0].name == "ports[1]"
    hertz = np.linspace(*band, 9)
    media = skrf.media.DefinedGammaZ0(skrf.Frequency.from_f(hertz, unit="Hz"))
    for sample in range(5):
        inner, *ladder = spread.parts(sample).values()
        assert (inner.inductance, inner.q) == (spread.values["ports[1]"][sample], 50)
        seen = solution.with_circuit({1: inner}).network(hertz)
        for part, load in zip(network.parts, ladder, strict=True):
            ohms = np.divide(*load._law(hertz))
            two_port = media.resistor(ohms)
            seen = (
                two_port if part.place == "series" else media.shunt(two_port ** media.short())
            ) ** seen
        ohms = seen.z[:, 0, 0]
        loss = -20 * np.log10(abs((ohms - radio.conjugate()) / (ohms + radio)).max())
        assert spread.return_loss_db[sample] == pytest.approx(loss, abs=0.01)
        assert_like(spread, sample, spread.solve(sample), within=1e-3)
    assert_like(spread, 0, spread.structure(0).solve(band), within=1e-3)


@pytest.mark.parametrize(
    ("load", "limits", "deviations"),
    [
        (pf.Load(inductance=22e-9), {}, [0.05 * 22e-9 / 3]),
        (pf.Load(inductance=1e-9), {"sigmas": 2}, [0.1e-9 / 2]),
        (pf.Load(inductance=1e-9), {"parts": 0, "of_parts": {"ports[1]": 0.03}}, [1e-11]),
        (pf.Load(None, 22e-9, 1e-15, True), {}, [0.05 * 22e-9 / 3]),
        (pf.Load(3e3, 15e-9, 0.2e-12, True, q=60), {}, [50, 0.25e-9, 0.1e-12 / 3]),
        (pf.Load(model=pf.PartModel("22N", [1e9, 2e9], [3 + 140j, 6 + 295j])), {}, [1.1e-9 / 3]),
    ],
)
def test_each_kind_of_part_has_its_tolerance(load, limits, deviations):
    spread = pf.production_yield(loaded_ifa(load), 1.6e9, NO_BOARD | limits)
    found = [values.std() for values in spread.values.values()]
    assert found == pytest.approx(deviations, rel=0.01, abs=0)
    assert_like(
        spread, 7, loaded_ifa(spread.parts(7)["ports[1]"]).solve((1.4e9, 1.85e9)), within=1e-3
    )


def test_one_of_two_feeds_behind_networks_in_two_bands():
    def pair(length=0.0275):
        model, feed = thin(length, 0.009, 0.003)
        both = pf.Array(model, feed, pf.line_positions(2, 0.055)).solve((2e9, 3e9))
        return both.with_circuit(networks=networks, z0=60)

    media = skrf.media.DefinedGammaZ0(skrf.Frequency(2.1, 2.9, 81, "GHz"))
    networks = {0: media.shunt_capacitor(1e-12) ** media.inductor(2e-9), 1: media.inductor(1e-9)}
    bands = [(2.45e9, 2.47e9), (2.38e9, 2.4e9)]
    spread = pf.production_yield(pair, bands, {"sizes": {"length": 3e-4}}, port=1, count=50)
    for sample in range(3):
        assert_like(spread, sample, pair(spread.values["length"][sample]), 1, within=0.002)


def test_a_board_keeps_its_class_and_names_its_parts(tmp_path):
    (tmp_path / "radio.kicad_pcb").write_text(small_radio_text())
    pcb, band = pf.io.read_pcb(tmp_path / "radio.kicad_pcb"), (5.7e9, 5.9e9)
    board = pcb.structure("U1.1", frequency=6.9e9, fit={"C1": None}, detail=0.5)
    network = pf.design_network(board, band, 2, pads=True, radio=25)
    limits = {"permittivity": 0, "thickness": 0}
    spread = pf.production_yield(board, band, limits, network=network, most_solves=5, count=50)
    assert {cause.name for cause in spread.causes} == {"etch", *(p.name for p in network.parts)}
    assert isinstance(spread.structure(0), pf.PcbStructure)
    assert spread.check.s11_error < 0.02


def test_a_seed_repeats_on_any_executor_and_in_a_pickle(capsys):
    first = of_thin(count=50, progress=True)
    assert f"{first.solves}/{first.solves} solves" in capsys.readouterr().err
    with ProcessPoolExecutor(1) as processes:
        again = pickle.loads(pickle.dumps(of_thin(count=50, executor=processes)))
    assert again.return_loss_db == pytest.approx(first.return_loss_db)
    assert_like(again, 3, again.solve(3))
    assert (of_thin(count=50, seed=1).passed != first.passed).any()
    with ThreadPoolExecutor(1) as closed:
        pass
    with pytest.raises(pf.SweepError, match="solves were lost"):
        of_thin(executor=closed)


def test_a_fit_that_cannot_follow_says_so():
    def rough(length=0.0275):
        return thin(length + 2e-4 * np.sin(1e6 * length))

    with pytest.warns(pf.PifaWarning, match="direct solves differ from the fit"):
        spread = pf.production_yield(
            rough, NARROW, {"sizes": {"length": 3e-4}}, min_return_loss_db=4
        )
    assert spread.check.mesh_noise == pytest.approx(2e-4 / 0.0275 / 2**0.5, rel=0.4)


def test_with_nothing_to_vary_it_warns():
    with pytest.warns(pf.PifaWarning) as caught:
        assert pf.production_yield(thin(), NARROW, min_return_loss_db=1).yield_ == 1
    assert [str(each.message)[:13] for each in caught] == ["nothing varie", "a quick model"]


def changing_part(henries=22e-9):
    return loaded_ifa(pf.Load(inductance=henries))


@pytest.mark.parametrize(
    ("changes", "kind", "cause"),
    [
        ({"antenna": thin()[0], "tolerances": None}, TypeError, "antenna must be a Structure"),
        ({"antenna": "board.json", "tolerances": None}, TypeError, "antenna must be a Structure"),
        ({"antenna": thin(), "tolerances": {"sizes": {"length": 1e-4}}}, ValueError, "build"),
        ({"tolerances": {"length": 1e-4}}, ValueError, r"goes in sizes=\{'length'"),
        ({"tolerances": {"sizes": {"size": 1e-4}}}, ValueError, "one of length, feed_y"),
        ({"tolerances": {"sizes": {"feed_y": 0.05}}}, ValueError, "a sample within the tolerances"),
        ({"tolerances": {"permittivity": 5}}, ValueError, "0.05 for ±5 %"),
        ({"tolerances": {"etch": 25}}, ValueError, "in metres"),
        ({"tolerances": {"of_parts": {"L2": 0.02}}}, ValueError, "there is none"),
        ({"tolerances": 0.05}, TypeError, "tolerances must be"),
        ({"bands": (2.4, 2.5)}, ValueError, "in hertz"),
        ({"min_return_loss_db": -10}, ValueError, "must be positive"),
        ({"min_total_efficiency": 50}, ValueError, "from 0 to 1"),
        ({"most_solves": 3}, ValueError, "at least 5 for 1 tolerances"),
        ({"network": 3}, TypeError, "what design_network returns"),
        ({"port": 1}, ValueError, "port must be"),
        (
            {"antenna": changing_part, "tolerances": NO_BOARD | {"sizes": {"henries": 1e-9}}},
            ValueError,
            "build changes a part",
        ),
    ],
)
def test_bad_arguments_name_their_cause(changes, kind, cause):
    usual = {"antenna": thin, "bands": NARROW, "tolerances": {"sizes": {"length": 1e-4}}}
    with pytest.raises(kind, match=cause):
        pf.production_yield(**usual | changes)


def test_the_plots_show_the_samples():
    from matplotlib.figure import Figure

    spread = of_thin({"length": 3e-4, "height": 2e-5}, count=200)
    envelope, histogram, dips, causes = Figure().subplots(4)
    pf.plot.spread_envelope(spread, ax=envelope)
    assert envelope.lines[0].get_ydata() == pytest.approx(spread.nominal_db)
    passing, failing = pf.plot.spread_histogram(spread, ax=histogram).containers
    assert (sum(passing.datavalues), sum(failing.datavalues)) == (
        sum(spread.passed),
        sum(~spread.passed),
    )
    assert min(bar.get_x() for bar in passing if bar.get_height()) == pytest.approx(4)
    assert pf.plot.spread_histogram(spread, "dip", ax=dips).get_xlabel() == "Dip (GHz)"
    (bars,) = pf.plot.spread_causes(spread, ax=causes).containers
    assert bars.datavalues == pytest.approx([100 * cause.share for cause in spread.causes])
