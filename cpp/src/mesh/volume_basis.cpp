// A volume function spreads from a patch evenly into its voxels, passes from voxel to voxel, and
// gathers on another patch. So it leaves no charge in the volume. A loop passes through four
// voxels.
#include "mesh/volume_basis.hpp"

#include <deque>
#include <map>

#include "mesh/polygon.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double voxels_in_wavelength = 10;

using Place = std::array<std::size_t, 3>;

class FlowMaker {
 public:
  FlowMaker(Mesh& mesh, DielectricRegion& region) : mesh_(mesh), region_(region) {
    for (std::size_t axis : all_axes) {
      size_[axis] = region.block.box.extent(axis) / static_cast<double>(region.counts[axis]);
    }
  }

  void add_voxels() {
    region_.first_voxel = mesh_.voxels.size();
    for (std::size_t i = 0; i < region_.voxel_count(); ++i) {
      const Frame& frame = region_.block.frame;
      mesh_.voxels.push_back({frame.outer(centre_of(place_of(i))), size_, frame});
    }
  }

  /// The mesh's patches from `first` on that lie on the block or in it.
  std::size_t take_patches(std::size_t first) {
    const std::size_t before = region_.patches.size();
    for (std::size_t i = first; i < mesh_.patches.size(); ++i) {
      const Vec3 centre = region_.block.frame.own(mesh_.centre_of(mesh_.patches[i]));
      const Box& box = region_.block.box;
      if (distance(box, {centre, centre}) <= 1e-9 * box.diagonal()) region_.patches.push_back(i);
    }
    return before;
  }

  /// Each patch is linked to the one before it in its voxel, or to one in a voxel nearby.
  void link_all() {
    std::vector<std::vector<std::size_t>> held(region_.voxel_count());
    for (std::size_t i = 0; i < region_.patches.size(); ++i)
      held[index_of(home_of(i))].push_back(i);
    const std::size_t none = region_.patches.size();
    std::vector<std::size_t> nearby(held.size(), none);  // a patch that is linked already
    std::vector<bool> reached(held.size());
    reached[0] = true;
    for (std::deque<std::size_t> open{0}; !open.empty(); open.pop_front()) {
      check_interrupt();
      const std::size_t voxel = open.front();
      std::size_t last = nearby[voxel];
      for (const std::size_t patch : held[voxel]) {
        if (last != none) link(last, patch);
        if (last == none) std::replace(nearby.begin(), nearby.end(), none, patch);
        last = patch;
      }
      add_eddies(place_of(voxel));
      for (std::size_t axis : all_axes) {
        Place next = place_of(voxel);
        if (++next[axis] == region_.counts[axis] || reached[index_of(next)]) continue;
        reached[index_of(next)] = true;
        nearby[index_of(next)] = last;
        open.push_back(index_of(next));
      }
    }
  }

  /// Each is linked to the nearest before it.
  void link_from(std::size_t first) {
    for (std::size_t patch = first; patch < region_.patches.size(); ++patch) {
      const auto apart = [&](std::size_t other) {
        return length(mesh_.patches[other].bounds.middle() -
                      mesh_.patches[region_.patches[patch]].bounds.middle());
      };
      const auto begin = region_.patches.begin();
      const auto nearest =
          std::min_element(begin, begin + static_cast<std::ptrdiff_t>(patch),
                           [&](std::size_t a, std::size_t b) { return apart(a) < apart(b); });
      link(static_cast<std::size_t>(nearest - begin), patch);
    }
  }

 private:
  /// The sums of 1, r and r·rᵀ over a source's amperes, from its voxel's centre.
  struct Source {
    double amperes = 0;
    Vec3 first{};
    double second[3][3]{};

    void add(Vec3 r, double more) {
      amperes += more;
      first = first + more * r;
      for (std::size_t a : all_axes) {
        for (std::size_t b : all_axes) second[a][b] += more * r[a] * r[b];
      }
    }
  };
  using Sources = std::map<Place, Source>;

  std::size_t index_of(Place at) const {
    return (at[0] * region_.counts[1] + at[1]) * region_.counts[2] + at[2];
  }
  Place place_of(std::size_t index) const {
    const auto [nx, ny, nz] = region_.counts;
    return {index / (ny * nz), index / nz % ny, index % nz};
  }
  Vec3 centre_of(Place at) const {
    Vec3 centre = region_.block.box.low;
    for (std::size_t a : all_axes) centre[a] += (static_cast<double>(at[a]) + 0.5) * size_[a];
    return centre;
  }
  Place place_at(Vec3 point) const {
    Place at;
    for (std::size_t axis : all_axes) {
      const double from_corner = point[axis] - region_.block.box.low[axis];
      const double steps = std::max(from_corner / size_[axis] + 1e-6, 0.0);
      at[axis] = std::min(static_cast<std::size_t>(steps), region_.counts[axis] - 1);
    }
    return at;
  }
  Place home_of(std::size_t patch) const {
    const Vec3 centre = mesh_.centre_of(mesh_.patches[region_.patches[patch]]);
    return place_at(region_.block.frame.own(centre));
  }

  // The current from a source into a voxel has ∫J_a = −⟨r_a⟩, and ∫(J_a·r_b + J_b·r_a) follows
  // from ⟨r_a·r_b⟩. Having no curl, it spreads across a voxel's short side before its long one.
  void add_spreading(Place at, const Source& source, double sign) {
    Voxel& voxel = mesh_.voxels[region_.first_voxel + index_of(at)];
    if (voxel.locals.empty() || voxel.locals.back().function != mesh_.functions) {
      voxel.locals.push_back({mesh_.functions, {}});
    }
    for (std::size_t point = 0; point < 4; ++point) {
      Vec3 moment = -1 * source.first;
      for (std::size_t a : all_axes) {
        for (std::size_t b : all_axes) {
          const double own = size_[a] * size_[a], other = size_[b] * size_[b];
          const double excess = source.second[a][b] - (a == b ? source.amperes * own / 12 : 0);
          moment[a] -= 12 * excess / (own + other) * voxel.offset(point)[b];
        }
      }
      moment = sign / 4 * voxel.frame.turned(moment);
      for (std::size_t a : all_axes) voxel.locals.back().moments[point][a] += moment[a];
    }
  }

  /// Takes a current on to the next voxel along an axis.
  void step(Place& at, std::size_t axis, bool upward, double amperes = 1) {
    Source face{1};
    for (std::size_t a : all_axes) face.second[a][a] = size_[a] * size_[a] / (a == axis ? 4 : 12);
    face.first[axis] = (upward ? 0.5 : -0.5) * size_[axis];
    add_spreading(at, face, -amperes);
    upward ? ++at[axis] : --at[axis];
    face.first[axis] *= -1;
    add_spreading(at, face, amperes);
  }

  void carry(Place at, Place end, double amperes) {
    for (std::size_t axis : all_axes) {
      while (at[axis] != end[axis]) step(at, axis, at[axis] < end[axis], amperes);
    }
  }

  /// Cuts a flat polygon at the voxels' borders, from that axis on. `density` is in A/m².
  void add_sources(Polygon polygon, std::size_t axis, double density, Sources& sources) const {
    if (polygon.empty()) return;
    if (axis == 3) {
      const Place at = place_at(middle_of(polygon));
      for (std::size_t i = 2; i < polygon.size(); ++i) {
        const Vec3 a = polygon[0], b = polygon[i - 1], c = polygon[i];
        const double third = density * length(cross(b - a, c - a)) / 6;
        for (Vec3 twice : {a + b, b + c, c + a})
          sources[at].add(0.5 * twice - centre_of(at), third);
      }
      return;
    }
    Box bounds{polygon[0], polygon[0]};
    for (const Vec3& corner : polygon) bounds.include(corner);
    const double rounding = 1e-5 * size_[axis];
    Vec3 normal{};
    normal[axis] = 1;
    for (Place at = place_at(bounds.low); at[axis] + 1 < region_.counts[axis]; ++at[axis]) {
      const double border = centre_of(at)[axis] + size_[axis] / 2;
      if (border >= bounds.high[axis] - rounding) break;
      add_sources(clipped(polygon, normal, border, rounding), axis + 1, density, sources);
      polygon = clipped(polygon, -1 * normal, -border, rounding);
    }
    add_sources(polygon, axis + 1, density, sources);
  }

  // A cell that straddles voxels feeds each its own part. Were it all taken to one, the current
  // there would reach outside, and a resonance would jump by 1 % as the mesh moves.
  void add_end(std::size_t own_patch, double amperes) {
    const Patch& patch = mesh_.patches[region_.patches[own_patch]];
    const Frame& frame = region_.block.frame;
    Sources sources;
    for (std::size_t i = patch.pieces.begin; i < patch.pieces.end(); ++i) {
      Piece& piece = mesh_.pieces[i];
      const double share = piece.measure / patch.measure;
      piece.locals.push_back({mesh_.functions, 0, 0, 0, amperes * share});
      if (piece.is_wire()) {
        piece.for_each_wave_point([&](Vec3 point, double weight) {
          const Place at = place_at(frame.own(point));
          sources[at].add(frame.own(point) - centre_of(at), share * weight);
        });
        continue;
      }
      Polygon polygon(piece.corners, piece.corners + piece.corner_count);
      for (Vec3& corner : polygon) corner = frame.own(corner);
      add_sources(polygon, 0, 1 / patch.measure, sources);
    }
    for (const auto& [at, source] : sources) {
      add_spreading(at, source, amperes);
      carry(at, home_of(own_patch), amperes * source.amperes);
    }
  }

  void link(std::size_t from, std::size_t to) {
    add_end(from, 1);
    add_end(to, -1);
    carry(home_of(from), home_of(to), 1);
    region_.basis.push_back({mesh_.functions++, false, from, to});
  }

  /// Round this voxel's three highest edges. Those round upright edges are sums of the others,
  /// but for one layer.
  void add_eddies(Place at) {
    for (std::size_t edge : all_axes) {
      const std::size_t u = (edge + 1) % 3, v = (edge + 2) % 3;
      const bool inner = at[u] + 1 < region_.counts[u] && at[v] + 1 < region_.counts[v];
      if (!inner || (edge == 2 && at[2] > 0)) continue;
      for (const bool upward : {true, false}) step(at, u, upward), step(at, v, upward);
      region_.basis.push_back({mesh_.functions++, true});
    }
  }

  Mesh& mesh_;
  DielectricRegion& region_;
  Vec3 size_;
};

Vec3 voxel_counts(const Dielectric& block, Fineness fineness) {
  Vec3 counts;
  for (std::size_t axis : all_axes) {
    const double waves = block.box.extent(axis) * block.index() / fineness.wavelength();
    counts[axis] = std::max(std::ceil(waves * voxels_in_wavelength * fineness.refine - 0.2), 1.0);
  }
  return counts;
}

}  // namespace

double loop_count(const Dielectric& block, Fineness fineness) {
  const auto [x, y, z] = voxel_counts(block, fineness).part;
  return (x * (y - 1) + y * (x - 1)) * (z - 1) + (x - 1) * (y - 1);
}

void add_volume_basis(Mesh& mesh) {
  for (DielectricRegion& region : mesh.regions) {
    const Vec3 counts = voxel_counts(region.block, mesh.fineness);
    for (std::size_t axis : all_axes) region.counts[axis] = static_cast<std::size_t>(counts[axis]);
    FlowMaker maker(mesh, region);
    maker.add_voxels();
    maker.take_patches(0);
    maker.link_all();
  }
}

void extend_volume_basis(Mesh& mesh, std::size_t first_patch) {
  for (DielectricRegion& region : mesh.regions) {
    FlowMaker maker(mesh, region);
    maker.link_from(maker.take_patches(first_patch));
  }
}

}  // namespace pifa_fast::detail::fullwave
