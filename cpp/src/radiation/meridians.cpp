#include "radiation/meridians.hpp"

#include <algorithm>

#include "math/bessel.hpp"

namespace pifa_fast::detail {
namespace {

void include_visible(Interval& sines, const ResolvedAngles& polar) {
  for (std::size_t i = 0; i < polar.size; ++i) {
    if (polar.visible[i] > 0) sines.include(polar.sin[i]);
  }
}

Interval visible_sines(const Values& theta) {
  Interval sines;
  for_each_piece({0, theta.size()}, 1024,
                 [&](Range rows) { include_visible(sines, ResolvedAngles(theta, rows)); });
  return sines.empty() ? Interval{0, 0} : sines;
}

// Over ±x radians, n nodes miss a wave by 2(x/2)ⁿ/n!. A small source's waves cancel to radians².
ChebyshevGrid grid_over(Interval sines, double radians, const Spectrum& spectrum) {
  const double x = radians * sines.half(),
               allowed = spectrum.grid_tolerance() * std::min(radians * radians, 1.0);
  const int most = negligible_order(x);
  int count = 1;
  for (double miss = x; count < most && !(miss < allowed);) miss *= x / (2 * ++count);
  return ChebyshevGrid(static_cast<std::size_t>(count));
}

std::size_t padded(std::size_t columns) { return round_up(columns, RowProduct::padding / 2); }

}  // namespace

PolarNodes::PolarNodes(const Source& source, const Values& theta, double frequency)
    : source_(source),
      frequency_(frequency),
      radians_(wavenumber(frequency) * source.spectrum->reach()),
      sines_(visible_sines(theta)),
      grid_(grid_over(sines_, radians_, *source.spectrum)) {}

bool PolarNodes::pay(const Source& source, Extent grid, double frequency) {
  const int order = negligible_order(wavenumber(frequency) * source.spectrum->reach());
  return grid.columns >= pack_multiple && grid.rows >= 2 * static_cast<std::size_t>(order);
}

std::size_t PolarNodes::most_columns() const {
  return std::clamp<std::size_t>(32768 / grid_.size(), 256, 2048);
}

Meridians::Meridians(const PolarNodes& nodes, const ResolvedAngles& azimuth) : nodes_(nodes) {
  const Spectrum& spectrum = *nodes.source_.spectrum;
  stretches_ =
      spectrum.parity() ? fold_at_mirror(azimuth) : std::vector{Stretch{{0, azimuth.size}}};
  const auto gather = [&](const Vector& all) {
    Vector summed;
    for (const Stretch& stretch : stretches_) {
      summed.insert(summed.end(), &all[stretch.columns.begin], all.data() + stretch.columns.end());
      summed.resize(padded(summed.size()));
    }
    summed.resize(round_up(summed.size(), pack_multiple));
    return summed;
  };
  const Vector cosines = gather(azimuth.cos), sines = gather(azimuth.sin);
  e_theta_ = Matrix::unwritten(nodes.grid_.size(), 2 * cosines.size());
  e_phi_ = Matrix::unwritten(nodes.grid_.size(), 2 * cosines.size());

  const Complex factor = nodes.source_.field_factor(nodes.frequency_);
  const double scale = wavenumber(nodes.frequency_) / spectrum.top();
  const double cost = spectrum.nanoseconds() * static_cast<double>(cosines.size());
  parallel_ranges(nodes.grid_.size(), 1, cost, [&](Range node) {
    const std::size_t n = node.begin;
    spectrum.evaluate(FieldOnRing{
        cosines.data(), sines.data(), cosines.size(), scale * nodes.sines_.at(nodes.grid_.node(n)),
        projection(factor, complex_row(e_theta_, n), complex_row(e_phi_, n))});
  });
}

void Meridians::write_component(const Matrix& weights, const Matrix& table, int image_sign,
                                Complex* out, std::size_t stride) const {
  const auto at = [&](std::size_t column) { return reinterpret_cast<double*>(out + column); };
  const double* entries = table[0];
  for (const Stretch& stretch : stretches_) {
    const RowProduct product{
        weights[0], weights.rows(), weights.columns(),         weights.stride(),
        entries,    table.stride(), at(stretch.columns.begin), 2 * stretch.columns.size,
        2 * stride};
    dispatch([&](auto path) {
      if (stretch.image_end == 0) return multiply_rows(path, product);
      multiply_rows(path, product, {at(stretch.image_end), static_cast<double>(image_sign)});
    });
    entries += 2 * padded(stretch.columns.size);
  }
}

void Meridians::write(const ResolvedAngles& polar, Complex* e_theta, Complex* e_phi,
                      std::size_t stride) const {
  const auto expand = [&](const ChebyshevGrid& grid, Interval sines, const auto& table_of) {
    Matrix weights = grid.interpolation(sines, polar.sin.data(), polar.size);
    const auto write_scaled = [&](const Vector& factors, const Matrix& table, int image_sign,
                                  Complex* out) {
      for (std::size_t i = 0; i < polar.size; ++i) {
        for (std::size_t n = 0; n < grid.size(); ++n) weights[i][n] *= factors[i];
      }
      write_component(weights, table, image_sign, out, stride);
    };
    const int parity = nodes_.source_.spectrum->parity();
    write_scaled(polar.visible, table_of(e_theta_), parity, e_theta);
    write_scaled(polar.cos, table_of(e_phi_), -parity, e_phi);
  };

  // Neighbouring rows span little of sinθ, so fewer nodes of their own may serve them.
  Interval own;
  include_visible(own, polar);
  if (own.empty()) own = {0, 0};
  const ChebyshevGrid few = grid_over(own, nodes_.radians_, *nodes_.source_.spectrum);
  const std::size_t all = nodes_.grid_.size();
  if (few.size() * (polar.size + all) >= all * polar.size) {
    return expand(nodes_.grid_, nodes_.sines_,
                  [](const Matrix& table) -> const Matrix& { return table; });
  }
  const Matrix narrow =
      nodes_.grid_.interpolation(nodes_.sines_, few.nodes(own).data(), few.size());
  expand(few, own, [&](const Matrix& table) { return narrow * table; });
}

}  // namespace pifa_fast::detail
