#include "check.hpp"

using namespace pifa_fast;
using check::near;

namespace {
const Antenna antenna{Rectangle{0.028, 0.05}, 0.002};
const Feed feed{0, 0.008};
}  // namespace

TEST(a_pairs_coupling_is_near_that_of_openems) {
  const ModalModel model(antenna);
  double peak = 0;
  for (const double frequency : check::steps(2.3e9, 2.5e9, 11)) {
    std::vector<Complex> z(4);
    impedance_matrix(model, feed, {{0, 0}, {0.07, 0}}, frequency, z);
    peak = std::max(peak, std::abs(100.0 * z[1] / ((z[0] + 50.0) * (z[3] + 50.0) - z[1] * z[2])));
  }
  EXPECT(near(20 * std::log10(peak), -20.85, 0.5));  // tests/data/openems/pair-side.json
}

TEST(distant_elements_keep_their_own_impedance_at_any_rank) {
  const ModalModel model({Semicircle{0.024}, 0.002, 2.2, 0.01});
  for (const std::size_t modes : {0u, 2u, 5u}) {
    std::vector<Complex> z(9);
    impedance_matrix(model, feed, {{0, 0}, {1e5, 0, 1}, {0, 1e5, -2}}, 2.4e9, z, modes);
    for (std::size_t i = 0; i < 9; ++i) {
      EXPECT(near(z[i], i % 4 == 0 ? model.impedance(feed, 2.4e9) : 0, i % 4 == 0 ? 1e-9 : 1e-4));
    }
  }
}

TEST(the_array_factor_is_its_sum_directly_or_interpolated) {
  for (const std::size_t count : {3u, 150u}) {
    std::vector<Placement> placements;
    std::vector<Complex> weights;
    for (const double t : check::steps(0, 40, count)) {
      placements.push_back({1 + 0.3 * std::sin(t), count % 2 ? t : std::round(t / 8) / 9});
      weights.push_back(std::polar(1.0, t * t));
    }
    std::vector<double> theta = check::steps(-pi / 2, pi / 2, 3001);
    const std::vector<double> phi = check::steps(0, 300 * pi, 3001);
    theta[8] = NAN;
    std::vector<Complex> factor(theta.size());
    array_factor(placements, weights, theta, phi, 2e9, factor);
    for (std::size_t i = 0; i < theta.size(); i += 25) {
      Complex sum = 0;
      for (std::size_t n = 0; n < count; ++n) {
        const double path = placements[n].x * std::cos(phi[i]) + placements[n].y * std::sin(phi[i]);
        sum += weights[n] * std::polar(1.0, wavenumber(2e9) * std::sin(theta[i]) * path);
      }
      EXPECT(near(factor[i], sum, 1e-10 * static_cast<double>(count)));
    }
    EXPECT(std::isnan(factor[8].real()));
  }
}

TEST(an_array_names_what_is_wrong) {
  const ModalModel model(antenna);
  std::vector<Complex> z(4);
  const auto rejects = [&](const char* cause, const std::vector<Placement>& placements) {
    return check::rejects(cause, [&] { impedance_matrix(model, feed, placements, 2e9, z); });
  };
  EXPECT(rejects("elements 0 and 1 overlap", {{0, 0}, {0.04, 0}}));
  EXPECT(rejects("fringing fields meet", {{0, 0}, {0.051, 0}}));
  EXPECT(rejects("finite", {{0, 0}, {NAN, 0}}));
  EXPECT(rejects("number of elements", {}));
  EXPECT(rejects("out", {{0, 0}}));
}
