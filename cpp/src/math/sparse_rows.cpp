#include "math/sparse_rows.hpp"

namespace pifa_fast::detail {

SparseRows::SparseRows(std::size_t rows, const Sparse& entries) {
  std::vector<std::size_t> ends(rows + 1);
  for (const Entry& entry : entries) ++ends[entry.row + 1];
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::pair<std::size_t, double>> all(entries.size());
  for (const Entry& entry : entries) all[ends[entry.row]++] = {entry.column, entry.value};
  for (std::size_t row = 0, n = 0; row < rows; ++row) {
    std::sort(all.data() + n, all.data() + ends[row]);
    for (; n < ends[row]; ++n) {
      if (entries_.size() > first_.back() && entries_.back().first == all[n].first) {
        entries_.back().second += all[n].second;
      } else {
        entries_.push_back(all[n]);
      }
    }
    first_.push_back(entries_.size());
  }
}

SparseRows SparseRows::transposed(std::size_t columns) const {
  Sparse entries;
  for (std::size_t row = 0; row < rows(); ++row) {
    for_each_in(row, [&](std::size_t j, double value) { entries.push_back({j, row, value}); });
  }
  return {columns, entries};
}

void SparseRows::add_product(ConstBlock values, MatrixBlock out) const {
  const double cost = static_cast<double>((4 + values.columns) * entries_.size()) /
                      static_cast<double>(2 * rows() + 1);
  parallel_ranges(rows(), 512, cost, [&](Range some) {
    for (std::size_t row = some.begin; row < some.end(); ++row) {
      for_each_in(row, [&](std::size_t j, double value) {
        add_multiple(out[row], value, values[j], values.columns);
      });
    }
  });
}

Matrix SparseRows::operator*(ConstBlock values) const {
  Matrix product(rows(), values.columns);
  add_product(values, product);
  return product;
}

}  // namespace pifa_fast::detail
