#include "fullwave/equations.hpp"

#include "dielectric/energy.hpp"
#include "fullwave/panel_products.hpp"
#include "integrals/entry_kernels.hpp"
#include "math/symmetric_factors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// [6, function]: m = ∫f, and then d = ∫r·∇·f. They differ in sign, and a little at a joint.
Matrix dipole_moments(const Mesh& mesh) {
  Matrix moments(6, mesh.functions);
  const Vec3 origin = mesh.on_infinite_ground ? Vec3{} : mesh.pieces[0].centre;
  for (const Piece& piece : mesh.pieces) {
    for (const LocalFunction& local : piece.locals) {
      for (std::size_t a : all_axes) {
        moments[a][local.function] += local.mean * piece.axes[local.axis][a];
        moments[3 + a][local.function] += local.divergence * (piece.centre[a] - origin[a]);
      }
    }
  }
  for (const Voxel& voxel : mesh.voxels) {
    for (const SampledFunction& local : voxel.locals) {
      for (const auto& moment : local.moments) {
        for (std::size_t a : all_axes) moments[a][local.function] += moment[a];
      }
    }
  }
  return moments;
}

}  // namespace

// The dipoles' term is m·m′ − d·d′/3. An image doubles its vertical part, and cancels the rest.
Equations::Equations(const Mesh& mesh, const Band& band, std::vector<Rows> parts)
    : mesh_(mesh),
      band_(band),
      parts_(std::move(parts)),
      charges_(mesh),
      dipoles_(dipole_moments(mesh)),
      weighted_dipoles_(mesh.functions, 6) {
  for (std::size_t n = 0; n < 6; ++n) {
    const double with_image = n % 3 == 2 ? 2 : 0;
    const double weight = (n < 3 ? 1 : -1.0 / 3) * (mesh.on_infinite_ground ? with_image : 1);
    for (std::size_t f = 0; f < mesh.functions; ++f)
      weighted_dipoles_[f][n] = weight * dipoles_[n][f];
  }
}

void Equations::write_row(std::size_t row, const Vector& weights, double* out) const {
  const std::size_t count = row + 1;
  std::fill_n(out, count, 0.0);
  if (weights[potential_term] != 0) {
    Vector potentials(mesh_.pieces.size());
    charges_.for_each_of(row, [&](PieceCharge own) {
      for (const Rows& part : parts_)
        part.statics.potential.add_row(own.piece, weights[potential_term] * own.value,
                                       potentials.data());
    });
    for (std::size_t j = 0; j < count; ++j) {
      double sum = 0;
      charges_.for_each_of(j, [&](PieceCharge its) { sum += its.value * potentials[its.piece]; });
      out[j] = sum;
    }
  }
  const std::vector<Panel>& panels = parts_.back().panels;
  for (std::size_t n = 0; n < 6; ++n) {
    add_multiple(out, weights[dipole_term] * weighted_dipoles_[row][n], dipoles_[n], count);
  }
  const Panel& panel = panels[(row - panels[0].rows.begin) / panels[0].rows.size];
  const double* of_entries = &weights[first_entry_term(mesh_)];
  dispatch([&](auto path) {
    add_weighted_entries(path, panel.at(row, 0), panel.entry_size, count, of_entries, out);
  });
  const double* of_regions = of_entries - mesh_.regions.size();
  for (const DielectricRegion& region : mesh_.regions)
    add_energy_row(region, row, *of_regions++, out);
}

RowWriter Equations::rows_with(Vector weights) const {
  const Range own = parts_.back().statics.inductance.rows();
  std::vector<std::vector<std::pair<std::size_t, double>>> sparse(own.size);
  std::size_t term = first_local_term;
  for (const Sparse* entries : mesh_.sparse_terms()) {
    const double weight = weights[term++];
    for (const Entry& entry : *entries) {
      if (entry.row >= std::max(own.begin, entry.column))
        sparse[entry.row - own.begin].emplace_back(entry.column, weight * entry.value);
    }
  }
  return [this, own, weights = std::move(weights), sparse = std::move(sparse)](std::size_t row,
                                                                               double* out) {
    write_row(row, weights, out);
    for (const auto& [column, value] : sparse[row - own.begin]) out[column] += value;
  };
}

RowWriter Equations::real_rows_at(double k) const {
  Vector weights;
  for (const Complex& weight : band_.term_weights(mesh_, k)) {
    const bool local =
        weights.size() >= first_local_term && weights.size() < first_entry_term(mesh_);
    weights.push_back(local ? std::copysign(std::abs(weight), weight.real()) : weight.real());
  }
  return rows_with(std::move(weights));
}

Matrix Equations::columns_at(double k) const {
  constexpr std::size_t together = 8;
  const Range own = parts_.back().statics.inductance.rows();
  Vector re, im;
  for (const Complex& weight : band_.term_weights(mesh_, k))
    re.push_back(weight.real()), im.push_back(weight.imag());
  const RowWriter write_part[] = {rows_with(std::move(re)), rows_with(std::move(im))};

  // Memory that is never touched costs nothing, and that is nearly half of the square.
  Matrix columns = Matrix::unwritten(mesh_.functions, 2 * own.size);
  const std::size_t tasks = count_pieces(own.size, 4 * together);
  run_tasks(tasks, static_cast<double>(6 * own.size * own.end()), [&](std::size_t task) {
    const Range rows = nth_piece(tasks - 1 - task, own.size, 4 * together);
    const std::size_t reach =
        std::min(own.begin + rows.end() + SymmetricFactors<Complex>::margin, own.end());
    Matrix lower(2 * std::min(together, rows.size), reach);
    for_each_piece(rows, together, [&](Range some) {
      for (std::size_t n = 0; n < 2 * some.size; ++n)
        write_part[n % 2](own.begin + some.begin + n / 2, lower[n]);
      for (std::size_t j = 0; j < (own.begin > 0 ? own.end() : reach); ++j) {
        double* to = columns[j] + 2 * some.begin;
        for (std::size_t n = 0; n < 2 * some.size; ++n) to[n] = j < reach ? lower[n][j] : 0;
      }
    });
  });
  return columns;
}

// A pivoted Cholesky factorisation, which needs only the pivots' rows.
Matrix Equations::radiating_modes(double k) const {
  const double left_out = 1e-3;  // of the largest element
  const std::size_t size = mesh_.functions;
  Vector weights;
  for (const Complex& weight : band_.term_weights(mesh_, k)) weights.push_back(-weight.imag());
  const double* of_entries = &weights[first_entry_term(mesh_)];
  std::vector<const float*> rows;
  for (const Rows& part : parts_) {
    for (const Panel& panel : part.panels) {
      for (std::size_t i = panel.rows.begin; i < panel.rows.end(); ++i)
        rows.push_back(panel.at(i, 0));
    }
  }
  const std::size_t terms = band_.entry_size();
  const auto add_entries = [&](std::size_t i, std::size_t first, std::size_t count, double* out) {
    dispatch([&](auto path) {
      add_weighted_entries(path, rows[i] + first * terms, terms, count, of_entries, out);
    });
  };
  Vector left(size);
  for (std::size_t i = 0; i < size; ++i) {
    add_entries(i, i, 1, &left[i]);
    for (std::size_t n = 0; n < 6; ++n)
      left[i] += weights[dipole_term] * weighted_dipoles_[i][n] * dipoles_[n][i];
  }
  const double least = left_out * *std::max_element(left.begin(), left.end());

  Matrix modes = Matrix::unwritten(size / 6, size);
  std::size_t count = 0;
  for (; count < modes.rows(); ++count) {
    const auto pivot =
        static_cast<std::size_t>(std::max_element(left.begin(), left.end()) - left.begin());
    if (!(left[pivot] > std::max(least, 0.0))) break;
    const double scale = 1 / std::sqrt(left[pivot]);
    parallel_ranges(size, 256, static_cast<double>(20 + count / 4), [&](Range some) {
      double* mode = modes[count] + some.begin;
      std::fill_n(mode, some.size, 0.0);
      const std::size_t below = std::clamp(pivot, some.begin, some.end());
      if (below > some.begin) add_entries(pivot, some.begin, below - some.begin, mode);
      std::vector<float> column((some.end() - below) * terms);
      for (std::size_t i = below; i < some.end(); ++i) {
        for (std::size_t t = 0; t < terms; t += 4)
          std::copy_n(rows[i] + pivot * terms + t, 4, &column[(i - below) * terms + t]);
      }
      dispatch([&](auto path) {
        add_weighted_entries(path, column.data(), terms, some.end() - below, of_entries,
                             modes[count] + below);
      });
      for (std::size_t n = 0; n < 6; ++n)
        add_multiple(mode, weights[dipole_term] * weighted_dipoles_[pivot][n],
                     dipoles_[n] + some.begin, some.size);
      for (std::size_t n = 0; n < count; ++n)
        add_multiple(mode, -modes[n][pivot], modes[n] + some.begin, some.size);
      for (std::size_t i = 0; i < some.size; ++i)
        mode[i] *= scale, left[some.begin + i] -= mode[i] * mode[i];
    });
  }
  return modes.rows_in({0, count});
}

Matrix Equations::potential_products(const Matrix& values) const {
  const std::size_t count = values.columns();
  Matrix held(mesh_.pieces.size(), count), potentials(mesh_.pieces.size(), count);
  Matrix products(mesh_.functions, count);
  for (std::size_t f = 0; f < mesh_.functions; ++f) {
    charges_.for_each_of(
        f, [&](PieceCharge own) { add_multiple(held[own.piece], own.value, values[f], count); });
  }
  for (const Rows& part : parts_) part.statics.potential.add_product(held, potentials);
  for (std::size_t f = 0; f < mesh_.functions; ++f) {
    charges_.for_each_of(f, [&](PieceCharge own) {
      add_multiple(products[f], own.value, potentials[own.piece], count);
    });
  }
  return products;
}

Matrix Equations::products(const Matrix& values, bool rounded) const {
  const std::size_t count = values.columns();
  Matrix products = Matrix::unwritten(mesh_.functions, count * band_.term_count(mesh_));
  const auto columns_of = [&](std::size_t term, std::size_t terms = 1) {
    return MatrixBlock(products).columns_in({term * count, terms * count});
  };
  std::vector<std::function<void()>> others;
  // Each job sums into a matrix of its own, so that threads share no cache line for long.
  const auto add_job = [&](std::size_t term, auto add_to) {
    others.emplace_back([&, term, add_to] {
      Matrix sums(mesh_.functions, count);
      add_to(sums);
      copy_block(sums, columns_of(term));
    });
  };
  add_job(potential_term, [&](Matrix& sums) { sums = potential_products(values); });
  add_job(dipole_term, [&](Matrix& sums) { sums = weighted_dipoles_ * (dipoles_ * values); });
  std::size_t term = first_local_term;
  for (const Sparse* entries : mesh_.sparse_terms()) {
    add_job(term++, [&, entries](Matrix& sums) {
      for (const Entry& entry : *entries)
        add_multiple(sums[entry.row], entry.value, values[entry.column], count);
    });
  }
  for (const DielectricRegion& each : mesh_.regions) {
    add_job(term++, [&, region = &each](Matrix& sums) {
      const std::vector<DielectricRegion::VolumeFunction>& basis = region->basis;
      Matrix own(basis.size(), count);
      for (std::size_t i = 0; i < basis.size(); ++i)
        std::copy_n(values[basis[i].function], count, own[i]);
      own = energy_times(*region, own);
      for (std::size_t i = 0; i < basis.size(); ++i)
        std::copy_n(own[i], count, sums[basis[i].function]);
    });
  }
  std::vector<const Panel*> panels;
  for (const Rows& part : parts_) {
    for (const Panel& panel : part.panels) panels.push_back(&panel);
  }
  (rounded ? write_panel_products<float>
           : write_panel_products<double>)(panels, values, columns_of(term, band_.entry_size()),
                                           others);
  return products;
}

}  // namespace pifa_fast::detail::fullwave
