#include "radiation/field_kernels.hpp"

#include "math/sincos.simd.hpp"

namespace pifa_fast::detail {
namespace {

// The horizon counts as above the ground plane: π/2 give or take a hundred roundings, and π/2 in
// single precision.
constexpr double lowest_visible_cosine = -0x1p-45;
constexpr double single_precision_horizon = 0x1.921fb6p+0;

// As many accumulators as the registers hold.
constexpr std::size_t group_rows = 4;
constexpr std::size_t group_batches = lanes == 8 ? 4 : 2;
constexpr std::size_t group_width = group_batches * lanes;
static_assert(RowProduct::padding % group_width == 0);

template <std::size_t rows>
XSIMD_INLINE void multiply_group(const RowProduct product, std::size_t first_row) {
  const double* weights = product.weights + first_row * product.terms;
  for (std::size_t j = 0; j < product.width; j += group_width) {
    double* out = product.out + first_row * product.out_stride + j;
    Batch sums[rows][group_batches];
    for (std::size_t i = 0; i < rows; ++i) {
      for (std::size_t b = 0; b < group_batches; ++b) sums[i][b] = Batch(0.0);
    }
    for (std::size_t n = 0; n < product.terms; ++n) {
      // The lines that the next group of rows will write, spread over the arithmetic.
      if (constexpr std::size_t lines = (group_width + 7) / 8; n < rows * lines) {
        prefetch(out, (rows + n / lines) * product.out_stride + n % lines * 8);
      }
      for (std::size_t b = 0; b < group_batches; ++b) {
        const Batch entry = load(product.table + n * product.table_stride + j + b * lanes);
        for (std::size_t i = 0; i < rows; ++i) {
          sums[i][b] = fma(Batch(weights[i * product.terms + n]), entry, sums[i][b]);
        }
      }
    }
    if (j + group_width <= product.width) {
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t b = 0; b < group_batches; ++b) {
          store(out + i * product.out_stride + b * lanes, sums[i][b]);
        }
      }
    } else {
      double last[rows][group_width];
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t b = 0; b < group_batches; ++b) store(last[i] + b * lanes, sums[i][b]);
      }
      for (std::size_t i = 0; i < rows; ++i) {
        for (std::size_t c = 0; j + c < product.width; ++c) {
          out[i * product.out_stride + c] = last[i][c];
        }
      }
    }
  }
}

}  // namespace

// A zero factor hides the ground plane's underside, and still lets a NaN through.
template <Simd simd>
void load_directions(Path<simd>, const double* theta, const double* phi, double scale, Block& block,
                     std::size_t count) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const Batch angle = load(theta + i, count - i);
    const SinCos polar = sincos(angle), azimuth = sincos(load(phi + i, count - i));
    const auto above =
        (polar.cos >= lowest_visible_cosine) | (xsimd::abs(angle) == single_precision_horizon);
    const Batch visible = xsimd::select(above, Batch(1.0), Batch(0.0));
    const Batch sine = scale * polar.sin;
    store(block.sx + i, sine * azimuth.cos);
    store(block.sy + i, sine * azimuth.sin);
    store(block.cos_theta + i, polar.cos);
    store(block.cos_phi + i, visible * azimuth.cos);
    store(block.sin_phi + i, visible * azimuth.sin);
  }
}

template <Simd simd>
void project_field(Path<simd>, const Block& block, std::size_t count, double factor_re,
                   double factor_im, double* e_theta, double* e_phi) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const Batch x_re = load(block.nx.re + i), x_im = load(block.nx.im + i);
    const Batch y_re = load(block.ny.re + i), y_im = load(block.ny.im + i);
    const auto write = [&](double* out, Batch along_x, Batch along_y) {
      const Batch re = fma(along_x, x_re, along_y * y_re), im = fma(along_x, x_im, along_y * y_im);
      store_complex(out + 2 * i, fms(Batch(factor_re), re, factor_im * im),
                    fma(Batch(factor_re), im, factor_im * re), count - i);
    };
    const Batch cos_phi = load(block.cos_phi + i), sin_phi = load(block.sin_phi + i);
    const Batch minus_cos_theta = -load(block.cos_theta + i);
    write(e_theta, -sin_phi, cos_phi);
    write(e_phi, minus_cos_theta * cos_phi, minus_cos_theta * sin_phi);
  }
}

template <Simd simd>
void transverse_intensity(Path<simd>, const Block& block, std::size_t count, double unscale,
                          double* out) {
  for (std::size_t i = 0; i < count; i += lanes) {
    const Batch sx = unscale * load(block.sx + i), sy = unscale * load(block.sy + i);
    const auto transverse = [&](Batch x, Batch y) {
      const Batch radial = fma(sx, x, sy * y);
      return fnma(radial, radial, fma(x, x, y * y));
    };
    store(out + i, transverse(load(block.nx.re + i), load(block.ny.re + i)) +
                       transverse(load(block.nx.im + i), load(block.ny.im + i)));
  }
}

template <Simd simd>
void multiply_rows(Path<simd>, const RowProduct& product) {
  std::size_t row = 0;
  for (; row + group_rows <= product.rows; row += group_rows) {
    multiply_group<group_rows>(product, row);
  }
  for (; row < product.rows; ++row) multiply_group<1>(product, row);
}

template void load_directions(CompiledPath, const double*, const double*, double, Block&,
                              std::size_t);
template void project_field(CompiledPath, const Block&, std::size_t, double, double, double*,
                            double*);
template void transverse_intensity(CompiledPath, const Block&, std::size_t, double, double*);
template void multiply_rows(CompiledPath, const RowProduct&);

}  // namespace pifa_fast::detail
