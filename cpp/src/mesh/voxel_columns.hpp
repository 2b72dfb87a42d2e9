// A block's outline, cut by a grid into the columns in which its voxels stand.
#pragma once

#include "mesh/polygon.hpp"
#include "planar/outline.hpp"

namespace pifa_fast::detail::fullwave {

class VoxelColumns {
 public:
  /// A connected part of the material in one square of the grid, with any slivers beside it.
  struct Column {
    double area;
    /// The rectangle with its centroid and second moments: its centre and axes, and its size.
    Frame frame;
    Vec2 size;
    std::vector<std::size_t> borders = {};
  };
  /// Where two columns meet.
  struct Border {
    std::size_t columns[2];
    std::vector<Segment> openings;
  };
  /// Borders, in the order in which they are crossed.
  using Path = std::vector<std::size_t>;
  struct Cycle {
    std::size_t start;
    Path path;
  };

  /// The outline is one connected piece, and the grid covers its bounds.
  VoxelColumns(const Outline& outline, std::array<std::size_t, 2> counts);

  const std::vector<Column>& columns() const { return columns_; }
  const std::vector<Border>& borders() const { return borders_; }
  std::size_t across(std::size_t border, std::size_t from) const {
    return borders_[border].columns[borders_[border].columns[0] == from];
  }

  /// The one that holds the point, or else the nearest.
  std::size_t column_at(Vec2 point) const;
  /// A shortest one within the material.
  Path path(std::size_t from, std::size_t to) const;
  /// Short ones, of which any closed path is a sum in just one way.
  std::vector<Cycle> cycles() const;

 private:
  /// Convex, and within one square.
  struct Fragment {
    Outline outline;
    std::size_t square, column;
  };
  struct Contact {
    std::size_t fragments[2];
    Segment opening;
  };

  std::vector<Contact> cut(const Outline& outline);
  void group(const std::vector<Contact>& contacts);
  void measure_columns();
  double line(std::size_t axis, std::size_t index) const {
    return bounds_.low[axis] + static_cast<double>(index) * size_[axis];
  }
  std::size_t index_at(std::size_t axis, double at) const;
  /// Across the borders before `end` alone, which must join the two.
  Path search(std::size_t from, std::size_t to, std::size_t end) const;

  Box bounds_;
  std::array<std::size_t, 2> counts_;
  Vec2 size_;
  std::vector<Fragment> fragments_;
  std::vector<std::vector<std::size_t>> in_square_;  // fragments
  std::vector<Column> columns_;
  std::vector<Border> borders_;
};

}  // namespace pifa_fast::detail::fullwave
