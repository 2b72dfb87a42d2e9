#include "board/plate.hpp"

#include "planar/arrangement.hpp"

namespace pifa_fast::detail::fullwave {

bool PlateFace::covers(Vec3 point) const {
  return holds(box, point) && std::none_of(holes.begin(), holes.end(),
                                           [&](const Box& hole) { return holds(hole, point); });
}

std::vector<double> PlateFace::lines(std::size_t axis) const {
  const double low = box.low[axis], high = box.high[axis];
  std::vector<double> all{low, high};
  for (const Box& hole : holes) {
    all.insert(all.end(),
               {std::clamp(hole.low[axis], low, high), std::clamp(hole.high[axis], low, high)});
  }
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  return all;
}

std::vector<Outline> PlateFace::joined_parts() const {
  if (holes.empty()) return {{ring_round(box)}};
  Outline cut;
  for (const Box& hole : holes) cut.push_back(ring_round(hole));
  return connected_parts(first_less_others({{ring_round(box)}, cut}, 1e-12 * box.diagonal()));
}

pifa_fast::Sheet PlateFace::drawn(double z) const {
  pifa_fast::Sheet sheet =
      drawn_sheet({at_level(in_plan(box.low), z), at_level(in_plan(box.high), z)});
  if (round) sheet.shape = pifa_fast::Sheet::Shape::half_disc;
  for (const Box& hole : holes) {
    sheet.cutouts.push_back({{hole.low[0], hole.high[0]}, {hole.low[1], hole.high[1]}});
  }
  return sheet;
}

}  // namespace pifa_fast::detail::fullwave
