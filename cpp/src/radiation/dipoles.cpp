#include "radiation/dipoles.hpp"

#include <algorithm>

#include "math/bessel.hpp"
#include "radiation/series.hpp"

namespace pifa_fast::detail {
namespace {

Point extent(const std::vector<Dipole>& dipoles) {
  Point most{0, 0};
  for (const Dipole& dipole : dipoles) {
    most = {std::max(most.x, std::abs(dipole.at.x)), std::max(most.y, std::abs(dipole.at.y))};
  }
  return most;
}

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
    const Point most = extent(dipoles);
    const auto rows = static_cast<std::size_t>(negligible_order(top() * most.x)) + 1;
    const auto columns = static_cast<std::size_t>(negligible_order(top() * most.y)) + 1;
    Matrix across(dipoles.size(), rows), along(dipoles.size(), 6 * columns);
    Vector bessel(columns);
    for (std::size_t i = 0; i < dipoles.size(); ++i) {
      const Dipole& dipole = dipoles[i];
      bessel_j_orders(top() * dipole.at.x, rows, across[i]);
      bessel_j_orders(top() * dipole.at.y, columns, bessel.data());
      Complex* moments = reinterpret_cast<Complex*>(along[i]);
      for (const double weight : bessel) {
        for (const Complex& part : {dipole.m_x, dipole.m_y, dipole.upright}) {
          *moments++ = weight * part;
        }
      }
    }
    const Matrix sums = across.transposed() * along;

    // s·T_n = (T_{n+1} + T_{|n−1|})/2 moves the upright dipoles' terms to their neighbours.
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
    keep_significant(n_x, n_y, stride);
    series_ = {terms_.data(), counts_.data(), counts_.size()};
  }

  double nanoseconds() const override { return 4 + static_cast<double>(terms_.size()) / 5; }
  bool symmetric() const override { return false; }

 private:
  void keep_significant(const ComplexVector& n_x, const ComplexVector& n_y, std::size_t stride) {
    const auto size = [&](std::size_t i) { return std::norm(n_x[i]) + std::norm(n_y[i]); };
    double largest = 0;
    for (std::size_t i = 0; i < n_x.size(); ++i) largest = std::max(largest, size(i));
    for (std::size_t first = 0; first < n_x.size(); first += stride) {
      std::size_t count = stride;
      while (count > 0 && size(first + count - 1) < 1e-24 * largest) --count;
      counts_.push_back(count);
      for (std::size_t i = first; i < first + count; ++i) {
        terms_.push_back({n_x[i].real(), n_x[i].imag(), n_y[i].real(), n_y[i].imag()});
      }
    }
    while (!counts_.empty() && counts_.back() == 0) counts_.pop_back();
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
//   m = j·k³·volume/2π · Σ[(j₀ − j₁/x)·m′ + j₂·ρ̂(ρ̂·m′)]      upright = k³·volume/2π · Σ j₁·(ρ̂×m′)_z
std::vector<Dipole> scatter(const std::vector<Dipole>& rim, const Bump& bump, double k) {
  std::vector<Dipole> raised;
  for (const AreaNode& node : bump.area) {
    Complex m_x, m_y, upright;
    for (const Dipole& source : rim) {
      const double u = k * (source.at.x - node.at.x), v = k * (source.at.y - node.at.y);
      const SphericalBessel j(u * u + v * v);
      const Complex radial = j.second * (u * source.m_x + v * source.m_y);
      m_x += (j.zeroth - j.first) * source.m_x + u * radial;
      m_y += (j.zeroth - j.first) * source.m_y + v * radial;
      upright += j.first * (u * source.m_y - v * source.m_x);
    }
    const double scale = k * k * k * node.area / (2 * pi);
    const Complex magnetic(0, scale * bump.magnetic_height);
    raised.push_back(
        {node.at, magnetic * m_x, magnetic * m_y, scale * bump.electric_height * upright});
  }
  return raised;
}

}  // namespace pifa_fast::detail
