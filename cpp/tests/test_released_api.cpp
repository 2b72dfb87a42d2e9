// Every call of the first release, as a program of that time made it. Never edit one to make it
// fit.
#include <memory>

#include "check.hpp"

using namespace pifa_fast;

namespace {

const Antenna released{Rectangle{0.074, 0.148, std::nullopt, 0}, 0.001, 1, 0, infinity, 0};
const Feed released_feed{0.01, 0.024, default_probe_radius};

void call_everything(const Model& model) {
  const Feed& feed = released_feed;
  const auto [hertz, q, q_radiation, q_dielectric, q_conductor, share] = model.resonance();
  EXPECT(q == q_radiation && q_dielectric == infinity && q_conductor == infinity && share == 1);
  EXPECT(check::near(model.resonance(feed).bandwidth(2) * model.resonance(feed).q, 0.7071, 1e-4));
  EXPECT(model.warnings().empty() && model.antenna().height == 0.001);
  EXPECT(check::near(model.efficiency(hertz, feed), 1, 1e-12));

  const auto [most, theta, phi] = model.peak(hertz, feed);
  const auto [e_theta, e_phi] = model.far_field(theta, phi, hertz, feed);
  std::vector<Complex> first(1), second(1), third(1), fourth(1);
  std::vector<double> real(1);
  model.far_field(theta, phi, hertz, FieldOutput{first, second}, feed);
  model.pattern(theta, phi, hertz, {third, fourth}, feed);
  EXPECT(check::near(first[0], e_theta, 1e-6) && check::near(fourth[0], e_phi, 1e-6));

  const FieldInput field{first, second};
  model.radiated_power(Values(&hertz, 1), real, feed);
  directivity(field, real[0], real);
  EXPECT(check::near(real[0], most, 1e-6));
  const double intensity = std::norm(e_theta) + std::norm(e_phi);
  EXPECT(check::near(2 * pi * intensity / free_space_impedance / most,
                     model.radiated_power(hertz, feed), 1e-6));
  circular_components(field, third, fourth);
  EXPECT(check::near(std::norm(third[0]) + std::norm(fourth[0]), intensity, 1e-6));
  ludwig3_components(field, phi, third, fourth);
  EXPECT(check::near(std::norm(third[0]) + std::norm(fourth[0]), intensity, 1e-6));
  axial_ratio(field, real);
  EXPECT(real[0] >= 1);

  model.impedance(feed, std::vector{hertz}, first);
  model.impedance_map(feed.x, feed.y, hertz, second, feed.radius);
  EXPECT(check::near(first[0], model.impedance(feed, hertz), 1e-6));
  EXPECT(check::near(first[0], second[0], 1e-4));

  const double ka = wavenumber(hertz) * enclosing_radius(released);
  const auto [single_mode, tm_and_te] = model.q_limits(hertz);
  EXPECT(check::near(single_mode, 1 / (ka * ka * ka) + 1 / ka, 1e-12));
  EXPECT(check::near(tm_and_te, q_limits(ka).tm_and_te, 1e-12));
}

}  // namespace

TEST(released_models_are_copied_held_and_called_as_models) {
  validate(released);
  EXPECT(contains({Semicircle{0.09}, 0.001}, 0, 0.09));
  const Illumination even{Illumination::Kind::cosine_pedestal, 1};
  const CavityModel cavity(released, CavityOptions{true, even, true, ModeIndex{0, 1}});
  const LineModel line(released,
                       {3, EndSlot::voltage_source, Extension::hammerstad, SideSlot::booker});
  ModalModel modal(released, ModalOptions{4, false});
  modal = ModalModel(released);
  const std::unique_ptr<Model> held = std::make_unique<CavityModel>(cavity);
  call_everything(*held);
  call_everything(line);
  call_everything(modal);

  EXPECT(cavity.edge_extension() > 0 && line.edge_extension() > 0 && modal.edge_extension() > 0);
  EXPECT(line.warnings_at(1e9).empty() && modal.mode_count(1e9) > 1);
  std::vector<Complex> volts(1);
  modal.voltage(0.0, 0.05, 1e9, volts, released_feed);
  EXPECT(check::near(volts[0], modal.voltage(0, 0.05, 1e9, released_feed), 1e-9));
}

TEST(released_functions_keep_their_arguments) {
  EXPECT(check::near(reflection_coefficient(150, 50), 0.5, 1e-15) &&
         check::near(vswr(150), 3, 1e-14));
  EXPECT(check::near(return_loss_db(150), 6.0206, 1e-4) &&
         check::near(mismatch_loss_db(150), 1.2494, 1e-4));

  const Strip strip{0.148, 0.001, 1, 0};
  const auto [ohms, eps_effective] = microstrip(strip);
  EXPECT(ohms < free_space_impedance / 148 && check::near(eps_effective, 1, 1e-12));
  EXPECT(end_slot_conductance(0.148, 0.001, 1e9, EndSlot::aperture) > 0);
  EXPECT(edge_extension(strip, 1e9, Extension::fringing, 0.074) > 0);
  EXPECT(end_slot_susceptance(strip, 1e9, Extension::kirschning) > 0);
  EXPECT(side_slot_admittance(0.074, 0.001, 1e9, SideSlot::cavity).imag() == 0);

  const std::vector<Placement> pair{{0, 0, 0}, {0.2, 0, 0.5}};
  const std::vector<Complex> weights{1, 2};
  std::vector<Complex> matrix(4), factor(1);
  impedance_matrix(ModalModel(released), released_feed, pair, 1e9, matrix, 4);
  array_factor(pair, weights, 0.0, 0.0, 1e9, factor);
  EXPECT(matrix[1] == matrix[2] && check::near(factor[0], 3, 1e-12));

  const InterruptCheck never([] {});
  set_threads(get_threads());
  set_simd(get_simd());
  const auto [version, compiler, xsimd] = build_info();
  EXPECT(!version.empty() && !compiler.empty() && !xsimd.empty() && !available_simd().empty());
}
