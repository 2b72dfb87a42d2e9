#include "structure/snapping.hpp"

#include <set>

#include "math/box_tree.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t settling_rounds = 8;

struct Corner {
  Vec3* point;
  std::size_t next, part;
  bool held[3] = {};  // along each axis, by a side that is in line with others
};

class Snapper {
 public:
  Snapper(DrawnParts& drawn, double tolerance)
      : drawn_(drawn), parts_(drawn.outlined()), tolerance_(tolerance) {
    for (std::size_t part = 0; part < parts_.size(); ++part) {
      const std::size_t begin = corners_.size();
      for (Polygon& ring : parts_[part]->rings) {
        const std::size_t first = corners_.size();
        for (std::size_t i = 0; i < ring.size(); ++i) {
          corners_.push_back({&ring[i], first + (i + 1) % ring.size(), part});
        }
      }
      ranges_.push_back({begin, corners_.size() - begin});
    }
  }

  bool run(const std::vector<Box>& fixed) {
    if (drawn_.on_infinite_ground) kept_[2].insert(0);
    for (Box box : fixed) {
      for (std::size_t axis : all_axes)
        box.low[axis] = aligned(axis, box.low[axis]), aligned(axis, box.high[axis]);
    }
    for (std::size_t part = 0; part < parts_.size(); ++part) align_sides(part);
    for (Wire& wire : drawn_.wires) {
      for (double* end : {&wire.bottom, &wire.top}) move(*end, aligned(2, *end));
    }
    const auto is_held = [](const Corner& corner) { return corner.held[0] && corner.held[1]; };
    if (std::all_of(corners_.begin(), corners_.end(), is_held)) return moved_;
    std::vector<Box> boxes;
    for (const Corner& corner : corners_) {
      boxes.push_back(side_after(corner).bounds());
      if (const auto top = parts_[corner.part]->top) boxes.back().high[2] = *top;
    }
    const BoxTree sides(boxes);
    for (std::size_t round = 0; round < settling_rounds; ++round) {
      double furthest = 0;
      for (std::size_t i = 0; i < corners_.size(); ++i) {
        furthest = std::max(furthest, attach(i, sides, round > 0));
      }
      if (round > 0 && furthest < 1e-6 * tolerance_) break;
    }
    return moved_;
  }

 private:
  Line side_after(const Corner& corner) const {
    return {*corner.point, *corners_[corner.next].point};
  }

  void move(double& value, double to) {
    moved_ |= value != to;
    value = to;
  }

  double aligned(std::size_t axis, double value) {
    std::set<double>& kept = kept_[axis];
    const auto next = kept.lower_bound(value);
    const double above = next == kept.end() ? infinity : *next;
    const double below = next == kept.begin() ? -infinity : *std::prev(next);
    const double nearest = above - value <= value - below ? above : below;
    return std::abs(nearest - value) <= tolerance_ ? nearest : *kept.insert(next, value);
  }

  /// The axes along which a side extends by more than a slight tilt would explain.
  std::array<bool, 3> extents_of(const Corner& corner) const {
    const Vec3 step = side_after(corner).step();
    const double span = length(step);
    const double slack =
        std::min({tolerance_, 0.01 * span, std::max(tolerance_ / 16, 1e-4 * span)});
    return {std::abs(step[0]) > slack, std::abs(step[1]) > slack, std::abs(step[2]) > slack};
  }

  void align_sides(std::size_t part) {
    check_interrupt();
    const Range own = ranges_[part];
    std::vector<std::array<bool, 3>> extents;
    bool rectilinear = true;
    for (std::size_t i = own.begin; i < own.end(); ++i) {
      const auto [x, y, z] = extents.emplace_back(extents_of(corners_[i]));
      rectilinear &= x + y + z <= 1;
    }
    for (std::size_t i = own.begin; i < own.end(); ++i) {
      const std::array<bool, 3>& extends = extents[i - own.begin];
      // A short side of an arc, or the end of a slanted wall, is in line with nothing.
      const bool follows_axis =
          !extends[2] && length(side_after(corners_[i]).step()) > 16 * tolerance_;
      for (std::size_t axis : all_axes) {
        if (extends[axis] || (axis < 2 && !rectilinear && !follows_axis)) continue;
        Corner &from = corners_[i], &to = corners_[from.next];
        const double start = (*from.point)[axis], end = (*to.point)[axis];
        const double at = aligned(axis, to.held[axis]     ? end
                                        : from.held[axis] ? start
                                                          : (start + end) / 2);
        for (Corner* each : {&from, &to}) move((*each->point)[axis], at), each->held[axis] = true;
      }
    }
    if (auto& top = parts_[part]->top) move(*top, aligned(2, *top));
  }

  /// Moves a corner to the nearest corner of another part, or else to its nearest side, and tells
  /// how far. Metal does not move to a block.
  double attach(std::size_t index, const BoxTree& sides, bool to_later_parts) {
    check_interrupt();
    const Corner& corner = corners_[index];
    const std::optional<double> top = parts_[corner.part]->top;
    const Vec3 own = *corner.point;
    Vec3 best = own;
    std::pair<bool, double> least{true, infinity};
    sides.for_each_near(
        box_of(own, at_level(in_plan(own), top.value_or(own[2]))), 3 * tolerance_,
        [&](std::size_t i) {
          const Corner& other = corners_[i];
          if (other.part == corner.part || (!top && parts_[other.part]->top)) return;
          if (other.part > corner.part && !to_later_parts && !(other.held[0] || other.held[1]))
            return;
          Line side = side_after(other);
          if (top) side.from[2] = side.to[2] = own[2];
          for (const bool to_side : {false, true}) {
            const Vec3 target = to_side ? side.nearest(own) : side.from;
            bool allowed = length(target - own) <= tolerance_;
            for (std::size_t axis : all_axes)
              allowed &= !corner.held[axis] || target[axis] == own[axis];
            const std::pair rank(to_side, length(target - own));
            if (allowed && rank < least) least = rank, best = target;
          }
        });
    if (length(best - own) == 0) return 0;
    const Range part = ranges_[corner.part];
    // The end of a vertical wall stays vertical.
    for (std::size_t i = part.begin; i < part.end() && part.size <= 64; ++i) {
      Vec3& other = *corners_[i].point;
      if (in_plan(other) == in_plan(own)) other[0] = best[0], other[1] = best[1];
    }
    *corner.point = best;
    moved_ = true;
    return length(best - own);
  }

  DrawnParts& drawn_;
  const std::vector<DrawnPart*> parts_;
  const double tolerance_;
  std::vector<Corner> corners_;
  std::vector<Range> ranges_;  // of each part's corners
  std::set<double> kept_[3];
  bool moved_ = false;
};

}  // namespace

bool snap(DrawnParts& parts, double tolerance, const std::vector<Box>& fixed) {
  return Snapper(parts, tolerance).run(fixed);
}

bool is_rectilinear(const DrawnPart& part) {
  for (const Polygon& ring : part.rings) {
    for (std::size_t i = 0; i < ring.size(); ++i) {
      if (dimensions(box_of(ring[i], ring[(i + 1) % ring.size()])) > 1) return false;
    }
  }
  return true;
}

}  // namespace pifa_fast::detail::fullwave
