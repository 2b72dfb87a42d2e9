#include "integrals/static_kernels.hpp"

#include <cmath>

#include "math/log.simd.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

/// From a point to a corner.
struct ToCorner {
  Pack u, v, distance;
};

/// e^{jΩ/2}, up to a positive factor, for the solid angle Ω of a triangle (Van Oosterom and
/// Strackee).
XSIMD_INLINE ComplexPack half_solid_angle(const ToCorner& a, const ToCorner& b, const ToCorner& c,
                                          const Pack& height) {
  const auto dot = [&](const ToCorner& p, const ToCorner& q) PIFA_FAST_INLINE_LAMBDA {
    return fma(p.u, q.u, fma(p.v, q.v, height * height));
  };
  return {fma(fma(a.distance, b.distance, dot(a, b)), c.distance,
              fma(dot(a, c), b.distance, dot(b, c) * a.distance)),
          height * fms(b.u - a.u, c.v - a.v, (b.v - a.v) * (c.u - a.u))};
}

}  // namespace

// A side of length ℓ has the outward normal m, lies d from the point's foot, and runs from s₁ to
// s₂. With Λ = ln((R₁ + R₂ + ℓ)/(R₁ + R₂ − ℓ)):
//   ∫1/R = Σ dΛ − |w|Ω        ∫(ρ′ − ρ)/R = ½ Σ m·((d² + w²)Λ + s₂R₂ − s₁R₁)
template <Simd simd>
void integrate_polygon(Path<simd>, const PolygonPotentials job) {
  double side[4], along_u[4], along_v[4];
  for (std::size_t i = 0; i < job.corners; ++i) {
    const double du = job.corner_u[(i + 1) % job.corners] - job.corner_u[i];
    const double dv = job.corner_v[(i + 1) % job.corners] - job.corner_v[i];
    side[i] = std::sqrt(du * du + dv * dv);
    along_u[i] = du / side[i];
    along_v[i] = dv / side[i];
  }
  for (std::size_t n = 0; n < job.count; n += Pack::size) {
    const Pack u = load_pack(job.u + n), v = load_pack(job.v + n);
    const Pack height = each([](Batch w) { return xsimd::abs(w); }, load_pack(job.w + n));
    const Pack squared_height = height * height;
    ToCorner to[4];
    for (std::size_t i = 0; i < job.corners; ++i) {
      const Pack du = job.corner_u[i] - u, dv = job.corner_v[i] - v;
      to[i] = {
          du, dv,
          each([](Batch x) { return xsimd::sqrt(x); }, fma(du, du, fma(dv, dv, squared_height)))};
    }
    Pack plain(0), by_u(0), by_v(0);
    for (std::size_t i = 0; i < job.corners; ++i) {
      const ToCorner &from = to[i], &next = to[i + 1 < job.corners ? i + 1 : 0];
      const Pack both = from.distance + next.distance;
      const Batch least(1e-16 * side[i]);
      const Pack log = log_of_ratio(
          both + side[i], each([&](Batch x) { return xsimd::max(x, least); }, both - side[i]));
      const Pack d = fms(from.u, along_v[i], from.v * along_u[i]);
      const Pack s = fma(from.u, along_u[i], from.v * along_v[i]);
      const Pack moment =
          fma(fma(d, d, squared_height), log, fms(s + side[i], next.distance, s * from.distance));
      plain = fma(d, log, plain);
      by_u = fma(moment, along_v[i] / 2, by_u);
      by_v = fnma(moment, along_u[i] / 2, by_v);
    }
    bool in_plane = true;
    for (const Batch& part : height.part) in_plane = in_plane && xsimd::all(part == Batch(0.0));
    if (!in_plane) {
      ComplexPack turn = half_solid_angle(to[0], to[1], to[2], height);
      if (job.corners == 4) turn = turn * half_solid_angle(to[0], to[2], to[3], height);
      const auto angle = [](Batch im, Batch re) {
        return xsimd::atan2(xsimd::abs(im) + 1e-150, re);
      };
      plain = fnma(height + height, each(angle, turn.im, turn.re), plain);
    }
    store(job.u + n, fma(u, plain, by_u));
    store(job.v + n, fma(v, plain, by_v));
    store(job.w + n, plain);
  }
}

template void integrate_polygon(CompiledPath, PolygonPotentials);

}  // namespace pifa_fast::detail::fullwave
