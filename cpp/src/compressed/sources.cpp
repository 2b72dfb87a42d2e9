#include "compressed/sources.hpp"

namespace pifa_fast::detail::compressed {
namespace {

using fullwave::LocalFunction;
using fullwave::Piece;

/// The pieces, and then the voxels.
std::vector<Box> support_bounds(const Mesh& mesh) {
  std::vector<Box> boxes;
  for (const Piece& piece : mesh.pieces) boxes.push_back(piece.bounds);
  for (const fullwave::Voxel& voxel : mesh.voxels) boxes.push_back(voxel.bounds());
  return boxes;
}

Support support_of(const Mesh& mesh, std::size_t index) {
  const bool is_voxel = index >= mesh.pieces.size();
  Support support{{}, {}, {}, is_voxel, is_voxel ? index - mesh.pieces.size() : index};
  std::size_t p = 0;
  const auto place = [&](Vec3 point) {
    for (const std::size_t axis : all_axes) support.points[axis][p] = point[axis];
  };
  if (is_voxel) {
    const fullwave::Voxel& voxel = mesh.voxels[support.index];
    support.bounds = voxel.bounds();
    for (; p < Support::count; ++p) place(voxel.point(p)), support.shapes[p][p] = 1;
    return support;
  }
  const Piece& piece = mesh.pieces[index];
  support.bounds = piece.bounds;
  piece.for_each_wave_point([&](Vec3 point, double weight) {
    place(point);
    support.shapes[0][p] = weight;
    for (std::size_t a = 0; a < 2; ++a)
      support.shapes[a + 1][p] = weight * dot(point - piece.centre, piece.axes[a]);
    ++p;
  });
  return support;
}

struct Strength {
  Source source;
  std::size_t function;
  double value;
};

Field field_of(Field field, std::vector<Strength> strengths, std::size_t functions) {
  std::stable_sort(strengths.begin(), strengths.end(), [](const Strength& a, const Strength& b) {
    return a.source.key() < b.source.key();
  });
  Sparse entries;
  for (const auto& [source, function, value] : strengths) {
    if (value == 0) continue;
    if (field.sources.empty() || field.sources.back().key() != source.key())
      field.sources.push_back(source);
    entries.push_back({field.sources.size() - 1, function, value});
  }
  field.by_source = {field.sources.size(), entries};
  field.by_function = field.by_source.transposed(functions);
  return field;
}

std::vector<Strength> charges_of(const Sources& all) {
  std::vector<Strength> strengths;
  for (std::size_t i = 0; i < all.supports.size(); ++i) {
    if (all.supports[i].is_voxel) continue;
    for (const LocalFunction& local : all.mesh.pieces[all.supports[i].index].locals)
      strengths.push_back({{i, 0}, local.function, local.divergence});
  }
  return strengths;
}

std::vector<Strength> currents_of(const Sources& all, std::size_t axis) {
  constexpr double rounding = 1e-12;  // of a direction
  std::vector<Strength> strengths;
  for (std::size_t i = 0; i < all.supports.size(); ++i) {
    const Support& support = all.supports[i];
    if (support.is_voxel) {
      for (const auto& [function, moments] : all.mesh.voxels[support.index].locals) {
        for (std::size_t p = 0; p < Support::count; ++p)
          strengths.push_back({{i, p}, function, moments[p][axis]});
      }
      continue;
    }
    const Piece& piece = all.mesh.pieces[support.index];
    for (const LocalFunction& local : piece.locals) {
      const double along = piece.axes[local.axis][axis];
      if (std::abs(along) < rounding) continue;
      strengths.push_back({{i, 0}, local.function, along * local.mean});
      strengths.push_back({{i, local.axis + 1}, local.function, along * local.slope});
    }
  }
  return strengths;
}

std::vector<Strength> bound_charges_of(const Sources& all,
                                       const std::vector<std::size_t>& regions) {
  std::vector<Strength> strengths;
  for (const std::size_t index : regions) {
    const fullwave::DielectricRegion& region = all.mesh.regions[index];
    const auto on = [&](std::size_t patch) {
      return Source{all.tree.place_of(all.mesh.patches[region.patches[patch]].pieces.begin), patch,
                    index};
    };
    for (const auto& [function, is_loop, from, to] : region.basis) {
      if (is_loop) continue;
      strengths.push_back({on(from), function, 1});
      strengths.push_back({on(to), function, -1});
    }
  }
  return strengths;
}

}  // namespace

std::vector<std::vector<std::size_t>> regions_by_material(const Mesh& mesh) {
  const double top = wavenumber(mesh.fineness.frequency);
  std::vector<std::vector<std::size_t>> materials;
  for (std::size_t i = 0; i < mesh.regions.size(); ++i) {
    const auto same = std::find_if(materials.begin(), materials.end(), [&](const auto& regions) {
      const auto &one = mesh.regions[regions[0]], &other = mesh.regions[i];
      return one.energy_weight(top) == other.energy_weight(top) &&
             one.energy_weight(top / 10) == other.energy_weight(top / 10);
    });
    (same == materials.end() ? materials.emplace_back() : *same).push_back(i);
  }
  return materials;
}

Range Field::sources_on(Range supports) const {
  const auto first_from = [&](std::size_t support) {
    const auto is_before = [&](const Source& source) { return source.support < support; };
    return static_cast<std::size_t>(
        std::partition_point(sources.begin(), sources.end(), is_before) - sources.begin());
  };
  const std::size_t begin = first_from(supports.begin);
  return {begin, first_from(supports.end()) - begin};
}

Sources::Sources(const Mesh& of)
    : mesh(of), tree(support_bounds(of)), materials(regions_by_material(of)) {
  for (const std::size_t index : tree.order()) supports.push_back(support_of(mesh, index));
  const auto add = [&](Field field, std::vector<Strength> strengths) {
    field = field_of(std::move(field), std::move(strengths), mesh.functions);
    if (!field.sources.empty()) fields.push_back(std::move(field));
  };
  add({Field::Kind::charge, -1}, charges_of(*this));
  for (const std::size_t axis : all_axes)
    add({Field::Kind::current, axis == 2 ? 1.0 : -1.0}, currents_of(*this, axis));
  for (std::size_t m = 0; m < materials.size(); ++m)
    add({Field::Kind::bound_charge, 0, m}, bound_charges_of(*this, materials[m]));
}

std::vector<std::size_t> Sources::supports_of(const Selection& chosen) const {
  std::vector<std::size_t> found;
  for (std::size_t f = 0; f < chosen.size(); ++f) {
    for (const std::size_t i : chosen[f]) found.push_back(fields[f].sources[i].support);
  }
  make_set(found);
  return found;
}

Selection Sources::all_in(std::size_t cluster) const {
  Selection chosen;
  for (const Field& field : fields) {
    const Range own = field.sources_on(tree[cluster].members);
    std::vector<std::size_t>& list = chosen.emplace_back(own.size);
    std::iota(list.begin(), list.end(), own.begin);
  }
  return chosen;
}

}  // namespace pifa_fast::detail::compressed
