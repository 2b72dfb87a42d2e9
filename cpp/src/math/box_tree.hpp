// Finds the boxes near a box in logarithmic time: a forest of bounding-volume hierarchies.
#pragma once

#include <numeric>
#include <vector>

#include "math/frame.hpp"

namespace pifa_fast::detail {

class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(std::vector<Box> boxes)
      : boxes_(std::move(boxes)), nodes_(boxes_.size()), order_(boxes_.size()) {
    std::iota(order_.begin(), order_.end(), std::size_t{0});
    build(0, boxes_.size());
    ends_.push_back(boxes_.size());
  }

  /// Its index is the number of boxes before it. Trees of like size are joined, as a binary
  /// counter carries.
  void add(const Box& box) {
    order_.push_back(boxes_.size());
    boxes_.push_back(box), nodes_.push_back(box);
    const std::size_t end = boxes_.size();
    if (end - ends_.back() < 2 * leaf_size) return;
    while (ends_.size() > 1 && ends_.back() - ends_.end()[-2] <= end - ends_.back()) {
      ends_.pop_back();
    }
    build(ends_.back(), end);
    ends_.push_back(end);
  }

  /// Calls visit(index) for each that is within `reach` of the box along every axis.
  template <class Visit>
  void for_each_near(const Box& box, double reach, Visit&& visit) const {
    const Vec3 margin{reach, reach, reach};
    const Box wide{box.low - margin, box.high + margin};
    for (std::size_t i = 1; i < ends_.size(); ++i) search(ends_[i - 1], ends_[i], wide, visit);
    scan(ends_.back(), boxes_.size(), wide, visit);
  }

 private:
  static constexpr std::size_t leaf_size = 6;

  static bool meet(const Box& a, const Box& b) {
    return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] &&
           b.low[1] <= a.high[1] && a.low[2] <= b.high[2] && b.low[2] <= a.high[2];
  }

  /// A range's bounds are kept at its middle.
  void build(std::size_t begin, std::size_t end) {
    if (end - begin <= leaf_size) return;
    const std::size_t middle = (begin + end) / 2;
    Box all = boxes_[order_[begin]];
    for (std::size_t i = begin; i < end; ++i) all.include(boxes_[order_[i]]);
    std::size_t axis = all.extent(1) > all.extent(0);
    if (all.extent(2) > all.extent(axis)) axis = 2;
    std::nth_element(order_.data() + begin, order_.data() + middle, order_.data() + end,
                     [&](std::size_t a, std::size_t b) {
                       return boxes_[a].low[axis] + boxes_[a].high[axis] <
                              boxes_[b].low[axis] + boxes_[b].high[axis];
                     });
    nodes_[middle] = all;
    build(begin, middle);
    build(middle, end);
  }

  template <class Visit>
  void scan(std::size_t begin, std::size_t end, const Box& box, Visit& visit) const {
    for (std::size_t i = begin; i < end; ++i) {
      if (meet(boxes_[order_[i]], box)) visit(order_[i]);
    }
  }

  template <class Visit>
  void search(std::size_t begin, std::size_t end, const Box& box, Visit& visit) const {
    if (end - begin <= leaf_size) return scan(begin, end, box, visit);
    const std::size_t middle = (begin + end) / 2;
    if (!meet(nodes_[middle], box)) return;
    search(begin, middle, box, visit);
    search(middle, end, box, visit);
  }

  std::vector<Box> boxes_, nodes_;
  std::vector<std::size_t> order_, ends_{0};
};

/// Points, of which those within a tolerance of an earlier one are that one.
class PointSet {
 public:
  static constexpr std::size_t none = ~std::size_t{0};

  PointSet() = default;
  /// Of points that are known to differ.
  explicit PointSet(std::vector<Vec3> points) : points_(std::move(points)) {
    std::vector<Box> boxes;
    for (const Vec3& point : points_) boxes.push_back({point, point});
    tree_ = BoxTree(std::move(boxes));
  }

  std::size_t size() const { return points_.size(); }
  Vec3 operator[](std::size_t index) const { return points_[index]; }

  /// Or `none`, if all are further than `reach`.
  std::size_t nearest(Vec3 point, double reach) const {
    std::size_t found = none;
    for_each_near({point, point}, reach, [&](std::size_t i) {
      const double apart = length(points_[i] - point);
      if (apart < reach || (apart == reach && i < found)) found = i, reach = apart;
    });
    return found;
  }

  std::size_t add(Vec3 point, double tolerance) {
    if (const std::size_t known = nearest(point, tolerance); known != none) return known;
    points_.push_back(point);
    tree_.add({point, point});
    return points_.size() - 1;
  }

  template <class Visit>
  void for_each_near(const Box& box, double reach, Visit&& visit) const {
    tree_.for_each_near(box, reach, visit);
  }

  /// Those within `tolerance` of a segment and between its ends, in their order along it.
  std::vector<std::size_t> between(Vec3 from, Vec3 to, double tolerance) const {
    std::vector<std::size_t> found;
    const Vec3 step = to - from;
    const double span = length(step);
    const auto place = [&](std::size_t i) { return dot(points_[i] - from, step) / span; };
    for_each_near(box_of(from, to), tolerance, [&](std::size_t i) {
      if (place(i) > tolerance / 2 && place(i) < span - tolerance / 2 &&
          length(cross(points_[i] - from, step)) <= tolerance * span) {
        found.push_back(i);
      }
    });
    std::sort(found.begin(), found.end(),
              [&](std::size_t a, std::size_t b) { return place(a) < place(b); });
    return found;
  }

 private:
  std::vector<Vec3> points_;
  BoxTree tree_;
};

}  // namespace pifa_fast::detail
