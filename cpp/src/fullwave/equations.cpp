#include "fullwave/equations.hpp"

#include "dielectric/energy.hpp"
#include "dielectric/volume_coupling.hpp"
#include "math/dense.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t panel_rows = 64;

PiecePoints points_of(const Piece& piece, const std::vector<Share>& shares) {
  PiecePoints points{{}, {}, {}, shares.data(), shares.size()};
  std::size_t n = 0;
  piece.for_each_wave_point([&](Vec3 point, double weight) {
    for (std::size_t axis : all_axes) points.at[axis][n] = point[axis];
    points.weights[0][n] = weight;
    points.weights[1][n] = weight * dot(point - piece.centre, piece.axes[0]);
    points.weights[2][n++] = weight * dot(point - piece.centre, piece.axes[1]);
  });
  for (std::size_t axis : all_axes) {
    points.axes[0][axis] = piece.axes[0][axis];
    points.axes[1][axis] = piece.axes[1][axis];
  }
  return points;
}

bool has_function_in(const Piece& piece, Range functions) {
  return std::any_of(piece.shares.begin(), piece.shares.end(), [&](const Share& share) {
    return functions.begin <= share.function && share.function < functions.end();
  });
}

Matrix fill_panel(const Mesh& mesh, const std::vector<PiecePoints>& points, const Statics& before,
                  const Statics& own, const Band& band, Range rows) {
  Matrix entries(rows.size, rows.end() * entry_size);
  std::vector<std::size_t> columns;
  std::vector<PiecePoints> others;
  for (std::size_t j = 0; j < mesh.pieces.size(); ++j) {
    if (!has_function_in(mesh.pieces[j], {0, rows.end()})) continue;
    columns.push_back(j);
    others.push_back(points[j]);
  }
  const std::size_t first = own.pieces.begin;
  Vector potentials(columns.size());
  for (const std::size_t i : columns) {
    const Piece& piece = mesh.pieces[i];
    if (!has_function_in(piece, rows)) continue;
    for (std::size_t n = 0; n < columns.size(); ++n) {
      const std::size_t j = columns[n];
      potentials[n] = i >= first   ? own.potential[i - first][j]
                      : j >= first ? own.potential[j - first][i]
                                   : before.potential[i][j];
    }
    const auto add = [&](const PiecePoints& source, double sign, const double* statics) {
      dispatch([&](auto path) {
        add_waves(path, {band.nodes(), &source, sign, others.data(), statics, others.size(),
                         rows.begin, rows.end(), entries[0], entries.stride()});
      });
    };
    add(points[i], 1, potentials.data());
    if (mesh.on_infinite_ground) add(points_of(piece.mirrored(), piece.shares), -1, nullptr);
  }

  double squares[node_count];
  for (std::size_t n = 0; n < node_count; ++n) squares[n] = band.nodes()[n] * band.nodes()[n];
  for (std::size_t i = 0; i < rows.size; ++i) {
    const double* inductance = own.inductance[rows.begin + i - own.functions.begin];
    for (std::size_t j = 0; j < rows.end(); ++j) {
      const double value = inductance[j];
      for (std::size_t n = 0; n < node_count; ++n)
        entries[i][j * entry_size + n] += squares[n] * value;
    }
  }
  return entries;
}

}  // namespace

std::vector<Panel> fill_panels(const Mesh& mesh, const Statics& before, const Statics& own,
                               const Band& band) {
  std::vector<PiecePoints> points;
  for (const Piece& piece : mesh.pieces) points.push_back(points_of(piece, piece.shares));
  const Range all = own.functions;
  // A border is one panel, so that its square is whole.
  const std::size_t height = all.begin > 0 ? std::max(all.size, panel_rows) : panel_rows;
  std::vector<Panel> panels(count_pieces(all.size, height));
  const VolumeCoupling volumes(mesh, all.begin);
  Stage stage("filling", panels.size() * (panels.size() + 1) / 2);
  run_tasks(panels.size(), 30 * static_cast<double>(all.size * all.end()), [&](std::size_t task) {
    const std::size_t index = panels.size() - 1 - task;  // the widest first
    Range rows = nth_piece(index, all.size, height);
    rows.begin += all.begin;
    panels[index] = {rows, fill_panel(mesh, points, before, own, band, rows)};
    volumes.add_rows(rows, band.nodes(), panels[index].entries);
    stage.advance(index + 1);
  });
  return panels;
}

Matrix columns_at(const Mesh& mesh, const std::vector<Panel>& panels, const Band& band, double k) {
  const std::size_t first = panels.empty() ? mesh.functions : panels[0].rows.begin;
  Matrix columns(mesh.functions, 2 * (mesh.functions - first));
  const ComplexVector weights = band.term_weights(mesh, k);
  double parts[entry_size];
  for (std::size_t n = 0; n < entry_size; ++n) parts[n] = weights[n].real() + weights[n].imag();
  const auto cost = static_cast<double>(3 * columns.rows() * columns.columns());
  run_tasks(panels.size(), cost, [&](std::size_t task) {
    const auto& [rows, entries] = panels[panels.size() - 1 - task];
    for (std::size_t j = 0; j < rows.end(); ++j) {
      for (std::size_t i = 0; i < rows.size; ++i) {
        const double* entry = entries[i] + j * entry_size;
        complex_row(columns, j)[rows.begin + i - first] = {
            dot(entry, parts, node_count), dot(entry + node_count, parts + node_count, node_count)};
      }
    }
  });
  std::size_t term = entry_size;
  for (const auto& loss : mesh.losses) {
    for (const Entry& entry : loss.second) {
      if (entry.column < first) continue;
      complex_row(columns, entry.row)[entry.column - first] += weights[term] * entry.value;
    }
    ++term;
  }
  for (const Filling& filling : mesh.fillings) {
    for (const auto& rows : filling.energy) {
      if (filling.flows[rows->first].function < first) continue;
      for (std::size_t j = 0; j < rows->values.columns(); ++j) {
        Complex* row = complex_row(columns, filling.flows[j].function);
        for (std::size_t i = 0; i < rows->values.rows(); ++i) {
          // A square is symmetric, and quicker to read by rows.
          const double value = rows->first == 0 ? rows->values[j][i] : rows->values[i][j];
          row[filling.flows[rows->first + i].function - first] += weights[term] * value;
        }
      }
    }
    ++term;
  }
  return columns;
}

Matrix multiply_terms(const Mesh& mesh, const std::vector<const Panel*>& panels,
                      const Vector& values) {
  constexpr std::size_t vectors = EntryProduct::vectors;
  Matrix product(mesh.functions, vectors * term_count(mesh));
  run_tasks(
      panels.size(), 15 * std::pow(static_cast<double>(mesh.functions), 2), [&](std::size_t task) {
        const Range rows = panels[task]->rows;
        const auto add = [&](const double* entries, std::size_t row_step, std::size_t term_step,
                             Range terms) {
          dispatch([&](auto path) {
            add_entry_product(
                path, {entries, row_step, term_step, rows.size, terms.size,
                       &values[terms.begin * vectors], product[rows.begin], product.stride()});
          });
        };
        add(panels[task]->entries[0], panels[task]->entries.stride(), entry_size, {0, rows.end()});
        // Right of the diagonal, these rows are the later panels' columns.
        for (std::size_t later = task + 1; later < panels.size(); ++later) {
          const Panel& panel = *panels[later];
          for_each_piece({0, panel.rows.size}, 16, [&](Range part) {
            add(panel.entries[part.begin] + rows.begin * entry_size, entry_size,
                panel.entries.stride(), {panel.rows.begin + part.begin, part.size});
          });
        }
      });
  std::size_t column = vectors * entry_size;
  for (const auto& loss : mesh.losses) {
    for (const Entry& entry : loss.second) {
      for (std::size_t b = 0; b < vectors; ++b) {
        product[entry.row][column + b] += entry.value * values[entry.column * vectors + b];
      }
    }
    column += vectors;
  }
  for (const Filling& filling : mesh.fillings) {
    const std::vector<Filling::Flow>& flows = filling.flows;
    Matrix own(flows.size(), vectors);
    for (std::size_t i = 0; i < flows.size(); ++i) {
      std::copy_n(&values[flows[i].function * vectors], vectors, own[i]);
    }
    own = energy_times(filling, own);
    for (std::size_t i = 0; i < flows.size(); ++i) {
      std::copy_n(own[i], vectors, product[flows[i].function] + column);
    }
    column += vectors;
  }
  return product;
}

BorderedFactors::BorderedFactors(const SymmetricFactors& inner, Matrix border)
    : inner_(inner),
      inner_rows_{0, border.rows() - border.columns() / 2},
      border_rows_{inner_rows_.end(), border.columns() / 2},
      solved_(border) {
  const std::size_t size = border_rows_.size;
  if (size == 0) return;
  inner.solve(solved_);
  Matrix schur(size, 2 * size);
  subtract_product(border, true, solved_, {0, size}, inner_rows_, schur);
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j < size; ++j) {
      schur_.push_back(complex_row(border, border_rows_.begin + i)[j] + complex_row(schur, i)[j]);
    }
  }
}

void BorderedFactors::solve(Matrix& rows) const {
  const std::size_t size = border_rows_.size, count = rows.columns() / 2;
  if (size == 0) return inner_.solve(rows);
  Matrix own(size, 2 * count);
  subtract_product(solved_, true, rows, {0, size}, inner_rows_, own);
  ComplexVector columns;
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = 0; i < size; ++i) {
      columns.push_back(complex_row(rows, border_rows_.begin + i)[j] + complex_row(own, i)[j]);
    }
  }
  solve_columns(size, schur_, columns);
  for (std::size_t j = 0; j < count; ++j) {
    for (std::size_t i = 0; i < size; ++i) {
      complex_row(rows, border_rows_.begin + i)[j] = complex_row(own, i)[j] = columns[j * size + i];
    }
  }
  inner_.solve(rows);
  subtract_product(solved_, false, own, inner_rows_, {0, size}, rows);
}

}  // namespace pifa_fast::detail::fullwave
