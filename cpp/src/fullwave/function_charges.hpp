#pragma once

#include "integrals/wave_kernels.hpp"
#include "mesh/mesh.hpp"

namespace pifa_fast::detail::fullwave {

/// Each function's charge on each of its pieces.
struct FunctionCharges {
  std::vector<PieceCharge> all;    // by function
  std::vector<std::size_t> first;  // of each function, and their end

  explicit FunctionCharges(const Mesh& mesh) : first(mesh.functions + 2) {
    const auto for_each_charge = [&](auto&& visit) {
      for (std::size_t i = 0; i < mesh.pieces.size(); ++i) {
        for (const LocalFunction& local : mesh.pieces[i].locals) {
          if (local.divergence != 0) visit(local.function, PieceCharge{i, local.divergence});
        }
      }
    };
    for_each_charge([&](std::size_t function, PieceCharge) { ++first[function + 2]; });
    std::partial_sum(first.begin(), first.end(), first.begin());
    all.resize(first.back());
    for_each_charge(
        [&](std::size_t function, PieceCharge own) { all[first[function + 1]++] = own; });
  }

  template <class Visit>
  void for_each_of(std::size_t function, Visit&& visit) const {
    for (std::size_t n = first[function]; n < first[function + 1]; ++n) visit(all[n]);
  }
};

}  // namespace pifa_fast::detail::fullwave
