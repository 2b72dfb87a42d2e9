#include "mesh/foil_limits.hpp"

#include "mesh/edge_runs.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// In thicknesses.
constexpr double narrowest_tested_foil = 0.5, narrowest_tested_slot = 1;

/// Along a normal from a point of a sheet's rim, to the next rim in its plane: outward and inward.
std::array<double, 2> rims_across(const Conductors& all, const Sheet& own, Vec2 point,
                                  Vec2 inward) {
  std::array<double, 2> nearest{infinity, infinity};
  const Vec3 place = own.plane.point(point);
  for (const Sheet& sheet : all.sheets) {
    if (distance(sheet.box, {place, place}) > own.thickness ||
        !sheet.lies_in(own.plane, all.rounding))
      continue;
    sheet.for_each_line([&](const Line& line) {
      const Segment side = own.plane.place(line);
      const double a = wedge(inward, side.from - point), b = wedge(inward, side.to - point);
      if ((a > 0) == (b > 0)) return;
      const double at = inner(inward, side.at(a / (a - b)) - point);
      if (std::abs(at) <= 10 * all.rounding) {
        if (&sheet != &own) nearest[0] = nearest[1] = -infinity;  // the metal runs on
      } else {
        nearest[at > 0] = std::min(nearest[at > 0], std::abs(at));
      }
    });
  }
  return {std::abs(nearest[0]), std::abs(nearest[1])};
}

double growth_along(const Conductors& all, const Sheet& sheet, Vec3 point, Vec3 way) {
  const auto is_filled = [&](double sign) {
    const Vec3 beside = point + 1e-3 * sign * sheet.thickness * way;
    return std::any_of(all.blocks.begin(), all.blocks.end(),
                       [&](const Dielectric& block) { return block.distance_to(beside) == 0; });
  };
  return sheet.solid ? 0 : foil_growth(sheet.thickness, is_filled(-1), is_filled(1))[1];
}

/// What the foil is too thick for at a point of its rim, or nothing.
std::string excess_at(const Conductors& all, const Sheet& own, Vec2 point, Vec2 inward) {
  const auto [gap, width] = rims_across(all, own, point, inward);
  const double thickness = (1 - 1e-6) * own.thickness;
  if (width < narrowest_tested_foil * thickness) return "its width of " + show(width, 3);
  if (gap < narrowest_tested_slot * thickness) return "the gap beside it of " + show(gap, 3);
  const Vec3 place = own.plane.point(point + 0.1 * thickness * inward);
  for (const Sheet& other : all.sheets) {
    const double height = other.plane.height(place), apart = std::abs(height);
    if (apart <= all.rounding || fullest_gap * apart > own.thickness + other.thickness ||
        !other.plane.is_parallel_to(own.plane) ||
        distance(other.outline, other.plane.place(place)) > 0) {
      continue;
    }
    const Vec3 away = (height > 0 ? 1 : -1) * other.plane.normal;
    if (growth_along(all, own, place, -1 * away) +
            growth_along(all, other, place - apart * away, away) >
        fullest_gap * apart) {
      return "its distance to the next layer of " + show(apart, 3);
    }
  }
  return {};
}

}  // namespace

// Two samples in a row must agree, since any metal is narrow at a sharp tip.
std::optional<std::string> foil_warning(const Conductors& conductors) {
  for (const Sheet& sheet : conductors.sheets) {
    if (sheet.thickness == 0 || sheet.solid) continue;
    check_interrupt();
    double rim = 0;
    for_each_side(sheet.outline, [&](const Segment& side) { rim += magnitude(side.step()); });
    const double step = std::clamp(5 * sheet.thickness, rim / 400, rim / 16);
    std::optional<std::string> warning;
    std::string last;
    double next = step / 2;
    for_each_side(sheet.outline, [&](const Segment& side) {
      const double size = magnitude(side.step());
      for (; next < size && !warning; next += step) {
        const Vec2 point = side.at(next / size);
        const std::string excess =
            excess_at(conductors, sheet, point, left_of(direction(side.step())));
        if (!excess.empty() && !last.empty()) {
          warning = "the thickness of " + sheet.name_at(sheet.plane.point(point)) + ", " +
                    show(sheet.thickness, 3) + " m, is more than a foil is tested with for " +
                    excess + " m: draw it as a solid";
        }
        last = excess;
      }
      next -= size;
    });
    if (warning) return warning;
  }
  return {};
}

}  // namespace pifa_fast::detail::fullwave
