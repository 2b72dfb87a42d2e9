#include "structure/merging.hpp"

#include <set>

#include "math/box_tree.hpp"
#include "planar/arrangement.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double same_direction = 2e-4;  // radians
// The share of the sides that other axes must gain to be worth turning to.
constexpr double least_gain = 0.02;

/// For each, the index of the first that is like it.
template <class Part, class Alike>
std::vector<int> kinds_of(const std::vector<const Part*>& parts, Alike&& alike) {
  std::vector<int> kinds;
  for (const Part* part : parts) {
    const auto first = std::find_if(parts.begin(), parts.end(),
                                    [&](const Part* other) { return alike(*part, *other); });
    kinds.push_back(static_cast<int>(first - parts.begin()));
  }
  return kinds;
}

void append_merged(const Plane& plane, const std::vector<const Sheet*>& sheets, double rounding,
                   std::vector<Sheet>& merged) {
  const std::vector<int> kinds = kinds_of(sheets, [](const Sheet& a, const Sheet& b) {
    return a.thickness == b.thickness && a.solid == b.solid && a.conductivity == b.conductivity;
  });
  std::vector<Outline> layers;
  for (const Sheet* sheet : sheets) layers.push_back(sheet->seen_from(plane));
  const auto kind_of = [&](const Covering& on) { return kinds[on[0]]; };
  for (const auto& [kind, all] : layers.size() == 1 ? std::map<int, Outline>{{0, layers[0]}}
                                                    : overlay(layers, rounding, kind_of)) {
    const Sheet& like = *sheets[static_cast<std::size_t>(kind)];
    for (Outline& outline : connected_parts(all)) {
      check_interrupt();
      Sheet sheet{{plane, std::move(outline)}, like.thickness, like.solid, like.conductivity};
      for (std::size_t i = 0; i < sheets.size(); ++i) {
        if (kinds[i] != kind || distance(sheets[i]->box, sheet.box) > 2 * rounding) continue;
        sheet.parts.push_back(sheets[i]->parts[0]);
      }
      if (sheet.parts.empty()) sheet.parts = like.parts;
      merged.push_back(std::move(sheet));
    }
  }
}

bool same_material(const Dielectric& a, const Dielectric& b) {
  return a.permittivity == b.permittivity && a.frequency == b.frequency;
}

bool same_outline(const Outline& a, const Outline& b, double rounding) {
  return std::equal(
      a.begin(), a.end(), b.begin(), b.end(), [&](const Ring& one, const Ring& other) {
        return std::equal(one.begin(), one.end(), other.begin(), other.end(),
                          [&](Vec2 p, Vec2 q) { return magnitude(p - q) <= rounding; });
      });
}

/// Those whose bounds touch, directly or through others, each in its drawn order.
std::vector<std::vector<const Dielectric*>> clusters_of(const std::vector<Dielectric>& blocks,
                                                        const BoxTree& tree, double rounding) {
  std::vector<std::vector<const Dielectric*>> clusters;
  std::vector<bool> taken(blocks.size());
  for (std::size_t first = 0; first < blocks.size(); ++first) {
    if (taken[first]) continue;
    taken[first] = true;
    std::vector<const Dielectric*> cluster{&blocks[first]};
    for (std::size_t n = 0; n < cluster.size(); ++n) {
      tree.for_each_near(cluster[n]->box, rounding, [&](std::size_t i) {
        if (!taken[i]) taken[i] = true, cluster.push_back(&blocks[i]);
      });
    }
    std::sort(cluster.begin(), cluster.end());
    clusters.push_back(std::move(cluster));
  }
  return clusters;
}

void append_layers(const std::vector<const Dielectric*>& blocks, double rounding,
                   std::vector<Dielectric>& parts) {
  const std::vector<int> kinds = kinds_of(blocks, same_material);
  std::set<double> levels;
  for (const Dielectric* block : blocks) levels.insert({block->box.low[2], block->box.high[2]});
  const auto first = static_cast<std::ptrdiff_t>(parts.size());
  for (auto low = levels.begin(), high = std::next(low); high != levels.end(); ++low, ++high) {
    std::vector<std::size_t> present;
    std::vector<Outline> layers;
    for (std::size_t i = 0; i < blocks.size(); ++i) {
      if (blocks[i]->box.low[2] > *low || blocks[i]->box.high[2] < *high) continue;
      present.push_back(i), layers.push_back(blocks[i]->outline);
    }
    const auto kind_of = [&](const Covering& on) {
      return blocks[present[on.back()]]->permittivity == 1.0 ? -1 : kinds[present[on.back()]];
    };
    for (const auto& [kind, all] : overlay(layers, rounding, kind_of)) {
      for (Outline& outline : connected_parts(all)) {
        check_interrupt();
        Dielectric part = *blocks[static_cast<std::size_t>(kind)];
        part.box = bounds_of(outline), part.box.low[2] = *low, part.box.high[2] = *high;
        part.outline = std::move(outline);
        const auto below =
            std::find_if(parts.begin() + first, parts.end(), [&](const Dielectric& other) {
              return other.box.high[2] == *low && same_material(other, part) &&
                     same_outline(other.outline, part.outline, rounding);
            });
        if (below != parts.end()) {
          below->box.high[2] = *high;
          continue;
        }
        for (auto i = present.rbegin(); i != present.rend(); ++i) {
          if (kinds[*i] == kind && contact(blocks[*i]->box, part.box) == 3)
            part.name = blocks[*i]->name;
        }
        parts.push_back(std::move(part));
      }
    }
  }
}

}  // namespace

std::vector<Sheet> merged_sheets(const std::vector<Sheet>& sheets, double rounding) {
  PlaneList planes(rounding);
  std::vector<std::vector<const Sheet*>> groups;
  for (const Sheet& sheet : sheets) {
    check_interrupt();
    const std::size_t place = planes.add(sheet);
    groups.resize(std::max(groups.size(), place + 1));
    groups[place].push_back(&sheet);
  }
  std::vector<Sheet> merged;
  for (std::size_t i = 0; i < groups.size(); ++i)
    append_merged(planes[i], groups[i], rounding, merged);
  return merged;
}

std::vector<Dielectric> disjoint_blocks(const std::vector<Dielectric>& blocks, double rounding,
                                        std::vector<std::string>& warnings) {
  std::vector<Box> boxes;
  for (const Dielectric& block : blocks) boxes.push_back(block.box);
  const BoxTree tree(std::move(boxes));
  for (const Dielectric& block : blocks) {
    const auto earlier = std::find_if(blocks.data(), &block, [&](const Dielectric& other) {
      return !same_material(other, block) && contact(other.box, block.box) == 3 &&
             !intersection(other.outline, block.outline, rounding).empty();
    });
    if (earlier == &block) continue;
    warnings.push_back(earlier->name + " and " + block.name +
                       " overlap, and the later one fills what they share");
  }
  std::vector<Dielectric> parts;
  for (const auto& cluster : clusters_of(blocks, tree, rounding))
    append_layers(cluster, rounding, parts);
  return parts;
}

Dielectric fitted(Dielectric block, double rounding) {
  std::vector<Vec2> sides;
  for_each_side(block.outline, [&](const Segment& side) { sides.push_back(side.step()); });
  if (const auto [frame, share] = best_frame(sides); share > 0.9) block.frame = frame;
  block.outline = in_own_axes(std::move(block.outline), block.frame);
  const Box plan = bounds_of(block.outline);
  block.box = {at_level(in_plan(plan.low), block.box.low[2]),
               at_level(in_plan(plan.high), block.box.high[2])};
  const double missing = plan.extent(0) * plan.extent(1) - area_of(block.outline);
  if (sides.size() == 4 && missing <= rounding * plan.diagonal()) block.outline.clear();
  return block;
}

std::pair<Frame, double> best_frame(const std::vector<Vec2>& sides) {
  std::vector<std::pair<double, double>>
      found;  // each one's angle within a quarter turn, and length
  double total = 0, on_axes = 0;
  for (const Vec2& side : sides) {
    const double angle = std::remainder(std::atan2(side[1], side[0]), pi / 2),
                 span = magnitude(side);
    total += span, on_axes += std::abs(angle) < 1e-9 ? span : 0;
    found.emplace_back(angle, span);
    if (angle < same_direction - pi / 4) found.emplace_back(angle + pi / 2, span);
  }
  if (2 * on_axes >= total) return {Frame(), total > 0 ? on_axes / total : 1};
  std::sort(found.begin(), found.end());
  double most = on_axes + least_gain * total, best = 0;
  for (std::size_t first = 0, end = 0; first < found.size(); first = end) {
    double sum = 0, squares = 0, moment = 0;
    for (; end < found.size() && found[end].first <= found[first].first + same_direction; ++end) {
      const auto [angle, span] = found[end];
      sum += span, squares += span * span, moment += span * span * angle;
    }
    if (sum > (1 + 1e-6) * most) most = sum, best = moment / squares;
  }
  return {Frame::at(0, 0, best), (best == 0 ? on_axes : most) / total};
}

}  // namespace pifa_fast::detail::fullwave
