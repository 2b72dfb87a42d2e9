#include "compressed/cluster_tree.hpp"

#include <numeric>

#include "pifa_fast/constants.hpp"
#include "pifa_fast/runtime.hpp"

namespace pifa_fast::detail::compressed {
namespace {

constexpr std::size_t most_in_leaf = 160, most_in_cluster = 8;
constexpr double least_share = 0.35;  // of a half

struct Cut {
  double cost = infinity;
  std::size_t before = 0;  // how many members lie before it
};

/// The rank of a cut grows with the boxes that are nearer to it than they are long. The members
/// are sorted along the axis.
Cut cheapest_cut(const std::vector<std::size_t>& members, const std::vector<Box>& boxes,
                 std::size_t axis) {
  const std::size_t count = members.size();
  std::vector<double> middles, starts, ends;
  for (const std::size_t i : members) {
    const double margin = 1.2 * longest_side(boxes[i]);
    middles.push_back(boxes[i].middle()[axis]);
    starts.push_back(boxes[i].low[axis] - margin), ends.push_back(boxes[i].high[axis] + margin);
  }
  std::sort(starts.begin(), starts.end()), std::sort(ends.begin(), ends.end());
  const double extent = middles.back() - middles.front();
  const auto least = static_cast<std::size_t>(least_share * static_cast<double>(count));
  Cut best;
  for (std::size_t before = least, begun = 0, ended = 0; before <= count - least; ++before) {
    const double at = (middles[before - 1] + middles[before]) / 2;
    while (begun < count && starts[begun] < at) ++begun;
    while (ended < count && ends[ended] < at) ++ended;
    const double skew = 2 * static_cast<double>(before) / static_cast<double>(count) - 1;
    // A cut through a row of equal middles is ragged. A long cluster must not stay long.
    const bool is_ragged = middles[before] - middles[before - 1] <= 1e-9 * extent;
    const double cost = static_cast<double>(begun - ended + 4) * (1 + 2 * skew * skew) *
                        (is_ragged ? 1.5 : 1) / std::pow(extent + 1e-300, 0.3);
    if (cost < best.cost) best = {cost, before};
  }
  return best;
}

}  // namespace

ClusterTree::ClusterTree(const std::vector<Box>& boxes)
    : order_(boxes.size()), places_(boxes.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  clusters_.push_back({{0, boxes.size()}, {}, root});
  for (const std::size_t most : {most_in_leaf, most_in_cluster}) {
    for (std::size_t i = 0; i < clusters_.size(); ++i) {
      if (!clusters_[i].has_halves() && clusters_[i].members.size > most) halve(i, boxes);
      check_interrupt();
    }
    if (most == most_in_leaf) node_count_ = clusters_.size();
  }
  for (std::size_t n = 0; n < order_.size(); ++n) places_[order_[n]] = n;
  for (Cluster& cluster : clusters_) {
    cluster.bounds = boxes[order_[cluster.members.begin]];
    for (std::size_t n = cluster.members.begin; n < cluster.members.end(); ++n)
      cluster.bounds.include(boxes[order_[n]]);
  }
  std::vector<std::size_t> heights(node_count_);
  for (std::size_t node = node_count_; node-- > 0;) {
    const auto [first, second] = clusters_[node].halves;
    if (!is_leaf(node)) heights[node] = 1 + std::max(heights[first], heights[second]);
  }
  levels_.resize(heights[root] + 1);
  for (std::size_t node = 0; node < node_count_; ++node) levels_[heights[node]].push_back(node);
}

bool ClusterTree::is_leaf(std::size_t node) const {
  return clusters_[node].members.size <= most_in_leaf;
}

std::size_t ClusterTree::work() const {
  std::size_t sum = 0;
  for (std::size_t node = 0; node < node_count_; ++node) sum += clusters_[node].members.size;
  return sum;
}

void ClusterTree::halve(std::size_t index, const std::vector<Box>& boxes) {
  const Range all = clusters_[index].members;
  std::vector<std::size_t> members(&order_[all.begin], order_.data() + all.end());
  Cut best;
  for (const std::size_t axis : all_axes) {
    std::stable_sort(members.begin(), members.end(), [&](std::size_t a, std::size_t b) {
      return boxes[a].low[axis] + boxes[a].high[axis] < boxes[b].low[axis] + boxes[b].high[axis];
    });
    if (const Cut cut = cheapest_cut(members, boxes, axis); cut.cost < best.cost) {
      best = cut;
      std::copy(members.begin(), members.end(), &order_[all.begin]);
    }
  }
  clusters_[index].halves = {clusters_.size(), clusters_.size() + 1};
  clusters_.push_back({{all.begin, best.before}, {}, index});
  clusters_.push_back({{all.begin + best.before, all.size - best.before}, {}, index});
}

// Too few nodes for the threads are taken in turn, and the threads share the work within each.
void ClusterTree::for_each_in(const std::vector<std::size_t>& nodes, const Visit& visit) const {
  const bool in_turn = nodes.size() < 2 * static_cast<std::size_t>(get_threads());
  run_tasks(nodes.size(), in_turn ? 0 : 1e9, [&](std::size_t n) { visit(nodes[n]); });
}

void ClusterTree::upward(const Visit& visit) const {
  for (const auto& level : levels_) for_each_in(level, visit);
}

void ClusterTree::downward(const Visit& visit) const {
  for (std::size_t height = levels_.size(); height-- > 0;) for_each_in(levels_[height], visit);
}

}  // namespace pifa_fast::detail::compressed
