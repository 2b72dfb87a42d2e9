#include "radiation/dipoles.hpp"

#include <algorithm>

#include "math/bessel.hpp"
#include "math/chebyshev.hpp"
#include "radiation/series.hpp"

namespace pifa_fast::detail {
namespace {

double farthest(const std::vector<Dipole>& dipoles) {
  double most = 0;
  for (const Dipole& dipole : dipoles) most = std::max(most, distance(dipole.at, {0, 0}));
  return most;
}

// e^{jas} = Σ ε_n jⁿ J_n(a) T_n(s), with ε₀ = 1 and ε_n = 2.
class PlaneSpectrum final : public SeriesSpectrum<PlaneSeries> {
 public:
  PlaneSpectrum(const std::vector<Dipole>& dipoles, double diameter, double k)
      : SeriesSpectrum(k, farthest(dipoles), diameter) {
    double widest = 0;
    Interval span;  // of y, whose series is shortest about its middle
    for (const Dipole& dipole : dipoles) {
      widest = std::max(widest, std::abs(dipole.at.x));
      span.include(dipole.at.y);
    }
    // With the row that the vertical dipoles add, the rows come in pairs.
    const auto rows = static_cast<std::size_t>(negligible_order(top() * widest) + 1) | 1;
    const auto columns = static_cast<std::size_t>(negligible_order(top() * span.half())) + 1;
    Matrix across(dipoles.size(), rows), along(dipoles.size(), 6 * columns);
    Vector bessel(columns);
    for (std::size_t i = 0; i < dipoles.size(); ++i) {
      const Dipole& dipole = dipoles[i];
      bessel_j_orders(top() * dipole.at.x, rows, across[i]);
      bessel_j_orders(top() * (dipole.at.y - span.middle()), columns, bessel.data());
      Complex* moments = reinterpret_cast<Complex*>(along[i]);
      for (const double weight : bessel) {
        for (const Complex& part : {dipole.m_x, dipole.m_y, dipole.vertical}) {
          *moments++ = weight * part;
        }
      }
    }
    const Matrix sums = across.transposed() * along;

    // s·T_n = (T_{n+1} + T_{|n−1|})/2 moves the vertical dipoles' terms to their neighbours.
    const std::size_t stride = columns + 1;
    ComplexVector n_x((rows + 1) * stride), n_y(n_x.size());
    for (std::size_t m = 0; m < rows; ++m) {
      for (std::size_t n = 0; n < columns; ++n) {
        constexpr Complex powers[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
        const Complex factor = powers[(m + n) % 4] * ((m > 0 ? 2.0 : 1) * (n > 0 ? 2 : 1));
        const Complex* sum = reinterpret_cast<const Complex*>(sums[m]) + 3 * n;
        n_x[m * stride + n] += factor * sum[0];
        n_y[m * stride + n] += factor * sum[1];
        const Complex half = factor * sum[2] / 2.0;
        for (const std::size_t to : {n + 1, n > 0 ? n - 1 : 1}) n_x[m * stride + to] -= half;
        for (const std::size_t to : {m + 1, m > 0 ? m - 1 : 1}) n_y[to * stride + n] += half;
      }
    }
    const bool mirrored = keep_significant(n_x, n_y, stride);
    const bool powers = top() * span.half() <= most_radians_for_powers;
    for (std::size_t m = 0, first = 0; powers && m < counts_.size(); first += counts_[m++]) {
      convert_terms_to_powers(&terms_[first], counts_[m]);
    }
    series_ = {terms_.data(),         counts_.data(), counts_.size(),
               top() * span.middle(), powers,         mirrored};
  }

  double nanoseconds() const override { return 5 + static_cast<double>(terms_.size()) / 8; }
  double grid_tolerance() const override { return 3e-13; }  // far below the series' own error
  bool symmetric() const override { return false; }

 private:
  /// Returns whether the terms are those of a mirrored series.
  bool keep_significant(const ComplexVector& n_x, const ComplexVector& n_y, std::size_t stride) {
    double largest = 0, unmirrored = 0;
    for (std::size_t i = 0; i < n_x.size(); ++i) {
      largest = std::max(largest, std::norm(n_x[i]) + std::norm(n_y[i]));
      unmirrored = std::max(unmirrored, std::norm((i / stride % 2 == 0 ? n_y : n_x)[i]));
    }
    const double least = 1e-21 * largest;
    const std::size_t to_y = unmirrored < least ? stride : 0;
    std::size_t rows = 1;
    for (std::size_t first = 0; first < n_x.size(); first += stride + to_y) {
      const Complex *x = &n_x[first], *y = &n_y[first + to_y];
      const auto slight = [&](std::size_t n) { return std::norm(x[n]) + std::norm(y[n]) < least; };
      std::size_t count = stride;
      while (count > 1 && slight(count - 1)) --count;
      if (!slight(count - 1)) rows = counts_.size() + 1;
      counts_.push_back(count);
      for (std::size_t n = 0; n < count; ++n) {
        terms_.push_back({x[n].real(), x[n].imag(), y[n].real(), y[n].imag()});
      }
    }
    counts_.resize(rows);
    return to_y > 0;
  }

  std::vector<PlaneTerm> terms_;
  std::vector<std::size_t> counts_;
};

}  // namespace

std::shared_ptr<const Spectrum> make_spectrum(const std::vector<Dipole>& dipoles, double diameter,
                                              double k) {
  return std::make_shared<PlaneSpectrum>(dipoles, diameter, k);
}

// With ρ from the bump's node to the rim's, x = kρ and spherical Bessel functions of x:
//   m = j·k³·volume/2π · Σ[(j₀ − j₁/x)·m′ + j₂·ρ̂(ρ̂·m′)]
//   vertical = k³·volume/2π · Σ j₁·(ρ̂×m′)_z
std::vector<Dipole> scatter(const std::vector<Dipole>& rim, const Bump& bump, double k) {
  std::vector<Dipole> raised;
  for (const AreaNode& node : bump.area) {
    Complex m_x, m_y, vertical;
    for (const Dipole& source : rim) {
      const double u = k * (source.at.x - node.at.x), v = k * (source.at.y - node.at.y);
      const SphericalBessel j(u * u + v * v);
      const Complex radial = j.second * (u * source.m_x + v * source.m_y);
      m_x += (j.zeroth - j.first) * source.m_x + u * radial;
      m_y += (j.zeroth - j.first) * source.m_y + v * radial;
      vertical += j.first * (u * source.m_y - v * source.m_x);
    }
    const double scale = k * k * k * node.area / (2 * pi);
    const Complex magnetic(0, scale * bump.magnetic_height);
    raised.push_back(
        {node.at, magnetic * m_x, magnetic * m_y, scale * bump.electric_height * vertical});
  }
  return raised;
}

}  // namespace pifa_fast::detail
