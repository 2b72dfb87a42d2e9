#include "board/mounted_pifa.hpp"

#include <map>
#include <stdexcept>

#include "models/losses.hpp"
#include "runtime/errors.hpp"
#include "runtime/parallel.hpp"
#include "shapes/outline.hpp"
#include "structure/assembly.hpp"
#include "structure/outline_checks.hpp"
#include "structure/snapping.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double thickest_foil = 1.0 / 30;  // of the gap. A thicker plate is meshed as a solid

}  // namespace

Box checked_box(const std::string& name, Between x, Between y, double z) {
  const Box box{{x.low, y.low, z}, {x.high, y.high, z}};
  if (!(box.extent(0) >= 1e-12 && box.extent(1) >= 1e-12 && box.diagonal() < 1e13)) {
    reject(name, "two finite spans (low, high) in metres", show_spans(box));
  }
  return box;
}

bool has_dielectric(const Antenna& antenna) { return antenna.eps_r != 1 || antenna.tan_delta != 0; }

// As on a microstrip of the plate's width.
double slowing_by(const Antenna& antenna) {
  const auto* rectangle = std::get_if<Rectangle>(&antenna.plate);
  const double width = rectangle ? rectangle->width : 2 * resonant_length(antenna.plate);
  const double filled = (1 + 1 / std::sqrt(1 + 12 * antenna.height / width)) / 2;
  return std::sqrt(1 + filled * (antenna.eps_r - 1));
}

Block substrate_of(const Antenna& antenna, std::optional<Box> ground) {
  if (!ground) {
    const bool dense = antenna.eps_r != 1;
    reject(dense ? "eps_r" : "tan_delta", "that of air on an infinite ground",
           show(dense ? antenna.eps_r : antenna.tan_delta) +
               ": use ModalModel for a substrate, or give a ground or fill=\"plate\"");
  }
  ground->high[2] = antenna.height;
  return drawn_block(*ground, antenna.eps_r, antenna.tan_delta);
}

MountedPifa::MountedPifa(const Antenna& antenna, const std::optional<Ground>& ground,
                         const FullWaveOptions& options)
    : antenna_(antenna) {
  validate(antenna);
  Drawing counted{options.sheets, options.blocks};
  counted.sheets.emplace_back().cutouts = options.cutouts;
  counted.vias.resize(options.pins.size());
  require_few_parts(counted);
  if (std::holds_alternative<Semicircle>(antenna.plate) &&
      options.cutouts.size() + options.pins.size() > 0) {
    throw std::invalid_argument("cutouts and pins need a rectangular plate");
  }
  if (std::holds_alternative<Semicircle>(antenna.plate) && options.fill == Fill::plate) {
    throw std::invalid_argument("fill=\"plate\" needs a rectangular plate");
  }
  lay_out(ground, options.cutouts);
  if (short_ && !(on_ground(short_->low[0], 0) && on_ground(short_->high[0], 0))) {
    reject("the short", "on the ground, which covers " + show_spans(*ground_), show_spans(*short_));
  }
  for (std::size_t i = 0; i < options.pins.size(); ++i) {
    const auto [x, y, radius] = options.pins[i];
    require_length((nth("pins", i) + "'s radius").c_str(), radius);
    require_room(nth("pins", i), {x, y, radius});
    pins_.push_back({x, y, 0, antenna.height, radius});
    if (const auto warning = overhang_warning(nth("pins", i), {x, y, radius})) {
      warnings_.push_back(*warning);
    }
  }
  require_one_piece();
  if (const auto warning = conductivity_warning(antenna)) warnings_.push_back(*warning);
  draw(options);
}

// The user's parts come first, so that a message gives their own index.
void MountedPifa::draw(const FullWaveOptions& options) {
  drawing_ = {options.sheets, options.blocks};
  has_other_parts_ = options.sheets.size() + options.blocks.size() > 0;
  drawing_.conductivity = antenna_.conductivity;
  drawing_.infinite_ground = !ground_;
  drawing_.mesh_frequency = first_mesh_frequency();
  AssemblyRules rules{false, has_other_parts_};
  std::map<std::string, std::string> own_names{
      {nth("blocks", options.blocks.size()), "the substrate"}};
  const auto add = [&](const std::string& name, const pifa_fast::Sheet& sheet) {
    own_names[nth("sheets", drawing_.sheets.size())] = name;
    drawing_.sheets.push_back(sheet);
    rules.fixed.push_back(
        {{sheet.x.low, sheet.y.low, sheet.z.low}, {sheet.x.high, sheet.y.high, sheet.z.high}});
  };
  for (const pifa_fast::Sheet& face : plate_faces()) add("the plate", face);
  if (short_) add("the short", drawn_sheet(*short_));
  if (ground_) add("the ground", drawn_sheet(*ground_));
  for (const Wire& pin : pins_) drawing_.vias.push_back({pin.x, pin.y, {0, pin.top}, pin.radius});
  if (has_dielectric(antenna_)) {
    Box under = plate_.box;
    under.low[2] = 0;
    drawing_.blocks.push_back(
        substrate_of(antenna_, options.fill == Fill::plate ? under : ground_));
  }
  Assembly made = assemble(drawing_, rules);
  all_ = std::move(made.conductors);
  warnings_.insert(warnings_.end(), made.warnings.begin(), made.warnings.end());
  for (const DrawnSheet& sheet : parts_of({options.sheets}).sheets) {
    for (const Face& face : flat_faces(sheet, all_.rounding))
      others_.emplace_back(sheet.name, face);
  }
  const auto rename = [&](auto& parts) {
    for (auto& part : parts) {
      if (own_names.count(part.name)) part.name = own_names[part.name];
    }
  };
  for (Sheet& sheet : all_.sheets) rename(sheet.parts);
  rename(all_.blocks);
}

std::optional<std::string> MountedPifa::sheet_in_the_way(const Feed& post) const {
  const Line axis{{post.x, post.y, 1e-3 * antenna_.height},
                  {post.x, post.y, 0.999 * antenna_.height}};
  for (const auto& [name, face] : others_) {
    if (overlap(face.box, axis.bounds(), 2) >= 0 && distance(face, axis) < post.radius) return name;
  }
  return {};
}

// Edges that nearly meet are made to meet, though no part loses its size by that.
void MountedPifa::lay_out(const std::optional<Ground>& ground, const std::vector<Cutout>& cutouts) {
  const auto* rectangle = std::get_if<Rectangle>(&antenna_.plate);
  const double height = antenna_.height, length = resonant_length(antenna_.plate);
  const double half = rectangle ? rectangle->width / 2 : length;
  rounding_ = 2e-7 * std::max(half, length);
  plate_ = {{{-half, 0, height}, {half, length, height}}, !rectangle};
  double tolerance = std::min(1e-3 * std::min(2 * half, length), height / 20);
  const auto keep_size = [&](double size) { tolerance = std::min(tolerance, size / 4); };
  for (std::size_t i = 0; i < cutouts.size(); ++i) {
    const Box hole = checked_box(nth("cutouts", i), cutouts[i].x, cutouts[i].y, height);
    const double least = std::min(overlap(hole, plate_.box, 0), overlap(hole, plate_.box, 1));
    if (least <= rounding_) {
      reject(nth("cutouts", i), "on the plate, which covers " + show_spans(plate_.box),
             show_spans(hole));
    }
    keep_size(least);
    plate_.holes.push_back(hole);
  }
  Drawing drawn{{PlateFace{plate_.box, false, plate_.holes}.drawn(height)}};
  const double strip = rectangle ? rectangle->short_width.value_or(2 * half) : 2 * half;
  if (strip > 0) {
    const double middle = rectangle ? rectangle->short_offset : 0;
    drawn.sheets.push_back(
        drawn_sheet({{middle - strip / 2, 0, 0}, {middle + strip / 2, 0, height}}));
    keep_size(strip);
  }
  if (ground) {
    const Box box = checked_box("the ground", ground->x, ground->y, 0);
    drawn.sheets.push_back(drawn_sheet(box));
    keep_size(std::min(box.extent(0), box.extent(1)));
  }
  const std::size_t parts_as_drawn = plate_.joined_parts().size();
  DrawnParts parts = parts_of(drawn);
  snap(parts, tolerance);
  for (std::size_t i = 0; i < plate_.holes.size(); ++i)
    plate_.holes[i] = box_round(parts.sheets[0].rings[i + 1]);
  if (strip > 0) short_ = parts.sheets[1].bounds();
  if (ground) ground_ = parts.sheets.back().bounds();
  if (plate_.joined_parts().size() != parts_as_drawn) {
    warnings_.push_back("the cutouts leave a strip of the plate under " + show(tolerance, 2) +
                        " m wide, which is taken as cut through");
  }
}

std::vector<pifa_fast::Sheet> MountedPifa::plate_faces() const {
  const double thickness = antenna_.thickness, bottom = antenna_.height, top = bottom + thickness;
  const bool solid = thickness > thickest_foil * antenna_.height;
  std::vector<pifa_fast::Sheet> faces{plate_.drawn(bottom)};
  const auto add_wall = [&](const Segment& side) {
    faces.push_back(drawn_sheet(box_of(at_level(side.from, bottom), at_level(side.to, top))));
  };
  if (solid) faces.push_back(plate_.drawn(top));
  if (solid && plate_.round) {
    add_wall({in_plan(plate_.box.low), in_plan(plate_.box.high)});
    faces.back().shape = pifa_fast::Sheet::Shape::rim;
    add_wall({in_plan(plate_.box.low), {plate_.box.high[0], plate_.box.low[1]}});
  } else if (solid) {
    for (const Outline& part : plate_.joined_parts()) for_each_side(part, add_wall);
  }
  for (pifa_fast::Sheet& face : faces) face.thickness = thickness, face.solid = solid;
  return faces;
}

// Parts that each have a way to the ground are one conductor.
void MountedPifa::require_one_piece() const {
  const auto parts = plate_.joined_parts();
  if (parts.empty()) throw std::invalid_argument("the cutouts leave nothing of the plate");
  for (const Outline& outline : parts) {
    check_interrupt();
    const Face part(Plane::across(2, antenna_.height), outline);
    const auto holds_pin = [&](const Wire& pin) {
      return distance(outline, {pin.x, pin.y}) <= 2 * rounding_;
    };
    const bool shorted =
        short_ && !overlaps({at_level(in_plan(short_->low), antenna_.height), short_->high}, part,
                            rounding_ / 1e3)
                       .empty();
    if (shorted || std::any_of(pins_.begin(), pins_.end(), holds_pin) ||
        (parts.size() == 1 && !short_))
      continue;
    const Box& all = part.box;
    throw std::invalid_argument(
        "the cutouts cut off the part of the plate at " + show_spans(all) +
        ": no metal joins it to the short or a pin, so the plate is cut off from its feed");
  }
}

bool MountedPifa::on_plate(double x, double y) const {
  if (!contains(antenna_, x, y)) return false;
  const auto covered = [&](double dx, double dy) {
    return plate_.covers({x + dx * rounding_, y + dy * rounding_, antenna_.height});
  };
  return covered(1, 1) || covered(1, -1) || covered(-1, 1) || covered(-1, -1);
}

bool MountedPifa::on_ground(double x, double y) const {
  return !ground_ || distance(*ground_, {{x, y, 0}, {x, y, 0}}) <= rounding_;
}

bool MountedPifa::has_room(double x, double y) const { return on_plate(x, y) && on_ground(x, y); }

std::vector<double> MountedPifa::grounded_distances(double x, double y) const {
  std::vector<double> found;
  if (short_) found.push_back(distance(*short_, {{x, y, 0}, {x, y, 0}}));
  for (const Wire& pin : pins_) found.push_back(std::hypot(x - pin.x, y - pin.y) - pin.radius);
  return found;
}

bool MountedPifa::is_shorted(const Feed& feed) const {
  const std::vector<double> all = grounded_distances(feed.x, feed.y);
  return sheet_in_the_way(feed) || std::any_of(all.begin(), all.end(), [&](double apart) {
           return apart < feed.radius * (1 - 1e-9);
         });
}

std::optional<std::string> MountedPifa::overhang_warning(const std::string& name,
                                                         const Feed& post) const {
  for (double angle = 0; angle < 6; angle += pi / 4) {
    const double reach = 0.999 * post.radius;
    if (has_room(post.x + reach * std::cos(angle), post.y + reach * std::sin(angle))) continue;
    return name +
           " reaches past the edge of the plate or the ground, and is solved as if the metal met "
           "it all round";
  }
  return {};
}

void MountedPifa::require_room(const std::string& name, const Feed& post) const {
  const Vec3 top{post.x, post.y, antenna_.height};
  const std::string place = "x = " + show(post.x) + ", y = " + show(post.y);
  if (!contains(antenna_, post.x, post.y)) {
    reject(name, "on the plate, which covers " + show_spans(plate_.box), place);
  }
  for (std::size_t i = 0; i < plate_.holes.size() && !on_plate(post.x, post.y); ++i) {
    if (distance(plate_.holes[i], {top, top}) > 2 * rounding_) continue;
    reject(name, "on the plate's metal",
           place + ", which is in a cutout: " + nth("cutouts", i) + " covers " +
               show_spans(plate_.holes[i]));
  }
  if (!on_ground(post.x, post.y))
    reject(name, "on the ground, which covers " + show_spans(*ground_), place);
  if (!is_shorted(post)) return;
  const std::vector<double> all = grounded_distances(post.x, post.y);
  const auto nearest =
      static_cast<std::size_t>(std::min_element(all.begin(), all.end()) - all.begin());
  const auto sheet = sheet_in_the_way(post);
  const std::string other = sheet                    ? *sheet
                            : short_ && nearest == 0 ? "the short"
                                                     : nth("pins", nearest - short_.has_value());
  reject(name, "clear of " + other,
         place + ", where its radius of " + show(post.radius) + " m touches it");
}

Wire MountedPifa::probe(const Feed& feed) const {
  require_length("the feed's radius", feed.radius);
  require_room("the feed", feed);
  return {feed.x, feed.y, 0, antenna_.height, feed.radius, true};
}

Feed MountedPifa::remote_feed() const {
  const double radius =
      std::min({antenna_.height, plate_.box.extent(0), plate_.box.extent(1)}) / 50;
  std::optional<Feed> best;
  double farthest = 0;
  const std::vector<double> x = plate_.lines(0), y = plate_.lines(1);
  for (std::size_t n = 0; n < (x.size() - 1) * (y.size() - 1); ++n) {
    check_interrupt();
    const std::size_t i = n / (y.size() - 1), j = n % (y.size() - 1);
    const Box tile{{x[i], y[j], 0}, {x[i + 1], y[j + 1], 0}};
    for (const double across : {0.5, 0.2, 0.8}) {
      for (const double along : {0.5, 0.2, 0.8, 0.05}) {
        const Feed feed{tile.low[0] + across * tile.extent(0), tile.low[1] + along * tile.extent(1),
                        radius};
        std::vector<double> all = grounded_distances(feed.x, feed.y);
        all.push_back(plate_.box.diagonal() +
                      length(Vec3{feed.x, feed.y, 0} - plate_.box.middle()));
        const double apart = *std::min_element(all.begin(), all.end());
        if (apart > farthest && has_room(feed.x, feed.y) && !is_shorted(feed))
          farthest = apart, best = feed;
      }
    }
  }
  if (!best) throw std::invalid_argument("the plate has no room for a feed: give a frequency");
  return *best;
}

double MountedPifa::rough_resonance() const {
  double longest = 0;
  for (const double x : {plate_.box.low[0], plate_.box.high[0]}) {
    for (const double y : {plate_.box.low[1], plate_.box.high[1]}) {
      double way = infinity;
      if (short_) way = y + gaps(*short_, {{x, y, 0}, {x, y, 0}})[0];
      for (const Wire& pin : pins_) way = std::min(way, std::abs(x - pin.x) + std::abs(y - pin.y));
      longest = std::max(longest, way);
    }
  }
  if (plate_.round) longest *= 0.853;  // π/2 over the first zero of J₁′
  if (longest == infinity) longest = std::max(plate_.box.extent(0), plate_.box.extent(1)) / 2;
  return speed_of_light / (4 * (longest + antenna_.height) * slowing_by(antenna_));
}

}  // namespace pifa_fast::detail::fullwave
