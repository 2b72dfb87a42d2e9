// Boxes in space, halved again and again where the cut meets the fewest.
#pragma once

#include <vector>

#include "math/space.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::compressed {

struct Cluster {
  Range members;  // in the tree's order
  Box bounds;
  std::size_t parent;
  std::array<std::size_t, 2> halves = {};  // 0 if it has none

  bool has_halves() const { return halves[0] > 0; }
};

/// Its *nodes* are the clusters down to the leaves. The smaller ones within a leaf serve only to
/// pick a few members that are spread evenly.
class ClusterTree {
 public:
  explicit ClusterTree(const std::vector<Box>& boxes);

  static constexpr std::size_t root = 0;
  /// The nodes come first.
  const Cluster& operator[](std::size_t index) const { return clusters_[index]; }
  std::size_t node_count() const { return node_count_; }
  bool is_leaf(std::size_t node) const;
  /// The box in each place.
  const std::vector<std::size_t>& order() const { return order_; }
  std::size_t place_of(std::size_t box) const { return places_[box]; }

  /// The nodes by their height, from the leaves up to the root.
  const std::vector<std::vector<std::size_t>>& levels() const { return levels_; }

  /// The members of all nodes, for a job that takes about as long on each level.
  std::size_t work() const;

  /// These call visit(node) in threads: a node after its halves, or before them.
  using Visit = std::function<void(std::size_t)>;
  void upward(const Visit& visit) const;
  void downward(const Visit& visit) const;
  void for_each_in(const std::vector<std::size_t>& nodes, const Visit& visit) const;

 private:
  void halve(std::size_t index, const std::vector<Box>& boxes);

  std::vector<Cluster> clusters_;
  std::size_t node_count_ = 0;
  std::vector<std::size_t> order_, places_;
  std::vector<std::vector<std::size_t>> levels_;
};

inline double longest_side(const Box& box) {
  return std::max({box.extent(0), box.extent(1), box.extent(2)});
}

}  // namespace pifa_fast::detail::compressed
