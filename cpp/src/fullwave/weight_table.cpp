#include "fullwave/weight_table.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t table_orders = 20;
// Of a stretch's ends. A weight may be a high power of k, whose small values count too.
constexpr double widest_stretch = 1.6;
constexpr double table_tolerance = 1e-13;
constexpr int most_halvings = 6;

void append_stretch(WeightTable& table, const Terms& terms, Interval span, int halvings) {
  static const ChebyshevGrid grid(table_orders);
  static const Matrix fit = grid.fit();
  Matrix values(table_orders, 2 * terms.count);
  for (std::size_t j = 0; j < table_orders; ++j)
    std::copy_n(terms.weights(span.at(grid.node(j))).data(), terms.count, complex_row(values, j));
  const Matrix series = fit * values;
  for (std::size_t term = 0; term < terms.count && halvings < most_halvings; ++term) {
    const auto size = [&](std::size_t n) { return std::norm(complex_row(series, n)[term]); };
    const double tail = size(table_orders - 2) + size(table_orders - 1);
    if (tail > table_tolerance * table_tolerance * (size(0) + size(1) + size(2))) {
      append_stretch(table, terms, {span.low, span.middle()}, halvings + 1);
      return append_stretch(table, terms, {span.middle(), span.high}, halvings + 1);
    }
  }
  table.edges.push_back(span.high);
  for (std::size_t n = 0; n < table_orders; ++n) {
    const Complex* row = complex_row(series, n);
    table.coefficients.insert(table.coefficients.end(), row, row + terms.count);
  }
}

}  // namespace

WeightTable WeightTable::of(const Terms& terms) {
  const auto [low, high] = terms.span;
  if (low == high) return {{low, high}, 1, terms.count, terms.weights(low)};
  WeightTable table{{low}, table_orders, terms.count, {}};
  const double count =
      std::clamp(std::ceil(std::log(high / low) / std::log(widest_stretch)), 1., 99.);
  for (double left = count; left-- > 0;) {
    const double end = high * std::pow(low / high, left / count);
    append_stretch(table, terms, {table.edges.back(), end}, 0);
  }
  return table;
}

ComplexVector WeightTable::at(double k) const {
  const auto above = std::lower_bound(edges.begin() + 1, edges.end() - 1, k);
  Vector polynomials(orders);
  chebyshev_values(Interval{above[-1], *above}.place(k), orders, polynomials.data());
  const auto stretch = static_cast<std::size_t>(above - edges.begin() - 1);
  ComplexVector weights(terms);
  for (std::size_t n = orders; n-- > 0;) {
    add_multiple(reinterpret_cast<double*>(weights.data()), polynomials[n],
                 reinterpret_cast<const double*>(&coefficients[(stretch * orders + n) * terms]),
                 2 * terms);
  }
  return weights;
}

}  // namespace pifa_fast::detail::fullwave
