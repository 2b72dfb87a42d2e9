#include "check.hpp"

using namespace pifa_fast;

namespace {

/// A bow tie on a diamond of FR-4, turned about z.
Drawing bow_tie(double angle) {
  const auto at = [&](double x, double y) {
    const Complex turned = Complex(x, y) * std::polar(1e-3, angle);
    return std::array{turned.real(), turned.imag()};
  };
  Drawing drawing;
  for (const double side : {-1.0, 1.0}) {
    drawing.sheets.push_back(
        Polygon{{at(side, -1), at(20 * side, -8), at(20 * side, 8), at(side, 1)}});
  }
  drawing.blocks = {Prism{{at(-30, 0), at(0, -30), at(30, 0), at(0, 30)}, {-0.001, 0}, 4.4, 0.02}};
  const auto start = at(-1, 0), end = at(1, 0);
  drawing.ports = {StripPort{{start[0], start[1], 0}, {end[0], end[1], 0}, 0.002}};
  return drawing;
}

Complex s11_of(const Drawing& drawing) {
  return Solution(Structure(drawing, 0.5), {2.2e9, 2.2e9}).s_parameters(2.2e9)[0];
}

}  // namespace

TEST(a_bow_tie_on_a_prism_is_the_same_at_any_angle) {
  const Complex straight = s11_of(bow_tie(0));
  EXPECT(std::abs(straight) < 0.7);
  EXPECT(std::abs(s11_of(bow_tie(0.7)) - straight) < 0.02);
}

TEST(a_dipole_of_facets_is_the_same_at_any_slant) {
  const auto dipole = [](double angle) {
    const double y = 0.001 * std::cos(angle), z = 0.001 * std::sin(angle);
    Drawing drawing;
    for (const double side : {-1.0, 1.0}) {
      const double root = 0.001 * side, fold = 0.003 * side, tip = 0.03 * side;
      drawing.sheets.push_back(Polygon{{{root, -0.001}, {fold, -0.001}, {fold, 0}, {root, 0}}});
      drawing.sheets.push_back(Facet{{{root, 0, 0}, {tip, 0, 0}, {tip, y, z}, {root, y, z}}});
    }
    drawing.ports = {StripPort{{-0.001, -0.0005, 0}, {0.001, -0.0005, 0}, 0.001}};
    return drawing;
  };
  EXPECT(std::abs(s11_of(dipole(0.5)) - s11_of(dipole(0))) < 0.02);
}

TEST(an_outline_that_crosses_itself_is_named) {
  Drawing drawing = bow_tie(0);
  drawing.sheets.push_back(Polygon{{{0, 0}, {0.01, 0.02}, {0.01, 0}, {0, 0.01}}, 0.005});
  EXPECT(check::rejects("sheets[2]", [&] { Structure{drawing}; }));
}
