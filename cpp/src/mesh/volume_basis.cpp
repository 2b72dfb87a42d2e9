// A volume function spreads from a patch evenly into its voxels, passes from voxel to voxel, and
// gathers on another patch. So it leaves no charge in the volume. A loop passes through a few
// voxels, and most through four.
#include "mesh/volume_basis.hpp"

#include <deque>
#include <map>

#include "mesh/voxel_columns.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double voxels_in_wavelength = 10;

class FlowMaker {
 public:
  FlowMaker(Mesh& mesh, DielectricRegion& region)
      : mesh_(mesh), region_(region), plan_(*region.columns), layers_(region.counts[2]) {
    for (std::size_t axis : all_axes) {
      size_[axis] = region.block.box.extent(axis) / static_cast<double>(region.counts[axis]);
    }
  }

  void add_voxels() {
    region_.voxels = {mesh_.voxels.size(), plan_.columns().size() * layers_};
    const Frame& frame = region_.block.frame;
    for (std::size_t i = 0; i < region_.voxels.size; ++i) {
      const auto& [area, own, size, borders] = plan_.columns()[i / layers_];
      const Vec3 axis = frame.turned({own.cos, own.sin, 0});
      mesh_.voxels.push_back({frame.outer(Vec3{own.x, own.y, level_of(i)}),
                              at_level(size, size_[2]),
                              {0, 0, axis[0], axis[1]},
                              area * size_[2]});
    }
  }

  /// The mesh's patches from `first` on that lie on the block or in it.
  std::size_t take_patches(std::size_t first) {
    const std::size_t before = region_.patches.size();
    for (std::size_t i = first; i < mesh_.patches.size(); ++i) {
      if (holds(largest_piece(mesh_.patches[i]))) region_.patches.push_back(i);
    }
    return before;
  }

  /// Each patch is linked to the one before it in its voxel, or to one in a voxel nearby.
  void link_all() {
    std::vector<std::vector<std::size_t>> held(region_.voxels.size);
    for (std::size_t i = 0; i < region_.patches.size(); ++i) held[home_of(i)].push_back(i);
    std::vector<std::vector<VoxelColumns::Path>> cycles(plan_.columns().size());
    for (auto& [start, path] : plan_.cycles()) cycles[start].push_back(std::move(path));
    const std::size_t none = region_.patches.size();
    std::vector<std::size_t> nearby(held.size(), none);  // a patch that is linked already
    std::vector<bool> reached(held.size());
    reached[0] = true;
    for (std::deque<std::size_t> open{0}; !open.empty(); open.pop_front()) {
      check_interrupt();
      const std::size_t voxel = open.front(), column = voxel / layers_, layer = voxel % layers_;
      std::size_t last = nearby[voxel];
      for (const std::size_t patch : held[voxel]) {
        if (last != none) link(last, patch);
        if (last == none) std::replace(nearby.begin(), nearby.end(), none, patch);
        last = patch;
      }
      add_eddies(voxel, cycles[column]);
      const auto reach = [&](std::size_t next) {
        if (reached[next]) return;
        reached[next] = true, nearby[next] = last;
        open.push_back(next);
      };
      for (const std::size_t border : plan_.columns()[column].borders) {
        reach(plan_.across(border, column) * layers_ + layer);
      }
      if (layer + 1 < layers_) reach(voxel + 1);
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
  /// The sums of 1, r and r·rᵀ over a source's amperes, in its voxel's axes.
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
  using Sources = std::map<std::size_t, Source>;  // by voxel

  /// A patch on a curved wall has its own centre off that wall.
  const Piece& largest_piece(const Patch& patch) const {
    const Piece* first = &mesh_.pieces[patch.pieces.begin];
    return *std::max_element(first, first + patch.pieces.size,
                             [](const Piece& a, const Piece& b) { return a.measure < b.measure; });
  }

  bool holds(const Piece& piece) const {
    const Dielectric& block = region_.block;
    const double rounding = 1e-9 * block.box.diagonal(), tolerance = region_.wall_tolerance();
    const Vec3 centre = block.frame.own(piece.centre), gap = gaps(block.box, {centre, centre});
    if (gap[2] > rounding || length(gap) > tolerance) return false;
    const double apart = block.distance_to(piece.centre);
    if (apart <= rounding) return true;
    const auto is_near = [&](Vec3 corner) { return block.distance_to(corner) <= tolerance; };
    return apart <= tolerance && piece.bounds.extent(2) > rounding &&
           std::all_of(piece.corners, piece.corners + 4, is_near);
  }

  double level_of(std::size_t voxel) const {
    return region_.block.box.low[2] + (static_cast<double>(voxel % layers_) + 0.5) * size_[2];
  }
  /// A point in the block's axes, in those of a voxel.
  Vec3 within(std::size_t voxel, Vec3 point) const {
    return plan_.columns()[voxel / layers_].frame.own(point) - Vec3{0, 0, level_of(voxel)};
  }
  std::size_t index_at(std::size_t axis, double at) const {
    const double steps = std::max((at - region_.block.box.low[axis]) / size_[axis] + 1e-6, 0.0);
    return std::min(static_cast<std::size_t>(steps), region_.counts[axis] - 1);
  }
  std::size_t voxel_at(Vec3 point) const {
    return plan_.column_at(in_plan(point)) * layers_ + index_at(2, point[2]);
  }
  std::size_t home_of(std::size_t patch) const {
    return voxel_at(
        region_.block.frame.own(largest_piece(mesh_.patches[region_.patches[patch]]).centre));
  }

  // The current from a source into a voxel has ∫J_a = −⟨r_a⟩, and ∫(J_a·r_b + J_b·r_a) follows
  // from ⟨r_a·r_b⟩. Having no curl, it spreads across a voxel's short side before its long one.
  void add_spreading(std::size_t at, const Source& source, double sign) {
    Voxel& voxel = mesh_.voxels[region_.voxels.begin + at];
    if (voxel.locals.empty() || voxel.locals.back().function != mesh_.functions) {
      voxel.locals.push_back({mesh_.functions, {}});
    }
    for (std::size_t point = 0; point < 4; ++point) {
      Vec3 moment = -1 * source.first;
      for (std::size_t a : all_axes) {
        for (std::size_t b : all_axes) {
          const double own = voxel.size[a] * voxel.size[a], other = voxel.size[b] * voxel.size[b];
          const double excess = source.second[a][b] - (a == b ? source.amperes * own / 12 : 0);
          moment[a] -= 12 * excess / (own + other) * voxel.offset(point)[b];
        }
      }
      moment = sign / 4 * voxel.frame.turned(moment);
      for (std::size_t a : all_axes) voxel.locals.back().moments[point][a] += moment[a];
    }
  }

  /// Takes a current on to the voxel above or below.
  void climb(std::size_t& at, bool upward, double amperes = 1) {
    const Vec2 size = plan_.columns()[at / layers_].size;
    Source face{1};
    for (std::size_t a = 0; a < 2; ++a) face.second[a][a] = size[a] * size[a] / 12;
    face.second[2][2] = size_[2] * size_[2] / 4;
    face.first[2] = (upward ? 0.5 : -0.5) * size_[2];
    add_spreading(at, face, -amperes);
    upward ? ++at : --at;
    face.first[2] *= -1;
    add_spreading(at, face, amperes);
  }

  /// Takes it across a border, evenly through the openings.
  void pass(std::size_t& at, std::size_t border, double amperes = 1) {
    const std::vector<Segment>& openings = plan_.borders()[border].openings;
    double width = 0;
    for (const Segment& opening : openings) width += magnitude(opening.step());
    const auto face = [&] {
      Source source;
      for (const Segment& opening : openings) {
        for (const Node& node : unit_rule(2)) {
          source.add(within(at, at_level(opening.at(node.x), level_of(at))),
                     node.weight * magnitude(opening.step()) / width);
        }
      }
      source.second[2][2] = size_[2] * size_[2] / 12;
      return source;
    };
    add_spreading(at, face(), -amperes);
    at = plan_.across(border, at / layers_) * layers_ + at % layers_;
    add_spreading(at, face(), amperes);
  }

  void carry(std::size_t at, std::size_t end, double amperes) {
    for (const std::size_t border : plan_.path(at / layers_, end / layers_))
      pass(at, border, amperes);
    while (at != end) climb(at, at < end, amperes);
  }

  /// Cuts a flat polygon at the voxels' borders, from that axis on. `density` is in A/m².
  void add_sources(Polygon polygon, std::size_t axis, double density, Sources& sources) const {
    if (polygon.empty()) return;
    if (axis == 3) {
      const std::size_t at = voxel_at(middle_of(polygon));
      for (std::size_t i = 2; i < polygon.size(); ++i) {
        const Vec3 a = polygon[0], b = polygon[i - 1], c = polygon[i];
        const double third = density * length(cross(b - a, c - a)) / 6;
        for (Vec3 twice : {a + b, b + c, c + a}) sources[at].add(within(at, 0.5 * twice), third);
      }
      return;
    }
    Box bounds{polygon[0], polygon[0]};
    for (const Vec3& corner : polygon) bounds.include(corner);
    const double rounding = 1e-5 * size_[axis];
    Vec3 normal{};
    normal[axis] = 1;
    for (std::size_t n = index_at(axis, bounds.low[axis]) + 1; n < region_.counts[axis]; ++n) {
      const double border = region_.block.box.low[axis] + static_cast<double>(n) * size_[axis];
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
          const std::size_t at = voxel_at(frame.own(point));
          sources[at].add(within(at, frame.own(point)), share * weight);
        });
        continue;
      }
      Polygon polygon(piece.corners, piece.corners + piece.corner_count);
      for (Vec3& corner : polygon) corner = frame.own(corner);
      add_sources(polygon, 0, 1 / patch.measure, sources);
    }
    const std::size_t home = home_of(own_patch);
    for (const auto& [at, source] : sources) {
      add_spreading(at, source, amperes);
      carry(at, home, amperes * source.amperes);
    }
  }

  void link(std::size_t from, std::size_t to) {
    add_end(from, 1);
    add_end(to, -1);
    carry(home_of(from), home_of(to), 1);
    region_.basis.push_back({mesh_.functions++, false, from, to});
  }

  /// Upright loops through this voxel, the one above and a neighbour of each. Level loops are sums
  /// of the others, but for one layer.
  void add_eddies(std::size_t at, const std::vector<VoxelColumns::Path>& cycles) {
    const std::size_t column = at / layers_, layer = at % layers_;
    for (const std::size_t border : plan_.columns()[column].borders) {
      if (layer + 1 == layers_ || plan_.across(border, column) < column) continue;
      for (const bool upward : {true, false}) pass(at, border), climb(at, upward);
      region_.basis.push_back({mesh_.functions++, true});
    }
    for (std::size_t n = 0; n < cycles.size() && layer == 0; ++n) {
      for (const std::size_t border : cycles[n]) pass(at, border);
      region_.basis.push_back({mesh_.functions++, true});
    }
  }

  Mesh& mesh_;
  DielectricRegion& region_;
  const VoxelColumns& plan_;
  const std::size_t layers_;
  Vec3 size_;  // of the grid's boxes
};

}  // namespace

Vec3 voxel_counts(const Dielectric& block, Fineness fineness) {
  Vec3 counts;
  for (std::size_t axis : all_axes) {
    const double waves = block.box.extent(axis) * block.index() / fineness.wavelength();
    counts[axis] = std::max(std::ceil(waves * voxels_in_wavelength * fineness.refine - 0.2), 1.0);
  }
  return counts;
}

double loop_count(const Dielectric& block, Fineness fineness) {
  const auto [x, y, z] = voxel_counts(block, fineness).part;
  double columns = x * y, borders = x * (y - 1) + y * (x - 1);
  if (!block.outline.empty() && x * y > 1e5) {
    const double filled = area_of(block.outline) / (block.box.extent(0) * block.box.extent(1));
    columns *= filled, borders *= filled;
  } else if (!block.outline.empty()) {
    const VoxelColumns plan(block.outline,
                            {static_cast<std::size_t>(x), static_cast<std::size_t>(y)});
    columns = static_cast<double>(plan.columns().size());
    borders = static_cast<double>(plan.borders().size());
  }
  return borders * z - columns + 1;
}

void add_volume_basis(Mesh& mesh) {
  for (DielectricRegion& region : mesh.regions) {
    const Vec3 counts = voxel_counts(region.block, mesh.fineness);
    for (std::size_t axis : all_axes) region.counts[axis] = static_cast<std::size_t>(counts[axis]);
    region.columns = std::make_shared<VoxelColumns>(region.outline(),
                                                    std::array{region.counts[0], region.counts[1]});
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
