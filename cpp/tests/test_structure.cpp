#include "check.hpp"
#include "dielectric/neumann_green.hpp"

using namespace pifa_fast;
using check::near;

namespace {

/// Of the mode cos(mπx/length), over a span.
double mean_mode(int m, double length, double low, double high) {
  const double k = pi * m / length;
  return m == 0 ? 1
                : std::sqrt(2.0) * (std::sin(k * high) - std::sin(k * low)) / (k * (high - low));
}

}  // namespace

TEST(the_potential_in_a_box_is_the_sum_of_its_modes) {
  namespace fw = detail::fullwave;
  const double a = 5, b = 4, h = 1;
  const detail::Box cells[] = {
      {{1, 1, h}, {2, 3, h}}, {{2, 0, h}, {5, 2, h}}, {{0, 1, 0}, {3, 2, 0}}};
  double expected[3][3] = {};
  for (int m = 0; m < 150; ++m) {
    for (int n = m == 0; n < 150; ++n) {
      const double k = pi * std::hypot(m / a, n / b);
      double means[3];
      for (int i = 0; i < 3; ++i) {
        means[i] = mean_mode(m, a, cells[i].low[0], cells[i].high[0]) *
                   mean_mode(n, b, cells[i].low[1], cells[i].high[1]);
      }
      for (int i = 0; i < 9; ++i) {
        const bool facing = (i / 3 == 2) != (i % 3 == 2);
        expected[i / 3][i % 3] += means[i / 3] * means[i % 3] / (a * b * k) /
                                  (facing ? std::sinh(k * h) : std::tanh(k * h));
      }
    }
  }
  // Turned by a hair, the same cells take the way of slanted ones.
  for (const double angle : {0.0, 1e-5}) {
    fw::Mesh mesh{false, infinity, {1}};
    fw::DielectricRegion region{{{{0, 0, 0}, {a, b, h}}, 2}};
    for (const detail::Box& cell : cells) {
      std::vector<detail::Vec3> c;
      for (const detail::Vec2& corner : detail::ring_round(cell)) {
        c.push_back(detail::Frame::at(0, 0, angle).outer(detail::at_level(corner, cell.low[2])));
      }
      const fw::Piece& piece =
          mesh.pieces.emplace_back(fw::Piece::rectangle(c[0], c[1], c[2], c[3]));
      region.patches.push_back(mesh.patches.size());
      mesh.patches.push_back({{mesh.patches.size(), 1}, piece.bounds, piece.measure});
    }
    const detail::Matrix found = fw::neumann_potentials(mesh, region, {0, 1, 2});
    for (std::size_t j = 1; j < 3; ++j) {
      const double even = j == 2 ? h / (a * b) : 0;  // the current that goes straight across
      const double energy = expected[0][0] + expected[j][j] - 2 * expected[0][j] + even;
      EXPECT(near(found[0][0] + found[j][j] - 2 * found[0][j], energy,
                  (angle ? 3e-3 : 2e-4) * energy));
    }
  }
}

TEST(a_board_radiates_or_loses_what_its_ports_accept) {
  const Antenna carried{Rectangle{0.012, 0.008}, 0.004, 2, 0.05, 1e6};
  const Antenna bare{Rectangle{0.012, 0.008}, 0.004, 1, 0, 1e6};
  const std::vector<Element> elements{
      {carried, {0, 0.004, 3e-4}, -0.008, 0.002, 0.3, {}, {}, Fill::plate},
      {bare, {0, 0.004, 3e-4}, 0.01, 0}};
  const Block cover{{-0.016, 0.016}, {0, 0.016}, {0.004, 0.005}, 3, 0.02};
  Drawing drawing =
      lay_out_board(Ground{{-0.016, 0.016}, {0, 0.016}}, elements, {}, {cover}).drawing;
  drawing.mesh_frequency = 4e9;
  const Structure board(drawing, 0.4);
  std::vector<Complex> siemens(4);
  board.admittance(3e9, siemens);
  const std::vector<Complex> volts{1, 0.5};  // both, so that the mutual terms count
  const DrivenStructure driven = board.driven(volts, 3e9);
  const auto [metal, dielectric] = driven.losses();
  const double accepted =
      (siemens[0] + 0.5 * (siemens[1] + siemens[2]) + 0.25 * siemens[3]).real() / 2;
  EXPECT(near(driven.radiated_power() + metal + dielectric, accepted, 1e-3 * accepted));
  EXPECT(metal > 0 && dielectric > 0.1 * accepted);
}

TEST(a_probe_in_a_carrier_is_the_port_of_its_drawing) {
  const FullWaveModel model({Rectangle{0.012, 0.008}, 0.003, 3}, {}, {0.5, {}, {}, Fill::plate});
  const Feed feed{0, 0.004, 3e-4};
  std::vector<Complex> siemens(1);
  Structure(model.drawing(feed), 0.5).admittance(3e9, siemens);
  EXPECT(near(siemens[0] * model.impedance(feed, 3e9), 1, 1e-3));
}

TEST(a_structure_names_the_part_that_is_wrong) {
  const Sheet ground{{0, 1}, {0, 1}, {}};
  const auto rejects = [](const char* cause, const Drawing& drawing) {
    return check::rejects(cause, [&] { Structure{drawing}; });
  };
  EXPECT(rejects("sheets[1] must be flat", {{ground, {{0, 1}, {0, 1}, {0, 1}}}}));
  EXPECT(rejects("sheets[0] must be finite", {{{{0, NAN}, {0, 1}, {}}}}));
  EXPECT(rejects("blocks[0]'s eps_r", {{ground}, {{{0, 1}, {0, 1}, {0, 1}, 0.5}}}));
  EXPECT(rejects("ports[0]'s axis", {{ground}, {}, {{{0, 1}, {}, {0, 1}, 3}}}));
  EXPECT(rejects("vias[0]'s radius", {{ground}, {}, {}, {{0.5, 0.5, {0, 1}, 0}}}));
}
