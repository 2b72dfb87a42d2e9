// The exact search for the parts of a matching network.
//
// A linear circuit's gain is Σ|N_r|²/|D|², where D and each N_r are linear in the reflection γ of
// every one of its parts. The search finds the parts whose least gain over some points is greatest.
#pragma once

#include <cstddef>
#include <vector>

#include "pifa_fast/constants.hpp"
#include "pifa_fast/views.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

struct PartSearch {
  /// [circuit, point, row, 2^slots]. Row 0 is D. An index's bit i says that slot i's γ is a factor.
  Span<const Complex> amplitudes;
  /// [point, part], none larger than 1.
  Span<const Complex> reflections;
  std::size_t points, rows, slots;
};

/// One of the circuits, and the parts that each of its slots may take.
struct PartLayout {
  std::size_t circuit;
  std::vector<Range> choices;
};

struct ChosenParts {
  std::size_t layout;
  double gain;
  std::vector<std::size_t> parts;
};

/// The best parts of the `count` best layouts, as far as their gain exceeds `floor`; best first.
std::vector<ChosenParts> best_parts(const PartSearch& search,
                                    const std::vector<PartLayout>& layouts, double floor,
                                    std::size_t count);

}  // namespace pifa_fast::detail
