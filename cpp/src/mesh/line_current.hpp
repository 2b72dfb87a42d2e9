// The current that runs beside an edge or a bend, and the terms that are made of it.
#pragma once

#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// In amperes, at the distance s along a line: mean + slope·s for each function.
class LineCurrent {
 public:
  /// Adds what flows in a strip of a patch that is `depth` wide. The line has s = 0 at `origin`.
  void add(const Mesh& mesh, std::size_t patch, double depth, Vec3 origin, Vec3 along);

  /// Appends the symmetric part of factor·∫I·I′ ds. The other has the same origin and direction.
  void add_products(const LineCurrent& other, Between span, double factor, Sparse& entries) const;

 private:
  struct Term {
    std::size_t function;
    double mean, slope;
  };
  std::vector<Term> terms_;
};

/// The loss that is due to a current's crowding within a cell, as ∫f·f′ dS for each metal.
class Crowding {
 public:
  /// For a cell of this depth.
  Sparse& entries(Foil foil, double depth);
  void add_to(Mesh& mesh) const;

 private:
  struct Sums {
    Sparse entries;
    double log_depths = 0, count = 0;
  };
  std::map<Foil, Sums> sums_;
};

/// Appends the entries, with one for each place.
void append_merged(Sparse& to, const Sparse& entries, std::size_t size);

}  // namespace pifa_fast::detail::fullwave
