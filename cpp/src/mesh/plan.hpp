// A mesh's cells before anything is built on them, and the unknowns that they will have.
#pragma once

#include <map>

#include "mesh/crossings.hpp"

namespace pifa_fast::detail::fullwave {

/// The greatest size of the whole, or of a block in its own wavelengths.
double size_in_wavelengths(const Conductors& conductors, double frequency);

struct MeshPlan {
  Cells cells;
  std::vector<Crossing> crossings;
};

/// Nothing, if the metal or the bare faces have over `most` cells. It points into `conductors`.
std::optional<MeshPlan> plan_mesh(const Conductors& conductors, Fineness fineness,
                                  std::size_t most);

struct PartCost {
  double unknowns = 0;
  std::optional<Box> bounds = {};
};

struct BlockCost {
  double patches, loops;
  double layers;  // of voxels, along its shortest side
};

struct MeshCost {
  double unknowns = 0, ports = 0;
  std::vector<BlockCost> blocks = {};
  std::map<std::string, PartCost> parts = {};  // by name

  void add(const std::string& name, double more, const std::optional<Box>& bounds = {});
};

/// With `finer`, it is scaled to a mesh that is so many times finer than the plan.
MeshCost cost_of(const Conductors& conductors, const MeshPlan& plan, Fineness fineness,
                 double finer = 1);

}  // namespace pifa_fast::detail::fullwave
