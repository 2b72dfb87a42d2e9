#include "math/products.hpp"

#include "math/update_kernels.hpp"

namespace pifa_fast::detail {
namespace {

// A tile's part of the left side stays in the second cache, and so does its part of the result.
constexpr std::size_t product_rows = 96, product_width = 384;
constexpr std::size_t long_sum = 4096;
constexpr std::size_t transposed_together = 16;

void add_tile(MatrixBlock out, double factor, LeftFactor left, ConstBlock right, Range rows,
              Range columns, Range terms) {
  const std::size_t parts = left.is_complex ? 2 : 1, stride = left.values.stride;
  const std::size_t row_step = left.is_transposed ? parts : stride,
                    term_step = left.is_transposed ? stride : parts;
  const std::size_t most = ProductUpdate::most_terms / parts;
  for_each_piece(terms, count_pieces(terms.size, count_pieces(terms.size, most)), [&](Range part) {
    dispatch([&](auto path) {
      subtract_product(path, {left.is_complex,
                              left.values.first + rows.begin * row_step + part.begin * term_step,
                              row_step, term_step, right[part.begin] + columns.begin, right.stride,
                              out[rows.begin] + columns.begin, out.stride, rows.size, part.size,
                              columns.size, -factor});
    });
  });
}

void add_tiles(MatrixBlock out, double factor, LeftFactor left, ConstBlock right, bool upper) {
  if (out.rows == 0 || out.columns == 0 || right.rows == 0) return;
  const std::size_t parts = left.is_complex ? 2 : 1;
  const std::size_t height = upper && out.rows < 4 * product_rows ? product_rows / 4 : product_rows;
  const std::size_t down = count_pieces(out.rows, height),
                    across = count_pieces(out.columns, product_width);
  const std::size_t width = round_up(count_pieces(out.columns, across), 16);
  const double cost = 0.06 * static_cast<double>(parts * out.rows * out.columns * right.rows);
  const auto add = [&](MatrixBlock to, std::size_t tile, Range terms) {
    const Range rows = nth_piece(tile / across, out.rows, height);
    const std::size_t end = std::min((tile % across + 1) * width, out.columns);
    const std::size_t begin =
        std::max(tile % across * width, upper ? out.columns / out.rows * rows.begin : 0);
    if (begin < end) add_tile(to, factor, left, right, rows, {begin, end - begin}, terms);
  };
  if (right.rows < 2 * long_sum || out.rows * out.columns > 4 * product_rows * product_width) {
    return parallel_ranges(down * across, 1, cost / static_cast<double>(down * across),
                           [&](Range tile) { add(out, tile.begin, {0, right.rows}); });
  }
  // A small result of long sums: the threads share the terms.
  const std::size_t span = std::max(long_sum, count_pieces(right.rows, 16));
  std::vector<Matrix> sums(count_pieces(right.rows, span));
  run_tasks(sums.size(), cost, [&](std::size_t n) {
    sums[n] = Matrix(out.rows, out.columns);
    for_each_piece(nth_piece(n, right.rows, span), 4 * ProductUpdate::most_terms, [&](Range terms) {
      for (std::size_t tile = 0; tile < down * across; ++tile) add(sums[n], tile, terms);
    });
  });
  for (const Matrix& sum : sums) {
    for (std::size_t i = 0; i < out.rows; ++i) add_multiple(out[i], 1, sum[i], out.columns);
  }
}

}  // namespace

void add_product(MatrixBlock out, double factor, LeftFactor left, ConstBlock right) {
  add_tiles(out, factor, left, right, false);
}

void add_upper_product(MatrixBlock out, double factor, LeftFactor left, ConstBlock right) {
  add_tiles(out, factor, left, right, true);
}

Matrix product_of(LeftFactor left, ConstBlock right) {
  const std::size_t parts = left.is_complex ? 2 : 1;
  Matrix product(left.is_transposed ? left.values.columns / parts : left.values.rows,
                 right.columns);
  add_product(product, 1, left, right);
  return product;
}

void copy_block(ConstBlock from, MatrixBlock to) {
  for (std::size_t i = 0; i < from.rows; ++i) std::copy_n(from[i], from.columns, to[i]);
}

Matrix copy_of(ConstBlock values) {
  Matrix copy = Matrix::unwritten(values.rows, values.columns);
  copy_block(values, copy);
  return copy;
}

template <class Scalar>
Matrix transpose_of(ConstBlock values) {
  constexpr std::size_t parts = doubles_in<Scalar>;
  Matrix result = Matrix::unwritten(values.columns / parts, parts * values.rows);
  parallel_ranges(values.rows, 1024, static_cast<double>(values.columns), [&](Range task) {
    for_each_piece(task, transposed_together, [&](Range rows) {
      for (std::size_t j = 0; j < result.rows(); ++j) {
        Scalar* to = row_of<Scalar>(result, j);
        for (std::size_t i = rows.begin; i < rows.end(); ++i)
          to[i] = reinterpret_cast<const Scalar*>(values[i])[j];
      }
    });
  });
  return result;
}

template <class Scalar>
void mirror_upper(MatrixBlock square) {
  for_each_piece({0, square.rows}, transposed_together, [&](Range rows) {
    for (std::size_t j = rows.begin + 1; j < square.rows; ++j) {
      for (std::size_t i = rows.begin; i < std::min(j, rows.end()); ++i)
        reinterpret_cast<Scalar*>(square[j])[i] = reinterpret_cast<Scalar*>(square[i])[j];
    }
  });
}

template <class Scalar>
void add_transpose(MatrixBlock square) {
  parallel_ranges(square.rows, 16, static_cast<double>(square.rows), [&](Range rows) {
    for (std::size_t j = 0; j < rows.end(); ++j) {
      Scalar* above = reinterpret_cast<Scalar*>(square[j]);
      for (std::size_t i = std::max(j, rows.begin); i < rows.end(); ++i)
        above[i] = reinterpret_cast<Scalar*>(square[i])[j] += above[i];
    }
  });
}

template Matrix transpose_of<double>(ConstBlock);
template Matrix transpose_of<Complex>(ConstBlock);
template void mirror_upper<double>(MatrixBlock);
template void mirror_upper<Complex>(MatrixBlock);
template void add_transpose<double>(MatrixBlock);
template void add_transpose<Complex>(MatrixBlock);

}  // namespace pifa_fast::detail
