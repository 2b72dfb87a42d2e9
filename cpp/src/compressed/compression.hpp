// All that a mesh's compressed matrix has which no frequency changes. See docs/large.md.
#pragma once

#include "compressed/fronts.hpp"

namespace pifa_fast::detail::compressed {

struct Compression {
  explicit Compression(std::shared_ptr<const Mesh> of);
  Compression(const Compression&) = delete;
  Compression& operator=(const Compression&) = delete;

  /// The least that a solve takes, with the waves at so many wavenumbers.
  double bytes_with(std::size_t wavenumbers) const;

  std::shared_ptr<const Mesh> mesh;
  Sources sources;
  TermOrder order;
  LocalTerms locals;
  Skeletons skeletons;
  std::vector<Front> fronts;
};

}  // namespace pifa_fast::detail::compressed
