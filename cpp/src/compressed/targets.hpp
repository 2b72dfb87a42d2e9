// Where a node's field is looked at: at all the sources beside it, and at ever fewer farther off.
#pragma once

#include "compressed/sources.hpp"

namespace pifa_fast::detail::compressed {

struct Targets {
  Selection sources;
  std::vector<Vector> counts;  // how many each stands for
};

/// The sources that are still in play, each field's in rising order.
class ActiveSources {
 public:
  ActiveSources(const Sources& all, Selection active);

  Targets targets_for(std::size_t node) const;

 private:
  void add_targets(std::size_t cluster, std::size_t node, Targets& found) const;
  void add_some(Range supports, std::size_t most, Targets& found) const;

  const Sources& all_;
  Selection active_, supports_of_;
  std::vector<std::size_t> supports_;  // of any field
};

}  // namespace pifa_fast::detail::compressed
