#include "fullwave/equations.hpp"

#include "dielectric/energy.hpp"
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
      first_charge_(mesh.functions + 2),
      dipoles_(dipole_moments(mesh)),
      weighted_dipoles_(mesh.functions, 6) {
  for (std::size_t n = 0; n < 6; ++n) {
    const double with_image = n % 3 == 2 ? 2 : 0;
    const double weight = (n < 3 ? 1 : -1.0 / 3) * (mesh.on_infinite_ground ? with_image : 1);
    for (std::size_t f = 0; f < mesh.functions; ++f)
      weighted_dipoles_[f][n] = weight * dipoles_[n][f];
  }
  for (const Piece& piece : mesh.pieces) {
    for (const LocalFunction& local : piece.locals) ++first_charge_[local.function + 2];
  }
  std::partial_sum(first_charge_.begin(), first_charge_.end(), first_charge_.begin());
  charges_.resize(first_charge_.back());
  for (std::size_t i = 0; i < mesh.pieces.size(); ++i) {
    for (const LocalFunction& local : mesh.pieces[i].locals) {
      charges_[first_charge_[local.function + 1]++] = {i, local.divergence};
    }
  }
}

void Equations::write_row(const Panel& panel, std::size_t row, const Vector& weights,
                          double* out) const {
  const std::size_t count = row + 1;
  std::fill_n(out, count, 0.0);
  if (weights[potential_term] != 0) {
    Vector potentials(mesh_.pieces.size());
    for (std::size_t n = first_charge_[row]; n < first_charge_[row + 1]; ++n) {
      const std::size_t piece = charges_[n].piece;
      const double charge = weights[potential_term] * charges_[n].value;
      for (const Rows& part : parts_)
        part.statics.potential.add_row(piece, charge, potentials.data());
    }
    for (std::size_t j = 0; j < count; ++j) {
      double sum = 0;
      for (std::size_t n = first_charge_[j]; n < first_charge_[j + 1]; ++n) {
        sum += charges_[n].value * potentials[charges_[n].piece];
      }
      out[j] = sum;
    }
  }
  add_multiple(out, weights[inductance_term], parts_.back().statics.inductance[row], count);
  for (std::size_t n = 0; n < 6; ++n) {
    add_multiple(out, weights[dipole_term] * weighted_dipoles_[row][n], dipoles_[n], count);
  }
  dispatch(
      [&](auto path) { add_weighted_entries(path, panel.at(row, 0), count, weights.data(), out); });
  std::size_t term = term_count(mesh_) - mesh_.regions.size();
  for (const DielectricRegion& region : mesh_.regions)
    add_energy_row(region, row, weights[term++], out);
}

template <class Scalar>
Matrix Equations::columns_at(double k) const {
  constexpr std::size_t parts = doubles_in<Scalar>, together = 8;
  const Range own = parts_.back().statics.inductance.rows();
  const ComplexVector complex_weights = band_.term_weights(mesh_, k);
  std::array<Vector, 2> weights;
  for (const Complex& weight : complex_weights) {
    const bool local = parts == 1 && weights[0].size() >= first_local_term;
    weights[0].push_back(local ? std::copysign(std::abs(weight), weight.real()) : weight.real());
    weights[1].push_back(weight.imag());
  }

  // Memory that is never touched costs nothing, and that is nearly half of the square.
  Matrix columns = Matrix::unwritten(mesh_.functions, parts * own.size);
  std::vector<std::pair<const Panel*, Range>> tasks;
  for (const Panel& panel : parts_.back().panels) {
    for_each_piece(panel.rows, 4 * together, [&](Range rows) { tasks.emplace_back(&panel, rows); });
  }
  run_tasks(tasks.size(), static_cast<double>(3 * parts * own.size * own.end()),
            [&](std::size_t task) {
              const auto [panel, all_rows] = tasks[tasks.size() - 1 - task];
              const std::size_t reach =
                  std::min(all_rows.end() + SymmetricFactors<Scalar>::margin, own.end());
              Matrix lower(parts * together, reach);
              for (std::size_t begin = all_rows.begin; begin < all_rows.end(); begin += together) {
                const std::size_t count = parts * std::min(together, all_rows.end() - begin);
                for (std::size_t n = 0; n < count; ++n)
                  write_row(*panel, begin + n / parts, weights[n % parts], lower[n]);
                for (std::size_t j = 0; j < (own.begin > 0 ? own.end() : reach); ++j) {
                  double* to = columns[j] + parts * (begin - own.begin);
                  for (std::size_t n = 0; n < count; ++n) to[n] = j < reach ? lower[n][j] : 0;
                }
              }
            });
  std::size_t term = first_local_term;
  for (const Sparse* entries : mesh_.sparse_terms()) {
    for (const Entry& entry : *entries) {
      for (std::size_t n = 0; n < parts && entry.column >= std::max(own.begin, entry.row); ++n) {
        columns[entry.row][parts * (entry.column - own.begin) + n] +=
            weights[n][term] * entry.value;
      }
    }
    ++term;
  }
  return columns;
}

template Matrix Equations::columns_at<double>(double) const;
template Matrix Equations::columns_at<Complex>(double) const;

Matrix Equations::potential_products(const Matrix& values) const {
  const std::size_t count = values.columns();
  Matrix held(mesh_.pieces.size(), count), potentials(mesh_.pieces.size(), count);
  Matrix products(mesh_.functions, count);
  const auto for_each_charge = [&](auto&& visit) {
    for (std::size_t f = 0; f < mesh_.functions; ++f) {
      for (std::size_t n = first_charge_[f]; n < first_charge_[f + 1]; ++n) visit(f, charges_[n]);
    }
  };
  for_each_charge([&](std::size_t f, Charge charge) {
    add_multiple(held[charge.piece], charge.value, values[f], count);
  });
  for (const Rows& part : parts_) part.statics.potential.add_product(held, potentials);
  for_each_charge([&](std::size_t f, Charge charge) {
    add_multiple(products[f], charge.value, potentials[charge.piece], count);
  });
  return products;
}

Matrix Equations::products(const Matrix& values) const {
  const std::size_t count = values.columns();
  Matrix products(mesh_.functions, count * term_count(mesh_)), inductive(mesh_.functions, count);
  std::vector<const Panel*> panels;
  for (const Rows& part : parts_) {
    for (const Panel& panel : part.panels) panels.push_back(&panel);
    part.statics.inductance.add_product(values, inductive);
  }
  add_panel_products(panels, values, products);
  const auto write = [&](std::size_t term, const Matrix& own) {
    for (std::size_t f = 0; f < own.rows(); ++f)
      std::copy_n(own[f], count, products[f] + term * count);
  };
  write(inductance_term, inductive);
  write(potential_term, potential_products(values));
  write(dipole_term, weighted_dipoles_ * (dipoles_ * values));

  std::size_t column = first_local_term * count;
  for (const Sparse* entries : mesh_.sparse_terms()) {
    for (const Entry& entry : *entries) {
      add_multiple(products[entry.row] + column, entry.value, values[entry.column], count);
    }
    column += count;
  }
  for (const DielectricRegion& region : mesh_.regions) {
    const std::vector<DielectricRegion::VolumeFunction>& basis = region.basis;
    Matrix own(basis.size(), count);
    for (std::size_t i = 0; i < basis.size(); ++i)
      std::copy_n(values[basis[i].function], count, own[i]);
    own = energy_times(region, own);
    for (std::size_t i = 0; i < basis.size(); ++i) {
      std::copy_n(own[i], count, products[basis[i].function] + column);
    }
    column += count;
  }
  return products;
}

}  // namespace pifa_fast::detail::fullwave
