#include <future>

#include "check.hpp"
#include "math/quadrature.hpp"
#include "structure/assembly.hpp"
#include "structure/solver_ladder.hpp"

using namespace pifa_fast;
using check::near;
using check::rejects;

namespace {

constexpr Between band{2e9, 3e9};
constexpr double f = 2.4e9;
const Antenna lossless_plate{Rectangle{0.028, 0.05}, 0.002};
const Antenna lossy_plate{Rectangle{0.02, 0.04}, 0.002, 2, 0.01, 1e7};
const Feed probe{0, 0.006};
const std::vector<Placement> three{{0, 0}, {0.07, 0, 0.5}, {0.01, 0.08}};

/// Three strip dipoles of different lengths.
Structure dipoles(double conductivity = infinity) {
  Drawing drawing;
  for (const double at : {0.0, 0.02, 0.05}) {
    const Between x{at - 1e-3, at + 1e-3}, gap{-1e-3, 1e-3};
    drawing.sheets.push_back({x, {-0.03 + at / 10, gap.low}, {}});
    drawing.sheets.push_back({x, {gap.high, 0.03}, {}});
    drawing.ports.push_back({x, gap, {}, 1});
  }
  drawing.conductivity = conductivity;
  return Structure(drawing);
}

/// ∮E_p*·E_q/η dΩ of the embedded patterns, [p, q].
std::vector<Complex> pattern_overlaps(const Solution& solution) {
  std::vector<double> theta, weights, phi = check::steps(0, 2 * pi * 39 / 40, 40);
  for (const auto& node : detail::gauss_legendre(20)) {
    for (const double side : {1, -1}) {
      theta.push_back(std::acos((node.x + side) / 2));
      weights.push_back(node.weight * pi / 40 / free_space_impedance);
    }
  }
  const std::size_t count = solution.feeds().size(), size = theta.size() * phi.size();
  std::vector<Complex> e_theta(count * size), e_phi(count * size), sums(count * count);
  solution.embedded_patterns(theta, phi, f, {e_theta, e_phi});
  for (std::size_t pair = 0; pair < sums.size(); ++pair) {
    for (std::size_t i = 0; i < size; ++i) {
      const std::size_t p = pair / count * size + i, q = pair % count * size + i;
      sums[pair] += weights[i / phi.size()] *
                    (std::conj(e_theta[p]) * e_theta[q] + std::conj(e_phi[p]) * e_phi[q]);
    }
  }
  return sums;
}

Field field_of(const Solution& solution, const Waves& waves = {}) {
  Field field;
  solution.far_field(0.7, 0.4, f, {{&field.e_theta, 1}, {&field.e_phi, 1}}, waves);
  return field;
}

std::vector<Solution> lossy_solutions() {
  const ModalModel element(lossy_plate);
  return {Solution(dipoles(1e5), band), Solution(element, probe, three, band),
          Solution(element, probe, three, band, {false})};
}

}  // namespace

TEST(a_pinned_structure_stays_on_its_mesh) {
  const Structure loose = dipoles(), pinned = loose.on_mesh_for(5e9);
  std::vector<Complex> alone(9), with_top(18), coarse(9);
  pinned.admittance(1e9, alone);
  loose.admittance(std::vector{1e9, 5e9}, with_top);
  loose.admittance(1e9, coarse);
  EXPECT(alone[0] == with_top[0] && alone[0] != coarse[0]);
  EXPECT(pinned.unknowns(1e9) == loose.unknowns(5e9));
  EXPECT(pinned.on_mesh_for(1e9).mesh_frequency(0) == loose.mesh_frequency(5e9));
  EXPECT(rejects("the highest of this mesh", [&] { pinned.admittance(9e9, alone); }));
}

TEST(lossless_embedded_patterns_overlap_as_the_s_parameters_say) {
  const Circuit reactive{{{1, Load::capacitor(2e-12)}},
                         {{2, TwoPort::series(Load::inductor(3e-9))}}};
  for (const Solution& bare :
       {Solution(dipoles(), band), Solution(ModalModel(lossless_plate), probe, three, band)}) {
    for (const Solution& solution : {bare, bare.with_circuit(reactive)}) {
      const std::size_t n = solution.feeds().size();
      const std::vector<Complex> s = solution.s_parameters(f), found = pattern_overlaps(solution);
      for (std::size_t pair = 0; pair < n * n; ++pair) {
        Complex expected = pair / n == pair % n;  // 1 − S†S
        for (std::size_t r = 0; r < n; ++r) {
          expected -= std::conj(s[r * n + pair / n]) * s[r * n + pair % n];
        }
        EXPECT(near(found[pair], expected, 1e-3));
      }
    }
  }
}

TEST(a_load_and_a_network_act_as_circuit_theory_says) {
  const Complex load(20, -35), in_series(5, 2 * pi * f * 2e-9);
  for (const Solution& bare : lossy_solutions()) {
    const Solution solution =
        bare.with_circuit({{{1, Load::from_impedance([&](double) { return load; })}}})
            .with_circuit(
                {{{2, Load::resistor(infinity)}}, {{0, TwoPort::series(Load::series(5, 2e-9))}}});
    const std::vector<Complex> z = bare.impedance_matrix(f);
    const Complex expected = in_series + z[0] - z[1] * z[3] / (z[4] + load);
    EXPECT(solution.feeds() == std::vector<std::size_t>{0});
    EXPECT(near(solution.impedance_matrix(f)[0], expected, 1e-9));
    EXPECT(near(solution.s_parameters(f, 75)[0], reflection_coefficient(expected, 75), 1e-11));
    const Solution restored = solution.with_circuit({{}, {{0, {}}, {1, {}}, {2, {}}}});
    EXPECT(restored.s_parameters(f) == bare.s_parameters(f));
  }
}

TEST(a_matched_load_leaves_the_embedded_pattern_and_takes_what_the_feed_passed) {
  for (const Solution& bare : lossy_solutions()) {
    const Solution loaded = bare.with_circuit({{{1, Load()}}});
    EXPECT(near(field_of(loaded).e_theta, field_of(bare).e_theta, 1e-10));
    EXPECT(near(loaded.powers(f).lumped, std::norm(bare.s_parameters(f)[3]) / 2, 1e-12));
  }
}

TEST(a_one_way_network_keeps_its_direction) {
  const Solution bare(dipoles(), band);
  const auto isolator = [](double) { return TwoPortMatrix{0, 0, 0.5, 0}; };
  const Solution isolated = bare.with_circuit({{}, {{0, TwoPort::from_s_parameters(isolator)}}});
  const std::vector<Complex> s = isolated.s_parameters(f);
  EXPECT(near(s[0], 0, 1e-13) && near(s[1], 0, 1e-13));
  EXPECT(near(s[3], 0.5 * bare.s_parameters(f)[3], 1e-13));
  EXPECT(near(isolated.total_efficiency(f), bare.total_efficiency(f) / 4, 1e-4));
}

TEST(the_power_budget_adds_up_for_any_waves) {
  const Waves waves{{1, 0.5}, {-0.3, 2}};
  for (const Solution& bare : lossy_solutions()) {
    const Solution solution = bare.with_circuit(
        {{{1, Load::parallel(90, 5e-9)}}, {{2, TwoPort::shunt(Load::resistor(300))}}});
    const PowerBudget budget = solution.powers(f, waves);
    const Waves back = solution.reflected_waves(f, waves);
    EXPECT(near(budget.incident, (1.25 + 4.09) / 2, 1e-14));
    EXPECT(near(budget.incident - budget.accepted, (std::norm(back[0]) + std::norm(back[1])) / 2,
                1e-12));
    const double radiated = solution.radiated_power(f, waves);
    EXPECT(near(budget.radiated + budget.metal + budget.dielectric + budget.lumped, budget.accepted,
                1e-3 * budget.accepted));
    EXPECT(budget.metal > 0 && budget.lumped > 0 && budget.is_balanced());
    const std::vector<Complex> overlaps = pattern_overlaps(solution);
    Complex carried = 0;
    for (std::size_t i = 0; i < 4; ++i)
      carried += std::conj(waves[i / 2]) * overlaps[i] * waves[i % 2];
    EXPECT(near(carried / 2.0, radiated, 1e-4 * radiated));
  }
}

TEST(a_models_solution_is_the_model_behind_a_50_ohm_line) {
  const auto agrees = [](const Model& model, const Feed& feed) {
    const Solution solution(model, feed, {2e9, f});
    const Complex z = model.impedance(feed, f), amperes = 2 * std::sqrt(50.0) / (z + 50.0);
    const double passed = 1 - std::norm(reflection_coefficient(z));
    return near(solution.impedance_matrix(f)[0], z, 1e-9) &&
           near(field_of(solution).e_phi, amperes * model.far_field(0.7, 0.4, f, feed).e_phi,
                1e-7) &&
           near(solution.total_efficiency(f), passed * model.efficiency(f, feed), 1e-9);
  };
  EXPECT(agrees(ModalModel(lossy_plate), probe));
  EXPECT(agrees(CavityModel(lossy_plate), probe));
  EXPECT(agrees(LineModel(lossy_plate), probe));
  EXPECT(agrees(FullWaveModel({Rectangle{0.02, 0.015}, 0.006, 1, 0, 1e6}, {}, {0.5}), probe));
}

TEST(a_pinned_mesh_and_its_bands_are_never_solved_again) {
  namespace fw = detail::fullwave;
  const Drawing long_wire{{{{0, 2e-3}, {0, 1.7}, {}}, {{0, 2e-3}, {1.702, 1.71}, {}}},
                          {},
                          {{{0, 2e-3}, {1.7, 1.702}, {}, 1}}};
  const fw::SolverLadder ladder(fw::assemble(long_wire).conductors, 1e8, 0.5);
  auto pinned = ladder.pinned_solver(band.high);
  const auto responses = pinned->responses({1e8, band.high}, {});
  for (const double top : {1e8, 2e8, 4e8}) ladder.solver(top);
  EXPECT(responses.size() > 16);
  EXPECT(ladder.solver(band.high)->responses({1e8, band.high}, {}) == responses);
  const std::weak_ptr<const fw::Solver> watched = std::exchange(pinned, nullptr);
  EXPECT(watched.expired());
}

TEST(threads_may_share_a_solution) {
  const std::vector<Solution> shared = lossy_solutions(), own = lossy_solutions();
  for (std::size_t kind = 0; kind < shared.size(); ++kind) {
    const std::vector<double> hertz{2.2e9, f, 2.2e9, 2.9e9};
    std::vector<std::future<double>> results;
    for (const double each : hertz) {
      results.push_back(std::async(std::launch::async,
                                   [&, each] { return shared[kind].total_efficiency(each); }));
    }
    for (std::size_t i = 0; i < hertz.size(); ++i) {
      EXPECT(results[i].get() == own[kind].total_efficiency(hertz[i]));
    }
  }
}

TEST(a_solution_names_what_is_wrong) {
  const Load open = Load::resistor(infinity);
  for (const Solution& solution : lossy_solutions()) {
    EXPECT(rejects("within the solved band", [&] { solution.s_parameters(3.01e9); }));
    EXPECT(rejects("within the solved band", [&] { solution.powers(NAN); }));
    EXPECT(rejects("waves", [&] { solution.powers(f, {1, 0}); }));
    EXPECT(rejects("waves must be finite", [&] { solution.powers(f, {1, NAN, 0}); }));
    EXPECT(rejects("from 0 to 2", [&] { solution.with_circuit({{{3, open}}}); }));
    EXPECT(
        rejects("a load or a network", [&] { solution.with_circuit({{{0, open}}, {{0, {}}}}); }));
    EXPECT(
        rejects("every port", [&] { solution.with_circuit({{{0, open}, {1, open}, {2, open}}}); }));
    EXPECT(rejects("port 1: the network passes nothing",
                   [&] { solution.with_circuit({{}, {{1, TwoPort::series(open)}}}).powers(f); }));
  }
  EXPECT(rejects("the lower first", [] { Solution(dipoles(), {3e9, 2e9}); }));
  EXPECT(rejects("at least one port",
                 [] { Solution(Structure(Drawing{{Sheet{{0, 1}, {0, 1}, {}}}}), {1e6, 2e6}); }));
  EXPECT(rejects("no mutual coupling",
                 [] { Solution(CavityModel(lossy_plate), probe, three, band); }));
  EXPECT(rejects("clear of the short", [] { Solution(ModalModel(lossy_plate), {0, 0}, band); }));
}
