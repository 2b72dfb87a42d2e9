#include "circuit/part_kernels.hpp"

#include "runtime/batch.simd.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t sifting_points = 6;

struct Phasor {
  double re, im;
};

inline Phasor conjugate_times(Phasor a, Phasor b) {
  return {a.re * b.re + a.im * b.im, a.re * b.im - a.im * b.re};
}

/// Adds the form of |p + qη|², where p = z[0] + z[1]γ and q = z[2] + z[3]γ.
inline void add_square(const Phasor* z, double (&form)[4][4]) {
  for (std::size_t half = 0; half < 2; ++half) {
    const Phasor one = z[2 * half], slope = z[2 * half + 1], both = conjugate_times(one, slope);
    double* row = form[3 * half];
    row[0] += conjugate_times(one, one).re;
    row[1] += 2 * both.re;
    row[2] -= 2 * both.im;
    row[3] += conjugate_times(slope, slope).re;
  }
  const Phasor up = conjugate_times(z[0], z[3]), down = conjugate_times(z[1], z[2]);
  const Phasor mixed[4] = {conjugate_times(z[0], z[2]),
                           {up.re + down.re, up.im + down.im},
                           {down.im - up.im, up.re - down.re},
                           conjugate_times(z[1], z[3])};
  for (std::size_t i = 0; i < 4; ++i) {
    form[1][i] += 2 * mixed[i].re;
    form[2][i] -= 2 * mixed[i].im;
  }
}

inline const double* parts_at(const PartScan& job, std::size_t point, std::size_t part) {
  return job.table + 3 * point * job.stride + part;
}

/// Most points are never reached, so each is worked out when it first is.
const PairGain& pair_gain(PartScan& job, std::size_t point, std::size_t first) {
  PairGain& pair = job.pairs[point];
  if (pair.is_known) return pair;
  pair = {};
  pair.is_known = true;
  const double* part = parts_at(job, point, first);
  const double x = part[0], y = part[job.stride];
  for (std::size_t row = 0; row < job.rows; ++row) {
    const double* a = job.amplitudes + 16 * (point * job.rows + row);
    Phasor z[4];
    for (std::size_t i = 0; i < 4; ++i, a += 4) {
      z[i] = {a[0] + x * a[2] - y * a[3], a[1] + x * a[3] + y * a[2]};
      if (row == 0) pair.divisor[i][0] = z[i].re, pair.divisor[i][1] = z[i].im;
    }
    add_square(z, row == 0 ? pair.below : pair.above);
  }
  return pair;
}

inline void promote(PartScan& job, std::size_t place) {
  const std::size_t point = job.order[place];
  job.order[place] = job.order[place / 2];
  job.order[place / 2] = point;
}

/// Lists a slot's registers, and makes `levels` high for its parts and negative beyond them.
inline std::size_t start_blocks(std::size_t size, double* levels, std::size_t* blocks) {
  std::size_t count = 0;
  for (std::size_t i = 0; i < size; i += lanes) {
    store(levels + i, Batch(1e300));
    blocks[count++] = i;
  }
  store(levels + size, Batch(-1.0));
  return count;
}

/// Keeps the second parts with which some passive η could exceed the floor t, point by point.
/// The gain is greatest on |η| = 1, where Σ|N|² − t|D|² = h + a·Re η + b·Im η. So that needs
/// a² + b² + h|h| > 0. Returns how many registers keep a part.
std::size_t sift_second_parts(PartScan& job, std::size_t first) {
  std::size_t count = start_blocks(job.size[1], job.slack, job.blocks);
  for (std::size_t place = 0; place < job.points && place < sifting_points && count; ++place) {
    const PairGain& pair = pair_gain(job, job.order[place], first);
    Batch form[3][4];
    for (std::size_t i = 0; i < 4; ++i) {
      const auto at = [&](std::size_t row) {
        return pair.above[row][i] - job.floor * pair.below[row][i];
      };
      form[0][i] = at(0) + at(3), form[1][i] = at(1), form[2][i] = at(2);
    }
    const double* parts = parts_at(job, job.order[place], job.begin[1]);
    std::size_t kept = 0;
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t i = job.blocks[n];
      const Batch x = load(parts + i), y = load(parts + job.stride + i),
                  square = load(parts + 2 * job.stride + i);
      const auto value = [&](const Batch* row) PIFA_FAST_INLINE_LAMBDA {
        return fma(row[3], square, fma(row[2], y, fma(row[1], x, row[0])));
      };
      const Batch h = value(form[0]), a = value(form[1]), b = value(form[2]);
      const Batch slack = xsimd::min(load(job.slack + i), fma(a, a, fma(b, b, h * xsimd::abs(h))));
      store(job.slack + i, slack);
      job.blocks[kept] = i;
      kept += xsimd::any(slack > 0);
    }
    count = kept;
    if (!count) promote(job, place);
  }
  return count;
}

/// The least gain of each last part, for as long as one exceeds the floor.
bool try_last_parts(PartScan& job, std::size_t first, std::size_t second, std::size_t* blocks) {
  std::size_t count = start_blocks(job.size[2], job.gains, blocks);
  for (std::size_t place = 0; place < job.points; ++place) {
    const std::size_t point = job.order[place];
    const PairGain& pair = pair_gain(job, point, first);
    const double* part = parts_at(job, point, second);
    const double u[3] = {part[0], part[job.stride], part[2 * job.stride]};
    Batch above[4], divisor[2][2];
    for (std::size_t i = 0; i < 4; ++i) {
      const double* row = pair.above[i];
      above[i] = row[0] + row[1] * u[0] + row[2] * u[1] + row[3] * u[2];
    }
    for (std::size_t i = 0; i < 2; ++i) {
      const double *one = pair.divisor[2 * i], *slope = pair.divisor[2 * i + 1];
      divisor[i][0] = one[0] + slope[0] * u[0] - slope[1] * u[1];
      divisor[i][1] = one[1] + slope[0] * u[1] + slope[1] * u[0];
    }
    const double* parts = parts_at(job, point, job.begin[2]);
    std::size_t kept = 0;
    for (std::size_t n = 0; n < count; ++n) {
      const std::size_t i = blocks[n];
      const Batch x = load(parts + i), y = load(parts + job.stride + i),
                  square = load(parts + 2 * job.stride + i);
      const Batch re = fnma(divisor[1][1], y, fma(divisor[1][0], x, divisor[0][0])),
                  im = fma(divisor[1][1], x, fma(divisor[1][0], y, divisor[0][1]));
      const Batch gain = fma(above[3], square, fma(above[2], y, fma(above[1], x, above[0]))) /
                         fma(re, re, fma(im, im, Batch(1e-300)));
      const Batch least = xsimd::min(load(job.gains + i), gain);
      store(job.gains + i, least);
      blocks[kept] = i;
      kept += xsimd::any(least > job.floor);
    }
    count = kept;
    if (!count) return promote(job, place), false;
  }
  std::size_t best = 0;
  for (std::size_t i = 1; i < job.size[2]; ++i) best = job.gains[i] > job.gains[best] ? i : best;
  job.floor = job.gains[best];
  job.chosen[0] = first, job.chosen[1] = second, job.chosen[2] = job.begin[2] + best;
  return true;
}

}  // namespace

template <Simd simd>
bool scan_pairs(Path<simd>, PartScan& job, std::size_t first) {
  for (std::size_t point = 0; point < job.points; ++point) job.pairs[point].is_known = false;
  const std::size_t count = sift_second_parts(job, first);
  bool is_better = false;
  for (std::size_t n = 0; n < count; ++n) {
    for (std::size_t i = job.blocks[n]; i < job.blocks[n] + lanes; ++i) {
      if (job.slack[i] > 0) {
        is_better |= try_last_parts(job, first, job.begin[1] + i, job.blocks + count);
      }
    }
  }
  return is_better;
}

template bool scan_pairs(CompiledPath, PartScan&, std::size_t);

}  // namespace pifa_fast::detail
