#include "compressed/green.hpp"

#include "dielectric/neumann_green.hpp"
#include "integrals/pair_means.hpp"

namespace pifa_fast::detail::compressed {
namespace {

constexpr std::size_t shape_count = Support::count;
// Beyond so many of its lengths, or a wire's radii, a piece's four points give 1/R to about 3e-5.
constexpr double near_lengths = 3.01, near_radii = 30.1;

/// The fields with waves. `statics` and `wavenumber_of` say which parts are wanted.
GreenBlocks point_blocks(const Sources& all, const Selection& rows, const ColumnSupports& others,
                         const StaticGreen* statics,
                         const std::function<double(std::size_t)>& wavenumber_of) {
  struct Row {
    std::size_t field, index, shape;
  };
  const Range parts{statics ? static_part : real_part,
                    (statics ? 1u : 0u) + (wavenumber_of ? 2 : 0)};
  const std::vector<std::size_t> owners = all.supports_of(rows);
  std::vector<std::vector<Row>> rows_of(owners.size());
  GreenBlocks blocks(all.fields.size());
  for (std::size_t f = 0; f < blocks.size(); ++f) {
    if (!all.fields[f].has_waves()) continue;
    for (std::size_t part = parts.begin; part < parts.end(); ++part)
      blocks[f][part] = Matrix::unwritten(rows[f].size(), others.sources[f].size());
    for (std::size_t i = 0; i < rows[f].size() && !others.sources[f].empty(); ++i) {
      const Source& source = all.fields[f].sources[rows[f][i]];
      rows_of[place_in(owners, source.support)].push_back({f, i, source.shape});
    }
  }
  const std::size_t stride = others.stride;
  const bool has_images = all.mesh.on_infinite_ground;

  const auto fill = [&](std::size_t n, bool image, double* means) {
    Support own = all.supports[owners[n]];
    for (double& z : own.points[2]) z *= image ? -1 : 1;
    unsigned shapes = 0;
    for (const Row& row : rows_of[n]) shapes |= 1u << row.shape;
    const double k = wavenumber_of ? wavenumber_of(owners[n]) : 0;
    dispatch([&](auto path) {
      green_means(path, {own.points, own.shapes, shapes, others.numbers.data(), others.shapes,
                         others.supports.size(), stride, k, statics != nullptr, k > 0, means});
    });
    if (statics) statics->mend_near(owners[n], image, others.supports, means, stride);
    for (const auto& [f, i, shape] : rows_of[n]) {
      const Field& field = all.fields[f];
      const std::vector<std::size_t>& places = others.places[f];
      const bool is_charge = field.kind == Field::Kind::charge;
      for (std::size_t part = parts.begin; part < parts.end(); ++part) {
        const double* from = means + (16 * part + 4 * shape) * stride;
        double* to = blocks[f][part][i];
        // No function has a net charge, so a constant in its kernel only costs digits.
        const double offset = is_charge && part == imaginary_part && !has_images ? k : 0;
        if (image) {
          for (std::size_t j = 0; j < places.size(); ++j)
            to[j] += field.image_sign * from[places[j]];
        } else {
          for (std::size_t j = 0; j < places.size(); ++j) to[j] = from[places[j]] + offset;
        }
      }
      const std::size_t self = place_in(others.supports, owners[n]);
      if (!statics || !is_charge || image || self == others.supports.size() ||
          others.supports[self] != owners[n]) {
        continue;
      }
      for (std::size_t j = 0; j < places.size(); ++j) {
        if (places[j] == self)
          blocks[f][static_part][i][j] -= all.mesh.pieces[own.index].edge_relief;
      }
    }
  };
  parallel_ranges(owners.size(), 32, 60 * static_cast<double>(stride), [&](Range some) {
    Matrix means = Matrix::unwritten(1, 16 * green_parts * stride);
    for (std::size_t n = some.begin; n < some.end(); ++n) {
      if (rows_of[n].empty()) continue;
      fill(n, false, means[0]);
      if (has_images) fill(n, true, means[0]);
    }
  });
  return blocks;
}

/// No function has a net bound charge, so each row's and each column's mean may go.
Matrix centred(Matrix square) {
  const std::size_t size = square.rows();
  const auto count = static_cast<double>(size);
  Vector by_row(size), by_column(size);
  for (std::size_t i = 0; i < size; ++i) {
    by_row[i] = std::accumulate(square[i], square[i] + size, 0.0) / count;
    add_multiple(by_column.data(), 1 / count, square[i], size);
  }
  const double mean = std::accumulate(by_row.begin(), by_row.end(), 0.0) / count;
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) square[i][j] += mean - by_row[i] - by_column[j];
  }
  return square;
}

}  // namespace

ColumnSupports::ColumnSupports(const Sources& all, const Selection& columns)
    : sources(columns),
      supports(all.supports_of(columns)),
      stride(round_up(supports.size(), pack_multiple)),
      numbers((3 + shape_count) * 4 * stride),
      places(columns.size()) {
  for (std::size_t j = 0; j < supports.size(); ++j) {
    const Support& support = all.supports[supports[j]];
    for (std::size_t p = 0; p < 4; ++p) {
      for (const std::size_t a : all_axes) numbers[(4 * a + p) * stride + j] = support.points[a][p];
      for (std::size_t b = 0; b < shape_count; ++b)
        numbers[(12 + 4 * b + p) * stride + j] = support.shapes[b][p];
    }
  }
  for (std::size_t f = 0; f < columns.size(); ++f) {
    if (!all.fields[f].has_waves()) continue;
    for (const std::size_t i : columns[f]) {
      const Source& source = all.fields[f].sources[i];
      shapes = std::max(shapes, source.shape + 1);
      places[f].push_back(source.shape * stride + place_in(supports, source.support));
    }
  }
}

GreenBlocks wave_blocks(const Sources& sources, const Selection& rows, const ColumnSupports& others,
                        double k) {
  return point_blocks(sources, rows, others, nullptr, [k](std::size_t) { return k; });
}

StaticGreen::StaticGreen(const Sources& sources) : sources_(sources), volumes_(sources.mesh, 0) {
  const Mesh& mesh = sources.mesh;
  const std::size_t count = sources.supports.size();
  std::vector<std::size_t> ranks(mesh.pieces.size());
  const std::vector<std::size_t> order = fullwave::outer_first(mesh.pieces, 0);
  for (std::size_t n = 0; n < order.size(); ++n) ranks[order[n]] = n;
  for (std::size_t i = 0; i < count; ++i) {
    const Support& support = sources.supports[i];
    Reach& reach = reaches_.emplace_back(Reach{support.bounds, -1, 0});
    if (support.is_voxel) continue;
    const fullwave::Piece& piece = mesh.pieces[support.index];
    const auto& [a, b, c, d] = piece.corners;
    const double longest = std::max({length(b - a), length(c - b), length(d - c)});
    reach.square = std::pow(std::max(near_lengths * longest, near_radii * piece.radius), 2);
    reach.rank = ranks[support.index];
  }
  volume_support_of_.assign(count, volumes_.support_count());
  for (std::size_t n = 0; n < volumes_.support_count(); ++n) {
    const bool is_voxel = n < mesh.voxels.size();
    support_of_volume_.push_back(
        sources.tree.place_of(is_voxel ? mesh.pieces.size() + n : volumes_.piece_of(n)));
    volume_support_of_[support_of_volume_.back()] = n;
  }
  for (fullwave::DielectricRegion region : mesh.regions) {
    std::vector<std::size_t> patches(region.patches.size());
    std::iota(patches.begin(), patches.end(), 0);
    neumann_.push_back(centred(neumann_potentials(mesh, region, patches)));
  }
}

GreenBlocks StaticGreen::blocks(const Selection& rows, const ColumnSupports& others,
                                const std::function<double(std::size_t)>& wavenumber_of) const {
  GreenBlocks found = point_blocks(sources_, rows, others, this, wavenumber_of);
  for (std::size_t f = 0; f < found.size(); ++f) {
    const Field& field = sources_.fields[f];
    if (field.has_waves()) continue;
    Matrix& block = found[f][static_part] =
        Matrix::unwritten(rows[f].size(), others.sources[f].size());
    for (std::size_t i = 0; i < block.rows(); ++i) {
      const Source& own = field.sources[rows[f][i]];
      const double* row = neumann_[own.region][own.shape];
      for (std::size_t j = 0; j < block.columns(); ++j) {
        const Source& other = field.sources[others.sources[f][j]];
        block[i][j] = other.region == own.region ? row[other.shape] : 0;
      }
    }
  }
  return found;
}

double StaticGreen::natural_strength(const Field& field, const Source& source) const {
  const Support& support = sources_.supports[source.support];
  const double plain_strength = std::sqrt(longest_side(support.bounds) / 3);
  if (!field.has_waves()) {
    const double own = neumann_[source.region][source.shape][source.shape];
    return 1 / std::sqrt(std::max(own, 0.1 / (4 * pi * plain_strength * plain_strength)));
  }
  if (support.is_voxel) {  // which stores far more in its own electric field
    const Mesh& mesh = sources_.mesh;
    const double k = wavenumber(mesh.fineness.frequency);
    const auto region =
        std::find_if(mesh.regions.begin(), mesh.regions.end(),
                     [&](const auto& each) { return each.voxels.holds(support.index); });
    const double electric =
        std::abs(region->energy_weight(k)) * 4 / mesh.voxels[support.index].volume;
    return 1 / std::hypot(1 / plain_strength, std::sqrt(electric) / k);
  }
  if (source.shape == 0) return plain_strength;
  const fullwave::Piece& piece = sources_.mesh.pieces[support.index];
  const Vec3 axis = piece.axes[source.shape - 1];
  return plain_strength / std::sqrt(piece.spread(axis, axis));
}

void StaticGreen::mend_near(std::size_t own, bool image, const std::vector<std::size_t>& others,
                            double* means, std::size_t stride) const {
  const Support& support = sources_.supports[own];
  if (!support.is_voxel) mend_pieces(own, image, others, means, stride);
  if (volume_support_of_[own] == volumes_.support_count()) return;
  for (const auto& [near, table] : volumes_.near_to(volume_support_of_[own], image)) {
    const std::size_t other = support_of_volume_[near];
    if (others.empty() || other < others.front() || other > others.back()) continue;
    const std::size_t j = place_in(others, other);
    if (others[j] != other) continue;
    for (std::size_t a = 0; a < shape_count; ++a) {
      double by_point[4] = {};
      for (std::size_t p = 0; p < 4; ++p)
        add_multiple(by_point, support.shapes[a][p], table[p].data(), 4);
      for (std::size_t b = 0; b < shape_count; ++b)
        means[(4 * a + b) * stride + j] = dot(by_point, sources_.supports[other].shapes[b], 4);
    }
  }
}

void StaticGreen::mend_pieces(std::size_t own, bool image, const std::vector<std::size_t>& others,
                              double* means, std::size_t stride) const {
  using fullwave::Piece;
  const auto piece_at = [&](std::size_t support) -> const Piece& {
    return sources_.mesh.pieces[sources_.supports[support].index];
  };
  const Reach& reach = reaches_[own];
  const Piece& piece = piece_at(own);
  const Piece its_image = image ? piece.mirrored() : Piece{};
  const Piece* seen = image ? &its_image : &piece;
  std::vector<std::size_t> outer_places;
  std::vector<Piece> images;
  std::vector<const Piece*> outer;
  for (std::size_t j = 0; j < others.size(); ++j) {
    const Reach& other = reaches_[others[j]];
    const Vec3 gap = gaps(seen->bounds, other.bounds);
    if (other.square < 0 || dot(gap, gap) > std::max(reach.square, other.square)) continue;
    if (other.rank <= reach.rank) {
      outer_places.push_back(j);
      if (image) images.push_back(piece_at(others[j]).mirrored());
      continue;
    }
    const fullwave::PairMeans found = pair_means(&seen, 1, piece_at(others[j]))[0];
    for (std::size_t n = 0; n < 9; ++n)
      means[(n / 3 * 4 + n % 3) * stride + j] = found[n / 3][n % 3];
  }
  for (std::size_t n = 0; n < outer_places.size(); ++n)
    outer.push_back(image ? &images[n] : &piece_at(others[outer_places[n]]));
  const auto all = pair_means(outer.data(), outer.size(), piece);
  for (std::size_t n = 0; n < all.size(); ++n) {
    const std::size_t j = outer_places[n];
    for (const std::size_t a : all_axes) {
      for (const std::size_t b : all_axes) {
        means[(4 * a + b) * stride + j] =
            others[j] == own ? (all[n][a][b] + all[n][b][a]) / 2 : all[n][b][a];
      }
    }
  }
}

}  // namespace pifa_fast::detail::compressed
