// Products of large matrices, or of blocks of them, on all threads.
#pragma once

#include "math/matrix.hpp"

namespace pifa_fast::detail {

/// Some rows and columns of a row-major matrix. The columns count doubles.
template <class Double>
struct BlockOf {
  Double* first;
  std::size_t rows, columns, stride;

  BlockOf(Double* start, std::size_t height, std::size_t width, std::size_t step)
      : first(start), rows(height), columns(width), stride(step) {}
  template <class Whole, class = decltype(std::declval<Whole&>().stride())>
  BlockOf(Whole&& whole) : BlockOf(whole[0], whole.rows(), whole.columns(), whole.stride()) {}
  operator BlockOf<const double>() const { return {first, rows, columns, stride}; }

  Double* operator[](std::size_t row) const { return first + row * stride; }
  BlockOf rows_in(Range some) const { return {(*this)[some.begin], some.size, columns, stride}; }
  BlockOf columns_in(Range some) const { return {first + some.begin, rows, some.size, stride}; }
};
using MatrixBlock = BlockOf<double>;
using ConstBlock = BlockOf<const double>;

/// The left side of a product. A real one multiplies complex rows too.
struct LeftFactor {
  ConstBlock values;
  bool is_transposed = false, is_complex = false;
};

inline LeftFactor plain(ConstBlock values) { return {values}; }
inline LeftFactor transposed(ConstBlock values) { return {values, true}; }
inline LeftFactor as_complex(LeftFactor left) { return {left.values, left.is_transposed, true}; }

/// out += factor·left·right
void add_product(MatrixBlock out, double factor, LeftFactor left, ConstBlock right);
/// The same for a square and symmetric result, of which little is computed left of the diagonal.
void add_upper_product(MatrixBlock out, double factor, LeftFactor left, ConstBlock right);
Matrix product_of(LeftFactor left, ConstBlock right);

void copy_block(ConstBlock from, MatrixBlock to);
Matrix copy_of(ConstBlock values);
template <class Scalar>
Matrix transpose_of(ConstBlock values);
/// Copies what is right of the diagonal to the left of it.
template <class Scalar>
void mirror_upper(MatrixBlock square);
template <class Scalar>
void add_transpose(MatrixBlock square);

}  // namespace pifa_fast::detail
