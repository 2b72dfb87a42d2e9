#include "check.hpp"

using namespace pifa_fast;
using check::near;

namespace {
const Antenna strip_shorted{Rectangle{0.024, 0.02, 0.004, -0.008}, 0.006};
const Ground small_board{{-0.01, 0.01}, {0, 0.04}};
const Feed probe{-0.003, 0.004};
}  // namespace

TEST(a_lossless_board_radiates_what_it_accepts) {
  const FullWaveOptions slot_and_pin{0.5, {{{0, 0.004}, {0.01, 0.02}}}, {{0.007, 0.003, 3e-4}}};
  const FullWaveModel models[] = {
      FullWaveModel(strip_shorted, small_board, slot_and_pin),
      FullWaveModel({Semicircle{0.02}, 0.004}, Ground{{-0.02, 0.03}, {0, 0.03}}, {0.6}),
      FullWaveModel({Semicircle{0.02}, 0.004, 1, 0, infinity, 0.001}, {}, {0.3})};
  for (const FullWaveModel& model : models) {
    const double ohms = model.impedance(probe, 2e9).real();
    const Peak peak = model.peak(2e9, probe);
    const Field field = model.far_field(peak.theta, peak.phi, 2e9, probe);
    const double squared = std::norm(field.e_theta) + std::norm(field.e_phi);
    EXPECT(near(4 * pi * squared / (free_space_impedance * peak.directivity), ohms, 1e-3 * ohms));
  }
}

TEST(a_full_wave_grid_and_map_hold_their_points) {
  Antenna lossy = strip_shorted;
  lossy.conductivity = 1e6;
  const FullWaveModel model(lossy, {}, {0.5});
  const std::vector<double> theta = check::steps(0, 3, 31), phi = check::steps(0, 6, 41);
  std::vector<Complex> e_theta(theta.size() * phi.size()), e_phi(e_theta.size()), ohms(2);
  model.pattern(theta, phi, 2e9, {e_theta, e_phi}, probe);
  EXPECT(near(e_theta[7 * 41 + 9], model.far_field(theta[7], phi[9], 2e9, probe).e_theta, 1e-4));
  EXPECT(e_theta.back() == 0.0);

  model.impedance_map(probe.x, std::vector{probe.y, 0.03}, 2e9, ohms);
  EXPECT(near(ohms[0], model.impedance(probe, 2e9), 1e-3));
  EXPECT(std::isnan(ohms[1].real()));
  const Resonance found = model.resonance(probe);
  EXPECT(near(2 * model.radiated_power(found.frequency, probe) / found.efficiency /
                  model.impedance(probe, found.frequency).real(),
              1, 1e-3));
}

TEST(a_large_map_of_a_long_board_is_close_to_its_sweep) {
  const FullWaveModel model(strip_shorted, Ground{{-0.01, 0.01}, {0, 0.13}}, {0.3});
  const std::vector<double> x = check::steps(-0.009, 0.009, 13), y = check::steps(0.002, 0.022, 11);
  std::vector<Complex> ohms(x.size() * y.size());
  model.impedance_map(x, y, 2e9, ohms);
  const Complex own = model.impedance({x[5], y[3]}, 2e9);
  EXPECT(near(100.0 / (ohms[5 * 11 + 3] + 50.0), 100.0 / (own + 50.0), 0.01));
}

TEST(the_cells_of_a_board_cover_its_ground) {
  const FullWaveModel model(strip_shorted, small_board, {0.4});
  double area = 0;
  for (const CellCurrent& cell : model.currents(probe, 2e9)) {
    if (cell.corners[0][2] == 0 && cell.corners[2][2] == 0) area += cell.area;
  }
  EXPECT(near(area, 0.02 * 0.04, 1e-15));
  EXPECT(model.whole_sphere());
  EXPECT(model.mesh_error(probe, 2e9) > 0);
}

TEST(the_full_wave_model_names_what_it_cannot_do) {
  EXPECT(check::rejects("needs a feed", [] { FullWaveModel(strip_shorted).resonance(); }));
  EXPECT(check::rejects("the short", [] { FullWaveModel(strip_shorted, Ground{{0, 1}, {0, 1}}); }));
  set_memory_limit(3e8);
  EXPECT(check::rejects("the memory limit is 0.3 GB", [] {
    FullWaveModel(strip_shorted, small_board, {20}).impedance(probe, 2e9);
  }));
  set_memory_limit(0);
  EXPECT(check::rejects("FullWaveModel", [] { ModalModel({Rectangle{0.02, 0.02, 0.0}, 0.002}); }));
}

TEST(a_compressed_matrix_gives_the_dense_one_s_impedance) {
  const std::vector hertz{1.9e9, 1.95e9, 2e9, 2.05e9};
  const auto impedances = [&](const char* when) {
    set_compression(when);
    const FullWaveModel model(strip_shorted, small_board, {1.5});
    std::vector<Complex> ohms;
    for (const double each : hertz) ohms.push_back(model.impedance(probe, each));
    return ohms;
  };
  const auto compressed = impedances("always"), dense = impedances("auto");
  for (std::size_t i = 0; i < hertz.size(); ++i) {
    EXPECT(compressed[i] != dense[i]);
    EXPECT(std::abs(compressed[i] - dense[i]) < 1e-4 * std::abs(dense[i]));
  }
}
