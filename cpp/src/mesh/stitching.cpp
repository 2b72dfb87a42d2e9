#include "mesh/stitching.hpp"

namespace pifa_fast::detail::fullwave {

Stitching::Stitching(const Conductors& conductors, Fineness fineness)
    : longest_reach_(fineness.wavelength() / cells_in_open) {
  for (const Wire& wire : conductors.wires) {
    if (wire.refines || wire.driven) continue;
    double index = 1;
    for (const Dielectric& block : conductors.blocks) {
      if (block.distance_to(wire.axis().middle()) == 0) index = std::max(index, block.index());
    }
    if (posts_.empty() || distance(posts_.back().axis, wire.axis()) > 0) {
      posts_.push_back({wire.axis(), wire.radius, longest_reach_});
    }
    posts_.back().axis.include(wire.axis());
    posts_.back().reach = std::min(posts_.back().reach, longest_reach_ / index);
  }
  for (const Post& post : posts_) tree_.add(post.axis);
}

bool Stitching::joins(const Face& a, const Face& b, const Line& near) const {
  if (posts_.empty() || !a.plane.is_level() || !b.plane.is_level()) return false;
  const double steps = std::ceil(8 * length(near.step()) / longest_reach_);
  for (double i = 0; i <= steps; ++i) {
    const Vec3 point = near.at(i / std::max(steps, 1.0));
    bool found = false;
    tree_.for_each_near({point, point}, longest_reach_, [&](std::size_t index) {
      const auto& [axis, radius, reach] = posts_[index];
      const auto meets = [&, &axis = axis, radius = radius](const Face& face) {
        return overlap(axis, face.box, 2) >= 0 &&
               distance(face.outline, in_plan(axis.low)) < radius;
      };
      found = found || (distance(axis, {point, point}) < reach && meets(a) && meets(b));
    });
    if (!found) return false;
  }
  return true;
}

}  // namespace pifa_fast::detail::fullwave
