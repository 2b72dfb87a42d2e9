#include "compressed/green_kernels.hpp"

#include "math/sincos.simd.hpp"
#include "runtime/floats.simd.hpp"

namespace pifa_fast::detail::compressed {
namespace {

/// G's parts between the own point p and the others' point q.
template <bool with_waves>
XSIMD_INLINE void green_at(const GreenMeans& job, const double* others, std::size_t p,
                           std::size_t q, Pack (&green)[green_parts][4][4]) {
  Pack square(1e-60);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const Pack step = load_pack(others + (4 * axis + q) * job.stride) - Pack(job.points[axis][p]);
    square = fma(step, step, square);
  }
  const Pack apart = each([](Batch x) { return xsimd::sqrt(x); }, square);
  const Pack inverse = Pack(1.0) / apart;
  green[static_part][p][q] = inverse;
  if constexpr (with_waves) {  // cos x − 1 = −2·sin²(x/2), and sin x = 2·sin(x/2)·cos(x/2)
    SinCosSteps steps(apart * Pack(job.k / 2));
    for (int i = 0; i < SinCosSteps::steps; ++i) steps.step(i);
    const SinCos half = steps.result();
    const Pack shared = half.sin * Pack(-2.0) * inverse;
    green[real_part][p][q] = shared * half.sin;
    green[imaginary_part][p][q] = shared * half.cos;
  }
}

template <bool with_waves>
XSIMD_INLINE void all_green_means(const GreenMeans& job) {
  for (std::size_t j = 0; j < job.count; j += Pack::size) {
    const double *others = job.others + j, *shapes = others + 12 * job.stride;
    Pack green[green_parts][4][4];
    for (std::size_t q = 0; q < 4; ++q) {
      for (std::size_t p = 0; p < 4; ++p) green_at<with_waves>(job, others, p, q, green);
    }
    for (std::size_t a = 0; a < 4; ++a) {
      if ((job.wanted_shapes >> a & 1) == 0) continue;
      for (std::size_t part = job.with_static ? 0 : 1; part < (with_waves ? 3 : 1); ++part) {
        Pack inner[4];
        for (std::size_t q = 0; q < 4; ++q) inner[q] = green[part][0][q] * Pack(job.shapes[a][0]);
        for (std::size_t p = 1; p < 4; ++p) {
          for (std::size_t q = 0; q < 4; ++q)
            inner[q] = fma(green[part][p][q], Pack(job.shapes[a][p]), inner[q]);
        }
        for (std::size_t b = 0; b < job.other_shapes; ++b) {
          Pack sum = inner[0] * load_pack(shapes + 4 * b * job.stride);
          for (std::size_t q = 1; q < 4; ++q)
            sum = fma(inner[q], load_pack(shapes + (4 * b + q) * job.stride), sum);
          store(job.out + (16 * part + 4 * a + b) * job.stride + j, sum);
        }
      }
    }
  }
}

}  // namespace

template <Simd simd>
void green_means(Path<simd>, const GreenMeans job) {
  job.with_waves ? all_green_means<true>(job) : all_green_means<false>(job);
}

template <Simd simd>
void add_weighted_floats(Path<simd>, const WeightedFloats job) {
  std::size_t j = 0;
  for (; j + lanes <= job.count; j += lanes) {
    Batch re(0.0), im(0.0);
    for (std::size_t t = 0; t < job.terms; ++t) {
      const Batch value = load_widened<Batch>(job.values + t * job.step + j);
      re = fma(value, Batch(job.weights[2 * t]), re);
      im = fma(value, Batch(job.weights[2 * t + 1]), im);
    }
    const Zipped sums = zip(re, im);
    store(job.out + 2 * j, load(job.out + 2 * j) + sums.low);
    store(job.out + 2 * j + lanes, load(job.out + 2 * j + lanes) + sums.high);
  }
  for (; j < job.count; ++j) {
    for (std::size_t t = 0; t < 2 * job.terms; ++t)
      job.out[2 * j + t % 2] += job.weights[t] * job.values[t / 2 * job.step + j];
  }
}

template <Simd simd>
void widen_floats(Path<simd>, const float* from, std::size_t count, double* to) {
  std::size_t j = 0;
  for (; j + lanes <= count; j += lanes) store(to + j, load_widened<Batch>(from + j));
  for (; j < count; ++j) to[j] = from[j];
}

template void green_means(CompiledPath, GreenMeans);
template void add_weighted_floats(CompiledPath, WeightedFloats);
template void widen_floats(CompiledPath, const float*, std::size_t, double*);

}  // namespace pifa_fast::detail::compressed
