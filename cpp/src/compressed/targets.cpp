#include "compressed/targets.hpp"

namespace pifa_fast::detail::compressed {
namespace {

// A cluster that is smaller than its distance sees a smooth field, and so many stand for it.
constexpr std::size_t supports_in_sample = 6;

Range places_within(const std::vector<std::size_t>& rising, Range values) {
  const auto begin = std::lower_bound(rising.begin(), rising.end(), values.begin);
  const auto end = std::lower_bound(begin, rising.end(), values.end());
  return {static_cast<std::size_t>(begin - rising.begin()), static_cast<std::size_t>(end - begin)};
}

}  // namespace

ActiveSources::ActiveSources(const Sources& all, Selection active)
    : all_(all), active_(std::move(active)), supports_of_(active_.size()) {
  std::vector<bool> is_used(all.supports.size());
  for (std::size_t f = 0; f < active_.size(); ++f) {
    for (const std::size_t i : active_[f])
      is_used[supports_of_[f].emplace_back(all.fields[f].sources[i].support)] = true;
  }
  for (std::size_t i = 0; i < is_used.size(); ++i) {
    if (is_used[i]) supports_.push_back(i);
  }
}

Targets ActiveSources::targets_for(std::size_t node) const {
  Targets found{Selection(active_.size()), std::vector<Vector>(active_.size())};
  add_targets(ClusterTree::root, node, found);
  return found;
}

void ActiveSources::add_targets(std::size_t index, std::size_t node, Targets& found) const {
  if (index == node) return;
  const Cluster &cluster = all_.tree[index], &own = all_.tree[node];
  if (!cluster.members.holds(own.members.begin)) {
    const std::size_t count = places_within(supports_, cluster.members).size;
    if (count <= supports_in_sample ||
        cluster.bounds.diagonal() < distance(cluster.bounds, own.bounds))
      return add_some(cluster.members, supports_in_sample, found);
    if (!cluster.has_halves()) return add_some(cluster.members, count, found);
  }
  for (const std::size_t half : cluster.halves) add_targets(half, node, found);
}

// The fields pick the same supports where they can, since one evaluation serves them all.
void ActiveSources::add_some(Range supports, std::size_t most, Targets& found) const {
  const Range used = places_within(supports_, supports);
  for (std::size_t f = 0; f < active_.size(); ++f) {
    const std::vector<std::size_t>& on = supports_of_[f];
    const Range own = places_within(on, supports);
    std::vector<std::size_t>& picked = found.sources[f];
    const std::size_t before = picked.size();
    if (used.size <= most || own.size <= most) {
      picked.insert(picked.end(), active_[f].data() + own.begin, active_[f].data() + own.end());
    } else {
      for (std::size_t n = 0, next = own.begin; n < most && next < own.end(); ++n) {
        const std::size_t aim = supports_[used.begin + (2 * n + 1) * used.size / (2 * most)];
        // At the aim, but with enough left for the picks that follow.
        const std::size_t last = own.end() - std::min(most - n, own.end() - next);
        next = static_cast<std::size_t>(std::lower_bound(&on[next], &on[last], aim) - on.data());
        for (const std::size_t support = on[next]; next < own.end() && on[next] == support; ++next)
          picked.push_back(active_[f][next]);
      }
    }
    if (picked.size() > before) {
      found.counts[f].resize(picked.size(), static_cast<double>(own.size) /
                                                static_cast<double>(picked.size() - before));
    }
  }
}

}  // namespace pifa_fast::detail::compressed
