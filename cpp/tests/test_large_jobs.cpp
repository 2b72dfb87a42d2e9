// The interpolations that only a large job reaches, against the direct calls.
#include "check.hpp"

using namespace pifa_fast;
using check::near;
using check::steps;

namespace {
const Antenna antennas[] = {{Rectangle{0.02, 0.03}, 0.002},
                            {Rectangle{0.02, 0.03, 0.006, -0.012}, 0.002},
                            {Semicircle{0.02}, 0.002}};
}  // namespace

TEST(a_dense_modal_map_holds_each_feeds_impedance) {
  std::vector<double> x = steps(-0.0155, 0.0155, 331), y = steps(-0.0005, 0.0205, 257);
  y[200] = NAN;
  std::vector<Complex> ohms(x.size() * y.size());
  for (const Antenna& antenna : antennas) {
    const ModalModel model(antenna);
    for (const double odd_one : {-x[230], double{NAN}}) {  // with a mirrored axis, and without
      x[100] = odd_one;
      model.impedance_map(x, y, 2e9, ohms);
      for (std::size_t i = 0; i < ohms.size(); i += 1009) {
        const Feed at{x[i / y.size()], y[i % y.size()]};
        EXPECT(contains(antenna, at.x, at.y) ? near(ohms[i], model.impedance(at, 2e9), 1e-7)
                                             : std::isnan(ohms[i].real()));
      }
    }
  }
}

TEST(a_long_sweep_holds_each_frequencys_power) {
  const CavityModel model(antennas[0]);
  const std::vector<double> frequency = steps(1e7, 3e10, 1001);
  std::vector<double> watts(frequency.size());
  model.radiated_power(frequency, watts);
  for (std::size_t i = 0; i < watts.size(); i += 50) {
    EXPECT(near(watts[i] / model.radiated_power(frequency[i]), 1, 1e-11));
  }
}

TEST(a_tall_grid_holds_each_directions_field) {
  const ModalModel model(antennas[2]);
  const std::vector<double> theta = steps(0, pi, 403), phi = steps(0, 2 * pi, 141);
  std::vector<Complex> e_theta(theta.size() * phi.size()), e_phi(e_theta.size());
  model.pattern(theta, phi, 3e9, {e_theta, e_phi});
  for (std::size_t i = 0; i < e_phi.size(); i += 97) {
    const Field field = model.far_field(theta[i / phi.size()], phi[i % phi.size()], 3e9);
    EXPECT(near(e_theta[i], field.e_theta, 1e-13) && near(e_phi[i], field.e_phi, 1e-13));
  }
}
