#include "radiation/meridians.hpp"
#include "radiation/radiate.hpp"

namespace pifa_fast::detail {

void radiate_grid(const Source& source, const Values& theta, const Values& phi, double frequency,
                  FieldOutput out) {
  const Extent grid{theta.size(), phi.size()};
  if (!PolarNodes::pay(source, grid, frequency)) {
    return radiate_scattered(source, theta.repeated(1, grid.columns), phi.repeated(grid.rows, 1),
                             frequency, out);
  }
  const PolarNodes nodes(source, theta, frequency);
  // Whole rows are written where they fit, since memory is fastest along long runs.
  parallel_tiles(
      grid, {128, nodes.most_columns()}, 2,
      [&](Range columns) { return Meridians(nodes, ResolvedAngles(phi, columns)); },
      [&](const Meridians& meridians, Range rows, Range columns) {
        const std::size_t corner = rows.begin * grid.columns + columns.begin;
        meridians.write(ResolvedAngles(theta, rows), out.e_theta.data + corner,
                        out.e_phi.data + corner, grid.columns);
      });
}

}  // namespace pifa_fast::detail
