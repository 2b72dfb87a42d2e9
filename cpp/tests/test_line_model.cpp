#include "check.hpp"

using namespace pifa_fast;
using check::near;

namespace {
const Antenna plate{Rectangle{0.074, 0.148}, 0.001};
}

TEST(slots_have_their_known_values) {
  EXPECT(near(end_slot_conductance(0.5, 1e-3, speed_of_light, EndSlot::cavity), 2.38103322588e-3,
              1e-14));
  EXPECT(near(side_slot_admittance(0.25, 1e-3, speed_of_light, SideSlot::booker).real(),
              1.02982046636e-3, 1e-14));
  EXPECT(near(side_slot_admittance(0.25, 1e-3, speed_of_light, SideSlot::cavity), 0.273873874819e-3,
              1e-14));
  EXPECT(near(vswr(100), 2, 1e-15));
}

TEST(a_line_map_holds_each_feeds_impedance) {
  const LineModel model(plate);
  const std::vector<double> x = check::steps(-0.074, 0.074, 5), y = check::steps(0, 0.074, 13);
  std::vector<Complex> ohms(x.size() * y.size());
  model.impedance_map(x, y, 1e9, ohms);
  for (std::size_t i = 0; i < ohms.size(); ++i) {
    EXPECT(near(ohms[i], model.impedance({x[i / y.size()], y[i % y.size()]}, 1e9), 1e-10));
  }
  EXPECT(ohms[0] == 0.0);
}

TEST(a_lossless_line_model_radiates_what_it_accepts) {
  const Feed feed{0.01, 0.02};
  for (const int slots : {1, 3}) {
    const LineModel model(plate, {slots});
    const double frequency = model.resonance(feed).frequency;
    EXPECT(near(2 * model.radiated_power(frequency, feed), model.impedance(feed, frequency).real(),
                1e-9));
  }
}

TEST(the_line_model_names_what_it_cannot_do) {
  EXPECT(check::rejects("use CavityModel", [] { LineModel({Semicircle{0.09}, 0.001}); }));
  EXPECT(check::rejects("1 or 3", [] { LineModel(plate, {2}); }));
  EXPECT(check::rejects("width must be", [] { microstrip({-1, 1}); }));
  EXPECT(check::rejects("z0 must be", [] { vswr(50, 0); }));
  EXPECT(LineModel(plate).warnings().empty());
  EXPECT(LineModel(plate).warnings_at(60e9).size() == 1);
}
