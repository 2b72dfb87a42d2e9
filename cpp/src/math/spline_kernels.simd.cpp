#include "math/spline_kernels.hpp"

#include "runtime/pack.simd.hpp"

namespace pifa_fast::detail {

template <Simd simd>
void sum_fifth_powers(Path<simd>, const SplinePoints points, const double* knots,
                      std::size_t knot_count) {
  for (double* at = points.rows; at < points.rows + points.count; at += Pack::size) {
    const Pack x = load_pack(at), y = load_pack(at + points.stride);
    Pack re(0), im(0);
    for (const double* knot = knots; knot != knots + 4 * knot_count; knot += 4) {
      const Pack dx = x - knot[0], dy = y - knot[1], square = fma(dx, dx, dy * dy);
      const Pack fifth = square * square * each([](Batch s) { return xsimd::sqrt(s); }, square);
      re = fma(fifth, knot[2], re), im = fma(fifth, knot[3], im);
    }
    store(at + 2 * points.stride, re);
    store(at + 3 * points.stride, im);
  }
}

template void sum_fifth_powers(CompiledPath, SplinePoints, const double*, std::size_t);

}  // namespace pifa_fast::detail
