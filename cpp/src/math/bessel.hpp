#pragma once

#include <cstddef>
#include <vector>

namespace pifa_fast::detail {

/// An order from which |J_p(x)| < 1e-15 for all higher p too. Since e^{jx cos t} = Σ
/// jᵖJ_p(x)e^{jpt}, it is also how many Fourier or Chebyshev terms describe a wave over x radians.
int negligible_order(double x);

/// The same for 1e-10.
int rough_order(double x);

/// J_n(x) for n ≥ 0, x ≥ 0.
double bessel_j(int n, double x);

/// J₀(x) to J_{count−1}(x), for any real x.
void bessel_j_orders(double x, std::size_t count, double* out);

/// j₀(x) to j_{count−1}(x), for x ≥ 0.
void spherical_bessel_orders(double x, std::size_t count, double* out);

/// The spherical Bessel functions j₀(x), j₁(x)/x and j₂(x)/x².
struct SphericalBessel {
  double zeroth, first, second;

  explicit SphericalBessel(double x_squared);
};

/// (1 − j₀(x))/x².
double sinc_drop(double x_squared);

/// K₀(x) for x > 0.
double bessel_k0(double x);

/// The m-th positive zero of J_n′, for n ≥ 1, m ≥ 1.
double bessel_j_derivative_zero(int n, int m);

/// The constants of Miller's recurrence for g_p = J_p(Xs)/sᵖ, 0 ≤ s ≤ 1, which has no division:
/// g_{p−1} = (2p/X) g_p − s² g_{p+1}. Element p is 2p/X. The last p is odd and past `order`.
std::vector<double> miller_steps(double x, int order);

}  // namespace pifa_fast::detail
