// Every entry of M, with the factors of a real matrix near it.
#pragma once

#include "fullwave/equations.hpp"
#include "fullwave/operator.hpp"

namespace pifa_fast::detail::fullwave {

/// A view: the equations and the factors must outlive it.
class DenseOperator : public Operator {
 public:
  /// `solve` is that of the factors at the band's `factored_at`.
  DenseOperator(const std::shared_ptr<const Mesh>& mesh, const Band& band,
                const Equations& equations, std::function<void(Matrix&)> solve);

  const Terms& terms() const override { return terms_; }
  Matrix products(const Matrix& values) const override {
    return equations_.products(values, false);
  }
  Matrix rough_products(const Matrix& values) const override;
  std::size_t column_of(std::size_t vector, std::size_t count, std::size_t term) const override {
    return term * count + vector;
  }
  void precondition(Matrix& columns) const override { solve_(columns); }
  double factored_at() const override { return factored_at_; }
  double tolerance() const override { return tolerance_; }

 private:
  const Equations& equations_;
  std::function<void(Matrix&)> solve_;
  Terms terms_;
  double factored_at_, tolerance_;
};

}  // namespace pifa_fast::detail::fullwave
