// Every buffer here has its exact size, so that AddressSanitizer sees a kernel that strays.
#include "check.hpp"

using namespace pifa_fast;
using check::near;
using check::rejects;
using check::steps;

namespace {

const Antenna rectangle{Rectangle{0.075, 0.15}, 0.001};
const Antenna semicircle{Semicircle{0.09}, 0.001};

std::vector<CavityModel> models() {
  CavityOptions higher, lit;
  higher.mode = ModeIndex{3, 2};
  lit.illumination = Illumination{Illumination::Kind::negative_pedestal, 0.4};
  return {CavityModel(rectangle),
          CavityModel(rectangle, lit),
          CavityModel(rectangle, higher),
          CavityModel(semicircle),
          CavityModel(semicircle, higher),
          CavityModel({Rectangle{0.02, 0.03}, 0.0016, 4.4, 0.02, 5.8e7, 35e-6})};
}

}  // namespace

TEST(known_values) {
  const CavityModel model(rectangle, {false}), round(semicircle, {false});
  const double frequency = model.resonance().frequency;
  EXPECT(near(frequency, speed_of_light / 0.3, 1e-5));
  EXPECT(near(2 * model.radiated_power(frequency), 3.22596094965e-3, 1e-14));
  EXPECT(near(model.far_field(0, 0, frequency).e_phi, {0, 0.5}, 1e-14));
  EXPECT(near(model.impedance({0, 0.075}, frequency), 309.985, 5e-4));
  EXPECT(near(2 * round.radiated_power(round.resonance().frequency), 2.42460780643e-3, 1e-14));
}

TEST(grids_scattered_directions_and_single_ones_agree) {
  for (const CavityModel& model : models()) {
    const double frequency = model.resonance().frequency;
    for (const auto& [rows, columns] :
         {std::pair(0u, 5u), {1, 1}, {3, 25}, {203, 47}, {131, 263}}) {
      const std::vector<double> theta = steps(-1, 2, rows), phi = steps(-1, 7, columns);
      const std::size_t size = rows * columns;
      std::vector<Complex> grid_theta(size), grid_phi(size), e_theta(size), e_phi(size);
      model.pattern(theta, phi, frequency, {grid_theta, grid_phi});
      model.far_field(Values(theta).repeated(1, columns), Values(phi).repeated(rows, 1),
                      std::vector<double>(size, frequency), {e_theta, e_phi});
      for (std::size_t i = 0; i < size; ++i) {
        EXPECT(near(grid_theta[i], e_theta[i], 1e-12) && near(grid_phi[i], e_phi[i], 1e-12));
        if (i % 101 != 0) continue;
        const Field single = model.far_field(theta[i / columns], phi[i % columns], frequency);
        EXPECT(near(single.e_theta, e_theta[i], 1e-12));
      }
    }
  }
}

TEST(a_feeds_power_is_radiated_or_lost) {
  const Feed feed{0.004, 0.011};
  for (const CavityModel& model : models()) {
    const Resonance resonance = model.resonance(feed);
    const std::vector<double> frequency = steps(resonance.frequency, 2 * resonance.frequency, 301);
    std::vector<double> power(frequency.size());
    std::vector<Complex> ohms(frequency.size());
    model.radiated_power(frequency, power, feed);
    model.impedance(feed, frequency, ohms);
    EXPECT(near(2 * power[0] / ohms[0], resonance.efficiency, 1e-12));
  }
}

TEST(a_map_holds_each_feeds_impedance) {
  for (const CavityModel& model : models()) {
    const double frequency = model.resonance().frequency;
    for (const std::size_t columns : {1u, 23u, 24u, 1061u}) {
      const std::vector<double> x = steps(-0.1, 0.1, 9), y = steps(0.005, 0.1, columns);
      std::vector<Complex> ohms(x.size() * y.size());
      model.impedance_map(x, y, frequency, ohms);
      for (std::size_t i = 0; i < ohms.size(); i += 5) {
        const Feed feed{x[i / columns], y[i % columns]};
        EXPECT(contains(model.antenna(), feed.x, feed.y)
                   ? near(ohms[i], model.impedance(feed, frequency), 1e-9)
                   : std::isnan(ohms[i].real()));
      }
    }
  }
}

TEST(components_share_the_directivity_below_its_peak) {
  for (const CavityModel& model : models()) {
    const double frequency = model.resonance().frequency, power = model.radiated_power(frequency);
    const std::size_t size = 1037;
    const std::vector<double> theta = steps(0.01, 1.5, size), phi = steps(0.1, 1e7, size);
    std::vector<Complex> e_theta(size), e_phi(size), rhcp(size), lhcp(size), co(size), cross(size);
    std::vector<double> circular(size), linear(size), ratio(size);
    model.far_field(theta, phi, frequency, {e_theta, e_phi});
    circular_components({e_theta, e_phi}, rhcp, lhcp);
    ludwig3_components({e_theta, e_phi}, phi, co, cross);
    directivity({rhcp, lhcp}, power, circular);
    directivity({co, cross}, power, linear);
    axial_ratio({e_theta, e_phi}, ratio);
    const double peak = model.peak(frequency).directivity;
    for (std::size_t i = 0; i < size; ++i) {
      EXPECT(near(circular[i], linear[i], 1e-12) && linear[i] <= peak);
      const double right = std::abs(rhcp[i]), left = std::abs(lhcp[i]);
      EXPECT(near(1 / ratio[i], std::abs(right - left) / (right + left), 1e-12));
    }
  }
}

TEST(bad_input_names_its_cause) {
  const CavityModel model(rectangle);
  std::vector<Complex> two(2), three(3);
  EXPECT(rejects("length", [] { CavityModel({Rectangle{-1, 1}, 0.001}); }));
  EXPECT(rejects("radius", [] { CavityModel({Semicircle{NAN}, 0.001}); }));
  EXPECT(rejects("height", [] { CavityModel({Semicircle{1}}); }));
  EXPECT(rejects("eps_r", [] { CavityModel({Semicircle{1}, 0.001, 0.5}); }));
  EXPECT(rejects("short_width", [] { CavityModel({Rectangle{1, 1, 2}, 0.001}); }));
  EXPECT(rejects("frequency", [&] { model.radiated_power(0.0); }));
  EXPECT(rejects("millimetres", [&] { model.radiated_power(1e12); }));
  EXPECT(rejects("feed", [&] { model.impedance({0, 1}, 1e9); }));
  EXPECT(rejects("theta", [&] { model.far_field(steps(0, 1, 3), 0.0, 1e9, {two, two}); }));
  EXPECT(rejects("out", [&] { model.pattern(steps(0, 1, 3), 0.0, 1e9, {three, two}); }));
  EXPECT(rejects("out", [&] { model.impedance_map(0.0, 0.0, 1e9, two); }));
  EXPECT(rejects("vswr", [&] { model.resonance().bandwidth(0); }));
}
