#include "mesh/coats.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double thickest_coat = 50.5e-6, highest_coat_permittivity = 6;
// The terms leave out the film's polarisation far from metal, which must be small beside the
// board's.
constexpr double most_share_of_board = 0.25;

/// Spread over the film, at the height of its middle.
std::vector<Vec3> points_in(const Dielectric& film) {
  constexpr double count = 12;
  std::vector<Vec3> points;
  for (double i = 0.5; i < count; ++i) {
    for (double j = 0.5; j < count; ++j) {
      const Vec3 offset{i / count * film.box.extent(0), j / count * film.box.extent(1),
                        film.box.extent(2) / 2};
      const Vec3 point = film.frame.outer(film.box.low + offset);
      if (film.distance_to(point) == 0) points.push_back(point);
    }
  }
  for (const Ring& ring : film.outline) {
    const Vec2 step = ring[1] - ring[0];
    points.push_back(film.frame.outer(
        at_level(ring[0] + 0.5 * step + 1e-4 * left_of(step), film.box.middle()[2])));
  }
  return points;
}

/// Σ(ε − 1)·thickness over the blocks that follow each other without a gap, up or down from a face.
double stack_beyond(const std::vector<Dielectric>& blocks, Vec3 point, double step) {
  for (const Dielectric& block : blocks) {
    const Vec3 within = point + Vec3{0, 0, step}, own = block.frame.own(within);
    if (!holds(block.box, own) || block.distance_to(within) > 0) continue;
    const double end = step > 0 ? block.box.high[2] : block.box.low[2];
    return std::abs((block.permittivity - 1.0) * (end - point[2])) +
           stack_beyond(blocks, {point[0], point[1], end}, step);
  }
  return 0;
}

bool is_coat(const Dielectric& film, const std::vector<Dielectric>& blocks,
             const std::vector<Box>& metal) {
  const double thickness = film.box.extent(2), step = 1e-3 * thickness;
  if (thickness > thickest_coat || std::abs(film.permittivity) > highest_coat_permittivity)
    return false;
  const std::vector<Vec3> points = points_in(film);
  const double least = std::abs(film.permittivity - 1.0) * thickness / most_share_of_board;
  const Box bounds = film.frame.outer(film.box);
  for (const double up : {1, -1}) {
    const double base = bounds.middle()[2] - up * thickness / 2;
    const auto lies_on_face = [&](Vec3 point) {
      return stack_beyond(blocks, {point[0], point[1], base}, -up * step) > least &&
             stack_beyond(blocks, {point[0], point[1], base + up * thickness}, up * step) == 0;
    };
    const auto lies_on_film = [&](const Box& sheet) {
      const double height = up * (sheet.low[2] - base);
      return sheet.extent(2) == 0 && height > step && height < 4 * thickness &&
             overlap(sheet, bounds, 0) > 0 && overlap(sheet, bounds, 1) > 0;
    };
    if (std::all_of(points.begin(), points.end(), lies_on_face))
      return std::none_of(metal.begin(), metal.end(), lies_on_film);
  }
  return false;
}

}  // namespace

std::vector<Dielectric> take_coats(std::vector<Dielectric>& blocks, const std::vector<Box>& metal) {
  std::vector<Dielectric> coats, kept;
  for (const Dielectric& block : blocks)
    (is_coat(block, blocks, metal) ? coats : kept).push_back(block);
  blocks = std::move(kept);
  return coats;
}

}  // namespace pifa_fast::detail::fullwave
