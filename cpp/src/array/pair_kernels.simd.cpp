#include "array/pair_kernels.hpp"

#include "math/sincos.simd.hpp"

namespace pifa_fast::detail {
namespace {

// (l + 1)·P_{l+1} = (2l + 1)·t·P_l − l·P_{l−1}
void translate(const SampledFields& shape, const Translation& translation, double* re, double* im) {
  for (std::size_t i = 0; i < shape.count; i += Pack::size) {
    const Pack t = fma(translation.axis_x, load_pack(shape.sx + i),
                       translation.axis_y * load_pack(shape.sy + i));
    Pack even = 1.0, odd = t, sum_re = 0.0, sum_im = 0.0;
    double sign = 1;
    for (std::size_t l = 0; l < translation.terms; l += 2, sign = -sign) {
      sum_re = fma(sign * translation.coefficients[l], even, sum_re);
      sum_im = fma(sign * translation.coefficients[l + 1], odd, sum_im);
      const double n = static_cast<double>(l), lower = (n + 1) / (n + 2), upper = (n + 2) / (n + 3);
      even = fms((1 + lower) * t, odd, lower * even);
      odd = fms((1 + upper) * t, even, upper * odd);
    }
    store(re + i, sum_re);
    store(im + i, sum_im);
  }
}

}  // namespace

template <Simd simd>
void react_with_node(Path<simd>, RimArrays rim, double x, double y, double step_x, double step_y,
                     double* re, double* im) {
  for (std::size_t i = 0; i < rim.count; i += Pack::size) {
    const Pack dx = load_pack(rim.x + i) - x, dy = load_pack(rim.y + i) - y;
    const Pack tx = load_pack(rim.step_x + i), ty = load_pack(rim.step_y + i);
    const Pack r = each([](Batch square) { return xsimd::sqrt(square); }, fma(dx, dx, dy * dy));
    store(re + i, r);
    const SinCos wave = sincos(re + i);
    const Pack inverse = 1.0 / r, inverse_square = inverse * inverse;
    const Pack along = fma(tx, step_x, ty * step_y);
    const Pack radial = fma(tx, dx, ty * dy) * fma(step_x, dx, step_y * dy) * inverse_square;
    const Pack near = fms(3.0, radial, along) * inverse_square;
    const Pack real = (along - radial + near) * inverse;
    store(re + i, fma(real, wave.cos, near * wave.sin));
    store(im + i, fms(near, wave.cos, real * wave.sin));
  }
}

template <Simd simd>
void overlap_fields(Path<simd>, SampledFields shape, const double* first, const double* second,
                    Translation translation, double* scratch, double* out) {
  const std::size_t row = shape.stride;
  double *shift_re = scratch + 4 * row, *shift_im = scratch + 5 * row;
  translate(shape, translation, shift_re, shift_im);
  for (std::size_t b = 0; b < shape.fields; ++b) {
    for (std::size_t part = 0; part < 4 * row; part += 2 * row) {
      const double* field = second + 4 * b * row + part;
      for (std::size_t i = 0; i < shape.count; i += lanes) {
        const Batch re = load(field + i), im = load(field + row + i);
        store(scratch + part + i, fms(re, load(shift_re + i), im * load(shift_im + i)));
        store(scratch + part + row + i, fma(re, load(shift_im + i), im * load(shift_re + i)));
      }
    }
    for (std::size_t a = 0; a < shape.fields; ++a) {
      Batch re_re(0.0), im_im(0.0), re_im(0.0), im_re(0.0);
      for (std::size_t part = 0; part < 4 * row; part += 2 * row) {
        const double *left = first + 4 * a * row + part, *right = scratch + part;
        for (std::size_t i = 0; i < shape.count; i += lanes) {
          re_re = fma(load(left + i), load(right + i), re_re);
          im_im = fma(load(left + row + i), load(right + row + i), im_im);
          re_im = fma(load(left + i), load(right + row + i), re_im);
          im_re = fma(load(left + row + i), load(right + i), im_re);
        }
      }
      out[2 * (a * shape.fields + b)] = xsimd::reduce_add(re_re + im_im);
      out[2 * (a * shape.fields + b) + 1] = xsimd::reduce_add(re_im - im_re);
    }
  }
}

template void react_with_node(CompiledPath, RimArrays, double, double, double, double, double*,
                              double*);
template void overlap_fields(CompiledPath, SampledFields, const double*, const double*, Translation,
                             double*, double*);

}  // namespace pifa_fast::detail
