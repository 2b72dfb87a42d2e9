// Rings and sectors for a half disc, and the same on the sheets that face it.
#include "mesh/cells.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// The arc's corners over its radius, from +x to +y. The polygon has the circle's own area.
std::vector<Vec3> quarter_arc(std::size_t sectors) {
  const double count = static_cast<double>(sectors), step = pi / count;
  const double bulge = (std::sqrt(1 + (count - 2) * pi / std::sin(step)) - 1) / (count - 2);
  std::vector<Vec3> corners{{1, 0, 0}};
  for (double i = 1; i < count / 2; ++i) {
    corners.push_back({bulge * std::cos(i * step), bulge * std::sin(i * step), 0});
  }
  corners.push_back({0, bulge, 0});
  return corners;
}

/// The lines on the wider side of the centre, continued to the zone's corners.
std::vector<double> ring_radii(const Zone& zone, const std::vector<double>& lines) {
  const double centre = zone.centre[0];
  const double side = zone.box.high[0] - centre >= centre - zone.box.low[0] ? 1 : -1;
  std::vector<double> radii;
  for (const double x : lines) {
    if (side * (x - centre) >= 0 && zone.box.low[0] <= x && x <= zone.box.high[0]) {
      radii.push_back(side * (x - centre));
    }
  }
  std::sort(radii.begin(), radii.end());
  double widest = 0;
  for (std::size_t i = 1; i < radii.size(); ++i) widest = std::max(widest, radii[i] - radii[i - 1]);
  while (radii.back() < 3 * zone.radius) {
    radii.push_back(radii.back() + std::min(2.5 * (radii.back() - radii.end()[-2]), widest));
  }
  return radii;
}

/// Cuts a sector of a sheet at the rings, but leaves no thin rest at the sheet's edge.
void append_sector(Polygon rest, const Sheet& sheet, const Zone& zone, Vec3 first, Vec3 second,
                   const std::vector<double>& radii, std::vector<Cell>& cells) {
  const double rounding = 1e-9 * zone.radius;
  const Vec3 chord = unit(cross(second - first, {0, 0, 1}));
  const Vec3 outward = dot(chord, first) > 0 ? chord : -1 * chord;
  const auto limit = [&](double radius) { return dot(outward, zone.centre + radius * first); };
  for (std::size_t i = 1; i < radii.size() && !rest.empty(); ++i) {
    double farthest = -infinity;
    for (const Vec3& corner : rest) farthest = std::max(farthest, dot(outward, corner));
    const double next = i + 1 < radii.size() ? radii[i + 1] - radii[i] : infinity;
    const bool last = farthest < limit(radii[i] + 0.4 * std::min(radii[i] - radii[i - 1], next));
    const Polygon inner = last ? rest : clipped(rest, outward, limit(radii[i]), rounding);
    if (!inner.empty()) cells.push_back({inner, &sheet, false});
    if (last) return;
    rest = clipped(rest, -1 * outward, -limit(radii[i]), rounding);
  }
}

}  // namespace

Polygon half_disc_outline(const Box& box) {
  Polygon outline = quarter_arc(16);
  for (std::size_t i = outline.size() - 1; i-- > 0;) {
    outline.push_back({-outline[i][0], outline[i][1], 0});
  }
  for (Vec3& corner : outline) {
    corner = Vec3{box.middle()[0], box.low[1], box.low[2]} + box.extent(1) * corner;
  }
  return outline;
}

std::optional<Zone> find_zone(const Conductors& conductors) {
  const auto& sheets = conductors.sheets;
  const auto disc = std::find_if(sheets.begin(), sheets.end(), [](const Sheet& sheet) {
    return sheet.shape == Sheet::Shape::half_disc;
  });
  if (disc == sheets.end()) return {};
  const Box all = conductors.bounds();
  const double radius = disc->box.extent(1), margin = 0.25 * radius;
  // It ends with the metal, rather than just before it.
  const auto reach = [&](double from, double end) {
    return std::abs(end - from) < 2 * margin ? end : from + std::copysign(margin, end - from);
  };
  return Zone{
      {{reach(disc->box.low[0], all.low[0]), disc->box.low[1], all.low[2]},
       {reach(disc->box.high[0], all.high[0]), reach(disc->box.high[1], all.high[1]), all.high[2]}},
      {disc->box.middle()[0], disc->box.low[1], 0},
      radius};
}

void append_polar_cells(const Conductors& conductors, const Zone& zone, std::size_t sectors,
                        const std::vector<double>& lines, const std::vector<double>& levels,
                        std::vector<Cell>& cells) {
  const std::vector<Vec3> arc = quarter_arc(sectors);
  const std::vector<double> radii = ring_radii(zone, lines);
  for (const Sheet& sheet : conductors.sheets) {
    for (std::size_t i = 0; i < sectors; ++i) {
      // The two quarters are mirror images, down to the order of their corners.
      const std::size_t step = std::min(i, sectors - 1 - i);
      Vec3 first = arc[step], second = arc[step + 1];
      if (step != i) first[0] *= -1, second[0] *= -1;
      const auto at = [&](Vec3 direction, double radius, double z) {
        return zone.centre + radius * direction + Vec3{0, 0, z};
      };
      const double z = sheet.box.low[2];
      if (sheet.shape == Sheet::Shape::rim) {
        for (std::size_t j = 1; j < levels.size(); ++j) {
          const double low = levels[j - 1], high = levels[j], r = zone.radius;
          if (low < z || high > sheet.box.high[2]) continue;
          cells.push_back(
              {{at(first, r, low), at(second, r, low), at(second, r, high), at(first, r, high)},
               &sheet,
               true});
        }
      } else if (sheet.normal() == 2) {
        const bool disc = sheet.shape == Sheet::Shape::half_disc;
        const double reach = disc ? zone.radius : radii.back();
        Polygon sector{at(first, 0, z), at(first, reach, z), at(second, reach, z)};
        for (std::size_t axis = 0; axis < 2 && !disc; ++axis) {
          Vec3 along{};
          along[axis] = 1;
          const double rounding = 1e-9 * zone.radius;
          sector =
              clipped(sector, along, std::min(sheet.box.high[axis], zone.box.high[axis]), rounding);
          sector = clipped(sector, -1 * along, -std::max(sheet.box.low[axis], zone.box.low[axis]),
                           rounding);
        }
        append_sector(sector, sheet, zone, first, second, radii, cells);
      }
    }
  }
}

}  // namespace pifa_fast::detail::fullwave
