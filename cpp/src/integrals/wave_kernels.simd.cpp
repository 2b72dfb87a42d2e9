#include "integrals/wave_kernels.hpp"

#include "runtime/floats.simd.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t wave_lanes = Floats::size, wave_batches = Waves::count / wave_lanes;
constexpr std::size_t points = WavePoints::count, point_pairs = points * points;

XSIMD_INLINE Floats part_of(const Waves& waves, std::size_t h) {
  return load(waves.lanes + h * wave_lanes);
}
XSIMD_INLINE void set_part(Waves& waves, std::size_t h, Floats values) {
  values.store_unaligned(waves.lanes + h * wave_lanes);
}

/// A value of each own point, for each pair of points.
struct ByPair {
  alignas(64) float values[point_pairs];

  XSIMD_INLINE ByPair(const float (&own)[points]) {
    for (std::size_t pair = 0; pair < point_pairs; ++pair) values[pair] = own[pair / points];
  }
};

/// The band's functions between the points of two sources, from their table.
struct TabledWaves {
  alignas(64) float fractions[point_pairs], weights[point_pairs];
  alignas(64) std::int32_t bytes[point_pairs];  // into the table
  const WaveCubic* table;

  XSIMD_INLINE void place(std::size_t pair, Floats steps, Floats weight, const WaveTerms& terms) {
    const auto whole = xsimd::to_int(xsimd::min(steps, Floats(terms.last_step)));
    (steps - xsimd::to_float(whole)).store_unaligned(fractions + pair);
    static_assert(sizeof(WaveCubic) == 1 << 8);
    (whole << 8).store_unaligned(bytes + pair);
    weight.store_unaligned(weights + pair);
    table = terms.cubics;
  }

  /// Times the pair's weight.
  XSIMD_INLINE void evaluate(std::size_t pair, Floats (&values)[wave_batches]) const {
    const Waves* by =
        reinterpret_cast<const WaveCubic*>(reinterpret_cast<const char*>(table) + bytes[pair])
            ->by_power;
    const Floats x(fractions[pair]);
    for (std::size_t h = 0; h < wave_batches; ++h) {
      const Floats slope = fma(fma(part_of(by[3], h), x, part_of(by[2], h)), x, part_of(by[1], h));
      values[h] = fma(slope, x, part_of(by[0], h)) * weights[pair];
    }
  }
};

template <std::size_t bit>
struct LanesWithBit {
  static constexpr bool get(std::size_t lane, std::size_t) { return (lane >> bit & 1) != 0; }
};

/// The same for powers: each bit of an exponent gives a factor.
struct PowerWaves {
  alignas(64) float weights[point_pairs], by_bit[4][point_pairs];

  XSIMD_INLINE void place(std::size_t pair, Floats power, Floats weight, const WaveTerms&) {
    weight.store_unaligned(weights + pair);
    (weight * power).store_unaligned(by_bit[0] + pair);
    for (std::size_t bit = 1; bit < 4; ++bit) {
      // Subnormal floats are slow.
      power = xsimd::select(power < 1e-6f, Floats(0.0f), power * power);
      power.store_unaligned(by_bit[bit] + pair);
    }
  }

  template <std::size_t bit>
  XSIMD_INLINE Floats factor(std::size_t pair, float otherwise = 1) const {
    return xsimd::select(
        xsimd::make_batch_bool_constant<float, LanesWithBit<bit>, PIFA_FAST_ARCH>(),
        Floats(by_bit[bit][pair]), Floats(otherwise));
  }

  XSIMD_INLINE void evaluate(std::size_t pair, Floats (&values)[wave_batches]) const {
    values[0] = factor<0>(pair, weights[pair]) * factor<1>(pair);
    if constexpr (wave_lanes > 4) values[0] *= factor<2>(pair);
    if constexpr (wave_lanes > 8) values[0] *= factor<3>(pair);
    for (std::size_t h = 1; h < wave_batches; ++h) {
      const std::size_t bit = h * wave_lanes < 8 ? 2 : 3;
      values[h] = values[h - (std::size_t{1} << bit) / wave_lanes] * by_bit[bit][pair];
    }
  }
};

/// Calls weigh(index, first pair, distances) for those pairs' weights, and then visit(index, waves)
/// while the distances of the next source are under way.
template <class Between, class Job, class Weigh, class Visit>
XSIMD_INLINE void for_each_other(const Job& job, Weigh&& weigh, Visit&& visit) {
  const ByPair own[] = {job.own->at[0], job.own->at[1], job.own->at[2]};
  Between waves[2];
  for (std::size_t n = 0; n <= job.other_count; ++n) {
    for (std::size_t pair = 0; pair < point_pairs && n < job.other_count; pair += wave_lanes) {
      Floats square(1e-30f);
      for (std::size_t a = 0; a < 3; ++a) {
        const Floats step = load(own[a].values + pair) - load_fours(job.others[n].at[a]);
        square = fma(step, step, square);
      }
      const Floats metres = xsimd::sqrt(square);
      waves[n % 2].place(pair, metres * job.terms->steps_a_metre, weigh(n, pair, metres),
                         *job.terms);
    }
    if (n > 0) visit(n - 1, waves[(n - 1) % 2]);
  }
}

/// It keeps each pair's share, unless `shares` is null. The order of the sum is the same if the
/// pieces change places.
template <class Between>
XSIMD_INLINE void plain_mean(const Between& waves, Floats (&mean)[wave_batches], Waves* shares) {
  for (Floats& sum : mean) sum = Floats(0.0f);
  const auto add = [&](std::size_t pair, std::size_t other) PIFA_FAST_INLINE_LAMBDA {
    Floats first[wave_batches], second[wave_batches];
    waves.evaluate(pair, first), waves.evaluate(other, second);
    for (std::size_t h = 0; h < wave_batches; ++h) {
      if (shares) set_part(shares[pair], h, first[h]), set_part(shares[other], h, second[h]);
      mean[h] += first[h] + second[h];
    }
  };
  static constexpr unsigned char couples[][2] = {{0, 5},  {10, 15}, {1, 4},  {2, 8},
                                                 {3, 12}, {6, 9},   {7, 13}, {11, 14}};
#pragma GCC unroll 1
  for (const auto& couple : couples) add(couple[0], couple[1]);
}

/// The other eight means, as in PairMeans, for one register.
XSIMD_INLINE void sloped_means(const Waves* shares, std::size_t h, const PiecePoints& own,
                               const PiecePoints& other, Floats (&means)[3][3]) {
  Floats sums[3][3];
#pragma GCC unroll 4
  for (std::size_t p = 0; p < points; ++p, shares += points) {
    Floats inner[3] = {part_of(shares[0], h)};
    for (std::size_t b = 0; b < 2; ++b) inner[b + 1] = inner[0] * other.along[b][0];
    for (std::size_t q = 1; q < points; ++q) {
      const Floats g = part_of(shares[q], h);
      inner[0] += g;
      for (std::size_t b = 0; b < 2; ++b)
        inner[b + 1] = fma(g, Floats(other.along[b][q]), inner[b + 1]);
    }
    for (std::size_t b = 0; b < 3; ++b) {
      sums[0][b] = p > 0 ? sums[0][b] + inner[b] : inner[b];
      for (std::size_t a = 0; a < 2; ++a) {
        const Floats place(own.along[a][p]);
        sums[a + 1][b] = p > 0 ? fma(inner[b], place, sums[a + 1][b]) : inner[b] * place;
      }
    }
  }
  for (std::size_t n = 1; n < 9; ++n) means[n / 3][n % 3] = sums[n / 3][n % 3];
}

template <class Between>
XSIMD_INLINE void add_piece_pair(const PieceRows& job, const Between& waves, std::size_t n) {
  const PiecePoints &own = *job.own, &other = job.others[n];
  Floats plain[wave_batches];
  const auto keep_potential = [&]() PIFA_FAST_INLINE_LAMBDA {
    Waves& potential = job.potentials[n];
    for (std::size_t h = 0; h < wave_batches; ++h)
      set_part(potential, h, job.is_image ? part_of(potential, h) - plain[h] : plain[h]);
  };
  if (own.ends[1] == 0 || other.ends[1] == 0) {
    plain_mean(waves, plain, nullptr);
    return keep_potential();
  }
  Waves shares[point_pairs];
  plain_mean(waves, plain, shares);
  keep_potential();
  Floats means[wave_batches][3][3];
  for (std::size_t h = 0; h < wave_batches; ++h) {
    means[h][0][0] = plain[h] - part_of(job.terms->offset, h);
    sloped_means(shares, h, own, other, means[h]);
  }
#pragma GCC unroll 4
  for (std::size_t axes = 0; axes < 4; ++axes) {
    const std::size_t a = axes / 2, b = axes % 2;
    const float *first = own.axes[a], *second = other.axes[b];
    const float cosine = first[0] * second[0] + first[1] * second[1] + first[2] * second[2];
    if (cosine == 0) continue;
    const float along = job.is_image ? -cosine : cosine;
    const PieceCurrent *begin = other.currents + (b > 0 ? other.ends[0] : 0),
                       *end = other.currents + other.ends[b];
    for (std::size_t i = a > 0 ? own.ends[0] : 0, last = own.ends[a]; i < last; ++i) {
      const Floats mean(own.currents[i].mean * along), slope(own.currents[i].slope * along);
      Floats by_mean[wave_batches], by_slope[wave_batches];
      for (std::size_t h = 0; h < wave_batches; ++h) {
        by_mean[h] = fma(means[h][0][0], mean, means[h][a + 1][0] * slope);
        by_slope[h] = fma(means[h][0][b + 1], mean, means[h][a + 1][b + 1] * slope);
      }
      Waves* row = job.rows[i];
      for (const PieceCurrent* its = begin; its != end; ++its) {
        Waves& entry = row[its->function];
        const Floats its_mean(its->mean), its_slope(its->slope);
        for (std::size_t h = 0; h < wave_batches; ++h)
          set_part(entry, h,
                   fma(by_mean[h], its_mean, fma(by_slope[h], its_slope, part_of(entry, h))));
      }
    }
  }
}

template <std::size_t axes>
XSIMD_INLINE void add_point_column(const PointRows& job, std::size_t column) {
  const PointColumn& other = job.columns[column];
  const std::size_t count = job.row_count;
  const PointMoments* own = job.moments;
  Waves* const* rows = job.rows;
  std::size_t axis[axes];
  for (std::size_t n = 0; n < axes; ++n) axis[n] = axes == 3 ? n : other.axes[n];
  constexpr std::size_t together = axes == 1 && wave_batches > 1 ? 2 : 1;
  for (std::size_t first = 0; first < wave_batches; first += together) {
    Floats field[together][axes][points];
    for (std::size_t h = 0; h < together; ++h) {
      for (auto& along : field[h]) along[0] = along[1] = along[2] = along[3] = Floats(0.0f);
    }
    for (const PointMoments* part = other.begin;
         part != other.end && part->source < job.other_count; ++part) {
      const Waves* table = job.room[part->source].by_pair;
#pragma GCC unroll 1
      for (std::size_t q = 0; q < points; ++q) {
        Floats moments[axes];
        for (std::size_t n = 0; n < axes; ++n) moments[n] = Floats(part->moments[axis[n]][q]);
        for (std::size_t h = 0; h < together; ++h) {
          for (std::size_t p = 0; p < points; ++p) {
            const Floats g = part_of(table[points * p + q], first + h);
            for (std::size_t n = 0; n < axes; ++n)
              field[h][n][p] = fma(g, moments[n], field[h][n][p]);
          }
        }
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      Floats sums[together][2];
      for (std::size_t n = 0; n < axes; ++n) {
        for (std::size_t p = 0; p < points; ++p) {
          const Floats moment(own[i].moments[axis[n]][p]);
          for (std::size_t h = 0; h < together; ++h) {
            Floats& sum = sums[h][p % 2];
            sum = n > 0 || p > 1 ? fma(field[h][n][p], moment, sum) : field[h][n][p] * moment;
          }
        }
      }
      Waves& entry = rows[i][column];
      for (std::size_t h = 0; h < together; ++h)
        set_part(entry, first + h, sums[h][0] + sums[h][1] + part_of(entry, first + h));
    }
  }
}

template <std::size_t size>
XSIMD_INLINE void write_entries_of(const RowEntries& job, const double* potentials) {
  constexpr std::size_t step = Narrow::size, batches = size / step;
  Narrow by_current[batches], by_charge[batches], by_static[batches];
  for (std::size_t h = 0; h < batches; ++h) {
    by_current[h] = load_narrow(job.terms->by_current + h * step);
    by_static[h] = load_widened(job.terms->by_static.lanes + h * step) * by_current[h];
    by_charge[h] = load_narrow(job.terms->by_charge + h * step);
  }
  for (std::size_t j = 0; j < job.columns; ++j) {
    Narrow sums[batches];
    for (Narrow& sum : sums) sum = Narrow(0.0);
    for (std::size_t n = job.first_charge[j]; n < job.first_charge[j + 1]; ++n) {
      const double* potential = potentials + job.charges[n].piece * Waves::count;
      for (std::size_t h = 0; h < batches; ++h)
        sums[h] = fma(load_narrow(potential + h * step), Narrow(job.charges[n].value), sums[h]);
    }
    for (std::size_t h = 0; h < batches; ++h) {
      store_rounded(job.entries + j * size + h * step,
                    fma(load_widened(job.currents[j].lanes + h * step), by_current[h],
                        fma(by_static[h], Narrow(job.inductances[j]), sums[h] * by_charge[h])));
    }
    for (std::size_t h = 0; h < wave_batches; ++h) set_part(job.currents[j], h, Floats(0.0f));
  }
}

template <class Between>
XSIMD_INLINE void add_piece_pairs(const PieceRows& job) {
  const ByPair own(job.own->weights);
  const auto weigh = [&](std::size_t n, std::size_t pair, Floats) PIFA_FAST_INLINE_LAMBDA {
    return load(own.values + pair) * load_fours(job.others[n].weights);
  };
  for_each_other<Between>(job, weigh,
                          [&](std::size_t n, const Between& waves)
                              PIFA_FAST_INLINE_LAMBDA { add_piece_pair(job, waves, n); });
}

template <class Between>
XSIMD_INLINE void write_point_waves(const PointRows& job) {
  alignas(64) float statics[2][point_pairs];
  const auto weigh = [&](std::size_t n, std::size_t first, Floats metres) PIFA_FAST_INLINE_LAMBDA {
    (1.0f / metres).store_unaligned(statics[n % 2] + first);
    for (std::size_t pair = first; pair < first + wave_lanes && job.near[n]; pair += Narrow::size)
      store_rounded(statics[n % 2] + pair, load_narrow(job.near[n] + pair));
    return Floats(1.0f);
  };
  for_each_other<Between>(
      job, weigh, [&](std::size_t n, const Between& waves) PIFA_FAST_INLINE_LAMBDA {
        if (job.lowest[n] >= job.end) return;
        Waves* table = job.room[n].by_pair;
        const Waves by_static = job.terms->by_static, offset = job.terms->offset;
        for (std::size_t pair = 0; pair < point_pairs; ++pair) {
          Floats values[wave_batches];
          waves.evaluate(pair, values);
          for (std::size_t h = 0; h < wave_batches; ++h) {
            set_part(table[pair], h,
                     fma(part_of(by_static, h), Floats(statics[n % 2][pair]),
                         values[h] - part_of(offset, h)));
          }
        }
      });
}

}  // namespace

template <Simd simd>
void add_waves(Path<simd>, const PieceRows job) {
  job.terms->of_powers ? add_piece_pairs<PowerWaves>(job) : add_piece_pairs<TabledWaves>(job);
}

template <Simd simd>
void add_waves(Path<simd>, const PointRows job) {
  job.terms->of_powers ? write_point_waves<PowerWaves>(job) : write_point_waves<TabledWaves>(job);
  for (std::size_t j = 0; j < job.end; ++j) {
    const PointColumn& column = job.columns[j];
    if (column.axis_count == 0 || column.begin->source >= job.other_count) continue;
    if (column.axis_count == 1) add_point_column<1>(job, j);
    if (column.axis_count == 2) add_point_column<2>(job, j);
    if (column.axis_count == 3) add_point_column<3>(job, j);
  }
}

template <Simd simd>
void write_entries(Path<simd>, const RowEntries job) {
  constexpr std::size_t step = Narrow::size, batches = Waves::count / step;
  const bool of_powers = job.terms->of_powers;
  for (std::size_t piece = 0; piece < job.piece_count; ++piece) {
    Narrow sums[batches];
    for (Narrow& sum : sums) sum = Narrow(0.0);
    for (std::size_t n = 0; n < job.own_count; ++n) {
      for (std::size_t h = 0; h < batches; ++h) {
        sums[h] = fma(load_widened(job.potentials[n][piece].lanes + h * step),
                      Narrow(job.own_charges[n]), sums[h]);
      }
    }
    double* potential = job.room + piece * Waves::count;
    for (std::size_t h = 0; h < batches; ++h) sums[h].store_unaligned(potential + h * step);
    if (of_powers) potential[2] = potential[1];
  }
  of_powers ? write_entries_of<12>(job, job.room + 2) : write_entries_of<16>(job, job.room);
}

template void add_waves(CompiledPath, PieceRows);
template void add_waves(CompiledPath, PointRows);
template void write_entries(CompiledPath, RowEntries);

}  // namespace pifa_fast::detail::fullwave
