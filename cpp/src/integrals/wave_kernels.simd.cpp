#include "integrals/wave_kernels.hpp"

#include "math/sincos.simd.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t point_pairs = PiecePoints::count * PiecePoints::count;
constexpr std::size_t others_together = 3;  // which fills whole packs
static_assert(others_together * point_pairs % pack_multiple == 0);

/// g at every node, for the pairs of points between one piece and a few others.
struct WaveTable {
  alignas(
      64) double parts[2][others_together * point_pairs * node_count];  // cos kR − 1, and −sin kR
  alignas(64) double inverse_distance[others_together * point_pairs];

  template <class Job>
  XSIMD_INLINE WaveTable(const Job& job, std::size_t first, std::size_t count) {
    alignas(64) double distance[others_together * point_pairs];
    for (std::size_t n = 0; n < others_together; ++n) {
      const auto &own = *job.piece, &other = job.others[first + (n < count ? n : 0)];
      for (std::size_t p = 0; p < PiecePoints::count; ++p) {
        for (std::size_t q = 0; q < PiecePoints::count; ++q) {
          const double x = own.at[0][p] - other.at[0][q], y = own.at[1][p] - other.at[1][q];
          const double z = own.at[2][p] - other.at[2][q];
          distance[n * point_pairs + p * PiecePoints::count + q] = x * x + y * y + z * z + 1e-100;
        }
      }
    }
    for (std::size_t i = 0; i < others_together * point_pairs; i += lanes) {
      const Batch root = xsimd::sqrt(load(distance + i));
      store(distance + i, root);
      store(inverse_distance + i, Batch(1.0) / root);
    }
    for (std::size_t i = 0; i < count * point_pairs * node_count; i += Pack::size) {
      Pack angle;
      for (std::size_t b = 0, at = i; b < Pack::batches; ++b, at += lanes) {
        angle.part[b] = load(job.wavenumbers + at % node_count) * Batch(-distance[at / node_count]);
      }
      SinCosSteps wave(angle);
      for (int step = 0; step < SinCosSteps::steps; ++step) wave.step(step);
      const SinCos turned = wave.result();
      store(parts[0] + i, turned.cos - 1.0);
      store(parts[1] + i, turned.sin);
    }
  }
};

/// The means of g with the n-th piece of the table, as in PairMeans, for one register of an entry.
XSIMD_INLINE void wave_means(const WaveTable& table, std::size_t n, std::size_t offset,
                             const PiecePoints& own, const PiecePoints& other,
                             Batch (&means)[3][3]) {
  const double* values = table.parts[offset / node_count] + offset % node_count;
  for (auto& row : means) row[0] = row[1] = row[2] = Batch(0.0);
  for (std::size_t p = 0, pair = n * point_pairs; p < PiecePoints::count; ++p) {
    Batch inner[3] = {Batch(0.0), Batch(0.0), Batch(0.0)};
    for (std::size_t q = 0; q < PiecePoints::count; ++q, ++pair) {
      const Batch g = load(values + pair * node_count) * Batch(table.inverse_distance[pair]);
      for (std::size_t b = 0; b < 3; ++b) inner[b] = fma(g, Batch(other.weights[b][q]), inner[b]);
    }
    for (std::size_t a = 0; a < 3; ++a) {
      for (std::size_t b = 0; b < 3; ++b)
        means[a][b] = fma(inner[b], Batch(own.weights[a][p]), means[a][b]);
    }
  }
}

XSIMD_INLINE void add_wave_pair(const WaveRows& job, const WaveTable& table, std::size_t n,
                                std::size_t index) {
  constexpr std::size_t batches = entry_size / lanes;
  const PiecePoints &own = *job.piece, &other = job.others[index];
  Batch currents[batches][3][3], charges[batches];
  for (std::size_t h = 0; h < batches; ++h) {
    wave_means(table, n, h * lanes, own, other, currents[h]);
    const Batch k = load(job.wavenumbers + h * lanes % node_count);
    const Batch rest =
        h * lanes >= node_count ? k : Batch(job.potentials ? job.potentials[index] : 0.0);
    charges[h] = (currents[h][0][0] + rest) * Batch(-job.sign);
    for (auto& row : currents[h]) {
      for (Batch& mean : row) mean *= k * k;
    }
  }
  for (const Share* a = own.shares; a != own.shares + own.share_count; ++a) {
    if (a->function < job.first_row || a->function >= job.end_row) continue;
    double along[2];
    for (std::size_t b = 0; b < 2; ++b) {
      const double *first = own.axes[a->axis], *second = other.axes[b];
      along[b] = job.sign * (first[0] * second[0] + first[1] * second[1] + first[2] * second[2]);
    }
    Batch field[batches][3];
    for (std::size_t h = 0; h < batches; ++h) {
      for (std::size_t b = 0; b < 3; ++b) {
        field[h][b] =
            fma(currents[h][0][b], Batch(a->mean), currents[h][a->axis + 1][b] * Batch(a->slope));
      }
    }
    double* row = job.out + (a->function - job.first_row) * job.stride;
    for (const Share* b = other.shares; b != other.shares + other.share_count; ++b) {
      if (b->function >= job.end_row) continue;
      const Batch mean(b->mean * along[b->axis]), slope(b->slope * along[b->axis]);
      const Batch charge(a->charge * b->charge);
      double* entry = row + b->function * entry_size;
      for (std::size_t h = 0; h < batches; ++h, entry += lanes) {
        store(entry, fma(field[h][0], mean,
                         fma(field[h][b->axis + 1], slope, fma(charges[h], charge, load(entry)))));
      }
    }
  }
}

XSIMD_INLINE void add_wave_pair(const PointWaveRows& job, const WaveTable& table, std::size_t n,
                                std::size_t index) {
  const PointCurrents &own = *job.piece, &other = job.others[index];
  for (std::size_t offset = 0; offset < entry_size; offset += lanes) {
    const Batch k = load(job.wavenumbers + offset % node_count);
    const double* values = table.parts[offset / node_count] + offset % node_count;
    Batch waves[point_pairs];
    for (std::size_t i = 0, pair = n * point_pairs; i < point_pairs; ++i, ++pair) {
      const Batch rest(offset < node_count ? job.statics[index * point_pairs + i] : 0.0);
      waves[i] =
          k * k * fma(load(values + pair * node_count), Batch(table.inverse_distance[pair]), rest);
    }
    for (const PointShare* b = other.shares; b != other.shares + other.share_count; ++b) {
      Batch field[4][3];
      for (std::size_t p = 0; p < 4; ++p) {
        for (std::size_t c = 0; c < 3; ++c) {
          field[p][c] = waves[4 * p] * Batch(b->moments[0][c]);
          for (std::size_t q = 1; q < 4; ++q) {
            field[p][c] = fma(waves[4 * p + q], Batch(b->moments[q][c]), field[p][c]);
          }
        }
      }
      for (const PointShare* a = own.shares; a != own.shares + own.share_count; ++a) {
        double* entry = job.out + (a->function - job.first_row) * job.stride +
                        b->function * entry_size + offset;
        Batch sums[] = {load(entry), Batch(0.0), Batch(0.0)};
        for (std::size_t p = 0; p < 4; ++p) {
          for (std::size_t c = 0; c < 3; ++c) {
            sums[c] = fma(field[p][c], Batch(a->moments[p][c]), sums[c]);
          }
        }
        store(entry, sums[0] + sums[1] + sums[2]);
      }
    }
  }
}

template <class Job>
XSIMD_INLINE void add_all_pairs(const Job job) {
  for (std::size_t first = 0; first < job.other_count; first += others_together) {
    const std::size_t left = job.other_count - first;
    const std::size_t count = left < others_together ? left : others_together;
    const WaveTable table(job, first, count);
    for (std::size_t n = 0; n < count; ++n) add_wave_pair(job, table, n, first + n);
  }
}

}  // namespace

template <Simd simd>
void add_waves(Path<simd>, const WaveRows& job) {
  add_all_pairs(job);
}

template <Simd simd>
void add_point_waves(Path<simd>, const PointWaveRows& job) {
  add_all_pairs(job);
}

template <Simd simd>
void add_entry_product(Path<simd>, const EntryProduct job) {
  constexpr std::size_t group = registers / 4;  // vectors, each with two registers of an entry
  for (std::size_t i = 0; i < job.rows; ++i) {
    for (std::size_t offset = 0; offset < entry_size; offset += 2 * lanes) {
      for (std::size_t first = 0; first < EntryProduct::vectors; first += group) {
        double* out = job.out + i * job.out_stride + first * entry_size + offset;
        Batch low[group], high[group];
        for (std::size_t b = 0; b < group; ++b) {
          low[b] = load(out + b * entry_size);
          high[b] = load(out + b * entry_size + lanes);
        }
        const double* entry = job.entries + i * job.row_step + offset;
        for (std::size_t p = 0; p < job.terms; ++p, entry += job.term_step) {
          const Batch entry_low = load(entry), entry_high = load(entry + lanes);
          for (std::size_t b = 0; b < group; ++b) {
            const Batch value(job.values[p * EntryProduct::vectors + first + b]);
            low[b] = fma(entry_low, value, low[b]);
            high[b] = fma(entry_high, value, high[b]);
          }
        }
        for (std::size_t b = 0; b < group; ++b) {
          store(out + b * entry_size, low[b]);
          store(out + b * entry_size + lanes, high[b]);
        }
      }
    }
  }
}

template void add_waves(CompiledPath, const WaveRows&);
template void add_point_waves(CompiledPath, const PointWaveRows&);
template void add_entry_product(CompiledPath, EntryProduct);

}  // namespace pifa_fast::detail::fullwave
