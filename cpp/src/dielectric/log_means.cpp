#include "dielectric/log_means.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

Complex as_complex(Vec2 a) { return {a[0], a[1]}; }

/// With no test for infinities, which would double its cost.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

bool are_separated(const Projection& a, const Projection& b) {
  const Vec2 between = a.centre() - b.centre();
  return std::pow(a.radius() + b.radius(), 2) < 0.6 * 0.6 * inner(between, between);
}

// ⟨ln(d + α − β)⟩ = ln d − Σ ⟨(β − α)ⁿ⟩/(n·dⁿ). The first moments are 0.
double log_by_multipoles(const Projection& a, const Projection& b) {
  const Complex d = as_complex(a.centre() - b.centre());
  const double square = std::norm(d), ratio = (a.radius() + b.radius()) / std::sqrt(square);
  const Complex inverse = std::conj(d) / square;
  const auto &alpha = a.moments(), &beta = b.moments();
  double sum = std::log(square) / 2, bound = ratio * ratio;
  Complex factor = inverse;  // (n − 1)!/dⁿ
  for (std::size_t n = 2; n < alpha.size() && bound > 3e-6; ++n, bound *= ratio) {
    factor = times(factor, static_cast<double>(n - 1) * inverse);
    Complex moment = beta[n] + (n % 2 ? -alpha[n] : alpha[n]);
    for (std::size_t k = 2; k + 2 <= n; ++k) {
      moment += (k % 2 ? -1.0 : 1.0) * times(alpha[k], beta[n - k]);
    }
    sum -= times(factor, moment).real();
  }
  return sum;
}

/// The real part of a double integral along two strokes, of a function of z = x − y. `primitive`
/// takes z and ln z, and its mixed derivative along the two strokes is that function.
template <class Primitive>
double along_strokes(const Stroke& first, const Stroke& second, Primitive&& primitive) {
  // Where the strokes do not cross, the branch cut can point away from all values of z.
  const auto uncrossed = [&](double from, double to) {
    const Complex middle = as_complex(first.at((from + to) / 2) - second.at(second.length / 2));
    const bool is_central = std::norm(middle) < 1e-18 * first.length * first.length;
    const Complex back = std::conj(is_central ? as_complex(first.along) : middle);
    double sum = 0;
    for (const double s : {from, to}) {
      for (const double t : {0.0, second.length}) {
        const Complex z = as_complex(first.at(s) - second.at(t)), turned = times(z, back);
        if (std::norm(z) == 0) continue;
        const Complex log(std::log(std::norm(z)) / 2, std::atan2(turned.imag(), turned.real()));
        sum += ((s > from) == (t > 0) ? 1 : -1) * primitive(z, log).real();
      }
    }
    return sum;
  };
  const double sine = wedge(first.along, second.along);
  const double way =
      std::abs(sine) > 1e-12 ? wedge(second.from - first.from, second.along) / sine : 0;
  const bool splits = way > 1e-9 * first.length && way < (1 - 1e-9) * first.length;
  return splits ? uncrossed(0, way) + uncrossed(way, first.length) : uncrossed(0, first.length);
}

// The divergence theorem takes an area to its sides. The integrand along two of them is then
//   ln ρ for two lines,   d·(ln ρ − ½)/2 for one,   −n·n′·ρ²·(ln ρ − 1)/4 for none,
// where d is the distance from the side's line. If only one is a line, it is the first.
double log_by_sides(const Projection& one, const Projection& other) {
  double sum = 0;
  for (const Stroke& first : one.sides()) {
    for (const Stroke& second : other.sides()) {
      const Complex a = std::conj(as_complex(first.along)), b = std::conj(as_complex(second.along));
      const Complex both = times(a, b), squares = times(a, a) + times(b, b);
      const double cosine = inner(first.along, second.along),
                   sine = wedge(second.along, first.along);
      if (other.is_line()) {
        sum -= along_strokes(first, second, [&](Complex z, Complex log) {
          return times(times(times(z, z), both), log - 1.5) / 2.0;
        });
      } else if (one.is_line()) {
        sum -= along_strokes(first, second, [&](Complex z, Complex log) {
          return times(times(times(z, z), both), times(b, z).imag() / 4 * (log - 2.0) -
                                                     sine / 12 * times(times(z, a), log - 7.0 / 3));
        });
      } else if (std::abs(cosine) > 1e-14) {
        sum += cosine * along_strokes(first, second, [&](Complex z, Complex log) {
                 const Complex square = times(z, z);
                 return times(times(square, both),
                              std::norm(z) / 24 * (log - 11.0 / 6) -
                                  times(times(square, squares), log - 25.0 / 12) / 96.0);
               });
      }
    }
  }
  return sum / (one.measure() * other.measure());
}

}  // namespace

double log_mean(const Projection& a, const Projection& b) {
  if (are_separated(a, b)) return log_by_multipoles(a, b);
  return b.is_line() ? log_by_sides(b, a) : log_by_sides(a, b);
}

}  // namespace pifa_fast::detail::fullwave
