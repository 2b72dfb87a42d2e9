#include "freeform/tableau.hpp"

#include "runtime/parallel.hpp"

namespace pifa_fast::detail::freeform {
namespace {

// The columns of so many stay in the cache, and each pass over the matrix has enough to do.
constexpr std::size_t pivots_a_sweep = 12;

}  // namespace

// The rows are the feed, the far field's, and then the functions.
Tableau::Tableau(std::size_t groups, std::size_t outputs, std::size_t functions)
    : groups_(groups),
      outputs_(outputs),
      size_(round_up(outputs + functions, 2)),
      entries_(groups * row_start(size_)),
      has_copper_(functions) {}

template <class Write>
void Tableau::fill(Write&& write) {
  for (std::size_t group = 0; group < groups_; ++group) {
    for (std::size_t row = 0; row < outputs_ + has_copper_.size(); ++row) {
      Quad* entries = &entries_[group * row_start(size_) + row_start(row)];
      for (std::size_t column = 0; column <= row; ++column)
        write(group, row, column, entries[column]);
    }
  }
}

Tableau::Tableau(Span<const Complex> equations, std::size_t frequencies, std::size_t functions)
    : Tableau(frequencies / Quad::size, equations.size / frequencies / (functions + 1) - functions,
              functions) {
  const std::size_t width = functions + 1, each = equations.size / frequencies;
  // A sweep adds 1 to the diagonal, so the functions are scaled to a diagonal of that size.
  std::vector<double> scales(frequencies * size_, 1);
  for (std::size_t f = 0; f < frequencies; ++f) {
    for (std::size_t i = 0; i < functions; ++i) {
      scales[f * size_ + outputs_ + i] =
          1 / std::sqrt(std::abs(equations.data[f * each + i * (width + 1)]));
    }
  }
  const auto given = [&](std::size_t row) {
    return row < outputs_ ? functions + row : row - outputs_;
  };
  fill([&](std::size_t group, std::size_t row, std::size_t column, Quad& entry) {
    const std::size_t low = std::min(given(row), given(column));
    const std::size_t high = std::max(given(row), given(column));
    for (std::size_t lane = 0; lane < Quad::size && low < width; ++lane) {
      const std::size_t f = group * Quad::size + lane;
      const Complex value = equations.data[f * each + high * width + low] *
                            scales[f * size_ + row] * scales[f * size_ + column];
      entry.re[lane] = value.real(), entry.im[lane] = value.imag();
    }
  });
}

Tableau Tableau::part(const Functions& functions) const {
  Tableau made(groups_, outputs_, functions.size());
  std::vector<std::size_t> rows;
  for (std::size_t row = 0; row < outputs_; ++row) rows.push_back(row);
  for (std::size_t i = 0; i < functions.size(); ++i) {
    rows.push_back(outputs_ + functions[i]);
    made.has_copper_[i] = has_copper_[functions[i]];
  }
  made.fill([&](std::size_t group, std::size_t row, std::size_t column, Quad& entry) {
    const auto [low, high] = std::minmax(rows[row], rows[column]);
    entry = entries_of(group)[row_start(high) + low];
  });
  return made;
}

Outcome Tableau::outcome(std::size_t group, const Functions& toggled) const {
  std::size_t rows[most_pivots];
  for (std::size_t t = 0; t < toggled.size(); ++t) rows[t] = outputs_ + toggled[t];
  Outcome found;
  dispatch([&](auto path) {
    try_pivots(
        path,
        {entries_of(group), {rows, toggled.size()}, outputs_, &found.admittance, found.radiated});
  });
  for (double& part : found.admittance.re) part = -part;
  for (double& part : found.admittance.im) part = -part;
  return found;
}

void Tableau::toggle(const Functions& functions) {
  std::vector<std::size_t> rows;
  std::vector<double> signs;
  for (const std::size_t function : functions) {
    rows.push_back(outputs_ + function), signs.push_back(has_copper_[function] ? -1 : 1);
    has_copper_[function].flip();
  }
  scratch_.resize(2 * size_ * pivots_a_sweep);
  for (std::size_t group = 0; group < groups_; ++group) {
    for_each_piece({0, rows.size()}, pivots_a_sweep, [&](Range some) {
      dispatch([&](auto path) {
        sweep_pivots(path, {&entries_[group * row_start(size_)],
                            size_,
                            {&rows[some.begin], some.size},
                            &signs[some.begin],
                            scratch_.data()});
      });
    });
  }
}

}  // namespace pifa_fast::detail::freeform
