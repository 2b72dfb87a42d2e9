#include "mesh/spreading_kernels.hpp"

#include "math/log.simd.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// With Λ = ln((R + z)/2z), the two are R − z − zΛ and (R²/3 + 7Rz/12 + z²/12)/(R + z) − z(1 + Λ)/2.
XSIMD_INLINE Pack spreading_at(const Pack& square, double z, bool within) {
  const Pack r = each([](Batch x) { return xsimd::sqrt(xsimd::abs(x)); }, square + z * z);
  if (z == 0) return r * (within ? 1.0 / 3 : 1);
  const Pack log = log_of_ratio(r + z, 2 * z);
  if (!within) return fnma(log, z, r - z);
  return fnma(log + 1.0, z / 2,
              fma(r, fma(r, 1.0 / 3, z * (7.0 / 12)), z * z * (1.0 / 12)) / (r + z));
}

}  // namespace

template <Simd simd>
double sum_spreading(Path<simd>, SpreadingSum& job) {
  for (std::size_t n = job.count; n % Pack::size != 0; ++n) {
    job.weights[n] = job.constants[n] = job.linears[n] = job.quadratics[n] = 0;
  }
  Pack sum(0);
  for (std::size_t n = 0; n < job.count; n += Pack::size) {
    const Pack weight = load_pack(job.weights + n), constant = load_pack(job.constants + n);
    if (!job.nodes) sum = fma(spreading_at(constant, job.height, job.within), weight, sum);
    for (std::size_t i = 0; i < job.node_count; ++i) {
      const double t = job.nodes[2 * i];
      const Pack square =
          fma(fma(load_pack(job.quadratics + n), t, load_pack(job.linears + n)), t, constant);
      sum = fma(spreading_at(square, job.height, job.within), weight * job.nodes[2 * i + 1], sum);
    }
  }
  double total = 0;
  for (const Batch& part : sum.part) total += xsimd::reduce_add(part);
  return total;
}

template double sum_spreading(CompiledPath, SpreadingSum&);

}  // namespace pifa_fast::detail::fullwave
