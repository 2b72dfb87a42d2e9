#include "check.hpp"

using namespace pifa_fast;
using check::near;

namespace {
const Antenna antennas[] = {{Rectangle{0.02, 0.03}, 0.002},
                            {Rectangle{0.02, 0.03, 0.006, -0.012}, 0.002},
                            {Semicircle{0.024}, 0.002, 2.2}};
const Feed feed{0.003, 0.005};
}  // namespace

TEST(a_modal_map_holds_each_feeds_impedance) {
  const std::vector<double> x = check::steps(-0.012, 0.012, 19), y = check::steps(0, 0.02, 35);
  std::vector<Complex> ohms(x.size() * y.size());
  for (const Antenna& antenna : antennas) {
    const ModalModel model(antenna);
    model.impedance_map(x, y, 2e9, ohms, 1e-5);
    for (std::size_t i = 0; i < ohms.size(); i += 7 + i % 2) {
      const Feed at{x[i / y.size()], y[i % y.size()], 1e-5};
      EXPECT(near(ohms[i], model.impedance(at, 2e9), 1e-6));
    }
    EXPECT(ohms[0] == 0.0);
  }
}

TEST(a_lossless_modal_model_radiates_what_it_accepts) {
  for (const Antenna& antenna : antennas) {
    const ModalModel model(antenna, {6, false});
    for (const double ratio : {1.0, 2.5}) {
      const double frequency = ratio * model.resonance(feed).frequency;
      const Complex ohms = model.impedance(feed, frequency);
      const Peak peak = model.peak(frequency, feed);
      const Field field = model.far_field(peak.theta, peak.phi, frequency, feed);
      const double squared = std::norm(field.e_theta) + std::norm(field.e_phi);
      EXPECT(near(4 * pi * squared / (free_space_impedance * peak.directivity), ohms.real(), 1e-6));
      EXPECT(near(2 * model.radiated_power(frequency, feed), ohms.real(), 1e-8));
      EXPECT(model.voltage(feed.x, feed.y, frequency, feed) == ohms);
    }
  }
}

TEST(a_modal_field_follows_each_frequency) {
  const ModalModel model(antennas[1]);
  const std::vector<double> frequency{2e9, 9e9, 2e9};
  std::vector<Complex> e_theta(3), e_phi(3);
  model.far_field(1.0, 2.0, frequency, {e_theta, e_phi}, feed);
  for (std::size_t i = 0; i < 3; ++i) {
    EXPECT(e_phi[i] == model.far_field(1.0, 2.0, frequency[i], feed).e_phi);
  }
}

TEST(the_modal_model_names_what_it_cannot_do) {
  EXPECT(check::rejects("cutoff must be", [] { ModalModel(antennas[0], {2}); }));
  EXPECT(check::rejects("400 modes", [] { ModalModel(antennas[0]).mode_count(2e11); }));
}
