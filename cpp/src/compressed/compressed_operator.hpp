// M over one band, or at one frequency, in a memory that grows nearly as the unknowns do.
#pragma once

#include "compressed/front_factors.hpp"

namespace pifa_fast::detail::compressed {

/// The band that holds k. Bands run down from the wavenumber `top`.
Interval band_holding(double k, double top, double diameter);

class CompressedOperator : public fullwave::Operator {
 public:
  /// The compression must outlive it.
  CompressedOperator(const Compression& compression, Interval span, double diameter);

  const fullwave::Terms& terms() const override { return terms_; }
  Matrix products(const Matrix& values) const override;
  std::size_t column_of(std::size_t vector, std::size_t count, std::size_t term) const override {
    return term * count + vector;
  }
  Matrix times(double k, const Matrix& columns) const override;
  void precondition(Matrix& columns) const override;
  double factored_at() const override { return terms_.span.middle(); }
  double tolerance() const override;

 private:
  const Compression& compression_;
  fullwave::Terms terms_;
  std::optional<Kernels> kernels_;
  std::optional<FrontFactors> factors_;
};

/// At how many wavenumbers the waves of a band are found.
std::size_t wavenumber_count(Interval span, double diameter);

}  // namespace pifa_fast::detail::compressed
