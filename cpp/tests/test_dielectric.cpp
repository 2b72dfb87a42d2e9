#include <array>
#include <cmath>
#include <vector>

#include "check.hpp"
#include "dielectric/neumann_green.hpp"
#include "mesh/voxel_columns.hpp"

using namespace pifa_fast;
using check::near;

namespace {

namespace fw = detail::fullwave;
using detail::Vec3;
using Rectangle3 = std::array<Vec3, 3>;  // a corner and its two sides

/// [i][j]: the energy of a unit current from one rectangle to another, in a block.
std::vector<std::vector<double>> energies_in(const fw::Dielectric& block,
                                             const std::vector<Rectangle3>& cells) {
  fw::Mesh mesh{false, infinity, {1}};
  fw::DielectricRegion region{block};
  for (const auto& [at, u, v] : cells) {
    const fw::Piece& piece =
        mesh.pieces.emplace_back(fw::Piece::rectangle(at, at + u, at + u + v, at + v));
    region.patches.push_back(mesh.patches.size());
    mesh.patches.push_back({{mesh.patches.size(), 1}, piece.bounds, piece.measure});
  }
  const detail::Matrix n = fw::neumann_potentials(mesh, region, std::vector(region.patches));
  std::vector<std::vector<double>> all(cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) {
    for (std::size_t j = 0; j < cells.size(); ++j)
      all[i].push_back(n[i][i] + n[j][j] - 2 * n[i][j]);
  }
  return all;
}

detail::Ring circle(double radius, int corners) {
  detail::Ring ring;
  for (int i = 0; i < std::abs(corners); ++i) {
    const double angle = 2 * pi * i / corners + 0.1;
    ring.push_back({radius * std::cos(angle), radius * std::sin(angle)});
  }
  return ring;
}

}  // namespace

TEST(a_box_stores_the_same_whichever_axis_is_upright) {
  // Turned about one axis, each is in turn level, upright or tilted.
  std::vector<Rectangle3> cells{{{{1, 1, 0.5}, {0.8, 0.6, 0}, {0, 0, 1}}},
                                {{{1.8, 1.6, 0.5}, {0.8, 0.6, 0}, {0, 0, 1}}},
                                {{{1, 1, 0}, {0.4, -0.3, 0}, {0, 0, 0.5}}},
                                {{{2, 0.5, 1}, {0.8, 0.6, 0}, {-0.3, 0.4, 0}}},
                                {{{0.5, 0.5, 2}, {1, 0, 0}, {0, 1, 0}}}};
  Vec3 size{4, 3, 2};
  const auto expected = energies_in({{{}, size}, 2}, cells);
  for (int turn = 0; turn < 2; ++turn) {
    const auto permute = [](Vec3& v) { v = {v[1], v[2], v[0]}; };
    permute(size);
    for (Rectangle3& cell : cells) std::for_each(cell.begin(), cell.end(), permute);
    const auto found = energies_in({{{}, size}, 2}, cells);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      // Measured. The last cell comes to lie alone on a wall, whose elements are half its width.
      const double bound = i + 1 < cells.size() ? 4e-3 : 2e-2;
      for (std::size_t j = 0; j < i; ++j)
        EXPECT(near(found[i][j], expected[i][j], bound * expected[i][j]));
    }
  }
}

TEST(a_thin_disc_conducts_as_its_images_say) {
  // In a disc of radius 1, N = −(ln|a − b| + ln|1 − a·b̄|)/(2πh), and a square's geometric mean
  // distance from itself is 0.447049 of its side. The disc is 4000 times as wide as it is thick.
  const double h = 5e-4, side = 0.1;
  const Complex a(0.7, 0.3), b(-0.2, -0.4);
  const auto square = [&](Complex at, double z) {
    const Vec3 u{0.6 * side, 0.8 * side, 0}, v{-0.8 * side, 0.6 * side, 0};
    return Rectangle3{Vec3{at.real(), at.imag(), z} - 0.5 * (u + v), u, v};
  };
  fw::Dielectric disc{{{-1, -1, 0}, {1, 1, h}}, 2};
  disc.outline = {circle(1, 360)};
  const auto found = energies_in(disc, {square(a, h), square(b, h), square(a, 0)});
  const double images = std::norm(1.0 - a * std::conj(b)) / (1 - std::norm(a)) / (1 - std::norm(b));
  const double along = std::log(std::norm((a - b) / (0.447049 * side)) * images) / (2 * pi * h);
  EXPECT(near(found[0][1], along, 1e-3 * along));
  // Straight across, the fringe adds 2·ln 2·h/π to each square's side.
  const double across = h / std::pow(side + 2 * std::log(2.0) * h / pi, 2);
  EXPECT(near(found[0][2], across, 1e-2 * across));
}

TEST(voxels_fill_an_outline_and_are_joined_only_through_it) {
  const fw::VoxelColumns ring({circle(1, 90), circle(0.9, -90)}, {5, 5});
  double area = 0;
  for (const auto& column : ring.columns()) area += column.area;
  EXPECT(near(area, 45 * std::sin(2 * pi / 90) * (1 - 0.81), 1e-12));
  EXPECT(ring.cycles().size() == 1 && ring.cycles()[0].path.size() == ring.columns().size());

  // The fork's two prongs share every square of the grid, and meet only at x = 0.
  const fw::VoxelColumns fork(
      {{{0, 0}, {4, 0}, {4, 0.4}, {0.5, 0.4}, {0.5, 0.6}, {4, 0.6}, {4, 1}, {0, 1}}}, {4, 1});
  EXPECT(fork.columns().size() == 7 && fork.cycles().empty());
  EXPECT(fork.path(fork.column_at({3.5, 0.2}), fork.column_at({3.5, 0.8})).size() == 6);
}
