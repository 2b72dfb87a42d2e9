#include "dielectric/slices.hpp"

#include <set>

#include "mesh/polygon.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

using Stretch = HeatKernelTable::Stretch;

// Each pair of stretches needs tables of its own.
constexpr std::size_t most_tilted_stretches = 128;

class Slicer {
 public:
  Slicer(const Mesh& mesh, const DielectricRegion& region)
      : mesh_(mesh),
        region_(region),
        block_(region.block),
        outline_(region.outline()),
        step_(1e-9 * block_.box.diagonal()) {}

  std::vector<Slice> run(std::size_t first) {
    for (std::size_t i = first; i < region_.patches.size(); ++i) {
      check_interrupt();
      if (!add_rod(i) && !add_straight(i)) add_tilted(i);
    }
    gather_tilted_stretches();
    return std::move(slices_);
  }

 private:
  const Patch& patch(std::size_t i) const { return mesh_.patches[region_.patches[i]]; }

  Polygon corners_of(const Piece& piece) const {
    Polygon corners(piece.corners, piece.corners + piece.corner_count);
    for (Vec3& corner : corners) corner = block_.frame.own(corner) - Vec3{0, 0, block_.box.low[2]};
    return corners;
  }

  Stretch stretch_of(const Polygon& corners) const {
    Box bounds{corners[0], corners[0]};
    for (const Vec3& corner : corners) bounds.include(corner);
    const double low = rounded_within(bounds.low[2], block_.box.extent(2), step_);
    const double high = rounded_within(bounds.high[2], block_.box.extent(2), step_);
    return {low, high - low < 3 * step_ ? low : high};
  }

  void add(std::size_t i, double measure, const std::vector<Ring>& parts, Stretch z, bool tilted) {
    std::vector<double> key;
    for (const Ring& part : parts) {
      for (const Vec2& corner : part) key.insert(key.end(), {corner[0], corner[1]});
      key.push_back(infinity);
    }
    auto& plan = known_[key];
    if (!plan) plan = std::make_shared<Projection>(parts);
    slices_.push_back({i, measure / patch(i).measure, plan, z, tilted});
  }

  /// One that would reach past a wall is moved inward, and then made thinner.
  bool add_rod(std::size_t i) {
    const Piece& wire = mesh_.pieces[patch(i).pieces.begin];
    if (!wire.is_wire()) return false;
    const Polygon ends = corners_of(wire);
    Vec2 centre = in_plan(ends[0]);
    double half = half_rod(wire);
    for (int tries = 0; tries < 16; ++tries) {
      Segment wall{};
      double clear = infinity;
      for_each_side(outline_, [&](const Segment& side) {
        if (distance(side, centre) < clear) clear = distance(side, centre), wall = side;
      });
      const Vec2 inward = left_of(direction(wall.step()));
      const double lack = half * (std::abs(inward[0]) + std::abs(inward[1])) - clear;
      if (lack < step_) break;
      centre = centre + lack / 2 * inward;
      half -= lack / 2 / (std::abs(inward[0]) + std::abs(inward[1]));
    }
    const Vec3 middle = at_level(centre, 0), corner{half, half, 0};
    add(i, patch(i).measure, {ring_round({middle - corner, middle + corner})}, stretch_of(ends),
        false);
    return true;
  }

  bool add_straight(std::size_t i) {
    std::map<Stretch, std::pair<std::vector<Ring>, double>> groups;
    for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end(); ++p) {
      const Polygon corners = corners_of(mesh_.pieces[p]);
      const Stretch z = stretch_of(corners);
      Ring ring;
      for (const Vec3& corner : corners) ring.push_back(in_plan(corner));
      if (z.first < z.second) {
        const double narrowest =
            std::min(magnitude(ring[1] - ring[0]), magnitude(ring[2] - ring[1]));
        if (ring.size() == 3 || narrowest > step_) return false;
        ring = {std::min(ring[0], ring[2]), std::max(ring[0], ring[2])};
      }
      groups[z].first.push_back(std::move(ring));
      groups[z].second += mesh_.pieces[p].measure;
    }
    for (const auto& [z, group] : groups) add(i, group.second, group.first, z, false);
    return true;
  }

  /// The slices serve only for the distant images and the walls, so a few are enough.
  void add_tilted(std::size_t i) {
    for (std::size_t p = patch(i).pieces.begin; p < patch(i).pieces.end(); ++p) {
      const Piece& piece = mesh_.pieces[p];
      const Polygon corners = corners_of(piece);
      const auto [low, high] = stretch_of(corners);
      double smooth = block_.box.extent(2);
      for_each_side(outline_, [&](const Segment& side) {
        smooth = std::min(smooth, distance(side, in_plan(middle_of(corners))));
      });
      const bool upright = std::abs(cross(piece.axes[0], piece.axes[1])[2]) < 1e-4;
      const double count = std::clamp(std::ceil(3 * (high - low) / (smooth + step_)), 1.0, 4.0);
      for (double n = 0; n < count; ++n) {
        const Stretch z{low + (high - low) * n / count, low + (high - low) * (n + 1) / count};
        Polygon band = corners;
        if (n > 0) band = clipped(band, {0, 0, -1}, -z.first, 1e-3 * (high - low));
        if (n + 1 < count) band = clipped(band, {0, 0, 1}, z.second, 1e-3 * (high - low));
        add_band(i, band, upright);
      }
    }
  }

  /// It keeps the band's centroid, and the spread of its charge along z.
  void add_band(std::size_t i, const Polygon& band, bool upright) {
    std::vector<Ring> parts;
    std::vector<std::pair<Vec3, double>> points;
    double measure = 0;
    for (std::size_t n = 2; n < band.size(); ++n) {
      const Vec3 a = band[0], b = band[n - 1], c = band[n];
      const double area = length(cross(b - a, c - a)) / 2;
      if (area < 1e-9 * patch(i).measure) continue;
      parts.push_back({in_plan(a), in_plan(b), in_plan(c)});
      for (const Vec3 twice : {a + b, b + c, c + a}) points.emplace_back(0.5 * twice, area / 3);
      measure += area;
    }
    if (parts.empty()) return;
    Vec3 centre{};
    for (const auto& [point, area] : points) centre = centre + area / measure * point;
    const auto half_span = [&](Vec3 axis) {  // within the band
      double variance = 0, most = 0, least = 0;
      for (const auto& [point, area] : points)
        variance += area * std::pow(dot(point - centre, axis), 2);
      for (const Vec3& corner : band) {
        most = std::max(most, dot(corner - centre, axis));
        least = std::min(least, dot(corner - centre, axis));
      }
      return std::min({std::sqrt(3 * variance / measure), most, -least});
    };
    if (upright) {
      Vec2 along{};
      for (const Vec3& corner : band) {
        const Vec2 off = in_plan(corner - centre);
        if (magnitude(off) > magnitude(along)) along = off;
      }
      along = half_span(at_level(direction(along), 0)) * direction(along);
      parts = {{in_plan(centre) - along, in_plan(centre) + along}};
    }
    const Vec3 up{0, 0, half_span({0, 0, 1})};
    add(i, measure, parts, stretch_of({centre - up, centre + up}), true);
  }

  /// Moves their ends to the finest grid on which there are few.
  void gather_tilted_stretches() {
    double low = infinity, high = -infinity;
    for (const Slice& slice : slices_) {
      if (slice.is_tilted)
        low = std::min(low, slice.z.first), high = std::max(high, slice.z.second);
    }
    if (!(high - low > 1e4 * step_)) return;
    for (double steps = 1024;; steps = std::round(steps / 1.4)) {
      const auto on_grid = [&](const Slice& slice) {
        const double size = (high - low) / steps;
        const double count = std::clamp(std::round(slice.height() / size), 1.0, steps);
        const double middle = ((slice.z.first + slice.z.second) / 2 - low) / size;
        const double first = std::clamp(std::round(middle - count / 2), 0.0, steps - count);
        return Stretch{low + first * size, low + (first + count) * size};
      };
      std::set<Stretch> all;
      for (const Slice& slice : slices_) {
        if (slice.is_tilted) all.insert(on_grid(slice));
      }
      if (all.size() > most_tilted_stretches) continue;
      for (Slice& slice : slices_) {
        if (slice.is_tilted) slice.z = on_grid(slice);
      }
      return;
    }
  }

  const Mesh& mesh_;
  const DielectricRegion& region_;
  const Dielectric& block_;
  const Outline outline_;
  const double step_;
  std::map<std::vector<double>, std::shared_ptr<const Projection>> known_;
  std::vector<Slice> slices_;
};

}  // namespace

std::vector<Slice> slices_of(const Mesh& mesh, const DielectricRegion& region, std::size_t first) {
  return Slicer(mesh, region).run(first);
}

PatchPairs::PatchPairs(const std::vector<std::size_t>& rows, std::size_t patches)
    : row_of(patches, rows.size()), values(rows.size(), patches) {
  for (std::size_t i = 0; i < rows.size(); ++i) row_of[rows[i]] = i;
}

void PatchPairs::mirror() {
  if (values.rows() < row_of.size()) return;
  parallel_ranges(values.rows(), 16, static_cast<double>(values.rows()), [&](Range rows) {
    for (std::size_t j = rows.begin; j < values.rows(); ++j) {
      for (std::size_t i = rows.begin; i < std::min(rows.end(), j); ++i)
        values[i][j] = values[j][i];
    }
  });
}

}  // namespace pifa_fast::detail::fullwave
