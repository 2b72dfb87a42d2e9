#include "compressed/compression.hpp"

#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

// What a source of unit energy may leave of its field outside a node. The second bears only on the
// factors, whose error a sweep removes.
constexpr double skeleton_tolerance = 2e-5, front_tolerance = 1e-3;

}  // namespace

Compression::Compression(std::shared_ptr<const Mesh> of)
    : mesh(std::move(of)), sources(*mesh), order(sources), locals(sources) {
  Steps steps(7);
  steps.next(6);
  skeletons = Skeletons(sources, skeleton_tolerance);
  steps.next(1);
  fronts = plan_fronts(sources, skeletons, locals, front_tolerance);
}

double Compression::bytes_with(std::size_t wavenumbers) const {
  const auto entries_of = [](const Matrix& matrix) { return matrix.rows() * matrix.stride(); };
  std::size_t doubles = 0, largest = 0;
  for (std::size_t node = 0; node < fronts.size(); ++node) {
    const Front& front = fronts[node];
    const std::size_t size = front.variables.size();
    doubles += entries_of(front.shares) + 2 * front.redundant() * size;
    largest = std::max(largest, size);
    for (const auto& side : front.sides) {
      for (const Strengths& own : side) doubles += entries_of(own.values);
    }
    for (const Matrix& block : skeletons.nodes[node].statics)
      doubles += (1 + wavenumbers) * entries_of(block);
    for (const Interpolation& own : skeletons.nodes[node].interpolations)
      doubles += entries_of(own.shares);
  }
  return static_cast<double>(sizeof(double) * (doubles + 4 * largest * largest));
}

}  // namespace pifa_fast::detail::compressed
