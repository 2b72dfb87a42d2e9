#pragma once

#include "math/products.hpp"

namespace pifa_fast::detail {

/// Of a sparse matrix. Entries in one place add up, and a symmetric one lists both halves.
struct Entry {
  std::size_t row, column;
  double value;
};
using Sparse = std::vector<Entry>;

/// A sparse matrix, row by row, with one entry in each place.
class SparseRows {
 public:
  SparseRows() = default;
  SparseRows(std::size_t rows, const Sparse& entries);

  std::size_t rows() const { return first_.size() - 1; }
  SparseRows transposed(std::size_t columns) const;

  /// Calls visit(column, value).
  template <class Visit>
  void for_each_in(std::size_t row, Visit&& visit) const {
    for (std::size_t n = first_[row]; n < first_[row + 1]; ++n)
      visit(entries_[n].first, entries_[n].second);
  }

  /// out += this·values
  void add_product(ConstBlock values, MatrixBlock out) const;
  Matrix operator*(ConstBlock values) const;

 private:
  std::vector<std::size_t> first_{0};
  std::vector<std::pair<std::size_t, double>> entries_;
};

}  // namespace pifa_fast::detail
