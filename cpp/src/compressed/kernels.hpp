// The fields' compressed Green's functions over one band, as terms of M.
#pragma once

#include "compressed/compression.hpp"
#include "fullwave/operator.hpp"

namespace pifa_fast::detail::compressed {

class Kernels {
 public:
  /// The waves are found at these wavenumbers. The compression must outlive it.
  Kernels(const Compression& compression, const Vector& wavenumbers);

  /// A node's complex block of one field, with these weights for M's terms.
  Matrix block(std::size_t node, std::size_t field, const ComplexVector& weights) const;

  /// Adds the fields' part of M times complex columns.
  void add_product(const ComplexVector& weights, ConstBlock columns, MatrixBlock out) const;
  /// Adds that of each term times real columns. `out` is [function, term and column].
  void add_term_products(ConstBlock values, MatrixBlock out) const;

 private:
  /// Adds a block times the strengths on each of its sides to the potentials on the other.
  using Couple = std::function<void(std::size_t node, ConstBlock strengths, MatrixBlock out)>;

  /// [source, width]
  Matrix potentials(std::size_t field, ConstBlock values, std::size_t width,
                    const Couple& couple) const;
  void couple_sides(std::size_t node, LeftFactor block, ConstBlock strengths,
                    MatrixBlock out) const;

  const Compression& compression_;
  std::size_t wave_terms_;
  /// [node][field][term, row, column]. They are small beside the statics, so floats hold them.
  std::vector<std::vector<std::vector<float>>> waves_;
};

}  // namespace pifa_fast::detail::compressed
