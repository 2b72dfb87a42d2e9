// Greedy enrichment: the residuals at some wavenumbers, preconditioned, become new basis vectors,
// until none is left over the tolerance.
#include "fullwave/sweep.hpp"

#include <stdexcept>

#include "math/pivoted_columns.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_rounds = 200;
// In tolerances, of the currents' norm: the largest residual that gives a minor basis vector.
constexpr double minor_residual = 30;
// With more ports, a new product with a large M is cheaper than a sum of kept ones, and needs less
// memory.
constexpr std::size_t most_ports_for_kept_products = 16, small_unknowns_times_ports = 200'000;
constexpr std::size_t most_vectors_in_product = 64;
// For each port. They carry the resonances, whose Q multiplies the products' error in S.
constexpr std::size_t leading_vectors = 8;

class Sweep {
 public:
  Sweep(const Mesh& mesh, const Operator& matrix)
      : basis(0, mesh.functions),
        reduced{mesh.ports.size(), matrix.terms().count, matrix.tolerance()},
        mesh_(mesh),
        matrix_(matrix),
        terms_(matrix.terms()),
        ports_(mesh.ports.size()),
        keeps_products_(ports_ <= most_ports_for_kept_products ||
                        mesh.functions * ports_ <= small_unknowns_times_ports) {}

  void run() {
    const std::size_t idle_rounds = is_one_frequency() ? 1 : keeps_products_ ? 2 : 3;
    Stage stage("sweeping", is_one_frequency() ? 2 : 10);
    for (std::size_t round = 0, idle = 0; idle < idle_rounds; ++round, stage.advance()) {
      if (round == most_rounds)
        throw std::runtime_error("the sweep has too many resonances to converge");
      Matrix errors = residuals(sample_wavenumbers(round));
      matrix_.precondition(errors);
      if (round == 0 && is_one_frequency() && refine(errors))
        return extend_basis(new_basis_vectors(std::move(errors), 0));
      const Matrix added = new_basis_vectors(std::move(errors), round > 0 ? reduced.tolerance : 0);
      idle = added.columns() > 0 ? 0 : idle + 1;
      if (idle == 0) extend_basis(added);
      check_interrupt();
    }
  }

  Matrix basis;  // [basis vector, function], orthonormal
  ReducedEquations reduced;

 private:
  struct Products {
    Range vectors;
    Matrix values;
  };

  std::size_t size() const { return basis.rows(); }
  bool is_one_frequency() const { return terms_.span.half() == 0; }

  /// Fewer make each count for more. But a matrix that outgrows the cache is slow to read.
  std::size_t vectors_per_round() const {
    if (is_one_frequency() || !keeps_products_) return 2 * ports_;
    return Operator::vectors_together *
           std::max<std::size_t>(ports_, mesh_.functions < 800 ? 1 : 2);
  }

  /// Spread over the band. Each round's lie between those of the rounds before.
  Vector sample_wavenumbers(std::size_t round) const {
    if (is_one_frequency()) return {terms_.span.low};
    const auto count = static_cast<double>(vectors_per_round() / ports_);
    const double shift = std::fmod(0.5 + 0.618034 * static_cast<double>(round), 1.0);
    Vector samples;
    for (double i = 0; i < count; ++i)
      samples.push_back(terms_.span.at(std::cos(pi * (i + shift) / count)));
    return samples;
  }

  /// The excitation less M times the reduced solution, over their norm, as complex rows
  /// [function, sample and port].
  Matrix residuals(const Vector& samples) const {
    Matrix left(mesh_.functions, 2 * samples.size() * ports_);
    std::vector<Matrix> coefficients;
    for (const Products& block : kept_)
      coefficients.emplace_back(block.values.columns(), left.columns());
    parallel_ranges(samples.size(), 1, 0.2 * std::pow(size(), 3), [&](Range task) {
      const std::size_t first = task.begin * ports_;
      const double k = samples[task.begin];
      const ComplexVector weights = terms_.weights(k);
      Matrix amplitudes = reduced.solved(weights, size()).amplitudes;
      for (std::size_t port = 0; port < ports_; ++port) {
        double square = size() > 0 ? 0 : 1;
        for (std::size_t i = 0; i < size(); ++i)
          square += std::norm(complex_row(amplitudes, i)[port]);
        // Below the factors' wavenumber, they take a loop's inductance for greater than it is.
        const double scale =
            std::max(std::pow(matrix_.factored_at() / k, 2), 1.0) / std::sqrt(square);
        for (std::size_t i = 0; i < size(); ++i) complex_row(amplitudes, i)[port] *= scale;
        for (const Entry& entry : mesh_.ports[port])
          complex_row(left, entry.row)[first + port] += scale * entry.value;
      }
      for (std::size_t n = 0; n < kept_.size(); ++n)
        write_coefficients(kept_[n], weights, amplitudes, first, coefficients[n]);
      if (keeps_products_ || size() == 0) return;
      const Matrix fields = matrix_.times(k, product_of(transposed(basis), amplitudes));
      for (std::size_t f = 0; f < fields.rows(); ++f)
        add_multiple(left[f] + 2 * first, -1, fields[f], 2 * ports_);
    });
    for (std::size_t n = 0; n < kept_.size(); ++n)
      add_product(left, -1, plain(kept_[n].values), coefficients[n]);
    return left;
  }

  /// The largest ratio of a complex column's norm to that of the same column of `whole`.
  static double largest_share(const Matrix& part, const Matrix& whole) {
    Vector above(part.columns() / 2), below(above.size());
    for (std::size_t f = 0; f < part.rows(); ++f) {
      for (std::size_t j = 0; j < part.columns(); ++j)
        above[j / 2] += part[f][j] * part[f][j], below[j / 2] += whole[f][j] * whole[f][j];
    }
    double largest = 0;
    for (std::size_t j = 0; j < above.size(); ++j) largest = std::max(largest, above[j] / below[j]);
    return std::sqrt(largest);
  }

  /// Iterative refinement at one frequency, which spares more basis vectors. It gives up where the
  /// steps shrink slowly.
  bool refine(Matrix& currents) const {
    for (double last = 1;;) {
      Matrix steps = matrix_.times(terms_.span.low, currents);
      for (std::size_t port = 0; port < ports_; ++port) {
        for (const Entry& entry : mesh_.ports[port])
          complex_row(steps, entry.row)[port] -= entry.value;
      }
      matrix_.precondition(steps);
      const double share = largest_share(steps, currents);
      if (!(share < 0.2 * last)) return false;
      currents.add(-1, steps);
      if (share * share / last < reduced.tolerance / 3) return true;
      last = share;
    }
  }

  void write_coefficients(const Products& block, const ComplexVector& weights,
                          const Matrix& amplitudes, std::size_t first, Matrix& out) const {
    for (std::size_t b = 0; b < block.vectors.size; ++b) {
      const Complex* own = complex_row(amplitudes, block.vectors.begin + b);
      for (std::size_t term = 0; term < terms_.count; ++term) {
        Complex* to = complex_row(out, matrix_.column_of(b, out.rows() / terms_.count, term));
        for (std::size_t port = 0; port < ports_; ++port)
          to[first + port] = own[port] * weights[term];
      }
    }
  }

  void remove_known(Matrix& columns) const {
    add_product(columns, -1, transposed(basis), product_of(plain(basis), columns));
  }

  /// Orthonormal columns for the first `count` that were chosen.
  static Matrix orthonormal(const Matrix& columns, const PivotedColumns& chosen,
                            std::size_t count) {
    Matrix inverse(count, count), mixing(columns.columns(), count);
    for (std::size_t i = 0; i < count; ++i) inverse[i][i] = 1;
    divide_by_upper(chosen.factor, inverse);
    for (std::size_t i = 0; i < count; ++i) std::copy_n(inverse[i], count, mixing[chosen.order[i]]);
    return product_of(plain(columns), mixing);
  }

  /// [function, new basis vector]: the largest parts of these columns that the basis lacks, if any
  /// is over `tolerance`.
  Matrix new_basis_vectors(Matrix columns, double tolerance) {
    remove_known(columns);
    // The first residuals are all the drives, and any more vectors would hold only rounding.
    const std::size_t most = size() > 0 ? vectors_per_round() : 2 * ports_;
    const PivotedColumns chosen(gram_of(columns), tolerance / 30,
                                std::min(most, mesh_.functions - size()));
    std::size_t count = 0;
    for (; count < chosen.rank(); ++count) {
      const double norm = chosen.factor[count][count];
      // A group of products costs the same however full it is.
      const bool opens_group = count % Operator::vectors_together == 0;
      if (norm <= std::max(opens_group ? tolerance : 0, 1e-6 * chosen.factor[0][0])) break;
      if (norm > minor_residual * tolerance) reduced.major_count = size() + count + 1;
    }
    Matrix added = orthonormal(columns, chosen, count);
    // Once more, for what rounding left. Each is a little shorter than the last, to keep its place.
    remove_known(added);
    Matrix gram = gram_of(added);
    const auto shrink = [&](std::size_t i) {
      return 1 - 0.5 * static_cast<double>(i) / static_cast<double>(count);
    };
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = i; j < count; ++j) gram[i][j] *= shrink(i) * shrink(j);
    }
    PivotedColumns again(std::move(gram), 0.1);
    for (std::size_t i = 0; i < again.rank(); ++i) {
      for (std::size_t j = i; j < count; ++j) again.factor[i][j] /= shrink(again.order[j]);
    }
    reduced.major_count = std::min(reduced.major_count, size() + again.rank());
    return orthonormal(added, again, again.rank());
  }

  void extend_basis(const Matrix& added) {
    const std::size_t terms = terms_.count;
    const Range own{size(), added.columns()};
    Matrix vectors = Matrix::unwritten(own.end(), added.rows());
    copy_block(basis, vectors);
    copy_block(transpose_of<double>(added), MatrixBlock(vectors).rows_in(own));
    basis = std::move(vectors);

    Matrix grown(size() * terms, size() + ports_);
    copy_block(ConstBlock(reduced.terms).columns_in({0, own.begin}), grown);
    for_each_piece(own, most_vectors_in_product, [&](Range some) {
      Matrix values(added.rows(), round_up(some.size, Operator::vectors_together));
      copy_block(ConstBlock(added).columns_in({some.begin - own.begin, some.size}), values);
      Matrix products = some.begin < leading_vectors * ports_ ? matrix_.products(values)
                                                              : matrix_.rough_products(values);
      const Matrix projected =
          product_of(plain(ConstBlock(basis).rows_in({0, some.end()})), products);
      for (std::size_t j = some.begin; j < some.end(); ++j) {
        for (std::size_t term = 0; term < terms; ++term) {
          const std::size_t column = matrix_.column_of(j - some.begin, values.columns(), term);
          for (std::size_t i = 0; i <= j; ++i) grown[i * terms + term][j] = projected[i][column];
        }
      }
      if (keeps_products_) kept_.push_back({some, std::move(products)});
    });
    for (std::size_t i = 0; i < size(); ++i) {
      for (std::size_t port = 0; port < ports_; ++port) {
        for (const Entry& entry : mesh_.ports[port])
          grown[i * terms + terms_.constant][size() + port] -= entry.value * basis[i][entry.row];
      }
    }
    reduced.terms = std::move(grown);
  }

  const Mesh& mesh_;
  const Operator& matrix_;
  const Terms& terms_;
  const std::size_t ports_;
  const bool keeps_products_;
  std::vector<Products> kept_;
};

}  // namespace

std::shared_ptr<const Response> sweep(std::shared_ptr<const Mesh> mesh, const Operator& matrix) {
  Sweep found(*mesh, matrix);
  found.run();
  return std::make_shared<Response>(std::move(mesh), matrix.terms(), std::move(found.basis),
                                    std::move(found.reduced));
}

}  // namespace pifa_fast::detail::fullwave
