#include "shapes/outline.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast {
namespace {

using detail::require;
using detail::require_length;
using detail::show;

void validate_plate(const Rectangle& plate) {
  require_length("length", plate.length);
  require_length("width", plate.width);
  const double strip = plate.short_width.value_or(plate.width);
  if (strip != 0) require_length("short_width", strip);
  const double room = (plate.width - strip) / 2, slack = 1e-12 * plate.width;
  if (room < -slack) {
    detail::reject("short_width", "at most the width, " + show(plate.width) + " m", show(strip));
  }
  if (!(std::abs(plate.short_offset) <= room + slack)) {
    detail::reject("short_offset", "within " + show(room, 6) + " m of 0, to stay on the plate",
                   show(plate.short_offset));
  }
}

void validate_plate(const Semicircle& plate) { require_length("radius", plate.radius); }

double circumradius(const Rectangle& plate) { return std::hypot(plate.length, plate.width) / 2; }
double circumradius(const Semicircle& plate) { return plate.radius; }

std::string describe(const Rectangle& plate) {
  return "|x| <= " + show(plate.width / 2) + " and 0 <= y <= " + show(plate.length);
}

std::string describe(const Semicircle& plate) {
  return "y >= 0 and hypot(x, y) <= " + show(plate.radius);
}

}  // namespace

void validate(const Antenna& antenna) {
  std::visit([](const auto& plate) { validate_plate(plate); }, antenna.plate);
  require_length("height", antenna.height);
  require(antenna.eps_r >= 1 && antenna.eps_r <= 1e6, "eps_r", "at least 1 (and at most 1e6)",
          antenna.eps_r);
  require(antenna.tan_delta >= 0 && antenna.tan_delta <= 1e6, "tan_delta",
          "at least 0 (and at most 1e6)", antenna.tan_delta);
  require(antenna.conductivity >= 1e-6, "conductivity",
          "positive (1e-6 S/m to inf, a perfect metal)", antenna.conductivity);
  require(antenna.thickness >= 0 && antenna.thickness <= 1e12, "thickness",
          "at least 0 (and at most 1e12 m)", antenna.thickness);
}

bool contains(const Antenna& antenna, double x, double y) {
  return std::visit([&](const auto& plate) { return detail::reach_at(plate, x).holds(y); },
                    antenna.plate);
}

double enclosing_radius(const Antenna& antenna) {
  return std::hypot(
      std::visit([](const auto& plate) { return circumradius(plate); }, antenna.plate),
      antenna.height + antenna.thickness);
}

bool detail::has_full_short(const Plate& plate) {
  const auto* rectangle = std::get_if<Rectangle>(&plate);
  return !rectangle || !rectangle->short_width ||
         *rectangle->short_width >= rectangle->width * (1 - 1e-12);
}

double detail::short_distance(const Plate& plate, double x, double y) {
  if (has_full_short(plate)) return y;
  const auto& strip = std::get<Rectangle>(plate);
  return std::hypot(std::max(std::abs(x - strip.short_offset) - *strip.short_width / 2, 0.0), y);
}

// Far beyond any antenna, and close enough that no product of sizes overflows.
void detail::require_length(const char* name, double value) {
  require(value >= 1e-12 && value <= 1e12, name, "positive and finite (1e-12 to 1e12 m)", value);
}

void detail::require_full_short(const Plate& plate, const char* model) {
  if (has_full_short(plate)) return;
  const auto& rectangle = std::get<Rectangle>(plate);
  reject("short_width", "the full width, " + show(rectangle.width) + " m, in " + model,
         show(*rectangle.short_width) + ": use ModalModel for a partial short");
}

void detail::validate_feed(const Antenna& antenna, const Feed& feed) {
  require_positive("the feed's radius", feed.radius);
  if (contains(antenna, feed.x, feed.y)) return;
  const std::string bounds =
      std::visit([](const auto& plate) { return describe(plate); }, antenna.plate);
  reject("feed", "on the plate, with " + bounds + " in metres",
         "x = " + show(feed.x) + ", y = " + show(feed.y));
}

}  // namespace pifa_fast
