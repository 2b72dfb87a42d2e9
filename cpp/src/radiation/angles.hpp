#pragma once

#include <vector>

#include "pifa_fast/views.hpp"
#include "radiation/field_kernels.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

/// Part of an axis of angles, padded with the angle 0 to whole packs.
struct ResolvedAngles {
  std::vector<double> sin, cos;
  std::vector<double> visible;  // as a polar angle: 1 above the ground plane, 0 below
  std::size_t size;             // without the padding

  ResolvedAngles(const Values& angles, Range part)
      : sin(round_up(part.size, pack_multiple)),
        cos(sin.size()),
        visible(sin.size()),
        size(part.size) {
    std::vector<double> padded(sin.size());
    angles.copy(part.begin, part.size, padded.data());
    dispatch([&](auto path) {
      resolve_angles(path, padded.data(), padded.size(), sin.data(), cos.data(), visible.data());
    });
  }
};

}  // namespace pifa_fast::detail
